"""The whole 95 % intervals of a fit: its scatter and its doubts together, and the bands that follow."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analysis.evaluation.accuracy import Accuracy
from analysis.fitting.budget import Effect, Frame, Rerun, reach
from analysis.fitting.doubts import doubts_of
from analysis.fitting.next_steps import promises
from analysis.fitting.results import Share, Step
from analysis.fitting.search import Case, Slopes, curve_of
from analysis.noise import Spread, Stretch, Z, spread_of
from analysis.validation import Validation
from physics.arrays import Array, Mask
from physics.messages import InputError, Message
from physics.parameters.rig import Rig

_WORTHWHILE = 0.05
"""A step is advised if it takes this share off an interval."""
_MOST_STEPS = 5
_NEGLIGIBLE = 0.01


@dataclass(frozen=True, eq=False)
class Intervals:
    """Of the parameters that act, and then of the optical efficiency. Shifts are as in `budget.Frame`."""

    frame: Frame
    spread: Spread
    effects: tuple[Effect, ...]

    @property
    def _scatter_axes(self) -> Array:
        return self.frame.with_optics(self.spread.root.T / self.frame.scale[:-1])

    @property
    def scatter(self) -> Array:
        """Its shifts, (2, values). They are infinite where the rows are too few to tell."""
        errors = np.linalg.norm(self._scatter_axes, axis=0)
        errors = errors if self.spread.freedom > 0 else np.full_like(errors, np.inf)
        return np.array([-errors, errors])

    def ends(self, shifts: Array) -> Array:
        return np.array([self.frame.moved(side) for side in shifts])

    @property
    def shifts(self) -> Array:
        return reach([self.scatter, *(effect.shifts for effect in self.effects)])

    @property
    def whole(self) -> Array:
        """The lowest and the highest values, which may lie beyond what is allowed."""
        return self.ends(self.shifts)

    def budget(self, index: int, low: float, high: float) -> tuple[Share, ...]:
        """The sources of one value's interval, kept within its allowed range."""
        sources = [("scatter", Message("Scatter of the readings"), self.scatter)]
        sources += [(effect.doubt.key, effect.doubt.label, effect.shifts) for effect in self.effects]
        least = _NEGLIGIBLE * np.ptp(np.clip(self.whole[:, index], low, high))
        shares = [
            Share(key, label, *np.clip(self.ends(reach([shifts]))[:, index], low, high).tolist())
            for key, label, shifts in sources
        ]
        kept = (share for share in shares if share.high - share.low > least or share.source == "scatter")
        return tuple(sorted(kept, key=lambda share: share.low - share.high))

    def steps(self, names: Sequence[str], bounds: Array, rerun: Rerun) -> tuple[Step, ...]:
        """Those that narrow the intervals of `names`, of which the first counts most.

        `bounds` are all the parameters' lowest and highest allowed values.
        """
        if self.spread.freedom < 1 or not names:
            return ()
        own = [self.frame.names.index(name) for name in names]
        found, now = [], np.maximum(np.ptp(self.shifts[:, own], axis=0), 1e-30)
        for key, text, shifts in promises(self.frame, self.effects, self.scatter, rerun):
            ends = np.clip(self.ends(shifts)[:, own], *bounds[:, own])
            left = np.ptp(shifts[:, own], axis=0) / now
            if left.min() < 1 - _WORTHWHILE and left[0] < 1 + _WORTHWHILE:
                intervals = dict(zip(names, map(tuple, ends.T.tolist()), strict=True))
                found.append((float(left[0] + left.mean()), Step(key, text, intervals)))
        return tuple(step for _, step in sorted(found, key=lambda entry: entry[0])[:_MOST_STEPS])

    def extremes(self, bounds: Array) -> list[Rig]:
        """The rig with its first value at each end of its interval, and the others as they go with it."""
        frame, rigs = self.frame, []
        if self.spread.freedom < 1:
            return []
        pairs = [np.array([-1.0, 1.0])[:, None] * own for own in self._scatter_axes]
        ends = np.array([*pairs, *(effect.shifts for effect in self.effects)])
        for sign in (-1, 1):
            own = ends[np.arange(len(ends)), np.argmax(sign * ends[:, :, 0], axis=1)]
            weights = np.maximum(sign * own[:, 0], 0.0)
            values = frame.moved(weights @ own / max(float(np.linalg.norm(weights)), 1e-30))[:-1]
            rigs.append(
                frame.rig.varied(dict(zip(frame.names, np.clip(values, *bounds).tolist(), strict=True)))
            )
        return rigs

    def band(
        self, run: Validation, slopes: Array, seed: Array | None, bounds: Array, rerun: Rerun
    ) -> tuple[Array, Array]:
        """The curves that the parameters' intervals allow, by their slopes at the solver's instants.

        Slopes vanish where the water boils, so the band also takes in runs at the first value's ends.
        """
        values = self.frame.values[:-1]

        def change(shifts: Array) -> Array:
            return np.asarray((np.clip(self.ends(shifts)[:, :-1], *bounds) - values) @ slopes.T)

        most = np.abs(slopes) @ np.ptp(np.clip(self.whole[:, :-1], *bounds), axis=0)
        scatter = self.spread.of(slopes) if self.spread.freedom > 0 else most
        # The first reading is as unsure as the readings jitter. A misfit that builds up later says nothing of
        # it.
        bends, rmse = np.diff(run.measured - run.model, 2), run.indicators["rmse"] or 0.0
        jitter = min(float(np.sqrt(np.mean(bends**2) / 6)), rmse) if len(bends) else rmse
        first = Z * jitter * (np.zeros_like(most) if seed is None else seed)
        down, up = np.clip(
            reach([np.array([-scatter, scatter]), *(change(e.shifts) for e in self.effects)]), -most, most
        )
        curve = curve_of(run)
        low, high = curve - np.hypot(down, first), curve + np.hypot(up, first)
        if run.result.boiling_c is not None and run.target in run.result.rig.circuit.main:
            high = np.minimum(high, np.maximum(curve, run.result.boiling_c))
        for rig in self.extremes(bounds):
            with suppress(InputError):
                other = rerun(run.trial, rig)
                edge = np.interp(run.result.time_s, other.result.time_s, curve_of(other))
                low, high = np.minimum(low, edge), np.maximum(high, edge)
        return low, high


def intervals_of(
    case: Case, names: Sequence[str], acting: Mask, slopes: Slopes, sizes: Array,
    seeds: Sequence[Array | None],
    floor: float, accuracy: Accuracy, rerun: Rerun,
) -> Intervals:  # fmt: skip
    own, rows = [name for name, acts in zip(names, acting, strict=True) if acts], slopes.rows[:, acting]
    frame = Frame(case.runs, case.rig, own, sizes[acting], rerun, (rows, slopes.optics[acting]))
    effects = tuple(frame.effect(doubt) for doubt in doubts_of(case.runs, own, accuracy))
    cuts = np.cumsum([run.n for run in case.runs])[:-1]
    stretches = [
        Stretch(
            run.time_s,
            run.measured - run.model,
            part,
            None if seed is None else np.interp(run.time_s, run.result.time_s, seed),
        )
        for run, part, seed in zip(case.runs, np.split(rows, cuts), seeds, strict=True)
    ]
    daily = [0.5 * np.diff(e.shifts, axis=0)[0, :-1] * frame.scale[:-1] for e in effects if e.doubt.daily]
    return Intervals(frame, spread_of(stretches, floor, daily=np.reshape(daily, (-1, len(own)))), effects)
