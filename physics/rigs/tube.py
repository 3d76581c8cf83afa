"""The tube receiver of a trough: bare, or in a glass envelope with air or a vacuum."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from physics.arrays import Array, Number
from physics.heat import correlations
from physics.heat.fluids import Place, air, air_rayleigh
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs import laws
from physics.rigs.loop import Segment
from physics.rigs.parts import GLASS_J_M3_K, METALS, Receiver, Wetted
from physics.rigs.waterline import waterline
from physics.solver.network import Bridge, Link, Loss, Node, State, Surroundings


class _Stretch(NamedTuple):
    """A length of tube with its glass, and each node's share of the light on it."""

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    losses: tuple[Loss, ...]
    shares: dict[str, Number]


def tube_receiver(designs: Designs, cells: int) -> Receiver:
    """Still water lies at the low end of a sloping tube. The wall above it is the `dry_absorber`."""
    outer, rig = designs["absorber_diameter_m"], designs.first
    bore, whole = (
        outer - 2 * designs["wall_thickness_m"],
        designs["length_m"] + designs["absorber_overhang_m"],
    )
    metal_w_m_k = METALS[designs["absorber_material"]][1]
    line = None if rig.circuit.has_flow else waterline(designs)
    reach, cells = (1.0, cells) if line is None else (line.reach, line.slices)
    length = whole * reach / cells
    nodes, links, losses, shares = _stretch(designs, "", cells, whole, reach)
    bridges: tuple[Bridge, ...] = ()
    if line is not None and cells > 1:
        dry, along = _stretch(designs, "dry_", 1, whole, 1 - reach), metal_w_m_k * _ring(bore, outer)
        nodes, links, losses, shares = (
            dry.nodes + nodes,
            dry.links + links,
            dry.losses + losses,
            dry.shares | shares,
        )
        bridges = (
            *(
                Bridge(("absorber", cell), ("absorber", cell + 1), along / length)
                for cell in range(cells - 1)
            ),
            Bridge(("absorber", cells - 1), ("dry_absorber", 0), _fin(designs, along, whole * (1 - reach))),
        )

    def wetted_by(node: Node, still_m3: Number | None) -> Wetted:
        fluid = node.fluid
        assert fluid is not None
        per_flow, bore_cubed, inside = 4 / (np.pi * bore), bore**3, np.pi * bore * length

        def convection(level: Place, difference: Array, flow: Array) -> tuple[Array, Array]:
            forced: Number = 4.36
            if still_m3 is None:
                forced = correlations.gnielinski(
                    per_flow * flow / fluid.viscosity(level), fluid.prandtl(level)
                )
            nusselt, slope = laws.mixed(
                forced, correlations.in_tube(fluid.rayleigh(level) * difference * bore_cubed)
            )
            scale = fluid.conductivity(level) / bore
            return nusselt * scale, slope * scale

        def wetted_m2(boiled_kg: Array) -> Number:
            share = (
                1.0 if line is None else line.wetted(1 - boiled_kg * (not designs["top_up"]) / node.mass_kg)
            )
            area: Number = inside * share
            return area

        wall = bore * np.log(outer / bore) / (2 * metal_w_m_k)
        return Wetted(node, (laws.to_fluid(node, wetted_m2, wall, convection, node.boils_at),))

    return Receiver(cells, nodes, links, losses, _ring(0.0, bore) * whole, wetted_by, shares, bridges=bridges)


def _stretch(designs: Designs, prefix: str, cells: int, whole_m: Number, share: Number) -> _Stretch:
    outer, length = designs["absorber_diameter_m"], whole_m * share / cells
    wall, pane, pressure_pa = f"{prefix}absorber", f"{prefix}glass", designs.first.site.pressure_pa
    metal = METALS[designs["absorber_material"]][0] * _ring(outer - 2 * designs["wall_thickness_m"], outer)
    nodes: tuple[Node, ...] = (Node(wall, cells, metal * length, lead_k=12.0),)
    links: tuple[Link, ...] = ()
    shares = {wall: designs["absorptance"]}
    exposed, diameter, emittance = wall, outer, laws.coating(designs)
    if designs["envelope"] != "none":
        inside = outer + 2 * designs["glass_gap_m"]
        diameter, glass = inside + 2 * designs["glass_thickness_m"], designs["glass_emittance"]
        nodes = (
            Node(pane, cells, GLASS_J_M3_K * _ring(inside, diameter) * length, lead_k=10.0, follows=0.15),
            *nodes,
        )
        gas = _annulus(outer, inside, length, pressure_pa) if designs["envelope"] == "air" else None
        facing = outer / inside * (1 / glass - 1)
        links = (laws.across_gap(wall, pane, np.pi * outer * length, emittance, facing, gas),)
        passed = designs["glass_transmittance"]
        shares = {
            pane: np.minimum(designs["glass_absorptance"], 1 - passed),
            wall: passed * designs["absorptance"],
        }
        exposed, emittance = pane, lambda kelvin: glass

    losses: tuple[Loss, ...] = (
        _cross_flow(exposed, diameter, length, pressure_pa),
        laws.to_sky(exposed, np.pi * diameter * length, emittance),
    )
    if np.any(designs["support_loss_w_m_k"]):
        losses += (laws.to_air(wall, "supports", lambda wind: designs["support_loss_w_m_k"] * length),)
    return _Stretch(nodes, links, losses, {name: share * part for name, part in shares.items()})


def _fin(designs: Designs, along_w_m_k: Number, length_m: Number) -> Number:
    """W/K from the waterline to the mean of the dry wall, taken as a fin with a typical loss."""
    usual_w_m2_k = 9 * designs["emittance"] + {"none": 12.0, "air": 3.0, "vacuum": 0.0}[designs["envelope"]]
    reach = np.maximum(
        length_m * np.sqrt(np.pi * designs["absorber_diameter_m"] * usual_w_m2_k / along_w_m_k), 0.01
    )
    return np.asarray(along_w_m_k / length_m * reach**2 / (reach / np.tanh(reach) - 1))


def tube_duct(rig: Rig) -> Segment:
    bore = rig["absorber_diameter_m"] - 2 * rig["wall_thickness_m"]
    return Segment(rig["length_m"] + rig["absorber_overhang_m"], bore)


def _ring(inner_m: Number, outer_m: Number) -> Number:
    return np.pi / 4 * (outer_m * outer_m - inner_m * inner_m)


def _annulus(
    inner_m: Number, outer_m: Number, length_m: Number, pressure_pa: float
) -> Callable[[Array, Array], tuple[Array, Array]]:
    spread = np.log(outer_m / inner_m)
    gap = 2 * spread ** (4 / 3) / ((inner_m / 2) ** -0.6 + (outer_m / 2) ** -0.6) ** (5 / 3)
    shape = 2 * np.pi * length_m / spread

    def gas(hot: Array, cold: Array) -> tuple[Array, Array]:
        mean = 0.5 * (hot + cold)
        conductivity, viscosity = air(mean, pressure_pa)
        gain = correlations.raithby_hollands(air_rayleigh(mean, viscosity, hot - cold, gap))
        conductance = shape * conductivity * gain
        return conductance, conductance * (1 + 0.2 * (gain > 1))

    return gas


def _cross_flow(node: str, diameter_m: Number, length_m: Number, pressure_pa: float) -> Loss:
    area = np.pi * diameter_m * length_m

    def law(surface: State, now: Surroundings) -> tuple[Array, Number]:
        rise = surface.kelvin - now.air
        film, slope = laws.round_cylinder(diameter_m, rise, now, pressure_pa)
        return area * film * rise, area * slope

    return Loss(node, "convection", law)
