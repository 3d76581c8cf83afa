"""A thermal network: nodes that hold heat, and the links, losses and flow between them.

The same description serves one run, where arrays run over time, and a batch, where they run over designs.
A solid node's state is its temperature and a fluid node's its level (see `physics.fluids.Liquid`).
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from physics.arrays import Array, Mask, Number
from physics.fluids import STEAM_CP, Liquid, Saturation


class Surroundings(NamedTuple):
    """What a network is exposed to, in SI units. `inlet` is a level."""

    air: Array
    sky: Array
    wind: Array
    flow: Array
    inlet: Array
    boiled_kg: Array


class State(NamedTuple):
    """A node's temperature, its slope against the state, and the level at which to look up properties."""

    kelvin: Array
    slope: Array | None
    level: Array


@dataclass(frozen=True, eq=False)
class Node:
    """A row of like cells. Amounts are per cell.

    Attributes:
        solid_j_k: Heat capacity of solid matter. In a fluid node, that of the wall at the fluid's temperature.
        mass_kg: Fluid of fixed mass.
        volume_m3: Fluid of fixed volume, in place of `mass_kg`.
        boils_at: Where the fluid's temperature stops rising until it is all steam.
        lead_k: How far the node usually runs above its start in the sun. A first guess: it changes no result.
    """

    name: str
    cells: int = 1
    solid_j_k: Number = 0.0
    fluid: Liquid | None = None
    mass_kg: Number = 0.0
    volume_m3: Number | None = None
    boils_at: Saturation | None = None
    lead_k: float = 0.0

    def state(self, level: Array, vented: Mask | None = None) -> State:
        """The state at `level`. Where `vented`, steam leaves as it forms, so that the node holds none."""
        if self.fluid is None:
            return State(level, None, level)
        if self.boils_at is not None:
            steaming = level > self.boils_at.level
            if vented is not None:
                steaming &= ~vented
            if steaming.any():
                liquid = np.where(steaming, self.boils_at.level, level)
                vapour_slope = (steaming & (level > self.boils_at.dry_level)) * (self.fluid.scale / STEAM_CP)
                kelvin = self.fluid.temperature(liquid) + vapour_slope * (level - self.boils_at.dry_level)
                return State(
                    kelvin, np.where(steaming, vapour_slope, self.fluid.temperature_slope(liquid)), liquid
                )
        return State(self.fluid.temperature(level), self.fluid.temperature_slope(level), level)


@dataclass(frozen=True, eq=False)
class Link:
    """Heat from each cell of `source` to the same cell of `sink`.

    The law gives watts per cell and their slopes against the two temperatures. Slopes only steer the
    iteration, so they may leave out weak dependencies.
    """

    source: str
    sink: str
    law: Callable[[State, State, Surroundings], tuple[Array, Number, Number]]


@dataclass(frozen=True, eq=False)
class Loss:
    """Heat from `node` to the surroundings, booked under `label`: watts per cell, and their slope."""

    node: str
    label: str
    law: Callable[[State, Surroundings], tuple[Array, Number]]


@dataclass(frozen=True, eq=False)
class Buoyancy:
    """A flow set by the levels of the last cells of two nodes: kg/s, and its slope against each."""

    hot: str
    cold: str
    law: Callable[[Array, Array], tuple[Array, Array, Array]]


@dataclass(frozen=True, eq=False)
class Stream:
    """Fluid that passes through the cells of `path` in order: a closed loop if buoyant, else from an inlet."""

    path: tuple[str, ...]
    fluid: Liquid
    buoyancy: Buoyancy | None = None


@dataclass(frozen=True, eq=False)
class Vent:
    """Lets steam out of the network's last node, which holds it at its boiling point until it runs dry.

    Attributes:
        spare_kg: What can boil away; infinite where the water is topped up. The rest of the node's mass
            stays behind as vapour, so that a dry vessel still has a temperature.
        heat_j_kg: Heat taken by each kilogram: latent, plus warming the water that tops it up.
    """

    boils_at: Saturation
    spare_kg: Number
    heat_j_kg: Number
    topped_up: bool = False

    def is_wet(self, boiled_kg: Array) -> Mask:
        return boiled_kg < self.spare_kg * (1 - 1e-9)


@dataclass(eq=False)
class Balance:
    """A network's energy balance at some state. Rows are cells; slopes are against the state."""

    content: Array
    capacity: Array
    net: Array
    diagonal: Array
    coupling: dict[tuple[int, int], Array] = field(default_factory=dict)
    losses: list[tuple[Array, Number]] = field(default_factory=list)

    def couple(self, row: int, column: int, slope: Array) -> None:
        """Adds to the slope of one cell's net heat against another's state."""
        if row == column:
            self.diagonal[row] += slope
        elif (row, column) in self.coupling:
            self.coupling[row, column] = self.coupling[row, column] + slope
        else:
            self.coupling[row, column] = slope


