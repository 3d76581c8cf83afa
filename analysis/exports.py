"""Results as tables for a spreadsheet. Units are in a column's name, or in a column of their own."""

import io
from importlib.metadata import version
from typing import Any

import numpy as np

from analysis.explore import Sweep
from analysis.indicators import INDICATORS, unit_of
from analysis.labels import origin_text
from analysis.language import tr
from analysis.validation import Validation
from fielddata.export import csv_bytes, iso_times
from fielddata.log import Log
from physics import optics
from physics.result import Result
from physics.rig import Rig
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
    section = optics.section(geometry_of(rig))
    return csv_bytes({"x_m": section.x_m.round(6) + 0.0, "y_m": section.y_m.round(6) + 0.0})


def workbook(result: Result, validation: Validation | None = None, log: Log | None = None) -> bytes:
    """A run in full: its figures, series, comparison, parameters, and the file that drove it."""
    rig, figures = result.rig, result.summary | {f"{name}_wh": wh for name, wh in result.energy_wh.items()}
    about = [("troughlab", version("troughlab")), ("format", FORMAT), ("rig", rig.kind)]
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
    sheets["Parameters"] = {
        "parameter": list(rig.parameters),
        "value": ["auto" if value is None else value for value in rig.to_json().values()],
        "unit": [parameter.unit for parameter in rig.parameters.values()],
        "origin": [origin_text(rig, name) for name in rig.parameters],
    }
    sheets["About"] = {"item": [item for item, _ in about], "value": [value for _, value in about]}
    return _xlsx(sheets)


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
