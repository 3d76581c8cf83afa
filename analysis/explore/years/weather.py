"""The weather of a year, from a file, a built-in site or the rig's own sky."""

import calendar
import datetime as dt
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from analysis.explore.years.sites import Climate
from analysis.inputs.selection import Selection
from physics.arrays import Array, Mask
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.weather.clock import Clock
from physics.weather.conditions import Conditions, Signal
from physics.weather.exposure import weather_for
from physics.weather.sun import DAY_S

if TYPE_CHECKING:
    from fielddata.log import Log

MAX_DAYS = 3700
MOST_UNSEEN = 0.1
"""A day is missing if gaps in the file hide more than this share of the sun of its running hours."""
_SURVEY_S = 1200.0


@dataclass(frozen=True, eq=False)
class Seasons:
    """A rig at its site, with the weather of some days from `first` on.

    Attributes:
        conditions: Without hours of their own, so that the rig's hold.
        dni_kwh_m2, min_air_c: Over each whole day; NaN where the file has nothing of it.
    """

    rig: Rig
    first: dt.date
    conditions: Conditions
    dni_kwh_m2: Array
    min_air_c: Array
    missing: Mask
    sources: dict[str, Message]
    warnings: list[Message]


def seasons_for(rig: Rig, log: "Log | None", selection: Selection, climate: Climate | None) -> Seasons:
    """The last weather is kept while only the rig's design changes."""
    # A file's meter may turn with the collector, and its flow be one by volume.
    groups = ("parts", "site", "weather", *["aiming"] * (log is not None))
    design = [
        n for n in rig.changes if rig.parameter(n).group not in groups and not n.startswith(("flow", "fluid"))
    ]
    kept = _last_seasons(rig.without(*design), log, selection, climate)
    return replace(
        kept,
        rig=rig.varied(kept.rig.changes),
        dni_kwh_m2=kept.dni_kwh_m2.copy(),
        min_air_c=kept.min_air_c.copy(),
        missing=kept.missing.copy(),
        sources=dict(kept.sources),
        warnings=list(kept.warnings),
    )


@lru_cache(maxsize=1)
def _last_seasons(rig: Rig, log: "Log | None", selection: Selection, climate: Climate | None) -> Seasons:
    if log is None:
        return _from_clear_sky(rig, climate)
    placed = rig.replace(**vars(climate.site)) if climate else rig
    return _from_file(placed, log, selection.model_copy(update=dict.fromkeys(("day", "start", "end"))))


def _from_file(rig: Rig, log: "Log", selection: Selection) -> Seasons:
    from analysis.inputs.conditions import covered_days, rig_at_site, year_conditions

    whole = year_conditions(log, rig, selection)
    days = round((whole.end_s or DAY_S) / DAY_S)
    if "dni" not in whole.signals:
        raise InputError(Message("The file has no usable irradiance. Choose a weather file."))
    if days > MAX_DAYS:
        raise InputError(
            Message(
                "The file spans {days} days, and the limit is {most}. Cut it to the years that you need.",
                days=days,
                most=MAX_DAYS,
            )
        )
    conditions = replace(whole, start_s=None, end_s=None, warnings=())
    seasons, clock = _surveyed(rig_at_site(rig, log), conditions, days, list(whole.warnings))
    absent = ~np.isin(np.arange(days), covered_days(whole))
    seasons.dni_kwh_m2[absent] = seasons.min_air_c[absent] = np.nan
    seasons.missing[:] = absent | (_unseen(seasons.rig, whole.signals["dni"], clock) > MOST_UNSEEN)
    if seasons.missing.all():
        raise InputError(
            Message(
                "The file covers the hours from {start} to {end} on no day. Set start and end to hours that "
                "it has, or use a weather file.",
                start=rig["start"],
                end=rig["end"],
            )
        )
    if seasons.missing.any():
        seasons.warnings.append(
            Message(
                "Days that the file lacks, whole or in part: {count}, the first on {date}. They are left out "
                "of the totals, not filled in.",
                count=int(seasons.missing.sum()),
                date=str(seasons.first + dt.timedelta(days=int(seasons.missing.argmax()))),
            )
        )
    if (count := int(np.sum(~seasons.missing))) not in (365, 366):
        seasons.warnings.append(
            Message("The totals are those of {count} days, not of one year.", count=count)
        )
    if "ambient" not in whole.signals:
        seasons.warnings.append(
            Message(
                "The file has no air temperature, so every day has the rig's own coolest and warmest air."
            )
        )
    return seasons


def _from_clear_sky(rig: Rig, climate: Climate | None) -> Seasons:
    """The calendar year of the rig's date."""
    first, days = dt.date(rig["date"].year, 1, 1), 365 + calendar.isleap(rig["date"].year)
    if cloud := rig["cloud_fraction"]:
        notes = [
            Message(
                "Every day has a cloud cover of {cloud:g}, so the seasons of real clouds are missing. Use a "
                "weather file for a real year.",
                cloud=cloud,
            )
        ]
    else:
        notes = [
            Message(
                "A clear-sky year has no clouds, so it is an upper bound for its haze, and far too high in "
                "a rainy season. Use a weather file for a real year."
            )
        ]
    if climate is None:
        notes.append(
            Message("Every day has the rig's own haze, air and wind. A built-in site brings monthly values.")
        )
        return _surveyed(rig, Conditions(date=first), days, notes)[0]
    placed, defaults = climate.place(rig), rig.defaults
    if lost := [name for name, value in rig.changes.items() if defaults[name] != value != placed[name]]:
        notes.append(Message("The site's own values take the place of: {names}.", names=", ".join(lost)))
    return _surveyed(placed, climate.conditions(first, days, cloud), days, notes)[0]


def _surveyed(rig: Rig, conditions: Conditions, days: int, notes: list[Message]) -> tuple[Seasons, Clock]:
    first = conditions.date or rig["date"]
    # Days that stay just apart are averaged in one pass.
    time_s = np.append(np.arange(0.0, DAY_S, _SURVEY_S), DAY_S - 1e-3)
    clock = Clock(rig.site, first, time_s, np.arange(days, dtype=float))
    weather = weather_for(Designs([rig]), conditions, clock)
    dni = weather.mean.dni.sum(axis=0) * _SURVEY_S / 3.6e6
    coolest = weather.air.min(axis=0) - ZERO_C
    return Seasons(rig, first, conditions, dni, coolest, np.zeros(days, bool), weather.sources, notes), clock


def _unseen(rig: Rig, dni: Signal, clock: Clock) -> Array:
    """Each day's share of the sun's height, summed over the running hours, that falls in long gaps."""
    from analysis.inputs.coverage import DARK_GAP_S

    # A long gap is a stretch that the signal holds at zero between two distant samples.
    steps_s = np.diff(dni.time_s)
    long = steps_s > max(DARK_GAP_S, 2.5 * float(np.median(steps_s))) - 1
    dark = long & (dni.values[1:] == 0) & (dni.values[:-1] == 0)
    times = clock.middles_s
    outside = (times < dni.time_s[0] - _SURVEY_S) | (times > dni.time_s[-1] + _SURVEY_S)
    hidden = outside | np.concatenate(([False], dark, [False]))[np.searchsorted(dni.time_s, times)]
    running = (clock.time_s[1:] > rig.start_s) & (clock.time_s[:-1] < rig.end_s)
    weight = np.maximum(clock.middle_sun.up, 0.0) * running[:, None]
    return np.asarray((weight * hidden).sum(axis=0) / np.maximum(weight.sum(axis=0), 1e-9))
