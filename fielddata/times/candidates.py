"""Which columns may tell the time, going by their names and the look of their cells."""

import copy
import re
from typing import Self

import numpy as np
import pandas as pd

from fielddata.tables.table import Table
from fielddata.text.names import find_column, words_of
from fielddata.text.stamp_fields import ZONES_H, Stamps, month_number, split_stamps
from fielddata.text.units import UNITS, find_unit, plain, split_unit
from fielddata.times import column_kinds
from fielddata.times.undated import advances
from physics.arrays import Array

_PARTS = {
    "year": "year|yr|yyyy|yy|annee|an|aaaa|jahr",
    "month": "month|mo|mon|mois|month name|mmm|monat",
    "day": "day|dy|dd|jour|jj|day of (?:the )?month|dom",
    "doy": "doy|day of (?:the )?year|julian(?: day)?|[jy] ?day|jour julien",
    "hour": "hours?|hr|hh|h|heures?",
    "hhmm": "hhmm|hour minute|hrmn|[ecmp]st",
    "minute": "minutes?|min|mn|mi",
    "second": "seconds?|secs?|ss|secondes?",
    "ms": "ms|msec",
}
_TIME_NAME = re.compile(
    r"\b(?:time|timestamp|datetime|date|temps|heure|horodatage|elapsed|duration|duree|millis|uptime|runtime"
    r"|epoch|unix|unixtime|zeit|uhrzeit|datum|clock|micros|tsv)\b"
)
_PACKED_NAME = re.compile(r"(?:yyyy|aaaa) ?mm ?(?:dd|jj)")
_NOT_THE_ROWS = re.compile(
    r"sun ?(?:rise|set|shine)|moon ?(?:rise|set)|(?:auf|unter)gang|solar noon|day ?length|daylight duration"
    r"|\b(?:lever|coucher|dawn|dusk|twilight|insolation|ensoleillement|max|maximum|minimum|peak|gust"
    r"|(?:of|du|temp) min|tm[xn])\b"
)
SOLAR_TIME = re.compile(r"\b(?:solar|solaire|tsv|woz)\b")


