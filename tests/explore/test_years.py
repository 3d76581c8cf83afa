import datetime as dt
import pickle

import numpy as np
import pandas as pd
import pytest
from pvlib import clearsky, location

from analysis.explore import SITES, year
from analysis.inputs.conditions import Selection, conditions_for
from fielddata import ReadOptions, read_log
from physics import InputError, preset, simulate

PLACE = vars(SITES["bauchi"].site)


def assert_closes(result):
    energy = dict(result.energy_kwh)
    assert energy.pop("incident") == pytest.approx(sum(energy.values()), rel=1e-4)


@pytest.fixture(scope="module")
def bauchi(field_file):
    return read_log(field_file("field-data/bauchi-weather-hourly.csv"))


@pytest.fixture
def synthetic(tmp_path):
    """Hourly weather from 1 March with 800 W/m² of beam from 07:00 to 18:00: 8.8 kWh/m² a day."""

    def make(days, night_c=20, keep=lambda day, hour: True):
        lines = ["time,DNI (W/m2),ambient (C)"]
        for day in range(days):
            for hour in filter(lambda hour: keep(day, hour), range(24)):
                stamp = dt.datetime(2022, 3, 1) + dt.timedelta(days=day, hours=hour)
                lines.append(
                    f"{stamp},{800 * (7 <= hour < 18)},{(25 if 7 <= hour < 20 else night_c) + hour / 50}"
                )
        (tmp_path / "synthetic.csv").write_text("\n".join(lines))
        return read_log(tmp_path / "synthetic.csv", ReadOptions(stamp="start"))

    return make


@pytest.mark.parametrize("kind", ["cpc", "thermosiphon", "elastica", "pumped"])
def test_the_bauchi_year(bauchi, kind):
    rig = preset(kind, **PLACE, step_s=300)
    result = year(rig, bauchi)
    totals = result.totals
    assert (totals.days, totals.failed_days, totals.missing_days, totals.frost_days) == (365, 0, 0, 0)
    assert totals.dni_kwh_m2 == pytest.approx(1387, rel=0.01)
    assert_closes(result)
    assert [month.month for month in result.months] == list(range(1, 13))
    assert sum(month.useful_kwh for month in result.months) == pytest.approx(totals.useful_kwh)
    day = result.date[200].item()
    single = simulate(rig, conditions_for(bauchi, rig, Selection(day=day))).summary
    assert result.peak_fluid_c[200] == pytest.approx(single["peak_fluid_c"], abs=0.05)
    assert result.useful_kwh[200] == pytest.approx(single["useful_kwh"], abs=0.002)


def test_missing_days_are_reported_and_not_filled(synthetic):
    log = synthetic(5, keep=lambda day, hour: day != 1 and not (day == 3 and 9 <= hour < 15))
    result = pickle.loads(pickle.dumps(year(preset("cpc", **PLACE), log)))
    assert result.missing.tolist() == [False, True, False, True, False]
    assert np.isnan(result.steam_kg[result.missing]).all()
    data = result.to_json()
    assert (data["days"], data["missing_days"]) == (3, 2)
    assert data["dni_kwh_m2"] == pytest.approx(3 * 8.8 + 5 * 0.8, rel=1e-3)
    assert any("not filled in" in warning and "2022-03-02" in warning for warning in result.warnings)


def test_a_logger_that_sleeps_at_night_misses_no_day(synthetic):
    log = synthetic(3, keep=lambda day, hour: 6 <= hour < 19)
    assert year(preset("cpc", **PLACE), log).totals.days == 3


def test_kept_water_starts_warm_and_its_heat_adds_up(synthetic):
    rig, log = preset("thermosiphon", **PLACE, step_s=300), synthetic(5)
    fresh, kept = year(rig, log), year(rig, log, keep_overnight=True)
    assert_closes(kept)
    assert kept.steam_kg[0] == pytest.approx(fresh.steam_kg[0], abs=0.05)
    assert kept.steam_kg[1] > fresh.steam_kg[1] + 0.1
    # Once days repeat, all useful heat is steam at 120 kPa (2,683 kJ/kg) from water at 28 °C (117 kJ/kg).
    assert kept.useful_kwh[3] == pytest.approx(kept.steam_kg[3] * (2683 - 117) / 3600, rel=0.01)


