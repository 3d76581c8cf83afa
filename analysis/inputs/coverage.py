"""Which of a run's hours each channel covers, and the gaps that it leaves."""

import numpy as np

from analysis.inputs.timeline import COARSE_S, Timeline
from fielddata.channels.point_checks import long_gap_s
from fielddata.options import IRRADIANCE, Role
from fielddata.times.undated import usual_step
from physics.arrays import Array
from physics.messages import Message

DARK_GAP_S = 3 * 3600.0
"""Irradiance is not bridged over a longer gap: it counts as zero there."""


class Coverage:
    """A log's samples over one run.

    Attributes:
        gaps: For each role taken, the first and last instant of each long stretch without a value.
        of_means: `holds_means` of the sunlight from which other light is derived.
    """

    def __init__(self, line: Timeline, start_s: float, end_s: float, notes: list[Message]) -> None:
        self.line, self.start_s, self.end_s, self.notes = line, start_s, end_s, notes
        self.gaps: dict[Role, Array] = {}
        self.of_means = self.holds_means("ghi")

    def holds_means(self, role: Role) -> bool:
        """Whether a role has means over intervals so long that the sun's course within one matters."""
        return self.line.stamp_of(role) != "instant" and self.line.step_s >= COARSE_S

    def name(self, role: Role) -> str:
        channel = self.line.log.channel(role)
        return channel.name if channel else role

    def source(self, role: Role) -> Message:
        return Message("column “{name}” of {file}", name=self.name(role), file=self.line.log.name)

    def covered(self, role: Role) -> float:
        """The share of the run for which a role has values."""
        time_s = self._near(role)[0]
        return 1 - np.diff(self._holes(time_s)).sum() / (self.end_s - self.start_s) if len(time_s) else 0.0

    def take(self, role: Role) -> tuple[Array, Array] | None:
        """A role's times and values, if it has any in this run. Its gaps are recorded."""
        if self.line.log.channel(role) is None:
            return None
        if self.covered(role) <= 0:
            self.notes.append(
                Message(
                    "Column “{name}” has no usable value in these hours, so it does not drive the model.",
                    name=self.name(role),
                )
            )
            return None
        time_s, values = self._near(role)
        self.gaps[role] = self._holes(time_s)
        return time_s, np.maximum(values, 0.0) if role in IRRADIANCE else values

    def report_gaps(self) -> None:
        """One warning for all the columns that share the same gaps."""
        alike: dict[bytes, list[Role]] = {}
        for role, holes in self.gaps.items():
            if len(holes):
                alike.setdefault(holes.tobytes(), []).append(role)
        for roles in alike.values():
            holes = self.gaps[roles[0]]
            first, last = holes[np.diff(holes).argmax()]
            dark = last - first > DARK_GAP_S and any(role in IRRADIANCE for role in roles)
            self.notes.append(
                Message(
                    "Gaps in {names}: {count}, {hours:.1f} h in all, the longest from {first} to {last}. "
                    "The model bridges them with a straight line. {dark}",
                    names=", ".join(map(self.name, roles)),
                    count=len(holes),
                    hours=float(np.diff(holes).sum() / 3600),
                    first=self.line.label(first),
                    last=self.line.label(last),
                    dark=Message("It gets no sun in those of more than 3 hours.")
                    if dark
                    else Message("Check the curves there."),
                )
            )

    def _near(self, role: Role) -> tuple[Array, Array]:
        margin = 3600 + 2 * self.line.step_s
        return self.line.samples(role, self.start_s - margin, self.end_s + margin)

    def _holes(self, time_s: Array) -> Array:
        """The long stretches of the run that these samples leave uncovered."""
        step = max(self.line.step_s, min(usual_step(time_s), 3600.0))
        edges = np.concatenate(([-np.inf], time_s, [np.inf]))
        inside = np.clip(edges, self.start_s, self.end_s)
        lengths = np.where(np.isfinite(np.diff(edges)), np.diff(edges), np.diff(inside))
        # Every absent interval of a coarse table is a gap.
        limit = 1.5 * step if self.line.stamp != "instant" and step >= 3600 else long_gap_s(step)
        before = np.flatnonzero((lengths > limit) & (np.diff(inside) > 0))
        return np.column_stack((inside[before], inside[before + 1]))
