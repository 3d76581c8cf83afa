"""Ready-made upgrades, most of them the papers' own suggestions, each with its computed gain."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from analysis.explore.advice import Advice, Goal, advise, aiming_ahead
from analysis.explore.bench import Bench, Changes, fitted, part
from analysis.explore.materials import COATINGS, MIRRORS
from physics.batch import Progress
from physics.messages import InputError, Message
from physics.parameters import Origin
from physics.parameters.rig import Rig
from physics.results.result import Result
from physics.weather.conditions import Conditions

_COPPER_TUBES_M = (0.022, 0.028, 0.035, 0.042, 0.054)
"""Outer diameters of plumbing tube."""
_SMOOTH_MRAD = 5.0
_LEAD = 0.5
"""The sun then crosses the aim halfway between two aimings."""
_LAGGING = {
    "insulation": ("insulation_thickness_m", Message("Thicker insulation"), 0.05, 0.15),
    "back": ("back_insulation_m", Message("Thicker insulation behind the plate"), 0.05, 0.15),
    "lagging": ("pipe_insulation_m", Message("Insulated pipes"), 0.02, 0.01),
}
"""What is doubled, the least that it becomes, and the thickness from which it is left alone."""


@dataclass(frozen=True)
class Upgrades:
    """The upgrades that apply to a rig.

    Attributes:
        summary: Of the rig as it is.
        options: Each upgrade on its own, best first. One may do harm, which its gains then show.
        combination: The fewest upgrades that reach the goal together, where none does alone.
        verdict: Where there is a goal, how it can be met.
    """

    goal: Goal | None
    summary: dict[str, Any]
    options: tuple[Advice, ...]
    combination: Advice | None
    verdict: Message | None
    warnings: tuple[Message, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "goal": self.goal.to_json() if self.goal else None,
            "options": [advice.to_json() for advice in self.options],
            "combination": self.combination.to_json() if self.combination else None,
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True)
class _Upgrade:
    key: str
    label: Message
    text: Message
    changes: Changes
    origins: Mapping[str, Origin] = field(default_factory=dict)


def upgrades(
    rig: Rig,
    goal: Goal | None = None,
    conditions: Conditions | None = None,
    *,
    progress: Progress | None = None,
) -> Upgrades:
    """Runs each upgrade that the rig lacks and, if none of them reaches the goal, their combinations."""
    bench = Bench.of(rig, conditions)
    if goal is not None:
        goal.check(bench)
    base, offered = bench.single({}), list(_offered(bench))
    options, warnings = [], list(base.warnings)
    for index, upgrade in enumerate(offered):
        part(progress, 0, 0.3)(index / len(offered))
        try:
            options.append(_advice(bench, base, goal, [upgrade]))
        except InputError as error:
            warnings.append(
                Message(
                    "“{upgrade}” does not fit this rig. {reason}", upgrade=upgrade.label, reason=error.message
                )
            )
    order = goal or Goal("steam", 0.0)
    options.sort(key=lambda advice: order.score(advice.summary, base.date), reverse=True)
    combination = verdict = None
    if goal is not None:
        if goal.is_met(base.summary, base.date):
            verdict = Message("The rig already meets this goal.")
        elif not offered:
            verdict = Message("No ready-made upgrade applies to this rig.")
        elif count := sum(bool(advice.met) for advice in options):
            verdict = Message("Upgrades that reach this goal on their own: {count}.", count=count)
        elif combination := _combine(bench, base, goal, offered, part(progress, 0.3, 1)):
            verdict = Message("No upgrade reaches this goal alone, but a combination does.")
        else:
            verdict = Message("No combination of these upgrades reaches this goal.")
    part(progress, 0, 1)(1.0)
    return Upgrades(goal, base.summary, tuple(options), combination, verdict, tuple(warnings))


def _combine(
    bench: Bench, base: Result, goal: Goal, offered: Sequence[_Upgrade], progress: Progress
) -> Advice | None:
    for size in range(2, len(offered) + 1):
        sets = [
            some
            for some in itertools.combinations(offered, size)
            if sum(len(upgrade.changes) for upgrade in some) == len(_merged(some))
        ]
        stage = part(progress, (size - 2) / (len(offered) - 1), (size - 1) / (len(offered) - 1))
        cases = bench.run([fitted(bench.rig, _merged(some)) for some in sets], stage)
        # Of equally few upgrades, those that leave the water as it is come first.
        ranked = sorted(
            zip(sets, cases, strict=True),
            key=lambda pair: (
                "water_volume_l" not in pair[1].changes,
                goal.score(pair[1].summary, base.date),
            ),
            reverse=True,
        )
        for some, case in ranked:
            if goal.is_met(case.summary, base.date) and (advice := _advice(bench, base, goal, some)).met:
                return advice
    return None


def _merged(some: Sequence[_Upgrade]) -> Changes:
    return {name: value for upgrade in some for name, value in upgrade.changes.items()}


def _advice(bench: Bench, base: Result, goal: Goal | None, some: Sequence[_Upgrade]) -> Advice:
    label = reduce(lambda a, b: Message("{first} + {second}", first=a, second=b), (u.label for u in some))
    text = reduce(lambda a, b: Message("{first} {second}", first=a, second=b), (u.text for u in some))
    origins = {name: origin for upgrade in some for name, origin in upgrade.origins.items()}
    heading = "+".join(upgrade.key for upgrade in some), label, text
    return advise(bench, base, goal, heading, fitted(bench.rig, _merged(some)), origins)


def _offered(bench: Bench) -> Iterator[_Upgrade]:
    rig = bench.rig
    if rig.collector.has_mirror:
        yield from _for_mirrors(bench)
    if bench.is_live("tracking_lead") and rig["tracking_lead"] < _LEAD:
        label = rig.parameter("tracking_lead").label
        yield _Upgrade("lead", label, aiming_ahead(rig, _LEAD), {"tracking_lead": _LEAD})
    for key, (name, label, least_m, most_m) in _LAGGING.items():
        if bench.is_live(name) and rig[name] < most_m:
            thickness = max(2 * rig[name], least_m)
            text = Message("Make the insulation {mm:g} mm thick.", mm=1000 * thickness)
            if key != "insulation":
                text = Message("{name}: {mm:g} mm.", name=rig.parameter(name).label, mm=1000 * thickness)
            yield _Upgrade(key, label, text, {name: thickness})
    if bench.is_live("open_area_m2") and rig["open_area_m2"]:
        yield _Upgrade("lid", Message("A lid"), Message("Cover the water's surface."), {"open_area_m2": 0.0})


def _for_mirrors(bench: Bench) -> Iterator[_Upgrade]:
    rig, mirror, coating = bench.rig, MIRRORS["silvered-glass"], COATINGS["black-chrome"]
    if rig["reflectance"] < mirror.values["reflectance"] - 0.01:
        text = Message("Line the mirror with strips of silvered solar glass.")
        yield _Upgrade("mirror", Message("Better mirror"), text, mirror.values, mirror.origins)
    if bench.is_live("slope_error_mrad") and rig["slope_error_mrad"] > _SMOOTH_MRAD:
        text = Message("Lay the mirror without wrinkles, to an assumed {mrad:g} mrad.", mrad=_SMOOTH_MRAD)
        yield _Upgrade("smooth", Message("Smoother mirror"), text, {"slope_error_mrad": _SMOOTH_MRAD})
    if rig["emittance"] > 2 * coating.values["emittance"]:
        text = Message("Coat the absorber with black chrome.")
        yield _Upgrade("coating", Message("Selective coating"), text, coating.values, coating.origins)
    if "envelope" in rig:
        yield from _for_tubes(rig)


def _for_tubes(rig: Rig) -> Iterator[_Upgrade]:
    diameter = rig["absorber_diameter_m"]
    if rig["fluid"] == "water":
        if diameter > 0.04:
            tube = min(_COPPER_TUBES_M, key=lambda size: abs(size - diameter / 2))
            yield _Upgrade(
                "pipe",
                Message("Thinner copper pipe"),
                Message("Use a copper pipe of {mm:g} mm with a 1 mm wall.", mm=1000 * tube),
                {"absorber_diameter_m": tube, "wall_thickness_m": 0.001, "absorber_material": "copper"},
            )
        elif rig["absorber_material"] != "copper":
            text = Message("Use a copper pipe of the same size.")
            yield _Upgrade("pipe", Message("Copper pipe"), text, {"absorber_material": "copper"})
    if rig["envelope"] == "none":
        text = Message("Put a glass tube round the pipe.")
        yield _Upgrade("envelope", Message("Glass envelope"), text, {"envelope": "air"})
    if rig["envelope"] != "vacuum":
        text = Message("Put an evacuated glass tube round the pipe.")
        yield _Upgrade("vacuum", Message("Evacuated envelope"), text, {"envelope": "vacuum"})
    if rig["absorber_height_m"] is not None:
        text = Message("Move the pipe to the height at which it catches the most light.")
        yield _Upgrade("focus", Message("Pipe at the best focus"), text, {"absorber_height_m": None})
