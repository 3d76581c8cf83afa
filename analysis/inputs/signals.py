"""Turns a log's channels into the signals that drive a run."""

from collections.abc import Collection
from typing import cast

import numpy as np

from analysis.inputs.coverage import Coverage
from analysis.inputs.curves import Summed
from analysis.inputs.marks import Span, shaded_spans, with_shade
from analysis.inputs.selection import Selection
from analysis.inputs.sunlight import sunlight
from analysis.inputs.timeline import Timeline
from fielddata.log import Log
from fielddata.options import IRRADIANCE, Role
from fielddata.text.units import UNITS
from physics.arrays import Array
from physics.heat.fluids import ZERO_C
from physics.messages import Message
from physics.parameters.rig import Rig
from physics.weather.conditions import Signal

_UNMEASURED_K = ZERO_C + 20


class Inputs:
    """The signals of one run, and what a user should know about them.

    Attributes:
        gaps: For each role in use, the first and last instant of each long stretch without a value.
        wind_height_m: Of the anemometer, where the user or the format says.
        shaded: The hours that were marked as shaded, in which `focus` is 0.
    """

    def __init__(self, line: Timeline, start_s: float, end_s: float, notes: list[Message]) -> None:
        self.line, self.start_s, self.end_s, self.notes = line, start_s, end_s, notes
        self.signals: dict[str, Signal] = {}
        self._coverage = Coverage(line, start_s, end_s, notes)
        self.gaps = self._coverage.gaps
        self.wind_height_m: float | None = None
        self.day_is_chosen = False
        self.shaded: list[Span] = []

    def gather(self, rig: Rig, selection: Selection, withheld: Collection[Role] = ()) -> None:
        """Takes every channel that can drive this rig, but for the `withheld` ones."""
        circuit, unused = _circuit_roles(rig, self.line.log)
        self.day_is_chosen = bool(selection.day or self.line.log.options.sheet)
        self.wind_height_m = selection.wind_height_m or self.line.log.wind_height_m
        if selection.wind_height_m and not self.line.log.channel("wind"):
            unused.append(Message("The file has no wind, so the anemometer's height has no effect."))
        if not any(role in withheld for role in IRRADIANCE):
            self.signals |= sunlight(self._coverage, selection, rig)
        for role in ("ambient", "wind", "incidence", "focus", *circuit):
            if role not in withheld and (found := self._coverage.take(role)):
                self.signals[role] = self._signal(role, rig, *found)
        self.shaded = shaded_spans(selection.shaded, self.start_s, self.end_s, unused)
        if self.shaded and "focus" not in withheld:
            self.signals["focus"] = with_shade(self.signals.get("focus"), self.shaded, selection.shaded)
        self._coverage.report_gaps()
        self.notes += unused

    def _signal(self, role: Role, rig: Rig, time_s: Array, values: Array) -> Signal:
        if role == "flow":
            values = mass_flow(self.line, rig, time_s, values, at_inlet="inlet" in rig.circuit.drivers)
        most = 1.0 if role == "focus" else np.inf
        values = np.abs(values) if role == "incidence" else np.clip(values, 0.0, most)
        source = self._coverage.source(role)
        if role == "wind" and self.wind_height_m is None:
            source = Message("{source}, taken as measured at the rig", source=source)
        return Summed(time_s, values, source)


def _circuit_roles(rig: Rig, log: Log) -> tuple[tuple[Role, ...], list[Message]]:
    """The roles that drive this rig's circuit, and a note on each logged one that it has no use for."""
    circuit, unused = cast(tuple[Role, ...], rig.circuit.drivers), []
    if log.channel("flow") and not rig.circuit.has_flow:
        unused.append(
            Message(
                "The logged flow is not used, as this rig is a still batch. Choose a circuit with a pump to "
                "use it."
            )
        )
    if log.channel("pressure") and rig.circuit.holds_water:
        unused.append(
            Message("The logged pressure is not used: water boils at the rig's relief_pressure_kpa.")
        )
    return circuit, unused


def mass_flow(line: Timeline, rig: Rig, time_s: Array, flow: Array, at_inlet: bool = True) -> Array:
    """The flow channel's SI values in kg/s.

    A flow by volume gets the density of the rig's fluid at the logged inlet temperature, or else at 20 °C.
    Without `at_inlet` it is always the latter, so that an inlet that is compared does not enter the model.
    """
    channel = line.log.channel("flow")
    if channel is None or not UNITS[channel.unit or ""].by_volume:
        return flow
    inlet = line.samples("inlet")
    kelvin = np.interp(time_s, *inlet) if at_inlet and len(inlet[0]) else np.full(len(time_s), _UNMEASURED_K)
    fluid = rig.liquid
    return np.asarray(flow * fluid.density(fluid.level(kelvin)))
