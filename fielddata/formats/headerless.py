"""Tables without a header, whose first columns are the date and the time in numbers."""

from functools import partial

import numpy as np

from fielddata.tables.facts import Facts
from fielddata.tables.table import Table


def is_bare(table: Table) -> bool:
    """Whether a table has neither names nor stamps, and room for a date in numbers beside a reading."""
    return not any(table.names) and not table.stamped and len(table.names) >= 5


def whole_within(table: Table, column: int, low: float, high: float) -> bool:
    """Whether nearly all of a column's values are whole numbers in this range."""
    values = table.numbers(column).values if column < len(table.names) else np.array([np.nan])
    return bool(np.mean((values >= low) & (values <= high) & (values == np.round(values))) > 0.9)


def adapter(table: Table) -> Facts | None:
    """Year, month, day, hour..., or day and month in either order before the year."""
    if not is_bare(table):
        return None
    within = partial(whole_within, table)
    if within(0, 1990, 2100) and within(1, 1, 12) and within(2, 1, 31) and within(3, 0, 24):
        parts = ["Year", "Month", "Day", "Hour"]
        for part in ("Minute", "Second"):
            if not within(len(parts), 0, 59) or len(parts) + 1 == len(table.names):
                break
            parts.append(part)
        table.names[: len(parts)] = parts
        return Facts()
    if (
        within(2, 1990, 2100)
        and within(0, 1, 31)
        and within(1, 1, 31)
        and within(3, 0, 24)
        and within(4, 0, 59)
    ):
        _join_date(table, within(5, 0, 59) and len(table.names) > 6)
        return Facts()
    return None


def _join_date(table: Table, has_seconds: bool) -> None:
    """Makes a stamp of the first three columns, whose order of day and month is then open like any date's."""
    parts = zip(*(table.numbers(column).values.tolist() for column in range(3)), strict=True)
    table.cells[0] = np.array(["{:.0f}/{:.0f}/{:.0f}".format(*part) for part in parts], "S16")
    table.stamped.append(0)
    table.clear_column(1)
    table.clear_column(2)
    table.names[3 : 5 + has_seconds] = ["Hour", "Minute", "Second"][: 2 + has_seconds]
