"""One term of the model at a time, against a hand calculation or a separate model.

See benchmarks/faults.py.
"""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

from benchmarks.reference_ode import slices
from physics import optics, preset, simulate
from physics.messages import Message
from physics.rigs import aim_at, geometry_of
from physics.weather.conditions import Conditions, Signal

SIGMA = 5.670e-8
DARK = {"sky": "lamp", "dni_w_m2": 0, "ambient_min_c": 30, "ambient_max_c": 30, "altitude_m": 0}
# The sun rises due east, passes overhead at 12:07 and turns by 15° an hour.
EQUINOX = {"latitude_deg": 0, "longitude_deg": 0, "utc_offset_h": 0, "date": "2025-03-20", "tilt_deg": 0}


def steady(**values):
    day = np.array([0.0, 86_400.0])
    return {role: Signal(day, np.full(2, float(value)), Message("test")) for role, value in values.items()}


def absorbed_wh(rig):
    energy = simulate(rig).energy_wh
    return energy["incident"] - energy["optical_loss"]


def test_a_black_pipe_under_full_cloud_is_warmer_than_the_air():
    result = simulate(preset("elastica", cloud_fraction=1))
    midday = np.abs(result.time_s - 12.5 * 3600) < 5400
    assert result.columns["dni_w_m2"].max() == 0
    assert (result.columns["fluid_c"] > result.columns["ambient_c"] + 1)[midday].all()


@pytest.mark.parametrize(("ends", "wh"), [("opaque", 2831), ("open", 4105)])
def test_the_day_of_a_short_deep_cpc_against_a_separate_ray_trace(ends, wh):
    box = {"aperture_width_m": 1, "length_m": 1.5, "acceptance_half_angle_deg": 20, "height_fraction": 0.5}
    rig = preset("cpc", **box, tilt_deg=12, linke_turbidity=8, reflectance=0.68, end_walls=ends)
    assert absorbed_wh(rig) == pytest.approx(wh, rel=0.03)


@pytest.fixture(scope="module")
def hot_cpc():
    """Its last readings with water at 90 °C running through it in the dark, and the width of its plate."""
    rig = preset(
        "cpc", **DARK, flow_kg_s=0.5, inlet_temp_c=90, cells=1, end="12:00", wind_m_s=2, emittance=0.1
    )
    last = {name: values[-1] for name, values in simulate(rig).columns.items()}
    return last, optics.section(geometry_of(rig)).absorber_width_m


def test_a_cpc_loses_heat_through_the_lagging_of_its_bottom_and_sides(hot_cpc):
    last, width = hot_cpc
    area = 1.5 * width + 2 * (1.5 + width) * 0.010 / (1.5 * width)
    assert last["loss_back_w"] == pytest.approx(area * 60 / (0.04 / 0.045 + 1 / 13.3), rel=0.01)


def test_what_leaves_a_cpcs_cover_has_crossed_the_air_over_its_plate(hot_cpc):
    """Hollands' layer of 20 mm, and radiation between grey surfaces."""
    last, width = hot_cpc
    hot, cold = last["absorber_c"] + 273.15, last["glass_c"] + 273.15
    k, mu, rho, pr = (
        PropsSI(key, "T", (hot + cold) / 2, "P", 101_325, "Air") for key in ("L", "V", "D", "Prandtl")
    )
    rayleigh = 9.81 * 2 * (hot - cold) / (hot + cold) * 0.02**3 * pr * (rho / mu) ** 2
    nusselt = 1 + 1.44 * (1 - 1708 / rayleigh) + (rayleigh / 5830) ** (1 / 3) - 1
    flux = nusselt * k / 0.02 * (hot - cold) + SIGMA * (hot**4 - cold**4) / (1 / 0.1 + 1 / 0.88 - 1)
    assert last["loss_convection_w"] + last["loss_radiation_w"] == pytest.approx(1.5 * width * flux, rel=0.02)


@pytest.mark.parametrize(
    ("wind", "emittance", "lagging"), [(4, 0.05, 0), (4, 0.9, 0), (0, 0.9, 0), (4, 0.9, 0.015)]
)
def test_pipes_lose_heat_as_cylinders(wind, emittance, lagging):
    """Two of 27 mm × 1.2 m at 80 °C, by Churchill and Bernstein in a wind and Morgan's in still air."""
    pipes = {
        "riser_diameter_m": 0.027,
        "return_diameter_m": 0.027,
        "pipe_length_m": 1.2,
        "pipe_insulation_m": lagging,
    }
    rig = preset(
        "thermosiphon", **DARK, **pipes, wind_m_s=wind, surface_emittance=emittance, initial_temp_c=80
    )
    outer = 0.027 + 2 * lagging

    def w_per_m(skin):
        film = (skin + 303.15) / 2
        k, mu, rho, pr = (PropsSI(key, "T", film, "P", 101_325, "Air") for key in ("L", "V", "D", "Prandtl"))
        still = 0.48 * (9.81 * (skin - 303.15) / film * outer**3 * pr * (rho / mu) ** 2) ** 0.25
        re = wind * outer * rho / mu
        windy = 0.62 * re**0.5 * pr ** (1 / 3) / (1 + (0.4 / pr) ** (2 / 3)) ** 0.25
        nusselt = 0.3 + windy * (1 + (re / 282_000) ** 0.625) ** 0.8 if wind else still
        return math.pi * (nusselt * k * (skin - 303.15) + outer * emittance * SIGMA * (skin**4 - 303.15**4))

    resistance = math.log(outer / 0.027) / (2 * math.pi * 0.045)
    skin = brentq(lambda kelvin: 353.15 - kelvin - resistance * w_per_m(kelvin), 303.2, 354)
    lost = simulate(rig.replace(end="08:05")).columns["loss_pipes_w"][0]
    assert lost == pytest.approx(2.4 * w_per_m(skin), rel=0.02 if wind else 0.06)


