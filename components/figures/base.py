"""The look that all figures share, and the drawing of an `analysis.reporting.charts.Chart`."""

import datetime as dt
import html
from typing import Any

import numpy as np

from analysis.language import language
from analysis.reporting.charts import GREY, INK, Chart, Event, Series
from physics.arrays import Array

Figure = dict[str, Any]

GRID = "#e9ecef"
_TICKS_PX = 20
LETTER_PX, TITLE_PX = 5.8, 7.2
_FONT = {
    "family": "system-ui, -apple-system, 'Segoe UI', Roboto, Arial, sans-serif",
    "size": 12,
    "color": INK,
}
_LINES: dict[str, dict[str, Any]] = {
    "line": {"width": 2.5},
    "thin": {"width": 1.4},
    "dashed": {"width": 1, "dash": "dash"},
    "faint": {"width": 1.8, "dash": "dot"},
    "area": {"width": 0},
    "band": {"width": 0},
}
_MARKERS: dict[str, dict[str, Any]] = {
    "mark": {"size": 10, "line": {"width": 1.5, "color": "#fff"}},
    "points": {"size": 5, "opacity": 0.55},
    "rings": {"size": 4, "symbol": "circle-open", "opacity": 0.5},
    "crosses": {"size": 7, "symbol": "x-thin", "line": {"width": 1.3, "color": INK}},
}


def plain(text: str) -> str:
    """Text that Plotly shows as it is, and does not read as markup."""
    return html.escape(text, quote=False).replace("%{", "&#37;{")


def tinted(colour: str, opacity: float) -> str:
    """>>> tinted("#0072b2", 0.5)
    'rgba(0,114,178,0.5)'
    """
    return f"rgba({','.join(str(int(colour[i : i + 2], 16)) for i in (1, 3, 5))},{opacity})"


def rounded(values: Array) -> Array:
    """To five digits of the largest, which keeps replies small."""
    size = np.abs(values[np.isfinite(values)]).max(initial=0.0)
    return np.ascontiguousarray(np.round(values, int(np.clip(4 - np.floor(np.log10(size or 1.0)), 0, 12))))


def axis(title: str = "", /, **more: Any) -> dict[str, Any]:
    named = {"title": {"text": plain(title), "standoff": 8, "font": {"size": 12}}} if title else {}
    return {"gridcolor": GRID, "zerolinecolor": "#c5ccd3", "linecolor": "#c5ccd3", **named, **more}


def figure(data: list[dict[str, Any]], height: int, **layout: Any) -> Figure:
    shared = {
        "height": height,
        "font": _FONT,
        "margin": {"l": 56, "r": 12, "t": 12, "b": 44},
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "separators": ", " if language() == "fr" else ". ",
        "hoverlabel": {"bgcolor": "#fff", "bordercolor": "#c5ccd3", "font": _FONT, "namelength": -1},
        "showlegend": False,
    }
    return {"data": data, "layout": shared | layout}


def blank() -> Figure:
    return figure([], 240, xaxis={"visible": False}, yaxis={"visible": False})


