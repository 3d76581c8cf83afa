"""What a fit gives back."""

import datetime as dt
from dataclasses import dataclass
from typing import Any, Literal

from analysis.verdict import Verdict
from fielddata.export import iso_times
from physics.arrays import Array
from physics.messages import Message
from physics.parameters.rig import Rig

Scores = dict[str, float | None]
Kind = Literal[
    "few_rows", "no_effect", "product", "tangled", "loose", "bound", "unsettled",
    "plateau", "steam_ignored", "estimated_beam", "modelled_sun", "days_disagree", "misfit", "holdout",
]  # fmt: skip
UNDETERMINED: tuple[Kind, ...] = (
    "few_rows",
    "no_effect",
    "product",
    "tangled",
    "loose",
    "bound",
    "unsettled",
)
"""The kinds of diagnosis under which a value must not be quoted."""


@dataclass(frozen=True)
class Diagnosis:
    """Something that the data cannot tell, the parameters that it concerns, and what to do about it."""

    kind: Kind
    names: tuple[str, ...]
    message: Message


@dataclass(frozen=True)
class Share:
    """The interval that one source of doubt would give alone.

    `source` is its key, as in docs/calibration.md.
    """

    source: str
    label: Message
    low: float
    high: float


@dataclass(frozen=True)
class Estimate:
    """A fitted value with its whole 95 % interval, which is the allowed range where the data tell nothing.

    Attributes:
        scatter_low, scatter_high: The interval from the scatter of the rows alone.
        budget: What the whole interval is made of, largest first.
    """

    value: float
    low: float
    high: float
    start: float
    unit: str
    identifiable: bool
    scatter_low: float | None = None
    scatter_high: float | None = None
    budget: tuple[Share, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"budget": [dict(vars(share)) for share in self.budget]}


@dataclass(frozen=True)
class Step:
    """Something to do next, and the interval of each value that it promises, were the value to stay."""

    key: str
    text: Message
    intervals: dict[str, tuple[float, float]]

    def to_json(self) -> dict[str, Any]:
        intervals = {name: {"low": low, "high": high} for name, (low, high) in self.intervals.items()}
        return {"step": self.key, "text": self.text, "estimates": intervals}


@dataclass(frozen=True, eq=False)
class FittedDay:
    """One log against the model.

    Attributes:
        time_s, measured: The compared rows, in seconds since midnight of `date`.
        curve_s: The instants of the curves `initial` (before the fit) and `model`.
        low, high: The curves of values anywhere in their whole intervals, not the range of single readings.
        before, after: The seven indicators.
    """

    name: str
    sha256: str
    synthetic: bool
    date: dt.date
    held_out: bool
    time_s: Array
    measured: Array
    curve_s: Array
    initial: Array
    model: Array
    low: Array | None
    high: Array | None
    before: Scores
    after: Scores
    verdict: Verdict | None = None

    def to_json(self) -> dict[str, Any]:
        curves = {"initial": self.initial, "model": self.model, "low": self.low, "high": self.high}
        return {
            "file": {"name": self.name, "sha256": self.sha256, "synthetic": self.synthetic},
            "date": self.date.isoformat(),
            "held_out": self.held_out,
            "n": len(self.time_s),
            "before": self.before,
            "indicators": self.after,
            "verdict": self.verdict and self.verdict.to_json(),
            "series": {
                "time": iso_times(self.date, self.curve_s),
                **{key: None if curve is None else curve.tolist() for key, curve in curves.items()},
            },
        }


@dataclass(frozen=True, eq=False)
class Fit:
    """A calibration.

    Attributes:
        rig: With the fitted values, marked as calibrated.
        correlations: In the order of `estimates`. NaN for a parameter without effect.
        unit: Of the compared channel.
        before, indicators: Over all fitted days together, with the starting and the fitted values.
        holdout: The indicators of the held-out days together.
        days: The fitted days, then those held out.
        notes: What reading the logs and running the model had to say.
        runs: How many times the model was run.
        optical_efficiency: The share of the incident light that was absorbed while the rig was in the sun,
            which is what the data measure.
        steps: What would narrow the intervals, the best first.
    """

    rig: Rig
    estimates: dict[str, Estimate]
    correlations: Array
    target: str
    unit: str
    before: Scores
    indicators: Scores
    holdout: Scores | None
    days: tuple[FittedDay, ...]
    diagnoses: tuple[Diagnosis, ...]
    notes: tuple[Message, ...]
    runs: int
    optical_efficiency: Estimate | None = None
    steps: tuple[Step, ...] = ()

    @property
    def identifiable(self) -> bool:
        return all(estimate.identifiable for estimate in self.estimates.values())

    @property
    def values(self) -> dict[str, float]:
        return {name: estimate.value for name, estimate in self.estimates.items()}

    @property
    def warnings(self) -> tuple[Message, ...]:
        """The diagnoses, then the notes."""
        return (*(diagnosis.message for diagnosis in self.diagnoses), *self.notes)

    def to_json(self) -> dict[str, Any]:
        """What the `fit` command prints."""
        return {
            "estimates": {name: estimate.to_json() for name, estimate in self.estimates.items()},
            "identifiable": self.identifiable,
            "optical_efficiency": self.optical_efficiency and self.optical_efficiency.to_json(),
            "next_steps": [step.to_json() for step in self.steps],
            "correlations": {
                name: {other: r if r == r else None for other, r in zip(self.estimates, row, strict=True)}
                for name, row in zip(self.estimates, self.correlations.tolist(), strict=True)
            },
            "target": self.target,
            "unit": self.unit,
            "n": sum(len(day.time_s) for day in self.days if not day.held_out),
            "before": self.before,
            "indicators": self.indicators,
            "holdout": self.holdout,
            "diagnoses": [dict(vars(diagnosis)) for diagnosis in self.diagnoses],
            "days": [day.to_json() for day in self.days],
            "parameters": self.rig.to_json(),
            "runs": self.runs,
            "warnings": list(self.warnings),
        }
