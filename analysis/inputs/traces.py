"""A log's channels over a run as they are drawn, and which rows can be compared."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.inputs.signals import Inputs, mass_flow
from analysis.inputs.timeline import Timeline
from fielddata.channels.channel import Channel
from fielddata.options import IRRADIANCE, Role
from fielddata.text.units import quantity_of
from physics.arrays import Array, Mask
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.parameters.rig import Rig

NO_FLOW_SHARE = 0.1
"""A pump counts as stopped below this share of the median flow while it runs."""
# The unit in which each quantity is shown, with SI value = value × factor + zero.
_SHOWN = {
    "temperature": ("°C", 1.0, ZERO_C),
    "irradiance": ("W/m²", 1.0, 0.0),
    "speed": ("m/s", 1.0, 0.0),
    "flow": ("kg/s", 1.0, 0.0),
    "pressure": ("kPa", 1e3, 0.0),
    "angle": ("°", np.pi / 180, 0.0),
    "fraction": ("", 1.0, 0.0),
}


@dataclass(frozen=True, eq=False)
class Trace:
    """One channel over the span, in order of time.

    Attributes:
        values: In `unit`; NaN where a cell is empty or holds a sensor code.
        used: The points that are trusted; of the compared channel, those that are compared.
        flags: A `fielddata.channels.point_checks.Flag` for each point.
    """

    name: str
    unit: str
    time_s: Array
    values: Array
    used: Mask
    flags: NDArray[np.uint8]


def trace_of(line: Timeline, rig: Rig, channel: Channel, role: Role, start_s: float, end_s: float) -> Trace:
    time_s = line.time_s(role)
    lag = line.log.parsed.facts.irradiance_lag_s if role in IRRADIANCE else 0.0
    rows = np.flatnonzero((time_s >= start_s) & (time_s <= end_s + lag))
    rows = rows[np.argsort(time_s[rows], kind="stable")]
    si = channel.si(line.step_s)[rows]
    if role == "flow":
        si = mass_flow(line, rig, time_s[rows], si)
    unit, factor, zero = _SHOWN[quantity_of(role)]
    used = channel.usable(line.log.options.keep_flagged)[rows]
    # Rounding undoes the noise of the trip through SI, so that 25.5 °C stays 25.5.
    return Trace(
        channel.name, unit, time_s[rows], np.round((si - zero) / factor, 10), used, channel.flags[rows]
    )


def flow_threshold(flow: Array) -> float:
    """The flow up to which a pump counts as stopped, which a meter's offset stays below.

    >>> flow_threshold(np.array([0.001] * 90 + [2.0] * 9 + [4.0]))
    0.2
    """
    running = flow[flow > NO_FLOW_SHARE * max(np.quantile(flow, 0.995), 0.0)]
    return NO_FLOW_SHARE * float(np.median(running)) if len(running) else 0.0


def leave_out_undriven(own: Trace, inputs: Inputs, rig: Rig, needs_flow: bool = True) -> None:
    """Drops the rows for which the model lacks a main input, and those without a flow that is needed."""
    blind = np.zeros(len(own.time_s), bool)
    main: tuple[Role, ...] = ("dni" if "dni" in inputs.gaps else "ghi", "inlet", "flow")
    for role in main:
        for first, last in inputs.gaps.get(role, ()):
            blind |= (own.time_s > first) & ((own.time_s < last) | (last == inputs.end_s))
    if count := int(np.sum(own.used & blind)):
        own.used[blind] = False
        inputs.notes.append(
            Message(
                "Rows in a gap of the irradiance, the inlet or the flow are not compared: {count}.",
                count=count,
            )
        )
    if needs_flow and (flow := inputs.signals.get("flow")):
        least = flow_threshold(mass_flow(inputs.line, rig, *inputs.line.samples("flow")))
        stopped = flow.at(own.time_s) <= least
        if count := int(np.sum(own.used & stopped)):
            own.used[stopped] = False
            if own.used.sum() < 2:
                raise InputError(
                    Message(
                        "Nothing flows in these hours, so there is no outlet to compare. Choose other hours."
                    )
                )
            inputs.notes.append(
                Message(
                    "Rows without flow are not compared: {count}, at or below {least:.2g} kg/s, a tenth "
                    "of the usual flow.",
                    count=count,
                    least=least,
                )
            )
