"""Above the tabs: the four main figures, and what the user must know about the run."""

from dash import html

from analysis.language import tr
from analysis.reporting.labels import headline
from components import widgets
from components.panels import files
from components.state.scene import Scene
from components.view import View
from components.widgets import Node

_TILES = ("peak", "boil", "steam", "efficiency")


def layout() -> list[Node]:
    tiles = [
        html.Div(
            [
                html.Dt([label, html.Span(f" ({tr('model')})", className="modelled")]),
                html.Dd(
                    [html.Span(id=f"figure-{key}", className="value"), html.Span(unit, className="unit")]
                ),
                html.Dd(id=f"remark-{key}", className="remark"),
            ]
        )
        for key, (label, _, unit, _) in zip(_TILES, headline({}), strict=True)
    ]
    return [html.Dl(tiles, id="tiles"), html.Div(id="problems", role="status")]


def show(scene: Scene, view: View) -> None:
    if view.is_stale("tiles", scene.trial is None):
        view.set("tiles", className="tiles beside-log" if scene.trial else "tiles")
    if not view.is_stale("problems", (scene.key, scene.state.basis)):
        view.keep("problem-text", *(f"{part}-{key}" for key in _TILES for part in ("figure", "remark")))
        return
    summary = {} if scene.problem else scene.result.summary
    for key, (_, value, _, remark) in zip(_TILES, headline(summary, scene.state.basis), strict=True):
        view.write(f"figure-{key}", value)
        view.write(f"remark-{key}", remark)
    own = (
        []
        if scene.problem
        else [text for text in scene.result.warnings if text not in scene.conditions.warnings]
    )
    texts = (own, scene.problem, scene.file_problem and (scene.file_problem, scene.state.file))
    if view.is_stale("problem-text", texts) or view.is_new("problems"):
        stopped = widgets.notices([scene.problem.message], "error") if scene.problem else []
        view.set("problems", children=stopped + files.problem_notice(scene) + widgets.notices(own))
