"""Puts a collector and a circuit together as one problem for the solver."""

from dataclasses import dataclass

import numpy as np

from physics.heat.correlations import swinbank
from physics.heat.fluids import ZERO_C
from physics.parameters.designs import Designs, is_flowing
from physics.rigs import circuits
from physics.rigs.collectors import builder_of
from physics.rigs.fitting_together import capacity_l, check, check_wall, is_overfull
from physics.rigs.parts import Circuit, Light, Receiver
from physics.solver import Problem
from physics.solver.network import Network, Surroundings
from physics.weather.clock import Clock
from physics.weather.conditions import Conditions
from physics.weather.exposure import Weather, logged_or, weather_for

__all__ = ["Model", "assemble", "capacity_l", "check", "check_wall", "is_overfull", "receiver_of"]


@dataclass(frozen=True, eq=False)
class Model:
    """One or more designs, ready to be solved."""

    designs: Designs
    conditions: Conditions
    clock: Clock
    weather: Weather
    light: Light
    circuit: Circuit
    problem: Problem


def assemble(designs: Designs, conditions: Conditions, clock: Clock) -> Model:
    rig, signals = designs.first, conditions.signals
    weather = weather_for(designs, conditions, clock)
    light = builder_of(rig).light(designs, conditions, clock, weather)
    fluid, flowing = rig.liquid, is_flowing(rig)
    flow = inlet = np.zeros((len(clock.time_s), 1))
    start_k = weather.air[0]
    if "flow" in rig.circuit.drivers:
        flow = np.maximum(logged_or(signals.get("flow"), designs["flow_kg_s"], clock), 0.0)
    if flowing:
        inlet_k = logged_or(signals.get("inlet"), ZERO_C + designs["inlet_temp_c"], clock)
        inlet, start_k = fluid.level(inlet_k), inlet_k[0]
    if conditions.initial_k is not None:
        start_k = np.array([conditions.initial_k])
    elif designs["initial_temp_c"] is not None:
        start_k = np.atleast_1d(ZERO_C + designs["initial_temp_c"])

    receiver = receiver_of(designs, designs["cells"] if rig.circuit.has_flow else 1)
    circuit = circuits.BUILDERS[rig["circuit"]](designs, receiver, fluid.level(start_k))
    network = Network(
        receiver.nodes + circuit.nodes,
        receiver.links + circuit.links,
        receiver.losses + circuit.losses,
        circuit.stream,
        circuit.vent,
        receiver.bridges,
    )

    if flowing and conditions.initial_k is not None:
        # A logged outlet under flow is the end of a rise from the inlet.
        upstream = np.linspace(1, 0, receiver.cells + 1)[1:, None] * (flow[0] > 0)
        start_k = start_k + upstream * (inlet_k[0] - start_k)
    start = np.empty((network.size, max(len(designs.rigs), len(clock.days))))
    for node in network.nodes:
        solid = start_k if node.name == "absorber" else weather.air[0]
        start[network.rows[node.name]] = solid if node.fluid is None else fluid.level(start_k)

    shares = receiver.shares if receiver.nodes else {circuit.heated: receiver.shares["absorber"]}
    sunlight = {
        node.name: light.received * (shares[node.name] / node.cells)
        for node in network.nodes
        if node.name in shares
    }
    if receiver.cover_share is not None:
        sunlight["cover"] = light.on_aperture * (receiver.cover_share / receiver.cells)
    sky_k = weather.air if rig["sky"] == "lamp" else swinbank(weather.air)
    around = Surroundings(weather.air, sky_k, weather.wind, flow, inlet, np.zeros(1))
    readings = dict(conditions.restarts)
    restarts = {instant: readings[clock.time_s[instant]] for instant in clock.restarts if not flowing}
    problem = Problem(network, clock.time_s, start, around, sunlight, restarts)
    return Model(designs, conditions, clock, weather, light, circuit, problem)


def receiver_of(designs: Designs, cells: int) -> Receiver:
    return builder_of(designs.first).receiver(designs, cells)
