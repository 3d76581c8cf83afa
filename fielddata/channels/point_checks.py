"""Quality checks. Each marks points; none changes a value."""

from enum import IntEnum

import numpy as np
from scipy import ndimage

from fielddata.options import Role
from physics.arrays import Array, Mask
from physics.heat.fluids import ZERO_C
from physics.messages import Message


class Flag(IntEnum):
    """Why a point is doubted."""

    GOOD = 0
    MISSING = 1
    CODE = 2
    IMPOSSIBLE = 3
    SPIKE = 4
    STUCK = 5
    REPEATED_TIME = 6
    BACKWARD_TIME = 7
    NO_TIME = 8

    @property
    def label(self) -> Message:
        return _LABELS[self]


_LABELS = {
    Flag.GOOD: Message("good"),
    Flag.MISSING: Message("missing"),
    Flag.CODE: Message("sensor code"),
    Flag.IMPOSSIBLE: Message("impossible value"),
    Flag.SPIKE: Message("spike"),
    Flag.STUCK: Message("stuck value"),
    Flag.REPEATED_TIME: Message("repeated time"),
    Flag.BACKWARD_TIME: Message("backward time"),
    Flag.NO_TIME: Message("no time"),
}
_ALWAYS_CODES = (-999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -6999.0, -7999.0, -32768.0)
# Codes that a sound sensor may also pass through: a DS18B20's in °C and °F, and solar controllers'.
_LONE_CODES = (-127.0, -196.6, 85.0, 185.0, 888.8, -88.8, 999.9, 999.0, 9999.0, -99.0, -99.9)
_LIMITS = {
    "temperature": (ZERO_C - 70, ZERO_C + 800),
    "ambient": (ZERO_C - 70, ZERO_C + 65),
    "irradiance": (-50.0, 1800.0),
    "dni": (-50.0, 1410.0),
    "speed": (-1.0, 75.0),
    "flow": (-1000.0, 1000.0),
    "pressure": (-1.1e5, 5e7),
    "incidence": (-np.pi, np.pi),
    "focus": (-0.01, 1.01),
}
_SPIKE_ROWS = 3
_HAND_ROWS = 100
# How fast a part can warm once the sun or the pump reaches it, in K/s. Assumed, and generous.
_FASTEST = {"fluid": 10 / 60, "tank_wall": 10 / 60} | dict.fromkeys(
    ("absorber", "glass", "cover", "vapour", "outlet"), 1.0
)
_STUCK_S = 1800.0
_BOILING_K = (ZERO_C + 85, ZERO_C + 215)


def long_gap_s(step_s: float) -> float:
    """A longer time without a value is a gap that the user is told about."""
    return max(600.0, 2.5 * step_s)


def _runs(values: Array) -> tuple[np.typing.NDArray[np.intp], np.typing.NDArray[np.intp]]:
    """Where each run of equal values starts, and where the next does."""
    starts = np.flatnonzero(np.concatenate(([True], values[1:] != values[:-1])))
    return starts, np.append(starts[1:], len(values))


def sensor_codes(values: Array, may_be_temperature: bool) -> Mask:
    """Numbers that stand for a fault. One that could be a reading must stand apart from its neighbours."""
    coded, lone = np.zeros((2, len(values)), bool)
    rows = np.flatnonzero((values >= 85) | (values < -85))
    coded[rows] = np.isin(values[rows], _ALWAYS_CODES) | (np.abs(values[rows]) > 1e30)
    lone[rows] = np.isin(values[rows], _LONE_CODES) if may_be_temperature else values[rows] == 9999
    if not lone.any():
        return coded
    sound = np.flatnonzero(np.isfinite(values) & ~coded & ~lone)
    rows = np.flatnonzero(lone)
    if not len(sound):
        coded[rows] = ~np.isin(values[rows], (85.0, 185.0)) | (len(np.unique(values[rows])) > 1)
        return coded
    after = np.searchsorted(sound, rows)
    near = [values[sound[np.clip(after + shift, 0, len(sound) - 1)]] for shift in (-2, -1, 0, 1)]
    apart = np.minimum(np.abs(values[rows] - near[1]), np.abs(values[rows] - near[2]))
    pace = np.maximum(np.abs(near[1] - near[0]), np.abs(near[3] - near[2]))
    between = (values[rows] - near[1]) * (values[rows] - near[2]) < 0
    # Among steady readings with decimals, even a small leap to a round code gives it away.
    around = values[sound[np.clip(after[:, None] + np.arange(-5, 5), 0, len(sound) - 1)]]
    steady = apart > np.maximum(1.0, 4 * np.abs(np.diff(around)).max(axis=1))
    fine = (around % 1 != 0).any(axis=1) | (len(sound) > _HAND_ROWS)
    coded[rows] = ((apart > np.maximum(np.where(fine, 5.0, 10.0), 3 * pace)) | (steady & fine)) & ~between
    return coded


