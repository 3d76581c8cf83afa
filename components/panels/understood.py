"""What was understood of the chosen file: a line of its roles, and plots of the columns in question."""

from contextlib import suppress

import numpy as np
from dash import html

from analysis.language import number, tr
from analysis.reporting.labels import ROLE_LABELS
from components import widgets
from components.figures.sketches import sparkline
from components.state import uploads
from components.state.scene import Scene
from components.state.settings import File
from components.widgets import Node
from fielddata import Channel, Log, Question
from fielddata.log import time_label
from fielddata.options import ROLES
from fielddata.text.units import split_unit
from physics.messages import InputError, Message

MOST_PLOTS = 24
_MOST_TIME_PLOTS = 4
"""Each takes a reading of the whole file."""
_LIGHTS = {
    "level_beam": Message("Beam on the horizontal"),
    "plane": ROLE_LABELS["plane"],
    "normal": Message("Global, facing the sun"),
}
READING_CHOICES = {
    "date_order": (
        Message("Date order"),
        {
            "dmy": Message("Day, month, year"),
            "mdy": Message("Month, day, year"),
            "ymd": Message("Year, month, day"),
        },
    ),
    "decimal": (Message("Decimal mark"), {"point": Message("Point"), "comma": Message("Comma")}),
    "time_unit": (
        Message("Times are in"),
        {
            "ms": Message("Milliseconds"),
            "s": Message("Seconds"),
            "min": Message("Minutes"),
            "h": Message("Hours"),
            "d": Message("Days"),
            "clock": Message("Time of day"),
            "unix": Message("Unix time"),
            "excel": Message("Excel serial days"),
        },
    ),
    "stamp": (
        Message("A stamp marks"),
        {
            "instant": Message("An instant"),
            "start": Message("The start of an interval"),
            "middle": Message("The middle of an interval"),
            "end": Message("The end of an interval"),
        },
    ),
}
_METERS: dict[str | None, str] = {"plane": "plane", "sun": "normal"}
_SYMBOLS = {"C": "°C", "F": "°F", "deg": "°", "1": ""}
_POWERS = str.maketrans("23", "²³")
Preview = tuple[str, float | str, float | str, str]
"""A column's picture, its lowest and its highest value, and their unit."""


def summary(scene: Scene, file: File) -> Node:
    """Each role with its column and unit. Nothing while the file cannot be read."""
    try:
        log = uploads.log_of(scene.owner, file)
    except InputError:
        return None
    clock = [] if log.options.step_s else [log.parsed.headings[n] for n in sorted(log.parsed.times.columns)]
    entries = [_entry(tr("Time"), " + ".join(dict.fromkeys(clock)))] if clock else []
    used = [*filter(None, map(log.channel, ROLES)), *(one for one in log.channels if one.light)]
    for channel in used:
        light = channel.light or (_METERS.get(file.selection.meter) if channel.role == "ghi" else None)
        label = _LIGHTS[light] if light else ROLE_LABELS[str(channel.role)]
        named = split_unit(channel.name)[1]
        in_name = named and named.name == channel.unit and channel.name.endswith((")", "]"))
        entries.append(
            _entry(tr(label), channel.name, "" if in_name else _symbol(channel), _doubt(log, channel))
        )
    if not used:
        entries.append(html.Span(tr("No column has a role yet.")))
    parts = [part for entry in entries for part in (" ", entry)][1:]
    if scene.state.tab != "data":
        parts += [" ", widgets.button(tr("Change on the Data tab"), "choose", "tab", "data", "link")]
    return html.P(parts, id="understood")


def _entry(label: str, column: str, unit: str = "", doubt: str = "") -> Node:
    """The column's name is isolated, so that one in Arabic does not reorder the line."""
    mark: list[Node] = [" ", html.Span(doubt, className="tag")] if doubt else []
    return html.Span([html.B(label), "\u00a0", html.Bdi(column), f" ({unit})" if unit else "", *mark])


def _doubt(log: Log, channel: Channel) -> str:
    """A role is a guess where the reader says that it took this column for it."""
    named = any(one.column == channel.name and one.role for one in log.options.columns)
    if (
        channel.role
        and not named
        and any(
            (note.values.get("name"), note.values.get("role")) == (channel.name, channel.role)
            for note in log.warnings
        )
    ):
        return tr("role and unit guessed") if channel.unit_guessed else tr("role guessed")
    return tr("unit guessed") if channel.unit_guessed else ""


def _symbol(channel: Channel) -> str:
    unit = channel.unit or ""
    return _SYMBOLS.get(unit, unit.translate(_POWERS)) if channel.quantity else unit


def plotted_answers(scene: Scene, file: File, question: Question, labels: dict[str, str]) -> list[Node]:
    """A button for each answer that is a column, with its plot. Empty for other questions."""
    key = ("previews", scene.owner, file.source, file.options, question.option, tuple(labels))
    previews = uploads.remembered(key, lambda: _previews(scene.owner, file, question.option, list(labels)))
    if not previews:
        return []
    buttons = [
        widgets.button([html.Bdi(text), *_plot(previews.get(value))], "answer", question.option, value)
        for value, text in list(labels.items())[:MOST_PLOTS]
    ]
    return [html.Div(buttons, className="candidates")]


def _plot(preview: Preview | None) -> list[Node]:
    if preview is None:
        return []
    picture, *ends, unit = preview
    first, last = (end if isinstance(end, str) else number(end) for end in ends)
    span = tr("{first} to {last}", first=first, last=last)
    return [html.Img(src=picture, alt=""), html.Small(f"{span} {unit}".strip())]


def _previews(owner: str, file: File, option: str, answers: list[str]) -> dict[str, Preview]:
    found: dict[str, Preview | None] = {}
    if option in ROLES:
        with suppress(InputError):
            log = uploads.log_of(owner, file)
            for channel in (one for one in log.channels if one.name in answers[:MOST_PLOTS]):
                if len(good := channel.values[channel.usable()]):
                    picture = sparkline(log.time_s, channel)
                    found[channel.name] = (picture, float(good.min()), float(good.max()), _symbol(channel))
    elif option in ("time_column", "time_unit"):
        for answer in answers[:_MOST_TIME_PLOTS]:
            with suppress(InputError):
                answered = file.model_copy(update={"options": file.options.answer(option, answer)})
                found[answer] = _times(uploads.log_of(owner, answered))
    return {answer: preview for answer, preview in found.items() if preview}


def _times(log: Log) -> Preview | None:
    """The times that an answer gives, row by row: a sound clock is a straight line."""
    if log.clock == "none":
        return None
    times = Channel("", None, False, None, log.time_s, np.zeros(log.rows, np.uint8))
    picture = sparkline(np.arange(log.rows, dtype=float), times)
    first, last = float(log.time_s.min()), float(log.time_s.max())
    if log.clock != "elapsed":
        return picture, time_label(log.date, first), time_label(log.date, last), ""
    unit, size = ("h", 3600) if last >= 7200 else ("min", 60) if last >= 120 else ("s", 1)
    return picture, first / size, last / size, unit
