"""A stack of panels for a box whose height the window sets."""

from typing import Any

from analysis.reporting.charts import Chart, Panel, Series
from components.figures.base import LETTER_PX, TITLE_PX, Figure, legend_rows, plain, plot

_QUIET = {"size": 11, "color": "#56626e"}
_SIGNS = {"area": "■", "points": "●", "rings": "○", "crosses": "✕", "dashed": "╌", "faint": "┈"}
_LINE_PX, _FOOT_PX, _PHONE_PX = 14, 22, 500


def fitted_plot(chart: Chart, width: int, least: int, keep_zoom: str = "") -> Figure:
    """Each panel has a key beside its title.

    The first has a legend instead, if that fits or has curves to switch on.

    Args:
        least: The pixels that the panels share at the figure's own height. A taller box stretches them.
    """
    on_phone = width < _PHONE_PX  # There the foot of the stack is behind the sliders.
    drawn = plot(chart, width, keep_zoom, repeat_axis=on_phone)
    layout, first = drawn["layout"], chart.panels[0]
    keys = [_key(panel, width) for panel in chart.panels]
    heads = [9 + _LINE_PX * len(lines) for lines in keys]
    names = [series.name for series in first.series if series.name]
    beside = sum(45 + LETTER_PX * len(name) for name in names) < _beside_title(first, width)
    has_legend = beside or any(series.hidden for series in first.series)
    if has_legend:
        keys[0], heads[0] = [], 24 + (0 if beside else 20 * legend_rows(names, width - 48))
    ticks = [_FOOT_PX * (on_phone and place == 1) for place in range(len(heads))]
    inner, shares = least + sum(heads[1:]) + sum(ticks), sum(panel.height for panel in chart.panels)

    layout["annotations"], low = [], float(inner + heads[0])
    for place, (panel, head, key) in enumerate(zip(chart.panels, heads, keys, strict=True)):
        suffix, high = str(place + 1) if place else "", low - head - ticks[place]
        low = high - least * panel.height / shares
        layout[f"yaxis{suffix}"] |= {
            "domain": [max(low / inner, 0.0), high / inner], "tickfont": _QUIET, "nticks": 4 if place else 7,
        }  # fmt: skip
        above = {"xref": "paper", "yref": "paper", "y": high / inner, "yanchor": "bottom", "showarrow": False}
        title = {"text": f"<b>{plain(panel.title)}</b>", "x": 0, "xanchor": "left", "xshift": -36}
        layout["annotations"].append(above | title | {"yshift": head - 19})
        if any(key):
            text = "<br>".join(filter(None, key))
            right = {"x": 1, "xanchor": "right", "align": "right", "yshift": 2, "font": _QUIET}
            layout["annotations"].append(above | right | {"text": text})
        del layout[f"legend{suffix}"]
    layout["legend"] = {
        "orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom", "font": _QUIET,
        "bgcolor": "rgba(0,0,0,0)", "traceorder": "normal", "maxheight": 400,
    }  # fmt: skip
    for name in {"xaxis", "xaxis2"} & layout.keys():
        layout[name] |= {"tickfont": _QUIET, "ticklen": 3}
    layout["margin"] |= {"l": 42, "r": 8, "t": heads[0], "b": _FOOT_PX}
    layout |= {"height": heads[0] + inner + _FOOT_PX, "showlegend": has_legend}

    every = [(panel, series) for panel in chart.panels for series in panel.series]
    for trace, (panel, series) in zip(drawn["data"], every, strict=True):
        del trace["legend"]
        trace["showlegend"] &= panel is first
        if series.style == "points" and (series.name or len(panel.series) == 1):
            trace["marker"] = _measured(series)
    return drawn


def _measured(series: Series) -> dict[str, Any]:
    """Darker than the model's curve, and as large as their number allows."""
    few = len(series.x) <= 80 and series.error is None
    rim = {"width": 1 if few else 0, "color": "#fff"}
    return {"color": _darkened(series.colour), "size": 8 if few else 4, "line": rim}


def _darkened(colour: str) -> str:
    return "#" + "".join(f"{int(colour[i : i + 2], 16) // 2:02x}" for i in (1, 3, 5))


def _beside_title(panel: Panel, width: int) -> float:
    return width - 30 - TITLE_PX * len(panel.title)


def _key(panel: Panel, width: int) -> list[str]:
    """The lines of a panel's key, of which the first stands beside the title."""
    lines, left = [""], _beside_title(panel, width)
    for series in (series for series in panel.series if series.name):
        needed = 24 + LETTER_PX * len(series.name)
        if needed > left:
            lines, left = [*lines, ""], width - 30
        colour = _darkened(series.colour) if series.style == "points" else series.colour
        sign = _SIGNS.get(series.style, "<b>—</b>")
        lines[-1] += f'   <span style="color:{colour}">{sign}</span> {plain(series.name)}'
        left -= needed
    return lines
