"""Doubts about a rig's values: the error of what was measured, and the plausible range of the rest."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from analysis.evaluation.accuracy import Accuracy
from analysis.fitting.doubts.doubt import Cure, Doubt, End, with_values
from analysis.validation import Trial, Validation
from physics.messages import InputError, Message
from physics.parameters import Origin
from physics.parameters.rig import Rig
from physics.rigs.idle import replaced


class Range(NamedTuple):
    """A value may be from low × value − plus to high × value + plus.

    Measured, `left` of that range remains.
    """

    low: float
    high: float
    plus: float = 0.0
    left: float = 0.25


# fmt: off
PLAUSIBLE = {
    "reflectance": Range(0.75, 1.15), "optical_factor": Range(0.95, 1.05), "absorptance": Range(0.93, 1.03),
    "glass_transmittance": Range(0.95, 1.04), "slope_error_mrad": Range(0.5, 1.8),
    "mean_reflections": Range(0.7, 1.3),
    "tracking_error_deg": Range(1, 1, 0.5), "emittance": Range(0.85, 1.1, 0.03),
    "support_loss_w_m_k": Range(0.5, 2, 0.1), "insulation_conductivity_w_m_k": Range(0.7, 1.6),
    "surface_emittance": Range(0.3, 1.1), "tank_loss_w_k": Range(0.6, 1.6),
    "tank_capacity_j_k": Range(0.5, 2), "relative_humidity": Range(1, 1, 0.3),
    "ground_albedo": Range(0.6, 1.8), "eta0": Range(0.85, 1.1),
    "a1_w_m2_k": Range(0.75, 1.4), "a2_w_m2_k2": Range(0.5, 1.5), "capacity_j_m2_k": Range(0.6, 1.6),
    "diffuse_factor": Range(0.9, 1.07), "iam_b0": Range(0.6, 1.5), "fluid_cp_j_kg_k": Range(0.92, 1.08),
    "relief_pressure_kpa": Range(0.9, 1.1),
}
"""Assumed, for home-made rigs. A value keeps its range unless its origin is `measured`."""
GUESSED = {
    "area": Range(0.9, 1.1), "water_volume_l": Range(0.95, 1.05), "flow_kg_s": Range(0.5, 2),
    "inlet_temp_c": Range(1, 1, 5), "absorber_diameter_m": Range(0.85, 1.15),
    "pipe_length_m": Range(0.7, 1.4),
    "tank_diameter_m": Range(1, 1.25), "insulation_thickness_m": Range(0.7, 1.4),
}
"""For a dimension, volume or flow that is only assumed. One that the user set counts as measured."""
# fmt: on
_RULER = 0.02
"""Of a small dimension that was measured."""
_UNMEASURABLE = ("optical_factor", "mean_reflections")
_OF_WEATHER = ("wind_m_s", "ambient_max_c", "dni_w_m2")


def markable(rig: Rig) -> tuple[str, ...]:
    """The values that keep a wide range, even if the user set them, until they are marked as measured."""
    names = (*PLAUSIBLE, *_OF_WEATHER)
    return tuple(name for name in names if name in rig and rig.is_active(name) and rig[name] is not None)


def marked_measured(rig: Rig, name: str) -> Rig:
    if rig.parameter(name).kind != "number" or rig[name] is None:
        raise InputError(Message("{name} has no number to mark as measured. Give it one.", name=name))
    return rig.with_origins({name: Origin("measured")})


def about_rig(runs: Sequence[Validation], accuracy: Accuracy) -> Iterator[Doubt]:
    rig = runs[0].result.rig
    idle = set.intersection(*(replaced(rig, run.trial.conditions) for run in runs))
    live = {name for name in rig.values if name not in idle and rig[name] is not None and rig.is_active(name)}
    for name in (name for name in PLAUSIBLE if name in live):
        usual, label = PLAUSIBLE[name], rig.parameter(name).label
        if rig.origin(name).kind == "measured":
            yield Doubt(name, _measured(label), _ends(rig, name, _narrowed(usual)), name)
        else:
            text = Message(
                "Measure {name}, or take it from a data sheet, and mark it as measured.", name=name
            )
            label = Message("{what}, assumed", what=label)
            cures = () if name in _UNMEASURABLE else (Cure(name, text, usual.left),)
            yield Doubt(name, label, _ends(rig, name, usual), name, cures=cures)

    errors = {
        "water_volume_l": Range(1, 1 + accuracy.volume_percent / 100),
        "flow_kg_s": Range(1, 1 + 3 * accuracy.flow_percent / 100),  # Timed once, and taken to be steady.
        "inlet_temp_c": Range(1, 1, 2 * accuracy.temperature_k),
        "area": Range(1, 1 + accuracy.area_percent / 100),
    }
    for key, guessed in GUESSED.items():
        name = key if key != "area" else "area_m2" if "area_m2" in rig else "length_m"
        if name not in live or (name == "flow_kg_s" and "flow" not in rig.circuit.drivers):
            continue
        error = errors.get(key, Range(1, 1 + _RULER))
        label = Message("Aperture area") if key == "area" else rig.parameter(name).label
        if rig.origin(name).kind != "assumed" or (rig.is_set(name) and name not in rig.origins):
            if key in errors:
                yield Doubt(key, _measured(label), _ends(rig, name, error)[-1:], name)
            continue
        left = (error.high - 1 + error.plus) / (guessed.high - 1 + guessed.plus)
        cure = Cure(
            "describe", Message("Measure the rig and its water, and enter that in “Describe my rig”."), left
        )
        yield Doubt(
            key, Message("{what}, assumed", what=label), _ends(rig, name, guessed), name, cures=(cure,)
        )


def _measured(label: Message) -> Message:
    return Message("{what}, as measured", what=label)


def _narrowed(usual: Range) -> Range:
    return Range(1 + usual.left * (usual.low - 1), 1 + usual.left * (usual.high - 1), usual.left * usual.plus)


def _ends(rig: Rig, name: str, spread: Range) -> tuple[End, ...]:
    value = rig[name]
    ends = (spread.low * value - spread.plus, spread.high * value + spread.plus)
    return tuple(partial(_with_room, with_values(**{name: end}), name) for end in ends)


def _with_room(end: End, name: str, rig: Rig, trial: Trial) -> tuple[Rig, Trial]:
    """The water is what it is, whatever else is in doubt, so its vessel must be large enough for it."""
    if "water_volume_l" in rig and name != "water_volume_l":
        rig = rig.varied({"water_volume_l": rig["water_volume_l"]})
    moved, trial = end(rig, trial)
    capacity = moved.capacity_l
    if capacity is None or moved["water_volume_l"] <= capacity:
        return moved, trial
    more = moved["water_volume_l"] / capacity
    if moved.circuit.has_tank or "vessel_volume_l" in moved:
        size = "tank_height_m" if moved.circuit.has_tank else "vessel_volume_l"
        return with_values(**{size: moved[size] * more})(moved, trial)
    longer = (moved["length_m"] + moved["absorber_overhang_m"]) * more
    return with_values(absorber_overhang_m=longer - moved["length_m"])(moved, trial)
