"""A run against a log, in Python and on the command line."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from analysis.indicators import INDICATORS, indicators
from analysis.inputs.beam import METERS, METHODS
from analysis.inputs.selection import Selection
from analysis.validation import COLUMNS, prepare, trial_key, validate
from cli import main
from fielddata import Question, ReadOptions, read_log
from physics import InputError, preset

SAMPLES = Path(__file__).parents[2] / "sample_data"
HOURS = 9 + np.arange(49) / 12
WATER = 30 + 8 * (HOURS - 9)


@pytest.fixture(scope="module")
def rig(site):
    return preset("thermosiphon", **site)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_indicators_by_hand():
    # Errors −2, 0 and 5; the measurements' squares about their mean sum to 1,400/3.
    found = indicators(np.array([20.0, 40.0, 50.0]), np.array([22.0, 40.0, 45.0]))
    by_hand = {
        "r2": 1 - 87 / 1400,
        "mse": 29 / 3,
        "rmse": (29 / 3) ** 0.5,
        "mpe": 0,
        "mape": 0.2 / 3,
        "me": 1,
    }
    assert found == pytest.approx(by_hand | {"mae": 7 / 3})
    assert list(found) == list(INDICATORS)


def test_undefined_indicators_are_none():
    found = indicators(np.zeros(3), np.ones(3))
    assert (found["r2"], found["mpe"], found["mape"], found["me"]) == (None, None, None, -1)


def test_the_model_sees_only_the_first_value(make_log, rig):
    one = validate(rig, make_log(HOURS, {"Water": WATER, "DNI": 700.0}))
    other = validate(rig, make_log(HOURS, {"Water": 30 + 2 * (HOURS - 9), "DNI": 700.0}))
    assert one.model.tolist() == other.model.tolist()
    assert (one.model[0], one.n, one.target) == (pytest.approx(30), 49, "fluid")


def test_the_run_starts_at_the_first_valid_value(make_log, rig):
    validation = validate(rig, make_log(HOURS, {"Water": [-127, *WATER[1:]], "DNI": 700.0}))
    assert (validation.result.time_s[0], validation.n) == (9 * 3600 + 300, 48)
    assert validation.model[0] == pytest.approx(WATER[1])


@pytest.mark.parametrize(("target", "column"), [("ghi", "GHI"), ("dni", "DNI"), ("ambient", "Air")])
def test_weather_that_is_compared_does_not_drive(make_log, rig, target, column):
    columns = {"GHI": 600.0, "DNI": 500.0, "Air": 31.0}
    validation = validate(rig, make_log(HOURS, columns), Selection(target=target))
    assert validation.measured.tolist() == [columns[column]] * 49
    unlogged = validate(rig, make_log(HOURS, {column: 22.0}), Selection(target=target))
    assert validation.model.tolist() == unlogged.model.tolist()


def test_flagged_points_neither_drive_nor_count_unless_kept(make_log, rig):
    water, air = WATER.copy(), np.full(49, 30.0)
    water[20], air[30] = 140, 60
    trial = prepare(make_log(HOURS, {"Water": water, "Air": air}), rig)
    assert len(trial.measured) == 48
    assert trial.conditions.signals["ambient"].values.max() == pytest.approx(303.15)
    assert (trial.traces["fluid"].values[20], trial.traces["fluid"].used[20]) == (140, False)
    kept = prepare(make_log(HOURS, {"Water": water, "Air": air}, keep_flagged=True), rig)
    assert (len(kept.measured), kept.conditions.signals["ambient"].values.max()) == (
        49,
        pytest.approx(333.15),
    )


def test_rows_in_a_gap_of_the_sun_are_left_out_with_a_warning(make_log, rig):
    beam = np.full(49, 700.0)
    beam[[5, *range(20, 32)]] = np.nan
    trial = prepare(make_log(HOURS, {"Water": WATER, "DNI": beam}), rig)
    assert len(trial.measured) == 49 - 12
    assert any("from 2024-04-13 10:35 to 2024-04-13 11:40" in warning for warning in trial.warnings)


def test_rows_without_flow_are_not_compared(make_log, site):
    flow = np.where(HOURS < 12, 0.0004, 0.02)
    log = make_log(HOURS, {"Inlet": 30.0, "Outlet": WATER, "Flow (kg/s)": flow, "DNI": 700.0})
    trial = prepare(log, preset("pumped", **site))
    assert (trial.target, trial.time_s[0], len(trial.time_s)) == ("outlet", 12 * 3600, 13)
    with pytest.raises(InputError, match="Nothing flows"):
        prepare(log, preset("pumped", **site), Selection(end="11:00"))


def test_several_days_need_a_day_and_a_night_does_not(make_log, rig):
    log = make_log([*HOURS, *(HOURS + 24)], {"Water": [*WATER, *(WATER + 1)]})
    with pytest.raises(Question, match="Choose one day"):
        prepare(log, rig)
    trial = prepare(log, rig, Selection(day="2024-04-14", start="10:00", end="11:00"))
    assert (trial.measured[[0, -1]].tolist(), len(trial.measured)) == ([39, 47], 13)
    night = make_log(HOURS + 13, {"Water": WATER})
    assert prepare(night, rig).time_s[[0, -1]].tolist() == [22 * 3600, 26 * 3600]
    for start, hours in (("23:00", [23, 25]), ("00:30", [24.5, 25]), (None, [22, 25])):
        assert (
            prepare(night, rig, Selection(start=start, end="01:00")).time_s[[0, -1]] / 3600
        ).tolist() == hours


def test_one_garbled_date_adds_no_day(make_log, rig):
    hours = HOURS.copy()
    hours[20] += 24 * 300
    assert len(prepare(make_log(hours, {"Water": WATER}), rig).measured) == 48


def test_elapsed_times_count_from_the_rigs_start(rig):
    log = read_log(b"Time (min),Water\n30,30\n60,40\n90,50\n")
    later = rig.replace(start="10:15")
    assert (prepare(log, later).time_s / 3600).tolist() == [10.75, 11.25, 11.75]
    assert trial_key(later) != trial_key(rig) == trial_key(rig.replace(reflectance=0.5, wind_m_s=4))


def test_what_the_rig_lacks_cannot_be_compared(make_log):
    log = make_log(HOURS, {"Water": WATER, "Cover": WATER, "Inlet": WATER})
    for kind, target in (("thermosiphon", "cover"), ("pumped", "inlet")):
        with pytest.raises(InputError, match=f"does not predict {target}"):
            validate(preset(kind), log, Selection(target=target))


def test_the_dirty_eurotrough_day_validates(field_file):
    path = field_file("field-data/eurotrough-2016-07-05.csv")
    found = json.loads(run("validate", SAMPLES / "rigs/eurotrough.toml", path, "--json").stdout)
    assert found["indicators"]["rmse"] < 2.5
    assert found["n"] == pytest.approx((pd.read_csv(path)["M_dot_htf"] > 0.5).sum(), rel=0.005)
    assert any("spike" in warning for warning in found["warnings"])


def as_workbook(frame):
    frame.to_excel(file := io.BytesIO(), index=False)
    return file.getvalue()


def in_kelvin(frame):
    celsius = [name for name in frame if name.endswith("(C)")]
    frame[celsius] += 273.15
    return frame.rename(columns=lambda name: name.replace("(C)", "(K)")).to_csv(index=False).encode()


RESAVED = {
    "french excel": lambda f: f.to_csv(sep=";", decimal=",", date_format="%d/%m/%Y %H:%M").encode("cp1252"),
    "unicode text": lambda f: f.to_csv(sep="\t", index=False, date_format="%d/%m/%y %I:%M %p").encode(
        "utf-16"
    ),
    "newest first": lambda f: f[::-1].to_csv(index=False).upper().encode(),
    "workbook": as_workbook,
    "kelvin": in_kelvin,
}


@pytest.mark.parametrize("way", RESAVED)
def test_a_resaved_example_gives_the_same_indicators(way):
    path, rig = SAMPLES / "logs/synthetic-pumped.csv", preset("pumped")
    original = validate(rig, read_log(path))
    assert "synthetic" in original.warnings[0]
    data = RESAVED[way](pd.read_csv(path, comment="#", parse_dates=[0]))
    again = validate(rig, read_log(data, ReadOptions(date_order="dmy")))
    assert again.indicators == pytest.approx(original.indicators, rel=1e-6)


@pytest.fixture
def file(tmp_path):
    lines = (f"04/06/2021 1{hour}:00,{86 + 9 * hour},{7 + hour / 10}\n" for hour in range(5))
    (path := tmp_path / "log.csv").write_text("Time,Probe A,Cell (mV)\n" + "".join(lines))
    return path


def test_each_question_names_its_flag_until_the_file_validates(file, tmp_path):
    command = ["validate", "cpc", file]
    for flag in ("--date-order mdy (2021-04-06)", '--map fluid="Probe A"'):
        result = run(*command)
        assert (result.exit_code, result.stdout) == (2, "")
        assert flag in result.stderr
        command += ["--date-order", "mdy"]
    command += ["--map", "fluid=Probe A:F", "--map", "dni=3", "--scale", "dni=100", "--clock-shift", "-0,5"]
    found = json.loads(run(*command, "--to", "12:30", "--json", "--out", tmp_path / "out.csv").stdout)
    assert (found["target"], found["n"], found["series"]["time"][0]) == ("fluid", 4, "2021-04-06T09:30:00")
    assert found["series"]["measured"] == [30, 35, 40, 45]
    assert found["indicators"]["me"] == pytest.approx(37.5 - np.mean(found["series"]["model"]))
    assert pd.read_csv(tmp_path / "out.csv")["model (°C)"].tolist() == pytest.approx(found["series"]["model"])
    assert "RMSE" in run(*command).stdout


def test_read_reports_the_file_and_never_overwrites_it(file):
    found = json.loads(run("read", file, "--date-order", "dmy", "--json").stdout)
    keys = ("rows", "start", "duration_s", "step_s")
    assert [found[key] for key in keys] == [5, "2021-06-04T10:00:00", 14_400, 3600]
    assert [found["channels"][1][key] for key in ("unit", "role", "missing", "max")] == ["mV", None, 0, 7.4]
    assert "Cell (mV)" in run("read", file, "--date-order", "dmy").stdout
    assert "is an input" in run("read", file, "--date-order", "dmy", "--out", file).stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--map water=2", "no role “water”"),
        ("--map fluid", "ROLE=COLUMN"),
        ("--map fluid=Probe_Z", "Choose among: Probe A"),
        ("--map fluid=2:furlong", "unit “furlong” is not known"),
        ("--map fluid=2:kg/s", "cannot be used as fluid"),
        ("--map time=1:kg/s", "A time is in"),
        ("--scale 2=0", "erase"),
        ("--offset 2=much", "needs a number"),
        ("--step 0", "from 0.001"),
        ("--day 6/4/21", "YYYY-MM-DD"),
        ("--from 25:00", "not a time of day"),
        ("--map fluid=2 --day 2021-04-07", "no rows on 2021-04-07"),
        ("--map fluid=2 --from 13:00 --to 11:00", "must end after it starts"),
        ("--map fluid=2 --from 18:00", "runs from 2021-04-06 10:00"),
    ],
)
def test_bad_flags_name_their_cause(file, flags, cause):
    result = run("validate", "cpc", file, "--date-order", "mdy", *flags.split())
    assert result.exit_code == 2
    assert cause in result.stderr


def test_the_flags_offer_all_that_python_does():
    options = {option.name: option for option in main.get_command(None, "validate").params}
    fields = {*ReadOptions.model_fields, *Selection.model_fields} - {"columns"}
    flagged = {f"import_{field}" for field in fields if field != "date"}  # That one is --set date.
    assert flagged <= options.keys()
    for name, values in (("target", COLUMNS), ("beam_method", METHODS), ("meter", METERS)):
        assert set(options[f"import_{name}"].type.choices) == set(values)
