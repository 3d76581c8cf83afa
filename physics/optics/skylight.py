"""Light from an even sky and from the ground on a trough's tube, directly and by the mirror."""

import math
from typing import NamedTuple

import numpy as np

from physics.arrays import Array
from physics.optics.geometry import Geometry
from physics.optics.sections import section
from physics.optics.tracer import diffuse_by_reflections


class Skylight(NamedTuple):
    """The mean irradiance on the tube's whole surface, as shares of DHI and of the ground's own light.

    Attributes:
        direct_sky, direct_ground: What the tube sees past the mirror.
        mirrored: Row k is what arrives after k perfect reflections, if all of it came from the sky.
        mirrored_sky: The part of that which does; the rest is from the ground.
    """

    direct_sky: Array
    direct_ground: Array
    mirrored: Array
    mirrored_sky: Array


def skylight(
    geometry: Geometry, normal_up: Array, axis_up: float = 0.0, length_m: float = 1e9, overhang_m: float = 0.0
) -> Skylight:
    """For a trough whose aperture's normal and long axis have these vertical parts.

    A tube under an open sky sees half sky and half ground, less the angle 2Φ that the mirror fills.
    """
    built = section(geometry)
    half_angle = math.atan2(built.x_m[-1], built.absorber_height_m - built.depth_m)
    backed = _backed(
        float(np.hypot(built.x_m, built.absorber_height_m - built.y_m).mean()), length_m, overhang_m
    )
    # Of the directions at one angle round the axis, a share ½ + ½ u / √(u² + (0.72 axis_up)²) is sky, within
    # 0.012, where u is the vertical part of the one that lies in the cross-section. That has an integral.
    blur = (0.72 * axis_up) ** 2 + 1e-12
    across_up = np.sqrt(np.maximum(1 - axis_up**2 - normal_up**2, 0.0))
    reach = np.sqrt(normal_up**2 + across_up**2 + blur)
    lifted, tipped = normal_up * (math.sin(half_angle) / reach), across_up * (math.cos(half_angle) / reach)
    below = 0.5 * (np.arcsin(np.clip(lifted - tipped, -1, 1)) + np.arcsin(np.clip(lifted + tipped, -1, 1)))
    hidden_sky, hidden_ground = (backed / (2 * np.pi) * (half_angle + sign * below) for sign in (-1, 1))

    mirrored = diffuse_by_reflections(geometry) * (backed * built.concentration)
    mirrored[0] = 0.0
    mirrored_sky = 0.5 + 0.5 * normal_up / np.sqrt(normal_up**2 + blur)
    return Skylight(0.5 - hidden_sky, 0.5 - hidden_ground, mirrored, mirrored_sky)


def _backed(distance_m: float, length_m: float, overhang_m: float) -> float:
    """The share of the tube's view towards an endless mirror that one of this length fills.

    A stretch x along the axis gets (2/π) d³ / (d² + x²)² of the view, whose second integral is x atan(x/d) /
    π.
    """

    def twice_summed(x: float) -> float:
        return x * math.atan(x / distance_m) / math.pi

    far, near = length_m + overhang_m / 2, overhang_m / 2
    return 2 * (twice_summed(far) - twice_summed(near)) / (length_m + overhang_m)
