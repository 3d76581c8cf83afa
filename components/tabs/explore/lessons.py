"""Guided experiments for a class: each sets the sliders and asks a question."""

from dash import html

from analysis.explore import EXPERIMENTS
from analysis.language import tr
from analysis.reporting.labels import value_text, with_unit
from components import widgets
from components.panels import pins
from components.state.actions import action, not_offered
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, button


def show(scene: Scene, view: View) -> None:
    view.fill("part", "lessons", _layout)


def _layout() -> Node:
    cards = [
        widgets.card(
            tr(one.title),
            html.P(tr(one.question)),
            button(tr("Try it"), "lesson", value=key, aria_label=tr("Try it: {name}", name=one.title)),
        )
        for key, one in EXPERIMENTS.items()
    ]
    return html.Div(cards, className="halves")


def banner(scene: Scene) -> Node:
    """The experiment under way, above the Day tab's curves."""
    one = EXPERIMENTS.get(scene.form("lesson"))
    if one is None or one.rig.parts != scene.rig.parts:
        return None
    parameter = one.rig.parameter(one.parameter)
    values = [
        button(value_text(parameter, value), "set", one.parameter, "auto" if value is None else str(value))
        for value in one.values
    ]
    return widgets.card(
        tr(one.title),
        html.P([tr(one.task), " ", html.Strong(tr(one.question))]),
        widgets.row(
            html.Span(with_unit(parameter), className="caption"),
            *values,
            pins.pin_button(),
            button(tr("End the experiment"), "form", "lesson", kind="link"),
        ),
        widgets.fold(tr("Show the answer"), html.P(tr(one.answer))),
        className="lesson",
    )


@action("lesson")
def _start(scene: Scene, name: str, value: str) -> None:
    if value not in EXPERIMENTS:
        raise not_offered()
    scene.state.replace_rig(EXPERIMENTS[value].rig)
    scene.state.active, scene.state.tab, scene.state.forms["lesson"] = None, "day", value
