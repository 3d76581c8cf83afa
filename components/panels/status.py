"""Above the tabs: the four main figures, and what the user must know about the run."""

import numpy as np
from dash import html

from analysis.language import number, tr
from analysis.reporting.labels import headline
from components import widgets
from components.panels import files, reasons
from components.state.actions import action
from components.state.scene import Scene
from components.view import View
from components.widgets import Node
from physics.parameters import Value
from physics.parameters.rig import Rig
from physics.rigs import is_overfull, larger_vessel

_TILES = ("peak", "boil", "steam", "efficiency")
"""Named for what they show on a boiler."""
_FIELDS = ("label", "figure", "unit", "remark")


def layout() -> list[Node]:
    tiles = [
        html.Div(
            [
                html.Dt([html.Span(id=f"label-{key}"), html.Span(f" ({tr('model')})", className="modelled")]),
                html.Dd(
                    [
                        html.Span(id=f"figure-{key}", className="value"),
                        html.Span(id=f"unit-{key}", className="unit"),
                    ]
                ),
                html.Dd(
                    [html.Span(id=f"remark-{key}"), _why() if key == "boil" else None], className="remark"
                ),
            ],
            id=f"tile-{key}",
        )
        for key in _TILES
    ]
    return [html.Dl(tiles, id="tiles"), html.Div(id="problems", role="status")]


def _why() -> Node:
    leads_on = widgets.button(tr("Find what it takes to boil"), "boil", kind="main", id="why-goal")
    answer = html.Div([html.P(id="why-text"), leads_on])
    return html.Details([html.Summary(tr("Why?")), answer], id="why")


def _show_boiling(scene: Scene, view: View) -> None:
    """Water that boils stays at its peak, so its time and steam lead. Water that does not has a "Why?"."""
    rig, summary = scene.rig, {} if scene.problem else scene.result.summary
    is_boiler = bool(summary) and rig.can_boil and (rig.circuit.holds_water or summary["steam_kg"] > 0)
    outcome = "" if not is_boiler else "short" if summary["time_to_boil_min"] is None else "boils"
    classes = f"tiles {outcome} {'beside-log' if scene.trial else ''}"
    if view.is_stale("tiles", classes):
        view.set("tiles", className=classes)
    view.write("why-text", reasons.why_no_boil(scene.result) if outcome == "short" else "")


def show(scene: Scene, view: View) -> None:
    if not view.is_stale("problems", (scene.key, scene.state.tab == "day", scene.state.basis)):
        view.keep(
            "tiles", "why-text", "problem-text", *(f"{part}-{key}" for key in _TILES for part in _FIELDS)
        )
        return
    _show_boiling(scene, view)
    for key, tile in zip(_TILES, _figures(scene), strict=True):
        for part, text in zip(_FIELDS, tile, strict=True):
            view.write(f"{part}-{key}", text)
    own = (
        []
        if scene.problem or scene.state.tab == "day"  # That tab has them among its notes.
        else [text for text in scene.result.warnings if text not in scene.conditions.warnings]
    )
    overfull = is_overfull(scene.own_rig) and (
        scene.own_rig["water_volume_l"],
        scene.own_rig.capacity_l,
        scene.own_rig.parts,
        larger_vessel(scene.own_rig),
    )
    texts = (own, overfull, scene.problem, scene.file_problem and (scene.file_problem, scene.state.file))
    if view.is_stale("problem-text", texts) or view.is_new("problems"):
        stopped = widgets.notices([scene.problem.message], "error") if scene.problem else []
        stopped += [_overfull_notice(scene)] if overfull else []
        view.set("problems", children=stopped + files.problem_notice(scene) + widgets.notices(own))


def _figures(scene: Scene) -> list[tuple[str, str, str, str]]:
    """A stream that makes no steam is judged by how much it is warmed."""
    rig, summary = scene.rig, {} if scene.problem else scene.result.summary
    if rig.circuit.holds_water or summary.get("steam_kg"):
        return headline(summary, scene.state.basis, rig.can_boil, rig.circuit.holds_water)
    peak, _, heat, efficiency = headline(summary, scene.state.basis, can_boil=False)
    columns = scene.result.columns if summary else {}
    rise = float(np.max(columns["outlet_c"] - columns["inlet_c"])) if columns else None
    return [
        peak,
        (tr("Largest rise"), number(rise, ".1f"), "K", tr("from inlet to outlet")),
        heat,
        efficiency,
    ]


def _overfull_notice(scene: Scene) -> Node:
    rig, litres = scene.own_rig, number(scene.rig["water_volume_l"])
    sizes = _room_for_water(rig)
    if "circuit" in sizes:
        offer = tr("Add a tank and a pump")
    elif rig.circuit.has_tank:
        wide, high = (
            number(100 * rig.replace(**sizes)[name]) for name in ("tank_diameter_m", "tank_height_m")
        )
        offer = tr("Use a larger tank, {wide} cm wide and {high} cm high", wide=wide, high=high)
    else:
        offer = tr("Use a larger vessel")
    text = tr(
        "Only {litres} L of the {asked} L fit, so the figures and curves are for {litres} L.",
        litres=litres,
        asked=number(rig["water_volume_l"]),
    )
    buttons = widgets.row(
        widgets.button(offer, "water", "room", kind="main", id="larger-tank"),
        widgets.button(tr("Keep to {litres} L", litres=litres), "water", "less"),
    )
    return widgets.notice([text, buttons], "warning")


def _room_for_water(rig: Rig) -> dict[str, Value]:
    """The changes after which the rig holds its water. A tube cannot grow, so it gets a tank."""
    if sizes := larger_vessel(rig):
        return dict(sizes)
    pumped = rig.replace(circuit="recirculating")
    return {"circuit": "recirculating", **(larger_vessel(pumped) if is_overfull(pumped) else {})}


@action("water")
def _fit_water(scene: Scene, name: str, value: str) -> None:
    rig = scene.own_rig
    if is_overfull(rig):
        changes = _room_for_water(rig) if name == "room" else {"water_volume_l": scene.rig["water_volume_l"]}
        scene.state.edit_rig(rig.replace(**changes))