def impossible(si: Array, role: Role | None, quantity: str) -> Mask:
    low, high = _LIMITS.get(role or "", _LIMITS.get(quantity, (-np.inf, np.inf)))
    return (si < low) | (si > high)


def jumps(values: Array, floor: float) -> Mask:
    """Up to three rows that leap away from their neighbours and leap back.

    A running median follows steps and ramps exactly, so only excursions differ from it. They must pass
    `floor` and six times the usual change between rows nearby, and begin and end abruptly.
    """
    found = np.zeros(len(values), bool)
    steps = np.abs(np.diff(values))
    if len(values) < 2 * _SPIKE_ROWS + 1 or _SPIKE_ROWS * steps.max() <= floor:
        return found
    excess = values - ndimage.median_filter(values, 2 * _SPIKE_ROWS + 1, mode="mirror")
    rows = np.flatnonzero(np.abs(excess) > floor)
    if not len(rows):
        return found
    nearby = np.abs(rows[:, None] + np.arange(-8, 8))
    nearby = np.clip(np.minimum(nearby, 2 * (len(steps) - 1) - nearby), 0, None)
    found[rows] = np.abs(excess[rows]) > 6 * np.median(steps[nearby], axis=1)
    starts, ends = _runs(found.astype(float))
    edges = np.concatenate(([np.inf], steps, [np.inf]))
    height = np.maximum.reduceat(np.abs(excess), starts)
    least = np.minimum.reduceat(np.abs(excess), starts)
    abrupt = np.minimum(edges[starts], edges[ends]) > np.maximum(
        0.7 * least, np.minimum(0.5 * height, 5 * floor)
    )
    return found & np.repeat(abrupt, ends - starts)


def least_spike(si: Array, role: Role | None, quantity: str, step_s: float) -> float:
    """The smallest excursion that cannot be real, in SI units. It grows with the time between rows."""
    minutes = step_s / 60
    match quantity:
        case "temperature" if role == "ambient":
            return min(3 + minutes, 12.0)
        case "temperature":
            return min(3 + 2 * minutes, 30.0) * (1 if role in ("fluid", "tank_wall") else 2)
        case "flow" | "pressure":
            return float(np.quantile(np.abs(si), 0.95)) * (0.3 if minutes < 0.5 else 2.0) + 1e-9
        case "angle":
            return float(np.radians(5 + minutes))
        case "speed":
            return 15.0
    return 100.0 if quantity == "irradiance" else 0.5


def _slips(kelvin: Array, floor: float) -> Mask:
    """Single rows far off a line that their neighbours keep to, as a slip of the pen in a steep log is."""
    found = np.zeros(len(kelvin), bool)
    steps = np.diff(kelvin)
    leaps = np.minimum(np.abs(steps[:-1]), np.abs(steps[1:]))
    for row in (np.flatnonzero((leaps > floor) & (steps[:-1] * steps[1:] < 0))[:1000] + 1).tolist():
        others = np.abs(np.concatenate((steps[max(0, row - 4) : row - 1], steps[row + 1 : row + 4])))
        across = abs(kelvin[row + 1] - kelvin[row - 1])
        found[row] = len(others) > 1 and leaps[row - 1] > max(4 * others.max(), 2 * across)
    return found


def _dropouts(kelvin: Array) -> Mask:
    """Runs of exactly 0 °C amid far warmer readings, which a thermocouple board gives without its probe."""
    zero = kelvin == ZERO_C
    if not zero.any() or zero.all():
        return np.zeros(len(kelvin), bool)
    starts, ends = _runs(zero.astype(float))
    beside = np.concatenate(([np.inf], kelvin, [np.inf]))
    warm = np.minimum(beside[starts], beside[ends + 1]) > ZERO_C + 10
    return np.asarray(zero & np.repeat(warm, ends - starts))


def _judge_temperature(
    found: Mask, kelvin: Array, role: Role | None, step_s: float, air_k: float, flowing: bool
) -> None:
    """Amends `found` where a leap has a known cause, and at the first row, which seeds the model."""
    steps, fastest = np.diff(kelvin), _FASTEST.get(role or "", 0.0) * step_s
    if found.all() or len(steps) < 4:
        return
    if role == "fluid" and kelvin[3] < _BOILING_K[0] and not flowing:
        fastest = 0.0  # Still water keeps its pace until it boils.
    cold = (air_k - 10, air_k + 10) if np.isfinite(air_k) else (ZERO_C + 12, ZERO_C + 45)
    head, tail = int(np.argmin(found)), int(np.argmin(found[::-1]))
    if (
        head
        and cold[0] <= kelvin[0] <= cold[1]
        and steps[head - 1] > 0
        and np.abs(steps[:head]).max() <= fastest
    ):
        found[:head] = False
    if tail and role in ("absorber", "glass", "cover", "vapour"):  # Turned away from the sun.
        found[-tail:] = not (
            kelvin[-1] >= cold[0] and ((steps[-tail:] < 0) & (steps[-tail:] >= -fastest)).all()
        )
    if role == "outlet":  # A pump that starts pushes out a slug of hot fluid, which trails off.
        for row in np.flatnonzero(found[1:-3] & ~found[2:-2]) + 1:
            found[row] = not (-steps[row] > -steps[row + 1] > 0.1 * steps[row - 1] > 0 > steps[row + 2])
    if role == "fluid" and (steps[1:4] >= 0).all() and -steps[0] > max(5.0, 3 * steps[1:4].max()):
        found[0] = True


