"""Properties of water, Syltherm 800, a user's own liquid and air as functions of temperature."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline, PchipInterpolator, make_interp_spline

from physics.arrays import Array, Number

ZERO_C = 273.15
GRAVITY = 9.80665
AIR_PRANDTL = 0.705
"""Within 2 % from −40 to 500 °C."""
STEAM_CP = 2000.0
_ICE_CP = 2050.0
_FUSION_J_KG = 333_600.0
_GRID_K = 0.5

# Saturated liquid water after IAPWS-95, with the IAPWS formulations for conductivity and viscosity.
# °C, pressure kPa, density kg/m³, enthalpy kJ/kg, latent heat kJ/kg, cp J/kg K, k W/m K, viscosity µPa s
_WATER = np.array([
    (0.01, 0.611655, 999.79, 0.00, 2500.9, 4220, 0.5556, 1791.4),
    (5, 0.872575, 999.92, 21.02, 2489.0, 4205, 0.5677, 1518.3),
    (10, 1.2282, 999.65, 42.02, 2477.2, 4196, 0.5787, 1306.0),
    (15, 1.70579, 999.06, 62.98, 2465.4, 4189, 0.5887, 1137.6),
    (20, 2.33932, 998.16, 83.91, 2453.5, 4184, 0.5980, 1001.6),
    (30, 4.24697, 995.61, 125.73, 2429.8, 4180, 0.6143, 797.2),
    (40, 7.38494, 992.18, 167.53, 2406.0, 4180, 0.6284, 652.7),
    (50, 12.3519, 988.00, 209.34, 2381.9, 4182, 0.6406, 546.5),
    (60, 19.9464, 983.16, 251.18, 2357.7, 4185, 0.6510, 466.0),
    (70, 31.2009, 977.73, 293.07, 2333.0, 4190, 0.6597, 403.5),
    (80, 47.4145, 971.77, 335.01, 2308.0, 4197, 0.6670, 354.0),
    (90, 70.1818, 965.30, 377.04, 2282.5, 4205, 0.6728, 314.2),
    (100, 101.418, 958.35, 419.17, 2256.4, 4216, 0.6772, 281.6),
    (120, 198.674, 943.11, 503.81, 2202.1, 4244, 0.6822, 232.0),
    (140, 361.539, 926.13, 589.16, 2144.3, 4283, 0.6825, 196.6),
    (160, 618.235, 907.45, 675.47, 2082.0, 4335, 0.6787, 170.4),
    (180, 1002.81, 887.00, 763.05, 2014.2, 4405, 0.6713, 150.4),
    (200, 1554.93, 864.66, 852.27, 1939.7, 4496, 0.6600, 134.6),
    (220, 2319.59, 840.22, 943.58, 1857.4, 4615, 0.6453, 121.8),
    (240, 3346.93, 813.37, 1037.55, 1765.4, 4772, 0.6272, 111.1),
    (260, 4692.26, 783.63, 1134.96, 1661.6, 4986, 0.6058, 101.8),
    (280, 6416.58, 750.28, 1236.88, 1543.0, 5289, 0.5810, 93.5),
    (300, 8587.9, 712.14, 1345.01, 1404.6, 5750, 0.5526, 85.9),
    (320, 11284.3, 667.09, 1462.22, 1238.4, 6537, 0.5200, 78.3),
]).T  # fmt: skip

# Dow's table for Syltherm 800: °C, density kg/m³, cp J/kg K, k W/m K, viscosity Pa s
_SYLTHERM = np.array([
    (-40, 990.61, 1506, 0.1463, 0.05105),
    (0, 953.16, 1574, 0.1388, 0.01533),
    (40, 917.07, 1643, 0.1312, 0.007),
    (80, 881.68, 1711, 0.1237, 0.00386),
    (120, 846.35, 1779, 0.1162, 0.00236),
    (160, 810.45, 1847, 0.1087, 0.00154),
    (200, 773.33, 1916, 0.1012, 0.00105),
    (240, 734.35, 1984, 0.0936, 0.00074),
    (280, 692.87, 2052, 0.0861, 0.00054),
    (320, 648.24, 2121, 0.0786, 0.00041),
    (360, 599.83, 2189, 0.0711, 0.00031),
    (400, 547.00, 2257, 0.0635, 0.00025),
]).T  # fmt: skip


class Place(NamedTuple):
    """A level and its interval in a liquid's table, found once for all the properties wanted there."""

    level: Array
    interval: NDArray[np.intp]


