"""Several rigs seen as one, whose parameters are arrays where they differ."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np

from physics.arrays import Array
from physics.parameters import PARAMETERS
from physics.parameters.rig import DERIVED, Rig, area_of

Key = TypeVar("Key", bound=Hashable)

_SHARED = tuple(
    name
    for name, one in PARAMETERS.items()
    if one.kind != "number" or one.group == "site" or name.startswith("fluid_")
)
_AUTOMATIC = ("initial_temp_c", "relief_pressure_kpa", "tank_loss_w_k", "tank_capacity_j_k")
_OPTIONAL = ("pipe_length_m", "open_area_m2")


def structure(rig: Rig) -> Hashable:
    """Rigs that agree in this have one network, one liquid and one clock, and can be solved together."""
    value = rig.values.get
    automatic, absent = [value(name) is None for name in _AUTOMATIC], [not value(name) for name in _OPTIONAL]
    return rig.layout, *map(value, _SHARED), *automatic, *absent, _lies_in_a_slope(rig)


def _lies_in_a_slope(rig: Rig) -> bool:
    return rig.values["circuit"] == "batch" and bool(rig.axis_slope_deg)


def is_flowing(rig: Rig) -> bool:
    """Whether fluid is pumped once through the rig, from an inlet to an outlet."""
    return not rig.circuit.holds_water


class Designs:
    """Rigs of one `structure`. `designs[name]` is a plain value where all agree, and otherwise an array."""

    def __init__(self, rigs: Sequence[Rig]) -> None:
        self.rigs = rigs
        self.first = rigs[0]
        self._values: dict[str, Any] = dict(self.first.values)
        self.varied: set[str] = set()
        if len(rigs) > 1:
            for name in {name for rig in rigs for name in (*rig.changes, *rig.inherited)}.union(DERIVED):
                values = [rig.values.get(name) for rig in rigs]
                if len(set(values)) > 1:
                    self._values[name] = np.array(values, float)
                    self.varied.add(name)

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    @property
    def area_m2(self) -> Any:
        return area_of(self._values)

    def get(self, name: str, default: Any) -> Any:
        return self._values.get(name, default)

    def distinct(self, names: Sequence[str], key: Callable[[Rig], Key]) -> tuple[list[Key], "Spread"]:
        """The different values of `key`, which reads only `names`, and their spread over the designs."""
        varied = [name for name in names if name in self.varied]
        if not varied:
            return [key(self.first)], Spread(np.zeros(1, int))
        places: dict[tuple[Any, ...], int] = {}
        keys: list[Key] = []
        index = []
        for rig in self.rigs:
            values = tuple(rig.values[name] for name in varied)
            if values not in places:
                places[values] = len(keys)
                keys.append(key(rig))
            index.append(places[values])
        return keys, Spread(np.array(index))


class Spread:
    """Turns one result per distinct key into an array whose last axis runs over the designs."""

    def __init__(self, index: np.ndarray[Any, np.dtype[np.int_]]) -> None:
        self.index = index

    def numbers(self, results: Sequence[float]) -> Any:
        return results[0] if len(results) == 1 else np.array(results)[self.index]

    def columns(self, results: Sequence[Array]) -> Array:
        """Each result ends in an axis of length 1, or of the days where there is only one result."""
        return results[0] if len(results) == 1 else np.concatenate(results, axis=-1).take(self.index, axis=-1)
