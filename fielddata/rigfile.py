"""Rig files: every value of a rig with its origin, in TOML."""

import dataclasses
import datetime as dt
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from physics.messages import InputError, Message
from physics.parameters import CIRCUITS, COLLECTORS, ORIGIN_KINDS, PARAMETERS, PARTS, PRESETS, Origin, Value
from physics.parameters.definition import Entry
from physics.parameters.editions import EDITION, earlier_entries
from physics.parameters.parts import Part
from physics.parameters.rig import Rig, preset

FORMAT = 2
MAX_BYTES = 100_000
SAMPLES = Path(__file__).parent.parent / "sample_data"
_DECIMAL_COMMA = re.compile(r"(?m)^(\s*\w+\s*=\s*[+-]?\d+),(\d+\s*(#.*)?)$")
_USER = Origin("user")
_EXPLAINED = {
    "[preset]": "The values that were never set, as the preset had them. One that differs above counts as "
    "set.",
    "[shelved]": "Set on parts that this rig no longer has. They come back with those parts.",
}


def find_rig(name: str | Path) -> Rig:
    """A preset, a rig file by its path, or one of the rig files that ship in `sample_data/rigs`."""
    if str(name) in PRESETS:
        return preset(str(name))
    path = Path(name)
    shipped = {key: file for file in (SAMPLES / "rigs").glob("*.toml") for key in _names_of(file)}
    try:
        with (path if path.is_file() else shipped.get(path.as_posix(), path)).open("rb") as file:
            return read_rig(file.read(MAX_BYTES + 1), path.name)
    except OSError:
        raise InputError(
            Message(
                "“{name}” is neither a preset ({presets}) nor a rig file that can be opened.",
                name=str(name),
                presets=", ".join(PRESETS),
            )
        ) from None


def read_rig(content: bytes, name: str = "rig file") -> Rig:
    """The rig in a file's bytes.

    >>> read_rig(b'format = 1\\nrig = "cpc"\\nreflectance = 0.85')["reflectance"]
    0.85
    """
    try:
        if len(content) > MAX_BYTES:
            raise InputError(Message("It is larger than any rig file."))
        try:
            table = tomllib.loads(_DECIMAL_COMMA.sub(r"\1.\2", _decode(content)))
        except (ValueError, RecursionError) as error:
            raise InputError(
                Message(
                    "It is not valid TOML ({reason}). Put text in quotes, one setting to a line.",
                    reason=str(error)[:120],
                )
            ) from None
        return rig_from_table(table)
    except InputError as error:
        raise InputError(
            Message("The rig file “{name}” cannot be used. {reason}", name=name, reason=error.message)
        ) from None


def write_rig(rig: Rig) -> bytes:
    """A file with every value and its origin."""
    text = tomli_w.dumps(rig_table(rig, whole=True))
    for heading, meaning in _EXPLAINED.items():
        text = text.replace(f"\n{heading}\n", f"\n# {meaning}\n{heading}\n")
    return text.encode()


def rig_table(rig: Rig, whole: bool = False) -> dict[str, Any]:
    """The rig as plain data that JSON carries too.

    Args:
        whole: Write every value, as files and links do. Without it, those that the presets of its `edition`
            give are left out, which keeps the page's requests small.
    """
    names = list(rig.values) if whole else [*rig.changes, *(n for n in rig.inherited if not rig.is_set(n))]
    values = {name: rig.changes.get(name, rig[name]) for name in names}
    origins = {
        name: rig.origins.get(name, _USER) if rig.is_set(name) else rig.origin(name)
        for name in names
        if whole or name in rig.origins or not rig.is_set(name)
    }
    tables = {
        "origins": {
            name: _origin_text(origin) for name, origin in (origins | _origins_of(rig.shelved)).items()
        },
        "preset": {name: _plain(value) for name, value in values.items() if not rig.is_set(name)},
        "shelved": {name: _plain(value) for name, (value, _) in rig.shelved.items()},
    }
    return {
        "format": FORMAT,
        "rig": rig.kind,
        "edition": EDITION,
        **{name: _plain(value) for name, value in values.items()},
        **{key: table for key, table in tables.items() if table},
    }


