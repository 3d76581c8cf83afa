import io

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from analysis.explore import EXPERIMENTS
from analysis.papers import PAPERS
from components.frame import TABS
from components.panels.controls import RIG_FILES
from components.state.actions import HANDLERS
from fielddata.rigfile import rig_table
from physics import preset, simulate
from physics.parameters import PARAMETERS, PRESETS

PARTS = [("calibrate", "evaluate"), ("calibrate", "compare"), ("explore", "pins"), ("explore", "lessons")]


@pytest.mark.parametrize("rig", [*PRESETS, *RIG_FILES])
def test_every_tab_draws_for_every_rig_with_its_example(visitor, rig):
    visitor.act("rig", "pick", rig)
    if rig in PRESETS:
        visitor.act("example")
    visitor.act("pin", "add")
    for tab in TABS:
        assert "notice error" not in visitor.act("choose", "tab", tab)
    for tab, part in PARTS:
        visitor.state["forms"][tab] = part
        assert "notice error" not in visitor.act("choose", "tab", tab)


def test_the_volume_slider_runs_past_the_capacity_and_a_smaller_pipe_lowers_the_water(visitor):
    visitor.act("rig", "pick", "elastica")
    assert visitor.find("slide-water_volume_l")["max"] == 7.5  # 1.5 × π/4 × 0.071² × 1.26 m = 4.99 L
    assert "lowered to 0.89 L" in visitor.act("set", "absorber_diameter_m", "0,035")  # A bore of 30 mm


def test_a_rig_that_cannot_run_shows_why_and_no_old_numbers(visitor):
    assert "leaves no bore" in visitor.act("set", "absorber_diameter_m", "3 mm")
    assert visitor.text("figure-peak") == "–"
    assert visitor.find("day-chart")["figure"]["data"] == []
    assert visitor.download("series").status_code == 422


def test_each_rig_keeps_its_settings_and_a_reset_can_be_undone(visitor):
    visitor.act("set", "reflectance", "0.9")
    visitor.act("rig", "pick", "cpc")
    visitor.act("rig", "pick", "thermosiphon")
    visitor.act("rig", "reset")
    assert "reflectance" not in visitor.state["rig"]
    visitor.act("rig", "undo")
    assert visitor.state["rig"]["reflectance"] == 0.9


def test_a_fit_moves_the_sliders_and_that_can_be_undone(visitor):
    for action in (("rig", "pick", "cpc"), ("example",), ("example",), ("choose", "tab", "calibrate")):
        visitor.act(*action)
    visitor.act("form", "holdout", "synthetic-cpc-day2.csv")
    assert "Held out" in visitor.finish("fit", "run")
    visitor.act("fit", "apply")
    assert visitor.state["rig"]["origins"]["reflectance"].startswith("calibrated")
    assert visitor.text("origin-reflectance") == "calibrated"
    visitor.act("form", "title", "My boiler")
    report = visitor.download("report").text
    assert "Held out" in report and "<h1>My boiler</h1>" in report
    assert "have changed since" in visitor.act("set", "water_volume_l", "4")
    visitor.act("fit", "undo")
    assert [visitor.find(f"set-{name}")["value"] for name in ("reflectance", "water_volume_l")] == [
        "0.68",
        "4",
    ]
    assert "not marked as calibrated" in visitor.act("fit", "apply")
    assert visitor.text("origin-reflectance") == "set by you"
    assert "held out" in visitor.download("fit").text

    visitor.act("form", "calibrate", "compare")
    visitor.act("form", "values-reflectance", "0,6; 0.7; 0,8")
    visitor.finish("compare")
    assert [trace["name"] for trace in visitor.find("compare-day-1")["figure"]["data"]] == [
        "Synthetic",
        "0.6",
        "0.7",
        "0.8",
    ]


def test_a_fit_shows_its_cure_and_takes_measured_values_and_accuracies(visitor):
    for action in (("rig", "pick", "cpc"), ("example",), ("choose", "tab", "calibrate")):
        visitor.act(*action)
    text = visitor.finish("fit", "run")
    assert all(words in text for words in ("Optical efficiency", "All together", "Log the diffuse light"))
    visitor.act("fit", "apply")
    assert "Log the diffuse light" in visitor.download("report").text
    assert "Fit" in openpyxl.load_workbook(io.BytesIO(visitor.download("workbook").data)).sheetnames
    assert "have changed since" in visitor.act("measured", "glass_transmittance", "0,85")
    assert visitor.state["rig"]["origins"]["glass_transmittance"] == "measured"
    assert "Glass transmittance, as measured" in (visitor.finish("fit", "run") + visitor.download("fit").text)
    visitor.act("mark_measured", "glass_transmittance", "false")
    assert "glass_transmittance" not in visitor.state["rig"].get("origins", {})
    assert "have changed since" not in visitor.act("mark_measured", "glass_transmittance", "true")
    assert "have changed since" in visitor.act("form", "accuracy-irradiance_percent", "2")


