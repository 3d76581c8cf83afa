"""The solver against the same equations written out a second time and integrated by LSODA."""

import datetime as dt

import numpy as np
import pytest

from benchmarks.accuracy import CASES, LIMIT_K
from benchmarks.days import broken_cloud
from benchmarks.reference_ode import system_for
from physics import preset, simulate
from physics.weather.conditions import Conditions

RTOL = 1e-6
"""Within 0.01 K of 1e-8, which benchmarks/accuracy.py uses, and twice as quick."""


def both(rig, weather, rtol=RTOL):
    result = simulate(rig, weather)
    return result, system_for(rig, weather).solve(result.time_s, rtol)


@pytest.mark.parametrize("cloudy", [False, True], ids=["clear", "broken cloud"])
@pytest.mark.parametrize("name", CASES)
def test_the_default_step_is_within_a_fifth_of_a_kelvin(name, cloudy):
    rig = CASES[name]
    result, exact = both(rig, broken_cloud(rig) if cloudy else Conditions())
    assert np.abs(result.columns["fluid_c"] - exact.fluid_c).max() < LIMIT_K
    if name in ("thermosiphon", "cpc", "elastica, boiling"):
        assert exact.steam_kg[-1] > 0.5
        assert result.columns["steam_kg"] == pytest.approx(exact.steam_kg, abs=0.01)


@pytest.mark.parametrize(
    "rig",
    [
        preset("pumped", fluid="syltherm800", inlet_temp_c=250, flow_kg_s=0.03, envelope="air", cells=2),
        preset(
            "pumped", envelope="none", flow_kg_s=0.06, support_loss_w_m_k=1, emittance_per_k=0.001, cells=2
        ),
        preset("pumped", flow_kg_s=0.001, cells=2),
        preset("elastica", envelope="air", water_volume_l=1.5, top_up=True, wind_m_s=0),
        preset("thermosiphon", top_up=True, water_volume_l=4, envelope="air", cells=1),
    ],
    ids=["hot oil", "turbulent and bare", "steam in the tube", "topped-up pipe", "topped-up tank"],
)
def test_other_branches_of_the_equations(rig):
    result, exact = both(rig, Conditions())
    assert np.abs(result.columns["fluid_c"] - exact.fluid_c).max() < LIMIT_K
    if "top_up" in rig:
        assert result.summary["steam_kg"] == pytest.approx(exact.steam_kg[-1], rel=2e-3)


@pytest.mark.parametrize(
    "rig",
    [
        preset("cpc", water_volume_l=1),
        preset("thermosiphon", water_volume_l=2),
        preset("elastica", water_volume_l=0.4, envelope="vacuum"),
    ],
    ids=lambda rig: rig.kind,
)
def test_dry_out_comes_within_one_step(rig):
    result = simulate(rig)
    exact = system_for(rig, Conditions()).solve(result.time_s, RTOL, may_dry=True)
    dry_at = dt.datetime.fromisoformat(result.summary["dry_at"])
    late_s = (dry_at - dt.datetime.combine(result.date, dt.time())).total_seconds() - exact.dry_s
    # A pipe's wetted area is that at the start of each step, so its last water goes up to a step early.
    early_s = rig["step_s"] if rig.kind == "elastica" else 5
    assert -early_s <= late_s <= rig["step_s"] + 5
    assert result.columns["fluid_c"][: len(exact.fluid_c) - 1] == pytest.approx(
        exact.fluid_c[:-1], abs=LIMIT_K
    )
    assert result.summary["peak_fluid_c"] == pytest.approx(result.boiling_c, abs=0.01)


def test_the_error_falls_with_the_square_of_the_step():
    rig = preset("cpc", model="published")
    errors = []
    for step in (240, 120, 60):
        result, exact = both(rig.replace(step_s=step), Conditions(), rtol=1e-9)
        errors.append(np.abs(result.columns["fluid_c"] - exact.fluid_c)[result.time_s > 36_000].max())
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.3)
    assert errors[1] / errors[2] == pytest.approx(4, rel=0.3)
