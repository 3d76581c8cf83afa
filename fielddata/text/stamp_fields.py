"""The fields of dates and times written as text, without deciding which is the day and which the month.

pandas settles that order by a guess, so stamps are taken apart here. Cells are grouped by their shape (the
text with every digit made 0), one pattern is matched per shape, and the digits are read as arrays.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from fielddata.text.grid import Texts
from fielddata.text.lines import Rows
from fielddata.text.units import plain
from physics.arrays import Array, Mask

_MONTHS = ("jan", "f[eé][bv]", "m[aä]r", "a[pv]r", "ma[yi]", "jun|juin", "jul|juil", "aug|ao[uû]", "sep",
           "o[ck]t", "nov", "d[eé][cz]")  # fmt: skip
_NAME = rf"(?:{'|'.join(_MONTHS)})[a-zéû]{{0,6}}\.?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun|lun|mardi|mer|jeu|ven|sam|dim)[a-z]{0,6}[.,]?\s+)?"
_DATES = (
    r"(?P<a>0000|00?)(?P<mark>[-/.])(?P<b>00?)(?P=mark)(?P<c>0000|00?)",
    r"(?P<a>0000)年(?P<b>00?)月(?P<c>00?)日",
    rf"(?P<a>0000)[-/ ](?P<name>{_NAME})[-/ ](?P<c>00?)",
    rf"(?P<c>00?)(?:er|st|nd|rd|th)?[-/. ]{{0,2}}(?P<name>{_NAME})[-/, ]{{0,2}}(?P<a>0000|00)",
    rf"(?P<name>{_NAME})[- ]+(?P<c>00?)(?:st|nd|rd|th)?[-, ]+(?P<a>0000|00)",
)
_HALF = r"\s*(?P<half>[ap])\.?\s?m\.?"
_NOON = r"\s?(?:noon|midi)"
_FRACTION = r"(?:[.,:](?P<fraction>0+))?"
_ZONE = r"(?:\s*(?P<zone>z|[a-z]{2,3}[tc])?\s*(?:(?P<sign>[-+])(?P<zh>00?):?(?P<zm>00)?)?)"
_CLOCKS = (
    rf"(?P<h>0{{1,3}}):(?P<m>00?)(?::(?P<s>00?){_FRACTION})?(?:{_HALF}|{_NOON}|\s?h(?:rs?)?)?",
    rf"(?P<h>00?):(?P<m>00):(?P<s>00){_HALF}:(?P<fraction>000)",
    r"(?P<h>00?):(?P<m>00)\s?(?P<half>[ap])",
    rf"(?P<h>00)(?:\.(?P<m>00))?{_NOON}",
    r"(?P<h>00?)\s?h\s?(?P<m>00?)(?:\s?(?:min|mn|m|:)\s?(?:(?P<s>00)\s?s?)?)?",
    r"(?P<h>00?)h",
    rf"(?P<h>00?)(?:\.(?P<m>00))?{_HALF}",
)
_AFTER_A_DATE = (
    rf"(?P<h>00?)[-.](?P<m>00)(?:[-.](?P<s>00){_FRACTION})?",
    r"(?P<h>00)(?P<m>00)(?P<s>00)?",
)
_JOIN = r"(?:\s\([a-z]{3,9}\)\s|\s*(?:--|[-,@à])\s*|\s+at\s+|\s+|[t_:])"
_COMPACT = r"(?P<a>0000)(?P<b>00)(?P<c>00)"
_PATTERNS = [
    re.compile(rf"\[?{pattern}\]?", re.IGNORECASE)
    for pattern in (
        *(
            _WEEKDAY + date + _JOIN + clock + _ZONE
            for date in (*_DATES, _COMPACT)
            for clock in (*_CLOCKS, *_AFTER_A_DATE)
        ),
        *(_WEEKDAY + date for date in _DATES),
        r"(?P<a>0000)(?P<mark>-?)(?P<b>00)(?P=mark)(?P<c>00)(?P<h>00):(?P<m>00)(?::(?P<s>00))?",
        r"(?P<a>0000)(?P<mark>-?)(?P<b>00)(?P=mark)(?P<c>00)[t_](?P<h>00)(?P<zone>z)?",
        *(clock + r"(?:\s*(?P<zone>z|utc|gmt))?" for clock in _CLOCKS),
        rf"{_CLOCKS[0]},? +(?:- )?{_DATES[0]}",
        r"(?P<days>0{1,3}):(?P<h>00):(?P<m>00):(?P<s>00)[:.,](?P<fraction>000)",
        rf"{_WEEKDAY}(?P<name>{_NAME}) +(?P<c>00?) {_CLOCKS[0]}{_ZONE} (?P<a>0000)",
    )
]
_UNTIL = re.compile(r"\s*(?:/|--?|[–~])\s*|\s+(?:to|à|bis)\s+")
ZONES_H = {"z": 0, "tu": 0, "utc": 0, "gmt": 0, "wat": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "eat": 3}
_TO_SHAPE = str.maketrans("123456789\u00a0\u202f", "000000000  ")


@dataclass(frozen=True, eq=False)
class Stamps:
    """A column of stamps. Every array is NaN where a cell lacks that part.

    Attributes:
        date: The date's three numbers in the order written, one row each.
        year_first: Where that order is certainly year, month, day.
        dotted: Whether dates are written with dots, which only day-first countries do.
        clock_s: Hours, minutes and seconds as seconds. Negative where minutes or seconds pass 60.
        has_seconds: Whether any cell gives seconds.
        has_halves: Whether any cell says AM or PM.
        utc_offset_h: The zone written in the cell.
        starts: Whether the cells are intervals, such as 9:00-10:00, of which these are the starts.
    """

    date: Array
    year_first: Mask
    dotted: bool
    clock_s: Array
    has_seconds: bool
    has_halves: bool
    utc_offset_h: Array
    starts: bool = False


def _whole(shape: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(shape) for pattern in _PATTERNS)), None)


@lru_cache(maxsize=4096)
def _match(shape: str) -> re.Match[str] | None:
    """The stamp that a shape is or, if it is an interval between two times, the first of them."""
    if len(shape) >= 60 or "0" not in shape:
        return None
    if (match := _whole(shape)) or len(re.findall(r"0[:hH]", shape)) < 2:
        return match
    for mark in _UNTIL.finditer(shape):
        start = _whole(shape[: mark.start()])
        end = start and _whole(shape[mark.end() :])
        if start and end and "h" in start.groupdict() and "h" in end.groupdict():
            # In 1:00-2:00 pm the start would be read as night.
            return start if bool(start.groupdict().get("half")) == bool(end.groupdict().get("half")) else None
    return None


def is_stamp(cell: str) -> bool:
    """Whether a cell is shaped like a date, a time of day or both.

    >>> [is_stamp(cell) for cell in ("6 avril 2021 8h30", "20180101:0010", "1.00pm", "12.5")]
    [True, True, True, False]
    """
    return _match(cell.translate(_TO_SHAPE)) is not None


def _shapes(cells: Texts) -> Iterator[tuple[str, Rows | slice]]:
    """Each shape among the cells, and the rows that have it."""
    letters = cells.view(np.uint8)
    shapes = letters - np.uint8(ord("0"))
    shapes *= shapes < 10
    np.subtract(letters, shapes, out=shapes)
    words = shapes.view(np.uint64).reshape(len(cells), -1)
    changed = np.zeros(len(cells), bool)
    changed[0] = True
    for word in words.T:
        changed[1:] |= word[1:] != word[:-1]
    heads = np.flatnonzero(changed)
    distinct, index = np.unique(shapes.view(cells.dtype)[heads], return_inverse=True)
    texts = [shape.decode("utf-8", "replace") for shape in distinct.tolist()]
    if len(texts) == 1:
        yield texts[0], slice(None)
        return
    index = np.repeat(index.astype(np.min_scalar_type(len(texts))), np.diff(heads, append=len(cells)))
    yield from zip(
        texts, np.split(np.argsort(index, kind="stable"), np.cumsum(np.bincount(index))[:-1]), strict=True
    )


def split_stamps(cells: Texts) -> Stamps:
    """The parts of stamps in UTF-8, whose fixed width is a multiple of 8."""
    letters = cells.view(np.uint8).reshape(len(cells), -1)
    date = np.full((3, len(cells)), np.nan)
    clock, offset = np.full((2, len(cells)), np.nan)
    year_first = np.zeros(len(cells), bool)
    seen: set[str] = set()
    for shape, rows in _shapes(cells):
        if not (match := _match(bare := shape.strip(" \"'").translate(_TO_SHAPE))):
            continue
        part = {name: text for name, text in match.groupdict().items() if text}
        field = _read_digits(match, shape, letters[rows])
        seen |= {*part, part.get("mark", ""), "" if match.string == bare else "until"}
        if "a" in part:
            month = month_number(part["name"]) if "name" in part else field["b"]
            date[0, rows], date[1, rows], date[2, rows] = field["a"], month, field["c"]
            year_first[rows] = "name" in part or len(part["a"]) == 4
        if "h" in part:
            hour, minute, second = field["h"], field.get("m", 0.0), field.get("s", 0.0)
            if "half" in part:
                hour = np.where(hour > 12, hour, hour % 12 + 12 * (part["half"].lower() == "p"))
            fraction = field.get("fraction", 0.0) / 10.0 ** min(len(part.get("fraction", "")), 9)
            seconds = field.get("days", 0.0) * 86_400.0 + hour * 3600 + minute * 60 + second + fraction
            clock[rows] = np.where((minute < 60) & (second < 61), seconds, -1.0)
        if "sign" in part:
            offset[rows] = (field["zh"] + field.get("zm", 0.0) / 60) * (-1 if part["sign"] == "-" else 1)
        elif "zone" in part:
            offset[rows] = ZONES_H.get(part["zone"].lower(), np.nan)
    if "half" in seen:
        _mend_noon(clock)
    if "sign" in seen and _are_ends(offset, clock):
        offset[:], seen = np.nan, seen | {"until"}
    offset[np.abs(offset) > 14] = np.nan
    return Stamps(date, year_first, "." in seen, clock, "s" in seen, "half" in seen, offset, "until" in seen)


def _are_ends(offset_h: Array, clock_s: Array) -> bool:
    """Whether what looks like a zone in `09:00-10:00` moves on with the time, as an interval's end does."""
    ends, lengths = offset_h[:50], np.round(-3600 * offset_h[:50] - clock_s[:50]) % 86_400
    return len(set(ends[ends <= 0].tolist())) > 2 and bool(np.mean(lengths <= 6 * 3600) > 0.8)


