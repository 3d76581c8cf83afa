"""What the user must know of a run, in two lines: the gravest first, each with its fix beside it."""

from collections.abc import Callable, Mapping
from enum import IntEnum

from dash import html

from analysis.inputs.beam import METERS
from analysis.language import number, tr, with_labels
from components import widgets
from components.panels.understood import READING_CHOICES
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, button
from physics.messages import Message

Fix = Callable[[Scene, Message], list[Node]]


class Weight(IntEnum):
    GRAVE = 0
    """The figures are probably wrong until it is mended."""
    DOUBT = 1
    BEARS = 2
    """It bears on the figures. So does any note that `KINDS` does not know."""
    HARMLESS = 3


def _field(field: Node) -> list[Node]:
    """Under an id of its own, as the page may hold the same field elsewhere."""
    label, control = field.children
    label.htmlFor = control.id = f"fix-{control.id}"
    return [field]


def _typed(label: str, sends: str, example: str) -> list[Node]:
    return _field(widgets.text_field(label, sends, "", example, hide_label=True))


def _menu(label: str, name: str, options: Mapping[str, str], value: str = "") -> list[Node]:
    listed = options if value else {"": f"{label}…", **options}
    return _field(widgets.select(label, f"read:{name}", listed, value, hide_label=True))


def _date(scene: Scene, note: Message) -> list[Node]:
    return _typed(tr("Date of the test"), "read:day", tr("YYYY-MM-DD"))


def _start(scene: Scene, note: Message) -> list[Node]:
    return _typed(tr(scene.rig.parameter("start").label), "set:start", "HH:MM")


def _column(scene: Scene, note: Message) -> list[Node]:
    role, taken = note.values.get("role", "ghi"), note.values.get("name", "")
    channels = scene.drive.log.channels if scene.drive else ()
    names = {one.name: one.name for one in channels if one.name == taken or not one.role}
    confirm = [button(tr("Confirm"), "read", role, taken, "link")] if taken else []
    return [*_menu(tr("Column"), role, names, taken), *confirm] if names else []


def _meter(scene: Scene, note: Message) -> list[Node]:
    return _menu(tr("The global meter was"), "meter", {key: tr(text) for key, text in METERS.items()})


def _reading(name: str) -> Fix:
    label, choices = READING_CHOICES[name]
    return lambda scene, note: _menu(tr(label), name, {key: tr(text) for key, text in choices.items()})


def _shift(scene: Scene, note: Message) -> list[Node]:
    hours = round(note.values.get("hours", 12.0), 1)
    total = hours + (scene.state.file.options.clock_shift_h if scene.state.file else 0)
    label = tr("Shift by {hours} h", hours=number(hours, "+g"))
    return [button(label, "read", "clock_shift_h", f"{total:g}", "link")]


def _top_up(scene: Scene, note: Message) -> list[Node]:
    offered = "top_up" in scene.rig and not scene.rig["top_up"]
    return (
        [button(tr(scene.rig.parameter("top_up").label), "set", "top_up", "true", "link")] if offered else []
    )


def _usual_step(scene: Scene, note: Message) -> list[Node]:
    step = note.values["usual"]
    return [button(tr("Use steps of {step} s", step=number(step)), "set", "step_s", f"{step:g}", "link")]


def _data_tab(scene: Scene, note: Message) -> list[Node]:
    return [button(tr("Change on the Data tab"), "choose", "tab", "data", "link")]


