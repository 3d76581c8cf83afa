"""Figures that are withheld or taken at the peak, and warnings of a rig that cannot be as it is described."""

import datetime as dt

import numpy as np
import pytest

from physics import preset, simulate
from physics.messages import Message
from physics.weather.conditions import Conditions, Signal

EFFICIENCIES = ("efficiency", "efficiency_global", "efficiency_to_peak")


def warnings_of(rig, conditions=None):
    return " ".join(simulate(rig.replace(end="08:30"), conditions or Conditions()).warnings)


def test_an_evening_cooling_test_has_no_efficiency():
    summary = simulate(preset("thermosiphon", initial_temp_c=80, start="18:30", end="23:00")).summary
    assert [summary[key] for key in EFFICIENCIES] == [None] * 3
    assert summary["useful_kwh"] < 0 == summary["peak_useful_kwh"]


@pytest.mark.parametrize(("w_m2", "given"), [(45, False), (55, True)])
def test_an_efficiency_needs_fifty_watts_a_square_metre(w_m2, given):
    summary = simulate(preset("rated", sky="lamp", dni_w_m2=w_m2, end="09:00")).summary
    assert (summary["efficiency"] is not None) == given


def test_the_heat_at_the_peak_is_that_of_the_water_when_it_is_hottest():
    """3 L at 30 °C is 2.987 kg, and takes 4,184 J/kg K."""
    rig = preset("elastica", water_volume_l=3, initial_temp_c=30)
    result = simulate(rig)
    summary, hottest = result.summary, result.times[result.columns["fluid_c"].argmax()].item()
    kwh = 2.987 * 4184 * (summary["peak_fluid_c"] - 30) / 3.6e6
    assert summary["peak_useful_kwh"] == pytest.approx(kwh, rel=0.003)
    assert summary["peak_useful_kwh"] > 2 * summary["useful_kwh"]
    assert dt.datetime.fromisoformat(summary["peak_useful_at"]) == hottest
    light_wh = simulate(rig.replace(end=f"{hottest:%H:%M}")).energy_wh["incident"]
    assert summary["efficiency_to_peak"] == pytest.approx(1000 * kwh / light_wh, rel=0.01)


def test_a_stream_has_given_most_at_the_end():
    summary = simulate(preset("pumped", end="12:00")).summary
    assert (summary["peak_useful_kwh"], summary["efficiency_to_peak"]) == (
        summary["useful_kwh"],
        summary["efficiency"],
    )
    assert "T12:00" in summary["peak_useful_at"]


@pytest.mark.parametrize(
    ("east", "zone", "warned"),
    [(8.5, 1, False), (-3.7, 2, False), (-172, 13, False), (77, 1, True), (99, -6, True), (36.8, 0, True)],
    ids=[
        "Kano",
        "Madrid in summer",
        "Samoa",
        "Delhi on Nigeria's clock",
        "Mexico with no minus",
        "Nairobi in UTC",
    ],
)
def test_a_time_zone_that_does_not_suit_the_longitude(east, zone, warned):
    assert ("utc_offset_h" in warnings_of(preset("rated", longitude_deg=east, utc_offset_h=zone))) == warned


@pytest.mark.parametrize(("length", "warned"), [(1.5, True), (2.5, False)])
def test_pipes_too_short_to_reach_the_tank(length, warned):
    rig = preset("thermosiphon", tank_elevation_m=2, pipe_length_m=length)
    assert ("cannot reach a tank 2 m above" in warnings_of(rig)) == warned


def test_a_setting_that_a_file_overrides():
    wind = Conditions({"wind": Signal(np.array([0.0, 86_400.0]), np.ones(2), Message("test"))})
    assert "no effect: wind_m_s." in warnings_of(preset("elastica", wind_m_s=4, reflectance=0.6), wind)
    assert "wind_m_s" not in warnings_of(preset("elastica"), wind) + warnings_of(
        preset("elastica", wind_m_s=4)
    )


@pytest.mark.parametrize(("sky", "warned"), [("constant", True), ("lamp", False)])
def test_a_beam_above_that_in_space(sky, warned):
    assert (
        "sun in space" in warnings_of(preset("rated", sky=sky, dni_w_m2=1400, date="2025-07-04"))
    ) == warned
