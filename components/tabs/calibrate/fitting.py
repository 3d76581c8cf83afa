"""Fitting: the free parameters, the result with its intervals, and moving the sliders to it."""

from dash import html

from analysis.evaluation import ACCURACIES
from analysis.fitting import Estimate, Fit, FittedDay, fit, free_candidates, usual_free
from analysis.fitting.comparison import ComparedDay
from analysis.indicators import INDICATORS, unit_of
from analysis.language import number, tr
from analysis.reporting.charts import BLUE, GREY, INK, Chart, Panel, Series, strided, thinned
from analysis.reporting.fit_summary import labelled_estimates
from analysis.reporting.labels import estimate_texts, indicator_name, score_text
from analysis.study import StudyFit
from components import widgets
from components.figures.base import plot
from components.panels import jobs, printing
from components.panels.evaluation import accuracy_of
from components.state.actions import action
from components.state.scene import Scene
from components.state.settings import File
from components.tabs.calibrate import narrowing
from components.tabs.calibrate.days import day_ticks, logs, ticked, trial_of
from components.tabs.calibrate.evaluating import accuracy_fields
from components.view import View
from components.widgets import Node, button
from physics.messages import InputError, Message

_ALLOWED_FOR = ("estimated_beam", "plateau")
"""The intervals already hold these findings, so they are notes and not warnings."""


def show(scene: Scene, view: View) -> None:
    key = (
        "fit",
        free_candidates(scene.rig),
        usual_free(scene.rig),
        narrowing.marks(scene.own_rig),
        [(file.id, file.label) for file in logs(scene)],
    )
    view.fill("part", key, lambda: _layout(scene))
    jobs.show(scene, view, "fit", _inputs(scene), lambda found: _result(scene, found[1]))


def adopted_fit(scene: Scene) -> Fit | None:
    """The last fit, if the sliders are at its result and nothing else has changed since."""
    if not jobs.is_current(scene, "fit", _inputs(scene)):
        return None
    found: Fit = jobs.result(scene, "fit")[1]
    return found if all(scene.rig[name] == value for name, value in found.values.items()) else None


def free_of(scene: Scene) -> tuple[str, ...]:
    return tuple(_free(scene))


def last_fit(scene: Scene) -> StudyFit | None:
    try:
        start, found = jobs.result(scene, "fit")
    except InputError:
        return None
    return StudyFit(start, found, jobs.is_current(scene, "fit", _inputs(scene)))


def restore(scene: Scene, free: tuple[str, ...], kept: StudyFit | None) -> None:
    """Ticks a study's free parameters, and shows its fit as if that had just been run."""
    ticks = {f"free-{name}": str(name in free).lower() for name in free_candidates(scene.rig) if free}
    scene.state.forms = scene.state.forms | ticks
    jobs.put(
        scene, "fit", _inputs(scene) if kept and kept.current else None, kept and (kept.start, kept.result)
    )


def printed(scene: Scene) -> tuple[str, bytes]:
    found: Fit = jobs.result(scene, "fit")[1]
    if not jobs.is_current(scene, "fit", _inputs(scene)):
        raise InputError(Message("The settings have changed since the fit. Fit again to print it."))
    return printing.saved(scene, "fit-figure", _all_days(scene), fit=found)


def _all_days(scene: Scene) -> list[File]:
    return [file for file in logs(scene) if any(file in days for days in _days(scene))]


def _days(scene: Scene) -> tuple[list[File], list[File]]:
    """Those that are fitted, and those held out."""
    held = [file for file in logs(scene) if file.id == scene.form("holdout")]
    return [file for file in ticked(scene) if file not in held], held


def _inputs(scene: Scene) -> object:
    free = _free(scene)
    measured = [
        name for name, marked in narrowing.marks(scene.own_rig).items() if marked and name not in free
    ]
    accuracies = [scene.form(f"accuracy-{name}") for name in ACCURACIES]
    return scene.settings_but(*free), _days(scene), measured, accuracies


def _free(scene: Scene) -> list[str]:
    return [
        name
        for name in free_candidates(scene.rig)
        if scene.form(f"free-{name}", str(name in usual_free(scene.rig)).lower()) == "true"
    ]


def _layout(scene: Scene) -> Node:
    free, rig = _free(scene), scene.rig
    ticks = [
        widgets.tick(tr(rig.parameter(name).label), f"form:free-{name}", name in free)
        for name in free_candidates(rig)
    ]
    days = {"": tr("None"), **{file.id: file.label for file in logs(scene)}}
    held = widgets.select(
        tr("Day to hold out"), "form:holdout", days, scene.form("holdout") * (scene.form("holdout") in days)
    )
    return widgets.card(
        tr("Fit"),
        html.H3(tr("Free parameters")),
        html.Div(ticks, className="ticks"),
        *day_ticks(scene),
        accuracy_fields(scene),
        narrowing.measured_ticks(scene.own_rig),
        widgets.row(held, button(tr("Fit"), "fit", "run", kind="main", id="run-fit")),
        jobs.region("fit"),
        lead=tr(
            "Finds the values with the least RMSE, and says how far they can be trusted. A day held out "
            "tests the result."
        ),
    )


