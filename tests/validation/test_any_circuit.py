import numpy as np
import pvlib
import pytest

from analysis.evaluation import evaluate
from analysis.fitting import fit, usual_free
from analysis.fitting.rating import rate
from analysis.inputs.selection import Selection
from analysis.validation import prepare, validate
from fielddata import ReadOptions, read_log
from fielddata.rigfile import find_rig
from physics import preset
from physics.parameters.parts import CIRCUITS, COLLECTORS

HOURS = np.arange(9, 15.01, 0.25)


def test_graz_is_predicted_from_its_certificate(field_file):
    log = read_log(field_file("field-data/graz-2017-05-26-to-28.csv"))
    days = [Selection(day=f"2017-05-{day}", start="08:00", end="14:00") for day in (26, 27, 28)]
    errors = [validate(find_rig("graz"), log, day).indicators["rmse"] for day in days]
    assert np.mean(errors) <= 1.5


@pytest.mark.parametrize("sky", ["lamp", "constant"])
def test_the_lamp_loop_fits_with_two_values(field_file, sky):
    log = read_log(field_file("field-data/lamp-loop.csv"), ReadOptions(time_unit="s"))
    rig = preset(
        "recirculating", sky=sky, dni_w_m2=1000, tracking="two-axis", aperture_width_m=0.235, length_m=4,
        absorber_diameter_m=0.016, envelope="air", pipe_length_m=0.8, flow_kg_s="1.5 L/min",
        water_volume_l=1.2, tank_diameter_m=0.11, tank_height_m=0.14, insulation_thickness_m=0.02,
        ambient_min_c=20, ambient_max_c=20, wind_m_s=0, step_s=10,
    )  # fmt: skip
    found = fit(rig, [prepare(log, rig)], usual_free(rig))
    assert (found.target, len(found.values)) == ("inlet", 2)
    assert found.indicators["rmse"] <= 0.6


def test_the_trough_and_tank_fits_with_two_values(field_file):
    options = ReadOptions().answer("dni", "Id (W/m2)")
    log = read_log(field_file("field-data/trough-and-tank-2022-03-23.csv"), options)
    rig = preset(
        "recirculating", aperture_width_m=2.5, length_m=2.8, rim_angle_deg=70, absorber_diameter_m="26.65 mm",
        water_volume_l=50, tank_diameter_m=0.4, tank_height_m=0.45, tracking="ns", latitude_deg=8.9,
        longitude_deg=76.6, altitude_m=10, utc_offset_h=5.5, date="23/03/2022",
        flow_kg_s=0.06,  # The table's heat gain ÷ its rise, in the morning
    )  # fmt: skip
    found = fit(rig, [prepare(log, rig)], ["slope_error_mrad", "tank_loss_w_k"])
    assert found.indicators["rmse"] <= 2


def test_a_recirculating_inlet_only_starts_the_run(make_log, site):
    rig = preset("recirculating", **site)
    runs = [
        validate(
            rig, make_log(HOURS, {"Inlet (C)": 30 + rate * (HOURS - 9), "Flow (L/min)": 1.5, "DNI": 700})
        )
        for rate in (2, 9)
    ]
    assert runs[0].model[0] == pytest.approx(30, abs=0.01)
    assert runs[0].model == pytest.approx(runs[1].model)


@pytest.mark.parametrize(("tilt", "azimuth"), [(30, 180), (20, 120)])
def test_a_meter_in_the_plane_gives_the_sky_back(make_log, clear_sky, site, tilt, azimuth):
    sky = clear_sky(HOURS)
    split = pvlib.irradiance.erbs(sky.ghi, sky.zenith, 104)
    meter = pvlib.irradiance.get_total_irradiance(
        tilt, azimuth, sky.zenith, sky.azimuth, split["dni"], sky.ghi, split["dhi"], albedo=0.2
    )["poa_global"]
    rig = preset("rated", tilt_deg=tilt, azimuth_deg=azimuth, **site)
    log = make_log(HOURS, {"Water (C)": 3 * HOURS, "Irradiance (W/m2)": meter})
    signals = prepare(log, rig, Selection(meter="plane", beam_method="erbs")).conditions.signals
    assert signals["plane"].at(3600 * HOURS) == pytest.approx(meter.to_numpy())
    assert signals["ghi"].at(3600 * HOURS) == pytest.approx(sky.ghi.to_numpy(), rel=0.02)


def test_a_pumped_tank_counts_the_water_in_its_tubes(make_log, site):
    log = make_log(HOURS, {"Water (C)": 30 + 5 * (HOURS - 9), "DNI": 700})
    litres = 10 + 1000 * np.pi / 4 * (0.02**2 * 1.2 + 2 * 0.012**2 * 1.5)
    found = evaluate(preset("recirculating", **site), log).interval.useful_wh.value
    assert found == pytest.approx(litres * 0.9957 * 4180 * 30 / 3600, rel=0.005)


def test_a_trough_is_rated_by_its_curve(make_log, site):
    hours = np.arange(9, 15, 0.1)
    mean = 30 + 10 * (hours - 9)
    rise = 1.5 * (0.6 * 800 - 2 * (mean - 25)) / (0.02 * 2000)
    ends = {"Inlet (C)": mean - rise / 2, "Outlet (C)": mean + rise / 2, "Flow (kg/s)": 0.02}
    log = make_log(hours, {**ends, "DNI": 800, "GHI": 850, "Ambient (C)": 25})
    rated = rate(preset("pumped", fluid="other", **site), log).rig
    assert (rated["eta0"], rated["a1_w_m2_k"]) == pytest.approx((0.6, 2), rel=0.03)
    assert (rated["area_m2"], rated["diffuse_factor"], rated.origin("eta0").kind) == (1.5, 0, "measured")


@pytest.mark.parametrize("collector", list(COLLECTORS))
@pytest.mark.parametrize("circuit", list(CIRCUITS))
def test_every_pair_is_compared_and_evaluated(make_log, site, collector, circuit):
    rig = preset("recirculating", collector=collector, circuit=circuit, fluid="other", **site)
    warm = 30 + 6 * (HOURS - 9)
    ends = {"Water (C)": warm, "Inlet (C)": warm - 1, "Outlet (C)": warm + 4, "Flow (L/min)": 1}
    log = make_log(HOURS, {**ends, "Irradiance (W/m2)": 800, "Ambient (C)": 28})
    selection = Selection(meter="plane")
    assert validate(rig, log, selection).target == ("outlet" if circuit == "once-through" else "fluid")
    found = evaluate(rig, log, selection)
    assert found.in_plane == (collector == "rated")
    assert (found.interval is None, found.instantaneous is None) == (
        circuit == "once-through",
        circuit == "batch",
    )
