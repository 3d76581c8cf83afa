"""The Data tab: what was understood of the chosen file, with every guess open to change."""

from collections.abc import Mapping
from functools import partial

from dash import html

from analysis.inputs.beam import DEFAULT_METHOD, METERS, METHODS
from analysis.language import number, tr
from analysis.reporting.labels import ROLE_LABELS
from components import widgets
from components.figures.sketches import sparkline
from components.panels import files, understood
from components.state import uploads
from components.state.actions import action, not_offered
from components.state.scene import Scene
from components.state.settings import File
from components.view import View
from components.widgets import Node, select, text_field
from fielddata import Channel, Log
from fielddata.limits import MAX_BYTES, MAX_COLUMNS, MAX_ROWS
from fielddata.log import time_label
from fielddata.options import ROLES, ColumnOptions
from fielddata.text.units import UNITS, units_for
from physics.messages import InputError, Message

_FIRST_CHANNELS = 30


def show(scene: Scene, view: View) -> None:
    file = scene.state.file
    view.fill("panel", "data", _layout)
    files.show_list(scene, view)
    try:
        log = uploads.log_of(scene.owner, file) if file else None
    except InputError:
        log = None
    reading = (file and (file.id, file.options.layout), log is None, scene.state.refusals)
    roles = log and [(channel.role, channel.unit) for channel in log.channels]
    everything = scene.form("channels") == "all"
    view.fill("file-facts", (reading, file and file.options), lambda: _facts(file, log))
    view.fill("file-settings", reading, lambda: file and _settings(file, log))
    if file and view.is_stale("read-day", (file.selection.day, scene.conditions.date)):
        usual = str(scene.conditions.date or tr("YYYY-MM-DD"))
        view.set("read-day", value=str(file.selection.day or ""), placeholder=usual)
    view.fill("file-channels", (reading, roles, everything), lambda: log and _channels(log, everything))
    for place, channel in _listed(log, everything) if log else ():
        assert log is not None
        view.fill(f"preview-{place}", log.options, partial(_preview, log, channel))
    if view.is_stale("file-notes", (reading, scene.conditions.warnings)):
        view.set(
            "file-notes", children=widgets.notes(scene.conditions.warnings or (log.warnings if log else ()))
        )


def _layout() -> Node:
    first = [
        html.Div(id="file-facts"),
        widgets.card(tr("Files"), files.drop_zone(), html.Div(id="file-list")),
    ]
    return [
        html.Div(first, className="beside"),
        *(html.Div(id=f"file-{part}") for part in ("channels", "settings")),
    ]


def _facts(file: File | None, log: Log | None) -> Node:
    notes = html.Div(id="file-notes")
    if file is None:
        about = [
            tr(
                "Drop a file as the logger wrote it, or as Excel saved it. Graphtec, Arduino, Campbell, "
                "HOBO, BenchLink, PicoLog, LabVIEW, ThingSpeak, Lascar and hand-typed tables are read, and "
                "EPW, TMY3, NSRDB, PVGIS and NASA POWER weather."
            ),
            tr(
                "A file may have {megabytes} MB, {rows} million rows and {columns} columns. It stays on "
                "the computer that runs Troughlab.",
                megabytes=MAX_BYTES // 2**20,
                rows=MAX_ROWS // 10**6,
                columns=MAX_COLUMNS,
            ),
        ]
        return widgets.card(
            tr("No file is in use"), *(html.P(text, className="prose") for text in about), notes
        )
    if log is None:
        return widgets.card(
            file.name, widgets.hint(tr("This file has not been read yet; see the message above.")), notes
        )
    facts = [(tr("Format"), tr(log.format)), (tr("Rows"), str(log.rows))]
    if log.clock != "none":
        first, last = (time_label(log.date, time_s) for time_s in (log.time_s.min(), log.time_s.max()))
        span = tr(
            "{first} to {last}, as elapsed time" if log.clock == "elapsed" else "{first} to {last}",
            first=first,
            last=last,
        )
        facts += [(tr("Period"), span), (tr("Usual step"), f"{number(log.step_s)} s")]
    if log.utc_offset_h is not None:
        facts.append((tr("Time zone"), f"UTC{number(log.utc_offset_h, '+g')}"))
    return widgets.card(
        file.name,
        widgets.pairs(facts, "plain"),
        notes,
        widgets.download(tr("Save as a tidy table (CSV)"), "table"),
    )


