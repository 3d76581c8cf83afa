"""What users saved must open whole in every later release. Samples are added here, and never changed."""

import base64
import json
import zlib
from pathlib import Path

import pytest

from components.state.link import link_of, read_link
from components.state.settings import restore
from fielddata import find_rig
from fielddata.rigfile import rig_from_table
from physics import InputError, preset, simulate

HERE = Path(__file__).parent
LINK = (HERE / "link-format-1.txt").read_text(encoding="ascii").strip()
MEANT = preset(
    "cpc", reflectance=0.61, water_volume_l=6.5, relief_pressure_kpa=None, date="2021-04-09", top_up=True
)


def test_format_1_means_the_preset_values_that_it_was_saved_against():
    """A file holds only what differs from its preset, so these values are part of the format."""
    for kind, values in json.loads((HERE / "presets-format-1.json").read_text(encoding="utf-8")).items():
        assert values.items() <= rig_from_table({"format": 1, "rig": kind}).to_json().items()


def test_a_rig_file_of_format_1_opens_whole():
    rig = find_rig(HERE / "rig-format-1.toml")
    assert simulate(rig).summary == simulate(MEANT).summary
    assert vars(rig.origin("reflectance")) == {"kind": "calibrated", "note": "To day.csv"}


def test_a_link_of_format_1_opens_whole_and_can_be_made_again():
    for text in (LINK, link_of(read_link(LINK)[0])):
        state, _ = read_link(text)
        assert simulate(rig_from_table(state.rig)).summary == simulate(MEANT).summary
        assert (state.tab, state.basis, state.pins[0].name, state.pins[0].rig["rig"]) == (
            "energy",
            "global",
            "Before",
            "elastica",
        )
        assert (state.files[0].id, state.files[0].selection.end) == ("synthetic-cpc.csv", "12:00")


def test_a_browsers_settings_of_format_1_open_whole():
    stored = json.loads((HERE / "settings-format-1.json").read_text(encoding="utf-8"))
    state, sound = restore(stored)
    assert sound and rig_from_table(state.rig) == MEANT
    assert state.files[0].options.columns[0].scale == 2


def packed(scenario):
    return base64.urlsafe_b64encode(zlib.compress(json.dumps(scenario).encode())).decode()


@pytest.mark.parametrize(
    ("link", "says"),
    [
        (LINK[:-6], "damaged"),
        (LINK[:40] + LINK[41:], "damaged"),
        ("é", "damaged"),
        (packed([1]), "damaged"),
        (packed({}), "damaged"),
        (packed({"format": 1, "rig_name": "x" * 10**6}), "damaged"),
        (packed({"format": 2}), "newer Troughlab"),
        (packed({"format": 1, "rig": {"format": 1, "rig": "cpc", "reflectance": 4}}), "from 0 to 1"),
    ],
    ids=range(8),
)
def test_a_damaged_link_says_so(link, says):
    with pytest.raises(InputError, match=says):
        read_link(link)
