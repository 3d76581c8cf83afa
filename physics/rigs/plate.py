"""The CPC's receiver: a cover over the aperture, an inner glass, and a plate on a flat vessel."""

from collections.abc import Mapping

import numpy as np

from physics import optics
from physics.arrays import Array, Number
from physics.heat import correlations
from physics.heat.fluids import Place, air, air_rayleigh
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs import laws
from physics.rigs.loop import Segment
from physics.rigs.parts import GLASS_J_M3_K, METALS, Receiver, Wetted
from physics.rigs.reflector import GEOMETRY, geometry_of
from physics.solver.network import Loss, Node


def plate_receiver(designs: Designs, cells: int) -> Receiver:
    """Equation numbers are the paper's. The `published` model keeps its coefficients, misprints mended."""
    full = designs.get("model", "full") == "full"
    shapes, spread = designs.distinct(GEOMETRY, geometry_of)
    width_m: Number = spread.numbers([optics.section(shape).absorber_width_m for shape in shapes])
    length, gap = designs["length_m"], designs["glass_gap_m"]
    volume = designs["vessel_volume_l"] / 1000
    depth, glass_width = volume / (width_m * length), width_m + 2 * gap
    cover, glass, plate = (
        width * length / cells for width in (designs["aperture_width_m"], glass_width, width_m)
    )
    metal_j_m3_k, metal_w_m_k = METALS[designs["absorber_material"]]
    pane = GLASS_J_M3_K * designs["glass_thickness_m"]
    nodes = (
        Node("cover", cells, pane * cover, lead_k=10.0, follows=0.2),
        Node("glass", cells, pane * glass, lead_k=15.0, follows=0.6),
        Node("absorber", cells, metal_j_m3_k * designs["wall_thickness_m"] * plate, lead_k=10.0),
    )

    cavity = 0.0085 * (glass_width + depth + gap) / (4 * glass_width * (depth + gap))  # Eqs. 8 and 9
    pressure_pa = designs.first.site.pressure_pa

    def under_cover(hot: Array, cold: Array) -> tuple[Array, Array]:
        growing = (glass * cavity) * np.abs(hot - cold)
        conductance = 3.25 * glass + growing
        return conductance, conductance + growing

    def under_glass(hot: Array, cold: Array) -> tuple[Array, Array]:
        mean = 0.5 * (hot + cold)
        conductivity, viscosity = air(mean, pressure_pa)
        nusselt = correlations.hollands(air_rayleigh(mean, viscosity, np.maximum(hot - cold, 0.0), gap))
        still = conductivity * (plate / gap)
        return still * nusselt, still * np.minimum(1.2 * nusselt, 3.0 * nusselt - 2.0)

    emittance = designs["glass_emittance"]
    grey = 1 / emittance - 1
    links = (
        laws.across_gap("glass", "cover", glass, lambda kelvin: emittance, glass / cover * grey, under_cover),
        laws.across_gap(
            "absorber",
            "glass",
            plate,
            laws.coating(designs),
            plate / glass * grey,
            under_glass if full else None,
        ),
    )
    in_wind = correlations.watmuff_wind if full else correlations.mcadams_wind
    losses = (
        laws.to_air("cover", "convection", lambda wind: cover * in_wind(wind)),
        laws.to_sky("cover", cover, lambda kelvin: emittance),
    )

    def from_behind(node: Node) -> Loss:
        behind = plate + 2 * depth * (length + width_m) / cells
        thickness = designs.get("back_insulation_m", designs["insulation_thickness_m"])
        lagging = thickness / designs["insulation_conductivity_w_m_k"]
        return laws.to_air(
            node.name, "back", lambda wind: behind / (lagging + 1 / correlations.mcadams_wind(wind))
        )

    def wetted_by(node: Node, still_m3: Number | None) -> Wetted:
        fluid = node.fluid
        assert fluid is not None
        hydraulic = 2 * width_m * depth / (width_m + depth)  # Eq. 14
        across = width_m * length / (2 * (width_m + length))
        graetz, across_cubed = hydraulic**2 / (width_m * depth * length), across**3
        still = correlations.mercer(0.0, 1.0)

        def convection(level: Place, difference: Array, flow: Array) -> tuple[Array, Array]:
            conductivity = fluid.conductivity(level)
            forced = still
            if still_m3 is None:
                forced = correlations.mercer(
                    graetz * flow * fluid.cp(level) / conductivity, fluid.prandtl(level)
                )
            if not full:
                coefficient = conductivity * (forced / hydraulic)
                return coefficient, coefficient
            natural = correlations.under_plate(fluid.rayleigh(level) * difference * across_cubed) / across
            per_m, slope = laws.mixed(forced / hydraulic, natural)
            return per_m * conductivity, slope * conductivity

        wall = designs["wall_thickness_m"] / metal_w_m_k if full else 0.0
        link = laws.to_fluid(node, lambda boiled_kg: plate, wall, convection, node.boils_at)
        return Wetted(node, (link,), (from_behind(node),) if full else ())

    shares, cover_share = _hsieh(designs, plate / glass, glass / cover)
    return Receiver(cells, nodes, links, losses, volume, wetted_by, shares, cover_share)


def plate_duct(rig: Rig) -> Segment:
    width = optics.section(geometry_of(rig)).absorber_width_m
    area = rig["vessel_volume_l"] / 1000 / rig["length_m"]
    return Segment(rig["length_m"], 2 * area / (width + area / width), area_m2=area)


def _hsieh(
    designs: Designs, plate_to_glass: Number, glass_to_cover: Number
) -> tuple[Mapping[str, Number], Number]:
    """Eqs. 16, 19 and 21 in their usual form. The full model leaves out light that returns by the mirror."""
    passed = designs["glass_transmittance"]
    absorbed = np.minimum(designs["glass_absorptance"], 1 - passed)
    reflected, from_plate = 1 - passed - absorbed, 1 - designs["absorptance"]
    returned = (
        designs["reflectance"] ** (2 * designs["mean_reflections"])
        if designs.get("model", "full") == "published"
        else 0.0
    )
    shares = {
        "glass": passed
        * absorbed
        * (1 + reflected**2 * returned * np.minimum(glass_to_cover, 1) + from_plate * passed),
        "absorber": passed * passed * designs["absorptance"] * (1 + from_plate * reflected * plate_to_glass),
    }
    return shares, absorbed * (1 + passed * reflected * returned)
