"""What a rated collector's values mean, in the steady state and with the sun square on it."""

import math

import numpy as np

from physics.arrays import Array
from physics.parameters.rig import Rig
from physics.rigs.rated import incidence_factor

BEAM_W_M2 = 1000.0
_WIDEST_K = 400.0
_OF_MIRRORS = (
    "intercept", "concentration", "focal_length_m", "depth_m", "sheet_length_m", "absorber_height_m",
    "absorber_width_m",
)  # fmt: skip


def efficiency(rig: Rig, rise_k: Array, beam_w_m2: float = BEAM_W_M2) -> Array:
    """With the liquid's mean temperature this far above the air."""
    return np.asarray(rig["eta0"] - (rig["a1_w_m2_k"] + rig["a2_w_m2_k2"] * rise_k) * rise_k / beam_w_m2)


def stagnation_k(rig: Rig, beam_w_m2: float = BEAM_W_M2) -> float | None:
    """The rise above the air at which the loss takes all the gain. None where nothing is lost."""
    gain, a1 = rig["eta0"] * beam_w_m2, rig["a1_w_m2_k"]
    divisor = a1 + math.sqrt(a1**2 + 4 * rig["a2_w_m2_k2"] * gain)
    return float(2 * gain / divisor) if divisor else None


def rises_k(rig: Rig, beam_w_m2: float = BEAM_W_M2) -> Array:
    """From the air's temperature to stagnation, in round steps."""
    last = min(stagnation_k(rig, beam_w_m2) or _WIDEST_K, _WIDEST_K)
    return np.append(np.arange(0.0, last, 10.0 if last < 200 else 20.0), last)


def efficiency_curve(rig: Rig) -> dict[str, Array]:
    rise = rises_k(rig)
    share = efficiency(rig, rise)
    return {
        "rise_k": rise.round(6),
        "efficiency": share.round(6) + 0.0,
        "power_w": (share * BEAM_W_M2 * rig.area_m2).round(3) + 0.0,
    }


def incidence_curve(rig: Rig, step_deg: float = 10.0) -> dict[str, Array]:
    """What a beam is worth at each angle from the normal, besides its cosine."""
    angles = np.arange(0.0, 90.0, step_deg)
    return {"angle_deg": angles, "factor": incidence_factor(rig["iam_b0"], np.cos(np.radians(angles)))}


def rating_figures(rig: Rig) -> dict[str, float | None]:
    """The keys of `optical_figures`, with None for those of a mirror, and the rating's own."""
    return {
        **dict.fromkeys(_OF_MIRRORS),
        "optical_efficiency": rig["eta0"],
        "aperture_area_m2": rig.area_m2,
        "peak_power_w": rig["eta0"] * BEAM_W_M2 * rig.area_m2,
        "stagnation_rise_k": stagnation_k(rig),
    }
