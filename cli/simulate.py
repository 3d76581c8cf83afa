"""`troughlab simulate`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import emit, json_option, rig_options, table, write_file
from cli.import_flags import Importing, import_options

if TYPE_CHECKING:
    from physics import Result, Rig


@click.command("simulate")
@rig_options
@click.option("--weather", type=click.Path(path_type=Path), help="A log or weather file that drives the run.")
@click.option("--out", type=click.Path(path_type=Path), help="Write the series to this CSV or xlsx file.")
@import_options
@json_option
def command(rig: "Rig", weather: Path | None, out: Path | None, importing: Importing, as_json: bool) -> None:
    """Run a rig through one day."""
    from physics import simulate

    result = simulate(rig)
    emit(result.to_json(), as_json, lambda: _text(result))


def _text(result: "Result") -> str:
    return "\n\n".join(
        (
            table(result.summary.items(), ("result", "value")),
            table(result.energy_wh.items(), ("energy", "Wh")),
            table(result.sources.items(), ("input", "source")),
        )
    )
