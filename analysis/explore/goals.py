"""The smallest change of each practical parameter that reaches a goal."""

import datetime as dt
import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from analysis.explore.advice import Advice, Goal, advise, aiming_ahead
from analysis.explore.bench import Bench, Changes, fitted, part
from analysis.explore.spans import Span, is_no_remedy, spans, tidy, value_of
from physics.batch import Progress
from physics.messages import Message
from physics.parameters import Value
from physics.parameters.rig import Rig
from physics.results.result import Result
from physics.weather.conditions import Conditions

PRACTICAL = (
    "reflectance", "rim_angle_deg", "acceptance_half_angle_deg", "height_fraction", "aperture_width_m",
    "length_m", "slope_error_mrad", "tracking", "tracking_interval_min", "axis", "tilt_deg",
    "tracking_lead", "tracking_error_deg",
    "absorber_diameter_m", "absorber_height_m", "absorber_material", "absorptance",
    "emittance", "envelope", "glass_transmittance", "water_volume_l", "flow_kg_s",
    "relief_pressure_kpa", "insulation_thickness_m", "pipe_insulation_m", "tank_elevation_m",
    "depth_m", "focal_length_m", "azimuth_deg", "area_m2", "eta0", "a1_w_m2_k", "back_insulation_m",
    "open_area_m2", "tank_loss_w_k", "pipe_length_m",
)  # fmt: skip
"""What a builder can change. The weather and the site are not among them."""
_POINTS, _ROUNDS = 12, 4
"""Values tried on each side in a round, and the rounds, each closer in than the last."""


@dataclass(frozen=True)
class Reach:
    """What it takes to reach a goal.

    Attributes:
        summary: Of the rig as it is.
        advice: One for each practical parameter that can be bettered, unless the goal is `already_met`. Those
            that meet it come first, by the share of the parameter's range that they move.
    """

    goal: Goal
    summary: dict[str, Any]
    already_met: bool
    verdict: Message
    advice: tuple[Advice, ...]
    warnings: tuple[Message, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "goal": self.goal.to_json(),
            "advice": [advice.to_json() for advice in self.advice],
            "warnings": list(self.warnings),
        }


@dataclass
class _Search:
    """One parameter's candidates on each side of the rig's value, nearest first, and their scores."""

    span: Span
    own: Any
    sides: list[list[Value]]
    scores: dict[Value, tuple[float, float]] = field(default_factory=dict)

    def distance(self, value: Any) -> float:
        """As a share of the range. Choices count as far, in the order in which they are listed."""
        if self.span.choices:
            return 1 + self.span.choices.index(value) / len(self.span.choices)
        return float(abs(value - self.own) / (self.span.high - self.span.low))

    @property
    def hits(self) -> list[Value]:
        return sorted((value for value, score in self.scores.items() if score[0] >= 0), key=self.distance)

    def next_values(self) -> list[Value]:
        """At first the whole side; then the stretch before its first hit, or round its best miss."""
        found: list[Value] = []
        for side in self.sides:
            tried = [index for index, value in enumerate(side) if value in self.scores]
            low, high = 0, len(side) - 1
            if tried:
                hit = next((index for index in tried if self.scores[side[index]][0] >= 0), None)
                best = max(tried, key=lambda index: self.scores[side[index]])
                if hit is None and (self.hits or best == high):
                    continue
                pivot = best if hit is None else hit
                low = max((index for index in tried if index < pivot), default=-1) + 1
                high = (min(index for index in tried if index > best) if hit is None else hit) - 1
            if low <= high:
                places = np.unique(np.linspace(low, high, _POINTS).round().astype(int))
                found += [side[index] for index in places if side[index] not in self.scores]
        return found


