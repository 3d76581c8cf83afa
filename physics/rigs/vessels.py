"""A circuit's tank and pipes, and the steam and vapour that leave its vessel."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from physics.arrays import Array, Number
from physics.heat.correlations import STEFAN_BOLTZMANN, carrier_evaporation
from physics.heat.fluids import ZERO_C, Saturation, liquid, saturation, vapour_pressure
from physics.parameters.designs import Designs
from physics.rigs import laws
from physics.rigs.parts import METALS
from physics.solver.network import Loss, Node, State, Surroundings, Vent

_LEFT_AS_VAPOUR = 0.002
"""The share of a vessel's water that stays behind when it runs dry."""
_USUAL_FILM_W_M2_K = 14.0
"""Places a lagged surface's temperature, at which its true film is then worked out. A bare one needs none."""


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
    ends, side = np.pi / 2 * diameter**2, _Cylinder(designs, diameter + 2 * wall, thickness)
    bare = np.minimum(designs["open_area_m2"], ends / 2) if designs.first.is_active("open_area_m2") else 0.0
    lagged, flat_m2_k_w = ends - bare, thickness / lagging
    capacity, known = designs["tank_capacity_j_k"], designs["tank_loss_w_k"]
    if capacity is None:
        capacity = METALS["steel"][0] * wall * (ends + np.pi * diameter * height)

    def law(liquid: State, now: Surroundings) -> tuple[Array, Number]:
        rise = liquid.kelvin - now.air
        film = side.film(rise, now)
        w_k = height * side.conductance(film) + (lagged / (1 + flat_m2_k_w * film) + bare) * film
        return w_k * rise, w_k * side.steeper

    def outside(tank_k: Array, now: Surroundings) -> Array:
        rise = tank_k - now.air
        return np.asarray(tank_k - rise * side.conductance(side.film(rise, now)) * side.resistance)

    loss = Loss("fluid", "tank", law) if known is None else laws.to_air("fluid", "tank", lambda wind: known)
    return Tank(Node("fluid", 1, capacity, designs.first.liquid, mass_kg), (loss,), outside)


def pipe(designs: Designs, name: str, boils_at: Saturation | None, lead_k: float) -> tuple[Node, Loss]:
    """The `riser` or the `return`, as one cell."""
    bore, length = designs[f"{name}_diameter_m"], designs["pipe_length_m"]
    outside, volume = _Cylinder(designs, bore, designs["pipe_insulation_m"]), np.pi / 4 * bore**2 * length

    def law(liquid: State, now: Surroundings) -> tuple[Array, Number]:
        rise = liquid.kelvin - now.air
        w_k = length * outside.conductance(outside.film(rise, now))
        return w_k * rise, w_k * outside.steeper

    node = Node(name, 1, fluid=designs.first.liquid, volume_m3=volume, boils_at=boils_at, lead_k=lead_k)
    return node, Loss(name, "pipes", law)


class _Cylinder:
    """A bare or lagged cylinder in the wind, which also radiates to surroundings as warm as the air.

    Attributes:
        resistance: Of the lagging, in m K/W.
        steeper: About how much faster than the rise its loss grows. That only steers the iteration.
    """

    def __init__(self, designs: Designs, diameter_m: Number, thickness_m: Number) -> None:
        self._outer_m = diameter_m + 2 * thickness_m
        self.resistance = np.log(self._outer_m / diameter_m) / (
            2 * np.pi * designs["insulation_conductivity_w_m_k"]
        )
        self._surface_share = 1 / (1 + self.resistance * np.pi * self._outer_m * _USUAL_FILM_W_M2_K)
        self.steeper = 1 + 0.1 * self._surface_share
        self._grey = STEFAN_BOLTZMANN * designs["surface_emittance"]
        self._pressure_pa = designs.first.site.pressure_pa

    def film(self, rise: Array, now: Surroundings) -> Array:
        """Convection and radiation in W/m² K, where the liquid is `rise` above the air."""
        rise = rise * self._surface_share
        surface = now.air + rise
        radiation = self._grey * (surface * surface + now.air * now.air) * (surface + now.air)
        return np.asarray(laws.round_cylinder(self._outer_m, rise, now, self._pressure_pa)[0] + radiation)

    def conductance(self, film: Array) -> Array:
        """W/m K, through the lagging and that film."""
        return np.asarray(1 / (self.resistance + 1 / (np.pi * self._outer_m * film)))
