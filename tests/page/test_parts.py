"""The left panel and the main figures, on any collector and circuit."""

from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from analysis.reporting.drawing import part_picture, rig_picture
from physics import preset
from physics.parameters import CIRCUITS, COLLECTORS


@pytest.mark.parametrize("collector", COLLECTORS)
@pytest.mark.parametrize("circuit", CIRCUITS)
def test_every_pair_has_its_sliders_and_an_example(visitor, collector, circuit):
    visitor.state = {
        "rig": {"format": 2, "rig": "recirculating", "collector": collector, "circuit": circuit},
        "forms": {"open-receiver": "true", "open-mirror": "true"},
    }
    assert "notice error" not in visitor.act("example")
    assert visitor.find("indicator-rmse")["children"].endswith("K")
    assert (
        bool(visitor.find("slide-eta0")) == (collector == "rated") == visitor.find("group-mirror")["hidden"]
    )
    assert bool(visitor.find("slide-flow_kg_s")) == (circuit in ("once-through", "recirculating"))


def test_pictures_differ_by_part_level_lid_and_lagging():
    changes = ({}, {"water_volume_l": 3}, {"open_area_m2": 0.03}, {"insulation_thickness_m": 0.02})
    pictures = [part_picture(name) for name in (*COLLECTORS, *CIRCUITS)]
    pictures += [rig_picture(preset("recirculating", **change)) for change in changes]
    assert len(set(pictures)) == 12
    for picture in pictures:
        assert not "".join(ElementTree.fromstring(unquote(picture.partition(",")[2])).itertext())


def test_site_dimensions_and_water_survive_other_parts(visitor):
    typed = {"latitude_deg": 9, "aperture_width_m": 0.7, "water_volume_l": 7}
    for name, value in typed.items():
        visitor.act("set", name, str(value))
    for change in (("circuit", "batch"), ("collector", "rated"), ("collector", "elastica")):
        visitor.act("set", *change)
    assert typed.items() <= visitor.state["rig"].items()


@pytest.mark.parametrize("rig", ["recirculating", "cpc", "elastica"])
def test_too_much_water_is_run_full_and_gets_room_in_one_click(visitor, rig):
    visitor.act("rig", "pick", rig)
    assert "of the 40 L fit" in visitor.act("set", "water_volume_l", "40 litres")
    assert visitor.find("day-chart")["figure"]["data"]
    assert visitor.download("series").status_code == 422
    assert "of the 40 L fit" not in visitor.act("water", "room")
    assert visitor.find("set-water_volume_l")["value"] == "40"


def test_depth_focal_length_and_rim_angle_follow_each_other(visitor):
    visitor.act("form", "open-mirror", "true")
    visitor.act("set", "depth_m", "25 cm")  # A quarter of the width puts the focus level with the rim.
    assert visitor.find("set-rim_angle_deg")["value"] == "90"
    assert visitor.find("set-focal_length_m")["placeholder"] == "0.25"
    assert "No such mirror" in visitor.act("set", "depth_m", "4")
    visitor.act("slide", "rim_angle_deg", "60")  # Depth = tan 30° / 4
    assert [visitor.find("set-depth_m")[key] for key in ("value", "placeholder")] == ["", "0.144"]


def test_only_an_ambiguous_date_is_read_back(visitor):
    assert "as 12 Mar 2025. If the month came first, type 2025-12-03" in visitor.act(
        "set", "date", "12/03/2025"
    )
    assert "day first" not in visitor.act("set", "date", "25/03/2025")


def test_oil_and_a_warmed_stream_show_no_steam(visitor):
    visitor.act("set", "fluid", "other")
    assert visitor.text("label-steam") == "Useful heat at the peak"
    visitor.act("rig", "pick", "pumped")
    assert float(visitor.text("figure-boil")) == pytest.approx(
        float(visitor.text("figure-peak")) - 30, abs=0.11
    )
