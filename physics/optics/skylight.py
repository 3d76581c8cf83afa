"""Light from an even sky and from the ground on a trough's tube, directly and by the mirror."""

import math
from typing import NamedTuple

import numpy as np

from physics.arrays import Array
from physics.optics.geometry import Geometry
from physics.optics.sections import section
from physics.optics.tracer import diffuse_by_reflections

_TURNS = np.linspace(0.0, np.pi, 37)
"""Of the trough about its axis, from facing upward, for which the hidden sky is tabulated."""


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
    below = built.absorber_height_m - built.y_m
    edges, distance = np.arctan2(built.x_m, below), np.hypot(built.x_m, below)
    # Parallel rays leave a circle π/4 of its radius from its centre, on average.
    distance = (distance[1:] + distance[:-1]) / 2 - np.pi / 8 * geometry.tube_diameter_m
    backed, widths = _backed(distance, length_m, overhang_m), np.diff(edges)
    hidden = backed @ widths / (2 * np.pi)

    # Of the directions at one angle round the axis, a share ½ + ½ u / √(u² + (0.72 axis_up)²) is sky, within
    # 0.012, where u is the vertical part of the one that lies in the cross-section. That has an integral.
    # A short mirror hides only the directions near the cross-section, which narrows the blur.
    level = max(math.sqrt(max(1 - axis_up**2, 0.0)), 1e-9)
    sharp = level / np.hypot(level, 0.72 * axis_up * backed)
    turned = np.sin(edges + _TURNS[:, None])
    downward = (np.arcsin(sharp * turned[:, 1:]) - np.arcsin(sharp * turned[:, :-1])) @ backed / (2 * np.pi)
    hidden_sky = 0.5 * (hidden - np.interp(np.arccos(np.clip(normal_up / level, -1, 1)), _TURNS, downward))

    mean_backed = backed @ widths / widths.sum()
    mirrored = diffuse_by_reflections(geometry) * (mean_backed * built.concentration)
    mirrored[0] = 0.0
    mirrored_sky = 0.5 + 0.5 * normal_up / np.hypot(normal_up, 0.72 * axis_up * mean_backed + 1e-6)
    return Skylight(0.5 - hidden_sky, 0.5 - hidden + hidden_sky, mirrored, mirrored_sky)


def _backed(distance_m: Array, length_m: float, overhang_m: float) -> Array:
    """The share of the tube's view towards each strip of an endless mirror that one of this length fills.

    A stretch x along the axis gets (2/π) d³ / (d² + x²)² of the view, whose second integral is
    x atan(x/d) / π.
    """

    def twice_summed(x: float) -> Array:
        return x * np.arctan2(x, distance_m) / np.pi

    far, near = length_m + overhang_m / 2, overhang_m / 2
    return 2 * (twice_summed(far) - twice_summed(near)) / (length_m + overhang_m)
