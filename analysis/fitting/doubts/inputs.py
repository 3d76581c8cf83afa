"""Doubts about a log's inputs: its meters, and what it did not log. docs/calibration.md gives the sources."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from analysis.evaluation.accuracy import Accuracy
from analysis.fitting.doubts.doubt import Cure, Doubt, End, adjusted, with_signals, with_values
from analysis.inputs.selection import Selection
from analysis.validation import Trial, Validation, prepare
from fielddata.log import Log
from fielddata.reader import reapply
from physics.messages import InputError, Message
from physics.parameters.rig import Rig
from physics.weather.conditions import Signal
from physics.weather.sky import extraterrestrial
from physics.weather.sun import sun_at

CALIBRATED_PERCENT = 2.0
_LIGHT = ("ghi", "dni", "dhi")
_BEAM_RATIOS = {
    "harmattan": (0.46, 1.14),
    "clean": (0.78, 1.21),
    "unknown": (0.46, 1.21),
    "closure": (0.92, 1.01),
}
"""True ÷ estimated beam on 95 % of sunny days."""
_STRONG_BEAM_W_M2 = 550.0
"""An estimate that is weaker than this is as much less sure, as the days at Bauchi show."""
_CLEAREST = 0.75
"""Of global ÷ extraterrestrial irradiance, over a day."""
_UNLOGGED_WIND_M_S, _WIND_AT_RIG = 3.0, 1.4
_UNLOGGED_AIR_K = 6.0
_SPOT_STEP_S = 120.0
_LOG_WIND = Message("Log the wind beside the rig.")
_LOG_DIFFUSE = Message("Log the diffuse light too, by shading a meter with a small disc at each reading.")


def about_inputs(runs: Sequence[Validation], accuracy: Accuracy) -> Iterator[Doubt]:
    rig, signals = runs[0].result.rig, [run.trial.conditions.signals for run in runs]

    def logged(role: str) -> bool:
        return any(role in own for own in signals)

    def lacks(role: str) -> bool:
        return any(role not in own for own in signals)

    if runs[0].trial.unit == "W/m²" or runs[0].target == "ambient":
        role, share = runs[0].target, accuracy.irradiance_percent / 100
        yield Doubt(
            "sensor",
            Message("The compared sensor"),
            (
                partial(_misread, 0, accuracy.temperature_k)
                if role == "ambient"
                else partial(_misread, share, 0),
            ),
        )
        return
    if logged("dni"):
        yield from _about_light([run for run in runs if "dni" in run.trial.conditions.signals], accuracy)
    if lacks("dni"):
        yield _modelled_sun(rig, accuracy)
    yield from _about_wind(rig, logged("wind"), lacks("wind"))
    between_k = math.sqrt(2) * accuracy.temperature_k
    if logged("inlet") or logged("ambient"):
        cure = Cure(
            "thermometers",
            Message("Match the thermometers to 0.1 K in one stirred bath."),
            min(0.1 / max(between_k, 1e-9), 1),
        )
        end = adjusted("inlet", "ambient", plus=between_k)
        yield Doubt("thermometers", Message("Thermometers"), (end,), cures=(cure,))
    if lacks("ambient"):
        off_k = between_k if rig.origin("ambient_max_c").kind == "measured" else _UNLOGGED_AIR_K
        end = with_values(**{name: rig[name] + off_k for name in ("ambient_min_c", "ambient_max_c")})
        cure = Cure("air", Message("Log the air's temperature."), min(between_k / max(off_k, 1e-9), 1))
        yield Doubt("air", Message("Air temperature, not logged"), (end,), "ambient_max_c", True, (cure,))
    if logged("flow"):
        yield Doubt(
            "flow_meter", Message("Flow meter"), (adjusted("flow", times=1 + accuracy.flow_percent / 100),)
        )


def _misread(share: float, offset: float, rig: Rig, trial: Trial) -> tuple[Rig, Trial]:
    return rig, replace(trial, measured=trial.measured * (1 + share) + offset)


def _about_light(runs: Sequence[Validation], accuracy: Accuracy) -> Iterator[Doubt]:
    rig, trials = runs[0].result.rig, [run.trial for run in runs]
    light = max(_mean(runs, "dni_w_m2"), _mean(runs, "ghi_w_m2"), 1.0)
    error = math.hypot(accuracy.irradiance_percent / 100, accuracy.irradiance_w_m2 / light)
    plain = Doubt("meter", Message("Irradiance meter"), (adjusted(*_LIGHT, times=1 + error),))
    calibrate = Cure(
        "calibrate_meter",
        Message("Calibrate the irradiance meter to 2 % beside a station's, and give that accuracy."),
        min(math.hypot(CALIBRATED_PERCENT / 100, accuracy.irradiance_w_m2 / light) / max(error, 1e-9), 1.0),
    )
    ends: tuple[End, ...]
    closure = Doubt("beam", Message("Beam from global − diffuse"), _beam_ends(rig, "closure"), daily=True)
    if any(trial.conditions.signals["dni"].estimated for trial in trials):
        # The estimate magnifies the meter's error, so it is made again from the misread values.
        ends = tuple(
            partial(_read_again, cache(partial(_rescaled, rig, (1 + error) ** sign))) for sign in (1, -1)
        )
        yield replace(plain, ends=ends, cures=(calibrate, Cure("log_diffuse", _LOG_DIFFUSE, plain)))
        own = "estimate_percent" in accuracy.model_fields_set and accuracy.estimate_percent / 100
        ends = (
            _beam_ends(rig, None)
            if own is False
            else tuple(adjusted("dni", times=1 + s * own) for s in (-1, 1))
        )
        cure = Cure("log_diffuse", _LOG_DIFFUSE, closure)
        yield Doubt(
            "beam", Message("Beam, estimated from global irradiance"), ends, daily=True, cures=(cure,)
        )
    else:
        yield replace(plain, cures=(calibrate,))
        if rig["sky"] != "lamp" and any(not trial.log.channel("dni") for trial in trials):
            yield closure
    if rig["sky"] not in ("lamp", "constant") and any(
        trial.conditions.signals.keys().isdisjoint(("ghi", "dhi")) for trial in trials
    ):
        ends = tuple(partial(_with_diffuse, runs, hazy) for hazy in (False, True))
        cure = Cure("log_global", Message("Log the global irradiance beside the beam."))
        yield Doubt("diffuse", Message("Diffuse light, not logged"), ends, daily=True, cures=(cure,))
    if any(map(missed_share, trials)):
        cure = Cure(
            "log_often", Message("Read the irradiance every minute, or use a logger that averages it.")
        )
        end = adjusted(*_LIGHT, times=lambda trial: 1 + missed_share(trial) / math.sqrt(len(trials)))
        yield Doubt("spot_readings", Message("Light between the readings"), (end,), daily=True, cures=(cure,))


def missed_share(trial: Trial) -> float:
    """How far spot readings may miss the day's light: 1.96 √(mean(ΔG²) ÷ 2n), as a share of their mean."""
    trace = trial.traces.get("dni") or trial.traces.get("ghi")
    if trace is None or trial.log.stamp not in (None, "instant") or trace.used.sum() < 3:
        return 0.0
    light = trace.values[trace.used]
    if np.median(np.diff(trace.time_s[trace.used])) < _SPOT_STEP_S or light.mean() <= 0:
        return 0.0
    # Under passing clouds nearly all of the change in a global reading is the beam's.
    beam = (
        trial.conditions.signals["dni"].at(trace.time_s[trace.used])
        if "dni" in trial.conditions.signals
        else light
    )
    size = max(min(light.mean(), beam.mean()), 0.3 * light.mean())
    return min(float(1.96 * np.sqrt(np.mean(np.diff(light) ** 2) / (2 * len(light))) / size), 1.0)


