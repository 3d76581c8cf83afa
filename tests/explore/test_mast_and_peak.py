"""Wind from a mast, advice that proposes no fault, and the figures at the peak."""

import numpy as np
import pytest

from analysis import explore
from analysis.evaluation import evaluate
from analysis.inputs.conditions import conditions_for
from analysis.inputs.selection import Selection, read_height
from analysis.reporting.labels import headline
from fielddata import ReadOptions, read_log
from physics import InputError, preset, simulate

FROM_10_TO_2_M = 0.748  # FAO-56, table 2.9
SUN = [max(0, round(900 * np.sin(np.pi * (hour - 6) / 12))) for hour in range(24)]


def weather(wind, head="time,ghi (W/m2),ambient (C),wind (m/s)", **options):
    rows = [f"2024-03-{day}T{hour:02}:00,{SUN[hour]},30,{wind}" for day in (20, 21) for hour in range(24)]
    return read_log("\n".join([head, *rows]).encode(), ReadOptions(**options))


def open_meteo(column, **options):
    head = "latitude,longitude,elevation,utc_offset_seconds\n12,0,300,0\n\ntime,shortwave_radiation (W/m²),"
    return weather(4, f"{head}temperature_2m (°C),{column} (m/s)", **options)


@pytest.mark.parametrize("kept", [False, True])
def test_a_year_brings_the_wind_down_from_the_mast(kept):
    rig = preset("elastica", rig_height_m=2)
    mast = explore.year(rig, weather(4), Selection(wind_height_m=10), kept)
    lowered = explore.year(rig, weather(4 * FROM_10_TO_2_M), keep_overnight=kept)
    assert mast.peak_fluid_c == pytest.approx(lowered.peak_fluid_c, abs=0.02)
    assert "from 10 m" in mast.sources["wind"]
    assert "at the rig" in lowered.sources["wind"]


def test_the_height_is_the_users_or_else_the_formats():
    rig, day = preset("elastica"), {"day": "2024-03-20"}
    higher = open_meteo("wind_speed_100m", columns=[{"column": "4", "role": "wind"}])
    assert conditions_for(open_meteo("wind_speed_10m"), rig, Selection(**day)).wind_height_m == 10
    assert conditions_for(higher, rig, Selection(**day)).wind_height_m == 100
    assert conditions_for(higher, rig, Selection(**day, wind_height_m=3)).wind_height_m == 3
    assert conditions_for(weather(4), rig, Selection(**day)).wind_height_m is None


@pytest.mark.parametrize("text", ["high", "0", "nan", "3 km"])
def test_a_height_that_is_none_is_refused(text):
    with pytest.raises(InputError, match=r"from 0\.5 m to 200 m"):
        read_height(text)


def test_evaluate_takes_the_same_wind():
    def lost(wind, **selection):
        rows = [
            f"2024-03-20 {10 + n // 6}:{n % 6}0,800,{40 + 2 * n},{42 + 2 * n},30,{wind}" for n in range(18)
        ]
        log = read_log("\n".join(["time,dni,water (C),absorber (C),ambient (C),wind (m/s)", *rows]).encode())
        return evaluate(preset("elastica", rig_height_m=2), log, Selection(**selection)).losses.wh.value

    assert lost(4, wind_height_m=10) == pytest.approx(lost(4 * FROM_10_TO_2_M), rel=1e-3)
    assert lost(4, wind_height_m=10) != pytest.approx(lost(4), rel=0.02)


def test_advice_is_to_lead_the_sun_and_never_a_fault():
    rig = preset("elastica", tracking_interval_min=60)
    goal = explore.Goal.temperature(simulate(rig).summary["peak_fluid_c"] + 1)
    advice = {one.key: one for one in explore.reach(rig, goal).advice}
    assert advice["tracking_lead"].met
    assert "aim ahead of the sun" in advice["tracking_lead"].text
    for one in advice.values():
        new = one.apply(rig)
        assert new["tracking_error_deg"] <= rig["tracking_error_deg"]
        assert new["slope_error_mrad"] <= rig["slope_error_mrad"]
        assert new["reflectance"] >= rig["reflectance"]
    assert "lead" in [one.key for one in explore.upgrades(rig).options]


def test_a_ranking_sets_apart_what_can_only_harm():
    apart = set(explore.rank(preset("pumped"), "peak_fluid_c").to_json()["only_harm"])
    assert {"cloud_fraction", "inlet_temp_c"} <= apart
    assert not {"reflectance", "flow_kg_s"} & apart


def test_a_batch_is_judged_at_its_peak():
    result = simulate(preset("elastica", cloud_fraction=0.2))
    water, ghi = result.columns["fluid_c"], result.columns["ghi_w_m2"]
    joules, peak = result.rig["water_volume_l"] * 4180 * (water.max() - water[0]), water.argmax() + 1
    area = result.rig["aperture_width_m"] * result.rig["length_m"]
    by_hand = joules / (area * np.trapezoid(ghi[:peak], result.time_s[:peak]))
    label, percent, *_ = headline(result.summary, "global", holds_water=True)[3]
    assert (label, float(percent)) == ("Efficiency to the peak", pytest.approx(100 * by_hand, abs=0.1))


def test_an_evening_has_no_efficiency_and_its_studies_run():
    rig = preset("elastica", start="18:00", end="21:00", initial_temp_c=80)
    _, value, _, reason = headline(simulate(rig).summary, holds_water=True)[3]
    assert (value, reason) == ("–", "too little light: under 50 W/m²")
    assert "too little light" in " ".join(explore.sweep(rig, {"emittance": [0.5, 0.9]}).warnings)
    assert explore.rank(rig, "efficiency").instead == "peak_fluid_c"
    assert not explore.reach(rig, explore.Goal.temperature(95)).already_met


def test_the_rigs_date_is_not_missed_once_a_day_is_chosen():
    rig = preset("elastica", date="2024-03-20")
    conditions = conditions_for(weather(4), rig, Selection(day="2024-03-21"))
    assert "no effect" not in " ".join(simulate(rig, conditions).warnings)


def test_sweeps_and_years_warn_as_single_runs_do():
    swept = explore.sweep(preset("thermosiphon", pipe_length_m=1), {"tank_elevation_m": [0.4, 1.4]})
    assert "cannot reach a tank 1.4 m" in " ".join(swept.warnings)
    said = " ".join(explore.year(preset("elastica", wind_m_s=7, longitude_deg=80), weather(4)).warnings)
    assert "no effect: wind_m_s." in said
    assert "Check utc_offset_h" in said
