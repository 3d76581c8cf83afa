import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pvlib import location, solarposition

from physics import preset, simulate
from physics.messages import Message
from physics.parameters.site import Site
from physics.weather import sky
from physics.weather.conditions import Signal
from physics.weather.sun import sun_at

SEA = Site(0, 0, 0, 0)


@pytest.mark.parametrize(
    "site", [Site(12.37, -1.52, 300, 0), Site(-33.9, 151.2, 50, 10), Site(78, -170, 3000, -11)], ids=str
)
@pytest.mark.parametrize("date", [dt.date(1950, 1, 1), dt.date(2021, 4, 2), dt.date(2100, 6, 21)], ids=str)
def test_the_sun_against_pvlib(site, date):
    time_s = np.arange(0, 3 * 86_400, 1700.0)
    times = pd.Timestamp(date, tz="UTC") + pd.to_timedelta(time_s - 3600 * site.utc_offset_h, unit="s")
    known = solarposition.spa_python(
        times, site.latitude_deg, site.longitude_deg, site.altitude_m, site.pressure_pa
    )
    elevation, azimuth = np.radians(known[["apparent_elevation", "azimuth"]].to_numpy().T)
    expected = [np.cos(elevation) * np.sin(azimuth), np.cos(elevation) * np.cos(azimuth), np.sin(elevation)]
    sun = sun_at(site, date, time_s)
    apart = np.linalg.norm(np.array([sun.east, sun.north, sun.up]) - expected, axis=0)
    # Refraction switches on at −0.83°.
    assert np.degrees(apart[np.abs(known.elevation + 0.83) > 0.02]).max() < 0.01


def test_a_run_under_the_ineichen_sky_against_pvlib():
    result = simulate(preset("thermosiphon", linke_turbidity=4))
    times = pd.DatetimeIndex(result.times).tz_localize("Etc/GMT-1")
    known = location.Location(7.73, 8.54, altitude=100).get_clearsky(times, linke_turbidity=4)
    for name in ("ghi", "dni", "dhi"):
        assert result.columns[f"{name}_w_m2"] == pytest.approx(known[name].to_numpy(), rel=0.005, abs=1)


def test_eufrat_by_hand():
    """Sun 30° high, air mass 1.994, turbidity 4, I₀ = 1,367 W/m² in early April."""
    found = sky.eufrat(np.array([0.5]), SEA, np.array([94.0]), 4)
    assert found.dni == pytest.approx(670.4, rel=0.002)  # 1367 exp(−7.977 / 11.195)
    assert found.ghi == pytest.approx(451.5, rel=0.002)  # 1046 × 0.5^(40/33)


@pytest.mark.parametrize(("date", "turbidity", "paper"), [("2021-04-02", 8, 812), ("2021-04-06", 10, 700)])
def test_eufrat_with_the_turbidities_calibrated_to_the_cpc_paper(date, turbidity, paper):
    result = simulate(preset("cpc", date=date, linke_turbidity=turbidity))
    assert result.columns["ghi_w_m2"].max() == pytest.approx(paper, rel=0.02)


def test_capderou_by_hand():
    """Overhead at the equator on day 121: T = 2.4 + 1 + 0.9, b = ln 1.9 − 2.8, I₀ = 1,346 W/m²."""
    found = sky.capderou(np.array([1.0]), SEA, np.array([121.0]))
    assert found.dni == pytest.approx(886.6, rel=0.003)  # 1346 exp(−4.3 / 10.3)
    assert found.dhi == pytest.approx(132.0, rel=0.003)  # 1346 exp(0.1 − 2.4223)


def test_half_cloud_halves_the_beam_and_dims_the_global_as_kasten_and_czeplak():
    clear, dull = (simulate(preset("elastica", cloud_fraction=cover)).columns for cover in (0, 0.5))
    assert dull["dni_w_m2"] == pytest.approx(clear["dni_w_m2"] / 2)
    assert dull["ghi_w_m2"] == pytest.approx(clear["ghi_w_m2"] * 0.92895, rel=1e-4)


@pytest.mark.parametrize("name", ["ineichen", "eufrat", "capderou", "constant"])
def test_every_sky_is_dark_at_night_and_gives_no_efficiency(name):
    result = simulate(preset("elastica", sky=name, start="20:00", end="23:00"))
    assert not result.columns["ghi_w_m2"].any()
    assert result.energy_wh["incident"] == 0
    assert result.summary["efficiency"] is None


@pytest.mark.parametrize("samples", [1, 5, 400])
def test_the_mean_of_a_signal_over_a_step_against_fine_quadrature(samples):
    random = np.random.default_rng(samples)
    time_s = np.sort(random.choice(np.arange(100.0, 900.0), samples, replace=False))
    signal = Signal(time_s, random.uniform(0, 1000, samples), Message("synthetic"))
    fine = signal.at(np.arange(0.5, 1000)).reshape(20, 50).mean(axis=1)
    assert signal.means(np.arange(0.0, 1001, 50)) == pytest.approx(fine, rel=1e-9)
