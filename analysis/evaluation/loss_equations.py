"""Heat losses from measured temperatures: eqs. 2 to 7 of Abiem and Akoshile (2021), mended.

All is in SI units and kelvin. Outside surfaces are in still air, as in the paper.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from physics.arrays import Array, Number
from physics.heat.correlations import STEFAN_BOLTZMANN, churchill_chu
from physics.heat.fluids import air, air_rayleigh

SEA_LEVEL_PA = 101_325.0


class Convection(NamedTuple):
    """A Nusselt number, and its coefficient in W/m² K."""

    nusselt: Array
    coefficient: Array


def receiver_radiation(
    receiver_k: Number,
    glass_k: Number,
    receiver_m2: float,
    glass_m2: float,
    emittance: Number,
    glass_emittance: float,
) -> Array:
    """Watts radiated from a tube to the glass round it (eq. 2, without its surplus area in the numerator).

    The paper takes the glass at the air's temperature. For a bare tube, give a `glass_emittance` of 1.

    >>> round(float(receiver_radiation(400.0, 300.0, 1.0, 2.0, 1.0, 1.0)), 1)  # σ (400⁴ − 300⁴)
    992.3
    """
    resistance = 1 / (emittance * receiver_m2) + (1 - glass_emittance) / (glass_emittance * glass_m2)
    return np.asarray(STEFAN_BOLTZMANN * (receiver_k**4 - glass_k**4) / resistance)


def wall_resistance(diameters_m: Sequence[float], conductivities: Sequence[float], length_m: float) -> float:
    """K/W through concentric layers. There is one more diameter than conductivities, from the inside out."""
    layers = np.diff(np.log(diameters_m)) / np.asarray(conductivities)
    return float(layers.sum() / (2 * np.pi * length_m))


def upright_coefficient(difference_k: Number, height_m: float) -> Array:
    """W/m² K of an upright wall in still air, 1.42 (ΔT/L)^¼: the last term of eq. 3."""
    return np.asarray(1.42 * (np.abs(difference_k) / height_m) ** 0.25)


def tank_loss(
    water_k: Number,
    air_k: Number,
    diameters_m: Sequence[float],
    conductivities: Sequence[float],
    height_m: float,
    surface_k: Number | None = None,
) -> Array:
    """Watts through the side wall of a lagged tank (eq. 3). It leaves out the ends, and radiation.

    Args:
        diameters_m: Of the layers' faces from the inside out: the paper's d₁ to d₄, or fewer.
        conductivities: Of the layers between them.
        surface_k: The outer surface's temperature, which drives the convection. Without it the water's
            stands in, as the paper prints it.

    >>> round(float(tank_loss(373.0, 303.0, (0.234, 0.3), (0.045,), 0.32)))
    21
    """
    driving = (water_k if surface_k is None else surface_k) - air_k
    outside = upright_coefficient(driving, height_m) * np.pi * diameters_m[-1] * height_m
    inside = wall_resistance(diameters_m, conductivities, height_m)
    return np.asarray((water_k - air_k) * outside / (1 + inside * outside))


def end_loss(
    water_k: Number, air_k: Number, area_m2: float, thickness_m: float, conductivity: float, outside: Number
) -> Array:
    """Watts through a tank's flat ends, which the paper omits: eqs. 4 and 5 with h₂ = `outside`."""
    return np.asarray((water_k - air_k) * area_m2 * outside / (1 + outside * thickness_m / conductivity))


def cylinder_convection(
    surface_k: Number, air_k: Number, diameter_m: float, pressure_pa: float = SEA_LEVEL_PA
) -> Convection:
    """A level cylinder in still air (eqs. 6 and 7, with 0.559 for 0.0559, and air's properties)."""
    film = np.asarray(0.5 * (surface_k + air_k))
    conductivity, viscosity = air(film, pressure_pa)
    nusselt = churchill_chu(air_rayleigh(film, viscosity, np.asarray(surface_k - air_k), diameter_m))
    return Convection(nusselt, nusselt * conductivity / diameter_m)


def pipe_loss(
    water_k: Number,
    air_k: Number,
    diameters_m: Sequence[float],
    conductivities: Sequence[float],
    length_m: float,
    outside: Number,
    inside: Number = np.inf,
) -> Array:
    """Watts from a lagged pipe (eqs. 4 and 5, for round layers: the paper's form is that of a flat wall).

    Args:
        outside, inside: The coefficients h₂ and h₁. Beside any lagging, the water's film is negligible.
    """
    within = wall_resistance(diameters_m, conductivities, length_m)
    film = 1 / (inside * np.pi * diameters_m[0] * length_m)
    conductance = outside * np.pi * diameters_m[-1] * length_m
    return np.asarray((water_k - air_k) * conductance / (1 + (within + film) * conductance))


def surface_temperature(
    water_k: Number, air_k: Number, resistance_k_w: float, conductance: Callable[[Array], Array]
) -> Array:
    """The outer surface at which as much heat leaves for the air as comes through `resistance_k_w`.

    Args:
        conductance: W/K from the surface to the air, given the surface's temperature.
    """
    surface = np.asarray(water_k + 0.0 * air_k)
    # Free convection grows at most as ΔT^⅓, so each pass leaves at most a third of the error.
    for _ in range(10):
        surface = np.asarray(air_k + (water_k - air_k) / (1 + resistance_k_w * conductance(surface)))
    return surface
