"""The values that a parameter is moved through: a sweep's axes, and a sensible range for each parameter."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from analysis.explore.bench import Bench
from analysis.explore.limits import check_count
from physics import optics
from physics.messages import InputError, Message
from physics.parameters import PARTS, Value, parse_number
from physics.parameters.rig import Rig
from physics.rigs import capacity_l, geometry_of
from physics.weather.conditions import Conditions

if TYPE_CHECKING:
    from analysis.validation import Trial

# fmt: off
_FIXED = {
    "reflectance": (0.3, 0.95, 0.01),
    "acceptance_half_angle_deg": (10, 60, 0.5), "height_fraction": (0.2, 1, 0.01),
    "slope_error_mrad": (2, 25, 0.5), "optical_factor": (0.3, 1, 0.01),
    "mean_reflections": (0.5, 3, 0.05), "tracking_interval_min": (5, 120, 1),
    "tracking_lead": (0, 1, 0.05),
    "tracking_error_deg": (0, 5, 0.1), "absorptance": (0.6, 0.97, 0.01), "emittance": (0.05, 0.95, 0.01),
    "glass_transmittance": (0.7, 0.96, 0.01), "insulation_thickness_m": (0, 0.15, 0.001),
    "insulation_conductivity_w_m_k": (0.025, 0.1, 0.001), "pipe_insulation_m": (0, 0.05, 0.001),
    "tank_elevation_m": (0.1, 1.5, 0.05), "initial_temp_c": (10, 60, 1), "inlet_temp_c": (10, 95, 1),
    "linke_turbidity": (2, 12, 0.1), "dni_w_m2": (200, 1100, 10), "cloud_fraction": (0, 0.9, 0.01),
    "wind_m_s": (0, 10, 0.1), "azimuth_deg": (0, 360, 5), "back_insulation_m": (0, 0.15, 0.001),
    "eta0": (0.3, 0.85, 0.005), "a1_w_m2_k": (0.5, 15, 0.05), "a2_w_m2_k2": (0, 0.05, 0.001),
    "diffuse_factor": (0, 1, 0.01), "iam_b0": (0, 0.5, 0.01), "ground_albedo": (0.1, 0.6, 0.01),
    "relative_humidity": (0.1, 0.9, 0.01), "fluid_density_kg_m3": (750, 1250, 10),
    "fluid_cp_j_kg_k": (1500, 4200, 10),
}
"""Low end, high end and step: what can be bought, built or met with."""
_SCALED = {
    "aperture_width_m": (0.5, 2), "length_m": (0.5, 3), "absorber_diameter_m": (0.3, 2),
    "absorber_height_m": (0.6, 1.4), "flow_kg_s": (0.05, 3), "depth_m": (0.5, 1.5),
    "focal_length_m": (0.7, 2), "area_m2": (0.5, 3), "capacity_j_m2_k": (0.3, 3), "tank_loss_w_k": (0.1, 2),
    "tank_capacity_j_k": (0.3, 3), "pipe_length_m": (0.3, 3), "water_volume_l": (0.1, 3),
}
"""Low and high end as multiples of the rig's own value."""
# fmt: on
_BETTER_HIGH = ("reflectance", "optical_factor", "absorptance", "glass_transmittance", "eta0")
_BETTER_SMALL = ("tracking_error_deg", "tracking_interval_min", "slope_error_mrad", "a1_w_m2_k")
_CHOICES = ("tracking", "axis", "absorber_material", "envelope")
_VESSEL = ("length_m", "absorber_diameter_m")


@dataclass(frozen=True)
class Axis:
    """A parameter and the values that a sweep gives it."""

    name: str
    values: tuple[Value, ...]

    @classmethod
    def between(cls, name: str, low: float, high: float, count: int) -> "Axis":
        """Evenly spaced values, both ends included.

        >>> Axis.between("reflectance", 0.6, 0.9, 4).values
        (0.6, 0.7, 0.8, 0.9)
        """
        check_count(count, 0)
        if count < 1 or (count == 1) != (low == high):
            raise InputError(
                Message(
                    "{name} cannot go from {low:g} to {high:g} in {count} values. Give two different ends "
                    "and a count of at least 2.",
                    name=name,
                    low=low,
                    high=high,
                    count=count,
                )
            )
        return cls(name, tuple(float(f"{value:.12g}") for value in np.linspace(low, high, count)))


@dataclass(frozen=True)
class Span:
    """A sensible range of one parameter, or its `choices`.

    Attributes:
        step: The finest change that is worth making.
    """

    name: str
    label: Message
    unit: str
    low: float = 0.0
    high: float = 0.0
    step: float = 0.0
    choices: tuple[str, ...] = ()

    def axis(self, count: int) -> Axis:
        if self.choices:
            return Axis(self.name, self.choices)
        return Axis.between(self.name, self.low, self.high, count)


def parse_axis(rig: Rig, text: str) -> Axis:
    """NAME=LOW:HIGH:COUNT, or NAME=A,B,C. Values with decimal commas are set apart by semicolons.

    Values may carry a unit, which each of them must then do.

    >>> from physics import preset
    >>> parse_axis(preset("elastica"), "envelope=none,air").values
    ('none', 'air')
    >>> parse_axis(preset("pumped"), "absorber_diameter_m=15mm:30mm:4").values
    (0.015, 0.02, 0.025, 0.03)
    """
    name, equals, rest = (piece.strip() for piece in text.partition("="))
    wrong = InputError(
        Message(
            "Write NAME=LOW:HIGH:COUNT, such as reflectance=0.6:0.9:7, or a list, such as "
            "envelope=none,air,vacuum; not “{text}”.",
            text=text[:80],
        )
    )
    if not (name and equals and rest):
        raise wrong
    parameter = rig.parameter(name)
    if ":" not in rest or parameter.kind == "time":
        return Axis(name, _read(rig, name, rest.split(";" if ";" in rest else ",")))
    *ends, last = rest.split(":")
    count = parse_number(last)
    if (
        len(ends) != 2
        or count is None
        or not count.is_integer()
        or parameter.kind not in ("number", "integer")
    ):
        raise wrong
    low, high = _read(rig, name, ends) if all(any(map(str.isdigit, end)) for end in ends) else (None, None)
    if not isinstance(low, int | float) or not isinstance(high, int | float):
        raise wrong
    return Axis.between(name, low, high, int(count))


