"""The choice of logged days, which fitting and comparing share."""

import zlib

from dash import html

from analysis.language import tr
from analysis.runs import is_only_weather
from analysis.validation import Trial
from components import widgets
from components.panels import files
from components.state import uploads
from components.state.scene import Scene, drive_of
from components.state.settings import File
from components.widgets import Node
from physics.messages import InputError, Message


def logs(scene: Scene) -> list[File]:
    """The loaded files, but for those that hold only weather."""

    def is_log(file: File) -> bool:
        try:
            return not is_only_weather(uploads.log_of(scene.owner, file), file.selection, scene.own_rig)
        except InputError:
            return True

    return list(filter(is_log, scene.state.files))


def ticked(scene: Scene) -> list[File]:
    return [file for file in logs(scene) if scene.form(tick_field(file), "true") == "true"]


def day_ticks(scene: Scene) -> list[Node]:
    chosen = ticked(scene)
    ticks = [
        widgets.tick(
            files.name_of(file.label, files.is_synthetic(scene, file)),
            f"form:{tick_field(file)}",
            file in chosen,
        )
        for file in logs(scene)
    ]
    return [html.H3(tr("Days")), html.Div(ticks, className="ticks")]


def trial_of(scene: Scene, file: File) -> Trial:
    try:
        trial = drive_of(scene.owner, file, scene.own_rig).trial
    except InputError as error:
        raise InputError(
            Message(
                "“{name}” cannot be used; correct its settings or untick it. {reason}",
                name=file.label,
                reason=error.message,
            )
        ) from None
    assert trial is not None
    return trial


def tick_field(file: File) -> str:
    return f"day-{zlib.crc32(ascii(file.id).encode()):08x}"
