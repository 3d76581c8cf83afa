"""`troughlab study`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import accuracy_given, emit, json_option, note, progress_bar, rig_options, table, write_file
from cli.days import split_path
from cli.import_flags import Importing, import_options
from cli.study_days import opened
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.study import Study, StudyDay
    from physics import Rig

_PATH = click.Path(path_type=Path)


@click.command("study")
@rig_options
@click.argument("files", nargs=-1, type=_PATH, metavar="[FILE]...")
@click.option("--out", required=True, type=_PATH, metavar="NAME.troughlab", help="The file to write.")
@click.option("--title", metavar="TEXT", help="What the study is called.")
@click.option("--free", metavar="A,B", help="Fit these parameters, and keep the fit and its values.")
@click.option(
    "--holdout",
    multiple=True,
    type=_PATH,
    metavar="FILE",
    help="A day to predict but not fit. May be repeated.",
)
@click.option(
    "--accuracy",
    "accuracies",
    multiple=True,
    metavar="NAME=VALUE",
    help="A sensor's ±, as for evaluate. May be repeated.",
)
@json_option
@import_options
def command(
    rig: "Rig",
    files: tuple[Path, ...],
    out: Path,
    title: str | None,
    free: str | None,
    holdout: tuple[Path, ...],
    accuracies: tuple[str, ...],
    as_json: bool,
    importing: Importing,
) -> None:
    """Keep a rig, its logs and a fit in one file, which any command takes as its RIG."""
    from analysis.fitting import fit, usual_free
    from analysis.study import SUFFIX, Study, StudyFit, write_study

    if out.suffix.lower() != SUFFIX:
        raise InputError(Message("A study's name must end in {suffix}.", suffix=SUFFIX))
    if not (files or holdout):
        importing.refuse_without_file(how="FILE")
    given = opened()
    before = given.study if given else Study(rig, free=usual_free(rig))
    study = replace(before, rig=rig, accuracy=accuracy_given(accuracies))
    if not (given and given.as_saved):
        days = _days(rig, files, holdout, importing)
        study = replace(study, days=days, shown=0 if days else None)
    if free:
        names = tuple(free.replace(",", " ").split())
        with progress_bar("Fitting") as progress:
            found = fit(rig, study.trials(), names, study.trials("held_out"), progress, study.accuracy)
        study = replace(study, rig=found.rig, free=names, fit=StudyFit(rig, found))
    elif study.fit and (accuracies or study != before):
        study = replace(study, fit=replace(study.fit, current=False))
    if study.fit and not study.fit.current:
        note(Message("The study's fit was made with other settings. Fit again with --free."))
    study = replace(study, title=study.title if title is None else title)
    write_file(out, write_study(study), [split_path(path)[0] for path in (*files, *holdout)])
    data = {
        "out": str(out),
        "title": study.title,
        "days": [{"name": day.label, "sha256": day.sha256, "use": day.use} for day in study.days],
        "fit": study.fit and study.fit.result.to_json(),
        "warnings": list(study.fit.result.warnings) if study.fit else [],
    }
    emit(data, as_json, lambda: f"{_text(study)}Wrote {out}")


def _days(
    rig: "Rig", files: tuple[Path, ...], holdout: tuple[Path, ...], importing: Importing
) -> tuple["StudyDay", ...]:
    """Each is tried against the rig, so that a question about it is asked now and not months later."""
    from analysis.runs import drive_with, is_only_weather
    from analysis.study import StudyDay, Use
    from fielddata.reader import content_of

    given, apart, days = opened(), importing.days(holdout, rig), []
    for path, held in [
        *((one, False) for one in files if one not in holdout),
        *((one, True) for one in holdout),
    ]:
        kept = given.day_at(path) if given else None
        content = kept.content if kept else content_of(split_path(path)[0], None)[0]
        for log, selection in importing.days([path], rig, but=() if held else apart):
            use: Use = "held_out" if held else "fitted"
            if kept and not held and (kept.use == "unused" or not holdout):
                use = kept.use
            if is_only_weather(log, selection, rig):
                use = "weather"
            else:
                drive_with(log, rig, selection)
            days.append(StudyDay(log.name, content, log.options, selection, use))
    return tuple(days)


def _text(study: "Study") -> str:
    days = [(number, day.label, day.use.replace("_", " ")) for number, day in enumerate(study.days, 1)]
    estimates = study.fit.result.estimates if study.fit else {}
    fitted = [
        (name, own.value, own.low, own.high, "yes" if own.identifiable else "no")
        for name, own in estimates.items()
    ]
    blocks = (
        (days, ("Day", "File", "Use")),
        (fitted, ("Parameter", "Fitted", "95 % low", "95 % high", "Identifiable")),
    )
    return "".join(f"{table(rows, headers)}\n\n" for rows, headers in blocks if rows)
