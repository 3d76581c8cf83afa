"""Inputs and liquid properties as lists, looked up with one index and a straight line."""

from collections.abc import Callable

import numpy as np

from physics import Rig
from physics.heat.fluids import liquid, saturation
from physics.parameters.designs import Designs
from physics.rigs.reflector import light_on
from physics.weather.clock import clock_for
from physics.weather.conditions import Conditions
from physics.weather.exposure import weather_for

Inputs = Callable[[float], tuple[float, float, float, float, float]]
_STEP_S = 5.0
_STEP_J_KG = 2000.0
_LOWEST_J_KG = -100e3


def inputs_for(rig: Rig, conditions: Conditions) -> Inputs:
    """From the time: watts on the aperture and at the receiver, air and sky temperature, and wind."""
    designs = Designs([rig.replace(step_s=_STEP_S)])
    clock = clock_for(designs.first, conditions)
    weather = weather_for(designs, conditions, clock)
    light = light_on(designs, conditions, clock, weather)
    time_s, air = clock.time_s[clock.shown], weather.air[clock.shown, 0]
    columns = [np.interp(time_s, clock.middles_s[:, 0], w[:, 0]) for w in (light.on_aperture, light.received)]
    columns += [air, np.minimum(0.0552 * air**1.5, air), weather.wind[clock.shown, 0]]
    rows, start = _with_rises(columns), float(time_s[0])

    def inputs(t: float) -> tuple[float, float, float, float, float]:
        x = (t - start) / _STEP_S
        i = int(x)
        x -= i
        a, b, c, d, e, da, db, dc, dd, de = rows[i]
        return a + x * da, b + x * db, c + x * dc, d + x * dd, e + x * de

    return inputs


class Fluid:
    """A liquid above its freezing point, by its enthalpy in J/kg from 0 °C. It boils at any `pressure_pa`.

    `state(h)` is its temperature, density, conductivity, viscosity, Prandtl number, and Rayleigh number
    for 1 K over 1 m. Boiling water keeps the transport properties of the saturated liquid.
    """

    def __init__(self, name: str, pressure_pa: float | None) -> None:
        self._liquid = table = liquid(name)
        self.pressure_pa = pressure_pa
        self.boils_k = self.boils_h = self.latent = float("inf")
        grid = np.arange(_LOWEST_J_KG, 6e6, _STEP_J_KG)
        if pressure_pa is not None:
            boils = saturation(pressure_pa)
            self.boils_k, self.latent = float(boils.kelvin), float(boils.latent_j_kg)
            self.boils_h = self.enthalpy(self.boils_k)
            grid += self.boils_h % _STEP_J_KG
        level = 273.15 + grid / table.scale
        wet = np.minimum(level, 273.15 + self.boils_h / table.scale)
        kelvin = table.temperature(wet) + np.maximum(grid - self.boils_h - self.latent, 0.0) / 2000
        transport = (table.conductivity, table.viscosity, table.prandtl, table.rayleigh)
        rows = _with_rises([kelvin, table.density(level), *(column(wet) for column in transport)])
        viscosity = _with_rises([table.viscosity(level)])
        lowest, last = float(grid[0]), len(rows) - 1

        def state(h: float) -> tuple[float, float, float, float, float, float]:
            x = (h - lowest) / _STEP_J_KG
            i = int(x) if 0 <= x < last else 0 if x < 0 else last
            x -= i
            a, b, c, d, e, f, da, db, dc, dd, de, df = rows[i]
            return a + x * da, b + x * db, c + x * dc, d + x * dd, e + x * de, f + x * df

        def liquid_viscosity(h: float) -> float:
            x = (h - lowest) / _STEP_J_KG
            i = int(x) if 0 <= x < last else 0 if x < 0 else last
            return viscosity[i][0] + (x - i) * viscosity[i][1]

        self.state, self.liquid_viscosity = state, liquid_viscosity

    def enthalpy(self, kelvin: float) -> float:
        return float((self._liquid.level(kelvin) - 273.15) * self._liquid.scale)


def _with_rises(columns: list[np.ndarray]) -> list[list[float]]:
    values = np.column_stack(columns)
    rises = np.diff(values, axis=0)
    return np.hstack([values, np.vstack([rises, rises[-1:]])]).tolist()
