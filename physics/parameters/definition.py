"""What a parameter is, and how a value for it is read and checked."""

import datetime as dt
import math
import numbers
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from physics.messages import InputError, Message

Value = float | int | bool | str | dt.date | None
Kind = Literal["number", "integer", "choice", "flag", "date", "time"]

ORIGIN_KINDS = {
    "published": Message("published"),
    "inferred": Message("inferred"),
    "calibrated": Message("calibrated"),
    "assumed": Message("assumed"),
    "user": Message("set by you"),
}
_FLAGS = {
    "true": True,
    "yes": True,
    "oui": True,
    "1": True,
    "false": False,
    "no": False,
    "non": False,
    "0": False,
}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_CLOCK = re.compile(r"(\d\d?)(?:\s*[:h]\s*([0-5]\d)?(?::00)?)?", re.IGNORECASE | re.ASCII)
_YEARS = range(1900, 2201)


@dataclass(frozen=True)
class Origin:
    """Where a value comes from: a key of `ORIGIN_KINDS`, and from what or to what."""

    kind: str
    note: str = ""


def parse_number(raw: object) -> float | None:
    """A finite number as people type it, or None. A comma is a decimal mark.

    >>> parse_number(" 0,68 "), parse_number("−5"), parse_number("1,000.5")
    (0.68, -5.0, None)
    """
    if isinstance(raw, str):
        text = raw.strip().replace(",", ".").replace("−", "-")
        raw = float(text) if _NUMBER.fullmatch(text) else None
    if isinstance(raw, bool) or not isinstance(raw, numbers.Real):
        return None
    try:
        return float(raw) if math.isfinite(raw) else None
    except OverflowError:
        return None


def parse_clock(text: str) -> str | None:
    """A time of day as HH:MM, or None.

    >>> parse_clock("8h30"), parse_clock("9"), parse_clock("24:00"), parse_clock("24:01")
    ('08:30', '09:00', '24:00', None)
    """
    clock = _CLOCK.fullmatch(text.strip())
    written = clock and f"{int(clock[1]):02}:{clock[2] or '00'}"
    return written if written and written <= "24:00" else None


@dataclass(frozen=True)
class Parameter:
    """A parameter, in the unit that ends its name.

    Attributes:
        low, high: The allowed range.
        slider: The slider's low end, high end and step, inside that range.
        automatic: What leaving it empty means, where that is allowed.
        needs: It has an effect only while each of these other parameters has one of the listed values.
    """

    name: str
    group: str
    label: Message
    help: Message
    kind: Kind = "number"
    unit: str = ""
    low: float = 0.0
    high: float = 0.0
    slider: tuple[float, float, float] | None = None
    choices: Mapping[str, Message] = field(default_factory=dict)
    automatic: Message | None = None
    needs: Mapping[str, tuple[Value, ...]] = field(default_factory=dict)

    @property
    def allowed(self) -> Message:
        """The valid values, in words."""
        match self.kind:
            case "choice":
                return Message("one of {choices}", choices=", ".join(self.choices))
            case "flag":
                return Message("true or false")
            case "date":
                return Message("a date from 1900 to 2200, such as 2021-04-02")
            case "time":
                return Message("a time from 00:00 to 24:00")
            case "integer":
                return Message("a whole number from {low:g} to {high:g}", low=self.low, high=self.high)
        unit = f" {self.unit}" if self.unit else ""
        return Message("a number from {low:g} to {high:g}{unit}", low=self.low, high=self.high, unit=unit)

    def parse(self, raw: object) -> Value:
        """The checked value of `raw`, which may be text. `auto` or nothing is automatic, where allowed."""
        text = raw.strip().lower() if isinstance(raw, str) else None
        if self.automatic is not None and (raw is None or text in ("", "auto")):
            return None
        value = self._read(raw, text)
        if value is None:
            raise InputError(
                Message(
                    "{name} must be {allowed}, not “{value}”.",
                    name=self.name,
                    allowed=self.allowed,
                    value=str(raw)[:60],
                )
            )
        return value

    def _read(self, raw: object, text: str | None) -> Value:
        match self.kind:
            case "choice":
                return text if text in self.choices else None
            case "flag":
                return raw if isinstance(raw, bool) else _FLAGS.get(text or "")
            case "date":
                return _read_date(str(raw.date() if isinstance(raw, dt.datetime) else raw).strip())
            case "time":
                return parse_clock(str(raw))
        number = parse_number(raw)
        if number is None or not self.low <= number <= self.high:
            return None
        if self.kind == "integer":
            return int(number) if number.is_integer() else None
        return number


def _read_date(text: str) -> dt.date | None:
    try:
        date = dt.date.fromisoformat(text)
    except ValueError:
        return None
    return date if date.year in _YEARS else None
