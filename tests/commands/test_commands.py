import hashlib
import json
import re
import socket
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from cli import main
from fielddata.rigfile import SAMPLES
from physics.parameters import PRESETS

CPC_LOG = SAMPLES / "logs" / "synthetic-cpc.csv"


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def answer(*arguments):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    data = json.loads(run(*arguments, "--json").stdout, parse_constant=refuse)
    assert isinstance(data["warnings"], list)
    return data


@pytest.mark.parametrize("rig", PRESETS)
def test_simulate_gives_the_agreed_keys_and_a_closed_balance(rig):
    data = answer("simulate", rig, "--set", "start=04:00")
    assert {"peak_fluid_c", "boil_start", "steam_kg", "efficiency"} <= set(data["summary"])
    series, energy = data["series"], data["energy_wh"]
    assert {"time", "ghi_w_m2", "dni_w_m2", "ambient_c", "fluid_c", "efficiency", "heat_loss_w"} <= set(
        series
    )
    assert ("flow_kg_s" in series) == (rig not in ("cpc", "elastica"))
    assert len({len(values) for values in series.values()}) == 1
    assert series["efficiency"][0] is None, "before sunrise"
    parts = sum(energy[name] for name in ("optical_loss", "heat_loss", "stored", "steam", "delivered"))
    assert parts == pytest.approx(energy["incident"], rel=1e-3)


def test_params_lists_unit_range_and_origin():
    entries = {
        entry["name"]: entry
        for entry in answer("params", "thermosiphon", "--set", "wind_m_s=3,5")["parameters"]
    }
    assert [entries["wind_m_s"][key] for key in ("value", "unit", "min", "max", "origin")] == [
        3.5,
        "m/s",
        0,
        40,
        "user",
    ]
    assert entries["reflectance"]["origin"] == "calibrated"
    assert "calibrated" in run("params", "cpc").stdout


def test_optics_gives_the_papers_parabola_and_its_profile(tmp_path):
    data = answer("optics", "thermosiphon", "--set", "reflectance=0.65", "--out", tmp_path / "profile.csv")
    assert data["focal_length_m"] == pytest.approx(0.305, abs=5e-4)
    assert data["concentration"] == pytest.approx(1 / (np.pi * 0.0284))
    # By hand: the glass shades 56.4 mm, and 28.4 mm of that is the tube itself.
    assert data["optical_efficiency"] == pytest.approx((0.65 * (1 - 0.0564) + 0.0284) * 0.9 * 0.95, abs=0.002)
    profile = pd.read_csv(tmp_path / "profile.csv")
    assert profile.y_m.to_numpy() == pytest.approx(profile.x_m**2 / (4 * 0.305), abs=2e-4)


def test_optics_does_not_mind_the_water():
    assert answer("optics", "elastica", "--set", "absorber_diameter_m=0.03")["intercept"] < 0.9


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("simulate cpc --set reflectance=1.5", "from 0 to 1"),
        ("simulate cpc --set reflectence=0.5", "nearest is reflectance"),
        ("simulate cpc --set rim_angle_deg=50", "has no parameter rim_angle_deg"),
        ("simulate cpc --set reflectance", "NAME=VALUE"),
        ("simulate cpc --set water_volume_l=11", "holds 10 L"),
        ("simulate cpc --set start=19:00", "must end after"),
        ("simulate cpc --sheet 2", "only be used with a file"),
        ("simulate cpc --weather nowhere.csv", "cannot be opened"),
        ("simulate cpc --out nowhere/series.csv", "cannot be written"),
        ("simulate trough", "neither a preset"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(arguments, says):
    result = run(*arguments.split())
    assert (result.exit_code, result.stdout, len(result.stderr.splitlines())) == (2, "", 1)
    assert says in result.stderr


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("--no-browser", "--port", taken.getsockname()[1])
    assert result.exit_code == 2 and "--port" in result.stderr


def test_series_are_written_as_csv_and_as_a_workbook_but_never_over_the_input(tmp_path):
    weather = tmp_path / "log.csv"
    weather.write_bytes(CPC_LOG.read_bytes())
    data = answer("simulate", "cpc", "--weather", weather, "--out", tmp_path / "run.csv")
    run("simulate", "cpc", "--weather", weather, "--out", tmp_path / "run.xlsx")
    for table in (
        pd.read_csv(tmp_path / "run.csv"),
        pd.read_excel(tmp_path / "run.xlsx", "Series", engine="openpyxl"),
    ):
        assert table.fluid_c.tolist() == pytest.approx(data["series"]["fluid_c"], abs=1e-5)
    assert run("simulate", "cpc", "--weather", weather, "--out", weather).exit_code == 2
    assert weather.read_bytes() == CPC_LOG.read_bytes()


def test_the_report_holds_the_whole_study_and_needs_nothing_else(tmp_path):
    run("report", "cpc", CPC_LOG, "--out", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    rmse = answer("validate", "cpc", CPC_LOG)["indicators"]["rmse"]
    wanted = [
        *PRESETS["cpc"].parameters,
        hashlib.sha256(CPC_LOG.read_bytes()).hexdigest(),
        f"RMSE</dt><dd>{rmse:#.2g} K<",
        "<svg",
    ]
    assert [
        text for text in (*wanted, "validates nothing", "calibrated", "Troughlab 0.") if text not in page
    ] == []
    assert not re.search(r"<script|https?://", page)


def test_help_imports_nothing_heavy():
    script = "import sys, cli\ntry: cli.main(['--help'])\nfinally: print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "simulate" in output
    assert not {"dash", "pandas", "scipy", "pvlib", "numpy"} & set(output.split())
