import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.days import broken_cloud, hourly_year
from physics import batch, preset, simulate, simulate_many
from physics.batch import simulate_days
from physics.messages import Message
from physics.parameters import CIRCUITS, COLLECTORS
from physics.solver import SolverError, over_designs
from physics.weather.conditions import Conditions

# Short, hot runs, so that most of them boil.
BRIEF = {"start": "11:00", "end": "12:00", "step_s": 60, "initial_temp_c": 85}
RIGS = {
    "thermosiphon": preset("thermosiphon", **BRIEF, water_volume_l=6, top_up=True, envelope="air"),
    "cpc": preset("cpc", **BRIEF, water_volume_l=4),
    "flowing cpc": preset("cpc", **BRIEF, flow_kg_s=0.001, cells=2, sky="constant"),
    "published cpc": preset("cpc", **BRIEF, model="published", water_volume_l=4),
    "elastica": preset("elastica", **BRIEF, water_volume_l=1.5, envelope="air"),
    "pumped": preset("pumped", **BRIEF, cells=2, tracking="ew"),
    "open bucket": preset(
        "recirculating", **BRIEF, cells=2, water_volume_l=5, open_area_m2=0.01, envelope="vacuum"
    ),
    "rated": preset("rated", **BRIEF, cells=2, water_volume_l=20, azimuth_deg=150),
    "known tank of oil": preset(
        "rated", **BRIEF, cells=2, water_volume_l=20, fluid="other", tank_loss_w_k=2, tank_capacity_j_k=900
    ),
}
AUTOMATIC = {
    "absorber_height_m": 0.29, "relief_pressure_kpa": 150, "depth_m": 0.2, "focal_length_m": 0.3,
    "azimuth_deg": 100, "fluid_viscosity_pa_s": 0.02, "tank_loss_w_k": 2, "tank_capacity_j_k": 900,
}  # fmt: skip


@pytest.fixture(autouse=True)
def side_by_side(monkeypatch):
    """Small batches are normally solved one by one, which would compare a solver with itself."""
    monkeypatch.setattr(batch, "_FEWEST", 2)


def assert_same(outcome, result):
    assert outcome.error is None
    assert outcome.columns["fluid_c"] == pytest.approx(result.columns["fluid_c"], abs=0.05)
    assert outcome.summary["peak_fluid_c"] == pytest.approx(result.summary["peak_fluid_c"], abs=0.05)
    assert outcome.summary["steam_kg"] == pytest.approx(result.summary["steam_kg"], abs=1e-3)
    assert outcome.energy_wh == pytest.approx(result.energy_wh, abs=2e-4 * result.energy_wh["incident"])


def nudged(rig, name):
    parameter, value = rig.parameter(name), rig[name]
    if value is None:
        return AUTOMATIC[name]
    raised = value + (0.3 * abs(value) or 0.02 * (parameter.high - parameter.low))
    return raised if raised <= parameter.high else value - (0.2 * value or -0.1 * parameter.low)


@pytest.mark.parametrize("name", RIGS)
def test_every_numeric_parameter_varied(name):
    """Each design differs from the others in one parameter, so that every one of them is an array."""
    rig = RIGS[name]
    if rig["relief_pressure_kpa"] is None:
        rig = rig.replace(relief_pressure_kpa=101)
    numeric = [key for key, parameter in rig.parameters.items() if parameter.kind == "number"]
    rigs = [rig, *(rig.replace(**{key: nudged(rig, key)}) for key in numeric), rig.replace(sky="capderou")]
    for design, outcome in zip(rigs, simulate_many(rigs, columns=["fluid_c"]), strict=True):
        assert outcome.rig == design
        assert_same(outcome, simulate(design))


@pytest.mark.parametrize("circuit", CIRCUITS)
@pytest.mark.parametrize("collector", COLLECTORS)
def test_every_pair_of_parts(collector, circuit):
    rig = preset("thermosiphon", collector=collector, circuit=circuit, **BRIEF, sky="constant")
    size = "length_m" if "length_m" in rig else "area_m2"
    rigs = [rig, rig.replace(dni_w_m2=200), rig.replace(**{size: 2.5}, wind_m_s=6)]
    for design, outcome in zip(rigs, simulate_many(rigs, columns=["fluid_c"]), strict=True):
        assert_same(outcome, simulate(design))