class Candidates:
    """The columns of a table that may tell the time.

    Attributes:
        words: Each column's name as plain words.
        stamped: The columns of dates or times written as text, the likeliest first.
        parts: The columns of numbers named as a part of a date or a time, such as "year" or "hhmm".
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        self.words = [words_of(name) for name in table.names]
        self._barred = {n for n, words in enumerate(self.words) if _NOT_THE_ROWS.search(words)}
        self._split: dict[int, Stamps] = {}
        self.stamped = sorted((n for n in table.stamped if n not in self._barred), key=self.is_stopwatch)
        self.parts = _named_parts(table)

    def without(self, *columns: int) -> Self:
        """A copy that lacks these columns, and whose `parts` may be changed."""
        rest = copy.copy(self)
        if self.parts.get("month") in columns and "day" in self.parts:
            columns = (*columns, self.parts["day"])  # Alone, it would pass for the day of the year.
        rest._barred = self._barred | set(columns)
        rest.stamped = [n for n in self.stamped if n not in columns]
        rest.parts = {part: n for part, n in self.parts.items() if n not in columns}
        return rest

    def name(self, column: int) -> str:
        return self.table.names[column] or f"column {column + 1}"

    def values(self, column: int) -> Array:
        """A column's numbers, or those of the months that it names."""
        numbers = self.table.numbers(column)
        if column != self.parts.get("month") or not numbers.unread.any():
            return numbers.values
        index, names = pd.factorize(self.table.cells[column])
        months = np.array([*(month_number(str(name)) for name in names), np.nan])
        return np.where(numbers.unread, months[index], numbers.values)

    def stamps(self, column: int) -> Stamps:
        if column not in self._split:
            self._split[column] = split_stamps(self.table.stamps(column))
        return self._split[column]

    def is_stopwatch(self, column: int) -> bool:
        return column_kinds.is_stopwatch(self.table.names[column])

    def is_constant(self, column: int) -> bool:
        """Whether a column reads the same in its first, middle and last row."""
        rows = self.table.rows
        return len({self.table.text(row, column) for row in (0, rows // 2, rows - 1)}) == 1

    def free(self, *taken: int) -> list[int]:
        """The columns that hold no stamps and may still tell the time."""
        others = {*self.table.stamped, *self._barred, *taken}
        return [n for n in range(len(self.words)) if n not in others]

    def is_named_as_date(self, column: int) -> bool:
        words = self.words[column]
        return bool(
            re.search(r"^(?:day|jour)$|\b(?:date|datum|fecha)\b", words) or _PACKED_NAME.search(words)
        )

    def named(self, wanted: str) -> int:
        """The column that a user means by a name or a number."""
        names = [(name or f"column {n + 1}", str(n + 1)) for n, name in enumerate(self.table.names)]
        return find_column(wanted, names)

    def numeric_column(self, *taken: int) -> int | None:
        """A column of numbers that is named as a time or, failing that, is unnamed and keeps rising."""
        table = self.table
        free = self.free(*taken)
        for column in (n for n in free[:3] if self.words[n] in ("", "stamp", "unix", "unixtime", "epoch")):
            values = self.values(column)
            if np.mean(np.abs(values - 1.7e9) < 5e8) > 0.9 and advances(values, False):
                return column
        for column in sorted(free, key=self._is_constant_time):
            stem, unit = split_unit(table.names[column])
            unit = unit or find_unit(table.units[column])
            if unit and unit.quantity != "time":
                continue
            named = _TIME_NAME.search(self.words[column]) or words_of(stem) in ("t", "ts")
            counted = column_kinds.is_stopwatch(stem) and column_kinds.named_unit(table.names[column])
            unit_only = unit and not stem and (column not in self.parts.values() or len(self.parts) == 1)
            if (named or (counted and column == free[0]) or (unit_only and unit != UNITS["h"])) and advances(
                self.values(column), stem != "T" or bool(unit)
            ):
                return column
        for column in free[:3]:
            values = self.values(column)
            if values[0] > 19e6 and values[0] != values[-1] and column_kinds.spell_dates(values):
                return column
        for column in free[:1]:
            own = table.numbers(column).unit
            if (not table.names[column] or (own and own.quantity == "time")) and len(table.names) > 1:
                return column if advances(self.values(column), False) else None
        return None

    def _is_constant_time(self, column: int) -> bool:
        return bool(_TIME_NAME.search(self.words[column])) and self.is_constant(column)

    def named_zone(self, columns: list[int]) -> float | None:
        """The offset from UTC, in hours, that these columns' names or units state."""
        text = plain(" ".join(f"{self.table.names[n]} {self.table.units[n]}" for n in columns))
        if zone := re.search(r"(?i)(?<![a-z])(?:utc|gmt)(?![a-z])(?:\s*([-+])\s*(\d\d?):?(\d\d)?)?", text):
            hours = int(zone[2] or 0) + int(zone[3] or 0) / 60
            return (-hours if zone[1] == "-" else hours) if hours <= 14 else None
        named = re.search(r"\b(WAT|CES?T|EES?T|EAT|TU)\b", text)
        return ZONES_H[named[1].lower()] if named else None


def _named_parts(table: Table) -> dict[str, int]:
    parts: dict[str, int] = {}
    for column, name in enumerate(table.names):
        bare = words_of(re.sub(r"(?i)\(.*|\b(?:utc|gmt|lst|local)\b|_RTM", "", name))
        part = next((part for part, known in _PARTS.items() if re.fullmatch(known, bare)), None)
        unit = split_unit(name)[1]
        if part == "hour" and (column_kinds.is_stopwatch(name) or unit not in (None, UNITS["h"])):
            continue
        if not part or column in table.stamped:
            continue
        if part == "day":
            days = table.numbers(column).values
            if not np.isfinite(days).any():
                continue  # The days of the week.
            if re.search(r"year|julian|doy", words_of(name)) or np.mean((days > 31) & (days <= 366)) > 0.1:
                part = "doy"
        parts.setdefault(part, column)
    parts = _around_month_name(table) | parts
    for column in (n for n, name in enumerate(table.names) if words_of(name) == "date"):
        if "month" in parts and column not in table.stamped and table.numbers(column).values[0] <= 31:
            parts["day"] = column  # Clock chips call the day of the month the date, and the weekday the day.
    if not parts.keys() & {"hour", "hhmm"}:
        parts = {part: n for part, n in parts.items() if part not in ("minute", "second")}
    for column in (n for n, name in enumerate(table.names) if words_of(name) == "mm"):
        parts.setdefault("month" if column < parts.get("hour", column + 1) else "minute", column)
    return parts


def _around_month_name(table: Table) -> dict[str, int]:
    """The parts of an unnamed date such as `14,Mar,2025` or `Mar,14,2025`."""
    # The month may already have been taken for the label of the number after it.
    unnamed = [n for n, name in enumerate(table.names[:6]) if not name or month_number(name) > 0]
    unnamed = [n for n in unnamed if n not in table.stamped]
    for month in (n for n in unnamed if month_number(table.text(0, n)) > 0):
        for day, year in ((month - 1, month + 1), (month + 1, month + 2), (month + 1, month - 1)):
            if {day, year} <= set(unnamed):
                first_day, first_year = (table.numbers(n).values[0] for n in (day, year))
                if 1 <= first_day <= 31 and 1990 <= first_year <= 2100:
                    return {"year": year, "month": month, "day": day}
    return {}
