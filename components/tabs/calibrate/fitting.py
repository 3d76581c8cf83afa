"""Fitting: the free parameters, the result with its intervals, and moving the sliders to it."""

import math

from dash import html

from analysis.charts import BLUE, GREY, INK, Chart, Panel, Series, thinned
from analysis.fitting import Estimate, Fit, FittedDay, fit, free_candidates
from analysis.indicators import INDICATORS, unit_of
from analysis.labels import score_text, with_unit
from analysis.language import number, tr
from components import jobs, widgets
from components.actions import action
from components.figures.base import plot
from components.scene import Scene
from components.tabs.calibrate.days import day_ticks, ticked_trials, trial_of
from components.view import View
from components.widgets import Node, button
from fielddata.rigfile import rig_from_table
from physics.messages import InputError, Message


def show(scene: Scene, view: View) -> None:
    key = ("fit", free_candidates(scene.rig), [file.id for file in scene.state.files])
    view.fill("part", key, lambda: _layout(scene))
    jobs.show(scene, view, "fit", lambda found: _result(found, scene.wide), scene.width, dated=False)


def _free(scene: Scene) -> list[str]:
    return [
        name
        for name in free_candidates(scene.rig)
        if scene.form(f"free-{name}", str(name == "reflectance").lower()) == "true"
    ]


def _layout(scene: Scene) -> Node:
    free, rig = _free(scene), scene.rig
    ticks = [
        widgets.tick(tr(rig.parameter(name).label), f"form:free-{name}", name in free)
        for name in free_candidates(rig)
    ]
    days = {"": tr("None"), **{file.id: file.name for file in scene.state.files}}
    held = widgets.select(tr("Day to hold out"), "form:holdout", days, scene.form("holdout"))
    return widgets.card(
        tr("Fit"),
        html.H3(tr("Free parameters")),
        html.Div(ticks, className="ticks"),
        *day_ticks(scene),
        widgets.row(held, button(tr("Fit"), "fit", "run", kind="main", id="run-fit")),
        jobs.region("fit"),
        lead=tr(
            "Finds the values with the least RMSE, and says how far they can be trusted. A day held out "
            "tests the result."
        ),
    )


def _result(found: Fit, width: int) -> Node:
    def cells(name: str, estimate: Estimate) -> list[Node]:
        digits = (
            3
            + max(
                0,
                -math.floor(
                    math.log10(max((estimate.high - estimate.low) / (abs(estimate.value) or 1), 1e-5))
                ),
            )
            - 1
        )
        value, low, high = (
            number(figure, f".{max(digits, 3)}g") for figure in (estimate.value, estimate.low, estimate.high)
        )
        verdict = tr("yes") if estimate.identifiable else html.Span(tr("no"), className="tag")
        interval = tr("{first} to {last}", first=low, last=high)
        return [
            with_unit(found.rig.parameter(name)),
            number(estimate.start),
            html.Strong(value),
            interval,
            verdict,
        ]

    headers = [tr("Parameter"), tr("Before"), tr("Fitted"), tr("95 % interval"), tr("Identifiable")]
    scores = {tr("Before"): found.before, tr("After"): found.indicators} | (
        {tr("Held out"): found.holdout} if found.holdout else {}
    )
    parts = [
        html.H3(tr("Result")),
        widgets.table(
            tr("Result"), headers, [cells(*entry) for entry in found.estimates.items()], range(1, 5)
        ),
        *widgets.notices(diagnosis.message for diagnosis in found.diagnoses),
        widgets.row(
            button(tr("Move the sliders there"), "fit", "apply", kind="main"),
            button(tr("Undo that"), "fit", "undo"),
        ),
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
        figure = plot(Chart([_panel(day, found.unit)], day.date), width)
        parts.append(widgets.graph(f"fit-day-{place}", day.name, figure=figure))
    return [*parts, *widgets.notes(found.notes)]


def score_table(
    title: str, unit: str, rows: list[tuple[Node, dict[str, float | None], tuple[str, ...]]]
) -> Node:
    """Each row has its label, its seven indicators, and the keys of those in which it is the best."""
    headers = [
        title,
        *(
            tr(one.label) + (f" ({own})" if (own := unit_of(key, unit)) else "")
            for key, one in INDICATORS.items()
        ),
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


def measured_points(day: "FittedDay", colour: str = INK) -> Series:
    rows = thinned(day.measured, 300)
    return Series(
        tr("Synthetic") if day.synthetic else tr("Measured"),
        day.time_s[rows],
        day.measured[rows],
        colour,
        "points",
    )


def _panel(day: FittedDay, unit: str) -> Panel:
    every = slice(None, None, len(day.curve_s) // 800 + 1)
    time_s = day.curve_s[every]
    series = [measured_points(day), Series(tr("Before"), time_s, day.initial[every], GREY, "dashed")]
    if day.low is not None and day.high is not None:
        middle, half = (day.high + day.low) / 2, (day.high - day.low) / 2
        series.append(Series(tr("95 % band"), time_s, middle[every], BLUE, "band", half[every]))
    series.append(Series(tr("Predicted") if day.held_out else tr("Fitted"), time_s, day.model[every], BLUE))
    return Panel(f"{day.name} ({unit})", series, 210)


@action("fit")
def _fit(scene: Scene, name: str, value: str) -> None:
    state, rig = scene.state, scene.own_rig
    if name == "run":
        held = [trial_of(scene, file) for file in state.files if file.id == scene.form("holdout")]
        trials, free = ticked_trials(scene, but=scene.form("holdout")), _free(scene)
        return jobs.start(scene, "fit", lambda progress: fit(rig, trials, free, held, progress))
    found: Fit = jobs.result(scene, "fit")
    if found.rig.kind != rig.kind:
        raise InputError(Message("This result is for another kind of rig. Run it again."))
    if name == "apply":
        fitted = rig.replace(**found.values).with_origins(
            {key: found.rig.origin(key) for key in found.values}
        )
        if fitted != rig:
            state.replace_rig(fitted, state.rig_name)
    elif state.before and all(rig[key] == value for key, value in found.values.items()):
        state.replace_rig(rig_from_table(state.before[0]), state.before[1])
    return None
