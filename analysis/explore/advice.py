"""A goal, and a piece of advice that a single run has confirmed."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from analysis.explore.bench import Bench, Changes
from analysis.explore.limits import hours_of
from analysis.explore.metrics import METRICS, Summary, change_in
from analysis.inputs.selection import read_clock
from physics.messages import InputError, Message
from physics.parameters import Origin, Value, parse_quantity
from physics.parameters.rig import Rig, clock_seconds
from physics.results.result import Result
from physics.weather.clock import clock_text

_NEVER_S = 1e9


@dataclass(frozen=True)
class Goal:
    """What a rig should achieve. Made by `boil_by`, `temperature` or `steam`, which take typed text too.

    Attributes:
        value: Seconds since midnight, °C or kg.
    """

    kind: Literal["boil", "temperature", "steam"]
    value: float

    @classmethod
    def boil_by(cls, clock: str = "24:00") -> "Goal":
        return cls("boil", clock_seconds(read_clock(clock)))

    @classmethod
    def temperature(cls, celsius: float | str) -> "Goal":
        return cls("temperature", _amount(celsius, 0, 500, "°C"))

    @classmethod
    def steam(cls, kg: float | str) -> "Goal":
        return cls("steam", _amount(kg, 0.001, 1e6, "kg"))

    @property
    def label(self) -> Message:
        if self.kind == "temperature":
            return Message("Reach {celsius:g} °C", celsius=self.value)
        if self.kind == "steam":
            return Message("Make {kg:g} kg of steam", kg=self.value)
        if self.value == 86_400:
            return Message("Boil at any time")
        return Message("Boil by {time}", time=clock_text(self.value))

    def score(self, summary: Summary, date: dt.date) -> tuple[float, float]:
        """By how much a run on that day passes the goal, then its peak to break ties."""
        if not summary:
            return -float("inf"), 0.0
        peak = summary["peak_fluid_c"]
        if self.kind != "boil":
            return (peak if self.kind == "temperature" else summary["steam_kg"]) - self.value, peak
        if summary["boil_start"] is None:
            return -_NEVER_S, peak
        since = dt.datetime.fromisoformat(summary["boil_start"]) - dt.datetime.combine(date, dt.time())
        return self.value - since.total_seconds(), peak

    def is_met(self, summary: Summary, date: dt.date) -> bool:
        return self.score(summary, date)[0] >= 0

    def check(self, bench: Bench) -> None:
        """Refuses a goal that makes no sense for this rig."""
        if self.kind != "temperature" and not bench.rig.can_boil:
            raise InputError(
                Message(
                    "This rig cannot boil: that needs water and the full model. Change the fluid or the "
                    "model, or ask for a temperature."
                )
            )
        start_s = hours_of(bench.rig, bench.conditions)[0]
        if self.kind == "boil" and self.value <= start_s:
            raise InputError(
                Message(
                    "The run starts at {start}, so it cannot boil by {time}. Choose a later time or an "
                    "earlier start.",
                    start=clock_text(start_s),
                    time=clock_text(self.value),
                )
            )

    def to_json(self) -> dict[str, Any]:
        value = clock_text(self.value) if self.kind == "boil" else self.value
        return {"kind": self.kind, "value": value, "label": self.label}


@dataclass(frozen=True)
class Advice:
    """A change and what it does.

    Attributes:
        key: A parameter's name, an upgrade's key, or such keys joined by “+”.
        text: What to do, or that nothing in the parameter's range gets there.
        changes: For `Rig.replace`. Where the goal is not met they are the nearest miss, or empty.
        summary: Of a single run with those changes.
        gains: By key of `METRICS`, that run's figure − the rig's own; None where either is undefined.
        met: Whether that run meets the goal; None without a goal.
        notes: What else changes, and that run's own warnings.
        origins: Of those of the `changes` that have a source.
    """

    key: str
    label: Message
    text: Message
    changes: dict[str, Value]
    summary: dict[str, Any]
    gains: dict[str, float | None]
    met: bool | None
    notes: tuple[Message, ...] = ()
    origins: Mapping[str, Origin] = field(default_factory=dict)

    def apply(self, rig: Rig) -> Rig:
        return rig.replace(**self.changes).with_origins(self.origins)

    def to_json(self) -> dict[str, Any]:
        plain = {name: value for name, value in vars(self).items() if name != "origins"}
        return plain | {"notes": list(self.notes)}


def advise(
    bench: Bench,
    base: Result,
    goal: Goal | None,
    heading: tuple[str, Message, Message],
    changes: Changes,
    origins: Mapping[str, Origin] | None = None,
) -> Advice:
    """Runs the changes on their own. `heading` is the advice's key, label and text."""
    result = bench.single(changes) if changes else base
    notes = [warning for warning in result.warnings if warning not in base.warnings]
    if "water_volume_l" in changes and heading[0] != "water_volume_l":
        notes.insert(
            0,
            Message(
                "The smaller vessel holds less, so the water goes from {before:g} L to {after:g} L.",
                before=bench.rig["water_volume_l"],
                after=changes["water_volume_l"],
            ),
        )
    if "relief_pressure_kpa" in changes and (result.boiling_c or 0) > (base.boiling_c or 0):
        notes.append(
            Message("More pressure can burst a vessel. Use only one that is built and tested for it.")
        )
    gains = {key: change_in(key, base.summary, result.summary) for key in METRICS if key != "rmse"}
    met = None if goal is None else goal.is_met(result.summary, result.date)
    return Advice(*heading, dict(changes), result.summary, gains, met, tuple(notes), origins or {})


def aiming_ahead(rig: Rig, lead: Any) -> Message:
    return Message(
        "Each time, aim ahead of the sun: at where it will be {minutes:.3g} min later.",
        minutes=lead * rig["tracking_interval_min"],
    )


def _amount(raw: float | str, low: float, high: float, unit: str) -> float:
    number = parse_quantity(raw, unit)
    if number is None or not low <= number <= high:
        raise InputError(
            Message(
                "The goal must be a number from {low:g} to {high:.0f} {unit}, not “{text}”.",
                low=low,
                high=high,
                unit=unit,
                text=str(raw)[:40],
            )
        )
    return number
