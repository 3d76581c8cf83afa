"""The figures of the Explore tab."""

from typing import Any

import numpy as np

from analysis.explore import METRICS
from analysis.explore.ranking import Ranking
from analysis.explore.sweeps import Sweep
from analysis.explore.years.yields import Year
from analysis.language import number, tr
from analysis.reporting.charts import BLUE, INK, ORANGE, SKY, VERMILION, Chart, Panel, Series, strided
from analysis.reporting.labels import MONTHS, value_text, with_unit
from components.figures.base import Figure, axis, figure, plain, plot, rounded
from physics.arrays import Array

_RAMP = ("#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#d8c400")
"""Viridis, which keeps its order for colour-blind readers and in grey print."""
_MOST_CURVES, _MOST_BARS = 8, 14


def metric_title(key: str, unit: str | None = None) -> str:
    unit = METRICS[key].unit if unit is None else unit
    return tr(METRICS[key].label) + (f" ({unit})" if unit else "")


def family(found: Sweep, width: int) -> Figure:
    """The water's temperature for some of the values of one parameter."""
    parameter = found.rig.parameter(found.axes[0].name)
    places = np.unique(np.linspace(0, len(found.cases) - 1, _MOST_CURVES).round().astype(int))
    series = []
    for rank, place in enumerate(places):
        case, colour = found.cases[place], _RAMP[round(rank * 7 / max(len(places) - 1, 1))]
        if case.time_s is not None and case.fluid_c is not None:
            every = strided(case.time_s)
            label = value_text(parameter, found.axes[0].values[place])
            series.append(Series(label, case.time_s[every], case.fluid_c[every], colour))
    return plot(Chart([Panel(tr("Temperature (°C)"), series, 240)], found.date), width)


def response(found: Sweep, metric: str) -> Figure:
    """A metric against one parameter, or as a map over two with the boiling boundary."""
    title = metric_title(metric, found.rmse_unit if metric == "rmse" else None)
    ticks = [_ticks(found, place) for place in range(len(found.axes))]
    grid = found.grids[metric]
    if len(found.axes) == 1:
        curve = {
            "x": ticks[0][0],
            "y": rounded(grid),
            "mode": "markers" if isinstance(found.axes[0].values[0], str) else "lines+markers",
            "line": {"color": BLUE},
            "marker": {"size": 8},
        }
        return figure(
            [curve | {"hoverinfo": "x+y"}], 300, xaxis=ticks[0][1], yaxis=axis(title), hovermode="x"
        )
    x, y = ticks[0][0], ticks[1][0]
    bar = {"title": {"text": plain(title), "side": "right"}, "thickness": 12, "outlinewidth": 0}
    shades = {
        "type": "contour",
        "z": rounded(grid.T),
        "colorscale": "Viridis",
        "colorbar": bar,
        "connectgaps": False,
        "ncontours": 14,
    }
    data: list[dict[str, Any]] = [
        shades | {"x": x, "y": y, "line": {"width": 0}, "hoverinfo": "x+y+z", "hoverongaps": True}
    ]
    margin = found.boil_margin_k
    if (margin > 0).any() and (margin < 0).any():
        contours = {"coloring": "none", "start": 0, "end": 0, "size": 1}
        edge = {
            "type": "contour",
            "x": x,
            "y": y,
            "z": rounded(margin.T),
            "contours": contours,
            "showscale": False,
            "hoverinfo": "skip",
        }
        data.append(
            edge
            | {"line": {"color": VERMILION, "width": 3}, "name": tr("Boiling starts"), "showlegend": True}
        )
    if found.failed.any():
        across, up = np.nonzero(found.failed)
        marks = {"symbol": "x-thin", "line": {"color": INK, "width": 1}, "size": 6}
        data.append(
            {
                "x": x[across],
                "y": y[up],
                "mode": "markers",
                "marker": marks,
                "name": tr("Failed"),
                "hoverinfo": "name",
            }
        )
    legend = {"orientation": "h", "y": 1, "yanchor": "bottom"}
    return figure(
        data,
        440,
        xaxis=ticks[0][1],
        yaxis=ticks[1][1],
        showlegend=True,
        legend=legend,
        margin={"l": 60, "r": 8, "t": 30, "b": 46},
    )


