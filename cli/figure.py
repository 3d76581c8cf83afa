"""`troughlab figure`."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from cli.common import accuracy_given, emit, json_option, progress_bar, rig_options, write_file
from cli.compare import split_values
from cli.days import split_path
from cli.import_flags import Importing, import_options
from cli.study_days import study_fit
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from physics import Rig

_PATH = click.Path(path_type=Path)


@click.command("figure")
@rig_options
@click.argument("files", nargs=-1, type=_PATH, metavar="[FILE]...")
@click.option("--out", required=True, type=_PATH, metavar="NAME.pdf|svg|png", help="The file to write.")
@click.option(
    "--panels",
    default="temperature",
    show_default=True,
    metavar="A,B",
    help="Of temperature, efficiency, heat_loss, residual, sunlight, parity, sun and air.",
)
@click.option(
    "--width-mm", type=float, default=90, show_default=True, help="One column is about 90, two 190."
)
@click.option("--values", metavar="NAME=A,B,C", help="Draw a curve for each value of a parameter.")
@click.option("--free", metavar="A,B", help="Fit these parameters first, and draw the fit.")
@click.option(
    "--holdout",
    multiple=True,
    type=_PATH,
    metavar="FILE",
    help="Fit first, without this day. May be repeated.",
)
@click.option("--language", "--lang", type=click.Choice(["en", "fr"]), default="en", help="Of the figure.")
@click.option(
    "--basis", type=click.Choice(["beam", "global"]), default="beam", help="What efficiency is divided by."
)
@import_options
@json_option
def command(
    rig: "Rig",
    files: tuple[Path, ...],
    out: Path,
    panels: str,
    width_mm: float,
    values: str | None,
    free: str | None,
    holdout: tuple[Path, ...],
    language: str,
    basis: Literal["beam", "global"],
    importing: Importing,
    as_json: bool,
) -> None:
    """Draw a figure for print, of a rig and its logs."""
    from analysis.fitting import fit, usual_free
    from analysis.language import speaking
    from analysis.reporting.printing import figure
    from analysis.validation import prepare

    if values and (free or holdout):
        raise InputError(Message("A figure shows either several values or a fit. Leave one of them out."))
    held = importing.days(holdout, rig) if holdout else []
    days, found, accuracy = importing.days(files, rig, but=held), study_fit(rig), accuracy_given(())
    if not days:
        importing.refuse_without_file(how="FILE")
    if free or holdout:
        fitted, apart = ([prepare(log, rig, selection) for log, selection in own] for own in (days, held))
        with progress_bar("Fitting") as progress:
            found = fit(rig, fitted, _names(free) if free else usual_free(rig), apart, progress, accuracy)
    with speaking(language), progress_bar("Running") as progress:
        drawn = figure(
            rig, [*days, *held], _names(panels), width_mm, out.suffix[1:].lower(),
            fit=found, values=split_values(values) if values else None, basis=basis,
            accuracy=accuracy, progress=progress,
        )  # fmt: skip
    write_file(out, drawn.content, [split_path(path)[0] for path in (*files, *holdout)])
    warnings = list(dict.fromkeys((*(found.warnings if found else ()), *drawn.warnings)))
    data = {"out": str(out), "width_mm": width_mm, "height_mm": drawn.height_mm, "warnings": warnings}
    emit(data, as_json, lambda: f"Wrote {out}, {width_mm:g} mm wide and {drawn.height_mm:.0f} mm tall")


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()
