"""One parameter in the left panel: its box, its slider, its origin and its help."""

import math
from contextlib import suppress

import dash_bootstrap_components as dbc
from dash import html

from analysis.language import language, tr, with_labels
from analysis.reporting.labels import origin_text
from components import widgets
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, attributes
from physics import optics
from physics.messages import InputError
from physics.parameters import ORIGIN_KINDS, Parameter, Value
from physics.parameters.rig import Rig
from physics.parameters.shapes import MEASURES
from physics.rigs import check_shape, geometry_of

_OPEN_POT_L = 20.0
"""Where the volume's slider ends if nothing limits the volume. It stretches tenfold for more."""
_PAST_FULL = 1.5
"""The volume's slider runs on to this many times the capacity, where the page offers a larger vessel."""


def layout(parameter: Parameter, slides: bool) -> Node:
    name = parameter.name
    common = {"id": f"set-{name}", "name": f"set:{name}"}
    if parameter.kind == "choice":
        box = dbc.Select(
            [{"label": tr(text), "value": key} for key, text in parameter.choices.items()],
            size="sm",
            **common,
        )
    elif parameter.kind == "flag":
        box = dbc.Switch(**common)
    else:
        empty = tr("auto") if parameter.automatic else ""
        box = dbc.Input(size="sm", placeholder=empty, autocomplete="off", **common)
    label = tr(parameter.label)
    about = html.Details(
        [
            html.Summary(
                widgets.icon("info-circle"),
                title=tr(parameter.help),
                **attributes(aria_label=tr("About: {name}", name=label)),
            ),
            html.P(id=f"about-{name}"),
        ]
    )
    parts = [
        html.Label(
            [label, html.Span(f" ({parameter.unit})" if parameter.unit else "", className="unit")],
            htmlFor=box.id,
        ),
        box,
        html.Span(id=f"origin-{name}", className="origin"),
    ]
    kind = "slides" if slides and parameter.slider else parameter.kind
    if kind == "slides":
        slider = dbc.Input(id=f"slide-{name}", name=f"slide:{name}", type="range", class_name="form-range")
        parts += [html.Label(label, htmlFor=slider.id, className="visually-hidden"), slider]
        parts.append(html.P(id=f"idle-{name}", className="idle"))
    parts += [about, html.P(id=f"refused-{name}", className="refused", role="alert")]
    return html.Div(parts, id=f"parameter-{name}", className=f"parameter {kind}")


def show(scene: Scene, view: View, name: str, slides: bool, logged: bool) -> None:
    rig, parameter = scene.sited_rig, scene.rig.parameter(name)
    value, origin, active = rig[name], rig.origin(name), rig.is_active(name)
    refused = scene.refused[1] if scene.refused and scene.refused[0] == name else None
    span = _span(rig, parameter) if parameter.slider and slides else None
    if view.is_stale(f"set-{name}", (value, logged, refused, span)) and (
        view.is_new(f"set-{name}") or not refused
    ):
        view.set(f"set-{name}", value=value if parameter.kind == "flag" else _typed(value), disabled=logged)
        if span:
            view.set(f"slide-{name}", value=value, disabled=logged)
        # A slider keeps its ends while it is held.
        if span and (view.is_new(f"slide-{name}") or name != scene.moved):
            view.set(f"slide-{name}", min=span[0], max=span[1], step=span[2])
    if name in MEASURES[1:]:
        following = _following(rig, name)
        if view.is_stale(f"following-{name}", following) or view.is_new(f"set-{name}"):
            view.set(f"set-{name}", placeholder=following)
    if not view.is_stale(f"parameter-{name}", (origin, active, logged, refused)):
        return
    view.set(f"parameter-{name}", hidden=not active)
    view.set(f"refused-{name}", children=with_labels(refused) if refused else None)
    view.set(
        f"origin-{name}", children=tr("replaced by the file") if logged else tr(ORIGIN_KINDS[origin.kind])
    )
    empty = tr("Left empty: {meaning}.", meaning=parameter.automatic) if parameter.automatic else ""
    allowed = (
        "" if parameter.kind in ("choice", "flag") else tr("Allowed: {allowed}.", allowed=parameter.allowed)
    )
    about = (
        tr(parameter.help),
        allowed,
        empty,
        tr("Origin: {origin}.", origin=origin_text(rig, name)),
        f"[{name}]",
    )
    view.set(f"about-{name}", children=" ".join(filter(None, about)))


def _typed(value: Value) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    digits = 9 if len(str(value)) <= 9 else 3 if abs(value) < 0.1 else 4 if abs(value) < 1 else 5
    text = format(value, f".{digits}g") if math.isfinite(value) else ""
    return text.replace(".", "," if language() == "fr" else ".")


def _following(rig: Rig, name: str) -> str:
    """The depth or the focal length that the mirror has."""
    with suppress(InputError):
        check_shape(rig)
        return _typed(float(f"{getattr(optics.section(geometry_of(rig)), name):.3g}"))
    return tr("auto")


def _span(rig: Rig, parameter: Parameter) -> tuple[float, float, float]:
    """A slider's ends and step. The volume's follow the vessel; others stretch to a value beyond them."""
    assert parameter.slider is not None
    low, high, step = parameter.slider
    value = rig[parameter.name]
    if parameter.name == "water_volume_l":
        holds = rig.capacity_l or _OPEN_POT_L * 10 ** max(math.ceil(math.log10(value / _OPEN_POT_L)), 0)
        end = min(_PAST_FULL * holds if rig.capacity_l else holds, parameter.high)
        low, step = (low, step) if holds >= 2 + step else (0.01, 0.01)
        return low, max(round(round(end / step) * step, 2), 0.01), step
    while value > high:
        low, high, step = 10 * low, min(10 * high, parameter.high), 10 * step
        if parameter.name != "flow_kg_s":
            low, high, step = parameter.low, parameter.high, parameter.slider[2]
    return (parameter.low if value < low else low), high, step
