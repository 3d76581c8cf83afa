"""The four circuits. Each takes the designs, their receiver and the level at which their liquid starts."""

from collections.abc import Callable

import numpy as np

from physics.arrays import Array, Number
from physics.heat.fluids import GRAVITY, Saturation
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs import vessels
from physics.rigs.collectors import builder_of
from physics.rigs.loop import Loop, Segment
from physics.rigs.parts import Circuit, Receiver, Wetted
from physics.rigs.reflector import GEOMETRY
from physics.solver.network import Buoyancy, Node, Stream

_LOOP = (
    *GEOMETRY, "length_m", "absorber_overhang_m", "wall_thickness_m", "vessel_volume_l", "area_m2",
    "pipe_length_m", "riser_diameter_m", "return_diameter_m", "fittings_k",
)  # fmt: skip


def batch(designs: Designs, receiver: Receiver, start: Number) -> Circuit:
    """Still liquid in the receiver itself."""
    fluid, boils_at, mass = (
        designs.first.liquid,
        vessels.boiling_point(designs),
        vessels.poured_kg(designs, start),
    )
    still = Node("fluid", 1, fluid=fluid, mass_kg=mass, boils_at=boils_at)
    node, links, losses = receiver.wetted_by(still, designs["water_volume_l"] / 1000)
    vent = vessels.vent_of(designs, boils_at, mass)
    return Circuit(fluid, boils_at, (node,), links, losses + vessels.evaporation(designs, vent), vent=vent)


def pumped(designs: Designs, receiver: Receiver, start: Number = 0.0) -> Circuit:
    """Once through, from an inlet."""
    fluid, boils_at = designs.first.liquid, vessels.boiling_point(designs)
    node, links, losses = _passing(designs, receiver, "fluid", boils_at, 4.0)
    return Circuit(fluid, boils_at, (node,), links, losses, Stream(("fluid",), fluid))


def recirculating(designs: Designs, receiver: Receiver, start: Number) -> Circuit:
    return _round_a_tank(designs, receiver, start, None, 4.0)


def thermosiphon(designs: Designs, receiver: Receiver, start: Number) -> Circuit:
    """g H (ρ_tank − ρ_outlet) drives the flow, H being up to the middle of the tank's liquid."""
    fluid = designs.first.liquid
    loops, spread = designs.distinct(_LOOP, _segments)
    loop = Loop(loops, spread.index)
    half_depth = designs["water_volume_l"] / 1000 / (np.pi / 2 * designs["tank_diameter_m"] ** 2)
    column = GRAVITY * (designs["tank_elevation_m"] + half_depth)

    def drive(hot: Array, cold: Array) -> tuple[Array, Array, Array]:
        (light, by_hot), (heavy, by_cold) = fluid.density_and_slope(hot), fluid.density_and_slope(cold)
        flow, slope = loop.flow(column * (heavy - light), heavy, fluid.viscosity(0.5 * (hot + cold)))
        slope *= column
        return flow, -slope * by_hot, slope * by_cold

    return _round_a_tank(designs, receiver, start, Buoyancy("tube", "fluid", drive), 8.0)


BUILDERS: dict[str, Callable[[Designs, Receiver, Number], Circuit]] = {
    "batch": batch,
    "thermosiphon": thermosiphon,
    "once-through": pumped,
    "recirculating": recirculating,
}


def _passing(
    designs: Designs, receiver: Receiver, name: str, boils_at: Saturation | None, lead_k: float
) -> Wetted:
    fluid, volume = designs.first.liquid, receiver.volume_m3 / receiver.cells
    node = Node(name, receiver.cells, fluid=fluid, volume_m3=volume, boils_at=boils_at, lead_k=lead_k)
    return receiver.wetted_by(node, None)


def _round_a_tank(
    designs: Designs, receiver: Receiver, start: Number, buoyancy: Buoyancy | None, lead_k: float
) -> Circuit:
    """Return pipe, receiver, riser and tank. Pipes and receiver hold liquid besides the tank's."""
    fluid, boils_at, mass = (
        designs.first.liquid,
        vessels.boiling_point(designs),
        vessels.poured_kg(designs, start),
    )
    tube, links, losses = _passing(designs, receiver, "tube", boils_at, lead_k)
    tank, vent = vessels.tank(designs, mass), vessels.vent_of(designs, boils_at, mass)
    losses += tank.losses + vessels.evaporation(designs, vent)
    nodes: tuple[Node, ...] = (tube, tank.node)
    if designs.first["pipe_length_m"]:
        down, from_down = vessels.pipe(designs, "return", boils_at, 0.0)
        up, from_up = vessels.pipe(designs, "riser", boils_at, lead_k)
        nodes, losses = (down, tube, up, tank.node), (*losses, from_down, from_up)
    stream = Stream(tuple(node.name for node in nodes), fluid, buoyancy, closed=True)
    return Circuit(fluid, boils_at, nodes, links, losses, stream, vent, {"tank_wall": tank.wall}, "tube")


def _segments(rig: Rig) -> tuple[Segment, ...]:
    return (
        Segment(rig["pipe_length_m"], rig["return_diameter_m"], rig["fittings_k"]),
        builder_of(rig).duct(rig),
        Segment(rig["pipe_length_m"], rig["riser_diameter_m"], rig["fittings_k"]),
    )
