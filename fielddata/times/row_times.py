"""The time of each row, and what a user is told or asked where there is none."""

from dataclasses import dataclass, field
from typing import Literal

from fielddata.options import Question
from physics.arrays import Array
from physics.messages import Message

Clock = Literal["dated", "time_of_day", "elapsed", "none"]
_STEP_CHOICES = [(str(step), f"{step} s") for step in (1, 2, 5, 10, 30, 60, 300, 600)]


@dataclass(frozen=True, eq=False)
class Times:
    """The time of each row.

    Attributes:
        seconds: Since 1970 on the file's clock if dated, since midnight for times of day, or as elapsed.
            NaN where a row has no readable time.
        columns: The columns that were used up.
        utc_offset_h: The zone of `seconds`, where the stamps or their column's name give it.
        zoned: Whether the stamps themselves do.
        starts: Whether the file gives each row an interval, of which these are the starts.
    """

    clock: Clock
    seconds: Array
    columns: list[int] = field(default_factory=list)
    utc_offset_h: float | None = None
    zoned: bool = False
    starts: bool = False


def step_question(cause: Message) -> Question:
    return Question(cause, "step_s", _STEP_CHOICES)


def no_time_question() -> Question:
    return step_question(
        Message("No column of times was found. Name the time column, or give the interval between rows.")
    )


def dead_clock() -> Message:
    return Message(
        "The logger's clock was dead or never set: its dates and times are impossible or do not advance, so "
        "the rows have no usable time. Give the interval between rows, and set the rig's date and start."
    )
