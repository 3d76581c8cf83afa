"""Times from dates and times of day: which stamps hold them, and the two joined."""

from typing import NamedTuple

import numpy as np

from fielddata.text.stamp_fields import Stamps
from fielddata.times.candidates import Candidates
from fielddata.times.row_times import Times
from fielddata.times.undated import mend_afternoons, unwrap_clock
from physics.arrays import Array
from physics.messages import Message
from physics.weather.sun import DAY_S


class Stamped(NamedTuple):
    """A column of stamps, split into their fields."""

    column: int
    stamps: Stamps


def dates_and_clocks(found: Candidates, chosen: int | None) -> tuple[Stamped | None, Stamped | None]:
    """The stamps with the dates and those with the times of day.

    Unless one is chosen, a column with both is preferred. A time of day takes the date nearest to it.
    """
    dated, timed = [], []
    for column in found.stamped[:4] if chosen is None else [chosen, *found.stamped[:4]]:
        stamps = found.stamps(column)
        has_date = bool(np.isfinite(stamps.date[0]).any())
        # A spreadsheet gives every bare date the time 00:00.
        has_clock = (np.abs(stamps.clock_s) > 0 if has_date else np.isfinite(stamps.clock_s)).any()
        if has_date and has_clock and chosen in (None, column):
            return Stamped(column, stamps), Stamped(column, stamps)
        if has_date:
            dated.append(column)
        elif has_clock:
            timed.append(column)
    if chosen in dated:
        timed.sort(key=lambda n: (found.is_stopwatch(n), abs(n - dated[0] - 0.5)))
    elif timed:
        dated.sort(key=lambda n: abs(n - timed[0] + 0.5))
    dates, clocks = (Stamped(own[0], found.stamps(own[0])) if own else None for own in (dated, timed))
    return dates, clocks


def clock_in_stamps(found: Candidates, stamps: Stamps) -> Array:
    """The stamps' time of day, with the milliseconds of a column of their own."""
    clock = np.where(stamps.clock_s < 0, np.nan, stamps.clock_s)
    if "ms" in found.parts and np.nanmax(clock % 1, initial=0) == 0:
        return clock + np.nan_to_num(found.values(found.parts["ms"])) / 1000
    return clock


def with_midnights(dates: Stamps, clock: Array) -> Array:
    """Some programs leave out 00:00, so a bare date that begins a new day is midnight."""
    clock = np.where(np.isnan(dates.clock_s) & np.isfinite(dates.date[0]), 0.0, clock)
    bare = np.flatnonzero(np.isnan(dates.clock_s[1:]) & np.isfinite(dates.date[0, 1:])) + 1
    clock[bare[(dates.date[:, bare] == dates.date[:, bare - 1]).all(axis=0)]] = np.nan
    return clock


def join_days(
    found: Candidates,
    days: Array,
    clock: Array,
    columns: list[int],
    stamps: Stamps | None,
    notes: list[Message],
) -> Times:
    """Days and times of day as one dated axis. `stamps` are those that gave the times of day, if any did."""
    clock = np.where(clock <= DAY_S, clock, np.nan)
    if stamps and not stamps.has_halves and np.nanmin(days, initial=1e9) == np.nanmax(days, initial=0):
        clock = unwrap_clock(clock, notes)
    else:
        clock = mend_afternoons(clock, days, notes)
    seconds = days * DAY_S + clock
    if "ms" in found.parts:
        columns = [found.parts["ms"], *columns]
    if stamps and (known := np.isfinite(stamps.utc_offset_h)).any():
        offset = float(stamps.utc_offset_h[known][0])
        seconds = seconds + np.nan_to_num(offset - stamps.utc_offset_h) * 3600
        return Times("dated", seconds, columns, offset, zoned=True)
    return Times("dated", seconds, columns, found.named_zone(columns))
