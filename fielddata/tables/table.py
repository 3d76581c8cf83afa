"""Finds the table among a file's lines: its separator, its first and last row, and its decimal mark."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fielddata.limits import MAX_COLUMNS, check_shape
from fielddata.options import Decimal, Question
from fielddata.tables.cells import Kind, Numbers, kind, mark_votes, to_numbers
from fielddata.tables.headers import read_header
from fielddata.text.grid import LONGEST_LINE, Texts, read_cells, split
from fielddata.text.lines import Lines, Rows
from physics.arrays import Mask
from physics.messages import InputError, Message

SEPARATORS = ("\t", ";", "|", ",", " ")
_HEAD_LINES = 1000
_SUMMARY = re.compile(r"(?i)totals?:?|sum|somme|average|mean|moyenne")


class NoTableError(InputError):
    def __init__(self) -> None:
        super().__init__(
            Message(
                "No table of readings was found. The file needs rows with a time and at least one number; "
                "export it from the logger as CSV or .xlsx."
            )
        )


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


def count_values(cells: list[str]) -> int:
    return sum(kind(cell) in ("number", "stamp", "code") for cell in cells)


def find_separator(sample: list[str]) -> str | None:
    """The likeliest separator that cuts many lines into two values or more."""
    rows = {
        mark: sum(count_values(split(line, mark)[:40]) >= 2 for line in sample if mark in line)
        for mark in SEPARATORS
    }
    return next((mark for mark in SEPARATORS if rows[mark] >= max(1, 0.6 * max(rows.values()))), None)


@dataclass(frozen=True)
class _Pattern:
    """What a row of data looks like: the usual kind of each of its cells."""

    kinds: list[Kind]

    @property
    def anchor(self) -> int:
        return self.kinds.index("stamp" if "stamp" in self.kinds else "number")

    def words(self, cells: list[str]) -> float:
        """The share of a row's filled value columns that hold text instead."""
        found = [kind(c) for c, usual in zip(cells, self.kinds, strict=False) if usual in ("number", "stamp")]
        return found.count("text") / max(1, len(found) - found.count("blank"))

    def fits(self, cells: list[str]) -> bool:
        if len(cells) <= self.anchor or 2 * len(cells) < len(self.kinds):
            return False
        if self.kinds[0] == "blank" and kind(cells[0]) == "text" and "stamp" not in self.kinds:
            return False
        anchor = kind(cells[self.anchor])
        if anchor == "blank":
            return self.words(cells) == 0 and count_values(cells) >= 2
        return anchor == self.kinds[self.anchor] and self.words(cells) <= 0.5


def _pattern(rows: list[list[str]]) -> tuple[_Pattern, list[list[str]]]:
    """The pattern of the rows that hold most of the sample's values, and those rows."""
    groups: dict[tuple[int, bool, bool], list[list[str]]] = {}
    for cells in rows:
        if count_values(cells[:40]) >= min(2, len(cells)):
            check_shape(1, len("\t".join(cells).rstrip("\t").split("\t")))
            kinds = [kind(cell) for cell in cells[:MAX_COLUMNS]]
            groups.setdefault((len(cells), kinds[0] == "text", "stamp" in kinds), []).append(cells)
    if not groups:
        raise NoTableError
    alike = max(groups.values(), key=lambda group: sum(map(count_values, group)))
    usual: list[Kind] = []
    for column in list(zip(*alike, strict=True))[:MAX_COLUMNS]:
        counts = Counter(map(kind, column))
        counts["number"] += counts.pop("code", 0)
        del counts["blank"]
        usual.append(counts.most_common(1)[0][0] if counts.total() else "blank")
    if "number" not in usual:
        raise NoTableError
    return _Pattern(usual), alike


def _first_row(head: list[list[str]], pattern: _Pattern) -> int:
    filled = [number for number, cells in enumerate(head) if any(cells)]
    for place, number in enumerate(filled):
        if pattern.fits(head[number]):
            # A line or two of settings can look like data; the header then still lies ahead.
            ahead = [head[n] for n in filled[place + 1 : place + 3] if n != filled[-1]]
            headed = place > 0 and _is_header(head[filled[place - 1]], pattern)
            if (headed and head[filled[place - 1]] in ahead) or not any(
                _is_header(c, pattern) for c in ahead
            ):
                return number
            if headed and pattern.kinds[pattern.anchor] == "stamp":
                return number
    raise NoTableError


def _is_header(cells: list[str], pattern: _Pattern) -> bool:
    wanted = sum(usual in ("number", "stamp") for usual in pattern.kinds)
    return pattern.words(cells) > 0.5 and sum(kind(cell) == "text" for cell in cells) >= max(2, 0.6 * wanted)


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
    pattern, alike = _pattern([split(line, separator) for line in sample])
    head = [split(line, separator) for line in lines.between(0, _HEAD_LINES)]
    first = _first_row(head, pattern)
    below = sample_of(lines, first)
    if sum(pattern.fits(split(line, separator)) for line in below) < 0.2 * len(below):
        raise NoTableError
    notes: list[Message] = []
    stamped = [column for column, usual in enumerate(pattern.kinds) if usual == "stamp"]
    above = head[:first]
    if separator == " ":
        above = [_align(line, len(pattern.kinds), stamped) for line in lines.between(0, first)]
    names, units = read_header(above, pattern.kinds)
    if first and any(names) and len(above[-1]) >= len(pattern.kinds) - 1 and _is_mostly_values(above[-1]):
        notes.append(Message("Line {line} has readings but no readable time, and was left out.", line=first))
    _refuse_split_decimals(names, alike, separator)
    check_shape(len(lines) - first - 1, len(names))

    last = len(lines)
    while last > max(first + 1, len(lines) - _HEAD_LINES) and _is_footer(lines[last - 1], separator, pattern):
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


def _align(line: str, width: int, stamped: list[int]) -> list[str]:
    """Cells of a line above a space-separated table. Names that cannot be lined up stay one cell."""
    bare = line.strip().lstrip("#").strip()
    for cells in (re.split(r"\s{2,}|\t", bare), split(bare, " "), re.split(r"\s*[,;]\s*", bare)):
        if len(cells) == width:
            return cells
        if len(cells) == width - 1 and len(stamped) == 2:
            return [*cells[: stamped[1]], "Time", *cells[stamped[1] :]]
    return [line]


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


def _is_footer(line: str, separator: str, pattern: _Pattern) -> bool:
    cells = split(line, separator)
    if len(cells) > pattern.anchor and kind(cells[pattern.anchor]) == "stamp":
        return False
    return count_values(cells) == 0 or any(map(_SUMMARY.fullmatch, cells)) or pattern.words(cells) > 0.5


def _is_cut(tail: list[str], separator: str) -> bool:
    """Whether the last line, which has no line end, is shorter than all those before it."""
    *before, last = (split(line, separator) for line in tail if line.strip())
    if not before or len(last) != min(map(len, before)):
        return bool(before) and len(last) < min(map(len, before))
    places = [len(re.sub(r"^[^.,]*", "", cells[-1])) for cells in (*before, last)]
    steady = len(before) >= 10 and len(set(places[:-1])) == 1 and places[0] > 2
    return steady and kind(last[-1]) == "number" and places[-1] < places[0]
