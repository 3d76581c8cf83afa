"""The control “Figure for print”. Each place that has one keeps its own choices, and is a download's name."""

import zlib
from collections.abc import Sequence
from typing import Any

from dash import html

from analysis.language import tr
from analysis.reporting.printing import FORMATS, PANELS, figure
from components import widgets
from components.panels.evaluation import accuracy_of
from components.state import uploads
from components.state.scene import Scene
from components.state.settings import File
from components.widgets import Node
from physics.messages import InputError, Message

_WIDTHS = {"90": Message("One column, 90 mm"), "190": Message("Two columns, 190 mm")}
_USUAL = {
    "figure": ("temperature", "efficiency"),
    "fit-figure": ("temperature", "parity"),
    "compare-figure": ("temperature",),
}
_WITHOUT_LOG = ("temperature", "efficiency", "heat_loss", "sunlight")


def control(scene: Scene, place: str, files: Sequence[File], open: bool = False) -> Node:
    panels, days = _panels(scene, place, files), chosen_days(scene, place, files)
    groups = {
        tr("Panels"): [
            widgets.tick(tr(PANELS[name]), f"form:{place}-{name}", name in panels) for name in _offered(files)
        ],
        tr("Days"): [widgets.tick(file.label, f"form:{_field(place, file)}", file in days) for file in files],
    }
    widths, formats = {key: tr(text) for key, text in _WIDTHS.items()}, {key: key.upper() for key in FORMATS}
    choices = widgets.row(
        widgets.select(tr("Figure width"), f"form:{place}-width", widths, _width(scene, place)),
        widgets.select(tr("Format"), f"form:{place}-format", formats, _format(scene, place)),
        widgets.download(tr("Save the figure"), place),
    )
    ticks = [html.Fieldset([html.Legend(title), *own]) for title, own in groups.items() if own]
    return html.Div(widgets.fold(tr("Figure for print"), *ticks, choices, open=open), className="printing")


def chosen_days(scene: Scene, place: str, files: Sequence[File]) -> list[File]:
    """At first the day on show, or beside a result all of its days."""
    return [
        file
        for file in files
        if _is_ticked(scene, _field(place, file), place != "figure" or file.id == scene.state.active)
    ]


def saved(scene: Scene, place: str, files: Sequence[File], **more: Any) -> tuple[str, bytes]:
    """The figure's name and content. `more` goes to `figure`."""
    days = [(uploads.log_of(scene.owner, file), file.selection) for file in chosen_days(scene, place, files)]
    if not days and (place != "figure" or scene.state.file):
        raise InputError(Message("Tick at least one day for the figure."))
    format, width = _format(scene, place), float(_width(scene, place))
    drawn = figure(
        scene.own_rig, days, _panels(scene, place, files), width, format,
        basis=scene.state.basis, accuracy=accuracy_of(scene), **more,
    )  # fmt: skip
    return f"troughlab-{place}.{format}", drawn.content


def _offered(files: Sequence[File]) -> Sequence[str]:
    return list(PANELS) if files else _WITHOUT_LOG


def _panels(scene: Scene, place: str, files: Sequence[File]) -> list[str]:
    return [name for name in _offered(files) if _is_ticked(scene, f"{place}-{name}", name in _USUAL[place])]


def _is_ticked(scene: Scene, field: str, at_first: bool) -> bool:
    return scene.form(field, str(at_first).lower()) == "true"


def _width(scene: Scene, place: str) -> str:
    return width if (width := scene.form(f"{place}-width")) in _WIDTHS else "90"


def _format(scene: Scene, place: str) -> str:
    return kind if (kind := scene.form(f"{place}-format")) in FORMATS else "pdf"


def _field(place: str, file: File) -> str:
    return f"{place}-{zlib.crc32(ascii(file.id).encode()):08x}"
