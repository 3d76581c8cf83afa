"""`troughlab report`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import emit, json_option, progress_bar, rig_options, write_file
from cli.days import split_path
from cli.import_flags import Importing, import_options

if TYPE_CHECKING:
    from physics import Rig

_PATH = click.Path(path_type=Path)


@click.command("report")
@rig_options
@click.argument("files", nargs=-1, type=_PATH, metavar="[FILE]...")
@click.option("--out", required=True, type=_PATH, metavar="HTML", help="The file to write.")
@click.option(
    "--language", "--lang", type=click.Choice(["en", "fr"]), default="en", help="The report's language."
)
@click.option(
    "--basis", type=click.Choice(["beam", "global"]), default="beam", help="What efficiency is divided by."
)
@import_options
@json_option
def command(
    rig: "Rig",
    files: tuple[Path, ...],
    out: Path,
    language: str,
    basis: str,
    importing: Importing,
    as_json: bool,
) -> None:
    """Write a self-contained report of a rig and its logs."""
    from analysis.language import speaking
    from analysis.reporting.report import report
    from analysis.runs import Run, drive_with
    from physics import simulate

    if not files:
        importing.refuse_without_file(how="FILE")
    drives = [drive_with(log, rig, selection) for log, selection in importing.days(files, rig)]
    runs = []
    for drive in drives or (None,):
        with progress_bar("Running") as progress:
            runs.append(drive.run(rig, progress) if drive else Run(simulate(rig, progress=progress)))
    with speaking(language):
        write_file(
            out, report(runs[0].result.rig, runs, basis).encode(), [split_path(path)[0] for path in files]
        )
    warnings = list(dict.fromkeys(warning for run in runs for warning in run.result.warnings))
    judged = [(run.result.date, run.validation.verdict) for run in runs if run.validation]
    verdicts = [{"date": str(date), **verdict.to_json()} for date, verdict in judged]
    lines = [*(f"{date}: {verdict.label}. {verdict.text}" for date, verdict in judged), f"Wrote {out}"]
    emit({"out": str(out), "verdicts": verdicts, "warnings": warnings}, as_json, lambda: "\n".join(lines))
