"""The likely cause when a model misses its log even after a fit."""

from collections.abc import Iterator, Sequence

import numpy as np

from analysis.fitting.doubts.inputs import missed_share
from analysis.validation import Validation
from analysis.verdict.rows import LIQUID, SKY, Rows
from physics.arrays import Array
from physics.messages import InputError, Message

_LEAST_DROP_K, _USUAL_STEPS = 4.0, 6.0
_BROKEN_CLOUD = 0.05
"""The share of the day's light that spot readings may miss, from which they are blamed."""
_SHORTEST_SHADE_S = 900.0
_LEAST_LOST_K = 2.0
_BRIGHT_W_M2 = 300.0
_SHIFTED_CLOCK = Message("a shifted clock (check the logger's time and utc_offset_h)")
_SUN_MISFIT = "The irradiance does not fit the sun's times"
"""How the warnings of `analysis.inputs.sun_timing` begin."""
_LEFT, _CLEARLY_LEFT = 0.5, 0.1
"""The share of the squared error that freeing a suspect may leave: to be named, and to go before shade."""
_AS_GOOD = 0.15
"""Suspects whose shares differ by less cannot be told apart."""


def likely_cause(runs: Sequence[Validation], names: Sequence[str], slopes: Array) -> Message:
    """What to check, from the day that fits worst. `slopes` are those of the fitted `names` at every row."""
    worst = int(np.argmax([run.indicators["rmse"] or 0.0 for run in runs]))
    run, first = runs[worst], sum(run.n for run in runs[:worst])
    cause = None
    if run.target not in SKY and run.rows.is_temperature and len(run.rows.time_s) > 2:
        cause = _change_of_water(run) or _clock_warned_of(run) or _spot_readings(run)
        if cause is None:
            wrong, left = _wrong_input(run, names, slopes[first : first + run.n])
            cause = wrong if left < _CLEARLY_LEFT else _shade(run) or (wrong if left < _LEFT else None)
    if cause is None:
        return Message(
            "No one cause stands out. Check the dimensions, the clock and the columns, and choose only hours "
            "in which the mirror was on the sun."
        )
    if len(runs) == 1:
        return Message("Likely cause: {cause}", cause=cause)
    return Message(
        "Likely cause, in {file} on {date}: {cause}",
        file=run.trial.log.name,
        date=str(run.result.date),
        cause=cause,
    )


def _clock(time_s: float) -> str:
    minutes = round(time_s / 60)
    return f"{minutes // 60 % 24:02d}:{minutes % 60:02d}"


def _change_of_water(run: Validation) -> Message | None:
    """One fall, far steeper than the steps on either side of it, that the log does not bounce back from."""
    rows = run.rows
    if rows.target not in LIQUID or not run.result.rig.circuit.holds_water:
        return None
    steps = np.diff(rows.measured - rows.model)
    falls = np.where((np.diff(rows.measured) < 0) & rows.tests[1:], -steps, 0.0)
    at = int(np.argmax(falls))
    around = np.concatenate((steps[max(at - 1, 0) : at], steps[at + 1 : at + 2]))
    if falls[at] < max(_LEAST_DROP_K, _USUAL_STEPS * np.median(np.abs(steps)), 2 * np.abs(around).max()):
        return None
    return Message(
        "a change of water just before {time}. If so, mark a restart there.", time=_clock(rows.time_s[at + 1])
    )


def _clock_warned_of(run: Validation) -> Message | None:
    if not any(warning.startswith(_SUN_MISFIT) for warning in run.trial.warnings):
        return None
    return Message("{clause}.", clause=_SHIFTED_CLOCK)


def _spot_readings(run: Validation) -> Message | None:
    if missed_share(run.trial) < _BROKEN_CLOUD:
        return None
    return Message(
        "spot readings under broken cloud, which miss the light between them. Read the meter every minute, "
        "or use a clear day."
    )


