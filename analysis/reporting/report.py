"""One HTML file that holds a whole study, needs no script and no network, and prints well."""

import io
import re
import threading
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
import numpy as np
from matplotlib.dates import DateFormatter
from matplotlib.figure import Figure

from analysis.fitting import Fit
from analysis.indicators import INDICATORS, unit_of
from analysis.language import language, number, tr
from analysis.reporting.charts import GREY, Chart, Series
from analysis.reporting.day_chart import day_chart
from analysis.reporting.exports import FORMAT
from analysis.reporting.fit_summary import advice, budgets, labelled_estimates
from analysis.reporting.labels import (
    ENERGY_LABELS,
    ROLE_LABELS,
    energy_terms,
    estimate_texts,
    headline,
    indicator_name,
    origin_text,
    score_text,
    value_text,
)
from analysis.runs import Run
from fielddata.rigfile import write_rig
from physics.parameters import GROUPS, PRESETS
from physics.parameters.rig import Rig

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
_drawing = threading.Lock()
"""Matplotlib's settings are shared by all threads."""


def report(rig: Rig, runs: Sequence[Run], basis: str = "beam", fit: Fit | None = None) -> str:
    """The report, in the current language. `fit` is the calibration that gave the rig its values."""
    templates = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    page = templates.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    parameters = {
        tr(label): [
            (
                tr(p.label),
                name,
                value_text(p, rig[name]),
                p.unit * (rig[name] is not None),
                origin_text(rig, name),
                rig.is_active(name),
            )
            for name, p in rig.parameters.items()
            if p.group == group
        ]
        for group, label in GROUPS.items()
    }
    return page.render(
        tr=tr,
        language=language(),
        version=version("troughlab"),
        format=FORMAT,
        rig=tr(rig.label),
        description=_description(rig),
        runs=[_section(run, basis) for run in runs],
        verdicts=[(run, run.validation.verdict) for run in runs if run.validation],
        fit=fit and _calibration(fit),
        parameters={group: rows for group, rows in parameters.items() if rows},
        rig_file=write_rig(rig).decode(),
    )


def _description(rig: Rig) -> str:
    if rig.has_own_parts or rig.origins:
        return f"{tr(rig.collector.description)} {tr(rig.circuit.description)}"
    return tr(PRESETS[rig.kind].description)


def _calibration(fit: Fit) -> dict[str, Any]:
    return {
        "estimates": [
            (label, *estimate_texts(own.value, own.low, own.high), own.identifiable)
            for label, own in labelled_estimates(fit)
        ],
        "budgets": list(budgets(fit).values()),
        "steps": advice(fit),
        "days": [
            (
                f"{day.name}, {day.date}",
                day.held_out,
                *(score_text("rmse", own["rmse"], fit.unit) for own in (day.before, day.after)),
            )
            for day in fit.days
        ],
        "unit": unit_of("rmse", fit.unit),
        "warnings": [tr(diagnosis.message) for diagnosis in fit.diagnoses],
    }


def _section(run: Run, basis: str) -> dict[str, Any]:
    result, validation = run.result, run.validation
    section: dict[str, Any] = {
        "date": str(result.date),
        "log": run.log,
        "headline": headline(result.summary, basis, result.rig.can_boil, result.rig.circuit.holds_water),
        "figure": _svg(day_chart(result, validation, basis)),
        "energy": [
            (tr(ENERGY_LABELS[name]), number(wh, ".1f"))
            for name, wh in energy_terms(result.energy_wh, result.rig).items()
        ],
        "sources": [(tr(ROLE_LABELS[role]), tr(source)) for role, source in result.sources.items()],
        "warnings": [tr(warning) for warning in result.warnings],
    }
    if run.log is not None:
        section["options"] = run.log.options.model_dump_json(exclude_defaults=True).strip("{}")
    if validation is not None:
        trial = validation.trial
        section["compared"] = tr(
            "Column “{name}”, {count} rows. Errors are measured − model.",
            name=trial.traces[trial.target].name,
            count=validation.n,
        )
        section["indicators"] = [
            (
                indicator_name(key),
                score_text(key, validation.indicators[key], trial.unit),
                unit_of(key, trial.unit),
            )
            for key in INDICATORS
        ]
    return section


def _svg(chart: Chart) -> str:
    heights = [panel.height + 30 for panel in chart.panels]
    text = io.StringIO()
    with _drawing, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The browser sets the text, in its own fonts.
        figure = Figure((7.2, sum(heights) / 125), layout="constrained")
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
    if series.style in _LINES:
        plot.plot(x, series.y, lw=_LINES[series.style][0], ls=_LINES[series.style][1], **style)
    else:
        plot.plot(x, series.y, ls="", **{"ms": 2, "mew": 0.6, **_MARKS[series.style]}, **style)  # type: ignore[dict-item]
    return stacked
