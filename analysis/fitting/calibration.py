"""Fits parameters to one or more logs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from analysis.fitting.diagnoses import BEAM_ERROR, Solution, diagnose
from analysis.fitting.freedom import checked_names, starting_value
from analysis.fitting.results import UNDETERMINED, Diagnosis, Estimate, Fit, FittedDay, Scores
from analysis.fitting.search import Case, Search, Slopes, curve_of
from analysis.indicators import indicators
from analysis.noise import Spread, Stretch, Z, spread_of
from analysis.validation import Trial, Validation
from physics.arrays import Array, Mask
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.parameters import Origin
from physics.parameters.rig import Rig
from physics.weather.conditions import Signal
from physics.weather.sun import DAY_S

_SEED_STEP_K = -0.5
"""Downwards, because water that starts at its boiling point cannot start warmer."""


def fit(
    rig: Rig,
    trials: Sequence[Trial],
    free: Sequence[str],
    holdout: Trial | Sequence[Trial] | None = None,
    progress: Callable[[float], None] | None = None,
) -> Fit:
    """The values of the `free` parameters that give the least RMSE over all `trials`.

    Args:
        holdout: Days that are predicted with the result, and play no part in finding it.
        progress: Called before every run with the share that is done. It may raise, to cancel.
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
    found = _solution(search, case, slopes, seeds, rerun)
    predicted = [(rerun(trial, rig), rerun(trial)) for trial in held]
    fitted, unseen = pooled(case.runs), pooled([after for _, after in predicted]) if held else None
    diagnoses = diagnose(found, fitted, unseen)
    estimates = _estimates(found, start.values, diagnoses)
    reach = np.array([estimate.high - estimate.low for estimate in estimates.values()])
    days = [
        _day(before, after, _band(found, after, curves, seed, reach))
        for before, after, curves, seed in zip(start.runs, case.runs, slopes.curves, seeds, strict=True)
    ]
    correlations = np.full((len(names), len(names)), np.nan)
    if found.spread is not None:
        correlations[np.ix_(~found.idle, ~found.idle)] = found.spread.correlations
    every = (*case.runs, *(after for _, after in predicted))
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
        (*days, *(_day(before, after, None) for before, after in predicted)),
        diagnoses,
        tuple(dict.fromkeys(note for run in every for note in run.warnings)),
        report.runs,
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
        self._tell(0.9 * share)

    def after_search(self) -> None:
        self._tell(1 - 0.7 * (1 - self.share))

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


def _solution(
    search: Search,
    case: Case,
    slopes: Slopes,
    seeds: Sequence[Array | None],
    rerun: Callable[[Trial], Validation],
) -> Solution:
    idle, errors = search.idle(case, slopes), np.full(len(search.names), np.inf)
    acting = slopes.rows[:, ~idle]
    spread: Spread | None = None
    shifts = None
    if not idle.all():
        cuts = np.cumsum([run.n for run in case.runs])[:-1]
        stretches = [
            Stretch(
                run.time_s,
                run.measured - run.model,
                own,
                None if seed is None else np.interp(run.time_s, run.result.time_s, seed),
            )
            for run, own, seed in zip(case.runs, np.split(acting, cuts), seeds, strict=True)
        ]
        spread = spread_of(stretches, search.floor)
        if spread.freedom > 0:
            errors[~idle] = spread.errors
        weaker = [_with_weaker_beam(run.trial) for run in case.runs]
        if any(weaker):
            lost = [
                run.model - (rerun(trial).model if trial else run.model)
                for run, trial in zip(case.runs, weaker, strict=True)
            ]
            norms, shifts = np.linalg.norm(acting, axis=0), np.zeros(len(idle))
            shifts[~idle] = np.linalg.lstsq(acting / norms, np.concatenate(lost), rcond=0.03)[0] / norms
    return Solution(
        case.rig, tuple(search.names), case.runs, case.values, search.sizes(case), search.bounds(case),
        slopes.rows, idle, spread, errors, shifts, search.settled,
    )  # fmt: skip


def _with_weaker_beam(trial: Trial) -> Trial | None:
    beam = trial.conditions.signals.get("dni")
    if beam is None or not beam.estimated:
        return None
    signals = {
        **trial.conditions.signals,
        "dni": Signal(beam.time_s, beam.values * (1 - BEAM_ERROR), beam.source),
    }
    return replace(trial, conditions=replace(trial.conditions, signals=signals))


def _estimates(found: Solution, starts: Array, diagnoses: Sequence[Diagnosis]) -> dict[str, Estimate]:
    estimates = {}
    for index, name in enumerate(found.names):
        kinds = {diagnosis.kind for diagnosis in diagnoses if name in diagnosis.names}
        value, error = found.values[index], np.inf if kinds & {"product", "tangled"} else found.errors[index]
        low, high = np.clip([value - error, value + error], *found.bounds[:, index]).tolist()
        unit, known = found.rig.parameter(name).unit, kinds.isdisjoint(UNDETERMINED)
        estimates[name] = Estimate(float(value), low, high, float(starts[index]), unit, known)
    return estimates


def _band(found: Solution, run: Validation, slopes: Array, seed: Array | None, reach: Array) -> Array:
    """The curve's 95 % half-width, which no more than spans what the parameters' intervals allow."""
    width = np.abs(slopes) @ reach
    if found.spread is not None and found.spread.freedom > 0:
        width = np.minimum(width, found.spread.of(slopes[:, ~found.idle]))
    return np.asarray(np.hypot(width, 0.0 if seed is None else Z * (run.indicators["rmse"] or 0.0) * seed))


def _day(before: Validation, after: Validation, band: Array | None) -> FittedDay:
    log, curve = after.trial.log, curve_of(after)
    low, high = (None, None) if band is None else (curve - band, curve + band)
    return FittedDay(
        log.name, log.sha256, log.synthetic, after.result.date, band is None, after.time_s, after.measured,
        after.result.time_s, curve_of(before), curve, low, high, before.indicators, after.indicators,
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
        else Message("To {source}, which could not determine it", source=source)
        for name, own in moved.items()
    }
    return rig.replace(**{name: own.value for name, own in moved.items()}).with_origins(
        {name: Origin("calibrated", note) for name, note in notes.items()}
    )
