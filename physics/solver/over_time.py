"""One run: Newton's method on a whole window of steps at once."""

import numpy as np

from physics.arrays import Array, Mask
from physics.messages import Message
from physics.network import Balance, Surroundings, Vent
from physics.solver.problem import MAX_CHANGE_K, Problem, Solution, SolverError
from physics.solver.recurrence import solve_recurrence

TOLERANCE_K = 0.02
"""Of the last correction. The error left is an order of magnitude smaller."""
_WINDOW_VALUES = 40_000
_MAX_WINDOW = 1500
_PATIENCE = 14
_LAST_PATIENCE = 200


def solve_over_time(problem: Problem) -> Solution:
    """Solves a problem of one design.

    Steps that have converged are dropped from the front of the window. Where the rest does not converge,
    the window is halved, down to one step, and then the corrections are damped.
    """
    run = _Run(problem)
    steps = len(problem.step_s)
    size = largest = min(_MAX_WINDOW, _WINDOW_VALUES // problem.network.size)
    with np.errstate(all="ignore"):
        while run.done < steps:
            end = min(run.done + size, steps)
            alone = end - run.done == 1
            run.guess(end)
            for attempt in range(_LAST_PATIENCE if alone else _PATIENCE):
                if not run.iterate(end, damping=1.0 if attempt < _PATIENCE else 0.3) or run.done == end:
                    break
            if run.done == end:
                size = min(2 * size, largest)
            elif alone:
                raise SolverError(
                    Message(
                        "The energy balances have no solution {minutes:.0f} minutes into the run. "
                        "Try a smaller step_s, or check that the rig's sizes fit together.",
                        minutes=(problem.time_s[end] - problem.time_s[0]) / 60,
                    )
                )
            else:
                size = max((end - run.done) // 2, 1)
    return Solution(run.levels[..., None], run.boiled[:, None], run.loss[..., None], np.zeros(1, bool))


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

        self.done = 0
        self.levels = np.empty((network.size, instants))
        self.levels[:, :1] = problem.start
        self.boiled = np.zeros(instants)
        self.boiling = np.zeros(instants - 1, bool)
        self.loss = np.empty((len(network.losses), instants))
        first = network.balance(problem.start, Surroundings(*(v[:1] for v in self.around), self.boiled[:1]))
        self.loss[:, 0] = [heat.sum() for heat, _ in first.losses]
        self.content = first.content[:, 0]
        self.mean_flux = np.zeros(network.size)

    def guess(self, end: int) -> None:
        done = self.done
        self.levels[:, done + 1 : end + 1] = self.levels[:, done, None] + (self.lead if done == 0 else 0.0)
        self.boiled[done + 1 : end + 1] = self.boiled[done]
        self.boiling[done:end] = done > 0 and self.boiling[done - 1]

    def iterate(self, end: int, damping: float) -> bool:
        """Corrects the window once and moves `done` past what has converged. False if it has blown up."""
        network, vent = self.network, self.network.vent
        steps, ends = slice(self.done, end), slice(self.done + 1, end + 1)
        step, weight = self.problem.step_s[steps], self.problem.weight[steps]
        levels, boiling = self.levels[:, ends], self.boiling[steps]
        balance = network.balance(levels, Surroundings(*(v[ends] for v in self.around), self.boiled[steps]))

        steam = pinned = np.zeros(len(step))
        if vent is not None:
            steam = (self.boiled[ends] - self.boiled[steps]) * vent.heat_j_kg
            if boiling.any():
                pinned = (vent.boils_at.level - levels[-1]) * boiling
                _pin(balance, pinned, boiling)
        flux = self._mean_flux(balance.content, steam, steps)
        earlier = np.column_stack([self.mean_flux, flux[:, :-1]])
        residual = balance.net - earlier - (flux - earlier) / weight

        # While the vessel boils its unknown is the steam, which the next step does not inherit as heat.
        own = balance.capacity / step
        kept = balance.capacity.copy()
        kept[-1] *= ~boiling
        history = 1 / weight - 1
        lags = np.empty((2, *levels.shape))
        lags[0, :, 1:] = kept[:, :-1] * (-1 / (step * weight))[1:] - own[:, :-1] * history[1:]
        lags[1, :, 2:] = kept[:, :-2] * (history[2:] / step[1:-1])
        change = solve_recurrence(
            own / weight - balance.diagonal, balance.coupling, (lags[0], lags[1]), residual
        )
        error = np.abs(change).max(axis=0)
        worst = error.max()
        if not np.isfinite(worst):
            return False
        if worst > MAX_CHANGE_K or damping < 1:
            change = damping * np.clip(change, -MAX_CHANGE_K, MAX_CHANGE_K)
        content = balance.content + kept * change
        if vent is not None:
            steam = steam + balance.capacity[-1] * change[-1] * boiling
            change[-1] = np.where(boiling, pinned, change[-1])
        levels += change
        if vent is not None:
            error = np.maximum(error, self._find_boiling(vent, steam, balance.capacity[-1], steps))

        unsettled = error > TOLERANCE_K
        settled = int(unsettled.argmax()) if unsettled.any() else len(step)
        if settled == len(step) or settled > len(step) // 8:
            self._accept(settled, balance, change, content, steam)
        return True

    def _mean_flux(self, content: Array, steam: Array, steps: slice) -> Array:
        """Φ of each step, as the change in content implies it."""
        gain = np.empty_like(content)
        gain[:, 0] = content[:, 0] - self.content
        np.subtract(content[:, 1:], content[:, :-1], out=gain[:, 1:])
        gain[-1] += steam
        return np.asarray(gain / self.problem.step_s[steps] - self.sunlight[:, steps])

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

    def _accept(self, count: int, balance: Balance, change: Array, content: Array, steam: Array) -> None:
        steps = slice(self.done, self.done + count)
        for index, (loss, (heat, slope)) in enumerate(zip(self.network.losses, balance.losses, strict=True)):
            moved = heat + slope * change[self.network.rows[loss.node]]
            self.loss[index, self.done + 1 : self.done + count + 1] = moved[:, :count].sum(axis=0)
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