def _ticks(found: Sweep, place: int) -> tuple[Array, dict[str, Any]]:
    """Where an axis's values lie, and its layout. Choices lie at 0, 1, 2…"""
    parameter, values = found.rig.parameter(found.axes[place].name), found.axes[place].values
    if not parameter.choices:
        return np.array(values, float), axis(with_unit(parameter), zeroline=False)
    labels = [plain(value_text(parameter, value)) for value in values]
    places = np.arange(len(values), dtype=float)
    return places, axis(
        with_unit(parameter), tickvals=places, ticktext=labels, automargin=True, zeroline=False
    )


def tornado(found: Ranking, width: int) -> Figure:
    effects = [effect for effect in found.effects if effect.size > 0][:_MOST_BARS][::-1]
    labels = [plain(tr(effect.label)) for effect in effects]
    data = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": labels,
            "marker": {"color": colour},
            "x": [getattr(effect, side).change for effect in effects],
            "hoverinfo": "x+text",
            "textposition": "none",
            "text": [plain(f"{number(getattr(effect, side).value)} {effect.unit}") for effect in effects],
        }
        for side, name, colour in (("down", tr("Lowered"), SKY), ("up", tr("Raised"), VERMILION))
    ]
    title = tr("Change in: {name}", name=metric_title(found.metric, found.unit))
    return figure(
        data,
        100 + 28 * len(effects),
        barmode="group",
        showlegend=True,
        legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
        xaxis=axis(title, zerolinecolor=INK, hoverformat=".3g"),
        yaxis=axis(automargin=True, tickfont={"size": 12 if width > 600 else 10}),
        margin={"l": 10, "r": 12, "t": 30, "b": 46},
    )


def calendar_of(found: Year, values: Array, title: str, scale: str) -> Figure:
    """A month to a row and a day to a cell. A cross marks frost or dry-out."""
    months = found.date.astype("datetime64[M]")
    row, column = (months - months[0]).astype(int), (found.date - months).astype(int)
    grid = np.full((row.max() + 1, 31), np.nan)
    grid[row, column] = values
    first = months[0].astype(int)
    labels = [tr(MONTHS[(first + place) % 12]) for place in range(len(grid))]
    bar = {"title": {"text": plain(title), "side": "right"}, "thickness": 12, "outlinewidth": 0}
    cells = {
        "type": "heatmap",
        "z": rounded(grid),
        "x0": 1,
        "dx": 1,
        "colorscale": scale,
        "colorbar": bar,
        "xgap": 1,
        "ygap": 1,
    }
    data: list[dict[str, Any]] = [cells | {"hoverinfo": "x+y+z", "hoverongaps": False, "reversescale": True}]
    for days, name, symbol in ((found.frost, tr("Frost"), "asterisk"), (found.dry, tr("Ran dry"), "x-thin")):
        if days.any():
            marks = {"symbol": symbol, "size": 6, "line": {"color": INK, "width": 1}}
            data.append(
                {
                    "x": column[days] + 1,
                    "y": row[days],
                    "mode": "markers",
                    "marker": marks,
                    "name": name,
                    "hoverinfo": "name",
                }
            )
    return figure(
        data,
        84 + 19 * len(grid),
        showlegend=True,
        legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
        xaxis=axis(tr("Day of the month"), showgrid=False, zeroline=False, range=[0.5, 31.5]),
        margin={"l": 46, "r": 8, "t": 26, "b": 44},
        yaxis=axis(
            tickvals=list(range(len(grid))),
            ticktext=labels,
            range=[len(grid) - 0.5, -0.5],
            showgrid=False,
            zeroline=False,
        ),
    )


def monthly(found: Year) -> Figure:
    names = [tr(MONTHS[month.month - 1]) for month in found.months]
    heat = "peak_useful_kwh" if found.counts_to_peak else "useful_kwh"
    bars = {
        "type": "bar",
        "x": names,
        "y": [round(getattr(m, heat), 2) for m in found.months],
        "marker": {"color": ORANGE},
        "hoverinfo": "x+y",
    }
    return figure([bars], 312, xaxis=axis(), yaxis=axis(metric_title(heat)))
