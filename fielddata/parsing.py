"""From a file's bytes to timed columns of numbers: the costly half of reading."""

import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fielddata.formats import (
    long_tables,
    own_results,
    registry,
    serial,
    stated_site,
    typed_sheets,
    workbook_quirks,
    written_dates,
)
from fielddata.formats.loggers import labview
from fielddata.formats.stated_clock import name_zones, with_stated_clock
from fielddata.formats.weather import tmy2
from fielddata.limits import check_bytes
from fielddata.options import Decimal, Question, ReadOptions
from fielddata.tables import reshaping
from fielddata.tables.facts import Facts
from fielddata.tables.table import NoTableError, Table, find_table
from fielddata.text.decoding import text_lines
from fielddata.text.lines import Lines
from fielddata.text.names import words_of
from fielddata.text.units import find_unit, foreign_unit, split_unit
from fielddata.text.workbook import Workbook, is_workbook
from fielddata.times.candidates import SOLAR_TIME
from fielddata.times.row_times import Times
from physics.arrays import Array, Mask
from physics.messages import InputError, Message

_BOOKKEEPING = re.compile(
    r"no|n|s ?no?|id|place|number|numero|record|recnbr|rec num|line|scan(?: number)?|entry id"
    r"|index|serial number|.*\balarme?\b.*"
)
_SYNTHETIC = re.compile(r"(?i)synthetic|synth[eé]tique|made-up-")


@dataclass(frozen=True, eq=False)
class Column:
    """A column of numbers as the file has it.

    Attributes:
        number: Its place in the file, from 0.
        unit: As stated, by its usual name where it is a known one.
        coded: Where the logger wrote a fault instead of a reading.
    """

    name: str
    number: int
    unit: str | None
    values: Array
    coded: Mask


@dataclass(frozen=True, eq=False)
class Parsed:
    """A file's content before roles, scaling and quality checks.

    Attributes:
        untimed: Rows without a time of their own, placed between their neighbours so that they can be shown.
        headings: The name of every column, those of times and text too.
        step_s: The usual time between one sensor's readings, where each has rows of its own.
        unsaved: What to say of formulas without saved values, if the sheet has any.
    """

    name: str
    sha256: str
    facts: Facts
    times: Times
    untimed: Mask
    columns: tuple[Column, ...]
    headings: tuple[str, ...]
    sheets: tuple[str, ...]
    sheet: str | None
    synthetic: bool
    notes: tuple[Message, ...]
    step_s: float | None = None
    unsaved: Message | None = None


