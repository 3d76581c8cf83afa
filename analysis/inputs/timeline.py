"""Puts a file's rows on the rig's clock, and picks the day and the hours of a run."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from pvlib.solarposition import equation_of_time_spencer71

from analysis.inputs.dating import date_for
from analysis.inputs.selection import Selection
from analysis.inputs.sun_timing import daylight_lead
from fielddata.channels.point_checks import backward_times
from fielddata.channels.roles import is_mean
from fielddata.log import Log, time_label
from fielddata.options import IRRADIANCE, Question, Role, Stamp
from fielddata.text.units import UNITS
from fielddata.times.row_times import dead_clock, step_question
from physics.arrays import Array
from physics.messages import InputError, Message
from physics.parameters.rig import Rig, clock_seconds
from physics.parameters.site import Site
from physics.weather.sun import DAY_S

COARSE_S = 600.0
"""From this step on, it matters where in its interval a mean is stamped."""
_WATER: tuple[Role, ...] = ("fluid", "outlet", "inlet", "absorber")
_TO_MIDDLE = {"instant": 0.0, "start": 0.5, "middle": 0.0, "end": -0.5}
_BREAK_S = 3 * 3600.0


@dataclass(frozen=True, eq=False)
class Timeline:
    """A log on the clock of a site.

    Attributes:
        stamps_s: Each row's stamp in seconds since midnight of `date`.
        stamp: What a stamp marks for the sunlight, and for the columns of which nothing else is known.
    """

    log: Log
    site: Site
    date: dt.date
    stamps_s: Array
    step_s: float
    stamp: Stamp

    def stamp_of(self, role: Role | None) -> Stamp:
        """What a stamp marks for a role's column. Without a role, for the rig's water if it was logged."""
        channel = next(filter(None, map(self.log.channel, (role,) if role else _WATER)), None)
        return (self.log.stamp_of(channel) if channel else None) or self.stamp

    def time_s(self, role: Role | None = None) -> Array:
        """The instant that each row stands for: its stamp, or the middle of its interval."""
        lag = self.log.parsed.facts.irradiance_lag_s if role in IRRADIANCE else 0.0
        return self.stamps_s + (_TO_MIDDLE[self.stamp_of(role)] * self.step_s + lag)

    @cached_property
    def sound_s(self) -> Array:
        """`time_s` without the stamps that are out of line, so that one garbled date adds no day."""
        time_s = self.time_s()
        return time_s if self.log.options.keep_flagged else time_s[~backward_times(time_s)]

    @cached_property
    def extent_s(self) -> tuple[float, float]:
        """From when to when the file has something to say."""
        time_s, half = self.sound_s, 0.0 if self.stamp_of(None) == "instant" else 0.5 * self.step_s
        return float(time_s.min()) - half, float(time_s.max()) + half

    @cached_property
    def days(self) -> tuple[dt.date, ...]:
        """The days with rows. A closing stamp at midnight does not make another day."""
        time_s = self.sound_s
        within = time_s[(time_s % DAY_S > 0) | (time_s < time_s.max())] if np.ptp(time_s) else time_s
        return tuple(self.date + dt.timedelta(days=n) for n in np.unique(within // DAY_S).tolist())

    @cached_property
    def is_one_run(self) -> bool:
        """Within one day, or over midnight for at most 24 hours and without a break."""
        time_s = np.sort(self.sound_s)
        unbroken = np.ptp(time_s) <= DAY_S and np.diff(time_s).max(initial=0) <= _BREAK_S
        return len(self.days) == 1 or bool(unbroken)

    def on(self, day: dt.date) -> "Timeline":
        """The same rows, counted from another midnight."""
        return replace(self, date=day, stamps_s=self.stamps_s - (day - self.date).days * DAY_S)

    def label(self, time_s: float) -> str:
        return time_label(self.date if self.log.date or not 0 <= time_s <= DAY_S else None, time_s)

    def samples(self, role: Role, start_s: float = -np.inf, end_s: float = np.inf) -> tuple[Array, Array]:
        """The strictly rising instants and the SI values of a role's usable points."""
        channel = self.log.channel(role)
        if channel is None:
            return np.empty(0), np.empty(0)
        time_s = self.time_s(role)
        rows = channel.usable(self.log.options.keep_flagged) & (time_s >= start_s) & (time_s <= end_s)
        instants, first = np.unique(time_s[rows], return_index=True)
        return instants, channel.si(self.step_s)[rows][first]


