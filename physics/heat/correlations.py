"""Heat-transfer and friction correlations, as pure array functions."""

import numpy as np

from physics.arrays import Array, Number
from physics.heat.fluids import AIR_PRANDTL

STEFAN_BOLTZMANN = 5.670374419e-8
_LAMINAR_RE = 2300.0
_TURBULENT_RE = 4000.0
_CRITICAL_PA = 22.064e6


def churchill_bernstein(reynolds: Number, prandtl: float = AIR_PRANDTL) -> Array:
    """Nusselt number of a cylinder in cross-flow (Churchill and Bernstein, 1977), for Re Pr > 0.2.

    >>> round(float(churchill_bernstein(6071, 0.7)), 1)
    40.6
    """
    factor = 0.62 * prandtl ** (1 / 3) / (1 + (0.4 / prandtl) ** (2 / 3)) ** 0.25
    return np.asarray(0.3 + factor * np.sqrt(reynolds) * (1 + (reynolds / 282_000) ** 0.625) ** 0.8)


def churchill_chu(rayleigh: Number, prandtl: float = AIR_PRANDTL) -> Array:
    """Nusselt number of a horizontal cylinder in still fluid (Churchill and Chu, 1975), for Ra < 1e12.

    >>> round(float(churchill_chu(1.8147e9, 0.69)))
    139
    """
    factor = 0.387 / (1 + (0.559 / prandtl) ** (9 / 16)) ** (8 / 27)
    return np.asarray((0.6 + factor * rayleigh ** (1 / 6)) ** 2)


def raithby_hollands(rayleigh: Number, prandtl: float = AIR_PRANDTL) -> Array:
    """Effective ÷ still conductivity of the gas between concentric cylinders (Raithby and Hollands, 1975).

    `rayleigh` is on the length 2 ln(r₀/rᵢ)^(4/3) / (rᵢ^−0.6 + r₀^−0.6)^(5/3), and below 1e7.

    >>> round(float(raithby_hollands(1e4, 0.7)), 2)
    3.16
    """
    factor = 0.386 * (prandtl / (0.861 + prandtl)) ** 0.25
    return np.asarray(np.maximum(factor * np.sqrt(np.sqrt(rayleigh)), 1.0))


def hollands(rayleigh: Array) -> Array:
    """Nusselt number of a level air layer heated from below (Hollands et al., 1976), for Ra < 1e8.

    >>> hollands(np.array([1000.0, 46_640.0])).round(2)
    array([1.  , 3.39])
    """
    cells = 1.44 - (1.44 * 1708) / np.maximum(rayleigh, 1708.0)
    return np.asarray(cells + np.maximum(np.cbrt(rayleigh / 5830.0), 1.0))


def gnielinski(reynolds: Array, prandtl: Array) -> Array:
    """Nusselt number of developed flow in a tube: 4.36 if laminar, Gnielinski's (1976) from Re 4,000 to 5e6.

    Between Re 2,300 and 4,000 it is interpolated, as Gnielinski (2013) advises.

    >>> gnielinski(np.array([1e3, 1e5]), np.array([1.2, 1.2])).round(1)
    array([  4.4, 247.9])
    """
    if reynolds.max() <= _LAMINAR_RE:
        return np.full(np.shape(reynolds), 4.36)
    turbulent_re = np.maximum(reynolds, _TURBULENT_RE)
    root = 8**-0.5 / (0.79 * np.log(turbulent_re) - 1.64)
    turbulent = root * root * (turbulent_re - 1000) * prandtl / (1 + 12.7 * root * (prandtl ** (2 / 3) - 1))
    share = np.clip((reynolds - _LAMINAR_RE) / (_TURBULENT_RE - _LAMINAR_RE), 0.0, 1.0)
    return np.asarray(4.36 + share * (turbulent - 4.36))


def in_tube(rayleigh: Array) -> Array:
    """Nusselt number of natural convection inside a heated horizontal tube, 0.55 Ra^¼.

    The form is that of a laminar boundary layer. The factor is assumed, near that of the outside of a tube.

    >>> in_tube(np.array([1e8]))
    array([55.])
    """
    return 0.55 * np.sqrt(np.sqrt(np.abs(rayleigh)))


def under_plate(rayleigh: Array) -> Array:
    """Nusselt number under a hot level plate, 0.27 Ra^¼ (McAdams, 1954), on area ÷ perimeter, for Ra < 1e10.

    >>> under_plate(np.array([1e8]))
    array([27.])
    """
    return 0.27 * np.sqrt(np.sqrt(np.abs(rayleigh)))


def mercer(graetz: Number, prandtl: Number) -> Number:
    """Nusselt number of laminar flow between plates, one of them heated (Mercer et al., 1967).

    `graetz` is Re Pr Dₕ / L.

    >>> mercer(0.0, 3.0)
    4.9
    """
    nusselt: Number = 4.9 + 0.0606 * graetz**1.2 / (1 + 0.0909 * graetz**0.7 * prandtl**0.17)
    return nusselt


def cooper(pressure_pa: Number) -> Array:
    """c in q = c ΔT³ (W/m²) for nucleate boiling of water on a wall ΔT above saturation (Cooper, 1984).

    Cooper's h = 55 pᵣ^0.12 (−log₁₀ pᵣ)^−0.55 M^−0.5 q^0.67 for 1 µm roughness, with 0.67 taken as ⅔.

    >>> round(float(cooper(101_325.0)))
    77
    """
    reduced = pressure_pa / _CRITICAL_PA
    return np.asarray((55 * reduced**0.12 * (-np.log10(reduced)) ** -0.55 / 18.015**0.5) ** 3)


def mcadams_wind(wind_m_s: Number) -> Number:
    """Coefficient of a flat surface in the wind, W/m² K (McAdams, 1954). It includes radiation.

    >>> mcadams_wind(1.0)
    9.5
    """
    return 5.7 + 3.8 * wind_m_s


def watmuff_wind(wind_m_s: Number) -> Number:
    """Coefficient of a flat surface in the wind, W/m² K, by convection alone (Watmuff et al., 1977).

    >>> watmuff_wind(1.0)
    5.8
    """
    return 2.8 + 3.0 * wind_m_s


def carrier_evaporation(wind_m_s: Number) -> Number:
    """Heat that evaporation takes from open water, in W/m² per Pa of vapour pressure above the air's.

    Carrier's (1918) correlation as the ASHRAE Handbook gives it for pools, 0.089 + 0.0782 v.

    >>> round(carrier_evaporation(2.0), 4)
    0.2454
    """
    return 0.089 + 0.0782 * wind_m_s


def swinbank(air_k: Array) -> Array:
    """Temperature of a clear sky (Swinbank, 1963), never above the air's.

    >>> swinbank(np.array([300.0])).round(1)
    array([286.8])
    """
    return np.minimum(0.0552 * air_k * np.sqrt(air_k), air_k)


def churchill_friction(reynolds: Array) -> Array:
    """Darcy friction factor of a smooth pipe in every flow regime (Churchill, 1977).

    >>> churchill_friction(np.array([640.0, 1e5])).round(3)
    array([0.1  , 0.018])
    """
    turbulent = (2.457 * 0.9 * np.log(reynolds / 7)) ** 16 + (37_530 / reynolds) ** 16
    return np.asarray(8 * ((8 / reynolds) ** 12 + turbulent**-1.5) ** (1 / 12))
