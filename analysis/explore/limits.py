"""How much work a study may be. It is judged before any is done."""

import math
from collections import Counter
from collections.abc import Sequence

from physics.messages import InputError, Message
from physics.parameters import PARAMETERS
from physics.parameters.designs import structure
from physics.parameters.rig import Rig
from physics.parameters.shapes import MEASURES
from physics.rigs.reflector import GEOMETRY
from physics.weather.conditions import Conditions

MAX_CASES = 20_000
MAX_SHAPES = 2_500
"""Of different mirrors, receivers and aims in one sweep, as the light is followed anew for each."""
MAX_WORK = 1e9
"""Of temperatures to solve for: runs × steps × cells, with the surcharges below."""
OPTICAL = (
    *dict.fromkeys((*GEOMETRY, *MEASURES, "collector")),
    *("envelope", "length_m", "absorber_overhang_m", "iam_per_deg", "iam_per_deg2"),
    *(name for name, parameter in PARAMETERS.items() if parameter.group == "aiming"),
)
_ALONE = 25
"""A run on its own costs about as much as this many in a batch."""
_OVERHEAD, _BATCH_VALUES = 400, 20_000_000
"""Each batch of up to this many values costs about this many runs on top."""


def check_count(cases: int, shapes: int) -> None:
    if cases > MAX_CASES:
        raise InputError(
            Message(
                "This sweep has {cases} cases, and the limit is {most}. Use fewer values.",
                cases=cases,
                most=MAX_CASES,
            )
        )
    if shapes > MAX_SHAPES:
        raise InputError(
            Message(
                "This sweep has {shapes} different shapes or aims, each to be ray traced, and the limit is "
                "{most}. Use fewer values.",
                shapes=shapes,
                most=MAX_SHAPES,
            )
        )


def check_work(rigs: Sequence[Rig], conditions: Conditions, repeats: int = 1) -> None:
    """Refuses to run each of these rigs `repeats` times if that is more than `MAX_WORK`."""
    keys = [structure(rig) for rig in rigs]
    example = dict(zip(keys, rigs, strict=True))
    work = sum(_work(example[key], conditions, count * repeats) for key, count in Counter(keys).items())
    if work > MAX_WORK:
        raise InputError(
            Message(
                "These {runs} runs are {times:.1f} times the limit on work. Use fewer runs, a larger step_s, "
                "fewer cells or fewer hours.",
                runs=len(rigs) * repeats,
                times=math.ceil(10 * work / MAX_WORK) / 10,
            )
        )


def is_light(rig: Rig, conditions: Conditions, runs: int) -> bool:
    """Whether so many runs are little enough work to be started unasked."""
    return _work(rig, conditions, runs) <= MAX_WORK / 10


def hours_of(rig: Rig, conditions: Conditions) -> tuple[float, float]:
    """When a run starts and ends, in seconds since midnight."""
    return (
        rig.start_s if conditions.start_s is None else conditions.start_s,
        rig.end_s if conditions.end_s is None else conditions.end_s,
    )


def _work(rig: Rig, conditions: Conditions, runs: int) -> float:
    start_s, end_s = hours_of(rig, conditions)
    cells = 3 * rig["cells"] + 3 if "cells" in rig and rig.is_active("cells") else 4
    values = cells * max(end_s - start_s, 0.0) / rig["step_s"]
    return float(values * min(_ALONE * runs, runs + _OVERHEAD * math.ceil(runs * values / _BATCH_VALUES)))
