"""The left panel: the rig, its parts, its drawing, its sliders and its other parameters."""

import re
from functools import partial

from dash import html

from analysis.explore.materials import COATINGS, MIRRORS, material_of, with_material
from analysis.language import number, tr
from analysis.reporting.drawing import rig_picture
from analysis.reporting.labels import MONTHS
from components import widgets
from components.panels import parameter_box, reasons
from components.state.actions import action, not_offered
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, attributes, button
from fielddata.rigfile import find_rig, rig_from_table
from physics.messages import InputError, Message
from physics.parameters import GROUPS, PARAMETERS, PARTS, PRESETS, parse_date
from physics.parameters.rig import Rig, preset
from physics.parameters.shapes import MEASURES
from physics.rigs import check_shape, lowered_water_l
from physics.rigs.idle import replaced

RIG_FILES = {
    "elastica-as-built.toml": Message("Buckled-sheet trough, as built"),
    "eurotrough.toml": Message("EuroTrough test loop"),
    "ls2-cermet.toml": Message("LS-2 module"),
}
_DESIGN = (
    "model", "reflectance", "eta0", "a1_w_m2_k", "water_volume_l", "rim_angle_deg",
    "acceptance_half_angle_deg", "flow_kg_s", "inlet_temp_c",
)  # fmt: skip
_WEATHER = ("linke_turbidity", "dni_w_m2", "cloud_fraction", "ambient_max_c", "wind_m_s")
_UNFOLDED = (*PARTS, *_DESIGN, *_WEATHER)
_MATERIALS = {"mirror": MIRRORS, "receiver": COATINGS}


def show(scene: Scene, view: View) -> None:
    rig, name = scene.rig, scene.state.rig_name
    own = [name, *(scene.state.opened or ())[:1]]
    # Not by the circuit's name: a flow slider that opens the circuit must stay under the finger.
    shape = (rig.kind, own, rig.has_own_parts, rig["collector"], list(rig.parameters))
    view.fill("controls", shape, lambda: _layout(rig, own))
    for part in PARTS:
        if view.is_stale(f"set-{part}", rig[part]):
            view.set(f"set-{part}", value=rig[part])
    try:
        picture = rig_picture(rig)
    except InputError:
        picture = None
    if view.is_stale("section", picture):
        described = f"{tr(rig.collector.description)} {tr(rig.circuit.description)}"
        title = described if rig.has_own_parts or name else tr(PRESETS[rig.kind].description)
        view.set("section", src=picture, hidden=picture is None, alt=described, title=title)
    if view.is_stale("undo", not scene.state.history):
        view.set("undo", disabled=not scene.state.history)
    names = [name for name in _DESIGN + _WEATHER if name in rig]
    for group in GROUPS:
        # A closed group is left empty: every part of the page slows each of Dash's updates.
        folded = _folded(rig, group)
        listed = folded if scene.form(f"open-{group}") == "true" else []
        if view.is_stale(f"group-{group}", empty := not any(map(rig.is_active, folded))):
            view.set(f"group-{group}", hidden=empty)
        if view.is_new(f"group-{group}"):
            view.set(f"group-{group}", open=bool(listed))
        view.fill(f"inside-{group}", listed, partial(_group, rig, group, listed))
        if (
            listed
            and _has_materials(rig, group)
            and view.is_stale(f"material-{group}", chosen := material_of(rig, _MATERIALS[group]))
        ):
            view.set(f"material-{group}", value=chosen or widgets.NOTHING)
        names += listed
    logged = _from_file(scene)
    for name in names:
        parameter_box.show(scene, view, name, name in _UNFOLDED, name in logged)
    _show_idle(scene, view)


def _show_idle(scene: Scene, view: View) -> None:
    """Under each slider that does little where it stands, why."""
    rig = scene.rig
    regions = {
        f"idle-{name}": name for name in _DESIGN + _WEATHER if name in rig and rig.parameter(name).slider
    }
    if not (view.is_stale("idle", scene.key) or any(map(view.is_new, regions))):
        view.keep(*regions)
        return
    idle = reasons.idle_sliders(scene)
    for region, name in regions.items():
        view.write(region, idle.get(name, ""))


