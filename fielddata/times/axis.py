"""Chooses among the columns that may tell the time, and has them turned into seconds."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fielddata.options import Question, ReadOptions
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from fielddata.text.stamp_fields import Stamps
from fielddata.text.units import UNITS
from fielddata.times import column_kinds
from fielddata.times.calendar_columns import clock_in_numbers, date_in_numbers
from fielddata.times.candidates import Candidates
from fielddata.times.dates import stamp_days, stated_order
from fielddata.times.plain_numbers import from_numbers
from fielddata.times.row_times import Times, no_time_question
from fielddata.times.stamped import Stamped, clock_in_stamps, dates_and_clocks, join_days, with_midnights
from fielddata.times.typed_hours import clock_of_numbers
from fielddata.times.undated import continue_restarts, unwrap_clock
from fielddata.times.weighing import Trial, settle, without_time
from physics.arrays import Array
from physics.messages import Message
from physics.weather.sun import DAY_S

_MOST_TRIALS = 8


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
    trial = _choose(found, facts, options)
    if trial.stopped or not trial.readable:
        trial = without_time(trial)
    notes += trial.notes
    if trial.times.starts:
        facts.stamp = facts.stamp or "start"
    return trial.times


def _choose(found: Candidates, facts: Facts, options: ReadOptions) -> Trial:
    """The likeliest columns if they give a sound axis and nothing contradicts it, else the next that do."""
    first = _try(found.without(), facts, options)
    if first is None:
        raise no_time_question()
    if options.time_column or not first.times.columns or (first.sound and facts.format != "table"):
        return first
    if first.sound:
        return settle([first, *_rivals(first, facts, options)])
    trials, question = [first], None
    left_out: list[tuple[int, ...]] = [(column,) for column in first.times.columns]
    for _ in range(_MOST_TRIALS):
        if not left_out:
            break
        columns = left_out.pop(0)
        try:
            trial = _try(found.without(*columns), facts, options)
        except Question as asked:
            question = question or asked
            continue
        if trial and trial.times.columns:
            trials.append(trial)
            left_out += [] if trial.sound else [(*columns, trial.column)]
    # A part of the first's columns is only a coarser clock, unless the rest could not be read.
    sound = [
        trial
        for trial in trials
        if trial.sound
        and 2 * trial.progress >= (first.progress if _adds_columns(trial, first) else found.table.rows - 1)
        and (_adds_columns(trial, first) or not first.readable)
    ]
    if not sound:
        if question and (first.stopped or not first.readable):
            raise question
        return first
    best = max(sound, key=lambda trial: trial.progress)
    best = settle([best, *_rivals(best, facts, options)])
    unused = [column for column in first.times.columns if column not in best.times.columns]
    note = Message(
        "No usable time was found in “{unused}”, so the rows are timed by “{name}”.",
        unused=", ".join(map(found.name, unused)),
        name=best.name,
    )
    times = replace(
        best.times, columns=[*(n for n in unused if n in found.parts.values()), *best.times.columns]
    )
    return Trial(best.found, times, [*best.notes, note])


def _adds_columns(trial: Trial, first: Trial) -> bool:
    return not set(trial.times.columns) <= set(first.times.columns)


def _rivals(trial: Trial, facts: Facts, options: ReadOptions) -> list[Trial]:
    """The sound axes that other columns of stamps give. An ordinary log has no such column."""
    rivals, found = [], trial.found
    spare = [n for n in found.stamped if n not in trial.times.columns and not found.is_stopwatch(n)]
    for column in spare[:3]:
        try:
            rival = _try(found.without(trial.column), facts, options, column)
        except Question:
            continue
        if rival and rival.sound and rival.column == column:
            rivals.append(rival)
    # A column of bare dates says less than a clock, and does not contradict it.
    timed = bool(rivals) and (trial.times.seconds % DAY_S > 0).any()
    return [rival for rival in rivals if not timed or (rival.times.seconds % DAY_S > 0).any()]


def _try(found: Candidates, facts: Facts, options: ReadOptions, chosen: int | None = None) -> Trial | None:
    notes: list[Message] = []
    chosen = found.named(options.time_column) if options.time_column else chosen
    times = _read(found, chosen, facts, options, notes)
    return Trial(found, times, notes) if times else None


def _read(
    found: Candidates, chosen: int | None, facts: Facts, options: ReadOptions, notes: list[Message]
) -> Times | None:
    """The chosen column first, then the format's own times, then stamps, then numbers."""
    if chosen is None and facts.elapsed_s is not None:
        if np.nanmax(facts.elapsed_s, initial=0) > 3e9:
            return Times("dated", column_kinds.since_1970(facts.elapsed_s, "labview"), [], 0.0, zoned=True)
        return Times("elapsed", facts.elapsed_s)
    if chosen is not None and chosen not in found.table.stamped:
        if chosen not in found.parts.values():
            return from_numbers(found, chosen, options.time_unit, notes)
        chosen = None
    dates, clocks = dates_and_clocks(found, chosen)
    if clocks:
        clock = _TimeOfDay(clock_in_stamps(found, clocks.stamps), [clocks.column], clocks.stamps)
    else:
        clock = _TimeOfDay(*clock_in_numbers(found, beside_date=dates is not None), None)
    one_day = dates and clocks and dates.column != clocks.column and found.is_constant(dates.column)
    if one_day and clocks and clock.seconds is not None:
        if options.time_unit in ("h", "min") or column_kinds.says_elapsed(found.name(clocks.column)):
            return _clock_alone(found, clock.seconds, clock.columns, clocks.stamps, facts, options, notes)
        column_kinds.doubt_midnight(clock.seconds, notes)
    if dates:
        times: Times | None = _with_stamped_dates(found, dates, clock, facts, options, notes)
    else:
        times = _without_stamped_dates(found, clock, facts, options, notes)
    return replace(times, starts=True) if times and clocks and clocks.stamps.starts else times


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
    other = found.numeric_column() if clock is None else None
    # Beside a new date on every row, a duration is a reading.
    if other is not None and not (found.is_stopwatch(other) and np.diff(dates.stamps.date).any(axis=0).all()):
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
