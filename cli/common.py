"""Options and output that the commands share. Nothing heavy is imported until a command runs."""

import functools
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cli.spelling import as_printed
from cli.study_days import open_rig, opened, study_given
from physics.messages import InputError, Message

if TYPE_CHECKING:
    from analysis.evaluation import Accuracy
    from physics import Rig

Command = Callable[..., None]
_NOTES = "troughlab.notes"
SET_DATE = "troughlab.date"
"""Where the context keeps `--set date`, which counts for more than a rig file's date."""

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object instead of a table."
)


def rig_options(command: Command) -> Command:
    """Adds the argument RIG, `--material` and `--set`, and passes the command a checked `rig`."""

    @click.argument("rig")
    @click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="NAME=VALUE",
        help="Override a parameter. May be repeated.",
    )
    @click.option(
        "--material",
        "materials",
        multiple=True,
        metavar="NAME",
        help="Use a mirror or a coating by name, such as silvered-glass or black-chrome. May be repeated.",
    )
    @functools.wraps(command)
    def with_rig(rig: str, settings: Sequence[str], materials: Sequence[str], **others: Any) -> None:
        from physics.parameters import PARTS

        given = list(map(split_setting, settings))
        values = dict(given)
        for name in values:
            if len({value for other, value in given if other == name}) > 1:
                note(
                    Message(
                        "{name} is set more than once. The last, {value}, holds.",
                        name=name,
                        value=values[name],
                    )
                )
        # The parts come first, as they decide which materials and values there are.
        found = open_rig(rig).replace(**{name: values.pop(name) for name in PARTS if name in values})
        found = _with_materials(found, materials).replace(**values)
        note_date(values.get("date", ""))
        click.get_current_context().meta[SET_DATE] = found["date"] if "date" in values else None
        command(rig=found, **others)

    return with_rig


def _with_materials(rig: "Rig", keys: Sequence[str]) -> "Rig":
    if not keys:
        return rig
    from analysis.explore.materials import COATINGS, MIRRORS, with_material

    for kind in (MIRRORS, COATINGS):
        if len(set(named := [key for key in keys if key.strip().lower() in kind])) > 1:
            note(
                Message(
                    "{name} is set more than once. The last, {value}, holds.",
                    name="--material",
                    value=named[-1],
                )
            )
    return functools.reduce(with_material, keys, rig)


def accuracy_given(settings: Sequence[str]) -> "Accuracy":
    """`--accuracy`, over the accuracies of a study."""
    from analysis.evaluation import read_accuracy

    kept = study.accuracy.model_dump(exclude_unset=True) if (study := study_given()) else {}
    return read_accuracy(kept | dict(map(split_setting, settings)))


def note(warning: Message) -> None:
    """Adds a warning about the command line to those that `emit` prints."""
    click.get_current_context().meta.setdefault(_NOTES, []).append(warning)


def note_date(text: str) -> None:
    """Says how a date was read, if its day and month could have been the other way round."""
    from physics.parameters import parse_date

    date = parse_date(text)
    if date and date.month != date.day <= 12 and re.fullmatch(r"\d\d?\W+\d\d?\W+\d{4}", text.strip()):
        note(
            Message(
                "The date {text} was read with the day first, as {words} ({date}).",
                text=text.strip(),
                words=f"{date.day} {date:%B %Y}",
                date=str(date),
            )
        )


def split_setting(setting: str) -> tuple[str, str]:
    name, equals, value = setting.partition("=")
    if not equals:
        raise InputError(
            Message("Write NAME=VALUE, such as reflectance=0.8, not “{text}”.", text=setting[:60])
        )
    return name.strip(), value


def emit(data: Mapping[str, Any], as_json: bool, text: Callable[[], str]) -> None:
    """Prints `data` as JSON, with null for what is not finite, or else `text()` and the data's warnings."""
    import orjson

    context = click.get_current_context(silent=True)
    notes = context.meta.get(_NOTES, ()) if context else ()
    data = {**data, "warnings": [*dict.fromkeys(notes), *data.get("warnings", ())]}
    if as_json:
        plain = orjson.loads(orjson.dumps(data, option=orjson.OPT_SERIALIZE_NUMPY, default=str))
        click.echo(json.dumps(plain))  # Pure ASCII, which every console and pipe carries.
        return
    click.echo(text())
    for warning in data["warnings"]:
        click.echo(f"Warning: {warning}")


def table(rows: Iterable[Sequence[object]], headers: Sequence[str] = ()) -> str:
    """Aligned columns. Numbers get four significant digits, text stays as it is, and None is a dash."""
    from tabulate import tabulate

    def cell(value: object) -> str:
        if value is None or value != value:
            return "–"
        if isinstance(value, float):
            return f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"
        return as_printed("".join(c if c.isprintable() else " " for c in str(value)))

    cells = [[cell(value) for value in row] for row in rows]
    titles = [as_printed(header) for header in headers]
    return tabulate(cells, titles, "simple" if headers else "plain", disable_numparse=True)


def write_file(path: Path, content: bytes, inputs: Iterable[Path | str | None] = ()) -> None:
    """Writes a result, but never over one of the command's `inputs`."""
    read = [Path(name) for one in inputs if one for name in (one, str(one).rpartition("@")[0])]
    read += [study.path] if (study := opened()) else []
    try:
        if path.exists() and any(other.is_file() and path.samefile(other) for other in read):
            raise InputError(
                Message("“{path}” is an input of this command. Write to another file.", path=str(path))
            )
        path.write_bytes(content)
    except OSError:
        raise InputError(
            Message(
                "The file “{path}” cannot be written. Check that its folder exists and that it is not open"
                " elsewhere.",
                path=str(path),
            )
        ) from None


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A callback for the share done. The bar appears on a terminal's standard error after a second."""
    from tqdm import tqdm

    with tqdm(
        desc=label, total=100, delay=1, disable=None, leave=False, bar_format="{l_bar}{bar}| {remaining}"
    ) as bar:

        def report(share: float) -> None:
            bar.update(100 * min(share, 1.0) - bar.n)

        yield report
