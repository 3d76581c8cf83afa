"""Sweeps of one or two parameters. A click on the result moves the sliders there."""

import json
import math
from contextlib import suppress

import numpy as np
from dash import html

from analysis.explore import METRICS, sweep, sweepable
from analysis.explore.limits import is_light
from analysis.explore.metrics import metrics_of
from analysis.explore.spans import Axis, Span, parse_axis
from analysis.explore.sweeps import Sweep
from analysis.language import number, tr
from components import widgets
from components.figures.studies import family, response
from components.panels import jobs
from components.state.actions import action, not_offered
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, select, text_field
from physics.messages import InputError
from physics.parameters import PARTS


def show(scene: Scene, view: View) -> None:
    spans = _spans(scene)
    view.fill("part", "sweep", _layout)
    names = _names(scene, spans)
    key = (names, list(spans), [spans[name] for name in names if name], offered_metrics(scene))
    view.fill("sweep-form", key, lambda: _form(scene, spans, names))
    if view.is_new("sweep-form") and spans and not jobs.has_begun(scene, "sweep") and not scene.problem:
        # The tab opens on a result. A form that cannot be run says why when its button is pressed.
        with suppress(InputError):
            _start(scene, unasked=True)
    begun = jobs.has_begun(scene, "sweep")
    view.write("sweep-wait", "" if begun else tr("Choose the ranges, then run the sweep."))
    metric, width = chosen_metric(scene), scene.wide - 280 * (scene.width >= 1160)
    jobs.show(
        scene, view, "sweep", _inputs(scene, names), lambda found: _result(found, metric, width), metric
    )


def _inputs(scene: Scene, names: tuple[str, str]) -> object:
    typed = [
        scene.form(f"{part}-{scene.rig.kind}-{name}") for name in names for part in ("low", "high", "count")
    ]
    return scene.settings_but(*names), names, typed, scene.drive and scene.state.file


def offered_metrics(scene: Scene) -> list[str]:
    return metrics_of(scene.rig.can_boil, scene.trial is not None, scene.rig.circuit.holds_water)


def metric_field(scene: Scene) -> Node:
    labels = {key: tr(METRICS[key].label) for key in offered_metrics(scene)}
    return select(tr("Result"), "form:metric", labels, chosen_metric(scene))


def chosen_metric(scene: Scene) -> str:
    """Unless one was chosen, the steam of a rig with a relief valve, which is built to make it."""
    rig, chosen = scene.rig, scene.form("metric")
    is_boiler = rig.is_active("relief_pressure_kpa") and rig["relief_pressure_kpa"] is not None
    return chosen if chosen in offered_metrics(scene) else "steam_kg" if is_boiler else "peak_fluid_c"


def _spans(scene: Scene) -> dict[str, Span]:
    try:
        return sweepable(scene.rig, scene.conditions, scene.trial)
    except InputError:
        return {}


def _names(scene: Scene, spans: dict[str, Span]) -> tuple[str, str]:
    first = scene.form("sweep-x") if scene.form("sweep-x") in spans else next(iter(spans), "")
    usual = "water_volume_l" if "water_volume_l" in spans else "flow_kg_s"
    second = scene.form("sweep-y", "" if first in PARTS else usual)
    return first, second if second in spans and second != first else ""


def _range(scene: Scene, span: Span, two: bool) -> dict[str, str]:
    usual = {"low": number(span.low, ".6g"), "high": number(span.high, ".6g"), "count": "20" if two else "8"}
    return {part: scene.form(f"{part}-{scene.rig.kind}-{span.name}") or text for part, text in usual.items()}


def _layout() -> Node:
    lead = tr(
        "One parameter gives a family of curves, two give a map. Click the result to move the sliders there."
    )
    result = widgets.card(tr("Sweep"), html.Div(id="sweep-wait"), jobs.region("sweep"), lead=lead)
    return html.Div([result, widgets.card("", html.Div(id="sweep-form"))], className="beside")


def _form(scene: Scene, spans: dict[str, Span], names: tuple[str, str]) -> list[Node]:
    labels = {name: tr(span.label) + (f" ({span.unit})" if span.unit else "") for name, span in spans.items()}
    captions = {"low": tr("From"), "high": tr("To"), "count": tr("Values")}
    rows = []
    for side, name in zip("xy", names, strict=True):
        offered = (
            labels
            if side == "x"
            else {"": tr("None"), **{key: text for key, text in labels.items() if key != names[0]}}
        )
        fields = [
            select(
                tr("Parameter") if side == "x" else tr("Second parameter"),
                f"form:sweep-{side}",
                offered,
                name,
            )
        ]
        if name and not spans[name].choices:
            typed = _range(scene, spans[name], all(names))
            fields += [
                text_field(captions[part], f"form:{part}-{scene.rig.kind}-{name}", text)
                for part, text in typed.items()
            ]
        rows.append(widgets.row(*fields))
    return [
        *rows,
        widgets.row(metric_field(scene), widgets.button(tr("Run the sweep"), "sweep", "run", kind="main")),
    ]


def _result(found: Sweep, metric: str, width: int) -> Node:
    metric = metric if metric in found.grids else "peak_fluid_c"
    parts = [
        widgets.graph(
            "sweep-map", tr("The result against the swept parameters"), "sweep:go", response(found, metric)
        )
    ]
    if len(found.axes) == 1:
        parts.insert(0, widgets.graph("sweep-curves", tr("Temperature (°C)"), figure=family(found, width)))
    return [*parts, *widgets.notes(found.warnings), widgets.download(tr("All cases (CSV)"), "sweep")]


def _axis(scene: Scene, span: Span, two: bool) -> Axis:
    if span.choices:
        return span.axis(0)
    axis = parse_axis(scene.rig, f"{span.name}=" + ":".join(_range(scene, span, two).values()))
    values = np.array(axis.values, float)
    if len(values) < 3 or values[0] == values[1] or scene.rig.parameter(span.name).kind != "number":
        return axis
    # Rounded well within a step, so that a click puts a short number in the slider's box.
    values[1:-1] = values[1:-1].round(1 - int(np.floor(np.log10(abs(values[1] - values[0])))))
    return Axis(span.name, tuple(values.tolist()))


@action("sweep")
def _sweep(scene: Scene, name: str, value: str) -> None:
    if name == "go":
        return _go_to(scene, jobs.result(scene, "sweep"), value)
    return _start(scene)


def _start(scene: Scene, unasked: bool = False) -> None:
    rig, conditions, trial = scene.rig, scene.conditions, scene.trial
    spans = sweepable(rig, conditions, trial)
    names = _names(scene, spans)
    axes = [_axis(scene, spans[one], all(names)) for one in names if one]
    if unasked and not is_light(rig, conditions, math.prod(len(axis.values) for axis in axes)):
        return
    jobs.start(
        scene,
        "sweep",
        _inputs(scene, names),
        lambda progress: sweep(rig, axes, conditions, trial=trial, progress=progress),
    )


def _go_to(scene: Scene, found: Sweep, point: str) -> None:
    try:
        clicked = [float(part) for part in json.loads(point)]
    except (TypeError, ValueError):
        raise not_offered() from None
    if not any(axis.name in PARTS for axis in found.axes):
        jobs.check_kind(scene, found.rig)
    changes = {}
    for axis, at in zip(found.axes, clicked, strict=False):
        places = (
            np.arange(len(axis.values)) if isinstance(axis.values[0], str) else np.array(axis.values, float)
        )
        changes[axis.name] = axis.values[np.abs(places - at).argmin()]
    scene.state.edit_rig(scene.own_rig.replace(**changes))
