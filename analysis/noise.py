"""95 % errors of a least-squares fit whose residuals are correlated in time.

The residuals are averaged into a few dozen blocks, so that a faster logger adds nothing by itself. A day
holds too few slow swings to tell their size and duration, so no single noise model is picked: many are
weighted by their restricted likelihood, and the interval is that of the mixture.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtr, stdtrit

from physics.arrays import Array, Mask

LEVEL = 0.95
Z = float(ndtri(0.5 + LEVEL / 2))
MEMORY = 0.6
_BLOCKS = 40
_WHITE_SHARES = np.array([0.002, 0.05, 0.25, 0.6])
_ROUGH, _SMOOTH = 9, 3
"""How many durations are tried for wandering noise (Ornstein–Uhlenbeck) and smooth misfit (Matérn 3/2)."""
_SMOOTH_PRIOR = 0.1
_SINGULAR = 1e-6
_IDLE = 1e-3
"""A row tells nothing if the parameters move it less than this share of the most that they move any."""


class Stretch(NamedTuple):
    """The rows of one day, in order of time.

    Attributes:
        slopes: d model / d parameter, (rows, parameters).
        seed: d model / d first value, where the model starts from the first row and so inherits its error.
    """

    time_s: Array
    residuals: Array
    slopes: Array
    seed: Array | None = None


@dataclass(frozen=True, eq=False)
class Spread:
    """How far the fitted parameters may be off.

    Attributes:
        root: `root @ root.T` is their covariance, scaled so that its diagonal holds squared 95 % half-widths.
        freedom: Blocks beyond those that the fit uses up. Below 1, nothing is known and `root` means nothing.
        discord: How many times more the days disagree than their scatter allows, or 1.
    """

    root: Array
    freedom: int
    discord: float = 1.0

    @property
    def errors(self) -> Array:
        return self.of(np.eye(len(self.root)))

    def of(self, slopes: Array) -> Array:
        """The half-widths of quantities with these slopes, (quantities, parameters)."""
        return np.asarray(np.linalg.norm(slopes @ self.root, axis=-1))

    @property
    def correlations(self) -> Array:
        unit = self.root / np.maximum(self.errors, 1e-300)[:, None]
        return np.asarray(np.clip(unit @ unit.T, -1.0, 1.0))


class _Blocks(NamedTuple):
    """A day's block means. The fit's error is `weights.T @` their noise, plus a part of covariance `fine`."""

    instants: Array
    residuals: Array
    directions: Array
    seed: Array
    weights: Array
    fine: Array


def spread_of(
    stretches: Sequence[Stretch], floor: float = 0.0, memory: float = MEMORY, daily: Array | None = None
) -> Spread:
    """The errors of the parameters that minimise the plain sum of squared residuals.

    Args:
        floor: An error of the whole curve that is assumed however small the residuals are.
        memory: The longest that the noise may stay correlated, as a share of the day.
        daily: The 95 % shifts, (causes, parameters), by which single days are expected to differ, where those
            are counted elsewhere. Only a disagreement beyond them widens the errors.
    """
    slopes = np.vstack([stretch.slopes for stretch in stretches])
    rows, count = slopes.shape
    if rows <= count:
        return Spread(np.eye(count), 0)
    # The work is done on orthonormal directions, which stay well-behaved when parameters are tangled.
    norms = np.maximum(np.linalg.norm(slopes, axis=0), 1e-150)
    directions, sizes, turn = np.linalg.svd(slopes / norms, full_matrices=False)
    back = turn.T / np.maximum(sizes, _SINGULAR) / norms[:, None]
    reach = np.abs(slopes / norms).max(axis=1)
    cuts = np.cumsum([len(stretch.time_s) for stretch in stretches])[:-1]
    parts = np.split(directions, cuts)
    telling = np.split(reach >= _IDLE * reach.max(), cuts)
    days = [_blocks(*day) for day in zip(stretches, parts, telling, strict=True) if day[2].any()]
    covariance, freedom = _mixture(days, memory)
    if freedom < 1:
        return Spread(back, 0)
    covariance += Z**2 * sum(day.fine for day in days) + rows * floor**2 * np.eye(count)
    values, vectors = np.linalg.eigh(covariance)
    root = vectors * np.sqrt(np.maximum(values, 1e-12 * values.max() + 1e-300))

    discord = widening = 1.0
    if len(days) > 1:
        pulls = np.array([own.T @ day.residuals for own, day in zip(parts, stretches, strict=True)])
        pulls -= np.array([own.T @ own for own in parts]) @ pulls.sum(axis=0)
        between = Z**2 * np.sum(np.linalg.solve(root, pulls.T) ** 2) * len(days) / (len(days) - 1) / count
        if daily is not None:
            between -= np.sum(np.linalg.solve(back @ root, daily.T) ** 2) / len(days) / count
        discord = max(1.0, float(np.sqrt(max(between, 0.0))))
        # A few days tell little of how far days differ, hence Student's t.
        widening = max(1.0, float(np.sqrt(max(between, 0.0)) * stdtrit(len(days) - 1, 0.5 + LEVEL / 2) / Z))
    return Spread(back @ root * widening, freedom, discord)


def _blocks(stretch: Stretch, directions: Array, telling: Mask) -> _Blocks:
    """Rows on a boiling plateau are left out: their small scatter says nothing about that of the others."""
    seed = np.zeros(len(telling)) if stretch.seed is None else stretch.seed
    telling = telling.copy()
    telling[0] |= stretch.seed is not None
    time_s, residuals, own = stretch.time_s[telling], stretch.residuals[telling], directions[telling]
    edges = np.linspace(0, len(time_s), min(_BLOCKS, len(time_s)) + 1).round().astype(int)
    starts, sizes = edges[:-1], np.diff(edges)
    means = np.add.reduceat(residuals, starts) / sizes
    weights = np.add.reduceat(own, starts)
    averaged = weights / sizes[:, None]
    inherited = directions.T @ seed
    weights[0] -= inherited

    within = residuals - np.repeat(means, sizes)
    pulls = np.add.reduceat(own * within[:, None], starts)
    fine = pulls.T @ pulls + np.outer(inherited, inherited) * np.mean(within[starts] ** 2)
    instants = time_s[starts[:, None] + (sizes[:, None] * np.array([0.25, 0.75])).astype(int)]
    return _Blocks(instants, means, averaged, np.add.reduceat(seed[telling], starts) / sizes, weights, fine)


def _kernels(days: Sequence[_Blocks], memory: float) -> Iterator[tuple[float, list[Array]]]:
    """Each noise model's prior weight, and for each day the correlation of its blocks."""
    span = max(*(float(np.ptp(day.instants)) for day in days), 1.0)
    step = span / max(len(day.residuals) for day in days)
    apart = [np.abs(day.instants.T[:, None, :, None] - day.instants.T[None, :, None, :]) for day in days]
    for duration in np.geomspace(step / 5, memory * span, _ROUGH):
        yield 1.0, [np.exp(-lag / duration).mean(axis=(0, 1)) for lag in apart]
    for duration in memory * np.geomspace(span / 20, span / 4, _SMOOTH):
        yield (
            _SMOOTH_PRIOR,
            [((1 + lag / duration) * np.exp(-lag / duration)).mean(axis=(0, 1)) for lag in apart],
        )


