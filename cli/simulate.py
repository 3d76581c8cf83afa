"""`troughlab simulate`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import emit, json_option, progress_bar, rig_options, table, write_file
from cli.import_flags import Importing, import_options

if TYPE_CHECKING:
    from physics import Result, Rig

_PATH = click.Path(path_type=Path)


@click.command("simulate")
@rig_options
@click.option("--weather", type=_PATH, metavar="FILE", help="A log or a weather file that drives the run.")
@click.option("--out", type=_PATH, metavar="CSV", help="Write the series; to an .xlsx file, the whole run.")
@json_option
@import_options
def command(rig: "Rig", weather: Path | None, out: Path | None, importing: Importing, as_json: bool) -> None:
    """Run a rig through one day."""
    from analysis.inputs.conditions import conditions_for, rig_at_site
    from analysis.reporting.exports import series_table, workbook
    from analysis.runs import drive_with
    from fielddata.export import csv_bytes
    from physics import simulate
    from physics.simulation import MODELLED

    log = None
    if weather is None:
        chosen = {
            "date": importing.selection.day,
            "start": importing.selection.start,
            "end": importing.selection.end,
        }
        importing.refuse_without_file(allowed=("--day", "--from", "--to"))
        rig, conditions = rig.replace(**{name: value for name, value in chosen.items() if value}), MODELLED
    else:
        log = importing.read(weather)
        if importing.kept:  # As the page runs it, from the log's first reading.
            conditions = drive_with(log, rig, importing.selection).conditions
        else:
            conditions = conditions_for(log, rig, importing.selection)
        rig = rig_at_site(rig, log)
    with progress_bar("Running") as progress:
        result = simulate(rig, conditions, progress=progress)
    if out is not None:
        is_workbook = out.suffix.lower() == ".xlsx"
        write_file(
            out, workbook(result, log=log) if is_workbook else csv_bytes(series_table(result)), [weather]
        )
    emit(result.to_json(), as_json, lambda: _text(result))


def _text(result: "Result") -> str:
    from analysis.reporting.labels import ENERGY_LABELS, ROLE_LABELS, energy_terms, headline

    main = headline(result.summary, can_boil=result.rig.can_boil, holds_water=result.rig.circuit.holds_water)
    figures = [(label, f"{value} {unit}", remark) for label, value, unit, remark in main]
    energies = [
        (ENERGY_LABELS[name], f"{wh:.1f}") for name, wh in energy_terms(result.energy_wh, result.rig).items()
    ]
    sources = [(ROLE_LABELS[role], source) for role, source in result.sources.items()]
    return "\n\n".join(
        (table(figures), table(energies, ("Energy", "Wh")), table(sources, ("Input", "Source")))
    )