def _mean(runs: Sequence[Validation], column: str) -> float:
    return float(np.mean([run.result.columns[column].mean() for run in runs]))


def _beam_ends(rig: Rig, kind: str | None) -> tuple[End, ...]:
    """For that kind of estimate, or else by each day's place and season."""

    def ratio(side: int, trial: Trial) -> float:
        beam, site = trial.conditions.signals.get("dni"), trial.rig_for(rig).site
        if kind is not None:
            return _BEAM_RATIOS[kind][side]
        if beam is None or not beam.estimated:
            return 1.0
        month = (trial.conditions.date or rig["date"]).month
        if 3 <= site.latitude_deg <= 20 and -18 <= site.longitude_deg <= 20:
            climate = "harmattan" if month in (12, 1, 2, 3) else "clean"
        else:
            climate = "clean" if abs(site.latitude_deg) > 42 else "unknown"
        lit = (values := beam.at(trial.time_s))[values > 0]
        weakness = _STRONG_BEAM_W_M2 / max(lit.mean() if len(lit) else 0.0, 0.2 * _STRONG_BEAM_W_M2)
        return float(_BEAM_RATIOS[climate][side] ** max(weakness, 1.0))

    return tuple(adjusted("dni", times=partial(ratio, side)) for side in (0, 1))


def _rescaled(rig: Rig, factor: float, log: Log, selection: Selection) -> dict[str, Signal]:
    """The light of a day whose irradiance meter reads that much higher."""
    options = log.options
    for channel in (one for one in log.channels if one.role in _LIGHT):
        before = next((one for one in options.columns if one.column == channel.name), None)
        scale, offset = (before.scale, before.offset) if before else (1.0, 0.0)
        options = options.with_column(
            channel.name, role=channel.role, unit=channel.unit, scale=scale * factor, offset=offset * factor
        )
    with suppress(InputError):
        signals = prepare(reapply(log, options), rig, selection).conditions.signals
        return {role: signals[role] for role in _LIGHT if role in signals}
    return {}


