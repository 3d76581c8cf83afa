"""Results as tables for a spreadsheet. Units are in a column's name, or in a column of their own."""

import io
from collections.abc import Sequence
from importlib.metadata import version
from itertools import chain
from typing import Any

import numpy as np

from analysis.evaluation import Evaluation
from analysis.explore import Sweep
from analysis.fitting import Fit
from analysis.fitting.comparison import Comparison
from analysis.indicators import INDICATORS, unit_of
from analysis.language import tr
from analysis.reporting.labels import origin_text
from analysis.reporting.tested_days import tested_days
from analysis.runs import Run
from analysis.validation import Validation
from fielddata.export import csv_bytes, iso_times
from fielddata.log import Log
from physics import optics
from physics.messages import InputError, Message
from physics.parameters.rig import Rig
from physics.results.result import Result
from physics.rigs import geometry_of

FORMAT = 1
Table = dict[str, Any]
_EXCEL_ROWS = 1_048_575


def series_table(result: Result) -> Table:
    return {
        "time": iso_times(result.date, result.time_s),
        **{k: v.round(6) for k, v in result.columns.items()},
    }


def compared_table(validation: Validation) -> Table:
    trial = validation.trial
    mark, unit = "synthetic" if trial.log.synthetic else "measured", trial.unit
    return {
        "time": iso_times(validation.result.date, trial.time_s),
        f"{mark} ({unit})": trial.measured,
        f"model ({unit})": validation.model.round(6),
        f"residual ({'K' if unit == '°C' else unit})": (trial.measured - validation.model).round(6),
    }


def indicator_table(validation: Validation) -> Table:
    trial = validation.trial
    return {
        "indicator": [*INDICATORS, "n"],
        "value": [*validation.indicators.values(), validation.n],
        "unit": [unit_of(key, trial.unit) for key in INDICATORS] + [""],
        "compared": trial.target,
        "file": trial.log.name,
        "synthetic": trial.log.synthetic,
    }


def evaluation_table(found: Evaluation) -> Table:
    """One row for each value, as the quantities do not share their intervals."""
    series = {
        f"interval efficiency on {found.basis_label}": found.interval,
        f"flow efficiency on {found.basis_label}": found.instantaneous,
        **{f"{key} loss (W)": part for key, part in (found.losses.parts if found.losses else {}).items()},
    }
    rows = [
        (time, name, value, error)
        for name, points in series.items()
        if points is not None
        for time, value, error in zip(
            iso_times(found.date, points.time_s), points.value, points.error, strict=True
        )
    ]
    names = ("time", "quantity", "synthetic value" if found.synthetic else "value", "error (95 %)")
    return _by_column(names, rows)


def fit_table(found: Fit) -> Table:
    """The estimates, their budgets, the next steps, the indicators at each stage, and the warnings."""
    optical = {"optical_efficiency": found.optical_efficiency} if found.optical_efficiency else {}
    estimates = found.estimates | optical
    rows: list[tuple[object, ...]] = [
        (
            name,
            own.value,
            own.low,
            own.high,
            own.unit,
            "identifiable" if own.identifiable else "not identifiable",
        )
        for name, own in estimates.items()
    ]
    rows += [
        (f"{name}: doubt {share.source}", None, share.low, share.high, own.unit, tr(share.label))
        for name, own in estimates.items()
        for share in own.budget
    ]
    rows += [
        (f"{name}: step {step.key}", None, *ends, estimates[name].unit, tr(step.text))
        for step in found.steps
        for name, ends in step.intervals.items()
    ]
    for stage, scores in (("before", found.before), ("after", found.indicators), ("held out", found.holdout)):
        rows += [
            (key, value, None, None, unit_of(key, found.unit), stage) for key, value in (scores or {}).items()
        ]
    rows += [("warning", None, None, None, "", tr(warning)) for warning in found.warnings]
    return _by_column(("quantity", "value", "low (95 %)", "high (95 %)", "unit", "note"), rows)


def comparison_table(found: Comparison) -> Table:
    rows = [
        (day.name, str(day.date), day.synthetic, value, *curve.indicators.values(), curve.error)
        for day in found.days
        for value, curve in zip(found.values, day.curves, strict=True)
    ]
    scores = [f"{key} ({unit})" if (unit := unit_of(key, found.unit)) else key for key in INDICATORS]
    return _by_column(("file", "date", "synthetic", found.name, *scores, "error"), rows)


def sweep_table(sweep: Sweep) -> Table:
    cases = sweep.cases
    keys = dict.fromkeys(key for case in cases for key in case.summary)
    return {
        **{axis.name: [case.changes[axis.name] for case in cases] for axis in sweep.axes},
        **{key: [case.summary.get(key) for case in cases] for key in keys},
        "error": [case.error for case in cases],
    }


