"""The Ouagadougou paper's own method for its CPC: implicit differences, solved by Gauss–Seidel sweeps.

A cross-check of the fast solver. The two share the weather, the plate's width and the materials' properties,
but no network and no heat-transfer law. Equation numbers are the paper's; misprints are mended.
"""

from typing import NamedTuple

import numpy as np

from physics import optics
from physics.arrays import Array
from physics.heat.correlations import STEFAN_BOLTZMANN
from physics.heat.fluids import ZERO_C, liquid
from physics.messages import InputError, Message
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs import check, geometry_of
from physics.rigs.parts import GLASS_J_M3_K, METALS
from physics.weather.clock import clock_for
from physics.weather.conditions import Conditions
from physics.weather.exposure import weather_for

TOLERANCE_K = 1e-5
"""A step is solved once a sweep moves no temperature by more."""
_MAX_SWEEPS = 10_000


class March(NamedTuple):
    """Kelvin at each of `time_s`: the means along the trough, and the water in the last cell."""

    time_s: Array
    cover: Array
    glass: Array
    absorber: Array
    fluid: Array


class _Cell(NamedTuple):
    """One slice's temperatures."""

    cover: float
    glass: float
    plate: float
    water: float


class _Step(NamedTuple):
    """The length of a step, its mean beam, and the weather at its end."""

    seconds: float
    dni: float
    air: float
    wind: float


def march(rig: Rig) -> March:
    """Steps a `published` CPC, still or flowing, through its day. The error is of first order in `step_s`."""
    if rig.values.get("model") != "published":
        raise InputError(
            Message("The Gauss–Seidel method solves only the paper's CPC. Use cpc with model=published.")
        )
    check(rig)
    clock = clock_for(rig, Conditions())
    weather = weather_for(Designs([rig]), Conditions(), clock)
    air, inlet = weather.air[:, 0].tolist(), ZERO_C + rig["inlet_temp_c"]
    start = inlet if rig["flow_kg_s"] > 0 else air[0]
    if rig["initial_temp_c"] is not None:
        start = ZERO_C + rig["initial_temp_c"]
    balances = _Balances(rig, start)
    history = [[_Cell(air[0], air[0], start, start)] * balances.cells]
    for seconds, dni, air_k in zip(
        clock.step_s[:, 0].tolist(), weather.mean.dni[:, 0].tolist(), air[1:], strict=True
    ):
        step, upstream, cells = _Step(seconds, dni, air_k, rig["wind_m_s"]), inlet, []
        for before in history[-1]:  # With upwind differences a cell depends only on the one before it.
            cells.append(balances.solve(before, upstream, step))
            upstream = cells[-1].water
        history.append(cells)
    kelvin = np.array(history)[clock.shown]
    cover, glass, plate, _ = kelvin.mean(axis=1).T
    return March(clock.time_s[clock.shown], cover, glass, plate, kelvin[:, -1, 3])


