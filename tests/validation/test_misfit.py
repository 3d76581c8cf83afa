"""A fit names what was done to its synthetic log."""

import numpy as np
import pytest

from analysis.fitting import fit
from analysis.inputs.selection import Selection
from analysis.validation import prepare
from physics import preset, simulate
from physics.messages import Message
from physics.weather.conditions import Conditions, Signal

HOURS = 8 + np.arange(37) / 4


@pytest.fixture(scope="module")
def rig(site):
    return preset("recirculating", **site, date="2024-04-13", reflectance=0.5, initial_temp_c=25)


def water(rig, **conditions):
    run = simulate(rig, Conditions(**conditions))
    return np.interp(3600 * HOURS, run.time_s, run.columns["fluid_c"])


def beam(hours, values):
    return {"dni": Signal(3600 * hours, values, Message("synthetic"))}


@pytest.fixture(scope="module")
def misfit(rig, make_log):
    def of(celsius, hours=HOURS, rig=rig, **columns):
        noise = np.random.default_rng(1).normal(0, 0.2, len(hours))
        log = make_log(hours, {"T_water (C)": celsius + noise, **columns})
        found = fit(rig, [prepare(log, rig, Selection(find_restarts=False))], ["reflectance"])
        assert found.to_json()["days"][0]["verdict"]["grade"] == found.days[0].verdict.grade
        return " ".join(one.message for one in found.diagnoses if one.kind == "misfit")

    return of


def test_a_sound_log_has_no_misfit(rig, misfit):
    assert misfit(water(rig)) == ""


def test_a_change_of_water_is_named(rig, misfit):
    celsius = np.where(HOURS < 12, water(rig), water(rig.replace(start="12:00")))
    assert "change of water just before 12:00" in misfit(celsius)


def test_shade_is_named(rig, misfit):
    hours = np.arange(8, 18, 1 / 60)
    celsius = water(rig, signals=beam(hours, np.where((hours > 11) & (hours < 13), 0.0, 750.0)))
    assert "off the sun from about 11:00" in misfit(celsius, **{"DNI (W/m2)": 750 + HOURS / 10})


def test_spot_readings_under_cloud_are_named(rig, misfit):
    hours = np.arange(8, 18, 1 / 60)
    share = np.where(hours < 12.5, 0.9, 0.15)
    sun = 800.0 * (np.random.default_rng(2).random(len(hours)) < share)
    sun[::15] = 800.0 * (np.arange(40) % 3 > 0)
    assert "spot readings" in misfit(water(rig, signals=beam(hours, sun)), **{"DNI (W/m2)": sun[::15][:37]})


def test_a_shifted_clock_is_named(rig, misfit):
    assert "shifted clock" in misfit(water(rig), HOURS - 2)


def test_a_shifted_clock_is_named_from_the_logged_light(rig, misfit, clear_sky):
    assert "shifted clock" in misfit(water(rig), HOURS - 3, **{"GHI (W/m2)": clear_sky(HOURS)["ghi"]})


def test_a_wrong_volume_is_named(rig, misfit):
    found = misfit(water(rig.replace(water_volume_l=3)), **{"wind (m/s)": 2 + HOURS / 1000})
    assert "wrong volume" in found and "wind" not in found


def test_unlogged_wind_is_named(rig, misfit):
    windy = water(rig.replace(wind_m_s=12, reflectance=0.9))
    assert "wind that was not logged" in misfit(windy, rig=rig.replace(wind_m_s=0))