def profile_csv(rig: Rig) -> bytes:
    """The mirror's cross-section from edge to edge, for cutting a rib."""
    if not rig.collector.has_mirror:
        raise InputError(Message("A rated collector has no mirror to draw."))
    section = optics.section(geometry_of(rig))
    return csv_bytes({"x_m": section.x_m.round(6) + 0.0, "y_m": section.y_m.round(6) + 0.0})


def workbook(
    result: Result,
    validation: Validation | None = None,
    log: Log | None = None,
    fit: Fit | None = None,
    others: Sequence[Run] = (),
    title: str = "",
) -> bytes:
    """A run in full: its figures, series, comparison, parameters, and the file that drove it.

    The `others` are the study's other days. Each has a row of Days, and numbered sheets of its own.
    """
    rig, figures = result.rig, result.summary | {f"{name}_wh": wh for name, wh in result.energy_wh.items()}
    about = [("troughlab", version("troughlab")), ("format", FORMAT), ("rig", rig.kind)]
    about += [("title", title)] * bool(title)
    if log is not None:
        about += [("file", log.name), ("sha256", log.sha256), ("synthetic", log.synthetic)]
    about += [(f"source of {role}", tr(source)) for role, source in result.sources.items()]
    about += [("warning", tr(warning)) for warning in result.warnings]
    sheets = {
        "Summary": {"result": list(figures), "value": list(figures.values())},
        "Series": series_table(result),
    }
    if validation is not None:
        sheets |= {"Indicators": indicator_table(validation), "Compared": compared_table(validation)}
    if fit is not None:
        sheets["Fit"] = fit_table(fit)
    runs = [Run(result, log, validation), *others]
    if others or fit:
        sheets["Days"] = _days_table(runs, fit)
    for place, run in enumerate(others, 2):
        sheets[f"Series {place}"] = series_table(run.result)
        if run.validation:
            sheets[f"Compared {place}"] = compared_table(run.validation)
    sheets["Parameters"] = {
        "parameter": list(rig.parameters),
        "value": ["auto" if value is None else value for value in rig.to_json().values()],
        "unit": [parameter.unit for parameter in rig.parameters.values()],
        "origin": [origin_text(rig, name) for name in rig.parameters],
    }
    sheets["About"] = {"item": [item for item, _ in about], "value": [value for _, value in about]}
    return _xlsx(sheets)


def _days_table(runs: Sequence[Run], fit: Fit | None) -> Table:
    """A row for each day: its part in the fit, verdict, indicators and results."""
    sheets = {id(run): f"Series {place}" if place > 1 else "Series" for place, run in enumerate(runs, 1)}
    rows = []
    for day in tested_days(runs, fit):
        row: Table = {"date": day.date, "file": day.file, "synthetic": day.synthetic, "use": day.use}
        if day.verdict:
            row |= {"grade": day.verdict.grade, "skill": day.verdict.skill, "n": day.rows}
        for stage, scores in (("", day.scores), (" before the fit", day.before)):
            for key, value in scores.items():
                row[f"{key}{stage} ({unit})" if (unit := unit_of(key, day.unit)) else key + stage] = value
        if run := day.run:
            row |= run.result.summary | {f"{name}_wh": wh for name, wh in run.result.energy_wh.items()}
            row |= {"sheet": sheets[id(run)], "sha256": run.log and run.log.sha256}
            row["warnings"] = " ".join(map(tr, run.result.warnings))
        rows.append(row)
    return {name: [row.get(name) for row in rows] for name in dict.fromkeys(chain(*rows))}


def _by_column(names: Sequence[str], rows: Sequence[Sequence[object]]) -> Table:
    return {name: [row[place] for row in rows] for place, name in enumerate(names)}


def _xlsx(sheets: dict[str, Table]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook(write_only=True)

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return value if value == value else None
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", str(value)))
        text.data_type, text.quotePrefix = (
            "s",
            value.startswith(tuple("=+-@")),
        )  # Text, even if it starts with =.
        return text

    for title, table in sheets.items():
        count = len(next(iter(table.values())))
        columns = [
            v.tolist() if isinstance(v, np.ndarray) else v if isinstance(v, list) else [v] * count
            for v in table.values()
        ]
        for first in range(0, count, _EXCEL_ROWS):
            sheet = book.create_sheet(title)
            sheet.freeze_panes = "A2"
            sheet.column_dimensions["A"].width = 28
            sheet.append(list(table))
            for row in zip(*(column[first : first + _EXCEL_ROWS] for column in columns), strict=True):
                sheet.append([cell(sheet, value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
