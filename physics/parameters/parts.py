"""The collectors and the circuits: each one's parameters with their usual values, capacity and channels.

Their thermal networks are in `physics.rigs`.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from physics.messages import Message
from physics.parameters.definition import Entry, Values, entries
from physics.parameters.shapes import MEASURES, elastica_angle_deg, parabola_angle_deg


@dataclass(frozen=True, eq=False, kw_only=True)
class Part:
    """
    Attributes:
        entries: Its parameters, with the values that they take where the preset has none.
        adjusted: Fields in which its parameters differ from the catalogue's.
        own: Parameters whose preset values suit only this part, and go when it is replaced.
        channels: The roles of a log that it predicts.
    """

    description: Message
    entries: Mapping[str, Entry]
    adjusted: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    own: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Collector(Part):
    """
    Attributes:
        receiver: What takes the light: a `tube`, a glazed `plate`, or a `rated` box with no mirror to trace.
        holds_l: The liquid that it holds, or None where that has no limit.
        angle_deg: Its rim angle, from the name of another measure and that measure ÷ its width.
        with_tank, without_tank: Further entries, by the circuit.
        takes_diffuse: Whether diffuse light counts on its whole aperture, and not just on a tube.
    """

    receiver: str
    holds_l: Callable[[Values], float | None]
    angle_deg: Callable[[str, float], float] | None = None
    with_tank: Mapping[str, Entry] = field(default_factory=dict)
    without_tank: Mapping[str, Entry] = field(default_factory=dict)
    takes_diffuse: bool = False

    @property
    def has_mirror(self) -> bool:
        return self.receiver != "rated"


@dataclass(frozen=True, eq=False, kw_only=True)
class Circuit(Part):
    """
    Attributes:
        has_flow: Whether the liquid passes through the collector, which then has an inlet and an outlet.
        drivers: The roles of a log that are its inputs.
        main: The roles that stand for its liquid, best first. One of them is compared and starts a run.
    """

    has_tank: bool = False
    has_flow: bool = True
    drivers: tuple[str, ...] = ()
    main: tuple[str, ...] = ("fluid", "outlet")

    @property
    def holds_water(self) -> bool:
        """Whether it heats a given volume, and not a stream from an inlet."""
        return "inlet" not in self.drivers


def _tube_l(values: Values) -> float:
    bore = max(values["absorber_diameter_m"] - 2 * values["wall_thickness_m"], 0.0)
    return float(250 * math.pi * bore**2 * (values["length_m"] + values["absorber_overhang_m"]))


def tank_l(values: Values) -> float:
    return float(250 * math.pi * values["tank_diameter_m"] ** 2 * values["tank_height_m"])


# fmt: off
EVERY_RIG = entries(
    "assumed", fluid="water", fluid_density_kg_m3=910, fluid_cp_j_kg_k=2000, fluid_viscosity_pa_s=None,
    initial_temp_c=None, relief_pressure_kpa=None, start="08:00", end="18:00", sky="ineichen",
    linke_turbidity=5, dni_w_m2=800, cloud_fraction=0, ambient_min_c=24, ambient_max_c=34, wind_m_s=2,
    tracking="two-axis", tracking_interval_min=30, axis="ns", tilt_deg=0, azimuth_deg=None,
    tracking_lead=0, ground_albedo=0.2, rig_height_m=2, focus_delay_s=0,
)
_AIMING = ("tracking", "axis", "tilt_deg")
_MIRROR = entries(
    "assumed", aperture_width_m=1, length_m=1.5, reflectance=0.75, slope_error_mrad=10, optical_factor=1,
    tracking_error_deg=0, wall_thickness_m=0.001, absorber_material="copper", absorptance=0.95, emittance=0.9,
    emittance_per_k=0, emittance_per_k2=0, glass_gap_m=0.012, glass_thickness_m=0.002,
    glass_transmittance=0.9,
    glass_absorptance=0.03, glass_emittance=0.88,
) | entries("assumed", "Like a flat-plate collector's", iam_per_deg=0, iam_per_deg2=-0.000014)
_TROUGH = _MIRROR | entries(
    "assumed", depth_m=None, focal_length_m=None, absorber_height_m=None, absorber_overhang_m=0,
    envelope="none",
    support_loss_w_m_k=0,
)
_LAGGING = entries("assumed", insulation_conductivity_w_m_k=0.045)

COLLECTORS = {
    "parabola": Collector(
        description=Message("A parabolic mirror with a tube along its focus."),
        entries=_TROUGH | entries("assumed", rim_angle_deg=80, absorber_diameter_m=0.028),
        own=MEASURES, channels=("absorber", "glass"), receiver="tube", holds_l=_tube_l,
        angle_deg=parabola_angle_deg,
    ),
    "elastica": Collector(
        description=Message("A flat sheet pushed into a curve, under a tube."),
        entries=_TROUGH | entries("assumed", rim_angle_deg=40, absorber_diameter_m=0.076),
        adjusted={"rim_angle_deg": {
            "high": 80, "slider": (15, 70, 0.5),
            "help": Message("Slope of the sheet at its edge, which is not the rim angle of a parabola."),
        }},
        own=MEASURES, channels=("absorber", "glass"), receiver="tube", holds_l=_tube_l,
        angle_deg=elastica_angle_deg,
    ),
    "cpc": Collector(
        description=Message("A glazed box with two curved mirrors over a flat black vessel."),
        entries=_MIRROR | _LAGGING
        | entries("assumed", acceptance_half_angle_deg=20, height_fraction=0.5, vessel_volume_l=10)
        | entries("assumed", "A glazed box has walls; they are taken to be of its mirror",
        end_walls="mirror"),
        with_tank=entries("assumed", back_insulation_m=0.04),
        without_tank=entries("assumed", model="full", mean_reflections=1, insulation_thickness_m=0.04),
        own=_AIMING, channels=("absorber", "glass", "cover"), receiver="plate",
        holds_l=lambda values: float(values["vessel_volume_l"]), takes_diffuse=True,
    ),
    "rated": Collector(
        description=Message("A dish, box cooker, flat plate or evacuated tube, given by its efficiency "
            "curve."),
        entries=entries("assumed", "A plain glazed flat plate", area_m2=2, eta0=0.72, a1_w_m2_k=4,
        a2_w_m2_k2=0.015,
                  capacity_j_m2_k=7000, diffuse_factor=0.9, iam_b0=0.15),
        own=_AIMING, receiver="rated", holds_l=lambda values: None, takes_diffuse=True,
    ),
}

_VESSEL = entries(
    "assumed", water_volume_l=10, top_up=False, top_up_temp_c=28, open_area_m2=0, relative_humidity=0.4
)
_TANK = _VESSEL | _LAGGING | entries(
    "assumed", tank_diameter_m=0.25, tank_height_m=0.25, tank_wall_m=0.001, tank_loss_w_k=None,
    tank_capacity_j_k=None, surface_emittance=0.9, cells=3, step_s=60,
)

CIRCUITS = {
    "batch": Circuit(
        description=Message("The water stands still in the collector itself."),
        entries=_VESSEL | entries("assumed", step_s=30), own=("flow_kg_s",), channels=("fluid",),
        has_flow=False,
    ),
    "thermosiphon": Circuit(
        description=Message("The water circulates by itself to a tank above the collector."),
        entries=_TANK | entries("assumed", insulation_thickness_m=0.033, tank_elevation_m=0.4, fittings_k=3,
                                riser_diameter_m=0.019, return_diameter_m=0.019, pipe_length_m=1.2,
                                pipe_insulation_m=0.015),
        own=("step_s",), channels=("fluid", "outlet", "inlet", "tank_wall", "flow"), has_tank=True,
    ),
    "once-through": Circuit(
        description=Message("The water passes through the collector once, from an inlet of known "
            "temperature."),
        entries=entries("assumed", flow_kg_s=0.02, inlet_temp_c=30, cells=4, step_s=10),
        own=("step_s",), channels=("fluid", "outlet"), drivers=("inlet", "flow"), main=("outlet", "fluid"),
    ),
    "recirculating": Circuit(
        description=Message("A pump draws the water from a tank or bucket, through the collector and back."),
        entries=_TANK | entries("assumed", flow_kg_s=0.02, insulation_thickness_m=0, riser_diameter_m=0.012,
                                return_diameter_m=0.012, pipe_length_m=1.5, pipe_insulation_m=0),
        adjusted={"pipe_length_m": {"low": 0}}, own=("step_s", "insulation_thickness_m"),
        channels=("fluid", "outlet", "inlet", "tank_wall"), has_tank=True, drivers=("flow",),
        main=("fluid", "inlet", "outlet"),
    ),
}
# fmt: on
