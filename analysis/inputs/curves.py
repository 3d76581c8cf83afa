"""Samples as curves over time: with quick means, and for irradiance with the sun's course and dark gaps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.inputs.beam import clear_course
from analysis.inputs.coverage import DARK_GAP_S, Coverage
from analysis.inputs.timeline import Timeline
from fielddata.options import Role
from physics.arrays import Array
from physics.messages import Message
from physics.weather.conditions import Signal
from physics.weather.sun import sun_at

_KNOT_S = 300.0
_EDGE_S = 1e-3
_BRIGHTEST_W_M2 = {"dni": 1150.0, "ghi": 1400.0, "dhi": 900.0}


@dataclass(frozen=True, eq=False)
class Summed(Signal):
    """A signal that keeps its running integral, so that means cost the same for any number of rows."""

    @cached_property
    def _areas(self) -> Array:
        return np.append(0.0, np.cumsum(0.5 * (self.values[1:] + self.values[:-1]) * np.diff(self.time_s)))

    def means(self, edges_s: Array) -> Array:
        before = np.maximum(np.searchsorted(self.time_s, edges_s, side="right") - 1, 0)
        rest = 0.5 * (self.values[before] + self.at(edges_s)) * (edges_s - self.time_s[before])
        return (np.diff(self._areas[before]) + np.diff(rest)) / np.diff(edges_s)


def irradiance_curve(
    run: Coverage,
    role: Role,
    time_s: Array,
    values: Array,
    source: Message,
    step_s: float = 0,
    estimated: bool = False,
) -> Signal:
    """Means are spread over their intervals, and long gaps are dark. Derived light gives its `step_s`."""
    of_means = run.of_means if step_s else run.holds_means(role)
    step_s = step_s or run.line.step_s
    if of_means:
        time_s, values = _spread(run.line, role, time_s, values, step_s)
    edges = np.concatenate(([min(run.start_s, time_s[0])], time_s, [max(run.end_s, time_s[-1])]))
    before = np.flatnonzero(np.diff(edges) > (DARK_GAP_S if of_means else max(DARK_GAP_S, 2.5 * step_s)))
    dark = np.column_stack((edges[before] + _EDGE_S, edges[before + 1] - _EDGE_S)).ravel()
    places = np.searchsorted(time_s, dark)
    return Summed(np.insert(time_s, places, dark), np.insert(values, places, 0.0), source, estimated)


def _spread(line: Timeline, role: Role, middles_s: Array, means: Array, step_s: float) -> tuple[Array, Array]:
    """Irradiance that has exactly these means, and within each interval follows a clear sky.

    The beam's course is 0.7^(m^0.678) for air mass m. An interval stays flat where that course would make it
    brighter than sunlight is, as it would at dawn on a wrong clock.
    """
    halfway = 0.5 * (middles_s[1:] + middles_s[:-1])
    starts = np.maximum(middles_s - 0.5 * step_s, np.append(-np.inf, halfway))
    ends = np.minimum(middles_s + 0.5 * step_s, np.append(halfway, np.inf))
    inset = np.minimum(_EDGE_S, 0.25 * (ends - starts))
    time_s = np.linspace(starts + inset, ends - inset, round(step_s / _KNOT_S) + 1, axis=1)
    up = np.maximum(sun_at(line.site, line.date, time_s).up, 0.0)
    course = clear_course(up) if role == "dni" else up
    course = course ** (0.6 if role == "dhi" else 1.0)
    level = np.trapezoid(course, axis=1) / (course.shape[1] - 1)
    values = course * (means / np.maximum(level, 1e-6))[:, None]
    flat = (level < 1e-6) | (values.max(axis=1) > _BRIGHTEST_W_M2[role])
    values[flat] = means[flat, None]
    return time_s.ravel(), values.ravel()
