"""When the data cannot tell: each finding as a sentence that says what to fix or what to measure next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.fitting.freedom import FACTORS
from analysis.fitting.intervals import Intervals
from analysis.fitting.misfit import likely_cause
from analysis.fitting.results import Diagnosis, FittedDay, Scores
from analysis.noise import Spread
from analysis.plateau import plateau
from analysis.validation import Validation
from physics.arrays import Array, Mask
from physics.heat.fluids import ZERO_C
from physics.messages import Message
from physics.parameters.designs import is_flowing
from physics.parameters.rig import Rig

TANGLED = 0.995
"""A parameter is tangled if the others can mimic its effect with this correlation."""
LOOSE_FACTOR, _LOOSE = 0.25, 0.5
"""The half-width, as a share of the value, beyond which an optical factor or any other value is loose."""
_FEW_BLOCKS = 3
_AT_BOILING_K = 1.0
_PLATEAU_SHARE = 0.1
_DISCORD = 1.3
_SHARE_OF_RISE = 0.25


@dataclass(frozen=True, eq=False)
class Solution:
    """The end of a search. Arrays run over `names`.

    Attributes:
        slopes: d model / d parameter at every compared row.
        idle: Which parameters do not move the model.
        whole: The intervals of the others.
    """

    rig: Rig
    names: tuple[str, ...]
    runs: tuple[Validation, ...]
    values: Array
    sizes: Array
    bounds: Array
    slopes: Array
    idle: Mask
    whole: Intervals | None
    settled: bool

    @property
    def spread(self) -> Spread | None:
        return self.whole.spread if self.whole else None


def diagnose(
    found: Solution, fitted: Scores, holdout: Scores | None, held: Sequence[FittedDay] = ()
) -> tuple[Diagnosis, ...]:
    """All findings, first those that leave a value undetermined."""
    return (
        *_about_values(found),
        *_about_boiling(found),
        *_about_sun(found),
        *_about_fit(found, fitted, holdout, held),
    )


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names)


def _about_values(found: Solution) -> Iterator[Diagnosis]:
    acting = tuple(name for name, idle in zip(found.names, found.idle, strict=True) if not idle)
    for name in (name for name in found.names if name not in acting):
        yield Diagnosis("no_effect", (name,), _no_effect(found, name))
    if found.spread is not None and found.spread.freedom < _FEW_BLOCKS:
        message = Message(
            "Too few rows respond to {names} to tell how far the fit can be trusted. Log more often while "
            "the water heats, add a day, or free fewer parameters.",
            names=_listed(acting),
        )
        yield Diagnosis("few_rows", acting, message)
        return

    explained = set(found.names) - set(acting)
    if len(factors := tuple(name for name in acting if name in FACTORS)) > 1:
        explained.update(factors)
        message = Message(
            "Not identifiable: {names} act almost only as a product, so temperatures cannot tell them apart. "
            "Fix all but one from a measurement or a data sheet, and fit that one.",
            names=_listed(factors),
        )
        yield Diagnosis("product", factors, message)
    if set(tangled := _tangled(found, [name for name in acting if name not in factors[1:]])) - explained:
        explained.update(tangled)
        message = Message(
            "Not identifiable: a change in one of {names} can be made up for by the others. Fix one of them, "
            "or add a day with other sunshine or a spell of cooling in the shade.",
            names=_listed(tangled),
        )
        yield Diagnosis("tangled", tangled, message)

    for index, name in enumerate(found.names):
        if name not in acting:
            continue
        value, size = found.values[index], found.sizes[index]
        if np.abs(found.bounds[:, index] - value).min() < 1e-4 * size:
            message = Message(
                "{name} stopped at its bound, {value:.4g}, so this is a limit and not an estimate. It may "
                "stand in for another error: check the dimensions, the water volume, the irradiance and the "
                "clock.",
                name=name,
                value=value,
            )
            yield Diagnosis("bound", (name,), message)
        elif name not in explained and (why := _loose(found, name)):
            yield Diagnosis("loose", (name,), why)
    if not found.settled:
        message = Message(
            "The search did not settle. Fit again from these values, or free fewer parameters.",
        )
        yield Diagnosis("unsettled", acting, message)


def _loose(found: Solution, name: str) -> Message | None:
    assert found.whole is not None
    index, acting = found.names.index(name), found.whole.frame.names.index(name)
    low, high = found.whole.whole[:, acting]
    scaling = found.whole.frame.logarithmic[acting]
    if (high - low) / 2 <= (LOOSE_FACTOR * found.values[index] if scaling else _LOOSE * found.sizes[index]):
        return None
    low, high = np.clip([low, high], *found.bounds[:, index])
    return Message(
        "The data hardly constrain {name}: it may be anywhere from {low:.3g} to {high:.3g}. The largest "
        "doubt is: {source}.",
        name=name,
        low=float(low),
        high=float(high),
        source=found.whole.budget(acting, *found.bounds[:, index])[0].label,
    )


def _no_effect(found: Solution, name: str) -> Message:
    if not found.rig.is_active(name):
        return Message(
            "{name} has no effect with the rig's other settings. Leave it out of the fit.", name=name
        )
    if _boiling_share(found.runs) > 0.9:
        return Message(
            "{name} cannot be found, because boiling water stays at one temperature whatever it absorbs. Log "
            "the heating from cold, or weigh the water that boils away.",
            name=name,
        )
    return Message(
        "{name} has no effect on the compared rows: a logged channel may replace it, or it does not act in "
        "these hours. Leave it out of the fit.",
        name=name,
    )


def _tangled(found: Solution, names: Sequence[str]) -> tuple[str, ...]:
    """Those whose effect on the rows a mix of the others can mimic."""
    if len(names) < 2:
        return ()
    slopes = found.slopes[:, [found.names.index(name) for name in names]]
    unit = slopes / np.linalg.norm(slopes, axis=0)
    inflation = np.diag(np.linalg.inv(unit.T @ unit + 1e-10 * np.eye(len(names))))
    if inflation.max() < 1 / (1 - TANGLED**2):
        return ()
    # The worst one takes at least one partner along.
    least = min(0.5 / (1 - TANGLED**2), np.sort(inflation)[-2])
    return tuple(name for name, own in zip(names, inflation, strict=True) if own >= least)


def _boiling_share(runs: Sequence[Validation]) -> float:
    rows = sum(
        int(np.sum(np.abs(run.model - run.result.boiling_c) < _AT_BOILING_K))
        for run in runs
        if run.result.boiling_c is not None and run.target in run.result.rig.circuit.main
    )
    return rows / sum(run.n for run in runs)


def _about_boiling(found: Solution) -> Iterator[Diagnosis]:
    optical = tuple(
        n for n in found.names if found.rig.parameter(n).group in ("mirror", "aiming") or n in FACTORS
    )
    if optical and (share := _boiling_share(found.runs)) > _PLATEAU_SHARE:
        message = Message(
            "The water is boiling in {percent:.0f} % of the rows, and that plateau hides the optics: "
            "{names} can only be read from the other rows. Start from cold with more water, or weigh the "
            "water that boils away.",
            percent=100 * share,
            names=_listed(optical),
        )
        yield Diagnosis("plateau", optical, message)
    for run in found.runs:
        if run.target not in ("fluid", "inlet") or is_flowing(found.rig) or found.rig["fluid"] != "water":
            continue
        level_k = plateau(run.measured + ZERO_C, run.result.rig.site.pressure_pa)
        boiling_c = run.result.boiling_c
        if level_k is not None and (boiling_c is None or abs(level_k - ZERO_C - boiling_c) > 2):
            message = Message(
                "{file} levels off at {celsius:.0f} °C as if it boiled, but the model does not boil there, "
                "so the fitted values stand in for the missing steam. Use a model that boils, and set or "
                "free relief_pressure_kpa.",
                file=run.trial.log.name,
                celsius=level_k - ZERO_C,
            )
            yield Diagnosis("steam_ignored", found.names, message)
            return


def _about_sun(found: Solution) -> Iterator[Diagnosis]:
    beams = [run.trial.conditions.signals.get("dni") for run in found.runs if run.trial.unit != "W/m²"]
    if any(beam and beam.estimated for beam in beams):
        message = Message(
            "The beam (DNI) is an estimate. The intervals allow for that, as far as stations in West Africa "
            "and at Graz show it. More days do not narrow them; logging the diffuse light does."
        )
        yield Diagnosis("estimated_beam", found.names, message)
    if None in beams:
        message = Message(
            "No irradiance was logged, so the intervals span anything from a clean sky to a dusty one. Log "
            "the "
            "irradiance."
        )
        if found.rig["sky"] in ("lamp", "constant"):
            message = Message(
                "No irradiance was logged, so the fitted values make up for any error in dni_w_m2. Measure "
                "the "
                "light at the aperture."
            )
        yield Diagnosis("modelled_sun", found.names, message)


def _rise_k(runs: Sequence[Validation]) -> float:
    """The usual rise from inlet to outlet, which is all that a pumped model predicts. Otherwise infinite."""
    if not all(run.target == "outlet" and is_flowing(run.result.rig) for run in runs):
        return np.inf
    rises = [
        run.measured - np.interp(run.time_s, run.result.time_s, run.result.columns["inlet_c"]) for run in runs
    ]
    return float(np.sqrt(np.mean(np.concatenate(rises) ** 2)))


def _strays(day: FittedDay, slack: float) -> bool:
    """Whether a tenth of its rows lie outside all that the intervals allow."""
    assert day.low is not None and day.high is not None
    low, high = (np.interp(day.time_s, day.curve_s, curve) for curve in (day.low, day.high))
    return bool(np.mean((day.measured < low - slack) | (day.measured > high + slack)) > 0.1)


def _about_fit(
    found: Solution, fitted: Scores, holdout: Scores | None, days: Sequence[FittedDay]
) -> Iterator[Diagnosis]:
    if found.spread is not None and found.spread.discord > _DISCORD:
        message = Message(
            "The days call for different values, {factor:.1f} times further apart than expected, and the "
            "intervals were widened. Fit each "
            "day alone, and look for what changed: dust, aiming, wind or haze.",
            factor=found.spread.discord,
        )
        yield Diagnosis("days_disagree", found.names, message)
    unit = found.runs[0].trial.unit.replace("°C", "K")
    rmse, r2, least = fitted["rmse"] or 0.0, fitted["r2"], 1.0 if unit == "K" else 0.0
    poor = rmse > 2 * least and ((r2 is not None and r2 < 0.9) or (least and rmse > 5))
    poor = poor or (rmse > least and any(run.verdict.grade in ("fair", "poor") for run in found.runs))
    if poor or rmse > _SHARE_OF_RISE * _rise_k(found.runs):
        message = Message(
            "Even when fitted the model is off by {rmse:.2g} {unit} (RMSE), so the values also make up for "
            "what it lacks. {cause}",
            cause=likely_cause(found.runs, found.names, found.slopes),
            rmse=rmse,
            unit=unit,
        )
        yield Diagnosis("misfit", found.names, message)
    if (
        holdout
        and (held := holdout["rmse"] or 0.0) > 2 * rmse + least
        and any(_strays(day, 2 * rmse) for day in days)
    ):
        message = Message(
            "The held-out day is off by {held:.2g} {unit} against {rmse:.2g} {unit} on the fitted days "
            "(RMSE), so these values do not carry over. Free fewer parameters, or look for what changed "
            "between the days.",
            held=held,
            rmse=rmse,
            unit=unit,
        )
        yield Diagnosis("holdout", found.names, message)
