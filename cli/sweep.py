"""`troughlab sweep`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import (
    emit,
    json_option,
    note_date,
    progress_bar,
    rig_options,
    split_setting,
    table,
    write_file,
)
from cli.import_flags import Importing, import_options
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.explore import Sweep
    from analysis.validation import Trial
    from physics.parameters.rig import Rig
    from physics.weather.conditions import Conditions

weather_option = click.option(
    "--weather", type=click.Path(path_type=Path), help="A weather file or log whose day drives every run."
)
log_option = click.option(
    "--log", type=click.Path(path_type=Path), help="A log that drives every run, and gives each its RMSE."
)


@click.command("sweep")
@rig_options
@click.option(
    "--vary",
    "varied",
    multiple=True,
    required=True,
    metavar="NAME=LOW:HIGH:COUNT",
    help="A parameter's range, such as length_m=80cm:2m:4, or a list such as envelope=none,air,vacuum. May "
    "be repeated.",
)
@weather_option
@log_option
@click.option("--out", type=click.Path(path_type=Path), metavar="CSV", help="Write one row for each case.")
@json_option
@import_options
def command(
    rig: "Rig",
    varied: Sequence[str],
    weather: Path | None,
    log: Path | None,
    out: Path | None,
    as_json: bool,
    importing: Importing,
) -> None:
    """Run every combination of some parameters' values.

    The limit is 20,000 cases, of which 2,500 may differ in shape or aim; fewer with small time steps.
    """
    from analysis.explore import parse_axis, sweep
    from analysis.reporting.exports import sweep_table
    from fielddata.export import csv_bytes

    axes = [parse_axis(rig, text) for text in varied]
    for name, values in map(split_setting, varied):
        for value in re.split("[,;]", values) if name == "date" else ():
            note_date(value)
    rig, conditions, trial = setting(rig, weather, log, importing)
    with progress_bar("Sweeping") as progress:
        result = sweep(rig, axes, conditions, trial=trial, progress=progress)
    if out:
        write_file(out, csv_bytes(sweep_table(result)), [weather, log])
    emit(result.to_json(), as_json, lambda: _text(result))


def setting(
    rig: "Rig", weather: Path | None, log: Path | None, importing: Importing
) -> tuple["Rig", "Conditions | None", "Trial | None"]:
    """The rig, its weather and the log to compare with, as `--weather` and `--log` give them."""
    if weather and log:
        raise InputError(Message("A log brings its own weather. Give --weather or --log, not both."))
    if log:
        from analysis.validation import prepare

        return rig, None, prepare(importing.read(log), rig, importing.selection)
    if weather:
        from analysis.inputs.conditions import conditions_for, rig_at_site

        read = importing.read(weather)
        return rig_at_site(rig, read), conditions_for(read, rig, importing.selection), None
    importing.refuse_without_file()
    return rig, None, None


def _text(result: "Sweep") -> str:
    from analysis.explore.metrics import metrics_of

    holds_water = result.rig.circuit.holds_water or any(axis.name == "circuit" for axis in result.axes)
    keys = metrics_of(result.can_boil, "rmse" in result.grids, holds_water)
    any_failed = bool(result.failed.any())
    rows = [
        (
            *("auto" if value is None else str(value) for value in case.changes.values()),
            *(case.summary.get(key) for key in keys),
            *([f"failed: {case.error}" if case.error else ""] if any_failed else []),
        )
        for case in result.cases
    ]
    return table(rows, (*(axis.name for axis in result.axes), *keys, *[""] * any_failed))
