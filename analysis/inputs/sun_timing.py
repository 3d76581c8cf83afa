"""Whether logged irradiance keeps the sun's times."""

import datetime as dt

import numpy as np

from physics.arrays import Array
from physics.messages import Message
from physics.parameters.site import Site
from physics.weather.sun import DAY_S, sun_at

_SATURATED_W_M2 = 100.0
_NOTICED_S = 2400.0
_SHIFTS_S = np.arange(-72, 73) * 600.0
_SAMPLES = 300
_CLEAREST_W_M2 = 1200.0
"""On the horizontal, per unit of the sun's height: 88 % of what reaches the top of the atmosphere."""


def daylight_lead(time_s: Array, values: Array, step_s: float, site: Site, date: dt.date) -> float | None:
    """Seconds by which the middle of daylight precedes solar noon; None without a day and night of rows.

    Readings are capped at 100 W/m², so that dawn and dusk decide and clouds do not.
    """
    day = np.unique(time_s // DAY_S, return_inverse=True)[1]
    whole = (np.bincount(day) * step_s >= 0.95 * DAY_S)[day]
    weights = np.clip(values[whole] - 5.0, 0.0, _SATURATED_W_M2)
    if not weights.any() or step_s > 3 * 3600:
        return None
    phase = np.sum(weights * np.exp(1j * sun_at(site, date, time_s[whole]).hour_angle))
    return float(-np.angle(phase) / (2 * np.pi) * DAY_S)


def sun_misfit(
    time_s: Array, values: Array, step_s: float, level: bool, site: Site, date: dt.date
) -> Message | None:
    """A warning if the clock, zone or site looks wrong. `level` is for irradiance on the horizontal."""
    if step_s > 3 * 3600 or len(values) < 3:
        return None
    shift = None
    if level:
        shift = daylight_lead(time_s, values, step_s, site, date)
        shift = _clear_day_shift(time_s, values, site, date) if shift is None else shift
    if shift is not None and abs(shift) >= _NOTICED_S:
        return Message(
            "The irradiance does not fit the sun's times at this site: it fits with the clock shifted by "
            "{hours:+.1f} h. The logger's clock or the time zone is probably wrong. Check utc_offset_h and "
            "longitude_deg, or give a clock shift.",
            hours=shift / 3600,
        )
    reach = 0.5 * step_s + 300
    up = sun_at(site, date, time_s[:, None] + np.array([-reach, 0.0, reach])).up.max(axis=1)
    most = _CLEAREST_W_M2 * np.maximum(up, 0.0) + 50 if level else np.where(up > 0, np.inf, 50.0)
    over = int(np.sum(values > most))
    if over * step_s >= 900 and over > max(1, 0.03 * np.sum(values > 50)):
        if level and up[values > most].min() > 0 and not _some_clock_fits(time_s, values, reach, site, date):
            return Message(
                "The irradiance is brighter than a level meter can read in {count} rows, and no shift of the "
                "clock explains it. The meter was probably tilted or faced the sun: say which (--meter plane "
                "or sun). Otherwise check its unit, the site and the date.",
                count=over,
            )
        return Message(
            "The irradiance does not fit the sun's times at this site: {count} readings are brighter than "
            "the sun can be at that hour. The logger's clock or the time zone is probably wrong, or the "
            "meter faced the sun. Check the site, the date and utc_offset_h, or give a clock shift.",
            count=over,
        )
    return None


def _some_clock_fits(time_s: Array, ghi: Array, reach_s: float, site: Site, date: dt.date) -> bool:
    """Whether any shift of the clock leaves the readings no brighter than the horizontal can be."""
    every = -(-len(ghi) // _SAMPLES)
    up = sun_at(site, date, time_s[::every] + _SHIFTS_S[:, None]).up + reach_s * 2 * np.pi / DAY_S
    over = np.sum(ghi[::every] > _CLEAREST_W_M2 * np.maximum(up, 0.0) + 50, axis=1)
    return bool(over.min() <= 0.01 * up.shape[1])


def _clear_day_shift(time_s: Array, ghi: Array, site: Site, date: dt.date) -> float | None:
    """The shift that makes part of a day look like a clear one, if one does so far better than none."""
    if not 4 * 3600 <= time_s[-1] - time_s[0] <= DAY_S or len(ghi) < 8:
        return None
    every = -(-len(ghi) // _SAMPLES)
    time_s, ghi = time_s[::every], ghi[::every]
    shapes = np.maximum(sun_at(site, date, time_s + _SHIFTS_S[:, None]).up, 0.0) ** 1.2
    peaks = np.clip(shapes @ ghi / np.maximum(np.sum(shapes * shapes, axis=1), 1e-9), 600.0, 1300.0)
    errors = np.mean(np.abs(ghi - peaks[:, None] * shapes), axis=1)
    best = int(errors.argmin())
    convincing = errors[best] < min(0.08 * ghi.mean(), 0.35 * errors[len(errors) // 2])
    return float(_SHIFTS_S[best]) if convincing and ghi.max() > 300 else None
