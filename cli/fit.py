"""`troughlab fit`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import emit, json_option, progress_bar, rig_options, table, write_file
from cli.import_flags import Importing, import_options

if TYPE_CHECKING:
    from analysis.fitting import Fit
    from physics.parameters.rig import Rig

_PATH = click.Path(path_type=Path)


@click.command("fit")
@rig_options
@click.argument("files", nargs=-1, required=True, type=_PATH, metavar="FILE...")
@click.option(
    "--free",
    multiple=True,
    metavar="A,B",
    help="The parameters to fit.  [default: one or two that suit the rig]",
)
@click.option(
    "--holdout",
    multiple=True,
    type=_PATH,
    metavar="FILE",
    help="A day to predict but not fit. May be repeated.",
)
@click.option("--save", type=_PATH, metavar="RIG_FILE", help="Write the rig with the fitted values.")
@json_option
@import_options
def command(
    rig: "Rig",
    files: tuple[Path, ...],
    free: tuple[str, ...],
    holdout: tuple[Path, ...],
    save: Path | None,
    as_json: bool,
    importing: Importing,
) -> None:
    """Fit parameters to logged days, with 95 % intervals."""
    from analysis.fitting import fit, usual_free
    from analysis.validation import prepare
    from fielddata.rigfile import write_rig

    names = [name for text in free for name in text.replace(",", " ").split()]
    trials, held = (
        [prepare(log, rig, selection) for log, selection in importing.days(paths)]
        for paths in (files, holdout)
    )
    with progress_bar("Fitting") as progress:
        found = fit(rig, trials, names if free else usual_free(rig), held, progress)
    if save:
        write_file(save, write_rig(found.rig), [*files, *holdout])
    emit(found.to_json(), as_json, lambda: _text(found))


def _text(found: "Fit") -> str:
    from analysis.indicators import INDICATORS, unit_of

    estimates = [
        (name, own.start, own.value, own.low, own.high, own.unit, "yes" if own.identifiable else "no")
        for name, own in found.estimates.items()
    ]
    blocks = [
        table(estimates, ("Parameter", "Start", "Fitted", "95 % low", "95 % high", "Unit", "Identifiable"))
    ]
    if len(estimates) > 1:
        rows = zip(found.estimates, found.correlations.round(3).tolist(), strict=True)
        blocks.append(table([(name, *row) for name, row in rows], ("Correlation", *found.estimates)))
    columns = {"Before": found.before, "After": found.indicators}
    columns |= {"Held out": found.holdout} if found.holdout else {}
    scores = [
        (indicator.label, *(own[key] for own in columns.values()), unit_of(key, found.unit))
        for key, indicator in INDICATORS.items()
    ]
    days = [
        (day.name, "held out" if day.held_out else "fitted", len(day.time_s), day.after["rmse"])
        for day in found.days
    ]
    blocks.append(table(scores, ("Measured − model", *columns, "Unit")))
    return "\n\n".join((*blocks, table(days, ("File", "Use", "Rows", "RMSE"))))