def parse(data: bytes, options: ReadOptions, name: str) -> Parsed:
    check_bytes(len(data))
    own_results.refuse_report(data)
    book = None
    sheets: tuple[str, ...] = ()
    sheet, printed, part = None, None, None
    wanted, number = typed_sheets.split_choice(options.sheet)
    if is_workbook(data):
        book = Workbook(data)
        sheets = book.sheets
        own_results.refuse_workbook(() if wanted and wanted not in own_results.SHEETS else sheets)
        sheet, lines, table = _pick_sheet(book, wanted, options.decimal or "point")
        own_results.refuse_table(lines)
        if part := typed_sheets.choose(lines, sheet, number):
            table = find_table(part.lines, options.decimal or "point")
        top = [line for line in lines.between(0, 30) if not line[:1].isdigit()]
    else:
        lines = labview.as_one_segment(tmy2.with_separators(text_lines(data)))
        top = [line for line in lines.between(0, 30) if not line[:1].isdigit()]
        own_results.refuse_table(lines)
        printed = serial.as_table(lines, bool(options.step_s or options.time_column))
        lines = Lines.of(printed) if printed else reshaping.upright(reshaping.detach_stamps(lines))
        part = (
            None
            if printed
            else typed_sheets.choose(lines, None, typed_sheets.split_choice(f"/{wanted}")[1] or number)
        )
        table = find_table(part.lines if part else lines, options.decimal)
    around, own_sheet = lines if part else None, sheet
    del lines
    if part:
        sheets = tuple(
            n for title in sheets or [sheet] for n in (part.names if title == sheet else [title]) if n
        )
        sheet = part.name
    facts = registry.recognise(table) or Facts("serial monitor" if printed else "table")
    reshaping.share_last_name(table)
    if not facts.weather:
        reshaping.use_labels(table)
        facts.site = stated_site.station_site(table)
        name_zones(table)
    notes = [*table.notes, *facts.notes]
    if unsaved := book and book.unsaved.get(own_sheet or ""):
        workbook_quirks.refuse_unsaved_times(table, unsaved)
        notes.append(unsaved)
    times = with_stated_clock(table, facts, long_tables.times_by_sensor(table, facts, options, notes))
    if book and book.from_1904:
        times = workbook_quirks.counted_from_1904(table, times)
    stated_site.keep_one_place(table, facts, times.seconds, notes)
    if times.clock != "dated":
        titles = typed_sheets.titles(table.above, bool(part))
        elsewhere = partial(_other_text, book, around)
        written_dates.date_test(facts, titles, own_sheet, name, options.date_order, elsewhere)
    facts.solar_time |= any(SOLAR_TIME.search(words_of(table.names[n])) for n in times.columns)
    columns = [n for n in range(len(table.names)) if _is_channel(table, n, facts, times)]
    if not any(np.isfinite(table.numbers(n).values).any() or table.numbers(n).coded.any() for n in columns):
        raise InputError(unsaved) if unsaved else NoTableError
    rows, seconds, untimed = _timed_rows(table, facts, times, columns, notes)
    step_s = None
    if table.sensors is not None and np.isfinite(seconds).all():
        rows, seconds, untimed, step_s = long_tables.in_order(table, rows, seconds, untimed)
    if options.step_s:
        seconds = np.arange(len(rows), dtype=np.float64) * options.step_s
    if np.sum(np.diff(seconds) < 0) > 2 * np.sum(np.diff(seconds) > 0):
        rows, seconds, untimed = rows[::-1], seconds[::-1], untimed[::-1]
    headings = _headings(table.names)
    return Parsed(
        name=name,
        sha256=hashlib.sha256(data).hexdigest(),
        facts=replace(facts, elapsed_s=None, rows=None),
        times=replace(times, seconds=seconds),
        untimed=untimed,
        columns=tuple([_column(table, number, headings[number], rows, notes) for number in columns]),
        headings=headings,
        sheets=sheets,
        sheet=sheet,
        synthetic=any(_SYNTHETIC.search(text) for text in (name, *top, *map(" ".join, table.above))),
        notes=tuple(notes),
        step_s=step_s,
        unsaved=unsaved or None,
    )


def _other_text(book: Workbook | None, lines: Lines | None) -> list[str]:
    """The titles and names of all the file's tests."""
    if book is None:
        return typed_sheets.words_among(lines) if lines else []
    texts = list(book.sheets)
    for sheet in book.sheets[:40]:
        with suppress(InputError):
            texts += typed_sheets.words_among(book.lines(sheet))
    return texts


def _pick_sheet(book: Workbook, wanted: str | None, decimal: Decimal) -> tuple[str, Lines, Table]:
    """The sheet asked for, or the first that holds a timed table."""
    if wanted is not None:
        known = {str(n): title for n, title in enumerate(book.sheets, 1)} | {
            t.lower(): t for t in book.sheets
        }
        if (sheet := known.get(wanted.lower())) is None:
            raise Question(
                Message("The workbook has no sheet “{name}”. Choose one of its sheets.", name=wanted),
                "sheet",
                [(title, title) for title in book.sheets],
            )
        lines = reshaping.upright(book.lines(sheet))
        try:
            return sheet, lines, find_table(lines, decimal)
        except NoTableError as error:
            raise InputError(book.unsaved[sheet]) if sheet in book.unsaved else error from None
    found = []
    for sheet in book.sheets:
        lines = reshaping.upright(book.lines(sheet))
        try:
            table = find_table(lines, decimal)
        except NoTableError:
            continue
        found.append((sheet, lines, table))
        if table.rows > 2 and (table.stamped or re.search(r"(?i)time|temps|heure|date", str(table.names))):
            found = found[-1:]
            break
    if not found:
        raise next(map(InputError, book.unsaved.values()), NoTableError())
    if len(book.sheets) > 1:
        found[0][2].notes.append(
            Message(
                "Sheet “{sheet}” was read. The workbook also has: {others}.",
                sheet=found[0][0],
                others=", ".join(title for title in book.sheets if title != found[0][0]),
            )
        )
    return found[0]


