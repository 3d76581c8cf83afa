"""The conditions of a run, from a log or a weather file."""

import datetime as dt
import math
from collections.abc import Sequence

import numpy as np

from analysis.inputs.coverage import DARK_GAP_S
from analysis.inputs.meter import ask_facing, normal_beam, with_lights
from analysis.inputs.selection import Selection
from analysis.inputs.signals import Inputs
from analysis.inputs.timeline import Timeline, logged_span, place, weather_span
from analysis.inputs.water_changes import Change
from fielddata.log import Log
from fielddata.reader import no_irradiance
from physics.messages import InputError, Message
from physics.parameters import Origin
from physics.parameters.rig import Rig
from physics.weather.conditions import Conditions
from physics.weather.sun import DAY_S

__all__ = ["Selection", "conditions_for", "covered_days", "rig_at_site", "timeline_for", "year_conditions"]

SITE = ("latitude_deg", "longitude_deg", "altitude_m", "utc_offset_h")
_DEFAULTS = Selection()
_NEARBY_DEG = 0.5
_NIGHT_S = 5 * 3600.0


def rig_at_site(rig: Rig, log: Log) -> Rig:
    """The rig with the file's site and zone, where the file has them and the user has not set them.

    Stamps in UTC say nothing about the local clock, so they leave the rig's zone alone.
    """
    stated = vars(log.site) if log.site else {"utc_offset_h": log.utc_offset_h} if log.utc_offset_h else {}
    if log.utc_offset_h is None:
        stated = {name: value for name, value in stated.items() if name != "utc_offset_h"}
    known = {name: value for name, value in stated.items() if np.isfinite(value)}
    taken = {name: value for name, value in known.items() if not rig.is_set(name) and rig[name] != value}
    origin = Origin("published", Message("Stated in the log or weather file"))
    return rig.replace(**taken).with_origins(dict.fromkeys(taken, origin)) if taken else rig


def timeline_for(log: Log, rig: Rig, selection: Selection, notes: list[Message]) -> Timeline:
    """The log's rows on the clock of `rig_at_site`. All that the user should be told is added to `notes`."""
    rig = rig_at_site(rig, log)
    if log.synthetic:
        notes.append(
            Message(
                "{file} is synthetic: it was made by a model, not measured, and validates nothing.",
                file=log.name,
            )
        )
    notes.extend(log.warnings)
    if log.site:
        own, stated = rig.site, log.site
        where = {"north": stated.latitude_deg, "east": stated.longitude_deg}
        if max(abs(own.latitude_deg - where["north"]), abs(own.longitude_deg - where["east"])) > _NEARBY_DEG:
            notes.append(
                Message(
                    "The file is for latitude {north:g}°, longitude {east:g}°, but the rig sets another "
                    "site, which is kept. Set latitude_deg and longitude_deg to the file's, or the sun "
                    "will not match.",
                    **where,
                )
            )
        else:
            notes.append(
                Message(
                    "The run is at the file's site: latitude {north:g}°, longitude {east:g}°, {height:g} "
                    "m, UTC{zone:+g}.",
                    north=own.latitude_deg,
                    east=own.longitude_deg,
                    height=own.altitude_m,
                    zone=own.utc_offset_h,
                )
            )
    elif log.utc_offset_h and log.utc_offset_h == rig["utc_offset_h"]:
        notes.append(Message("The run is in the file's time zone, UTC{zone:+g}.", zone=log.utc_offset_h))
    elif not (is_test(log, rig) or log.channel("incidence")) and not any(map(rig.is_set, SITE[:2])):
        notes.append(
            Message(
                "The file names no site, so the sun is that of the rig's: latitude {north:g}°, longitude "
                "{east:g}°, UTC{zone:+g}. Set latitude_deg, longitude_deg and utc_offset_h if it is from "
                "elsewhere.",
                north=rig["latitude_deg"],
                east=rig["longitude_deg"],
                zone=rig["utc_offset_h"],
            )
        )
    meter = selection.meter or ("horizontal" if rig["sky"] == "lamp" else None)
    return normal_beam(place(with_lights(log, meter, notes), rig, selection, notes), meter, notes)


