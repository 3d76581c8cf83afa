"""How far each doubt moves the fitted values, and the whole interval that they give together.

At each end of a doubt the model is run again, and fitted back to its own best curve by the slopes of the fit.
Values that scale the light are moved in logarithms. The doubts are independent, so they add in quadrature,
those that raise a value apart from those that lower it.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from analysis.fitting.doubts import Doubt, End
from analysis.fitting.freedom import starting_value
from analysis.validation import Trial, Validation
from physics.arrays import Array
from physics.messages import InputError
from physics.parameters.rig import Rig

Rerun = Callable[[Trial, Rig], Validation]
SCALING = ("reflectance", "absorptance", "optical_factor", "glass_transmittance", "eta0")
_LINEAR = 0.08
"""A shift of more than this share of a value's size is checked by another run, and corrected."""
_CORRECTIONS = 2
_NUDGE = 0.003


@dataclass(frozen=True, eq=False)
class Effect:
    """A doubt's shifts at its two ends, (2, parameters + 1). The last is that of the optical efficiency."""

    doubt: Doubt
    shifts: Array


class Frame:
    """A fit's best runs with their slopes: all that it takes to tell how a doubt would move it.

    Attributes:
        values: Of the parameters and then of the optical efficiency.
        logarithmic: Which of those have their shifts in logarithms.
        units: What counts as a large shift of each.
        quick: The rig with a longer step. Only differences between its runs are used, so its error cancels.
    """

    def __init__(
        self, runs: Sequence[Validation], rig: Rig, names: Sequence[str], sizes: Array, rerun: Rerun,
        slopes: tuple[Array, Array] | None = None,
    ) -> None:  # fmt: skip
        self.runs, self.rig, self.names, self._rerun = runs, rig, tuple(names), rerun
        self.quick, own = rig, runs
        if (step_s := quick_step_s(rig, runs)) > rig["step_s"]:
            self.quick = rig.varied({"step_s": step_s})
            own = [rerun(run.trial, self.quick) for run in runs]
        self._residuals, self._optical, optical = (
            _residuals(own),
            optical_efficiency(own),
            optical_efficiency(runs),
        )
        self.values = np.array([*(starting_value(rig, name) for name in names), optical])
        self.logarithmic = np.array([*(name in SCALING for name in names), True]) & (self.values > 0.02)
        self.scale = np.where(self.logarithmic, self.values, 1.0)
        self.units = np.where(self.logarithmic, 1.0, np.append(sizes, 1.0))
        rows, optics = slopes or self._slopes(sizes)
        self.slopes, self._optics = rows * self.scale[:-1], optics * self.scale[:-1] / self.scale[-1]
        norms = np.maximum(np.linalg.norm(self.slopes, axis=0), 1e-150)
        self._inverse = np.linalg.pinv(self.slopes / norms, rcond=1e-3) / norms[:, None]

    def with_optics(self, shifts: Array) -> Array:
        """Adds the optical efficiency's shift to those of the parameters alone, on the last axis."""
        return np.concatenate([shifts, (shifts @ self._optics)[..., None]], axis=-1)

    def moved(self, shifts: Array) -> Array:
        grown = self.values * np.exp(np.where(self.logarithmic, np.minimum(shifts, 50), 0.0))
        return np.asarray(np.where(self.logarithmic, grown, self.values + shifts))

    def effect(self, doubt: Doubt, corrections: int = _CORRECTIONS) -> Effect:
        shifts = [shift for end in doubt.ends if (shift := self._shift(end, corrections)) is not None]
        # An end that is not given, or cannot be built, is taken to be as far as the other.
        first = shifts[0] if shifts else np.zeros(len(self.values))
        return Effect(doubt, np.array([first, shifts[1] if len(shifts) > 1 else -first]))

    def _shift(self, end: End, corrections: int) -> Array | None:
        tried, found = np.zeros(len(self.values)), None
        gains, before = 1.0, None
        for _ in range(corrections + 1):
            try:
                runs = self._run(end, tried)
            except InputError:
                break
            if runs is None:
                return np.zeros(len(self.values))
            step = self.with_optics(self._inverse @ (_residuals(runs) - self._residuals))
            if before is not None:
                # A secant: far from the best fit the slopes are steeper or flatter, as when water boils.
                went, answered = (
                    (tried - before[0])[:-1] / self.units[:-1],
                    (before[1] - step)[:-1] / self.units[:-1],
                )
                gains = float(np.clip(float(went @ went) / max(float(went @ answered), 1e-30), 0.3, 3.0))
            before, found = (tried, step), tried + gains * step
            found[-1] = self._optical_shift(runs) + gains * step[-1]
            if np.abs(gains * step / self.units)[:-1].max() < _LINEAR:
                break
            if np.allclose(tried[:-1], (tried := self._allowed(found))[:-1]):
                break
        return found

    def _optical_shift(self, runs: Sequence[Validation]) -> float:
        now = optical_efficiency(runs)
        return float(np.log(max(now, 1e-9) / self._optical) if self.logarithmic[-1] else now - self._optical)

    def _allowed(self, shifts: Array) -> Array:
        ranges = [(self.rig.parameter(name).low, self.rig.parameter(name).high) for name in self.names]
        values = np.clip(self.moved(shifts), *np.transpose([*ranges, (0, 1)]))
        ratios = np.maximum(values, 1e-9) / self.scale
        return np.asarray(np.where(self.logarithmic, np.log(ratios), values - self.values))

    def _run(self, end: End, shifts: Array) -> list[Validation] | None:
        """The days at that end, with the values shifted. None where the end changes nothing."""
        rig = self.quick
        if shifts[:-1].any():
            rig = rig.varied(dict(zip(self.names, self.moved(shifts)[:-1].tolist(), strict=True)))
        cases = [end(rig, run.trial) for run in self.runs]
        if all(
            own.values == self.quick.values and trial is run.trial
            for (own, trial), run in zip(cases, self.runs, strict=True)
        ):
            return None
        return [self._rerun(trial, own) for own, trial in cases]

    def _slopes(self, sizes: Array) -> tuple[Array, Array]:
        rows, optics = [], []
        for name, value, size in zip(self.names, self.values, sizes, strict=False):
            step = _NUDGE * size * (1 if value + _NUDGE * size <= self.rig.parameter(name).high else -1)
            runs = [self._rerun(run.trial, self.quick.varied({name: value + step})) for run in self.runs]
            rows.append((self._residuals - _residuals(runs)) / step)
            optics.append((optical_efficiency(runs) - self._optical) / step)
        return np.transpose(rows), np.array(optics)


