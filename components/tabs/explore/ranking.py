"""Each parameter's effect on one result, ranked."""

from dataclasses import replace

from dash import html

from analysis.explore import METRICS, rank
from analysis.explore.ranking import Ranking
from analysis.language import number, tr
from components import widgets
from components.figures.studies import metric_title, tornado
from components.panels import jobs
from components.state.actions import action
from components.state.scene import Scene
from components.tabs.explore.sweeping import chosen_metric, metric_field, offered_metrics
from components.view import View
from components.widgets import Node


def show(scene: Scene, view: View) -> None:
    view.fill("part", ("rank", offered_metrics(scene), chosen_metric(scene)), lambda: _layout(scene))
    jobs.show(
        scene, view, "rank", (scene.key, chosen_metric(scene)), lambda found: _result(found, scene.wide)
    )


def _layout(scene: Scene) -> Node:
    return widgets.card(
        tr("What matters most"),
        widgets.row(metric_field(scene), widgets.button(tr("Rank the parameters"), "rank", kind="main")),
        jobs.region("rank"),
        lead=tr("Moves each parameter down and up, one at a time."),
    )


def _result(found: Ranking, width: int) -> Node:
    charts: list[Node] = []
    for title, effects in found.groups:
        if any(effect.size > 0 for effect in effects):
            name = "rank-harm-chart" if charts else "rank-chart"
            figure = tornado(replace(found, effects=tuple(effects)), width)
            charts += [html.H3(tr(title)), widgets.graph(name, tr(title), figure=figure)]
    rows = [
        [
            tr(effect.label),
            *(f"{number(move.value)} {effect.unit}" for move in (effect.down, effect.up)),
            number(effect.down.change, "+.3g"),
            number(effect.up.change, "+.3g"),
        ]
        for effect in found.effects
    ]
    headers = [
        tr("Parameter"),
        tr("Lowered to"),
        tr("Raised to"),
        tr("Change if lowered"),
        tr("Change if raised"),
    ]
    instead = found.instead and widgets.button(
        tr("Rank by: {name}", name=METRICS[found.instead].label), "rank", value=found.instead
    )
    return [
        widgets.hint(
            [
                tr("{kind}: {note}", kind=metric_title(found.metric, found.unit), note=number(found.base)),
                ". ",
                tr(found.method),
            ]
        ),
        *charts,
        *widgets.notes(found.warnings),
        widgets.row(instead),
        widgets.fold(tr("All parameters"), widgets.table(tr("All parameters"), headers, rows, range(1, 5))),
    ]


@action("rank")
def _rank(scene: Scene, name: str, value: str) -> None:
    if value:
        scene.state.forms["metric"] = value[:40]
    rig, metric, conditions, trial = scene.rig, chosen_metric(scene), scene.conditions, scene.trial
    jobs.start(
        scene,
        "rank",
        (scene.key, metric),
        lambda progress: rank(rig, metric, conditions, trial=trial, progress=progress),
    )
