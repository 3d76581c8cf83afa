"""Finds the columns that tell the time, and turns them into seconds."""

import re
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fielddata.options import Question, ReadOptions
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from fielddata.text.names import find_column, words_of
from fielddata.text.stamp_fields import ZONES_H, Stamps, split_stamps
from fielddata.text.units import UNITS, find_unit, plain, split_unit
from fielddata.times import column_kinds
from fielddata.times.dates import DAY_S, civil_days, stamp_days, stated_order
from fielddata.times.typed_hours import clock_of_numbers
from fielddata.times.undated import advances, continue_restarts, elapsed_unit, mend_afternoons, unwrap_clock
from physics.arrays import Array
from physics.messages import Message

Clock = Literal["dated", "time_of_day", "elapsed", "none"]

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
_STEP_CHOICES = [(str(step), f"{step} s") for step in (1, 2, 5, 10, 30, 60, 300, 600)]


@dataclass(frozen=True, eq=False)
class Times:
    """The time of each row.

    Attributes:
        seconds: Since 1970 on the file's clock if dated, since midnight for times of day, or as elapsed.
            NaN where a row has no readable time.
        columns: The columns that were used up.
        utc_offset_h: The zone of `seconds`, where the stamps or their column's name give it.
        zoned: Whether the stamps themselves do.
    """

    clock: Clock
    seconds: Array
    columns: list[int] = field(default_factory=list)
    utc_offset_h: float | None = None
    zoned: bool = False


def step_question(cause: Message) -> Question:
    return Question(cause, "step_s", _STEP_CHOICES)


def no_time_question() -> Question:
    return step_question(
        Message("No column of times was found. Name the time column, or give the interval between rows.")
    )


def dead_clock() -> Message:
    return Message(
        "The logger's clock was dead or never set: its dates and times are impossible or do not advance, so "
        "the rows have no usable time. Give the interval between rows, and set the rig's date and start."
    )


def find_times(table: Table, facts: Facts, options: ReadOptions, notes: list[Message]) -> Times:
    """Raises a `Question` where the table has no time, or one that can be read in several ways."""
    finder = _Finder(table, facts, options, notes)
    if options.step_s:
        return Times("elapsed", np.full(table.rows, np.nan), [*table.stamped, *finder.parts.values()])
    times = finder.find()
    if times is None:
        raise no_time_question()
    known = times.seconds[np.isfinite(times.seconds)]
    stopped = len(known) > 2 and known.min() == known.max()
    if stopped or len(known) < max(1, 0.2 * finder.filled(times.columns)):
        notes.append(dead_clock())
        return Times("none", np.full(table.rows, np.nan), times.columns)
    return times