@pytest.mark.parametrize("keep_overnight", [False, True])
def test_frost_at_night_counts(synthetic, keep_overnight):
    rig = preset("elastica", **PLACE, step_s=300)
    assert year(rig, synthetic(2, night_c=-10), keep_overnight=keep_overnight).frost.all()
    assert not year(rig, synthetic(2), keep_overnight=keep_overnight).frost.any()


def test_dry_days_and_running_hours(synthetic):
    rig, log = preset("thermosiphon", **PLACE, water_volume_l=3, step_s=300), synthetic(2)
    assert year(rig, log).totals.dry_days == 2
    short = year(rig, log, Selection(start="09:00", end="10:00"))
    assert (short.totals.dry_days, "09:00" in short.method) == (0, True)
    assert short.totals.dni_kwh_m2 == pytest.approx(2 * 8.8, rel=1e-3)


def test_kept_weather_follows_the_rig(synthetic):
    rig, log = preset("cpc", **PLACE, step_s=300), synthetic(2)
    first = year(rig, log)
    assert year(rig.replace(reflectance=0.9), log).totals.useful_kwh > first.totals.useful_kwh
    assert year(rig.replace(wind_m_s=20), log).totals.useful_kwh < first.totals.useful_kwh
    assert year(rig.replace(start="00:00", end="24:00"), log).totals.days == 2
    assert year(rig, log).to_json() == first.to_json()


def test_a_clear_sky_year_is_the_rig_on_each_date():
    rig = preset("elastica", step_s=300)
    result = year(rig)
    assert (result.totals.days, str(result.date[60])) == (366, "2024-03-01")
    single = simulate(rig.replace(date="2024-03-01")).summary
    assert result.peak_fluid_c[60] == pytest.approx(single["peak_fluid_c"], abs=0.05)
    assert "upper bound" in result.warnings[0]


def test_a_site_has_pvlibs_clear_sky():
    climate, rig = SITES["dakar"], preset("cpc", step_s=300, reflectance=0.3)
    result, site = year(rig, site="Dakar"), climate.site
    times = pd.date_range("2021-01-01 00:15", "2022-01-01", freq="30min", tz="UTC")
    turbidity = clearsky.lookup_linke_turbidity(
        times, site.latitude_deg, site.longitude_deg, interp_turbidity=False
    )
    place = location.Location(site.latitude_deg, site.longitude_deg, altitude=site.altitude_m)
    expected = place.get_clearsky(times, linke_turbidity=turbidity)["dni"].sum() / 2000
    assert result.totals.dni_kwh_m2 == pytest.approx(expected, rel=0.005)
    single = simulate(climate.place(rig.replace(date="2021-06-15"))).summary
    assert result.peak_fluid_c[165] == pytest.approx(single["peak_fluid_c"], abs=0.1)


def test_turbidities_are_pvlibs():
    months = pd.date_range("2021-01-01", periods=12, freq="MS", tz="UTC")
    for climate in SITES.values():
        where = climate.site.latitude_deg, climate.site.longitude_deg
        expected = clearsky.lookup_linke_turbidity(months, *where, interp_turbidity=False)
        assert climate.linke_turbidity == pytest.approx(expected.tolist())


@pytest.mark.parametrize(
    ("rig", "options", "words"),
    [
        (preset("pumped"), {"keep_overnight": True}, "no water to keep"),
        (preset("cpc"), {"site": "atlantis"}, "ouagadougou"),
        (preset("cpc", start="19:00"), {}, "must end after"),
        (preset("pumped", step_s=1, cells=30), {}, "limit on work"),
    ],
)
def test_impossible_years_are_refused(rig, options, words):
    with pytest.raises(InputError, match=words):
        year(rig, **options)
