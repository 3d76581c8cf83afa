"""Everything a user can settle about a file, and the question asked when the file cannot settle it."""

from collections.abc import Iterable
from typing import Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, field_validator

from fielddata.limits import MAX_COLUMNS
from physics.messages import InputError, Message

Role = Literal[
    "fluid", "inlet", "outlet", "absorber", "glass", "cover", "tank_wall", "vapour", "ambient",
    "ghi", "dni", "dhi", "wind", "flow", "pressure", "incidence", "focus",
]  # fmt: skip
ROLES: tuple[Role, ...] = get_args(Role)
IRRADIANCE: tuple[Role, ...] = ("ghi", "dni", "dhi")
DateOrder = Literal["dmy", "mdy", "ymd"]
Decimal = Literal["point", "comma"]
Stamp = Literal["instant", "start", "middle", "end"]
TimeUnit = Literal["ms", "s", "min", "h", "d", "clock", "unix", "excel"]

_STRICT = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, str_max_length=300)


class ColumnOptions(BaseModel):
    """What the user says about one column. Whatever is left at None is guessed.

    Attributes:
        column: The channel's name, or its number in the file counted from 1.
        role: "none" takes a guessed role away.
        unit: The unit after scaling.
        scale: The reading is the value in the file × `scale` + `offset`.
    """

    model_config = _STRICT

    column: str
    role: Role | Literal["none"] | None = None
    unit: str | None = None
    scale: float = Field(default=1.0, ge=-1e12, le=1e12)
    offset: float = Field(default=0.0, ge=-1e12, le=1e12)

    @field_validator("scale")
    @classmethod
    def _keeps_the_signal(cls, scale: float) -> float:
        if scale == 0:
            raise InputError(Message("A scale of 0 would erase the channel. Give another number."))
        return scale


class ReadOptions(BaseModel):
    """How to read a file. Whatever is left at None is taken from the file, or asked.

    Attributes:
        columns: Roles, units, scales and offsets.
        sheet: A workbook's sheet, by name or by number from 1.
        date_order: The order of day, month and year.
        decimal: The decimal mark.
        time_column: The column that holds the time.
        time_unit: The unit of elapsed times, or "clock" (time of day), "unix" or "excel" (serial days).
        step_s: Times the rows at this interval from zero, whatever the file's clock says.
        clock_shift_h: Added to every time.
        stamp: Whether a row is an instant, or a mean over an interval whose start, middle or end is stamped.
        keep_flagged: Use points that the quality checks flagged.
    """

    model_config = _STRICT

    columns: tuple[ColumnOptions, ...] = Field(default=(), max_length=MAX_COLUMNS)
    sheet: str | None = None
    date_order: DateOrder | None = None
    decimal: Decimal | None = None
    time_column: str | None = None
    time_unit: TimeUnit | None = None
    step_s: float | None = Field(default=None, ge=0.001, le=86_400)
    clock_shift_h: float = Field(default=0.0, ge=-1e6, le=1e6)
    stamp: Stamp | None = None
    keep_flagged: bool = False

    @property
    def layout(self) -> tuple[object, ...]:
        """The options that need the file's bytes. While these are equal, `reapply` is enough."""
        return (self.sheet, self.date_order, self.decimal, self.time_column, self.time_unit, self.step_s)

    def with_column(self, column: str, **settings: Any) -> Self:
        """A copy with one column's settings changed. A role given here leaves any other column."""
        role, own = settings.get("role"), {"column": column}
        others = []
        for other in self.columns:
            if other.column == column:
                own = other.model_dump()
            else:
                loses = role in ROLES and other.role == role
                others.append(other.model_copy(update={"role": None}) if loses else other)
        return self.model_validate(self.model_dump() | {"columns": (*others, own | settings)})

    def answer(self, option: str, choice: object) -> Self:
        """A copy with a `Question` answered. Where `option` is a role, `choice` is its column.

        >>> ReadOptions().answer("date_order", "dmy").date_order
        'dmy'
        """
        if option in ROLES:
            return self.with_column(str(choice), role=option)
        return self.model_validate(self.model_dump() | {option: choice})


class Question(InputError):
    """The file can be read in more than one way, and the user has to choose.

    Attributes:
        option: What to set: a field of `ReadOptions` or a role (see `ReadOptions.answer`), or "day", which
            is a field of `analysis.inputs.conditions.Selection`.
        choices: Each value to offer, with its label.
    """

    def __init__(self, message: Message, option: str, choices: Iterable[tuple[str, str]]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = tuple(choices)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message, self.option, self.choices)