def _shade(run: Validation) -> Message | None:
    """The longest spell in bright sun in which the log gains nothing and the model does."""
    rows, result = run.rows, run.result
    bright = np.interp(rows.time_s, result.time_s, result.columns["dni_w_m2"]) > _BRIGHT_W_M2
    if rows.from_inlet:
        dark = (rows.rise < 0.2 * rows.model_rise) & (rows.model_rise > 1)
    else:
        # A smooth peak that comes early is a matter of losses. Shade bends the curve at once.
        logged, own = _rate(rows, rows.measured), _rate(rows, rows.model)
        dark = (logged < 0) & (own - logged > 0.5 * np.quantile(logged, 0.9)) & (np.quantile(logged, 0.9) > 0)
    edges = np.flatnonzero(np.diff(np.concatenate(([0], dark & bright, [0])))).reshape(-1, 2)
    spells = rows.time_s[np.minimum(edges, len(rows.time_s) - 1)]
    if not len(spells) or np.ptp(spells, axis=1).max() < _SHORTEST_SHADE_S:
        return None
    start_s, end_s = spells[np.argmax(np.ptp(spells, axis=1))]
    lost_k = np.diff(np.interp([start_s, end_s], rows.time_s, rows.model - rows.measured))[0]
    if not rows.from_inlet and (lost_k < _LEAST_LOST_K or not _bends(rows, start_s)):
        return None
    return Message(
        "the rig was shaded or off the sun from about {start}. If so, mark those hours as shaded.",
        start=_clock(start_s),
    )


def _rate(rows: Rows, values: Array, shift_s: float = 0.0) -> Array:
    """The change over the quarter hour that begins `shift_s` after each row."""
    begin_s = rows.time_s + shift_s
    return np.interp(begin_s + _SHORTEST_SHADE_S, rows.time_s, values) - np.interp(
        begin_s, rows.time_s, values
    )


def _bends(rows: Rows, at_s: float) -> bool:
    """Whether the log's warming gives way by half of its usual best within half an hour."""
    after, before = (_rate(rows, rows.measured, shift_s) for shift_s in (0.0, -2 * _SHORTEST_SHADE_S))
    return bool(np.interp(at_s, rows.time_s, before - after) > 0.5 * np.quantile(after, 0.9))


def _suspects(run: Validation) -> Iterator[tuple[str, float, Message]]:
    """Inputs that users often have wrong, each with a value to try."""
    rig = run.result.rig
    if rig["sky"] != "lamp":
        other = rig["utc_offset_h"] + (-0.5 if rig["utc_offset_h"] > 0 else 0.5)
        yield "utc_offset_h", other, _SHIFTED_CLOCK
    if rig.circuit.holds_water:
        less = 0.8 * rig["water_volume_l"]
        yield "water_volume_l", less, Message("a wrong volume (measure water_volume_l)")
    if "wind" not in run.trial.conditions.signals:
        yield (
            "wind_m_s",
            rig["wind_m_s"] + 1.5,
            Message("wind that was not logged (log it, or free wind_m_s)"),
        )


def _wrong_input(run: Validation, names: Sequence[str], slopes: Array) -> tuple[Message | None, float]:
    """The suspects whose effect has the error's shape, and the share that they leave. Each takes a run."""
    error, left = run.measured - run.model, {}
    for name, value, cause in _suspects(run):
        if name in names:
            continue
        try:
            other = run.trial.compare(run.result.rig.replace(**{name: value}))
        except InputError:
            continue
        if other.n == run.n:
            left[cause] = _unexplained(error, np.column_stack((slopes, other.model - run.model)))
    # A fitted value that stopped at its bound leaves error of its own shape, which is no suspect's doing.
    own = _unexplained(error, slopes)
    if own < _LEFT * (error @ error):
        return Message(
            "a wrong size, volume or irradiance, beyond what the fitted values can make up for. Check them "
            "and their units."
        ), float(own / (error @ error))
    best = min(left.values(), default=own)
    if best >= _LEFT * own:
        return None, 1.0
    first, *others = sorted(
        (cause for cause in left if left[cause] <= best + _AS_GOOD * own), key=left.__getitem__
    )
    for cause in others:
        first = Message("{one} or {other}", one=first, other=cause)
    return Message("{clause}.", clause=first), best / own


def _unexplained(error: Array, shapes: Array) -> float:
    shapes = shapes / np.maximum(np.linalg.norm(shapes, axis=0), 1e-6)
    return float(np.sum((error - shapes @ np.linalg.lstsq(shapes, error, rcond=1e-4)[0]) ** 2))
