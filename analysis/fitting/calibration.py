"""Fits parameters to one or more logs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from analysis.evaluation.accuracy import Accuracy
from analysis.fitting.budget import optical_efficiency
from analysis.fitting.diagnoses import LOOSE_FACTOR, Solution, diagnose
from analysis.fitting.freedom import FACTORS, checked_names, starting_value
from analysis.fitting.intervals import Intervals, intervals_of
from analysis.fitting.results import UNDETERMINED, Diagnosis, Estimate, Fit, FittedDay, Scores
from analysis.fitting.search import Case, Search, curve_of
from analysis.indicators import indicators
from analysis.validation import Trial, Validation
from physics.arrays import Array, Mask
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.parameters import Origin
from physics.parameters.rig import Rig
from physics.weather.sun import DAY_S

_SEED_STEP_K = -0.5
"""Downwards, because water that starts at its boiling point cannot start warmer."""


def fit(
    rig: Rig,
    trials: Sequence[Trial],
    free: Sequence[str],
    holdout: Trial | Sequence[Trial] | None = None,
    progress: Callable[[float], None] | None = None,
    accuracy: Accuracy | None = None,
) -> Fit:
    """The values of the `free` parameters that give the least RMSE over all `trials`.

    Args:
        holdout: Days that are predicted with the result, and play no part in finding it.
        progress: Called before every run with the share that is done. It may raise, to cancel.
        accuracy: Of the sensors; by default, that of cheap ones.
    """
    held = (holdout,) if isinstance(holdout, Trial) else tuple(holdout or ())
    names, report = checked_names(rig, free), _Progress(progress)
    check_days((*trials, *held) if trials else ())
    search = Search(rig, trials, names, report.within_search)
    start = search.run(np.array([starting_value(rig, name) for name in names]))
    case, slopes = search.minimise(start)

    def rerun(trial: Trial, own: Rig = case.rig) -> Validation:
        report.after_search()
        return trial.compare(own)

    seeds = [_seed(run, rerun) for run in case.runs]
    idle, sizes, bounds = search.idle(case, slopes), search.sizes(case), search.bounds(case)
    whole = None
    if not idle.all():
        whole = intervals_of(
            case, names, ~idle, slopes, sizes, seeds, search.floor, accuracy or Accuracy(), rerun
        )
    found = Solution(
        case.rig,
        tuple(names),
        case.runs,
        case.values,
        sizes,
        bounds,
        slopes.rows,
        idle,
        whole,
        search.settled,
    )

    def day(
        before: Validation, after: Validation, curves: Array, seed: Array | None, held_out: bool
    ) -> FittedDay:
        curve = curve_of(after)
        band = whole.band(after, curves[:, ~idle], seed, bounds[:, ~idle], rerun) if whole else (curve, curve)
        return _day(before, after, band, held_out)

    days = [day(*each, False) for each in zip(start.runs, case.runs, slopes.curves, seeds, strict=True)]
    predicted = [rerun(trial) for trial in held]
    for trial, after in zip(held, predicted, strict=True):
        other = Search(case.rig, [trial], names, lambda share: report.after_search())
        curves = other.slopes(Case(case.rig, case.values, (after,), after.measured - after.model)).curves[0]
        days.append(day(rerun(trial, rig), after, curves, _seed(after, rerun), True))
    fitted, unseen = pooled(case.runs), pooled(predicted) if held else None
    diagnoses = diagnose(found, fitted, unseen, days[len(trials) :])
    estimates = _estimates(found, start.values, diagnoses)
    told = [name for name, own in estimates.items() if own.budget]
    steps = whole.steps(told, bounds[:, ~idle], rerun) if whole else ()
    correlations = np.full((len(names), len(names)), np.nan)
    if found.spread is not None:
        correlations[np.ix_(~found.idle, ~found.idle)] = found.spread.correlations
    every = (*case.runs, *predicted)
    if progress:
        progress(1.0)
    return Fit(
        _calibrated(rig, trials, estimates, found.idle),
        estimates,
        correlations,
        trials[0].target,
        trials[0].unit,
        pooled(start.runs),
        fitted,
        unseen,
        tuple(days),
        diagnoses,
        tuple(dict.fromkeys(note for run in every for note in run.warnings)),
        report.runs,
        _optical_efficiency(found, start.runs, diagnoses),
        steps,
    )


def check_days(trials: Sequence[Trial]) -> None:
    """Refuses days that cannot be scored together."""
    if not trials:
        raise InputError(Message("Choose at least one logged day."))
    for one, other in combinations(trials, 2):
        if one.unit != other.unit:
            raise InputError(
                Message(
                    "{one} is compared in {unit} and {other} in {other_unit}. Compare the same quantity on "
                    "every day.",
                    one=one.log.name,
                    unit=one.unit,
                    other=other.log.name,
                    other_unit=other.unit,
                )
            )
        if (one.log.sha256, one.log.parsed.sheet, one.target) != (
            other.log.sha256,
            other.log.parsed.sheet,
            other.target,
        ):
            continue
        first, last = np.array([_span_s(one), _span_s(other)]).T
        if first.max() < last.min():
            raise InputError(
                Message(
                    "The same rows of {file} are used twice, which would overstate the evidence. Give each "
                    "day once, and hold out only a day that is not fitted.",
                    file=other.log.name,
                )
            )


def pooled(runs: Sequence[Validation]) -> Scores:
    """The indicators of several days' rows taken together."""
    return indicators(
        np.concatenate([run.measured for run in runs]), np.concatenate([run.model for run in runs])
    )


