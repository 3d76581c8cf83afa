"""From a file to the conditions of a run."""

import datetime as dt

import numpy as np
import pvlib
import pytest

from analysis.inputs.beam import DEFAULT_METHOD, METHODS
from analysis.inputs.conditions import Selection, conditions_for, covered_days, rig_at_site, year_conditions
from fielddata import Question, read_log, reapply
from physics import InputError, preset, simulate
from physics.weather.conditions import Signal
from physics.weather.sun import sun_at

DAYTIME = np.arange(8, 17.01, 1 / 6)
BAUCHI = {"latitude_deg": 10.3, "longitude_deg": 9.8, "altitude_m": 600, "utc_offset_h": 1}


@pytest.fixture(scope="module")
def rig(site):
    return preset("thermosiphon", **site, start="09:00", end="16:00")


@pytest.fixture(scope="module")
def bauchi(field_file):
    return read_log(field_file("field-data/bauchi-weather-hourly.csv"))


def said(conditions, words):
    return any(words in warning for warning in conditions.warnings)


def kwh_m2(conditions, role):
    edges = np.array([conditions.start_s, conditions.end_s])
    return conditions.signals[role].means(edges)[0] * np.diff(edges)[0] / 3.6e6


def test_the_bauchi_year_keeps_its_published_sums(bauchi):
    conditions = year_conditions(bauchi, preset("thermosiphon", **BAUCHI))
    assert [kwh_m2(conditions, role) for role in ("ghi", "dni", "dhi")] == pytest.approx(
        [2024, 1387, 1002], 1e-3
    )
    assert said(conditions, "start of a 60-minute mean")
    assert not said(conditions, "does not fit")
    assert covered_days(conditions) == tuple(range(365))


def test_a_bauchi_day_drives_the_thermosiphon(bauchi):
    rig, day = preset("thermosiphon", **BAUCHI, start="09:00", end="16:00"), dt.date(2021, 11, 20)
    result = simulate(rig, conditions_for(bauchi, rig, Selection(day=day)))
    first = (day - bauchi.date).days * 24
    assert result.date == day
    assert np.trapezoid(result.columns["dni_w_m2"], result.time_s) / 3600 == pytest.approx(
        bauchi.channel("dni").values[first + 9 : first + 16].sum(), rel=0.005
    )


def test_the_default_beam_method_is_the_best_at_bauchi(bauchi):
    rig = preset("thermosiphon", **BAUCHI)
    global_only = bauchi.options.with_column("DNI_MEAN", role="none").with_column("DHI_MEAN", role="none")
    log, edges = reapply(bauchi, global_only), np.append(bauchi.time_s, bauchi.time_s[-1] + 3600)
    high = sun_at(rig.site, bauchi.date, bauchi.time_s + 1800).zenith_deg < 85
    rmse = {}
    for method in METHODS:
        beam = year_conditions(log, rig, Selection(beam_method=method)).signals["dni"]
        assert beam.estimated
        rmse[method] = np.sqrt(np.mean((beam.means(edges) - bauchi.channel("dni").values)[high] ** 2))
    # Computed apart with pvlib alone, on the sun at the middle of each hour.
    assert rmse == pytest.approx({"dirint": 90, "disc": 96, "boland": 97, "erbs": 121}, abs=3)
    assert min(rmse, key=rmse.get) == DEFAULT_METHOD


@pytest.mark.parametrize(
    "name", ["epw/SEN_Matam_TMYx.epw", "tmy3/723170TYA.CSV", "pvgis/tmy_45.000_8.000_2005_2023.csv"]
)
def test_typical_years_bring_their_site_and_keep_the_suns_times(field_file, name):
    log, rig = read_log(field_file(f"logger-files/{name}")), preset("thermosiphon")
    conditions = year_conditions(log, rig)
    assert rig_at_site(rig, log).site == log.site
    assert len(covered_days(conditions)) == 365
    assert kwh_m2(conditions, "dni") == pytest.approx(log.channel("dni").values.sum() / 1e3, rel=1e-6)
    assert not said(conditions, "does not fit")
    day = conditions_for(log, rig, Selection(day=dt.date(1999, 3, 5))).date
    assert (day.month, day.day) == (3, 5)


