"""Which parameters can be fitted, where each starts and how far it may go."""

from collections.abc import Sequence

import numpy as np

from physics import optics
from physics.heat.fluids import ZERO_C
from physics.messages import InputError, Message
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs import check, geometry_of, vessels
from physics.solver.network import Surroundings

MOST_FREE = 8
FACTORS = ("reflectance", "absorptance", "optical_factor", "glass_transmittance", "mean_reflections", "eta0")
"""Each scales the absorbed light, so a temperature shows little but their product."""
_CANDIDATES = (
    "reflectance", "optical_factor", "absorptance", "emittance", "glass_transmittance", "slope_error_mrad",
    "tracking_error_deg", "iam_per_deg", "iam_per_deg2", "mean_reflections", "support_loss_w_m_k",
    "eta0", "a1_w_m2_k", "a2_w_m2_k2", "capacity_j_m2_k", "diffuse_factor", "iam_b0",
    "tank_loss_w_k", "tank_capacity_j_k", "back_insulation_m",
    "insulation_thickness_m", "insulation_conductivity_w_m_k", "pipe_insulation_m", "fittings_k",
    "water_volume_l", "relief_pressure_kpa", "wind_m_s", "focus_delay_s",
)  # fmt: skip
_LEAST_FLOW_KG_S = 1e-5
_OF_TANK = ("tank_loss_w_k", "tank_capacity_j_k")


def free_candidates(rig: Rig) -> tuple[str, ...]:
    """The parameters that are hard to measure and act on this rig, the most usual first.

    >>> from physics import preset
    >>> free_candidates(preset("cpc"))[:2]
    ('reflectance', 'optical_factor')
    """
    return tuple(name for name in _CANDIDATES if name in rig and rig.is_active(name))


def usual_free(rig: Rig) -> tuple[str, ...]:
    """What to fit first: one value for the light, and one for the losses where they are least known.

    >>> from physics import preset
    >>> usual_free(preset("rated")), usual_free(preset("recirculating")), usual_free(preset("cpc"))
    (('eta0', 'a1_w_m2_k'), ('reflectance', 'tank_loss_w_k'), ('reflectance',))
    """
    if not rig.collector.has_mirror:
        return "eta0", "a1_w_m2_k"
    pumped_tank = rig.circuit.has_tank and "flow" in rig.circuit.drivers
    measured = pumped_tank and rig.origin("tank_loss_w_k").kind == "measured"
    return ("reflectance", "tank_loss_w_k") if pumped_tank and not measured else ("reflectance",)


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
        if name == "flow_kg_s" and "flow" not in rig.circuit.drivers:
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
    if name == "initial_temp_c":
        return float(rig["ambient_min_c"])
    if name == "azimuth_deg":
        return 180.0 if rig["latitude_deg"] >= 0 else 0.0
    if name not in _OF_TANK:
        raise InputError(Message("{name} is automatic. To fit it, set it to a first guess.", name=name))
    tank, air, none = vessels.tank(Designs([rig]), 1.0), np.array([ZERO_C + 20]), np.zeros(1)
    around = Surroundings(air, air, np.array([rig["wind_m_s"]]), none, none, none)
    watts = tank.losses[0].law(tank.node.state(rig.liquid.level(air + 1)), around)[0]
    value = np.asarray(watts if name == "tank_loss_w_k" else tank.node.solid_j_k).item()
    return min(float(f"{value:.3g}"), float(rig.parameter(name).high))


def usual_value(rig: Rig, name: str) -> float:
    """The value before any change, or the rig's own where there was none."""
    try:
        return starting_value(rig.replace(**{name: rig.defaults[name]}), name)
    except InputError:
        return starting_value(rig, name)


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
    if name == "water_volume_l" and (capacity := rig.capacity_l) is not None:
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