def spikes(
    si: Array, role: Role | None, quantity: str, step_s: float, garbled: Mask, air_k: float, flowing: bool
) -> Mask:
    """Excursions that are not real.

    `garbled` marks rows in which other channels have failed together. `air_k` is the first air temperature,
    or NaN, and `flowing` whether the log has a flow or an inlet.
    """
    floor = least_spike(si, role, quantity, step_s)
    found = jumps(si, floor)
    if quantity == "temperature":
        found |= _slips(si, floor)
        _judge_temperature(found, si, role, step_s, air_k, flowing)
        found |= _dropouts(si)
    if quantity == "flow" and found.any():  # The pump starts after the logger, or stops before it.
        running = np.flatnonzero(np.abs(si) > 0.1 * np.abs(np.median(si)))
        if len(running):
            found[: running[0]] = found[running[-1] + 1 :] = False
    if quantity == "fraction":
        return found & garbled
    if quantity == "irradiance" and found.any():
        # Clouds make real dips and real bursts. A burst is false if the sky nowhere near it comes close.
        window = int(np.clip(7200 / max(step_s, 1e-3), 25, 7200))
        brightest = ndimage.maximum_filter1d(np.where(found, 0.0, si), window)
        beyond = si > (1.15 if role == "dni" else 1.5) * brightest + 50
        found &= garbled | (beyond & ((si > 1100) | ((brightest < 5) & (step_s <= 60))))
    return found


def stuck(time_s: Array, si: Array, role: Role | None, quantity: str) -> Mask:
    """A reading that freezes for half an hour, then leaps to catch up or never moves again.

    Steady inputs, night, calm and a boiling plateau hold still for good reasons, and are not marked.
    """
    found = np.zeros(len(si), bool)
    if quantity not in ("temperature", "irradiance") or role == "inlet" or len(si) < 10:
        return found
    same = si[1:] == si[:-1]
    if not (same[:-4] & same[1:-3] & same[2:-2] & same[3:-1] & same[4:]).any():
        return found
    starts, ends = _runs(si)
    long = ends - starts >= 6
    starts, ends = starts[long], ends[long]
    long = (time_s[ends - 1] - time_s[starts] >= _STUCK_S) & (starts > 0)
    if not long.any():
        return found
    steps = np.abs(np.diff(si))
    quantum = steps[steps > 0].min()
    leap = max(2.0 if quantity == "temperature" else 30.0, 3 * quantum)
    for start, end in zip(starts[long].tolist(), ends[long].tolist(), strict=True):
        value, before = si[start], steps[max(0, start - 10) : start]
        if quantity == "irradiance" and (value < 20 or not before[:-1].any()):
            continue
        earlier = si[max(0, 2 * start - end) : start + 1]
        if len(earlier) > 5 and np.ptp(earlier) < 1.5 * quantum:
            continue  # It was at rest already.
        may_boil = quantity == "temperature" and role != "ambient" and _BOILING_K[0] <= value <= _BOILING_K[1]
        if may_boil and value >= np.median(si[max(0, start - 10) : start]) - 1:
            continue
        if end < len(si):
            found[start + 1 : end] = steps[end - 1] >= max(leap, 3 * np.median(before))
        else:
            found[start + 1 :] = before.all() and len(before) >= 5 and time_s[-1] - time_s[start] >= 3600
    return found


def backward_times(time_s: Array) -> Mask:
    """Rows whose stamp is out of line with both neighbours, or goes over a time already logged."""
    found = np.zeros(len(time_s), bool)
    falls = np.diff(time_s) < 0
    if not falls.any() or falls.mean() > 0.25:  # Rows sorted by another column only need sorting again.
        return found
    before, own, after = time_s[:-2], time_s[1:-1], time_s[2:]
    astray = (before <= after) & ((own > after) | (own < before))
    away = np.concatenate(([0], np.where(astray, np.abs(own - (before + after) / 2), 0), [0]))
    found[1:-1] = astray & (away[1:-1] >= away[:-2]) & (away[1:-1] > away[2:])
    rows = np.flatnonzero(~found)
    parts = np.split(rows, np.flatnonzero(np.diff(time_s[rows]) < 0) + 1)
    covered: list[tuple[float, float]] = []
    for part in parts:
        for first, last in covered[-20:]:
            found[part] |= (time_s[part] >= first) & (time_s[part] <= last)
        covered.append((time_s[part[0]], time_s[part[-1]]))
    return found
