"""Tables without a header, whose first columns are the date and the time in numbers."""

from functools import partial

import numpy as np

from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from fielddata.times.dates import civil_days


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
    if parts := _year_first(table):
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


def _year_first(table: Table) -> list[str]:
    """The names of the columns up to the hour. A day of year may stand before or after month and day."""
    if not whole_within(table, 0, 1990, 2100):
        return []
    year, *rest = (table.numbers(column).values for column in range(4))
    for place, names in ((0, ["DOY", "Month", "Day"]), (2, ["Month", "Day", "DOY"])):
        month, day = (values for n, values in enumerate(rest) if n != place)
        counted = (
            civil_days(year, month, day) - civil_days(year, np.ones(table.rows), np.ones(table.rows)) + 1
        )
        # In January an hour can equal the day of year by chance.
        plain = place == 2 and not np.nanmax(counted, initial=0) > 24
        if np.mean(counted == rest[place]) > 0.9 and whole_within(table, 4, 0, 24) and not plain:
            return ["Year", *names, "Hour"]
    fits = whole_within(table, 1, 1, 12) and whole_within(table, 2, 1, 31) and whole_within(table, 3, 0, 24)
    return ["Year", "Month", "Day", "Hour"] if fits else []


def _join_date(table: Table, has_seconds: bool) -> None:
    """Makes a stamp of the first three columns, whose order of day and month is then open like any date's."""
    parts = zip(*(table.numbers(column).values.tolist() for column in range(3)), strict=True)
    table.cells[0] = np.array(["{:.0f}/{:.0f}/{:.0f}".format(*part) for part in parts], "S16")
    table.stamped.append(0)
    table.clear_column(1)
    table.clear_column(2)
    table.names[3 : 5 + has_seconds] = ["Hour", "Minute", "Second"][: 2 + has_seconds]
