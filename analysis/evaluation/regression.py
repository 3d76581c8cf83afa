"""Linear least squares whose errors hold both the scatter of the points and the sensors' accuracies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.evaluation.results import Figure, Line, Polynomial
from analysis.noise import MEMORY, Stretch, spread_of
from physics.arrays import Array, Mask
from physics.messages import InputError, Message

MOST_DEGREE = 6
DESCRIPTIVE = 0.1
"""The `memory` for a line that only describes its points: their slower swings are what it is drawn for."""
_OUTLIER_SIGMAS = 3.5
_MAD_TO_SIGMA = 1.4826

System = tuple[Array, Array]
"""The columns, (points, coefficients), and what they are fitted to."""


@dataclass(frozen=True, eq=False)
class Regression:
    """Fitted coefficients. Each column of `root` is one independent 95 % error of them."""

    coefficients: Array
    root: Array
    r2: float

    def figure(self, weights: Array) -> Figure:
        """A weighted sum of the coefficients."""
        return Figure(float(weights @ self.coefficients), float(np.linalg.norm(weights @ self.root)))

    @property
    def figures(self) -> tuple[Figure, ...]:
        return tuple(map(self.figure, np.eye(len(self.coefficients))))

    def line(self, x: Array, columns: Array) -> Line:
        return Line(x, columns @ self.coefficients, np.linalg.norm(columns @ self.root, axis=1))


def solve(columns: Array, values: Array) -> Array:
    norms = np.maximum(np.linalg.norm(columns, axis=0), 1e-150)
    return np.asarray(np.linalg.lstsq(columns / norms, values)[0] / norms)


def regress(
    time_s: Array, system: System, others: Sequence[System] = (), memory: float = MEMORY
) -> Regression:
    """Fits points that follow one another in time.

    Args:
        others: The same system with each sensor in turn off by its accuracy.
        memory: As in `spread_of`.
    """
    columns, values = system
    coefficients = solve(columns, values)
    residuals = values - columns @ coefficients
    spread = spread_of([Stretch(time_s, residuals, columns)], memory=memory)
    scatter = spread.root if spread.freedom > 0 else np.full_like(spread.root, np.nan)
    root = np.column_stack([scatter, *(solve(*other) - coefficients for other in others)])
    r2 = 1 - np.mean(residuals**2) / np.var(values) if np.ptp(values) > 0 else np.nan
    return Regression(coefficients, root, float(r2))


def inliers(system: System, least: float) -> Mask:
    """The points near the fit of least absolute deviations, which a minority of stray ones cannot pull.

    Args:
        least: A deviation that is never taken as stray.
    """
    columns, values = system
    weights = np.ones(len(values))
    for _ in range(25):
        misses = np.abs(values - columns @ solve(columns * weights[:, None], values * weights))
        weights = 1 / np.sqrt(np.maximum(misses, 0.05 * least))
    # That fit passes through as many points as it has coefficients.
    usual = _MAD_TO_SIGMA * float(np.median(np.sort(misses)[columns.shape[1] :]))
    return np.asarray(misses <= max(_OUTLIER_SIGMAS * usual, least))


def polynomial(
    time_s: Array, x: Array, y: Array, degree: int, others: Sequence[tuple[Array, Array]] = ()
) -> Polynomial | None:
    """y against x, or None for too few different points. `others` are (x, y) under each sensor's error."""
    if len(np.unique(x.round(9))) < degree + 2 or np.ptp(y) < 1e-9:
        return None
    middle, half = float(x.max() + x.min()) / 2, float(np.ptp(x)) / 2

    def powers(at: Array) -> Array:
        return np.vander((at - middle) / half, degree + 1)

    found = regress(time_s, (powers(x), y), [(powers(own_x), own_y) for own_x, own_y in others], DESCRIPTIVE)
    unscale = np.zeros((degree + 1, degree + 1))
    for power in range(degree + 1):
        unscale[degree - power :, degree - power] = np.poly([middle] * power) / half**power
    grid = np.linspace(x.min(), x.max(), 101)
    r = float(np.corrcoef(x, y)[0, 1])
    return Polynomial(tuple(map(found.figure, unscale)), r, found.r2, found.line(grid, powers(grid)))


def trend_line(time_s: Array, values: Array, degree: int) -> Polynomial | None:
    """A polynomial through measurements, against hours since midnight. None if they are too few or all equal.

    >>> hours = np.arange(8.0, 18.0)
    >>> [round(c.value, 6) for c in trend_line(3600 * hours, 90 - (hours - 13) ** 2, 2).coefficients]
    [-1.0, 26.0, -79.0]
    """
    if not 1 <= degree <= MOST_DEGREE:
        raise InputError(Message("The degree of a trend line must be from 1 to {most}.", most=MOST_DEGREE))
    known = np.isfinite(values)
    return polynomial(time_s[known], time_s[known] / 3600, values[known], degree)
