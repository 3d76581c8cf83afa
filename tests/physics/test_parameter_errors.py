import pytest

from physics import InputError, preset, simulate
from physics.parameters import PRESETS
from physics.rigs import capacity_l


@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        ("cpc", {"reflectance": 1.2}, "reflectance must be a number from 0 to 1"),
        ("cpc", {"reflectance": float("nan")}, "from 0 to 1"),
        ("cpc", {"reflectance": "shiny"}, "not “shiny”"),
        ("cpc", {"reflectance": True}, "from 0 to 1"),
        ("elastica", {"rim_angle_deg": 100}, "from 10 to 80"),
        ("pumped", {"cells": 2.5}, "whole number from 1 to 60"),
        ("pumped", {"tracking": "polar"}, "fixed, manual, ns, ew, two-axis"),
        ("pumped", {"date": "2021-02-30"}, "such as 2021-04-02"),
        ("pumped", {"end": "24:01"}, "00:00 to 24:00"),
        ("cpc", {"reflectence": 0.5}, "The nearest is reflectance"),
        ("cpc", {"water_volume": 5}, "The nearest is water_volume_l"),
        ("cpc", {"rim_angle_deg": 40}, "belongs to: thermosiphon, elastica, pumped"),
        ("pumped", {"water_volume_l": 3}, "The pumped rig has no parameter water_volume_l"),
        ("elastica", {"water_volume_l": 5.2}, "holds 4.99 L"),
        ("thermosiphon", {"water_volume_l": 13}, "holds 12 L"),
        ("cpc", {"water_volume_l": 11}, "holds 10 L"),
        ("pumped", {"absorber_diameter_m": 0.01, "wall_thickness_m": 0.005}, "leaves no bore"),
        ("cpc", {"start": "15:00", "end": "09:00"}, "must end after it starts"),
        ("cpc", {"ambient_min_c": 30, "ambient_max_c": 20}, "above the warmest"),
        ("dish", {}, "Choose from thermosiphon, cpc, elastica, pumped"),
    ],
)
def test_bad_input_is_refused_with_its_cause(kind, changes, words):
    with pytest.raises(InputError, match=words):
        simulate(preset(kind, **changes))


@pytest.mark.parametrize("kind", PRESETS)
def test_every_range_takes_its_ends_and_nothing_beyond(kind):
    for name, parameter in PRESETS[kind].parameters.items():
        if parameter.kind in ("number", "integer"):
            for end, outward in ((parameter.low, -1), (parameter.high, 1)):
                assert preset(kind, **{name: end})[name] == end
                with pytest.raises(InputError, match=f"from {parameter.low:g} to {parameter.high:g}"):
                    preset(kind, **{name: end + outward * 1e-6 * (parameter.high - parameter.low)})


def test_the_pipe_holds_the_five_litres_that_its_paper_gives():
    assert capacity_l(preset("elastica")) == pytest.approx(5, abs=0.02)
    assert not simulate(preset("elastica", water_volume_l=5)).warnings


def test_a_setting_without_effect_is_pointed_out():
    (warning,) = simulate(preset("elastica", glass_gap_m=0.02)).warnings
    assert "no effect: glass_gap_m" in warning
