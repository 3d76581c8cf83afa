"""Whole runs whose answer can be worked out on paper. Water's properties are from the steam tables."""

import math

import numpy as np
import pytest

from physics import preset, simulate

STEADY = {"sky": "constant", "dni_w_m2": 800, "ambient_min_c": 30, "ambient_max_c": 30, "altitude_m": 0}
STEADY["ground_albedo"] = 0
# A perfect mirror, and a fat tube in vacuum that radiates next to nothing.
PERFECT = STEADY | {
    "tracking": "two-axis", "reflectance": 1, "slope_error_mrad": 0, "absorptance": 1, "emittance": 0.01,
    "envelope": "vacuum", "glass_transmittance": 1, "glass_absorptance": 0, "glass_emittance": 0.1,
}  # fmt: skip
PIPE = preset("elastica", **PERFECT, rim_angle_deg=20, absorber_diameter_m=0.1, water_volume_l=8)
PIPE_W = 800 * 1.04


def absorbed_w(result):
    hours = (result.time_s[-1] - result.time_s[0]) / 3600
    return (result.energy_wh["incident"] - result.energy_wh["optical_loss"]) / hours


def test_incident_energy_is_the_beam_on_the_aperture():
    assert simulate(PIPE.replace(end="10:00")).energy_wh["incident"] == pytest.approx(2 * PIPE_W)


def test_lossless_heating():
    result = simulate(PIPE.replace(end="08:30"))
    steel = 7850 * 470 * math.pi / 4 * (0.1**2 - 0.095**2) * 1.26
    water_k, wall_k = (result.columns[name][-1] - 30 for name in ("fluid_c", "absorber_c"))
    assert 0.85 * PIPE_W < absorbed_w(result) <= PIPE_W
    assert 8 * 0.9956 * 4181 * water_k + steel * wall_k == pytest.approx(1800 * absorbed_w(result), rel=0.003)


@pytest.mark.parametrize(
    ("changes", "celsius", "j_per_kg"),
    [
        ({}, 99.97, 2256.5e3),
        ({"relief_pressure_kpa": 200}, 120.21, 2201.6e3),
        ({"altitude_m": 1949}, 93.49, 2273.5e3),  # 80 kPa
        ({"top_up": True, "top_up_temp_c": 20}, 99.97, 2675.5e3 - 83.9e3),
    ],
)
def test_steam_is_the_surplus_over_the_latent_heat(changes, celsius, j_per_kg):
    result = simulate(PIPE.replace(end="13:00", **changes))
    steam, surplus = result.columns["steam_kg"], absorbed_w(result) - result.columns["heat_loss_w"][-60]
    assert result.summary["peak_fluid_c"] == pytest.approx(celsius, abs=0.05)
    assert steam[-1] - np.interp(12 * 3600, result.time_s, steam) == pytest.approx(
        3600 * surplus / j_per_kg, rel=0.002
    )


def test_time_to_boil():
    result = simulate(PIPE.replace(wall_thickness_m=0.0002, absorber_material="copper", end="11:00"))
    joules = 8 * 0.9956 * (419.06e3 - 125.7e3) + 8933 * 385 * math.pi * 0.0998 * 0.0002 * 1.26 * 73
    assert result.summary["time_to_boil_min"] == pytest.approx(joules / absorbed_w(result) / 60, rel=0.005)


def test_a_flow_warms_by_the_absorbed_power_over_its_heat_capacity():
    result = simulate(preset("pumped", **PERFECT, flow_kg_s=0.02, end="09:00"))
    assert result.summary["final_fluid_c"] - 30 == pytest.approx(
        absorbed_w(result) / (0.02 * 4179), rel=0.002
    )


def test_flushing_a_hot_tube_does_not_undershoot_the_inlet():
    rig = preset("pumped", **STEADY, initial_temp_c=90, flow_kg_s=5, end="08:10").replace(dni_w_m2=0)
    assert simulate(rig).summary["min_fluid_c"] == pytest.approx(30, abs=0.3)


def test_a_slow_flow_leaves_as_wet_steam():
    result = simulate(preset("pumped", **PERFECT, flow_kg_s=0.001, end="10:00"))
    quality = (absorbed_w(result) / 0.001 - (419.06e3 - 125.7e3)) / 2256.5e3
    rate = np.diff(result.columns["steam_kg"])[-1] / np.diff(result.time_s)[-1]
    assert result.summary["final_fluid_c"] == pytest.approx(99.97, abs=0.05)
    assert rate == pytest.approx(0.001 * quality, rel=0.005)


