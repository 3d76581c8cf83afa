import itertools
import json
import math
import shlex

import numpy as np
import pytest
from click.testing import CliRunner

from analysis import explore
from analysis.explore import goals
from analysis.explore.years import running
from analysis.reporting.exports import workbook
from cli import main
from components.figures import energy
from physics import preset, simulate
from physics.kept_days import simulate_kept
from physics.messages import InputError, Message
from physics.parameters import CIRCUITS, COLLECTORS
from physics.weather.conditions import Conditions, Signal

PAIRS = list(itertools.product(COLLECTORS, CIRCUITS))


def run(line):
    return CliRunner().invoke(main, shlex.split(line))


def data_of(line):
    result = run(f"{line} --json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize(("collector", "circuit"), PAIRS)
def test_the_studies_run_on_every_pair(collector, circuit, monkeypatch):
    monkeypatch.setattr(goals, "PRACTICAL", ("reflectance", "eta0"))
    is_oil = sum(map(list.index, (list(COLLECTORS), list(CIRCUITS)), (collector, circuit))) % 2
    rig = preset("recirculating", collector=collector, circuit=circuit, start="11:00", end="11:05", step_s=60)
    rig = rig.replace(fluid="other" if is_oil else "water")
    light, base = "eta0" if collector == "rated" else "reflectance", simulate(rig)

    spans = explore.sweepable(rig)
    assert all(span.choices or span.low < span.high for span in spans.values())
    dim, bright = explore.sweep(rig, [spans[light].axis(2)]).grids["useful_kwh"]
    assert dim < base.summary["useful_kwh"] < bright

    effects = {effect.name: effect for effect in explore.rank(rig, "useful_kwh").effects}
    assert effects[light].down.change < 0 < effects[light].up.change
    assert ("fluid_cp_j_kg_k" in effects) == is_oil and "tank_loss_w_k" not in effects

    goal = explore.Goal.temperature(base.summary["peak_fluid_c"] + 0.01)
    (advice,) = explore.reach(rig, goal).advice
    assert advice.met and advice.changes[light] > rig[light]
    offered = {one.key for one in explore.upgrades(rig).options}
    assert ("mirror" in offered) == (light == "reflectance")

    assert (
        data_of(f"optics rated --set collector={collector} --set circuit={circuit}")["optical_efficiency"] > 0
    )
    shown = sum(wh for part in energy.destinations(base) for _, wh, _ in part)
    assert shown == pytest.approx(base.energy_wh["incident"], rel=1e-3)
    assert workbook(base).startswith(b"PK")


def test_a_pump_stands_still_overnight():
    """With no light and no other loss, the collector cools the tank only while the pump runs."""
    rig = preset(
        "rated", sky="constant", dni_w_m2=0, ambient_min_c=20, ambient_max_c=20, initial_temp_c=60,
        tank_loss_w_k=0, pipe_length_m=0, start="08:00", end="08:10", step_s=300,
    )  # fmt: skip
    seasons = running.seasons_for(rig, None, running.Selection(), None)
    (day,) = simulate_kept(rig, [0], running.running_hours(seasons), lambda share: None)
    # Ten minutes at 2 m² × (4 × 40 + 0.015 × 40²) W/m² take 0.44 K from 120 L. Sixteen hours would take 24 K.
    assert 59.5 < day.summary["final_fluid_c"] < 60


def test_a_rating_gives_its_curves():
    found = data_of("optics rated --set eta0=0.8 --set a1_w_m2_k=6 --set a2_w_m2_k2=0.02 --set iam_b0=0.1")
    assert found["stagnation_rise_k"] == pytest.approx(100)  # 6 × 100 + 0.02 × 100² = 800
    assert found["efficiency_curve"]["efficiency"][5] == pytest.approx(0.45)  # 50 K: 0.8 − 0.3 − 0.05
    assert found["incidence_curve"]["factor"][6] == pytest.approx(0.9)  # 1/cos 60° = 2
    assert found["intercept"] is None


def test_oil_makes_no_steam(tmp_path):
    oil, page = "rated --set fluid=other --set end=09:00", tmp_path / "report.html"
    for line in (f"simulate {oil}", f"sweep {oil} --vary eta0=0.5,0.6", f"goal {oil} --reach '68 °F'"):
        text = run(line).output.lower()
        assert "peak" in text and "steam" not in text and "boil" not in text
    run(f"report {oil} --set circuit=batch --out {page.as_posix()}")
    text = page.read_text(encoding="utf-8")
    assert (
        "Rated collector · Still batch" in text and "Final temperature" in text and "Time to boil" not in text
    )


def test_parts_are_swept_and_less_water_is_told():
    found = explore.sweep(preset("recirculating", end="08:30"), {"circuit": list(CIRCUITS)})
    assert not found.failed.any()
    held_l = math.floor(100 * 250 * math.pi * 0.02**2 * 1.2) / 100
    assert any(f"from {held_l} L to 10 L" in warning for warning in found.warnings)


def test_materials_and_settings_go_in_any_order():
    flags = ["--material cermet", "--set collector=cpc", "--set emittance=0.2"]
    first, last = (data_of(f"params rated {' '.join(order)}") for order in (flags, flags[::-1]))
    values = {entry["name"]: entry["value"] for entry in first["parameters"]}
    assert first == last and (values["absorptance"], values["emittance"]) == (0.92, 0.2)
    assert "takes no material" in run("params rated --material foil").output


def test_units_and_dates_are_read_and_doubt_is_told():
    oil = preset("pumped", fluid="other", fluid_density_kg_m3=900)
    assert explore.parse_axis(oil, "flow_kg_s=1 L/min:2 L/min:2").values == (0.015, 0.03)
    assert "Give each its unit" in run("sweep pumped --vary 'flow_kg_s=1:2 L/min:2'").output
    assert explore.Goal.steam("500 g").value == 0.5
    assert "12 March 2025" in data_of("params cpc --set date=12/03/2025")["warnings"][0]
    assert data_of("params cpc --set date=25/03/2025")["warnings"] == []


def test_a_meter_in_the_plane_holds_for_its_own_aim_only():
    light = Signal(np.array([0.0, 86_400]), np.full(2, 800.0), Message("measured"))
    rig, logged = preset("rated"), Conditions({"plane": light})
    assert "tilt_deg" in explore.sweepable(rig) and "tilt_deg" not in explore.sweepable(rig, logged)
    with pytest.raises(InputError, match="cannot be varied"):
        explore.sweep(rig, {"tilt_deg": [0, 30]}, logged)
