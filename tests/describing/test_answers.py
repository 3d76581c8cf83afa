import itertools
import math

import pytest

from analysis.describing.answers import describe, is_described
from analysis.describing.assumed import still_assumed
from fielddata import find_rig, read_rig, write_rig
from physics import preset, simulate
from physics.parameters import CIRCUITS, COLLECTORS, PRESETS, Origin

BUCKET = {
    "collector": "parabola", "circuit": "recirculating", "width": "0.8 m", "length": "120", "depth": "25",
    "pipe": "22", "litres": "10", "flow": "1,5", "turning": "hand-ns", "place": "12.0 N, 8.5 E",
}  # fmt: skip


def described(start=None, **more):
    return describe(start or preset("thermosiphon"), BUCKET | more)


def test_bare_numbers_are_in_the_units_shown():
    rig = described().rig
    assert (rig["aperture_width_m"], rig["length_m"], rig["absorber_diameter_m"]) == (0.8, 1.2, 0.022)
    assert rig["rim_angle_deg"] == pytest.approx(2 * math.degrees(math.atan(4 * 0.25 / 0.8)))
    assert rig["flow_kg_s"] == pytest.approx(1.5 / 60 * 0.998, rel=1e-3)
    assert described(liquid="cooking-oil").rig["flow_kg_s"] == pytest.approx(1.5 / 60 * 0.91)
    rated = described(collector="rated", area="2", capacity="7.3", slant="0.9", peak="74 %").rig
    assert (rated["capacity_j_m2_k"], rated["eta0"]) == (7300, 0.74)
    assert 1 - rated["iam_b0"] * (1 / math.cos(math.radians(50)) - 1) == pytest.approx(0.9)


@pytest.mark.parametrize("start", [*PRESETS, "eurotrough", "ls2-cermet", "elastica-as-built"])
def test_nothing_of_another_rig_is_carried_over(start):
    assert describe(find_rig(start), {}).answers["place"] == ""
    rig = described(find_rig(start)).rig
    kinds = {name: rig.origin(name).kind for name in rig.values}
    assert not {"published", "calibrated"} & set(kinds.values())
    assert (kinds["depth_m"], kinds["tank_height_m"], kinds["reflectance"]) == (
        "measured",
        "inferred",
        "assumed",
    )
    assert (rig["envelope"], rig["relief_pressure_kpa"], rig["optical_factor"]) == ("none", None, 1)


@pytest.mark.parametrize(("collector", "circuit"), list(itertools.product(COLLECTORS, CIRCUITS)))
def test_every_pair_runs_and_reopens_as_it_was_saved(collector, circuit):
    found = described(collector=collector, circuit=circuit, area="1", litres="0.3", lid="off", liquid="")
    assert not found.wrong and not found.missing and found.rig.parts == (collector, circuit)
    assert simulate(found.rig.replace(end="09:00")).summary["useful_kwh"] > 0
    saved = read_rig(write_rig(found.rig))
    again = describe(saved, {})
    assert is_described(saved) and not again.missing and again.rig.values == found.rig.values
    assert again.answers.keys() == found.answers.keys()


def test_a_fitted_value_outlives_the_form_and_the_tank_follows_the_litres():
    fitted = (
        described(lid="off").rig.replace(reflectance=0.61).with_origins({"reflectance": Origin("calibrated")})
    )
    rig = describe(fitted, {"litres": "200"}).rig
    assert (rig["reflectance"], rig.origin("reflectance").kind) == (0.61, "calibrated")
    assert 200 < rig.capacity_l < 260
    assert rig["open_area_m2"] == pytest.approx(math.pi / 4 * rig["tank_diameter_m"] ** 2, rel=1e-3)


@pytest.mark.parametrize(
    ("answers", "key", "words"),
    [
        ({"width": "0.8"}, "width", "5 to 1000 cm"),
        ({"depth": "0.25"}, "depth", "depth and width"),
        ({"pipe": "3"}, "pipe", "no room"),
        ({"circuit": "batch"}, "litres", "0.377 L"),  # A bore of 20 mm, 1.2 m long.
        ({"date": "12/03/25"}, "date", "whole year"),
        ({"place": "Xqzzyville"}, "place", "No such town"),
        ({"zone": "Lagos"}, "zone", "-12 to 14"),
    ],
)
def test_a_fault_is_told_at_its_question(answers, key, words):
    wrong = described(**answers).wrong
    assert list(wrong) == [key] and words in wrong[key]


def test_the_place_is_asked_where_unclear_and_its_proposals_can_be_corrected():
    found = described(place="Hyderabad")
    assert list(found.missing) == ["town"] and not found.rig.is_set("latitude_deg")
    chosen = next(key for key, town in found.towns.items() if town.country == "India")
    assert described(place="Hyderabad", town=chosen).rig["utc_offset_h"] == 5.5
    assert list(described(place="Graz").missing) == ["date"]
    summer = described(place="Graz", date="26/05/2017", altitude="344").rig
    winter = describe(summer, {"date": "26/01/2017"}).rig
    assert (summer["utc_offset_h"], winter["utc_offset_h"], winter["altitude_m"]) == (2, 1, 344)
    assert described(place="Graz", zone="UTC+1").rig["utc_offset_h"] == 1


def test_what_was_answered_or_logged_is_no_longer_assumed():
    assert {"date", "reflectance", "wind_m_s"} <= set(still_assumed(described().rig))
    left = still_assumed(described(date="12/03/2025", mirror="silvered-glass").rig, {"wind_m_s"})
    assert "slope_error_mrad" in left and not {"date", "reflectance", "wind_m_s", "rim_angle_deg"} & set(left)