def test_bare_pipes_leave_the_thermosiphon_under_a_kilogram_of_steam():
    """A separate calculation with convection alone gave 0.72 kg."""
    assert simulate(preset("thermosiphon", pipe_insulation_m=0)).summary["steam_kg"] < 1


@pytest.mark.parametrize("name", ["1.5 L", "3 L", "1.5 L, glass with air"])
def test_a_sloping_pipe_against_a_model_in_slices(name):
    rig = slices.CASES[name].replace(start="10:00", end="12:30")
    result = simulate(rig)
    celsius, _ = slices.in_slices(rig, result.time_s)
    assert result.columns["fluid_c"] == pytest.approx(celsius, abs=slices.LIMIT_K)
    assert result.columns["dry_absorber_c"].max() > result.columns["absorber_c"].max()


def test_the_wetted_wall_shrinks_with_the_water():
    """The heat of boiling crosses only the arc under the level, by Cooper's 77 ΔT³ and by convection."""
    lit = DARK | {"dni_w_m2": 600}
    rig = preset(
        "elastica", **lit, tilt_deg=0, envelope="vacuum", absorber_material="copper", water_volume_l=2
    )
    columns = simulate(rig).columns
    first_kg, holds_kg = 2 * 0.9956, 0.9956 * 250 * math.pi * 0.071**2 * 1.26
    for left in (0.8, 0.2):
        at = np.searchsorted(columns["steam_kg"], (1 - left) * first_kg)
        full = (first_kg - columns["steam_kg"][at]) / holds_kg
        arc = brentq(lambda angle, full=full: angle - math.sin(angle) - 2 * math.pi * full, 0, 2 * math.pi)
        above = columns["absorber_c"][at] - columns["fluid_c"][at]
        rayleigh = 9.81 * 7.5e-4 * above * 0.071**3 * 1.75 / 2.94e-7**2
        flux = 77 * above**3 + 0.55 * rayleigh**0.25 * 0.677 / 0.071 * above
        assert columns["useful_w"][at] == pytest.approx(arc * 0.0355 * 1.26 * flux, rel=0.03)


def test_a_positive_tracking_error_aims_to_the_west():
    rig = preset(
        "pumped",
        **EQUINOX,
        tracking="fixed",
        axis="ns",
        tracking_error_deg=15,
        sky="constant",
        ground_albedo=0,
    )
    before, after = (absorbed_wh(rig.replace(start=f"{hour}:05", end=f"{hour}:10")) for hour in (11, 13))
    tracked = absorbed_wh(rig.replace(tracking="ns", tracking_error_deg=0, start="13:05", end="13:10"))
    assert after == pytest.approx(tracked, rel=0.1)
    assert before < 0.1 * tracked


@pytest.mark.parametrize("lead", [0, 0.5, 1])
def test_aiming_by_hand_can_lead_the_sun(lead):
    rig = preset("elastica", **EQUINOX, tracking_interval_min=60, tracking_lead=lead)
    hours = np.array([0.0, 0.25, 0.5, 0.9])
    east_of_the_aim = aim_at(rig, 3600 * (11 + hours), 8 * 3600).transverse_rad
    assert np.degrees(east_of_the_aim) == pytest.approx(15 * (lead - hours), abs=0.05)


def test_wind_from_a_mast_is_brought_down_to_the_rig():
    """Example 14 of FAO-56: 3.2 m/s at 10 m is 2.4 m/s at 2 m."""
    rig = preset("elastica", rig_height_m=2, end="09:00")
    result = simulate(rig, Conditions(steady(wind=3.2), wind_height_m=10))
    assert result.columns["wind_m_s"] == pytest.approx(2.4, abs=0.01)
    assert "from 10 m to the rig's 2 m" in result.sources["wind"]
    assert simulate(rig, Conditions(steady(wind=3.2))).columns["wind_m_s"] == pytest.approx(3.2)


@pytest.mark.parametrize(
    "sky",
    [
        {"sky": "constant", "dni_w_m2": 1400},
        *({"sky": name, "linke_turbidity": 1} for name in ("ineichen", "eufrat")),
    ],
    ids=lambda sky: sky["sky"],
)
def test_no_sky_is_brighter_than_space(sky):
    """Early in July the sun is 1.0167 times as far as on average, which leaves 1,322 of 1,366 W/m²."""
    place = {"latitude_deg": 23, "altitude_m": 5000, "date": "2025-07-04"}
    columns = simulate(preset("rated", **place, **sky)).columns
    assert 1000 < columns["dni_w_m2"].max() < 1323
    assert columns["ghi_w_m2"].max() < 1323
