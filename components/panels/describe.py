"""“Describe my rig”: the form, the offer of it, and what is still assumed afterwards."""

import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from analysis.describing.answers import Description, describe, is_described, shown_value
from analysis.describing.assumed import still_assumed
from analysis.describing.questions import CIRCUIT, COLLECTOR, QUESTIONS, SETTING, SITE, Question
from analysis.language import number, tr, with_labels
from analysis.reporting.drawing import part_picture, rig_picture
from components import widgets
from components.state import uploads
from components.state.actions import action, not_offered
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, attributes, button
from physics.messages import InputError, Message
from physics.parameters import CIRCUITS, COLLECTORS, PARAMETERS, PARTS, parse_number
from physics.parameters.rig import Rig
from physics.rigs.idle import replaced

_STAGE, _DRAFT_OF, _OFFER, _TYPED = "describing", "describing-rig", "describing-offer", "describe-"
"""In `State.forms`: "open" or "tried", the answers' rig, whether the offer was declined, and each answer."""
_MOST_ASSUMED = 4
_TOWN = Question(Message("Which one?"), ())
_FIELDS = QUESTIONS | {"town": _TOWN}


def is_open(scene: Scene) -> bool:
    return bool(scene.form(_STAGE))


def opener(**more: Any) -> Node:
    return button([widgets.icon("rulers"), tr("Describe my rig")], "describing", "open", kind="main", **more)


def layout() -> Node:
    """Every question is there, and hidden until asked, so that no box is rebuilt while it is typed in."""
    site = {"place": SITE["place"], "town": _TOWN} | SITE
    credit = tr("Towns: GeoNames (CC BY 4.0). Time zones: © OpenStreetMap contributors. Altitudes: Mapzen.")
    sheets = [
        widgets.card(tr("What catches the light?"), _parts("collector", COLLECTORS), _fields(COLLECTOR)),
        widgets.card(tr("Where does the liquid go?"), _parts("circuit", CIRCUITS), _fields(CIRCUIT)),
        widgets.card(tr("How and where was it tested?"), _fields(SETTING), _fields(site), html.Small(credit)),
    ]
    finish = widgets.card(
        "",
        html.Img(id="describe-picture", alt=tr("Your rig, as described so far")),
        html.Div(id="describe-faults", role="alert"),
        widgets.row(
            button(tr("Use this rig"), "describing", "use", kind="main", id="describe-use"),
            button(tr("Close"), "describing", "close"),
        ),
        className="finish",
    )
    lead = tr(
        "Leave empty what you do not know: a usual value is assumed. Any unit will do, such as 0.8 m or 2 in."
    )
    return html.Main(
        [
            html.Div([html.H2(tr("Describe my rig"), id="describe-title", tabIndex=-1), widgets.hint(lead)]),
            html.Div(sheets),
            finish,
        ],
        id="description",
    )


def _parts(name: str, parts: Mapping[str, Any]) -> Node:
    labels = PARAMETERS[name].choices
    cards = [
        button(
            [
                html.Img(src=part_picture(key), alt=""),
                html.Strong(tr(labels[key])),
                html.Small(tr(part.description)),
            ],
            "describe",
            name,
            key,
            "part",
            id=f"describe-{name}-{key}",
        )
        for key, part in parts.items()
    ]
    return html.Div(
        cards, className="pictures", role="group", **attributes(aria_label=tr(PARAMETERS[name].label))
    )


def _fields(questions: Mapping[str, Question]) -> Node:
    return html.Div([_field(key, question) for key, question in questions.items()], className="questions")


def _field(key: str, question: Question) -> Node:
    common = {"id": f"describe-{key}", "name": f"describe:{key}"}
    is_list = bool(question.options) or question is _TOWN
    box = dbc.Select(**common) if is_list else dbc.Input(autocomplete="off", **common)
    unit = (
        [html.Span(question.unit, id=f"unit-of-{key}", className="input-group-text")] if question.unit else []
    )
    spoken = html.Span(f" ({question.unit})" if question.unit else "", className="visually-hidden")
    return html.Div(
        [
            html.Label([tr(question.label), spoken], htmlFor=box.id),
            html.Div([box, *unit], className="input-group input-group-sm"),
            html.Small(id=f"note-{key}", **attributes(aria_live="polite")),
        ],
        id=f"question-{key}",
        className="field list" if is_list else "field",
    )


def _typed(scene: Scene) -> dict[str, str]:
    forms = scene.state.forms.items()
    return {key.removeprefix(_TYPED): text for key, text in forms if key.startswith(_TYPED)}


def _description(scene: Scene) -> Description:
    typed = {key: text for key, text in _typed(scene).items() if _is_offered(key, text)}
    log = scene.drive.log if scene.drive else None
    found = describe(scene.own_rig, typed, scene.conditions.date if log and log.date else None)
    if log and log.site and found.missing.pop("place", None):
        found.notes["place"] = Message("Left empty, it is the place that the file states")
    return found


def _is_offered(key: str, answer: str) -> bool:
    return answer in PARAMETERS[key].choices if key in PARTS else key in _FIELDS


