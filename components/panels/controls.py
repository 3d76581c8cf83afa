"""The left panel: the rig, its cross-section, its sliders and its other parameters."""

import math
from functools import partial

import dash_bootstrap_components as dbc
from dash import html

from analysis.explore.materials import COATINGS, MIRRORS, material_of, with_material
from analysis.language import language, number, tr, with_labels
from analysis.reporting.labels import origin_text
from components import widgets
from components.figures.sketches import cross_section
from components.state.actions import action, not_offered
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, attributes, button
from fielddata.rigfile import find_rig, rig_from_table
from physics.messages import InputError, Message
from physics.parameters import GROUPS, ORIGIN_KINDS, PRESETS, Parameter
from physics.parameters.designs import is_flowing
from physics.parameters.rig import Rig, preset
from physics.rigs import capacity_l, geometry_of, lowered_water_l
from physics.rigs.idle import replaced
from physics.rigs.reflector import GEOMETRY

RIG_FILES = {
    "elastica-as-built.toml": Message("Buckled-sheet trough, as built"),
    "eurotrough.toml": Message("EuroTrough test loop"),
    "ls2-cermet.toml": Message("LS-2 module"),
}
_DESIGN = (
    "model", "reflectance", "water_volume_l", "rim_angle_deg", "acceptance_half_angle_deg", "flow_kg_s",
    "inlet_temp_c",
)  # fmt: skip
_WEATHER = ("linke_turbidity", "dni_w_m2", "cloud_fraction", "ambient_max_c", "wind_m_s")
_MATERIALS = {"mirror": MIRRORS, "receiver": COATINGS}


def show(scene: Scene, view: View) -> None:
    rig, name = scene.rig, scene.state.rig_name
    own = [name, *(scene.state.opened or ())[:1]]
    view.fill("controls", (rig.kind, own), lambda: _layout(rig, own))
    if view.is_stale(
        "section", [rig.values.get(name) for name in (*GEOMETRY, "envelope", "tracking_error_deg")]
    ):
        try:
            picture = cross_section(geometry_of(rig), math.radians(rig["tracking_error_deg"]))
        except InputError:
            picture = None
        view.set("section", src=picture, hidden=picture is None)
    if view.is_stale("undo", not scene.state.history):
        view.set("undo", disabled=not scene.state.history)
    names = [name for name in _DESIGN + _WEATHER if name in rig]
    for group in GROUPS:
        # A closed group is left empty: every part of the page slows each of Dash's updates.
        listed = _folded(rig, group) if scene.form(f"open-{group}") == "true" else []
        if view.is_new(f"group-{group}"):
            view.set(f"group-{group}", open=bool(listed))
        view.fill(f"inside-{group}", listed, partial(_group, rig, group, listed))
        if (
            listed
            and group in _MATERIALS
            and view.is_stale(f"material-{group}", chosen := material_of(rig, _MATERIALS[group]))
        ):
            view.set(f"material-{group}", value=chosen or widgets.NOTHING)
        names += listed
    logged = _from_file(scene)
    for name in names:
        _show_parameter(scene, view, rig.parameter(name), name in logged)


def _folded(rig: Rig, group: str) -> list[str]:
    return [name for name, p in rig.parameters.items() if p.group == group and name not in _DESIGN + _WEATHER]


def _from_file(scene: Scene) -> set[str]:
    names = replaced(scene.rig, scene.conditions)
    if scene.drive and scene.state.file and scene.state.file.selection.day:
        names.add("date")
    if scene.trial is not None:
        log = scene.trial.log
        names |= {"end", *(["date"] if log.date else []), *([] if log.clock == "elapsed" else ["start"])}
    return names - ({"flow_kg_s"} if scene.rig.kind == "cpc" else set())


def _layout(rig: Rig, own: list[str]) -> list[Node]:
    """`own` names the rig file in use, or is "" there, and then any that was uploaded."""
    rigs = {kind: tr(one.label) for kind, one in PRESETS.items()} | {
        key: tr(text) for key, text in RIG_FILES.items()
    }
    rigs |= {name: name for name in own if name and name not in rigs}
    design, weather = (
        [_control(rig.parameter(name), True) for name in names if name in rig]
        for names in (_DESIGN, _WEATHER)
    )
    groups = [
        html.Details(
            [html.Summary(tr(label)), html.Div(id=f"inside-{group}")],
            id=f"group-{group}",
            className="fold",
            **attributes(data_form=f"open-{group}"),
        )
        for group, label in GROUPS.items()
    ]
    return [
        html.Div(
            [
                widgets.select(tr("Rig"), "rig:pick", rigs, own[0] or rig.kind),
                button(tr("Undo"), "rig", "undo", kind="link", id="undo"),
                button(tr("Reset"), "rig", "reset", kind="link"),
            ],
            className="picker",
        ),
        html.Img(
            id="section",
            alt=tr("Cross-section of the mirror and the receiver"),
            title=tr(PRESETS[rig.kind].description),
        ),
        *design,
        html.H2(tr("Weather")),
        *weather,
        html.H2(tr("All other parameters")),
        *groups,
    ]


