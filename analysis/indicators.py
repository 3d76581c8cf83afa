"""How well a model follows measurements. Every error is measured − model."""

from typing import NamedTuple

import numpy as np

from physics.arrays import Array
from physics.messages import Message


class Indicator(NamedTuple):
    """How an indicator is shown. Its unit is the one for temperatures; see `unit_of` for others."""

    label: Message
    unit: str
    help: Message


# fmt: off
INDICATORS = {
    "r2": Indicator(Message("R²"), "", Message(
        "Coefficient of determination, 1 − SSE/SST. 1 is perfect; below 0, the mean of the measurements "
        "does better than the model.")),
    "mse": Indicator(Message("MSE"), "K²", Message("Mean squared error.")),
    "rmse": Indicator(Message("RMSE"), "K", Message("Root of the mean squared error.")),
    "mpe": Indicator(Message("MPE"), "", Message(
        "Mean of (measured − model) ÷ measured, as a fraction, with temperatures in °C. Undefined if a "
        "measured value is 0.")),
    "mape": Indicator(Message("MAPE"), "", Message(
        "Mean size of (measured − model) ÷ measured, as a fraction, with temperatures in °C. Undefined if a "
        "measured value is 0.")),
    "me": Indicator(Message("ME"), "K", Message("Mean of measured − model: negative if the model runs hot.")),
    "mae": Indicator(Message("MAE"), "K", Message("Mean absolute error.")),
}
# fmt: on


def unit_of(key: str, measured_unit: str) -> str:
    """An indicator's unit, given that of the compared channel.

    >>> unit_of("rmse", "°C"), unit_of("mse", "W/m²"), unit_of("r2", "W/m²")
    ('K', '(W/m²)²', '')
    """
    unit = INDICATORS[key].unit
    if not unit or measured_unit == "°C":
        return unit
    return f"({measured_unit})²" if key == "mse" else measured_unit


def indicators(measured: Array, model: Array) -> dict[str, float | None]:
    """The seven `INDICATORS` of paired values, with None for any that is undefined.

    >>> found = indicators(np.array([20.0, 40.0]), np.array([22.0, 40.0]))
    >>> found["r2"], found["me"], found["mape"]
    (0.98, -1.0, 0.05)
    """
    measured = np.asarray(measured, float)
    error = measured - model
    if not error.size:
        return dict.fromkeys(INDICATORS)
    with np.errstate(all="ignore"):
        mse = np.mean(error * error)
        # A zero that went through kelvin comes back as rounding noise.
        relative = error / measured if np.abs(measured).min() > 1e-9 else np.array(np.nan)
        found = {
            "r2": 1 - mse / np.var(measured) if np.ptp(measured) > 0 else np.nan,
            "mse": mse,
            "rmse": np.sqrt(mse),
            "mpe": np.mean(relative),
            "mape": np.mean(np.abs(relative)),
            "me": np.mean(error),
            "mae": np.mean(np.abs(error)),
        }
    return {key: float(value) if np.isfinite(value) else None for key, value in found.items()}
