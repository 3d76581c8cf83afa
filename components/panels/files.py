"""Loading files, choosing among them, and answering the questions that they raise."""

from contextlib import suppress
from itertools import count
from typing import Any

from dash import html

from analysis.inputs.selection import Selection, read_clock, read_height
from analysis.language import tr, with_labels
from analysis.study import Study, check_study_bytes, is_study
from components import widgets
from components.panels import controls, understood
from components.state import file_days, store, uploads
from components.state.actions import HANDLERS, action, not_offered
from components.state.scene import Scene
from components.state.settings import MAX_FILES, MAX_MAPPINGS, File
from components.view import View
from components.widgets import Node, attributes, button
from fielddata import Question
from fielddata.limits import MAX_BYTES, check_bytes
from fielddata.options import ROLES
from fielddata.rigfile import read_rig
from physics.messages import InputError, Message
from physics.parameters import PARAMETERS, PRESETS, parse_number

_MOST_BUTTONS = 8
_UNMARKED: dict[str, Any] = {"shaded": (), "restarts": (), "find_restarts": True}
_PARSING = ("sheet", "date_order", "decimal", "time_column", "time_unit", "stamp")


def drop_zone() -> Node:
    choose = html.Button(
        [widgets.icon("upload"), html.Strong(tr("Drop or choose a log"))],
        type="button",
        className="drop",
        **attributes(data_choose="files"),
    )
    kinds = tr(
        "CSV, text, xlsx, xls, ods or a weather file, up to {limit} MB. You can also paste a table.",
        limit=MAX_BYTES // 2**20,
    )
    return html.Div(
        [choose, widgets.hint(kinds), button(tr("Load an example (synthetic)"), "example")],
        className="loader",
    )


def show_list(scene: Scene, view: View) -> None:
    key = ([(file.id, file.label) for file in scene.state.files], scene.state.active, bool(scene.drive))
    file = scene.state.file
    reading = file and (file.options, file.selection.meter)
    view.fill("file-list", (key, reading), lambda: _file_list(scene))


def _file_list(scene: Scene) -> list[Node]:
    """One line per file. The pressed one drives the run; pressing it again sets it aside."""
    lines = []
    for file in scene.state.files:
        active = file.id == scene.state.active
        name = [
            widgets.icon("check-circle-fill" if active else "circle"),
            name_of(file.label, is_synthetic(scene, file)),
        ]
        lines.append(
            html.Li(
                [
                    button(name, "file", "use", file.id, "file", aria_pressed=str(active).lower()),
                    button(
                        widgets.icon("x-lg"),
                        "file",
                        "remove",
                        file.id,
                        "link",
                        aria_label=tr("Remove {name}", name=file.label),
                    ),
                    understood.summary(scene, file) if active else None,
                ]
            )
        )
    return [html.Ul(lines, className="files")] if lines else []


def name_of(name: str, synthetic: bool, before: str = "") -> Node:
    return html.Span(
        [before, " ", name, " ", html.Span(tr("synthetic"), className="tag") if synthetic else None]
    )


def is_synthetic(scene: Scene, file: File) -> bool:
    if file.id == scene.state.active and scene.drive is not None:
        return scene.drive.log.synthetic
    return file.source in uploads.EXAMPLES or bool(store.fetch((scene.owner, file.source, "synthetic")))


def problem_notice(scene: Scene) -> list[Node]:
    """Why the chosen file is not in use, with the answers to pick from if that is a question."""
    error, file = scene.file_problem, scene.state.file
    if error is None or file is None:
        return []
    parts: list[Node] = [
        html.Strong(tr("“{name}” is not in use yet.", name=file.name)),
        " ",
        with_labels(error.message),
    ]
    if isinstance(error, Question) and error.choices:
        labels = {value: tr(label) if isinstance(label, Message) else label for value, label in error.choices}
        plots = understood.plotted_answers(scene, file, error, labels)
        parts += plots
        if not plots and len(labels) <= _MOST_BUTTONS:
            parts.append(
                widgets.row(*(button(text, "answer", error.option, key) for key, text in labels.items()))
            )
        elif not plots or len(labels) > understood.MOST_PLOTS:
            parts.append(widgets.select(tr("Your answer"), f"answer:{error.option}", {"": "–"} | labels, ""))
    return [widgets.notice(parts, "warning" if isinstance(error, Question) else "error")]


def _add(scene: Scene, file: File) -> None:
    state = scene.state
    if file.id not in [known.id for known in state.files]:
        if len(state.files) == MAX_FILES:
            raise InputError(
                Message("At most {count} files can be loaded. Remove one first.", count=MAX_FILES)
            )
        state.files = [*state.files, file]
        _recall_mapping(scene, file)
    state.active = file.id
    if state.tab in ("optics", "papers"):
        state.tab = "day"


def _recall_mapping(scene: Scene, file: File) -> None:
    try:
        columns = scene.state.mappings.get(uploads.log_of(scene.owner, file).signature)
    except InputError:
        return
    if columns and not file.options.columns:
        file.options = file.options.model_copy(update={"columns": columns})
        scene.said.append(
            Message(
                "“{name}” has the columns of an earlier file, so their settings were applied.", name=file.name
            )
        )


def remember_mapping(scene: Scene, file: File) -> None:
    """Loaded files with the same columns follow, unless they have settings of their own.

    Raises:
        InputError: The file cannot be read with its new settings.
    """
    try:
        signature = uploads.log_of(scene.owner, file).signature
    except Question:
        return
    for other in scene.state.files:
        if other is not file and other.options.columns in ((), scene.state.mappings.get(signature)):
            with suppress(InputError):
                if uploads.log_of(scene.owner, other).signature == signature:
                    other.options = other.options.model_copy(update={"columns": file.options.columns})
    others = [(key, value) for key, value in scene.state.mappings.items() if key != signature]
    scene.state.mappings = dict([*others, (signature, file.options.columns)][-MAX_MAPPINGS:])


