"""The manifest of a study: all but the logs' bytes and the fit's results."""

import re
from collections.abc import Callable
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from analysis.evaluation import read_accuracy
from analysis.explore import MAX_PINS
from analysis.inputs.selection import Selection
from analysis.study.contents import Study, StudyDay, StudyFit, StudyPin, Use
from fielddata import ReadOptions
from fielddata.rigfile import rig_from_table, rig_table
from physics.messages import InputError, Message

FORMAT = 1
MAX_DAYS = 400


class _Checked(BaseModel):
    model_config = ConfigDict(extra="forbid", str_max_length=300)


class _Day(_Checked):
    name: str
    path: str
    sha256: str
    use: Use
    reading: ReadOptions
    selection: Selection


class _Pin(_Checked):
    name: str
    rig: dict[str, Any]
    day: _Day | None


class Manifest(_Checked):
    """As `Study`. `fit` and each day's `path` name an entry of the archive.

    `accuracy` has only those that were given: a fit treats a given one otherwise than its default.
    """

    format: Literal[1]
    title: str
    days: list[_Day] = Field(max_length=MAX_DAYS)
    shown: int | None = Field(ge=0)
    accuracy: dict[str, float]
    basis: Literal["beam", "global"]
    free: tuple[str, ...]
    fit: str | None
    rig: dict[str, Any]
    pins: list[_Pin] = Field(max_length=MAX_PINS)


def manifest_of(study: Study, fit_path: str) -> tuple[Manifest, dict[str, bytes]]:
    """The manifest, and each log once, by its path."""
    paths: dict[bytes, str] = {}

    def entry(day: StudyDay) -> _Day:
        # The user's name for a file stays in the manifest. Its path is one that any system can unpack.
        safe = re.sub(r"[^A-Za-z0-9._-]+", "_", day.name)[-80:].strip(".")
        path = paths.setdefault(day.content, f"logs/{len(paths) + 1}-{safe}")
        return _Day(
            name=day.name,
            path=path,
            sha256=day.sha256,
            use=day.use,
            reading=day.options,
            selection=day.selection,
        )

    manifest = Manifest(
        format=1,
        title=study.title,
        days=[entry(day) for day in study.days],
        shown=study.shown,
        accuracy=study.accuracy.model_dump(exclude_unset=True),
        basis=study.basis,
        free=study.free,
        fit=fit_path if study.fit else None,
        rig=rig_table(study.rig, whole=True),
        pins=[
            _Pin(name=pin.name, rig=rig_table(pin.rig, whole=True), day=entry(pin.day) if pin.day else None)
            for pin in study.pins
        ],
    )
    return manifest, {path: content for content, path in paths.items()}


def study_of(manifest: Manifest, log_at: Callable[[str], tuple[bytes, str]], fit: StudyFit | None) -> Study:
    """`log_at` gives the bytes at a path, and their SHA-256."""

    def day(entry: _Day) -> StudyDay:
        content, sha256 = log_at(entry.path)
        if sha256 != entry.sha256:
            raise InputError(Message("Its log “{name}” was changed after it was saved.", name=entry.name))
        return StudyDay(entry.name, content, entry.reading, entry.selection, entry.use)

    return Study(
        rig_from_table(manifest.rig),
        tuple(map(day, manifest.days)),
        manifest.title,
        manifest.shown,
        read_accuracy(manifest.accuracy),
        manifest.free,
        manifest.basis,
        tuple(
            StudyPin(pin.name, rig_from_table(pin.rig), day(pin.day) if pin.day else None)
            for pin in manifest.pins
        ),
        fit,
    )
