"""Pinned scenarios: kept as faint curves while the sliders move, and compared in a table."""

from functools import lru_cache
from typing import Any

from dash import html

from analysis.explore import MAX_PINS, differences
from analysis.language import number, tr
from analysis.runs import Drive
from components import widgets
from components.state.actions import action, not_offered
from components.state.scene import Scene, drive_of
from components.state.settings import Pin
from components.view import View
from components.widgets import Node, button
from fielddata.rigfile import rig_from_table
from physics import Result, Rig, simulate
from physics.messages import InputError, Message


def pin_button(kind: str = "quiet") -> Node:
    return button([widgets.icon("pin-angle"), tr("Pin this scenario")], "pin", "add", kind=kind)


def pinned(scene: Scene) -> list[tuple[str, Result]]:
    """The name and the run of each pin that can still be run."""
    return [(pin.name, run) for pin in scene.state.pins if isinstance(run := _result(scene, pin), Result)]


def _result(scene: Scene, pin: Pin) -> Result | Message:
    try:
        rig = rig_from_table(pin.rig)
        return _run(rig, pin.file and drive_of(scene.owner, pin.file, rig))
    except InputError as error:
        return error.message


@lru_cache(maxsize=40)
def _run(rig: Rig, drive: Drive | None) -> Result:
    return drive.run(rig).result if drive else simulate(rig)


def _layout() -> Node:
    lead = tr(
        "Up to five scenarios, of any rigs, stay on the Day tab as dotted curves while you move the sliders."
    )
    return widgets.card(
        tr("Pinned scenarios"),
        widgets.row(pin_button("main")),
        html.Div(id="pin-list"),
        html.Div(id="pin-table"),
        lead=lead,
    )


def show(scene: Scene, view: View) -> None:
    view.fill("part", "pins", _layout)
    view.fill("pin-list", scene.state.pins, lambda: _list(scene))
    view.fill("pin-table", (scene.state.pins, scene.key), lambda: _table(scene))


def _list(scene: Scene) -> list[Node]:
    lines = []
    for place, pin in enumerate(scene.state.pins):
        name = widgets.text_field(
            tr("Name of pin {number}", number=place + 1), f"rename:{place}", pin.name, hide_label=True
        )
        lines.append(
            widgets.row(
                name,
                button(tr("Go back to it"), "pin", "restore", str(place)),
                button(tr("Remove"), "pin", "remove", str(place)),
            )
        )
        if isinstance(why := _result(scene, pin), Message):
            lines += widgets.notices([why], "error")
    return lines


def _table(scene: Scene) -> Node:
    runs = [*pinned(scene), (tr("Now"), scene.result)]
    if len(runs) == 1:
        return None
    found = differences([result for _, result in runs])
    if not (found.parameters or found.results):
        return widgets.hint(tr("Nothing differs yet. Move a slider."))

    def text(value: Any) -> str:
        if isinstance(value, bool):
            return tr("yes") if value else tr("no")
        return tr(value) if isinstance(value, Message) else value if isinstance(value, str) else number(value)

    return [
        widgets.table(
            title,
            [title, *(name for name, _ in runs)],
            (
                [tr(row.label) + (f" ({row.unit})" if row.unit else ""), *map(text, row.values)]
                for row in rows
            ),
            className="even",
        )
        for title, rows in ((tr("Results"), found.results), (tr("Parameters"), found.parameters))
        if rows
    ]


def _place(scene: Scene, text: str) -> int:
    if text not in map(str, range(len(scene.state.pins))):
        raise not_offered()
    return int(text)


@action("pin")
def _pin(scene: Scene, name: str, value: str) -> None:
    state = scene.state
    if name == "add":
        if len(state.pins) == MAX_PINS:
            raise InputError(Message("Five scenarios are pinned already. Remove one on the Explore tab."))
        if scene.problem:
            raise scene.problem
        letter = next(letter for letter in "ABCDEF" if letter not in [pin.name for pin in state.pins])
        state.pins.append(Pin(name=letter, rig=state.rig, file=state.file if scene.drive else None))
        scene.said.append(
            Message("Pinned as {name}. Rename and compare pins on the Explore tab.", name=letter)
        )
    elif name == "remove":
        del state.pins[_place(scene, value)]
    else:
        pin = state.pins[_place(scene, value)]
        state.replace_rig(rig_from_table(pin.rig))
        state.active = pin.file.id if pin.file else None
        if pin.file:
            state.files = [file for file in state.files if file.id != pin.file.id] + [pin.file]


@action("rename")
def _rename(scene: Scene, name: str, value: str) -> None:
    pin = scene.state.pins[_place(scene, name)]
    pin.name = value.strip()[:40] or pin.name
