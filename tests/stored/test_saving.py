"""A saved rig outlives a correction of its preset, and remembers what was set."""

import dataclasses
from types import SimpleNamespace

import pytest

from analysis.inputs.conditions import rig_at_site
from components.state.link import link_of, read_link
from components.state.settings import Pin, State, restore
from fielddata import rigfile
from fielddata.rigfile import read_rig, rig_from_table, rig_table, write_rig
from physics import preset
from physics.parameters import PRESETS, editions
from physics.parameters.definition import entries
from physics.parameters.site import Site


def correct(monkeypatch, kind, fields=None, **values):
    old = PRESETS[kind]
    new = dataclasses.replace(old, entries={**old.entries, **entries("assumed", **values)}, **fields or {})
    monkeypatch.setitem(PRESETS, kind, new)


@pytest.mark.parametrize("kind", PRESETS)
def test_correcting_a_preset_changes_no_file_and_no_link(monkeypatch, kind):
    rig = preset(kind, wind_m_s=3, **({"flow_kg_s": 0.01} if "flow_kg_s" in preset(kind) else {}))
    values, file, table = rig.to_json(), write_rig(rig), rig_table(rig)
    link = link_of(State(rig=table, pins=[Pin(name="a", rig=table)]))
    correct(
        monkeypatch, kind, latitude_deg=-5, reflectance=0.4, eta0=0.4, water_volume_l=1, tank_height_m=0.1
    )
    assert preset(kind)["latitude_deg"] == -5
    linked = read_link(link)[0]
    for opened in (read_rig(file), rig_from_table(linked.rig), rig_from_table(linked.pins[0].rig)):
        assert opened.to_json() == read_rig(write_rig(opened)).to_json() == values
        assert not opened.is_set("latitude_deg")


def test_giving_a_preset_another_circuit_changes_no_file(monkeypatch):
    rig = preset("recirculating", water_volume_l=5)
    values, file = rig.to_json(), write_rig(rig)
    correct(monkeypatch, "recirculating", {"circuit": "once-through"})
    assert read_rig(file).to_json() == values


def test_a_correction_with_its_edition_changes_no_settings(monkeypatch):
    stored, before = State(rig=rig_table(preset("cpc"))).model_dump(mode="json"), preset("cpc").to_json()
    earlier = {editions.EDITION: {"cpc": {"reflectance": PRESETS["cpc"].entries["reflectance"]}}}
    monkeypatch.setattr(editions, "_UNTIL", earlier)
    monkeypatch.setattr(rigfile, "EDITION", editions.EDITION + 1)
    correct(monkeypatch, "cpc", reflectance=0.4)
    opened = rig_from_table(restore(stored)[0].rig)
    assert opened.to_json() == rig_from_table(rig_table(opened)).to_json() == before


def test_only_a_site_that_was_never_set_yields_to_a_files_after_saving():
    rig = preset("recirculating", altitude_m=preset("recirculating")["altitude_m"])
    log = SimpleNamespace(site=Site(47, 15, 350, 2), utc_offset_h=2)
    linked = read_link(link_of(State(rig=rig_table(rig))))[0]
    for opened in (read_rig(write_rig(rig)), rig_from_table(linked.rig)):
        assert rig_at_site(opened, log).site == Site(47, 15, rig["altitude_m"], 2)


def edited(*changes):
    text = write_rig(preset("recirculating")).decode()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return read_rig(text.encode())


def test_a_hand_edit_counts_as_set_and_may_be_marked_as_measured():
    rig = edited(
        ("latitude_deg = 12.0", "latitude_deg = 9"),
        ("reflectance = 0.75", "reflectance = 0.6"),
        ('reflectance = "assumed"', 'reflectance = "measured"'),
    )
    assert dict(rig.changes) == {"latitude_deg": 9, "reflectance": 0.6}
    assert [rig.origin(name).kind for name in ("latitude_deg", "reflectance")] == ["user", "measured"]


@pytest.mark.parametrize(
    ("part", "new"), [("collector", "elastica"), ("collector", "rated"), ("circuit", "batch")]
)
def test_a_part_that_is_changed_by_hand_brings_its_own_values(part, new):
    rig = edited((f'{part} = "{preset("recirculating")[part]}"', f'{part} = "{new}"'))
    assert rig.to_json() == preset("recirculating", **{part: new}).to_json()