def place(log: Log, rig: Rig, selection: Selection, notes: list[Message]) -> Timeline:
    """The log on the clock of a rig that already stands at its site."""
    if log.clock == "none":
        raise step_question(dead_clock())
    stamps_s, zone = log.time_s, log.utc_offset_h
    if log.clock == "elapsed":
        stamps_s = stamps_s + rig.start_s
    elif zone is not None and zone != rig["utc_offset_h"]:
        stamps_s = stamps_s + (rig["utc_offset_h"] - zone) * 3600
        notes.append(
            Message(
                "The file's times are in UTC{own:+g}; they are shown on the site's clock, UTC{site:+g}.",
                own=zone,
                site=rig["utc_offset_h"],
            )
        )
    if np.abs(stamps_s).max() > 200 * 365 * DAY_S:
        raise InputError(Message("The file's times span centuries. Check the time column and its unit."))
    line = Timeline(log, rig.site, log.date or rig["date"], stamps_s, log.step_s, log.stamp or "instant")
    if log.date is None:
        indoors = rig["sky"] == "lamp"
        chosen = (selection.day if line.is_one_run else None) or selection.date
        line = replace(line, date=date_for(log, rig, chosen, notes))
        if log.clock == "elapsed" and not (rig.is_set("start") or indoors):
            notes.append(
                Message(
                    "The file has only elapsed times; they count from the rig's start, {start}. Set start to "
                    "the time at which the logger's count was zero.",
                    start=rig["start"],
                )
            )
    if log.parsed.facts.solar_time and log.clock != "elapsed" and zone is None:
        line = _from_solar_time(line, notes)
    return line if log.stamp else replace(line, stamp=_infer_stamp(line, notes))


def _from_solar_time(line: Timeline, notes: list[Message]) -> Timeline:
    day = line.date.timetuple().tm_yday + line.stamps_s // DAY_S
    ahead_min = 4 * line.site.longitude_deg - 60 * line.site.utc_offset_h + equation_of_time_spencer71(day)
    notes.append(
        Message(
            "The times are headed as solar time, and were moved by {minutes:+.0f} min to the site's clock.",
            minutes=-float(ahead_min[0]),
        )
    )
    return replace(line, stamps_s=line.stamps_s - np.round(60 * ahead_min))


def _infer_stamp(line: Timeline, notes: list[Message]) -> Stamp:
    """What the stamps of a coarse table mark, from when its days dawn and end."""
    role = next((role for role in IRRADIANCE if len(line.samples(role)[0])), None)
    channel = role and line.log.channel(role)
    if line.step_s < COARSE_S or role is None or channel is None:
        return "instant"
    if line.step_s >= DAY_S:
        return "middle" if np.median(line.stamps_s % DAY_S) == DAY_S / 2 else "start"
    # A file's days are whole on its own clock.
    zone = line.site.utc_offset_h if line.log.utc_offset_h is None else line.log.utc_offset_h
    time_s, values = line.samples(role)
    time_s = time_s + (zone - line.site.utc_offset_h) * 3600
    lead = daylight_lead(time_s, values, line.step_s, replace(line.site, utc_offset_h=zone), line.date)
    if lead is None:
        if is_mean(channel.name) or UNITS[channel.unit or ""].summed:
            notes.append(
                Message(
                    "Column “{name}” holds means or sums, but the file does not say whether they start or "
                    "end at their stamps. They were centred on them. Set what a stamp marks.",
                    name=channel.name,
                )
            )
        return "instant"
    stamp: Stamp = "start" if lead > 0 else "end"
    # Means are seldom stamped in the middle, so a column named as one needs less evidence.
    if abs(lead) < line.step_s / (8 if is_mean(channel.name) else 4):
        stamp = "middle"
    marks = {"start": Message("start"), "middle": Message("middle"), "end": Message("end")}
    notes.append(
        Message(
            "The file does not say what its stamps mark. Going by the sun's times at the site, each was "
            "taken as the {mark} of a {minutes:g}-minute mean. Set what a stamp marks if that is wrong.",
            mark=marks[stamp],
            minutes=line.step_s / 60,
        )
    )
    return stamp


