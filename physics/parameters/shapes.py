"""A trough's rim angle from what a builder can measure: its width, and its depth or its focal length."""

import math
from functools import cache

import numpy as np

from physics.arrays import Array

MEASURES = ("rim_angle_deg", "depth_m", "focal_length_m")
"""Each of these sets the mirror's shape, so a rig holds one of them."""


def parabola_angle_deg(measure: str, share_of_width: float) -> float:
    """tan(rim angle / 2) = 4 depth / width = width / (4 focal length).

    >>> parabola_angle_deg("depth_m", 0.25), parabola_angle_deg("focal_length_m", 0.25)
    (90.0, 90.0)
    """
    return 2 * math.degrees(math.atan(4 * share_of_width if measure == "depth_m" else 0.25 / share_of_width))


def elastica_angle_deg(measure: str, share_of_width: float) -> float:
    """The slope at the edge. NaN where no buckled sheet has that measure.

    >>> round(elastica_angle_deg("depth_m", 0.2396)), round(elastica_angle_deg("focal_length_m", 0.256))
    (40, 40)
    """
    degrees, depth, curvature = _elasticas()
    if measure == "depth_m":
        return float(np.interp(share_of_width, depth, degrees, right=np.nan))
    rising = slice(curvature.argmax() + 1)  # Past 73° the focus moves up again.
    return float(np.interp(1 / share_of_width, curvature[rising], degrees[rising], right=np.nan))


@cache
def _elasticas() -> tuple[Array, Array, Array]:
    """Slopes α, depth ÷ width = p / (2E − K), and width ÷ focal length = 8 p (2E − K); p = sin(α/2)."""
    from scipy.special import ellipe, ellipk

    degrees = np.linspace(0.0, 100.0, 2001)
    p = np.sin(np.radians(degrees) / 2)
    span = 2 * ellipe(p * p) - ellipk(p * p)
    return degrees, p / span, 8 * p * span