class _Finder:
    def __init__(self, table: Table, facts: Facts, options: ReadOptions, notes: list[Message]) -> None:
        self.table, self.facts, self.options, self.notes = table, facts, options, notes
        self.words = [words_of(name) for name in table.names]
        self.parts: dict[str, int] = {}
        for column, name in enumerate(table.names):
            bare = words_of(re.sub(r"(?i)\(.*|\b(?:utc|gmt|lst|local)\b|_RTM", "", name))
            part = next((part for part, known in _PARTS.items() if re.fullmatch(known, bare)), None)
            unit = split_unit(name)[1]
            if part == "hour" and (column_kinds.is_stopwatch(name) or unit not in (None, UNITS["h"])):
                continue
            if part and column not in table.stamped:
                self.parts.setdefault(part, column)
        if not self.parts.keys() & {"hour", "hhmm"}:
            self.parts = {part: n for part, n in self.parts.items() if part not in ("minute", "second")}
        for column in (n for n, words in enumerate(self.words) if words == "mm"):
            self.parts.setdefault(
                "month" if column < self.parts.get("hour", column + 1) else "minute", column
            )

    def filled(self, columns: list[int]) -> int:
        return int(self.table.filled(columns[-1]).sum()) if columns else 0

    def values(self, column: int) -> Array:
        return self.table.numbers(column).values

    def find(self) -> Times | None:
        table = self.table
        stamped = sorted(table.stamped, key=lambda n: bool(_NOT_THE_ROWS.search(self.words[n])))
        if self.options.time_column:
            names = [(name or f"column {n + 1}", str(n + 1)) for n, name in enumerate(table.names)]
            chosen = find_column(self.options.time_column, names)
            if chosen not in stamped and chosen not in self.parts.values():
                return self.from_numbers(chosen)
            if chosen in stamped:
                stamped = [chosen, *(column for column in stamped if column != chosen)]
        elif self.facts.elapsed_s is not None:
            if np.nanmax(self.facts.elapsed_s, initial=0) > 3e9:
                return Times(
                    "dated", column_kinds.since_1970(self.facts.elapsed_s, "labview"), [], 0.0, zoned=True
                )
            return Times("elapsed", self.facts.elapsed_s)
        split = {column: split_stamps(table.stamps(column)) for column in stamped[:3]}
        dated = [column for column, stamps in split.items() if np.isfinite(stamps.date[0]).any()]
        timed = [column for column, stamps in split.items() if np.isfinite(stamps.clock_s).any()]
        # A spreadsheet gives every bare date the time 00:00.
        timed = [n for n in timed if n not in dated or np.nanmax(np.abs(split[n].clock_s)) > 0]
        if both := [column for column in timed if column in dated]:
            dated, timed = both, both
        stamps = split[timed[0]] if timed else None
        clock, used = (stamps.clock_s, timed[:1]) if stamps else self.clock_in_numbers(bool(dated))
        if stamps and clock is not None:
            clock = np.where(clock < 0, np.nan, clock)
            if "ms" in self.parts and np.nanmax(clock % 1, initial=0) == 0:
                clock = clock + np.nan_to_num(self.values(self.parts["ms"])) / 1000
        if dated:
            return self.with_dates(split[dated[0]], dated[0], stamps, clock, used)
        days, day_columns = self.date_in_numbers()
        if days is not None and clock is not None:
            return self.dated(days, clock, [*day_columns, *used], stamps)
        if stamps and clock is not None:
            return self.from_clock(stamps, clock, timed[0])
        if (column := self.numeric_column(*day_columns)) is not None:
            times = self.from_numbers(column)
            if days is None or times.clock != "time_of_day":
                return times
            return self.dated(days, column_kinds.as_clock(self.values(column)), [*day_columns, column], None)
        if days is not None:
            return Times("dated", days * DAY_S, day_columns)
        if clock is not None:
            return self.from_numbers(used[0]) if len(used) == 1 else self.from_clock(None, clock, *used)
        return None

    def with_dates(
        self, dates: Stamps, column: int, stamps: Stamps | None, clock: Array | None, used: list[int]
    ) -> Times:
        if clock is None and (other := self.numeric_column()) is not None:
            times = self.from_numbers(other)
            if times.clock != "time_of_day":
                return times
            clock, used = clock_of_numbers(self.values(other)), [other]
        if clock is None:
            clock = np.where(np.isfinite(dates.date[0]), 0.0, np.nan)
        elif stamps is dates and np.isnan(clock).any():  # Some programs leave out 00:00.
            clock = np.where(np.isnan(dates.clock_s) & np.isfinite(dates.date[0]), 0.0, clock)
            bare = np.flatnonzero(np.isnan(dates.clock_s[1:]) & np.isfinite(dates.date[0, 1:])) + 1
            clock[bare[(dates.date[:, bare] == dates.date[:, bare - 1]).all(axis=0)]] = np.nan
        hint = self.facts.date_order or stated_order(f"{self.table.names[column]} {self.table.units[column]}")
        days = stamp_days(dates, clock, self.options.date_order, hint, self.notes)
        if stamps is not dates:  # A hand-typed table gives the date once a day.
            written = self.table.filled(column)
            days = days[np.maximum.accumulate(np.where(written, np.arange(len(days)), 0))]
        return self.dated(days, clock, [column, *used], stamps)

    def dated(self, days: Array, clock: Array, columns: list[int], stamps: Stamps | None) -> Times:
        clock = np.where(clock <= DAY_S, clock, np.nan)
        if stamps and not stamps.has_halves and np.nanmin(days, initial=1e9) == np.nanmax(days, initial=0):
            clock = unwrap_clock(clock, self.notes)
        else:
            clock = mend_afternoons(clock, days, self.notes)
        seconds = days * DAY_S + clock
        if "ms" in self.parts:
            columns = [self.parts["ms"], *columns]
        if stamps and (known := np.isfinite(stamps.utc_offset_h)).any():
            offset = float(stamps.utc_offset_h[known][0])
            seconds = seconds + np.nan_to_num(offset - stamps.utc_offset_h) * 3600
            return Times("dated", seconds, columns, offset, zoned=True)
        return Times("dated", seconds, columns, self.named_zone(columns))

    def named_zone(self, columns: list[int]) -> float | None:
        text = plain(" ".join(f"{self.table.names[n]} {self.table.units[n]}" for n in columns))
        if zone := re.search(r"(?i)(?<![a-z])(?:utc|gmt)(?![a-z])(?:\s*([-+])\s*(\d\d?):?(\d\d)?)?", text):
            hours = int(zone[2] or 0) + int(zone[3] or 0) / 60
            return (-hours if zone[1] == "-" else hours) if hours <= 14 else None
        named = re.search(r"\b(WAT|CES?T|EES?T|EAT|TU)\b", text)
        return ZONES_H[named[1].lower()] if named else None

    def clock_in_numbers(self, beside_date: bool) -> tuple[Array | None, list[int]]:
        """The time of day from columns of hours, minutes and seconds, of hhmm or of fractions of a day."""
        parts = self.parts
        if "hhmm" in parts:
            columns = [parts[part] for part in ("second", "hhmm") if part in parts]
            *seconds, hhmm = map(self.values, columns)
            clock = np.where(hhmm % 100 < 60, hhmm // 100 * 3600 + hhmm % 100 * 60, np.nan)
            return clock + sum(seconds), columns
        named = [n for n, words in enumerate(self.words) if re.fullmatch(r"(?:local )?time|heure", words)]
        for column in named if beside_date or any("date" in words for words in self.words) else []:
            values = self.values(column)
            if column not in self.table.stamped and 0 < np.nanmax(values, initial=0) <= 1:
                return np.round(values * DAY_S), [column]
        if "hour" not in parts:
            return None, []
        used = {parts[p]: s for p, s in (("hour", 3600), ("minute", 60), ("second", 1)) if p in parts}
        if len(used) == 1 and np.nanmedian(np.append(self.values(parts["hour"]), 0)) > 100:
            parts["hhmm"] = parts.pop("hour")
            return self.clock_in_numbers(beside_date)
        if len(used) == 1 and 1 < np.nanmax(self.values(parts["hour"]), initial=0) <= 24:
            return clock_of_numbers(self.values(parts["hour"])), list(used)
        return np.sum([self.values(column) * factor for column, factor in used.items()], axis=0), list(used)

    def date_in_numbers(self) -> tuple[Array | None, list[int]]:
        parts, ones = self.parts, np.ones(self.table.rows)
        if {"year", "month", "day"} <= parts.keys():
            columns = [parts["year"], parts["month"], parts["day"]]
            return civil_days(*map(self.values, columns)), columns
        if "year" in parts and (column := parts.get("doy", parts.get("day"))) is not None:
            day = np.where(np.abs(self.values(column) - 183.5) < 183.5, self.values(column), np.nan)
            return civil_days(self.values(parts["year"]), ones, ones) + day - 1, [parts["year"], column]
        if {"month", "day"} <= parts.keys():
            month, day = self.values(parts["month"]), self.values(parts["day"])
            year = 2020 if ((month == 2) & (day == 29)).any() else 2021
            self.notes.append(Message("The file gives no year; {year} is used.", year=year))
            return civil_days(ones * year, month, day), [parts["month"], parts["day"]]
        for column in (n for n, words in enumerate(self.words) if words in ("date", "day", "jour")):
            values = self.values(column)
            if np.isfinite(values).any() and np.nanmax(values % 1) == 0:
                if 19e6 < np.nanmedian(values) < 22e6:
                    return civil_days(values // 10_000, values // 100 % 100, values % 100), [column]
                if column_kinds.EXCEL_1970 < np.nanmedian(values) < 80_000:
                    return np.where(
                        np.abs(values - 50_000) < 30_000, values - column_kinds.EXCEL_1970, np.nan
                    ), [column]
        return None, []

    def from_clock(self, stamps: Stamps | None, clock: Array, *columns: int) -> Times:
        """Hours and minutes without a date: the time of day, or a stopwatch."""
        name = f"{self.table.names[columns[0]]} {self.table.units[columns[0]]}"
        known = clock[np.isfinite(clock)]
        if not len(known):
            return Times("none", clock, list(columns))
        counts_up = self.facts.format == "PicoLog"
        unit = column_kinds.colon_unit(name, known, stamps, self.options.time_unit, counts_up, self.notes)
        if unit in UNITS:
            seconds = clock / 60 if unit in ("min", "s") and stamps and not stamps.has_seconds else clock
            return Times("elapsed", continue_restarts(seconds, self.notes), list(columns))
        offset = self.named_zone(list(columns))
        return Times("time_of_day", unwrap_clock(clock, self.notes), list(columns), offset)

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

    def from_numbers(self, column: int) -> Times:
        table, values = self.table, self.values(column)
        name = table.names[column] or f"column {column + 1}"
        stated = column_kinds.stated_unit(name, table.units[column], table.numbers(column).unit)
        unit: str | None = self.options.time_unit
        known = values[np.isfinite(values)]
        if not len(known):
            raise step_question(
                Message("Column “{name}” holds no times. Name another, or give the interval.", name=name)
            )
        if not (unit or stated) and (packed := column_kinds.packed_dates(values)) is not None:
            return Times("dated", packed, [column], self.named_zone([column]))
        if unit in ("s", "ms") and column_kinds.evident_unit(name, UNITS[unit], known, False) == "unix":
            unit = "unix"
        if unit is None:
            header = f"{name} {table.units[column]}".strip()
            unit = column_kinds.evident_unit(header, stated, known, self.parts.get("hour") == column)
            if unit == "clock":
                self.notes.append(
                    Message(
                        "Column “{name}” was read as the time of day. Set the time unit if that is wrong.",
                        name=name,
                    )
                )
        unit = unit or (
            stated.name if stated else elapsed_unit(name, known, self.notes, column_kinds.is_stopwatch(name))
        )
        if unit == "excel":
            return Times("dated", column_kinds.since_1970(values, unit), [column], self.named_zone([column]))
        if unit in ("unix", "labview"):
            return Times("dated", column_kinds.since_1970(values, unit), [column], 0.0, zoned=True)
        if unit == "clock":
            clock = unwrap_clock(column_kinds.as_clock(values), self.notes)
            return Times("time_of_day", clock, [column], self.named_zone([column]))
        factor = UNITS.get(unit, column_kinds.MICROSECONDS).factor
        seconds, columns = np.where(np.abs(values) < 1e10 / factor, values, np.nan) * factor, [column]
        if unit == "min" and self.words[column + 1 : column + 2] in (["seconds"], ["sec"], ["secs"]):
            rest = self.values(column + 1)
            if np.nanmax(rest, initial=0) < 60 and not (known % 1).any():
                seconds, columns = seconds + rest, [column, column + 1]
        return Times("elapsed", continue_restarts(seconds, self.notes), columns)