@pytest.mark.parametrize(("stamp", "place"), [("start", 0), ("middle", 0.5), ("end", 1)])
def test_what_a_stamp_marks_is_inferred_and_each_mean_is_kept(make_log, clear_sky, rig, stamp, place):
    means = clear_sky((np.arange(72 * 12) + 0.5) / 12)["dni"].to_numpy().reshape(-1, 12).mean(axis=1)
    conditions = year_conditions(make_log(np.arange(72) + place, {"DNI": means}), rig)
    assert said(conditions, f"the {stamp} of a 60-minute mean")
    beam = conditions.signals["dni"]
    assert beam.means(3600.0 * np.arange(73)) == pytest.approx(means, abs=0.01)
    assert beam.at(np.array([6.1 * 3600])) == 0 < means[6]  # The sun rises at 06:20.


def test_daily_sums_follow_the_sun(make_log, rig):
    conditions = year_conditions(make_log([0, 24, 48], {"GHI (kWh/m2)": [6.0, 5.0, 7.0]}), rig)
    assert kwh_m2(conditions, "ghi") == pytest.approx(18)
    assert conditions.signals["dni"].at(np.array([3.0, 22.0]) * 3600).tolist() == [0, 0]
    assert said(conditions, "Hourly values are better")


def test_fast_means_are_the_plain_ones(make_log, rig):
    values = np.random.default_rng(1).uniform(100, 900, len(DAYTIME))
    beam = conditions_for(make_log(DAYTIME, {"DNI": values}), rig).signals["dni"]
    edges = np.linspace(5 * 3600, 20 * 3600, 77)
    assert beam.means(edges) == pytest.approx(Signal(beam.time_s, beam.values, beam.source).means(edges))


def test_beam_follows_from_global_and_diffuse(make_log, clear_sky, rig):
    sky = clear_sky(DAYTIME)
    beam = conditions_for(make_log(DAYTIME, {"GHI": sky["ghi"], "DHI": sky["dhi"]}), rig).signals["dni"]
    assert not beam.estimated
    assert beam.at(3600 * DAYTIME) == pytest.approx(sky["dni"].to_numpy(), rel=0.002)


def test_a_meter_that_faced_the_sun(make_log, clear_sky, rig):
    sky = clear_sky(DAYTIME)
    zenith, azimuth = sky["apparent_zenith"], sky["azimuth"]
    split = pvlib.irradiance.erbs(sky["ghi"], zenith, 104)
    seen = pvlib.irradiance.get_total_irradiance(
        zenith, azimuth, zenith, azimuth, split["dni"], sky["ghi"], split["dhi"], albedo=0.2
    )
    log = make_log(DAYTIME, {"Irradiance": seen["poa_global"]})
    conditions = conditions_for(log, rig, Selection(beam_method="erbs", meter="sun"))
    assert conditions.signals["dni"].at(3600 * DAYTIME) == pytest.approx(np.asarray(split["dni"]), rel=0.005)
    assert said(conditions_for(log, rig), "faced the sun")


def test_the_estimate_does_not_depend_on_the_step(make_log, clear_sky, rig):
    noon = []
    for hours in (np.arange(8, 17, 1 / 60), np.arange(8, 17, 0.5)):
        beam = conditions_for(make_log(hours, {"GHI": clear_sky(hours)["ghi"]}), rig).signals["dni"]
        noon.append(beam.at(np.array([11.0, 12.0, 15.0]) * 3600))
    assert noon[0] == pytest.approx(noon[1])


@pytest.mark.parametrize("hours", [DAYTIME, np.arange(0, 72, 0.1)], ids=["part of a day", "three days"])
@pytest.mark.parametrize("late_h", [-1, 0, 1, 6])
def test_a_wrong_clock_is_named_with_its_cure(make_log, clear_sky, rig, hours, late_h):
    columns = {"GHI": clear_sky(hours)["ghi"]}
    wrong = year_conditions(make_log(hours + late_h, columns), rig)
    assert said(wrong, f"shifted by {-late_h:+.1f} h") if late_h else not said(wrong, "does not fit")
    assert not said(
        year_conditions(make_log(hours + late_h, columns, clock_shift_h=-late_h), rig), "does not fit"
    )


