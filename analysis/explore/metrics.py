"""The results that a study can be about."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from physics.heat.fluids import ZERO_C, saturation
from physics.messages import InputError, Message
from physics.parameters.rig import Rig
from physics.parameters.site import Site

Summary = Mapping[str, Any]


class Metric(NamedTuple):
    """How a result is shown. RMSE has the unit of the compared channel where that is no temperature."""

    label: Message
    unit: str


METRICS = {
    "peak_fluid_c": Metric(Message("Peak temperature"), "°C"),
    "time_to_boil_min": Metric(Message("Time to boil"), "min"),
    "steam_kg": Metric(Message("Steam"), "kg"),
    "efficiency": Metric(Message("Efficiency on incident light"), ""),
    "useful_kwh": Metric(Message("Useful heat"), "kWh"),
    "peak_useful_kwh": Metric(Message("Useful heat at the peak"), "kWh"),
    "efficiency_to_peak": Metric(Message("Efficiency to the peak"), ""),
    "rmse": Metric(Message("RMSE"), "K"),
}
"""By their key in a run's summary. `rmse` is there only with a log."""
OF_BOILING = ("time_to_boil_min", "steam_kg")
OF_THE_PEAK = ("peak_useful_kwh", "efficiency_to_peak")


def check_metric(key: str, has_log: bool) -> None:
    if key not in METRICS:
        raise InputError(
            Message("There is no result “{key}”. Choose from: {keys}.", key=key[:60], keys=", ".join(METRICS))
        )
    if key == "rmse" and not has_log:
        raise InputError(Message("RMSE needs a log to compare with. Give one, or choose another result."))


def change_in(key: str, before: Summary, after: Summary) -> float | None:
    """After − before, or None where either is undefined."""
    return None if before.get(key) is None or after.get(key) is None else float(after[key] - before[key])


def metrics_of(can_boil: bool, has_log: bool = False, holds_water: bool = True) -> list[str]:
    """The keys of `METRICS` that mean something for a rig."""
    idle = OF_BOILING * (not can_boil) + OF_THE_PEAK * (not holds_water) + ("rmse",) * (not has_log)
    return [key for key in METRICS if key not in idle]


def boiling_c(rig: Rig) -> float | None:
    """The rig's boiling point, or None for oil and for the published CPC model, which never boil."""
    if not rig.can_boil:
        return None
    relief_kpa = rig["relief_pressure_kpa"] if rig.is_active("relief_pressure_kpa") else None
    return _boiling_c(relief_kpa, rig["altitude_m"])


@lru_cache(maxsize=1024)
def _boiling_c(relief_kpa: float | None, altitude_m: float) -> float:
    pressure_pa = Site(0, 0, altitude_m, 0).pressure_pa if relief_kpa is None else 1000 * relief_kpa
    return float(saturation(pressure_pa).kelvin) - ZERO_C