def _group(rig: Rig, group: str, names: list[str]) -> list[Node]:
    controls = [_control(rig.parameter(name), False) for name in names]
    if names and group in _MATERIALS:
        labels = {"": tr("Own values"), **{key: tr(one.label) for key, one in _MATERIALS[group].items()}}
        title = tr("Mirror material") if group == "mirror" else tr("Coating")
        controls.insert(0, widgets.select(title, f"material:{group}", labels, ""))
    return controls


def _control(parameter: Parameter, slides: bool) -> Node:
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
    if slides and parameter.slider:
        slider = dbc.Input(id=f"slide-{name}", name=f"slide:{name}", type="range", class_name="form-range")
        parts += [html.Label(label, htmlFor=slider.id, className="visually-hidden"), slider]
    parts += [about, html.P(id=f"refused-{name}", className="refused", role="alert")]
    return html.Div(parts, id=f"parameter-{name}", className=f"parameter {parameter.kind}")


def _show_parameter(scene: Scene, view: View, parameter: Parameter, logged: bool) -> None:
    rig, name = scene.rig, parameter.name
    value, origin, active = rig[name], rig.origin(name), rig.is_active(name)
    refused = scene.refused[1] if scene.refused and scene.refused[0] == name else None
    span = _span(rig, parameter) if parameter.slider and name in _DESIGN + _WEATHER else None
    if view.is_stale(f"set-{name}", (value, logged, refused, span)) and (
        view.is_new(f"set-{name}") or not refused
    ):
        typed = value if parameter.kind == "flag" else "" if value is None else str(value)
        if isinstance(value, float):
            typed = format(value, ".5g" if len(str(value)) > 9 else ".9g").replace(
                ".", "," if language() == "fr" else "."
            )
        view.set(f"set-{name}", value=typed, disabled=logged)
        if span:
            view.set(f"slide-{name}", value=value, disabled=logged)
        # A slider keeps its ends while it is held.
        if span and (view.is_new(f"slide-{name}") or name != scene.moved):
            view.set(f"slide-{name}", min=span[0], max=span[1], step=span[2])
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


def _span(rig: Rig, parameter: Parameter) -> tuple[float, float, float]:
    """A slider's ends and step. It ends at the vessel's capacity, and stretches to a value beyond it."""
    assert parameter.slider is not None
    low, high, step = parameter.slider
    value = rig[parameter.name]
    if parameter.name == "water_volume_l" and not is_flowing(rig):
        capacity = min(1.004 * (capacity_l(rig) or 0.0), parameter.high)  # A 4.99 L pipe takes its 5 L.
        low, step = (low, step) if capacity >= 2 + step else (0.01, 0.01)
        return low, max(round(math.floor(capacity / step) * step, 2), 0.01), step
    while value > high:
        low, high, step = 10 * low, min(10 * high, parameter.high), 10 * step
        if parameter.name != "flow_kg_s":
            low, high, step = parameter.low, parameter.high, parameter.slider[2]
    return (parameter.low if value < low else low), high, step


@action("slide")
@action("set")
def _set(scene: Scene, name: str, value: str) -> None:
    try:
        rig = scene.own_rig.replace(**{name: value})
    except InputError as error:
        if name not in scene.own_rig:
            raise
        scene.refused = name, error.message
        return
    extremes = ("ambient_min_c", "ambient_max_c")
    if name in extremes and all(map(rig.is_set, extremes)) and rig["ambient_min_c"] > rig["ambient_max_c"]:
        rig = rig.replace(**dict.fromkeys(extremes, rig[name]))
        scene.said.append(
            Message(
                "The coolest air cannot be above the warmest, so both are now {celsius:g} °C.",
                celsius=rig[name],
            )
        )
    if lowered := lowered_water_l(scene.own_rig, rig):
        rig, litres = rig.replace(water_volume_l=lowered), number(lowered)
        scene.said.append(
            Message("The vessel is now smaller, so the water was lowered to {litres} L.", litres=litres)
        )
    scene.state.edit_rig(rig, name)


@action("material")
def _use_material(scene: Scene, name: str, value: str) -> None:
    if value:
        scene.state.edit_rig(with_material(scene.own_rig, value))


@action("rig")
def _change_rig(scene: Scene, name: str, value: str) -> None:
    state = scene.state
    if name == "undo":
        state.undo()
    elif name == "reset":
        state.edit_rig(_as_listed(scene, state.rig_name) or preset(scene.own_rig.kind))
    elif listed := _as_listed(scene, value):
        parked = state.parked.get(value)
        state.replace_rig(rig_from_table(parked) if parked else listed, "" if value in PRESETS else value)
    elif value != state.rig_name:
        raise not_offered()


def _as_listed(scene: Scene, key: str) -> Rig | None:
    """An entry of the list of rigs, before any change."""
    if (opened := scene.state.opened) and opened[0] == key:
        return rig_from_table(opened[1])
    return find_rig(key) if key in PRESETS or key in RIG_FILES else None
