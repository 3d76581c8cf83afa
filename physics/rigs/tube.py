"""The tube receiver of a trough: bare, or in a glass envelope with air or a vacuum."""

from collections.abc import Callable

import numpy as np

from physics.arrays import Array, Number
from physics.heat import correlations
from physics.heat.fluids import Place, air, air_rayleigh
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs import laws
from physics.rigs.loop import Segment
from physics.rigs.parts import GLASS_J_M3_K, METALS, Receiver, Wetted
from physics.solver.network import Link, Loss, Node, State, Surroundings

_WET_ANGLE = np.linspace(0, 2 * np.pi, 721)
_FILL = (_WET_ANGLE - np.sin(_WET_ANGLE)) / (2 * np.pi)


def tube_receiver(designs: Designs, cells: int) -> Receiver:
    outer = designs["absorber_diameter_m"]
    bore = outer - 2 * designs["wall_thickness_m"]
    length = (designs["length_m"] + designs["absorber_overhang_m"]) / cells
    pressure_pa = designs.first.site.pressure_pa
    metal_j_m3_k, metal_w_m_k = METALS[designs["absorber_material"]]
    absorber = Node("absorber", cells, metal_j_m3_k * _ring(bore, outer) * length, lead_k=12.0)
    area, volume = np.pi * outer * length, _ring(0.0, bore) * length * cells

    nodes: tuple[Node, ...] = (absorber,)
    links: tuple[Link, ...] = ()
    shares = {"absorber": designs["absorptance"]}
    exposed, diameter, emittance = "absorber", outer, laws.coating(designs)
    if designs["envelope"] != "none":
        inside = outer + 2 * designs["glass_gap_m"]
        diameter, glass = inside + 2 * designs["glass_thickness_m"], designs["glass_emittance"]
        nodes = (
            Node("glass", cells, GLASS_J_M3_K * _ring(inside, diameter) * length, lead_k=10.0, follows=0.15),
            absorber,
        )
        gas = _annulus(outer, inside, length, pressure_pa) if designs["envelope"] == "air" else None
        links = (
            laws.across_gap("absorber", "glass", area, emittance, outer / inside * (1 / glass - 1), gas),
        )
        passed = designs["glass_transmittance"]
        shares = {
            "glass": np.minimum(designs["glass_absorptance"], 1 - passed),
            "absorber": passed * designs["absorptance"],
        }
        exposed, emittance = "glass", lambda kelvin: glass

    losses = [
        _cross_flow(exposed, diameter, length, pressure_pa),
        laws.to_sky(exposed, np.pi * diameter * length, emittance),
    ]
    if np.any(designs["support_loss_w_m_k"]):
        losses.append(
            laws.to_air("absorber", "supports", lambda wind: designs["support_loss_w_m_k"] * length)
        )

    def wetted_by(node: Node, still_m3: Number | None) -> Wetted:
        fluid = node.fluid
        assert fluid is not None
        per_flow, bore_cubed = 4 / (np.pi * bore), bore**3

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

        wet = 1.0 if still_m3 is None else np.interp(still_m3 / volume, _FILL, _WET_ANGLE) / (2 * np.pi)
        wall = bore * np.log(outer / bore) / (2 * metal_w_m_k)
        return Wetted(
            node, (laws.to_fluid(node, wet * np.pi * bore * length, wall, convection, node.boils_at),)
        )

    return Receiver(cells, nodes, links, tuple(losses), volume, wetted_by, shares)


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
    shape = np.pi * length_m

    def law(surface: State, now: Surroundings) -> tuple[Array, Number]:
        rise = surface.kelvin - now.air
        film = now.air + 0.5 * rise
        conductivity, viscosity = air(film, pressure_pa)
        nusselt, slope = laws.mixed(
            correlations.churchill_bernstein(now.wind * diameter_m / viscosity),
            correlations.churchill_chu(air_rayleigh(film, viscosity, rise, diameter_m)),
        )
        scale = shape * conductivity
        return scale * nusselt * rise, scale * slope

    return Loss(node, "convection", law)
