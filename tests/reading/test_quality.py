"""What is flagged, and what must not be."""

import numpy as np
import pytest

from fielddata import ReadOptions, read_log, reapply
from fielddata.channels.point_checks import Flag

WARMING = np.round(np.linspace(30, 70, 200), 1)


def log_of(values, name="Water (C)", minutes=None):
    minutes = range(len(values)) if minutes is None else minutes
    lines = (f"{minute},{value}\n" for minute, value in zip(minutes, values, strict=True))
    return read_log((f"Time (min),{name}\n" + "".join(lines)).encode())


def flagged(log):
    flags = log.channels[0].flags
    return {row: Flag(flags[row]) for row in np.flatnonzero(flags).tolist()}


@pytest.mark.parametrize("code", [-127, 888.8, -999, "-9.9E37", 85.0, "BURN OUT", "+++++++"])
def test_sensor_codes(code):
    log = log_of([*WARMING[:50], code, *WARMING[51:]])
    assert flagged(log) == {50: Flag.CODE}
    assert np.isnan(log.channels[0].values[50])
    assert "sensor code: Water (C) (1)" in log.warnings[-1]


def test_water_may_pass_through_85():
    assert flagged(log_of(np.arange(70, 99, 0.5))) == {}


def test_a_spike_is_flagged_reversibly_and_a_refill_is_not():
    values = WARMING.copy()
    values[60] += 25
    values[120:] -= 25
    log = log_of(values)
    assert flagged(log) == {60: Flag.SPIKE}
    kept = reapply(log, ReadOptions(keep_flagged=True))
    assert kept.channels[0].usable(kept.options.keep_flagged).all()


def test_a_frozen_reading_is_stuck_and_a_boiling_plateau_is_not():
    frozen = WARMING.copy()
    frozen[80:140] = frozen[80]
    assert flagged(log_of(frozen)) == dict.fromkeys(range(81, 140), Flag.STUCK)
    for boiling_c in (96.5, 100.0, 107.5):
        boiling = np.minimum(np.linspace(40, 180, 200), boiling_c).round(1)
        assert flagged(log_of(boiling)) == {}
        assert flagged(log_of([*boiling, *np.arange(boiling_c - 4, 50, -4)])) == {}


def test_clouds_and_night_are_not_faults():
    sun = np.concatenate((np.zeros(60), np.linspace(0, 900, 120), np.zeros(60))).round()
    sun[[130, 150, 151]] = 120
    assert flagged(log_of(sun, "GHI (W/m2)")) == {}


def test_impossible_values():
    assert flagged(log_of([30, 31, 95, 31, 30], "Ambient (C)")) == {2: Flag.IMPOSSIBLE}
    assert flagged(log_of([800, 810, 2500, 805, 790], "DNI (W/m2)")) == {2: Flag.IMPOSSIBLE}


def test_repeated_and_backward_times_and_gaps():
    minutes = [100, 101, 102, 102, 103, 104, 50, 106, 107, 108, 109, 170, 171]
    log = log_of(WARMING[: len(minutes)], minutes=minutes)
    assert flagged(log) == {3: Flag.REPEATED_TIME, 6: Flag.BACKWARD_TIME}
    assert [109 * 60, 170 * 60] in log.gaps.tolist()


STEADY = np.round(np.linspace(80.1, 81.1, 40), 2).tolist()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Absorber (C)", [28, *np.arange(39, 60, 0.5)]),
        ("Outlet (C)", [25, *np.arange(50, 52, 0.1)]),
        ("Absorber (C)", [*STEADY, 68]),
        ("Absorber (C)", [90 - 3 * (minute % 10) for minute in range(60)]),
        ("Water (C)", [*STEADY, 35, 45, 49, *np.arange(50, 56, 0.3)]),
        ("Outlet (C)", [*np.arange(30, 31, 0.05), 70, 50, 43, *np.arange(42, 43, 0.05)]),
        ("Water (C)", [74, 76, 77, 78, 85, 79, 78, 76]),
    ],
    ids=["sun reaches it", "pump starts", "turned away", "re-aimed", "refilled", "hot slug", "typed 85"],
)
def test_real_leaps_are_not_flagged(name, values):
    step = 60 if len(values) < 10 else 1
    assert flagged(log_of(values, name, range(0, step * len(values), step))) == {}


@pytest.mark.parametrize(
    ("values", "step", "expected"),
    [
        ([*STEADY, 85, *STEADY[::-1]], 1, {40: Flag.CODE}),
        ([85, *STEADY], 1, {0: Flag.CODE}),
        ([*STEADY, *[-127] * 9, *STEADY[::-1]], 1, dict.fromkeys(range(40, 49), Flag.CODE)),
        ([*[0] * 5, *STEADY], 1, dict.fromkeys(range(5), Flag.SPIKE)),
        ([55, *WARMING], 1, {0: Flag.SPIKE}),
        ([22, *WARMING], 1, {0: Flag.SPIKE}),
        ([82, 35, 42, 50, 58, 65, 71, 75], 15, {0: Flag.SPIKE}),
        ([28, 35, 420, 50, 58, 65], 30, {2: Flag.SPIKE}),
    ],
)
def test_faults_near_real_values_and_in_the_first_row(values, step, expected):
    assert flagged(log_of(values, minutes=range(0, step * len(values), step))) == expected
