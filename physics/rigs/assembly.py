"""Puts a reflector, a receiver and a circuit together as one problem for the solver."""

import math
from dataclasses import dataclass

import numpy as np

from physics import optics
from physics.arrays import Array
from physics.heat.correlations import swinbank
from physics.heat.fluids import ZERO_C, liquid
from physics.messages import InputError, Message
from physics.parameters.designs import Designs, is_flowing
from physics.parameters.rig import Rig
from physics.rigs import circuits
from physics.rigs.parts import Circuit, Receiver
from physics.rigs.plate import plate_receiver
from physics.rigs.reflector import GEOMETRY, Light, geometry_of, light_on
from physics.rigs.tube import tube_receiver
from physics.solver import Problem
from physics.solver.network import Network, Surroundings
from physics.weather.clock import Clock
from physics.weather.conditions import Conditions
from physics.weather.exposure import Weather, logged_or, weather_for

_ROUNDING = 1.005
"""A vessel may be filled this far past its computed capacity, so that a 4.99 L pipe takes its nominal 5 L."""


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


def capacity_l(rig: Rig) -> float | None:
    """The most water that the rig holds, or None where it is pumped."""
    if is_flowing(rig):
        return None
    if rig.kind == "cpc":
        return float(rig["vessel_volume_l"])
    if rig.kind == "thermosiphon":
        return float(250 * math.pi * rig["tank_diameter_m"] ** 2 * rig["tank_height_m"])
    bore = max(rig["absorber_diameter_m"] - 2 * rig["wall_thickness_m"], 0.0)
    return float(250 * math.pi * bore**2 * (rig["length_m"] + rig["absorber_overhang_m"]))


def is_overfull(rig: Rig) -> bool:
    capacity = capacity_l(rig)
    return capacity is not None and rig["water_volume_l"] > capacity * _ROUNDING


def lowered_water_l(before: Rig, after: Rig) -> float | None:
    """The water that still fits, where a change has made the vessel smaller than what is in it."""
    was, now = capacity_l(before), capacity_l(after)
    if was is None or now is None or now >= min(was, after["water_volume_l"]):
        return None
    return max(math.floor(100 * now) / 100, 0.01)


def check_wall(rig: Rig) -> None:
    if "absorber_diameter_m" in rig and rig["absorber_diameter_m"] - 2 * rig["wall_thickness_m"] < 0.002:
        raise InputError(
            Message(
                "A wall of {wall:g} m leaves no bore in a tube of {tube:g} m. "
                "Lower wall_thickness_m or raise absorber_diameter_m.",
                wall=rig["wall_thickness_m"],
                tube=rig["absorber_diameter_m"],
            )
        )


def check(rig: Rig) -> None:
    """Refuses values that are each allowed but do not fit together."""
    check_wall(rig)
    if is_overfull(rig):
        raise InputError(
            Message(
                "The vessel holds {capacity:.3g} L, but water_volume_l is {volume:g}. "
                "Use less water or a larger vessel.",
                capacity=capacity_l(rig),
                volume=rig["water_volume_l"],
            )
        )
    low, high = rig["ambient_min_c"], rig["ambient_max_c"]
    if low > high and rig.is_set("ambient_min_c") and rig.is_set("ambient_max_c"):
        raise InputError(
            Message(
                "The coolest air, {low:g} °C, is above the warmest, {high:g} °C. "
                "Lower ambient_min_c or raise ambient_max_c.",
                low=low,
                high=high,
            )
        )


def assemble(designs: Designs, conditions: Conditions, clock: Clock) -> Model:
    rig, signals = designs.first, conditions.signals
    weather = weather_for(designs, conditions, clock)
    light = light_on(designs, conditions, clock, weather)
    fluid, flowing = liquid(designs.get("fluid", "water")), is_flowing(rig)
    flow = inlet = np.zeros((len(clock.time_s), 1))
    start_k = weather.air[0]
    if flowing:
        inlet_k = logged_or(signals.get("inlet"), ZERO_C + designs["inlet_temp_c"], clock)
        flow = np.maximum(logged_or(signals.get("flow"), designs["flow_kg_s"], clock), 0.0)
        inlet, start_k = fluid.level(inlet_k), inlet_k[0]
    if conditions.initial_k is not None:
        start_k = np.array([conditions.initial_k])
    elif designs["initial_temp_c"] is not None:
        start_k = np.atleast_1d(ZERO_C + designs["initial_temp_c"])

    receiver = receiver_of(designs, designs["cells"] if flowing or rig.kind == "thermosiphon" else 1)
    if flowing:
        circuit = circuits.pumped(designs, receiver)
    else:
        build = circuits.thermosiphon if rig.kind == "thermosiphon" else circuits.batch
        circuit = build(designs, receiver, fluid.level(start_k))
    network = Network(
        receiver.nodes + circuit.nodes,
        receiver.links + circuit.links,
        receiver.losses + circuit.losses,
        circuit.stream,
        circuit.vent,
    )

    if flowing and conditions.initial_k is not None:
        # A logged outlet under flow is the end of a rise from the inlet.
        upstream = np.linspace(1, 0, receiver.cells + 1)[1:, None] * (flow[0] > 0)
        start_k = start_k + upstream * (inlet_k[0] - start_k)
    start = np.empty((network.size, max(len(designs.rigs), len(clock.days))))
    for node in network.nodes:
        solid = start_k if node.name == "absorber" else weather.air[0]
        start[network.rows[node.name]] = solid if node.fluid is None else fluid.level(start_k)

    sunlight = {name: light.received * (share / receiver.cells) for name, share in receiver.shares.items()}
    if receiver.cover_share is not None:
        sunlight["cover"] = light.on_aperture * (receiver.cover_share / receiver.cells)
    around = Surroundings(weather.air, swinbank(weather.air), weather.wind, flow, inlet, np.zeros(1))
    problem = Problem(network, clock.time_s, start, around, sunlight)
    return Model(designs, conditions, clock, weather, light, circuit, problem)


def receiver_of(designs: Designs, cells: int) -> Receiver:
    if designs.first.kind != "cpc":
        return tube_receiver(designs, cells)
    shapes, spread = designs.distinct(GEOMETRY, geometry_of)
    widths: Array = spread.numbers([optics.section(shape).absorber_width_m for shape in shapes])
    return plate_receiver(designs, cells, widths)
