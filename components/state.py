"""All that a user has set. The browser sends it with every request, and nothing in it is trusted."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from analysis.selection import Selection
from fielddata.options import ColumnOptions, ReadOptions
from fielddata.rigfile import rig_from_table, rig_table
from physics.messages import InputError
from physics.rig import Rig, preset

MAX_FILES, MAX_PINS, MAX_MAPPINGS = 12, 5, 20
Tab = Literal["day", "data", "optics", "energy", "calibrate", "explore", "papers"]
RigTable = Annotated[dict[str, Any], Field(max_length=100)]


class _Checked(BaseModel):
    model_config = ConfigDict(extra="forbid", validate_assignment=True, str_max_length=300)


class File(_Checked):
    """A log or a weather file: the SHA-256 of an upload, or the name of an example."""

    id: str
    name: str
    options: ReadOptions = ReadOptions()
    selection: Selection = Selection()


class Pin(_Checked):
    """A scenario that is kept for comparison, with the file that drove it."""

    name: str
    rig: RigTable
    file: File | None = None


class State(_Checked):
    """
    Attributes:
        rig: As in a rig file.
        rig_name: The rig file that it came from, if any.
        before: The rig before the last change of many values at once, for undoing that.
        parked: The settings of each preset, as they were left.
        mappings: Column settings by `Log.signature`, for the next file with the same columns.
        forms: What the fields on the tabs hold, as typed.
        jobs: The last job of each kind.
    """

    format: Literal[1] = 1
    language: Literal["en", "fr"] = "en"
    tab: Tab = "day"
    rig: RigTable = rig_table(preset("thermosiphon"))
    rig_name: str = ""
    before: tuple[RigTable, str] | None = None
    parked: dict[str, RigTable] = Field(default={}, max_length=4)
    files: list[File] = Field(default=[], max_length=MAX_FILES)
    active: str | None = None
    mappings: dict[str, tuple[ColumnOptions, ...]] = Field(default={}, max_length=MAX_MAPPINGS)
    basis: Literal["beam", "global"] = "beam"
    pins: list[Pin] = Field(default=[], max_length=MAX_PINS)
    forms: dict[str, str] = Field(default={}, max_length=300)
    jobs: dict[str, str] = Field(default={}, max_length=20)

    @property
    def file(self) -> File | None:
        """The file that drives the run."""
        return next((file for file in self.files if file.id == self.active), None)

    def replace_rig(self, rig: Rig, name: str = "") -> None:
        """Changes many values at once, in a way that can be undone."""
        self.before = (self.rig, self.rig_name)
        if not self.rig_name:
            self.parked[self.rig["rig"]] = self.rig
        self.rig, self.rig_name = rig_table(rig), name


def restore(stored: object) -> tuple[State, bool]:
    """What a browser kept, and whether all of it was sound. A damaged part gives way to its default."""
    if not isinstance(stored, dict):
        return State(), stored is None
    try:
        state, damaged = State.model_validate(stored), set()
    except ValidationError as error:
        damaged = {problem["loc"][0] for problem in error.errors()}
        state = State.model_validate({key: value for key, value in stored.items() if key not in damaged})
    try:
        rig_from_table(state.rig)
    except InputError:
        state.rig, damaged = State().rig, {"rig"}
    return state, not damaged
