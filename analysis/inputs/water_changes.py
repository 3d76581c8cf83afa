"""Changes of water, marked by the user or found in the readings. No parameter of the model enters."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, cast

import numpy as np
from scipy import ndimage

from analysis.inputs.selection import Selection
from analysis.inputs.signals import Inputs
from analysis.inputs.timeline import Timeline
from analysis.inputs.traces import Trace
from fielddata.channels.point_checks import Flag
from fielddata.options import Role
from physics.arrays import Array
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.parameters.rig import Rig, clock_seconds
from physics.weather.clock import clock_text
from physics.weather.conditions import Signal
from physics.weather.sun import DAY_S

LEAST_FALL_K = 4.0
"""By which a fall must pass what cooling explains."""
_APART_S, _LONGEST_S, _NEAR_S, _WATCHED_S = 120.0, 600.0, 300.0, 1800.0
_SPARSEST_S = 1200.0
"""Between rows that are further apart, a cloud or a shadow can pass unseen."""
_MARGIN = 1.8
"""On the sun's heating, which may have grown since the water was cold."""
_LEAST_LOSS = 0.2
"""Of that heating, however steadily the water warms."""
_SCATTER = 3.0
"""How many of the usual changes between one step's rise and the next a fall must pass."""
_BOILING_K = ZERO_C + 90


class Change(NamedTuple):
    """Water was changed after `from_s`, and read as `kelvin` at `time_s`. A found one has no `mark`."""

    from_s: float
    time_s: float
    kelvin: float
    mark: str | None = None


def water_changes(inputs: Inputs, rig: Rig, selection: Selection) -> tuple[Change, ...]:
    """The changes within a run, in order. Each is added to its notes.

    Raises:
        InputError: A change is marked, but the water's temperature was not logged.
    """
    line, notes = inputs.line, inputs.notes
    role = vessel_role(line, rig)
    if role is None:
        if selection.restarts and rig.circuit.holds_water:
            raise InputError(
                Message("A restart needs the water's temperature, which this log does not have.")
            )
        if selection.restarts:
            notes.append(Message("The water passes through this rig only once, so a restart has no effect."))
        return ()
    time_s, kelvin = line.samples(role, inputs.start_s, inputs.end_s)
    air = inputs.signals.get("ambient")
    falls = []
    if role != "outlet" and (selection.find_restarts or selection.restarts):
        readings = _with_spikes(inputs, role)
        falls = sudden_falls(*readings, float(air.values.mean()) if air else None)
        if (light := sunshine(inputs.signals)) is not None:
            known = {fall.time_s for fall in falls}
            falls += [fall for fall in unexplained_falls(*readings, light) if fall.time_s not in known]
    changes = {fall.time_s: fall for fall in falls if selection.find_restarts}
    for mark in selection.restarts:
        at_s = float(clock_seconds(mark))
        at_s += DAY_S * (at_s < inputs.start_s)
        row = int(np.searchsorted(time_s, at_s))
        near = [fall for fall in falls if fall.from_s - _NEAR_S <= at_s <= fall.time_s + _NEAR_S]
        if near:
            changes[near[0].time_s] = near[0]._replace(mark=mark)
        elif 0 < row < len(time_s):
            changes[time_s[row]] = Change(
                float(time_s[row - 1]), float(time_s[row]), float(kelvin[row]), mark
            )
        else:
            notes.append(
                Message("The restart at {time} is not within the run, and has no effect.", time=mark)
            )
    ordered = tuple(changes[at_s] for at_s in sorted(changes))
    notes[:0] = map(_said, ordered)
    return ordered


def vessel_role(line: Timeline, rig: Rig) -> Role | None:
    """The logged channel that stands for the water in the vessel."""
    roles = cast(tuple[Role, ...], rig.circuit.main) if rig.circuit.holds_water else ()
    return next((role for role in roles if line.log.channel(role) and role in rig.circuit.channels), None)