def plot(chart: Chart, width: int, keep_zoom: str = "", repeat_axis: bool | None = None) -> Figure:
    """Each panel has its title and legend above it.

    Args:
        width: About how many pixels wide it will be, to leave room for legends that wrap.
        keep_zoom: While this stays the same, redrawing keeps the user's zoom and legend clicks.
        repeat_axis: Whether the first panel has an x axis too. A tall stack's has, as its foot may be
            out of sight.
    """
    beside, heads = [], []
    for panel in chart.panels:
        names = [series.name for series in panel.series if series.name]
        needed = sum(44 + LETTER_PX * len(name) for name in names)
        beside.append(needed + TITLE_PX * len(panel.title) + 20 < width - 60)
        heads.append(32 if beside[-1] or not names else 34 + 20 * legend_rows(names, width - 48))
    tall = len(chart.panels) > 3 if repeat_axis is None else repeat_axis
    if tall:
        heads[1] += _TICKS_PX
    below = 44 if chart.x_title else 26
    inner = sum(heads[1:]) + sum(panel.height for panel in chart.panels)

    data: list[dict[str, Any]] = []
    layout: dict[str, Any] = {"annotations": []}
    top = float(inner + heads[0])
    for place, (panel, head) in enumerate(zip(chart.panels, heads, strict=True)):
        suffix = str(place + 1) if place else ""
        title_y, top = (top - 10 - _TICKS_PX * (tall and place == 1)) / inner, top - head
        domain = [max((top - panel.height) / inner, 0.0), min(top / inner, 1.0)]
        limits = {"range": list(panel.limits)} if panel.limits else {}
        layout[f"yaxis{suffix}"] = axis(
            domain=domain, nticks=max(panel.height // 35, 3) + 1, exponentformat="none", **limits
        )
        layout["annotations"].append(
            {"text": f"<b>{plain(panel.title)}</b>", "xref": "paper", "yref": "paper", "x": 0, "y": title_y}
            | {"xanchor": "left", "yanchor": "top", "xshift": -42, "showarrow": False}
        )
        layout[f"legend{suffix}"] = {
            "orientation": "h", "x": int(beside[place]), "xanchor": "right" if beside[place] else "left",
            "y": domain[1], "yanchor": "bottom", "bgcolor": "rgba(0,0,0,0)", "font": {"size": 11},
            "traceorder": "normal", "maxheight": 400,
        }  # fmt: skip
        for series in panel.series:
            # A hidden curve and the measured points of its colour are switched on by one click.
            group = {"legendgroup": series.colour} if series.hidden else {}
            where = {
                "xaxis": "x2" if tall and not place else "x",
                "yaxis": f"y{suffix}",
                "legend": f"legend{suffix}",
            }
            data.append(_trace(series, chart.date) | where | group)
        if chart.date is not None and chart.events:
            across = {"xref": "x2" if tall and not place else "x", "yref": f"y{suffix} domain"}
            shapes = [_shape(event, chart.date, named=not place) | across for event in chart.events]
            layout["shapes"] = layout.get("shapes", []) + shapes
        top -= panel.height
    last = f"y{len(chart.panels)}" if len(chart.panels) > 1 else "y"
    layout["xaxis"] = axis(
        chart.x_title, anchor=last, zeroline=False, showline=True, ticks="outside", tickcolor=GRID
    )
    if chart.date is not None:
        layout["xaxis"] |= {"type": "date", "tickformat": "%H:%M", "hoverformat": "%Y-%m-%d %H:%M"}
        layout |= {"hovermode": "x"}
    if tall:
        layout["xaxis2"] = layout["xaxis"] | {"anchor": "y", "matches": "x"}
        layout["yaxis"]["anchor"] = "x2"
    margin = {"l": 48, "r": 12, "t": heads[0], "b": below, "autoexpand": False}
    return figure(
        data, inner + heads[0] + below, margin=margin, showlegend=True, uirevision=keep_zoom or None, **layout
    )


def _shape(event: Event, date: dt.date, named: bool) -> dict[str, Any]:
    midnight = dt.datetime.combine(date, dt.time())
    x0, x1 = ((midnight + dt.timedelta(seconds=at_s)).isoformat() for at_s in (event.start_s, event.end_s))
    label = {"text": plain(event.name) * named, "font": {"size": 10, "color": "#52606d"}, "textangle": 0}
    shape = {"x0": x0, "x1": x1, "y0": 0, "y1": 1, "layer": "below"}
    if x0 == x1:
        label |= {"textposition": "start", "xanchor": "left", "yanchor": "bottom", "padding": 3}
        return shape | {"type": "line", "line": {"color": GREY, "width": 1, "dash": "dot"}, "label": label}
    label |= {"textposition": "top center"}
    return shape | {"type": "rect", "fillcolor": tinted(GREY, 0.14), "line": {"width": 0}, "label": label}


def legend_rows(names: list[str], width: int) -> int:
    widths = [44 + LETTER_PX * len(name) for name in names]
    if sum(widths) < width:
        return 1
    return -(-len(names) // max(int(width // max(widths)), 1))


def _trace(series: Series, date: dt.date | None) -> dict[str, Any]:
    x, y = series.x, series.y
    trace: dict[str, Any] = {"name": plain(series.name), "showlegend": bool(series.name)}
    if series.style == "band" and series.error is not None:
        x, y = np.concatenate([x, x[::-1]]), np.concatenate([y + series.error, (y - series.error)[::-1]])
        trace |= {"fill": "toself", "fillcolor": tinted(series.colour, 0.2), "hoverinfo": "skip"}
    elif series.error is not None:
        bars = {
            "array": rounded(series.error),
            "color": tinted(series.colour, 0.4),
            "thickness": 1,
            "width": 0,
        }
        trace["error_y"] = bars
    if series.style in _LINES:
        trace |= {"mode": "lines", "line": {"color": series.colour, **_LINES[series.style]}}
    else:
        trace |= {"mode": "markers", "marker": {"color": series.colour, **_MARKERS[series.style]}}
    if series.style == "area":
        trace |= {"stackgroup": "parts", "fillcolor": tinted(series.colour, 0.55), "stackgaps": "interpolate"}
    if series.style == "faint":
        trace["opacity"] = 0.7
    if series.hidden:
        trace["visible"] = "legendonly"
    return trace | _abscissa(x, date) | {"y": rounded(y)}


def _abscissa(x: Array, date: dt.date | None) -> dict[str, Any]:
    if date is None:
        return {"x": rounded(x)}
    even = len(x) > 2 and np.ptp(np.diff(x)) < 1e-6
    stamps = np.datetime64(str(date), "s") + np.round(x[:1] if even else x).astype("timedelta64[s]")
    texts = np.datetime_as_string(stamps, "s" if even or (x % 60).any() else "m").tolist()
    return {"x0": texts[0], "dx": 1000 * float(x[1] - x[0])} if even else {"x": texts}
