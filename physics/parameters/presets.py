"""The presets, each a choice of parts and of values, and the parameters that follow from a rig's parts."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from physics.messages import Message
from physics.parameters.catalogue import PARAMETERS
from physics.parameters.definition import Entry, Origin, Parameter, Value, entries
from physics.parameters.parts import CIRCUITS, COLLECTORS, EVERY_RIG

PARTS = ("collector", "circuit")
_STILL_OR_FLOWING = ("batch", "once-through")


@dataclass(frozen=True, eq=False)
class Layout:
    """The parameters of a preset with some choice of parts, in the catalogue's order, and their values."""

    parameters: Mapping[str, Parameter]
    entries: Mapping[str, Entry]

    @cached_property
    def defaults(self) -> Mapping[str, Value]:
        return {name: parameter.parse(self.entries[name][0]) for name, parameter in self.parameters.items()}


@dataclass(frozen=True, eq=False)
class Preset:
    """A rig to start from.

    Attributes:
        shape: Its collector.
        entries: The values that it gives in place of its parts' usual ones.
        adjusted: Fields in which its parameters differ from the catalogue's.
        flow_opens: Whether a flow above zero turns its still batch into a once-through circuit.
    """

    label: Message
    description: Message
    shape: str
    entries: Mapping[str, Entry]
    adjusted: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    circuit: str = "batch"
    flow_opens: bool = False

    @cached_property
    def parameters(self) -> Mapping[str, Parameter]:
        """Those of its own parts."""
        own = layout(self, self.shape, self.circuit).parameters
        return {name: parameter for name, parameter in own.items() if name not in PARTS}

    @property
    def defaults(self) -> Mapping[str, Value]:
        return layout(self, self.shape, self.circuit).defaults


@cache
def layout(preset: Preset, collector: str, circuit: str) -> Layout:
    """A preset's values hold on other parts too, but for those that were a replaced part's `own`."""
    front, back = COLLECTORS[collector], CIRCUITS[circuit]
    usual = {**EVERY_RIG, **front.entries, **(front.with_tank if back.has_tank else front.without_tank)}
    adjusted = {**front.adjusted, **back.adjusted}
    if preset.flow_opens and collector == preset.shape and circuit in _STILL_OR_FLOWING:
        usual |= {name: entry for key in _STILL_OR_FLOWING for name, entry in CIRCUITS[key].entries.items()}
        adjusted |= preset.adjusted
    usual |= back.entries
    gone = COLLECTORS[preset.shape].own * (collector != preset.shape)
    gone += CIRCUITS[preset.circuit].own * (circuit != preset.circuit)
    usual |= {
        name: entry
        for name, entry in preset.entries.items()
        if name not in gone and (name in usual or PARAMETERS[name].group == "site")
    }
    usual |= {"collector": (collector, Origin("assumed")), "circuit": (circuit, Origin("assumed"))}
    usual |= {
        name: entry for name, entry in preset.entries.items() if name in PARTS and entry[0] == usual[name][0]
    }
    named = {
        name: replace(one, **adjusted.get(name, {})) for name, one in PARAMETERS.items() if name in usual
    }
    return Layout(named, usual)


# fmt: off
_KANO = entries("assumed", "Kano, in the dry season", latitude_deg=12, longitude_deg=8.52, altitude_m=480,
                  utc_offset_h=1, date=dt.date(2025, 3, 1), ambient_min_c=21, ambient_max_c=36)
_MAKURDI_TROUGH = (
    entries("assumed", "That of the LS-2 collector", iam_per_deg=0.000884, iam_per_deg2=-0.00005369)
    | entries("assumed", slope_error_mrad=5, wall_thickness_m=0.001)
    | entries("published", "Abiem and Akoshile (2021)", aperture_width_m=1, length_m=1.5, rim_angle_deg=78.68,
            absorber_material="copper", date=dt.date(2019, 5, 12))
    | entries("assumed", "The paper's vacuum was drawn with a syringe, and may conduct like air",
            envelope="vacuum")
    | entries("published", "The paper's text; its Table 1 gives a north–south axis", tracking="two-axis")
    | entries("inferred", "Aperture width ÷ concentration ratio", absorber_diameter_m=0.0284)
    | entries("inferred", "Makurdi, the first author's university", latitude_deg=7.73, longitude_deg=8.54,
            altitude_m=100, utc_offset_h=1)
    | entries("calibrated", "To the thermosiphon's measured peak efficiency of 43–46 % on global irradiance, "
            "under an assumed clear sky. A hazier one needs more", reflectance=0.63)
)

