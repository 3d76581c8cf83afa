"""Times of day that were typed as plain numbers: 9.5, 9.30 or 930."""

import numpy as np

from fielddata.dates import DAY_S
from physics.arrays import Array


def clock_of_numbers(values: Array) -> Array:
    """Seconds since midnight of fractions of a day, hours, hours.minutes, hhmm or seconds.

    >>> [clock_of_numbers(np.array(typed)) / 3600 for typed in ([9, 9.3, 10], [9, 9.5, 10], [900, 930, 1000])]
    [array([ 9. ,  9.5, 10. ]), array([ 9. ,  9.5, 10. ]), array([ 9. ,  9.5, 10. ])]
    """
    known = values[np.isfinite(values)]
    if known.max() <= 1:
        return np.round(values * DAY_S)
    if known.max() <= 24:
        hundreds = np.round(values * 100, 6)
        return _from_hhmm(hundreds) if _counts_in_sixties(hundreds) else np.round(values * 3600)
    return _from_hhmm(values) if _may_be_hhmm(known) else np.round(values)


def reads_as_clock(known: Array, in_hours: bool) -> bool:
    """Whether numbers can only be meant as the hours of a day's test."""
    if in_hours:
        return bool(known.min() >= 5 and known.max() <= 24)
    return _counts_in_sixties(np.round(known * (100 if known.max() <= 24 else 1), 6))


def _may_be_hhmm(known: Array) -> bool:
    return bool(
        known.min() >= 0 and known.max() <= 2400 and (known % 100 < 60).all() and not (known % 1).any()
    )


def _from_hhmm(values: Array) -> Array:
    return values // 100 * 3600 + values % 100 * 60


def _counts_in_sixties(values: Array) -> bool:
    """Whether the steps are more even with the last two digits read as minutes."""
    known = values[np.isfinite(values)]
    if len(known) < 3 or not _may_be_hhmm(known):
        return False
    plain, as_clock = (
        np.unique(np.diff(times), return_counts=True)[1].max() for times in (known, _from_hhmm(known))
    )
    return bool(as_clock > plain and as_clock >= 0.8 * (len(known) - 1))
