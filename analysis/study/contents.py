"""What a study holds."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from analysis.evaluation import Accuracy
from analysis.fitting import Fit
from analysis.inputs.selection import Selection
from analysis.validation import Trial, prepare
from fielddata import Log, ReadOptions, read_log
from physics.parameters.rig import Rig

Use = Literal["fitted", "held_out", "unused", "weather"]


@dataclass(frozen=True)
class StudyDay:
    """A file's name and bytes, how they are read, which part of them is used, and for what."""

    name: str
    content: bytes = field(repr=False)
    options: ReadOptions = field(default_factory=ReadOptions)
    selection: Selection = field(default_factory=Selection)
    use: Use = "fitted"

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @cached_property
    def log(self) -> Log:
        return read_log(self.content, self.options, self.name)

    @property
    def label(self) -> str:
        part = self.selection.day or self.options.sheet
        return f"{self.name}, {part}" if part else self.name


@dataclass(frozen=True)
class StudyPin:
    """A scenario that is kept for comparison, with the day that drove it."""

    name: str
    rig: Rig
    day: StudyDay | None = None


@dataclass(frozen=True)
class StudyFit:
    """
    Attributes:
        start: The rig that the fit began with.
        current: Whether the days, the accuracies and the values that were not fitted are still the fit's.
    """

    start: Rig
    result: Fit
    current: bool = True


@dataclass(frozen=True)
class Study:
    """
    Attributes:
        shown: The place in `days` of the one that drives the run, if any does.
        free: The parameters to fit; if empty, those that suit the rig.
        basis: What efficiency is divided by.
    """

    rig: Rig
    days: tuple[StudyDay, ...] = ()
    title: str = ""
    shown: int | None = None
    accuracy: Accuracy = field(default_factory=Accuracy)
    free: tuple[str, ...] = ()
    basis: Literal["beam", "global"] = "beam"
    pins: tuple[StudyPin, ...] = ()
    fit: StudyFit | None = None

    @property
    def adopted_fit(self) -> Fit | None:
        """The fit, if the rig has its values and nothing else has changed since."""
        if not (self.fit and self.fit.current):
            return None
        found = self.fit.result
        return found if all(self.rig.values.get(name) == own for name, own in found.values.items()) else None

    def trials(self, use: Use = "fitted") -> list[Trial]:
        """The days of one use, ready to compare or fit."""
        return [prepare(day.log, self.rig, day.selection) for day in self.days if day.use == use]