def _mend_noon(clock_s: Array) -> None:
    """Puts "12:00 am" at noon where it stands between the late morning and the early afternoon."""
    small = np.concatenate(([False], (clock_s >= 0) & (clock_s < 3600), [False]))
    for first, after in np.flatnonzero(np.diff(small)).reshape(-1, 2).tolist():
        if first > 0 and 10 <= clock_s[first - 1] / 3600 < 12.99:
            clock_s[first:after] += 12 * 3600 * (after == len(clock_s) or 12 <= clock_s[after] / 3600 <= 14)


def _read_digits(
    match: re.Match[str], shape: str, letters: NDArray[np.uint8]
) -> dict[str, NDArray[np.int32]]:
    """Each numeric field of cells that share a shape, given as one row of bytes each."""
    fields, lead = {}, len(shape) - len(shape.lstrip(" \"'"))
    for name, text in match.groupdict().items():
        if text and text[0] == "0":
            start, value = len(shape[: lead + match.start(name)].encode()), np.zeros(len(letters), np.int32)
            for place in range(start, start + min(len(text), 9)):
                value *= 10
                value += letters[:, place] - np.uint8(ord("0"))
            fields[name] = value
    return fields


def month_number(name: str) -> float:
    """From 1 to 12 for a month's English, French or German name, else NaN."""
    if not re.fullmatch(_NAME, name := plain(name).strip(), re.IGNORECASE):
        return np.nan
    return next(n for n, start in enumerate(_MONTHS, 1) if re.match(start, name, re.IGNORECASE))
