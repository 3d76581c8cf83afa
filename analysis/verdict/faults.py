"""What is wrong with a model that misses, in words. Each is a clause, without its full stop."""

import numpy as np

from analysis.verdict.rows import LIQUID, Rows, rms
from physics.arrays import Mask
from physics.messages import Message

_OFF = 1.1
"""A ratio nearer to 1 than this is not worth naming."""
_HARDLY = 20.0
_EXPLAINS = 0.5
"""A fault is named if mending it would leave at most this share of the RMSE."""
_LONGEST_LAG_S = 7200.0
_LEAST_FALL_K = 3.0
_MOST_ROWS = 200


def fault(rows: Rows) -> Message:
    """The plainest account of the error."""
    error = (rows.model - rows.measured)[rows.tests]
    ratio, left = _ratio(rows)
    lag_s, left_by_lag = _lag(rows)
    if left_by_lag < _EXPLAINS * min(1.0, left):
        if lag_s > 0:
            return Message("The model lags by {minutes:.0f} min", minutes=lag_s / 60)
        return Message("The model runs {minutes:.0f} min early", minutes=-lag_s / 60)
    if cooling := _cooling(rows):
        return cooling
    if ratio < 1 / _HARDLY and rows.is_temperature:
        return _opposed(rows)
    if ratio > 0 and not 1 / _OFF < ratio < _OFF and left < _EXPLAINS:
        return _scaled(rows, ratio)
    mean, unit = float(error.mean()), rows.error_unit
    if abs(mean) < _EXPLAINS * rms(error):
        return Message(
            "The model is off by {error:g} {unit}, now too high and now too low",
            error=short(rms(error)),
            unit=unit,
        )
    if mean > 0:
        return Message("The model is {error:g} {unit} too high on average", error=short(mean), unit=unit)
    return Message("The model is {error:g} {unit} too low on average", error=short(-mean), unit=unit)


def short(value: float) -> float:
    """To two figures.

    >>> short(2.46), short(123.0)
    (2.5, 120.0)
    """
    return float(f"{value:.2g}")


def _warming(rows: Rows) -> Mask:
    """The rows that show the rate: a tank's until the log's peak or either's boiling, or else all."""
    if rows.from_inlet or rows.target not in LIQUID or rows.rise[rows.tests].mean() < 0:
        return rows.tests
    boiled = np.maximum.accumulate(rows.model_boils | rows.log_boils)
    early = rows.tests & ~boiled & (rows.time_s <= rows.time_s[np.argmax(rows.rise)])
    return early if rms(rows.rise[early]) > 0 else rows.tests


def _ratio(rows: Rows) -> tuple[float, float]:
    """The model's rise ÷ the log's, and the share of the error in those rows that this does not explain."""
    early = _warming(rows)
    own, logged = rows.model_rise[early], rows.rise[early]
    ratio = float(own @ logged / (logged @ logged))
    return ratio, rms(own - ratio * logged) / max(rms(own - logged), 1e-12)


def _lag(rows: Rows) -> tuple[float, float]:
    """The delay of the model that explains most, and the share of the error that it leaves."""
    every = slice(None, None, 1 + int(rows.tests.sum()) // _MOST_ROWS)
    time_s, logged = rows.time_s[rows.tests][every], rows.rise[rows.tests][every]
    reach_s = min(_LONGEST_LAG_S, (time_s[-1] - time_s[0]) / 4)
    step_s = 300.0 if reach_s > 1800 else 60.0
    lags_s = step_s * np.arange(-(reach_s // step_s), reach_s // step_s + 1)
    moved = np.interp(time_s + lags_s[:, None], rows.time_s, rows.model_rise, right=np.nan)
    left = np.sqrt(np.nanmean((moved - logged) ** 2, axis=1))
    best = int(np.argmin(left))
    if best in (0, len(lags_s) - 1):
        return 0.0, 1.0
    return float(lags_s[best]), float(left[best] / max(left[len(lags_s) // 2], 1e-12))


def _cooling(rows: Rows) -> Message | None:
    """Where most of the error arises after the log's peak."""
    if rows.from_inlet or not rows.is_temperature or rows.base[0] != rows.base[-1]:
        return None
    top = int(np.flatnonzero(rows.measured >= rows.measured.max() - 0.5)[-1])
    logged, own = rows.measured[top] - rows.measured[top:], rows.model[top] - rows.model[top:]
    before = rms((rows.model - rows.measured)[: top + 1])
    if len(logged) < 3 or logged[-1] < _LEAST_FALL_K or before > _EXPLAINS * rms(own - logged):
        return None
    ratio = float(own @ logged / (logged @ logged))
    if ratio < 1 / _HARDLY:
        return Message("The model does not cool when the log does")
    if ratio > _OFF:
        return Message("The model cools {times:g} times too fast", times=short(ratio))
    if ratio < 1 / _OFF:
        return Message("The model cools {times:g} times too slowly", times=short(1 / ratio))
    return None


def _opposed(rows: Rows) -> Message:
    if rows.rise[rows.tests].mean() < 0:
        return Message("The model does not cool when the log does")
    return Message("The model does not warm when the log does")


def _scaled(rows: Rows, ratio: float) -> Message:
    times, more = short(max(ratio, 1 / ratio)), ratio > 1
    if not rows.is_temperature:
        if more:
            return Message("The model is {times:g} times too high", times=times)
        return Message("The model is {times:g} times too low", times=times)
    if rows.rise[rows.tests].mean() < 0:
        if more:
            return Message("The model cools {times:g} times too fast", times=times)
        return Message("The model cools {times:g} times too slowly", times=times)
    if rows.from_inlet or rows.target not in LIQUID:
        if more:
            return Message("The model's rise is {times:g} times too large", times=times)
        return Message("The model's rise is {times:g} times too small", times=times)
    if more:
        return Message("The model warms {times:g} times too fast", times=times)
    return Message("The model warms {times:g} times too slowly", times=times)
