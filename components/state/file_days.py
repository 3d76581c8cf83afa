"""A file of several tests is listed once for each, and those entries are kept alike."""

from contextlib import suppress

from analysis.days import days_of
from analysis.runs import is_only_weather
from components.state import uploads
from components.state.scene import Scene
from components.state.settings import MAX_FILES, File
from physics.messages import InputError, Message

_MOST_LISTED = 8
_OF_THE_FILE = {
    "options": ("date_order", "decimal", "time_unit", "clock_shift_h", "stamp", "keep_flagged"),
    "selection": ("target", "beam_method", "meter", "wind_height_m"),
}


def list_tests(scene: Scene, file: File) -> None:
    """Makes the file's entry its first test, lists the others, and holds the last one out of a fit."""
    state, rig = scene.state, scene.own_rig
    try:
        logs = uploads.tables_of(scene.owner, file, scene.said)
        logs = [log for log in logs if not is_only_weather(log, file.selection, rig)]
        tests = [test for test in days_of(logs, rig, file.selection) if test.rows > 1]
    except InputError:
        return  # Shown as the file's problem.
    if len(tests) < 2:
        if tests and tests[0].log.options.sheet and tests[0].log.sheets[0] != tests[0].log.options.sheet:
            file.options = tests[0].log.options
        return
    dates = [test.date for test in tests]
    entries = []
    for number, test in enumerate(tests[: min(_MOST_LISTED, MAX_FILES + 1 - len(state.files))], 1):
        # An entry is labelled by its day, so tests that share one go by their sheets.
        shared = test.date and dates.count(test.date) > 1 and len(test.log.days) < 2
        day = None if shared else test.selection.day or (test.date if len(test.log.days) == 1 else None)
        selection = test.selection.model_copy(update={"day": day})
        id = file.id if number == 1 else f"{file.source}@{number}"
        entries.append(File(id=id, name=file.name, options=test.log.options, selection=selection))
    state.files = [entry for old in state.files for entry in (entries if old.id == file.id else [old])]
    if len(entries) > 1 and scene.form("holdout") not in [entry.id for entry in state.files]:
        state.forms = state.forms | {"holdout": entries[-1].id}
    if len(entries) < len(tests):
        scene.said.append(
            Message(
                "“{name}” holds {count} tests, of which {listed} are listed. Choose another by its day or "
                "sheet on the Data tab.",
                name=file.name,
                count=len(tests),
                listed=len(entries),
            )
        )


def follow(scene: Scene, file: File, before: File, name: str) -> None:
    """After the setting `name` changed: the file's other days follow, unless they have one of their own."""
    _redate(scene, file, before)
    for part in (part for part, names in _OF_THE_FILE.items() if name in names):
        old, new = (getattr(getattr(one, part), name) for one in (before, file))
        for other in scene.state.files:
            if other.source == file.source and getattr(getattr(other, part), name) == old != new:
                was = other.model_copy()
                setattr(other, part, getattr(other, part).model_copy(update={name: new}))
                _redate(scene, other, was)


def _redate(scene: Scene, file: File, before: File) -> None:
    """A day that came from the file is read again with another sheet or date order."""
    if file.selection.day and file.options.layout != before.options.layout:
        with suppress(InputError):
            old, new = (uploads.log_of(scene.owner, one) for one in (before, file))
            day = file.selection.day
            if day in (old.parsed.facts.date, *old.days) and day not in new.days:
                file.selection = file.selection.model_copy(update={"day": new.date or new.parsed.facts.date})
