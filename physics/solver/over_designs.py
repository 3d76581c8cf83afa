"""Many runs: one step at a time, with all designs or days in each array."""

from collections.abc import Callable

import numpy as np

from physics.arrays import Array, Number
from physics.network import Balance, Surroundings, Vent
from physics.solver.elimination import solve_sparse
from physics.solver.problem import MAX_CHANGE_K, Problem, Solution

TOLERANCE_K = 0.5
"""Of the last correction. It can be loose, as each step starts close and conserves energy regardless."""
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

    def around(instant: int, boiled_kg: Array) -> Surroundings:
        return Surroundings(*(values[instant] for values in problem.surroundings[:-1]), boiled_kg)

    levels[0] = problem.start
    first = network.balance(problem.start, around(0, boiled[0]))
    loss[:, 0] = [heat.sum(axis=0) for heat, _ in first.losses]
    content, mean_flux, sunlight = first.content, *np.zeros((2, *problem.start.shape))
    with np.errstate(all="ignore"):
        for n, (step, weight) in enumerate(zip(problem.step_s, problem.weight, strict=True)):
            if progress is not None and n % 32 == 0:
                progress(n / steps)
            for name, power in problem.sunlight.items():
                sunlight[network.rows[name]] = power[n]
            inherited = step * (sunlight + (1 - weight) * mean_flux) + content
            now = around(n + 1, boiled[n])
            state = levels[n + 1]
            state[:] = levels[n]
            if n > 0:
                state += np.clip((levels[n] - levels[n - 1]) * (step / problem.step_s[n - 1]), -10.0, 10.0)
            for _ in range(_PATIENCE):
                balance = network.balance(state, now)
                change, steam = _correct(balance, inherited, step * weight, vent, state[-1], boiled[n])
                if failed.any():
                    change[:, failed] = 0.0
                size = np.abs(change)
                if size.max() < TOLERANCE_K:
                    state += change
                    break
                state += np.clip(change, -MAX_CHANGE_K, MAX_CHANGE_K)
            else:
                failed |= ~(size.max(axis=0) < TOLERANCE_K)
            reached = balance.content + balance.capacity * change
            gain = reached - content
            if vent is not None:
                gain[-1] += steam
                boiled[n + 1] = boiled[n] + steam / vent.heat_j_kg
            content, mean_flux = reached, gain / step - sunlight
            for index, (path, (heat, slope)) in enumerate(zip(network.losses, balance.losses, strict=True)):
                moved = heat + slope * change[network.rows[path.node]]
                loss[index, n + 1] = moved[0] if len(moved) == 1 else moved.sum(axis=0)
    levels[..., failed], boiled[:, failed], loss[..., failed] = problem.start[:, failed], 0.0, 0.0
    return Solution(levels.transpose(1, 0, 2), boiled, loss, failed)


def _correct(
    balance: Balance, inherited: Array, span_s: float, vent: Vent | None, water: Array, boiled_kg: Array
) -> tuple[Array, Number]:
    """One Newton correction of a step, and the joules that leave as steam in it."""
    steam: Number = 0.0

    def boil_off(change: Array, pivot: Array) -> Array:
        # The vessel is eliminated last, so its pivot is the heat that it takes to move it by 1 K.
        nonlocal steam
        assert vent is not None
        j_per_k = pivot * -span_s
        left = np.maximum(vent.spare_kg - boiled_kg, 0.0) * vent.heat_j_kg
        steam = np.minimum(np.maximum((water + change - vent.boils_at.level) * j_per_k, 0.0), left)
        return change - steam / j_per_k

    own = balance.diagonal - balance.capacity / span_s
    residual = (balance.content - inherited) / span_s - balance.net
    entries = balance.coupling | {(row, row): values for row, values in enumerate(own)}
    solved = solve_sparse(range(len(own)), entries, dict(enumerate(residual)), boil_off if vent else None)
    return np.array(list(solved.values())), steam
