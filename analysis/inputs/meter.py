"""Light that was measured on another plane than its role's: a tilted meter's, and a horizontal beam."""

from dataclasses import replace

import numpy as np

from analysis.inputs.beam import GROUND_ALBEDO, METERS, Meter, Plane, beam_from_level
from analysis.inputs.closure import beam_lies_level
from analysis.inputs.coverage import Coverage
from analysis.inputs.timeline import Timeline
from fielddata.channels.channel import Channel
from fielddata.channels.light import explained, kind_by_name
from fielddata.log import Log
from fielddata.options import Question
from physics.arrays import Array
from physics.messages import Message
from physics.parameters.rig import Rig
from physics.rigs import aim_at

_GRAZING = float(np.cos(np.radians(70)))
_LIT_UP = 0.25
_NOTICED_SHARE = 0.2


def plane_of(rig: Rig, line: Timeline, time_s: Array, start_s: float) -> Plane:
    """The collector's plane at these instants of a run. A logged incidence overrules the rig's aiming."""
    aim = aim_at(rig.varied({**vars(line.site), "date": line.date}), time_s, start_s)
    cosine, logged = aim.cos_incidence, line.samples("incidence")
    if len(logged[0]):
        cosine = np.maximum(np.cos(np.interp(time_s, *logged)), 0.0)
    return Plane(
        cosine, aim.normal_up, rig["ground_albedo"] if rig.collector.receiver == "rated" else GROUND_ALBEDO
    )


def check_column(log: Log) -> None:
    """Asks which column the meter wrote, unless that is clear."""
    own = log.channel("ghi")
    named = [channel.name for channel in log.channels if channel.light == "plane"]
    if own and (not named or any(column.role == "ghi" for column in log.options.columns)):
        return
    others = [c.name for c in log.channels if c.quantity == "irradiance" or not (c.quantity or named)]
    raise Question(
        Message("Which column is that of the meter in the collector's plane?"),
        "ghi",
        [(name, name) for name in dict.fromkeys((*named, *others))],
    )


def with_lights(log: Log, meter: Meter | None, notes: list[Message]) -> Log:
    """The log with roles for the sunlight that has none, where a run needs it. `normal_beam` must follow."""
    level = next((c for c in log.channels if c.light == "level_beam"), None)
    if level and not log.channel("dni"):
        log = _swapped(log, level, replace(level, role="dni"))
        if (diffuse := log.channel("dhi")) and not log.channel("ghi") and meter in (None, "horizontal"):
            total = level.si(log.step_s) + diffuse.si(log.step_s)
            flags = np.maximum(level.flags, diffuse.flags)
            both = Channel(f"{level.name} + {diffuse.name}", "W/m2", False, "ghi", total, flags)
            log = replace(log, channels=(*log.channels, both))
    tilted = [c for c in log.channels if c.light in ("plane", "normal")]
    if own := log.channel("ghi"):
        if meter is None and kind_by_name(own.name) in ("plane", "normal"):
            notes.append(
                Message(
                    "Column “{name}” is named as a tilted or tracking plane's, but is used as horizontal. "
                    "Say "
                    "which way the meter faced (--meter plane or sun).",
                    name=own.name,
                )
            )
    elif tilted and meter:
        own = min(tilted, key=lambda c: (c.light == "normal") != (meter == "sun"))
        log = _swapped(log, own, replace(own, role="ghi", light=None))
        notes[:] = [note for note in notes if note not in [explained(c.name, "plane") for c in tilted]]
    return log


def ask_facing(log: Log) -> None:
    """Asks which way the meter faced, if the only sunlight is that on a plane."""
    tilted = [channel for channel in log.channels if channel.light in ("plane", "normal")]
    if tilted and not (log.channel("ghi") or log.channel("dni")):
        raise Question(
            Message(
                "Column “{name}” is irradiance on a tilted or tracking plane. Which way did the meter face?",
                name=tilted[0].name,
            ),
            "meter",
            [(key, METERS[key]) for key in ("plane", "sun", "horizontal")],
        )


def normal_beam(line: Timeline, meter: Meter | None, notes: list[Message]) -> Timeline:
    """The timeline with DNI in place of a beam on the horizontal, known by its name or by its values."""
    if (own := line.log.channel("dni")) is None:
        return line
    if own.light is None:
        mapped = any(column.role == "dni" for column in line.log.options.columns)
        if mapped or meter in ("sun", "plane") or not beam_lies_level(line):
            return line
        notes.append(
            Message(
                "Column “{name}” equals global − diffuse, so it was taken as the beam on the horizontal, and "
                "DNI is derived from it. Map it as dni if that is wrong.",
                name=own.name,
            )
        )
    span_s = 0.0 if line.stamp_of("dni") == "instant" else line.step_s
    dni = beam_from_level(own.si(line.step_s), line.time_s("dni"), span_s, line.site, line.date)
    return replace(line, log=_swapped(line.log, own, replace(own, unit="W/m2", values=dni, light=None)))


def _swapped(log: Log, old: Channel, new: Channel) -> Log:
    return replace(log, channels=tuple(new if channel is old else channel for channel in log.channels))


def note_grazing(run: Coverage, time_s: Array, up: Array, plane: Plane) -> None:
    lit = (up > _LIT_UP) & (time_s >= run.start_s) & (time_s <= run.end_s)
    if lit.any() and (share := float(np.mean(np.asarray(plane.cosine)[lit] < _GRAZING))) > _NOTICED_SHARE:
        run.notes.append(
            Message(
                "In {percent:.0f} % of the daylight rows the sun is more than 70° off the meter, which then "
                "tells little about the beam. Check the rig's aiming, or choose other hours.",
                percent=100 * share,
            )
        )
