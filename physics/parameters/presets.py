"""The four rigs: their parameters, the value of each and where it comes from."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from physics.messages import Message
from physics.parameters.catalogue import PARAMETERS
from physics.parameters.definition import Origin, Parameter, Value

Entry = tuple[Value, Origin]


@dataclass(frozen=True, eq=False)
class Preset:
    """A kind of rig.

    Attributes:
        shape: Its mirror: `parabola`, `elastica` or `cpc`.
        adjusted: Fields in which its parameters differ from the catalogue's.
    """

    label: Message
    description: Message
    shape: str
    entries: Mapping[str, Entry]
    adjusted: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @cached_property
    def parameters(self) -> Mapping[str, Parameter]:
        """Its parameters, in the catalogue's order."""
        return {
            name: replace(parameter, **self.adjusted.get(name, {}))
            for name, parameter in PARAMETERS.items()
            if name in self.entries
        }

    @cached_property
    def defaults(self) -> Mapping[str, Value]:
        return {name: parameter.parse(self.entries[name][0]) for name, parameter in self.parameters.items()}


def _from(kind: str, note: str = "", /, **values: Value) -> dict[str, Entry]:
    return {name: (value, Origin(kind, Message(note) if note else "")) for name, value in values.items()}


# fmt: off
_COMMON = _from(
    "assumed", optical_factor=1, tracking_error_deg=0, tracking_interval_min=30, axis="ns", tilt_deg=0,
    absorptance=0.95, emittance=0.9, emittance_per_k=0, emittance_per_k2=0, glass_gap_m=0.012,
    glass_thickness_m=0.002, glass_transmittance=0.9, glass_absorptance=0.03, glass_emittance=0.88,
    initial_temp_c=None, relief_pressure_kpa=None, start="08:00", end="18:00", step_s=60, sky="ineichen",
    linke_turbidity=5, dni_w_m2=800, cloud_fraction=0, ambient_min_c=24, ambient_max_c=34, wind_m_s=2,
)
_BATCH = _from("assumed", top_up=False, top_up_temp_c=28)
_TUBE = _from("assumed", absorber_height_m=None, support_loss_w_m_k=0)
_PLAIN_MODIFIER = _from("assumed", "Like a flat-plate collector's", iam_per_deg=0, iam_per_deg2=-0.000014)
_MAKURDI_TROUGH = (
    _COMMON | _TUBE
    | _from("assumed", "That of the LS-2 collector", iam_per_deg=0.000884, iam_per_deg2=-0.00005369)
    | _from("assumed", slope_error_mrad=5, wall_thickness_m=0.001)
    | _from("published", "Abiem and Akoshile (2021)", aperture_width_m=1, length_m=1.5, rim_angle_deg=78.68,
            absorber_material="copper", envelope="vacuum", date=dt.date(2019, 5, 12))
    | _from("published", "The paper's text; its Table 1 gives a north–south axis", tracking="two-axis")
    | _from("inferred", "Aperture width ÷ concentration ratio", absorber_diameter_m=0.0284)
    | _from("inferred", "Makurdi, the first author's university", latitude_deg=7.73, longitude_deg=8.54,
            altitude_m=100, utc_offset_h=1)
    | _from("calibrated", "To the thermosiphon's measured peak efficiency of 43–46 % on global irradiance",
            reflectance=0.65)
)

