"""Clear skies, cloud and the daily course of air temperature. `up` is the sine of the sun's elevation."""

from typing import NamedTuple

import numpy as np
from pvlib import atmosphere, clearsky, irradiance

from physics.arrays import Array, Number
from physics.parameters.site import Site

_LOWEST = 1e-6
_WARMEST_HOUR_ANGLE = np.radians(30)


class Irradiance(NamedTuple):
    """Global horizontal, direct normal and diffuse horizontal, W/m²."""

    ghi: Array
    dni: Array
    dhi: Array


def extraterrestrial(day_of_year: Array) -> Array:
    """Normal irradiance above the atmosphere, W/m²."""
    return np.asarray(irradiance.get_extra_radiation(day_of_year, solar_constant=1367.0))


def air_mass(up: Array, site: Site) -> Array:
    """Kasten and Young's (1989) air mass, corrected for the site's pressure."""
    relative = atmosphere.get_relative_airmass(np.degrees(np.arccos(np.clip(up, _LOWEST, 1.0))))
    return np.asarray(relative * site.pressure_pa / 101_325)


def ineichen(up: Array, site: Site, day_of_year: Array, turbidity: Number) -> Irradiance:
    """Ineichen and Perez's (2002) clear sky, from pvlib."""
    zenith = np.degrees(np.arccos(np.clip(up, _LOWEST, 1.0)))
    sky = clearsky.ineichen(
        zenith, air_mass(up, site), turbidity, site.altitude_m, extraterrestrial(day_of_year)
    )
    return _by_day(up, sky["dni"], sky["dhi"])


def eufrat(up: Array, site: Site, day_of_year: Array, turbidity: Number) -> Irradiance:
    """The EUFRAT clear sky, also known by Perrin de Brichambaut's name.

    DNI = I₀ exp(−T m / (9.4 + 0.9 m)) and GHI = (1270 − 56 T) (sin h)^((T + 36) / 33).
    """
    dni = _kasten_beam(up, site, day_of_year, turbidity)
    ghi = (1270 - 56 * turbidity) * np.maximum(up, _LOWEST) ** ((turbidity + 36) / 33)
    return _by_day(up, dni, ghi - dni * up)


def capderou(up: Array, site: Site, day_of_year: Array) -> Irradiance:
    """Capderou's (1987) clear sky, which works out its own turbidity from the place and the season.

    It was fitted in Algeria. South of the equator its seasons are mirrored.
    """
    sine, km = np.clip(up, _LOWEST, 1.0), site.altitude_m / 1000
    latitude = abs(np.sin(np.radians(site.latitude_deg)))
    season = np.sin(2 * np.pi * (day_of_year - 121) / 365) * (1 if site.latitude_deg >= 0 else -1)
    absorbing = (
        2.4 - 0.9 * latitude + 0.1 * season * (2 + latitude) - 0.2 * km - (1.22 + 0.14 * season) * (1 - sine)
    )
    scattering = 0.89**km + (0.9 + 0.4 * season) * 0.63**km
    dni = _kasten_beam(up, site, day_of_year, np.maximum(absorbing + scattering, 1.0))
    b = np.log(scattering) - 2.8 + 1.02 * (1 - sine) ** 2
    return _by_day(
        up, dni, extraterrestrial(day_of_year) * np.exp(0.1 + 1.06 * np.log(sine) - np.hypot(1.1, b))
    )


def constant(up: Array, dni: Number) -> Irradiance:
    """A steady beam while the sun is up, and no diffuse light."""
    return _by_day(up, dni, 0.0)


def clouded(clear: Irradiance, up: Array, cover: Number) -> Irradiance:
    """The mean under clouds: the beam falls with the cover, the global as Kasten and Czeplak (1980) found."""
    dni = clear.dni * (1 - cover)
    return _by_day(up, dni, clear.ghi * (1 - 0.75 * cover**3.4) - dni * up)


def at_most_space(sky: Irradiance, up: Array, day_of_year: Array) -> Irradiance:
    """No beam, and no global irradiance, above that at the top of the atmosphere.

    The clear-sky fits pass it in very clean air at great heights.
    """
    space = extraterrestrial(day_of_year)
    dni = np.minimum(sky.dni, space)
    return _by_day(up, dni, np.minimum(sky.dhi, (space - dni) * up))


def wind_at(height_m: Number, measured_at_m: float) -> Array:
    """The share of a measured wind that blows at another height, by the profile over short grass of FAO-56.

    >>> round(float(wind_at(2.0, 10.0)), 3)
    0.748
    """
    return np.asarray(np.log(67.8 * height_m - 5.42) / np.log(67.8 * measured_at_m - 5.42))


def daily_ambient(hour_angle: Array, low: Number, high: Number) -> Array:
    """A cosine between the day's extremes that peaks at 14:00 solar time.

    >>> daily_ambient(np.radians([30.0, 120.0, -150.0]), 20, 40).round(6)
    array([40., 30., 20.])
    """
    return np.asarray(0.5 * (high + low) + 0.5 * (high - low) * np.cos(hour_angle - _WARMEST_HOUR_ANGLE))


def _kasten_beam(up: Array, site: Site, day_of_year: Array, turbidity: Number) -> Array:
    mass = air_mass(up, site)
    return extraterrestrial(day_of_year) * np.exp(-turbidity * mass / (9.4 + 0.9 * mass))


def _by_day(up: Array, dni: Number, dhi: Number) -> Irradiance:
    day = up > 0
    beam, diffuse = dni * day, np.maximum(dhi, 0.0) * day
    return Irradiance(diffuse + beam * np.maximum(up, 0.0), np.asarray(beam, float), diffuse)
