"""One run: Newton's method on a whole window of steps at once."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from physics.arrays import Array, Mask
from physics.messages import Message
from physics.solver.network import Balance, Network, Surroundings, Vent
from physics.solver.problem import MAX_CHANGE_K, Problem, Solution, SolverError
from physics.solver.recurrence import solve_recurrence

TOLERANCE_K = 0.02
"""Of the last correction. The error left is an order of magnitude smaller."""
_WINDOW_VALUES = 40_000
_MAX_WINDOW = 1500
_PATIENCE = 16
_DAMPING = [1.0] * _PATIENCE + [0.5] * 30 + [0.2] * 80 + [0.05] * 200 + [0.3] * 40
_CYCLE_K = 3.0
_BRIEF_DAMPING = [1.0] * 6 + [0.5] * 6
_WARM_LOSS = 1.5
"""How much more a warm rig loses per kelvin than at its start. Only for the first guess."""


def solve_over_time(problem: Problem, reached: Callable[[float], None] | None = None) -> Solution:
    """Solves a problem of one design, and tells `reached` the time up to which it is solved.

    Steps that have converged are dropped from the front of the window. Where the rest does not converge,
    the window is halved, down to one step, which is then solved by slower and surer means.
    """
    run = _Run(problem)
    steps = len(problem.step_s)
    windows = -(-steps // min(_MAX_WINDOW, _WINDOW_VALUES // problem.network.size))
    size = largest = -(-steps // windows)
    with np.errstate(all="ignore"):
        while run.done < steps:
            end = min(run.done + size, steps)
            if end - run.done == 1:
                run.accept(_one_step(run))
            elif _window(run, end):
                run.accept(_one_step(run))
                continue
            size = min(2 * size, largest) if run.done == end else max((end - run.done) // 2, 1)
            if reached:
                reached(float(problem.time_s[run.done]))
    return Solution(run.levels[..., None], run.boiled[:, None], run.loss[..., None], np.zeros(1, bool))


class _Trial(NamedTuple):
    """One correction of a window, and how many of its first steps that has settled."""

    settled: int
    balance: Balance
    change: Array
    content: Array
    steam: Array


def _window(run: "_Run", end: int) -> bool:
    """Solves what it can of a window, and tells whether one step holds up the rest.

    Where a flow starts, Newton's method can jump to and fro between two states. Half a jump mostly ends that.
    """
    run.guess(end)
    damping, before, stuck = 1.0, (-1, np.inf), 0
    for _ in range(_PATIENCE):
        trial = run.correct(run.network, end, damping)
        if trial is None:
            return False
        front = min(trial.settled, end - run.done - 1)
        now = (run.done + front, np.abs(trial.change[:, front]).max() / damping)
        stuck = stuck + 1 if now[0] == before[0] == run.done and now[1] < _CYCLE_K else 0
        damping, before = 0.5 if now[0] == before[0] and now[1] > 0.8 * before[1] else 1.0, now
        if trial.settled > (end - run.done) // 8:
            run.accept(trial)
            if run.done == end:
                return False
    return stuck >= _PATIENCE // 4


def _one_step(run: "_Run") -> _Trial:
    """Damps the corrections. If a buoyant flow still will not settle, it is bracketed instead."""
    network, end = run.network, run.done + 1

    def settle(network: Network, dampings: list[float] = _DAMPING) -> _Trial:
        run.guess(end)
        for damping in dampings:
            trial = run.correct(network, end, damping)
            if trial is None:
                break
            if trial.settled:
                return trial
        raise SolverError(
            Message(
                "The energy balances have no solution {minutes:.0f} minutes into the run. "
                "Try a smaller step_s, or check that the rig's sizes fit together.",
                minutes=(run.problem.time_s[end] - run.problem.time_s[0]) / 60,
            )
        )

    if (stream := network.stream) is None or (drive := stream.buoyancy) is None:
        return settle(network)
    with suppress(SolverError):
        return settle(network, _BRIEF_DAMPING)

    def at_flow(flow: float) -> _Trial:
        given = replace(drive, law=lambda hot, cold: (np.full(1, flow), np.zeros(1), np.zeros(1)))
        return settle(replace(network, stream=replace(stream, buoyancy=given)))

    def surplus(flow: float) -> float:
        at_flow(flow)
        return (
            flow - network.buoyant_flow(drive, run.levels[:, end, None], run.boiled[end - 1, None])[0].item()
        )

    with suppress(SolverError):
        enough = 1e-3
        while surplus(enough) < 0:
            enough *= 4
        return at_flow(brentq(surplus, 0.0, enough, xtol=1e-9, rtol=1e-4, disp=False))
    return settle(network)


class _Run:
    """The steps solved so far, and the current guess for those in the window."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.network = network = problem.network
        instants = len(problem.time_s)
        self.around = [values[:, 0] for values in problem.surroundings[:-1]]
        self.sunlight = np.zeros((network.size, instants - 1))
        for name, power in problem.sunlight.items():
            self.sunlight[network.rows[name]] = power[:, 0]
        self.lead = np.array([[node.lead_k] for node in network.nodes for _ in range(node.cells)])
        self.follows = np.array([[node.follows] for node in network.nodes for _ in range(node.cells)])
        self.total_sun = np.append(0.0, self.sunlight.sum(axis=0))
        self.brightness = self.total_sun / max(self.total_sun.max(), 1e-9)

        self.done = 0
        self.levels = np.empty((network.size, instants))
        self.levels[:, :1] = problem.start
        self.boiled = np.zeros(instants)
        self.boiling = np.zeros(instants - 1, bool)
        self.loss = np.empty((len(network.losses), instants))
        first = network.balance(problem.start, self._around(slice(1), slice(1)))
        self.loss[:, :1] = network.lost(first)
        self.content = first.content[:, 0]
        self.capacity = first.capacity.sum()
        self.conductance = 1e-6 + _WARM_LOSS * sum(
            float(np.sum(slope * self.follows[network.rows[loss.node]]))
            for loss, (_, slope) in zip(network.losses, first.losses, strict=True)
        )
        self.mean_flux = np.zeros(network.size)

    def guess(self, end: int) -> None:
        """Each node leads by as much as the sun shines, and a vessel warms as one lump until it boils."""
        done, vent = self.done, self.network.vent
        steps, ends = slice(done, end), slice(done + 1, end + 1)
        brighter = self.brightness[ends] - self.brightness[done]
        self.levels[:, ends] = self.levels[:, done, None] + self.lead * brighter
        self.boiled[ends] = self.boiled[done]
        self.boiling[steps] = False
        if vent is not None and vent.is_wet(self.boiled[done]):
            step = self.problem.step_s[steps]
            elapsed = np.cumsum(step)
            capacity = max(self.capacity, self.conductance * elapsed[-1] / 200)
            growth = np.exp(elapsed * (self.conductance / capacity))
            rise = np.cumsum(self.total_sun[ends] * step * growth) / (capacity * growth)
            if done:
                rise -= self.total_sun[done] / self.conductance * (1 - 1 / growth)
            room = vent.boils_at.level - self.levels[-1, done]
            self.levels[:, ends] += self.follows * np.minimum(rise, room)
            self.boiling[steps] = (rise > room) & (self.brightness[ends] > 0.3)

    def correct(self, network: Network, end: int, damping: float = 1.0) -> _Trial | None:
        """Corrects the window once. None if it has blown up."""
        vent = network.vent
        steps, ends = slice(self.done, end), slice(self.done + 1, end + 1)
        step, weight = self.problem.step_s[steps], self.problem.weight[steps]
        levels, boiling = self.levels[:, ends], self.boiling[steps]
        balance = network.balance(levels, self._around(ends, steps))

        steam = pinned = np.zeros(len(step))
        if vent is not None:
            steam = (self.boiled[ends] - self.boiled[steps]) * vent.heat_j_kg
            if boiling.any():
                pinned = (vent.boils_at.level - levels[-1]) * boiling
                _pin(balance, pinned, boiling)
        flux = self._mean_flux(balance.content, steam, steps)
        history = 1 / weight - 1
        residual = balance.net - flux * (1 / weight)
        residual[:, 0] += self.mean_flux * history[0]
        residual[:, 1:] += flux[:, :-1] * history[1:]

        # While the vessel boils its unknown is the steam, which the next step does not inherit as heat.
        kept, rate = balance.capacity, 1 / (step * weight)
        if vent is not None:
            kept = kept.copy()
            kept[-1] *= ~boiling
        lags = (
            kept[:, :-1] * -rate[1:] - balance.capacity[:, :-1] * (history[1:] / step[:-1]),
            kept[:, :-2] * (history[2:] / step[1:-1]),
        )
        change = solve_recurrence(
            balance.capacity * rate - balance.diagonal, balance.coupling, lags, residual
        )
        error = np.abs(change).max(axis=0)
        worst = error.max()
        if not np.isfinite(worst):
            return None
        content = balance.content + kept * change
        if damping < 1:
            change *= np.where(error > TOLERANCE_K, damping, 1.0)
        if vent is not None:
            steam = steam + balance.capacity[-1] * change[-1] * boiling
            np.copyto(change[-1], pinned, where=boiling)
        if worst > (reach := damping * MAX_CHANGE_K):
            change *= reach / np.maximum(np.abs(change).max(axis=0), reach)
        levels += change
        if vent is not None:
            error = np.maximum(error, self._find_boiling(vent, steam, balance.capacity[-1], steps))
        unsettled = ~(error <= TOLERANCE_K)
        first = int(unsettled.argmax())
        return _Trial(first if unsettled[first] else len(step), balance, change, content, steam)

    def _around(self, ends: slice, starts: slice) -> Surroundings:
        return Surroundings._make([*(values[ends] for values in self.around), self.boiled[starts]])

    def _mean_flux(self, content: Array, steam: Array, steps: slice) -> Array:
        """Φ of each step, as the change in content implies it."""
        gain = np.empty_like(content)
        gain[:, 0] = content[:, 0] - self.content
        np.subtract(content[:, 1:], content[:, :-1], out=gain[:, 1:])
        gain[-1] += steam
        gain *= 1 / self.problem.step_s[steps]
        gain -= self.sunlight[:, steps]
        return gain

    def _find_boiling(self, vent: Vent, steam: Array, capacity: Array, steps: slice) -> Array:
        """Decides which steps boil, and returns by how many kelvin that moves the water.

        Heat that would take the water past its boiling point leaves as steam and never comes back, so the
        steam so far is the running maximum of that excess. This settles a whole day of passing clouds in a
        few iterations, where switching steps one at a time takes dozens.
        """
        ends = slice(steps.start + 1, steps.stop + 1)
        before = self.boiled[steps.start]
        solved = before + np.cumsum(steam) / vent.heat_j_kg
        kg_per_k = capacity / vent.heat_j_kg
        excess = solved + kg_per_k * (self.levels[-1, ends] - vent.boils_at.level)
        boiled = np.minimum(np.maximum.accumulate(np.maximum(excess, before)), vent.spare_kg)
        was_wet = vent.is_wet(self.boiled[steps])
        self.boiled[ends] = boiled
        self.boiling[steps] = (boiled > self.boiled[steps]) & vent.is_wet(boiled)
        error = np.abs(boiled - solved) / kg_per_k
        error[was_wet != vent.is_wet(self.boiled[steps])] = np.inf
        return np.asarray(error)

    def accept(self, trial: _Trial) -> None:
        count, balance, change, content, steam = trial
        steps = slice(self.done, self.done + count)
        for index, watts in enumerate(self.network.lost(balance, change)):
            self.loss[index, self.done + 1 : self.done + count + 1] = watts[:count]
        self.mean_flux = self._mean_flux(content[:, :count], steam[:count], steps)[:, -1]
        self.content = content[:, count - 1]
        self.done += count


def _pin(balance: Balance, shift: Array, boiling: Mask) -> None:
    """Moves the last cell by `shift`, to its boiling point, and takes its level out of the unknowns there."""
    last = len(balance.net) - 1
    balance.content[last] += balance.capacity[last] * shift
    balance.net[last] += balance.diagonal[last] * shift
    balance.diagonal[last] *= ~boiling
    for (row, column), slope in balance.coupling.items():
        if column == last:
            balance.net[row] += slope * shift
            balance.coupling[row, column] = slope * ~boiling
