"""The three mirror curves. x runs across the aperture and y up the optical axis, from the lowest point."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from physics.arrays import Array
from physics.optics.geometry import Geometry


@dataclass(frozen=True, eq=False)
class Profile:
    """Points from the left rim to the right one, and the direction of the tangent at each, in radians.

    A CPC's plate is the step between the two middle points.
    """

    x: Array
    y: Array
    tangent: Array
    sheet_length_m: float
    focal_length_m: float | None

    @property
    def has_plate(self) -> bool:
        return self.focal_length_m is None

    @property
    def middle(self) -> int:
        """Index of the first point of the right half."""
        return self.x.size // 2

    def lowest_centre(self, radius_m: float) -> float:
        """Height at which a circle on the axis rests on the mirror."""
        under = np.abs(self.x) < radius_m
        return float(np.max(self.y[under] + np.sqrt(radius_m**2 - self.x[under] ** 2)))


def profile(geometry: Geometry, strips: int) -> Profile:
    """The exact curve at the edges of `strips` strips on each side."""
    curve = {"parabola": _parabola, "elastica": _elastica, "cpc": _cpc}[geometry.shape]
    right = curve(geometry, np.arange(strips + 1) / strips)
    left = slice(None, None if right.has_plate else 0, -1)
    return Profile(
        np.concatenate([-right.x[left], right.x]),
        np.concatenate([right.y[left], right.y]),
        np.concatenate([-right.tangent[left], right.tangent]),
        2 * right.sheet_length_m,
        right.focal_length_m,
    )


def _parabola_arc(slope: float) -> float:
    """Length of a parabola from its vertex to where it has this slope, in focal lengths."""
    return slope * math.hypot(1, slope) + math.asinh(slope)


def _parabola(geometry: Geometry, along: Array) -> Profile:
    edge = math.tan(geometry.angle_rad / 2)
    focus = geometry.aperture_m / (4 * edge)
    slope = edge * along
    return Profile(2 * focus * slope, focus * slope**2, np.arctan(slope), focus * _parabola_arc(edge), focus)


def _elastica(geometry: Geometry, along: Array) -> Profile:
    """A sheet buckled between hinged edges."""
    p = math.sin(geometry.angle_rad / 2)
    phase = along * np.pi / 2
    arc = special.ellipkinc(phase, p * p)
    across = 2 * special.ellipeinc(phase, p * p) - arc
    scale = float(geometry.aperture_m / (2 * across[-1]))
    return Profile(
        scale * across,
        scale * 2 * p * (1 - np.cos(phase)),
        2 * np.arcsin(p * np.sin(phase)),
        scale * float(arc[-1]),
        scale / (4 * p),
    )


def _cpc(geometry: Geometry, along: Array) -> Profile:
    """A parabola tilted by the acceptance angle, with its focus on the far edge of the plate.

    Lengths are in plate half-widths until scaled; `slope` is measured in the parabola's own frame.
    """
    sin, cos = math.sin(geometry.angle_rad), math.cos(geometry.angle_rad)
    focus = 1 + sin
    height = geometry.height_fraction * (1 + 1 / sin) * cos / sin
    foot = (1 - sin) / cos
    top = (math.sqrt(1 + height * cos / focus) - sin) / cos
    slope = np.sinh(math.asinh(foot) + (math.asinh(top) - math.asinh(foot)) * along)
    x = focus * (2 * slope * cos - (slope**2 - 1) * sin) - 1
    y = focus * (2 * slope * sin + (slope**2 - 1) * cos)
    scale = float(geometry.aperture_m / (2 * x[-1]))
    return Profile(
        scale * x,
        scale * (y - y[0]),
        np.arctan2(slope * cos + sin, cos - slope * sin),
        scale * focus * (_parabola_arc(top) - _parabola_arc(foot)),
        None,
    )