def leave_out_pouring(trace: Trace, changes: tuple[Change, ...]) -> None:
    """Drops the rows logged during a change, and trusts the one after it, though it looked like a spike."""
    for change in changes:
        trace.used[(trace.time_s > change.from_s) & (trace.time_s < change.time_s)] = False
        read = (trace.time_s == change.time_s) & (trace.flags == Flag.SPIKE)
        trace.used[read], trace.flags[read] = True, Flag.GOOD


def sudden_falls(time_s: Array, kelvin: Array, air_k: float | None = None) -> list[Change]:
    """Falls too fast for cooling, from which the water warms no faster than the sun can make it.

    With the sun's heating S and a loss L, both in K/s, water warms at r = S − L. When the sun goes it cools
    at L = S − r and no faster. The log gives r, and bounds S by how fast the water warmed while it was cold.

    >>> hours, kelvin = np.arange(8) / 4, np.array([300.0, 305, 310, 315, 320, 311, 316, 321])
    >>> [(fall.time_s, fall.kelvin) for fall in sudden_falls(3600 * hours, kelvin)]
    [(4500.0, 311.0)]
    """
    rows = np.unique((time_s - time_s[:1] + 5) // _APART_S, return_index=True)[1]
    if len(rows) < 5:
        return []
    steady = ndimage.median_filter(kelvin, 5, mode="nearest") if len(kelvin) > 3 * len(rows) else kelvin
    at_s, level = time_s[rows], steady[rows]
    step_s, rise = np.diff(at_s), np.diff(level)
    rate = rise / step_s
    air_k = float(level.min() if air_k is None else min(air_k, level.min()))
    sun = _heating(level, rise, step_s, air_k)
    least = max(LEAST_FALL_K, _SCATTER * float(np.median(np.abs(np.diff(rise)))))
    falling = rise < -np.maximum(0.25 * LEAST_FALL_K, sun * step_s * (step_s < _NEAR_S))
    falls = []
    for first, last in np.flatnonzero(np.diff(falling, prepend=False, append=False)).reshape(-1, 2).tolist():
        # Slow cooling on either side is no part of the fall.
        steep = first + np.flatnonzero(rate[first:last] < rate[first:last].min() / 3)
        first, last = int(steep[0]), int(steep[-1]) + 1
        lasted = at_s[last] - at_s[first]
        if first < 2 or last > len(rise) - 2 or (last - first > 1 and lasted > _LONGEST_S):
            continue
        fall, above = level[first] - level[last], max(level[first] - air_k, 1.0)
        beside = rate[[first - 1, last]]
        if level[first] > _BOILING_K and abs(rise[first - 1]) < 1:
            beside[0] = beside[1]  # Boiling hides how fast the water would have warmed.
        # The colder water warms faster by as much as it loses less, which tells the loss too.
        faster = beside[1] - beside[0] - 0.5 * least / step_s[last]
        loss = max(sun - beside.min(), faster * above / fall, _LEAST_LOSS * sun)
        cooling = -above * np.expm1(-_MARGIN * loss * lasted / above)
        # A spike, or a probe that was taken out, comes with a leap upwards.
        around = (at_s[1:] >= at_s[first] - _WATCHED_S) & (at_s[:-1] <= at_s[last] + _WATCHED_S)
        leaps = rise[around] > 1.5 * sun * step_s[around] + max(0.5 * LEAST_FALL_K, 0.25 * fall)
        outer = rate[[first - 2, last + 1]]
        kinks = (rate[[first - 1, last]] - outer) * step_s[[first - 1, last]] > 0.6 * fall
        if fall > cooling + least and not (leaps.any() or kinks.any()):
            falls.append(Change(float(at_s[first]), float(at_s[last]), float(level[last])))
    return falls


def sunshine(signals: Mapping[str, Signal]) -> Callable[[Array], Array] | None:
    """From a row of instants, the mean beam that the rig got between them, if light was logged."""
    beam, focus = signals.get("dni"), signals.get("focus")
    if beam is None:
        return None
    return lambda edges_s: beam.means(edges_s) * (focus.means(edges_s) if focus else 1.0)


def unexplained_falls(time_s: Array, kelvin: Array, light: Callable[[Array], Array]) -> list[Change]:
    """Falls within one step of a slow log that its own light does not explain.

    A bare pipe or bucket can cool as much in a quarter of an hour, but not while the sun is on it. Each
    step's rate is fitted as a·light − b·temperature + c. Shade that was not marked spoils its neighbours too.
    """
    step_s, rise = np.diff(time_s), np.diff(kelvin)
    if len(rise) < 10 or not _NEAR_S <= np.median(step_s) <= _SPARSEST_S:
        return []
    terms = (
        np.column_stack([light(time_s), kelvin[:-1] - kelvin.mean(), np.ones(len(rise))]) * step_s[:, None]
    )
    usable = (kelvin[1:] < _BOILING_K) & (np.arange(len(rise)) > 0)
    trusted = usable
    for _ in range(3):
        if trusted.sum() < 8:
            return []
        off = rise - terms @ np.linalg.lstsq(terms[trusted], rise[trusted])[0]
        usual = float(np.median(np.abs(off[usable])))
        trusted = usable & (np.abs(off) <= 4 * usual)
    least = max(LEAST_FALL_K, 6 * usual)
    return [
        Change(float(time_s[step]), float(time_s[step + 1]), float(kelvin[step + 1]))
        for step in np.flatnonzero((off < -least) & (rise < -0.25 * LEAST_FALL_K) & usable).tolist()
        if 1 < step < len(rise) - 2
        and np.abs(off[[step - 1, step + 1]]).max() < -0.35 * off[step]
        and 0 < rise[step + 1] < -0.85 * rise[step]
    ]


def _heating(level: Array, rise: Array, step_s: Array, air_k: float) -> float:
    """S in K/s. To reach its peak the water must lose less than S there, and in proportion less below it."""
    middle, peak = level[:-1] + 0.5 * rise, float(np.sort(level)[-2])
    beside = np.pad(rise < -0.5 * LEAST_FALL_K, 1)
    spiked = beside[:-2] | beside[2:]
    cold = (level[:-1] <= level.min() + np.ptp(level) / 3) & (middle < peak) & (rise > 0) & ~spiked
    rate = rise / step_s
    # Cloud may have hidden the sun while the water was cold, so its fastest warming at any time counts too.
    fastest = float(np.sort(rate)[-2])
    bounds = rate[cold] * (peak - air_k) / (peak - middle[cold])
    return max(fastest, float(np.quantile(bounds, 0.8)) if cold.any() else 2 * abs(fastest))


def _with_spikes(inputs: Inputs, role: Role) -> tuple[Array, Array]:
    """The readings with those flagged as spikes, as cold water that warms quickly can pass for one."""
    line, channel = inputs.line, inputs.line.log.channel(role)
    assert channel is not None
    time_s, rows = line.time_s(role), channel.usable(line.log.options.keep_flagged)
    kelvin = channel.si(line.step_s)
    if line.step_s >= _NEAR_S:
        rows = rows | ((channel.flags == Flag.SPIKE) & (kelvin > ZERO_C))
    rows = rows & (time_s >= inputs.start_s) & (time_s <= inputs.end_s)
    instants, first = np.unique(time_s[rows], return_index=True)
    return instants, kelvin[rows][first]


def _said(change: Change) -> Message:
    values = {"time": clock_text(change.time_s), "reading": change.kelvin - ZERO_C}
    if change.mark:
        return Message(
            "Water was changed, as marked, so the run starts again from the {reading:.1f} °C read at {time}.",
            **values,
        )
    return Message(
        "The water fell to {reading:.1f} °C by {time}, faster than it can cool. This is taken as a change of "
        "water, and the run starts again from that reading. To undo it, remove the mark above the plot, or "
        "give --no-auto-restart.",
        **values,
    )