def _mixture(days: Sequence[_Blocks], memory: float) -> tuple[Array, int]:
    """The 95 % covariance along the directions, and the degrees of freedom that it rests on."""
    cuts = np.cumsum([len(day.residuals) for day in days])[:-1]
    seeds = np.repeat(np.eye(len(days)), [len(day.seed) for day in days], axis=0)
    seeds *= np.concatenate([day.seed for day in days])[:, None]
    fixed = np.hstack([np.vstack([day.directions for day in days]), seeds])
    basis, sizes, _ = np.linalg.svd(fixed / np.maximum(np.linalg.norm(fixed, axis=0), 1e-9), False)
    basis = basis[:, sizes > _SINGULAR]
    freedom, count = len(basis) - basis.shape[1], days[0].weights.shape[1]
    if freedom < 1:
        return np.eye(count), 0
    residuals = np.concatenate([day.residuals for day in days])
    residuals = residuals - basis @ (basis.T @ residuals)
    table = np.column_stack([basis, residuals, np.vstack([day.weights for day in days])])

    scores, covariances = [], []
    for prior, kernels in _kernels(days, memory):
        spectra = [np.linalg.eigh(kernel) for kernel in kernels]
        turned = np.vstack([q.T @ part for (_, q), part in zip(spectra, np.split(table, cuts), strict=True)])
        power = np.outer(1 - _WHITE_SHARES, np.concatenate([values for values, _ in spectra]))
        power += _WHITE_SHARES[:, None]
        data, weights = turned[:, :-count], turned[:, -count:]
        gram = (data.T / power[:, None, :]) @ data
        own, cross = gram[:, :-1, :-1], gram[:, :-1, -1:]
        squares = gram[:, -1, -1] - (cross * np.linalg.solve(own, cross)).sum(axis=(1, 2))
        squares = np.maximum(squares, 1e-200)
        volume = np.log(power).sum(axis=1) + np.linalg.slogdet(own)[1]
        scores.append(np.log(prior) - 0.5 * (volume + freedom * np.log(squares)))
        covariances.append((weights.T * power[:, None, :]) @ weights * (squares / freedom)[:, None, None])
    score, covariance = np.concatenate(scores), np.concatenate(covariances)
    chance = np.exp(score - score.max())
    chance /= chance.sum()

    scales = np.sqrt(np.maximum(np.diagonal(covariance, axis1=1, axis2=2), 1e-280))
    shape = np.tensordot(chance, covariance / scales[:, :, None] / scales[:, None, :], 1)
    half = _quantile(chance, scales, freedom)
    return shape * np.outer(half, half), freedom


def _quantile(chance: Array, scales: Array, freedom: int) -> Array:
    """The half-widths that hold `LEVEL` of a mixture of Student's distributions, by bisection."""
    low, high = scales.min(axis=0), 13 * scales.max(axis=0)
    for _ in range(14):
        middle = np.sqrt(low) * np.sqrt(high)
        enough = chance @ stdtr(freedom, middle / scales) > 0.5 + LEVEL / 2
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.asarray(high)
