import json
import shlex

import pandas as pd
import pytest
from click.testing import CliRunner

from analysis.explore import goals
from cli import main
from physics import preset, simulate


def run(line):
    return CliRunner().invoke(main, shlex.split(line))


def data_of(line):
    result = run(f"{line} --json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_sweep_prints_and_writes_each_case(tmp_path):
    line = "sweep cpc --material silvered-glass --vary water_volume_l=8:12:2"
    good, bad = data_of(f"{line} --out {(tmp_path / 'cases.csv').as_posix()}")["cases"]
    assert good["parameters"] == {"water_volume_l": 8}
    assert good["summary"] == simulate(preset("cpc", reflectance=0.935)).summary
    assert (bad["summary"], "holds 10 L" in bad["error"]) == (None, True)
    assert pd.read_csv(tmp_path / "cases.csv")["steam_kg"].isna().tolist() == [False, True]
    assert "failed: The vessel holds 10 L" in run(line).stdout


def test_the_printed_advice_can_be_pasted(monkeypatch):
    monkeypatch.setattr(goals, "PRACTICAL", ("reflectance", "emittance", "envelope"))
    printed = run("goal elastica-as-built --set step_s=300").stdout
    row = next(line for line in printed.splitlines() if " yes " in line)
    flags = row[row.index("--set") :]
    assert data_of(f"simulate elastica-as-built --set step_s=300 {flags}")["summary"]["boil_start"]


def test_goal_and_rank_as_json():
    assert data_of("goal cpc --reach 90")["already_met"]
    assert data_of("rank cpc --set step_s=600")["metric"] == "steam_kg"
    assert "Down to" in run("rank cpc --set step_s=600 --metric efficiency").stdout


def test_year_has_the_fixed_keys(tmp_path):
    data = data_of(f"year cpc --site ile-ife --set step_s=600 --out {(tmp_path / 'days.csv').as_posix()}")
    assert (data["days"], len(data["months"])) == (365, 12)
    days = pd.read_csv(tmp_path / "days.csv")
    assert days["boiled"].sum() == data["boiling_days"]
    for key in ("dni_kwh_m2", "useful_kwh", "steam_kg"):
        assert days[key].sum() == pytest.approx(data[key])
    assert "upper bound" in run("year cpc --set step_s=900").stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("sweep cpc --vary reflectance=0:1:1000 --vary wind_m_s=0:9:1000", "limit is 20000"),
        ("sweep cpc --vary reflectance", "NAME=LOW:HIGH:COUNT"),
        ("sweep cpc --vary reflectance=0:1:2 --day 2021-01-01", "--weather"),
        ("sweep cpc --vary reflectance=0:1:2 --log a.csv --weather b.csv", "not both"),
        ("goal cpc --steam 1 --reach 90", "one goal"),
        ("goal cpc --boil-by noon", "HH:MM"),
        ("rank cpc --percent 0", "1 % to 50 %"),
        ("year cpc --day 2021-01-01", "does not apply"),
    ],
)
def test_bad_input_exits_with_two(line, words):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
