"""A circuit's tank and pipes, and the steam and vapour that leave its vessel."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from physics.arrays import Array, Number
from physics.heat.correlations import carrier_evaporation, mcadams_wind
from physics.heat.fluids import ZERO_C, Saturation, liquid, saturation, vapour_pressure
from physics.parameters.designs import Designs
from physics.rigs import laws
from physics.rigs.parts import METALS
from physics.solver.network import Loss, Node, State, Surroundings, Vent

_LEFT_AS_VAPOUR = 0.002
"""The share of a vessel's water that stays behind when it runs dry."""


class Tank(NamedTuple):
    """One well-mixed cell. `wall` gives its outer surface's temperature from the liquid's."""

    node: Node
    losses: tuple[Loss, ...]
    wall: Callable[[Array, Surroundings], Array]


def boiling_point(designs: Designs) -> Saturation | None:
    rig = designs.first
    if not rig.can_boil:
        return None
    relief = designs["relief_pressure_kpa"] if rig.is_active("relief_pressure_kpa") else None
    return saturation(rig.site.pressure_pa if relief is None else 1000 * relief)


def poured_kg(designs: Designs, start: Number) -> Array:
    """The mass of the liquid that is poured in at the level `start`."""
    return np.asarray(designs["water_volume_l"] / 1000 * designs.first.liquid.density(start))


def vent_of(designs: Designs, boils_at: Saturation | None, mass_kg: Number) -> Vent | None:
    if boils_at is None:
        return None
    if not designs["top_up"]:
        return Vent(boils_at, mass_kg * (1 - _LEFT_AS_VAPOUR), boils_at.latent_j_kg)
    water = liquid("water")
    warming = (boils_at.level - water.level(ZERO_C + designs["top_up_temp_c"])) * water.scale
    return Vent(boils_at, np.inf, boils_at.latent_j_kg + warming, topped_up=True)


def evaporation(designs: Designs, vent: Vent | None) -> tuple[Loss, ...]:
    """From the open surface of the node `fluid`, for as long as there is water."""
    if vent is None or not designs.first["open_area_m2"]:
        return ()
    area, humidity = designs["open_area_m2"], designs["relative_humidity"]

    def law(water: State, now: Surroundings) -> tuple[Array, Number]:
        over_water, slope = vapour_pressure(water.kelvin)
        w_per_pa = area * carrier_evaporation(now.wind) * vent.is_wet(now.boiled_kg)
        return w_per_pa * (over_water - humidity * vapour_pressure(now.air)[0]), w_per_pa * slope

    return (Loss("fluid", "evaporation", law),)


def tank(designs: Designs, mass_kg: Number) -> Tank:
    diameter, height, wall = designs["tank_diameter_m"], designs["tank_height_m"], designs["tank_wall_m"]
    thickness, lagging = designs["insulation_thickness_m"], designs["insulation_conductivity_w_m_k"]
    ends, side = np.pi / 2 * diameter**2, _Lagged(diameter + 2 * wall, thickness, lagging)
    bare = np.minimum(designs["open_area_m2"], ends / 2) if designs.first.is_active("open_area_m2") else 0.0
    capacity, known = designs["tank_capacity_j_k"], designs["tank_loss_w_k"]
    if capacity is None:
        capacity = METALS["steel"][0] * wall * (ends + np.pi * diameter * height)

    def conductance(wind: Array) -> Number:
        film = mcadams_wind(wind)
        return np.asarray(
            height * side(wind) + (ends - bare) / (thickness / lagging + 1 / film) + bare * film
        )

    def outside(tank_k: Array, now: Surroundings) -> Array:
        return tank_k - (tank_k - now.air) * side(now.wind) * side.resistance

    loss = laws.to_air("fluid", "tank", conductance if known is None else lambda wind: known)
    return Tank(Node("fluid", 1, capacity, designs.first.liquid, mass_kg), (loss,), outside)


def pipe(designs: Designs, name: str, boils_at: Saturation | None, lead_k: float) -> tuple[Node, Loss]:
    """The `riser` or the `return`, as one cell."""
    bore, length = designs[f"{name}_diameter_m"], designs["pipe_length_m"]
    lagged = _Lagged(bore, designs["pipe_insulation_m"], designs["insulation_conductivity_w_m_k"])
    volume = np.pi / 4 * bore**2 * length
    node = Node(name, 1, fluid=designs.first.liquid, volume_m3=volume, boils_at=boils_at, lead_k=lead_k)
    return node, laws.to_air(name, "pipes", lambda wind: length * lagged(wind))


class _Lagged:
    """An insulated cylinder. Called with the wind, gives its loss in W/m K."""

    def __init__(self, diameter_m: Number, thickness_m: Number, conductivity: Number) -> None:
        outer = diameter_m + 2 * thickness_m
        self.resistance = np.log(outer / diameter_m) / (2 * np.pi * conductivity)
        self._perimeter = np.pi * outer

    def __call__(self, wind: Array) -> Array:
        return np.asarray(1 / (self.resistance + 1 / (self._perimeter * mcadams_wind(wind))))