def _is_channel(table: Table, column: int, facts: Facts, times: Times) -> bool:
    name = table.names[column]
    if column in (*facts.ignored, *times.columns, *table.stamped):
        return False
    if name in ("#", "N°", "n°") or _BOOKKEEPING.fullmatch(words_of(name)):
        return False
    if not table.filled(column).any():
        return bool(name)
    numbers = table.numbers(column)
    read = np.isfinite(numbers.values).sum() + numbers.coded.sum()
    return bool(read >= numbers.unread.sum() and (read or name))


def _timed_rows(
    table: Table, facts: Facts, times: Times, columns: list[int], notes: list[Message]
) -> tuple[np.typing.NDArray[np.intp], Array, Mask]:
    """Which rows are data, their times, and which of them had none."""
    numbers = np.zeros(table.rows, np.int16)
    words = np.zeros(table.rows, np.int16)
    for column in columns:
        numbers += np.isfinite(table.numbers(column).values) | table.numbers(column).coded
        words += table.numbers(column).unread
    timed = np.isfinite(times.seconds)
    ours = np.ones(len(timed), bool) if facts.rows is None else facts.rows
    _refuse_changed_header(table, np.flatnonzero(~timed & (words > 0)))
    if not timed.any():
        rows = np.flatnonzero((numbers > words) & ours & ~table.overlong)
        if not len(rows):
            raise NoTableError
        return rows, times.seconds[rows], np.zeros(len(rows), bool)
    timed &= ours & ~table.overlong
    if not timed.any():
        raise NoTableError
    places = np.flatnonzero(timed)
    untimed = ~timed & ours & ~table.overlong & (numbers > 0)
    untimed[: places[0]] = untimed[places[-1] :] = False
    if untimed.any() and times.columns:
        untimed &= ~table.filled(times.columns[-1])
    elif not times.columns:
        untimed[:] = False
    if (lost := ~timed & ~untimed & ours & (numbers > 0)).any():
        notes.append(
            Message(
                "Rows with an unreadable time or too many cells were left out: {count}, the first on "
                "line {line}.",
                count=int(lost.sum()),
                line=int(table.lines[lost][0]),
            )
        )
    rows = np.flatnonzero(timed | untimed)
    seconds = times.seconds[rows]
    if untimed.any():
        seconds[untimed[rows]] = np.interp(np.flatnonzero(untimed), places, times.seconds[places])
    return rows, seconds, untimed[rows]


def _refuse_changed_header(table: Table, rows: np.typing.NDArray[np.intp]) -> None:
    names = [name.lower() for name in table.names]
    for row in rows[:200].tolist():
        cells = [table.text(row, column).strip().lower() for column in range(len(names))]
        pairs = [(cell, name) for cell, name in zip(cells, names, strict=False) if cell and cell in names]
        if len(pairs) >= 2 and any(cell != name for cell, name in pairs):
            raise InputError(
                Message(
                    "The columns change their order on line {line}. Split the file there, and read each "
                    "part.",
                    line=int(table.lines[row]),
                )
            )


def _headings(names: list[str]) -> tuple[str, ...]:
    headings: list[str] = []
    for number, name in enumerate(names, 1):
        name = "".join(letter for letter in name[:250] if letter.isprintable()) or f"column {number}"
        headings.append(f"{name} ({number})" if name in headings else name)
    return tuple(headings)


def _column(
    table: Table, number: int, name: str, rows: np.typing.NDArray[np.intp], notes: list[Message]
) -> Column:
    numbers = table.numbers(number)
    if numbers.unread.any() and (unread := rows[numbers.unread[rows]]).size:
        notes.append(
            Message(
                "Cells of “{name}” that are not numbers were left out: {count}, the first “{text}” on "
                "line {line}.",
                name=name,
                count=len(unread),
                text=table.text(unread[0], number)[:30],
                line=int(table.lines[unread[0]]),
            )
        )
    written = table.units[number].strip(" []()-")
    unit = find_unit(written) or numbers.unit or split_unit(table.names[number])[1]
    label = unit.name if unit else written or foreign_unit(table.names[number])
    return Column(name, number, label, numbers.values[rows], numbers.coded[rows])
