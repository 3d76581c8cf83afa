"""Gaussian elimination of many small sparse systems at once, one for each step or each design."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from physics.arrays import Array

Pair = tuple[int, int]


def solve_sparse(
    order: Sequence[int],
    entries: dict[Pair, Array],
    right: dict[int, Array],
    settle_last: Callable[[Array, Array], None] | None = None,
) -> None:
    """Solves entries · x = right, eliminating in `order`. The arrays of `right` are overwritten with x.

    There is no pivoting: a cell's own entry outweighs its links to others.

    Args:
        settle_last: Given the last unknown and its pivot, may alter that unknown before the others follow.
    """
    plan = _plan(tuple(order), tuple(entries))
    for pivot, rows, columns in plan:
        for row in rows:
            factor = entries[row, pivot] / entries[pivot, pivot]
            right[row] -= factor * right[pivot]
            for column in columns:
                entries[row, column] = entries.get((row, column), 0.0) - factor * entries[pivot, column]
    for pivot, _, columns in reversed(plan):
        value = right[pivot]
        for column in columns:
            value -= entries[pivot, column] * right[column]
        value /= entries[pivot, pivot]
        if settle_last is not None and pivot == order[-1]:
            settle_last(value, entries[pivot, pivot])


@lru_cache(maxsize=512)
def _plan(order: tuple[int, ...], pairs: tuple[Pair, ...]) -> list[tuple[int, list[int], list[int]]]:
    """Each pivot, with the later rows that hold it and the later columns that its row holds."""
    filled, plan = set(pairs), []
    for position, pivot in enumerate(order, start=1):
        rows = [row for row in order[position:] if (row, pivot) in filled]
        columns = [column for column in order[position:] if (pivot, column) in filled]
        filled.update((row, column) for row in rows for column in columns)
        plan.append((pivot, rows, columns))
    return plan
