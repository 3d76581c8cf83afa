"""Whether columns give a sound time axis, and which to take where several do."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fielddata.options import Question
from fielddata.times.candidates import SOLAR_TIME, Candidates
from fielddata.times.row_times import Times, dead_clock, step_question
from physics.messages import Message
from physics.weather.sun import DAY_S

_AGREE_S = 60.0
_START = re.compile(r"\b(?:start|begin|beginning|from|debut|beginn|von)\b")
_END = re.compile(r"\b(?:end|ending|stop|to|until|fin|ende|bis)\b")


@dataclass(frozen=True, eq=False)
class Trial:
    """The times that some of the candidates give, with what a user must be told if they are taken."""

    found: Candidates
    times: Times
    notes: list[Message]

    @property
    def column(self) -> int:
        """The column that tells the finest part of the time."""
        return self.times.columns[-1]

    @property
    def name(self) -> str:
        return self.found.name(self.column)

    @cached_property
    def _counts(self) -> tuple[int, int, int]:
        """How many rows have a time, and how many steps go the usual way and the other."""
        known = self.times.seconds[np.isfinite(self.times.seconds)]
        steps = (int(np.count_nonzero(way(known[1:], known[:-1]))) for way in (np.greater, np.less))
        against, along = sorted(steps)
        return len(known), along, against

    @property
    def progress(self) -> int:
        """By how many rows the time gets on."""
        return self._counts[1] - self._counts[2]

    @cached_property
    def readable(self) -> bool:
        filled = int(self.found.table.filled(self.column).sum()) if self.times.columns else 0
        return self._counts[0] >= max(1, 0.2 * filled)

    @property
    def stopped(self) -> bool:
        return self._counts[0] > 2 and not self._counts[1]

    @property
    def sound(self) -> bool:
        """Whether the times can be read and mostly run one way. They may repeat, as coarse stamps do."""
        return self.readable and not self.stopped and self._counts[1] >= 2 * self._counts[2]


def settle(trials: list[Trial]) -> Trial:
    """The first of these sound trials that keeps pace with the rows. Asks if another contradicts it."""
    most = max(trial.progress for trial in trials)
    paced = (trial for trial in trials if 2 * trial.progress >= most)
    first, *others = sorted(
        paced, key=lambda trial: trial.times.clock == "elapsed"
    )  # A clock places the sun.
    for other in others:
        for start, end in ((first, other), (other, first)):
            if _START.search(start.found.words[start.column]) and _END.search(end.found.words[end.column]):
                return replace(start, times=replace(start.times, starts=True))
    if rivals := [other for other in others if _disagree(first, other)]:
        raise Question(
            Message(
                "Columns “{first}” and “{second}” both look like the time of the rows, and they disagree. "
                "Choose the time column.",
                first=first.name,
                second=rivals[0].name,
            ),
            "time_column",
            [(str(trial.column + 1), f"{trial.name}: {_example(trial)}") for trial in (first, *rivals)],
        )
    return first


def _disagree(first: Trial, second: Trial) -> bool:
    """Whether two clocks differ by more than their names explain. A stopwatch contradicts no clock."""
    one, other = first.times, second.times
    if "elapsed" in (one.clock, other.clock) or one.utc_offset_h != other.utc_offset_h:
        return False
    if len({bool(SOLAR_TIME.search(trial.found.words[trial.column])) for trial in (first, second)}) > 1:
        return False
    apart = one.seconds - other.seconds
    if one.clock != other.clock:
        apart = (apart + DAY_S / 2) % DAY_S - DAY_S / 2
    return bool(np.sum(np.abs(apart) > _AGREE_S) > np.sum(np.abs(apart) <= _AGREE_S))


def _example(trial: Trial, row: int | None = None) -> str:
    """The time as the file writes it, by default in the first row that has one."""
    table = trial.found.table
    row = int(np.argmax(table.filled(trial.column))) if row is None else row
    return " ".join(table.text(row, column).strip() for column in sorted(set(trial.times.columns)))[:60]


def without_time(trial: Trial) -> Trial:
    """Rows without times if their clock stands still.

    Times that were merely not understood are asked about.
    """
    rows, columns = trial.found.table.rows, trial.times.columns
    if columns:
        text = _example(trial)
        frozen = rows > 2 and text == _example(trial, rows // 2) == _example(trial, rows - 1)
        at_midnight = trial.times.clock == "dated" and not (trial.times.seconds % DAY_S > 0).any()
        has_clock = ":" in text or trial.found.parts.keys() & {"hour", "hhmm"}
        if trial.stopped and at_midnight and not has_clock:
            raise step_question(
                Message(
                    "Column “{name}” gives every row the same date, and no time of day was understood. Name "
                    "the time column, or give the interval between rows.",
                    name=trial.name,
                )
            )
        if not (trial.stopped or frozen):
            raise step_question(
                Message(
                    "The times of column “{name}”, such as “{text}”, were not understood. Write them like "
                    "2025-03-14 09:30, name another column, or give the interval between rows.",
                    name=trial.name,
                    text=text,
                )
            )
    return Trial(trial.found, Times("none", np.full(rows, np.nan), columns), [*trial.notes, dead_clock()])
