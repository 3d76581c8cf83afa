"""`troughlab papers`."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from cli.common import emit, json_option, table
from physics.messages import Message

if TYPE_CHECKING:
    from analysis.papers import Paper, Row

_WIDTH = 110


@click.command("papers")
@click.argument("keys", nargs=-1, metavar="[cpc|elastica|thermosiphon]...")
@json_option
def command(keys: Sequence[str], as_json: bool) -> None:
    """Run the three papers' experiments, and set their figures beside ours."""
    from analysis.papers import PAPERS, compare

    rows = {key: compare(key) for key in keys or PAPERS}
    data = {
        "papers": [_json(PAPERS[key], found) for key, found in rows.items()],
        "warnings": [Message("Agreement with a value that was used to calibrate is not a validation.")],
    }
    emit(data, as_json, lambda: "\n\n".join(_text(PAPERS[key], found) for key, found in rows.items()))


def _json(paper: "Paper", rows: Sequence["Row"]) -> dict[str, Any]:
    from fielddata.rigfile import rig_table

    return {
        **{name: getattr(paper, name) for name in ("key", "title", "citation", "summary", "findings")},
        "experiments": [{"key": e.key, "label": e.label, "rig": rig_table(e.rig)} for e in paper.experiments],
        "rows": [row.to_json() for row in rows],
        "tables": [one.to_json() for one in paper.tables],
    }


def _text(paper: "Paper", rows: Sequence["Row"]) -> str:
    notes = {why: number for number, why in enumerate(dict.fromkeys(row.why for row in rows), 1)}
    cells = [
        (
            row.quantity,
            row.unit,
            row.published if row.published_high is None else f"{row.published:.3g}–{row.published_high:.3g}",
            row.basis,
            row.ours,
            row.difference and f"{float(f'{row.difference:.3g}'):+g}",
            "yes" if row.calibrated else "no",
            notes[row.why],
        )
        for row in rows
    ]
    headers = ("Quantity", "Unit", "Published", "Basis", "Ours", "Difference", "Used to calibrate", "Note")
    parts = (
        f"{paper.title}\n{'=' * len(paper.title)}\n{_wrapped('', paper.citation)}",
        _wrapped("", paper.summary),
        table(cells, headers),
        "\n".join(_wrapped(f"{number}. ", why) for why, number in notes.items()),
        "\n".join(_wrapped("- ", finding) for finding in paper.findings),
        *(f"As printed: {one.title}\n{table(one.rows, list(one.headings.values()))}" for one in paper.tables),
    )
    return "\n\n".join(parts) + "\n"


def _wrapped(mark: str, text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=mark, subsequent_indent=" " * len(mark))
