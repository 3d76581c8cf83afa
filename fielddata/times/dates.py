"""Calendar arithmetic on arrays: the order of day and month, and typical years."""

import calendar
import datetime as dt
import re

import numpy as np

from fielddata.options import DateOrder, Question
from fielddata.text.stamp_fields import Stamps
from physics.arrays import Array
from physics.messages import InputError, Message
from physics.weather.sun import DAY_S

EPOCH = dt.date(1970, 1, 1)
_PLACES: dict[DateOrder, list[int]] = {"dmy": [2, 1, 0], "mdy": [2, 0, 1], "ymd": [0, 1, 2]}


def to_date(days: float) -> dt.date:
    return EPOCH + dt.timedelta(days=int(np.floor(days)))


def civil_days(year: Array, month: Array, day: Array) -> Array:
    """Days since 1970, or NaN where there is no such date. Two-digit years run from 1970 to 2069."""
    heads = np.ones(len(day), bool)
    heads[1:] = (year[1:] != year[:-1]) | (month[1:] != month[:-1]) | (day[1:] != day[:-1])
    repeats = np.diff(np.flatnonzero(heads), append=len(day))
    year, month, day = year[heads], month[heads], day[heads]
    year = np.where(year < 70, year + 2000, np.where(year < 100, year + 1900, year))
    valid = (year >= 1900) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1900) * 12 + month - 1, 0).astype(int)
    firsts = np.arange("1900-01", "2201-02", dtype="datetime64[M]").astype("datetime64[D]").astype(float)
    days = firsts[months] + day - 1
    return np.repeat(np.where(valid & (days < firsts[months + 1]), days, np.nan), repeats)


def stamp_days(
    stamps: Stamps, clock_s: Array, chosen: DateOrder | None, hint: DateOrder | None, notes: list[Message]
) -> Array:
    """Days since 1970 of each stamp. Asks for the order of day and month unless the file proves it."""
    open_rows = ~stamps.year_first & np.isfinite(stamps.date[0])
    if not open_rows.any():
        return civil_days(*stamps.date)
    readings = {
        order: civil_days(*(_either(stamps, own, place) for own, place in enumerate(places)))
        for order, places in _PLACES.items()
    }
    valid = {order: int(np.isfinite(days[open_rows]).sum()) for order, days in readings.items()}
    best = max(valid.values())
    if stamps.year_first.any():
        notes.append(
            Message(
                "The dates are written in two ways, as when a spreadsheet has swapped day and month in some "
                "of them. Check the first and last date."
            )
        )
    if chosen:
        if valid[chosen] < 0.99 * best:
            raise InputError(
                Message("Some dates do not exist in the order {order}. Choose another order.", order=chosen)
            )
        return readings[chosen]
    # One garbled stamp among many is no proof of an order.
    orders = [order for order in readings if valid[order] >= best - (best >= 50)]
    first = int(np.argmax(np.isfinite(readings[orders[0]]) & open_rows))
    if best == 0 or all(np.array_equal(readings[o], readings[orders[0]], equal_nan=True) for o in orders):
        return readings[orders[0]]
    if hint in orders:
        return readings[hint]
    smooth = [order for order in orders if _runs_through_midnight(readings[order] * DAY_S + clock_s)]
    orders = smooth or orders
    if len(orders) > 1 and "ymd" in orders:
        orders.remove("ymd")
    if stamps.dotted and "dmy" in orders:
        orders = ["dmy"]
    dated = {o: to_date(readings[o][first]).isoformat() for o in readings if np.isfinite(readings[o][first])}
    if all(np.array_equal(readings[order], readings[orders[0]], equal_nan=True) for order in orders):
        if orders[0] in dated:
            notes.append(
                Message(
                    "The file does not state its date order; its first date was read as {date}. "
                    "Set the date order if that is wrong.",
                    date=dated[orders[0]],
                )
            )
        return readings[orders[0]]
    raise Question(
        Message(
            "The file does not show whether the day or the month comes first: its first date could be "
            "{dates}. Choose the date order.",
            dates=" / ".join(dated.values()),
        ),
        "date_order",
        dated.items(),
    )


def _either(stamps: Stamps, own: int, place: int) -> Array:
    """The date's field at `place`, but at `own` in stamps that put the year first."""
    moved: Array = stamps.date[place]
    return np.where(stamps.year_first, stamps.date[own], moved) if stamps.year_first.any() else moved


def _runs_through_midnight(seconds: Array) -> bool:
    seconds = seconds[np.isfinite(seconds)]
    steps = np.abs(np.diff(seconds))
    changes = np.diff(np.floor(seconds / DAY_S)) != 0
    if not changes.any():
        return False
    return bool(np.median(steps[changes]) <= min(3 * max(np.median(steps), 60.0), DAY_S / 4))


def as_one_year(seconds: Array) -> Array | None:
    """The times of a typical year, whose months come from different years, moved into one year.

    Returns None for any other series. Times are seconds since 1970.
    """
    steps = np.diff(seconds)
    jumps = np.abs(steps) > 300 * DAY_S
    if not jumps.any() or jumps.sum() > 12 or (step := np.median(steps)) <= 0:
        return None
    for nudge in (0, 1):  # A stamp of 24:00 belongs to the day that it ends.
        days = ((seconds - nudge) // DAY_S).astype("datetime64[D]")
        months = days.astype("datetime64[M]")
        month, day = months.astype(float) % 12 + 1, (days - months).astype(float) + 1
        leap = bool(((month == 2) & (day == 29)).any())
        year = to_date(seconds[0] / DAY_S).year
        while calendar.isleap(year) != leap:
            year += 1
        moved = seconds + (civil_days(np.full_like(day, year), month, day) - days.astype(float)) * DAY_S
        joins = np.diff(moved)
        if (joins > 0).all() and (joins[jumps] <= 2 * step).all():
            return np.asarray(moved)
    return None


def stated_order(header: str) -> DateOrder | None:
    """The order that a header spells out, as in "Date (jj/mm/aaaa)"."""
    pictures: dict[DateOrder, str] = {
        "ymd": r"[ya]+\Wm+\W[dj]",
        "dmy": r"[dj]+\Wm+\W[ya]",
        "mdy": r"m+\W[dj]+\W[ya]",
    }
    return next((order for order, shape in pictures.items() if re.search(rf"(?i)\b{shape}", header)), None)
