"""`troughlab validate`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import emit, json_option, progress_bar, rig_options, table, write_file
from cli.import_flags import Importing, import_options

if TYPE_CHECKING:
    from analysis.validation import Validation
    from physics.parameters.rig import Rig


@click.command("validate")
@rig_options
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option("--out", type=click.Path(path_type=Path), metavar="CSV", help="Write the compared rows.")
@json_option
@import_options
def command(rig: "Rig", file: Path, out: Path | None, as_json: bool, importing: Importing) -> None:
    """Compare a rig with a log, under the log's own conditions."""
    from analysis.reporting.exports import compared_table
    from analysis.validation import validate
    from fielddata.export import csv_bytes

    log = importing.read(file)
    with progress_bar("Running") as progress:
        validation = validate(rig, log, importing.selection, progress)
    data = validation.to_json()
    if out:
        write_file(out, csv_bytes(compared_table(validation)), [file])
    emit(data, as_json, lambda: _text(validation, data["series"]["time"]))


def _text(validation: "Validation", times: list[str]) -> str:
    from analysis.indicators import INDICATORS, unit_of

    trial, verdict = validation.trial, validation.verdict
    compared = [
        (
            "Compared",
            f"{validation.target}: column “{trial.traces[validation.target].name}” of {trial.log.name}",
        ),
        ("Rows", f"{validation.n}, from {times[0]} to {times[-1]}"),
    ]
    scores = [
        (INDICATORS[key].label, value, unit_of(key, trial.unit))
        for key, value in validation.indicators.items()
    ]
    return "\n\n".join(
        (
            "\n".join(filter(None, (f"{verdict.label}. {verdict.text}", verdict.figures))),
            table(compared),
            table(scores, ("Measured − model", "Value", "Unit")),
            table(validation.result.sources.items(), ("Input", "Source")),
        )
    )
