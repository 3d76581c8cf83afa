"""Finds the table among a file's lines: its separator, its first and last row, and its decimal mark."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from fielddata.limits import check_shape
from fielddata.options import Decimal, Question
from fielddata.tables import fixed_width, sections
from fielddata.tables.cells import Numbers, kind, mark_votes, to_numbers
from fielddata.tables.headers import read_header
from fielddata.tables.pattern import NoTableError as NoTableError
from fielddata.tables.pattern import count_values as count_values
from fielddata.tables.pattern import find_pattern, first_row, is_footer
from fielddata.text.grid import LONGEST_LINE, Texts, read_cells, split
from fielddata.text.lines import Lines, Rows
from physics.arrays import Mask
from physics.messages import InputError, Message

SEPARATORS = ("\t", ";", "|", ",", " ")
_HEAD_LINES = 1000


@dataclass(eq=False)
class Table:
    """A table's cells, with what stood above them. Adapters amend its names and units.

    Attributes:
        above: The cells of each line before the first row.
        names: One per column; empty where there is none.
        units: One per column, as written in a row of units.
        stamped: The columns that hold dates or times as text.
        lines: The file's line number, from 1, of each row.
        overlong: The rows with more numbers than the table has columns.
        sensors: Which sensor each row is of, where the file has one per row.
    """

    above: list[list[str]]
    names: list[str]
    units: list[str]
    stamped: list[int]
    cells: "list[pd.Series[str] | Texts]"
    lines: Rows
    overlong: Mask
    decimal: Decimal
    notes: list[Message]
    sensors: Rows | None = None
    _numbers: dict[int, Numbers] = field(default_factory=dict)

    @property
    def rows(self) -> int:
        return len(self.lines)

    def numbers(self, column: int) -> Numbers:
        if column not in self._numbers:
            cells = self.cells[column]
            if isinstance(cells, np.ndarray):
                cells = pd.Series([cell.decode("utf-8", "replace") for cell in cells.tolist()], dtype=object)
            self._numbers[column] = to_numbers(cells, self.decimal)
        return self._numbers[column]

    def fit(self, cells: list[str]) -> list[str]:
        """One of the lines above, cut or padded to the table's width."""
        return (cells + [""] * len(self.names))[: len(self.names)]

    def add_column(self, name: str, unit: str, cells: "pd.Series[Any]") -> None:
        self.cells.insert(len(self.names), cells)
        self._numbers.pop(len(self.names), None)
        self.names.append(name)
        self.units.append(unit)

    def clear_column(self, column: int) -> None:
        self.names[column], self.cells[column] = "", pd.Series([None] * self.rows, dtype=object)
        self._numbers.pop(column, None)

    def only(self, rows: Rows) -> "Table":
        cells = [c[rows] if isinstance(c, np.ndarray) else c.iloc[rows] for c in self.cells]
        return replace(self, cells=cells, lines=self.lines[rows], overlong=self.overlong[rows], _numbers={})

    def gather(self, rows: Rows, into: Rows) -> None:
        """Copies the readings of `rows` to the rows that will stand for them."""
        for numbers in self._numbers.values():
            own = np.isfinite(numbers.values[rows]) | numbers.coded[rows]
            numbers.values[into[own]] = numbers.values[rows[own]]
            numbers.coded[into[own]] = numbers.coded[rows[own]]

    def stamps(self, column: int) -> Texts:
        """The cells of one of the `stamped` columns."""
        return np.asarray(self.cells[column])

    def filled(self, column: int) -> Mask:
        cells = self.cells[column]
        if isinstance(cells, np.ndarray):
            return np.asarray(cells.view(np.uint8)[:: cells.itemsize] > 0)
        return cells.notna().to_numpy()

    def text(self, row: int, column: int) -> str:
        cells = self.cells[column]
        if isinstance(cells, np.ndarray):
            return bytes(cells[row]).decode("utf-8", "replace")
        return "" if pd.isna(cells.iloc[row]) else str(cells.iloc[row])


def sample_of(lines: Lines, first: int = 0, size: int = 60) -> list[str]:
    """Lines from a start and from all along the rest."""
    every = (len(lines) - first) // (2 * size) + 1
    picked = lines.between(first, first + size) + lines.between(first + size, len(lines), every)
    return [line[:LONGEST_LINE] for line in picked if line.strip()]


def find_separator(sample: list[str]) -> str | None:
    """The likeliest separator that cuts many lines into two values or more."""
    rows = {
        mark: sum(count_values(split(line, mark)[:40]) >= 2 for line in sample if mark in line)
        for mark in SEPARATORS
    }
    return next((mark for mark in SEPARATORS if rows[mark] >= max(1, 0.6 * max(rows.values()))), None)


def _decimal(rows: list[list[str]], separator: str) -> Decimal:
    votes = mark_votes(cell for cells in rows for cell in cells[:60])
    if votes["."] or votes[","]:
        return "comma" if votes[","] > votes["."] else "point"
    if separator == ";" and not votes[".?"]:
        return "comma"
    if votes[",?"] or (votes[".?"] and separator == ";"):
        raise Question(
            Message("A number like 1,234 or 1.234 can be read in two ways here. Choose the decimal mark."),
            "decimal",
            [
                ("comma", Message("Comma: 1,234 is about one")),
                ("point", Message("Point: 1.234 is about one")),
            ],
        )
    return "point"


