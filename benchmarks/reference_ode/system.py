"""Each rig's right-hand side. Solids are in kelvin and fluids in J/kg; a vessel's mass comes last."""

from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass
from math import exp, log, pi, sqrt, tanh
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.reference_ode import receivers, vessels
from benchmarks.reference_ode.tables import Fluid, Inputs, inputs_for
from physics import Rig
from physics.weather.conditions import Conditions

_LEFT = 0.002
_VALVE_S = 1.0
"""Heat above the boiling point leaves as steam in this time. With a hard switch LSODA stalls."""
_OFFSET_J_KG = 1.1e6
"""Added to each enthalpy, so that a relative tolerance means as many kelvin for a fluid as for a solid."""


class Course(NamedTuple):
    fluid_c: np.ndarray
    steam_kg: np.ndarray
    dry_s: float | None


@dataclass(frozen=True)
class System:
    """`rate` and `start` for `solve_ivp`. `reported` is the place of the fluid whose temperature counts."""

    rate: Callable[[float, np.ndarray], list[float]]
    start: list[float]
    fluid: Fluid
    reported: int
    band: tuple[int, int] | None = None
    dry_kg: float = -np.inf

    def solve(
        self, time_s: np.ndarray, rtol: float, max_step: float = np.inf, may_dry: bool = False
    ) -> Course:
        """By LSODA, which is told the Jacobian's band where it has one. It stops at dry-out if `may_dry`."""

        def water_left(t: float, y: np.ndarray) -> float:
            return y[-1] - self.dry_kg

        water_left.terminal = True
        banded = dict(zip(("lband", "uband"), self.band, strict=True)) if self.band else {}
        span, limits = (time_s[0], time_s[-1]), {"rtol": rtol, "atol": rtol, "max_step": max_step}
        found = solve_ivp(
            self.rate,
            span,
            self.start,
            "LSODA",
            time_s,
            events=water_left if may_dry else None,
            **limits,
            **banded,
        )
        if not found.success:
            raise RuntimeError(found.message)
        kelvin = [self.fluid.state(h - _OFFSET_J_KG)[0] for h in found.y[self.reported].tolist()]
        steam = found.y[-1, 0] - found.y[-1] if self.reported == -2 else np.zeros(len(time_s))
        return Course(np.array(kelvin) - 273.15, steam, found.t_events[0][0] if found.status else None)


def system_for(rig: Rig, conditions: Conditions) -> System:
    """Flow and inlet are the rig's own, not logged, nothing may freeze, and a dry vessel is not followed."""
    name, relief = rig.values.get("fluid", "water"), rig["relief_pressure_kpa"]
    boils = name == "water" and rig.values.get("model") != "published"
    fluid = Fluid(name, (1000 * relief if relief else rig.site.pressure_pa) if boils else None)
    inputs, flowing = inputs_for(rig, conditions), rig.kind == "pumped" or rig.values.get("flow_kg_s", 0) > 0
    air = inputs(rig.start_s)[2]
    first = 273.15 + rig["inlet_temp_c"] if flowing else air
    if rig["initial_temp_c"] is not None:
        first = 273.15 + rig["initial_temp_c"]
    build = _flowing if flowing else _thermosiphon if rig.kind == "thermosiphon" else _still
    return build(rig, fluid, inputs, air, first)


def _vessel(rig: Rig, fluid: Fluid, first_k: float, steel: float) -> tuple[Callable, list[float], float]:
    """The rates of a vessel's enthalpy and mass from its net heat, their start, and its mass when dry."""
    start = fluid.enthalpy(first_k)
    filled = rig["water_volume_l"] / 1000 * fluid.state(start)[1]
    boils_h, heat, topped_up, dry = fluid.boils_h, fluid.latent, rig["top_up"], _LEFT * filled
    if topped_up:
        heat, dry = heat + boils_h - fluid.enthalpy(273.15 + rig["top_up_temp_c"]), -np.inf

    def vessel(h: float, mass: float, net: float, liquid: tuple) -> tuple[float, float]:
        held = filled if topped_up else mass if mass > dry else dry
        if steel:
            held += steel * liquid[3] / (liquid[4] * liquid[2])
        steam = (h - boils_h) * held / _VALVE_S if h > boils_h else 0.0
        return (net - steam) / held, -steam / heat

    return vessel, [start + _OFFSET_J_KG, filled], dry