KINDS: dict[str, tuple[Weight, Fix | None]] = {
    "it fits with the clock shifted": (Weight.GRAVE, _shift),
    "If they are the afternoon": (Weight.GRAVE, _shift),
    "readings are brighter than the sun": (Weight.GRAVE, _data_tab),
    "Set the date of the test": (Weight.GRAVE, _date),
    "(--meter ": (Weight.GRAVE, _meter),
    "the rig's sky model stands in": (Weight.GRAVE, _column),
    "is impossible: it reaches": (Weight.GRAVE, _data_tab),
    "though the sun is up": (Weight.GRAVE, _data_tab),
    "puts more light on the horizontal": (Weight.GRAVE, _data_tab),
    "but the rig sets another site": (Weight.GRAVE, None),
    "the sun is highest at about": (Weight.GRAVE, None),
    "The water runs dry": (Weight.GRAVE, _top_up),
    "Water starts to freeze": (Weight.GRAVE, None),
    "The oil passes": (Weight.GRAVE, None),
    "is too coarse to follow": (Weight.DOUBT, _usual_step),
    "Give the day of the test": (Weight.DOUBT, _date),
    "Several columns could be": (Weight.DOUBT, _column),
    "does not say what it measures": (Weight.DOUBT, _column),
    "The log gives no {role}": (Weight.DOUBT, _column),
    "The file has only elapsed times": (Weight.DOUBT, _start),
    "he date order": (Weight.DOUBT, _reading("date_order")),
    "The file names no site": (Weight.DOUBT, None),
    "taken as a change of water": (Weight.DOUBT, None),
    "No beam irradiance (DNI) was logged": (Weight.DOUBT, _meter),
    "et the time unit": (Weight.BEARS, _reading("time_unit")),
    "Set what a stamp marks": (Weight.BEARS, _reading("stamp")),
    "The file states no unit": (Weight.BEARS, _data_tab),
    "was taken as the day of the test": (Weight.HARMLESS, _date),
    "The run is at the file's site": (Weight.HARMLESS, None),
    "The run is in the file's time zone": (Weight.HARMLESS, None),
    "they are shown on the site's clock": (Weight.HARMLESS, None),
    "The workbook also has": (Weight.HARMLESS, _data_tab),
    "each was made a channel of its own": (Weight.HARMLESS, None),
    "The last line of the file is cut off": (Weight.HARMLESS, None),
    "they were read as afternoon": (Weight.HARMLESS, None),
    "a spreadsheet's fractions of a day": (Weight.HARMLESS, None),
    "This is a typical year": (Weight.HARMLESS, None),
    "the anemometer's height has no effect": (Weight.HARMLESS, None),
}
"""By a phrase of the note's template, which never holds a user's text. The first that matches counts."""
_PLAIN_UNITS = ("C", "W/m2")


def show(scene: Scene, view: View) -> None:
    notes = list(
        dict.fromkeys((*scene.conditions.warnings, *(() if scene.problem else scene.result.warnings)))
    )
    lines = 1 if scene.width < 600 else 2  # A phone wraps its one note over two lines.
    key = (notes, lines, scene.state.file, scene.state.refusals)
    view.fill("file-notes", key, lambda: _box(scene, notes, lines))


def _kind(scene: Scene, note: Message) -> tuple[Weight, Fix | None]:
    weight, fix = next(
        (kind for phrase, kind in KINDS.items() if phrase in note.template), (Weight.BEARS, None)
    )
    if note.template.startswith("The file states no unit") and scene.drive:
        guessed = [one.unit for one in scene.drive.log.channels if one.role and one.unit_guessed]
        weight = Weight.HARMLESS if all(unit in _PLAIN_UNITS for unit in guessed) else weight
    return weight, fix


def _box(scene: Scene, notes: list[Message], lines: int) -> Node:
    """The fold has every note in full, as a line may cut its own short."""
    if not notes:
        return None
    kinds = {note: _kind(scene, note) for note in notes}
    notes = sorted(notes, key=lambda note: kinds[note][0])
    weighty = [note for note in notes if kinds[note][0] < Weight.HARMLESS]
    offered: set[str] = set()

    def item(note: Message) -> Node:
        weight, fix = kinds[note]
        controls = fix(scene, note) if fix else []
        fields = {control.children[1].id for control in controls if isinstance(control, html.Div)}
        controls = [] if fields & offered else controls
        offered.update(fields)
        text = with_labels(note)
        return html.Li([html.Span(text, title=text), *controls], className=weight.name.lower())

    shown = [item(note) for note in weighty[:lines]]
    hidden = len(weighty) - len(shown)
    summary: list[Node] = [html.Span(tr("Notes: {count}", count=len(notes)))]
    if hidden:
        summary += [" ", html.B(tr("{count} more to check", count=hidden))]
    fold = html.Details([html.Summary(summary), html.Ul([item(note) for note in notes])], id="all-notes")
    return html.Div([html.Ul(shown, id="first-notes") if shown else None, fold], className="notes")
