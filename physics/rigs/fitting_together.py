"""Whether a rig's values, each allowed alone, fit together, and what would make them."""

import math

from physics import optics
from physics.messages import InputError, Message
from physics.parameters.rig import ROUNDING, Rig, fullest_l
from physics.parameters.shapes import MEASURES
from physics.rigs.reflector import geometry_of

_HEADROOM = 1.2
"""A tank that is proposed holds this much more than its water."""


def capacity_l(rig: Rig) -> float | None:
    """The most water that the rig holds, or None where it flows through or nothing limits it."""
    return rig.capacity_l


def is_overfull(rig: Rig) -> bool:
    capacity = rig.capacity_l
    return capacity is not None and rig["water_volume_l"] > capacity * ROUNDING


def lowered_water_l(before: Rig, after: Rig) -> float | None:
    """The water that still fits, where a change has made the vessel smaller than what was in it."""
    was, now = before.capacity_l, after.capacity_l
    if now is None or "water_volume_l" not in before or now >= (was or math.inf):
        return None
    litres = (after if after.is_set("water_volume_l") else before)["water_volume_l"]
    return fullest_l(now) if now < litres else None


def larger_vessel(rig: Rig) -> dict[str, float]:
    """The sizes of a tank or vessel of like shape that takes the rig's water. Empty for a tube."""
    litres, capacity = rig["water_volume_l"], rig.capacity_l
    if capacity is None or not (rig.circuit.has_tank or "vessel_volume_l" in rig):
        return {}
    if not rig.circuit.has_tank:
        return {"vessel_volume_l": litres}
    widest, tallest = rig.parameter("tank_diameter_m"), rig.parameter("tank_height_m")
    squared_m3 = _HEADROOM * litres / (250 * math.pi)
    diameter = rig["tank_diameter_m"] * (_HEADROOM * litres / capacity) ** (1 / 3)
    diameter = min(max(round(diameter, 2), math.sqrt(squared_m3 / tallest.high), widest.low), widest.high)
    height = min(max(math.ceil(100 * squared_m3 / diameter**2) / 100, tallest.low), tallest.high)
    return {"tank_diameter_m": diameter, "tank_height_m": height}


def check_shape(rig: Rig) -> None:
    """Refuses a collector that cannot be built."""
    if given := [name for name in MEASURES[1:] if rig.values.get(name) is not None]:
        _check_measures(rig, given)
    check_wall(rig)
    if rig.collector.has_mirror:
        optics.section(geometry_of(rig))


def _check_measures(rig: Rig, given: list[str]) -> None:
    angle, parameter, angle_deg = (
        rig["rim_angle_deg"],
        rig.parameter("rim_angle_deg"),
        rig.collector.angle_deg,
    )
    assert angle_deg is not None
    if not parameter.low <= angle <= parameter.high:
        raise InputError(
            Message(
                "No such mirror of {width:g} m width has {name} = {value:g} m: its rim angle has to be "
                "from {low:g}° to {high:g}°. Check both measures and their units.",
                width=rig["aperture_width_m"],
                name=given[-1],
                value=rig[given[-1]],
                low=parameter.low,
                high=parameter.high,
            )
        )
    angles = [angle_deg(name, rig[name] / rig["aperture_width_m"]) for name in given]
    if not all(abs(other - angle) < 0.5 for other in (*angles, rig.changes.get("rim_angle_deg", angle))):
        raise InputError(
            Message(
                "These describe different mirrors: {names}. Give only one of them.",
                names=", ".join(name for name in MEASURES if rig.changes.get(name) is not None),
            )
        )


def check_wall(rig: Rig) -> None:
    if "absorber_diameter_m" in rig and rig["absorber_diameter_m"] - 2 * rig["wall_thickness_m"] < 0.002:
        raise InputError(
            Message(
                "A wall of {wall:g} m leaves no bore in a tube of {tube:g} m. "
                "Lower wall_thickness_m or raise absorber_diameter_m.",
                wall=rig["wall_thickness_m"],
                tube=rig["absorber_diameter_m"],
            )
        )


def check(rig: Rig) -> None:
    """Refuses values that are each allowed but do not fit together."""
    check_shape(rig)
    if is_overfull(rig):
        sizes = " ".join(f"{name}={size:g}" for name, size in larger_vessel(rig).items())
        raise InputError(
            Message(
                "The vessel holds {capacity:.3g} L, but water_volume_l is {volume:g}. "
                "Use less water or a larger vessel{sizes}.",
                sizes=f": {sizes}" if sizes else "",
                capacity=capacity_l(rig),
                volume=rig["water_volume_l"],
            )
        )
    low, high = rig["ambient_min_c"], rig["ambient_max_c"]
    if low > high and rig.is_set("ambient_min_c") and rig.is_set("ambient_max_c"):
        raise InputError(
            Message(
                "The coolest air, {low:g} °C, is above the warmest, {high:g} °C. "
                "Lower ambient_min_c or raise ambient_max_c.",
                low=low,
                high=high,
            )
        )
