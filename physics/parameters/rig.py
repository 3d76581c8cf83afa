"""A rig: a collector and a circuit, with a preset's values and checked changes."""

import dataclasses
import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from physics.heat.fluids import ZERO_C, Liquid, liquid, plain_liquid
from physics.messages import InputError, Message
from physics.parameters.catalogue import PARAMETERS
from physics.parameters.definition import Entry, Origin, Parameter, Value, Values
from physics.parameters.parts import CIRCUITS, COLLECTORS, Circuit, Collector, tank_l
from physics.parameters.presets import PARTS, PRESETS, Layout, layout
from physics.parameters.shapes import MEASURES
from physics.parameters.site import Site

DERIVED = ("rim_angle_deg", "water_volume_l", "area_m2", "circuit")
"""The values that can follow from others, where they are not set."""
ROUNDING = 1.005
"""A vessel may be filled this far past its computed capacity, so that a 4.99 L pipe takes its nominal 5 L."""
_FLOW, _SIDES = "flow_kg_s", ("aperture_width_m", "length_m")
_FOLLOWS = Origin("inferred", Message("From the rig's other values"))


@dataclass(frozen=True)
class Rig:
    """An unchanging set of parameter values, made by `preset` and `replace`. `rig[name]` reads one.

    Attributes:
        kind: The preset it starts from. Ask its `collector` and `circuit` what it is.
        changes: The values that were set, checked.
        origins: Where those come from, if not just from the user.
        inherited: Values that were never set, and that the preset had when the rig was saved.
        shelved: Values that were set on parts which it no longer has. They come back with those.
    """

    kind: str
    changes: Mapping[str, Value] = field(default_factory=dict)
    origins: Mapping[str, Origin] = field(default_factory=dict, compare=False)
    inherited: Mapping[str, Entry] = field(default_factory=dict)
    shelved: Mapping[str, Entry] = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.kind, frozenset(self.changes.items())))

    def __reduce__(self) -> tuple[Any, ...]:
        """Without what is cached, as a layout is known by its identity."""
        return Rig, (self.kind, self.changes, self.origins, self.inherited, self.shelved)

    def __getitem__(self, name: str) -> Any:
        if name not in self.values:
            raise self._unknown(name)
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    @cached_property
    def layout(self) -> Layout:
        preset, changes = PRESETS[self.kind], self.changes
        return layout(preset, changes.get("collector", preset.shape), changes.get("circuit", preset.circuit))

    @property
    def defaults(self) -> Mapping[str, Value]:
        """The values before any change, with these parts."""
        if not self.inherited:
            return self.layout.defaults
        return {**self.layout.defaults, **{name: value for name, (value, _) in self.inherited.items()}}

    @cached_property
    def values(self) -> Mapping[str, Value]:
        """Every parameter's value, in the unit that ends its name. None stands for automatic."""
        changes = self.changes
        values: dict[str, Any] = {**self.defaults, **changes}
        if PRESETS[self.kind].flow_opens and "circuit" not in changes and values.get("flow_kg_s"):
            values["circuit"] = "once-through"
        if angle_deg := COLLECTORS[values["collector"]].angle_deg:
            for name in MEASURES[1:]:
                if values[name] is not None:
                    values["rim_angle_deg"] = angle_deg(name, values[name] / values["aperture_width_m"])
        elif "area_m2" in values and "area_m2" not in changes and not self.shelved.keys().isdisjoint(_SIDES):
            sides: dict[str, Any] = {**PRESETS[self.kind].entries, **self.shelved}
            if all(name in sides for name in _SIDES):
                values["area_m2"] = min(math.prod(sides[name][0] for name in _SIDES), 10_000.0)
        if "water_volume_l" not in changes and (litres := _capacity_l(values)) is not None:
            values["water_volume_l"] = _fitted(values["water_volume_l"], litres)
        return values

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return self.layout.parameters

    @property
    def collector(self) -> Collector:
        return COLLECTORS[self["collector"]]

    @property
    def circuit(self) -> Circuit:
        return CIRCUITS[self["circuit"]]

    @property
    def parts(self) -> tuple[str, str]:
        """The names of its collector and its circuit."""
        return self["collector"], self["circuit"]

    @property
    def has_own_parts(self) -> bool:
        """Whether a part was chosen in place of the preset's, whose label then no longer fits."""
        return self.layout is not Rig(self.kind).layout

    @property
    def label(self) -> Message:
        if not self.has_own_parts:
            return PRESETS[self.kind].label
        collector, circuit = (PARAMETERS[name].choices[self[name]] for name in PARTS)
        return Message("{collector} · {circuit}", collector=collector, circuit=circuit)

    @property
    def area_m2(self) -> float:
        """Of the aperture, or what a rating refers to."""
        return float(area_of(self.values))

    @property
    def capacity_l(self) -> float | None:
        """The most liquid that can be poured in. None where it flows through, or where nothing limits it."""
        return _capacity_l(self.values)

    @property
    def axis_slope_deg(self) -> float:
        """How steeply a trough's long axis rises."""
        values = self.values
        slopes = values["tracking"] in ("fixed", "manual") and values["axis"] == "ns"
        return abs(self["tilt_deg"]) if slopes else 0.0

    @property
    def can_boil(self) -> bool:
        return bool(self["fluid"] == "water" and self.values.get("model") != "published")

    @property
    def liquid(self) -> Liquid:
        if self["fluid"] != "other":
            return liquid(self["fluid"])
        return plain_liquid(
            self["fluid_density_kg_m3"], self["fluid_cp_j_kg_k"], self["fluid_viscosity_pa_s"]
        )

    def parameter(self, name: str) -> Parameter:
        """A parameter's definition. An unknown name gets a message with the nearest one."""
        if name not in self.parameters:
            raise self._unknown(name)
        return self.parameters[name]

    def replace(self, **values: object) -> "Rig":
        """A copy with these values, in any order. They may be given as text, with a unit.

        >>> preset("cpc").replace(reflectance="0,85")["reflectance"]
        0.85
        >>> preset("pumped").replace(water_volume_l="500 mL", circuit="recirculating")["water_volume_l"]
        0.5
        """
        parts = {name: PARAMETERS[name].parse(values[name]) for name in PARTS if name in values}
        rig = self._with_parts(parts) if parts else self
        rig = rig.varied(
            {name: rig.parameter(name).parse(raw) for name, raw in values.items() if name != _FLOW}
        )
        if _FLOW in values:  # Last, as a flow by volume is of the liquid that was just chosen.
            kg_per_litre = float(rig.liquid.density(rig.liquid.level(ZERO_C + 20))) / 1000
            rig = rig.varied({_FLOW: rig.parameter(_FLOW).parse(values[_FLOW], kg_per_litre)})
        return rig

    def varied(self, checked: Mapping[str, Value]) -> "Rig":
        """As `replace`, for values that are already checked.

        That is quick enough for thousands of designs.
        """
        if any(name in checked and checked[name] != self.changes.get(name) for name in PARTS):
            return self.replace(**checked)
        changes = dict(self.changes)
        if any(checked.get(name) is not None for name in MEASURES):
            changes = {name: value for name, value in changes.items() if name not in MEASURES}
        changes |= checked
        kept = {
            name: one for name, one in self.origins.items() if changes.get(name, ...) == self.changes[name]
        }
        return Rig(self.kind, changes, kept, self.inherited, self.shelved)

    def _with_parts(self, parts: Mapping[str, Value]) -> "Rig":
        new = Rig(
            self.kind, {name: self.changes[name] for name in PARTS if name in self.changes} | dict(parts)
        )

        def carries_over(name: str, value: Value) -> bool:
            if name not in new or name in PARTS:
                return False
            now = new.parameter(name)
            same = self.parameters.get(name, now).help == now.help
            return same and (not isinstance(value, float) or now.low <= value <= now.high)

        mine = {name: (value, self.origins.get(name, Origin("user"))) for name, value in self.changes.items()}
        mine = {**self.shelved, **mine}
        kept = {name: entry for name, entry in mine.items() if carries_over(name, entry[0])}
        return Rig(
            self.kind,
            {**{name: value for name, (value, _) in kept.items()}, **new.changes},
            {name: origin for name, (_, origin) in kept.items() if origin != Origin("user")},
            {name: entry for name, entry in self.inherited.items() if carries_over(name, entry[0])},
            {name: entry for name, entry in mine.items() if name not in kept and name not in new},
        )

    def with_origins(self, origins: Mapping[str, Origin]) -> "Rig":
        """A copy that records where these of its values come from."""
        changes = {**self.changes, **{name: self[name] for name in origins}}
        return dataclasses.replace(self, changes=changes, origins={**self.origins, **origins})

    def without(self, *names: str) -> "Rig":
        """A copy in which these are no longer set."""
        changes = {name: value for name, value in self.changes.items() if name not in names}
        origins = {name: origin for name, origin in self.origins.items() if name in changes}
        return dataclasses.replace(self, changes=changes, origins=origins)

    def is_set(self, name: str) -> bool:
        """Whether the user or a rig file gave this value."""
        return name in self.changes

    def is_active(self, name: str) -> bool:
        """Whether a parameter has any effect, given the choices made in the others."""
        parameter, values = self.parameter(name), self.values
        if name == _FLOW and self.is_set("circuit") and not self.circuit.has_flow:
            return False
        if parameter.acts is not None and not parameter.acts(values):
            return False
        return all(values[other] in allowed for other, allowed in parameter.needs.items() if other in values)

    def origin(self, name: str) -> Origin:
        if name in self.origins:
            return self.origins[name]
        usual, origin = self.inherited.get(name) or (self.layout.defaults[name], self.layout.entries[name][1])
        if self[name] == usual and not (name in PARTS and self[name] != PRESETS[self.kind].defaults[name]):
            return origin
        return Origin("user") if self.is_set(name) else _FOLLOWS

    def to_json(self) -> dict[str, Any]:
        return {
            name: str(value) if isinstance(value, dt.date) else value for name, value in self.values.items()
        }

    @property
    def site(self) -> Site:
        return Site(self["latitude_deg"], self["longitude_deg"], self["altitude_m"], self["utc_offset_h"])

    @property
    def start_s(self) -> float:
        """`start`, in seconds since midnight."""
        return clock_seconds(self["start"])

    @property
    def end_s(self) -> float:
        """`end`, in seconds since midnight."""
        return clock_seconds(self["end"])

    def _unknown(self, name: str) -> InputError:
        if name in PARAMETERS:
            collector, circuit = self.parts
            swaps = [("circuit", key, (collector, key)) for key in CIRCUITS]
            swaps += [("collector", key, (key, circuit)) for key in COLLECTORS]
            preset = PRESETS[self.kind]
            cures = [f"{part}={key}" for part, key, pair in swaps if name in layout(preset, *pair).parameters]
            return InputError(
                Message(
                    "The {kind} rig has no parameter {name}, which belongs to: {others}. It is now "
                    "collector={collector} on circuit={circuit}. {cure}",
                    kind=self.kind,
                    name=name,
                    others=", ".join(kind for kind, other in PRESETS.items() if name in other.parameters)
                    or Message("another pair of parts"),
                    collector=collector,
                    circuit=circuit,
                    cure=Message("It gets that with one of: {parts}.", parts=", ".join(cures))
                    if cures
                    else Message("Both parts would have to change."),
                )
            )
        longer = [known for known in self.parameters if known.startswith(name.lower())]
        nearest = longer or get_close_matches(name.lower(), self.parameters, n=1, cutoff=0)
        return InputError(
            Message(
                "There is no parameter “{name}”. The nearest is {nearest}; "
                "“troughlab params {kind}” lists them all.",
                name=name[:60],
                nearest=nearest[0],
                kind=self.kind,
            )
        )


