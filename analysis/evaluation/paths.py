"""The paths by which each rig loses heat, as functions of its logged temperatures."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analysis.evaluation import loss_equations
from analysis.evaluation.efficiency import flowing
from analysis.evaluation.readings import Readings, Record, needs
from physics import optics
from physics.arrays import Array
from physics.heat import correlations
from physics.heat.fluids import ZERO_C, air, air_rayleigh
from physics.messages import Message
from physics.parameters.designs import is_flowing
from physics.parameters.rig import Rig
from physics.rigs import geometry_of
from physics.rigs.parts import METALS


class Flux(NamedTuple):
    """Watts in each interval, and the convection at the surface where there is any."""

    watts: Array
    convection: loss_equations.Convection | None = None


Path = Callable[[Readings], Flux]


def paths_of(record: Record, notes: list[Message]) -> dict[str, Path | Message]:
    """Each part of the rig by its key in `PARTS`: its loss, or what the log lacks for it."""
    rig = record.rig

    def given(path: Path, *roles: str) -> Path | Message:
        return needs(lacking) if (lacking := record.lacking(*roles)) else path

    found: dict[str, Path | Message] = {}
    if rig.collector.receiver == "plate":
        water = (
            "outlet" if rig.circuit.has_flow and (is_flowing(rig) or "outlet" in record.signals) else "fluid"
        )
        found["receiver"] = given(lambda own: _plate(rig, own), "absorber", "glass")
        found["back"] = given(lambda own: _back(rig, own, water), water)
    elif rig.collector.receiver == "tube":
        found["receiver"] = _tube(record, notes)
    else:
        found["receiver"] = Message("A rated collector has no dimensions to work its loss out from.")
    if rig.circuit.has_tank:
        found["tank"] = given(lambda own: _tank(rig, own), "fluid")
        if rig["tank_loss_w_k"] is None:
            found["tank_ends"] = given(lambda own: _tank_ends(rig, own), "fluid")
        if rig["pipe_length_m"]:
            found["descending"] = given(
                lambda own: _pipe(rig, own, "inlet", rig["return_diameter_m"]), "inlet"
            )
            found["ascending"] = given(
                lambda own: _pipe(rig, own, "outlet", rig["riser_diameter_m"]), "outlet"
            )
        bare_tank = rig["tank_loss_w_k"] is None and not rig["insulation_thickness_m"]
        if record.lacking("wind") and (bare_tank or (rig["pipe_length_m"] and not rig["pipe_insulation_m"])):
            notes.append(
                Message(
                    "No wind was logged, so a bare tank or pipe is taken to be in still air. A breeze can "
                    "double its loss."
                )
            )
    if rig.values.get("open_area_m2") and rig.is_active("open_area_m2"):
        found["evaporation"] = Message("Temperatures do not tell it. Weigh the water before and after.")
    return found


def _bare_film(own: Readings) -> Array:
    """W/m² K from a surface without lagging, where radiation and wind count as much as free convection."""
    return np.asarray(correlations.mcadams_wind(np.maximum(own.means.get("wind", 0.0), 0.0)))


def _emittance(rig: Rig, kelvin: Array) -> Array:
    above = kelvin - ZERO_C - 100
    return np.asarray(
        np.clip(
            rig["emittance"] + above * (rig["emittance_per_k"] + above * rig["emittance_per_k2"]), 0.01, 1
        )
    )


def _tube(record: Record, notes: list[Message]) -> Path | Message:
    rig = record.rig
    well_mixed = "inlet" in rig.circuit.main and record.lacking("inlet", "outlet")
    stand_ins = ("fluid",) if well_mixed or not rig.circuit.has_flow else ("inlet", "outlet")
    roles = ("absorber",) if "absorber" in record.signals else stand_ins
    if record.lacking(*roles):
        return needs(["absorber"])
    if roles == stand_ins:
        notes.append(
            Message(
                "No absorber temperature was logged. The fluid's stands in for it, which lowers the "
                "receiver's loss."
            )
        )
    bare = rig["envelope"] == "none"
    if not bare and record.lacking("glass"):
        notes.append(
            Message(
                "No glass temperature was logged. The air's stands in for it, which raises the receiver's "
                "loss."
            )
        )
    if bare and record.lacking("wind"):
        notes.append(
            Message(
                "No wind was logged, so the bare tube is taken to be in still air. A breeze can double its "
                "loss."
            )
        )
    outer, pressure_pa = rig["absorber_diameter_m"], rig.site.pressure_pa
    length = rig["length_m"] + rig.values.get("absorber_overhang_m", 0.0)
    area, inside = np.pi * outer * length, outer + 2 * rig["glass_gap_m"]

    def path(own: Readings) -> Flux:
        hot = np.mean([own[role] for role in roles], axis=0)
        if "inlet" in roles and "flow" in own and "flow" in rig.circuit.drivers:
            hot = np.where(flowing(record, own), hot, np.nan)
        cold = own["glass"] if "glass" in own and not bare else own["ambient"]
        glass = 1.0 if bare else rig["glass_emittance"]
        watts = loss_equations.receiver_radiation(
            hot, cold, area, area * inside / outer, _emittance(rig, hot), glass
        )
        watts = watts + rig["support_loss_w_m_k"] * length * (hot - own["ambient"])
        if rig["envelope"] == "vacuum":
            return Flux(watts)
        conductivity, viscosity = air(0.5 * (hot + cold), pressure_pa)
        if bare:
            nusselt = loss_equations.cylinder_convection(hot, cold, outer, pressure_pa).nusselt
            if "wind" in own:
                forced = correlations.churchill_bernstein(np.maximum(own["wind"], 0.0) * outer / viscosity)
                nusselt = np.cbrt(nusselt**3 + forced**3)
        else:
            spread = np.log(inside / outer)
            gap = 2 * spread ** (4 / 3) / ((outer / 2) ** -0.6 + (inside / 2) ** -0.6) ** (5 / 3)
            rayleigh = air_rayleigh(0.5 * (hot + cold), viscosity, hot - cold, gap)
            nusselt = 2 * correlations.raithby_hollands(rayleigh) / spread
        coefficient = nusselt * conductivity / outer
        return Flux(
            watts + coefficient * area * (hot - cold), loss_equations.Convection(nusselt, coefficient)
        )

    return path


def _tank_wall(rig: Rig) -> tuple[tuple[float, ...], tuple[float, float], float]:
    """Diameters, conductivities, and the height halfway through the lagging, which allows for its corners."""
    bore, thickness = rig["tank_diameter_m"], rig["insulation_thickness_m"]
    shell = bore + 2 * rig["tank_wall_m"]
    conductivities = (METALS["steel"][1], rig["insulation_conductivity_w_m_k"])
    return (bore, shell, shell + 2 * thickness), conductivities, rig["tank_height_m"] + thickness


def _tank_convection(rig: Rig, own: Readings) -> loss_equations.Convection:
    surface, height = own.means.get("tank_wall", own["fluid"]), _tank_wall(rig)[2]
    coefficient = loss_equations.upright_coefficient(surface - own["ambient"], height)
    conductivity = air(0.5 * (surface + own["ambient"]), rig.site.pressure_pa)[0]
    return loss_equations.Convection(coefficient * height / conductivity, coefficient)


def _tank(rig: Rig, own: Readings) -> Flux:
    if rig["tank_loss_w_k"] is not None:
        return Flux(rig["tank_loss_w_k"] * (own["fluid"] - own["ambient"]))
    if not rig["insulation_thickness_m"]:
        side = np.pi * _tank_wall(rig)[0][-1] * rig["tank_height_m"]
        return Flux(side * _bare_film(own) * (own.means.get("tank_wall", own["fluid"]) - own["ambient"]))
    watts = loss_equations.tank_loss(
        own["fluid"], own["ambient"], *_tank_wall(rig), own.means.get("tank_wall")
    )
    return Flux(watts, _tank_convection(rig, own))


def _tank_ends(rig: Rig, own: Readings) -> Flux:
    lagging = rig["insulation_thickness_m"], rig["insulation_conductivity_w_m_k"]
    area, outside = np.pi / 2 * rig["tank_diameter_m"] ** 2, _tank_convection(rig, own)
    if not rig["insulation_thickness_m"]:
        return Flux(area * _bare_film(own) * (own["fluid"] - own["ambient"]))
    return Flux(
        loss_equations.end_loss(own["fluid"], own["ambient"], area, *lagging, outside.coefficient), outside
    )


def _pipe(rig: Rig, own: Readings, role: str, bore_m: float) -> Flux:
    outer, length = bore_m + 2 * rig["pipe_insulation_m"], rig["pipe_length_m"]
    if not rig["pipe_insulation_m"]:
        return Flux(np.pi * outer * length * _bare_film(own) * (own[role] - own["ambient"]))
    wall, air_k = ((bore_m, outer), (rig["insulation_conductivity_w_m_k"],), length), own["ambient"]
    pressure_pa = rig.site.pressure_pa

    def conductance(surface_k: Array) -> Array:
        return np.asarray(
            loss_equations.cylinder_convection(surface_k, air_k, outer, pressure_pa).coefficient
            * np.pi
            * outer
            * length
        )

    surface = loss_equations.surface_temperature(
        own[role], air_k, loss_equations.wall_resistance(*wall), conductance
    )
    outside = loss_equations.cylinder_convection(surface, air_k, outer, pressure_pa)
    return Flux(loss_equations.pipe_loss(own[role], air_k, *wall, outside.coefficient), outside)


def _plate(rig: Rig, own: Readings) -> Flux:
    """From the CPC's plate to its inner glass: eq. 2, and convection across the gap."""
    width, gap = optics.section(geometry_of(rig)).absorber_width_m, rig["glass_gap_m"]
    area, hot, cold = width * rig["length_m"], own["absorber"], own["glass"]
    glass = (width + 2 * gap) * rig["length_m"]
    watts = loss_equations.receiver_radiation(
        hot, cold, area, glass, _emittance(rig, hot), rig["glass_emittance"]
    )
    conductivity, viscosity = air(0.5 * (hot + cold), rig.site.pressure_pa)
    nusselt = correlations.hollands(
        air_rayleigh(0.5 * (hot + cold), viscosity, np.maximum(hot - cold, 0.0), gap)
    )
    coefficient = nusselt * conductivity / gap
    return Flux(watts + coefficient * area * (hot - cold), loss_equations.Convection(nusselt, coefficient))


def _back(rig: Rig, own: Readings, role: str) -> Flux:
    width, length = optics.section(geometry_of(rig)).absorber_width_m, rig["length_m"]
    depth = rig["vessel_volume_l"] / 1000 / (width * length)
    area = width * length + 2 * depth * (width + length)
    thickness = rig["back_insulation_m" if rig.circuit.has_tank else "insulation_thickness_m"]
    outside, lagging = _bare_film(own), (thickness, rig["insulation_conductivity_w_m_k"])
    return Flux(loss_equations.end_loss(own[role], own["ambient"], area, *lagging, outside))
