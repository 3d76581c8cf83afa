"""Each term of the balance is worked out on its own, so their sum checks the solver."""

import numpy as np
import pytest

from benchmarks.days import broken_cloud
from physics import preset, simulate
from physics.results.ledger import HEAT_LOSSES, OPTICAL_LOSSES
from physics.weather.conditions import Conditions

FROST = {"ambient_min_c": -25, "ambient_max_c": -5, "start": "00:00", "end": "24:00", "initial_temp_c": 5}
CASES = {
    "boiling tank": (preset("thermosiphon"), None),
    "boiling cpc": (preset("cpc"), None),
    "published cpc": (preset("cpc", model="published"), "never boils"),
    "flowing cpc": (preset("cpc", flow_kg_s=0.0005), None),
    "dry tank": (preset("thermosiphon", water_volume_l=2), "runs dry"),
    "dry cpc": (preset("cpc", water_volume_l=0.5), "runs dry"),
    "dry pipe": (preset("elastica", water_volume_l=0.3, envelope="vacuum"), "runs dry"),
    "topped-up tank": (preset("thermosiphon", water_volume_l=2, top_up=True), None),
    "topped-up cpc": (preset("cpc", water_volume_l=0.5, top_up=True), None),
    "frozen tank": (preset("thermosiphon", **FROST), "freeze"),
    "frozen pipe": (preset("elastica", **FROST), "freeze"),
    "flashing start": (preset("cpc", initial_temp_c=150), "flashes"),
    "pumped steam": (preset("pumped", flow_kg_s=0.0001), "turns to steam"),
    "stagnant oil": (preset("pumped", fluid="syltherm800", flow_kg_s=0, emittance=0.1), "breaks down"),
}


def assert_closes(result):
    energy = dict(result.energy_wh)
    assert energy.pop("incident") == pytest.approx(sum(energy.values()), rel=1e-3)
    for total, parts in (("optical_loss", OPTICAL_LOSSES), ("heat_loss", HEAT_LOSSES)):
        assert sum(result.breakdown_wh.get(part, 0) for part in parts) == pytest.approx(energy[total])


@pytest.mark.parametrize("cloudy", [False, True], ids=["clear", "broken cloud"])
@pytest.mark.parametrize("name", CASES)
def test_energy_closes_and_the_user_is_warned(name, cloudy):
    rig, warning = CASES[name]
    signals = broken_cloud(rig).signals if cloudy else {}
    result = simulate(rig, Conditions({role: signals[role] for role in signals if role != "ambient"}))
    assert_closes(result)
    lost = np.trapezoid(result.columns["heat_loss_w"], result.time_s) / 3600
    assert lost == pytest.approx(result.energy_wh["heat_loss"], rel=0.005)
    assert any(warning in text for text in result.warnings) if warning else not result.warnings


def test_no_more_steam_than_water_unless_topped_up():
    rig = preset("cpc", water_volume_l=1, initial_temp_c=30, end_walls="open")
    assert simulate(rig).summary["steam_kg"] == pytest.approx(0.9956, rel=0.003)
    topped_up = simulate(rig.replace(top_up=True)).summary
    assert topped_up["steam_kg"] > 2
    assert topped_up["dry_at"] is None


def test_freezing_water_stays_at_zero():
    result = simulate(preset("elastica", **FROST | {"end": "01:00"}))
    assert result.columns["fluid_c"][-40:] == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("kind", ["thermosiphon", "cpc", "elastica", "pumped"])
def test_a_run_that_goes_on_from_another_equals_one_whole_run(kind):
    rig = preset(kind, reflectance=0.3, cloud_fraction=0.4)
    morning = simulate(rig.replace(end="12:00"))
    afternoon, whole = simulate(rig.replace(start="12:00"), after=morning), simulate(rig)
    assert_closes(afternoon)
    rest = whole.columns["fluid_c"][whole.time_s >= 12 * 3600]
    assert afternoon.columns["fluid_c"] == pytest.approx(rest, abs=0.05)


@pytest.mark.parametrize("kind", ["thermosiphon", "cpc"])
@pytest.mark.parametrize("litres", [0.5, 8])
def test_water_that_boiled_away_is_replaced_before_going_on(kind, litres):
    rig = preset(kind, water_volume_l=litres, top_up_temp_c=20, initial_temp_c=30)
    before = simulate(rig.replace(end="14:00"))
    after = simulate(rig.replace(start="14:00"), after=before)
    assert_closes(after)
    gone = before.summary["steam_kg"] / (litres * 0.9956)
    assert gone > 0.05
    mixed = gone * 20 + (1 - gone) * before.boiling_c
    assert after.columns["fluid_c"][0] == pytest.approx(mixed, abs=0.4)


def test_a_coarse_step_is_pointed_out_only_where_it_matters():
    assert any("too coarse" in text for text in simulate(preset("elastica", step_s=900)).warnings)
    assert not simulate(preset("pumped", step_s=60, flow_kg_s=0.1)).warnings
