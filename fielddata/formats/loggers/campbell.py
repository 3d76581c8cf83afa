"""Campbell Scientific's TOA5 tables, and the mixed arrays of its older loggers."""

import re
from functools import partial

import numpy as np

from fielddata.formats.headerless import is_bare, whole_within
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from physics.messages import Message


def toa5(table: Table) -> Facts | None:
    """A line about the station, then names, units and how each value was processed."""
    rows = [cells for cells in table.above if any(cells)]
    if len(rows) < 3 or rows[0][0].upper() != "TOA5":
        return None
    table.names, table.units = table.fit(rows[1]), table.fit(rows[2])
    steps = table.fit(rows[3]) if len(rows) > 3 else [name.rpartition("_")[2] for name in table.names]
    # Whatever is not a sample was worked out over the interval that ends at the stamp.
    ended = {n for n, step in enumerate(steps) if re.fullmatch(r"(?i)avg|tot|max|min|std|wvc", step)}
    facts = Facts("Campbell TOA5", stamp="end" if ended else None)
    if ended or len(rows) > 3:
        facts.stamps = {n: "end" if n in ended else "instant" for n in range(len(steps))}
    return facts


def mixed_array(table: Table) -> Facts | None:
    """No header, and each row begins with its array's number, the year, the day of the year and hhmm."""
    if not is_bare(table):
        return None
    within = partial(whole_within, table)
    if not (within(0, 1, 999) and within(1, 1985, 2100) and within(2, 1, 366) and within(3, 0, 2400)):
        return None
    table.names[:4] = ["Array", "Year", "DOY", "HHMM"]
    hhmm, seconds = table.numbers(3).values, table.numbers(4).values
    steps = np.diff(hhmm // 100 * 3600 + hhmm % 100 * 60 + seconds)
    repeats = (np.diff(hhmm) == 0).any() and len(table.names) > 5
    if (
        repeats
        and np.mean((seconds >= 0) & (seconds < 60)) > 0.9
        and steps[0] > 0
        and np.mean(steps == steps[0]) > 0.9
    ):
        table.names[4] = "Second"
    arrays = table.numbers(0).values
    kinds, counts = np.unique(arrays[np.isfinite(arrays)], return_counts=True)
    facts = Facts("Campbell mixed array", ignored={0}, rows=arrays == kinds[counts.argmax()])
    if len(kinds) > 1:
        facts.notes.append(
            Message(
                "The file mixes several output arrays; only the longest, {array:.0f}, was read.",
                array=float(kinds[counts.argmax()]),
            )
        )
    return facts
