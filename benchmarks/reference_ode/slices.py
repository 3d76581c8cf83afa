"""A part-full pipe against a separate model in 60 slices: `python -m benchmarks.reference_ode.slices`.

Each slice has one wall temperature and one of glass, and conducts to its neighbours. The water is well mixed,
and its level surface is found from its volume. Air and water are CoolProp's. Only the weather and the light
on the receiver come from `physics`, and the correlations are the same, so this checks the lumping.
"""

import sys

import numpy as np
from CoolProp.CoolProp import PropsSI

from benchmarks.reference_ode.receivers import GLASS, METALS, SIGMA, G
from benchmarks.reference_ode.tables import inputs_for
from benchmarks.timing import report
from physics import Rig, preset, simulate
from physics.weather.conditions import Conditions

LIMIT_K = 2.0
_SLICES = 60
_STEP_S = 2.0
_PIPE = preset("elastica", start="09:00", end="15:00", reflectance=0.75, slope_error_mrad=10, wind_m_s=1.5)
CASES = {
    "1.5 L, level": _PIPE.replace(water_volume_l=1.5, tilt_deg=0),
    "0.5 L": _PIPE.replace(water_volume_l=0.5),
    "1.5 L": _PIPE.replace(water_volume_l=1.5),
    "3 L": _PIPE.replace(water_volume_l=3),
    "4.5 L": _PIPE.replace(water_volume_l=4.5),
    "1.5 L at 3°": _PIPE.replace(water_volume_l=1.5, tilt_deg=3),
    "1.5 L at 40°": _PIPE.replace(water_volume_l=1.5, tilt_deg=40),
    "1.5 L, aluminium": _PIPE.replace(water_volume_l=1.5, absorber_material="aluminium"),
    "1.5 L, glass with air": _PIPE.replace(water_volume_l=1.5, envelope="air"),
    "1.5 L, vacuum, boiling down": _PIPE.replace(
        water_volume_l=1.5, envelope="vacuum", tracking_interval_min=5
    ),
}


def _properties(name: str, kelvin: np.ndarray, *state: str | float) -> np.ndarray:
    """Conductivity, kinematic viscosity, Prandtl number, Rayleigh number per K m³, density, specific heat."""
    keys = ("L", "V", "Prandtl", "isobaric_expansion_coefficient", "D", "C")
    k, mu, pr, beta, rho, cp = (PropsSI(key, "T", kelvin, *state, name) for key in keys)
    return np.array([k, mu / rho, pr, G * np.abs(beta) * pr * (rho / mu) ** 2, rho, cp])