@pytest.mark.parametrize("name", ["cpc", "elastica", "thermosiphon", "open bucket", "rated"])
def test_every_numeric_parameter_varied_alone(name):
    """Here all else stays a plain number, which is where shapes can go wrong."""
    rig = RIGS[name].replace(end="11:03", relief_pressure_kpa=101)
    for key, parameter in rig.parameters.items():
        if parameter.kind == "number":
            other = rig.replace(**{key: nudged(rig, key)})
            assert_same(simulate_many([rig, other], columns=["fluid_c"])[1], simulate(other))


@pytest.mark.parametrize("kind", ["cpc", "thermosiphon"])
def test_designs_that_run_dry_at_different_times_under_broken_cloud(kind):
    rigs = [preset(kind, water_volume_l=litres, end="15:00") for litres in (0.3, 0.8, 1.5, 8)]
    weather = broken_cloud(rigs[0])
    outcomes = simulate_many(rigs, weather, columns=["fluid_c"])
    assert [outcome.summary["dry_at"] is None for outcome in outcomes] == [False, False, False, True]
    for rig, outcome in zip(rigs, outcomes, strict=True):
        assert_same(outcome, simulate(rig, weather))


@pytest.mark.parametrize("days", [[0, 1, 100, 250], [250, 3, 3]], ids=["in order", "shuffled"])
@pytest.mark.parametrize("logged", [False, True], ids=["clear sky", "hourly weather"])
@pytest.mark.parametrize("name", ["thermosiphon", "cpc", "elastica", "pumped", "rated"])
def test_days_side_by_side(name, logged, days):
    rig = RIGS[name]
    weather = hourly_year(rig) if logged else Conditions()
    for day, outcome in zip(days, simulate_days(rig, days, weather, columns=["fluid_c"]), strict=True):
        date = rig["date"] + dt.timedelta(days=day)
        shifted = {role: replace(s, time_s=s.time_s - 86_400 * day) for role, s in weather.signals.items()}
        assert outcome.date == date
        assert_same(outcome, simulate(rig.replace(date=date), Conditions(shifted)))


def test_cases_that_cannot_run_are_reported_as_failed():
    rig = RIGS["elastica"]
    changes = [
        {},
        {"water_volume_l": 50},
        {"absorber_height_m": 0.01},
        {"end": "10:00"},
        {"reflectance": 0.5},
    ]
    outcomes = simulate_many([rig.replace(**change) for change in changes], columns=["fluid_c"])
    for outcome, words in zip(outcomes[1:4], ("holds", "cuts the mirror", "must end after"), strict=True):
        assert words in outcome.error
        assert not (outcome.summary or outcome.energy_wh or outcome.columns)
    for outcome in outcomes[::4]:
        assert_same(outcome, simulate(outcome.rig))


def test_designs_that_do_not_converge_are_solved_alone_or_reported(monkeypatch):
    rigs = [RIGS["cpc"].replace(reflectance=value) for value in (0.5, 0.9)]
    monkeypatch.setattr(over_designs, "TOLERANCE_K", 0.0)
    for rig, outcome in zip(rigs, simulate_many(rigs, columns=["fluid_c"]), strict=True):
        assert_same(outcome, simulate(rig))

    def give_up(problem):
        raise SolverError(Message("No solution."))

    monkeypatch.setattr(batch, "solve_over_time", give_up)
    assert [(o.error, o.summary) for o in simulate_many(rigs)] == [("No solution.", {})] * 2


def test_progress_rises_and_can_cancel():
    rigs, seen = [RIGS["cpc"].replace(reflectance=value) for value in (0.5, 0.9)], []
    simulate_many(rigs, progress=seen.append)
    assert len(seen) > 2
    assert (np.diff([0, *seen, 1]) >= 0).all()

    def cancel(share):
        if share > 0.2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate_many(rigs, progress=cancel)
