"""The Day tab: the curves, the measurements over them, and the indicators."""

from dash import html

from analysis.fitting import Fit
from analysis.indicators import INDICATORS, unit_of
from analysis.language import tr
from analysis.reporting.day_chart import day_chart
from analysis.reporting.labels import BASES, ROLE_LABELS, indicator_name, score_text
from analysis.validation import targets
from components import widgets
from components.figures.base import Figure
from components.figures.fitted import fitted_plot
from components.panels import caption, describe, files, marks, notes, pins, printing
from components.panels.evaluation import evaluated_points, evaluation_key, is_put_off
from components.state.scene import Scene
from components.tabs.explore import lessons
from components.view import View
from components.widgets import Node

_VERDICT = ("grade", "text", "figures", "preset")


def show(scene: Scene, view: View) -> None:
    state, trial = scene.state, scene.trial
    view.fill("panel", "day", lambda: _layout(scene))
    if view.is_stale("choose-basis", state.basis):
        view.set("choose-basis", value=state.basis)
    _show_verdict(scene, view)
    caption.show(scene, view)
    describe.show_standing(scene, view)
    view.fill("lesson", (scene.form("lesson"), scene.rig.kind), lambda: lessons.banner(scene))
    notes.show(scene, view)
    view.busy = is_put_off(scene)
    drawn = (
        scene.key,
        state.basis,
        state.pins,
        evaluation_key(scene),
        scene.form("evaluated"),
        caption.shows_details(scene),
        scene.width,
        view.busy,
    )
    view.draw("day-chart", drawn, lambda: _figure(scene))
    marks.show(scene, view)
    files.show_list(scene, view)
    listed = state.active, [(file.id, file.label) for file in state.files]
    view.fill("printing", listed, lambda: printing.control(scene, "figure", state.files))
    compared = (
        state.file,
        scene.rig.parts,
        list(scene.rig.parameters),
        trial and trial.target,
        trial and len(trial.time_s),
        bool(scene.drive),
        scene.conditions.date,
        state.refusals,
    )
    view.fill("scores", compared, lambda: _scores(scene))
    view.fill("comparison", compared, lambda: _comparison(scene))
    if trial is not None and view.is_stale("indicator-r2", scene.key):
        found = scene.validation.indicators if scene.validation else {}
        for key in INDICATORS:
            text = f"{score_text(key, found.get(key), trial.unit)} {unit_of(key, trial.unit)}"
            view.set(f"indicator-{key}", children=text.strip())
    view.fill("sources", None if scene.problem else scene.result.sources, lambda: _sources(scene))


def printed(scene: Scene, fit: Fit | None) -> tuple[str, bytes]:
    """Pins are drawn with the day on show, and with no other."""
    listed = scene.state.files
    alone = all(file.id == scene.state.active for file in printing.chosen_days(scene, "figure", listed))
    return printing.saved(scene, "figure", listed, fit=fit, pinned=pins.pinned(scene) if alone else ())


def _show_verdict(scene: Scene, view: View) -> None:
    """As plain texts in a standing frame, which a slider's move rewrites cheaply."""
    verdict = scene.validation.verdict if scene.validation else None
    grade = verdict.grade if verdict else ""
    if view.is_stale("verdict", grade):
        view.set("verdict", className=grade, hidden=not grade)
    texts = (verdict.label, verdict.finding, verdict.figures, verdict.preset) if verdict else (None,) * 4
    for part, text in zip(_VERDICT, texts, strict=True):
        view.write(f"verdict-{part}", tr(text) if text else "")


def _layout(scene: Scene) -> Node:
    chart = widgets.graph("day-chart", tr("The curves of the day"), saved=False)
    bases = {key: tr(label) for key, label in BASES.items()}
    options = widgets.row(
        widgets.select(tr("Efficiency"), "choose:basis", bases, scene.state.basis), pins.pin_button()
    )
    measurements = [html.Div(id=region) for region in ("marks", "file-list", "comparison")]
    side = [
        html.Div(id="scores"),
        html.Div(id="standing"),
        widgets.card(tr("Measurements"), *measurements, files.drop_zone()),
        widgets.card("", options, html.Div(id="printing"), className="options"),
        widgets.card(tr("Inputs"), html.Div(id="sources")),
    ]
    main = [
        html.Div([html.Span(id=f"verdict-{part}") for part in _VERDICT], id="verdict", hidden=True),
        html.Div(id="lesson"),
        html.Div(id="file-notes"),
        widgets.card("", caption.layout(), chart, className="curves"),
    ]
    return html.Div([html.Div(main), html.Div(side)], className="beside day")


def _figure(scene: Scene) -> Figure:
    chart = day_chart(
        scene.result,
        scene.validation,
        scene.state.basis,
        pins.pinned(scene),
        evaluated_points(scene),
        "details" if caption.shows_details(scene) else "main",
    )
    width = scene.wide - (280 if scene.width >= 1160 else 0)
    return fitted_plot(
        chart,
        width + 30,
        200 if scene.width >= 900 else 290,
        repr((scene.rig.kind, scene.rig.parts, scene.state.file, chart.date, scene.result.time_s[[0, -1]])),
    )


def _scores(scene: Scene) -> Node:
    trial = scene.trial
    if trial is None:
        return None
    pairs = [
        part
        for key, indicator in INDICATORS.items()
        for part in (html.Dt(indicator_name(key), title=tr(indicator.help)), html.Dd(id=f"indicator-{key}"))
    ]
    pairs += [html.Dt(tr("Rows compared")), html.Dd(str(len(trial.time_s)), id="indicator-n")]
    meanings = [
        part for one in INDICATORS.values() for part in (html.Dt(tr(one.label)), html.Dd(tr(one.help)))
    ]
    return widgets.card(
        "",
        html.Dl(pairs, className="pairs"),
        *widgets.notices([tr("Synthetic log: these figures validate nothing.")] * trial.log.synthetic),
        widgets.fold(tr("What they mean"), html.Dl(meanings, className="lines")),
    )


def _comparison(scene: Scene) -> list[Node]:
    drive, file, trial = scene.drive, scene.state.file, scene.trial
    if drive is None or file is None:
        return []
    parts = []
    if len(drive.log.days) > 1:
        days = {str(day): str(day) for day in drive.log.days}
        parts.append(widgets.select(tr("Day"), "read:day", days, str(drive.conditions.date)))
        if trial is not None:
            parts.append(widgets.button(tr("List another of its days"), "file", "again", kind="link"))
    roles = {str(role): tr(ROLE_LABELS[role]) for role in targets(drive.log, scene.rig)}
    if not (drive.log.channel("fluid") or drive.log.channel("outlet")):
        roles = {"": tr("Nothing: weather only")} | roles
    parts.append(
        widgets.select(tr("Compared with the model"), "read:target", roles, trial.target if trial else "")
    )
    if trial is None:
        return [
            *parts,
            widgets.hint(
                tr("To compare a logged water temperature, give its column that role on the Data tab.")
            ),
        ]
    return [
        *parts,
        widgets.tick(
            tr("Show efficiency and losses from the log"),
            "form:evaluated",
            scene.form("evaluated", "true") == "true",
        ),
    ]


def _sources(scene: Scene) -> Node:
    sources = scene.result.sources
    return html.Dl(
        [part for role in sources for part in (html.Dt(tr(ROLE_LABELS[role])), html.Dd(tr(sources[role])))],
        className="lines",
    )
