"""The cross-section as built: mirror, absorber, and what each sees of the other."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from physics.arrays import Array, Number
from physics.messages import InputError, Message
from physics.optics.geometry import Geometry
from physics.optics.profiles import Profile, profile
from physics.optics.spread import spread

_STRIPS = {"parabola": 48, "elastica": 48, "cpc": 40}
_GAP = 1.001
_TIE_BREAK = 1e-3
_ZOOMS = 4
_ZOOM = np.linspace(0.0, 1.0, 11)


class Window(NamedTuple):
    """The absorber seen from each point of the mirror; angles are counted from the tangent there."""

    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Section:
    """A builder's dimensions. The sheet length of a CPC is that of both walls, without the plate."""

    mirror: Profile
    absorber_height_m: float
    absorber_width_m: float
    absorber_perimeter_m: float

    @property
    def x_m(self) -> Array:
        return self.mirror.x

    @property
    def y_m(self) -> Array:
        return self.mirror.y

    @property
    def focal_length_m(self) -> float | None:
        """The paraxial focus; a CPC has none."""
        return self.mirror.focal_length_m

    @property
    def depth_m(self) -> float:
        return float(self.mirror.y[-1])

    @property
    def sheet_length_m(self) -> float:
        return self.mirror.sheet_length_m

    @property
    def concentration(self) -> float:
        """Aperture ÷ absorbing surface."""
        return float(2 * self.mirror.x[-1] / self.absorber_perimeter_m)

    @cached_property
    def window(self) -> Window:
        if self.mirror.has_plate:
            return _plate_window(self.mirror)
        mirror = self.mirror
        radius = self.absorber_width_m / 2
        return _tube_window(mirror.x, mirror.y, mirror.tangent, self.absorber_height_m, radius)

    def distance_m(self, direction: Array, points: slice = slice(None)) -> Array:
        """Path to the absorber of light that leaves the points (last axis) in about these directions."""
        x, y, tangent = self.mirror.x[points], self.mirror.y[points], self.mirror.tangent[points]
        if self.mirror.has_plate:
            heading = tangent + np.clip(direction, self.window.low[points], self.window.high[points])
            return y / np.maximum(-np.sin(heading), 1e-9)
        # Parallel rays meet a circle π/4 of its radius before its centre, on average.
        to_centre = np.hypot(x, self.absorber_height_m - y)
        return np.broadcast_to(to_centre - self.absorber_width_m * np.pi / 8, direction.shape)


@lru_cache(maxsize=256)
def section(geometry: Geometry) -> Section:
    """The mirror and its absorber. Raises `InputError` if the receiver would cut the mirror."""
    mirror = profile(geometry, _STRIPS[geometry.shape])
    for shared in (mirror.x, mirror.y, mirror.tangent):
        shared.flags.writeable = False
    if mirror.focal_length_m is None:
        width = 2 * float(mirror.x[mirror.middle])
        return Section(mirror, 0.0, width, width)

    lowest = mirror.lowest_centre(geometry.receiver_radius_m)
    if geometry.tube_height_m is not None:
        height = geometry.tube_height_m
        if height < lowest:
            raise InputError(
                Message(
                    "At a height of {height:.3f} m the receiver cuts the mirror. "
                    "Raise it to at least {lowest:.3f} m, or use a thinner one.",
                    height=height,
                    lowest=math.ceil(lowest * 1000) / 1000,
                )
            )
    elif geometry.shape == "elastica":
        height = _best_height(geometry, mirror, lowest * _GAP)
    else:
        height = mirror.focal_length_m
        if height < lowest:
            raise InputError(
                Message(
                    "The focus is only {focus:.0f} mm above the mirror, so a receiver {receiver:g} mm wide "
                    "cuts it. Use a thinner receiver, a smaller rim angle or a wider aperture.",
                    focus=1000 * height,
                    receiver=2000 * geometry.receiver_radius_m,
                )
            )
    return Section(mirror, height, geometry.tube_diameter_m, math.pi * geometry.tube_diameter_m)


def _tube_window(x: Array, y: Array, tangent: Array, height: Number, radius: float) -> Window:
    rise = height - y
    distance = np.sqrt(x * x + rise * rise)
    centre = np.pi / 2 + np.arctan2(x, rise) - tangent
    half = np.arcsin(np.minimum(radius / distance, 1.0))
    return Window(centre - half, centre + half)


def _plate_window(mirror: Profile) -> Window:
    x, y, tangent = (values[mirror.middle :] for values in (mirror.x, mirror.y, mirror.tangent))
    far = np.pi + np.arctan2(y, x + x[0]) - tangent
    near = np.pi + np.arctan2(y, x - x[0]) - tangent
    near[0] = np.pi
    return Window(np.concatenate([np.pi - near[::-1], far]), np.concatenate([np.pi - far[::-1], near]))


def _best_height(geometry: Geometry, mirror: Profile, lowest: float) -> float:
    """The tube height of best intercept. Of heights that catch everything, the best centred one wins."""
    x, y, tangent = (values[mirror.middle :] for values in (mirror.x, mirror.y, mirror.tangent))
    weight = np.diff(x) / x[-1]
    specular = np.pi / 2 + tangent
    deviation = spread(geometry.slope_error_rad)

    def merit(heights: Array) -> Array:
        low, high = _tube_window(x, y, tangent, heights[:, None], geometry.tube_diameter_m / 2)
        caught = deviation.below(np.stack([high, low]) - specular)
        off_centre = ((low + high) / 2 - specular)[:, 1:]
        merits: Array = (caught[0] - caught[1] - _TIE_BREAK * off_centre**2) @ weight
        return merits

    # The best height lies among those at which the reflected rays cross the axis.
    crossings = np.maximum(y[1:] + x[1:] / np.tan(2 * tangent[1:]), lowest)
    ends = [max(lowest, 0.98 * crossings.min()), 1.02 * crossings.max()]
    heights = np.unique(np.concatenate([crossings, ends]))
    for _ in range(_ZOOMS):
        best = int(np.argmax(merit(heights)))
        low, high = heights[max(best - 1, 0)], heights[min(best + 1, heights.size - 1)]
        heights = low + (high - low) * _ZOOM
    merits = merit(heights)
    best = min(max(int(np.argmax(merits)), 1), heights.size - 2)
    before, at, after = merits[best - 1 : best + 2]
    bend = 2 * at - before - after
    shift = (after - before) / (2 * bend) if bend > 0 else np.sign(after - before)
    return float(heights[best] + min(max(shift, -1), 1) * (heights[1] - heights[0]))
