"""From an .xlsx workbook to lines of tab-separated text, so that one table finder serves both."""

import datetime as dt
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fielddata.limits import MAX_COLUMNS, MAX_UNPACKED_BYTES, check_shape
from fielddata.text.lines import Lines
from physics.messages import InputError, Message


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


class Workbook:
    """The visible sheets of a workbook, with the values that its formulas last had."""

    def __init__(self, data: bytes) -> None:
        import openpyxl  # Only when needed, as it takes a tenth of the start-up.

        with _reading():
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                unpacked = sum(entry.file_size for entry in archive.infolist())
            if unpacked > MAX_UNPACKED_BYTES:
                raise InputError(
                    Message(
                        "The workbook unpacks to more than the limit of {limit} MB. Save the sheet as CSV.",
                        limit=MAX_UNPACKED_BYTES // 1024**2,
                    )
                )
            self._book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            self.sheets = tuple(s.title for s in self._book.worksheets if s.sheet_state == "visible")

    def lines(self, sheet: str) -> Lines:
        lines: list[str] = []
        with _reading():
            cells: Any = self._book[sheet]
            cells.reset_dimensions()  # Some programs write a wrong size, which would cut the table short.
            for row in cells.iter_rows(values_only=True):
                line = "\t".join(map(_text, row))
                filled = line.rstrip("\t").count("\t") + 1
                check_shape(len(lines), filled if len(row) > MAX_COLUMNS else 1)
                lines.append(line if 1 < filled <= len(row) <= MAX_COLUMNS else line.rstrip("\t"))
        return Lines.of([*lines, ""])


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in zipfile, zlib, XML or openpyxl.
        raise InputError(
            Message("This archive is damaged, or is not an .xlsx workbook. Save the table as .xlsx or CSV.")
        ) from error


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, dt.datetime):
        # A spreadsheet shows times of day past midnight as dates in January 1900.
        if value.year < 1901:
            return value.time().isoformat()
        return value.isoformat(" ")
    if isinstance(value, dt.time) and value.microsecond >= 999_000:  # Sums of fractions of a day fall short.
        return (dt.datetime.combine(dt.date.min, value) + dt.timedelta(milliseconds=1)).strftime("%H:%M:%S")
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, str):
        return " ".join(value.replace('"', "").split())
    return str(value)
