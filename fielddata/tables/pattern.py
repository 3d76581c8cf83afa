"""What a table's rows look like, and so where they start and end."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile

from fielddata.limits import MAX_COLUMNS, check_shape
from fielddata.tables.cells import Kind, kind
from fielddata.text.grid import split
from physics.messages import InputError, Message

_LONGEST_HEADING = 200
_SUMMARY = re.compile(r"(?i)totals?:?|sum|somme|average|mean|moyenne")


class NoTableError(InputError):
    def __init__(self) -> None:
        super().__init__(
            Message(
                "No table of readings was found. The file needs rows with a time and at least one number; "
                "export it from the logger as CSV or .xlsx."
            )
        )


def count_values(cells: list[str]) -> int:
    return sum(kind(cell) in ("number", "stamp", "code") for cell in cells)


@dataclass(frozen=True)
class Pattern:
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


def find_pattern(rows: list[list[str]]) -> tuple[Pattern, list[list[str]]]:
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
    return Pattern(usual), alike


def first_row(head: list[list[str]], pattern: Pattern) -> int:
    filled = [number for number, cells in enumerate(head) if any(cells)]
    for place, number in enumerate(filled):
        if pattern.fits(head[number]):
            # A line or two of settings can look like data; the header then still lies ahead.
            # One with a date but no reading may stand far up in a heading.
            reach = 2 if _has_readings(head[number], pattern) else _LONGEST_HEADING
            ahead = [head[n] for n in filled[place + 1 : place + 1 + reach] if n != filled[-1]]
            if reach > 2:
                ahead = list(takewhile(lambda cells: not _has_readings(cells, pattern), ahead))
            headed = place > 0 and _is_header(head[filled[place - 1]], pattern)
            if (headed and head[filled[place - 1]] in ahead) or not any(
                _is_header(c, pattern) for c in ahead
            ):
                return number
            if headed and pattern.kinds[pattern.anchor] == "stamp" and reach == 2:
                return number
    raise NoTableError


def _has_readings(cells: list[str], pattern: Pattern) -> bool:
    """Whether a line fits, with no word where a number belongs, and with a fair share of the numbers."""
    found = [kind(c) for c, usual in zip(cells, pattern.kinds, strict=False) if usual == "number"]
    read = found.count("number") + found.count("code")
    return pattern.fits(cells) and read > 2 * found.count("text") and 3 * read >= len(found)


def _is_header(cells: list[str], pattern: Pattern) -> bool:
    wanted = sum(usual in ("number", "stamp") for usual in pattern.kinds)
    return pattern.words(cells) > 0.5 and sum(kind(cell) == "text" for cell in cells) >= max(2, 0.6 * wanted)


def is_footer(line: str, separator: str, pattern: Pattern) -> bool:
    cells = split(line, separator)
    if len(cells) > pattern.anchor and kind(cells[pattern.anchor]) == "stamp":
        return False
    return count_values(cells) == 0 or any(map(_SUMMARY.fullmatch, cells)) or pattern.words(cells) > 0.5
