"""Efficiency and losses from the measurements alone, as the papers work them out by hand."""

import numpy as np
from dash import html

from analysis.evaluation import ACCURACIES, MOST_DEGREE, Accuracy, Evaluation, Figure
from analysis.evaluation.results import PARTS, Cooking, Curve, Efficiency, Line, Losses, Polynomial
from analysis.fitting.rating import rate
from analysis.language import number, tr
from analysis.reporting.charts import BLUE, GREEN, SERIES_COLOURS, VERMILION, Chart, Panel, Series, strided
from analysis.reporting.from_log import as_series
from analysis.reporting.labels import plus_minus, with_unit
from components import widgets
from components.figures.base import plot
from components.panels.evaluation import accuracy_of, basis_of, evaluation_key, evaluation_of
from components.state.actions import HANDLERS, action
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, card, graph
from physics.arrays import Array
from physics.messages import InputError, Message


def show(scene: Scene, view: View) -> None:
    view.fill("part", "evaluate", lambda: _layout(scene))
    view.fill("evaluation", (evaluation_key(scene), scene.trial is None, scene.width), lambda: _result(scene))


def accuracy_fields(scene: Scene) -> Node:
    """Evaluating and fitting share them."""
    usual = Accuracy().model_dump()
    sensors = [
        html.Div(
            [
                widgets.text_field(
                    f"± {with_unit(one)}",
                    f"form:accuracy-{name}",
                    scene.form(f"accuracy-{name}"),
                    number(usual[name]),
                ),
                html.Small(tr(one.help)),
            ]
        )
        for name, one in ACCURACIES.items()
    ]
    return widgets.fold(tr("Sensor accuracies"), html.Div(sensors, className="fields helped"))


def _layout(scene: Scene) -> Node:
    bases = {
        "beam": tr("Beam irradiance"),
        "global": tr("Global irradiance"),
        "meter": tr("The meter's own reading"),
    }
    degrees = {"": tr("None"), **{str(n): tr("Degree {degree}", degree=n) for n in range(1, MOST_DEGREE + 1)}}
    return [
        card(
            tr("From measurements alone"),
            widgets.row(
                widgets.select(tr("Divide by"), "divide:basis", bases, basis_of(scene)),
                widgets.select(
                    tr("Trend line through the water's temperature"),
                    "form:trend",
                    degrees,
                    scene.form("trend"),
                ),
                widgets.button(tr("Use as a rated collector"), "rate", id="rate"),
            ),
            accuracy_fields(scene),
            lead=tr(
                "The thermal model is not run: only the log and the rig's dimensions are used. Each ± is a"
                " 95 % bound."
            ),
        ),
        html.Div(id="evaluation"),
    ]


def _result(scene: Scene) -> Node:
    try:
        found = evaluation_of(scene)
    except InputError as error:
        return widgets.notices([error.message], "error")
    width = scene.wide // (2 if scene.width >= 1160 else 1) - 20
    cards = [
        _efficiency(found, key, part, width)
        for key in ("interval", "instantaneous")
        if (part := getattr(found, key))
    ]
    cards += [_curve(found.curve, width)] if found.curve else []
    cards += [_cooking(found.cooking, width)] if found.cooking else []
    cards += (
        [
            card(
                tr("Trend"),
                _equation(found.trend),
                widgets.hint(tr("y is the water in °C, and x the hour of the day.")),
            )
        ]
        if found.trend
        else []
    )
    missing = [tr("{kind}: {note}", kind=PARTS[key], note=why) for key, why in found.missing.items()]
    return [
        *widgets.notes(
            [note for note in found.warnings if not found.cooking or note != found.cooking.standing]
        ),
        html.Div(cards, className="halves"),
        _losses(found, found.losses, width) if found.losses else None,
        card(tr("Not worked out"), html.Ul([html.Li(text) for text in missing], className="prose"))
        if missing
        else None,
        widgets.download(tr("Every interval (CSV)"), "evaluation"),
    ]


@action("divide")
def _divide(scene: Scene, name: str, value: str) -> None:
    HANDLERS["form"](scene, "basis", value)
    if value != "meter":
        HANDLERS["choose"](scene, "basis", value)


@action("rate")
def _rate(scene: Scene, name: str, value: str) -> None:
    if (trial := scene.trial) is None:
        raise InputError(
            Message("Choose a log that has the water's temperature, on the Day or the Data tab.")
        )
    rating = rate(scene.own_rig, trial.log, trial.selection, accuracy_of(scene))
    scene.said.extend(note for note in rating.warnings if note not in trial.warnings)
    scene.state.edit_rig(rating.rig)


def _text(figure: Figure | None, unit: str = "", factor: float = 1.0) -> str:
    return (
        "–"
        if figure is None
        else f"{plus_minus(factor * figure.value, factor * figure.error)} {unit}".strip()
    )


def _scatter(
    id: str, title: str, x_title: str, points: Series, line: Line, width: int, scale: float = 1.0
) -> Node:
    band = Series("", line.x, scale * line.value, points.colour, "band", scale * line.error)
    series = [band, Series("", line.x, scale * line.value, points.colour), points]
    return graph(id, title, figure=plot(Chart([Panel(title, series, 180)], x_title=x_title), width))


