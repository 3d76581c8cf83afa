"""Dates and times of day spread over columns of numbers: year, month, day, hour, minute..."""

import re

import numpy as np

from fielddata.times import column_kinds
from fielddata.times.candidates import Candidates
from fielddata.times.dates import civil_days
from fielddata.times.typed_hours import clock_of_numbers
from physics.arrays import Array
from physics.messages import Message
from physics.weather.sun import DAY_S


def clock_in_numbers(found: Candidates, beside_date: bool) -> tuple[Array | None, list[int]]:
    """The time of day from columns of hours, minutes and seconds, of hhmm or of fractions of a day."""
    parts = found.parts
    if "hhmm" in parts:
        columns = [parts[part] for part in ("second", "hhmm") if part in parts]
        *seconds, hhmm = map(found.values, columns)
        clock = np.where(hhmm % 100 < 60, hhmm // 100 * 3600 + hhmm % 100 * 60, np.nan)
        return clock + sum(seconds), columns
    named = [n for n in found.free() if re.fullmatch(r"(?:local )?time|heure", found.words[n])]
    for column in named if beside_date or any("date" in words for words in found.words) else []:
        values = found.values(column)
        if 0 < np.nanmax(values, initial=0) <= 1:
            return np.round(values * DAY_S), [column]
    if "hour" not in parts:
        return None, []
    used = {parts[p]: s for p, s in (("hour", 3600), ("minute", 60), ("second", 1)) if p in parts}
    if len(used) == 1 and 100 < np.nanmedian(np.append(found.values(parts["hour"]), 0)) < 1e9:
        parts["hhmm"] = parts.pop("hour")  # From here on the column no longer counts as hours.
        return clock_in_numbers(found, beside_date)
    if len(used) == 1 and 1 < np.nanmax(found.values(parts["hour"]), initial=0) <= 24:
        return clock_of_numbers(found.values(parts["hour"])), list(used)
    return np.sum([found.values(column) * factor for column, factor in used.items()], axis=0), list(used)


def date_in_numbers(found: Candidates, notes: list[Message]) -> tuple[Array | None, list[int]]:
    """Days since 1970 from columns of years, months and days, of yyyymmdd or of a spreadsheet's days."""
    parts, ones = found.parts, np.ones(found.table.rows)
    if {"year", "month", "day"} <= parts.keys():
        columns = [parts["year"], parts["month"], parts["day"]]
        return civil_days(*map(found.values, columns)), [
            *(n for p, n in parts.items() if p == "doy"),
            *columns,
        ]
    if "year" in parts and (column := parts.get("doy", parts.get("day"))) is not None:
        day = np.where(np.abs(found.values(column) - 183.5) < 183.5, found.values(column), np.nan)
        day = np.floor(day) if parts.keys() & {"hour", "hhmm"} else day
        columns = [*(n for part, n in parts.items() if part == "month"), parts["year"], column]
        return civil_days(found.values(parts["year"]), ones, ones) + day - 1, columns
    if {"month", "day"} <= parts.keys():
        month, day = found.values(parts["month"]), found.values(parts["day"])
        year = 2020 if ((month == 2) & (day == 29)).any() else 2021
        notes.append(Message("The file gives no year; {year} is used.", year=year))
        return civil_days(ones * year, month, day), [parts["month"], parts["day"]]
    for column in filter(found.is_named_as_date, found.free()):
        values = found.values(column)
        if np.isfinite(values).any() and np.nanmax(values % 1) == 0:
            if 19e6 < np.nanmedian(values) < 22e6:
                return civil_days(values // 10_000, values // 100 % 100, values % 100), [column]
            if column_kinds.EXCEL_1970 < np.nanmedian(values) < 80_000:
                return np.where(np.abs(values - 50_000) < 30_000, values - column_kinds.EXCEL_1970, np.nan), [
                    column
                ]
    return None, []