PRESETS = {
    "thermosiphon": Preset(
        Message("Thermosiphon trough"),
        Message("A parabolic trough whose water circulates by itself to an insulated steam tank (Makurdi)."),
        "parabola",
        _MAKURDI_TROUGH
        | entries("published", "Abiem and Akoshile (2021)", collector="parabola", circuit="thermosiphon",
                  relief_pressure_kpa=120,
                  insulation_thickness_m=0.033, insulation_conductivity_w_m_k=0.045, tank_diameter_m=0.234,
                  tank_height_m=0.28, tank_elevation_m=0.4)
        | entries("assumed", "The tank's published volume; the fill is not given", water_volume_l=12)
        | entries("inferred", "From the paper's Table 2", riser_diameter_m=0.019, return_diameter_m=0.027)
        | entries("assumed", initial_temp_c=28, tank_wall_m=0.001, pipe_length_m=1.2, pipe_insulation_m=0.015,
                  fittings_k=3, cells=3),
        circuit="thermosiphon",
    ),
    "cpc": Preset(
        Message("CPC boiler"),
        Message("A glazed compound parabolic concentrator over a flat boiler, filled once "
                  "a day (Ouagadougou)."),
        "cpc",
        entries("assumed", "The paper gives no dimension or material", aperture_width_m=1, length_m=1.5,
                  acceptance_half_angle_deg=20, height_fraction=0.5, slope_error_mrad=10, tracking="fixed",
                  axis="ew", tilt_deg=12, wall_thickness_m=0.001, absorber_material="steel", glass_gap_m=0.02,
                  glass_thickness_m=0.003, water_volume_l=8, vessel_volume_l=10, insulation_thickness_m=0.04,
                  insulation_conductivity_w_m_k=0.045)
        | entries("assumed", model="full", initial_temp_c=None, inlet_temp_c=30, cells=6, ambient_min_c=28,
                  step_s=60)
        | entries("published", "The Ouagadougou CPC study", collector="cpc", circuit="batch",
                  reflectance=0.68, flow_kg_s=0, start="08:00",
                  end="18:00", date=dt.date(2021, 4, 2), sky="eufrat", ambient_max_c=42)
        | entries("inferred", "Ouagadougou", latitude_deg=12.37, longitude_deg=-1.52, altitude_m=300,
                  utc_offset_h=0)
        | entries("inferred", "Saturation at the measured 107–108 °C. The paper does not say that it boiled",
                  relief_pressure_kpa=132)
        | entries("calibrated", "To the paper's modelled 812 W/m² on 2 April", linke_turbidity=8)
        | entries("calibrated",
                  "To the paper's modelled 120 °C at reflectance 0.68 on 2 April. This mirror, traced, "
                  "reflects a ray less than once on average, so the value stands for missing losses too",
                  mean_reflections=2.46),
        {"flow_kg_s": {"slider": (0, 0.02, 0.0005)}}, flow_opens=True,
    ),
    "elastica": Preset(
        Message("Buckled-sheet trough"),
        Message("A flat sheet pushed into a curve, under a bare steel pipe part full of water (Ile-Ife)."),
        "elastica",
        entries("published", "Morka, Esiekpe and Okoye (2025)", collector="elastica", circuit="batch",
                  aperture_width_m=1, length_m=1.04,
                  rim_angle_deg=40, absorber_diameter_m=0.076, absorber_overhang_m=0.22,
                  wall_thickness_m=0.0025, absorber_material="steel", envelope="none", water_volume_l=3,
                  tracking="manual", tracking_interval_min=30, tilt_deg=12.5)
        | entries("inferred", "Ile-Ife, the only site that the paper names", latitude_deg=7.5,
                  longitude_deg=4.52, altitude_m=280, utc_offset_h=1)
        | entries("assumed", "Kitchen foil on sheet steel", reflectance=0.75, slope_error_mrad=10)
        | entries("assumed", "The middle of the tests of August–October 2024", date=dt.date(2024, 9, 15))
        | entries("assumed", initial_temp_c=30, ambient_min_c=22, ambient_max_c=30, wind_m_s=1.5, step_s=30),
    ),
    "pumped": Preset(
        Message("Pumped trough"),
        Message("A parabolic trough with water or oil pumped through it at a given or logged flow."),
        "parabola",
        _MAKURDI_TROUGH, circuit="once-through",
    ),
    "recirculating": Preset(
        Message("Trough, pump and bucket"),
        Message("A small trough with a bare tube, turned by hand, and a pump that draws from a lidded "
            "bucket."),
        "parabola",
        _KANO | entries("assumed", aperture_width_m=0.8, length_m=1.2, rim_angle_deg=90,
        absorber_diameter_m=0.022,
                        tracking="manual", tracking_interval_min=15, flow_kg_s=0.025, cells=3),
        circuit="recirculating",
    ),
    "rated": Preset(
        Message("Rated collector"),
        Message("A collector given by its efficiency curve, here a flat plate, with a pump and an insulated "
            "tank."),
        "rated",
        _KANO | entries("assumed", tracking="fixed", tilt_deg=15, flow_kg_s=0.04, cells=8, water_volume_l=120,
                        tank_diameter_m=0.45, tank_height_m=0.95, insulation_thickness_m=0.05,
                        pipe_length_m=3,
                        pipe_insulation_m=0.015),
        circuit="recirculating",
    ),
}
# fmt: on
