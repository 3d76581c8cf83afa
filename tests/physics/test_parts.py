"""Any collector on any circuit, against closed forms, pvlib and hand calculations."""

import itertools

import numpy as np
import pandas as pd
import pvlib
import pytest
from CoolProp.CoolProp import PropsSI

from physics import InputError, optics, preset, simulate
from physics.messages import Message
from physics.parameters import CIRCUITS, COLLECTORS, PRESETS
from physics.results.dimensions import optical_figures
from physics.rigs import aim_at, check, geometry_of, larger_vessel
from physics.weather.conditions import Conditions, Signal

STEADY = {"sky": "lamp", "dni_w_m2": 900, "ambient_min_c": 20, "ambient_max_c": 20, "end": "14:00"}
GLYCOL = {"fluid": "other", "fluid_density_kg_m3": 1000, "fluid_cp_j_kg_k": 4000}
CURVE = {"area_m2": 2, "eta0": 0.7, "a1_w_m2_k": 4, "a2_w_m2_k2": 0, "capacity_j_m2_k": 8000}


def signal(time_s, values):
    return Signal(np.asarray(time_s, float), np.asarray(values, float), Message("test"))


@pytest.mark.parametrize("fluid", ["water", "other"])
@pytest.mark.parametrize("circuit", CIRCUITS)
@pytest.mark.parametrize("collector", COLLECTORS)
def test_every_pair_heats_its_liquid_and_closes_its_energy(collector, circuit, fluid):
    result = simulate(preset("thermosiphon", collector=collector, circuit=circuit, fluid=fluid, end="13:00"))
    energy = dict(result.energy_wh)
    assert energy.pop("incident") == pytest.approx(sum(energy.values()), rel=1e-3)
    assert result.summary["peak_fluid_c"] > result.columns["fluid_c"][0] + 4
    assert ("steam_kg" in result.columns) == (fluid == "water")


@pytest.mark.parametrize("kind", PRESETS)
def test_every_part_fits_on_every_preset(kind):
    for collector, circuit in itertools.product(COLLECTORS, CIRCUITS):
        rig = preset(kind, collector=collector, circuit=circuit)
        check(rig)
        assert (rig.parts, rig.site) == ((collector, circuit), preset(kind).site)


def test_a_rated_collector_on_a_tank_follows_the_closed_form():
    """With a brisk flow all is one lump: C dT/dt = A η₀ G − (A a₁ + UA) (T − T_air)."""
    tank = {"water_volume_l": 60, "tank_loss_w_k": 3, "tank_capacity_j_k": 5000, "pipe_length_m": 0}
    result = simulate(preset("rated", **STEADY, **GLYCOL, **CURVE, **tank, flow_kg_s=3))
    capacity, conductance = 60 * 4000 + 5000 + 2 * 8000, 2 * 4 + 3
    rise = 2 * 0.7 * 900 / conductance * -np.expm1(-(result.time_s - 8 * 3600) * conductance / capacity)
    assert rise[-1] > 60
    assert result.columns["fluid_c"] == pytest.approx(20 + rise, abs=0.1)


def test_a_rated_cooker_follows_the_closed_form_with_its_quadratic_loss():
    """C dx/dt = S − a₁ x − a₂ x² = a₂ (p − x)(x − q) separates."""
    curve = CURVE | {"a2_w_m2_k2": 0.02}
    result = simulate(preset("rated", circuit="batch", water_volume_l=5, **STEADY, **GLYCOL, **curve))
    q, p = sorted(np.roots([2 * 0.02, 2 * 4, -2 * 0.7 * 900]))
    e = np.exp(-2 * 0.02 * (p - q) * (result.time_s - 8 * 3600) / (5 * 4000 + 2 * 8000))
    assert result.columns["fluid_c"] == pytest.approx(20 + p * q * (1 - e) / (q - p * e), abs=0.1)


def test_a_rated_collector_gives_its_certificates_steady_outlet():
    """ṁ c (T_out − T_in) = A (η₀ G − a₁ (T_mean − T_air)) gives 10.24 K for 0.02 kg/s from 70 °C."""
    rig = preset(
        "rated", circuit="once-through", flow_kg_s=0.02, inlet_temp_c=70, **STEADY, **GLYCOL, **CURVE
    )
    assert simulate(rig).summary["final_fluid_c"] == pytest.approx(70 + (1260 - 400) / (80 + 4), abs=0.1)


