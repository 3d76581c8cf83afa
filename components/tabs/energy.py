"""The Energy tab: where the day's sunlight goes, and every node's temperature."""

from dash import html

from analysis.language import number, tr
from components import widgets
from components.figures.energy import destinations, energy_unit, nodes_figure, sankey
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, card, graph
from physics.results.result import Result


def show(scene: Scene, view: View) -> None:
    key = (scene.key, scene.width)
    view.fill("panel", "energy", _layout)
    view.draw("energy-sankey", key, lambda: sankey(scene.result, scene.wide))
    view.draw("energy-nodes", key, lambda: nodes_figure(scene.result, scene.wide))
    view.fill("energy-table", scene.key, lambda: _table(scene.result))


def _layout() -> Node:
    flows = card(tr("Where the sunlight goes"), graph("energy-sankey", tr("Where the sunlight goes")))
    return [
        html.Div([flows, card(tr("Energy balance"), html.Div(id="energy-table"))], className="beside"),
        card(
            "",
            graph("energy-nodes", tr("Temperatures of all parts, flow and steam over the day")),
            className="tight",
        ),
    ]


def _table(result: Result) -> Node:
    incident, (optical, absorbed) = result.energy_wh["incident"], destinations(result)
    rows = [
        (tr("Sunlight"), incident),
        *((label, wh) for label, wh, _ in absorbed + optical if abs(wh) >= 0.5),
    ]
    unit, size, spec = energy_unit(result)
    is_lit = result.summary["efficiency"] is not None
    cells = [
        [label, number(wh / size, spec), number(100 * wh / incident if is_lit else None, ".1f")]
        for label, wh in rows
    ]
    gap = 2 * incident - sum(result.energy_wh.values())
    return [
        widgets.table(tr("Energy balance"), [tr("Part"), unit, "%"], cells, (1, 2)),
        widgets.hint(
            tr(
                "Each term is worked out on its own. They add up to within {wh} Wh.",
                wh=number(max(abs(gap), 0.01), ".2f"),
            )
        ),
    ]
