"""The choice of logged days, which fitting and comparing share."""

from dash import html

from analysis.language import tr
from analysis.validation import Trial
from components import files, widgets
from components.scene import Scene, drive_of
from components.state import File
from components.widgets import Node
from physics.messages import InputError, Message


def day_ticks(scene: Scene) -> list[Node]:
    ticks = [
        widgets.tick(
            files.name_of(file.name, files.is_synthetic(scene, file)),
            f"form:{_field(file)}",
            _is_ticked(scene, file),
        )
        for file in scene.state.files
    ]
    return [html.H3(tr("Days")), html.Div(ticks, className="ticks")]


def ticked_trials(scene: Scene, but: str = "") -> list[Trial]:
    trials = [
        trial_of(scene, file) for file in scene.state.files if _is_ticked(scene, file) and file.id != but
    ]
    if not trials:
        raise InputError(Message("Tick at least one day that is not held out."))
    return trials


def trial_of(scene: Scene, file: File) -> Trial:
    try:
        trial = drive_of(scene.owner, file, scene.own_rig).trial
        if trial is None:
            raise InputError(Message("It has no temperature to compare with."))
    except InputError as error:
        raise InputError(
            Message(
                "“{name}” cannot be used; settle or untick it. {reason}", name=file.name, reason=error.message
            )
        ) from None
    return trial


def _field(file: File) -> str:
    return f"day-{file.id[:40].removesuffix('.csv')}"


def _is_ticked(scene: Scene, file: File) -> bool:
    return scene.form(_field(file), "true") == "true"
