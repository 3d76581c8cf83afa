"""Lines up the names above a table whose columns are set apart by spaces."""

import re

from fielddata.tables.cells import kind
from fielddata.text.grid import LONGEST_LINE, split
from fielddata.text.units import find_unit

Span = tuple[int, int]
_RULE = re.compile(r"[-=_+ ]*")


def align(above: list[str], rows: list[str], width: int, stamped: list[int]) -> list[list[str]]:
    """The cells of each line above the `rows`. Names that run over two lines become one line of names."""
    spans = _columns(rows, width)
    above = ["" if _RULE.fullmatch(line) else line[:LONGEST_LINE] for line in above]
    cells = [_by_count(line, width, stamped) for line in above]
    filled = [number for number, line in enumerate(above) if line][-3:]
    if not spans or not filled:
        return cells
    placed = {number: _by_place(above[number], spans) for number in filled}
    if len(filled) > 1 and _are_units(placed[filled[-1]]):
        units = filled.pop()
        cells[units] = cells[units] if len(cells[units]) == width else placed[units]
    low = filled[-1]
    if len(cells[low]) != width and _are_names(above[low], placed[low]):
        cells[low] = placed[low] if sum(map(bool, placed[low])) > width / 2 else cells[low]
    if low - 1 in placed and len(cells[low]) == width and _are_names(above[low - 1], placed[low - 1]):
        edges = _edges(above[low], r"\S+")
        if all(own & edges for own in _each_edges(above[low - 1], r"\S+(?: \S+)*")):
            cells[low] = [
                f"{top} {own}".strip() for top, own in zip(placed[low - 1], cells[low], strict=True)
            ]
            cells[low - 1] = [""]
    return cells


def _each_edges(line: str, word: str) -> list[set[tuple[str, int]]]:
    """Where each word starts, ends and has its middle, give or take a letter."""
    return [
        {
            (side, at + slack)
            for side, at in (("start", a), ("end", b), ("middle", (a + b) // 2))
            for slack in (0, 1)
        }
        for a, b in (match.span() for match in re.finditer(word, line))
    ]


def _edges(line: str, word: str) -> set[tuple[str, int]]:
    return set().union(*_each_edges(line, word))


def _are_units(cells: list[str]) -> bool:
    return sum(bool(find_unit(cell.strip("()[]"))) for cell in cells if cell) > sum(map(bool, cells)) / 2


def _are_names(line: str, cells: list[str]) -> bool:
    spaced = "  " in line.strip() and not re.search("[:=]", line)
    return spaced and sum(map(bool, cells)) > 1 and all(kind(cell) in ("text", "blank") for cell in cells)


def _columns(rows: list[str], width: int) -> list[Span]:
    """The letters that each column covers, or nothing unless the columns keep apart."""
    cut = [[m.span() for m in re.finditer(r"\S+(?: [AaPp][Mm]?\b)?", row)] for row in rows if "\t" not in row]
    spans = [
        (min(first for first, _ in column), max(after for _, after in column))
        for column in zip(*(own for own in cut if len(own) == width), strict=True)
    ]
    return spans if all(spans[n][1] <= spans[n + 1][0] for n in range(len(spans) - 1)) else []


def _by_place(line: str, spans: list[Span]) -> list[str]:
    """Each word goes to the column that it overlaps most, or lies nearest."""
    cells = [""] * len(spans)
    for word in list(re.finditer(r"[^\s#]+(?: [(\[°]\S*)?", line))[: 4 * len(spans)]:
        shared = [min(word.end(), after) - max(word.start(), first) for first, after in spans]
        column = shared.index(max(shared))
        cells[column] = f"{cells[column]} {word[0]}".strip()
    return cells


def _by_count(line: str, width: int, stamped: list[int]) -> list[str]:
    """Names that cannot be counted off against the columns stay one cell."""
    bare = line.strip().lstrip("#").strip()
    for cells in (re.split(r"\s{2,}|\t", bare), split(bare, " "), re.split(r"\s*[,;]\s*", bare)):
        if len(cells) == width:
            return cells
        if len(cells) == width - 1 and len(stamped) == 2:
            return [*cells[: stamped[1]], "Time", *cells[stamped[1] :]]
    return [line]