def _folded(rig: Rig, group: str) -> list[str]:
    return [name for name, p in rig.parameters.items() if p.group == group and name not in _UNFOLDED]


def _has_materials(rig: Rig, group: str) -> bool:
    return group in _MATERIALS and rig.collector.has_mirror


def _from_file(scene: Scene) -> set[str]:
    names = replaced(scene.rig, scene.conditions)
    if scene.drive and scene.state.file and scene.state.file.selection.day:
        names.add("date")
    if scene.trial is not None:
        log = scene.trial.log
        names |= {"end", *(["date"] if log.date else []), *([] if log.clock == "elapsed" else ["start"])}
    # A flow that decides which circuit the rig has stays the user's.
    if "flow_kg_s" in names and len({scene.rig.varied({"flow_kg_s": flow}).parts for flow in (0.0, 1.0)}) > 1:
        names.remove("flow_kg_s")
    return names


def _layout(rig: Rig, own: list[str]) -> list[Node]:
    """`own` names the rig file in use, or is "" there, and then any that was uploaded."""
    rigs = {kind: tr(one.label) for kind, one in PRESETS.items()} | {
        key: tr(text) for key, text in RIG_FILES.items()
    }
    rigs |= {name: name for name in own if name and name not in rigs}
    chosen = own[0] or rig.kind
    if rig.has_own_parts and chosen in PRESETS:
        rigs[chosen] = tr("{rig} (changed)", rig=rigs[chosen])
    parts = [
        widgets.select(
            tr(part.label),
            f"set:{part.name}",
            {key: tr(text) for key, text in part.choices.items()},
            rig[part.name],
        )
        for part in map(PARAMETERS.__getitem__, PARTS)
    ]
    design, weather = (
        [parameter_box.layout(rig.parameter(name), True) for name in names if name in rig]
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
                widgets.select(tr("Rig"), "rig:pick", rigs, chosen),
                button(tr("Undo"), "rig", "undo", kind="link", id="undo"),
                button(tr("Reset"), "rig", "reset", kind="link"),
            ],
            className="picker",
        ),
        html.Div(parts, className="parts"),
        html.Img(id="section"),
        *design,
        html.H2(tr("Weather")),
        *weather,
        html.H2(tr("All other parameters")),
        *groups,
    ]


def _group(rig: Rig, group: str, names: list[str]) -> list[Node]:
    controls = [parameter_box.layout(rig.parameter(name), False) for name in names]
    if names and _has_materials(rig, group):
        labels = {"": tr("Own values"), **{key: tr(one.label) for key, one in _MATERIALS[group].items()}}
        title = tr("Mirror material") if group == "mirror" else tr("Coating")
        controls.insert(0, widgets.select(title, f"material:{group}", labels, ""))
    return controls


@action("slide")
@action("set")
def _set(scene: Scene, name: str, value: str) -> None:
    try:
        rig = scene.own_rig.replace(**{name: value})
        if name in MEASURES[1:] and rig[name] is not None:
            check_shape(rig)
    except InputError as error:
        if name not in scene.own_rig or name in PARTS:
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
    if rig.parameter(name).kind == "date":
        scene.said += date_notes(value)
    # Water that was set outlasts a look at other parts; the page says meanwhile how much of it fits.
    if name not in PARTS and (lowered := lowered_water_l(scene.own_rig, rig)):
        rig, litres = rig.replace(water_volume_l=lowered), number(lowered)
        scene.said.append(
            Message("The vessel is now smaller, so the water was lowered to {litres} L.", litres=litres)
        )
    scene.state.edit_rig(rig, "" if name in PARTS else name)


def date_notes(typed: str) -> list[Message]:
    """How a date was read, if its day and month could have been the other way round."""
    date = parse_date(typed)
    if not (date and re.fullmatch(r"\d\d?[-/. ]+\d\d?[-/. ]+\d{4}", typed.strip())):
        return []
    if date.day == date.month or date.day > 12:
        return []
    note = Message(
        "“{typed}” was read day first, as {day} {month} {year}. If the month came first, type {other}.",
        typed=typed.strip(),
        day=date.day,
        month=MONTHS[date.month - 1],
        year=date.year,
        other=f"{date:%Y-%d-%m}",
    )
    return [note]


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
