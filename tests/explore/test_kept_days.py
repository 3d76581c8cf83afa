"""A year's step, and kept days side by side against the same days one after another."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.explore import year
from analysis.explore.years.running import year_step_s
from benchmarks.days import hourly_year
from physics import preset, simulate
from physics.kept_days import simulate_kept
from physics.messages import Message
from physics.weather.conditions import Conditions, Signal

DAYS = [*range(26), 27, 28]


@pytest.mark.parametrize("kind", ["cpc", "rated"])
def test_kept_days_equal_a_chain_of_single_runs(kind):
    """The rated rig's large tank remembers a week. Day 26 is missing, so day 27 starts afresh."""
    rig = preset(kind, step_s=600)
    weather, before = hourly_year(rig), None
    for day, outcome in zip(DAYS, simulate_kept(rig, DAYS, weather, lambda share: None), strict=True):
        goes_on, midnight = day + 1 in DAYS, 86_400 * day
        signals = {role: replace(own, time_s=own.time_s - midnight) for role, own in weather.signals.items()}
        result = simulate(
            rig, Conditions(signals, outcome.date, end_s=86_400 + goes_on * rig.start_s), after=before
        )
        before = result if goes_on else None
        assert outcome.summary["final_fluid_c"] == pytest.approx(result.summary["final_fluid_c"], abs=0.2)
        assert outcome.summary["steam_kg"] == pytest.approx(result.summary["steam_kg"], abs=0.01)


def test_a_years_step_follows_its_weather_and_its_aiming_unless_it_was_set():
    minutes = Conditions({"dni": Signal(60.0 * np.arange(100), np.zeros(100), Message("test"))})
    assert year_step_s(preset("cpc"), hourly_year(preset("cpc"))) == 600
    assert year_step_s(preset("cpc"), minutes) <= 120
    assert year_step_s(preset("cpc", step_s=45), Conditions()) == 45
    assert year_step_s(preset("elastica"), Conditions()) == 30 * 60 / 8


def test_a_years_totals_are_those_of_one_minute_steps():
    quick, fine = year(preset("cpc"), site="bauchi"), year(preset("cpc", step_s=60), site="bauchi")
    for key in ("useful_kwh", "steam_kg"):
        assert getattr(quick, key).sum() == pytest.approx(getattr(fine, key).sum(), rel=0.005)