def test_stagnation_in_vacuum_is_set_by_radiation():
    rig = preset("pumped", **PERFECT, fluid="syltherm800", flow_kg_s=0, cells=1)
    result = simulate(rig.replace(emittance=1, glass_emittance=1, dni_w_m2=400))
    glass, tube = (result.columns[name][-1] + 273.15 for name in ("glass_c", "absorber_c"))
    black = 5.670e-8 * math.pi * 0.0284 * 1.5
    assert tube == pytest.approx((absorbed_w(result) / black + glass**4) ** 0.25, abs=0.1)
    assert result.summary["final_fluid_c"] == pytest.approx(tube - 273.15, abs=0.01)


def test_a_bare_pipe_in_the_wind_against_hilperts_correlation():
    """76 mm at 80 °C in 5 m/s of air at 30 °C: ν = 1.84e-5 m²/s and k = 0.0284 W/m K at 55 °C."""
    rig = preset("elastica", **STEADY).replace(
        dni_w_m2=0, wind_m_s=5, initial_temp_c=80, end="08:05", tilt_deg=0
    )
    first = {name: values[0] for name, values in simulate(rig).columns.items()}
    nusselt = 0.193 * (5 * 0.076 / 1.84e-5) ** 0.618 * 0.704 ** (1 / 3)
    assert first["loss_convection_w"] == pytest.approx(nusselt * 0.0284 * math.pi * 1.26 * 50, rel=0.03)
    sky = 0.0552 * 303.15**1.5
    radiated = 0.9 * 5.670e-8 * math.pi * 0.076 * 1.26 * (353.15**4 - sky**4)
    assert first["loss_radiation_w"] == pytest.approx(radiated, rel=1e-3)


def test_a_tank_cools_exponentially_at_night_and_the_loop_stands_still():
    """Its lagging, about 3 K above the air, has Hilpert's film for 2 m/s and radiates."""
    film = (
        0.193 * (2 * 0.302 / 1.62e-5) ** 0.618 * 0.707 ** (1 / 3) * 0.0267 / 0.302
        + 0.9 * 4 * 5.67e-8 * 304.7**3
    )
    rig = preset("thermosiphon", **STEADY, initial_temp_c=70, start="19:00", end="24:00", wind_m_s=2)
    result = simulate(rig)
    side = 0.28 / (math.log(0.302 / 0.236) / (2 * math.pi * 0.045) + 1 / (math.pi * 0.302 * film))
    ends = math.pi / 2 * 0.234**2
    capacity = 12 * 0.9777 * 4186 + 7850 * 470 * 0.001 * (ends + math.pi * 0.234 * 0.28)
    decay = math.exp(-(side + ends / (0.033 / 0.045 + 1 / film)) * 5 * 3600 / capacity)
    assert result.summary["final_fluid_c"] == pytest.approx(30 + 40 * decay, abs=0.02)
    assert result.columns["flow_kg_s"].max() < 1e-6


def test_a_throttled_thermosiphon_follows_poiseuille():
    rig = preset("thermosiphon", **STEADY, riser_diameter_m=0.008, return_diameter_m=0.008, fittings_k=0)
    columns = simulate(rig.replace(pipe_length_m=5, dni_w_m2=100, end="12:00")).columns
    celsius, density = [30, 40, 50, 60], [995.61, 992.18, 988.00, 983.16]
    hot, cold = columns["outlet_c"][-1], columns["fluid_c"][-1]
    heavy, light = np.polyval(np.polyfit(celsius, density, 3), [cold, hot])
    viscosity = np.exp(np.interp((hot + cold) / 2, celsius, np.log([797.2e-6, 652.7e-6, 546.5e-6, 466e-6])))
    drive = 9.807 * (0.4 + 0.012 / (math.pi / 2 * 0.234**2)) * (heavy - light)
    flow = math.pi * heavy * drive / (128 * viscosity * (10 / 0.008**4 + 1.5 / 0.0264**4))
    assert columns["flow_kg_s"][-1] == pytest.approx(flow, rel=0.01)


def test_aiming_by_hand_gives_a_saw_tooth():
    rig = preset("elastica", **STEADY, start="10:00", end="14:00", water_volume_l=4.9, wind_m_s=0)
    result = simulate(rig.replace(tracking_interval_min=30))
    halves = result.columns["efficiency"][:-1].reshape(8, -1)
    early, late = halves[:, 5:15].mean(axis=1), halves[:, -6:-1].mean(axis=1)
    assert (early > late + 0.1).all()
    assert (early[1:] > late[:-1] + 0.1).all()
    tracked = simulate(rig.replace(tracking="two-axis"))
    assert np.diff(tracked.columns["efficiency"][20:]).max() < 0.02
    assert tracked.energy_wh["optical_loss"] < result.energy_wh["optical_loss"]
