"""From a workbook to lines of tab-separated text, so that one table finder serves both."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import python_calamine as calamine

from fielddata.limits import check_shape, check_unpacked
from fielddata.text.lines import Lines
from fielddata.text.sheet_survey import survey
from physics.messages import InputError, Message

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DURATION = re.compile(r"PT(\d{1,6})H(\d\d?)M(\d\d?(?:\.\d+)?)S")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


class _Zipped:
    """An .xlsx or .ods workbook."""

    def __init__(self, data: bytes) -> None:
        self._survey = survey(zipfile.ZipFile(io.BytesIO(data)))
        self._book = calamine.load_workbook(io.BytesIO(data))
        self.from_1904 = self._survey.from_1904
        shown = (calamine.SheetTypeEnum.WorkSheet, calamine.SheetVisibleEnum.Visible)
        self.sheets = tuple(s.name for s in self._book.sheets_metadata if (s.typ, s.visible) == shown)

    def unsaved(self, sheet: str) -> list[tuple[int, int]]:
        return self._survey.check(sheet)

    def rows(self, sheet: str) -> Iterator[Sequence[object]]:
        cells = self._book.get_sheet_by_name(sheet)
        if cells.start:  # The rows come from the sheet's top, but from its first filled column.
            margin = [""] * cells.start[1]
            yield from ([*margin, *row] for row in cells.iter_rows())


class _Xls:
    """An Excel 97–2003 workbook. Unlike calamine, xlrd spends no memory on the cells between far ones."""

    def __init__(self, data: bytes) -> None:
        import xlrd  # Only when needed, for a quick start.

        self._book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
        )
        self.from_1904 = bool(self._book.datemode)
        shown = []
        for name in self._book.sheet_names():
            shown += [] if self._book.sheet_by_name(name).visibility else [name]
            self._book.unload_sheet(name)
        self.sheets = tuple(shown)

    def unsaved(self, sheet: str) -> list[tuple[int, int]]:
        return []

    def rows(self, sheet: str) -> Iterator[Sequence[object]]:
        import xlrd

        def value(kind: int, held: float) -> object:
            if kind == xlrd.XL_CELL_DATE and 0 <= held < 1e6:
                return xlrd.xldate_as_datetime(held, self._book.datemode)
            return "" if kind == xlrd.XL_CELL_ERROR else held

        cells = self._book.sheet_by_name(sheet)
        for row in range(cells.nrows):
            yield list(map(value, cells.row_types(row), cells.row_values(row)))
        self._book.unload_sheet(sheet)


class Workbook:
    """The visible sheets of a workbook, with the values that its formulas last had.

    Attributes:
        from_1904: Whether its days count from 1904, as in old Excel for the Mac.
        unsaved: What to tell of each sheet read so far that has formulas without a saved value.
    """

    def __init__(self, data: bytes) -> None:
        self._zipped = data.startswith(_ZIP)
        with self._reading():
            self._book = _Zipped(data) if self._zipped else _Xls(data)
        self.sheets, self.from_1904 = self._book.sheets, self._book.from_1904
        self.unsaved: dict[str, Message] = {}

    def lines(self, sheet: str) -> Lines:
        lines: list[str] = []
        size = 0
        with self._reading():
            unsaved = self._book.unsaved(sheet)
            blank = set(unsaved)
            for number, row in enumerate(self._book.rows(sheet), 1):
                if blank:
                    row = ["" if (number, n) in blank else cell for n, cell in enumerate(row, 1)]
                line = "" if row.count("") == len(row) else "\t".join(map(_text, row))
                check_shape(number, len(row))
                check_unpacked(size := size + len(line))
                lines.append(line if "\t" in line.rstrip("\t") else line.rstrip("\t"))
        if unsaved:
            row_number, column = min(unsaved)
            self.unsaved[sheet] = Message(
                "In sheet “{sheet}” the formulas have no saved values: {count}, the first in row {row}, "
                "column {column}. Open the workbook in a spreadsheet, recalculate it and save it again.",
                sheet=sheet,
                count=len(unsaved),
                row=row_number,
                column=column,
            )
        return Lines.of([*lines, ""])

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A damaged file can fail anywhere, and Rust's panic is no Exception.
            raise InputError(
                Message("This archive is damaged, or is not a workbook. Save the table as .xlsx or CSV.")
                if self._zipped
                else Message(
                    "This Office file is password-protected, damaged or not a workbook. Save it as .xlsx "
                    "or CSV, without a password."
                )
            ) from error


def _text(value: object) -> str:
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    if isinstance(value, str):
        if span := _DURATION.fullmatch(value):  # How an .ods holds a time of 24 hours or more.
            return f"{span[1]}:{span[2]:0>2}:{float(span[3]):06.3f}"
        return " ".join(value.replace('"', "").split())
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value)
    if not isinstance(value, dt.date):
        return str(value)
    moment = value if isinstance(value, dt.datetime) else dt.datetime.combine(value, dt.time())
    if moment.microsecond >= 999_000:  # Sums of fractions of a day fall short.
        moment = moment.replace(microsecond=0) + dt.timedelta(seconds=1)
    # A spreadsheet shows times of day past midnight as dates in January 1900, or 1904.
    return moment.time().isoformat() if moment.year < 1905 else moment.isoformat(" ")