def conditions_for(log: Log, rig: Rig, selection: Selection = _DEFAULTS) -> Conditions:
    """What drives one run of `rig_at_site(rig, log)`.

    The log of one test sets the run's hours. With a weather file, or a log of several days, the rig's `start`
    and `end` hold, on the chosen day or else the rig's date.

    Raises:
        Question: The file does not have that day.
    """
    notes: list[Message] = []
    line = timeline_for(log, rig, selection, notes)
    tested = is_test(log, rig)
    if not tested:
        _require_irradiance(line)
    if tested and line.is_one_run:
        inputs = Inputs(*logged_span(line, selection, notes), notes)
    else:
        inputs = Inputs(*weather_span(line, rig, selection, notes), notes)
    inputs.gather(rig, selection)
    if selection.restarts:
        notes.append(Message("The file gives only the weather here, so a restart has no effect."))
    if "dni" not in inputs.signals:
        if not tested:
            raise InputError(
                Message("The file has no usable irradiance in the hours of the run. Choose another day.")
            )
        notes.append(modelled_sun(rig))
    return conditions_of(inputs)


def year_conditions(log: Log, rig: Rig, selection: Selection = _DEFAULTS) -> Conditions:
    """The weather of a whole file, from midnight of its first day to midnight after its last."""
    notes: list[Message] = []
    line = timeline_for(log, rig, selection, notes)
    _require_irradiance(line)
    # A change of zone leaves a few hours of night on a day of their own.
    first = math.floor((line.extent_s[0] + _NIGHT_S) / DAY_S)
    days = max(math.ceil((line.extent_s[1] - _NIGHT_S) / DAY_S) - first, 1)
    inputs = Inputs(line.on(line.date + dt.timedelta(days=first)), 0.0, days * DAY_S, notes)
    inputs.gather(rig, selection, withheld=("inlet", "flow", "incidence", "focus"))
    return conditions_of(inputs)


def covered_days(conditions: Conditions) -> tuple[int, ...]:
    """The days of `year_conditions`, counted from its date, for which the file has irradiance."""
    time_s = conditions.signals["dni"].time_s
    days = np.arange(round((conditions.end_s or DAY_S) / DAY_S))
    inner = np.searchsorted(time_s, days[:, None] * DAY_S + np.array([DARK_GAP_S, DAY_S - DARK_GAP_S]))
    return tuple(days[np.diff(inner)[:, 0] > 0].tolist())


def conditions_of(
    inputs: Inputs, initial_k: float | None = None, changes: Sequence[Change] = ()
) -> Conditions:
    warnings = tuple(dict.fromkeys(inputs.notes))
    return Conditions(
        inputs.signals,
        inputs.line.date,
        inputs.start_s,
        inputs.end_s,
        initial_k,
        warnings,
        inputs.wind_height_m,
        inputs.day_is_chosen,
        tuple((change.time_s, change.kelvin) for change in changes),
    )


def is_test(log: Log, rig: Rig | None = None) -> bool:
    """Whether a file holds the temperature of a liquid that was heated, and not only what drives a run."""
    own = ("fluid", "outlet", *(rig.circuit.main if rig else ()))
    return any(channel.role in own for channel in log.channels)


def modelled_sun(rig: Rig | None = None) -> Message:
    if rig and rig["sky"] == "lamp":
        return Message("The log has no usable irradiance, so the lamp is taken to give dni_w_m2 throughout.")
    return Message("The log has no usable irradiance, so the rig's sky model stands in for the real sun.")


def _require_irradiance(line: Timeline) -> None:
    ask_facing(line.log)
    if any(line.samples(role)[1].max(initial=0) > 0 for role in ("ghi", "dni")):
        return
    causes = [note for note in line.log.warnings if "irradiance" in note.template and note != no_irradiance()]
    raise InputError(
        Message("{problem} {cause}", problem=no_irradiance(), cause=causes[0]) if causes else no_irradiance()
    )
