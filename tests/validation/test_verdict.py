"""The verdict: on curves worked by hand, on synthetic logs, and on the EuroTrough's measured days."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from analysis.inputs.selection import Selection
from analysis.validation import Validation, validate
from cli import main
from fielddata import read_log
from fielddata.rigfile import find_rig
from physics import preset, simulate

SAMPLES = Path(__file__).parents[2] / "sample_data"
HOURS = 9 + np.arange(25) / 4
SINCE = HOURS - 9


@pytest.fixture(scope="module")
def judged(make_log, site):
    """The verdict on a tank at sea level, where water boils at 100 °C, with the model's curve given."""
    rig = preset("recirculating", **site | {"altitude_m": 0}, length_m=1.1, water_volume_l=9)
    run = validate(rig, make_log(HOURS, {"T_water (C)": 30 + SINCE}))

    def judge(measured, model, restarts=()):
        conditions = dataclasses.replace(
            run.trial.conditions, initial_k=measured[0] + 273.15, restarts=restarts
        )
        trial = dataclasses.replace(run.trial, measured=measured, conditions=conditions)
        return Validation(trial, run.result, model, {}).verdict

    return judge


@pytest.mark.parametrize(
    ("rate", "grade", "skill", "text"),
    [
        (4.38, "good", 0.905, "The model follows the log, with a typical error of 1.4 K."),
        (4.8, "fair", 0.8, "The model warms 1.2 times too fast."),
        (10, "poor", -0.5, "The model warms 2.5 times too fast."),
        (2, "poor", 0.5, "The model warms 2 times too slowly."),
        (0, "poor", 0, "The model does not warm when the log does."),
    ],
)
def test_skill_is_one_less_the_error_as_a_share_of_the_rise(judged, rate, grade, skill, text):
    found = judged(30 + 4 * SINCE, 30 + rate * SINCE)
    assert (found.grade, found.skill, found.text, found.n) == (grade, pytest.approx(skill), text, 24)
    assert (found.measured_peak, found.model_peak) == pytest.approx((54, 30 + 6 * rate))


def test_a_lag_and_a_slow_cooling_are_named(judged):
    def hump(hours):
        return 30 + 40 * np.exp(-(((hours - 12) / 1.0) ** 2))

    assert judged(hump(HOURS), hump(HOURS - 2 / 3)).text == "The model lags by 40 min."
    assert judged(hump(HOURS), hump(HOURS + 0.5)).text == "The model runs 30 min early."
    log, model = (np.interp(HOURS, [9, 12, 15], [30, 80, end]) for end in (44, 68))
    assert judged(log, model).text == "The model cools 3 times too slowly."


def test_boiling_on_one_side_is_named(judged):
    slow, fast = 30 + 8 * SINCE, np.minimum(30 + 20 * SINCE, 100)
    assert judged(slow, fast).text == "The model warms 2.5 times too fast, and boils when the log does not."
    assert judged(fast, slow).text.endswith(
        "2.5 times too slowly, and does not reach boiling as the log does."
    )


@pytest.mark.parametrize("level", [100, 97.5])
def test_rows_in_which_both_boil_are_not_scored(judged, level):
    log, model = np.minimum(30 + 40 * SINCE, level), np.minimum(30 + 56 * SINCE, 100)
    # The log reads 40, 50 … 90 while the model has 44, 58, 72, 86, 100, 100.
    skill = 1 - np.linalg.norm([4, 8, 12, 16, 20, 10]) / np.linalg.norm([10, 20, 30, 40, 50, 60])
    found = judged(log, model)
    assert (found.n, found.skill, found.grade) == (6, pytest.approx(skill), "poor")
    assert found.text == "The model warms 1.4 times too fast."


def test_a_log_that_tests_nothing_gets_no_skill(judged):
    flat = judged(30 + 0.2 * SINCE, 30 + 0.2 * SINCE)
    boiling = judged(*[np.minimum(60 + 40 * SINCE, 100)] * 2)
    assert {(found.grade, found.skill) for found in (flat, boiling)} == {("untested", None)}
    assert "too little" in flat.text and "both boil" in boiling.text


