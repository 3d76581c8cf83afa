"""One thing that may be wrong, as a change of the rig or of a log's conditions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from analysis.validation import Trial
from physics.arrays import Number
from physics.messages import Message
from physics.parameters.rig import Rig
from physics.weather.conditions import Signal

End = Callable[[Rig, Trial], tuple[Rig, Trial]]
"""The rig and a day as they would be at one end of a doubt's range."""


@dataclass(frozen=True, eq=False)
class Doubt:
    """
    Attributes:
        key: Its name in JSON: a parameter's, or that of an input.
        ends: Both ends, or one if the other is as far the other way.
        parameter: The one that could be fitted or measured to settle it.
        daily: Whether it differs from one day to the next.
        cures: Cheap steps against it.
    """

    key: str
    label: Message
    ends: tuple[End, ...]
    parameter: str | None = None
    daily: bool = False
    cures: tuple["Cure", ...] = ()


@dataclass(frozen=True, eq=False)
class Cure:
    """A step, and the doubt that then takes the old one's place, or else the share of it that is left.

    Doubts whose cures have one `key` are cured together.
    """

    key: str
    text: Message
    left: Doubt | float = 0.0


def with_values(**values: float | str) -> End:
    """The values are kept within their allowed ranges."""

    def end(rig: Rig, trial: Trial) -> tuple[Rig, Trial]:
        allowed = {
            name: value
            if isinstance(value, str)
            else min(max(float(value), rig.parameter(name).low), rig.parameter(name).high)
            for name, value in values.items()
        }
        return rig.varied(allowed), trial

    return end


def with_signals(trial: Trial, signals: Mapping[str, Signal]) -> Trial:
    return replace(
        trial, conditions=replace(trial.conditions, signals={**trial.conditions.signals, **signals})
    )


def adjusted(*roles: str, times: Number | Callable[[Trial], float] = 1.0, plus: float = 0.0) -> End:
    """Those of these signals that a day has, scaled and shifted."""

    def end(rig: Rig, trial: Trial) -> tuple[Rig, Trial]:
        signals, factor = trial.conditions.signals, times(trial) if callable(times) else times
        moved = {
            r: replace(signals[r], values=signals[r].values * factor + plus) for r in roles if r in signals
        }
        return rig, with_signals(trial, moved)

    return end
