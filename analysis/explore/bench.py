"""Runs variants of one rig under the same weather, and against the same log if there is one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from analysis.explore.limits import OPTICAL, check_work
from physics.arrays import Array
from physics.batch import Progress, simulate_many
from physics.messages import InputError, Message
from physics.parameters import Value
from physics.parameters.rig import Rig
from physics.parameters.shapes import MEASURES
from physics.results.result import Outcome, Result
from physics.rigs import lowered_water_l
from physics.rigs.idle import replaced, without_effect
from physics.rigs.mounting import AIMING
from physics.simulation import MODELLED, simulate
from physics.weather.conditions import Conditions

if TYPE_CHECKING:
    from analysis.validation import Trial

Changes = Mapping[str, Value]

_CHUNK_CASES, _CHUNK_SHAPES = 2000, 96
"""Of one call to the solver: this bounds the curves held, and the tracing between two reports of progress."""


@dataclass(frozen=True, eq=False)
class Case:
    """One variant. Where it failed, `error` says why and there are no figures.

    Attributes:
        summary: As a single run's, with `rmse` where there is a log.
        time_s, fluid_c: Its curve, where that was asked for.
    """

    changes: Changes
    summary: dict[str, Any] = field(default_factory=dict)
    error: Message | None = None
    time_s: Array | None = None
    fluid_c: Array | None = None


@dataclass(frozen=True, eq=False)
class Bench:
    rig: Rig
    conditions: Conditions = MODELLED
    trial: "Trial | None" = None

    @classmethod
    def of(cls, rig: Rig, conditions: Conditions | None, trial: "Trial | None" = None) -> "Bench":
        if trial is not None:
            return cls(trial.rig_for(rig), trial.conditions, trial)
        return cls(rig, conditions or MODELLED)

    @property
    def replaced(self) -> set[str]:
        """The parameters for which the file stands in."""
        return replaced(self.rig, self.conditions)

    @property
    def tied(self) -> tuple[str, ...]:
        """The aim, where a meter in the collector's plane gives the light, as that holds for no other aim."""
        return AIMING if "plane" in self.conditions.signals else ()

    def is_live(self, name: str) -> bool:
        """Whether the rig has this parameter, and moving it can change anything."""
        rig = self.rig
        if name == MEASURES[0] and any(rig.values.get(other) is not None for other in MEASURES[1:]):
            return False  # The measure that the user gave stands for it.
        return name in rig and rig.is_active(name) and name not in self.replaced and name not in self.tied

    def single(self, changes: Changes) -> Result:
        return simulate(self.rig.replace(**changes), self.conditions)

    def run(
        self, variants: Sequence[Changes], progress: Progress | None = None, *, curves: bool = False
    ) -> list[Case]:
        """The case of each variant, whose values must already be checked."""
        rigs = [self.rig.varied(changes) for changes in variants]
        check_work(rigs, self.conditions)
        columns = ("fluid_c",) * curves + ((self.trial.column,) if self.trial else ())
        cases: dict[int, Case] = {}
        for chunk in _chunks(variants):
            report = part(progress, len(cases) / len(rigs), (len(cases) + len(chunk)) / len(rigs))
            report(0.0)
            outcomes = simulate_many(
                [rigs[i] for i in chunk], self.conditions, columns=columns, progress=report
            )
            for index, outcome in zip(chunk, outcomes, strict=True):
                cases[index] = self._case(variants[index], outcome, curves)
        return [cases[index] for index in range(len(rigs))]

    def _case(self, changes: Changes, outcome: Outcome, curves: bool) -> Case:
        if outcome.error is not None:
            return Case(changes, error=outcome.error)
        summary = outcome.summary
        if self.trial is not None:
            try:
                summary = summary | {"rmse": self._rmse(self.trial, outcome)}
            except InputError as error:
                return Case(changes, error=error.message)
        if not curves:
            return Case(changes, summary)
        return Case(changes, summary, None, outcome.time_s, outcome.columns["fluid_c"].copy())

    def _rmse(self, trial: "Trial", outcome: Outcome) -> float:
        rig = outcome.rig
        if trial.column not in outcome.columns:
            raise InputError(
                Message("This case does not predict {role}, which the log is compared on.", role=trial.target)
            )
        if rig.parts != self.rig.parts or rig["fluid"] != self.rig["fluid"]:
            raise InputError(
                Message("The log was read for another circuit or fluid. Compare this case on its own.")
            )
        model = np.interp(trial.time_s, outcome.time_s, outcome.columns[trial.column])
        return float(np.sqrt(np.mean((trial.measured - model) ** 2)))


def part(progress: Progress | None, start: float, end: float) -> Progress:
    """Reports the shares of one stage as the stretch from `start` to `end` of the whole."""
    return lambda share: progress(start + (end - start) * share) if progress else None


def fitted(rig: Rig, changes: Changes) -> dict[str, Value]:
    """The changes, with less water if they shrink the vessel below what is in it."""
    litres = lowered_water_l(rig, rig.varied(changes))
    return dict(changes) if litres is None else {**changes, "water_volume_l": litres}


def about_settings(rigs: Sequence[Rig]) -> list[Message]:
    """What single runs would say of these variants' settings, as a batch says nothing."""
    found = without_effect(rigs)
    if any(rig.values.get("model") == "published" for rig in rigs):
        found.append(Message("The published model never boils, however hot its water gets."))
    return found


def _chunks(variants: Sequence[Changes]) -> Iterator[list[int]]:
    """The variants' places, with those of one shape together."""
    names = [name for name in OPTICAL if any(name in changes for changes in variants)]
    shapes: dict[tuple[Value, ...], list[int]] = {}
    for index, changes in enumerate(variants):
        shapes.setdefault(tuple(changes.get(name, "") for name in names), []).append(index)
    for some in _evenly(list(shapes.values()), _CHUNK_SHAPES):
        yield from _evenly([index for members in some for index in members], _CHUNK_CASES)


def _evenly(items: list[Any], most: int) -> Iterator[list[Any]]:
    count = math.ceil(len(items) / most)
    for index in range(count):
        yield items[index * len(items) // count : (index + 1) * len(items) // count]