def _still(rig: Rig, fluid: Fluid, inputs: Inputs, air: float, first_k: float) -> System:
    state, (vessel, water, dry) = fluid.state, _vessel(rig, fluid, first_k, 0.0)
    if rig.kind == "cpc":
        plate, _ = receivers.plate(rig, fluid, 1)

        def boiler(t: float, y: np.ndarray) -> list[float]:
            cover, glass, metal, h, mass = y.tolist()
            h -= _OFFSET_J_KG
            liquid = state(h)
            a, b, c, net = plate(cover, glass, metal, liquid, inputs(t))
            return [a, b, c, *vessel(h, mass, net, liquid)]

        return System(boiler, [air, air, first_k, *water], fluid, -2, dry_kg=dry)
    reach, wetted = vessels.waterline(rig)
    bare, filled, topped_up = rig["envelope"] == "none", water[1], rig["top_up"]
    if not rig.axis_slope_deg:
        tube, _ = receivers.tube(rig, fluid, 1)

        def level(t: float, y: np.ndarray) -> list[float]:
            values = y.tolist()
            h, mass = values[-2] - _OFFSET_J_KG, values[-1]
            liquid, (wet,) = state(h), wetted(1.0 if topped_up else mass / filled)
            a, b, net = tube(values[0], values[-3], liquid, 0.0, inputs(t), wet)
            return [a, b, *vessel(h, mass, net, liquid)][bare:]

        return System(level, [air, first_k, *water][bare:], fluid, -2, dry_kg=dry)

    (low, _), (high, _) = receivers.tube(rig, fluid, 3, reach), receivers.tube(rig, fluid, 1, 1 - reach)
    between, to_dry = _along_the_wall(rig, reach)

    def sloping(t: float, y: np.ndarray) -> list[float]:
        values, now = y.tolist(), inputs(t)
        (m0, m1, m2, m3), h, mass = values[-6:-2], values[-2] - _OFFSET_J_KG, values[-1]
        liquid, (w0, w1, w2) = state(h), wetted(1.0 if topped_up else mass / filled)
        q0, q1, q2 = between * (m1 - m0), between * (m2 - m1), to_dry * (m3 - m2)
        g0, m0, n0 = low(values[0], m0, liquid, 0.0, now, w0, q0)
        g1, m1, n1 = low(values[1], m1, liquid, 0.0, now, w1, q1 - q0)
        g2, m2, n2 = low(values[2], m2, liquid, 0.0, now, w2, q2 - q1)
        g3, m3, _ = high(values[3], m3, liquid, 0.0, now, 0.0, -q2)
        return [g0, g1, g2, g3, m0, m1, m2, m3, *vessel(h, mass, n0 + n1 + n2, liquid)][4 * bare :]

    return System(sloping, [*[air] * 4, *[first_k] * 3, air, *water][4 * bare :], fluid, -2, dry_kg=dry)


def _along_the_wall(rig: Rig, reach: float) -> tuple[float, float]:
    """W/K between the thirds of the wet stretch, and from the last to the mean of the dry one, a fin."""
    outer, wall = rig["absorber_diameter_m"], rig["wall_thickness_m"]
    along = receivers.METALS[rig["absorber_material"]][1] * pi * (outer - wall) * wall
    length = rig["length_m"] + rig["absorber_overhang_m"]
    film, dry = (
        9 * rig["emittance"] + {"none": 12, "air": 3, "vacuum": 0}[rig["envelope"]],
        length * (1 - reach),
    )
    ml = max(dry * sqrt(pi * outer * film / along), 0.01)
    return 3 * along / (length * reach), along / dry * ml * tanh(ml) / (1 - tanh(ml) / ml)


def _flowing(rig: Rig, fluid: Fluid, inputs: Inputs, air: float, first_k: float) -> System:
    cells, flow, state, is_cpc = rig["cells"], rig["flow_kg_s"], fluid.state, rig.kind == "cpc"
    cell, volume = receivers.plate(rig, fluid, cells) if is_cpc else receivers.tube(rig, fluid, cells)
    inlet, volume, size = fluid.enthalpy(273.15 + rig["inlet_temp_c"]), volume / cells, 3 + is_cpc

    def rate(t: float, y: np.ndarray) -> list[float]:
        values, now, upstream, rates = y.tolist(), inputs(t), inlet, []
        for i in range(0, size * cells, size):
            h = values[i + size - 1] - _OFFSET_J_KG
            liquid = state(h)
            if is_cpc:
                rates += cell(values[i], values[i + 1], values[i + 2], liquid, now)
            else:
                rates += cell(values[i], values[i + 1], liquid, flow, now)
            rates[-1] = (rates[-1] + flow * (upstream - h)) / (liquid[1] * volume)
            upstream = h
        return rates

    start = [*[air] * (size - 2), first_k, fluid.enthalpy(first_k) + _OFFSET_J_KG] * cells
    return System(rate, start, fluid, -1, (size, 1) if cells > 2 else None)


