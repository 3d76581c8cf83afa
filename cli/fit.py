"""`troughlab fit`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import (
    accuracy_given,
    emit,
    json_option,
    progress_bar,
    rig_options,
    split_setting,
    table,
    write_file,
)
from cli.days import split_path
from cli.import_flags import Importing, import_options
from cli.study_days import study_fit, study_given
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.fitting import Fit
    from physics.parameters.rig import Rig

_PATH = click.Path(path_type=Path)


@click.command("fit")
@rig_options
@click.argument("files", nargs=-1, type=_PATH, metavar="[FILE]...")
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
    help="A day to predict but not fit, such as FILE@2025-03-14 beside FILE@all. May be repeated.",
)
@click.option(
    "--accuracy",
    "accuracies",
    multiple=True,
    metavar="NAME=VALUE",
    help="A sensor's ±, such as irradiance_percent=2, as for evaluate. May be repeated.",
)
@click.option(
    "--measured",
    multiple=True,
    metavar="NAME[=VALUE]",
    help="A value that you measured, so that it has only its measuring error. May be repeated.",
)
@click.option("--save", type=_PATH, metavar="RIG_FILE", help="Write the rig with the fitted values.")
@json_option
@import_options
def command(
    rig: "Rig",
    files: tuple[Path, ...],
    free: tuple[str, ...],
    holdout: tuple[Path, ...],
    accuracies: tuple[str, ...],
    measured: tuple[str, ...],
    save: Path | None,
    as_json: bool,
    importing: Importing,
) -> None:
    """Fit parameters to logged days, with whole 95 % intervals and what would narrow them."""
    from analysis.fitting import fit, usual_free
    from analysis.fitting.doubts.rig_values import marked_measured
    from analysis.validation import prepare
    from fielddata.rigfile import write_rig

    accuracy, marked = accuracy_given(accuracies), []
    study = study_given()
    if study and study.fit and not free and study_fit(rig):
        rig = study.fit.start  # From where the study's fit began, so that it comes out the same.
    for text in measured:
        values = dict([split_setting(text)]) if "=" in text else {}
        rig = rig.replace(**values)
        marked += list(values) or _names([text])
    for name in marked:
        rig = marked_measured(rig, name)
    names = _names(free) if free else (study and study.free) or usual_free(rig)
    for name in (name for name in names if name in marked):
        raise InputError(
            Message("{name} is both measured and to be fitted. Choose others to fit with --free.", name=name)
        )
    apart = importing.days(holdout, rig)
    trials, held = (
        [prepare(log, rig, selection) for log, selection in days]
        for days in (importing.days(files, rig, but=apart), apart)
    )
    with progress_bar("Fitting") as progress:
        found = fit(rig, trials, names, held, progress, accuracy)
    if save:
        write_file(save, write_rig(found.rig), [split_path(path)[0] for path in (*files, *holdout)])
    emit(found.to_json(), as_json, lambda: _text(found))


def _names(texts: Sequence[str]) -> list[str]:
    return [name for text in texts for name in text.replace(",", " ").split()]


def _narrowing(found: "Fit") -> list[str]:
    """Each value's budget, and the next steps."""
    from analysis.reporting.fit_summary import advice, budgets

    own = budgets(found)
    blocks = [
        table([(bar.label, bar.interval) for bar in budget.bars], (f"Doubts about {name}", "95 % interval"))
        for name, budget in own.items()
    ]
    texts = ["As it is now", *(step.text for step in found.steps)]
    if steps := advice(found):
        rows = [(*step.intervals, text) for step, text in zip(steps, texts, strict=True)]
        blocks.append(table(rows, (*own, "Next step, each alone")))
    if name := next((step.key for step in found.steps if step.key in found.rig), None):
        blocks[-1] += f"\nTo mark a value: --measured {name}=VALUE"
    return blocks


def _text(found: "Fit") -> str:
    from analysis.indicators import INDICATORS, unit_of

    optical = {"optical efficiency": found.optical_efficiency} if found.optical_efficiency else {}
    estimates = [
        (name, own.start, own.value, own.low, own.high, own.unit, "yes" if own.identifiable else "no")
        for name, own in (found.estimates | optical).items()
    ]
    blocks = [
        table(estimates, ("Parameter", "Start", "Fitted", "95 % low", "95 % high", "Unit", "Identifiable"))
    ]
    blocks += _narrowing(found)
    if len(found.estimates) > 1:
        rows = zip(found.estimates, found.correlations.round(3).tolist(), strict=True)
        blocks.append(table([(name, *row) for name, row in rows], ("Correlation", *found.estimates)))
    columns = {"Before": found.before, "After": found.indicators}
    columns |= {"Held out": found.holdout} if found.holdout else {}
    scores = [
        (indicator.label, *(own[key] for own in columns.values()), unit_of(key, found.unit))
        for key, indicator in INDICATORS.items()
    ]
    days = [
        (
            day.name,
            str(day.date),
            "held out" if day.held_out else "fitted",
            len(day.time_s),
            day.after["rmse"],
        )
        for day in found.days
    ]
    blocks.append(table(scores, ("Measured − model", *columns, "Unit")))
    return "\n\n".join((*blocks, table(days, ("File", "Date", "Use", "Rows", "RMSE"))))
