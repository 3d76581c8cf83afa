"""Files with several headers: a block for each sensor, or a second table of something else."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fielddata.tables.cells import kind
from fielddata.text.grid import split
from fielddata.text.lines import Lines
from fielddata.text.names import words_of
from fielddata.text.units import split_unit

VALUE = re.compile(r"(?:sensor |raw |mean )?(?:value|val|state|valeur|reading|mesure|measured value)")
_TIME = re.compile(r"\b(?:time|timestamp|datetime|date|day|temps|heure|jour|last changed)\b")
SENSOR_TITLE = re.compile(r"(?i)[#\s]*(?:sensor|capteur|sonde|channel|probe|entity|variable)\w*\W+(\w.*)")


@dataclass(frozen=True)
class Section:
    """A header and the lines under it, numbered from 0."""

    title: str
    names: list[str]
    header: int
    after: int

    @property
    def valued(self) -> list[int]:
        return [n for n, name in enumerate(self.names) if name and not _TIME.search(words_of(name))]

    @property
    def stems(self) -> set[str]:
        return {words_of(split_unit(self.names[n])[0]) for n in self.valued}

    @property
    def sensor(self) -> str:
        """What its one column of readings measures, if its title or else its name tells."""
        name = self.names[self.valued[0]]
        if titled := SENSOR_TITLE.fullmatch(self.title):
            return f"{titled[1]} {name}"
        if VALUE.fullmatch(words_of(split_unit(name)[0])) and not re.search(
            r"\d\d|(?i:test|day|jour|essai)", self.title
        ):
            unit = split_unit(name)[1]
            return f"{self.title.strip('# :')} ({unit.name})" if unit else self.title.strip("# :")
        return name


def find_sections(lines: Lines, separator: str, first: int, odd: list[int]) -> list[Section]:
    """One for the last header above line `first`, and one for each among the `odd` lines below."""
    headers = []
    for number in [*range(max(0, first - 3), first), *odd]:
        cells = split(lines[number], separator)
        named = sum(kind(cell) == "text" for cell in cells)
        if named == sum(map(bool, cells)) > 1 and any(_TIME.search(words_of(cell)) for cell in cells[:3]):
            below = [split(line, separator) for line in lines.between(number + 1, number + 4)]
            if any(kind(cell) == "number" for row in below for cell in row) and named >= min(
                sum(map(bool, row)) for row in below if any(row)
            ):
                headers.append(number)
    headers = [n for n in headers if n < first][-1:] + [n for n in headers if n >= first]
    if len(headers) < 2 or headers[0] >= first:
        return []
    sections = []
    for header, after in pairwise([*headers, len(lines)]):
        over = [cell for cell in split(lines[header - 1], separator) if cell] if header else []
        title = "" if any(kind(cell) == "stamp" for cell in over) else " ".join(over)
        sections.append(Section(title, split(lines[header], separator), header, after))
    return sections


def one_sensor_per_row(lines: Lines, separator: str, sections: list[Section]) -> Lines | None:
    """Blocks of a time and one sensor's readings each, as one long table; None if they are anything else."""
    lead = sections[0].valued
    if any(len(s.valued) != 1 or s.valued != lead or not s.sensor for s in sections) or lead == [0]:
        return None
    if len({section.sensor for section in sections}) < 2:
        return None
    at = lead[0]
    written, forms = ["\t".join([*sections[0].names[:at], "sensor", "value"])], set()
    for section in sections:
        rows = (split(line, separator) for line in lines.between(section.header + 1, section.after))
        timed = [row for row in rows if len(row) > at and kind(row[at - 1]) in ("stamp", "number")]
        forms |= {":" in "".join(row[:at]) for row in timed[-1:]}
        sensor = section.sensor
        written += ["\t".join([*row[:at], sensor, row[at]]) for row in timed]
    return Lines.of([*written, ""]) if len(forms) == 1 else None


def are_pairs(names: list[str], stamped: list[int]) -> bool:
    """Whether each sensor has a column of times to its left, all headed alike but for the sensor's name."""
    if len(names) < 4 or len(names) % 2 or stamped != list(range(0, len(names), 2)):
        return False
    words = [set(words_of(name).split()) for name in names]
    heads = {frozenset(filter(str.isalpha, words[n] - words[n + 1])) for n in stamped}
    return len(heads) == 1 and bool(_TIME.search(words_of(names[0]))) and len({*names[1::2]}) == len(stamped)


def pairs_as_rows(rows: list[str], separator: str, sensors: list[str]) -> Lines:
    """Side-by-side pairs of a time and a reading, as one long table."""
    cut = [split(row, separator) for row in rows]
    written = (
        f"{cells[2 * n]}\t{sensor}\t{cells[2 * n + 1]}"
        for n, sensor in enumerate(sensors)
        for cells in cut
        if len(cells) > 2 * n + 1 and cells[2 * n]
    )
    return Lines.of(["time\tsensor\tvalue", *written, ""])


def other_tables(sections: list[Section]) -> tuple[list[Section], list[Section]]:
    """The sections of the longest table, and those that share none of its columns."""
    longest = sections[int(np.argmax([section.after - section.header for section in sections]))]
    others = [s for s in sections if s.stems and not s.stems & longest.stems]
    return [section for section in sections if section not in others], others
