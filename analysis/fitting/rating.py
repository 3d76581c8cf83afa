"""Turns a tested rig into one with a rated collector."""

from typing import NamedTuple

import numpy as np

from analysis.evaluation import Accuracy, Evaluation, evaluate
from analysis.evaluation.curves import is_pinned_down
from analysis.fitting.calibration import fit
from analysis.fitting.freedom import size_of
from analysis.fitting.results import UNDETERMINED, Diagnosis, Fit
from analysis.inputs.selection import Selection
from analysis.validation import prepare
from fielddata.log import Log
from physics import optics
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.parameters import PARTS, Origin
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs import geometry_of
from physics.rigs.assembly import receiver_of

_WHOLE_LOG, _CHEAP_SENSORS = Selection(), Accuracy()
_FITTED = ("eta0", "a1_w_m2_k")


class Rating(NamedTuple):
    """The rig with its collector rated, and how the values were come by."""

    rig: Rig
    warnings: tuple[Message, ...]


def rate(
    rig: Rig, log: Log, selection: Selection = _WHOLE_LOG, accuracy: Accuracy = _CHEAP_SENSORS
) -> Rating:
    """The same rig with a rated collector that does as the log shows, always on the light in its plane.

    A once-through test gives the collector's own efficiency curve. That of a batch or tank also holds the
    vessel's heat and losses, which the rig would count again, so there η₀ and a₁ are fitted instead.

    Raises:
        InputError: The log does not tell the values.
    """
    rated = _as_rated(rig)
    found = evaluate(rated, log, selection, accuracy, "beam")
    if found.source is None:
        raise InputError(Message("A rating needs the irradiance. Log it, or say which column holds it."))
    if not rig.circuit.holds_water and (taken := _from_curve(rated, found)):
        said = Message("The rated collector has the efficiency curve of {file}.", file=log.name)
        return Rating(taken, (said, *found.warnings))
    fitted = fit(rated, [prepare(log, rated, selection)], _FITTED, accuracy=accuracy)
    for diagnosis in fitted.diagnoses:
        if diagnosis.kind in UNDETERMINED and not _only_widened(fitted, diagnosis):
            raise InputError(Message("This log does not give a rating. {why}", why=diagnosis.message))
    said = Message(
        "{file} gives no curve of the collector alone, so η₀ and a₁ were fitted to it, with the rig's other "
        "losses and heat capacities as they are.",
        file=log.name,
    )
    return Rating(fitted.rig, (said, *fitted.warnings))


def _only_widened(fitted: Fit, diagnosis: Diagnosis) -> bool:
    """Whether the rows do pin the value down, and only meters and assumptions leave it loose."""
    own = fitted.estimates[name := diagnosis.names[0]]
    if diagnosis.kind != "loose" or own.scatter_low is None or own.scatter_high is None:
        return False
    return own.scatter_high - own.scatter_low <= size_of(fitted.rig, name)


def _from_curve(rated: Rig, found: Evaluation) -> Rig | None:
    curve = found.curve
    if curve is None or not is_pinned_down(curve.eta0, curve.a1):
        return None
    figures = {"eta0": curve.eta0, "a1_w_m2_k": curve.a1, "a2_w_m2_k2": curve.a2}
    figures |= {"iam_b0": curve.b0} if curve.b0 else {}
    figures |= {"capacity_j_m2_k": curve.a5} if curve.a5 and curve.a5.error < 0.5 * curve.a5.value else {}
    if not all(0 <= own.value <= rated.parameter(name).high for name, own in figures.items()):
        return None
    source = Message("synthetic data: {files}", files=found.name) if found.synthetic else found.name
    kind = "inferred" if found.estimated or found.synthetic else "measured"
    notes = {
        name: Message(
            "From {source}, on the {basis}; ± {error:.2g}",
            source=source,
            basis=found.basis_label,
            error=own.error,
        )
        for name, own in figures.items()
    }
    taken = rated.replace(**{name: float(f"{own.value:.4g}") for name, own in figures.items()})
    return taken.with_origins({name: Origin(kind, note) for name, note in notes.items()})


def _as_rated(rig: Rig) -> Rig:
    """With the mirror's area, aiming and heat capacity. It takes 1/C of the diffuse light if it is a CPC."""
    if not rig.collector.has_mirror:
        return rig
    rated = rig.replace(collector="rated", circuit=rig["circuit"])
    kept = [name for name in rated.values if name in rig and name not in PARTS and rated[name] != rig[name]]
    rated = rated.replace(**{name: rig[name] for name in kept})
    rated = rated.with_origins({name: rig.origin(name) for name in kept})
    receiver, fluid = receiver_of(Designs([rig]), 1), rig.liquid
    capacity = np.asarray(receiver.nodes[-1].solid_j_k).item()
    if rig.circuit.has_flow:
        capacity += float(receiver.volume_m3) * float(fluid.density(fluid.level(ZERO_C + 60))) * fluid.scale
    share = 0.0
    if rig.collector.takes_diffuse:
        share = optics.section(geometry_of(rig)).absorber_width_m / rig["aperture_width_m"]
    values = {
        "area_m2": rig.area_m2,
        "capacity_j_m2_k": min(round(capacity / rig.area_m2), rated.parameter("capacity_j_m2_k").high),
        "diffuse_factor": round(share, 3),
    }
    unknown = dict.fromkeys(("a2_w_m2_k2", "iam_b0"), Origin("assumed", Message("Not told by the test")))
    origin = Origin("inferred", Message("From the dimensions of the mirror and its receiver"))
    rated = rated.replace(**values, **dict.fromkeys(unknown, 0))
    return rated.with_origins(dict.fromkeys(values, origin) | unknown)
