"""Direct normal irradiance (DNI) where only global was logged. `up` is the sine of the sun's elevation."""

import datetime as dt
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from pvlib import irradiance

from physics.arrays import Array, Number
from physics.messages import Message
from physics.parameters.site import Site
from physics.weather.sky import extraterrestrial
from physics.weather.sun import DAY_S, sun_at

Method = Literal["dirint", "disc", "boland", "erbs"]
Meter = Literal["horizontal", "sun", "plane"]

METHODS: dict[Method, Message] = {
    "dirint": Message("DIRINT"),
    "disc": Message("DISC"),
    "boland": Message("Boland"),
    "erbs": Message("Erbs"),
}
DEFAULT_METHOD: Method = "dirint"
"""The smallest RMSE over a measured year at Bauchi, Nigeria; docs/files.md has the figures."""
METERS: dict[Meter, Message] = {
    "horizontal": Message("Level, facing the zenith"),
    "sun": Message("Facing the sun"),
    "plane": Message("In the collector's plane"),
}
GROUND_ALBEDO = 0.2
"""Assumed, for the light that a tilted meter gets from the ground, where the rig has no ground_albedo."""
_LOWEST_UP = float(np.cos(np.radians(87)))
_HALVINGS = 14


class Plane(NamedTuple):
    """Where a meter faces: the beam's cosine of incidence on it, and the vertical part of its normal."""

    cosine: Number
    normal_up: Number
    albedo: float = GROUND_ALBEDO

    def diffuse(self, ghi: Number, dhi: Number) -> Array:
        """The light on it from an even sky and the ground (Liu and Jordan)."""
        return np.asarray(0.5 * (dhi * (1 + self.normal_up) + self.albedo * ghi * (1 - self.normal_up)))

    def reading(self, ghi: Array, dni: Array, up: Array) -> Array:
        return dni * self.cosine + self.diffuse(ghi, ghi - dni * up)

    def level(self, reading: Array, dni: Array, up: Array) -> Array:
        """The GHI that gives this reading beside a known beam."""
        rest = np.maximum(reading - self.reading(dni * up, dni, up), 0.0)
        return np.asarray(dni * up + rest / np.maximum(self.diffuse(1.0, 1.0), 0.05))


def beam_from_global(
    ghi: Array, up: Array, time_s: Array, site: Site, date: dt.date, method: Method = DEFAULT_METHOD
) -> Array:
    """Estimated DNI, W/m², at rising seconds since midnight of `date`.

    DIRINT judges how steady the sky is from the hour before and the hour after. It is given those hours
    whatever the log's step, so that the estimate does not depend on how often the logger wrote.
    """
    if method != "dirint":
        return _split(ghi, up, time_s, site, date, method)
    hours = time_s[:, None] + np.array([-3600.0, 0.0, 3600.0])
    around = np.interp(hours, time_s, ghi, left=np.nan, right=np.nan)
    ups = np.interp(hours, time_s, up)
    around[sun_at(site, date, hours).up <= 0] = np.nan
    around[:, 1] = ghi
    steady = _dirint(around.ravel(), ups.ravel(), hours.ravel(), site, date, neighbours=True)[1::3]
    if (alone := ~np.isfinite(steady) & (up > _LOWEST_UP)).any():
        steady[alone] = _split(ghi[alone], up[alone], time_s[alone], site, date, method)
    return _possible(steady, ghi, up, time_s, date)


def beam_from_facing(
    reading: Array,
    up: Array,
    time_s: Array,
    site: Site,
    date: dt.date,
    method: Method = DEFAULT_METHOD,
    plane: Plane | None = None,
) -> tuple[Array, Array]:
    """Estimated GHI and DNI, W/m², from a global meter in that plane, or else one that faced the sun.

    Finds the GHI whose split gives the reading. Where the sun only grazes the plane, a clear sky and a dull
    one can give the same reading, and this finds either.
    """
    up = np.maximum(up, 0.0)
    low, high = np.zeros_like(reading), 2.0 * reading
    if plane is None:
        plane = Plane(1.0, up)
    else:
        clearest = np.minimum(8.0 * reading, 0.85 * extraterrestrial(_day_of_year(time_s, date)) * up)
        high = np.maximum(high, clearest)
    for _ in range(_HALVINGS):
        ghi = 0.5 * (low + high)
        over = plane.reading(ghi, _split(ghi, up, time_s, site, date, method), up) > reading
        low, high = np.where(over, low, ghi), np.where(over, ghi, high)
    return low, _split(low, up, time_s, site, date, method)


def beam_by_closure(ghi: Array, dhi: Array, up: Array, time_s: Array, date: dt.date) -> Array:
    """DNI = (GHI − DHI) ÷ up, W/m²; zero within 3° of the horizon, where the division magnifies errors."""
    return _possible((ghi - dhi) / np.maximum(up, _LOWEST_UP), ghi, up, time_s, date)


def beam_from_level(level: Array, time_s: Array, span_s: float, site: Site, date: dt.date) -> Array:
    """DNI, W/m², from the beam on the horizontal, each a mean over `span_s` around its instant.

    Within a span the beam is taken to follow a clear sky's course.
    """
    parts = max(1, round(span_s / 300))
    up = sun_at(site, date, time_s[:, None] + span_s * ((np.arange(parts) + 0.5) / parts - 0.5)).up
    course = clear_course(up) * (up > _LOWEST_UP)
    dni = level * course.sum(axis=1) / np.maximum((course * up).sum(axis=1), 1e-9)
    return np.asarray(np.minimum(dni, extraterrestrial(_day_of_year(time_s, date))))


def clear_course(up: Array) -> Array:
    """The share of the beam that a clear sky lets through: 0.7^(m^0.678) for air mass m (Meinel)."""
    return np.asarray(0.7 ** (np.maximum(up, 1e-4) ** -0.678) * (up > 0))


def _split(ghi: Array, up: Array, time_s: Array, site: Site, date: dt.date, method: Method) -> Array:
    """DNI from each reading on its own."""
    zenith, day = _zenith(up), _day_of_year(time_s, date)
    with np.errstate(all="ignore"):
        if method == "dirint":
            dni = _dirint(ghi, up, time_s, site, date, neighbours=False)
        elif method == "disc":
            dni = irradiance.disc(ghi, zenith, day, pressure=site.pressure_pa)["dni"]
        else:
            dni = (irradiance.boland if method == "boland" else irradiance.erbs)(ghi, zenith, day)["dni"]
    return _possible(dni, ghi, up, time_s, date)


def _dirint(ghi: Array, up: Array, time_s: Array, site: Site, date: dt.date, neighbours: bool) -> Array:
    times = pd.DatetimeIndex(np.datetime64(str(date), "s") + time_s.astype("timedelta64[s]"))
    with np.errstate(all="ignore"):
        series = pd.Series(ghi, times), pd.Series(_zenith(up), times)
        return np.array(irradiance.dirint(*series, times, site.pressure_pa, neighbours), float)


def _possible(dni: Array, ghi: Array, up: Array, time_s: Array, date: dt.date) -> Array:
    most = np.minimum(ghi / np.maximum(up, _LOWEST_UP), extraterrestrial(_day_of_year(time_s, date)))
    return np.where(up > _LOWEST_UP, np.clip(np.nan_to_num(dni), 0.0, most), 0.0)


def _zenith(up: Array) -> Array:
    return np.degrees(np.arccos(np.clip(up, -1.0, 1.0)))


def _day_of_year(time_s: Array, date: dt.date) -> Array:
    return date.timetuple().tm_yday + np.floor(time_s / DAY_S)
