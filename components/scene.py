"""What follows from a user's state: the rig, the file that drives it, and the run. Each is worked out on demand."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from analysis.drivers import conditions_for, rig_at_site
from analysis.validation import Trial, Validation, prepare, trial_key
from components import uploads
from components.state import File, State
from fielddata import Log
from fielddata.rigfile import rig_from_table
from physics.conditions import Conditions
from physics.messages import InputError, Message
from physics.result import Result
from physics.rig import Rig
from physics.simulation import MODELLED, simulate


class Drive(NamedTuple):
    """A file made ready for a rig. It has a trial if one of its channels is compared."""

    log: Log
    conditions: Conditions
    trial: Trial | None


def drive_of(owner: str, file: File, rig: Rig) -> Drive:
    log = uploads.log_of(owner, file)
    compared = file.selection.target or log.channel("fluid") or log.channel("outlet")
    only_weather = not compared and (log.parsed.facts.weather or log.channel("ghi") or log.channel("dni"))

    def build() -> Drive:
        if only_weather:
            return Drive(log, conditions_for(log, rig, file.selection), None)
        trial = prepare(log, rig, file.selection)
        return Drive(log, trial.conditions, trial)

    key = (log, file.selection, trial_key(rig), rig["end"] if only_weather else None)
    return uploads.remembered(key, build, lambda drive: drive.log)


@dataclass(eq=False)
class Scene:
    """
    Attributes:
        owner: The browser's secret.
        width: Of its window, in pixels.
        said: Messages about what was just done.
        refused: The parameter for which a typed value was just refused, and why.
        link: The end of a link that was just asked for.
    """

    state: State
    owner: str
    width: int = 1366
    said: list[Message] = field(default_factory=list)
    refused: tuple[str, Message] | None = None
    link: str | None = None

    @cached_property
    def key(self) -> str:
        """Changes whenever the run does."""
        file = self.state.file
        return repr((self.state.rig, file, file and uploads.is_available(self.owner, file)))

    @cached_property
    def own_rig(self) -> Rig:
        """The rig as the user set it."""
        return rig_from_table(self.state.rig)

    @cached_property
    def rig(self) -> Rig:
        """The rig that is run, which is at the file's site unless the user set one."""
        return rig_at_site(self.own_rig, self.drive.log) if self.drive else self.own_rig

    @cached_property
    def _driven(self) -> Drive | InputError | None:
        try:
            return self.state.file and drive_of(self.owner, self.state.file, self.own_rig)
        except InputError as error:
            return error

    @property
    def drive(self) -> Drive | None:
        return self._driven if isinstance(self._driven, Drive) else None

    @property
    def file_problem(self) -> InputError | None:
        """Why the chosen file is not used."""
        return self._driven if isinstance(self._driven, InputError) else None

    @property
    def conditions(self) -> Conditions:
        return self.drive.conditions if self.drive else MODELLED

    @property
    def trial(self) -> Trial | None:
        return self.drive.trial if self.drive else None

    @cached_property
    def _run(self) -> Validation | Result | InputError:
        try:
            return self.trial.compare(self.rig) if self.trial else simulate(self.rig, self.conditions)
        except InputError as error:
            return error

    @property
    def problem(self) -> InputError | None:
        """Why there is no run."""
        return self._run if isinstance(self._run, InputError) else None

    @property
    def result(self) -> Result:
        if isinstance(self._run, InputError):
            raise self._run
        return self._run.result if isinstance(self._run, Validation) else self._run

    @property
    def validation(self) -> Validation | None:
        return self._run if isinstance(self._run, Validation) else None

    @property
    def wide(self) -> int:
        """About how many pixels the tab's panel has."""
        return self.width - 56 if self.width < 900 else min(self.width, 1700) - 380

    def form(self, name: str, default: str = "") -> str:
        return self.state.forms.get(name, default)
