"""The page's settings as a study, and a study as the page's settings."""

from contextlib import suppress

from analysis.study import Study, StudyDay, StudyPin, Use
from components.panels.evaluation import accuracy_of
from components.state import store, uploads
from components.state.actions import action
from components.state.scene import Scene
from components.state.settings import MAX_FILES, File, Pin
from components.tabs.calibrate import days, fitting
from fielddata.rigfile import rig_from_table, rig_table
from physics.messages import InputError, Message

_OF_A_STUDY = ("title", "holdout", "day-", "free-", "accuracy-")
"""How the names begin of the fields that a study sets."""


def study_of(scene: Scene) -> Study:
    state = scene.state
    logs, ticked = days.logs(scene), days.ticked(scene)
    contents = {
        file.source: uploads.content_of(scene.owner, file)
        for file in (*state.files, *(pin.file for pin in state.pins if pin.file))
    }

    def day(file: File, use: Use) -> StudyDay:
        return StudyDay(file.name, contents[file.source], file.options, file.selection, use)

    def use(file: File) -> Use:
        if file not in logs:
            return "weather"
        return "held_out" if file.id == scene.form("holdout") else "fitted" if file in ticked else "unused"

    return Study(
        scene.own_rig,
        tuple(day(file, use(file)) for file in state.files),
        scene.form("title"),
        state.files.index(state.file) if state.file else None,
        accuracy_of(scene),
        fitting.free_of(scene),
        state.basis,
        tuple(
            StudyPin(pin.name, rig_from_table(pin.rig), day(pin.file, "unused") if pin.file else None)
            for pin in state.pins
        ),
        fitting.last_fit(scene),
    )


@action("opened")
def _open(scene: Scene, name: str, value: str) -> None:
    """`value` is what the upload route answered for the study `name`."""
    study, state = store.fetch((scene.owner, "receipt", value)), scene.state
    if not isinstance(study, Study):
        raise InputError(Message("“{name}” did not reach the server. Try again.", name=name))
    if len(study.days) > MAX_FILES:
        raise InputError(
            Message(
                "“{name}” has {count} days, and the page lists at most {most}. Use it on the command line.",
                name=name,
                count=len(study.days),
                most=MAX_FILES,
            )
        )
    files: list[File] = []
    for day in study.days:
        files.append(_listed(scene.owner, day, files))
    state.replace_rig(study.rig, name)
    state.opened = (name, state.rig)
    state.files, state.basis = files, study.basis
    state.active = None if study.shown is None else files[study.shown].id
    known = list(files)
    state.pins = [
        Pin(
            name=pin.name,
            rig=rig_table(pin.rig),
            file=_pinned(scene.owner, pin.day, known) if pin.day else None,
        )
        for pin in study.pins
    ]
    others = {key: text for key, text in state.forms.items() if not key.startswith(_OF_A_STUDY)}
    state.forms = others | _forms(study, files) | {"opened": value}
    fitting.restore(Scene(state, scene.owner), study.free, study.fit)
    scene.said.append(Message("The study “{name}” is open.", name=study.title or name))
    if [day.use for day in study.days].count("held_out") > 1:
        scene.said.append(
            Message("The page holds out one day, the last. The other held-out days are unticked.")
        )


def _forms(study: Study, files: list[File]) -> dict[str, str]:
    held = [file.id for file, day in zip(files, study.days, strict=True) if day.use == "held_out"]
    forms = {"title": study.title, "holdout": held[-1] if held else ""}
    for file, day in zip(files, study.days, strict=True):
        if day.use in ("unused", "held_out") and file.id != forms["holdout"]:
            forms[days.tick_field(file)] = "false"
    for name, own in study.accuracy.model_dump(exclude_unset=True).items():
        forms[f"accuracy-{name}"] = repr(own).removesuffix(".0")
    return forms


def _listed(owner: str, day: StudyDay, earlier: list[File]) -> File:
    """The day as an upload, with an id that none of the `earlier` has."""
    number = 1 + [file.source for file in earlier].count(day.sha256)
    id = day.sha256 if number == 1 else f"{day.sha256}@{number}"
    file = File(id=id, name=day.name, options=day.options, selection=day.selection)
    if number == 1:
        store.keep((owner, file.source), day.content)
        with suppress(InputError):  # Shown as the file's problem.
            store.keep((owner, file.source, "synthetic"), uploads.log_of(owner, file).synthetic)
    return file


def _pinned(owner: str, day: StudyDay, known: list[File]) -> File:
    """Going back to a pin then sets that day's entry as it was, and does not list the day twice."""
    for file in known:
        if (file.source, file.options.sheet, file.selection.day) == (
            day.sha256,
            day.options.sheet,
            day.selection.day,
        ):
            return File(id=file.id, name=day.name, options=day.options, selection=day.selection)
    known.append(_listed(owner, day, known))
    return known[-1]
