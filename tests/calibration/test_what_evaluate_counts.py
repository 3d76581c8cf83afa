"""Which intervals an evaluation counts, what it divides by, and what it says of cooking power."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from analysis.evaluation import evaluate
from analysis.inputs.selection import Selection
from analysis.validation import validate
from cli import main
from fielddata import read_log
from fielddata.rigfile import find_rig
from physics import preset
from tests.calibration.test_evaluation import BATCH, EXACT, PUMPED, log_of, said

COOKER = Path(__file__).parent / "cooker_meter_facing_sun.csv"
"""Synthetic: 2 L that gain 70 − 0.6 ΔT watts at 700 W/m², under a meter that reads 900 W/m²."""
FACING = Selection(meter="sun")
MINUTES = np.arange(0, 241, 10.0)
WARMING = 12_485 * 0.3 / 60 / 800
"""The efficiency of 3 L that gain 0.3 K a minute from 800 W."""


def test_the_overall_efficiency_does_not_depend_on_when_logging_stopped():
    log = log_of(MINUTES, fluid=np.interp(MINUTES, [0, 120, 240], [30, 66, 45]), ghi=800)
    for end in ("12:00", "13:00", "14:00"):
        found = evaluate(BATCH, log, Selection(end=end)).interval
        assert found.overall.value == pytest.approx(WARMING, rel=0.005) and found.counted.sum() == 12
    assert found.value[-1] < 0
    cooling = evaluate(BATCH, log, Selection(start="12:00"))
    assert np.isnan(cooling.interval.overall.value) and said(cooling, "never warms")


@pytest.mark.parametrize("logged", [True, False])
def test_hours_off_the_sun_are_left_out(logged):
    on = (MINUTES <= 60) | (MINUTES >= 120)
    columns, selection = ({"focus": on}, Selection()) if logged else ({}, Selection(shaded=("11:00-12:00",)))
    fluid = np.interp(MINUTES, [0, 60, 120, 240], [30, 48, 44, 80])
    found = evaluate(BATCH, log_of(MINUTES, fluid=fluid, ghi=800, **columns), selection)
    assert found.interval.overall.value == pytest.approx(WARMING, rel=0.005)
    assert np.flatnonzero(np.isnan(found.interval.value)).tolist() == [6, 7, 8, 9, 10, 11]
    assert said(found, "off the sun in intervals of 1.0 h")

    log = log_of(MINUTES, inlet=30, outlet=30 + 10 * on, flow=0.02, dni=800, **columns)
    # 0.02 × 4180 × 10 ÷ 1600
    assert evaluate(PUMPED, log, selection).instantaneous.overall.value == pytest.approx(0.5225, rel=1e-3)


@pytest.mark.parametrize("step", [1, 10])
@pytest.mark.parametrize("marks", [(), ("12:05",)])
def test_a_change_of_water_is_no_loss(marks, step):
    minutes = np.arange(0, 241.0, step)
    log = log_of(minutes, fluid=30 + 0.3 * minutes - 30 * (minutes >= 125), ghi=800)
    found = evaluate(BATCH, log, Selection(restarts=marks, find_restarts=not marks))
    assert found.interval.overall.value == pytest.approx(WARMING, rel=0.005)
    assert 60 * step <= found.interval.duration_s[~found.interval.counted].sum() <= 60 * max(step, 3)
    assert said(found, "as marked" if marks else "change of water")
    undone = evaluate(BATCH, log, Selection(find_restarts=False))
    assert undone.interval.overall.value == pytest.approx(WARMING * 42 / 72, rel=0.005)


@pytest.mark.parametrize("level", [96, 93, 91])
def test_a_plateau_just_under_the_boiling_point_is_noticed(level):
    rig = BATCH.replace(altitude_m=0)
    found = evaluate(rig, log_of(MINUTES, fluid=np.minimum(30 + 0.7 * MINUTES, level), ghi=800))
    assert said(found, f"levels off at {level} °C") and found.interval.boiling[10:].all()
    smooth = evaluate(rig, log_of(MINUTES, fluid=30 + (level - 30) * np.sin(MINUTES / 100), ghi=800))
    assert not smooth.interval.boiling.any()


@pytest.mark.parametrize("sky", ["lamp", "constant"])
@pytest.mark.parametrize("meter", [None, "ghi", "dni"])
def test_a_lamp_at_night(sky, meter):
    rig = BATCH.replace(sky=sky, dni_w_m2=500 if meter else 800)
    log = log_of(
        600 + MINUTES[:13], fluid=30 + 0.3 * MINUTES[:13], ambient=20, **({meter: 800} if meter else {})
    )
    found = evaluate(rig, log)
    assert found.interval.overall.value == pytest.approx(WARMING, rel=0.005)
    assert not found.estimated and not found.cooking.comparable
    assert said(found, "800 W/m² throughout") == (meter is None)


def test_a_cpc_under_a_lamp_gets_no_daylight():
    rig = preset("cpc", sky="lamp", dni_w_m2=800, water_volume_l=3)
    found = evaluate(rig, log_of(MINUTES[:13], fluid=30 + 0.3 * MINUTES[:13]))
    assert found.interval.overall.value == pytest.approx(WARMING / rig.area_m2, rel=0.005)


@pytest.mark.parametrize("meter", ["horizontal", "sun", "plane"])
def test_the_meter_basis_is_the_reading_itself(meter):
    log = log_of(MINUTES[:13], fluid=30 + 0.3 * MINUTES[:13], ghi=800)
    found = evaluate(BATCH, log, Selection(meter=meter), basis="meter")
    assert found.interval.overall.value == pytest.approx(WARMING, rel=0.005)
    assert not found.estimated and not said(found, "estimated")


@pytest.mark.parametrize("basis", [[], ["--basis", "meter"], ["--basis", "global"]])
def test_a_cooker_with_its_meter_facing_the_sun(basis):
    words = ["evaluate", "elastica", str(COOKER), "--set", "water_volume_l=2", "--json", *basis]
    cooking = json.loads(CliRunner().invoke(main, [*words, "--meter", "sun"]).stdout)["cooking"]
    figures = [cooking[key]["value"] for key in ("power_at_50_w", "intercept_w", "slope_w_k")]
    assert figures == pytest.approx([40, 70, -0.6], rel=0.02) and cooking["comparable"]
    level = json.loads(CliRunner().invoke(main, words).stdout)["cooking"]
    assert not level["comparable"] and "not comparable" in level["standing"]


def test_the_rules_of_asae_s580():
    minutes = np.arange(0, 141, 2.0)
    fluid = 140 - 110 * np.exp(-minutes / 140)

    def cooking(every=1, **columns):
        columns = {"fluid": fluid, "ambient": 24, "ghi": 900, **columns}
        rows = {key: np.broadcast_to(own, len(minutes))[::every] for key, own in columns.items()}
        return evaluate(BATCH.replace(altitude_m=0), log_of(minutes[::every], **rows), FACING).cooking

    # The water passes 95 °C at 125 minutes, in the thirteenth interval.
    assert len(cooking().time_s) == 12 and cooking().comparable
    assert len(cooking(ghi=900 - 110 * (minutes == 34)).time_s) == 11
    assert len(cooking(ghi=900 - 90 * (minutes == 34)).time_s) == 12
    assert cooking(wind=0.5).comparable and "wind" in cooking(wind=1.5).standing
    assert "20 minutes" in cooking(every=10).standing
    assert "asks for 0.75" in cooking(fluid=fluid + 1.5 * np.cos(np.pi * minutes / 10)).standing


@pytest.mark.parametrize("step", [10, 30])
def test_error_bars_allow_for_spot_readings_under_cloud(step):
    minutes, random, covered = np.arange(241.0), np.random.default_rng(1), 0
    for _ in range(20):
        # Synthetic clouds that come and go every five minutes or so, on a rig that is 4 % efficient.
        ghi = np.where(np.cumsum(random.random(241) < 0.2) % 2, 300.0, 900.0)
        fluid = 30 + np.append(0, np.cumsum(0.04 * 30 * (ghi[1:] + ghi[:-1]) / 12_485))
        log = log_of(minutes[::step], fluid=fluid[::step], ghi=ghi[::step])
        overall = evaluate(BATCH, log, accuracy=EXACT).interval.overall
        covered += abs(overall.value - 0.04) <= overall.error
    assert covered >= 17
    clear = log_of(minutes[::step], fluid=fluid[::step], ghi=900 * np.cos((minutes[::step] - 150) / 230))
    overall = evaluate(BATCH, clear, accuracy=EXACT).interval.overall
    assert overall.error < 0.005 * overall.value


@pytest.mark.parametrize(("day", "most_k"), [("06-30", 0.7), ("07-05", 0.9)])
def test_eurotrough_on_the_days_that_it_was_not_fitted_to(field_file, day, most_k):
    log = read_log(field_file(f"field-data/eurotrough-2016-{day}.csv"))
    assert validate(find_rig("eurotrough"), log).indicators["rmse"] <= most_k