def _result(scene: Scene, found: Fit) -> Node:
    def cells(label: str, estimate: Estimate) -> list[Node]:
        value, interval = estimate_texts(estimate.value, estimate.low, estimate.high)
        verdict = tr("yes") if estimate.identifiable else html.Span(tr("no"), className="tag")
        return [label, number(estimate.start, ".3g"), html.Strong(value), interval, verdict]

    headers = [tr("Parameter"), tr("Before"), tr("Fitted"), tr("95 % interval"), tr("Identifiable")]
    scores = {tr("Before"): found.before, tr("After"): found.indicators} | (
        {tr("Held out"): found.holdout} if found.holdout else {}
    )
    parts = [
        html.H3(tr("Result")),
        widgets.table(
            tr("Result"), headers, [cells(*entry) for entry in labelled_estimates(found)], range(1, 5)
        ),
        *widgets.notices(one.message for one in found.diagnoses if one.kind not in _ALLOWED_FOR),
        widgets.row(
            button(tr("Move the sliders there"), "fit", "apply", kind="main"),
            button(tr("Undo that"), "fit", "undo"),
            widgets.download(tr("Result (CSV)"), "fit"),
        ),
        printing.control(scene, "fit-figure", _all_days(scene), open=True),
        *narrowing.sections(found),
        html.H3(tr("How well the model follows")),
        score_table(tr("Indicators"), found.unit, [(label, own, ()) for label, own in scores.items()]),
    ]
    if len(found.estimates) > 1:
        labels = [tr(found.rig.parameter(name).label) for name in found.estimates]
        rows = [
            [label, *(number(r, ".2f") for r in row)]
            for label, row in zip(labels, found.correlations, strict=True)
        ]
        parts.append(
            widgets.table(tr("Correlation"), [tr("Correlation"), *labels], rows, range(1, len(labels) + 1))
        )
    for place, day in enumerate(found.days):
        figure = plot(Chart([_panel(day, found.unit)], day.date), scene.wide)
        parts.append(widgets.graph(f"fit-day-{place}", day.name, figure=figure))
    remarks = [one.message for one in found.diagnoses if one.kind in _ALLOWED_FOR]
    return [*parts, *widgets.notes([*remarks, *found.notes])]


def score_table(
    title: str, unit: str, rows: list[tuple[Node, dict[str, float | None], tuple[str, ...]]]
) -> Node:
    """Each row has its label, its seven indicators, and the keys of those in which it is the best."""
    headers = [
        title,
        *(indicator_name(key) + (f" ({own})" if (own := unit_of(key, unit)) else "") for key in INDICATORS),
    ]

    def cell(key: str, value: float | None, best: bool) -> Node:
        return (
            html.Strong(score_text(key, value, unit), className="best")
            if best
            else score_text(key, value, unit)
        )

    cells = [
        [label, *(cell(key, scores[key], key in best) for key in INDICATORS)] for label, scores, best in rows
    ]
    return widgets.table(title, headers, cells, range(1, 8))


def measured_points(day: FittedDay | ComparedDay) -> Series:
    rows = thinned(day.measured, 300)
    return Series(
        tr("Synthetic") if day.synthetic else tr("Measured"),
        day.time_s[rows],
        day.measured[rows],
        INK,
        "points",
    )


def _panel(day: FittedDay, unit: str) -> Panel:
    every = strided(day.curve_s)
    time_s = day.curve_s[every]
    series = [measured_points(day), Series(tr("Before"), time_s, day.initial[every], GREY, "dashed")]
    if day.low is not None and day.high is not None:
        middle, half = (day.high + day.low) / 2, (day.high - day.low) / 2
        series.append(Series(tr("95 % band"), time_s, middle[every], BLUE, "band", half[every]))
    series.append(Series(tr("Predicted") if day.held_out else tr("Fitted"), time_s, day.model[every], BLUE))
    return Panel(f"{day.name}, {day.date} ({unit})", series, 210)


@action("fit")
def _fit(scene: Scene, name: str, value: str) -> None:
    rig = scene.own_rig
    if name == "run":
        trials, held = ([trial_of(scene, file) for file in days] for days in _days(scene))
        if not trials:
            raise InputError(Message("Tick at least one day that is not held out."))
        free, accuracy = _free(scene), accuracy_of(scene)
        return jobs.start(
            scene,
            "fit",
            _inputs(scene),
            lambda progress: (rig, fit(rig, trials, free, held, progress, accuracy)),
        )
    before, found = jobs.result(scene, "fit")
    jobs.check_kind(scene, before)
    source = found.rig if name == "apply" else before
    moved = rig.replace(**{key: source[key] for key in found.values})
    origins = {key: source.origins[key] for key in found.values if key in source.origins}
    if name == "apply" and not jobs.is_current(scene, "fit", _inputs(scene)):
        origins = {}
        scene.said.append(
            Message("These values were fitted with other settings, so they are not marked as calibrated.")
        )
    return scene.state.edit_rig(moved.with_origins(origins))