def active_file(scene: Scene) -> File:
    if scene.state.file is None:
        raise not_offered()
    return scene.state.file


def typed_number(text: str, default: float | None) -> float | None:
    if not text.strip():
        return default
    value = parse_number(text)
    if value is None:
        raise InputError(Message("“{text}” is not a number.", text=text[:40]))
    return value


@action("uploaded")
def _uploaded(scene: Scene, name: str, value: str) -> None:
    """`value` is what the upload route answered for the file `name`."""
    found = store.fetch((scene.owner, "receipt", value))
    if isinstance(found, Message):
        raise InputError(Message("“{name}” was not loaded. {reason}", name=name, reason=found))
    if isinstance(found, Study):
        HANDLERS["opened"](scene, name, value)
    elif isinstance(found, bytes):
        name = f"{name}.toml" if name in PRESETS else name
        scene.state.replace_rig(read_rig(found, name), name)
        scene.state.opened = (name, scene.state.rig)
        scene.said.append(Message("The rig was loaded from “{name}”.", name=name))
    elif isinstance(found, str):
        if listed := [file.id for file in scene.state.files if file.source == found]:
            _add(scene, File(id=listed[0], name=name))
        else:
            _add(scene, File(id=found, name=name))
            file_days.list_tests(scene, active_file(scene))
    else:
        raise InputError(Message("“{name}” did not reach the server. Try again.", name=name))


@action("oversized")
def _oversized(scene: Scene, name: str, value: str) -> None:
    try:
        (check_study_bytes if is_study(name) else check_bytes)(MAX_BYTES + 1)
    except InputError as error:
        raise InputError(
            Message("“{name}” was not loaded. {reason}", name=name, reason=error.message)
        ) from None


@action("example")
def _load_example(scene: Scene, name: str, value: str) -> None:
    """The example that suits the rig, or its next one."""
    own, notes = uploads.examples_for(scene.own_rig)
    loaded = [file.id for file in scene.state.files]
    chosen = next((key for key in own if key not in loaded), own[0])
    _add(scene, File(id=chosen, name=chosen))
    scene.said += notes


@action("file")
def _choose_file(scene: Scene, name: str, value: str) -> None:
    state = scene.state
    if name == "use":
        state.active = None if state.active == value else value
    elif name == "again":
        _add_next_day(scene, active_file(scene))
    else:
        state.files = [file for file in state.files if file.id != value]
        if state.active == value:
            state.active = state.files[-1].id if state.files else None


def _add_next_day(scene: Scene, file: File) -> None:
    """Lists a file again for the next of its days, so that those can be fitted together or held out."""
    file.selection = file.selection.model_copy(update={"day": file.selection.day or scene.conditions.date})
    listed = [other for other in scene.state.files if other.source == file.source]
    days = [
        day
        for day in uploads.log_of(scene.owner, file).days
        if day not in [one.selection.day for one in listed]
    ]
    if not days:
        raise InputError(Message("Every day of this file is listed already."))
    day = next((day for day in days if file.selection.day and day > file.selection.day), days[0])
    id = next(id for n in count(2) if (id := f"{file.source}@{n}") not in [one.id for one in listed])
    unmarked = _UNMARKED | {"day": day}
    _add(scene, file.model_copy(update={"id": id, "selection": file.selection.model_copy(update=unmarked)}))


@action("answer")
def _answer(scene: Scene, name: str, value: str) -> None:
    """The answer may be what it took to find the file's days."""
    _set(scene, name, value)
    file = active_file(scene)
    alone = [other.source for other in scene.state.files].count(file.source) == 1
    if alone and not (file.options.sheet or file.selection.day):
        file_days.list_tests(scene, file)


@action("read")
def _set(scene: Scene, name: str, value: str) -> None:
    file = active_file(scene)
    before = file.model_copy()
    _settle(scene, file, name, value)
    file_days.follow(scene, file, before, name)


def _settle(scene: Scene, file: File, name: str, value: str) -> None:
    """Sets one of a file's read options, its selection, or the column of a role."""
    setting: Any = value.strip() or None
    if name in Selection.model_fields and name not in (*_UNMARKED, "date"):
        if setting and name == "day":
            setting = PARAMETERS["date"].parse(setting)
            scene.said += controls.date_notes(value)
        elif setting and name in ("start", "end"):
            setting = read_clock(setting)
        elif setting and name == "wind_height_m":
            setting = read_height(setting)
        # What happened on one day did not happen on another.
        moved = _UNMARKED if name == "day" and file.selection.day not in (None, setting) else {}
        file.selection = Selection.model_validate(file.selection.model_dump() | moved | {name: setting})
        return
    if name in ("step_s", "clock_shift_h"):
        setting = typed_number(value, None if name == "step_s" else 0.0)
    elif name == "keep_flagged":
        setting = value == "true"
    elif name in ("sheet", "time_column", *ROLES):
        setting = value or None
    elif name not in _PARSING:
        raise not_offered()
    file.options = file.options.answer(name, setting)
    if name in ROLES:
        remember_mapping(scene, file)
    else:
        with suppress(Question):
            uploads.log_of(scene.owner, file)  # Refuses a setting with which the file cannot be read.
    if name in _PARSING:
        _recall_mapping(scene, file)