@dataclass(frozen=True, eq=False)
class Network:
    """Everything the solver needs to know of a rig."""

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    losses: tuple[Loss, ...]
    stream: Stream | None = None
    vent: Vent | None = None

    @cached_property
    def rows(self) -> Mapping[str, slice]:
        """Where each node's cells are in the state."""
        ends = accumulate(node.cells for node in self.nodes)
        return {node.name: slice(end - node.cells, end) for node, end in zip(self.nodes, ends, strict=True)}

    @property
    def size(self) -> int:
        return self.rows[self.nodes[-1].name].stop  # type: ignore[no-any-return]

    def balance(self, levels: Array, now: Surroundings) -> Balance:
        """The heat held by each cell and the net heat flowing into it, sunlight and steam aside."""
        result = Balance(np.empty_like(levels), np.empty_like(levels), *np.zeros((2, *levels.shape)))
        states = {}
        for node in self.nodes:
            rows = self.rows[node.name]
            states[node.name] = state = self.state(node, levels[rows], now.boiled_kg)
            content, capacity = self.fluid_content(node, levels[rows], now.boiled_kg)
            if state.slope is None:
                np.multiply(node.solid_j_k, state.kelvin, out=result.content[rows])
                result.capacity[rows] = node.solid_j_k
            elif isinstance(node.solid_j_k, float) and node.solid_j_k == 0:
                result.content[rows], result.capacity[rows] = content, capacity
            else:
                result.content[rows] = content + node.solid_j_k * state.kelvin
                result.capacity[rows] = capacity + node.solid_j_k * state.slope
        if self.stream is not None:
            now = now._replace(flow=self._carry(self.stream, levels, now, result))
        for link in self.links:
            self._exchange(link, states[link.source], states[link.sink], now, result)
        for loss in self.losses:
            state, rows = states[loss.node], self.rows[loss.node]
            heat, slope = loss.law(state, now)
            if state.slope is not None:
                slope = slope * state.slope
            result.net[rows] -= heat
            result.diagonal[rows] -= slope
            result.losses.append((heat, slope))
        return result

    def state(self, node: Node, level: Array, boiled_kg: Array) -> State:
        vented = self.vent.is_wet(boiled_kg) if self.vent and node is self.nodes[-1] else None
        return node.state(level, vented)

    def fluid_content(self, node: Node, level: Array, boiled_kg: Array) -> tuple[Number, Number]:
        """The heat held by a node's fluid in J per cell, from an arbitrary zero, and its slope."""
        if node.fluid is None:
            return 0.0, 0.0
        if node.volume_m3 is not None:
            capacity = node.fluid.density(level) * (node.volume_m3 * node.fluid.scale)
            return node.fluid.content(level) * node.volume_m3, capacity
        if self.vent and node is self.nodes[-1] and not self.vent.topped_up:
            # Counted from the boiling point, so that water boiling away changes it by nothing.
            capacity = (node.mass_kg - boiled_kg) * node.fluid.scale
            return capacity * (level - self.vent.boils_at.level), capacity
        return level * (node.mass_kg * node.fluid.scale), node.mass_kg * node.fluid.scale

    def buoyant_flow(self, drive: Buoyancy, levels: Array, boiled_kg: Array) -> tuple[Array, Array, Array]:
        """The flow round a loop, which stops when the tank is dry, and its two slopes."""
        flow, by_hot, by_cold = drive.law(
            *(levels[self.rows[name].stop - 1] for name in (drive.hot, drive.cold))
        )
        if self.vent is None or (wet := self.vent.is_wet(boiled_kg)).all():
            return flow, by_hot, by_cold
        return flow * wet, by_hot * wet, by_cold * wet

    def _exchange(self, link: Link, source: State, sink: State, now: Surroundings, result: Balance) -> None:
        heat, by_source, by_sink = link.law(source, sink, now)
        if source.slope is not None:
            by_source = by_source * source.slope
        if sink.slope is not None:
            by_sink = by_sink * sink.slope
        giving, taking = self.rows[link.source], self.rows[link.sink]
        result.net[giving] -= heat
        result.net[taking] += heat
        result.diagonal[giving] -= by_source
        result.diagonal[taking] += by_sink
        for cell, (forward, back) in enumerate(zip(np.asarray(by_source), np.negative(by_sink), strict=True)):
            result.couple(taking.start + cell, giving.start + cell, forward)
            result.couple(giving.start + cell, taking.start + cell, back)

    @cached_property
    def _path(self) -> list[int]:
        assert self.stream is not None
        return [row for name in self.stream.path for row in range(self.size)[self.rows[name]]]

    def _carry(self, stream: Stream, levels: Array, now: Surroundings, result: Balance) -> Array:
        """Adds the heat that the flow brings each cell from the one upstream, and returns the flow."""
        path, drive = self._path, stream.buoyancy
        rise = levels[np.roll(path, 1)]
        if drive is None:
            flow, rise[0] = now.flow, now.inlet
        else:
            flow, by_hot, by_cold = self.buoyant_flow(drive, levels, now.boiled_kg)
        rise -= levels[path]
        rate = flow * stream.fluid.scale
        result.net[path] += rate * rise
        result.diagonal[path] -= rate
        for position in range(drive is None, len(path)):
            result.couple(path[position], path[position - 1], rate)
        if drive is not None:
            for name, slope in ((drive.hot, by_hot), (drive.cold, by_cold)):
                for row, change in zip(path, rise * (slope * stream.fluid.scale), strict=True):
                    result.couple(row, self.rows[name].stop - 1, change)
        return flow
