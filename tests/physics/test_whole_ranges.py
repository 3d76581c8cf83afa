"""Any rig that the parameters allow gives finite figures that conserve energy.

TROUGHLAB_EXAMPLES=2000 tries that many of each pair of parts.
"""

import datetime as dt
import os
import random
from contextlib import suppress

import numpy as np
import pytest

from physics import InputError, preset, simulate
from physics.parameters import CIRCUITS, COLLECTORS, PARTS, PRESETS
from physics.parameters.shapes import MEASURES
from physics.rigs import capacity_l, check

MOST_VALUES = 2500
"""Of steps × cells. A longer run is cut short, to keep the test quick."""


def value_of(parameter, chance):
    match parameter.kind:
        case "choice":
            return chance.choice(list(parameter.choices))
        case "flag":
            return chance.random() < 0.5
        case "date":
            return dt.date.fromordinal(
                chance.randint(dt.date(1900, 1, 1).toordinal(), dt.date(2200, 12, 31).toordinal())
            )
        case "time":
            return clock(chance.randint(0, 1440))
        case "integer":
            return chance.randint(parameter.low, parameter.high)
    low, high, share = parameter.low, parameter.high, chance.random()
    even, by_ratio = (
        low + share * (high - low),
        low * (high / low) ** share if low > 0 else high * 1e-5**share,
    )
    value = min(max(chance.choice([even, even, by_ratio, by_ratio, low, high]), low), high)
    return None if parameter.automatic and chance.random() < 0.3 else value


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


def random_rig(base, seed):
    """With all, half or a tenth of its parameters drawn, again and again until they fit together."""
    chance = random.Random(seed)
    for _ in range(10_000):
        share = (1.0, 0.5, 0.1)[seed % 3]
        left_out = {*PARTS, *chance.sample(MEASURES, 2)}
        drawn = {
            name: value_of(p, chance)
            for name, p in base.parameters.items()
            if name not in left_out and chance.random() < share
        }
        rig = base.replace(**drawn)
        coolest, warmest = sorted([rig["ambient_min_c"], rig["ambient_max_c"]])
        start, end = sorted([int(rig.start_s) // 60, int(rig.end_s) // 60])
        end = min(end, start + int(MOST_VALUES * rig["step_s"] / 60 / rig.values.get("cells", 1)))
        rig = rig.replace(ambient_min_c=coolest, ambient_max_c=warmest, start=clock(start), end=clock(end))
        capacity = capacity_l(rig)
        if capacity is not None and rig["water_volume_l"] > capacity:
            rig = rig.replace(water_volume_l=max(capacity, 0.01))
        with suppress(InputError):
            check(rig)
            if start < end:
                return rig
    raise AssertionError("No draw fits together")


@pytest.mark.parametrize("seed", range(int(os.environ.get("TROUGHLAB_EXAMPLES", "9"))))
@pytest.mark.parametrize("circuit", CIRCUITS)
@pytest.mark.parametrize("collector", COLLECTORS)
def test_any_rig_gives_finite_figures_that_conserve_energy(collector, circuit, seed):
    kind = list(PRESETS)[(seed // 3 + list(CIRCUITS).index(circuit)) % len(PRESETS)]
    result = simulate(random_rig(preset(kind, collector=collector, circuit=circuit), seed))
    for name, course in result.columns.items():
        assert name.startswith("efficiency") or np.isfinite(course).all(), name
    energy = dict(result.energy_wh)
    incident = energy.pop("incident")
    # In the dark there is no incident energy to measure the gap by.
    floor = 1e-5 * max(map(abs, energy.values())) + 1e-3
    assert sum(energy.values()) == pytest.approx(incident, rel=1e-3, abs=floor)
    assert -1e-9 <= energy["optical_loss"] <= incident + 1e-9
    assert result.summary["steam_kg"] >= -1e-9
