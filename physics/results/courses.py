"""The reported courses of a run: temperatures, weather, flow, losses and efficiency over time."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from physics.arrays import Array
from physics.heat.fluids import ZERO_C
from physics.results.ledger import Ledger
from physics.solver.network import Node

DARK_W_M2 = 10.0
"""Below this irradiance an efficiency is not given."""


def courses(ledger: Ledger) -> dict[str, Callable[[], Array]]:
    """By column name, a function that gives it at every instant of the solver, (instants, designs or 1)."""
    model, solution = ledger.model, ledger.solution
    network, around, weather = model.problem.network, model.problem.surroundings, model.weather
    nodes = {node.name: node for node in network.nodes}

    def celsius(node: Node, cells: slice = slice(None)) -> Array:
        return np.asarray(ledger.kelvin(node, cells).mean(axis=0) - ZERO_C)

    @cache
    def useful_w() -> Array:
        joules = np.diff(ledger.fluid_heat(), axis=0)
        if ledger.flowing:
            _, steam, liquid = ledger.outflow
            joules = joules + model.problem.step_energy((steam + liquid)[1:])
        return _at_instants(joules, model.clock.step_s)

    def efficiency(light_w: Array) -> Array:
        light = _at_instants(light_w * model.clock.step_s, model.clock.step_s)
        return useful_w() / np.where(light > DARK_W_M2 * ledger.aperture_m2, light, np.nan)

    # Measured points are drawn over this course, so it leaves out the sky light on a tube, as they must.
    counts_diffuse = model.designs.first.collector.takes_diffuse

    def loss(label: str) -> Array:
        return np.asarray(solution.loss_w[[path.label == label for path in network.losses]].sum(axis=0))

    found: dict[str, Callable[[], Array]] = {
        "ghi_w_m2": lambda: weather.instant.ghi,
        "dni_w_m2": lambda: weather.instant.dni,
        "dhi_w_m2": lambda: weather.instant.dhi,
        "ambient_c": lambda: weather.air - ZERO_C,
        "wind_m_s": lambda: weather.wind,
        "fluid_c": lambda: ledger.fluid_k - ZERO_C,
    }
    if ledger.flowing:
        found["inlet_c"] = lambda: model.circuit.fluid.temperature(around.inlet) - ZERO_C
        found["outlet_c"] = found["fluid_c"]
        found["flow_kg_s"] = lambda: around.flow
    elif network.stream is not None:
        found["inlet_c"] = partial(celsius, nodes.get("return", nodes["fluid"]))
        found["outlet_c"] = partial(celsius, nodes["tube"], slice(-1, None))
        if "riser" in nodes:
            found["riser_c"] = partial(celsius, nodes["riser"])
        if (drive := network.stream.buoyancy) is None:
            found["flow_kg_s"] = partial(network.pumped_flow, around.flow, solution.boiled_kg)
        else:
            found["flow_kg_s"] = lambda: network.buoyant_flow(drive, solution.levels, solution.boiled_kg)[0]
    found |= {
        f"{name}_c": partial(celsius, nodes[name])
        for name in ("absorber", "dry_absorber", "glass", "cover")
        if name in nodes
    }
    for name, reading in model.circuit.readings.items():
        found[f"{name}_c"] = partial(lambda read: read(ledger.fluid_k, around) - ZERO_C, reading)
    if model.circuit.boils_at is not None:
        found["steam_kg"] = lambda: ledger.steam_kg
    found |= {
        "useful_w": useful_w,
        "efficiency": lambda: efficiency(
            model.light.incident if counts_diffuse else weather.mean.dni * ledger.aperture_m2
        ),
        "efficiency_global": lambda: efficiency(weather.mean.ghi * ledger.aperture_m2),
        "heat_loss_w": lambda: solution.loss_w.sum(axis=0),
    }
    return found | {f"loss_{path.label}_w": partial(loss, path.label) for path in network.losses}


def _at_instants(joules: Array, step_s: Array) -> Array:
    """The mean power over the steps on either side of each instant. The first step's cuts count as one."""
    power = np.empty((len(joules) + 1, joules.shape[1]))
    power[1:-1] = (joules[1:] + joules[:-1]) / (step_s[1:] + step_s[:-1])
    power[-1] = joules[-1] / step_s[-1]
    power[0] = joules[:4].sum(axis=0) / step_s[:4].sum()
    power[4] = joules[:5].sum(axis=0) / step_s[:5].sum()
    return power
