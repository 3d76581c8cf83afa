"""A rig: a preset with checked changes."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from physics.messages import InputError, Message
from physics.parameters import PARAMETERS, PRESETS, Origin, Parameter, Value
from physics.parameters.site import Site


@dataclass(frozen=True)
class Rig:
    """An unchanging set of parameter values, made by `preset` and `replace`. `rig[name]` reads one.

    Attributes:
        kind: The preset it starts from.
        changes: The values that were set, checked.
        origins: Where those come from, if not just from the user.
    """

    kind: str
    changes: Mapping[str, Value] = field(default_factory=dict)
    origins: Mapping[str, Origin] = field(default_factory=dict, compare=False)

    def __hash__(self) -> int:
        return hash((self.kind, frozenset(self.changes.items())))

    def __getitem__(self, name: str) -> Any:
        if name not in self.values:
            raise self._unknown(name)
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    @cached_property
    def values(self) -> Mapping[str, Value]:
        """Every parameter's value, in the unit that ends its name. None stands for automatic."""
        return {**PRESETS[self.kind].defaults, **self.changes}

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return PRESETS[self.kind].parameters

    def parameter(self, name: str) -> Parameter:
        """A parameter's definition. An unknown name gets a message with the nearest one."""
        if name not in self.parameters:
            raise self._unknown(name)
        return self.parameters[name]

    def replace(self, **values: object) -> "Rig":
        """A copy with these values, which may be given as text.

        >>> preset("cpc").replace(reflectance="0,85")["reflectance"]
        0.85
        """
        checked = {name: self.parameter(name).parse(raw) for name, raw in values.items()}
        kept = {
            name: origin
            for name, origin in self.origins.items()
            if checked.get(name, self[name]) == self[name]
        }
        return Rig(self.kind, {**self.changes, **checked}, kept)

    def with_origins(self, origins: Mapping[str, Origin]) -> "Rig":
        """A copy that records where these of its values come from."""
        values = {name: self[name] for name in origins}
        return Rig(self.kind, {**self.changes, **values}, {**self.origins, **origins})

    def is_set(self, name: str) -> bool:
        """Whether the user or a rig file gave this value."""
        return name in self.changes

    def is_active(self, name: str) -> bool:
        """Whether a parameter has any effect, given the choices made in the others."""
        needs = self.parameter(name).needs
        if self.kind == "cpc" and name in ("inlet_temp_c", "cells"):
            return bool(self["flow_kg_s"] > 0)
        if self.kind == "cpc" and name in ("water_volume_l", "top_up") and self["flow_kg_s"] > 0:
            return False
        return all(self[other] in allowed for other, allowed in needs.items() if other in self)

    def origin(self, name: str) -> Origin:
        if name in self.origins:
            return self.origins[name]
        preset = PRESETS[self.kind]
        return preset.entries[name][1] if self[name] == preset.defaults[name] else Origin("user")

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
            return InputError(
                Message(
                    "The {kind} rig has no parameter {name}, which belongs to: {others}. "
                    "“troughlab params {kind}” lists its own.",
                    kind=self.kind,
                    name=name,
                    others=", ".join(kind for kind, other in PRESETS.items() if name in other.entries),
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
    """One of the rigs `thermosiphon`, `cpc`, `elastica` and `pumped`, with any values changed.

    >>> preset("cpc", reflectance=0.68)["water_volume_l"]
    8.0
    """
    if kind not in PRESETS:
        raise InputError(
            Message("There is no rig “{kind}”. Choose from {kinds}.", kind=kind, kinds=", ".join(PRESETS))
        )
    return Rig(kind).replace(**values)


def clock_seconds(clock: str) -> float:
    """Seconds since midnight of a time written HH:MM."""
    return 3600.0 * int(clock[:2]) + 60.0 * int(clock[3:])