def test_undo_steps_back_through_experiments_to_the_users_own_rig(visitor):
    visitor.act("rig", "pick", "cpc")
    for value in ("0.5", "0.6"):
        visitor.act("slide", "reflectance", value)
    for experiment in PAPERS["cpc"].experiments[:2]:
        visitor.act("paper", "cpc", experiment.key)
    visitor.act("rig", "undo")
    visitor.act("rig", "undo")
    assert visitor.state["rig"] == rig_table(preset("cpc", reflectance=0.6))
    visitor.act("rig", "undo")
    assert visitor.state["rig"] == rig_table(preset("cpc"))


def test_an_uploaded_rig_file_stays_in_the_list_and_is_what_reset_goes_back_to(visitor):
    visitor.upload("mine.toml", 'format = 1\nrig = "cpc"\nreflectance = 0.9')
    for action in (("set", "reflectance", "0.5"), ("rig", "pick", "pumped"), ("rig", "pick", "mine.toml")):
        visitor.act(*action)
    assert visitor.state["rig"]["reflectance"] == 0.5
    visitor.act("rig", "reset")
    assert visitor.state["rig"]["reflectance"] == 0.9


def test_applying_advice_makes_the_as_built_pipe_boil(visitor):
    for action in (
        ("rig", "pick", "elastica-as-built.toml"),
        ("choose", "tab", "explore"),
        ("form", "explore", "goal"),
    ):
        visitor.act(*action)
    assert visitor.text("remark-boil") == "does not boil"
    assert "Ready-made upgrades" in visitor.finish("goal", "run")
    assert "have changed since" in visitor.act("goal", "apply", "envelope")
    assert visitor.text("remark-boil").startswith("boils at")


def test_sweeps_rankings_and_years_run_and_can_be_saved(visitor):
    for action in (("rig", "pick", "cpc"), ("choose", "tab", "explore"), ("form", "sweep-y", "")):
        visitor.act(*action)
    visitor.finish("sweep", "run")
    cases = pd.read_csv(io.BytesIO(visitor.download("sweep").data))
    single = simulate(preset("cpc", reflectance=cases.reflectance[2])).summary
    assert cases.peak_fluid_c[2] == pytest.approx(single["peak_fluid_c"], abs=0.05)
    visitor.act("form", "count-cpc-reflectance", "1000000")
    assert "limit" in visitor.finish("sweep", "run")

    visitor.act("form", "explore", "rank")
    assert "rank-chart" in visitor.finish("rank")
    visitor.act("form", "explore", "year")
    visitor.finish("year")
    assert len(pd.read_csv(io.BytesIO(visitor.download("year").data))) == 365


def test_experiments_of_papers_and_lessons_open_with_their_sliders_set(visitor):
    for key, paper in PAPERS.items():
        visitor.act("paper", key, paper.experiments[-1].key)
        assert (
            visitor.text("figure-peak")
            == f"{simulate(paper.experiments[-1].rig).summary['peak_fluid_c']:.1f}"
        )
    for key, lesson in EXPERIMENTS.items():
        assert lesson.question in visitor.act("lesson", "", key)


def test_a_material_sets_its_value_and_its_source(visitor):
    visitor.act("form", "open-mirror", "true")
    visitor.act("material", "mirror", "silvered-glass")
    assert (visitor.find("set-reflectance")["value"], visitor.text("origin-reflectance")) == (
        "0.935",
        "published",
    )


def test_damaged_settings_are_reset_and_the_rest_is_kept(visitor):
    visitor.act("set", "reflectance", "0.9")
    visitor.state["pins"] = "nonsense"
    assert "were damaged" in visitor.act()
    assert visitor.state["rig"]["reflectance"] == 0.9
    visitor.state["rig"]["reflectance"] = 9
    assert "were damaged" in visitor.act()


WORDS = st.sampled_from(
    [
        "",
        "tab",
        "pick",
        "add",
        "use",
        "go",
        "apply",
        "role:0",
        "0",
        "-1",
        "nan",
        "1e400",
        "[]",
        "day",
        *PARAMETERS,
    ]
)


@settings(max_examples=60, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(
    st.sampled_from(sorted(set(HANDLERS) - {"year", "rank", "goal", "boil", "sweep"})),
    WORDS | st.text(max_size=9),
    WORDS | st.text(max_size=9),
)
def test_whatever_a_browser_sends_gets_an_answer_and_a_sound_state(visitor, verb, name, value):
    visitor.state = {
        "rig": {"format": 1, "rig": "cpc"},
        "files": [{"id": "synthetic-cpc.csv", "name": "a"}],
        "active": "synthetic-cpc.csv",
    }
    visitor.act(verb, name, value)
    assert "were damaged" not in visitor.act()
