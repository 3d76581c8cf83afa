"""Many runs: one step at a time, with all designs or days in each array."""

from collections.abc import Callable

import numpy as np

from physics.arrays import Array
from physics.network import Balance, Surroundings, Vent
from physics.solver.elimination import solve_sparse
from physics.solver.problem import Problem, Solution

TOLERANCE_K = 0.5
"""Of the last correction. It can be loose, as each step starts close and conserves energy regardless."""
_FARTHEST_GUESS_K = 10.0
_MAX_CHANGE_K = 150.0
_PATIENCE = 12


def solve_over_designs(problem: Problem, progress: Callable[[float], None] | None = None) -> Solution:
    """Solves the same equations as `solve_over_time`. A design that does not converge is marked as failed.

    Args:
        progress: Called now and then with the share that is done. It may raise, to cancel.
    """
    network, vent = problem.network, problem.network.vent
    steps, designs = len(problem.step_s), problem.start.shape[1]
    levels = np.empty((steps + 1, *problem.start.shape))
    boiled = np.zeros((steps + 1, designs))
    loss = np.empty((len(network.losses), steps + 1, designs))
    failed = np.zeros(designs, bool)

    air, sky, wind, flow, inlet, _ = problem.surroundings

    def around(instant: int, boiled_kg: Array) -> Surroundings:
        return Surroundings(air[instant], sky[instant], wind[instant], flow[instant], inlet[instant], boiled_kg)

    levels[0] = problem.start
    first = network.balance(problem.start, around(0, boiled[0]))
    loss[:, 0] = network.lost(first)
    content, mean_flux, sunlight = first.content, *np.zeros((2, *problem.start.shape))
    lit = [(sunlight[network.at[name]], power) for name, power in problem.sunlight.items()]
    step_s, any_failed = problem.step_s.tolist(), False
    with np.errstate(all="ignore"):
        for n, (step, weight) in enumerate(zip(step_s, problem.weight.tolist(), strict=True)):
            if progress is not None and n % 32 == 0:
                progress(n / steps)
            for cells, power in lit:
                cells[...] = power[n]
            shone = step * sunlight
            inherited = (step * (1 - weight)) * mean_flux
            inherited += shone
            inherited += content
            now, state = around(n + 1, boiled[n]), levels[n + 1]
            np.subtract(levels[n], levels[max(n - 1, 0)], out=state)
            if step != step_s[n - 1]:
                state *= step / step_s[n - 1]
            state.clip(-_FARTHEST_GUESS_K, _FARTHEST_GUESS_K, out=state)
            state += levels[n]
            for _ in range(_PATIENCE):
                balance = network.balance(state, now)
                change, steam = _correct(balance, inherited, step * weight, vent, state[-1], boiled[n])
                if any_failed:
                    change[:, failed] = 0.0
                size = np.abs(change)
                if size.max() < TOLERANCE_K:
                    state += change
                    break
                state += np.clip(change, -_MAX_CHANGE_K, _MAX_CHANGE_K)
            else:
                failed |= ~(size.max(axis=0) < TOLERANCE_K)
                any_failed = True
            reached = balance.capacity * change
            reached += balance.content
            mean_flux = reached - content
            mean_flux -= shone
            if vent is None or steam is None:
                boiled[n + 1] = boiled[n]
            else:
                mean_flux[-1] += steam
                np.add(boiled[n], steam / vent.heat_j_kg, out=boiled[n + 1])
            mean_flux *= 1 / step
            content = reached
            for index, watts in enumerate(network.lost(balance, change)):
                loss[index, n + 1] = watts
    levels[..., failed], boiled[:, failed], loss[..., failed] = problem.start[:, failed], 0.0, 0.0
    return Solution(levels.transpose(1, 0, 2), boiled, loss, failed)


def _correct(
    balance: Balance, inherited: Array, span_s: float, vent: Vent | None, water: Array, boiled_kg: Array
) -> tuple[Array, Array | None]:
    """One Newton correction of a step, and the joules that leave as steam in it, if any do."""
    steam = None

    def boil_off(change: Array, pivot: Array) -> None:
        # The vessel is eliminated last, so its pivot is the heat that it takes to move it by 1 K.
        nonlocal steam
        assert vent is not None
        excess = water + change - vent.boils_at.level
        if not np.count_nonzero(excess > 0.0):
            return
        j_per_k = pivot * -span_s
        left = (vent.spare_kg - boiled_kg) * vent.heat_j_kg
        steam = np.maximum(np.minimum(excess * j_per_k, left), 0.0)
        change -= steam / j_per_k

    own = balance.diagonal - balance.capacity * (1 / span_s)
    residual = balance.content - inherited
    residual *= 1 / span_s
    residual -= balance.net
    entries, right = balance.coupling, {}
    for row in range(len(own)):
        entries[row, row], right[row] = own[row], residual[row]
    solve_sparse(range(len(own)), entries, right, boil_off if vent else None)
    return residual, steam