def _day_question(line: Timeline, wanted: dt.date | None) -> Question:
    first, last = line.days[0].isoformat(), line.days[-1].isoformat()
    if wanted:
        message = Message(
            "The file has no rows on {day}. Choose a day from {first} to {last}.",
            day=wanted.isoformat(),
            first=first,
            last=last,
        )
    else:
        message = Message(
            "The file covers {count} days, from {first} to {last}. Choose one day.",
            count=len(line.days),
            first=first,
            last=last,
        )
    return Question(message, "day", [(day.isoformat(), day.isoformat()) for day in line.days])


def _find_day(line: Timeline, wanted: dt.date, any_year: bool, notes: list[Message]) -> dt.date:
    if wanted in line.days:
        return wanted
    alike = [day for day in line.days if (day.month, day.day) == (wanted.month, wanted.day)]
    if not (alike and (line.log.typical_year or (any_year and len(line.days) <= 367))):
        raise _day_question(line, wanted)
    if not line.log.typical_year:
        notes.append(
            Message(
                "The file has no rows on {wanted}, so {day} is used.",
                wanted=wanted.isoformat(),
                day=alike[0].isoformat(),
            )
        )
    return alike[0]


def logged_span(line: Timeline, selection: Selection, notes: list[Message]) -> tuple[Timeline, float, float]:
    """The rows to compare: the timeline on their day, and the first and the last of their instants."""
    if selection.day is None and not line.is_one_run:
        raise _day_question(line, None)
    line = line.on(_find_day(line, selection.day, False, notes) if selection.day else line.days[0])
    time_s = line.sound_s
    last = float(time_s.max())
    start, end = 0.0, last
    if selection.day and last > DAY_S and (line.log.date or not line.is_one_run):
        end = DAY_S - 1e-3
    if selection.start:
        start = clock_seconds(selection.start)
        if not selection.day and start < time_s.min() and start + DAY_S < last:
            start += DAY_S
    if selection.end:
        end = clock_seconds(selection.end)
        end += DAY_S * (end <= (start if selection.start or selection.day else time_s.min()))
        if selection.start and start < DAY_S < end and last <= DAY_S:
            raise _backward(selection.start, selection.end)
        if not selection.start and end > DAY_S >= last:
            end = -np.inf
    chosen = time_s[(time_s >= start) & (time_s <= end)]
    if not len(chosen) or np.ptp(chosen) == 0:
        raise _outside(line)
    other = (time_s < 0) | (time_s > max(end, DAY_S - 1e-3))
    if selection.day and line.is_one_run and other.any():
        notes.append(
            Message(
                "The log runs over midnight, and the chosen day leaves out {count} of its rows, from {first} "
                "to {last}. Choose no day to use them all.",
                count=int(other.sum()),
                first=line.label(float(time_s[other].min())),
                last=line.label(float(time_s[other].max())),
            )
        )
    return line, float(chosen.min()), float(chosen.max())


def weather_span(
    line: Timeline, rig: Rig, selection: Selection, notes: list[Message]
) -> tuple[Timeline, float, float]:
    """The rig's hours on one day of a weather file, as far as the file covers them."""
    if selection.day is None and line.is_one_run and rig["date"] not in line.days:
        numbers, counts = np.unique(line.sound_s // DAY_S, return_counts=True)
        line = line.on(line.date + dt.timedelta(days=numbers[counts.argmax()]))
    else:
        line = line.on(_find_day(line, selection.day or rig["date"], selection.day is None, notes))
    hours = selection.start or rig["start"], selection.end or rig["end"]
    start, end = map(clock_seconds, hours)
    if end <= start:
        if not (selection.start and selection.end):
            raise _backward(*hours)
        end += DAY_S
    first, last = line.extent_s
    if min(end, last) <= max(start, first):
        raise _outside(line)
    if first > start + line.step_s or last < end - line.step_s:
        start, end = max(start, first), min(end, last)
        notes.append(
            Message(
                "The run is cut to the hours that the file covers, {start} to {end}.",
                start=line.label(start),
                end=line.label(end),
            )
        )
    return line, start, end


def _backward(start: str, end: str) -> InputError:
    return InputError(
        Message(
            "The run must end after it starts, but start is {start} and end is {end}.", start=start, end=end
        )
    )


def _outside(line: Timeline) -> InputError:
    return InputError(
        Message(
            "The chosen hours hold fewer than two rows. The file runs from {first} to {last}; choose "
            "hours within that.",
            first=line.label(line.extent_s[0]),
            last=line.label(line.extent_s[1]),
        )
    )
