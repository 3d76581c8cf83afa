"""The search for the least sum of squares: Levenberg–Marquardt within bounds that may move.

SciPy's own solvers take only fixed bounds, whereas a vessel's capacity may depend on another free value.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear

from analysis.fitting.budget import optical_efficiency
from analysis.fitting.freedom import FACTORS, limits, size_of, usual_value
from analysis.validation import Trial, Validation
from physics.arrays import Array, Mask
from physics.messages import InputError
from physics.parameters.rig import Rig

_NUDGE = 0.003
"""The step of a finite difference, as a share of the parameter's size."""
_TOLERANCE = 1e-4
"""The search ends when a step takes less than this share off the sum of squares."""
_LEAST_DAMPING, _RIDGE_DAMPING = 1e-6, 3e-3
"""The second keeps a search from following noise along the ridge of a product."""
_LEAPS = (-0.7, -0.3, -0.1, 0.1, 0.4, 2.0)
_POOR_R2 = 0.9
_ROUNDS = 15
"""The budget of the search, in sets of one case and one more for each parameter."""


@dataclass(frozen=True, eq=False)
class Case:
    """One set of values, run against every day."""

    rig: Rig
    values: Array
    runs: tuple[Validation, ...]
    residuals: Array

    @property
    def squares(self) -> float:
        return float(self.residuals @ self.residuals)


@dataclass(frozen=True, eq=False)
class Slopes:
    """d model / d parameter: at all compared rows, and for each day at the solver's instants.

    `optics` is that of the optical efficiency.
    """

    rows: Array
    curves: tuple[Array, ...]
    optics: Array


