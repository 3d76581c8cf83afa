"""Adapters for loggers. Each recognises its maker's file, amends the table's names and returns its facts."""

import re
from collections.abc import Callable

import numpy as np

from fielddata.formats import labview
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table, split_decimals
from fielddata.text.units import find_unit, split_unit
from physics.messages import Message

_AMP_UNITS = ("degC", "degF", "°C", "°F", "V", "mV")
_CHANNEL = re.compile(r"(?i)CH ?(\d+)")


def graphtec(table: Table) -> Facts | None:
    """The GL family in any language: only the channel numbers are relied on."""
    rows = [cells for cells in table.above if any(cells)]
    header = [n for n, cells in enumerate(rows) if any(map(_CHANNEL.fullmatch, cells[2:]))][-1:]
    amps = {
        cells[0].upper(): cells for cells in rows[::-1] if len(cells) > 2 and _CHANNEL.fullmatch(cells[0])
    }
    branded = any(re.search(r"(?i)graphtec|\bGL\d{3}", cell) for cells in rows[:5] for cell in cells)
    if not (amps or branded):
        return None
    facts = Facts("Graphtec")
    if header and header[0] >= len(rows) - 2:
        table.names = table.fit(rows[header[0]])
        table.units = table.fit(rows[-1] if header[0] < len(rows) - 1 else [])
    facts.ignored = {column for column, name in enumerate(table.names) if name == "us"}
    if table.stamped[:1] == [1] and not _CHANNEL.fullmatch(table.names[0]):
        facts.ignored.add(0)
    for column, name in enumerate(table.names):
        if amp := amps.get(name.upper()):
            if not table.units[column]:
                table.units[column] = next(
                    (cell for cell in amp[2:] if cell.startswith("[") or cell in _AMP_UNITS),
                    "",
                )
            if amp[1] and not re.fullmatch(r"(?i)(?:CH)?\s*\d+", amp[1]):
                table.names[column] = f"{name} {amp[1][:200]}"
                facts.aliases[column] = (name, amp[1])
    return facts


def campbell(table: Table) -> Facts | None:
    """TOA5: a line about the station, then names, units and how each value was processed."""
    rows = [cells for cells in table.above if any(cells)]
    if len(rows) < 3 or rows[0][0].upper() != "TOA5":
        return None
    table.names, table.units = table.fit(rows[1]), table.fit(rows[2])
    averaged = len(rows) > 3 and "avg" in map(str.lower, rows[3])
    return Facts("Campbell TOA5", stamp="end" if averaged else None)


