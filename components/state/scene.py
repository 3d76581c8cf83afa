"""What follows from a user's state: the rig, the file that drives it, and the run."""

from dataclasses import dataclass, field
from functools import cached_property

from analysis.inputs.conditions import rig_at_site
from analysis.runs import Drive, Run, drive_with, is_only_weather
from analysis.validation import Trial, Validation, trial_key
from components.state import uploads
from components.state.settings import File, State
from fielddata.rigfile import rig_from_table
from physics.messages import InputError, Message
from physics.parameters import Origin
from physics.parameters.rig import Rig, fullest_l
from physics.results.result import Result
from physics.rigs import is_overfull
from physics.simulation import MODELLED, simulate
from physics.weather.conditions import Conditions


def drive_of(owner: str, file: File, rig: Rig) -> Drive:
    """The file made ready for the rig. That is kept while only sliders move."""
    log = uploads.log_of(owner, file)
    key = (log, file.selection, trial_key(rig), is_only_weather(log, file.selection) and rig["end"])
    return uploads.remembered(key, lambda: drive_with(log, rig, file.selection), lambda drive: drive.log)


def _brim_full(rig: Rig) -> Rig:
    if rig.capacity_l is None or not is_overfull(rig):
        return rig
    origin = Origin("inferred", Message("All that the vessel holds, which is less than was asked for"))
    return rig.varied({"water_volume_l": fullest_l(rig.capacity_l)}).with_origins({"water_volume_l": origin})


@dataclass(eq=False)
class Scene:
    """
    Attributes:
        owner: The browser's secret.
        width: Of its window, in pixels.
        said: Messages about what was just done.
        refused: The parameter for which a typed value was just refused, and why.
        moved: The parameter whose slider has just moved, and may still be held.
        link: The end of a link that was just asked for.
    """

    state: State
    owner: str
    width: int = 1366
    said: list[Message] = field(default_factory=list)
    refused: tuple[str, Message] | None = None
    link: str | None = None
    moved: str = ""

    @cached_property
    def key(self) -> str:
        """Changes whenever the run does."""
        return repr((self.state.rig, self.state.file, self.drive is None))

    @cached_property
    def own_rig(self) -> Rig:
        """The rig as the user set it."""
        return rig_from_table(self.state.rig)

    @cached_property
    def sited_rig(self) -> Rig:
        """The same at the file's site, unless the user set one."""
        return rig_at_site(self.own_rig, self.drive.log) if self.drive else self.own_rig

    @cached_property
    def rig(self) -> Rig:
        """The rig that is run: at that site, and with no more water than it holds."""
        return _brim_full(self.sited_rig)

    @cached_property
    def _driven(self) -> Drive | InputError | None:
        try:
            return (
                drive_of(self.owner, self.state.file, _brim_full(self.own_rig)) if self.state.file else None
            )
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
    def _run(self) -> Run | InputError:
        try:
            return self.drive.run(_brim_full(self.own_rig)) if self.drive else Run(simulate(self.rig))
        except InputError as error:
            return error

    @property
    def problem(self) -> InputError | None:
        """Why there is no run."""
        return self._run if isinstance(self._run, InputError) else None

    @property
    def run(self) -> Run:
        if isinstance(self._run, InputError):
            raise self._run
        return self._run

    @property
    def result(self) -> Result:
        return self.run.result

    @property
    def validation(self) -> Validation | None:
        return None if self.problem else self.run.validation

    @property
    def wide(self) -> int:
        """About how many pixels the tab's panel has."""
        return self.width - 56 if self.width < 900 else min(self.width, 1700) - 380

    def settings_but(self, *names: str) -> list[tuple[str, object]]:
        """The rig without some parameters: what a study of those depends on."""
        return [
            ("rig", self.own_rig.kind),
            *(entry for entry in self.own_rig.values.items() if entry[0] not in names),
        ]

    def form(self, name: str, default: str = "") -> str:
        return self.state.forms.get(name, default)