def test_the_rise_after_a_restart_is_from_its_reading(judged):
    since = np.where(HOURS < 12, SINCE, SINCE - 3)
    start = np.where(HOURS < 12, 30, 20)
    found = judged(start + 4 * since, start + 6 * since, ((12 * 3600.0, 293.15),))
    assert (found.n, found.skill) == (23, pytest.approx(0.5))


def test_a_black_mirror_is_poor_on_a_small_rise_that_r2_flatters(make_log, site):
    inlet = 25 + 8 * SINCE
    columns = {"T_in (C)": inlet, "T_out (C)": inlet + 1.5, "flow (kg/s)": 0.2, "DNI (W/m2)": 800 + SINCE}
    black = preset("pumped", **site)
    found = validate(black.replace(reflectance=black.parameter("reflectance").low), make_log(HOURS, columns))
    assert found.indicators["r2"] > 0.98
    assert found.verdict.grade == "poor" and found.verdict.skill < 0.2


def test_the_first_flush_after_each_start_of_the_pump_is_not_scored(make_log, site):
    # A 20 mm bore, 10 m long, holds 3.1 kg, which 0.01 kg/s replaces in 5.2 min.
    rig = preset("pumped", **site, length_m=10, absorber_diameter_m=0.022, wall_thickness_m=0.001)
    minutes = np.arange(61)
    flow = np.where((minutes > 20) & (minutes <= 30), 0, 0.01)
    columns = {"T_in (C)": 30 + minutes / 60, "T_out (C)": 40 + minutes / 30, "flow (kg/s)": flow}
    found = validate(rig.replace(aperture_width_m=0.3), make_log(11 + minutes / 60, columns))
    assert (found.rows.time_s / 60 - 660).round().tolist() == [*range(6, 21), *range(36, 61)]
    assert found.n == 51 and found.verdict.n == 40


def test_irradiance_is_scored_from_zero_and_says_nothing_of_the_rig(make_log, site):
    rig = preset("cpc", **site, date="2024-04-13")
    sky = simulate(rig)
    ghi = np.interp(3600 * HOURS, sky.time_s, sky.columns["ghi_w_m2"]) / 2
    found = validate(rig, make_log(HOURS, {"GHI (W/m2)": ghi}), Selection(target="ghi")).verdict
    assert (found.text, found.skill) == ("The model is 2 times too high.", pytest.approx(0, abs=0.01))


def test_a_preset_is_called_one_until_its_sizes_are_given(make_log, site):
    log, rig = make_log(HOURS, {"T_water (C)": 30 + 4 * SINCE}), preset("recirculating", **site)
    assert "still a preset, not sized" in validate(rig.replace(reflectance=0.5), log).verdict.text
    assert "volume in the tank" in validate(rig.replace(length_m=0.7), log).verdict.text
    assert validate(rig.replace(length_m=0.7, water_volume_l=7), log).verdict.preset is None


@pytest.mark.parametrize("day", ["06-30", "07-04", "07-05"])
def test_the_eurotrough_is_good(field_file, day):
    path = field_file(f"field-data/eurotrough-2016-{day}.csv")
    found = validate(find_rig(str(SAMPLES / "rigs/eurotrough.toml")), read_log(path)).verdict
    assert found.grade == "good" and found.preset is None


def test_the_verdict_heads_the_command_and_the_report(tmp_path):
    def run(command, *more):
        log = str(SAMPLES / "logs/synthetic-cpc.csv")
        return CliRunner().invoke(main, [command, "cpc", log, "--set", "reflectance=0.1", *more]).stdout

    verdict = json.loads(run("validate", "--json"))["verdict"]
    assert verdict["grade"] == "poor" and "too slowly" in verdict["text"]
    assert run("validate").startswith(f"Poor match. {verdict['text']}\nPeak ")
    assert "Poor match" in run("report", "--out", str(tmp_path / "report.html"))
    assert "too slowly" in (tmp_path / "report.html").read_text(encoding="utf-8").split("</header>")[0]
