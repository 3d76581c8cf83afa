"""What is known of a paper, and the plain data that a comparison with it gives."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, TypeVar

import numpy as np

from fielddata.rigfile import SAMPLES
from physics.messages import InputError, Message
from physics.parameters import Origin, Value
from physics.parameters.rig import Rig, clock_seconds
from physics.results.result import Result

T = TypeVar("T")

BASES = {
    "measured": Message("measured"),
    "modelled": Message("the paper's model"),
    "calculated": Message("the paper's calculation"),
}
"""How a paper came by a value."""
_DRAWN_STEPS = 2


@dataclass(frozen=True)
class Experiment:
    key: str
    label: Message
    rig: Rig


@dataclass(frozen=True)
class Variant:
    """One way to run all of a paper's experiments."""

    key: str
    label: Message
    changes: Mapping[str, Value]


@dataclass(frozen=True)
class Table:
    """A paper's figures as printed: the file `name` in `sample_data/papers`, and its columns' headings."""

    name: str
    title: Message
    headings: Mapping[str, str]

    @property
    def rows(self) -> list[list[str]]:
        return [[row[column] for column in self.headings] for row in published_table(self.name)]

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "rows": [dict(zip(self.headings, row, strict=True)) for row in self.rows]}


@dataclass(frozen=True)
class Paper:
    """One paper. The rigs of its `experiments` are those of the first of its `variants`, where it has any."""

    key: str
    title: Message
    citation: str
    summary: Message
    findings: tuple[Message, ...]
    experiments: tuple[Experiment, ...]
    variants: tuple[Variant, ...] = ()
    tables: tuple[Table, ...] = ()

    def rig(self, experiment: str, variant: str | None = None) -> Rig:
        """The rig of an experiment, by its key and that of a variant."""
        rig = pick({one.key: one for one in self.experiments}, experiment).rig
        if variant is None:
            return rig
        return rig.replace(**pick({one.key: one for one in self.variants}, variant).changes)


@dataclass(frozen=True)
class Row:
    """One figure of a paper beside ours.

    Attributes:
        published: The paper's value, or the lower end of its range. None where it gives none.
        published_high: The upper end of a range.
        basis: A key of `BASES`, or None without a published value.
        calibrated: A parameter was chosen to match this figure, so agreement validates nothing.
        why: Why the two differ, or what their agreement is worth.
    """

    key: str
    quantity: Message
    unit: str
    ours: float
    why: Message
    published: float | None = None
    basis: str | None = None
    published_high: float | None = None
    calibrated: bool = False

    @property
    def difference(self) -> float | None:
        """Ours minus the published value, or minus the nearest value within a published range."""
        if self.published is None:
            return None
        high = self.published if self.published_high is None else self.published_high
        return self.ours - min(max(self.ours, self.published), high)

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "difference": self.difference}


@dataclass(frozen=True)
class Series:
    """A line of ours or a point of the paper's, against clock hours. Those of one `group` share a colour."""

    label: Message
    group: str
    hours: list[float]
    values: list[float]
    dashed: bool = False


@dataclass(frozen=True)
class Band:
    """A published range of values, at no stated time."""

    label: Message
    low: float
    high: float


@dataclass(frozen=True)
class Curves:
    """One figure."""

    title: Message
    y_label: Message
    lines: list[Series]
    points: list[Series] = field(default_factory=list)
    bands: list[Band] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def line(label: Message, group: str, result: Result, column: str, dashed: bool = False) -> Series:
    """A course of a run, thinned and rounded for drawing."""
    time_s, values = result.time_s[::_DRAWN_STEPS], result.columns[column][::_DRAWN_STEPS]
    return Series(label, group, np.round(time_s / 3600, 4).tolist(), np.round(values, 5).tolist(), dashed)


def published_table(name: str) -> list[dict[str, str]]:
    """The rows of a table in `sample_data/papers`."""
    with (SAMPLES / "papers" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def concentration_row(rig: Rig, published: float, why: Message, calibrated: bool = False) -> Row:
    """The papers divide by the tube's width, where the Optics tab divides by its circumference."""
    quantity = Message("Concentration ratio, as aperture width ÷ tube diameter")
    ours = rig["aperture_width_m"] / rig["absorber_diameter_m"]
    return Row("concentration", quantity, "", ours, why, published, "calculated", calibrated=calibrated)


def misfit_rows(rows: Sequence[Row], unit: str) -> list[Row]:
    """How far the model lies from the figures that it was fitted to, beside how far their mean does."""
    measured = np.array([row.published for row in rows], float)
    model, constant = (
        float(np.sqrt(np.mean(([row.ours for row in rows] - measured) ** 2))),
        float(measured.std()),
    )
    why = (
        Message(
            "One constant matches these figures at least as well as the model, so they lend it no support."
        )
        if constant <= model
        else Message("The model matches these figures better than one constant does.")
    )
    fitted = Message("RMS miss of the {count} fitted peaks, by the model", count=len(rows))
    flat = Message("RMS miss of the same peaks, by a constant {mean:.1f}", mean=float(measured.mean()))
    return [
        Row("misfit-model", fitted, unit, model, why, calibrated=True),
        Row("misfit-constant", flat, unit, constant, why, calibrated=True),
    ]


def stated(rig: Rig, origin: Origin, **values: object) -> Rig:
    """A rig with these values, all of one origin."""
    return rig.replace(**values).with_origins(dict.fromkeys(values, origin))


def hours(clock: str) -> float:
    """Of a time written HH:MM."""
    return clock_seconds(clock) / 3600


def pick(choices: Mapping[str, T], key: str) -> T:
    if key not in choices:
        raise InputError(
            Message("There is no “{key}” here. Choose from {keys}.", key=key[:60], keys=", ".join(choices))
        )
    return choices[key]
