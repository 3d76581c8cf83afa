"""Any rig that the parameters allow gives finite figures that conserve energy.

TROUGHLAB_EXAMPLES=2000 tries that many of each rig.
"""

import datetime as dt
import os

import numpy as np
import pytest
from hypothesis import HealthCheck, assume, given, reject, settings
from hypothesis import strategies as st

from physics import InputError, optics, preset, simulate
from physics.parameters import PRESETS
from physics.rigs import capacity_l, check, geometry_of

MOST_VALUES = 2500
"""Of steps × cells. A longer run is cut short, to keep the test quick."""


def values_of(parameter):
    match parameter.kind:
        case "choice":
            return st.sampled_from(list(parameter.choices))
        case "flag":
            return st.booleans()
        case "date":
            return st.dates(dt.date(1900, 1, 1), dt.date(2200, 12, 31))
        case "time":
            return st.integers(0, 1440).map(clock)
        case "integer":
            return st.integers(parameter.low, parameter.high)
    low, high = parameter.low, parameter.high
    spread = st.integers(0, 1000).map(lambda n: n / 1000)
    even = spread.map(lambda share: low + share * (high - low))
    by_ratio = spread.map(lambda share: low * (high / low) ** share if low > 0 else high * 1e-5**share)
    numbers = (even | by_ratio | st.sampled_from([low, high])).map(lambda value: min(max(value, low), high))
    return numbers | st.none() if parameter.automatic else numbers


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


@st.composite
def rigs(draw, kind):
    every = {name: values_of(parameter) for name, parameter in PRESETS[kind].parameters.items()}
    values = draw(st.fixed_dictionaries(every) | st.fixed_dictionaries({}, optional=every))
    rig = preset(kind, **values)
    coolest, warmest = sorted([rig["ambient_min_c"], rig["ambient_max_c"]])
    start, end = sorted([int(rig.start_s) // 60, int(rig.end_s) // 60])
    assume(start < end)
    end = min(end, start + int(MOST_VALUES * rig["step_s"] / 60 / rig.values.get("cells", 1)))
    rig = rig.replace(ambient_min_c=coolest, ambient_max_c=warmest, start=clock(start), end=clock(end))
    capacity = capacity_l(rig)
    if capacity is not None and rig["water_volume_l"] > capacity:
        rig = rig.replace(water_volume_l=max(capacity, 0.01))
    try:
        check(rig)
        optics.section(geometry_of(rig))
    except InputError:
        reject()
    return rig


@pytest.mark.parametrize("kind", PRESETS)
@settings(
    max_examples=int(os.environ.get("TROUGHLAB_EXAMPLES", "20")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(data=st.data())
def test_any_rig_gives_finite_figures_that_conserve_energy(kind, data):
    result = simulate(data.draw(rigs(kind)))
    for name, course in result.columns.items():
        assert name.startswith("efficiency") or np.isfinite(course).all(), name
    energy = dict(result.energy_wh)
    incident = energy.pop("incident")
    # In the dark there is no incident energy to measure the gap by.
    floor = 1e-5 * max(map(abs, energy.values())) + 1e-3
    assert sum(energy.values()) == pytest.approx(incident, rel=1e-3, abs=floor)
    assert -1e-9 <= energy["optical_loss"] <= incident + 1e-9
    assert result.summary["steam_kg"] >= -1e-9
