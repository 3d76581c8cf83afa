"""Many runs: one step at a time, with all designs or days in each array."""

from collections.abc import Callable
from typing import Any

import numpy as np

from physics.arrays import Array, Mask, Number
from physics.solver.elimination import solve_sparse
from physics.solver.network import Balance, Surroundings, Vent
from physics.solver.problem import MAX_CHANGE_K, Problem, Solution

TOLERANCE_K = 0.1
"""Of the last correction. The error left is a small part of it, and energy is conserved regardless."""
_FARTHEST_GUESS_K = 10.0
_DAMPING = np.repeat([1.0, 0.5, 0.2], [8, 12, 41])
"""Of each correction of a step. Where a flow starts, a full one jumps to and fro."""
_UNDAMPED, _PATIENCE = 12, len(_DAMPING) - 1


def solve_over_designs(problem: Problem, progress: Callable[[float], None] | None = None) -> Solution:
    """Solves the same equations as `solve_over_time`. A design that does not converge is marked as failed.

    The designs keep in step while few steps need a second correction. After that each goes at its own pace,
    so that one which is running dry does not hold up a thousand others.

    Args:
        progress: Called now and then with the share that is done. It may raise, to cancel.
    """
    batch, steps = _Batch(problem), len(problem.step_s)
    rounds = slowest = 0
    with np.errstate(all="ignore"):
        while slowest < steps:
            if progress is not None and rounds % 32 == 0:
                progress(slowest / steps)
            batch.correct()
            rounds += 1
            if not isinstance(batch.n, int):
                slowest = int(batch.n.min())
            elif rounds > 1.15 * (slowest := batch.n) + 30 or batch.tries >= _UNDAMPED:
                batch.n = np.full(len(batch.failed), batch.n)
    levels, boiled, loss, failed = batch.levels[:-1], batch.boiled[:-1], batch.loss[:, :-1], batch.failed
    levels[..., failed], boiled[:, failed], loss[..., failed] = problem.start[:, failed], 0.0, 0.0
    return Solution(levels.transpose(1, 0, 2), boiled, loss, failed)