class Search:
    """Finds the values of `names` with which a rig follows the trials best.

    Attributes:
        cases: How many sets of values have been run.
        floor: The least change in the compared channel that counts: 0.01 K if it reaches 100 °C.
    """

    def __init__(
        self, rig: Rig, trials: Sequence[Trial], names: Sequence[str], progress: Callable[[float], None]
    ) -> None:
        self.rig, self.trials, self.names, self.progress = rig, trials, names, progress
        self.measured = np.concatenate([trial.measured for trial in trials])
        self.floor = 1e-4 * max(float(np.abs(self.measured).max()), 1e-6)
        self.cases, self.settled = 0, False

    def run(self, values: Array) -> Case:
        rig = self.rig.replace(**dict(zip(self.names, values.tolist(), strict=True)))
        runs = []
        for index, trial in enumerate(self.trials):
            rounds = (self.cases + index / len(self.trials)) / (len(self.names) + 1)
            self.progress(1 - 0.75**rounds)
            runs.append(trial.compare(rig))
        self.cases += 1
        return Case(rig, values, tuple(runs), self.measured - np.concatenate([run.model for run in runs]))

    def attempt(self, values: Array) -> Case | None:
        try:
            case = self.run(values)
        except InputError:
            self.cases += 1
            return None
        return case if np.isfinite(case.squares) else None

    def bounds(self, case: Case) -> Array:
        """The lowest and the highest values, (2, parameters)."""
        return np.array([limits(case.rig, name) for name in self.names]).T

    def sizes(self, case: Case) -> Array:
        return np.array([size_of(case.rig, name) for name in self.names])

    def idle(self, case: Case, slopes: Slopes) -> Mask:
        """Which parameters do not move the model."""
        return np.asarray(np.sqrt(np.mean(slopes.rows**2, axis=0)) * self.sizes(case) < self.floor)

    def minimise(self, start: Case) -> tuple[Case, Slopes]:
        """Descends, and looks further afield where a parameter had no grip or the fit is poor."""
        case, slopes = self._off_the_bounds(start, *self._descend(start))
        poor = case.squares > (1 - _POOR_R2) * len(self.measured) * np.var(self.measured)
        best = case
        for index in np.flatnonzero(self.idle(case, slopes) | poor):
            best = self._leap(best, int(index))
        return (case, slopes) if best is case else self._descend(best)

    def _off_the_bounds(self, start: Case, case: Case, slopes: Slopes) -> tuple[Case, Slopes]:
        """A long step can land on a bound where a value has little grip, so this tries again from halfway."""
        landed = (self.bounds(case) == case.values).any(axis=0) & (case.values != start.values)
        if self._spent or not landed.any():
            return case, slopes
        settled, halfway = self.settled, self.attempt((start.values + case.values) / 2)
        if halfway is not None and (other := self._descend(halfway))[0].squares < 0.98 * case.squares:
            return other
        self.settled = settled
        return case, slopes

    @property
    def _spent(self) -> bool:
        return self.cases >= _ROUNDS * (len(self.names) + 1)

    def slopes(self, case: Case) -> Slopes:
        rows = np.zeros((len(self.measured), len(self.names)))
        curves = tuple(np.zeros((len(run.result.time_s), len(self.names))) for run in case.runs)
        optics = np.zeros(len(self.names))
        for index, nudge in enumerate(_NUDGE * self.sizes(case)):
            for step in (nudge, -nudge):
                if (moved := self.attempt(_with(case.values, index, case.values[index] + step))) is None:
                    continue
                rows[:, index] = (case.residuals - moved.residuals) / step
                optics[index] = (optical_efficiency(moved.runs) - optical_efficiency(case.runs)) / step
                for curve, old, new in zip(curves, case.runs, moved.runs, strict=True):
                    curve[:, index] = (curve_of(new) - curve_of(old)) / step
                break
        return Slopes(rows, curves, optics)

    def _descend(self, case: Case) -> tuple[Case, Slopes]:
        least = _RIDGE_DAMPING if len(set(self.names) & set(FACTORS)) > 1 else _LEAST_DAMPING
        damping = max(1e-3, least)
        while True:
            slopes = self.slopes(case)
            enough = _TOLERANCE * case.squares + len(self.measured) * (self.floor / 10) ** 2
            propose = self._proposer(case, slopes)
            self.settled = propose(least)[1] < enough
            if self.settled or self._spent:
                return case, slopes
            share = 1.0
            while True:
                values, promised = propose(damping)
                moved = self.attempt(case.values + share * (values - case.values) if share < 1 else values)
                if moved is not None and moved.squares < case.squares:
                    break
                self.settled = share * promised < enough
                if self.settled or self._spent:
                    return case, slopes
                damping, share = max(10 * damping, 1e-4), 0.4 * share
            gained = case.squares - moved.squares
            if gained < enough and promised < 30 * enough:
                self.settled = True
                return moved, slopes
            damping = max(damping / 30, least) if gained > 0.5 * promised else damping
            case = moved

    def _proposer(self, case: Case, slopes: Slopes) -> Callable[[float], tuple[Array, float]]:
        """For a damping, the values of the best linear step and the gain that it promises."""
        (low, high), sizes = self.bounds(case), self.sizes(case)
        moving = ~self.idle(case, slopes) & (high > low)
        if not moving.any():
            return lambda damping: (case.values, 0.0)
        norms = np.linalg.norm(slopes.rows[:, moving], axis=0)
        basis, square = np.linalg.qr(slopes.rows[:, moving] / norms)
        wanted = basis.T @ case.residuals
        ends = np.maximum(low, case.values - 2 * sizes), np.minimum(high, case.values + 2 * sizes)
        room = tuple((end - case.values)[moving] * norms for end in ends)

        def propose(damping: float) -> tuple[Array, float]:
            system = np.vstack([square, np.sqrt(damping) * np.eye(len(norms))])
            step = lsq_linear(system, np.append(wanted, np.zeros(len(norms))), room, "bvls").x
            values = case.values.copy()
            values[moving] += step / norms
            for end in ends:
                values = np.where(moving & (np.abs(values - end) < 1e-9 * sizes), end, values)
            return np.clip(values, low, high), float(wanted @ wanted - np.sum((wanted - square @ step) ** 2))

        return propose

    def _leap(self, case: Case, index: int) -> Case:
        """The best of a few distant values of one parameter, if clearly better."""
        value, size = case.values[index], self.sizes(case)[index]
        tried = [usual_value(case.rig, self.names[index]), *(value + size * leap for leap in _LEAPS)]
        if self.names[index] == "relief_pressure_kpa":
            tried.append(case.rig.site.pressure_pa / 1000)
        best = case
        for other in dict.fromkeys(np.clip(tried, *self.bounds(case)[:, index]).tolist()):
            if other != value and not self._spent:
                moved = self.attempt(_with(case.values, index, other))
                if moved is not None and moved.squares < min(best.squares, 0.98 * case.squares):
                    best = moved
        return best


def curve_of(run: Validation) -> Array:
    """The compared course at the solver's instants."""
    return run.result.columns[run.trial.column]


def _with(values: Array, index: int, value: float) -> Array:
    return np.where(np.arange(len(values)) == index, value, values)
