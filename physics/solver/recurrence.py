"""Solves the linearised balances of all steps in a window at once."""

from functools import lru_cache
from graphlib import TopologicalSorter

import numpy as np
from scipy.linalg.blas import dtbsv
from scipy.sparse.csgraph import connected_components

from physics.arrays import Array
from physics.solver.elimination import Pair, solve_sparse


def solve_recurrence(
    own: Array, coupling: dict[Pair, Array], lags: tuple[Array, Array], right: Array
) -> Array:
    """Finds x, (cells, steps), from  own x[n] − coupling · x[n] + lags[0] x[n−1] + lags[1] x[n−2] = right.

    The lags start at the second and the third step.
    Cells that do not feed back on each other, as along a pumped tube, are solved one block after another.
    Inverting each step's small matrix leaves a banded triangular system, which BLAS solves in one call.
    """
    result = np.empty_like(right)
    steps = right.shape[1]
    for block, inside, upstream in _blocks(len(own), tuple(coupling)):
        size = len(block)
        sides = np.zeros((size, size + 1, steps))
        for position, row in enumerate(block):
            sides[position, position] = -1.0
            np.negative(right[row], out=sides[position, size])
        for row, column in upstream:
            sides[block.index(row), size] -= coupling[row, column] * result[column]
        entries = {pair: coupling[pair] for pair in inside} | {(row, row): -own[row] for row in block}
        solve_sparse(block, entries, dict(zip(block, sides, strict=True)))

        band = np.zeros((steps, size, 3 * size))
        for back, lag in enumerate(lags, start=1):
            for position, row in enumerate(block):
                first = back * size - position
                target = band[:-back, position, first : first + size].T
                np.multiply(sides[:, position, back:], lag[row], out=target)
        flat = sides[:, size].T.ravel()
        solution = dtbsv(3 * size - 1, band.reshape(-1, 3 * size).T, flat, lower=1, diag=1, overwrite_x=1)
        result[block] = solution.reshape(steps, size).T
    return result


@lru_cache(maxsize=64)
def _blocks(size: int, pairs: tuple[Pair, ...]) -> list[tuple[list[int], list[Pair], list[Pair]]]:
    """Groups of cells that affect each other, upstream first, with the pairs within and into each."""
    graph = np.zeros((size, size))
    for pair in pairs:
        graph[pair] = 1
    count, label = connected_components(graph, connection="strong")
    before = {b: {label[j] for i, j in pairs if label[i] == b != label[j]} for b in range(count)}
    return [
        (
            np.flatnonzero(label == b).tolist(),
            [(i, j) for i, j in pairs if label[i] == b == label[j]],
            [(i, j) for i, j in pairs if label[i] == b != label[j]],
        )
        for b in TopologicalSorter(before).static_order()
    ]