def in_slices(rig: Rig, time_s: np.ndarray, conducts: bool = True) -> tuple[np.ndarray, np.ndarray]:
    """The water's °C and the steam's kg in an open pipe, by Euler's method. NaN once it is dry."""
    inputs, pressure = inputs_for(rig, Conditions()), rig.site.pressure_pa
    outer, length = rig["absorber_diameter_m"], rig["length_m"] + rig["absorber_overhang_m"]
    bore, dx, bare = outer - 2 * rig["wall_thickness_m"], length / _SLICES, rig["envelope"] == "none"
    inside = outer + 2 * rig["glass_gap_m"]
    exposed = outer if bare else inside + 2 * rig["glass_thickness_m"]
    (metal, metal_k), ring = METALS[rig["absorber_material"]], np.pi / 4 * (outer**2 - bore**2)
    passed, glass_e = (1, rig["emittance"]) if bare else (rig["glass_transmittance"], rig["glass_emittance"])
    air_k, water_k = np.arange(250.0, 900.0, 10.0), np.arange(274.0, 380.0)
    air_table, water_table = _properties("Air", air_k, "P", pressure), _properties("Water", water_k, "Q", 0)
    boils = PropsSI("T", "P", pressure, "Q", 0, "Water")
    latent = PropsSI("H", "P", pressure, "Q", 1, "Water") - PropsSI("H", "P", pressure, "Q", 0, "Water")
    reduced = pressure / 22.064e6
    cooper = (55 * reduced**0.12 * (-np.log10(reduced)) ** -0.55 / 18.015**0.5) ** 3

    # Ten sections of each slice, under a level surface that stands at each of these depths at the low end.
    floor = (np.arange(10 * _SLICES) + 0.5) * dx / 10 * np.tan(np.radians(rig["tilt_deg"]))
    depths = np.linspace(0, bore + floor[-1], 4000)
    half = np.arccos(1 - 2 * np.clip((depths[:, None] - floor) / bore, 0, 1))
    volumes = bore**2 / 4 * (half - np.sin(half) * np.cos(half)).mean(axis=1) * length
    wetted = bore * dx * half.reshape(len(depths), _SLICES, 10).mean(axis=2)

    water = 273.15 + rig["initial_temp_c"]
    wall, glass = np.full(_SLICES, water), np.full(_SLICES, inputs(time_s[0])[2])
    mass = first = rig["water_volume_l"] / 1000 * np.interp(water, water_k, water_table[4])
    course = []
    for t in np.arange(time_s[0], time_s[-1], _STEP_S):
        course.append((t, water - 273.15, first - mass))
        _, light, air, sky, wind = inputs(t + _STEP_S / 2)
        skin = wall if bare else glass
        k, nu, pr, ra = (np.interp((skin + air) / 2, air_k, row) for row in air_table[:4])
        re = wind * exposed / nu
        forced = (
            0.3
            + 0.62
            * re**0.5
            * np.cbrt(pr)
            / (1 + (0.4 / pr) ** (2 / 3)) ** 0.25
            * (1 + (re / 282e3) ** 0.625) ** 0.8
        )
        free = 0.6 + 0.387 * (ra * abs(skin - air) * exposed**3) ** (1 / 6) / (
            1 + (0.559 / pr) ** (9 / 16)
        ) ** (8 / 27)
        lost = (
            np.pi
            * dx
            * (
                k * np.cbrt(forced**3 + free**6) * (skin - air)
                + exposed * glass_e * SIGMA * (skin**4 - sky**4)
            )
        )
        if not bare:
            across = np.pi * outer * dx * SIGMA * (wall**4 - glass**4)
            across /= 1 / rig["emittance"] + outer / inside * (1 / glass_e - 1)
            if rig["envelope"] == "air":
                k, _, pr, ra = (np.interp((wall + glass) / 2, air_k, row) for row in air_table[:4])
                ratio = np.log(inside / outer)
                ra = ra * abs(wall - glass) * ratio**4 / (outer**-0.6 + inside**-0.6) ** 5
                gain = np.maximum(0.386 * (pr * ra / (0.861 + pr)) ** 0.25, 1)
                across += 2 * np.pi * dx / ratio * k * gain * (wall - glass)
            kept = light / _SLICES * rig["glass_absorptance"] + across - lost
            glass, lost = glass + _STEP_S * kept / (GLASS * np.pi / 4 * (exposed**2 - inside**2) * dx), across

        k, _, _, ra, rho, cp = (np.interp(water, water_k, row) for row in water_table)
        film = k / bore * np.cbrt(4.36**3 + 0.55**3 * (ra * abs(wall - water) * bore**3) ** 0.75)
        flux = film * (wall - water) + cooper * np.maximum(wall - boils, 0) ** 3
        flux /= 1 + rig["wall_thickness_m"] / metal_k * abs(flux) / np.maximum(abs(wall - water), 1e-9)
        given = flux * wetted[min(np.searchsorted(volumes, mass / rho), len(depths) - 1)]
        along = conducts * metal_k * ring / dx * np.diff(wall, 2, prepend=wall[0], append=wall[-1])
        kept = light / _SLICES * passed * rig["absorptance"] + along - lost - given
        wall = wall + _STEP_S * kept / (metal * ring * dx)
        water += _STEP_S * given.sum() / (mass * cp)
        if water > boils:
            mass, water = mass * (1 - cp * (water - boils) / latent), boils
        if mass < 0.01 * first:
            break
    at, *columns = np.transpose(course)
    celsius, steam = (
        np.interp(time_s - 1e-6, np.r_[at, t + _STEP_S], np.r_[v, v[-1]], right=np.nan) for v in columns
    )
    return celsius, steam


def against_slices() -> bool:
    rows = []
    for name, rig in CASES.items():
        result = simulate(rig)
        (celsius, steam), (apart, _) = (in_slices(rig, result.time_s, conducts) for conducts in (True, False))
        worst, peak = np.nanmax(np.abs(result.columns["fluid_c"] - celsius)), np.nanmax(celsius)
        kelvin = (peak, result.summary["peak_fluid_c"] - peak, worst, np.nanmax(np.abs(apart - celsius)))
        made = f"{result.summary['steam_kg']:.2f}/{np.nanmax(steam):.2f}"
        rows.append([name, *(f"{k:.2f}" for k in kelvin), made, f"≤ {LIMIT_K:g} K", worst <= LIMIT_K])
    headers = ["Peak, °C", "Model − slices at the peak, K", "Largest, K", "Conduction's part, K", "Steam, kg"]
    return report(["Against slices", *headers, "Target"], rows)


if __name__ == "__main__":
    sys.exit(not against_slices())
