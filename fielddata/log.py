"""A file as it was understood."""

import datetime as dt
import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fielddata.channels.channel import Channel
from fielddata.options import ReadOptions, Role, Stamp
from fielddata.parsing import Parsed
from fielddata.times.dates import EPOCH
from fielddata.times.row_times import Clock
from fielddata.times.undated import usual_step
from physics.arrays import Array
from physics.messages import Message
from physics.parameters.site import Site
from physics.weather.sun import DAY_S

_INSTANT = re.compile(r"(?i)(?<![a-z])(?:smp|inst|instant(?:aneous|an[eé]e?)?)(?![a-zé])")


@dataclass(frozen=True, eq=False)
class Log:
    """A logger's or a weather service's file, with its rows in the file's order, oldest first.

    Attributes:
        date: The first day, where the file is dated.
        time_s: Seconds on the file's clock since midnight of `date`, or as elapsed, with the clock shift. A
            typical year is moved into one year. All NaN where `clock` is "none".
        typical_year: Whether the months come from different years.
        gaps: The times before and after each long stretch without rows, one pair per row.
        parsed: What `reapply` starts from.
    """

    options: ReadOptions
    date: dt.date | None
    time_s: Array
    typical_year: bool
    channels: tuple[Channel, ...]
    gaps: Array
    warnings: tuple[Message, ...]
    parsed: Parsed

    @property
    def name(self) -> str:
        return self.parsed.name

    @property
    def sha256(self) -> str:
        return self.parsed.sha256

    @property
    def format(self) -> str:
        return self.parsed.facts.format

    @property
    def synthetic(self) -> bool:
        return self.parsed.synthetic

    @property
    def sheets(self) -> tuple[str, ...]:
        return self.parsed.sheets

    @property
    def site(self) -> Site | None:
        return self.parsed.facts.site

    @property
    def clock(self) -> Clock:
        """Whether the rows are "dated", have a "time_of_day" or an "elapsed" time, or have "none"."""
        return self.parsed.times.clock

    @property
    def utc_offset_h(self) -> float | None:
        """The zone of `time_s`, where the file states it."""
        own = self.parsed.times.utc_offset_h
        return self.parsed.facts.utc_offset_h if own is None else own

    @property
    def stamp(self) -> Stamp | None:
        """What a stamp marks for the sunlight, or else for most columns, where the user or the file says."""
        light = self.channel("dni") or self.channel("ghi")
        return self.stamp_of(light) if light else self.options.stamp or self.parsed.facts.stamp

    def stamp_of(self, channel: Channel) -> Stamp | None:
        """What a stamp marks for one channel, where the user, the format or its name says."""
        facts = self.parsed.facts
        number = next((column.number for column in self.parsed.columns if column.name == channel.name), -1)
        if stated := self.options.stamp or facts.stamps.get(number):
            return stated
        is_spot = facts.spot_readings and channel.quantity != "irradiance"
        return "instant" if is_spot or _INSTANT.search(channel.name) else facts.stamp

    @property
    def wind_height_m(self) -> float | None:
        """The height of the wind channel, where the format says."""
        facts, wind = self.parsed.facts, self.channel("wind")
        named = wind and facts.heights_in_names and re.search(r"(?i)([1-9]\d{0,2})m(?![a-z])", wind.name)
        return float(named[1]) if named else facts.wind_height_m

    @property
    def rows(self) -> int:
        return len(self.time_s)

    @cached_property
    def step_s(self) -> float:
        """The usual time between rows that differ in time, or 0."""
        return self.parsed.step_s or usual_step(self.time_s)

    @property
    def signature(self) -> str:
        """Equal for files with the same columns, so that one's `options.columns` suit the other."""
        columns = [(column.name, column.unit) for column in self.parsed.columns]
        return hashlib.sha256(ascii((self.format, columns)).encode()).hexdigest()[:16]

    @property
    def days(self) -> tuple[dt.date, ...]:
        """The days with rows. A closing stamp at midnight does not make another day."""
        if self.date is None:
            return ()
        within = self.time_s[(self.time_s % DAY_S > 0) | (self.time_s < self.time_s.max())]
        numbers = np.unique((within if len(within) else self.time_s) // DAY_S)
        return tuple(self.date + dt.timedelta(days=number) for number in numbers.tolist())

    def channel(self, role: Role) -> Channel | None:
        return next((channel for channel in self.channels if channel.role == role), None)

    def written(self, row: int) -> str | None:
        """A row's stamp in ISO form with the year that the file gives it, or None if it has no date."""
        if self.date is None:
            return None
        seconds = round(float(self.parsed.times.seconds[row]) + self.options.clock_shift_h * 3600, 3)
        stamp = dt.datetime.combine(EPOCH, dt.time()) + dt.timedelta(seconds=seconds)
        if self.utc_offset_h is not None and (self.parsed.times.zoned or self.format == "PVGIS"):
            stamp = stamp.replace(tzinfo=dt.timezone(dt.timedelta(hours=self.utc_offset_h)))
        return stamp.isoformat()

    def to_json(self) -> dict[str, Any]:
        """What the `read` command prints."""
        timed = self.clock != "none"
        steps = np.diff(self.time_s[~self.parsed.untimed])
        return {
            "name": self.name,
            "sha256": self.sha256,
            "format": self.format,
            "synthetic": self.synthetic,
            "sheet": self.parsed.sheet,
            "rows": self.rows,
            "clock": self.clock,
            "start": self.written(0),
            "end": self.written(-1),
            "duration_s": round(float(np.ptp(self.time_s)), 9) if timed else None,
            "step_s": round(float(np.quantile(steps, 0.5, method="higher")), 9)
            if timed and len(steps)
            else None,
            "utc_offset_h": self.utc_offset_h,
            "stamp": self.stamp,
            "site": vars(self.site) if self.site else None,
            "gaps": len(self.gaps),
            "channels": [channel.to_json() | {"stamp": self.stamp_of(channel)} for channel in self.channels],
            "warnings": list(self.warnings),
        }


def time_label(date: dt.date | None, time_s: float) -> str:
    """An instant for a message: its date and time, or hours and minutes where there is no date.

    >>> time_label(dt.date(2021, 4, 6), 117_000), time_label(None, 30_600)
    ('2021-04-07 08:30', '08:30')
    """
    if date is None:
        return f"{time_s // 3600:02.0f}:{time_s % 3600 // 60:02.0f}"
    return f"{dt.datetime.combine(date, dt.time()) + dt.timedelta(seconds=float(time_s)):%Y-%m-%d %H:%M}"
