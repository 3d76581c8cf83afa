"""What users saved must open whole in every later release. Samples are added here, and never changed."""

import base64
import json
import tomllib
import zlib
from pathlib import Path

import pytest

from components.state.link import link_of, read_link
from components.state.settings import restore
from fielddata import find_rig
from fielddata.rigfile import SAMPLES, rig_from_table
from physics import InputError
from physics.parameters import PARAMETERS
from physics.parameters.editions import EDITION

HERE = Path(__file__).parent
LINK = (HERE / "link-format-1.txt").read_text(encoding="ascii").strip()
PRESETS_1 = json.loads((HERE / "presets-format-1.json").read_text(encoding="utf-8"))
MEANT = PRESETS_1["cpc"] | {
    "reflectance": 0.61, "water_volume_l": 6.5, "relief_pressure_kpa": None, "date": "2021-04-09",
    "top_up": True,
}  # fmt: skip
SAVED_2 = tomllib.loads((HERE / "rig-format-2.toml").read_text(encoding="utf-8"))
MEANT_2 = {name: None if SAVED_2[name] == "auto" else SAVED_2[name] for name in SAVED_2.keys() & PARAMETERS}


def holds(table, values):
    return values.items() <= rig_from_table(table).to_json().items()


def test_format_1_means_the_preset_values_that_it_was_saved_against():
    """A file holds only what differs from its preset, so these values are part of the format."""
    for kind, values in PRESETS_1.items():
        assert holds({"format": 1, "rig": kind}, values)


@pytest.mark.parametrize("version", [1, 2])
def test_a_rig_saved_before_a_recalibration_keeps_its_value_and_a_cpc_its_open_ends(version):
    for kind in ("thermosiphon", "pumped"):
        assert holds({"format": version, "rig": kind}, {"reflectance": PRESETS_1[kind]["reflectance"]})
    assert holds({"format": version, "rig": "cpc"}, {"end_walls": "open"})


def test_the_shipped_rig_files_are_of_todays_edition():
    for path in (SAMPLES / "rigs").glob("*.toml"):
        assert tomllib.loads(path.read_text(encoding="utf-8"))["edition"] == EDITION, path.name


def test_a_rig_file_of_format_1_opens_whole():
    rig = find_rig(HERE / "rig-format-1.toml")
    assert MEANT.items() <= rig.to_json().items()
    assert vars(rig.origin("reflectance")) == {"kind": "calibrated", "note": "To day.csv"}


def test_a_link_of_format_1_opens_whole_and_can_be_made_again():
    for text in (LINK, link_of(read_link(LINK)[0])):
        state, _ = read_link(text)
        assert holds(state.rig, MEANT)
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
    assert sound and holds(state.rig, MEANT)
    assert state.files[0].options.columns[0].scale == 2


def test_every_rig_in_settings_of_format_1_keeps_its_meaning():
    tables = [{"format": 1, "rig": kind, "wind_m_s": 3.5} for kind in PRESETS_1]
    stored = {"format": 1, "history": [[tables[0], ""]], "parked": {"a": tables[1]}}
    state, sound = restore(
        stored | {"opened": ["b.toml", tables[2]], "pins": [{"name": "c", "rig": tables[3]}]}
    )
    kept = (state.history[0][0], state.parked["a"], state.opened[1], state.pins[0].rig)
    assert sound and state.format == 2
    for table, values in zip(kept, PRESETS_1.values(), strict=True):
        assert table["format"] == 2 and holds(table, values | {"wind_m_s": 3.5})


def test_a_rig_file_a_link_and_settings_of_format_2_open_whole():
    linked, _ = read_link((HERE / "link-format-2.txt").read_text(encoding="ascii").strip())
    kept, sound = restore(json.loads((HERE / "settings-format-2.json").read_text(encoding="utf-8")))
    assert sound and linked.tab == kept.tab == "energy"
    for rig in (find_rig(HERE / "rig-format-2.toml"), rig_from_table(linked.rig), rig_from_table(kept.rig)):
        assert MEANT_2.items() <= rig.to_json().items()
        assert rig.origin("water_volume_l").kind == "measured" and not rig.is_set("latitude_deg")
        assert rig.replace(collector="parabola")["reflectance"] == 0.55
    for table in (linked.pins[0].rig, kept.pins[0].rig, kept.parked["cpc"], kept.history[-1][0]):
        assert holds(table, PRESETS_1["cpc"] | {"reflectance": 0.61})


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
        (packed({"format": 3}), "newer Troughlab"),
        (packed({"format": 1, "rig": {"format": 1, "rig": "cpc", "reflectance": 4}}), "from 0 to 1"),
    ],
    ids=range(8),
)
def test_a_damaged_link_says_so(link, says):
    with pytest.raises(InputError, match=says):
        read_link(link)
