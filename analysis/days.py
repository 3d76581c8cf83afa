"""The tests in a file: each of its sheets, blocks and days."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from analysis.inputs.conditions import is_test, timeline_for
from analysis.inputs.selection import Selection
from fielddata.log import Log
from fielddata.options import ReadOptions
from fielddata.reader import content_of
from fielddata.sheets import read_tables
from physics.messages import InputError, Message
from physics.parameters.rig import Rig, preset
from physics.weather.sun import DAY_S

_AS_FOUND, _DEFAULTS = ReadOptions(), Selection()


@dataclass(frozen=True, eq=False)
class LoggedTest:
    """One test of a file. `prepare(test.log, rig, test.selection)` makes it ready to compare or fit.

    Attributes:
        name: Its sheet or block, as `ReadOptions.sheet` takes it, and its day if that has several.
        date: As the file gives it.
    """

    name: str
    date: dt.date | None
    rows: int
    log: Log
    selection: Selection

    def to_json(self) -> dict[str, Any]:
        return {"name": self.name, "date": self.date and self.date.isoformat(), "rows": self.rows}


def read_tests(
    source: bytes | Path | str,
    options: ReadOptions = _AS_FOUND,
    name: str | None = None,
    rig: Rig | None = None,
    selection: Selection = _DEFAULTS,
    notes: list[Message] | None = None,
) -> list[LoggedTest]:
    """Every test of a file, in the file's order. The first three arguments are those of `read_log`.

    Args:
        rig: On whose clock days begin; by default on the file's own.
        selection: What is used of each test. A test that the file dates keeps that date.
        notes: Is told of sheets that were left out.

    >>> rows = "".join(f"2025-03-{day} {h}:00,{3 * h}\\n" for day in (12, 14) for h in (10, 11))
    >>> [(test.name, test.rows) for test in read_tests(f"Time,Water\\n{rows}".encode())]
    [('2025-03-12', 2), ('2025-03-14', 2)]
    """
    data, name = content_of(source, name)
    return days_of(read_tables(data, options, name, [] if notes is None else notes), rig, selection)


def days_of(
    logs: Sequence[Log], rig: Rig | None = None, selection: Selection = _DEFAULTS
) -> list[LoggedTest]:
    """The tests in a file's tables. Beside tables with a liquid's temperature, the others are no tests."""
    heated = [log for log in logs if is_test(log, rig) or log.channel("inlet")]
    return [test for log in heated or logs for test in _days(log, rig, selection)]


def _days(log: Log, rig: Rig | None, selection: Selection) -> list[LoggedTest]:
    sheet, written = log.parsed.sheet, log.parsed.facts.date
    anyday = selection.model_copy(update={"day": None, "date": None if written else selection.date})
    try:
        rig = rig or preset("pumped", start="00:00", utc_offset_h=log.utc_offset_h or 0)
        line = timeline_for(log, rig, anyday, [])
    except InputError:  # Its times are unsound, which a run of it will say.
        return [LoggedTest(sheet or log.name, log.date or written, log.rows, log, selection)]
    if line.is_one_run:
        day = None if log.date else written or selection.day
        date = line.days[0] if log.date else written
        return [LoggedTest(sheet or log.name, date, log.rows, log, anyday.model_copy(update={"day": day}))]
    starts_s = [(day - line.date).days * DAY_S for day in line.days]
    counts = np.diff(np.searchsorted(np.sort(line.sound_s), [*starts_s, np.inf])).tolist()
    tests = []
    for number, (day, rows) in enumerate(zip(line.days, counts, strict=True), 1):
        date = day if log.date or written else None
        name = f"{sheet}, " * (len(log.sheets) > 1) + str(date or f"day {number}")
        tests.append(LoggedTest(name, date, rows, log, anyday.model_copy(update={"day": day})))
    return tests