def _points(x: Array, y: Array, error: Array | None, colour: str) -> Series:
    every = strided(x, 200)
    return Series("", x[every], y[every], colour, "points", None if error is None else error[every])


def _efficiency(found: Evaluation, key: str, part: Efficiency, width: int) -> Node:
    figures = [
        (tr("Overall"), _text(part.overall, "%", 100)),
        (tr("Highest while steady"), _text(part.peak, "%", 100)),
        (tr("Useful heat"), _text(part.useful_wh, "Wh")),
    ]
    panel = Panel(tr("Efficiency (%)"), [as_series("", part, GREEN, 100)], 180)
    picture = graph(f"evaluated-{key}", tr(PARTS[key]), figure=plot(Chart([panel], found.date), width))
    return card(
        tr(PARTS[key]), widgets.pairs(figures), picture, lead=tr("On {basis}.", basis=found.basis_label)
    )


def _curve(curve: Curve, width: int) -> Node:
    terms = (
        ("η₀", curve.eta0, ""),
        ("a₁", curve.a1, "W/m² K"),
        ("a₂", curve.a2, "W/m² K²"),
        ("b₀", curve.b0, ""),
        ("a₅", curve.a5, "J/m² K"),
    )
    points = _points(curve.reduced, 100 * curve.efficiency, 100 * curve.error, GREEN)
    return card(
        tr(PARTS["curve"]),
        widgets.pairs([(name, _text(figure, unit)) for name, figure, unit in terms if figure]),
        _scatter("evaluated-curve", tr("Efficiency (%)"), "ΔT / G (m² K/W)", points, curve.line, width, 100),
        lead=tr(
            "η = η₀ − a₁ ΔT/G − a₂ ΔT²/G, in the form of ISO 9806, drawn for G = {irradiance:.0f} W/m².",
            irradiance=curve.irradiance_w_m2,
        ),
    )


def _cooking(cooking: Cooking, width: int) -> Node:
    figures = [
        (tr("At 50 K"), _text(cooking.power_at_50_w, "W")),
        (tr("Slope"), _text(cooking.slope_w_k, "W/K")),
        ("r²", number(cooking.r2, ".3f")),
    ]
    points = _points(cooking.difference_k, cooking.power_w, cooking.error, VERMILION)
    return card(
        tr(PARTS["cooking"]),
        widgets.pairs(figures),
        _scatter(
            "evaluated-cooking", tr("Power (W)"), tr("Water above the air (K)"), points, cooking.line, width
        ),
        widgets.hint(tr(cooking.standing)),
        lead=tr("Scaled to 700 W/m², by ASAE S580.")
        if cooking.comparable
        else tr("Scaled to 700 W/m². Not comparable with ASAE S580."),
    )


def _losses(found: Evaluation, losses: Losses, width: int) -> Node:
    rows = [
        [
            tr(PARTS[key]),
            _text(own.mean_w),
            _text(own.wh),
            _text(own.share, factor=100),
            _text(own.nusselt),
            _text(own.coefficient),
        ]
        for key, own in losses.parts.items()
    ]
    rows.append([tr("Total"), _text(losses.wh, factor=1 / losses.hours), _text(losses.wh), "", "", ""])
    headers = [
        tr("Part"),
        tr("Mean (W)"),
        tr("Wh in {hours:.1f} h", hours=losses.hours),
        tr("Share (%)"),
        "Nu",
        "h (W/m² K)",
    ]
    series = [
        as_series(tr(PARTS[key]), own, SERIES_COLOURS[place])
        for place, (key, own) in enumerate(losses.parts.items())
    ]
    figures = [
        graph(
            "evaluated-losses",
            tr(PARTS["losses"]),
            figure=plot(Chart([Panel(tr("Heat loss (W)"), series, 180)], found.date), width),
        )
    ]
    if quadratic := losses.water_from_loss:
        known = np.isfinite(losses.value)
        points = _points(losses.value[known], losses.fluid_c[known], None, BLUE)
        picture = _scatter(
            "evaluated-quadratic", tr("Water (°C)"), tr("Heat loss (W)"), points, quadratic.line, width
        )
        straight = tr("A straight line through the same points has a correlation of {r:.3f}.", r=quadratic.r)
        figures.append(html.Div([picture, _equation(quadratic), widgets.hint(straight)]))
    return card(
        tr(PARTS["losses"]),
        widgets.table(tr(PARTS["losses"]), headers, rows, range(1, 6)),
        html.Div(figures, className="halves"),
    )


def _equation(found: Polynomial) -> Node:
    powers = ("", " x", " x²", " x³", " x⁴", " x⁵", " x⁶")[: len(found.coefficients)][::-1]
    terms = " ".join(
        f"{number(own.value, '+.6g')}{power}" for own, power in zip(found.coefficients, powers, strict=True)
    )
    return html.P(f"y = {terms.lstrip('+')}; R² = {number(found.r2, '.3f')}")
