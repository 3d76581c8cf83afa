"""Rig files: a preset's name and the parameters that differ from it, in TOML."""

import datetime as dt
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from physics.messages import InputError, Message
from physics.parameters import ORIGIN_KINDS, PRESETS, Origin
from physics.parameters.rig import Rig, preset

FORMAT = 1
MAX_BYTES = 100_000
SAMPLES = Path(__file__).parent.parent / "sample_data"
_DECIMAL_COMMA = re.compile(r"(?m)^(\s*\w+\s*=\s*[+-]?\d+),(\d+\s*(#.*)?)$")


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
    """A file with the values that were set, and their origins."""
    return tomli_w.dumps(rig_table(rig)).encode()


def rig_table(rig: Rig) -> dict[str, Any]:
    """The values that were set and their origins, as plain data that JSON carries too."""
    table: dict[str, Any] = {"format": FORMAT, "rig": rig.kind}
    for name, value in rig.changes.items():
        table[name] = "auto" if value is None else str(value) if isinstance(value, dt.date) else value
    if rig.origins:
        table["origins"] = {
            name: f"{o.kind}: {o.note}" if o.note else o.kind for name, o in rig.origins.items()
        }
    return table


def rig_from_table(table: Mapping[str, Any]) -> Rig:
    """Checks and reads what `rig_table` or a rig file holds."""
    values = dict(table)
    version, kind, origins = values.pop("format", None), values.pop("rig", None), values.pop("origins", {})
    if type(version) is not int or version < 1:
        raise InputError(Message("It needs the line: format = 1"))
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
    rig = preset(kind, **values)
    if not isinstance(origins, dict):
        origins = {"origins": origins}
    return rig.with_origins({name: _origin(name, text) for name, text in origins.items()})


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
