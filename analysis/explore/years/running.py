"""A rig through a year, refilled each morning or with its water kept overnight."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from analysis.explore.bench import about_settings, part
from analysis.explore.limits import check_work
from analysis.explore.years.sites import climate_of
from analysis.explore.years.weather import Seasons, seasons_for
from analysis.explore.years.yields import Year
from analysis.inputs.curves import Summed
from analysis.inputs.selection import Selection
from physics.arrays import Array
from physics.batch import Progress, simulate_days
from physics.kept_days import simulate_kept
from physics.messages import InputError, Message
from physics.parameters.designs import is_flowing
from physics.parameters.rig import Rig
from physics.results.cautions import about_place
from physics.results.result import Outcome
from physics.rigs import check
from physics.rigs.idle import overridden
from physics.weather.clock import clock_for
from physics.weather.conditions import Conditions
from physics.weather.sun import DAY_S

if TYPE_CHECKING:
    from fielddata.log import Log

_DEFAULTS = Selection()
_TERMS = ("incident", "optical_loss", "heat_loss", "stored", "steam", "delivered")
LONGEST_STEP_S = 600.0
_STEPS_PER_AIMING = 8
_FREEZING_C = 0.02


def year(
    rig: Rig,
    log: "Log | None" = None,
    selection: Selection = _DEFAULTS,
    keep_overnight: bool = False,
    *,
    site: str | None = None,
    progress: Progress | None = None,
) -> Year:
    """Runs the rig from its `start` to its `end` on every day of a weather file, or of a clear-sky year.

    Args:
        selection: Its `start` and `end` take the place of the rig's. Its `day` and `target` play no part.
        keep_overnight: Each day goes on from the last, with the night's losses.
        site: A key of `SITES`. With a file it gives only the position and the time zone.
    """
    rig = rig.replace(**{name: at for name in ("start", "end") if (at := getattr(selection, name))})
    check(rig)
    clock_for(rig, Conditions())
    if keep_overnight and is_flowing(rig):
        raise InputError(
            Message("A once-through rig holds no water to keep overnight. Run its year without that.")
        )
    if rig["sky"] == "lamp":
        raise InputError(Message("A rig under a lamp has no year. Choose another sky."))
    climate = None if site is None else climate_of(site)
    part(progress, 0, 1)(0.0)
    seasons = seasons_for(rig, log, selection, climate)
    seasons.warnings.extend(about_settings([rig]))
    seasons.warnings.extend(about_place(seasons.rig, seasons.conditions))
    if log is not None:  # A year has every date.
        seasons.warnings.extend(overridden(rig, replace(seasons.conditions, date=None)))
    days = np.flatnonzero(~seasons.missing).tolist()
    hours = Conditions(start_s=0.0, end_s=DAY_S) if keep_overnight else seasons.conditions
    stepped = seasons.rig.varied({"step_s": year_step_s(seasons.rig, seasons.conditions, keep_overnight)})
    check_work([stepped], hours, len(days))
    report = part(progress, 0.02, 1)
    if keep_overnight:
        outcomes = simulate_kept(stepped, days, running_hours(seasons), report)
    else:
        outcomes = simulate_days(stepped, days, seasons.conditions, progress=report)
    if outcomes[0].error and all(outcome.error for outcome in outcomes):
        raise InputError(outcomes[0].error)
    report(1.0)
    return _year(seasons, days, outcomes, keep_overnight, log is None)


def year_step_s(rig: Rig, conditions: Conditions, kept: bool = False) -> float:
    """The step that the user set, or else as long a one as the weather and the aiming allow."""
    stops_its_pump = kept and "flow" in rig.circuit.drivers  # A long step would blur when it does.
    if rig.is_set("step_s") or "step_s" in rig.inherited or stops_its_pump:
        return float(rig["step_s"])
    signals = conditions.signals
    own = [float(np.median(np.diff(signals[r].time_s))) for r in ("ambient", "wind") if r in signals]
    if "dni" in signals:  # Hourly means are spread over knots that are five minutes apart.
        own.append(2.001 * float(np.median(np.diff(signals["dni"].time_s))))
    longest = min([LONGEST_STEP_S, *(step for step in own if step == step)])
    if rig["tracking"] == "manual" and rig.is_active("tracking"):
        interval = 60 * rig["tracking_interval_min"]
        longest = interval / max(math.ceil(interval / longest), _STEPS_PER_AIMING)
    else:
        longest = max(step for step in (1, 60, 120, 300, 600) if step <= max(longest, 1))
    return max(float(rig["step_s"]), longest)


def running_hours(seasons: Seasons) -> Conditions:
    """The weather, with the collector in the sun and its pump on from `start` to `end` of each day only."""
    rig, signals = seasons.rig, dict(seasons.conditions.signals)
    if rig.end_s - rig.start_s >= DAY_S:
        return seasons.conditions
    edges_s = np.array([rig.start_s, rig.start_s + 1e-3, rig.end_s, rig.end_s + 1e-3])
    time_s = (DAY_S * np.arange(len(seasons.missing))[:, None] + edges_s).ravel()
    on = np.tile([0.0, 1.0, 1.0, 0.0], len(seasons.missing))
    signals["focus"] = Summed(time_s, on, Message("off the sun outside the running hours"))
    if "flow" in rig.circuit.drivers:
        signals["flow"] = Summed(time_s, on * rig["flow_kg_s"], Message("stopped outside the running hours"))
    return replace(seasons.conditions, signals=signals)


def _year(
    seasons: Seasons, days: Sequence[int], outcomes: Sequence[Outcome], kept: bool, clear_sky: bool
) -> Year:
    rig, count = seasons.rig, len(seasons.missing)

    def by_day(values: Sequence[object]) -> Array:
        spread = np.full(count, np.nan)
        spread[days] = np.array(values, float)
        return spread

    def figure(key: str) -> Array:
        return by_day([outcome.summary.get(key) for outcome in outcomes])

    failed = by_day([outcome.error is not None for outcome in outcomes]) == 1
    dry = by_day([outcome.summary.get("dry_at") is not None for outcome in outcomes]) == 1
    frost = figure("min_fluid_c") <= _FREEZING_C
    if not kept:
        frost |= (seasons.min_air_c <= 0) & ~seasons.missing & ~failed
    frost &= rig["fluid"] == "water"
    errors = {str(outcome.date): outcome.error for outcome in outcomes if outcome.error}
    return Year(
        rig,
        np.datetime64(str(seasons.first), "D") + np.arange(count),
        figure("peak_fluid_c"),
        figure("steam_kg"),
        figure("useful_kwh"),
        seasons.dni_kwh_m2,
        seasons.min_air_c,
        np.isfinite(figure("time_to_boil_min")),
        frost,
        dry,
        failed,
        seasons.missing,
        errors,
        {term: sum(outcome.energy_wh.get(term, 0.0) for outcome in outcomes) / 1000 for term in _TERMS},
        kept,
        clear_sky,
        _method(rig, kept),
        seasons.sources,
        (*seasons.warnings, *_cautions(rig, errors, int(frost.sum()), int(dry.sum()))),
        figure("peak_useful_kwh"),
        figure("efficiency_to_peak"),
    )


def _method(rig: Rig, kept: bool) -> Message:
    hours = {"start": rig["start"], "end": rig["end"]}
    if is_flowing(rig):
        return Message("The pump runs from {start} to {end} each day, at the rig's flow and inlet.", **hours)
    if not kept and rig["initial_temp_c"] is None:
        return Message("The rig is filled at {start}, as warm as the air, and runs until {end}.", **hours)
    if not kept:
        celsius = rig["initial_temp_c"]
        return Message(
            "The rig is filled at {start}, at {celsius:g} °C, and runs until {end}.", celsius=celsius, **hours
        )
    sentences = [
        Message(
            "The collector takes the sun from {start} to {end} only. No hot liquid is drawn off: it stays "
            "and cools overnight, and useful heat is net of that loss.",
            **hours,
        )
    ]
    if "flow" in rig.circuit.drivers:
        sentences.append(Message("The pump stands still outside those hours."))
    if rig.can_boil:
        sentences.append(
            Message(
                "What boiled away is replaced each morning at {celsius:g} °C.", celsius=rig["top_up_temp_c"]
            )
        )
    return reduce(lambda first, second: Message("{first} {second}", first=first, second=second), sentences)


def _cautions(rig: Rig, errors: dict[str, Message], frost: int, dry: int) -> Iterator[Message]:
    if errors:
        date, reason = next(iter(errors.items()))
        yield Message(
            "Days that failed and are left out of the totals: {count}. The first, {date}: {reason}",
            count=len(errors),
            date=date,
            reason=reason,
        )
    if frost:
        yield Message("Days with frost: {count}. Ice can burst the rig, so drain it then.", count=frost)
    if dry:
        yield Message(
            "Days on which the water runs dry: {count}. Use more water, or turn on top_up.", count=dry
        )
