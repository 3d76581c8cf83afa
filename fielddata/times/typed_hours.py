"""Times of day as people type them: 9.5, 9.30 or 930, and afternoons without PM."""

import numpy as np

from physics.arrays import Array, Mask
from physics.weather.sun import DAY_S

_HOUR_S = 3600.0


def clock_of_numbers(values: Array) -> Array:
    """Seconds since midnight of fractions of a day, hours, hours.minutes, hhmm, hhmmss or seconds.

    >>> [clock_of_numbers(np.array(typed)) / 3600 for typed in ([9, 9.3, 10], [9, 9.5, 10], [900, 930, 1000])]
    [array([ 9. ,  9.5, 10. ]), array([ 9. ,  9.5, 10. ]), array([ 9. ,  9.5, 10. ])]
    """
    known = values[np.isfinite(values)]
    if known.max() <= 1:
        return np.round(values * DAY_S)
    if known.max() <= 24:
        hundreds = np.round(values * 100, 6)
        in_minutes = _counts_in_sixties(hundreds) or _skips_late_decimals(np.round(known * 100, 6))
        return _from_hhmm(hundreds) if in_minutes else np.round(values * 3600)
    if _may_be_hhmm(known):
        return _from_hhmm(values)
    return _from_hhmmss(values) if _is_hhmmss(known) else np.round(values)


def reads_as_clock(known: Array, in_hours: bool) -> bool:
    """Whether numbers can only be meant as the hours of a day's test."""
    if known.max() <= 24 and afternoon_rows(known * _HOUR_S).any() and known[0] >= 5:
        return in_hours or _counts_in_sixties(np.round(known * 100, 6)) or 12 in known
    if in_hours:
        return bool(known.min() >= 5 and known.max() <= 24) or (_may_be_hhmm(known) and known.min() >= 500)
    return _counts_in_sixties(np.round(known * (100 if known.max() <= 24 else 1), 6)) or _is_hhmmss(known)


def afternoon_rows(clock_s: Array) -> Mask:
    """The rows of one day that fall back to 1:00 or so after noon, for want of a PM."""
    late = np.zeros(len(clock_s), bool)
    known = np.flatnonzero(np.isfinite(clock_s))
    hours = clock_s[known] / _HOUR_S
    if len(hours) < 2 or hours.min() < 1 or hours.max() >= 19:
        return late
    steps = np.diff(hours)
    pause = np.clip(6 * np.median(steps[steps > 0]), 1, 4) if (steps > 0).any() else 4
    falls = np.flatnonzero((hours[1:] < 7) & (hours[:-1] >= 10) & (steps > -12) & (steps + 12 <= pause))
    if len(falls) and (hours[: falls[0]] >= 5).all():
        late[known[falls[0] + 1 :]] = hours[falls[0] + 1 :] < 12
        mended = hours + 12 * late[known]
        late &= bool(np.mean(np.diff(mended) >= 0) > 0.9)
    return late


def _may_be_hhmm(known: Array) -> bool:
    return bool(
        known.min() >= 0 and known.max() <= 2400 and (known % 100 < 60).all() and not (known % 1).any()
    )


def _from_hhmm(values: Array) -> Array:
    return values // 100 * 3600 + values % 100 * 60


def _from_hhmmss(values: Array) -> Array:
    return _from_hhmm(values // 100) + values % 100


def _is_hhmmss(known: Array) -> bool:
    """Whether the numbers pass an hour, and do so by a leap that only a clock explains."""
    if len(known) < 3 or (known % 1).any() or (known % 100 >= 60).any() or not _may_be_hhmm(known // 100):
        return False
    turns = np.diff(known // 10_000) != 0
    steps = np.diff(_from_hhmmss(known))
    return bool(turns.any() and np.median(steps[turns]) <= 2 * np.median(steps) <= _HOUR_S)


def _skips_late_decimals(hundreds: Array) -> bool:
    """Whether hours never end in .60 to .99, where decimal hours at such steps would."""
    if not _may_be_hhmm(hundreds):
        return False
    ends = set((hundreds % 100).tolist())
    quarters = ends <= {0, 15, 30, 45}
    return (quarters and len(ends) > 1) or (len(ends - {0, 25, 50}) >= 3 and bool(np.ptp(hundreds) >= 200))


def _counts_in_sixties(values: Array) -> bool:
    """Whether the steps are more even with the last two digits read as minutes."""
    known = values[np.isfinite(values)]
    if len(known) < 3 or not _may_be_hhmm(known):
        return False
    clock = _from_hhmm(known)
    clock += DAY_S / 2 * afternoon_rows(clock)
    plain, as_clock = (np.unique(np.diff(times), return_counts=True)[1].max() for times in (known, clock))
    return bool(as_clock > plain and as_clock >= 0.8 * (len(known) - 1))
