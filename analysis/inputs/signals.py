"""Turns a log's channels into the signals that drive a run."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.inputs import beam
from analysis.inputs.selection import Selection
from analysis.inputs.sun_timing import sun_misfit
from analysis.inputs.timeline import COARSE_S, Timeline
from fielddata.channels.point_checks import long_gap_s
from fielddata.options import IRRADIANCE, Role
from fielddata.text.units import UNITS
from fielddata.times.undated import usual_step
from physics.arrays import Array
from physics.heat.fluids import ZERO_C, liquid
from physics.messages import InputError, Message
from physics.parameters.designs import is_flowing
from physics.parameters.rig import Rig
from physics.weather.conditions import Signal
from physics.weather.sun import DAY_S, sun_at

_DIMMEST_W_M2 = 30.0
DARK_GAP_S = 3 * 3600.0
"""Irradiance is not bridged over a longer gap: it counts as zero there."""
_KNOT_S = 300.0
_EDGE_S = 1e-3
_BRIGHTEST_W_M2 = {"dni": 1150.0, "ghi": 1400.0, "dhi": 900.0}
_UNMEASURED_K = ZERO_C + 20


@dataclass(frozen=True, eq=False)
class _Summed(Signal):
    """A signal that keeps its running integral, so that means cost the same for any number of rows."""

    @cached_property
    def _areas(self) -> Array:
        return np.append(0.0, np.cumsum(0.5 * (self.values[1:] + self.values[:-1]) * np.diff(self.time_s)))

    def means(self, edges_s: Array) -> Array:
        before = np.maximum(np.searchsorted(self.time_s, edges_s, side="right") - 1, 0)
        rest = 0.5 * (self.values[before] + self.at(edges_s)) * (edges_s - self.time_s[before])
        return (np.diff(self._areas[before]) + np.diff(rest)) / np.diff(edges_s)


class Inputs:
    """The signals of one run, and what a user should know about them.

    Attributes:
        gaps: For each role in use, the first and last instant of each long stretch without a value.
    """

    def __init__(self, line: Timeline, start_s: float, end_s: float, notes: list[Message]) -> None:
        self.line, self.start_s, self.end_s, self.notes = line, start_s, end_s, notes
        self.signals: dict[str, Signal] = {}
        self.gaps: dict[Role, Array] = {}
        self._means = line.stamp != "instant" and line.step_s >= COARSE_S

    def gather(self, rig: Rig, selection: Selection, withheld: Collection[Role] = ()) -> None:
        """Takes every channel that can drive this rig, but for the `withheld` ones."""
        circuit: tuple[Role, ...] = ("inlet", "flow") if is_flowing(rig) else ()
        if not any(role in withheld for role in IRRADIANCE):
            self._sunlight(selection)
        for role in ("ambient", "wind", "incidence", "focus", *circuit):
            if role not in withheld and (found := self._take(role)):
                time_s, values = found
                if role == "flow":
                    values = mass_flow(self.line, rig, time_s, values)
                most = 1.0 if role == "focus" else np.inf
                values = np.abs(values) if role == "incidence" else np.clip(values, 0.0, most)
                self.signals[role] = _Summed(time_s, values, self._source(role))
        self._report_gaps()
        if rig.kind == "cpc" and not circuit and self.line.log.channel("flow"):
            self.notes.append(
                Message(
                    "The logged flow is not used, as this rig is a still batch. Set flow_kg_s above 0 to "
                    "use it."
                )
            )
        if self.line.log.channel("pressure") and not circuit and "relief_pressure_kpa" in rig:
            self.notes.append(
                Message("The logged pressure is not used: water boils at the rig's relief_pressure_kpa.")
            )

    def _name(self, role: Role) -> str:
        channel = self.line.log.channel(role)
        return channel.name if channel else role

    def _source(self, role: Role) -> Message:
        return Message("column “{name}” of {file}", name=self._name(role), file=self.line.log.name)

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
        limit = 1.5 * step if self._means and step >= 3600 else long_gap_s(step)
        before = np.flatnonzero((lengths > limit) & (np.diff(inside) > 0))
        return np.column_stack((inside[before], inside[before + 1]))

    def _covered(self, role: Role) -> float:
        """The share of the run for which a role has values."""
        time_s = self._near(role)[0]
        return 1 - np.diff(self._holes(time_s)).sum() / (self.end_s - self.start_s) if len(time_s) else 0.0

    def _take(self, role: Role) -> tuple[Array, Array] | None:
        if self.line.log.channel(role) is None:
            return None
        if self._covered(role) <= 0:
            self.notes.append(
                Message(
                    "Column “{name}” has no usable value in these hours, so it does not drive the model.",
                    name=self._name(role),
                )
            )
            return None
        time_s, values = self._near(role)
        self.gaps[role] = self._holes(time_s)
        return time_s, np.maximum(values, 0.0) if role in IRRADIANCE else values

    def _report_gaps(self) -> None:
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
                    names=", ".join(map(self._name, roles)),
                    count=len(holes),
                    hours=float(np.diff(holes).sum() / 3600),
                    first=self.line.label(first),
                    last=self.line.label(last),
                    dark=Message("It gets no sun in those of more than 3 hours.")
                    if dark
                    else Message("Check the curves there."),
                )
            )

    def _sunlight(self, selection: Selection) -> None:
        line, facing = self.line, selection.meter == "sun"
        if line.step_s > 1.01 * DAY_S and any(map(line.log.channel, IRRADIANCE)):
            raise InputError(Message("The rows are more than a day apart. Get hourly or daily values."))
        roles: list[Role] = list(IRRADIANCE)
        for role in ("dni", "dhi"):
            if line.log.channel(role) and self._is_dead(role):
                roles.remove(role)
                self.notes.append(
                    Message(
                        "Column “{name}” is mostly empty or zero while the global irradiance is not, and "
                        "is not used.",
                        name=self._name(role),
                    )
                )
        logged = {role: found for role in roles if (found := self._take(role))}
        lead = next((role for role in logged if role != "dhi"), None)
        if lead and not (line.log.channel("incidence") and "dni" in logged):
            level = lead == "ghi" and not facing
            step = max(line.step_s, usual_step(logged[lead][0]))
            if misfit := sun_misfit(*logged[lead], step, level, line.site, line.date):
                self.notes.append(misfit)
        if lead is None:
            return
        time_s, values = logged[lead]
        if (
            lead == "ghi"
            and values.max() < _DIMMEST_W_M2
            and sun_at(line.site, line.date, time_s).up.max() > 0.5
        ):
            self.notes.append(
                Message(
                    "Column “{name}” never passes {peak:.2g} W/m², though the sun is up. If it is in volts "
                    "or another unit, give its scale or its unit.",
                    name=self._name(lead),
                    peak=float(values.max()),
                )
            )
        if facing and "dni" in logged:
            logged.pop("ghi", None)
        for role, (time_s, values) in logged.items():
            self.signals[role] = self._irradiance(role, time_s, values, self._source(role))
        if "dni" not in logged:
            self._estimate_beam(logged["ghi"][0], selection)
        if line.step_s > DARK_GAP_S:
            self.notes.append(
                Message(
                    "The rows are {hours:g} hours apart, so the course of the sun between them is "
                    "assumed and peaks are uncertain. Hourly values are better.",
                    hours=line.step_s / 3600,
                )
            )

    def _is_dead(self, role: Role) -> bool:
        """Whether the global irradiance is a better guide than this part of it."""
        if self._covered(role) < 0.5 * self._covered("ghi"):
            return True
        own, ghi = self.line.samples(role)[1], self.line.samples("ghi")[1]
        return bool(len(ghi) and own.max(initial=0) < 5 and np.quantile(ghi, 0.95) > 600)

    def _estimate_beam(self, time_s: Array, selection: Selection) -> None:
        line, method = self.line, selection.beam_method or beam.DEFAULT_METHOD
        step, share = line.step_s, np.ones(1)
        if self._means:
            # The methods were fitted on hourly means, with the sun of the hour's sunlit part.
            parts = max(1, round(step / 3600))
            time_s = (time_s[:, None] + step * ((np.arange(parts) + 0.5) / parts - 0.5)).ravel()
            step /= parts
            fine = time_s[:, None] + step * ((np.arange(12) + 0.5) / 12 - 0.5)
            ups = np.maximum(sun_at(line.site, line.date, fine).up, 0.0)
            share = np.maximum(np.mean(ups > 0, axis=1), 1 / 12)
            up = ups.mean(axis=1) / share
        else:
            up = sun_at(line.site, line.date, time_s).up

        def sunlit(role: Role) -> Array:
            signal = self.signals[role]
            return np.asarray((signal.at(fine).mean(axis=1) if self._means else signal.at(time_s)) / share)

        ghi, name = sunlit("ghi"), self._name("ghi")
        if "dhi" in self.signals and selection.meter != "sun":
            dni = beam.beam_by_closure(ghi, sunlit("dhi"), up, time_s, line.date)
            source = Message(
                "from columns “{ghi}” − “{dhi}” and the sun's height", ghi=name, dhi=self._name("dhi")
            )
            self.signals["dni"] = self._irradiance("dni", time_s, dni * share, source, step)
            return
        source = Message("estimated from column “{name}” ({method})", name=name, method=beam.METHODS[method])
        if selection.meter == "sun":
            ghi, dni = beam.beam_from_facing(ghi, up, time_s, line.site, line.date, method)
            self.signals["ghi"] = self._irradiance("ghi", time_s, ghi * share, source, step, estimated=True)
            self.signals.pop("dhi", None)
        else:
            dni = beam.beam_from_global(ghi, up, time_s, line.site, line.date, method)
        self.signals["dni"] = self._irradiance("dni", time_s, dni * share, source, step, estimated=True)
        self.notes.append(
            Message(
                "No beam irradiance (DNI) was logged. It is estimated from “{name}” by the {method} "
                "method, for a meter {facing}, and can be off by a quarter or more.",
                name=name,
                method=beam.METHODS[method],
                facing=Message("that faced the sun")
                if selection.meter == "sun"
                else Message("that lay level"),
            )
        )

    def _irradiance(
        self,
        role: Role,
        time_s: Array,
        values: Array,
        source: Message,
        step_s: float = 0,
        estimated: bool = False,
    ) -> Signal:
        step_s = step_s or self.line.step_s
        if self._means:
            time_s, values = _spread(self.line, role, time_s, values, step_s)
        edges = np.concatenate(([min(self.start_s, time_s[0])], time_s, [max(self.end_s, time_s[-1])]))
        before = np.flatnonzero(
            np.diff(edges) > (DARK_GAP_S if self._means else max(DARK_GAP_S, 2.5 * step_s))
        )
        dark = np.column_stack((edges[before] + _EDGE_S, edges[before + 1] - _EDGE_S)).ravel()
        places = np.searchsorted(time_s, dark)
        return _Summed(np.insert(time_s, places, dark), np.insert(values, places, 0.0), source, estimated)


def _spread(line: Timeline, role: Role, middles_s: Array, means: Array, step_s: float) -> tuple[Array, Array]:
    """Irradiance that has exactly these means, and within each interval follows a clear sky.

    The beam's course is 0.7^(m^0.678) for air mass m. An interval stays flat where that course would make it
    brighter than sunlight is, as it would at dawn on a wrong clock.
    """
    halfway = 0.5 * (middles_s[1:] + middles_s[:-1])
    starts = np.maximum(middles_s - 0.5 * step_s, np.append(-np.inf, halfway))
    ends = np.minimum(middles_s + 0.5 * step_s, np.append(halfway, np.inf))
    inset = np.minimum(_EDGE_S, 0.25 * (ends - starts))
    time_s = np.linspace(starts + inset, ends - inset, round(step_s / _KNOT_S) + 1, axis=1)
    up = np.maximum(sun_at(line.site, line.date, time_s).up, 0.0)
    course = 0.7 ** (np.maximum(up, 1e-4) ** -0.678) * (up > 0) if role == "dni" else up
    course = course ** (0.6 if role == "dhi" else 1.0)
    level = np.trapezoid(course, axis=1) / (course.shape[1] - 1)
    values = course * (means / np.maximum(level, 1e-6))[:, None]
    flat = (level < 1e-6) | (values.max(axis=1) > _BRIGHTEST_W_M2[role])
    values[flat] = means[flat, None]
    return time_s.ravel(), values.ravel()


def mass_flow(line: Timeline, rig: Rig, time_s: Array, flow: Array) -> Array:
    """The flow channel's SI values in kg/s.

    A flow by volume gets the density of the rig's fluid at the logged inlet temperature, or else at 20 °C.
    """
    channel = line.log.channel("flow")
    if channel is None or not UNITS[channel.unit or ""].by_volume:
        return flow
    inlet = line.samples("inlet")
    kelvin = np.interp(time_s, *inlet) if len(inlet[0]) else np.full(len(time_s), _UNMEASURED_K)
    fluid = liquid(str(rig.values.get("fluid", "water")))
    return np.asarray(flow * fluid.density(fluid.level(kelvin)))