def _read_again(
    light: Callable[[Log, Selection], dict[str, Signal]], rig: Rig, trial: Trial
) -> tuple[Rig, Trial]:
    return rig, with_signals(trial, light(trial.log, trial.selection))


def _with_diffuse(runs: Sequence[Validation], hazy: bool, rig: Rig, trial: Trial) -> tuple[Rig, Trial]:
    """Half the sky model's diffuse light, or all that a sunny day can have beside the logged beam."""
    if not trial.conditions.signals.keys().isdisjoint(("ghi", "dhi")):
        return rig, trial
    result = next((run for run in runs if run.trial.time_s is trial.time_s), runs[0]).result
    diffuse = 0.5 * result.columns["dhi_w_m2"]
    if hazy:
        up = np.maximum(sun_at(result.rig.site, result.date, result.time_s).up, 0.0)
        space = extraterrestrial(np.array(result.date.timetuple().tm_yday))
        diffuse = np.maximum(
            3 * diffuse, np.minimum(_CLEAREST * space - result.columns["dni_w_m2"], 0.4 * space) * up
        )
    return rig, with_signals(trial, {"dhi": Signal(result.time_s, diffuse, Message("modelled"))})


def _modelled_sun(rig: Rig, accuracy: Accuracy) -> Doubt:
    share = accuracy.irradiance_percent / 100
    text = Message("Log the irradiance: the beam, or the global and the diffuse light.")
    if rig["sky"] in ("lamp", "constant"):
        off = share if rig.origin("dni_w_m2").kind == "measured" else 0.3
        end = with_values(dni_w_m2=rig["dni_w_m2"] / (1 + off))
        cure = Cure(
            "log_light", Message("Measure the light at the aperture."), min(share / max(off, 1e-9), 1)
        )
        return Doubt("sun", Message("Light, not logged"), (end,), "dni_w_m2", cures=(cure,))
    ends = tuple(
        with_values(sky="ineichen", linke_turbidity=haze, cloud_fraction=cloud)
        for haze, cloud in ((2.5, 0), (9, 0.65))
    )
    left = Doubt("meter", Message("Irradiance meter"), (partial(_brighter, math.hypot(share, 0.05)),))
    return Doubt(
        "sun",
        Message("Sunlight, not logged"),
        ends,
        "linke_turbidity",
        True,
        (Cure("log_light", text, left),),
    )


def _brighter(share: float, rig: Rig, trial: Trial) -> tuple[Rig, Trial]:
    name = "optical_factor" if "optical_factor" in rig else "eta0"
    return with_values(**{name: rig[name] / (1 + share)})(rig, trial)


def _changing_wind(first: float, rig: Rig, trial: Trial) -> tuple[Rig, Trial]:
    """An unlogged wind starts at `first` times the rig's, and comes to it by the middle of the test."""
    if "wind" in trial.conditions.signals:
        return rig, trial
    time_s = np.linspace(trial.time_s[0], trial.time_s[-1], 3)
    wind = Signal(time_s, rig["wind_m_s"] * np.array([first, 1, 1]), Message("modelled"))
    return rig, with_signals(trial, {"wind": wind})


CHANGING_WIND = Doubt(
    "wind_change",
    Message("Change of the wind during the test"),
    (partial(_changing_wind, 0.0), partial(_changing_wind, 2.0)),
    daily=True,
    cures=(Cure("log_wind", _LOG_WIND),),
)
"""What is left of an unlogged wind once its speed is fitted."""


def _about_wind(rig: Rig, logged: bool, lacking: bool) -> Iterator[Doubt]:
    """Even a logged wind is not quite that at the receiver, nor are the correlations exact."""
    label, wind = Message("Wind at the rig"), rig["wind_m_s"]
    known = Doubt("wind", label, tuple(with_values(wind_m_s=wind * _WIND_AT_RIG**sign) for sign in (-1, 1)))
    if lacking and rig.origin("wind_m_s").kind == "measured":
        yield replace(known, parameter="wind_m_s", daily=True)
    elif lacking:
        ends = (
            with_values(wind_m_s=wind - _UNLOGGED_WIND_M_S),
            with_values(wind_m_s=wind + _UNLOGGED_WIND_M_S),
        )
        cure = Cure("log_wind", _LOG_WIND, known)
        yield Doubt("wind", Message("Wind, not logged"), ends, "wind_m_s", True, (cure,))
    if logged:
        yield Doubt(
            "anemometer", label, tuple(adjusted("wind", times=_WIND_AT_RIG**sign) for sign in (-1, 1))
        )
