"""The irradiance that an evaluation's efficiencies are divided by, as the model defines it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from analysis.evaluation.results import Basis
from analysis.inputs.conditions import conditions_of
from analysis.inputs.coverage import Coverage
from analysis.inputs.curves import irradiance_curve
from analysis.inputs.meter import plane_of
from analysis.inputs.signals import Inputs
from fielddata.options import Role
from fielddata.times.undated import usual_step
from physics.arrays import Array
from physics.messages import Message
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.weather.clock import clock_for
from physics.weather.conditions import Signal
from physics.weather.exposure import weather_for

_GRID_S = 60.0
_SPOT_STEP_S = 120.0
_NEARBY_S = 3600.0
_ALWAYS_MIN = 1e-9
"""A mirror that is turned by hand counts as kept on the sun, so its lag shows as a lower efficiency."""


@dataclass(frozen=True, eq=False)
class Light:
    """
    Attributes:
        signals: Summed, they are that irradiance. With `plane` there is only the beam.
        cosine: The beam's cosine of incidence. None but on a beam basis.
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

    def extremes(self, edges_s: Array) -> dict[str, Array]:
        """The `dimmest` and the `brightest` reading in each interval, with those at its ends."""
        own = self.signals[0]
        time_s = np.union1d(edges_s, own.time_s[(own.time_s > edges_s[0]) & (own.time_s < edges_s[-1])])
        values, places = own.at(time_s), np.searchsorted(time_s, edges_s)
        return {
            key: pick(pick.reduceat(values, places[:-1]), values[places[1:]])
            for key, pick in (("dimmest", np.minimum), ("brightest", np.maximum))
        }

    def missed(self, edges_s: Array) -> Array:
        """How far spot readings may miss each interval's mean, in W/m²: t √(mean(ΔG²) ÷ 2n).

        n is the interval's number of steps. ΔG are the steps of the hours around it, less the smooth course
        of the day, which a straight line between readings does follow.
        """
        own = self.signals[0]
        step = usual_step(own.time_s)
        lit = np.maximum(own.values[1:], own.values[:-1]) > 0
        middles = 0.5 * (own.time_s[1:] + own.time_s[:-1])
        lit &= (middles > edges_s[0]) & (middles < edges_s[-1])
        middles, changes = middles[lit], np.diff(own.values)[lit]
        if step < _SPOT_STEP_S or len(changes) < 3:
            return np.zeros(len(edges_s) - 1)
        terms = 2 if len(changes) < 12 else 4
        changes = changes - np.polynomial.Polynomial.fit(middles, changes, terms - 1)(middles)
        freedom = len(changes) - terms
        squares = (stdtrit(freedom, 0.975) * changes) ** 2 * len(changes) / freedom
        apart = np.abs(0.5 * (edges_s[1:] + edges_s[:-1])[:, None] - middles)
        near = apart <= max(_NEARBY_S, 3 * step)
        steps = np.maximum(np.diff(edges_s) / step, 1.0)
        return np.asarray(np.sqrt(near @ squares / np.maximum(near.sum(axis=1), 1) / (2 * steps)))


def meter_light(inputs: Inputs) -> Light | None:
    """What the global meter read, whichever way it faced, or else the beam's."""
    run = Coverage(inputs.line, inputs.start_s, inputs.end_s, [])
    roles: tuple[Role, ...] = ("ghi", "dni")
    for role in roles:
        if found := run.take(role):
            own = irradiance_curve(run, role, *found, run.source(role))
            return Light([own], run.gaps[role], None, False, own.source)
    return None


def steady_light(rig: Rig, inputs: Inputs) -> dict[str, Signal]:
    """The rig's own dni_w_m2, where it has a lamp or a constant sky and the log has no irradiance."""
    if "dni" in inputs.signals or rig["sky"] not in ("lamp", "constant"):
        return {}
    watts = rig["dni_w_m2"]
    inputs.notes.append(
        Message(
            "The log has no usable irradiance, so the light is taken as {watts:g} W/m² throughout. Set "
            "dni_w_m2 to what a meter reads at the aperture.",
            watts=watts,
        )
    )
    time_s, source = np.array([inputs.start_s, inputs.end_s]), Message("set by parameter")
    steady = Signal(time_s, np.full(2, float(watts)), source, estimated=not rig.is_set("dni_w_m2"))
    return dict.fromkeys(("dni", "ghi") if rig["sky"] == "lamp" else ("dni",), steady)


def light_of(rig: Rig, inputs: Inputs, basis: Basis) -> Light | None:
    """The irradiance on that basis, or None if the log does not give it."""
    if basis == "meter":
        return meter_light(inputs)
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
    ground = 0.0 if collector.has_mirror or rig["sky"] == "lamp" else sky.ghi[:, 0]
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