def find_table(lines: Lines, decimal: Decimal | None = None) -> Table:
    """The table in `lines`, of which the last is empty unless the file stops in mid-line."""
    sample = sample_of(lines)
    separator = find_separator(sample) or "\t"
    table = _one_table(lines, sample, separator, decimal)
    first = len(table.above)
    if sections.are_pairs(table.names, table.stamped) and any(
        (table.stamps(n) != table.stamps(0)).any() for n in table.stamped
    ):
        sensors = [
            f"{n} ({u.strip('()[]')})" if u else n for n, u in zip(table.names, table.units, strict=True)
        ]
        return _rewritten(
            sections.pairs_as_rows(lines.between(first, len(lines)), separator, sensors[1::2]), table
        )
    odd = _odd_lines(lines, table)
    if not odd or not (parts := sections.find_sections(lines, separator, first, odd)):
        return table
    if joined := sections.one_sensor_per_row(lines, separator, parts):
        return _rewritten(joined, table)
    ours, others = sections.other_tables(parts)
    if not others:
        return table
    numbers = np.concatenate([np.arange(parts[0].header), *(np.arange(s.header, s.after) for s in ours)])
    rest = Lines(lines.block(numbers, b""))
    table = _one_table(rest, sample_of(rest), separator, decimal)
    table.lines = numbers[table.lines - 1] + 1
    table.notes += [
        Message(
            "Another table starts on line {line}, and was left out: {names}. To read it, save it as a file "
            "of its own.",
            line=other.header + 1,
            names=", ".join(filter(None, other.names))[:200],
        )
        for other in others[:3]
    ]
    return table


def _rewritten(lines: Lines, table: Table) -> Table:
    """The table in `lines`, under the heading that `table` had."""
    found = _one_table(lines, sample_of(lines), "\t", table.decimal)
    found.above[:0] = table.above[:-1]
    return found


def _odd_lines(lines: Lines, table: Table) -> list[int]:
    """Where another header may stand: lines skipped among the rows, and words where a number is usual."""
    first, last = len(table.above), int(table.lines[-1])
    odd = (
        []
        if last - first == table.rows
        else np.setdiff1d(lines.other_than((), first, last), table.lines - 1, True).tolist()
    )
    for column in range(len(table.names)):
        if column not in table.stamped and kind(table.text(0, column)) == "number":
            if not pd.api.types.is_numeric_dtype(table.cells[column]):
                odd += (table.lines[table.numbers(column).unread] - 1).tolist()
            break
    return sorted(odd)[:_HEAD_LINES]


def _one_table(lines: Lines, sample: list[str], separator: str, decimal: Decimal | None) -> Table:
    pattern, alike = find_pattern([split(line, separator) for line in sample])
    head = [split(line, separator) for line in lines.between(0, _HEAD_LINES)]
    first = first_row(head, pattern)
    below = sample_of(lines, first)
    if sum(pattern.fits(split(line, separator)) for line in below) < 0.2 * len(below):
        raise NoTableError
    notes: list[Message] = []
    stamped = [column for column, usual in enumerate(pattern.kinds) if usual == "stamp"]
    above = head[:first]
    if separator == " ":
        above = fixed_width.align(lines.between(0, first), below, len(pattern.kinds), stamped)
    names, units = read_header(above, pattern.kinds)
    if first and any(names) and len(above[-1]) >= len(pattern.kinds) - 1 and _is_mostly_values(above[-1]):
        notes.append(Message("Line {line} has readings but no readable time, and was left out.", line=first))
    _refuse_split_decimals(names, alike, separator)
    check_shape(len(lines) - first - 1, len(names))

    last = len(lines)
    while last > max(first + 1, len(lines) - _HEAD_LINES) and is_footer(lines[last - 1], separator, pattern):
        last -= 1
    if (
        last == len(lines)
        and last - first > 3
        and _is_cut(lines.between(max(first, last - 21), last), separator)
    ):
        notes.append(Message("The last line of the file is cut off, and was left out."))
        last -= 1
    kept = lines.other_than(set(lines.between(0, first)), first, last)
    decimal = decimal or _decimal(alike, separator)
    longest = {column: max(len(cells[column].encode()) for cells in alike) for column in stamped}
    if not len(kept) or not (cells := read_cells(lines, kept, separator, len(names), longest, decimal)):
        raise NoTableError
    overlong = np.isfinite(to_numbers(pd.Series(cells[-1]), decimal).values)
    return Table(above, names, units, stamped, cells, kept + 1, overlong, decimal, notes)


def _is_mostly_values(cells: list[str]) -> bool:
    return count_values(cells) >= max(1, sum(map(bool, cells)) - 2, sum(map(bool, cells)) / 2)


def _refuse_split_decimals(names: list[str], rows: list[list[str]], separator: str) -> None:
    named = sum(map(bool, names))
    filled = max(sum(map(bool, cells)) for cells in rows)
    numbers = [cell for cells in rows for cell in cells if kind(cell) == "number"]
    if separator == "," and 1 < named < filled - (not names[0]) and not re.search("[.,]", "".join(numbers)):
        raise split_decimals()


def split_decimals() -> InputError:
    return InputError(
        Message(
            "The rows have more cells than the header has names: commas seem to separate both columns "
            "and decimals. Save the file with semicolons between the columns."
        )
    )


def _is_cut(tail: list[str], separator: str) -> bool:
    """Whether the last line, which has no line end, is shorter than all those before it."""
    *before, last = (split(line, separator) for line in tail if line.strip())
    if not before or len(last) != min(map(len, before)):
        return bool(before) and len(last) < min(map(len, before))
    places = [len(re.sub(r"^[^.,]*", "", cells[-1])) for cells in (*before, last)]
    steady = len(before) >= 10 and len(set(places[:-1])) == 1 and places[0] > 2
    return steady and kind(last[-1]) == "number" and places[-1] < places[0]