class _Balances:
    """Eqs. 1 to 4 for one cell, per square metre of plate."""

    def __init__(self, rig: Rig, start_k: float) -> None:
        self.rig, self.flow = rig, rig["flow_kg_s"]
        self.cells = rig["cells"] if self.flow > 0 else 1
        self.width, self.length = optics.section(geometry_of(rig)).absorber_width_m, rig["length_m"]
        gap, plate_m2 = rig["glass_gap_m"], self.width * self.length
        glass_width = self.width + 2 * gap
        self.cover_area, self.glass_area = rig["aperture_width_m"] / self.width, glass_width / self.width
        self.depth = rig["vessel_volume_l"] / 1000 / plate_m2
        self.cavity_m = 2 * glass_width * (self.depth + gap) / (glass_width + self.depth + gap)  # Eq. 9
        self.duct_m = 2 * self.width * self.depth / (self.width + self.depth)  # Eq. 14
        pane = GLASS_J_M3_K * rig["glass_thickness_m"]
        metal = METALS[rig["absorber_material"]][0] * rig["wall_thickness_m"]
        self.capacities = pane * self.cover_area, pane * self.glass_area, metal
        self.absorbed = self._absorbed()

        water = liquid("water")
        levels = water.level(ZERO_C + np.arange(321.0))
        columns = water.density(levels), water.cp(levels), water.conductivity(levels), water.viscosity(levels)
        self.by_degree: list[list[float]] = np.column_stack(columns).tolist()
        self.batch_kg_m2 = self._water(start_k)[0] * rig["water_volume_l"] / 1000 / plate_m2

    def solve(self, old: _Cell, upstream: float, step: _Step) -> _Cell:
        """Each balance in turn gives its own temperature from the newest values of the others."""
        emittance = self.rig["glass_emittance"]
        sky = 0.0552 * step.air**1.5
        m_cover, m_glass, m_plate = (capacity / step.seconds for capacity in self.capacities)
        q_cover, q_glass, q_plate = (share * step.dni for share in self.absorbed)
        h_wind = (5.7 + 3.8 * step.wind) * self.cover_area  # Eq. 6
        facing_cover = 1 / emittance + self.glass_area / self.cover_area * (1 / emittance - 1)
        cover, glass, plate, water = old
        for _ in range(_MAX_SWEEPS):
            h_sky = emittance * _radiative(cover, sky) * self.cover_area  # Eq. 5
            h_cavity = self.glass_area * (  # Eqs. 7 and 8
                _radiative(glass, cover) / facing_cover
                + 3.25
                + 0.0085 * abs(glass - cover) / (2 * self.cavity_m)
            )
            h_plate = _radiative(plate, glass) / (  # Eq. 10
                1 / self._emittance(plate) + (1 / emittance - 1) / self.glass_area
            )
            density, cp, conductivity, viscosity = self._water(water)
            h_water = self._nusselt(viscosity * cp / conductivity, viscosity) * conductivity / self.duct_m
            m_water = (density * self.depth if self.flow > 0 else self.batch_kg_m2) * cp / step.seconds
            carried = (
                self.flow * self._water((water + upstream) / 2)[1] * self.cells / (self.width * self.length)
            )

            last = cover, glass, plate, water
            cover = (m_cover * old.cover + q_cover + h_cavity * glass + h_sky * sky + h_wind * step.air) / (
                m_cover + h_cavity + h_sky + h_wind
            )
            glass = (m_glass * old.glass + q_glass + h_plate * plate + h_cavity * cover) / (
                m_glass + h_plate + h_cavity
            )
            plate = (m_plate * old.plate + q_plate + h_plate * glass + h_water * water) / (
                m_plate + h_plate + h_water
            )
            water = (m_water * old.water + carried * upstream + h_water * plate) / (
                m_water + carried + h_water
            )
            new = _Cell(cover, glass, plate, water)
            if all(abs(now - then) < TOLERANCE_K for now, then in zip(new, last, strict=True)):
                return new
        raise InputError(Message("The Gauss–Seidel sweeps do not settle. Lower step_s."))

    def _absorbed(self) -> tuple[float, float, float]:
        """Eqs. 16, 19 and 21 in Hsieh's form: what cover, glass and plate take up of a unit beam."""
        rig = self.rig
        tau, alpha_p = rig["glass_transmittance"], rig["absorptance"]
        alpha = min(rig["glass_absorptance"], 1 - tau)
        rho, rho_p, mirror = 1 - tau - alpha, 1 - alpha_p, rig["reflectance"] ** rig["mean_reflections"]
        arriving = tau * mirror * rig["optical_factor"]
        returned = (rho * mirror) ** 2 * min(self.glass_area / self.cover_area, 1)
        return (
            self.cover_area * alpha * (1 + tau * rho * mirror**2),
            self.cover_area * arriving * alpha * (1 + returned + rho_p * tau),
            self.cover_area * arriving * tau * alpha_p * (1 + rho_p * rho / self.glass_area),
        )

    def _nusselt(self, prandtl: float, viscosity: float) -> float:
        """Eqs. 11 and 12."""
        reynolds = self.flow * self.duct_m / (self.width * self.depth * viscosity)
        graetz = reynolds * prandtl * self.duct_m / self.length
        return float(4.9 + 0.0606 * graetz**1.2 / (1 + 0.0909 * graetz**0.7 * prandtl**0.17))

    def _emittance(self, kelvin: float) -> float:
        rig, above = self.rig, kelvin - ZERO_C - 100
        value: float = rig["emittance"] + above * (rig["emittance_per_k"] + above * rig["emittance_per_k2"])
        return min(max(value, 0.01), 1.0)

    def _water(self, kelvin: float) -> list[float]:
        """Density, specific heat, conductivity and viscosity."""
        degree, part = divmod(min(max(kelvin - ZERO_C, 0.0), 319.999), 1)
        below, above = self.by_degree[int(degree)], self.by_degree[int(degree) + 1]
        return [low + part * (high - low) for low, high in zip(below, above, strict=True)]


def _radiative(one_k: float, other_k: float) -> float:
    """W/m² K between two black surfaces."""
    return STEFAN_BOLTZMANN * (one_k * one_k + other_k * other_k) * (one_k + other_k)
