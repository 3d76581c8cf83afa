"""Where the sun is."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
from pvlib import atmosphere, spa

from physics.arrays import Array

DAY_S = 86_400.0
_KNOT_S = DAY_S / 2
_DELTA_T_S = 69.0


@dataclass(frozen=True)
class Site:
    """A place, and the clock kept there."""

    latitude_deg: float
    longitude_deg: float
    altitude_m: float
    utc_offset_h: float

    @property
    def pressure_pa(self) -> float:
        """Air pressure of the standard atmosphere at this altitude."""
        return float(atmosphere.alt2pres(self.altitude_m))


@dataclass(frozen=True, eq=False)
class Sun:
    """The unit vector to the sun as it appears, refraction included, and the hour angle in radians."""

    east: Array
    north: Array
    up: Array
    hour_angle: Array

    @property
    def zenith_deg(self) -> Array:
        return np.degrees(np.arccos(self.up))


def sun_at(site: Site, date: dt.date, time_s: Array) -> Sun:
    """The sun at `time_s` seconds after midnight of `date`, on the site's clock.

    Declination and the equation of time come from NREL's Solar Position Algorithm (pvlib) twice a day and
    are interpolated, which keeps a year of minutes cheap and stays within 0.01° of the full algorithm.
    """
    midnight = (date - dt.date(1970, 1, 1)).days * DAY_S - site.utc_offset_h * 3600
    unix = midnight + time_s
    knots = np.arange(np.floor(unix.min() / _KNOT_S), np.floor(unix.max() / _KNOT_S) + 2) * _KNOT_S
    sidereal, ascension, declination = spa.solar_position(knots, 0, 0, 0, 0, 0, _DELTA_T_S, 0, sst=True)
    greenwich = np.unwrap(sidereal - ascension - 360 * knots / DAY_S, period=360)
    hour_angle = np.radians(np.interp(unix, knots, greenwich) + 360 * unix / DAY_S + site.longitude_deg)
    hour_angle = (hour_angle + np.pi) % (2 * np.pi) - np.pi
    declination = np.radians(np.interp(unix, knots, declination))

    latitude = np.radians(site.latitude_deg)
    polar, meridian = np.sin(declination), np.cos(declination) * np.cos(hour_angle)
    east = -np.cos(declination) * np.sin(hour_angle)
    north = polar * np.cos(latitude) - meridian * np.sin(latitude)
    level = np.maximum(np.hypot(east, north), 1e-12)
    true = np.degrees(np.arctan2(polar * np.sin(latitude) + meridian * np.cos(latitude), level))
    lift = spa.atmospheric_refraction_correction(site.pressure_pa / 100, 12.0, true, 0.5667)
    elevation = np.radians(true + lift)
    shrink = np.cos(elevation) / level
    return Sun(east * shrink, north * shrink, np.sin(elevation), hour_angle)
