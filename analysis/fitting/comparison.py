"""Several values of one parameter against several logged days, as in Tables 1 to 3 of the CPC paper."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.fitting.calibration import check_days, pooled
from analysis.fitting.results import Scores
from analysis.indicators import INDICATORS
from analysis.validation import Trial, Validation, prepare, trial_key
from fielddata.export import iso_times
from physics.arrays import Array
from physics.messages import InputError, Message
from physics.parameters import Value
from physics.parameters.rig import Rig

MOST_VALUES = 12


@dataclass(frozen=True, eq=False)
class Curve:
    """One value on one day. Where it could not be run, `error` says why and the rest is empty."""

    time_s: Array
    model: Array
    indicators: Scores
    error: Message | None = None


@dataclass(frozen=True, eq=False)
class ComparedDay:
    """One log, with a curve for each value.

    Attributes:
        time_s, measured: The compared rows, in seconds since midnight of `date`.
        best: For each indicator, the place of the value that does best by it, or None if none stands out.
    """

    name: str
    synthetic: bool
    date: dt.date
    time_s: Array
    measured: Array
    curves: tuple[Curve, ...]
    best: dict[str, int | None]


@dataclass(frozen=True, eq=False)
class Comparison:
    """The indicators of each value on each day.

    Attributes:
        unit: Of the compared channel.
        overall: For each value, the indicators of all days' rows together.
        best: The place of the value with the least overall RMSE, or None if none stands out.
    """

    name: str
    values: tuple[Value, ...]
    unit: str
    days: tuple[ComparedDay, ...]
    overall: tuple[Scores, ...]
    best: int | None
    warnings: tuple[Message, ...]

    def to_json(self) -> dict[str, Any]:
        """What the `compare` command prints."""
        values = [str(value) if isinstance(value, dt.date) else value for value in self.values]

        def value_at(place: int | None) -> Any:
            return None if place is None else values[place]

        def of_day(day: ComparedDay) -> dict[str, Any]:
            cases = [
                {
                    "value": value,
                    "indicators": curve.indicators,
                    "error": curve.error,
                    "series": {"time": iso_times(day.date, curve.time_s), "model": curve.model.tolist()},
                }
                for value, curve in zip(values, day.curves, strict=True)
            ]
            return {
                "file": {"name": day.name, "synthetic": day.synthetic},
                "date": day.date.isoformat(),
                "n": len(day.time_s),
                "best": {key: value_at(place) for key, place in day.best.items()},
                "series": {"time": iso_times(day.date, day.time_s), "measured": day.measured.tolist()},
                "cases": cases,
            }

        return {
            "parameter": self.name,
            "unit": self.unit,
            "best": value_at(self.best),
            "cases": [{"value": v, "indicators": own} for v, own in zip(values, self.overall, strict=True)],
            "days": [of_day(day) for day in self.days],
            "warnings": list(self.warnings),
        }


def compare_values(
    rig: Rig,
    trials: Sequence[Trial],
    name: str,
    values: Sequence[object],
    progress: Callable[[float], None] | None = None,
) -> Comparison:
    """Runs the rig with each value of any one parameter against each trial. Values may be given as text.

    Args:
        progress: Called before every run with the share that is done. It may raise, to cancel.
    """
    check_days(trials)
    parsed = tuple(dict.fromkeys(map(rig.parameter(name).parse, values)))
    if not 2 <= len(parsed) <= MOST_VALUES:
        raise InputError(
            Message(
                "Give from 2 to {most} different values of {name} to compare.", most=MOST_VALUES, name=name
            )
        )
    grid: list[list[Validation | Message]] = []
    for row, trial in enumerate(trials):
        grid.append([])
        for column, value in enumerate(parsed):
            if progress:
                progress((row + column / len(parsed)) / len(trials))
            grid[-1].append(_run(rig, rig.replace(**{name: value}), trial))
    runs = [run for row in grid for run in row if isinstance(run, Validation)]
    failures = [
        (v, run) for row in grid for v, run in zip(parsed, row, strict=True) if isinstance(run, Message)
    ]
    if not runs:
        raise InputError(failures[0][1])

    overall = []
    for own in zip(*grid, strict=True):
        done = [run for run in own if isinstance(run, Validation)]
        overall.append(pooled(done) if len(done) == len(own) else dict.fromkeys(INDICATORS))
    best = _best(overall, "rmse")
    warnings = [
        *(
            Message("{name} = {value} cannot be run. {why}", name=name, value=v, why=why)
            for v, why in failures
        ),
        *_about_best(name, parsed, overall, best),
        *(note for run in runs for note in run.warnings),
    ]
    days = tuple(_day(rig, trial, row) for trial, row in zip(trials, grid, strict=True))
    if progress:
        progress(1.0)
    return Comparison(
        name, parsed, trials[0].unit, days, tuple(overall), best, tuple(dict.fromkeys(warnings))
    )


def _run(base: Rig, rig: Rig, trial: Trial) -> Validation | Message:
    try:
        if trial_key(rig, trial.selection) != trial_key(base, trial.selection):
            # Another circuit may prefer another channel, but all values must meet the same one.
            same = trial.selection.model_copy(update={"target": trial.target})
            trial = prepare(trial.log, rig, trial.selection if rig.parts == base.parts else same)
        return trial.compare(rig)
    except InputError as error:
        return error.message


def _day(rig: Rig, trial: Trial, runs: Sequence[Validation | Message]) -> ComparedDay:
    curves = tuple(
        Curve(np.empty(0), np.empty(0), dict.fromkeys(INDICATORS), run)
        if isinstance(run, Message)
        # A value that moves the log's clock is still drawn over the same measurements.
        else Curve(
            run.result.time_s + (trial.conditions.start_s or 0.0) - (run.trial.conditions.start_s or 0.0),
            run.result.columns[run.trial.column],
            run.indicators,
        )
        for run in runs
    )
    best = {key: _best([curve.indicators for curve in curves], key) for key in INDICATORS}
    date = trial.conditions.date or rig["date"]
    return ComparedDay(trial.log.name, trial.log.synthetic, date, trial.time_s, trial.measured, curves, best)


def _best(scores: Sequence[Scores], key: str) -> int | None:
    """R² is best when highest, and every other indicator when nearest to zero."""
    costs = {
        place: -score if key == "r2" else abs(score)
        for place, own in enumerate(scores)
        if (score := own[key]) is not None
    }
    if not costs or (len(costs) > 1 and max(costs.values()) - min(costs.values()) < 1e-9):
        return None
    return min(costs, key=costs.__getitem__)


def _about_best(
    name: str, values: Sequence[Value], overall: Sequence[Scores], best: int | None
) -> list[Message]:
    ran = [value for value, own in zip(values, overall, strict=True) if own["rmse"] is not None]
    if best is None:
        return [Message("{name} makes no difference to the compared rows.", name=name)] if ran else []
    numbers = [value for value in ran if isinstance(value, float)]
    if len(numbers) > 1 and values[best] in (min(numbers), max(numbers)):
        return [
            Message(
                "The best value, {value:g}, is at one end of those tried, so a better one may lie beyond it. "
                "A fit finds it, with an interval.",
                value=values[best],
            )
        ]
    return []
