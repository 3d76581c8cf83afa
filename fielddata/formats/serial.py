"""Rewrites what a microcontroller printed (`12:01:02.123 -> `, `name: value`, sentences) as a table."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from fielddata.limits import check_shape
from fielddata.tables.cells import kind
from fielddata.tables.table import count_values, find_separator, sample_of
from fielddata.text.grid import split
from fielddata.text.lines import Lines
from fielddata.text.units import find_unit
from fielddata.times.row_times import no_time_question

_PREFIX = re.compile(r"\s*(?:(\d\d:\d\d:\d\d(?:[.:]\d{3})?) ?->|\[([-\d/ :.]{8,26})\]) ?")
_STAMP = re.compile(
    r"(?:(?i:date|time(?:stamp)?|heure)\"?\s*[:=]\s*\"?)?(?<![\w.])"
    r"((?:\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\d{4}[-/]\d\d?[-/]\d)(?:[ T]\d\d?:\d\d?(?::\d\d?(?:\.\d+)?)?Z?)?"
    r"|\d\d?:\d\d?(?::\d\d?(?:\.\d+)?)?)( ?[AP]M\b)?(?!\d)"
)
_READING = re.compile(
    r"(?<![\w.])([-+]?\d+(?:\.\d+|,\d{1,2}(?![\d,.]))?|(?i:nan|ovf|inf)\b)(?![\d.]*\d)(?!\"?\s*[:=])"
    r"(?:\s?((?:[°*º]\s?|deg )?[A-Za-z%][\w/²^]*)(?![\w/²^]|\"?\s*[:=]))?"
)
_WEEKDAY = re.compile(
    r"(?i)\b(?:(?:mon|tues|wednes|thurs|fri|satur|sun)day"
    r"|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche)\b"
)
_LABELLED = re.compile(r"[^\W\d][\w ()\[\]°/%²]{0,40}\"?\s*[:=]\s*(?:[-+]?\d|nan)")
_TIMED = re.compile(r"(?i)clock|time|temps|heure|date|elapsed|millis|dur|epoch|unix|zeit|\b(?:ts?|m?s|min)\b")
_MANY_LINES = 20_000
_NINES = str.maketrans("012345678", "999999999")
_ELAPSED = "Elapsed (s)"


def as_table(lines: Lines, time_given: bool) -> list[str] | None:
    """Lines of a table if `lines` are a serial monitor's, else None.

    Unless the user has said how the rows are timed, a long text without any time is not worked through.
    """
    sample = [line[:2000] for line in sample_of(lines)]
    prefixed = sum(bool(_PREFIX.match(line)) for line in sample) > len(sample) / 2
    rests = [_PREFIX.sub("", line, count=1) for line in sample] if prefixed else sample
    separator = find_separator(rests)
    labelled = sum(bool(_LABELLED.search(_STAMP.sub(" ", line))) for line in rests) > 0.4 * len(rests)
    if separator in (None, " ") or labelled:
        wordy = [line for line in rests if (found := _readings(line)[1]) and found[0][0][:1].isalpha()]
        tabular = separator not in (None, " ") and not _mostly_words(rests, separator or " ")
        if len(wordy) > 0.4 * len(rests) and not tabular and (glimpse := _tabulate(sample)):
            if len(lines) > _MANY_LINES and not (time_given or _TIMED.search(glimpse[0])):
                raise no_time_question()
            return _tabulate(lines)
    if not prefixed:
        return None
    mark = separator or "\t"
    width = Counter(len(split(rest, mark)) for rest in rests).most_common(1)[0][0]
    return [_stamp_as_cell(line, mark, width) for line in lines]


def _mostly_words(lines: list[str], separator: str) -> bool:
    rows = [split(line, separator) for line in lines]
    return (
        sum(any(map(_LABELLED.match, cells)) and kind(cells[-1]) != "number" for cells in rows)
        > len(rows) / 2
    )


def _stamp_as_cell(line: str, separator: str, width: int) -> str:
    if not (prefix := _PREFIX.match(line)):
        return line
    rest = line[prefix.end() :]
    cells = split(rest, separator)
    if count_values(cells):
        return f"{prefix[1] or prefix[2]}{separator}{rest}"
    is_header = (
        len(cells) >= width - 1 and len(cells) >= min(width, 2) and not rest.rstrip().endswith((".", "!"))
    )
    return f"Clock{separator}{rest}" if is_header and rest.strip() else ""


class _Plan(NamedTuple):
    """Where in a line its stamps, its named values and the parts of its elapsed time stand."""

    stamps: list[slice]
    values: list[tuple[str, slice]]
    elapsed: list[tuple[slice, float]]


def _readings(line: str) -> tuple[str, list[tuple[str, str]]]:
    """A line's stamp, and its values by name."""
    line = line[:2000]
    # Lines that differ only in their numbers share one plan, unless a number is part of a name.
    shape = line.translate(_NINES)
    for place in _glued_digits(shape):
        shape = shape[:place] + line[place] + shape[place + 1 :]
    plan = _shared_plan(shape) or _plan(line)
    found = [(name, line[place]) for name, place in plan.values]
    if plan.elapsed:
        seconds = sum(float(line[place].replace(",", ".")) * factor for place, factor in plan.elapsed)
        found.append((_ELAPSED, f"{seconds:.3f}"))
    return " ".join([line[place] for place in plan.stamps]), found