def reach(
    rig: Rig, goal: Goal, conditions: Conditions | None = None, *, progress: Progress | None = None
) -> Reach:
    """Searches each practical parameter's range on both sides, and confirms what it finds by a single run."""
    bench = Bench.of(rig, conditions)
    goal.check(bench)
    base = bench.single({})
    if goal.is_met(base.summary, base.date):
        part(progress, 0, 1)(1.0)
        verdict = Message("The rig already meets this goal.")
        return Reach(goal, base.summary, True, verdict, (), tuple(base.warnings))
    # A lid that is on stays on.
    practical = [name for name in PRACTICAL if name != "open_area_m2" or rig.values.get(name)]
    searches = [_search(rig, span) for name, span in spans(bench).items() if name in practical]
    searches = [search for search in searches if any(search.sides)]
    marks = (0.0, 0.5, 0.7, 0.8, 0.85)
    for turn in range(_ROUNDS):
        _try(bench, goal, base.date, searches, part(progress, marks[turn], marks[turn + 1]))
    found = []
    for index, search in enumerate(searches):
        part(progress, marks[-1], 1)(index / len(searches))
        advice = _conclude(bench, base, goal, search)
        found.append((search.distance(advice.changes[advice.key]) if advice.met else math.inf, advice))
    ordered = tuple(advice for _, advice in sorted(found, key=lambda pair: pair[0]))
    verdict = Message("No change of one parameter reaches this goal.")
    if count := sum(bool(advice.met) for advice in ordered):
        verdict = Message("Parameters that reach this goal on their own: {count}.", count=count)
    part(progress, 0, 1)(1.0)
    return Reach(goal, base.summary, False, verdict, ordered, (*_cautions(goal, base, count), *base.warnings))


def _search(rig: Rig, span: Span) -> _Search:
    if span.choices:
        return _Search(span, rig[span.name], [[c for c in span.choices if c != rig[span.name]]])
    own = value_of(rig, span.name) or 0.0
    steps = range(math.ceil(span.low / span.step - 1e-6), math.floor(span.high / span.step + 1e-6) + 1)
    every = [tidy(step * span.step) for step in steps]
    values = [value for value in every if not is_no_remedy(span.name, own, value)]
    if len(values) < len(every):
        span = replace(span, low=min([own, *values]), high=max([own, *values]))
    return _Search(span, own, [[v for v in reversed(values) if v < own], [v for v in values if v > own]])


def _changes(rig: Rig, name: str, value: Value) -> Changes:
    return fitted(rig, {name: value})


def _try(bench: Bench, goal: Goal, date: dt.date, searches: list[_Search], progress: Progress) -> None:
    trials = [(search, value) for search in searches for value in search.next_values()]
    cases = bench.run([_changes(bench.rig, search.span.name, value) for search, value in trials], progress)
    for (search, value), case in zip(trials, cases, strict=True):
        search.scores[value] = goal.score(case.summary, date)


def _conclude(bench: Bench, base: Result, goal: Goal, search: _Search) -> Advice:
    rig, span = bench.rig, search.span
    choices, unit = rig.parameter(span.name).choices, f" {span.unit}" if span.unit else ""
    for value in search.hits:
        if span.choices:
            text = Message(
                "Change from “{old}” to “{new}”.", old=choices[search.own], new=choices[str(value)]
            )
        elif span.name == "tracking_lead":
            text = aiming_ahead(rig, value)
        else:
            text = Message("Change from {old:.4g} to {new:.6g}{unit}.", old=search.own, new=value, unit=unit)
        advice = advise(bench, base, goal, (span.name, span.label, text), _changes(rig, span.name, value))
        if advice.met:
            return advice
    if span.choices:
        text = Message("No other choice gets there.")
    else:
        text = Message(
            "No value from {low:g} to {high:g}{unit} gets there.", low=span.low, high=span.high, unit=unit
        )
    misses = {value: score for value, score in search.scores.items() if score[0] < 0}
    best = max(misses, key=misses.__getitem__, default=None)
    changes: Changes = {}
    if best is not None:
        closer, warmer = np.subtract(misses[best], goal.score(base.summary, base.date))
        if closer > (30 if goal.kind == "boil" else 0.01) or (closer == 0 and warmer > 0.1):
            changes = _changes(rig, span.name, best)
    advice = advise(bench, base, goal, (span.name, span.label, text), changes)
    if advice.met:  # The batch and the single run fall on either side of the goal; the single run counts.
        search.scores = {best: (0.0, 0.0)}
        return _conclude(bench, base, goal, search)
    return advice


def _cautions(goal: Goal, base: Result, hits: int) -> list[Message]:
    found = []
    if goal.kind == "temperature" and base.boiling_c is not None and goal.value > base.boiling_c:
        found.append(
            Message(
                "The water boils at {celsius:.1f} °C, so it only gets hotter under more pressure.",
                celsius=base.boiling_c,
            )
        )
    if hits:
        found.append(
            Message(
                "A number is changed only just enough to reach the goal, in the model and in this weather."
                " Allow a margin."
            )
        )
    return found
