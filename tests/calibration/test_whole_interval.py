"""A fit's whole interval, on synthetic logs that mislead it and on the measured days at Graz."""

import json
from dataclasses import replace

import numpy as np
import pytest

from analysis import Selection, fit, prepare
from analysis.evaluation import Accuracy
from analysis.fitting import usual_free
from analysis.fitting.doubts.rig_values import marked_measured
from analysis.fitting.rating import rate
from analysis.noise import Stretch, spread_of
from analysis.reporting.exports import fit_table
from analysis.reporting.fit_summary import advice, budgets
from fielddata import ReadOptions, read_log
from fielddata.rigfile import find_rig
from physics import preset, simulate
from physics.parameters.parts import CIRCUITS, COLLECTORS
from physics.weather.conditions import Conditions, Signal

COLUMNS = {
    "fluid": ("Water (C)", "fluid_c"), "inlet": ("Inlet (C)", "inlet_c"), "outlet": ("Outlet (C)",
    "outlet_c"),
    "ambient": ("Ambient (C)", "ambient_c"), "dni": ("DNI (W/m2)", "dni_w_m2"), "ghi": ("GHI (W/m2)",
    "ghi_w_m2"),
    "wind": ("Wind (m/s)", "wind_m_s"),
}  # fmt: skip
SIPHON = preset("thermosiphon", reflectance=0.5, end="12:30")
SHEET, CPC = preset("elastica", reflectance=0.6, end="15:00"), preset("cpc", reflectance=0.6, end="11:00")
SHADE = Signal(3600 * np.array([11.5, 11.5001, 12.5, 12.5001]), np.array([1.0, 0, 0, 1]), "")


def log_of(truth, roles, gain=1.0, seed=0, step_s=900, **signals):
    """The model's own day with 0.2 K of noise. `gain` is the irradiance meter's, in all rows or in each."""
    run = simulate(truth, Conditions(signals=signals))
    time_s = np.arange(run.time_s[0], run.time_s[-1] + 1, step_s)
    columns = {role: np.interp(time_s, run.time_s, run.columns[COLUMNS[role][1]]) for role in roles.split()}
    columns[roles.split()[0]] += 0.2 * np.random.default_rng(seed).standard_normal(len(time_s))
    columns = {COLUMNS[r][0]: own * (gain if r in ("dni", "ghi") else 1) for r, own in columns.items()}
    stamps = np.datetime_as_string(np.datetime64(str(run.date), "s") + time_s.astype("timedelta64[s]"))
    rows = zip(stamps, *(own.round(2).astype(str) for own in columns.values()), strict=True)
    return read_log("\n".join(map(",".join, [("Time", *columns), *rows])).encode(), name=f"{seed}.csv")


def reflectance(rig, *logs, **options):
    return fit(rig, [prepare(log, rig) for log in logs], ["reflectance"], **options).estimates["reflectance"]


def width(own, source=None):
    own = next(share for share in own.budget if share.source == source) if source else own
    return own.high - own.low


def only_the_whole_covers(own, truth):
    return own.low < truth < own.high and not own.scatter_low < truth < own.scatter_high


def check_sound(found):
    json.dumps(found.to_json(), allow_nan=False)
    for own in filter(None, (*found.estimates.values(), found.optical_efficiency)):
        ends = [own.low, own.scatter_low, own.value, own.scatter_high, own.high]
        assert np.all(np.diff(ends) > -1e-9)
        assert all(own.low - 1e-9 <= share.low <= share.high <= own.high + 1e-9 for share in own.budget)
    for day in found.days:
        assert np.all((day.low <= day.model + 1e-9) & (day.model <= day.high + 1e-9))
    assert all(len(step.intervals) == len(budgets(found)) for step in advice(found))
    assert all(
        0 <= bar.left <= bar.left + bar.width < 100.2 for b in budgets(found).values() for bar in b.bars
    )
    assert set(found.estimates) <= set(fit_table(found)["quantity"])


def test_a_meter_that_reads_high_is_covered_and_an_estimate_magnifies_it():
    beam = reflectance(SIPHON, log_of(SIPHON, "fluid ambient dni ghi wind", 1.04))
    assert only_the_whole_covers(beam, 0.5)
    assert width(beam, "meter") == pytest.approx(2 * 0.05 * beam.value, rel=0.2)
    estimated = reflectance(SIPHON, log_of(SIPHON, "fluid ambient ghi wind", 1.04))
    assert estimated.low < 0.5 < estimated.high and estimated.budget[0].source == "beam"
    assert width(estimated, "meter") > 1.5 * width(beam, "meter")


