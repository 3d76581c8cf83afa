"""The three circuits: a still batch, a pumped flow, and a thermosiphon with its tank."""

import numpy as np

from physics.arrays import Array, Number
from physics.heat.correlations import mcadams_wind
from physics.heat.fluids import GRAVITY, ZERO_C, Saturation, liquid, saturation
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs import laws
from physics.rigs.loop import Loop, Segment
from physics.rigs.parts import METALS, Circuit, Receiver
from physics.solver.network import Buoyancy, Node, Stream, Surroundings, Vent

_LEFT_AS_VAPOUR = 0.002
"""The share of a vessel's water that stays behind when it runs dry."""
_LOOP = (
    "length_m", "absorber_diameter_m", "wall_thickness_m", "pipe_length_m", "riser_diameter_m",
    "return_diameter_m", "fittings_k",
)  # fmt: skip


def batch(designs: Designs, receiver: Receiver, start: Number) -> Circuit:
    """Still water in the receiver itself, poured in at the level `start`."""
    water, boils_at = liquid("water"), _boiling_point(designs)
    volume = designs["water_volume_l"] / 1000
    mass = volume * water.density(start)
    node = Node("fluid", 1, fluid=water, mass_kg=mass, boils_at=boils_at)
    link = receiver.wetted_by(node, volume / receiver.volume_m3)
    return Circuit(
        water, boils_at, (node,), (link,), receiver.fluid_losses, vent=_vent(designs, boils_at, mass)
    )


def pumped(designs: Designs, receiver: Receiver) -> Circuit:
    fluid, boils_at = liquid(designs.get("fluid", "water")), _boiling_point(designs)
    volume = receiver.volume_m3 / receiver.cells
    node = Node("fluid", receiver.cells, fluid=fluid, volume_m3=volume, boils_at=boils_at, lead_k=4.0)
    link = receiver.wetted_by(node, None)
    return Circuit(fluid, boils_at, (node,), (link,), receiver.fluid_losses, Stream(("fluid",), fluid))


def thermosiphon(designs: Designs, receiver: Receiver, start: Number) -> Circuit:
    """Return pipe, tube, riser and one well-mixed tank. Pipes and tube hold water besides the tank's."""
    water, boils_at = liquid("water"), _boiling_point(designs)
    length, lagging = designs["pipe_length_m"], designs["insulation_conductivity_w_m_k"]

    def full(name: str, cells: int, volume_m3: Number, lead_k: float) -> Node:
        return Node(name, cells, fluid=water, volume_m3=volume_m3 / cells, boils_at=boils_at, lead_k=lead_k)

    bores = {name: designs[f"{name}_diameter_m"] for name in ("return", "riser")}
    tube = full("tube", receiver.cells, receiver.volume_m3, 8.0)
    diameter, height, wall = designs["tank_diameter_m"], designs["tank_height_m"], designs["tank_wall_m"]
    ends, volume = np.pi / 2 * diameter**2, designs["water_volume_l"] / 1000
    mass = volume * water.density(start)
    steel = METALS["steel"][0] * wall * (ends + np.pi * diameter * height)
    nodes = (
        full("return", 1, np.pi / 4 * bores["return"] ** 2 * length, 0.0),
        tube,
        full("riser", 1, np.pi / 4 * bores["riser"] ** 2 * length, 8.0),
        Node("fluid", 1, steel, water, mass),
    )

    thickness, shell = designs["insulation_thickness_m"], diameter + 2 * wall
    side = _Lagged(shell, thickness, lagging)
    pipes = {name: _Lagged(bore, designs["pipe_insulation_m"], lagging) for name, bore in bores.items()}
    losses = (
        laws.to_air(
            "fluid",
            "tank",
            lambda wind: height * side(wind) + ends / (thickness / lagging + 1 / mcadams_wind(wind)),
        ),
        laws.to_air("return", "pipes", lambda wind: length * pipes["return"](wind)),
        laws.to_air("riser", "pipes", lambda wind: length * pipes["riser"](wind)),
    )

    def tank_wall(tank_k: Array, now: Surroundings) -> Array:
        return tank_k - (tank_k - now.air) * side(now.wind) * side.resistance

    loops, spread = designs.distinct(_LOOP, _segments)
    loop = Loop(loops, spread.index)
    column = GRAVITY * (designs["tank_elevation_m"] + volume / ends)  # Up to the middle of the tank's water.

    def drive(hot: Array, cold: Array) -> tuple[Array, Array, Array]:
        (light, by_hot), (heavy, by_cold) = water.density_and_slope(hot), water.density_and_slope(cold)
        flow, slope = loop.flow(column * (heavy - light), heavy, water.viscosity(0.5 * (hot + cold)))
        slope *= column
        return flow, -slope * by_hot, slope * by_cold

    stream = Stream(tuple(node.name for node in nodes), water, Buoyancy("tube", "fluid", drive))
    links, vent = (receiver.wetted_by(tube, None),), _vent(designs, boils_at, mass)
    return Circuit(water, boils_at, nodes, links, losses, stream, vent, {"tank_wall": tank_wall})


class _Lagged:
    """An insulated cylinder. Called with the wind, gives its loss in W/m K."""

    def __init__(self, diameter_m: Number, thickness_m: Number, conductivity: Number) -> None:
        outer = diameter_m + 2 * thickness_m
        self.resistance = np.log(outer / diameter_m) / (2 * np.pi * conductivity)
        self._perimeter = np.pi * outer

    def __call__(self, wind: Array) -> Array:
        return np.asarray(1 / (self.resistance + 1 / (self._perimeter * mcadams_wind(wind))))


def _segments(rig: Rig) -> tuple[Segment, ...]:
    return (
        Segment(rig["pipe_length_m"], rig["return_diameter_m"], rig["fittings_k"]),
        Segment(rig["length_m"], rig["absorber_diameter_m"] - 2 * rig["wall_thickness_m"]),
        Segment(rig["pipe_length_m"], rig["riser_diameter_m"], rig["fittings_k"]),
    )


def _boiling_point(designs: Designs) -> Saturation | None:
    if designs.get("fluid", "water") != "water" or designs.get("model", "full") != "full":
        return None
    relief = designs["relief_pressure_kpa"]
    return saturation(designs.first.site.pressure_pa if relief is None else 1000 * relief)


def _vent(designs: Designs, boils_at: Saturation | None, mass_kg: Number) -> Vent | None:
    if boils_at is None:
        return None
    if not designs["top_up"]:
        return Vent(boils_at, mass_kg * (1 - _LEFT_AS_VAPOUR), boils_at.latent_j_kg)
    water = liquid("water")
    warming = (boils_at.level - water.level(ZERO_C + designs["top_up_temp_c"])) * water.scale
    return Vent(boils_at, np.inf, boils_at.latent_j_kg + warming, topped_up=True)
