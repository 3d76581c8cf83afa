"""The irradiance that an evaluation's efficiencies are divided by, as the model defines it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.evaluation.results import Basis
from analysis.inputs.conditions import conditions_of
from analysis.inputs.meter import plane_of
from analysis.inputs.signals import Inputs
from physics.arrays import Array
from physics.messages import Message
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.weather.clock import clock_for
from physics.weather.conditions import Signal
from physics.weather.exposure import weather_for

_GRID_S = 60.0
_ALWAYS_MIN = 1e-9
"""A mirror that is turned by hand counts as kept on the sun, so its lag shows as a lower efficiency."""


@dataclass(frozen=True, eq=False)
class Light:
    """
    Attributes:
        signals: Summed, they are that irradiance. With `plane` there is only the beam.
        cosine: The beam's cosine of incidence. None on a global basis.
        plane: For a rated collector, all the light in its plane, which is that irradiance.
        diffuse_factor: What the part of `plane` that is not beam is worth.
    """

    signals: Sequence[Signal]
    gaps: Array
    cosine: Signal | None
    estimated: bool
    source: Message
    plane: Signal | None = None
    diffuse_factor: float = 1.0

    def means(self, mean: Callable[[Signal, Array], Array]) -> dict[str, Array]:
        """The `light`, what counts `on_aperture`, its `slanted` part, and that part's `cosine`."""
        beam, *diffuse = (mean(signal, self.gaps) for signal in self.signals)
        cosine = mean(self.cosine, self.gaps) if self.cosine else np.ones_like(beam)
        light, slanted = beam + sum(diffuse), beam * cosine + sum(diffuse)
        counted = slanted
        if self.plane:
            light = mean(self.plane, self.gaps)
            slanted = np.minimum(slanted, light)
            counted = slanted + self.diffuse_factor * (light - slanted)
        return {"light": light, "on_aperture": counted, "slanted": slanted, "cosine": cosine}


def light_of(rig: Rig, inputs: Inputs, basis: Basis) -> Light | None:
    """The irradiance on that basis, or None if the log does not give it."""
    signals, gaps = inputs.signals, inputs.gaps
    own = signals.get("dni" if basis == "beam" else "ghi")
    if own is None:
        return None
    holes = gaps.get("dni" if basis == "beam" and "dni" in gaps else "ghi", np.empty((0, 2)))
    if basis == "global":
        return Light([own], holes, None, own.estimated, own.source)

    time_s = np.linspace(inputs.start_s, inputs.end_s, int((inputs.end_s - inputs.start_s) / _GRID_S) + 2)
    collector, source = rig.collector, own.source
    aimed = rig.varied({"tracking_interval_min": _ALWAYS_MIN}) if collector.has_mirror else rig
    plane = plane_of(aimed, inputs.line, time_s, inputs.start_s)
    is_full = rig.values.get("model", "full") == "full"
    square = not is_full or (rig["tracking"] == "two-axis" and collector.receiver == "tube")
    square &= not (is_full and "incidence" in signals)
    cosine = Signal(time_s, np.ones(len(time_s)) if square else np.asarray(plane.cosine), source)
    if not (is_full and collector.takes_diffuse):
        return Light([own], holes, cosine, own.estimated, source)

    if not collector.has_mirror and "ghi" in gaps:
        holes = np.vstack((holes, gaps["ghi"]))
    if meter := signals.get("plane"):
        return Light([own], holes, cosine, False, meter.source, meter, rig["diffuse_factor"])
    conditions = conditions_of(inputs)
    clock = clock_for(rig.replace(step_s=_GRID_S), conditions)
    sky = weather_for(Designs([rig]), conditions, clock).instant
    plane = plane_of(aimed, inputs.line, clock.time_s, inputs.start_s)
    ground = 0.0 if collector.has_mirror else sky.ghi[:, 0]
    source = (
        Message("{beam}, and the diffuse light on the aperture", beam=source)
        if signals.keys() & {"ghi", "dhi"}
        else Message("{beam}, and modelled diffuse light on the aperture", beam=source)
    )
    diffuse = Signal(clock.time_s, plane.diffuse(ground, sky.dhi[:, 0]), source)
    if collector.has_mirror:
        return Light([own, diffuse], holes, cosine, own.estimated, source)
    knots = np.union1d(clock.time_s, own.time_s)
    total = Signal(knots, own.at(knots) * cosine.at(knots) + diffuse.at(knots), source)
    return Light([own], holes, cosine, own.estimated, source, total, rig["diffuse_factor"])
