"""Several tests typed into one sheet, side by side or one below another."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fielddata.formats.written_dates import Readings, dates_in
from fielddata.options import Question
from fielddata.tables.cells import kind
from fielddata.tables.sections import SENSOR_TITLE, Section
from fielddata.tables.table import count_values, find_separator, sample_of
from fielddata.text.grid import split
from fielddata.text.lines import Lines
from fielddata.text.names import words_of
from fielddata.text.stamp_fields import Stamps, split_stamps
from physics.messages import Message

_MOST_LINES = 5000
_MOST_CELLS = 100_000
_LEAST_ROWS = 3
_TIME = re.compile(
    r"(?:local |solar |elapsed )?(?:time|temps|heures?|hours?|duree|minutes)\b(?! (?:stamp|zone))"
)
_TEST = re.compile(r"\b(?:day|jour|journee|test|essai|run|trial|exp\w*|table|tableau|case|cas)\b")

Cells = list[list[str]]


class SeveralTests(Question):
    """The table holds several tests, which are its `choices`."""


@dataclass(frozen=True, eq=False)
class Part:
    """One of a sheet's tests. It is chosen like a sheet, by one of `names`."""

    name: str
    names: tuple[str, ...]
    lines: Lines


def split_choice(choice: str | None) -> tuple[str | None, int | None]:
    """The sheet and the test's number. No sheet's own name has a slash.

    >>> split_choice("April/2"), split_choice("April")
    (('April', 2), ('April', None))
    """
    match = re.fullmatch(r"(.*)/([0-9]{1,4})", choice or "")
    return (match[1], int(match[2])) if match else (choice, None)


def choose(lines: Lines, sheet: str | None, number: int | None) -> Part | None:
    """The test with this number, or None if the lines hold only one. Asks if there is no such number."""
    if len(lines) > _MOST_LINES or (separator := find_separator(sample_of(lines))) in (None, " "):
        return None
    if sum(line.count(separator or "") for line in lines) > _MOST_CELLS:
        return None
    rows = [split(line, separator or "") for line in lines]
    tests = [test for block in _side_by_side(rows) for test in _stacked(block)]
    if len(tests) < 2 or _are_sensors(tests):
        return None
    names = tuple(f"{sheet or 'table'}/{n}" for n in range(1, len(tests) + 1))
    if number is None or not 1 <= number <= len(tests):
        raise SeveralTests(
            Message("The table holds {count} tests, each with its own times. Choose one.", count=len(tests)),
            "sheet",
            [(name, _title(test) or name) for name, test in zip(names, tests, strict=True)],
        )
    quoted = (
        [f'"{cell}"' if (separator or "") in cell else cell for cell in row] for row in tests[number - 1]
    )
    return Part(names[number - 1], names, Lines.of([*map((separator or "").join, quoted), ""]))


def _are_sensors(blocks: list[Cells]) -> bool:
    """Whether each block is one sensor of the same test, rather than a test."""
    parts = [Section(_title(rows), rows[(_header(rows) or (0, 0))[0]], 0, len(rows)) for rows in blocks]
    single = all(len(p.valued) == 1 and (not p.title or SENSOR_TITLE.match(p.title)) for p in parts)
    return single and len({part.sensor for part in parts}) == len(parts)


def _header(rows: Cells) -> tuple[int, int] | None:
    """The first row of names, and its column of times."""
    for place, cells in enumerate(rows[:40]):
        if sum(kind(cell) == "text" for cell in cells) >= 2 and not count_values(cells):
            column = next((n for n, cell in enumerate(cells) if _TIME.match(words_of(cell))), None)
            if column is not None:
                return place, column
    return None


def _title(rows: Cells) -> str:
    place = (_header(rows) or (0, 0))[0]
    titles = [" ".join(filter(None, cells)) for cells in rows[:place] if any(cells)]
    return titles[-1][:80] if titles else ""