PRESETS = {
    "thermosiphon": Preset(
        Message("Thermosiphon trough"),
        Message("A parabolic trough whose water circulates by itself to an insulated steam tank (Makurdi)."),
        "parabola",
        _MAKURDI_TROUGH | _BATCH
        | _from("published", "Abiem and Akoshile (2021)", water_volume_l=12, relief_pressure_kpa=120,
                insulation_thickness_m=0.033, insulation_conductivity_w_m_k=0.045, tank_diameter_m=0.234,
                tank_height_m=0.28, tank_elevation_m=0.4)
        | _from("inferred", "From the paper's Table 2", riser_diameter_m=0.019, return_diameter_m=0.027)
        | _from("assumed", initial_temp_c=28, tank_wall_m=0.001, pipe_length_m=1.2, pipe_insulation_m=0.015,
                fittings_k=3, cells=3),
    ),
    "cpc": Preset(
        Message("CPC boiler"),
        Message("A glazed compound parabolic concentrator over a flat boiler, filled once "
                "a day (Ouagadougou)."),
        "cpc",
        _COMMON | _BATCH | _PLAIN_MODIFIER
        | _from("assumed", "The paper gives no dimension or material", aperture_width_m=1, length_m=1.5,
                acceptance_half_angle_deg=20, height_fraction=0.5, slope_error_mrad=10, tracking="fixed",
                axis="ew", tilt_deg=12, wall_thickness_m=0.001, absorber_material="steel", glass_gap_m=0.02,
                glass_thickness_m=0.003, water_volume_l=8, vessel_volume_l=10, insulation_thickness_m=0.04,
                insulation_conductivity_w_m_k=0.045)
        | _from("assumed", model="full", initial_temp_c=None, inlet_temp_c=30, cells=6, ambient_min_c=28)
        | _from("published", "The Ouagadougou CPC study", reflectance=0.68, flow_kg_s=0, start="08:00",
                end="18:00", date=dt.date(2021, 4, 2), sky="eufrat", ambient_max_c=42)
        | _from("inferred", "Ouagadougou", latitude_deg=12.37, longitude_deg=-1.52, altitude_m=300,
                utc_offset_h=0)
        | _from("inferred", "Saturation at the measured plateau of 107–108 °C", relief_pressure_kpa=132)
        | _from("calibrated", "To the paper's modelled 812 W/m² on 2 April", linke_turbidity=8)
        | _from("calibrated",
                "To the paper's modelled 120 °C at reflectance 0.68 on 2 April. This mirror, traced, "
                "reflects a ray less than once on average, so the value stands for missing losses too",
                mean_reflections=2.46), {"flow_kg_s": {"slider": (0, 0.02, 0.0005)}},
    ),
    "elastica": Preset(
        Message("Buckled-sheet trough"),
        Message("A flat sheet pushed into a curve, under a bare steel pipe part full of water (Ile-Ife)."),
        "elastica",
        _COMMON | _BATCH | _TUBE | _PLAIN_MODIFIER
        | _from("published", "Morka, Esiekpe and Okoye (2025)", aperture_width_m=1, length_m=1.04,
                rim_angle_deg=40, absorber_diameter_m=0.076, absorber_overhang_m=0.22,
                wall_thickness_m=0.0025, absorber_material="steel", envelope="none", water_volume_l=3,
                tracking="manual", tracking_interval_min=30, tilt_deg=12.5)
        | _from("inferred", "Ile-Ife, the only site that the paper names", latitude_deg=7.5,
                longitude_deg=4.52, altitude_m=280, utc_offset_h=1)
        | _from("assumed", "Kitchen foil on sheet steel", reflectance=0.75, slope_error_mrad=10)
        | _from("assumed", "The middle of the tests of August–October 2024", date=dt.date(2024, 9, 15))
        | _from("assumed", initial_temp_c=30, ambient_min_c=22, ambient_max_c=30, wind_m_s=1.5, step_s=30),
        {"rim_angle_deg": {
            "high": 80, "slider": (15, 70, 0.5),
            "help": Message("Slope of the sheet at its edge, which is not the rim angle of a parabola."),
        }},
    ),
    "pumped": Preset(
        Message("Pumped trough"),
        Message("A parabolic trough with water or oil pumped through it at a given or logged flow."),
        "parabola",
        _MAKURDI_TROUGH | _from("assumed", fluid="water", flow_kg_s=0.02, inlet_temp_c=30, cells=4,
                step_s=10), ),
}
# fmt: on