class _Curve:
    """Straight pieces through a table. The first and the last go on without end."""

    def __init__(self, levels: Array, values: Array) -> None:
        self._slope = np.diff(values) / np.diff(levels)
        self._intercept = values[:-1] - self._slope * levels[:-1]

    def __call__(self, place: Place) -> tuple[Array, Array]:
        """The value and its slope against the level."""
        slope = self._slope.take(place.interval, mode="clip")
        value = slope * place.level
        value += self._intercept.take(place.interval, mode="clip")
        return value, slope


class Liquid:
    """A liquid's properties, looked up by its *level*.

    The level is the specific enthalpy divided by the constant `scale`, plus 273.15 K. It is close to the
    temperature, but heat that is stored or carried by a flow is exactly linear in it, and it goes on
    changing while the liquid freezes or boils. Beyond the table, properties keep their last value.
    """

    def __init__(
        self,
        kelvin: Array,
        *,
        enthalpy: Array,
        density: Array,
        cp: Array,
        conductivity: Array,
        viscosity: Array,
        freezes: bool,
        buoyant_density: Array | None = None,
    ) -> None:
        buoyant_density = density if buoyant_density is None else buoyant_density
        self.scale = float(np.interp(ZERO_C + 60, kelvin, cp))
        self.levels = ZERO_C + enthalpy / self.scale
        first, fusion = self.levels[0], _FUSION_J_KG / self.scale
        melting = round(fusion / _GRID_K)
        spacing = fusion / melting
        self._grid = grid = first + spacing * np.arange(-melting - 1, (self.levels[-1] - first) / spacing + 2)
        self._lowest, self._per_level = float(grid[0]), 1 / spacing

        def held(column: Array) -> Array:
            return np.asarray(np.interp(grid, self.levels, column))

        self._kelvin = make_interp_spline(self.levels, kelvin, k=1)(grid)
        if freezes:
            # Melting spans a millikelvin, so that every temperature has one level.
            self._kelvin[1 : melting + 1] = kelvin[0] - 1e-3 * np.linspace(1, 0, melting + 1)[:-1]
            self._kelvin[0] = self._kelvin[1] - spacing * self.scale / _ICE_CP
        # Floored, because the expansion of water passes through zero at 4 °C.
        expansion = np.maximum(np.abs(np.gradient(buoyant_density, kelvin)) / density, 2e-5)
        self._temperature = _Curve(grid, self._kelvin)
        self._content = _Curve(grid, self.scale * cumulative_trapezoid(held(density), grid, initial=0))
        self._density = _Curve(grid, held(density))
        self._buoyant_density = _Curve(grid, held(buoyant_density))
        self._cp = _Curve(grid, held(cp))
        self._conductivity = _Curve(grid, held(conductivity))
        self._viscosity = _Curve(grid, held(viscosity))
        self._prandtl = _Curve(grid, held(cp * viscosity / conductivity))
        self._rayleigh = _Curve(
            grid, held(GRAVITY * expansion * density**2 * cp / (viscosity * conductivity))
        )

    def level(self, kelvin: Number) -> Array:
        within = np.interp(kelvin, self._kelvin, self._grid)
        reached, slope = self._temperature(self.place(within))
        return np.asarray(within + (kelvin - reached) / slope)

    def place(self, level: Number | Place) -> Place:
        if isinstance(level, Place):
            return level
        level = np.asarray(level)
        return Place(level, ((level - self._lowest) * self._per_level).astype(np.intp))

    def temperature(self, level: Number | Place) -> Array:
        return self._temperature(self.place(level))[0]

    def temperature_and_slope(self, level: Number | Place) -> tuple[Array, Array]:
        return self._temperature(self.place(level))

    def content_and_slope(self, level: Number | Place) -> tuple[Array, Array]:
        """∫ρ dh in J/m³: the heat held by a volume that stays full."""
        return self._content(self.place(level))

    def density(self, level: Number | Place) -> Array:
        """kg/m³."""
        return self._density(self.place(level))[0]

    def density_and_slope(self, level: Number | Place) -> tuple[Array, Array]:
        """The density that drives a thermosiphon, which falls with heat even where `density` is constant."""
        return self._buoyant_density(self.place(level))

    def cp(self, level: Number | Place) -> Array:
        """J/kg K."""
        return self._cp(self.place(level))[0]

    def conductivity(self, level: Number | Place) -> Array:
        """W/m K."""
        return self._conductivity(self.place(level))[0]

    def viscosity(self, level: Number | Place) -> Array:
        """Pa s."""
        return self._viscosity(self.place(level))[0]

    def prandtl(self, level: Number | Place) -> Array:
        return self._prandtl(self.place(level))[0]

    def rayleigh(self, level: Number | Place) -> Array:
        """The Rayleigh number for 1 K over 1 m."""
        return self._rayleigh(self.place(level))[0]