def unnamed_calendar(table: Table) -> Facts | None:
    """No header, and the date in numbers: Campbell's array, year, day, hhmm, or year, month, day, hour..."""
    if any(table.names) or table.stamped or len(table.names) < 5:
        return None

    def within(column: int, low: float, high: float) -> bool:
        values = table.numbers(column).values if column < len(table.names) else np.array([np.nan])
        return bool(np.mean((values >= low) & (values <= high) & (values == np.round(values))) > 0.9)

    if within(0, 1990, 2100) and within(1, 1, 12) and within(2, 1, 31) and within(3, 0, 24):
        parts = ["Year", "Month", "Day", "Hour"]
        for part in ("Minute", "Second"):
            if not within(len(parts), 0, 59) or len(parts) + 1 == len(table.names):
                break
            parts.append(part)
        table.names[: len(parts)] = parts
        return Facts()
    if (
        within(2, 1990, 2100)
        and within(0, 1, 31)
        and within(1, 1, 31)
        and within(3, 0, 24)
        and within(4, 0, 59)
    ):
        _join_date(table, within(5, 0, 59) and len(table.names) > 6)
        return Facts()
    if not (within(0, 1, 999) and within(1, 1985, 2100) and within(2, 1, 366) and within(3, 0, 2400)):
        return None
    table.names[:4] = ["Array", "Year", "DOY", "HHMM"]
    hhmm, seconds = table.numbers(3).values, table.numbers(4).values
    steps = np.diff(hhmm // 100 * 3600 + hhmm % 100 * 60 + seconds)
    repeats = (np.diff(hhmm) == 0).any() and len(table.names) > 5
    if (
        repeats
        and np.mean((seconds >= 0) & (seconds < 60)) > 0.9
        and steps[0] > 0
        and np.mean(steps == steps[0]) > 0.9
    ):
        table.names[4] = "Second"
    arrays = table.numbers(0).values
    kinds, counts = np.unique(arrays[np.isfinite(arrays)], return_counts=True)
    facts = Facts("Campbell mixed array", ignored={0}, rows=arrays == kinds[counts.argmax()])
    if len(kinds) > 1:
        facts.notes.append(
            Message(
                "The file mixes several output arrays; only the longest, {array:.0f}, was read.",
                array=float(kinds[counts.argmax()]),
            )
        )
    return facts


def _join_date(table: Table, has_seconds: bool) -> None:
    """Makes a stamp of the first three columns, whose order of day and month is then open like any date's."""
    parts = zip(*(table.numbers(column).values.tolist() for column in range(3)), strict=True)
    table.cells[0] = np.array(["{:.0f}/{:.0f}/{:.0f}".format(*part) for part in parts], "S16")
    table.stamped.append(0)
    table.clear_column(1)
    table.clear_column(2)
    table.names[3 : 5 + has_seconds] = ["Hour", "Minute", "Second"][: 2 + has_seconds]


def benchlink(table: Table) -> Facts | None:
    """The scan's default name holds its date month first, whatever order the computer gave the rows."""
    if table.names[0].lower() != "scan" or not table.stamped:
        return None
    facts = Facts("BenchLink")
    date = re.compile(r"(\d\d?)/(\d\d?)/\d{4}")
    titles = [" ".join(cells) for cells in table.above if cells[0].lower() == "name:"]
    named = date.search(titles[0]) if titles else None
    first = date.match(table.text(0, table.stamped[0]))
    if named and first and int(named[1]) == int(first[2]) != int(named[2]) == int(first[1]):
        facts.date_order = "dmy"
        facts.notes.append(
            Message(
                "The dates were read day first, because the scan's name has the same date month first. "
                "Set the date order if that is wrong."
            )
        )
    return facts


def by_column_names(table: Table) -> Facts | None:
    """Makers whose files are plain tables but for a counter or a setting among the columns."""
    names = [name.lower() for name in table.names]
    if names[:2] == ["created_at", "entry_id"]:
        unused = ("latitude", "longitude", "elevation", "status")
        return Facts("ThingSpeak", ignored={column for column, name in enumerate(names) if name in unused})
    titled = any("Plot Title" in cells[0] for cells in table.above)
    if titled or any("lgr s/n" in name or name.startswith("host connect") for name in names):
        events = re.compile("coupler|host connect|stopped|end of file|eof|button|started")
        labels = {n: re.search(r"LBL: ?([^)]+)", name) for n, name in enumerate(table.names)}
        return Facts(
            "HOBO",
            ignored={column for column, name in enumerate(names) if events.match(name)},
            aliases={column: (label[1],) for column, label in labels.items() if label},
        )
    if (
        len(names) > 2
        and table.stamped[:1] == [1]
        and re.match(r"celsius|fahrenheit|thermocouple\(", names[2])
    ):
        if (
            "serial number" in names
            and table.rows > 2
            and _holds_decimals(table, names.index("serial number"))
        ):
            raise split_decimals()
        return Facts("Lascar", ignored={0})
    if any(re.search(r" (?:ave\.|last) \(", name) for name in names):
        return Facts("PicoLog")
    return None


def _holds_decimals(table: Table, column: int) -> bool:
    return bool(np.mean(table.numbers(column).values < 100) > 0.5)


def share_last_name(table: Table) -> None:
    """Gives unnamed columns after a name in the plural, such as "Temperatures (C)", that column's unit."""
    last = max((column for column, name in enumerate(table.names) if name), default=None)
    if last is not None:
        stem, unit = split_unit(table.names[last])
        if stem.lower().endswith("s") and (unit := unit or find_unit(table.units[last])):
            table.units[last + 1 :] = [unit.name] * (len(table.names) - last - 1)


ADAPTERS: tuple[Callable[[Table], Facts | None], ...] = (
    labview.adapter,
    campbell,
    graphtec,
    benchlink,
    by_column_names,
    unnamed_calendar,
)