def _dates(rows: Cells) -> list[Readings]:
    return [date for cells in rows for date in dates_in(" ".join(cells))]


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _side_by_side(rows: Cells) -> list[Cells]:
    """Blocks that repeat the same names, each with a column of times."""
    if not (found := _header(rows)):
        return [rows]
    place, column = found
    names = rows[place]
    lead = column - next(n for n, name in enumerate(names) if name)
    starts = [n - lead for n, name in enumerate(names) if name == names[column]]
    spans = list(pairwise([*starts, max(map(len, rows))]))
    named = [{name for name in names[first:after] if name} for first, after in spans]
    if len(spans) < 2 or any(len(own & named[0]) < 2 for own in named):
        return [rows]
    times = [[_cell(cells, first + lead) for cells in rows[place:]] for first, _ in spans]
    # With equal times nothing is lost by reading all as one table, unless each has a date of its own.
    if not lead and all(own == times[0] for own in times) and len(_dates(rows[:place])) < 2:
        return [rows]
    return [[cells[first:after] for cells in rows] for first, after in spans]


def _stacked(rows: Cells) -> list[Cells]:
    """Runs of rows whose times start again after a title, a header or a change of the day's number."""
    if not (found := _header(rows)):
        return [rows]
    place, column = found
    names = [words_of(name) for name in rows[place]]
    data = [
        n
        for n in range(place + 1, len(rows))
        if kind(_cell(rows[n], column)) in ("stamp", "number") and count_values(rows[n]) >= 2
    ]
    if len(data) < 2 * _LEAST_ROWS or any("date" in name for name in names):
        return [rows]
    texts = [rows[n][column] for n in data]
    stamps = _stamps(texts)
    if np.isfinite(stamps.date[0]).any() or _dates([rows[data[0]]]):
        return [rows]
    of_day = bool(np.isfinite(stamps.clock_s).any()) and stamps.clock_s[0] > 0
    times = np.where(np.isfinite(stamps.clock_s), stamps.clock_s, [_leading_number(text) for text in texts])
    hour = 3600 if np.isfinite(stamps.clock_s[0]) else 1
    if times[0] >= 5 * hour and np.nanmax(times) < 13 * hour:  # Afternoons without PM.
        times = times + 12 * hour * (times < min(times[0], 7 * hour))
    counter = next((n for n, name in enumerate(names) if _TEST.fullmatch(name)), None)
    if counter is not None and {"month", "mo", "mm", "mois", "year"} & set(names):
        return [rows]
    cuts, dated = [0], _dates(rows[: data[0]])[-1:]
    for at in (np.flatnonzero((np.diff(times) < 0) | (np.diff(data) > 1)) + 1).tolist():
        between = rows[data[at - 1] + 1 : data[at]]
        own = _dates([cells for cells in between if cells not in rows[:place]])[-1:]
        redated, dated = bool(own and dated and own != dated), own or dated
        if not (redated or times[at] < times[at - 1]):
            continue
        text = " ".join(
            " ".join(cells) for cells in between if cells != rows[place] and cells not in rows[:place]
        )
        titled = bool(_TEST.search(words_of(text)) or own)
        counted = counter is not None and _cell(rows[data[at]], counter) not in (
            "",
            _cell(rows[data[at - 1]], counter),
        )
        # Past noon or midnight a clock falls back within one test.
        fall_h = (times[at - 1] - times[at]) / hour
        counted = counted and not (18 <= fall_h <= 24 and "min" not in names[column])
        anew = of_day and bool(between) and times[at] >= 5 * 3600 and times[at - 1] - times[at] > 1800
        if (titled or counted or anew) and min(at - cuts[-1], len(data) - at) >= _LEAST_ROWS:
            cuts.append(at)
    if len(cuts) < 2:
        return [rows]
    tests = []
    for first, after in pairwise([*cuts, len(data)]):
        above = rows[data[first - 1] + 1 if first else 0 : data[first]]
        if not _header(above):
            above = [*above, *rows[place : data[0]]]
        tests.append([*above, *rows[data[first] : data[after - 1] + 1]])
    return tests


def _leading_number(text: str) -> float:
    match = re.match(r"[0-9]+(?:[.,][0-9]+)?", text)
    return float(match[0].replace(",", ".")) if match else np.nan


def _stamps(texts: list[str]) -> Stamps:
    return split_stamps(np.array([text.encode()[:63] for text in texts], "S64"))


def titles(above: Cells, is_part: bool) -> list[str]:
    """The lines that may date a table. Over one test of several, that is the nearest with a date."""
    lines = [" ".join(cells) for cells in above[-20:]]
    return [line for line in lines if dates_in(line)][-1:] if is_part else lines


def words_among(lines: Lines) -> list[str]:
    """The lines of a typed sheet that are not readings."""
    return [line for line in lines.between(0, _MOST_LINES) if count_values(re.split(r"[,;\t]", line)) < 2]
