"""The settings that have no effect: because of other settings, or because a file stands in for them."""

from collections.abc import Sequence

from physics.messages import Message
from physics.parameters.rig import Rig
from physics.weather.conditions import Conditions

_REPLACED_BY = {
    "ambient": ("ambient_min_c", "ambient_max_c"),
    "wind": ("wind_m_s",),
    "inlet": ("inlet_temp_c",),
    "flow": ("flow_kg_s",),
    "incidence": ("tracking", "tracking_interval_min", "tracking_lead", "axis", "tilt_deg", "azimuth_deg"),
    "plane": ("ground_albedo",),
}
_SKY = ("sky", "linke_turbidity", "dni_w_m2", "cloud_fraction")


def replaced(rig: Rig, conditions: Conditions) -> set[str]:
    """The parameters for which measured inputs stand in."""
    signals = conditions.signals
    names = {name for role in signals for name in _REPLACED_BY.get(role, ()) if name in rig}
    # Without logged global or diffuse light the sky model still gives the diffuse.
    if "dni" in signals and ("ghi" in signals or "dhi" in signals or rig.values.get("model") == "published"):
        names.update(_SKY)
    return names | ({"initial_temp_c"} if conditions.initial_k is not None else set())


def overridden(rig: Rig, conditions: Conditions) -> list[Message]:
    """A warning of what the user set, but a file takes the place of."""
    names = replaced(rig, conditions)
    if conditions.date not in (None, rig["date"]) and not conditions.day_is_chosen:
        names.add("date")
    lost = ", ".join(
        name for name in rig.changes if name in names and rig.origin(name).kind in ("user", "measured")
    )
    if not lost:
        return []
    return [
        Message("The file takes the place of these settings, so they have no effect: {names}.", names=lost)
    ]


def without_effect(rigs: Sequence[Rig]) -> list[Message]:
    """A warning of what was set on the first of these variants, but has no effect in any of them."""
    defaults = rigs[0].defaults
    changed = [name for name, value in rigs[0].changes.items() if value != defaults[name]]
    idle = ", ".join(name for name in changed if not any(name in rig and rig.is_active(name) for rig in rigs))
    if not idle:
        return []
    return [Message("With the other settings as they are, these have no effect: {names}.", names=idle)]
