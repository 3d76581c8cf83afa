"""LabVIEW measurement files (.lvm): one X column, one per channel or none, in one segment or many."""

import re

import numpy as np

from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from fielddata.text.lines import Lines
from physics.messages import InputError, Message

_TITLE = "LabVIEW Measurement"
_SETTINGS = ("X0", "Delta_X", "Date", "Time")


def as_one_segment(lines: Lines) -> Lines:
    """The lines under the first header only, each with its X value counted from the first segment's start."""
    if not lines[0].startswith(_TITLE):
        return lines
    mark = "," if lines[0].startswith(f"{_TITLE},") else "\t"
    kept: list[str] = []
    settings: dict[str, str] = {}
    first: dict[str, str] | None = None
    start = step = shift = row = 0.0
    for line in lines:
        head, _, rest = line.partition(mark)
        if head == "X_Value":
            if first is None:
                first = dict(settings)
                kept.append(line)
            start, step, row = _number(settings.get("X0", "")), _number(settings.get("Delta_X", "")), 0
            # Some programs start every segment's X anew, and only its clock tells when.
            shift = _seconds_between(first, settings) if settings.get("X0") == first.get("X0") else 0.0
        elif first is None or head[:1].isalpha() or head.startswith("*"):
            if head in _SETTINGS:
                settings[head] = rest.partition(mark)[0]
            kept += [line] * (first is None)
        elif rest.strip() and (shift or not head):
            x = shift + (_number(head) if head else start + step * row)
            if not head and not (abs(x) < 1e10 and step > 0):
                raise InputError(
                    Message("This LabVIEW file has neither X values nor Delta_X. Export it again.")
                )
            written = f"{x:.9f}".replace(".", "," if mark != "," and re.search(r"\d,\d", rest) else ".")
            kept.append(written + mark + rest)
            row += 1
        else:
            kept.append(line)
    return Lines.of(kept)


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def _seconds_between(first: dict[str, str], later: dict[str, str]) -> float:
    try:
        start, end = (
            np.datetime64(f"{s['Date'].replace('/', '-')}T{s['Time'].replace(',', '.')[:15]}", "us")
            for s in (first, later)
        )
    except (KeyError, ValueError):
        return 0.0
    return float((end - start) / np.timedelta64(1, "s"))


def adapter(table: Table) -> Facts | None:
    if not table.above or not table.above[0][0].startswith(_TITLE):
        return None
    settings = {cells[0]: cells for cells in table.above}
    facts = Facts("LabVIEW")
    table.names = table.fit(settings.get("X_Value", table.names))
    table.units = table.fit(["", *settings.get("Y_Unit_Label", [""])[1:]])
    xs = [column for column, name in enumerate(table.names) if name == "X_Value"]
    if len(xs) > 1:  # Each channel's settings then stand over its X column or beside it.
        labels = [label for label in table.units if label]
        table.units = [""] * len(table.names)
        if len(labels) == len(xs) and xs[-1] + 1 < len(table.names):
            for column, label in zip(xs, labels, strict=True):
                table.units[column + 1] = label
    facts.ignored = {*xs, *(column for column, name in enumerate(table.names) if name == "Comment")}
    facts.elapsed_s = table.numbers(0).values
    if len(settings.get("Date", [])) > 1 and len(settings.get("Time", [])) > 1:
        facts.notes.append(
            Message(
                "The header says that logging began on {date} at {time}. Set the rig's date and start to "
                "that.",
                date=settings["Date"][1],
                time=settings["Time"][1][:5],
            )
        )
    return facts
