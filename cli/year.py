"""`troughlab year`."""

import calendar
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import emit, json_option, progress_bar, rig_options, table, write_file
from cli.import_flags import Importing, import_options
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.explore import Year
    from physics.parameters.rig import Rig

_COLUMNS = {
    "days": "Days",
    "boiling_days": "Boil",
    "dry_days": "Dry",
    "frost_days": "Frost",
    "dni_kwh_m2": "DNI kWh/m²",
    "peak_useful_kwh": "Useful kWh at the peak",
    "useful_kwh": "Useful kWh",
    "steam_kg": "Steam kg",
    "peak_fluid_c": "Peak °C",
}
_OF_BOILING = ("boiling_days", "dry_days", "steam_kg")


@click.command("year")
@rig_options
@click.option("--weather", type=click.Path(path_type=Path), help="A weather file.  [default: a clear sky]")
@click.option(
    "--site",
    metavar="NAME",
    help="ouagadougou, makurdi, ile-ife, bauchi or dakar: its climate or, with a file, its position.",
)
@click.option("--keep-overnight", is_flag=True, help="Keep the water, rather than refill each morning.")
@click.option("--out", type=click.Path(path_type=Path), metavar="CSV", help="Write one row for each day.")
@json_option
@import_options
def command(
    rig: "Rig",
    weather: Path | None,
    site: str | None,
    keep_overnight: bool,
    out: Path | None,
    as_json: bool,
    importing: Importing,
) -> None:
    """Run a rig on every day of a weather file, or of a clear-sky year."""
    from analysis.explore import year
    from fielddata.export import csv_bytes

    for flag in importing.given:
        if flag in ("--day", "--target"):
            raise InputError(Message("{flag} does not apply to a year. Leave it out.", flag=flag))
        if weather is None and flag not in ("--from", "--to"):
            raise InputError(
                Message(
                    "{flag} applies to a file. Give one with --weather, or leave the flag out.", flag=flag
                )
            )
    log = importing.read(weather) if weather else None
    with progress_bar("Running the year") as progress:
        result = year(rig, log, importing.selection, keep_overnight, site=site, progress=progress)
    if out:
        write_file(out, csv_bytes(result.daily()), [weather])
    emit(result.to_json(), as_json, lambda: _text(result))


def _text(result: "Year") -> str:
    from analysis.reporting.labels import energy_terms

    idle = (() if result.rig.can_boil else _OF_BOILING) + (
        () if result.rig["fluid"] == "water" else ("frost_days",)
    )
    columns = {key: title for key, title in _COLUMNS.items() if key not in idle}
    share, label = result.efficiency, "Efficiency"
    if result.counts_to_peak:
        columns["useful_kwh"] = "At the end"
        share, label = result.mean_efficiency_to_peak, "Efficiency to the peak"
    else:
        del columns["peak_useful_kwh"]
    periods = [
        *((calendar.month_abbr[month.month], month) for month in result.months),
        ("All", result.totals),
    ]
    rows = [(name, *(getattr(totals, key) for key in columns)) for name, totals in periods]
    return "\n\n".join(
        (
            f"{result.date[0]} to {result.date[-1]}. {result.method}",
            table(rows, ("Month", *columns.values())),
            f"{label}: " + ("– (too little light)" if share is None else f"{100 * share:.1f} %"),
            table(energy_terms(result.energy_kwh, result.rig).items(), ("Energy", "kWh")),
            table(result.sources.items(), ("Input", "Source")),
        )
    )
