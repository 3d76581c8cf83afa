"""What a user chooses about a run against a file."""

import datetime as dt
import re
from collections.abc import Callable, Sequence

from pydantic import BaseModel, ConfigDict, field_validator

from analysis.inputs.beam import Meter, Method
from fielddata.options import Role
from physics.messages import InputError, Message
from physics.parameters import parse_quantity
from physics.parameters.rig import clock_seconds
from physics.parameters.typed import parse_clock

MOST_MARKS = 50


class Selection(BaseModel):
    """The part of a file that is used, and how. Whatever is left at None has a default.

    Attributes:
        day: On the rig's clock. For a file without dates, the day on which it was logged.
        start: "HH:MM" on the rig's clock.
        end: "HH:MM"; if not after `start`, on the next day.
        target: The role that is compared.
        beam_method: How DNI is estimated where only global irradiance was logged.
        meter: Which way the meter of global irradiance faced.
        wind_height_m: Of the anemometer. By default the format's, or else the wind is that at the rig.
        shaded: Each "HH:MM-HH:MM" in which the rig was covered, or turned from the sun.
        restarts: Each "HH:MM" at which water was changed, so that the run starts again from the reading.
        find_restarts: Whether changes of water are also looked for in the readings.
        date: On which a file without dates begins. It goes before a title's, which the rig's `date` does not.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    day: dt.date | None = None
    start: str | None = None
    end: str | None = None
    target: Role | None = None
    beam_method: Method | None = None
    meter: Meter | None = None
    wind_height_m: float | None = None
    shaded: tuple[str, ...] = ()
    restarts: tuple[str, ...] = ()
    find_restarts: bool = True
    date: dt.date | None = None

    @field_validator("shaded")
    @classmethod
    def _are_hours(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        return read_marks(texts, read_hours)

    @field_validator("restarts")
    @classmethod
    def _are_times(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        return read_marks(texts, read_clock)

    @field_validator("wind_height_m")
    @classmethod
    def _is_a_height(cls, metres: float | None) -> float | None:
        return None if metres is None else read_height(metres)

    @field_validator("start", "end")
    @classmethod
    def _is_a_time(cls, text: str | None) -> str | None:
        return read_clock(text) if text else None


def read_height(typed: str | float) -> float:
    """An anemometer's height in metres, from a number that may carry its unit."""
    metres = parse_quantity(typed, "m")
    if metres is None or not 0.5 <= metres <= 200:
        raise InputError(
            Message(
                "The anemometer's height must be from 0.5 m to 200 m, not “{text}”.", text=str(typed)[:40]
            )
        )
    return metres


def read_marks(texts: Sequence[str], read: Callable[[str], str]) -> tuple[str, ...]:
    """Marks in order of time, each once."""
    if len(texts) > MOST_MARKS:
        raise InputError(Message("A test can have at most {count} marks of a kind.", count=MOST_MARKS))
    return tuple(sorted({read(text) for text in texts}))


def read_hours(text: str) -> str:
    """Hours as HH:MM-HH:MM. They may pass midnight, if they last under twelve hours.

    >>> read_hours("9:30 – 11:00")
    '09:30-11:00'
    """
    times = [parse_clock(part.strip()) for part in re.split(r"[-–—]| to | à ", text)]
    if len(times) != 2 or times[0] is None or times[1] is None:
        raise InputError(
            Message(
                "“{text}” is not a span of hours. Write it as HH:MM-HH:MM, such as 11:00-12:00.",
                text=text[:40],
            )
        )
    if -43_200 <= clock_seconds(times[1]) - clock_seconds(times[0]) <= 0:
        raise InputError(
            Message("The shade must end after it starts, but “{text}” does not.", text=text[:40])
        )
    return f"{times[0]}-{times[1]}"


def read_clock(text: str) -> str:
    """A time of day as HH:MM, or an error that says how to write one."""
    if (written := parse_clock(text)) is None:
        raise InputError(
            Message("“{text}” is not a time of day. Write it as HH:MM, such as 09:30.", text=text[:40])
        )
    return written
