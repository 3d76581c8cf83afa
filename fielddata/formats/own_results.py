"""What Troughlab itself wrote. Read as a log, it would compare the model with the model."""

import re
from collections.abc import Collection

from fielddata.text.lines import Lines
from physics.messages import InputError, Message

SHEETS = {"Summary", "Series", "Parameters", "About"}
_REPORT = b'<meta name="generator" content="Troughlab'
_TABLES = (
    {"useful_w", "heat_loss_w"},  # A run's series
    {"model (", "residual (", "measured ("},
    {"model (", "residual (", "synthetic ("},
    {"peak_fluid_c", "steam_kg"},  # A year, or a sweep
    {"quantity", "error (95 %)"},
    {"quantity", "low (95 %)", "high (95 %)"},
    {"indicator", "compared", "synthetic"},
)


def refuse_report(data: bytes) -> None:
    if _REPORT in data[:2000]:
        raise _refusal()


def refuse_workbook(sheets: Collection[str]) -> None:
    if SHEETS.issubset(sheets):
        raise _refusal()


def refuse_table(lines: Lines) -> None:
    """Goes by the columns' names, which outlast saving again in a spreadsheet."""
    for line in lines.between(0, 5):
        names = {cell.strip(' "') for cell in re.split(r"[,;\t]", line[:5000])}
        names |= {name.partition("(")[0] + "(" for name in names if "(" in name}
        if any(own <= names for own in _TABLES):
            raise _refusal()


def _refusal() -> InputError:
    return InputError(
        Message(
            "Troughlab wrote this file: it holds the model's results, which are not measurements. Give the "
            "logger's own file, or your typed readings."
        )
    )
