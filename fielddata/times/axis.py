"""Chooses among the columns that may tell the time, and has them turned into seconds."""

from typing import NamedTuple

import numpy as np

from fielddata.options import ReadOptions
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from fielddata.text.stamp_fields import Stamps
from fielddata.text.units import UNITS
from fielddata.times import column_kinds
from fielddata.times.calendar_columns import clock_in_numbers, date_in_numbers
from fielddata.times.candidates import Candidates
from fielddata.times.dates import stamp_days, stated_order
from fielddata.times.plain_numbers import from_numbers
from fielddata.times.row_times import Times, dead_clock, no_time_question
from fielddata.times.stamped import Stamped, clock_in_stamps, dates_and_clocks, join_days, with_midnights
from fielddata.times.typed_hours import clock_of_numbers
from fielddata.times.undated import continue_restarts, unwrap_clock
from physics.arrays import Array
from physics.messages import Message
from physics.weather.sun import DAY_S


class _TimeOfDay(NamedTuple):
    """Seconds since midnight if any column gives them, those columns, and their stamps if they are text."""

    seconds: Array | None
    columns: list[int]
    stamps: Stamps | None


def find_times(table: Table, facts: Facts, options: ReadOptions, notes: list[Message]) -> Times:
    """Raises a `Question` where the table has no time, or one that can be read in several ways."""
    found = Candidates(table)
    if options.step_s:
        return Times("elapsed", np.full(table.rows, np.nan), [*table.stamped, *found.parts.values()])
    times = _choose(found, facts, options, notes)
    if times is None:
        raise no_time_question()
    known = times.seconds[np.isfinite(times.seconds)]
    stopped = len(known) > 2 and known.min() == known.max()
    filled = int(table.filled(times.columns[-1]).sum()) if times.columns else 0
    if stopped or len(known) < max(1, 0.2 * filled):
        notes.append(dead_clock())
        return Times("none", np.full(table.rows, np.nan), times.columns)
    return times


def _choose(found: Candidates, facts: Facts, options: ReadOptions, notes: list[Message]) -> Times | None:
    """The user's column first, then the format's own times, then stamps, then numbers."""
    stamped = found.stamped
    if options.time_column:
        chosen = found.named(options.time_column)
        if chosen in stamped:
            stamped = [chosen, *(column for column in stamped if column != chosen)]
        elif chosen not in found.parts.values():
            return from_numbers(found, chosen, options.time_unit, notes)
    elif facts.elapsed_s is not None:
        if np.nanmax(facts.elapsed_s, initial=0) > 3e9:
            return Times("dated", column_kinds.since_1970(facts.elapsed_s, "labview"), [], 0.0, zoned=True)
        return Times("elapsed", facts.elapsed_s)
    dates, clocks = dates_and_clocks(found.table, stamped[:3])
    if clocks:
        clock = _TimeOfDay(clock_in_stamps(found, clocks.stamps), [clocks.column], clocks.stamps)
    else:
        clock = _TimeOfDay(*clock_in_numbers(found, beside_date=dates is not None), None)
    if dates:
        return _with_stamped_dates(found, dates, clock, facts, options, notes)
    return _without_stamped_dates(found, clock, facts, options, notes)


def _with_stamped_dates(
    found: Candidates,
    dates: Stamped,
    time_of_day: _TimeOfDay,
    facts: Facts,
    options: ReadOptions,
    notes: list[Message],
) -> Times:
    table, column = found.table, dates.column
    clock, used, stamps = time_of_day
    if clock is None and (other := found.numeric_column()) is not None:
        times = from_numbers(found, other, options.time_unit, notes)
        if times.clock != "time_of_day":
            return times
        clock, used = clock_of_numbers(found.values(other)), [other]
    if clock is None:
        clock = np.where(np.isfinite(dates.stamps.date[0]), 0.0, np.nan)
    elif stamps is dates.stamps and np.isnan(clock).any():
        clock = with_midnights(dates.stamps, clock)
    hint = facts.date_order or stated_order(f"{table.names[column]} {table.units[column]}")
    days = stamp_days(dates.stamps, clock, options.date_order, hint, notes)
    if stamps is not dates.stamps:  # A hand-typed table gives the date once a day.
        days = days[np.maximum.accumulate(np.where(table.filled(column), np.arange(len(days)), 0))]
    return join_days(found, days, clock, [column, *used], stamps, notes)


def _without_stamped_dates(
    found: Candidates, time_of_day: _TimeOfDay, facts: Facts, options: ReadOptions, notes: list[Message]
) -> Times | None:
    clock, used, stamps = time_of_day
    days, day_columns = date_in_numbers(found, notes)
    if days is not None and clock is not None:
        return join_days(found, days, clock, [*day_columns, *used], stamps, notes)
    if stamps and clock is not None:
        return _clock_alone(found, clock, used, stamps, facts, options, notes)
    if (column := found.numeric_column(*day_columns)) is not None:
        times = from_numbers(found, column, options.time_unit, notes)
        if days is None or times.clock != "time_of_day":
            return times
        clock = column_kinds.as_clock(found.values(column))
        return join_days(found, days, clock, [*day_columns, column], None, notes)
    if days is not None:
        return Times("dated", days * DAY_S, day_columns)
    if clock is None:
        return None
    if len(used) == 1:
        return from_numbers(found, used[0], options.time_unit, notes)
    return _clock_alone(found, clock, used, None, facts, options, notes)


def _clock_alone(
    found: Candidates,
    clock: Array,
    columns: list[int],
    stamps: Stamps | None,
    facts: Facts,
    options: ReadOptions,
    notes: list[Message],
) -> Times:
    """Hours and minutes without a date: the time of day, or a stopwatch."""
    name = f"{found.table.names[columns[0]]} {found.table.units[columns[0]]}"
    known = clock[np.isfinite(clock)]
    if not len(known):
        return Times("none", clock, columns)
    counts_up = facts.format == "PicoLog"
    unit = column_kinds.colon_unit(name, known, stamps, options.time_unit, counts_up, notes)
    if unit in UNITS:
        seconds = clock / 60 if unit in ("min", "s") and stamps and not stamps.has_seconds else clock
        return Times("elapsed", continue_restarts(seconds, notes), columns)
    offset = found.named_zone(columns)
    return Times("time_of_day", unwrap_clock(clock, notes), columns, offset)