def show(scene: Scene, view: View) -> None:
    found, typed = _description(scene), _typed(scene)
    tried = scene.form(_STAGE) == "tried"
    faults = (found.missing if tried else {}) | found.wrong
    for name in PARTS:
        for key in PARAMETERS[name].choices:
            if view.is_stale(id := f"describe-{name}-{key}", chosen := found.rig[name] == key):
                view.set(id, **attributes(aria_pressed=str(chosen).lower()))
    answers = found.answers | ({"town": typed.get("town", "")} if found.towns else {})
    for key, question in _FIELDS.items():
        if view.is_stale(f"question-{key}", key in answers):
            view.set(f"question-{key}", hidden=key not in answers)
        answer, options, box = answers.get(key, ""), _options(found, key), f"describe-{key}"
        if view.is_stale(box, (answer, typed.get(key), options)):
            listed = [{"label": text, "value": value or widgets.NOTHING} for value, text in options.items()]
            view.set(
                box,
                **({"options": listed, "value": answer or widgets.NOTHING} if options else {"value": answer}),
            )
        has_own_unit = bool(answer) and parse_number(answer) is None and key not in faults
        if question.unit and view.is_stale(f"unit-of-{key}", has_own_unit):
            view.set(f"unit-of-{key}", hidden=has_own_unit)
        note = with_labels(faults.get(key) or found.notes.get(key) or question.hint)
        empty = _if_empty(found, key)
        if view.is_stale(f"note-{key}", (note, key in faults, empty)):
            view.set(f"note-{key}", children=note, className="fault" if key in faults else "")
            view.set(box, invalid=key in faults, **({} if options else {"placeholder": empty}))
    if view.is_stale("describe-picture", found.rig.changes):
        with suppress(InputError):  # The last picture that could be drawn stays.
            view.set("describe-picture", src=rig_picture(found.rig))
    view.fill("describe-faults", tried and faults, lambda: _summary(faults) if tried else None)


def _options(found: Description, key: str) -> dict[str, str]:
    if key == "town":
        return {"": tr("Choose…")} | {where: f"{town.name} ({where})" for where, town in found.towns.items()}
    question = QUESTIONS[key]
    if not question.options:
        return {}
    is_own = (
        key in ("mirror", "coating") and not found.answers.get(key) and found.rig.is_set(question.names[0])
    )
    blank = tr("Own values") if is_own else tr(question.blank)
    return {"": blank} | {choice: tr(option.label) for choice, option in question.options.items()}


def _if_empty(found: Description, key: str) -> str:
    """What an empty box stands for."""
    question = _FIELDS[key]
    if key not in found.answers or found.answers[key] or key in found.missing or key in SITE or key == "date":
        return ""
    value = "" if question.options else shown_value(found.rig, question, ".3g")
    return tr("{value} assumed", value=value) if value else ""


def _summary(faults: Mapping[str, Message]) -> list[Node]:
    labels = ", ".join(tr(question.label) for key, question in _FIELDS.items() if key in faults)
    listed = [widgets.notice(tr("Still to settle: {questions}", questions=labels), "error")] if labels else []
    return listed + widgets.notices([text for key, text in faults.items() if key not in _FIELDS], "error")


def show_standing(scene: Scene, view: View) -> None:
    """Under the main figures: what a described rig assumes, or that a user's log is set against a preset."""
    state, rig = scene.state, scene.rig
    if is_described(scene.own_rig):
        is_dated = scene.drive and (scene.drive.log.date or (state.file and state.file.selection.day))
        names = still_assumed(rig, replaced(rig, scene.conditions) | ({"date"} if is_dated else set()))
        texts = [_assumption(rig, name) for name in names[:_MOST_ASSUMED]]
        view.fill("standing", texts, lambda: _assumptions(texts))
        return
    is_own_log = state.file is not None and state.file.source not in uploads.EXAMPLES
    offered = is_own_log and not state.rig_name and not scene.form(_OFFER)
    view.fill("standing", offered and rig.label, lambda: _offer(rig) if offered else None)


def _assumption(rig: Rig, name: str) -> str:
    parameter, value = rig.parameter(name), rig[name]
    text = number(value) if isinstance(value, float) else tr(parameter.choices.get(value, str(value)))
    return f"{tr(parameter.label)} {text}\u00a0{parameter.unit}".strip()


def _assumptions(texts: list[str]) -> Node:
    line: list[Node] = [html.Strong(tr("Still assumed, above all:")), " ", " · ".join(texts)]
    return html.P(line, id="assumed", className="hint") if texts else None


def _offer(rig: Rig) -> Node:
    text = tr("Your file is set against a ready-made rig, “{rig}”. Is yours different?", rig=rig.label)
    keep = button(tr("Keep this rig"), "form", _OFFER, "declined", "link")
    return html.Div([html.Span(text), opener(id="describe-offered"), keep], className="notice offer")


@action("describe")
def _answer(scene: Scene, name: str, value: str) -> None:
    if not _is_offered(name, value):
        raise not_offered()
    moved = name == "place" and _description(scene).answers["place"]
    outdated = [_TYPED + key for key in ("town", "zone", "altitude")] if moved else []
    kept = {key: text for key, text in scene.state.forms.items() if key not in outdated}
    scene.state.forms = kept | {_TYPED + name: value}


@action("describing")
def _go_on(scene: Scene, name: str, value: str) -> None:
    """Answers are kept while the form is closed, until the rig changes."""
    state = scene.state
    if name == "open":
        if scene.form(_DRAFT_OF) != (digest := str(zlib.crc32(ascii(scene.own_rig).encode()))):
            _forget(scene)
        state.forms = state.forms | {_STAGE: "open", _DRAFT_OF: digest}
        return
    if name == "use":
        found = _description(scene)
        if found.wrong or found.missing:
            state.forms = state.forms | {_STAGE: "tried"}
            return
        title = state.rig_name if state.rig_name and is_described(scene.own_rig) else tr("My rig")
        state.replace_rig(found.rig, title)
        state.opened, state.tab = (title, state.rig), "day"
        _forget(scene)
    state.forms = state.forms | {_STAGE: ""}


def _forget(scene: Scene) -> None:
    scene.state.forms = {key: text for key, text in scene.state.forms.items() if not key.startswith(_TYPED)}
