"""Walks a zipped workbook's XML before it is loaded, to hold it to the limits and to find unsaved formulas.

Calamine fills the whole rectangle round a sheet's cells, writes out every repeat, and ends the process if
memory runs out. So a file of two kilobytes has to be measured first.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from xml.parsers import expat
from zipfile import ZipFile

from fielddata.limits import check_extent, check_unpacked

Attributes = dict[str, str]
_CELL_BYTES = 32
"""What calamine needs for a cell, besides its text."""


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:8])))


class _Walk:
    def start(self, name: str, attributes: Attributes) -> None: ...

    def end(self, name: str) -> None: ...

    def text(self, text: str) -> None: ...

    def over(self, archive: ZipFile, part: str) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler = self.text
        with archive.open(part) as file:
            parser.ParseFile(file)


@dataclass
class _Tags(_Walk):
    """The attributes of each element, by its name."""

    found: dict[str, list[Attributes]] = field(default_factory=dict)

    def start(self, name: str, attributes: Attributes) -> None:
        self.found.setdefault(_local(name), []).append({_local(k): v for k, v in attributes.items()})

    def says(self, name: str, key: str) -> bool:
        return any(own.get(key) in ("1", "true") for own in self.found.get(name, []))


@dataclass
class _Strings(_Walk):
    lengths: list[int] = field(default_factory=list)

    def start(self, name: str, attributes: Attributes) -> None:
        if _local(name) == "si":
            self.lengths.append(0)

    def text(self, text: str) -> None:
        if self.lengths:
            self.lengths[-1] += len(text)


@dataclass
class _XlsxSheet(_Walk):
    strings: list[int]
    row: int = 0
    column: int = 0
    height: int = 0
    width: int = 0
    cells: int = 0
    size: int = 0
    inside: str = ""
    kind: str = ""
    formula: bool = False
    value: str | None = None
    empty: list[tuple[int, int]] = field(default_factory=list)
    zero: list[tuple[int, int]] = field(default_factory=list)
    computed: bool = False

    def start(self, name: str, attributes: Attributes) -> None:
        self.inside = name = _local(name)
        if name == "c":
            self.column += 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                self.column, self.row = _column_number(letters), int(place[len(letters) :])
            self.kind, self.formula, self.value = attributes.get("t", ""), False, None
        elif name in ("v", "is"):
            self.value = ""
        elif name == "f":
            self.formula = True
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0

    def text(self, text: str) -> None:
        if self.inside == "v":
            self.value = (self.value or "") + text.strip()

    def end(self, name: str) -> None:
        if _local(name) != "c":
            return
        if self.formula:
            if self.value == "0":
                self.zero.append((self.row, self.column))
            elif self.value or (self.kind == "str" and self.value is not None):
                self.computed = True
            else:
                self.empty.append((self.row, self.column))
        if self.value is not None:
            self.cells += 1
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
            if self.kind == "s" and self.value:
                self.size += self.strings[int(self.value)]


class XlsxSurvey:
    """Of an .xlsx workbook, strict or not, whose sheets are loaded one by one."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        book, links, strings = _Tags(), _Tags(), _Strings()
        book.over(archive, self._names["xl/workbook.xml"])
        links.over(archive, self._names["xl/_rels/workbook.xml.rels"])
        if shared := self._names.get("xl/sharedstrings.xml"):
            strings.over(archive, shared)
        targets = {link["Id"]: link["Target"] for link in links.found["Relationship"]}
        self._parts = {sheet["name"]: targets.get(sheet["id"], "") for sheet in book.found["sheet"][::-1]}
        self._strings = strings.lengths
        self._stale = book.says("calcPr", "fullCalcOnLoad")
        self.from_1904 = book.says("workbookPr", "date1904")

    def check(self, sheet: str) -> list[tuple[int, int]]:
        """Refuses too large a sheet. Gives the row and column, from 1, of each formula without a value."""
        found = _XlsxSheet(self._strings)
        found.over(self._archive, self._names["xl/" + re.sub("^/?(?:xl/)?", "", self._parts[sheet].lower())])
        check_extent(found.height, found.width, found.cells)
        check_unpacked(found.size)
        # XlsxWriter saves 0 for every formula, and asks the spreadsheet to compute them on opening.
        return found.empty + (found.zero if self._stale and not found.computed else [])


@dataclass
class OdsSurvey(_Walk):
    """Of an .ods workbook, whose sheets are all loaded at once."""

    from_1904: bool = False
    unsaved: dict[str, list[tuple[int, int]]] = field(default_factory=dict)
    sheet: str = ""
    row: int = 0
    column: int = 0
    repeats: int = 1
    copies: int = 0
    height: int = 0
    width: int = 0
    cells: int = 0
    area: int = 0
    size: int = 0

    def start(self, name: str, attributes: Attributes) -> None:
        if name in ("table:table-cell", "table:covered-table-cell"):
            across = max(1, int(attributes.get("table:number-columns-repeated", 1)))
            self.column += across
            filled = any(key.startswith("office:") for key in attributes)
            if "table:formula" in attributes and not any(key.endswith("value") for key in attributes):
                is_text = attributes.get("office:value-type") == "string"
                self.unsaved[self.sheet] += [] if is_text else [(self.row, self.column)]
            self.copies = across * self.repeats if filled or "table:formula" in attributes else 0
            if self.copies:
                self.cells += self.copies
                self.height, self.width = self.row, max(self.width, self.column)
                self.size += self.copies * (_CELL_BYTES + sum(map(len, attributes.values())))
        elif name == "table:table-row":
            self.repeats = max(1, int(attributes.get("table:number-rows-repeated", 1)))
            self.row, self.column = self.row + self.repeats, 0
        elif name == "text:s":
            self.size += max(1, self.copies) * abs(int(attributes.get("text:c", 1)))
        elif name == "table:table":
            self.sheet = attributes.get("table:name", "")
            self.unsaved[self.sheet] = []
            self.row = self.height = self.width = 0
        elif name == "table:null-date":
            self.from_1904 = attributes.get("table:date-value", "").startswith("1904")

    def text(self, text: str) -> None:
        self.size += self.copies * len(text)

    def end(self, name: str) -> None:
        if name == "table:table":
            check_extent(self.height, self.width, self.cells, self.area)
            check_unpacked(self.size)
            self.area += self.height * self.width

    def check(self, sheet: str) -> list[tuple[int, int]]:
        return self.unsaved.get(sheet, [])


def survey(archive: ZipFile) -> XlsxSurvey | OdsSurvey:
    check_unpacked(sum(entry.file_size for entry in archive.infolist()))
    if "content.xml" not in archive.namelist():
        return XlsxSurvey(archive)
    found = OdsSurvey()
    found.over(archive, "content.xml")
    return found
