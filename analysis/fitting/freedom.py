"""Which parameters can be fitted, where each starts and how far it may go."""

from collections.abc import Sequence

from physics import optics
from physics.messages import InputError, Message
from physics.parameters import PRESETS
from physics.parameters.designs import is_flowing
from physics.parameters.rig import Rig
from physics.rigs import check, geometry_of
from physics.rigs.assembly import capacity_l

MOST_FREE = 8
FACTORS = ("reflectance", "absorptance", "optical_factor", "glass_transmittance", "mean_reflections")
"""Each scales the absorbed light, so a temperature shows little but their product."""
_CANDIDATES = (
    "reflectance", "optical_factor", "absorptance", "emittance", "glass_transmittance", "slope_error_mrad",
    "tracking_error_deg", "iam_per_deg", "iam_per_deg2", "mean_reflections", "support_loss_w_m_k",
    "insulation_thickness_m", "insulation_conductivity_w_m_k", "pipe_insulation_m", "fittings_k",
    "water_volume_l", "relief_pressure_kpa", "wind_m_s",
)  # fmt: skip
_LEAST_FLOW_KG_S = 1e-5


def free_candidates(rig: Rig) -> tuple[str, ...]:
    """The parameters that are hard to measure and act on this rig, the most usual first.

    >>> from physics import preset
    >>> free_candidates(preset("cpc"))[:2]
    ('reflectance', 'optical_factor')
    """
    return tuple(name for name in _CANDIDATES if name in rig and rig.is_active(name))


def checked_names(rig: Rig, free: Sequence[str]) -> tuple[str, ...]:
    """The names without repeats. Any number that does not place the log in time or space may be freed."""
    names = tuple(dict.fromkeys(free))
    if not 1 <= len(names) <= MOST_FREE:
        raise InputError(
            Message("Choose from 1 to {most} parameters to fit, such as reflectance.", most=MOST_FREE)
        )
    for name in names:
        parameter = rig.parameter(name)
        if parameter.kind != "number" or parameter.group == "site":
            raise InputError(
                Message(
                    "{name} cannot be fitted: only a property of the rig or the weather that varies smoothly "
                    "can. Compare several of its values instead.",
                    name=name,
                )
            )
        if name == "flow_kg_s" and not is_flowing(rig):
            raise InputError(
                Message("This rig is a still batch. To fit flow_kg_s, set it to a first guess above 0.")
            )
    return names


def starting_value(rig: Rig, name: str) -> float:
    """A parameter's value, or what its automatic setting comes to."""
    if rig[name] is not None:
        return float(rig[name])
    if name == "relief_pressure_kpa":
        return rig.site.pressure_pa / 1000
    if name == "absorber_height_m":
        return float(optics.section(geometry_of(rig)).absorber_height_m)
    return float(rig["ambient_min_c"])


def usual_value(rig: Rig, name: str) -> float:
    """The preset's value."""
    return starting_value(rig.replace(**{name: PRESETS[rig.kind].defaults[name]}), name)


def size_of(rig: Rig, name: str) -> float:
    """What counts as a large change in a parameter."""
    parameter, value = rig.parameter(name), abs(starting_value(rig, name))
    usual = abs(usual_value(rig, name)) or (parameter.high - parameter.low) / 20
    return max(value, 0.25 * usual) if parameter.low > 0 else max(value, usual)


def limits(rig: Rig, name: str) -> tuple[float, float]:
    """A parameter's allowed range, as far as it fits the rig's other values."""
    parameter, value = rig.parameter(name), float(rig[name])
    low, high = parameter.low, parameter.high
    if name == "flow_kg_s":
        low = min(_LEAST_FLOW_KG_S, value)
    if name == "water_volume_l" and (capacity := capacity_l(rig)) is not None:
        high = min(high, max(capacity, value))
    return _furthest(rig, name, value, low), _furthest(rig, name, value, high)


def _furthest(rig: Rig, name: str, good: float, wanted: float) -> float:
    def fits(value: float) -> bool:
        try:
            check(rig.replace(**{name: value}))
        except InputError:
            return False
        return True

    if fits(wanted):
        return float(wanted)
    for _ in range(30):
        middle = 0.5 * (good + wanted)
        good, wanted = (middle, wanted) if fits(middle) else (good, middle)
    return good
