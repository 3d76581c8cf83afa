"""A log averaged over intervals, and the same with each sensor off by its accuracy."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.evaluation.accuracy import Accuracy
from analysis.evaluation.light import Light
from analysis.evaluation.results import Figure
from analysis.inputs.signals import mass_flow
from analysis.inputs.timeline import Timeline
from analysis.inputs.water_changes import Change
from fielddata.channels.point_checks import long_gap_s
from fielddata.options import Role
from fielddata.times.undated import usual_step
from physics.arrays import Array, Mask, Number
from physics.messages import Message
from physics.parameters.rig import Rig
from physics.weather.conditions import Signal

THERMOMETERS: tuple[Role, ...] = ("fluid", "inlet", "outlet", "absorber", "glass", "tank_wall", "ambient")


@dataclass(frozen=True, eq=False)
class Readings:
    """Arrays over intervals, in SI units and kelvin. A mean is NaN where its channel has a gap.

    Attributes:
        means: By role, and those of `Light`. `focus` is the share of the time on the sun.
        first, last, highest: Each thermometer's readings at an interval's ends, and its highest within.
        water, area, materials: Factors on the rig's water, aperture and heat losses; 1 but for an error.
    """

    time_s: Array
    duration_s: Array
    means: Mapping[str, Array]
    first: Mapping[str, Array]
    last: Mapping[str, Array]
    highest: Mapping[str, Array]
    water: float = 1.0
    area: float = 1.0
    materials: float = 1.0

    def __getitem__(self, key: str) -> Array:
        return self.means[key]

    def __contains__(self, key: str) -> bool:
        return key in self.means


@dataclass(frozen=True, eq=False)
class Sample:
    """Readings as they are, and once for each independent error. Those errors add in quadrature."""

    best: Readings
    others: tuple[Readings, ...]

    def array(self, of: Callable[[Readings], Number]) -> tuple[Array, Array]:
        """A quantity and its error."""
        value = np.asarray(of(self.best))
        return value, np.sqrt(sum(((of(other) - value) ** 2 for other in self.others), 0.0 * value))

    def figure(self, of: Callable[[Readings], Number]) -> Figure:
        return Figure(*map(float, self.array(of)))


@dataclass(frozen=True, eq=False)
class Record:
    """The chosen hours of a log.

    Attributes:
        wind_share: Of the logged wind, what blows at the rig.
        focus: The logged one, and zero in the shaded hours.
        changes: Of water, in order.
    """

    line: Timeline
    rig: Rig
    start_s: float
    end_s: float
    light: Light | None
    accuracy: Accuracy
    wind_share: float = 1.0
    focus: Signal | None = None
    changes: tuple[Change, ...] = ()

    @cached_property
    def signals(self) -> dict[str, Signal]:
        """The channels with usable values in these hours, besides the irradiance."""
        found = {}
        for role in (*THERMOMETERS, "flow", "wind"):
            time_s, values = self.line.samples(role, self.start_s, self.end_s)
            if len(time_s) > 1:
                values = mass_flow(self.line, self.rig, time_s, values) if role == "flow" else values
                values = values * self.wind_share if role == "wind" else values
                found[str(role)] = Signal(time_s, values, Message("logged"))
        if "inlet" in found and "inlet" in self.rig.circuit.main:
            found.setdefault("fluid", found["inlet"])
        return found

    @property
    def tank_is_inlet(self) -> bool:
        """Whether the inlet stands for a tank that was not logged, as it can where a pump draws from that."""
        return "inlet" in self.signals and self.signals.get("fluid") is self.signals["inlet"]

    def lacking(self, *roles: str) -> list[str]:
        return [role for role in roles if role not in self.signals]

    def filling(self, own: Readings) -> Array:
        """For each interval, how often the water was changed before it. NaN if it was changed within."""
        spans, half = np.reshape([change[:2] for change in self.changes], (-1, 2)), own.duration_s / 2 - 1e-3
        within = _touch(spans, own.time_s - half, own.time_s + half)
        return np.where(within, np.nan, np.searchsorted(spans[:, 1], own.time_s))

    def over_intervals(self, lead: str, length_s: float) -> Sample:
        """Means between those rows of the `lead` channel that are nearest to `length_s` apart."""
        rows = self.signals[lead].time_s
        count = max(round((rows[-1] - rows[0]) / length_s), 1)
        nearest = np.interp(rows[0] + length_s * np.arange(count + 1), rows, np.arange(len(rows)))
        edges = rows[np.union1d(np.round(nearest).astype(int), [0] if nearest[-1] > 0.5 else [0, 1])]
        # The rows on either side of a change of water end an interval, so that no more than it is lost.
        for change in self.changes:
            edges = np.union1d(edges, [*rows[rows <= change.from_s][-1:], *rows[rows >= change.time_s][:1]])
        starts, ends = edges[:-1], edges[1:]

        def mean(signal: Signal, gaps: Array) -> Array:
            return np.where(_touch(gaps, starts, ends), np.nan, signal.means(edges))

        means = self._means(mean)
        means |= self.light.extremes(edges) if self.light else {}
        if self.light and self.line.stamp == "instant":
            means["missed"] = self.light.missed(edges)
        warm = {role: self.signals[role] for role in THERMOMETERS if role in self.signals}
        if flow := self.signals.get("flow"):
            # Weighted by the flow, so that mean flow × rise is the mean of their product.
            weight = Signal(flow.time_s, np.maximum(flow.values, 1e-9), flow.source)
            for role in warm.keys() & {"inlet", "outlet"}:
                carried = Signal(flow.time_s, weight.values * warm[role].at(flow.time_s), flow.source)
                means[role] = carried.means(edges) / weight.means(edges) + 0.0 * means[role]
        first, last = ({str(role): own.at(at) for role, own in warm.items()} for at in (starts, ends))
        inner, places = rows[rows <= edges[-1]], np.searchsorted(rows, starts)
        highest = {
            str(role): np.maximum(np.maximum.reduceat(own.at(inner), places), last[role])
            for role, own in warm.items()
        }
        return self._sample(Readings(0.5 * (starts + ends), ends - starts, means, first, last, highest))

    def at_rows(self, lead: str) -> Sample:
        """The rows themselves, for a log too coarse to average."""
        rows = self.signals[lead].time_s
        means = self._means(lambda signal, gaps: np.where(_touch(gaps, rows, rows), np.nan, signal.at(rows)))
        warm = {str(role): means[role] for role in THERMOMETERS if role in means}
        return self._sample(Readings(rows, np.full(len(rows), usual_step(rows)), means, warm, warm, warm))

    def _means(self, mean: Callable[[Signal, Array], Array]) -> dict[str, Array]:
        means = {role: mean(signal, _gaps(signal.time_s)) for role, signal in self.signals.items()}
        if self.focus:
            means["focus"] = mean(self.focus, np.empty((0, 2)))
        return means | (self.light.means(mean) if self.light else {})

    def _sample(self, best: Readings) -> Sample:
        accuracy = self.accuracy

        def scaled(factor: Number, *keys: str) -> Readings:
            return replace(best, means={**best.means, **{key: best[key] * factor for key in keys}})

        def warmer(role: str) -> Readings:
            means, first, last = (
                {**own, role: own[role] + accuracy.temperature_k}
                for own in (best.means, best.first, best.last)
            )
            return replace(best, means=means, first=first, last=last)

        others = [warmer(role) for role in best.first]
        others += [
            replace(best, water=1 + accuracy.volume_percent / 100),
            replace(best, materials=1 + accuracy.materials_percent / 100),
            replace(best, area=float(_divisor(accuracy.area_percent / 100))),
        ]
        if "flow" in best:
            others.append(scaled(1 + accuracy.flow_percent / 100, "flow"))
        if self.light:
            shares: list[Number] = [
                accuracy.irradiance_percent / 100,
                accuracy.estimate_percent / 100 * self.light.estimated,
            ]
            shares.append(accuracy.irradiance_w_m2 / np.maximum(best["light"], 1.0))
            others += [scaled(_divisor(share), "light", "on_aperture", "slanted") for share in shares]
        return Sample(best, tuple(others))


def _divisor(share: Number) -> Number:
    """The factor on a divisor that raises the quotient by this share, so that errors stay first-order."""
    return 1 / (1 + share)


def _gaps(time_s: Array) -> Array:
    """The first and last instant of each long stretch without a value, before and after the rows too."""
    step = usual_step(time_s)
    before = np.flatnonzero(np.diff(time_s) > long_gap_s(step))
    inner = np.column_stack((time_s[before], time_s[before + 1]))
    return np.vstack(([-np.inf, time_s[0] - step], inner, [time_s[-1] + step, np.inf]))


def _touch(gaps: Array, starts: Array, ends: Array) -> Mask:
    return np.asarray(((gaps[:, :1] < ends) & (gaps[:, 1:] > starts)).any(axis=0))


def needs(roles: Sequence[str]) -> Message:
    return Message(
        "It needs usable values of: {roles}. Log them, or say which columns hold them.",
        roles=", ".join(roles),
    )
