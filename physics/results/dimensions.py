"""A rig's optical figures and the dimensions that a builder needs."""

import numpy as np

from physics import optics
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs import check_shape, geometry_of
from physics.rigs.assembly import receiver_of


def optical_figures(rig: Rig) -> dict[str, float | None]:
    """With the sun on the aperture's normal but for the tracking error, and without end loss.

    `intercept` is the share of the light leaving the mirror that reaches the absorber. `optical_efficiency`
    is the share of the beam that the absorber takes up, after every optical loss.
    """
    check_shape(rig)
    geometry = geometry_of(rig)
    section, error = optics.section(geometry), np.full((1, 1), np.radians(rig["tracking_error_deg"]))
    rows = optics.beam_by_reflections(geometry, error, np.zeros((1, 1)), rig["length_m"])[:, 0, 0]
    received = float(rows @ rig["reflectance"] ** np.arange(len(rows)) * np.cos(error[0, 0]))
    if rig.values.get("model") == "published":
        received = rig["reflectance"] ** rig["mean_reflections"]
    absorbed = receiver_of(Designs([rig]), 1).absorbed_share
    return {
        "intercept": np.asarray(optics.intercept(geometry, float(error[0, 0]))).item(),
        "optical_efficiency": float(received * rig["optical_factor"] * absorbed),
        "concentration": section.concentration,
        "focal_length_m": section.focal_length_m,
        "depth_m": section.depth_m,
        "sheet_length_m": section.sheet_length_m,
        "absorber_height_m": section.absorber_height_m,
        "absorber_width_m": section.absorber_width_m,
        "aperture_area_m2": rig.area_m2,
    }