@cache
def liquid(name: str) -> Liquid:
    """`water` (0 to 320 °C) or `syltherm800` (−40 to 400 °C).

    >>> water = liquid("water")
    >>> round(float(water.density(water.level(ZERO_C + 20))))
    998
    """
    if name == "water":
        known, _, density, enthalpy, _, cp, conductivity, viscosity = _WATER
        celsius = np.concatenate([np.arange(0.0, 120.0), np.arange(120.0, 321.0, 2.0)])
        specific = 1e3 * CubicSpline(known, enthalpy)(celsius)
        viscosity = viscosity * 1e-6
    else:
        known, density, cp, conductivity, viscosity = _SYLTHERM
        celsius = np.arange(-40.0, 401.0, 4.0)
        specific = PchipInterpolator(known, cp).antiderivative()(celsius)
        specific -= np.interp(0.0, celsius, specific)
    return Liquid(
        celsius + ZERO_C,
        enthalpy=specific,
        density=CubicSpline(known, density)(celsius),
        cp=CubicSpline(known, cp)(celsius),
        conductivity=CubicSpline(known, conductivity)(celsius),
        viscosity=np.exp(CubicSpline(known, np.log(viscosity))(celsius)),
        freezes=name == "water",
    )


@lru_cache(maxsize=64)
def plain_liquid(density: float, cp: float, viscosity: float | None = None) -> Liquid:
    """A liquid of constant properties that neither freezes nor boils.

    Its conductivity and expansion, and its viscosity unless given, are assumed: those of water with 40 % of
    glycol where `cp` is 3,000 J/kg K or more, and otherwise those of a vegetable oil, both when hot.
    """
    conductivity, expansion, usual = (0.43, 6e-4, 1.3e-3) if cp >= 3000 else (0.16, 7e-4, 0.011)
    celsius = np.linspace(-40.0, 400.0, 23)
    same = np.ones_like(celsius)
    return Liquid(
        celsius + ZERO_C,
        enthalpy=cp * celsius,
        density=density * same,
        cp=cp * same,
        conductivity=conductivity * same,
        viscosity=(viscosity or usual) * same,
        freezes=False,
        buoyant_density=density * (1 - expansion * (celsius - 60)),
    )


def vapour_pressure(kelvin: Array) -> tuple[Array, Array]:
    """Of water in Pa, within 0.1 % from 0 to 100 °C (Buck, 1996), and its slope per kelvin.

    >>> round(float(vapour_pressure(np.array(ZERO_C + 60))[0]), -1)
    19950.0
    """
    celsius = np.clip(kelvin - ZERO_C, -80.0, 150.0)
    pressure = 611.21 * np.exp((18.678 - celsius / 234.5) * celsius / (257.14 + celsius))
    return pressure, pressure * 4030 / (235 + celsius) ** 2


@dataclass(frozen=True, eq=False)
class Saturation:
    """Water at its boiling point: it starts to boil at `level` and is all steam at `dry_level`."""

    pressure_pa: Number
    kelvin: Number
    latent_j_kg: Number
    level: Number
    dry_level: Number


_BOILING_POINT = CubicSpline(np.log(1e3 * _WATER[1]), np.column_stack([_WATER[0] + ZERO_C, 1e3 * _WATER[4]]))


def saturation(pressure_pa: Number) -> Saturation:
    """The boiling point of water, from 1 kPa to 11 MPa.

    >>> round(float(saturation(120e3).kelvin) - ZERO_C, 1)
    104.8
    """
    kelvin, latent = _BOILING_POINT(np.log(pressure_pa)).T
    water = liquid("water")
    level = water.level(kelvin)[()]
    return Saturation(pressure_pa, kelvin, latent, level, level + latent / water.scale)


def air(kelvin: Array, pressure_pa: float) -> tuple[Array, Array]:
    """Conductivity (W/m K) and kinematic viscosity (m²/s) of dry air, by Sutherland's laws."""
    power = kelvin * np.sqrt(kelvin)
    viscosity = (1.48e-6 * 287.05 / pressure_pa) * power * kelvin / (kelvin + 115.0)
    return 2.495e-3 * power / (kelvin + 194.0), viscosity


def air_rayleigh(kelvin: Array, viscosity: Array, difference_k: Array, length_m: Number) -> Array:
    """The Rayleigh number of air at `kelvin`, of that kinematic `viscosity`."""
    return (GRAVITY * AIR_PRANDTL * length_m**3) * np.abs(difference_k) / (kelvin * viscosity * viscosity)
