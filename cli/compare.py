"""`troughlab compare`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cli.common import emit, json_option, progress_bar, rig_options, table
from cli.import_flags import Importing, import_options
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.fitting.comparison import Comparison
    from physics.parameters.rig import Rig


@click.command("compare")
@rig_options
@click.argument("files", nargs=-1, type=click.Path(path_type=Path), metavar="[FILE]...")
@click.option(
    "--values",
    required=True,
    metavar="NAME=A,B,C",
    help="The parameter and its values. With decimal commas, put semicolons between them.",
)
@json_option
@import_options
def command(rig: "Rig", files: tuple[Path, ...], values: str, as_json: bool, importing: Importing) -> None:
    """Score several values of one parameter against logged days."""
    from analysis.fitting.comparison import compare_values
    from analysis.validation import prepare

    name, texts = split_values(values)
    trials = [prepare(log, rig, selection) for log, selection in importing.days(files, rig)]
    with progress_bar("Comparing") as progress:
        found = compare_values(rig, trials, name, texts, progress)
    emit(found.to_json(), as_json, lambda: _text(found))


def split_values(values: str) -> tuple[str, list[str]]:
    """NAME=A,B,C as the name and its values."""
    name, equals, listed = values.partition("=")
    texts = [text.strip() for text in listed.split(";" if ";" in listed else ",") if text.strip()]
    # “0,68,0,85” splits into whole numbers, among them a zero twice or before a number with a leading zero.
    torn = texts.count("0") > 1 or any(text.isdigit() and text != str(int(text)) for text in texts)
    if not equals or torn:
        raise InputError(
            Message(
                "Write --values as reflectance=0.68,0.85, or with decimal commas as “reflectance=0,68;0,85”, "
                "not “{text}”.",
                text=values[:60],
            )
        )
    return name.strip(), texts


def _text(found: "Comparison") -> str:
    from analysis.indicators import INDICATORS

    blocks = [
        (f"{day.name}, {day.date}", [curve.indicators for curve in day.curves], day.best["rmse"])
        for day in found.days
    ]
    if len(blocks) > 1:
        blocks.append(("All days together", list(found.overall), found.best))
    headers = (found.name, *(indicator.label for indicator in INDICATORS.values()), "")
    texts = []
    for title, scores, best in blocks:
        rows = [
            ("auto" if value is None else value, *own.values(), "best" if place == best else "")
            for place, (value, own) in enumerate(zip(found.values, scores, strict=True))
        ]
        texts.append(f"{table([(title,)])}\n{table(rows, headers)}")
    return "\n\n".join(texts)
