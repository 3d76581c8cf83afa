import re
from urllib.parse import urljoin

import pytest

from analysis.explore.limits import is_light
from physics import preset
from physics.results.dimensions import optical_figures
from physics.simulation import MODELLED


def test_the_headline_follows_whether_it_boils_and_only_a_failure_has_a_why(visitor):
    visitor.act()
    assert "boils" in visitor.find("tiles")["className"] and not visitor.text("why-text")
    visitor.act("set", "cloud_fraction", "0.9")
    assert "short" in visitor.find("tiles")["className"] and "largest loss" in visitor.text("why-text")
    visitor.act("rig", "pick", "pumped")
    assert visitor.find("tiles")["className"].split() == ["tiles"]


def test_why_names_a_dull_mirror_and_leads_to_the_goal(visitor):
    visitor.act("set", "reflectance", "0.1")
    named = re.search(r"of light: “Lost in the mirror”, (\d+) %", visitor.text("why-text"))
    assert 80 <= int(named[1]) <= 90  # 1 − ρ, less what strikes the tube and its glass before the mirror
    visitor.act("boil")
    assert visitor.find("form-goal-boil")["value"] == "24:00" and "goal" in visitor.state["jobs"]
    visitor.act("cancel", "goal")


def test_why_names_the_heat_loss_of_a_bare_pipe_in_a_gale(visitor):
    for action in (("rig", "pick", "elastica"), ("set", "reflectance", "1"), ("set", "wind_m_s", "12")):
        visitor.act(*action)
    assert "of heat: “Convection”" in visitor.text("why-text")


def test_a_slider_says_why_it_is_idle_only_while_it_is(visitor):
    visitor.act()
    percent, _, words = visitor.text("idle-rim_angle_deg").partition(" % ")
    assert words == "of reflected light hits the tube"
    assert float(percent) == pytest.approx(
        100 * optical_figures(preset("thermosiphon"))["intercept"], abs=0.1
    )
    visitor.act("set", "rim_angle_deg", "30")
    assert not visitor.text("idle-rim_angle_deg")
    assert "vacuum" in visitor.text("idle-wind_m_s")
    visitor.act("set", "envelope", "none")
    assert not visitor.text("idle-wind_m_s")


def test_the_volume_slider_runs_on_into_the_offer_of_a_larger_tank(visitor):
    visitor.act()
    slider = visitor.find("slide-water_volume_l")
    assert slider["min"] < slider["value"] == 12 < 0.7 * slider["max"]
    assert "Use a larger tank" in visitor.act("set", "water_volume_l", str(slider["max"]))
    assert visitor.text("idle-water_volume_l").startswith("It is full at 12")


def test_only_hand_aiming_has_its_saw_tooth_explained(visitor):
    assert "Saw-tooth" not in visitor.act()
    assert "Saw-tooth: re-aimed every 30 min" in visitor.act("rig", "pick", "elastica")
    assert "Saw-tooth" not in visitor.act("set", "tracking_interval_min", "720")


def test_explore_opens_on_a_result_once_unless_that_is_much_work(visitor):
    visitor.act("rig", "pick", "cpc")
    assert "sweep-map" in visitor.finish("choose", "tab", "explore")
    job = visitor.state["jobs"]["sweep"]
    visitor.act("set", "wind_m_s", "5")
    assert visitor.state["jobs"]["sweep"] == job
    assert not is_light(preset("thermosiphon", step_s=1), MODELLED, 400)


def test_every_link_of_the_manual_leads_to_a_page_and_its_heading(visitor):
    assert '"href": "manual/"' in visitor.act()
    waiting, seen = ["/manual/"], set()
    while waiting:
        here = waiting.pop()
        for link in re.findall(r'(?:href|src)="(?!https://)([^"]*)"', visitor.client.get(here).text):
            path, _, heading = urljoin(here, link).partition("#")
            if path in seen and not heading:
                continue
            with visitor.client.get(path) as there:
                assert there.status_code == 200, link
                assert not heading or f'id="{heading}"' in there.text, link
                waiting += [path] if path not in seen and there.mimetype == "text/html" else []
            seen.add(path)
    assert {"/manual/tutorial", "/manual/screenshot.png"} <= seen
    assert "<table>" in visitor.client.get("/manual/parameters").text


@pytest.mark.parametrize(
    "name", ["make_parameters.py", "page.md", "../pyproject.toml", "..%2FLICENSE", "nothing"]
)
def test_the_manual_serves_only_its_own_pages(visitor, name):
    assert visitor.client.get(f"/manual/{name}").status_code == 404
