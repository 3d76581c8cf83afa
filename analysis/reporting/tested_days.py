"""The days of a report or a workbook, each with the part that it played in a fit."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from analysis.fitting import Fit
from analysis.fitting.results import FittedDay, Scores
from analysis.runs import Run
from analysis.verdict import Verdict
from physics.messages import Message

Use = Literal["fitted", "held out", "not in the fit", ""]
USES: dict[Use, Message] = {
    "fitted": Message("In the fit"),
    "held out": Message("Held out"),
    "not in the fit": Message("Not in the fit"),
}


class Day(NamedTuple):
    """A day of the fit need not have a run, nor a run a log. `use` is empty where nothing was fitted."""

    date: str
    file: str
    synthetic: bool
    use: Use
    rows: int
    unit: str
    before: Scores
    scores: Scores
    verdict: Verdict | None
    run: Run | None


def tested_days(runs: Sequence[Run], fit: Fit | None) -> list[Day]:
    """Every run, and every day of the fit that is not among them, by date."""
    fitted = fit.days if fit else ()
    days = [_of_run(run, fit, next((day for day in fitted if _is_of(day, run)), None)) for run in runs]
    days += [
        Day(
            str(day.date), day.name, day.synthetic, _use(day), len(day.time_s), fit.unit, day.before,
            day.after, day.verdict, None,
        )
        for day in fitted
        if fit and not any(_is_of(day, run) for run in runs)
    ]  # fmt: skip
    return sorted(days, key=lambda day: day.date)


def _is_of(day: FittedDay, run: Run) -> bool:
    """By the readings too, as one file can hold two tests of one date."""
    found = run.validation
    if found is None or (day.sha256, day.date) != (found.trial.log.sha256, run.result.date):
        return False
    return day.measured.shape == found.measured.shape and np.allclose(day.measured, found.measured)


def _use(day: FittedDay) -> Use:
    return "held out" if day.held_out else "fitted"


def _of_run(run: Run, fit: Fit | None, day: FittedDay | None) -> Day:
    date, log, found = str(run.result.date), run.log, run.validation
    name, synthetic = (log.name, log.synthetic) if log else ("", False)
    if found is None:
        return Day(date, name, synthetic, "", 0, "", {}, {}, None, run)
    use: Use = _use(day) if day else "not in the fit" if fit else ""
    before = day.before if day else {}
    return Day(
        date, name, synthetic, use, found.n, found.trial.unit, before, found.indicators, found.verdict, run
    )