@pytest.mark.parametrize(("latitude", "azimuth", "faces"), [(12, None, 180), (-30, None, 0), (12, 115, 115)])
def test_the_light_on_a_rated_plane_is_pvlibs(latitude, azimuth, faces):
    plane = {"tilt_deg": 50, "azimuth_deg": azimuth, "latitude_deg": latitude, "ground_albedo": 0.3}
    result = simulate(preset("rated", **plane, **CURVE, iam_b0=0.2, diffuse_factor=0.8))
    times = pd.DatetimeIndex(result.times).tz_localize("Etc/GMT-1")
    sun = pvlib.solarposition.get_solarposition(times, latitude, 8.52, 480)
    angles = (50, faces, sun.apparent_zenith.to_numpy(), sun.azimuth.to_numpy())
    sky = (result.columns[f"{name}_w_m2"] for name in ("dni", "ghi", "dhi"))
    light = pvlib.irradiance.get_total_irradiance(*angles, *sky, albedo=0.3)
    counted = (
        light["poa_direct"] * pvlib.iam.ashrae(pvlib.irradiance.aoi(*angles), 0.2)
        + 0.8 * light["poa_diffuse"]
    )
    energy, hours = result.energy_wh, result.time_s / 3600
    assert energy["incident"] == pytest.approx(2 * np.trapezoid(light["poa_global"], hours), rel=1e-3)
    absorbed = energy["incident"] - energy["optical_loss"]
    assert absorbed == pytest.approx(2 * 0.7 * np.trapezoid(counted, hours), rel=1e-3)


def test_a_meter_in_the_plane_gives_a_rated_collector_its_light():
    meter = Conditions({"plane": signal([0, 86_400], [1000, 1000]), "dni": signal([0, 86_400], [600, 600])})
    rig = preset("rated", **CURVE, tracking="two-axis", diffuse_factor=0.5, end="09:00")
    energy = simulate(rig, meter).energy_wh
    assert energy["incident"] == pytest.approx(2000)
    assert energy["incident"] - energy["optical_loss"] == pytest.approx(2 * 0.7 * (600 + 0.5 * 400))


@pytest.mark.parametrize("axis", ["vertical", "both"])
def test_a_cooker_that_is_swung_round_faces_the_sun_when_it_is_turned(axis):
    rig = preset("rated", tracking="manual", axis=axis, tilt_deg=30, tracking_interval_min=60)
    times = pd.date_range("2025-03-01 09:00", periods=7, freq="h", tz="Etc/GMT-1")
    zenith = pvlib.solarposition.get_solarposition(times, 12, 8.52, 480).apparent_zenith.to_numpy()
    aim = aim_at(rig, 3600.0 * np.arange(9, 16), 8 * 3600)
    expected = np.cos(np.radians(zenith - 30)) if axis == "vertical" else np.ones(7)
    assert aim.cos_incidence == pytest.approx(expected, abs=1e-3)


def test_a_recirculating_trough_equals_one_run_through_from_its_tank():
    rig = preset("recirculating", pipe_length_m=0, step_s=15, initial_temp_c=25)
    loop = simulate(rig)
    fed = Conditions({"inlet": signal(loop.time_s, loop.columns["fluid_c"] + 273.15)})
    once = simulate(rig.replace(circuit="once-through"), fed)
    assert loop.summary["peak_fluid_c"] > 60
    assert once.columns["outlet_c"] == pytest.approx(loop.columns["outlet_c"], abs=0.02)


def test_a_logged_flow_drives_the_pump_and_a_logged_inlet_does_not():
    rig = preset("recirculating", end="10:00")
    logged = {"flow": signal([0, 86_400], [0.01, 0.01]), "inlet": signal([0, 86_400], [360, 360])}
    assert simulate(rig, Conditions(logged)).summary == simulate(rig.replace(flow_kg_s=0.01)).summary


def test_evaporation_is_carriers():
    """ASHRAE's form, in kW: A (p_water − p_air)(0.089 + 0.0782 v), with pressures in kPa."""
    rig = preset("recirculating", **STEADY, initial_temp_c=60, open_area_m2=0.04, relative_humidity=0.3)
    water, air = (PropsSI("P", "T", 273.15 + celsius, "Q", 0, "Water") / 1000 for celsius in (60, 20))
    by_hand = 1000 * 0.04 * (water - 0.3 * air) * (0.089 + 0.0782 * 2)
    assert by_hand == pytest.approx(189, abs=1)
    result = simulate(rig)
    assert result.columns["loss_evaporation_w"][0] == pytest.approx(by_hand, rel=0.003)
    parts = ("convection", "radiation", "tank", "pipes", "evaporation")
    assert result.energy_wh["heat_loss"] == pytest.approx(sum(result.breakdown_wh[part] for part in parts))


def test_an_open_tank_boils_at_the_airs_pressure_and_oil_does_not_evaporate():
    result = simulate(preset("thermosiphon", open_area_m2=0.001, altitude_m=0))
    assert result.boiling_c == pytest.approx(100, abs=0.05)
    assert "evaporation" not in simulate(preset("recirculating", open_area_m2=0.04, **GLYCOL)).breakdown_wh


def test_a_bucket_that_boils_dry_stops_its_pump():
    result = simulate(
        preset("recirculating", envelope="vacuum", tracking="two-axis", water_volume_l=0.5, pipe_length_m=0)
    )
    assert result.summary["dry_at"] and result.columns["flow_kg_s"][[0, -1]].tolist() == [0.025, 0]


