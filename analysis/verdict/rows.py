"""Which compared rows test the model, and what their rise is counted from."""

from dataclasses import dataclass

import numpy as np

from analysis.inputs.traces import flow_threshold
from analysis.plateau import NEAR_K, plateau
from fielddata.options import Role
from physics.arrays import Array, Mask
from physics.heat.fluids import ZERO_C
from physics.parameters.designs import is_flowing
from physics.parameters.rig import Rig
from physics.results.result import Result
from physics.weather.conditions import Conditions, Signal

LIQUID: tuple[Role, ...] = ("fluid", "outlet", "inlet")
SKY: tuple[Role, ...] = ("ambient", "ghi", "dni")
_MODEL_BOILS_K = 1.0
_SAME_PLATEAU_K = 5.0
"""A log that levels off further than this from the model's boiling point shows an error, and is scored."""
_WATER_J_KG_K = 4180.0


@dataclass(frozen=True, eq=False)
class Rows:
    """The compared rows, but for those of a first flush.

    Attributes:
        base: What the rise is counted from: the logged inlet, the last start's reading, or zero for
            what is not a temperature.
        tests: Neither a reading that starts the run, nor one at which model and log both boil.
    """

    target: Role
    unit: str
    time_s: Array
    measured: Array
    model: Array
    base: Array
    from_inlet: bool
    tests: Mask
    model_boils: Mask
    log_boils: Mask

    @property
    def is_temperature(self) -> bool:
        return self.unit == "°C"

    @property
    def error_unit(self) -> str:
        return "K" if self.is_temperature else self.unit

    @property
    def rise(self) -> Array:
        return self.measured - self.base

    @property
    def model_rise(self) -> Array:
        return self.model - self.base


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2))) if len(values) else 0.0


def rows_of(
    target: Role, unit: str, time_s: Array, measured: Array, model: Array, result: Result, given: Conditions
) -> Rows:
    """The rows of a run under the `given` conditions."""
    rig, of_rig = result.rig, unit == "°C" and target not in SKY
    inlet = given.signals.get("inlet") if of_rig and is_flowing(rig) else None
    restarts_s = [at_s for at_s, _ in given.restarts if of_rig]
    starts = np.unique(np.searchsorted(time_s, [time_s[0], *restarts_s]))
    starts = starts[starts < len(time_s)]
    if inlet:
        base = inlet.at(time_s) - ZERO_C
    elif unit == "°C":
        base = measured[starts[np.searchsorted(starts, np.arange(len(time_s)), side="right") - 1]]
    else:
        base = np.zeros(len(time_s))

    model_boils, log_boils = _boiling(target, measured, model, result)
    tests = ~(model_boils & log_boils)
    tests[starts[1:]] = False
    if of_rig and given.initial_k is not None and time_s[0] == given.start_s:
        tests[0] &= abs(measured[0] + ZERO_C - given.initial_k) > 1e-6

    kept = np.ones(len(time_s), bool)
    flow = given.signals.get("flow") if "flow" in rig.circuit.drivers else None
    if flow and (target == "outlet" or (target == "fluid" and is_flowing(rig))):
        kept = _flushed(time_s, flow, float(result.time_s[0]), _contents_kg(rig, measured))
    return Rows(
        target, unit, time_s[kept], measured[kept], model[kept], base[kept], inlet is not None,
        tests[kept], model_boils[kept], log_boils[kept],
    )  # fmt: skip


def _boiling(target: Role, measured: Array, model: Array, result: Result) -> tuple[Mask, Mask]:
    """Where the model boils, and where the log does."""
    boiling_c = result.boiling_c
    if boiling_c is None or target not in LIQUID:
        return np.zeros(len(model), bool), np.zeros(len(model), bool)
    log_boils = np.abs(measured - boiling_c) <= NEAR_K
    if measured.max() > boiling_c - _SAME_PLATEAU_K:
        level_k = plateau(measured + ZERO_C, result.rig.site.pressure_pa)
        if level_k is not None and abs(level_k - ZERO_C - boiling_c) <= _SAME_PLATEAU_K:
            log_boils |= np.abs(measured + ZERO_C - level_k) <= NEAR_K
    return np.abs(model - boiling_c) <= _MODEL_BOILS_K, log_boils


def _contents_kg(rig: Rig, measured: Array) -> float:
    """A rated collector has no volume, so its heat capacity counts as so much water."""
    litres = rig.collector.holds_l(rig.values)
    if litres is None:
        return float(rig["capacity_j_m2_k"] * rig.area_m2 / _WATER_J_KG_K)
    return litres * float(rig.liquid.density(rig.liquid.level(float(measured[0]) + ZERO_C))) / 1000


def _flushed(time_s: Array, flow: Signal, start_s: float, contents_kg: float) -> Mask:
    """Whether the collector's contents were replaced since the pump last stood still, or the run began."""
    steps = np.diff(flow.time_s) * (flow.values[1:] + flow.values[:-1]) / 2
    passed_kg = np.concatenate(([0.0], np.cumsum(steps)))

    def passed(at_s: Array) -> Array:
        beyond_s = at_s - np.clip(at_s, flow.time_s[0], flow.time_s[-1])
        return np.interp(at_s, flow.time_s, passed_kg) + beyond_s * flow.at(at_s)

    stopped = (flow.values <= flow_threshold(flow.values)) & (flow.time_s > start_s)
    still_s = np.concatenate(([start_s], flow.time_s[stopped]))
    last_s = still_s[np.maximum(np.searchsorted(still_s, time_s, side="right") - 1, 0)]
    return passed(time_s) - passed(last_s) >= contents_kg
