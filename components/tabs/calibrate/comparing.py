"""Several values of one parameter over several days, as in the first paper's tables."""

import re

from dash import html

from analysis.fitting import usual_free
from analysis.fitting.comparison import Comparison, compare_values
from analysis.language import number, tr
from analysis.reporting.charts import SERIES_COLOURS, Chart, Panel, Series, strided
from analysis.reporting.labels import value_text, with_unit
from components import widgets
from components.figures.base import plot
from components.panels import jobs, printing
from components.state.actions import action
from components.state.scene import Scene
from components.tabs.calibrate.days import day_ticks, logs, ticked, trial_of
from components.tabs.calibrate.fitting import measured_points, score_table
from components.view import View
from components.widgets import Node
from physics.parameters import PARAMETERS


def show(scene: Scene, view: View) -> None:
    key = ("compare", scene.rig.parts, _name(scene), [(file.id, file.label) for file in logs(scene)])
    view.fill("part", key, lambda: _layout(scene))
    if view.is_stale(f"form-values-{_name(scene)}", _values(scene)):
        view.set(f"form-values-{_name(scene)}", value=_values(scene))
    jobs.show(scene, view, "compare", _inputs(scene), lambda found: _result(scene, found))


def _inputs(scene: Scene) -> object:
    return scene.settings_but(_name(scene)), scene.form(f"values-{_name(scene)}"), ticked(scene)


def _name(scene: Scene) -> str:
    return scene.form("compared") if scene.form("compared") in scene.rig else usual_free(scene.rig)[0]


def _values(scene: Scene) -> str:
    name = _name(scene)
    parameter, value = scene.rig.parameter(name), scene.rig[name]
    usual = list(parameter.choices) or ["true", "false"] * (parameter.kind == "flag")
    if isinstance(value, float):
        around = (0.68, 0.85, 0.95) if name == "reflectance" else (0.8 * value, value, 1.2 * value)
        usual = list(dict.fromkeys(number(min(max(one, parameter.low), parameter.high)) for one in around))
    return scene.form(f"values-{name}", "; ".join(usual))


def _layout(scene: Scene) -> Node:
    rig = scene.rig
    names = {name: with_unit(parameter) for name, parameter in rig.parameters.items() if rig.is_active(name)}
    values = widgets.text_field(tr("Values, with ; between"), f"form:values-{_name(scene)}", _values(scene))
    values.className += " wide"
    return widgets.card(
        tr("Compare values"),
        *day_ticks(scene),
        widgets.row(
            widgets.select(tr("Parameter"), "form:compared", names, _name(scene)),
            values,
            widgets.button(tr("Compare"), "compare", kind="main"),
        ),
        jobs.region("compare"),
        lead=tr("Runs each value against each day. The best of each indicator is marked."),
    )


def _result(scene: Scene, found: Comparison) -> Node:
    parameter = PARAMETERS[found.name]
    labels = [value_text(parameter, value) for value in found.values]
    parts: list[Node] = []
    if len(found.days) > 1:
        rows = [
            (label, own, ("rmse",) * (place == found.best))
            for place, (label, own) in enumerate(zip(labels, found.overall, strict=True))
        ]
        parts += [html.H3(tr("All days together")), score_table(with_unit(parameter), found.unit, rows)]
    for index, day in enumerate(found.days):
        series, rows = [measured_points(day)], []
        for place, (label, curve) in enumerate(zip(labels, day.curves, strict=True)):
            every = strided(curve.time_s)
            series.append(Series(label, curve.time_s[every], curve.model[every], SERIES_COLOURS[place % 7]))
            rows.append(
                (label, curve.indicators, tuple(key for key, best in day.best.items() if best == place))
            )
        figure = plot(
            Chart([Panel(f"{day.name}, {day.date} ({found.unit})", series, 210)], day.date), scene.wide
        )
        parts += [
            widgets.graph(f"compare-day-{index}", day.name, figure=figure),
            score_table(with_unit(parameter), found.unit, rows),
        ]
    saves = (
        widgets.download(tr("Result (CSV)"), "compare"),
        printing.control(scene, "compare-figure", ticked(scene)),
    )
    return [*parts, *widgets.notes(found.warnings), *saves]


def printed(scene: Scene) -> tuple[str, bytes]:
    found: Comparison = jobs.result(scene, "compare")
    return printing.saved(scene, "compare-figure", ticked(scene), values=(found.name, found.values))


@action("compare")
def _compare(scene: Scene, name: str, value: str) -> None:
    rig, compared, text = scene.own_rig, _name(scene), _values(scene)
    trials = [trial_of(scene, file) for file in ticked(scene)]
    # A comma is a decimal mark, unless a space follows it, or the values have points and no semicolon.
    between = r"[,\s]+" if "." in text and ";" not in text else r",?[;\s]+"
    if rig.parameter(compared).kind == "number":
        text = re.sub(r"(?<=\d) +(?!auto)(?=[^\W\d]|[°%])", "", text)  # A unit stays with its number.
    values = [part for part in re.split(between, text) if part]
    jobs.start(
        scene,
        "compare",
        _inputs(scene),
        lambda progress: compare_values(rig, trials, compared, values, progress),
    )