def test_a_rig_of_five_centimetres_runs():
    sizes = {"aperture_width_m": "5 cm", "length_m": "20 cm", "absorber_diameter_m": "6 mm"}
    tank = {
        "tank_diameter_m": "5 cm",
        "tank_height_m": "6 cm",
        "water_volume_l": "100 mL",
        "pipe_length_m": 0,
    }
    result = simulate(preset("recirculating", **STEADY, **sizes, **tank))
    assert result.energy_wh["incident"] == pytest.approx(900 * 0.01 * 6)
    assert result.summary["peak_fluid_c"] > 25


@pytest.mark.parametrize("collector", ["parabola", "elastica"])
@pytest.mark.parametrize(("name", "metres"), [("depth_m", 0.15), ("focal_length_m", 0.3)])
def test_a_depth_or_a_focal_length_gives_the_mirror_that_has_it(collector, name, metres):
    rig = preset("recirculating", collector=collector, rim_angle_deg=30).replace(**{name: metres})
    for width in (0.8, 1.1):
        assert optical_figures(rig.replace(aperture_width_m=width))[name] == pytest.approx(metres, rel=1e-4)
    again = rig.replace(rim_angle_deg=45)
    assert (again[name], geometry_of(again).angle_rad) == (None, pytest.approx(np.pi / 4))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"depth_m": 2}, "No such mirror of 0.8 m width has depth_m = 2"),
        ({"collector": "elastica", "focal_length_m": 0.05}, "No such mirror"),
        ({"depth_m": 0.25, "rim_angle_deg": 60}, "different mirrors: rim_angle_deg, depth_m"),
        ({"collector": "rated", "reflectance": 0.5}, "collector=parabola"),
        ({"circuit": "batch", "tank_height_m": 0.5}, "circuit=thermosiphon, circuit=recirculating"),
        ({"length_m": "3 kg"}, "length_m must be a number from 0.05 to 200 m"),
        ({"water_volume_l": 50}, "holds 12.3 L.*tank_diameter_m=0.42 tank_height_m=0.44"),
    ],
)
def test_what_does_not_fit_is_refused_with_its_cure(changes, words):
    with pytest.raises(InputError, match=words):
        simulate(preset("recirculating", **changes))


@pytest.mark.parametrize("litres", [13, 300, 2000])
def test_the_larger_tank_takes_the_water(litres):
    rig = preset("recirculating", water_volume_l=litres)
    assert litres <= rig.replace(**larger_vessel(rig)).capacity_l <= 1.3 * litres


def test_values_survive_a_change_of_parts_in_any_order():
    settings = {
        "water_volume_l": "8 L",
        "circuit": "recirculating",
        "aperture_width_m": "80 cm",
        "latitude_deg": 9,
    }
    rig = preset("pumped", **settings)
    assert rig == preset("pumped", **dict(reversed(settings.items())))
    rated = rig.replace(collector="rated", circuit="once-through")
    assert (rated["area_m2"], rated["latitude_deg"]) == (pytest.approx(0.8 * 1.5), 9)
    assert rated.replace(collector="parabola", circuit="recirculating").values == rig.values
    assert optics.section(geometry_of(rig.replace(collector="elastica"))).depth_m == pytest.approx(
        0.192, abs=1e-3
    )


def test_a_presets_own_water_shrinks_to_fit():
    """The tube's bore of 26.4 mm over 1.5 m holds 0.821 L."""
    rig = preset("thermosiphon", circuit="batch")
    assert (rig["water_volume_l"], rig.origin("water_volume_l").kind) == (0.82, "inferred")


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("absorber_diameter_m", "22 mm", 0.022),
        ("absorber_diameter_m", '1"', 0.0254),
        ("length_m", "1,2m", 1.2),
        ("water_volume_l", "8 litres", 8),
        ("reflectance", "85 %", 0.85),
        ("ambient_max_c", "35 deg C", 35),
        ("ambient_max_c", "308.15 K", 35),
        ("wind_m_s", "18 km/h", 5),
        ("relief_pressure_kpa", "1.2 bar", 120),
        ("tracking_interval_min", "1 h", 60),
        ("tank_capacity_j_k", "2 kJ/K", 2000),
        ("fluid_cp_j_kg_k", "2.1 kJ/(kg·K)", 2100),
        ("open_area_m2", "400 cm²", 0.04),
        ("flow_kg_s", "1.5 L/min", 0.02495),
    ],
)
def test_a_value_may_carry_its_unit(name, typed, value):
    assert preset("recirculating", **{name: typed})[name] == pytest.approx(value, rel=2e-4)


def test_a_flow_by_volume_is_of_the_rigs_liquid_and_a_date_has_its_day_first():
    rig = preset(
        "recirculating", flow_kg_s="6 L/min", fluid="other", fluid_density_kg_m3=900, date="12/03/2025"
    )
    assert (rig["flow_kg_s"], str(rig["date"])) == (pytest.approx(0.09), "2025-03-12")
