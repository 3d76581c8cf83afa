"""All that a user has set. The browser sends it with every request, and nothing in it is trusted."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from analysis.explore import MAX_PINS
from analysis.inputs.selection import Selection
from fielddata.options import ColumnOptions, ReadOptions
from fielddata.rigfile import rig_from_table, rig_table
from physics.messages import InputError
from physics.parameters import PARAMETERS
from physics.parameters.rig import Rig, preset

MAX_FILES, MAX_MAPPINGS, MAX_UNDO = 12, 20, 25
Tab = Literal["day", "data", "optics", "energy", "calibrate", "explore", "papers"]
RigTable = Annotated[dict[str, Any], Field(max_length=len(PARAMETERS) + 10)]


class _Checked(BaseModel):
    model_config = ConfigDict(extra="forbid", validate_assignment=True, str_max_length=300)


class File(_Checked):
    """A log or a weather file.

    Attributes:
        id: Its `source`. A file that is listed again, for another of its days, has “@” and a number added.
    """

    id: str
    name: str
    options: ReadOptions = ReadOptions()
    selection: Selection = Selection()

    @property
    def source(self) -> str:
        """The SHA-256 of an upload, or the name of an example."""
        return self.id.partition("@")[0]

    @property
    def label(self) -> str:
        part = self.selection.day or self.options.sheet
        return f"{self.name}, {part}" if part else self.name


class Pin(_Checked):
    """A scenario that is kept for comparison, with the file that drove it."""

    name: str
    rig: RigTable
    file: File | None = None


class State(_Checked):
    """
    Attributes:
        rig: As in a rig file, without the values that its edition of the preset gives.
        rig_name: The rig file that it came from, if any.
        opened: The name and the content of the last rig file that was uploaded.
        history: Earlier rigs with their `rig_name`, the latest last.
        editing: The parameter that was changed last. Further changes of it are undone together.
        parked: The settings of each entry in the list of rigs, as they were left.
        refusals: How many actions were refused. When it changes, fields drop what was typed in them.
        mappings: Column settings by `Log.signature`, for the next file with the same columns.
        forms: What the fields on the tabs hold, as typed.
        jobs: The last job of each kind.
    """

    format: Literal[1, 2] = 2
    language: Literal["en", "fr"] = "en"
    tab: Tab = "day"
    rig: RigTable = rig_table(preset("thermosiphon"))
    rig_name: str = ""
    opened: tuple[str, RigTable] | None = None
    history: list[tuple[RigTable, str]] = Field(default=[], max_length=MAX_UNDO)
    editing: str = ""
    parked: dict[str, RigTable] = Field(default={}, max_length=10)
    refusals: int = 0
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

    def edit_rig(self, rig: Rig, parameter: str = "") -> None:
        """Changes the rig's values, in a way that can be undone."""
        table = rig_table(rig)
        if table != self.rig and not (parameter and parameter == self.editing):
            self.history = [*self.history, (self.rig, self.rig_name)][-MAX_UNDO:]
        self.rig, self.editing = table, parameter

    def replace_rig(self, rig: Rig, name: str = "") -> None:
        """Goes over to another rig, which came from the rig file `name`, if any."""
        if (name or rig.kind) != (left := self.rig_name or self.rig["rig"]):
            others = [entry for entry in self.parked.items() if entry[0] != left]
            self.parked = dict([*others[-9:], (left, self.rig)])
        self.edit_rig(rig)
        self.rig_name = name

    def rewrite_rigs(self, whole: bool = False) -> None:
        """Brings every rig to today's format.

        One that cannot be read stays, to be refused when it is used.
        """

        def rewritten(table: RigTable) -> RigTable:
            try:
                return rig_table(rig_from_table(table), whole)
            except InputError:
                return table

        self.format, self.rig = 2, rewritten(self.rig)
        self.opened = self.opened and (self.opened[0], rewritten(self.opened[1]))
        self.history = [(rewritten(table), name) for table, name in self.history]
        self.parked = {name: rewritten(table) for name, table in self.parked.items()}
        self.pins = [pin.model_copy(update={"rig": rewritten(pin.rig)}) for pin in self.pins]

    def undo(self) -> None:
        if self.history:
            table, self.rig_name = self.history.pop()
            self.rig, self.editing = rig_table(rig_from_table(table)), ""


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
    if state.format == 1:
        state.rewrite_rigs()
    return state, not damaged
