"""A file of either kind made ready for a rig: a log to compare with, or weather alone."""

from typing import NamedTuple

from analysis.inputs.conditions import conditions_for, is_test, rig_at_site
from analysis.inputs.selection import Selection
from analysis.validation import Trial, Validation, prepare
from fielddata.log import Log
from physics.batch import Progress
from physics.parameters.rig import Rig
from physics.results.result import Result
from physics.simulation import simulate
from physics.weather.conditions import Conditions


class Run(NamedTuple):
    """A run, with the file that drove it and the comparison with that, if any."""

    result: Result
    log: Log | None = None
    validation: Validation | None = None


class Drive(NamedTuple):
    """It has a trial if one of the file's channels is compared."""

    log: Log
    conditions: Conditions
    trial: Trial | None

    def run(self, rig: Rig, progress: Progress | None = None) -> Run:
        if self.trial is None:
            return Run(simulate(rig_at_site(rig, self.log), self.conditions, progress=progress), self.log)
        validation = self.trial.compare(rig, progress)
        return Run(validation.result, self.log, validation)


def is_only_weather(log: Log, selection: Selection, rig: Rig | None = None) -> bool:
    """A short table with a temperature of unknown role may be a test, and gets the question which it is."""
    if selection.target or is_test(log, rig):
        return False
    if log.parsed.facts.weather:
        return True
    settled = {column.column for column in log.options.columns if column.role}
    unplaced = any(c.quantity == "temperature" and not c.role and c.name not in settled for c in log.channels)
    lit = any(c.light or c.role in ("ghi", "dni") for c in log.channels)
    return lit and not (unplaced and len(log.days) <= 3)


def drive_with(log: Log, rig: Rig, selection: Selection) -> Drive:
    if is_only_weather(log, selection, rig):
        return Drive(log, conditions_for(log, rig, selection), None)
    trial = prepare(log, rig, selection)
    return Drive(log, trial.conditions, trial)