def test_the_harmattan_widens_an_estimated_beam():
    june, january = (
        reflectance(rig, log_of(rig, "fluid ambient ghi wind"))
        for rig in (SIPHON.replace(date=date, reflectance=0.35) for date in ("2019-06-10", "2019-01-10"))
    )
    assert january.high / january.value > 1.7 > june.high / june.value


def test_a_cpc_without_global_light_allows_for_its_diffuse_light():
    hazy = Signal(np.array([0.0, 86400]), np.full(2, 280.0), "")
    found = fit(CPC, [prepare(log_of(CPC, "fluid ambient dni wind", dhi=hazy), CPC)], ["reflectance"])
    own = found.estimates["reflectance"]
    assert own.value > 0.65 and own.low < 0.6 and own.budget[0].source == "diffuse"
    assert found.steps[0].key == "log_global"


def test_an_unlogged_wind_is_covered_and_an_hour_of_shade_removes_its_bias():
    truth = SHEET.replace(wind_m_s=SHEET["wind_m_s"] + 2)
    found = fit(SHEET, [prepare(log_of(truth, "fluid ambient dni ghi"), SHEET)], ["reflectance"])
    own = found.estimates["reflectance"]
    assert own.value < 0.5 and only_the_whole_covers(own, 0.6) and not own.identifiable
    assert own.budget[0].source == "wind" and {"shade", "log_wind"} <= {step.key for step in found.steps}

    trial = prepare(log_of(truth, "fluid ambient dni ghi", focus=SHADE), SHEET)
    marked = replace(trial.conditions, signals={**trial.conditions.signals, "focus": SHADE})
    shaded = fit(SHEET, [replace(trial, conditions=marked)], ["reflectance", "wind_m_s"])
    assert shaded.values["reflectance"] == pytest.approx(0.6, abs=0.02)
    assert "wind_change" in {share.source for share in shaded.estimates["reflectance"].budget}
    # The covered hour is no fault of the optics.
    energy = simulate(truth).energy_wh
    assert shaded.optical_efficiency.value == pytest.approx(
        1 - energy["optical_loss"] / energy["incident"], abs=0.02
    )


def test_a_fitted_wind_may_rise_through_the_morning():
    rising = Signal(3600 * np.array([8.0, 12]), np.array([0.5, 3]), "")
    trial = prepare(log_of(SHEET, "fluid ambient dni ghi", wind=rising, focus=SHADE), SHEET)
    marked = replace(trial.conditions, signals={**trial.conditions.signals, "focus": SHADE})
    own = fit(SHEET, [replace(trial, conditions=marked)], ["reflectance", "wind_m_s"]).estimates[
        "reflectance"
    ]
    assert own.low < 0.6 < own.value - 0.05


def test_spot_readings_under_broken_cloud_are_allowed_for():
    flicker = np.resize([1.2, 0.8], 19)
    own = reflectance(SIPHON, log_of(SIPHON, "fluid ambient dni ghi wind", flicker))
    # By hand: 1.96 × 0.4 ÷ √38 is 12.7 % of the light.
    assert width(own, "spot_readings") == pytest.approx(2 * 0.127 * own.value, rel=0.2)


def test_two_days_are_judged_by_students_t():
    # Means of ±1 have a standard error of 1, and t is 12.71 for one degree of freedom.
    time_s, noise = 600.0 * np.arange(30), 0.01 * np.random.default_rng(0).standard_normal(30)
    days = [Stretch(time_s, noise - noise.mean() + mean, np.ones((30, 1))) for mean in (-1, 1)]
    assert spread_of(days).errors[0] == pytest.approx(12.71, rel=0.1)


def test_systematic_errors_do_not_shrink_with_more_days():
    logs = [log_of(CPC, "fluid ambient ghi wind", seed=seed) for seed in range(3)]
    one, three = reflectance(CPC, logs[0]), reflectance(CPC, *logs)
    for source in ("meter", "beam", "glass_transmittance"):
        assert width(three, source) == pytest.approx(width(one, source), rel=0.05)


