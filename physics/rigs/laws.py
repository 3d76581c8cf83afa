"""Heat-transfer laws that the receivers and circuits share. Each gives watts per cell, and slopes."""

from collections.abc import Callable

import numpy as np

from physics.arrays import Array, Number
from physics.heat import correlations
from physics.heat.correlations import STEFAN_BOLTZMANN
from physics.heat.fluids import ZERO_C, Place, Saturation, air, air_rayleigh
from physics.parameters.designs import Designs
from physics.solver.network import Link, Loss, Node, State, Surroundings

Emittance = Callable[[Array], Number]
_MAX_SUPERHEAT_K = 25.0
"""Nucleate boiling gets no stronger beyond this, which is near the critical heat flux of water."""


def coating(designs: Designs) -> Emittance:
    """The absorber's emittance as a function of its temperature."""
    base, slope, curve = designs["emittance"], designs["emittance_per_k"], designs["emittance_per_k2"]
    if not (np.any(slope) or np.any(curve)):
        return lambda kelvin: base

    def emittance(kelvin: Array) -> Number:
        above = kelvin - (ZERO_C + 100)
        return np.asarray(np.minimum(np.maximum(base + above * (slope + curve * above), 0.01), 1.0))

    return emittance


def across_gap(
    source: str,
    sink: str,
    area_m2: Number,
    emittance: Emittance,
    outer_resistance: Number,
    gas: Callable[[Array, Array], tuple[Array, Array]] | None = None,
) -> Link:
    """Radiation from a grey surface to one that encloses it, and what the gas between them carries.

    Args:
        outer_resistance: (inner area ÷ outer area) × (1 ÷ outer emittance − 1).
        gas: From the two temperatures, the gas's conductance in W/K and the slope of its heat flow.
    """
    black = STEFAN_BOLTZMANN * area_m2

    def law(inner: State, outer: State, now: Surroundings) -> tuple[Array, Array, Array]:
        hot, cold = inner.kelvin, outer.kelvin
        factor = black / (1 / emittance(hot) + outer_resistance)
        from_hot, from_cold = hot * hot, cold * cold
        from_hot *= factor * hot
        from_cold *= factor * cold
        heat = from_hot * hot - from_cold * cold
        from_hot *= 4.0
        from_cold *= 4.0
        if gas is not None:
            conductance, slope = gas(hot, cold)
            heat += conductance * (hot - cold)
            from_hot += slope
            from_cold += slope
        return heat, from_hot, from_cold

    return Link(source, sink, law)


def to_sky(node: str, area_m2: Number, emittance: Emittance) -> Loss:
    black = STEFAN_BOLTZMANN * area_m2

    def law(surface: State, now: Surroundings) -> tuple[Array, Number]:
        factor, kelvin = black * emittance(surface.kelvin), surface.kelvin
        cube, sky = kelvin * kelvin * kelvin, now.sky * now.sky
        return factor * (cube * kelvin - sky * sky), (4 * factor) * cube

    return Loss(node, "radiation", law)


def to_air(node: str, label: str, conductance: Callable[[Array], Number]) -> Loss:
    """A loss in proportion to the rise above the air, with a conductance in W/K that follows the wind."""

    def law(surface: State, now: Surroundings) -> tuple[Array, Number]:
        watts_per_k = conductance(now.wind)
        return watts_per_k * (surface.kelvin - now.air), watts_per_k

    return Loss(node, label, law)


def round_cylinder(
    diameter_m: Number, rise: Array, now: Surroundings, pressure_pa: float
) -> tuple[Array, Array]:
    """Convection from a cylinder that is `rise` above the air: W/m² K, and the slope of its heat flux."""
    film = now.air + 0.5 * rise
    conductivity, viscosity = air(film, pressure_pa)
    nusselt, slope = mixed(
        correlations.churchill_bernstein(now.wind * diameter_m / viscosity),
        correlations.churchill_chu(air_rayleigh(film, viscosity, rise, diameter_m)),
    )
    conductivity = conductivity / diameter_m
    return conductivity * nusselt, conductivity * slope


def to_fluid(
    fluid: Node,
    wetted_m2: Callable[[Array], Number],
    wall_m2_k_w: Number,
    convection: Callable[[Place, Array, Array], tuple[Array, Array]],
    boils_at: Saturation | None,
) -> Link:
    """From the absorber through its wall into the fluid, by convection and by nucleate boiling.

    Args:
        wetted_m2: Of each cell, from the kilograms that have boiled away.
        convection: From the fluid's place in its table, the temperature difference and the flow, the
            coefficient in W/m² K and the slope of its heat flux.
    """
    boiling = None if boils_at is None else (boils_at.kelvin, correlations.cooper(boils_at.pressure_pa))

    def law(wall: State, liquid: State, now: Surroundings) -> tuple[Array, Array, Array]:
        assert liquid.place is not None
        difference, area_m2 = wall.kelvin - liquid.kelvin, wetted_m2(now.boiled_kg)
        coefficient, slope = convection(liquid.place, difference, now.flow)
        share = area_m2 / (1.0 + wall_m2_k_w * coefficient)
        heat, slope = coefficient * share * difference, slope * share
        if boiling is None or not np.count_nonzero(wall.kelvin > boiling[0]):
            return heat, slope, slope
        superheat = np.maximum(np.minimum(wall.kelvin - boiling[0], difference), 0.0)
        nucleate = boiling[1] * np.square(np.minimum(superheat, _MAX_SUPERHEAT_K))
        kept = 1.0 / (1.0 + wall_m2_k_w * nucleate)
        conductance = area_m2 * nucleate * kept
        extra = conductance * (1.0 + 2.0 * kept * (superheat < _MAX_SUPERHEAT_K))
        heat += conductance * superheat
        return heat, slope + extra, slope + extra * (liquid.kelvin > boiling[0] + 1e-6)

    return Link("absorber", fluid.name, law)


def mixed(forced: Number, natural: Array) -> tuple[Array, Array]:
    """Forced and natural convection combined as the cube root of the sum of their cubes (Churchill, 1977).

    Also gives the slope of the heat flux, for a natural part that grows as ΔT^¼.
    """
    natural_cubed = natural * natural * natural
    total = forced * forced * forced + natural_cubed
    both = np.cbrt(total)
    return both, both * (1.0 + 0.25 * natural_cubed / total)
