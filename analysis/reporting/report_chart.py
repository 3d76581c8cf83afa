"""A chart as SVG to set in the report, whose text the browser draws."""

import io
import re
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.dates import DateFormatter
from matplotlib.figure import Figure

from analysis.language import number
from analysis.reporting.charts import DRAWING, GREY, Chart, Series

_LINES = {"line": (1.7, "-"), "thin": (0.9, "-"), "dashed": (0.7, "--"), "faint": (1.2, ":")}
_MARKS = {
    "points": {"marker": "o"},
    "rings": {"marker": "o", "mfc": "none"},
    "crosses": {"marker": "x", "ms": 4},
}
_STYLE: Any = {
    "svg.fonttype": "none", "text.parse_math": False, "font.size": 8, "axes.spines.top": False,
    "axes.spines.right": False, "axes.grid": True, "grid.color": "#e9ecef", "axes.axisbelow": True,
    "axes.edgecolor": "#7b8794", "svg.hashsalt": "troughlab",
}  # fmt: skip


def chart_svg(chart: Chart) -> str:
    heights = [panel.height + 30 for panel in chart.panels]
    text = io.StringIO()
    with DRAWING, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The browser sets the text, in its own fonts.
        figure = Figure((7.2, sum(heights) / 155), layout="constrained")
        axes = figure.subplots(len(heights), sharex=True, height_ratios=heights)
        for panel, plot in zip(chart.panels, axes, strict=True):
            stacked: Any = 0.0
            for series in (series for series in panel.series if not series.hidden):
                stacked = _draw(plot, series, np.datetime64(str(chart.date), "s"), stacked)
            _mark(plot, chart, named=panel is chart.panels[0])
            plot.set_title(panel.title, loc="left", fontsize=8.5, fontweight="bold")
            plot.margins(x=0)
            plot.yaxis.set_major_formatter(lambda value, place: number(value, ".6g"))
            if panel.limits:
                plot.set_ylim(panel.limits)
            if any(series.name and not series.hidden for series in panel.series):
                plot.legend(loc="upper left", bbox_to_anchor=(1.0, 1.05), frameon=False, fontsize=7.5)
        axes[-1].xaxis.set_major_formatter(DateFormatter("%H:%M"))  # type: ignore[no-untyped-call]
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = text.getvalue()
    return re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg[svg.index("<svg") :], count=2)


def _mark(plot: Any, chart: Chart, named: bool) -> None:
    for event in chart.events:
        ends = np.datetime64(str(chart.date), "s") + np.array([event.start_s, event.end_s]).astype("m8[s]")
        first = next(one for one in chart.events if one.name == event.name)
        style = {"color": GREY, "label": event.name if named and event is first else None, "zorder": 0}
        if event.start_s == event.end_s:
            plot.axvline(ends[0], lw=0.8, ls=":", **style)
        else:
            plot.axvspan(*ends, alpha=0.14, lw=0, **style)


def _draw(plot: Any, series: Series, midnight: np.datetime64, stacked: Any) -> Any:
    """Draws a series, and gives the top of the stacked areas so far."""
    x, style = (
        midnight + series.x.astype("timedelta64[s]"),
        {"color": series.colour, "label": series.name or None},
    )
    if series.style == "area":
        plot.fill_between(x, stacked, stacked + series.y, alpha=0.55, lw=0, **style)
        return stacked + series.y
    if series.error is not None:
        plot.vlines(x, series.y - series.error, series.y + series.error, series.colour, lw=0.6, alpha=0.6)
    if series.style in _LINES:
        plot.plot(x, series.y, lw=_LINES[series.style][0], ls=_LINES[series.style][1], **style)
    else:
        plot.plot(x, series.y, ls="", **{"ms": 2, "mew": 0.6, **_MARKS[series.style]}, **style)  # type: ignore[dict-item]
    return stacked
