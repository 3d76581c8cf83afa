"""A thermal network: nodes that hold heat, and the links, losses and flow between them.

The same description serves one run, where arrays run over time, and a batch, where they run over designs.
A solid node's state is its temperature and a fluid node's its level (see `physics.heat.fluids.Liquid`).
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from physics.arrays import Array, Mask, Number
from physics.heat.fluids import STEAM_CP, Liquid, Place, Saturation


class Surroundings(NamedTuple):
    """What a network is exposed to, in SI units. `inlet` is a level."""

    air: Array
    sky: Array
    wind: Array
    flow: Array
    inlet: Array
    boiled_kg: Array


class State(NamedTuple):
    """A node's temperature, its slope against the state, and where to look up its liquid's properties."""

    kelvin: Array
    slope: Array | None = None
    place: Place | None = None


@dataclass(frozen=True, eq=False)
class Node:
    """A row of like cells. Amounts are per cell.

    Attributes:
        solid_j_k: Heat capacity of solid matter. In a fluid node, of a wall at the fluid's temperature.
        mass_kg: Fluid of fixed mass.
        volume_m3: Fluid of fixed volume, in place of `mass_kg`.
        boils_at: The boiling point. Fluid of fixed volume stays there until it is all steam.
        lead_k, follows: How far full sun usually lifts the node, and its share of a vessel's rise. They
            make the first guess, and change no result.
    """

    name: str
    cells: int = 1
    solid_j_k: Number = 0.0
    fluid: Liquid | None = None
    mass_kg: Number = 0.0
    volume_m3: Number | None = None
    boils_at: Saturation | None = None
    lead_k: float = 0.0
    follows: float = 1.0

    def state(self, level: Array) -> State:
        if self.fluid is None:
            return State(level)
        if self.boils_at is not None and self.volume_m3 is not None:
            steaming = level > self.boils_at.level
            if np.count_nonzero(steaming):
                place = self.fluid.place(np.where(steaming, self.boils_at.level, level))
                kelvin, slope = self.fluid.temperature_and_slope(place)
                vapour_slope = (steaming & (level > self.boils_at.dry_level)) * (self.fluid.scale / STEAM_CP)
                kelvin = kelvin + vapour_slope * (level - self.boils_at.dry_level)
                return State(kelvin, np.where(steaming, vapour_slope, slope), place)
        place = self.fluid.place(level)
        return State(*self.fluid.temperature_and_slope(place), place)


@dataclass(frozen=True, eq=False)
class Link:
    """Heat from each cell of `source` to the same cell of `sink`, or to its only one.

    The law gives watts per cell, their rise per kelvin of the source and their fall per kelvin of the sink.
    Slopes only steer the iteration, so they may leave out weak dependencies.
    """

    source: str
    sink: str
    law: Callable[[State, State, Surroundings], tuple[Array, Array, Array]]


class Bridge(NamedTuple):
    """Conduction between two solid cells, each given by its node and its place in that."""

    one: tuple[str, int]
    other: tuple[str, int]
    watts_per_k: Number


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
    """Fluid that passes through the cells of `path` in order. Those nodes follow one another in the network.

    Attributes:
        buoyancy: What drives it, where its flow is not given.
        closed: Whether it goes round from the last cell to the first, and does not come from an inlet.
    """

    path: tuple[str, ...]
    fluid: Liquid
    buoyancy: Buoyancy | None = None
    closed: bool = False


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
        return boiled_kg < self._last_kg

    @cached_property
    def _last_kg(self) -> Number:
        return self.spare_kg * (1 - 1e-9)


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
    bridges: tuple[Bridge, ...] = ()

    @cached_property
    def rows(self) -> Mapping[str, slice]:
        """Where each node's cells are in the state."""
        ends = accumulate(node.cells for node in self.nodes)
        return {node.name: slice(end - node.cells, end) for node, end in zip(self.nodes, ends, strict=True)}

    @cached_property
    def at(self) -> Mapping[str, slice | int]:
        """Like `rows`, but a node of one cell loses its axis, as NumPy is quicker without broadcasting."""
        return {name: rows if rows.stop - rows.start > 1 else rows.start for name, rows in self.rows.items()}

    @property
    def size(self) -> int:
        return sum(node.cells for node in self.nodes)

    def balance(self, levels: Array, now: Surroundings) -> Balance:
        """The heat held by each cell and the net heat flowing into it, sunlight and steam aside."""
        shape = levels.shape
        result = Balance(np.empty(shape), np.empty(shape), np.zeros(shape), np.zeros(shape))
        states = {}
        for node in self.nodes:
            rows = self.at[node.name]
            level = levels[rows]
            if node.fluid is None:
                states[node.name] = State(level)
                np.multiply(node.solid_j_k, level, out=result.content[rows])
                result.capacity[rows] = node.solid_j_k
                continue
            states[node.name] = state = node.state(level)
            assert state.slope is not None
            content, capacity = self.fluid_content(node, level, now.boiled_kg)
            if isinstance(node.solid_j_k, float) and node.solid_j_k == 0:
                result.content[rows], result.capacity[rows] = content, capacity
            else:
                result.content[rows] = content + node.solid_j_k * state.kelvin
                result.capacity[rows] = capacity + node.solid_j_k * state.slope
        if self.stream is not None:
            now = now._replace(flow=self._carry(self.stream, levels, now, result))
        for link in self.links:
            self._exchange(link, states[link.source], states[link.sink], now, result)
        for bridge in self.bridges:
            self._conduct(bridge, levels, result)
        for loss in self.losses:
            state, rows = states[loss.node], self.at[loss.node]
            heat, slope = loss.law(state, now)
            if state.slope is not None:
                slope = slope * state.slope
            net, diagonal = result.net[rows], result.diagonal[rows]
            net -= heat
            diagonal -= slope
            result.losses.append((heat, slope))
        return result

    def lost(self, balance: Balance, change: Array | None = None) -> list[Array]:
        """The watts of each loss, over all its cells, after a small `change` in the state."""
        totals = []
        for loss, (heat, slope) in zip(self.losses, balance.losses, strict=True):
            moved = heat if change is None else heat + slope * change[self.at[loss.node]]
            totals.append(moved if moved.ndim == 1 else moved.sum(axis=0))
        return totals

    def fluid_content(self, node: Node, level: Array, boiled_kg: Array) -> tuple[Number, Number]:
        """The heat held by a node's fluid in J per cell, from an arbitrary zero, and its slope."""
        if node.fluid is None:
            return 0.0, 0.0
        if node.volume_m3 is not None:
            content, capacity = node.fluid.content_and_slope(level)
            return content * node.volume_m3, capacity * node.volume_m3
        if self.vent and node is self.nodes[-1] and not self.vent.topped_up:
            # Counted from the boiling point, so that water boiling away changes it by nothing.
            capacity = (node.mass_kg - boiled_kg) * node.fluid.scale
            return capacity * (level - self.vent.boils_at.level), capacity
        return level * (node.mass_kg * node.fluid.scale), node.mass_kg * node.fluid.scale

    def pumped_flow(self, given: Array, boiled_kg: Array) -> Array:
        """The flow of a pump, which stops when its tank is dry."""
        if self.vent is None or (wet := self.vent.is_wet(boiled_kg)).all():
            return given
        return given * wet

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
        giving, taking = self.at[link.source], self.at[link.sink]
        net, diagonal = result.net[giving], result.diagonal[giving]
        net -= heat
        diagonal -= by_source
        gathers = isinstance(giving, slice) and isinstance(taking, int)
        net, diagonal = result.net[taking], result.diagonal[taking]
        net += heat.sum(axis=0) if gathers else heat
        diagonal -= by_sink.sum(axis=0) if gathers else by_sink
        if isinstance(giving, slice):
            for cell in range(len(heat)):
                row = taking if isinstance(taking, int) else taking.start + cell
                result.couple(row, giving.start + cell, by_source[cell])
                result.couple(giving.start + cell, row, by_sink[cell])
        else:
            assert isinstance(taking, int)
            result.couple(taking, giving, by_source)
            result.couple(giving, taking, by_sink)

    def _conduct(self, bridge: Bridge, levels: Array, result: Balance) -> None:
        one, other = (self.rows[name].start + cell for name, cell in (bridge.one, bridge.other))
        heat = bridge.watts_per_k * (levels[one] - levels[other])
        slope = np.full(heat.shape, bridge.watts_per_k)
        result.net[one] -= heat
        result.net[other] += heat
        for row, column in ((one, other), (other, one)):
            result.diagonal[row] -= slope
            result.couple(row, column, slope)

    @cached_property
    def _path(self) -> slice:
        assert self.stream is not None
        return slice(self.rows[self.stream.path[0]].start, self.rows[self.stream.path[-1]].stop)

    def _carry(self, stream: Stream, levels: Array, now: Surroundings, result: Balance) -> Array:
        """Adds the heat that the flow brings each cell from the one upstream, and returns the flow."""
        drive, path = stream.buoyancy, range(self._path.start, self._path.stop)
        passed, net, diagonal = levels[self._path], result.net[self._path], result.diagonal[self._path]
        rise = np.empty(passed.shape)
        np.subtract(passed[:-1], passed[1:], out=rise[1:])
        rise[0] = (passed[-1] if stream.closed else now.inlet) - passed[0]
        if drive is None:
            flow = self.pumped_flow(now.flow, now.boiled_kg)
        else:
            flow, by_hot, by_cold = self.buoyant_flow(drive, levels, now.boiled_kg)
        rate = flow * stream.fluid.scale
        net += rate * rise
        diagonal -= rate
        for position in range(not stream.closed, len(path)):
            result.couple(path[position], path[position - 1], rate)
        if drive is not None:
            for name, slope in ((drive.hot, by_hot), (drive.cold, by_cold)):
                column, changes = self.rows[name].stop - 1, rise * (slope * stream.fluid.scale)
                for position, row in enumerate(path):
                    result.couple(row, column, changes[position])
        return flow
