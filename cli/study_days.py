"""A study as RIG: its days stand in for the files that a command was not given, as STUDY@NUMBER."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from cli.days import split_path
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.fitting import Fit
    from analysis.study import Study, StudyDay
    from physics import Rig

_KEY = "troughlab.study"


@dataclass
class Opened:
    """
    Attributes:
        as_saved: Whether the command uses all its days, and reads them as they were saved.
    """

    path: Path
    study: "Study"
    as_saved: bool = False

    def day_at(self, path: Path | str | None) -> "StudyDay | None":
        """The day that STUDY@NUMBER names. None for any other file."""
        file, choice = split_path(Path(path)) if path else (None, None)
        if file != self.path:
            return None
        if choice not in [str(place + 1) for place in range(len(self.study.days))]:
            listed = [f"{number}: {day.label}" for number, day in enumerate(self.study.days[:12], 1)]
            raise InputError(
                Message("Name a study's day as STUDY@NUMBER: {days}.", days="; ".join(listed) or "–")
            )
        return self.study.days[int(str(choice)) - 1]

    def fill_in(self, values: dict[str, Any], on: dt.date | None, flagged: bool) -> None:
        """Puts its days into a command's empty FILE arguments. With `--day`, only the ones `on` that day."""
        context = click.get_current_context()
        study, command = self.study, context.command.name
        if values.get("basis") and context.get_parameter_source("basis") is ParameterSource.DEFAULT:
            values["basis"] = study.basis
        every = {Path(f"{self.path}@{number}"): day for number, day in enumerate(study.days, 1)}
        shown = [] if study.shown is None else [list(every)[study.shown]]
        chosen = every
        if on and every and not any(values.get(key) for key in ("file", "files", "weather", "log")):
            chosen = {path: day for path, day in every.items() if (day.selection.day or day.log.date) == on}
            shown = [path for path in shown if path in chosen or not chosen] or list(chosen)
            if not chosen and "files" in values:
                raise InputError(Message("The study has no day {date}.", date=str(on)))

        def used(*uses: str) -> tuple[Path, ...]:
            return tuple(path for path, day in chosen.items() if day.use in uses)

        logs = used("fitted", "held_out", "unused")
        if "files" in values and not values["files"]:
            self.as_saved = not (flagged or values.get("holdout"))
            if command == "fit" or (command == "figure" and (values["free"] or values["holdout"])):
                apart = values["holdout"] or used("held_out")
                files = tuple(one for one in used("fitted", "held_out") if one not in apart)
                values |= {"files": files, "holdout": apart}
            elif command == "compare":
                values["files"] = used("fitted", "held_out")
            else:
                values["files"] = tuple(chosen) if command == "study" else logs or tuple(shown)
        elif "file" in values and not values["file"]:
            values["file"] = next((path for path in (*shown, *logs) if every[path].use != "weather"), None)
        elif command in ("simulate", "sweep") and shown and not (values["weather"] or values.get("log")):
            values["log" if "log" in values and shown[0] in logs else "weather"] = shown[0]


def open_rig(name: str) -> "Rig":
    """The rig that RIG names. If that is a study, `opened` gives it from now on."""
    from fielddata.rigfile import find_rig

    if not name.lower().endswith((".troughlab", ".zip")):
        return find_rig(name)
    from analysis.study import read_study

    found = click.get_current_context().meta[_KEY] = Opened(Path(name), read_study(name))
    return found.study.rig


def opened() -> Opened | None:
    context = click.get_current_context(silent=True)
    return context.meta.get(_KEY) if context else None


def study_given() -> "Study | None":
    """The study that was given as RIG, for its title, accuracies and pins."""
    return found.study if (found := opened()) else None


def study_fit(rig: "Rig") -> "Fit | None":
    """The study's fit, if the rig is at its values and the command line has changed nothing it rests on."""
    found = opened()
    return found.study.adopted_fit if found and found.as_saved and rig == found.study.rig else None
