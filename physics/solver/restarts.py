"""A run whose vessel is filled anew on the way, solved piece by piece."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from physics.arrays import Array
from physics.solver.network import Network, Surroundings
from physics.solver.problem import Emptied, Problem, Solution


def solve_in_pieces(problem: Problem, solve: Callable[[Problem], Solution]) -> Solution:
    """Each piece starts where the last ended, but with a full vessel at the restart's temperature."""
    if not problem.restarts:
        return solve(problem)
    pieces: list[Solution] = []
    start = problem.start
    for first, last in pairwise((0, *problem.restarts, len(problem.step_s))):
        if pieces:
            start = _refilled(problem.network, pieces[-1].levels[:, -1], problem.restarts[first])
        instants, around = slice(first, last + 1), problem.surroundings
        around = Surroundings._make([*(values[instants] for values in around[:-1]), around.boiled_kg])
        sunlight = {name: power[first:last] for name, power in problem.sunlight.items()}
        pieces.append(solve(Problem(problem.network, problem.time_s[instants], start, around, sunlight)))
    ended = zip(problem.restarts, pieces, strict=False)
    return replace(
        pieces[-1],
        levels=np.concatenate([*(piece.levels[:, :-1] for piece in pieces[:-1]), pieces[-1].levels], axis=1),
        boiled_kg=np.concatenate([*(piece.boiled_kg[:-1] for piece in pieces[:-1]), pieces[-1].boiled_kg]),
        # A step's losses are those at its end, so the instant of a restart keeps the losses before it.
        loss_w=np.concatenate([pieces[0].loss_w, *(piece.loss_w[:, 1:] for piece in pieces[1:])], axis=1),
        failed=np.any([piece.failed for piece in pieces], axis=0),
        emptied=tuple(Emptied(at, piece.levels[:, -1], piece.boiled_kg[-1]) for at, piece in ended),
    )


def _refilled(network: Network, levels: Array, kelvin: float) -> Array:
    """The absorber and the loop have had time to follow the vessel, so they keep their lead over it."""
    vessel = network.nodes[-1]
    moved = kelvin - vessel.state(levels[-1]).kelvin
    start = levels.copy()
    for node in network.nodes:
        if node.fluid is not None or node.name == "absorber":
            rows = network.rows[node.name]
            before = node.state(levels[rows]).kelvin
            after = np.maximum(before + moved, np.minimum(before, kelvin))
            start[rows] = after if node.fluid is None else node.fluid.level(after)
            if node.fluid is not None and network.vent is not None:
                start[rows] = np.minimum(start[rows], network.vent.boils_at.level)
    return start
