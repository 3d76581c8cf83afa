"""What a described rig still takes on trust."""

from collections.abc import Collection

from physics.parameters.rig import Rig

# fmt: off
_WEIGHTIEST_FIRST = (
    "latitude_deg", "date", "dni_w_m2", "eta0", "a1_w_m2_k", "reflectance", "pipe_insulation_m",
    "slope_error_mrad",
    "linke_turbidity", "absorber_diameter_m", "rim_angle_deg", "acceptance_half_angle_deg", "height_fraction",
    "envelope", "flow_kg_s", "inlet_temp_c", "fluid_cp_j_kg_k", "insulation_thickness_m", "open_area_m2",
    "tracking_interval_min", "tilt_deg", "emittance", "wind_m_s", "ambient_max_c", "capacity_j_m2_k",
    "pipe_length_m", "diffuse_factor",
)
"""An order by judgement. `analysis.explore.ranking` computes one for a given rig and day."""
# fmt: on
_OF_THE_SUN = ("latitude_deg", "date", "tracking_interval_min", "tilt_deg")


def still_assumed(rig: Rig, logged: Collection[str] = ()) -> list[str]:
    """The parameters that matter and that nobody gave, but for those that a log stands in for."""
    idle = {*logged, *(_OF_THE_SUN if rig["sky"] == "lamp" else ())}
    live = [name for name in _WEIGHTIEST_FIRST if name in rig and name not in idle and rig.is_active(name)]
    return [name for name in live if rig.origin(name).kind == "assumed"]
