"""Where the sun is."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
from pvlib import spa

from physics.arrays import Array
from physics.parameters.site import Site

DAY_S = 86_400.0
_KNOT_S = DAY_S / 2
_DELTA_T_S = 69.0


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
    turns = (np.interp(unix, knots, greenwich) + site.longitude_deg) / 360 + unix / DAY_S
    hour_angle = 2 * np.pi * (turns - np.rint(turns))
    polar = np.interp(unix, knots, np.sin(np.radians(declination)))
    equatorial, tangent = np.sqrt(1 - polar * polar), np.tan(0.5 * hour_angle)
    doubled = 2 * equatorial / (1 + tangent * tangent)
    east, meridian = -tangent * doubled, doubled - equatorial

    latitude = np.radians(site.latitude_deg)
    north = polar * np.cos(latitude) - meridian * np.sin(latitude)
    up = polar * np.sin(latitude) + meridian * np.cos(latitude)
    level = np.maximum(np.sqrt(east * east + north * north), 1e-12)
    true = np.degrees(np.arctan(up / level))
    lift = np.radians(spa.atmospheric_refraction_correction(site.pressure_pa / 100, 12.0, true, 0.5667))
    # Refraction is below a degree, so a turn by it needs no sine.
    shrink, norm = 1 - lift * up / level, 1 / np.sqrt(1 + lift * lift)
    shrink *= norm
    return Sun(east * shrink, north * shrink, np.clip((up + lift * level) * norm, -1.0, 1.0), hour_angle)