def _thermosiphon(rig: Rig, fluid: Fluid, inputs: Inputs, air: float, first_k: float) -> System:
    cells, state, viscosity = rig["cells"], fluid.state, fluid.liquid_viscosity
    cell, volume = receivers.tube(rig, fluid, cells)
    length, lagging = rig["pipe_length_m"], rig["insulation_conductivity_w_m_k"]
    diameter, height, wall = rig["tank_diameter_m"], rig["tank_height_m"], rig["tank_wall_m"]
    ends, thickness, volume = pi / 2 * diameter**2, rig["insulation_thickness_m"], volume / cells
    vessel, water, dry = _vessel(rig, fluid, first_k, 7850 * 470 * wall * (ends + pi * diameter * height))
    column = receivers.G * (rig["tank_elevation_m"] + rig["water_volume_l"] / 1000 / ends)
    drops, flows = _friction_table(rig)

    down_v, up_v = (pi / 4 * rig[f"{name}_diameter_m"] ** 2 * length for name in ("return", "riser"))
    down_u, up_u = (
        vessels.cylinder(rig, rig[f"{name}_diameter_m"], rig["pipe_insulation_m"])
        for name in ("return", "riser")
    )
    side_u = vessels.cylinder(rig, diameter + 2 * wall, thickness)

    def rate(t: float, y: np.ndarray) -> list[float]:
        values, now = y.tolist(), inputs(t)
        air, wind = now[2], now[4]
        hot_h, down_h, up_h, tank_h = [h - _OFFSET_J_KG for h in values[-5:-1]]
        hot, down, up, tank = state(hot_h), state(down_h), state(up_h), state(tank_h)
        flow, drive = 0.0, column * (tank[1] - hot[1])
        if drive > 1e-12:
            mu = viscosity(0.5 * (hot_h + tank_h))
            x = log(drive * tank[1] / (mu * mu))
            i = bisect(drops, x, 1, len(drops) - 1)
            flow = mu * exp(flows[i] + (flows[i] - flows[i - 1]) * (x - drops[i]) / (drops[i] - drops[i - 1]))
        upstream, rates = down_h, []
        for i in range(0, 3 * cells, 3):
            h = values[i + 2] - _OFFSET_J_KG
            liquid = hot if h == hot_h else state(h)
            a, b, net = cell(values[i], values[i + 1], liquid, flow, now)
            rates += a, b, (net + flow * (upstream - h)) / (liquid[1] * volume)
            upstream = h
        side, film = side_u(tank[0] - air, air, wind)
        tank_u = height * side + ends / (thickness / lagging + 1 / film)
        down_w = length * down_u(down[0] - air, air, wind)[0] * (down[0] - air)
        up_w = length * up_u(up[0] - air, air, wind)[0] * (up[0] - air)
        return [
            *rates,
            (flow * (tank_h - down_h) - down_w) / (down[1] * down_v),
            (flow * (hot_h - up_h) - up_w) / (up[1] * up_v),
            *vessel(tank_h, values[-1], flow * (up_h - tank_h) - tank_u * (tank[0] - air), tank),
        ]

    return System(
        rate, [air, first_k, water[0]] * cells + [water[0], water[0], *water], fluid, -2, dry_kg=dry
    )


def _friction_table(rig: Rig) -> tuple[list[float], list[float]]:
    """ln(Δp ρ / μ²) against ln(ṁ / μ), round the whole loop."""
    pipes = [
        (rig["pipe_length_m"], rig["return_diameter_m"], rig["fittings_k"]),
        (rig["length_m"], rig["absorber_diameter_m"] - 2 * rig["wall_thickness_m"], 0),
        (rig["pipe_length_m"], rig["riser_diameter_m"], rig["fittings_k"]),
    ]
    flows, drop = np.geomspace(0.01, 1e5, 1500), 0.0
    for length, bore, fittings in pipes:
        re = 4 * flows / (pi * bore)
        a, b = (2.457 * np.log((re / 7) ** 0.9)) ** 16, (37_530 / re) ** 16
        friction = 8 * ((8 / re) ** 12 + (a + b) ** -1.5) ** (1 / 12)
        drop = drop + (friction * length / bore + fittings) * (re / bore) ** 2 / 2
    return np.log(drop).tolist(), np.log(flows).tolist()
