"""The runs behind a figure: one for each day and each value, and what each day is called."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.days import LoggedTest
from analysis.fitting import Fit, FittedDay
from analysis.inputs.selection import Selection
from analysis.language import tr
from analysis.reporting.labels import value_text
from analysis.runs import Run, drive_with
from analysis.validation import Trial, Validation
from fielddata.log import Log
from fielddata.options import Role
from physics.batch import Progress
from physics.messages import InputError, Message
from physics.parameters.rig import Rig
from physics.simulation import simulate
from physics.weather.conditions import Signal

Source = Log | LoggedTest | Trial | tuple[Log, Selection]
Values = tuple[str, Sequence[object]]
MOST_DAYS, MOST_VALUES = 12, 6


@dataclass(frozen=True, eq=False)
class Day:
    """
    Attributes:
        rigs: By the name of their curve, which is empty for a single one.
        remarks: What stands under its date.
    """

    rigs: dict[str, Rig]
    log: Log | None
    selection: Selection
    runs: dict[str, Run]
    remarks: tuple[str, ...] = ()
    fitted: FittedDay | None = None

    @cached_property
    def first(self) -> Run:
        return next(iter(self.runs.values()))

    @property
    def date(self) -> str:
        return str(self.first.result.date)

    @property
    def trial(self) -> Trial | None:
        return self.first.validation.trial if self.first.validation else None

    @cached_property
    def signals(self) -> Mapping[str, Signal]:
        """The inputs that came from the file."""
        if self.log is None:
            return {}
        return (self.trial or drive_with(self.log, self.first.result.rig, self.selection)).conditions.signals

    @property
    def validations(self) -> dict[str, Validation]:
        return {name: run.validation for name, run in self.runs.items() if run.validation}

    @property
    def warnings(self) -> list[Message]:
        return [warning for run in self.runs.values() for warning in (run.validation or run.result).warnings]

    def predicting(self, role: Role) -> "Day":
        """The same day with one logged input kept from the model, which has to work it out."""
        selection = self.selection.model_copy(update={"target": role})
        return replace(self, runs=_runs(self.rigs, self.log, selection), fitted=None)


def days_of(
    rig: Rig, sources: Sequence[Source], fit: Fit | None, values: Values | None, progress: Progress | None
) -> list[Day]:
    if len(sources) > MOST_DAYS:
        raise InputError(Message("A figure holds at most {most} days.", most=MOST_DAYS))
    rigs = _varied(rig, *values) if values else {"": rig}
    days: list[Day] = []
    for source in sources or (None,):
        if progress:
            progress(len(days) / max(len(sources), 1))
        log, selection = _opened(source)
        days.append(Day(rigs, log, selection, _runs(rigs, log, selection)))
    return [_named(day, days, fit) for day in days]


def _opened(source: Source | None) -> tuple[Log | None, Selection]:
    if source is None or isinstance(source, Log):
        return source, Selection()
    return (source.log, source.selection) if isinstance(source, LoggedTest | Trial) else source


def _varied(rig: Rig, name: str, values: Sequence[object]) -> dict[str, Rig]:
    parameter = rig.parameter(name)
    parsed = dict.fromkeys(map(parameter.parse, values))
    if not 2 <= len(parsed) <= MOST_VALUES:
        raise InputError(
            Message(
                "Give from 2 to {most} different values of {name} to compare.", most=MOST_VALUES, name=name
            )
        )
    return {
        f"{tr(parameter.label)} = {value_text(parameter, value)} "
        f"{parameter.unit if isinstance(value, float) else ''}".strip(): rig.replace(**{name: value})
        for value in parsed
    }


def _runs(rigs: dict[str, Rig], log: Log | None, selection: Selection) -> dict[str, Run]:
    runs = {
        name: drive_with(log, rig, selection).run(rig) if log else Run(simulate(rig))
        for name, rig in rigs.items()
    }
    trials = [run.validation.trial for run in runs.values() if run.validation]
    if len({(trial.target, trial.time_s.tobytes()) for trial in trials}) > 1:
        raise InputError(
            Message(
                "These values change which readings are compared, or their times. Draw a figure for each."
            )
        )
    return runs


def _named(day: Day, days: Sequence[Day], fit: Fit | None) -> Day:
    remarks, fitted = [], None
    if day.log and (twins := [other for other in days if other.date == day.date and other is not day]):
        is_alone = all(other.log and other.log.name != day.log.name for other in twins)
        remarks.append(day.log.name[:60] if is_alone else tr("test {number}", number=days.index(day) + 1))
    if fit and (trial := day.trial):
        same = (one for one in fit.days if one.sha256 == trial.log.sha256 and str(one.date) == day.date)
        fitted = next((one for one in same if np.array_equal(one.measured, trial.measured)), None)
        if fitted:
            remarks.append(tr("held out") if fitted.held_out else tr("fitted"))
    if day.log and day.log.synthetic:
        remarks.append(tr("synthetic"))
    return replace(day, remarks=tuple(remarks), fitted=fitted)
