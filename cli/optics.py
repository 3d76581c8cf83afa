"""`troughlab optics`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import emit, json_option, rig_options, table, write_file

if TYPE_CHECKING:
    from physics import Rig


@click.command("optics")
@rig_options
@click.option("--out", type=click.Path(path_type=Path), help="Write the mirror's profile to this CSV file.")
@json_option
def command(rig: "Rig", out: Path | None, as_json: bool) -> None:
    """Trace the mirror, and give a builder's dimensions."""
    from analysis.reporting.exports import profile_csv
    from physics.results.dimensions import optical_figures

    figures = optical_figures(rig)
    if out is not None:
        write_file(out, profile_csv(rig))
    emit(figures, as_json, lambda: table(figures.items(), ("figure", "value")))