def _settings(file: File, log: Log | None) -> Node:
    options, selection = file.options, file.selection

    def choice(label: str, name: str, labels: Mapping[str, str], value: object) -> Node:
        return select(label, f"read:{name}", {"": tr("Automatic"), **labels}, str(value or ""))

    def typed(label: str, name: str, value: object, example: str) -> Node:
        return text_field(
            label,
            f"read:{name}",
            number(value, ".10g") if isinstance(value, float) else str(value or ""),
            example,
        )

    part = [
        typed(tr("Day"), "day", selection.day, ""),
        typed(tr("From"), "start", selection.start, "HH:MM"),
        typed(tr("To"), "end", selection.end, "HH:MM"),
        typed(tr("Clock shift (h)"), "clock_shift_h", options.clock_shift_h, "0"),
        select(
            tr("Beam from global by"),
            "read:beam_method",
            {k: tr(v) for k, v in METHODS.items()},
            selection.beam_method or DEFAULT_METHOD,
        ),
        select(
            tr("The global meter was"),
            "read:meter",
            {k: tr(v) for k, v in METERS.items()},
            selection.meter or "horizontal",
        ),
        typed(
            tr("Anemometer height (m)"),
            "wind_height_m",
            selection.wind_height_m,
            number(log.wind_height_m) if log and log.wind_height_m else tr("at the rig"),
        ),
    ]
    reading = [
        choice(tr(label), name, {key: tr(text) for key, text in labels.items()}, getattr(options, name))
        for name, (label, labels) in understood.READING_CHOICES.items()
    ]
    headings = log.parsed.headings if log else [options.time_column] if options.time_column else []
    reading.append(
        choice(tr("Time column"), "time_column", {name: name for name in headings}, options.time_column)
    )
    reading.append(typed(tr("Or a fixed step (s)"), "step_s", options.step_s, ""))
    if sheets := (log.sheets if log else [options.sheet] if options.sheet else []):
        reading.insert(0, choice(tr("Sheet"), "sheet", {name: name for name in sheets}, options.sheet))
    return widgets.card(
        tr("What to use"),
        html.Div(part, className="fields"),
        widgets.tick(tr("Use flagged points too"), "read:keep_flagged", options.keep_flagged),
        html.H3(tr("How to read it")),
        html.Div(reading, className="fields"),
    )


def _listed(log: Log, everything: bool) -> list[tuple[int, Channel]]:
    return [
        (place, c) for place, c in enumerate(log.channels) if everything or c.role or place < _FIRST_CHANNELS
    ]


def _channels(log: Log, everything: bool) -> Node:
    rows = [_channel_row(log, place, channel) for place, channel in _listed(log, everything)]
    headers = [tr("Column"), tr("Role"), tr("Unit"), tr("Preview"), tr("Scale"), tr("Offset")]
    more = widgets.button(tr("Show all {count} columns", count=len(log.channels)), "form", "channels", "all")
    lead = tr(
        "Reading = value × scale + offset, in the unit chosen. These settings are remembered for files "
        "with the same columns."
    )
    table = widgets.table(tr("Columns"), headers, rows)
    return widgets.card(tr("Columns"), table, more if len(rows) < len(log.channels) else None, lead=lead)


def _channel_row(log: Log, place: int, channel: Channel) -> list[Node]:
    name, role, unit = channel.name, channel.role, channel.unit
    own = next((one for one in log.options.columns if one.column == name), ColumnOptions(column=name))
    roles = {"none": tr("Not used"), **{str(key): tr(ROLE_LABELS[key]) for key in ROLES}}
    units = {key: key for key in units_for(role)} if role else {}
    scale, offset = number(own.scale, ".10g"), number(own.offset, ".10g")
    return [
        html.Span(name, className="wraps"),
        select(tr("Role of {name}", name=name), f"column:role:{place}", roles, role or "none", True),
        select(tr("Unit of {name}", name=name), f"column:unit:{place}", units, unit or "", True)
        if role
        else unit,
        html.Div(id=f"preview-{place}"),
        text_field(tr("Scale of {name}", name=name), f"column:scale:{place}", scale, "1", True),
        text_field(tr("Offset of {name}", name=name), f"column:offset:{place}", offset, "0", True),
    ]


def _preview(log: Log, channel: Channel) -> Node:
    good = channel.values[channel.usable()]
    facts = [tr("{first} to {last}", first=number(good.min()), last=number(good.max()))] if len(good) else []
    facts += [tr("unit guessed")] * channel.unit_guessed
    flagged = [tr("{kind}: {note}", kind=flag.label, note=count) for flag, count in channel.counts.items()]
    picture = html.Img(src=sparkline(log.time_s, channel), alt="")
    return html.Div(
        [
            picture,
            html.Div([html.Small(", ".join(facts)), html.Small(", ".join(flagged), className="flagged")]),
        ],
        className="preview",
    )


@action("column")
def _set_column(scene: Scene, name: str, value: str) -> None:
    file = files.active_file(scene)
    channels = {
        str(place): channel for place, channel in enumerate(uploads.log_of(scene.owner, file).channels)
    }
    setting, _, place = name.partition(":")
    if place not in channels or setting not in ("role", "unit", "scale", "offset"):
        raise not_offered()
    channel = channels[place]
    settings: dict[str, object] = {setting: value}
    if setting in ("scale", "offset"):
        settings[setting] = files.typed_number(value, float(setting == "scale"))
    elif setting == "role" and value in ROLES:
        # A column in volts gets the role's usual unit, which its scale then has to make true.
        fitting = units_for(value)
        settings["unit"] = (
            fitting[0]
            if channel.unit in UNITS and channel.unit not in fitting and not channel.unit_guessed
            else None
        )
        if settings["unit"]:
            scene.said.append(
                Message(
                    "“{name}” was logged in {unit}. Give the scale and offset that turn it into {wanted}.",
                    name=channel.name,
                    unit=channel.unit,
                    wanted=fitting[0],
                )
            )
    file.options = file.options.with_column(channel.name, **settings)
    files.remember_mapping(scene, file)
