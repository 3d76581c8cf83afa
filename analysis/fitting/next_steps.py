"""What a fit's interval would become after each cheap step."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from analysis.fitting.budget import Effect, Frame, Rerun, reach
from analysis.fitting.doubts.doubt import Cure, with_signals
from analysis.fitting.doubts.inputs import CHANGING_WIND
from analysis.fitting.freedom import size_of
from analysis.noise import Stretch, spread_of
from analysis.validation import Trial
from physics.arrays import Array
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.weather.conditions import Signal

Promise = tuple[str, Message, Array]
"""A step's key and text, and how far the values would then reach."""

_MINOR = 0.12
"""A doubt under this share of the whole interval is not worth a step, nor a run."""
_LOSSES = (
    "wind_m_s", "emittance", "support_loss_w_m_k", "insulation_conductivity_w_m_k", "tank_loss_w_k",
    "a1_w_m2_k",
)  # fmt: skip
_OF_COOLING = (
    *_LOSSES,
    "anemometer",
    "air",
    "surface_emittance",
    "pipe_length_m",
    "tank_diameter_m",
    "a2_w_m2_k2",
)
_COLD_K = ZERO_C + 10
_SHADE_S, _MOST_RERUN = 3600.0, 4


def promises(frame: Frame, effects: Sequence[Effect], scatter: Array, rerun: Rerun) -> Iterator[Promise]:
    """`scatter` holds the shifts that the scatter of the rows allows."""
    whole = np.ptp(reach([scatter, *(effect.shifts for effect in effects)]), axis=0)[:-1]

    def weight(effect: Effect) -> float:
        return float(np.max(np.ptp(reach([effect.shifts]), axis=0)[:-1] / np.maximum(whole, 1e-30)))

    major = sorted((effect for effect in effects if weight(effect) > _MINOR), key=weight, reverse=True)
    for key, text in {cure.key: cure.text for effect in major for cure in effect.doubt.cures}.items():
        cured = [
            _cured(frame, one, next((c for c in one.doubt.cures if c.key == key), None)) for one in effects
        ]
        yield key, text, reach([scatter, *cured])

    cooling = [effect for effect in major if {effect.doubt.key, effect.doubt.parameter} & set(_OF_COOLING)]
    if not cooling or not frame.rig.circuit.holds_water:
        return
    trials = [run.trial for run in frame.runs]
    if all((trial.conditions.initial_k or 0) > _COLD_K + 8 for trial in trials):
        colder = [replace(trial, conditions=replace(trial.conditions, initial_k=_COLD_K)) for trial in trials]
        text = Message("Start with water at 10 °C, from a refrigerator or with ice.")
        yield from _redesigned("start_colder", text, frame, colder, (), effects, cooling, scatter, rerun)
    loss = next((one.doubt.parameter for one in cooling if one.doubt.parameter in _LOSSES), None)
    if loss and all(
        np.ptp(trial.time_s) > 3 * _SHADE_S and "focus" not in trial.conditions.signals for trial in trials
    ):
        text = Message(
            "Cover the rig for an hour in the middle of the test, mark that hour as shaded, and fit {name} "
            "too.",
            name=loss,
        )
        yield from _redesigned(
            "shade", text, frame, list(map(_shaded, trials)), (loss,), effects, cooling, scatter, rerun
        )


def _cured(frame: Frame, effect: Effect, cure: Cure | None) -> Array:
    if cure is None:
        return effect.shifts
    if isinstance(cure.left, float | int):
        return effect.shifts * cure.left
    return frame.effect(cure.left, corrections=0).shifts


def _shaded(trial: Trial) -> Trial:
    middle = float(trial.time_s[[0, -1]].mean())
    time_s = middle + 0.5 * _SHADE_S * np.array([-1.001, -1.0, 1.0, 1.001])
    return with_signals(trial, {"focus": Signal(time_s, np.array([1.0, 0, 0, 1]), Message("modelled"))})


def _redesigned(
    key: str, text: Message, frame: Frame, trials: Sequence[Trial], more: Sequence[str],
    effects: Sequence[Effect], cooling: Sequence[Effect], scatter: Array, rerun: Rerun,
) -> Iterator[Promise]:  # fmt: skip
    """The test is run another way. The doubts about its losses are weighed again, and the rest stay."""
    names, count = (*frame.names, *more), len(frame.names)
    try:
        runs = [rerun(trial, frame.quick) for trial in trials]
        other = Frame(runs, frame.quick, names, np.array([size_of(frame.rig, name) for name in names]), rerun)
    except InputError:
        return
    again, shifts = cooling[:_MOST_RERUN], []
    for effect in effects:
        if effect.doubt.parameter in more:
            continue
        own = other.effect(effect.doubt, corrections=0).shifts if effect in again else effect.shifts
        shifts.append(np.column_stack([own[:, :count], own[:, -1]]))
    if "wind_m_s" in more:
        own = other.effect(CHANGING_WIND, corrections=0).shifts
        shifts.append(np.column_stack([own[:, :count], own[:, -1]]))
    # The scatter is taken to be today's, but it meets other slopes.
    cuts = np.cumsum([run.n for run in frame.runs])[:-1]
    stretches = [
        Stretch(run.time_s, run.measured - run.model, own)
        for run, own in zip(frame.runs, np.split(other.slopes, cuts), strict=True)
    ]
    if (spread := spread_of(stretches)).freedom > 0:
        errors = np.append(spread.errors[:count], scatter[1, -1])
        yield key, text, reach([np.array([-errors, errors]), *shifts])