def test_measuring_narrows_as_promised_but_setting_an_optical_value_does_not():
    log = log_of(CPC, "fluid ambient dni ghi wind")
    rig = CPC.replace(glass_transmittance=CPC["glass_transmittance"])
    found = fit(rig, [prepare(log, rig)], ["reflectance"])
    usual = found.estimates["reflectance"]
    assert width(usual) == pytest.approx(width(reflectance(CPC, log)))
    low, high = next(s.intervals["reflectance"] for s in found.steps if s.key == "glass_transmittance")
    measured = reflectance(marked_measured(rig, "glass_transmittance"), log)
    assert width(measured) == pytest.approx(high - low, rel=0.03) and width(measured) < 0.95 * width(usual)
    assert width(reflectance(CPC.replace(length_m=CPC["length_m"]), log)) < 0.95 * width(usual)


def test_the_band_holds_the_curves_of_the_intervals_ends_through_a_boil():
    rig = SIPHON.replace(reflectance=0.7, end="15:00")
    trial = prepare(log_of(rig, "fluid ambient ghi wind"), rig)
    found = fit(rig, [trial], ["reflectance"])
    own, day = found.estimates["reflectance"], found.days[0]
    for end in (own.low, own.high):
        curve = trial.compare(rig.replace(reflectance=end)).result.columns["fluid_c"]
        assert np.all((day.low - 0.01 <= curve) & (curve <= day.high + 0.01))
    assert f"{own.low:.4g} to {own.high:.4g}" in found.rig.origin("reflectance").note


def test_a_cheap_meter_widens_a_rating_but_does_not_refuse_it():
    rig = preset("rated", circuit="recirculating", end="15:00")
    rating = rate(rig, log_of(rig, "fluid ambient dni ghi"), accuracy=Accuracy(irradiance_percent=30))
    assert rating.rig["eta0"] == pytest.approx(rig["eta0"], abs=0.03)
    ends = rating.rig.origin("eta0").note.values
    assert ends["low"] < 0.8 * rig["eta0"] < rig["eta0"] < ends["high"]


@pytest.mark.parametrize("ignored", [(), ("rd_dni",)])
@pytest.mark.parametrize("day", [26, 27, 28])
def test_each_day_at_graz_covers_the_certificate(field_file, day, ignored):
    options, rig = ReadOptions(), find_rig("graz").replace(eta0=0.6)
    for name in ignored:
        options = options.with_column(name, role="none")
    log = read_log(field_file("field-data/graz-2017-05-26-to-28.csv"), options)
    trial = prepare(log, rig, Selection(day=f"2017-05-{day}", start="08:00", end="14:00"))
    own = fit(rig, [trial], ["eta0"]).estimates["eta0"]
    assert trial.conditions.signals["dni"].estimated == bool(ignored)
    assert own.low < 0.745 < own.high and own.identifiable


@pytest.mark.parametrize("circuit", CIRCUITS)
@pytest.mark.parametrize("collector", COLLECTORS)
def test_every_pair_has_a_sound_interval(collector, circuit):
    rig = preset("recirculating", collector=collector, circuit=circuit, start="10:00", end="11:30")
    roles = "outlet inlet" if circuit == "once-through" else "fluid"
    name = usual_free(rig)[0]
    found = fit(rig, [prepare(log_of(rig, f"{roles} ghi", step_s=600), rig)], [name])
    check_sound(found)
    assert found.estimates[name].low < rig[name] < found.estimates[name].high and found.steps


@pytest.mark.parametrize(
    ("truth", "free"),
    [
        ({"reflectance": 0}, ["reflectance"]),
        ({"reflectance": 1, "water_volume_l": 5}, ["reflectance"]),
        ({}, ["tracking_error_deg"]),
        ({}, ["ambient_max_c"]),
        ({}, ["reflectance", "absorptance", "emittance"]),
        ({"end": "08:30"}, ["reflectance", "emittance"]),
    ],
)
def test_odd_fits_are_sound(truth, free):
    check_sound(fit(CPC, [prepare(log_of(CPC.replace(**truth), "fluid ambient dni ghi"), CPC)], free))


def test_the_sky_fitted_to_global_light_has_the_meters_doubt():
    trial = prepare(log_of(CPC, "ghi ambient"), CPC, Selection(target="ghi"))
    check_sound(found := fit(CPC, [trial], ["linke_turbidity"]))
    assert found.estimates["linke_turbidity"].budget[0].source == "sensor" and not found.optical_efficiency