def _span_s(trial: Trial) -> Array:
    day = trial.conditions.date
    return trial.time_s[[0, -1]] + DAY_S * (day.toordinal() if day else 0)


class _Progress:
    """A share that only rises, although the number of runs is not known beforehand."""

    def __init__(self, report: Callable[[float], None] | None) -> None:
        self.report, self.share, self.runs = report, 0.0, 0

    def within_search(self, share: float) -> None:
        self._tell(0.5 * share)

    def after_search(self) -> None:
        self._tell(1 - 0.96 * (1 - self.share))

    def _tell(self, share: float) -> None:
        self.share, self.runs = max(self.share, share), self.runs + 1
        if self.report:
            self.report(self.share)


def _seed(run: Validation, rerun: Callable[[Trial], Validation]) -> Array | None:
    """d curve / d first value, where the run starts from the first compared row."""
    trial, first_k = run.trial, run.trial.conditions.initial_k
    if first_k is None or trial.time_s[0] != trial.conditions.start_s:
        return None
    if abs(trial.measured[0] + ZERO_C - first_k) > 1e-6:
        return None
    moved = rerun(replace(trial, conditions=replace(trial.conditions, initial_k=first_k + _SEED_STEP_K)))
    return (curve_of(moved) - curve_of(run)) / _SEED_STEP_K


def _estimates(found: Solution, starts: Array, diagnoses: Sequence[Diagnosis]) -> dict[str, Estimate]:
    estimates = {}
    for index, name in enumerate(found.names):
        kinds = {diagnosis.kind for diagnosis in diagnoses if name in diagnosis.names}
        low, high = found.bounds[:, index].tolist()
        value, start, unit = float(found.values[index]), float(starts[index]), found.rig.parameter(name).unit
        estimates[name] = Estimate(value, low, high, start, unit, kinds.isdisjoint(UNDETERMINED), low, high)
        if found.whole and not found.idle[index] and kinds.isdisjoint(("product", "tangled")):
            estimates[name] = _within(estimates[name], found.whole, found.whole.frame.names.index(name))
    return estimates


def _optical_efficiency(
    found: Solution, before: Sequence[Validation], diagnoses: Sequence[Diagnosis]
) -> Estimate | None:
    """Where a fitted value acts on it. Otherwise it is only what was assumed."""
    start, whole = optical_efficiency(before), found.whole
    if whole is None or not any(
        found.rig.parameter(n).group in ("mirror", "aiming") or n in FACTORS for n in whole.frame.names
    ):
        return None
    own = _within(Estimate(optical_efficiency(found.runs), 0.0, 1.0, start, "", True), whole, -1)
    doubtful = any(diagnosis.kind in ("few_rows", "tangled", "bound", "unsettled") for diagnosis in diagnoses)
    return replace(own, identifiable=not doubtful and own.high - own.low < 2 * LOOSE_FACTOR * own.value)


def _within(allowed: Estimate, whole: Intervals, index: int) -> Estimate:
    """The estimate with its intervals in place of its allowed range."""
    (low, high), (least, most) = (
        np.clip(ends[:, index], allowed.low, allowed.high).tolist()
        for ends in (whole.whole, whole.ends(whole.scatter))
    )
    budget = whole.budget(index, allowed.low, allowed.high)
    return replace(allowed, low=low, high=high, scatter_low=least, scatter_high=most, budget=budget)


def _day(before: Validation, after: Validation, band: tuple[Array, Array], held_out: bool) -> FittedDay:
    log = after.trial.log
    return FittedDay(
        log.name, log.sha256, log.synthetic, after.result.date, held_out, after.time_s, after.measured,
        after.result.time_s, curve_of(before), curve_of(after), *band, before.indicators, after.indicators,
        after.verdict,
    )  # fmt: skip


def _calibrated(rig: Rig, trials: Sequence[Trial], estimates: dict[str, Estimate], idle: Mask) -> Rig:
    """A parameter without effect was not calibrated, so it keeps its value and its origin."""
    files = ", ".join(dict.fromkeys(trial.log.name for trial in trials))
    source = (
        Message("synthetic data: {files}", files=files) if any(t.log.synthetic for t in trials) else files
    )
    moved = {
        name: estimate
        for (name, estimate), unused in zip(estimates.items(), idle, strict=True)
        if not unused or estimate.value != estimate.start
    }
    notes = {
        name: Message(
            "To {source}; 95 % from {low:.4g} to {high:.4g}", source=source, low=own.low, high=own.high
        )
        if own.identifiable
        else Message(
            "To {source}, which could not determine it: 95 % from {low:.4g} to {high:.4g}",
            source=source,
            low=own.low,
            high=own.high,
        )
        for name, own in moved.items()
    }
    return rig.replace(**{name: own.value for name, own in moved.items()}).with_origins(
        {name: Origin("calibrated", note) for name, note in notes.items()}
    )
