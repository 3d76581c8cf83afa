"""Gaussian elimination of many small sparse systems at once, one for each step or each design."""

from collections.abc import Callable, Sequence

from physics.arrays import Array


def solve_sparse(
    order: Sequence[int],
    entries: dict[tuple[int, int], Array],
    right: dict[int, Array],
    settle_last: Callable[[Array, Array], Array] | None = None,
) -> dict[int, Array]:
    """Solves entries · x = right, eliminating in `order`. Both dicts are used up.

    There is no pivoting: a cell's own entry outweighs its links to others.

    Args:
        settle_last: Given the last unknown and its pivot, returns the value to use in its place.
    """
    columns: dict[int, list[int]] = {row: [] for row in order}
    rows: dict[int, list[int]] = {row: [] for row in order}
    for row, column in entries:
        if row != column:
            columns[row].append(column)
            rows[column].append(row)
    for pivot in order:
        for row in rows[pivot]:
            if row < pivot:
                continue
            factor = entries[row, pivot] / entries[pivot, pivot]
            right[row] = right[row] - factor * right[pivot]
            for column in columns[pivot]:
                if column < pivot:
                    continue
                change = factor * entries[pivot, column]
                if (row, column) in entries:
                    entries[row, column] = entries[row, column] - change
                else:
                    entries[row, column] = -change
                    columns[row].append(column)
                    rows[column].append(row)
    for pivot in reversed(order):
        value = right[pivot]
        for column in columns[pivot]:
            if column > pivot:
                value = value - entries[pivot, column] * right[column]
        right[pivot] = value / entries[pivot, pivot]
        if settle_last is not None and pivot == order[-1]:
            right[pivot] = settle_last(right[pivot], entries[pivot, pivot])
    return right
