"""The grade of a comparison, and the words that go with it."""

from dataclasses import dataclass
from typing import Any, Literal

from analysis.verdict.faults import fault, short
from analysis.verdict.rows import SKY, Rows, rms
from physics.messages import Message
from physics.parameters.rig import Rig

Grade = Literal["good", "fair", "poor", "untested"]
GRADES: dict[Grade, Message] = {
    "good": Message("Good match"),
    "fair": Message("Fair match"),
    "poor": Message("Poor match"),
    "untested": Message("Untested"),
}
GOOD, FAIR = 0.9, 0.75
"""The least skill of each grade, by our own convention."""
_FEWEST_ROWS = 5
_LEAST_RISE_K = 1.0
_CLEAR_OF_BOILING_K = 3.0


@dataclass(frozen=True)
class Verdict:
    """
    Attributes:
        skill: 1 − RMSE ÷ the RMS of the measured rise, over the `n` rows that test the model. None if
            untested.
        finding: One sentence on what is wrong, or on how close the model is.
        preset: Says so if the rig's sizes are not the user's.
        measured_peak, model_peak: At the compared rows, in `unit`.
    """

    grade: Grade
    skill: float | None
    finding: Message
    preset: Message | None
    n: int
    measured_peak: float | None
    model_peak: float | None
    unit: str

    @property
    def label(self) -> Message:
        return GRADES[self.grade]

    @property
    def text(self) -> Message:
        if self.preset is None:
            return self.finding
        return Message("{finding} {preset}", finding=self.finding, preset=self.preset)

    @property
    def figures(self) -> Message | None:
        """The peaks and the skill, as a line."""
        if self.measured_peak is None or self.model_peak is None:
            return None
        digits = {"°C": 1, "W/m²": 0}.get(self.unit, 4)
        peaks = Message(
            "Peak {measured:g} {unit} measured, {model:g} {unit} modelled",
            measured=round(self.measured_peak, digits),
            model=round(self.model_peak, digits),
            unit=self.unit,
        )
        if self.skill is None:
            return peaks
        # Rounded down, so that a skill just short of a grade does not read as reaching it.
        skill = (self.skill + 1e-9) // 0.01 / 100
        return Message("{peaks}; skill {skill:.2f} on {count} rows", peaks=peaks, skill=skill, count=self.n)

    def to_json(self) -> dict[str, Any]:
        return {
            "grade": self.grade,
            "skill": self.skill,
            "text": self.text,
            "n": self.n,
            "measured_peak": self.measured_peak,
            "model_peak": self.model_peak,
            "preset": self.preset is not None,
        }


def judge(rows: Rows, rig: Rig) -> Verdict:
    count = int(rows.tests.sum())
    rise, error = rms(rows.rise[rows.tests]), rms((rows.measured - rows.model)[rows.tests])
    grade: Grade = "untested"
    skill = None
    if count < _FEWEST_ROWS:
        finding = _too_few(rows, count)
    elif rise == 0 or (rows.is_temperature and rise < _LEAST_RISE_K):
        finding = Message(
            "The log changes too little to test the model, which is off by {error:g} {unit}.",
            error=short(error),
            unit=rows.error_unit,
        )
    else:
        skill = 1 - error / rise
        grade = "good" if skill >= GOOD else "fair" if skill >= FAIR else "poor"
        close = Message(
            "The model follows the log, with a typical error of {error:g} {unit}",
            error=short(error),
            unit=rows.error_unit,
        )
        finding = _with_boiling(close if grade == "good" else fault(rows), rows)
    measured, model = (float(own.max()) if len(own) else None for own in (rows.measured, rows.model))
    preset = None if rows.target in SKY else _still_preset(rig)
    return Verdict(grade, skill, finding, preset, count, measured, model, rows.unit)


def _too_few(rows: Rows, count: int) -> Message:
    if (rows.model_boils & rows.log_boils).any():
        return Message("Model and log both boil nearly throughout, which tests nothing: log from cold.")
    return Message(
        "Too few rows test the model: {count}, where {fewest} are needed.", count=count, fewest=_FEWEST_ROWS
    )


def _with_boiling(clause: Message, rows: Rows) -> Message:
    gap_k = rows.model.max() - rows.measured.max()
    if rows.model_boils.any() and gap_k > _CLEAR_OF_BOILING_K and not rows.log_boils.any():
        return Message("{clause}, and boils when the log does not.", clause=clause)
    if rows.log_boils.any() and -gap_k > _CLEAR_OF_BOILING_K:
        if rows.model_boils.any():
            return Message("{clause}, and boils while the log goes on warming.", clause=clause)
        return Message("{clause}, and does not reach boiling as the log does.", clause=clause)
    return Message("{clause}.", clause=clause)


def _still_preset(rig: Rig) -> Message | None:
    def untouched(name: str) -> bool:
        usual = not rig.is_set(name) or (name in rig.origins and rig[name] == rig.defaults[name])
        return usual and rig.origin(name).kind not in ("measured", "calibrated", "user")

    if all(untouched(name) for name in ("aperture_width_m", "length_m", "area_m2") if name in rig):
        return Message("The rig is still a preset, not sized as yours.")
    if rig.circuit.has_tank and untouched("water_volume_l"):
        return Message("The volume in the tank is still a preset's.")
    return None