@lru_cache(maxsize=1024)
def _glued_digits(shape: str) -> list[int]:
    """The places of digits that end a name or a unit, as in T1 and W/m2."""
    return [
        match.start() for match in re.finditer(r"(?<=[^\W\d]|[\^-])9(?![9:.,-])|(?<=[^\W\d])9(?=[:,])", shape)
    ]


@lru_cache(maxsize=1024)
def _shared_plan(shape: str) -> _Plan | None:
    plan = _plan(shape)
    return None if any("9" in name for name, _ in plan.values) else plan


def _plan(line: str) -> _Plan:
    prefix = _PREFIX.match(line)
    line = " " * prefix.end() + line[prefix.end() :] if prefix else line
    stamps = [slice(match.start(1), match.end()) for match in _STAMP.finditer(line)][:2]
    stamps.sort(key=lambda place: ":" in line[place])
    if prefix and not stamps:
        stamps = [slice(*prefix.span(1 if prefix[1] else 2))]
    for pattern in (_STAMP, _WEEKDAY):
        line = pattern.sub(lambda match: " " * len(match[0]), line)
    strict = bool(_LABELLED.search(line))
    plan, done, label = _Plan(stamps, [], []), 0, ""
    for match in _READING.finditer(line):
        before, found = line[done : match.start()], plan.values
        unit = find_unit(match[2]) if match[2] else None
        own = " ".join(re.sub(r"[:=,;|\"{}>]", " ", before).split()).strip("-. ")
        if own and not unit and (strict and not re.search(r"[:=]\s*\"?$", before)):
            continue  # The number is part of a name, as in "Sensor 1 temperature: 30".
        done = match.end() if unit else match.end(1)
        timing = not own or plan.elapsed or not found
        if unit and unit.quantity == "time" and match[1][-1].isdigit() and timing:
            plan.elapsed.append((slice(*match.span(1)), unit.factor))
            continue
        label = own or label
        name = f"{label} ({unit.name})" if unit else label
        if not label:
            name = f"{len(found) + 1} ({unit.name})" if unit else f"#{len(found) + 1}"
        while any(name == other for other, _ in found):
            name += "'"
        found.append((name, slice(*match.span(1))))
    return plan


def _tabulate(lines: Iterable[str]) -> list[str] | None:
    """One row per round of readings: a new round starts when a name comes again, or the first name does."""
    parsed = [_readings(line) for line in lines if line.strip()]
    counts = Counter(name for _, found in parsed for name, _ in found)
    most = max(counts.values(), default=0)
    names = [name for name, count in counts.items() if count >= max(2, 0.1 * most)]
    check_shape(most, len(names))
    wanted = set(names)
    rows: list[dict[str, str]] = []
    used, waiting = 0, ""
    for stamp, found in parsed:
        values = {name: value for name, value in found if name in wanted}
        if not values:
            waiting = stamp if not found and stamp else waiting
            continue
        used += 1
        if not rows or names[0] in values or values.keys() & rows[-1].keys():
            rows.append({"": stamp or waiting})
            waiting = ""
        rows[-1] |= values
    if used < 0.3 * len(parsed) or not rows:
        return None
    columns = ([""] if any(row[""] for row in rows) else []) + names
    header = "\t".join(name.lstrip("#") or "Clock" for name in columns)
    return [header, *("\t".join(row.get(name, "") for name in columns) for row in rows), ""]
