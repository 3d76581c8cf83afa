"""Times from one column of plain numbers: elapsed time, the time of day, or a count from an epoch."""

import numpy as np

from fielddata.text.units import UNITS
from fielddata.times import column_kinds
from fielddata.times.candidates import Candidates
from fielddata.times.row_times import Times, step_question
from fielddata.times.undated import continue_restarts, elapsed_unit, unwrap_clock
from physics.messages import Message


def from_numbers(found: Candidates, column: int, chosen_unit: str | None, notes: list[Message]) -> Times:
    """The times that a column counts, in the unit chosen, stated or evident."""
    table, values = found.table, found.values(column)
    name = found.name(column)
    stated = column_kinds.stated_unit(name, table.units[column], table.numbers(column).unit)
    unit = chosen_unit
    known = values[np.isfinite(values)]
    if not len(known):
        raise step_question(
            Message("Column “{name}” holds no times. Name another, or give the interval.", name=name)
        )
    if not (unit or stated) and (packed := column_kinds.packed_dates(values)) is not None:
        return Times("dated", packed, [column], found.named_zone([column]))
    if unit in ("s", "ms") and column_kinds.evident_unit(name, UNITS[unit], known, False) == "unix":
        unit = "unix"
    if unit is None:
        header = f"{name} {table.units[column]}".strip()
        unit = column_kinds.evident_unit(header, stated, known, found.parts.get("hour") == column)
        if unit == "clock":
            notes.append(
                Message(
                    "Column “{name}” was read as the time of day. Set the time unit if that is wrong.",
                    name=name,
                )
            )
    unit = unit or (
        stated.name if stated else elapsed_unit(name, known, notes, column_kinds.is_stopwatch(name))
    )
    if unit == "excel":
        return Times("dated", column_kinds.since_1970(values, unit), [column], found.named_zone([column]))
    if unit in ("unix", "labview"):
        return Times("dated", column_kinds.since_1970(values, unit), [column], 0.0, zoned=True)
    if unit == "clock":
        clock = unwrap_clock(column_kinds.as_clock(values), notes)
        return Times("time_of_day", clock, [column], found.named_zone([column]))
    return _elapsed(found, column, unit, notes)


def _elapsed(found: Candidates, column: int, unit: str, notes: list[Message]) -> Times:
    values = found.values(column)
    factor = UNITS.get(unit, column_kinds.MICROSECONDS).factor
    seconds, columns = np.where(np.abs(values) < 1e10 / factor, values, np.nan) * factor, [column]
    if unit == "min" and found.words[column + 1 : column + 2] in (["seconds"], ["sec"], ["secs"]):
        rest = found.values(column + 1)
        if np.nanmax(rest, initial=0) < 60 and not (values[np.isfinite(values)] % 1).any():
            seconds, columns = seconds + rest, [column, column + 1]
    return Times("elapsed", continue_restarts(seconds, notes), columns)
