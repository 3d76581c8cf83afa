"""Which columns may tell the time, going by their names and the look of their cells."""

import re

import numpy as np

from fielddata.tables.table import Table
from fielddata.text.names import find_column, words_of
from fielddata.text.stamp_fields import ZONES_H
from fielddata.text.units import UNITS, find_unit, plain, split_unit
from fielddata.times import column_kinds
from fielddata.times.undated import advances
from physics.arrays import Array

_PARTS = {
    "year": "year|yr|yyyy|yy|annee|an|aaaa",
    "month": "month|mo|mon|mois",
    "day": "day|dy|dd|jour|jj",
    "doy": "doy|day of year|julian day|jday",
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
_NOT_THE_ROWS = re.compile(r"sun ?(?:rise|set)|lever|coucher|elapsed|duration|duree")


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
        self.stamped = sorted(table.stamped, key=lambda n: bool(_NOT_THE_ROWS.search(self.words[n])))
        self.parts = _named_parts(table)

    def values(self, column: int) -> Array:
        return self.table.numbers(column).values

    def named(self, wanted: str) -> int:
        """The column that a user means by a name or a number."""
        names = [(name or f"column {n + 1}", str(n + 1)) for n, name in enumerate(self.table.names)]
        return find_column(wanted, names)

    def numeric_column(self, *taken: int) -> int | None:
        """A column of numbers that is named as a time or, failing that, is unnamed and keeps rising."""
        table = self.table
        free = [n for n in range(len(table.names)) if n not in (*table.stamped, *taken)]
        for column in (n for n in free[:3] if self.words[n] in ("", "stamp", "unix", "unixtime", "epoch")):
            values = self.values(column)
            if np.mean(np.abs(values - 1.7e9) < 5e8) > 0.9 and advances(values, False):
                return column
        for column in free:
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
        for column in free[:1]:
            own = table.numbers(column).unit
            if (not table.names[column] or (own and own.quantity == "time")) and len(table.names) > 1:
                return column if advances(self.values(column), False) else None
        return None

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
        if part and column not in table.stamped:
            parts.setdefault(part, column)
    if not parts.keys() & {"hour", "hhmm"}:
        parts = {part: n for part, n in parts.items() if part not in ("minute", "second")}
    for column in (n for n, name in enumerate(table.names) if words_of(name) == "mm"):
        parts.setdefault("month" if column < parts.get("hour", column + 1) else "minute", column)
    return parts
