"""The study file: a zip of `manifest.json`, `fit.json` and the logs. It is never unpacked to disk."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path, PureWindowsPath

import orjson
from pydantic import ValidationError

from analysis.study.contents import Study
from analysis.study.fit_record import plain, read_fit
from analysis.study.manifest import FORMAT, Manifest, manifest_of, study_of
from fielddata.limits import MAX_BYTES, MAX_UNPACKED_BYTES
from fielddata.reader import content_of
from physics.messages import InputError, Message

SUFFIX = ".troughlab"
MAX_ENTRIES = 100
_MANIFEST, _FIT = "manifest.json", "fit.json"
_MAX_MANIFEST_BYTES = 2 * 1024**2


def is_study(name: str, start: bytes = b"") -> bool:
    """By its name, or by the first entry of a file that was renamed."""
    return name.lower().endswith(SUFFIX) or (start[:2] == b"PK" and start[30:43] == _MANIFEST.encode())


def write_study(study: Study) -> bytes:
    """The file's bytes. The same study always gives the same.

    >>> from physics import preset
    >>> read_study(write_study(Study(preset("cpc"), title="Roof, May"))).title
    'Roof, May'
    """
    try:
        with _reading(_MANIFEST):
            manifest, logs = manifest_of(study, _FIT)
            _check_shown(manifest)
            entries = {_MANIFEST: manifest.model_dump_json(indent=2).encode()}
        if study.fit:
            entries[_FIT] = orjson.dumps(plain(study.fit), option=orjson.OPT_INDENT_2)
        entries |= logs
        _check_sizes({path: len(content) for path, content in entries.items()})
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for path, content in entries.items():
                entry = zipfile.ZipInfo(path)  # Dated 1980, whatever the clock says.
                entry.create_system, entry.external_attr = 3, 0o100644 << 16
                archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
        _check_packed(buffer.getvalue())
    except InputError as error:
        raise InputError(Message("The study cannot be saved. {reason}", reason=error.message)) from None
    return buffer.getvalue()


def read_study(source: bytes | Path | str, name: str | None = None) -> Study:
    """The study in a file, given as its bytes or its path. Its logs are parsed when they are used."""
    content, name = content_of(source, name or ("study" if isinstance(source, bytes) else None))
    try:
        _check_packed(content)
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                _check_entries(archive.infolist())
                return _unpacked(archive)
        except InputError:
            raise
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
            raise _damaged() from None
    except InputError as error:
        raise InputError(
            Message("The study “{name}” cannot be opened. {reason}", name=name, reason=error.message)
        ) from None


def _unpacked(archive: zipfile.ZipFile) -> Study:
    @cache
    def entry(path: str) -> tuple[bytes, str]:
        if path not in archive.namelist():
            raise InputError(Message("It lacks “{path}”.", path=path))
        with archive.open(path) as file:
            content = file.read(archive.getinfo(path).file_size + 1)
        return content, hashlib.sha256(content).hexdigest()

    text = entry(_MANIFEST)[0]
    with _reading(_MANIFEST):
        table = orjson.loads(text)
        if type(version := table["format"]) is int and version > FORMAT:
            raise InputError(
                Message(
                    "It has format {version}, from a newer Troughlab. Upgrade to open it.", version=version
                )
            )
        manifest = Manifest.model_validate(table)
        _check_shown(manifest)
    fit = None
    if manifest.fit:
        text = entry(manifest.fit)[0]
        with _reading(manifest.fit):
            fit = read_fit(orjson.loads(text))
    return study_of(manifest, entry, fit)


@contextmanager
def _reading(path: str) -> Iterator[None]:
    """Turns what is wrong with an entry's JSON into a refusal."""
    try:
        yield
    except InputError:
        raise
    except ValidationError as error:
        first = error.errors()[0]
        if isinstance(cause := first.get("ctx", {}).get("error"), InputError):
            raise cause from None
        key = ".".join(map(str, first["loc"]))[:80]
        raise InputError(
            Message("In {path}, “{key}” is missing, too long or not allowed.", path=path, key=key)
        ) from None
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError):
        raise InputError(Message("Its {path} is not as Troughlab writes it.", path=path)) from None


def _check_shown(manifest: Manifest) -> None:
    if manifest.shown is not None and manifest.shown >= len(manifest.days):
        raise InputError(Message("The day that it shows is not among its days."))


def check_study_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(Message("It is larger than the limit of {limit} MB.", limit=MAX_BYTES // 1024**2))


def _check_packed(content: bytes) -> None:
    check_study_bytes(len(content))
    # Listing a million entries would take long. The margin is for those of the workbooks inside.
    if content.count(b"PK\x01\x02") > 500 * MAX_ENTRIES:
        raise _too_many()


def _check_entries(entries: list[zipfile.ZipInfo]) -> None:
    """From the archive's list alone, before anything is unpacked."""
    sizes = {entry.filename: entry.file_size for entry in entries}
    _check_sizes(sizes)
    for entry in entries:
        path = PureWindowsPath(entry.filename)  # Which takes both kinds of slash.
        if path.anchor or ".." in path.parts:
            raise InputError(
                Message("Its entry “{path}” leads out of the archive.", path=entry.filename[:80])
            )
        if entry.flag_bits & 1 or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(Message("It has a password or an unusual compression. Zip it again plainly."))
    if len(sizes) < len(entries):
        raise _damaged()


def _check_sizes(sizes: Mapping[str, int]) -> None:
    if len(sizes) > MAX_ENTRIES:
        raise _too_many()
    if sum(sizes.values()) > MAX_UNPACKED_BYTES:
        raise InputError(
            Message("It unpacks to more than the limit of {limit} MB.", limit=MAX_UNPACKED_BYTES // 1024**2)
        )
    for path, size in sizes.items():
        if size > (most := _MAX_MANIFEST_BYTES if path == _MANIFEST else MAX_BYTES):
            raise InputError(
                Message(
                    "Its entry “{path}” is larger than the limit of {limit} MB.",
                    path=path[:80],
                    limit=most // 1024**2,
                )
            )


def _too_many() -> InputError:
    return InputError(Message("It has more than the limit of {limit} entries.", limit=MAX_ENTRIES))


def _damaged() -> InputError:
    return InputError(Message("It is cut short, damaged or not a study. Copy or save it again."))
