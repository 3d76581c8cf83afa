"""What a builder is asked, in order, and the parameters that each answer sets."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from analysis.explore.materials import COATINGS, MIRRORS, Material
from physics.messages import Message
from physics.parameters import PARAMETERS, Origin, Value
from physics.parameters.definition import Entry
from physics.parameters.rig import Rig

USER, MEASURED = Origin("user"), Origin("measured")
_AT_50_DEG = 1 / math.cos(math.radians(50)) - 1


@dataclass(frozen=True)
class Option:
    label: Message
    entries: Mapping[str, Entry]


@dataclass(frozen=True)
class Question:
    """Asked where the first of its parameters has an effect.

    Attributes:
        names: The parameters that it sets.
        unit: Of a number that is typed without one.
        options: What can be chosen. Without them the answer is typed.
        blank: What no choice means.
        needed: Whether a rig cannot do without an answer.
        when: A further condition for asking.
        line: The parameter is the first of these plus the second times the answer.
    """

    label: Message
    names: tuple[str, ...]
    unit: str = ""
    hint: str = ""
    origin: Origin = USER
    options: Mapping[str, Option] = field(default_factory=dict)
    blank: Message = Message("Not sure")  # noqa: RUF009  It is a str.
    needed: Callable[[Rig], bool] = lambda rig: False
    when: Callable[[Rig], bool] = lambda rig: True
    line: tuple[float, float] = (0, 1)

    def is_asked(self, rig: Rig) -> bool:
        return self.names[0] in rig and rig.is_active(self.names[0]) and self.when(rig)


def _always(rig: Rig) -> bool:
    return True


def _outdoors(rig: Rig) -> bool:
    return bool(rig["sky"] != "lamp")


def _has_tank(rig: Rig) -> bool:
    return rig.circuit.has_tank


def _is_turned(rig: Rig) -> bool:
    """Whether it is known how."""
    return _outdoors(rig) and rig.is_set("tracking")


def fills_a_tube(rig: Rig) -> bool:
    return rig.collector.receiver == "tube" and not rig.circuit.has_flow


def _option(label: Message, **values: Value) -> Option:
    return Option(label, {name: (value, USER) for name, value in values.items()})


def _choices(name: str) -> dict[str, Option]:
    return {key: _option(label, **{name: key}) for key, label in PARAMETERS[name].choices.items()}


def _materials(label: Message, materials: Mapping[str, Material]) -> Question:
    options = {
        key: Option(one.label, {name: (value, one.origins[name]) for name, value in one.values.items()})
        for key, one in materials.items()
    }
    return Question(label, tuple(next(iter(materials.values())).values), options=options)


def _liquid(label: Message, density: float, cp: float) -> Option:
    usual = Origin("assumed", label)
    return Option(
        label,
        {"fluid": ("other", USER), "fluid_density_kg_m3": (density, usual), "fluid_cp_j_kg_k": (cp, usual)},
    )


def _own_liquid(rig: Rig) -> bool:
    return not rig.is_set("fluid_cp_j_kg_k") or rig.origin("fluid_cp_j_kg_k").kind != "assumed"


# fmt: off
_TURNING = {
    "fixed-ew": _option(Message("Not turned; it lies east–west"), tracking="fixed", axis="ew"),
    "fixed-ns": _option(Message("Not turned; it lies north–south"), tracking="fixed", axis="ns"),
    "hand-ns": _option(Message("By hand, about a north–south axis"), tracking="manual", axis="ns"),
    "hand-ew": _option(Message("By hand, about an east–west axis"), tracking="manual", axis="ew"),
    "hand-round": _option(Message("By hand, swung round on the ground"), tracking="manual", axis="vertical"),
    "hand-both": _option(Message("By hand, swung round and tilted"), tracking="manual", axis="both"),
    "motor-ns": _option(Message("By motor, about a north–south axis"), tracking="ns"),
    "motor-ew": _option(Message("By motor, about an east–west axis"), tracking="ew"),
    "motor-both": _option(Message("By motor, about two axes"), tracking="two-axis"),
}
_LIQUIDS = {
    "cooking-oil": _liquid(Message("Cooking oil"), 910.0, 2000.0),
    "glycol": _liquid(Message("Water with glycol"), 1030.0, 3700.0),
} | {key: option for key, option in _choices("fluid").items() if key != "water"}
_LAMP = Option(Message("Indoors, under a lamp"), {
    "sky": ("lamp", USER), "wind_m_s": (0.0, Origin("assumed", Message("Still air, indoors"))),
})

COLLECTOR = {
    "width": Question(Message("Width"), ("aperture_width_m",), "cm", Message("Straight across, edge to edge"),
                      MEASURED, needed=_always),
    "length": Question(Message("Length"), ("length_m",), "cm", Message("Of the mirror"), MEASURED,
                       needed=_always),
    "depth": Question(Message("Depth"), ("depth_m",), "cm", Message("From the edges down to the bottom"),
                      MEASURED),
    "acceptance": Question(Message("Acceptance half-angle"), ("acceptance_half_angle_deg",), "°",
                           Message("That the mirrors were drawn for")),
    "kept": Question(Message("Height kept"), ("height_fraction",), "%",
    Message("100 if they were not cut down")),
    "mirror": _materials(Message("Mirror"), MIRRORS),
    "pipe": Question(Message("Pipe size"), ("absorber_diameter_m",), "mm", Message("Across the outside"),
                     MEASURED),
    "metal": Question(Message("Metal"), ("absorber_material",), options=_choices("absorber_material")),
    "coating": _materials(Message("Coating"), COATINGS),
    "glass": Question(Message("Glass round the pipe"), ("envelope",), options={
        "none": _option(Message("None: a bare pipe"), envelope="none"),
        "air": _option(Message("A glass tube"), envelope="air"),
        "vacuum": _option(Message("An evacuated tube"), envelope="vacuum"),
    }),
    "area": Question(Message("Collector area"), ("area_m2",), "m²", Message("That its certificate refers to"),
                     MEASURED, needed=_always),
    "peak": Question(Message("Peak efficiency η₀"), ("eta0",), hint=Message("Such as 0.72 or 72 %")),
    "a1": Question(Message("Heat loss a₁"), ("a1_w_m2_k",), "W/m² K"),
    "a2": Question(Message("Heat loss a₂"), ("a2_w_m2_k2",), "W/m² K²"),
    "capacity": Question(Message("Heat capacity"), ("capacity_j_m2_k",), "kJ/m² K",
    Message("Also called a₅")),
    "diffuse": Question(Message("Diffuse factor"), ("diffuse_factor",), hint=Message("Kd; 0 for a dish")),
    "slant": Question(Message("Incidence factor at 50°"), ("iam_b0",), line=(1 / _AT_50_DEG,
    -1 / _AT_50_DEG)),
}
CIRCUIT = {
    "liquid": Question(Message("Liquid"), ("fluid", "fluid_density_kg_m3", "fluid_cp_j_kg_k"),
                       options=_LIQUIDS, blank=Message("Water")),
    "density": Question(Message("Liquid's density"), ("fluid_density_kg_m3",), "kg/m³", when=_own_liquid,
                        needed=_always),
    "heat": Question(Message("Liquid's heat capacity"), ("fluid_cp_j_kg_k",), "J/kg K", when=_own_liquid,
                     needed=_always),
    "litres": Question(Message("How much is poured in"), ("water_volume_l",), "L", origin=MEASURED,
                       needed=lambda rig: not fills_a_tube(rig)),
    "flow": Question(Message("Flow"), ("flow_kg_s",), "L/min",
    when=lambda rig: "flow" in rig.circuit.drivers),
    "inlet": Question(Message("Inlet temperature"), ("inlet_temp_c",), "°C"),
    "lid": Question(Message("Lid"), ("open_area_m2",), when=_has_tank, options={
        "on": _option(Message("Lid on"), open_area_m2=0.0),
        "off": Option(Message("Open to the air"), {}),
    }),
    "lagging": Question(Message("Lagging"), ("insulation_thickness_m",), "mm",
    Message("Its thickness; 0 if bare"),
                        MEASURED),
    "hoses": Question(Message("Hose to the tank"), ("pipe_length_m",), "m", Message("Its length, one way"),
                      MEASURED),
    "hose_lagging": Question(Message("Lagging on the hoses"), ("pipe_insulation_m",), "mm",
                             Message("Its thickness; 0 if bare"), MEASURED),
    "raised": Question(Message("Tank above the collector"), ("tank_elevation_m",), "cm",
                       Message("Up to the tank's bottom"), MEASURED),
}
SETTING = {
    "light": Question(Message("Light"), ("sky", "wind_m_s"), options={"lamp": _LAMP},
                      blank=Message("Outdoors, in the sun")),
    "lamp": Question(Message("Lamp's light on the collector"), ("dni_w_m2",), "W/m²",
                     when=lambda rig: not _outdoors(rig)),
    "room": Question(Message("Air in the room"), ("ambient_max_c", "ambient_min_c"), "°C",
                     when=lambda rig: not _outdoors(rig)),
    "turning": Question(Message("How it is turned"), ("tracking", "axis"), options=_TURNING,
                        blank=Message("Choose…"), needed=_always, when=_outdoors),
    "interval": Question(Message("Turned every"), ("tracking_interval_min",), "min", when=_is_turned),
    "tilt": Question(Message("Tilt"), ("tilt_deg",), "°", Message("Towards the equator; 0 if level"),
    MEASURED,
                     when=_is_turned),
    "facing": Question(Message("Facing"), ("azimuth_deg",), "°", Message("By compass, if not the equator"),
                       MEASURED, when=lambda rig: _is_turned(rig) and rig["tracking"] == "fixed"),
    "date": Question(Message("Date of the test"), ("date",), hint=Message("Day first, such as 12/03/2025")),
}
SITE = {
    "place": Question(Message("Town or coordinates"), ("latitude_deg", "longitude_deg"),
                      hint=Message("Such as Makurdi, or 7.7 N, 8.5 E"), needed=_outdoors),
    "zone": Question(Message("Time zone"), ("utc_offset_h",), "h", Message("Hours ahead of UTC")),
    "altitude": Question(Message("Altitude"), ("altitude_m",), "m"),
}
# fmt: on
QUESTIONS = COLLECTOR | CIRCUIT | SETTING | SITE