class _Batch:
    """The steps solved so far. Designs that have finished write to a spare instant past the end.

    Attributes:
        n, tries: The step being solved and its corrections so far: one number for all designs, or one each.
        state: The guess for the end of that step.
        last, last_boiled, content, mean_flux: The state, the steam, E and Φ at its start.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, network, start = problem, problem.network, problem.start
        instants, designs = len(problem.time_s) + 1, start.shape[1]
        self.n: Any = 0
        self.tries: Any = 0
        self.each, self.failed = np.arange(designs), np.zeros(designs, bool)
        self.levels, self.boiled = np.empty((instants, *start.shape)), np.zeros((instants, designs))
        self.places = np.arange(start.size).reshape(start.shape)
        self.loss = np.empty((len(network.losses), instants, designs))

        around = [values[0] for values in problem.surroundings]
        first = network.balance(start, Surroundings._make([*around[:-1], self.boiled[0]]))
        self.levels[0], self.loss[:, 0] = start, network.lost(first)
        self.state, self.last, self.last_boiled = start.copy(), start.copy(), np.zeros(designs)
        self.content, self.mean_flux = first.content, np.zeros(start.shape)
        self.sunlight = np.zeros(start.shape)
        self.lit = [(self.sunlight[network.at[name]], power) for name, power in problem.sunlight.items()]
        self.growth = np.append(problem.step_s[1:] / problem.step_s[:-1], 1.0)

    def correct(self) -> None:
        """Corrects the step that each design is on, and moves on those that have converged."""
        problem, together = self.problem, isinstance(self.n, int)
        network, vent = problem.network, problem.network.vent
        n = self.n if together else np.minimum(self.n, len(problem.step_s) - 1)
        step_s, weight = problem.step_s[n], problem.weight[n]
        for cells, power in self.lit:
            cells[...] = self._at(power, n)
        # E[n] + steam[n] − h w f[n] = E[n−1] + h sun[n] + h (1 − w) Φ[n−1], whose right side is known.
        absorbed_j = step_s * self.sunlight
        known_j = (step_s * (1 - weight)) * self.mean_flux
        known_j += absorbed_j
        known_j += self.content
        state, end = self.state, n + 1
        now = [self._at(values, end) for values in problem.surroundings[:-1]]
        balance = network.balance(state, Surroundings._make([*now, self.last_boiled]))
        change, steam_j = _correct(balance, known_j, step_s * weight, vent, state[-1], self.last_boiled)

        size = np.abs(change).max(axis=None if together else 0)
        settled = size < TOLERANCE_K
        if not (settled if together else settled.all()):
            damping = np.where(settled, 1.0, _DAMPING.take(self.tries, mode="clip"))
            change *= damping * (MAX_CHANGE_K / np.maximum(np.abs(change).max(axis=0), MAX_CHANGE_K))
        state += change
        if together and not settled:
            self.tries += 1
            return

        content = balance.capacity * change
        content += balance.content
        # Φ[n] = (E[n] − E[n−1] + steam[n]) / h − sun[n], so that the step conserves energy exactly.
        mean_flux, boiled = content - self.content, self.last_boiled
        mean_flux -= absorbed_j
        if vent is not None and steam_j is not None:
            mean_flux[-1] += steam_j
            boiled = boiled + steam_j / vent.heat_j_kg
        mean_flux *= 1 / step_s
        self._store(state, boiled, network.lost(balance, change))
        guess = _extrapolated(self.last, state, self.growth[n])
        reached = (guess, state, boiled, content, mean_flux)
        if together:
            self.n, self.tries = end, 0
        else:
            self._hold_back(reached, settled)
        self.state, self.last, self.last_boiled, self.content, self.mean_flux = reached

    def _at(self, values: Array, n: Any) -> Array:
        if isinstance(n, int):
            return np.asarray(values[n])
        if values.strides[0] == 0:
            return np.asarray(values[0])
        return np.asarray(values[:, 0][n] if values.shape[1] == 1 else values[n, self.each])

    def _store(self, state: Array, boiled: Array, lost: list[Array]) -> None:
        end, designs = self.n + 1, len(self.each)
        if isinstance(end, int):
            self.levels[end], self.boiled[end] = state, boiled
            for course, watts in zip(self.loss, lost, strict=True):
                course[end] = watts
            return
        self.levels.reshape(-1)[end * state.size + self.places] = state
        places = end * designs + self.each
        for course, values in zip([self.boiled, *self.loss], [boiled, *lost], strict=True):
            course.reshape(-1)[places] = values

    def _hold_back(self, reached: tuple[Array, ...], settled: Mask) -> None:
        """Keeps the designs that have not converged on their step, or gives them up."""
        steps = len(self.problem.step_s)
        behind = np.flatnonzero(~settled | (self.n == steps))
        before = (self.state, self.last, self.last_boiled, self.content, self.mean_flux)
        for new, old in zip(reached, before, strict=True):
            new[..., behind] = old[..., behind]
        self.tries = (self.tries + 1) * ~settled
        self.failed |= (self.tries > _PATIENCE) & (self.n < steps)
        self.n = np.where(self.failed, steps, np.minimum(self.n + settled, steps))


def _extrapolated(before: Array, now: Array, step_ratio: Number) -> Array:
    """The state after the next step, if each cell goes on warming at its present rate."""
    rise = now - before
    rise *= step_ratio
    np.minimum(np.maximum(rise, -_FARTHEST_GUESS_K, out=rise), _FARTHEST_GUESS_K, out=rise)
    rise += now
    return rise


def _correct(
    balance: Balance, known_j: Array, implicit_s: Number, vent: Vent | None, water: Array, boiled_kg: Array
) -> tuple[Array, Array | None]:
    """One Newton correction of (E − known) / (h w) − f = 0, and the joules that leave as steam, if any do."""
    steam_j = None

    def boil_off(change: Array, pivot: Array) -> None:
        # The vessel is eliminated last, so its pivot is the heat that it takes to move it by 1 K.
        nonlocal steam_j
        assert vent is not None
        superheat = water + change - vent.boils_at.level
        if not np.count_nonzero(superheat > 0.0):
            return
        j_per_k = pivot * -implicit_s
        until_dry_j = (vent.spare_kg - boiled_kg) * vent.heat_j_kg
        steam_j = np.maximum(np.minimum(superheat * j_per_k, until_dry_j), 0.0)
        change -= steam_j / j_per_k

    own_w_k = balance.diagonal - balance.capacity * (1 / implicit_s)
    # Each cell's imbalance in watts, which the elimination overwrites with its correction.
    unknowns = balance.content - known_j
    unknowns *= 1 / implicit_s
    unknowns -= balance.net
    jacobian, rows = balance.coupling, {}
    for cell in range(len(own_w_k)):
        jacobian[cell, cell], rows[cell] = own_w_k[cell], unknowns[cell]
    solve_sparse(range(len(own_w_k)), jacobian, rows, boil_off if vent else None)
    return unknowns, steam_j
