"""What happened during the test: shaded hours and changes of water, marked on the plot or typed."""

from dash import html

from analysis.inputs.selection import Selection, read_clock, read_hours
from analysis.language import tr
from components import widgets
from components.panels.files import active_file
from components.state.actions import action, not_offered
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, attributes, button
from physics.messages import Message
from physics.weather.clock import clock_text

_PROMPTS = {
    "shaded": Message("Drag across the shaded hours on the plot, or type them."),
    "restarts": Message("Click the first reading after the change on the plot, or type its time."),
}


def show(scene: Scene, view: View) -> None:
    """Fills the region "marks".

    While it holds a `data-marking`, assets/marks.js takes presses on the plot.
    """
    file, trial = scene.state.file, scene.trial
    key = (file, trial and trial.changes, scene.form("marking"), scene.rig.parts, scene.state.refusals)
    view.fill("marks", key, lambda: _bar(scene))


def _bar(scene: Scene) -> list[Node]:
    if scene.state.file is None:
        return []
    selection, trial = scene.state.file.selection, scene.trial
    chips = [
        _chip(tr("Shaded {hours}", hours=one.replace("-", "–")), "shaded", one) for one in selection.shaded
    ]
    chips += [_chip(tr("Water changed {time}", time=one), "restarts", one) for one in selection.restarts]
    chips += [_chip(tr("Water changed {time} (found)", time=one), "found", one) for one in _found(scene)]
    if trial is None:
        return [widgets.row(*chips)] if chips else []
    tools = {"shaded": tr("Mark shade")}
    if scene.rig.circuit.holds_water:
        tools["restarts"] = tr("Mark a change of water")
    armed = scene.form("marking")
    buttons = [
        button(
            text,
            "form",
            "marking",
            key * (key != armed),
            id=f"marking-{key}",
            aria_pressed=str(key == armed).lower(),
        )
        for key, text in tools.items()
    ]
    if not selection.find_restarts:
        chips.append(button(tr("Look for changes of water again"), "mark", "find", kind="link"))
    parts = [widgets.row(*buttons, *chips)]
    if armed in tools:
        example = "11:00-12:00" if armed == "shaded" else "12:15"
        field = widgets.text_field(tr(_PROMPTS[armed]), f"mark:{armed}", "", example)
        parts.append(html.Div(field, **attributes(data_marking=armed)))
    return parts


def _chip(text: str, kind: str, mark: str) -> Node:
    remove = button(
        widgets.icon("x-lg"), "unmark", kind, mark, "link", aria_label=tr("Remove {name}", name=text)
    )
    return html.Span([text, remove], className="mark")


def _found(scene: Scene) -> list[str]:
    changes = scene.trial.changes if scene.trial else ()
    return [clock_text(change.time_s) for change in changes if change.mark is None]


def _select(scene: Scene, **chosen: object) -> None:
    file = active_file(scene)
    file.selection = Selection.model_validate(file.selection.model_dump() | chosen)


@action("mark")
def _mark(scene: Scene, name: str, value: str) -> None:
    if name == "find":
        _select(scene, find_restarts=True)
    elif name not in _PROMPTS:
        raise not_offered()
    elif value.strip():
        mark = read_hours(value) if name == "shaded" else read_clock(value)
        _select(scene, **{name: (*getattr(active_file(scene).selection, name), mark)})
        scene.state.forms = scene.state.forms | {"marking": ""}


@action("unmark")
def _unmark(scene: Scene, name: str, value: str) -> None:
    """To drop a change that was found, the search ends, and its other finds become marks."""
    selection = active_file(scene).selection
    if name == "shaded":
        _select(scene, shaded=[mark for mark in selection.shaded if mark != value])
    elif name == "restarts":
        _select(scene, restarts=[mark for mark in selection.restarts if mark != value])
    elif name == "found":
        kept = [mark for mark in _found(scene) if mark != value]
        _select(scene, restarts=(*selection.restarts, *kept), find_restarts=False)
    else:
        raise not_offered()
