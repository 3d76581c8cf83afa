"""`troughlab report`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import accuracy_given, emit, json_option, note, progress_bar, rig_options, write_file
from cli.days import split_path
from cli.import_flags import Importing, import_options
from cli.study_days import opened, study_given
from physics.messages import Message

if TYPE_CHECKING:
    from analysis.fitting import Fit
    from physics import Rig

_PATH = click.Path(path_type=Path)


@click.command("report")
@rig_options
@click.argument("files", nargs=-1, type=_PATH, metavar="[FILE]...")
@click.option(
    "--out",
    required=True,
    type=_PATH,
    metavar="HTML",
    help="The file to write. NAME.xlsx gives the workbook.",
)
@click.option(
    "--title", metavar="TEXT", help="The report's title; by default the study's, or the rig's name."
)
@click.option(
    "--language", "--lang", type=click.Choice(["en", "fr"]), default="en", help="The report's language."
)
@click.option(
    "--basis",
    type=click.Choice(["beam", "global"]),
    help="What efficiency is divided by; by default the beam.",
)
@click.option(
    "--accuracy",
    "accuracies",
    multiple=True,
    metavar="NAME=VALUE",
    help="A sensor's accuracy, as for evaluate. May be repeated.",
)
@import_options
@json_option
def command(
    rig: "Rig",
    files: tuple[Path, ...],
    out: Path,
    title: str | None,
    language: str,
    basis: str | None,
    accuracies: tuple[str, ...],
    importing: Importing,
    as_json: bool,
) -> None:
    """Write a self-contained report of a rig and its logs."""
    from analysis.language import speaking
    from analysis.reporting.exports import workbook
    from analysis.reporting.report import report
    from analysis.runs import Run, drive_with
    from physics import simulate

    if not files:
        importing.refuse_without_file(how="FILE")
    study, accuracy = study_given(), accuracy_given(accuracies)
    title = study.title if study and title is None else title or ""
    rig, fit = _fitted(rig, bool(accuracies))
    drives = [drive_with(log, rig, selection) for log, selection in importing.days(files, rig)]
    runs = []
    for drive in drives or (None,):
        with progress_bar("Running") as progress:
            runs.append(drive.run(rig, progress) if drive else Run(simulate(rig, progress=progress)))
    with speaking(language):
        first = runs[0]
        if out.suffix.lower() == ".xlsx":
            content = workbook(first.result, first.validation, first.log, fit, runs[1:], title)
        else:
            basis = basis or (study.basis if study else "beam")
            content = report(first.result.rig, runs, basis, fit, title, accuracy).encode()
    write_file(out, content, [split_path(path)[0] for path in files])
    warnings = list(dict.fromkeys(warning for run in runs for warning in run.result.warnings))
    judged = [(run.result.date, run.validation.verdict) for run in runs if run.validation]
    verdicts = [{"date": str(date), **verdict.to_json()} for date, verdict in judged]
    lines = [*(f"{date}: {verdict.label}. {verdict.text}" for date, verdict in judged), f"Wrote {out}"]
    emit({"out": str(out), "verdicts": verdicts, "warnings": warnings}, as_json, lambda: "\n".join(lines))


def _fitted(rig: "Rig", other_accuracies: bool) -> tuple["Rig", "Fit | None"]:
    """A study's fit and the rig at its values, unless something that the fit rests on has changed."""
    given = opened()
    if given is None or (saved := given.study.fit) is None:
        return rig, None
    if other_accuracies or not (saved.current and given.as_saved and rig == given.study.rig):
        note(
            Message(
                "The study's fit is left out, as the rig, the days or the accuracies are no longer the fit's."
            )
        )
        return rig, None
    if given.study.adopted_fit:
        return rig, saved.result
    note(Message("The study's rig is not at its fit. The report has the fitted values."))
    return saved.result.rig, saved.result