def quick_step_s(rig: Rig, runs: Sequence[Validation]) -> float:
    """Up to four times the usual step, but with 120 steps to a run, and five between re-aimings by hand."""
    longest = [
        4 * cast(float, rig.layout.defaults["step_s"]),
        *(np.ptp(run.result.time_s) / 120 for run in runs),
    ]
    if rig["tracking"] == "manual":
        longest.append(12 * rig["tracking_interval_min"])
    return float(max(step for step in (1, 5, 10, 20, 30, 60, 120, 180, 240) if step <= max(min(longest), 1)))


def optical_efficiency(runs: Sequence[Validation]) -> float:
    """The share of the incident light that the receiver absorbs, while the rig is in the sun."""
    energies = [run.result.energy_wh for run in runs]
    incident = sum(own["incident"] * _in_sun(run) for own, run in zip(energies, runs, strict=True))
    return sum(own["incident"] - own["optical_loss"] for own in energies) / incident if incident > 0 else 0.0


def _in_sun(run: Validation) -> float:
    """The share of the day's light that came while the rig was neither shaded nor turned away."""
    focus, result = run.trial.conditions.signals.get("focus"), run.result
    if focus is None:
        return 1.0
    light = result.columns["dni_w_m2"] + result.rig.collector.takes_diffuse * result.columns["dhi_w_m2"]
    light = light * np.gradient(result.time_s)
    return float(focus.at(result.time_s) @ light / max(light.sum(), 1e-9))


def reach(shifts: Iterable[Array]) -> Array:
    """How far these effects' shifts reach together, downwards and upwards: (2, …), the first negative."""
    ends = np.array(list(shifts))
    down, up = np.minimum(ends.min(axis=1), 0.0), np.maximum(ends.max(axis=1), 0.0)
    return np.array([-np.linalg.norm(down, axis=0), np.linalg.norm(up, axis=0)])


def _residuals(runs: Sequence[Validation]) -> Array:
    return np.concatenate([run.measured - run.model for run in runs])