def preset(kind: str, /, **values: object) -> Rig:
    """`thermosiphon`, `cpc`, `elastica`, `pumped`, `recirculating` or `rated`, with any values changed.

    >>> preset("cpc", reflectance=0.68)["water_volume_l"]
    8.0
    """
    if kind not in PRESETS:
        raise InputError(
            Message("There is no rig “{kind}”. Choose from {kinds}.", kind=kind, kinds=", ".join(PRESETS))
        )
    return Rig(kind).replace(**values)


def area_of(values: Values) -> Any:
    return values["area_m2"] if "area_m2" in values else values["aperture_width_m"] * values["length_m"]


def _capacity_l(values: Values) -> float | None:
    circuit = CIRCUITS[values["circuit"]]
    if not circuit.holds_water:
        return None
    return tank_l(values) if circuit.has_tank else COLLECTORS[values["collector"]].holds_l(values)


def _fitted(litres: float, capacity_l: float) -> float:
    return litres if litres <= capacity_l * ROUNDING else fullest_l(capacity_l)


def fullest_l(capacity_l: float) -> float:
    """A round volume that a vessel takes."""
    return max(math.floor(100 * capacity_l) / 100, 0.01)


def clock_seconds(clock: str) -> float:
    """Seconds since midnight of a time written HH:MM."""
    return 3600.0 * int(clock[:2]) + 60.0 * int(clock[3:])
