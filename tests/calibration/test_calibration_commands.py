"""`compare`, `fit` and `evaluate` as a user runs them."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from cli import main

LOGS = Path(__file__).parents[2] / "sample_data" / "logs"
DAY, OTHER_DAY = str(LOGS / "synthetic-cpc.csv"), str(LOGS / "synthetic-cpc-day2.csv")


def run(*words):
    return CliRunner().invoke(main, words, catch_exceptions=False)


def data_of(*words):
    return json.loads(run(*words, "--json").stdout)


def test_compare_marks_the_true_value_and_agrees_with_validate():
    data = data_of("compare", "cpc", DAY, OTHER_DAY, "--values", "reflectance=0,4;0,6;0,85")
    assert data["best"] == 0.6 and [day["best"]["r2"] for day in data["days"]] == [0.6, 0.6]
    alone = data_of("validate", "cpc", OTHER_DAY, "--set", "reflectance=0.85")
    assert data["days"][1]["cases"][2]["indicators"] == alone["indicators"]
    text = run("compare", "cpc", DAY, "--values", "reflectance=0.68,0.85,0.95").stdout
    assert next(line for line in text.splitlines() if line.startswith("0.68")).endswith("best")
    assert "at one end" in text


def test_compare_takes_any_parameter():
    assert data_of("compare", "cpc", DAY, "--values", "model=published,full")["best"] == "full"
    assert (
        data_of("compare", "cpc", DAY, "--values", "utc_offset_h=0,2", "--set", "reflectance=0.6")["best"]
        == 0
    )
    assert data_of("compare", "cpc", DAY, "--values", "ambient_max_c=35,45")["best"] is None
    data = data_of("compare", "cpc", DAY, "--values", "water_volume_l=8,50")
    assert data["best"] == 8 and "holds" in data["days"][0]["cases"][1]["error"]


def test_fit_saves_a_rig_that_validates_alike(tmp_path):
    saved = str(tmp_path / "fitted.toml")
    data = data_of("fit", "cpc", DAY, "--free", "reflectance", "--holdout", OTHER_DAY, "--save", saved)
    estimate = data["estimates"]["reflectance"]
    assert estimate["low"] < 0.6 < estimate["high"] and data["identifiable"] is True
    assert data_of("validate", saved, OTHER_DAY)["indicators"] == pytest.approx(data["holdout"])
    text = run("fit", "cpc", DAY, "--free", "reflectance,absorptance").stdout
    assert "Not identifiable" in text and "Correlation" in text


def test_fit_prints_its_budget_and_takes_accuracies_and_measured_values():
    text = run("fit", "cpc", DAY).stdout
    for words in ("optical efficiency", "Irradiance meter", "As it is now", "Log the diffuse light"):
        assert words in text
    better = ("--accuracy", "irradiance_percent=1", "--measured", "glass_transmittance")
    usual, narrowed = (
        {own["source"]: own["high"] - own["low"] for own in data["estimates"]["reflectance"]["budget"]}
        for data in (data_of("fit", "cpc", DAY), data_of("fit", "cpc", DAY, *better))
    )
    assert list(usual.values()) == sorted(usual.values(), reverse=True)
    assert all(narrowed[key] < 0.5 * usual[key] for key in ("meter", "glass_transmittance"))
    assert data_of("fit", "cpc", DAY, "--measured", "emittance=0,8")["parameters"]["emittance"] == 0.8


@pytest.mark.parametrize("setting", ["relief_pressure_kpa=10000", "model=published"])
def test_ignoring_steam_shifts_the_reflectance_and_is_said(setting):
    data = data_of("fit", "cpc", DAY, "--free", "reflectance", "--set", setting)
    assert abs(data["estimates"]["reflectance"]["value"] - 0.6) > 0.05
    assert {"steam_ignored", "misfit"} <= {diagnosis["kind"] for diagnosis in data["diagnoses"]}


def test_evaluate_prints_every_part(tmp_path):
    out, log = tmp_path / "points.csv", str(LOGS / "synthetic-thermosiphon.csv")
    text = run(
        "evaluate", "thermosiphon", log, "--trend", "3", "--out", str(out), "--accuracy", "flow_percent=1"
    ).stdout
    for words in (
        "global irradiance",
        "flow_percent=1,",
        "η₀",
        "At 50 K",
        "Ascending pipe",
        "x^3",
        "synthetic",
    ):
        assert words in text
    assert "tank loss (W)" in out.read_text(encoding="utf-8-sig")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("compare", "cpc", DAY, "--values", "reflectance=0,68,0,85"), "decimal commas"),
        (("compare", "cpc", DAY, "--values", "reflectance=0.6"), "different values"),
        (("compare", "cpc", DAY, "--values", "water_volume_l=50,60"), "holds"),
        (("fit", "cpc", DAY, DAY, "--free", "reflectance"), "twice"),
        (("fit", "cpc", DAY, "--free", ","), "such as reflectance"),
        (("fit", "cpc", DAY, "--measured", "reflectance=0.7"), "both measured and"),
        (("fit", "cpc", DAY, "--measured", "tracking"), "no number"),
        (("fit", "cpc", DAY, "--measured", "emitance"), "emittance"),
        (("evaluate", "cpc", DAY, "--accuracy", "pyranometer=3"), "irradiance_percent"),
        (("evaluate", "elastica", str(LOGS / "synthetic-pumped.csv")), "fluid"),
    ],
)
def test_bad_input_names_its_cause(words, cause):
    result = run(*words)
    assert result.exit_code == 2 and cause in result.stderr


@pytest.mark.parametrize(
    ("row", "setting"),
    [
        ("`full`", "model=full"),
        ("`full`, kept from boiling", "relief_pressure_kpa=10000"),
        ("`published`", "model=published"),
    ],
)
def test_the_tutorials_table_is_what_its_commands_print(row, setting):
    page = (LOGS.parents[1] / "docs" / "tutorial-steam.md").read_text(encoding="utf-8")
    cells = next(line for line in page.splitlines() if line.startswith(f"| {row} |")).split("|")
    found = data_of("fit", "cpc", DAY, "--free", "reflectance", "--set", setting)["estimates"]["reflectance"]
    printed = [float(number) for number in (cells[2], *cells[3].split(" to "), *cells[4].split(" to "))]
    keys = ("value", "scatter_low", "scatter_high", "low", "high")
    assert printed == pytest.approx([found[key] for key in keys], abs=0.015)
