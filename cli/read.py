"""`troughlab read`."""

from pathlib import Path
from typing import Any

import click

from cli.common import emit, json_option, table, write_file
from cli.import_flags import Importing, reading_options
from physics.messages import Message

_LISTED = 31


@click.command("read")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--out", type=click.Path(path_type=Path), metavar="CSV", help="Write the file as a tidy table.")
@json_option
@reading_options
def command(file: Path, out: Path | None, as_json: bool, importing: Importing) -> None:
    """Show what was understood of a logger or weather file."""
    from fielddata.export import log_csv

    tests = importing.tests(file)
    log = tests[0].log
    if out:
        write_file(out, log_csv(log), [file])
    data: dict[str, Any] = log.to_json() | {"tests": [test.to_json() for test in tests]}
    if log.parsed.facts.date_note:
        data["warnings"].append(log.parsed.facts.date_note)
    if tests[-1].log is not log:
        data["warnings"].append(
            Message("This is “{sheet}”. Choose another test with --sheet.", sheet=log.parsed.sheet)
        )
    emit(data, as_json, lambda: _text(data))


def _text(data: dict[str, Any]) -> str:
    site, zone = data["site"], data["utc_offset_h"]
    facts = {
        "File": data["name"] + " (synthetic)" * data["synthetic"],
        "Format": data["format"],
        "Sheet": data["sheet"],
        "Rows": data["rows"],
        "Clock": data["clock"].replace("_", " "),
        "Start": data["start"],
        "End": data["end"],
        "Duration (s)": data["duration_s"],
        "Step (s)": data["step_s"],
        "Zone": None if zone is None else f"UTC{zone:+g}",
        "A stamp marks": data["stamp"],
        "Site": site and "latitude {latitude_deg:g}°, longitude {longitude_deg:g}°".format(**site),
    }
    keys = ("name", "unit", "role", "missing", "min", "max")
    channels = [
        [
            *(channel[key] for key in keys),
            ", ".join(f"{n} {kind}" for kind, n in channel["flags"].items() if kind != "missing"),
        ]
        for channel in data["channels"]
    ]
    known = [fact for fact in facts.items() if fact[1] is not None]
    headers = ("Channel", "Unit", "Role", "Missing", "Min", "Max", "Flagged")
    blocks = [table(known), table(channels, headers)]
    if 1 < len(data["tests"]) <= _LISTED:
        tests = [(n, *test.values()) for n, test in enumerate(data["tests"], 1)]
        blocks.append(table(tests, ("Test", "Name", "Date", "Rows")))
    return "\n\n".join(blocks)
