"""What a parameter is, and how a value for it is read and checked."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from physics.messages import InputError, Message
from physics.parameters.typed import parse_clock, parse_date, parse_number, parse_quantity

__all__ = ["ORIGIN_KINDS", "Entry", "Kind", "Origin", "Parameter", "Value", "Values", "parse_number"]

Value = float | int | bool | str | dt.date | None
Values = Mapping[str, Any]
"""A rig's values, by name."""
Kind = Literal["number", "integer", "choice", "flag", "date", "time"]

ORIGIN_KINDS = {
    "published": Message("published"),
    "inferred": Message("inferred"),
    "calibrated": Message("calibrated"),
    "measured": Message("measured"),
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


@dataclass(frozen=True)
class Origin:
    """Where a value comes from: a key of `ORIGIN_KINDS`, and from what or to what."""

    kind: str
    note: str = ""


Entry = tuple[Value, Origin]


def entries(kind: str, note: str = "", /, **values: Value) -> dict[str, Entry]:
    """Values of one origin."""
    return {name: (value, Origin(kind, Message(note) if note else "")) for name, value in values.items()}


@dataclass(frozen=True)
class Parameter:
    """A parameter, in the unit that ends its name.

    Attributes:
        low, high: The allowed range.
        slider: The slider's low end, high end and step, inside that range.
        automatic: What leaving it empty means, where that is allowed.
        needs: It has an effect only while each of these other parameters has one of the listed values.
        acts: A further condition for that, on the rig's values.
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
    acts: Callable[[Values], bool] | None = None

    @property
    def allowed(self) -> Message:
        """The valid values, in words."""
        match self.kind:
            case "choice":
                return Message("one of {choices}", choices=", ".join(self.choices))
            case "flag":
                return Message("true or false")
            case "date":
                return Message("a date from 1900 to 2200, such as 2021-04-02 or 02/04/2021")
            case "time":
                return Message("a time from 00:00 to 24:00")
            case "integer":
                return Message("a whole number from {low:g} to {high:g}", low=self.low, high=self.high)
        unit = f" {self.unit}" if self.unit else ""
        return Message("a number from {low:g} to {high:g}{unit}", low=self.low, high=self.high, unit=unit)

    def parse(self, raw: object, kg_per_litre: float = 0.9982) -> Value:
        """The checked value of `raw`, which may be text with a unit, a flow's being of a liquid that dense.

        `auto` or nothing is automatic, where allowed.
        """
        text = raw.strip().lower() if isinstance(raw, str) else None
        if self.automatic is not None and (raw is None or text in ("", "auto")):
            return None
        value = self._read(raw, text, kg_per_litre)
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

    def _read(self, raw: object, text: str | None, kg_per_litre: float) -> Value:
        match self.kind:
            case "choice":
                return text if text in self.choices else None
            case "flag":
                return raw if isinstance(raw, bool) else _FLAGS.get(text or "")
            case "date":
                return parse_date(str(raw.date() if isinstance(raw, dt.datetime) else raw))
            case "time":
                return parse_clock(str(raw))
        number = parse_quantity(raw, self.unit, kg_per_litre)
        if number is None or not self.low <= number <= self.high:
            return None
        if self.kind == "integer":
            return int(number) if number.is_integer() else None
        return number
