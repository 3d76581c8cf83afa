"""The hours that a user marked as shaded, as a run's `focus` signal."""

import numpy as np

from analysis.inputs.curves import Summed
from physics.messages import Message
from physics.parameters.rig import clock_seconds
from physics.weather.conditions import Signal
from physics.weather.sun import DAY_S

Span = tuple[float, float]
_EDGE_S = 1e-3


def shaded_spans(marks: tuple[str, ...], start_s: float, end_s: float, notes: list[Message]) -> list[Span]:
    """The marked hours that touch a run, in order, with those that overlap joined.

    >>> shaded_spans(("10:00-11:00", "10:30-12:00"), 30_000, 60_000, [])
    [(36000.0, 43200.0)]
    """
    spans = []
    for mark in marks:
        first, last = (float(clock_seconds(time)) for time in mark.split("-"))
        last += DAY_S * (last < first)
        daily = [(first + day * DAY_S, last + day * DAY_S) for day in range(-1, int(end_s // DAY_S) + 1)]
        within = [span for span in daily if span[0] < end_s and span[1] > start_s]
        if not within:
            notes.append(
                Message("The shaded hours {hours} lie outside the run, and have no effect.", hours=mark)
            )
        spans += within
    joined: list[Span] = []
    for first, last in sorted(spans):
        if joined and first <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(last, joined[-1][1])
        else:
            joined.append((first, last))
    return joined


def with_shade(logged: Signal | None, spans: list[Span], marks: tuple[str, ...]) -> Signal:
    """The logged focus, or else 1, but 0 in the shaded hours."""
    edges_s = np.ravel([(first - _EDGE_S, first, last, last + _EDGE_S) for first, last in spans])
    lit = np.tile([1.0, 0.0, 0.0, 1.0], len(spans))
    source = Message("marked as shaded: {hours}", hours=", ".join(marks))
    if logged is None:
        return Summed(edges_s, lit, source)
    time_s = np.union1d(logged.time_s, edges_s)
    both = Message("{logged}; {marked}", logged=logged.source, marked=source)
    return Summed(time_s, logged.at(time_s) * np.interp(time_s, edges_s, lit), both)