def _read(rig: Rig, name: str, texts: list[str]) -> tuple[Value, ...]:
    """Through the rig, as a flow by volume is of its liquid."""
    values = tuple(rig.replace(**{name: text})[name] for text in texts)
    bare = {
        parse_number(t) is not None for t, v in zip(texts, values, strict=True) if isinstance(v, float) and v
    }
    if len(bare) > 1:
        raise InputError(
            Message("Some values of {name} have a unit and some have none. Give each its unit.", name=name)
        )
    return values


def sweepable(
    rig: Rig, conditions: Conditions | None = None, trial: "Trial | None" = None
) -> dict[str, Span]:
    """The parameters worth sweeping on this rig, each with a range in which the water fits its vessel."""
    bench = Bench.of(rig, conditions, trial)
    found = spans(bench)
    if rig.capacity_l is not None:
        for name in found.keys() & _VESSEL:
            span = found[name]
            steps = round((rig[name] - span.low) / span.step)
            lows = (tidy(span.low + span.step * index) for index in range(steps))
            fits = (x for x in lows if (capacity_l(rig.replace(**{name: x})) or 0) >= rig["water_volume_l"])
            found[name] = replace(span, low=next(fits, rig[name]))
    if bench.conditions.date is None:
        for part in map(rig.parameter, PARTS):
            found[part.name] = Span(part.name, part.label, "", choices=tuple(part.choices))
    return {name: span for name, span in found.items() if span.choices or span.low < span.high}


def spans(bench: Bench) -> dict[str, Span]:
    """The range of each parameter that has one and has an effect. It includes a value that is set."""
    found = {}
    for name, parameter in bench.rig.parameters.items():
        if not bench.is_live(name):
            continue
        if name in _CHOICES:
            found[name] = Span(name, parameter.label, "", choices=tuple(parameter.choices))
        elif ends := _ends(bench.rig, name):
            low, high, step = ends
            own = value_of(bench.rig, name)
            if own is not None and name != "water_volume_l" and bench.rig[name] is not None:
                low, high = min(low, own), max(high, own)
            low, high = max(low, parameter.low), min(high, parameter.high)
            found[name] = Span(name, parameter.label, parameter.unit, tidy(low), tidy(high), step)
    return found


def value_of(rig: Rig, name: str) -> float | None:
    """A parameter's number, worked out where it is automatic. None if only a run can tell."""
    if rig[name] is not None:
        return float(rig[name])
    if name == "relief_pressure_kpa":
        return round(rig.site.pressure_pa / 1000, 3)
    if name == "azimuth_deg":
        return 180.0 if rig["latitude_deg"] >= 0 else 0.0
    if name == "absorber_height_m":
        try:
            return round(optics.section(geometry_of(rig)).absorber_height_m, 4)
        except InputError:
            return None
    return None


def is_no_remedy(name: str, old: float, new: float) -> bool:
    """Whether a change is a fault or brings heat from elsewhere, and so is no advice even where it helps."""
    if name in _BETTER_SMALL:
        return abs(new) > abs(old)
    return new < old if name in _BETTER_HIGH else name == "inlet_temp_c" and new > old


def tidy(value: float) -> float:
    """Without the noise of binary arithmetic."""
    return float(f"{value:.10g}")


def _ends(rig: Rig, name: str) -> tuple[float, float, float] | None:
    own = value_of(rig, name) if rig.parameter(name).kind == "number" else None
    if name == "rim_angle_deg":
        return rig.parameter(name).slider
    if name == "tilt_deg":
        return -20, max(45, round(abs(rig["latitude_deg"])) + 20), 0.5
    if name == "inlet_temp_c" and rig["fluid"] != "water":
        return 20, 380 if rig["fluid"] == "syltherm800" else 200, 1
    if name == "open_area_m2":
        mouth = math.pi / 4 * rig["tank_diameter_m"] ** 2 if rig.circuit.has_tank else own
        return (0, float(f"{mouth:.2g}"), _step_for(mouth)) if mouth else None
    if name == "water_volume_l" and (capacity := capacity_l(rig)):
        step = _step_for(capacity)
        low = min(math.ceil(0.1 * capacity / step) * step, rig[name])
        return low, math.floor(capacity / step + 1e-9) * step, step
    if name == "relief_pressure_kpa" and own:
        return math.ceil(rig.site.pressure_pa / 1000), max(300, 1.5 * own), 1
    if name in ("ambient_min_c", "ambient_max_c"):
        low, high = sorted((rig["ambient_min_c"], rig["ambient_max_c"]))
        return (low - 15, high, 0.5) if name == "ambient_min_c" else (low, high + 10, 0.5)
    if name == "flow_kg_s" and not rig.circuit.has_flow:
        return None
    if name in _SCALED and own:
        step = _step_for(own)
        low, high = (round(own * factor / step) * step for factor in _SCALED[name])
        return max(low, step), high, step
    return _FIXED.get(name)


def _step_for(size: float) -> float:
    """A unit of its third significant digit."""
    return float(10.0 ** math.floor(math.log10(size) - 2 + 1e-9))