def rig_from_table(table: Mapping[str, Any]) -> Rig:
    """Checks and reads what `rig_table` or a rig file holds, in any format."""
    values = dict(table)
    version, kind = values.pop("format", None), values.pop("rig", None)
    if type(version) is not int or version < 1:
        raise InputError(
            Message("It needs the line: format = 2 (or format = 1, if it was written for the first release)")
        )
    if version > FORMAT:
        raise InputError(
            Message("It has format {version}, from a newer Troughlab. Upgrade to open it.", version=version)
        )
    if not isinstance(kind, str):
        raise InputError(
            Message(
                'It needs a line such as rig = "cpc", with one of: {presets}.', presets=", ".join(PRESETS)
            )
        )
    edition = values.pop("edition", version)
    if type(edition) is not int or edition < 1:
        raise InputError(Message("Its edition must be a whole number, such as {edition}.", edition=EDITION))
    texts, unset, shelved = (_subtable(values, key) for key in ("origins", "preset", "shelved"))
    origins = {name: _origin(name, text) for name, text in texts.items()}
    given = {name: raw for name, raw in values.items() if name not in unset or raw != unset[name]}
    rig = preset(kind, **(_former_parts(kind, unset) | given))
    if any(name in given and name in unset for name in PARTS):
        unset, origins = _without_replaced(rig, unset, origins)
    shelf = {name: (PARAMETERS.get(name) or rig.parameter(name)).parse(raw) for name, raw in shelved.items()}
    rig = dataclasses.replace(
        rig,
        shelved={name: (value, origins.get(name, _USER)) for name, value in shelf.items() if name not in rig},
    )
    rig = _inheriting(rig, edition, unset, origins)
    # The origin beside a value that was edited by hand is the old value's, unless no preset would give it.
    told = {
        name: origin
        for name, origin in origins.items()
        if name not in shelved and (name not in unset or (origin.kind == "measured" and name in rig))
    }
    return rig.with_origins({name: origin for name, origin in told.items() if origin != _USER or not unset})


def _former_parts(kind: str, unset: Mapping[str, Any]) -> dict[str, Any]:
    """The parts that the preset had when the rig was saved, where it now has others."""
    today = preset(kind)
    if "flow_kg_s" in today and unset.get("circuit") == "once-through":
        today = today.varied({"flow_kg_s": 1.0})  # A flow may have opened its circuit.
    return {name: unset[name] for name in PARTS if name in unset and unset[name] != today[name]}


def _without_replaced(
    rig: Rig, unset: Mapping[str, Any], origins: Mapping[str, Origin]
) -> tuple[dict[str, Any], dict[str, Origin]]:
    """Drops the values that suited only a part which was then replaced by hand."""
    kinds: dict[str, Mapping[str, Part]] = {"collector": COLLECTORS, "circuit": CIRCUITS}
    gone = {
        name
        for key, parts in kinds.items()
        if (was := parts.get(str(unset.get(key)))) and unset[key] != rig[key]
        for name in was.own
        if name in unset and not rig.is_set(name)
    }
    return (
        {name: raw for name, raw in unset.items() if name not in gone},
        {name: origin for name, origin in origins.items() if name not in gone},
    )


def _inheriting(rig: Rig, edition: int, unset: Mapping[str, Any], origins: Mapping[str, Origin]) -> Rig:
    """The rig with the values that its preset had when it was saved, where today's are others."""
    earlier = {name: entry for name, entry in earlier_entries(rig.kind, edition).items() if name in rig}
    today = dataclasses.replace(rig, inherited=earlier)
    for name, raw in unset.items():
        if name in rig and name not in PARTS and not rig.is_set(name) and raw != _plain(today[name]):
            earlier = {
                **earlier,
                name: (rig.parameter(name).parse(raw), origins.get(name, Origin("assumed"))),
            }
    return dataclasses.replace(
        rig, inherited={name: one for name, one in earlier.items() if not rig.is_set(name)}
    )


def _subtable(values: dict[str, Any], key: str) -> dict[str, Any]:
    found = values.pop(key, {})
    if not isinstance(found, dict):
        raise InputError(Message("{name} must be a table, under the line [{name}].", name=key))
    return found


def _plain(value: Value) -> Any:
    return "auto" if value is None else str(value) if isinstance(value, dt.date) else value


def _origins_of(entries: Mapping[str, Entry]) -> dict[str, Origin]:
    return {name: origin for name, (_, origin) in entries.items()}


def _origin_text(origin: Origin) -> str:
    return f"{origin.kind}: {origin.note}" if origin.note else origin.kind


def _origin(name: str, text: object) -> Origin:
    kind, _, note = str(text).partition(":")
    if kind.strip() not in ORIGIN_KINDS:
        raise InputError(
            Message(
                "The origin of {name} must start with one of: {kinds}.",
                name=name[:60],
                kinds=", ".join(ORIGIN_KINDS),
            )
        )
    return Origin(kind.strip(), note.strip()[:400])


def _decode(content: bytes) -> str:
    """As Notepad may have saved it: with a byte-order mark, in UTF-16, or in a Windows code page."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")


def _names_of(file: Path) -> tuple[str, ...]:
    return file.stem, file.name, f"sample_data/rigs/{file.name}"