def test_a_cloudy_afternoon_is_not_a_wrong_clock(make_log, clear_sky, rig):
    ghi = clear_sky(DAYTIME)["ghi"] * np.where(DAYTIME > 13, 0.3, 1)
    assert not said(conditions_for(make_log(DAYTIME, {"GHI": ghi}), rig), "does not fit")


def test_utc_stamps_move_to_the_rigs_clock_and_other_zones_move_the_rig(make_log, rig):
    columns = {"DNI": 50 * DAYTIME}
    beam = conditions_for(make_log(DAYTIME, columns, zone="Z"), rig).signals["dni"]
    assert beam.at(np.array([13 * 3600.0])) == pytest.approx(50 * 12)
    zoned = make_log(DAYTIME, columns, zone="+02:00")
    assert [rig_at_site(own, zoned)["utc_offset_h"] for own in (preset("cpc"), rig)] == [2, 1]


def test_a_site_that_the_user_set_is_kept_with_a_warning(make_log, rig):
    log = make_log(DAYTIME, {"DNI": 700.0}, above="Latitude: 14.7 N\nLongitude: 17.4 W\n")
    assert rig_at_site(preset("cpc"), log)["longitude_deg"] == -17.4
    assert rig_at_site(rig, log) == rig
    assert said(conditions_for(log, rig), "the rig sets another site")


def test_the_day_is_chosen_or_the_rigs_or_asked(make_log, rig):
    log = make_log(np.arange(0, 72, 0.1), {"DNI": 1.0})
    with pytest.raises(Question) as asked:
        conditions_for(log, rig)
    assert (asked.value.option, len(asked.value.choices)) == ("day", 3)
    conditions = conditions_for(log, rig.replace(date="2024-04-14"))
    assert (conditions.date.day, conditions.start_s, conditions.end_s) == (14, 9 * 3600, 16 * 3600)
    assert conditions_for(log, rig, Selection(day="2024-04-15", start="7h")).start_s == 7 * 3600


def test_a_missing_day_is_dark_and_reported(make_log, clear_sky, rig):
    hours = np.delete(np.arange(96), range(12, 61))
    conditions = year_conditions(make_log(hours, {"DNI": clear_sky(hours + 0.5)["dni"]}, stamp="start"), rig)
    assert said(conditions, "gets no sun")
    assert covered_days(conditions) == (0, 2, 3)
    assert conditions.signals["dni"].means(np.array([24.0, 48.0]) * 3600) == pytest.approx(0)


def test_litres_become_kilograms_at_the_inlet_temperature(make_log, site):
    log = make_log(DAYTIME, {"DNI": 700.0, "Inlet (C)": 80.0, "Flow (L/min)": 6.0})
    flow = conditions_for(log, preset("pumped", **site)).signals["flow"]
    assert flow.values == pytest.approx(0.1 * 0.9718, rel=1e-3)  # Water at 80 °C has 971.8 kg/m³.
    assert conditions_for(log, preset("thermosiphon", **site)).signals.keys() == {"dni"}


def test_weather_without_sun_is_refused(make_log, rig):
    with pytest.raises(InputError, match="no usable irradiance"):
        conditions_for(make_log(DAYTIME, {"Ambient": 30.0}), rig)


def test_a_selection_is_hashable_and_survives_json():
    selection = Selection(day="2024-04-13", start="8h30", target="absorber", meter="sun")
    assert {Selection.model_validate_json(selection.model_dump_json())} == {selection}
    assert selection.start == "08:30"


@pytest.mark.parametrize(
    ("title", "day"), [("Test of 2021-04-20", "2021-04-20"), ("# Exported: 2024-11-28", "2019-05-12")]
)
def test_a_titles_date_is_the_tests_unless_it_is_the_files_own(title, day):
    log = read_log(f"{title}\nTime,Water (°C)\n9:00,30\n10:00,50\n11:00,70\n".encode())
    assert str(conditions_for(log, preset("thermosiphon")).date) == day
