"""What it takes to reach a goal: ready-made upgrades, and the smallest change of each parameter."""

from dash import html

from analysis.explore import Goal, reach, upgrades
from analysis.explore.advice import Advice
from analysis.explore.bench import part
from analysis.explore.goals import Reach
from analysis.explore.ready_made import Upgrades
from analysis.language import number, tr
from components import widgets
from components.figures.studies import metric_title
from components.panels import jobs
from components.state.actions import action, not_offered
from components.state.scene import Scene
from components.view import View
from components.widgets import Node
from physics.batch import Progress
from physics.messages import Message
from physics.parameters.rig import Rig

_GOALS = {
    "boil": (Message("Boil by"), Message("Time"), "12:00", Goal.boil_by),
    "temperature": (Message("Reach a temperature"), Message("Temperature (°C)"), "90", Goal.temperature),
    "steam": (Message("Make steam"), Message("Steam (kg)"), "2", Goal.steam),
}
Found = tuple[Rig, Reach, Upgrades]


def show(scene: Scene, view: View) -> None:
    view.fill("part", ("goal", _kinds(scene), _kind(scene)), lambda: _layout(scene))
    jobs.show(scene, view, "goal", _inputs(scene), _result)


def _inputs(scene: Scene) -> object:
    return scene.key, _kind(scene), scene.form(f"goal-{_kind(scene)}")


def _kinds(scene: Scene) -> list[str]:
    return list(_GOALS) if scene.rig.can_boil else ["temperature"]


def _kind(scene: Scene) -> str:
    return scene.form("goal") if scene.form("goal") in _kinds(scene) else _kinds(scene)[0]


def _layout(scene: Scene) -> Node:
    kind = _kind(scene)
    return widgets.card(
        tr("Reach a goal"),
        widgets.row(
            widgets.select(tr("Goal"), "form:goal", {key: tr(_GOALS[key][0]) for key in _kinds(scene)}, kind),
            widgets.text_field(
                tr(_GOALS[kind][1]), f"form:goal-{kind}", scene.form(f"goal-{kind}", _GOALS[kind][2])
            ),
            widgets.button(tr("Find what it takes"), "goal", "run", kind="main"),
        ),
        jobs.region("goal"),
        lead=tr(
            "Tries the papers' own upgrades, and the smallest change of each thing that a builder can change."
        ),
    )


def _offers(found: Found) -> dict[str, Advice]:
    _, single, ready = found
    combined = (ready.combination,) if ready.combination else ()
    return {f"upgrade {one.key}": one for one in (*combined, *ready.options)} | {
        one.key: one for one in single.advice
    }


def _result(found: Found) -> Node:
    rig, single, ready = found
    offers = _offers(found)
    heat = "peak_useful_kwh" if rig.circuit.holds_water else "useful_kwh"

    def cells(key: str) -> list[Node]:
        advice = offers[key]
        summary, gains = advice.summary, advice.gains

        def figure(name: str, spec: str) -> Node:
            return [number(summary.get(name), spec), html.Small(number(gains.get(name), f"+{spec}"))]

        boils = (summary.get("boil_start") or "")[11:16] or "–"
        return [
            [html.Strong(tr(advice.label)), html.Small(" ".join(map(tr, (advice.text, *advice.notes))))],
            figure("peak_fluid_c", ".1f"),
            *([boils, figure("steam_kg", ".2f")] if rig.can_boil else [figure(heat, ".2f")]),
            html.Span(tr("yes"), className="best") if advice.met else tr("no"),
            widgets.button(
                tr("Apply"), "goal", "apply", key, aria_label=tr("Apply: {name}", name=advice.label)
            ),
        ]

    def table(title: str, keys: list[str]) -> list[Node]:
        headers = [
            tr("Change"),
            tr("Peak (°C)"),
            *([tr("Boils at"), tr("Steam (kg)")] if rig.can_boil else [metric_title(heat)]),
            tr("Goal met"),
            html.Span(tr("Apply"), className="visually-hidden"),
        ]
        return (
            [html.H3(title), widgets.table(title, headers, map(cells, keys), range(1, len(headers)))]
            if keys
            else []
        )

    hopeless = [
        html.Li(tr("{kind}: {note}", kind=advice.label, note=advice.text))
        for advice in single.advice
        if not advice.met
    ]
    reached = single.already_met or any(advice.met for advice in offers.values())
    return [
        html.H3(tr(single.goal.label)),
        widgets.notice(
            " ".join(dict.fromkeys(tr(text) for text in (single.verdict, ready.verdict) if text)),
            "good" if reached else "warning",
        ),
        *table(tr("One change at a time"), [advice.key for advice in single.advice if advice.met]),
        *table(tr("Ready-made upgrades"), [key for key in offers if key.startswith("upgrade ")]),
        widgets.fold(tr("What does not get there alone"), html.Ul(hopeless, className="prose"))
        if hopeless
        else None,
        *widgets.notes((*single.warnings, *ready.warnings)),
    ]


@action("boil")
def _make_it_boil(scene: Scene, name: str, value: str) -> None:
    scene.state.tab = "explore"
    scene.state.forms = scene.state.forms | {"explore": "goal", "goal": "boil", "goal-boil": "24:00"}
    _goal(scene, "run", "")


@action("goal")
def _goal(scene: Scene, name: str, value: str) -> None:
    if name == "apply":
        found: Found = jobs.result(scene, "goal")
        jobs.check_kind(scene, found[0])
        if value not in _offers(found):
            raise not_offered()
        return scene.state.edit_rig(_offers(found)[value].apply(scene.own_rig))
    kind, rig, conditions = _kind(scene), scene.rig, scene.conditions
    goal = _GOALS[kind][3](scene.form(f"goal-{kind}", _GOALS[kind][2]))

    def work(progress: Progress) -> Found:
        single = reach(rig, goal, conditions, progress=part(progress, 0, 0.85))
        return rig, single, upgrades(rig, goal, conditions, progress=part(progress, 0.85, 1))

    return jobs.start(scene, "goal", _inputs(scene), work)
