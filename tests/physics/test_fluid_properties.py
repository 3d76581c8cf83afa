import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from benchmarks.measured import table
from physics.heat.fluids import AIR_PRANDTL, ZERO_C, air, liquid, saturation

WATER = liquid("water")
KELVIN = ZERO_C + np.linspace(0.3, 319.7, 211)


def saturated(key):
    return PropsSI(key, "T", KELVIN, "Q", 0, "Water")


@pytest.mark.parametrize(
    ("name", "key", "within"),
    [
        ("density", "D", 0.01),
        ("cp", "C", 0.01),
        ("conductivity", "L", 0.01),
        ("viscosity", "V", 0.02),
        ("prandtl", "Prandtl", 0.02),
    ],
)
def test_water_against_coolprop(name, key, within):
    assert getattr(WATER, name)(WATER.level(KELVIN)) == pytest.approx(saturated(key), rel=within)


def test_the_enthalpy_of_water_against_coolprop():
    assert (WATER.level(KELVIN) - ZERO_C) * WATER.scale == pytest.approx(saturated("H"), rel=1e-3, abs=50)


def test_the_buoyancy_of_water_against_coolprop():
    expansion = saturated("isobaric_expansion_coefficient")
    rayleigh = 9.80665 * expansion * saturated("D") ** 2 * saturated("C") / (saturated("V") * saturated("L"))
    usual = (KELVIN > ZERO_C + 10) & (KELVIN < ZERO_C + 200)
    assert WATER.rayleigh(WATER.level(KELVIN))[usual] == pytest.approx(rayleigh[usual], rel=0.03)


def test_saturation_against_coolprop():
    pressure = np.geomspace(20e3, 10e6, 150)
    found = saturation(pressure)
    steam, water = (PropsSI("H", "P", pressure, "Q", quality, "Water") for quality in (1, 0))
    assert found.kelvin == pytest.approx(PropsSI("T", "P", pressure, "Q", 0, "Water"), abs=0.05)
    assert found.latent_j_kg == pytest.approx(steam - water, rel=0.002)


def test_ice_takes_its_heat_of_fusion():
    melting = (WATER.level(ZERO_C) - WATER.level(ZERO_C - 10)) * WATER.scale
    assert melting == pytest.approx(333_600 + 10 * 2050, rel=1e-3)


@pytest.mark.parametrize("name", ["water", "syltherm800"])
def test_a_level_gives_back_its_temperature_even_beyond_the_table(name):
    fluid, kelvin = liquid(name), np.linspace(200, 900, 301)
    assert fluid.temperature(fluid.level(kelvin)) == pytest.approx(kelvin, abs=1e-6)


@pytest.mark.parametrize("pressure", [101_325.0, 60_000.0])
def test_air_against_coolprop(pressure):
    kelvin = ZERO_C + np.linspace(-40, 400, 45)
    k, mu, rho, prandtl = (PropsSI(key, "T", kelvin, "P", pressure, "Air") for key in [*"LVD", "Prandtl"])
    conductivity, viscosity = air(kelvin, pressure)
    assert conductivity == pytest.approx(k, rel=0.025)
    assert viscosity == pytest.approx(mu / rho, rel=0.02)
    assert prandtl == pytest.approx(AIR_PRANDTL, rel=0.02)


def test_syltherm_against_its_table():
    oil, rows = liquid("syltherm800"), table("syltherm800")
    level = oil.level(ZERO_C + rows.T_C.to_numpy(float))
    columns = {"density": "rho_kg_m3", "cp": "cp_J_kgK", "conductivity": "k_W_mK", "viscosity": "mu_Pa_s"}
    for name, column in columns.items():
        assert getattr(oil, name)(level) == pytest.approx(rows[column].to_numpy(), rel=0.005)
    heat = np.trapezoid(rows.cp_J_kgK, rows.T_C)
    assert (level[-1] - level[0]) * oil.scale == pytest.approx(heat, rel=1e-3)
