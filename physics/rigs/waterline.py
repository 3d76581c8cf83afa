"""Where still water lies in a level or sloping pipe, and how much of the wall it wets as it boils away."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from physics.arrays import Array, Number
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig

_SLICES = 3
"""Of the wet stretch of a sloping pipe, so that the upper ones can dry as the level falls."""
_SHORTEST_DRY = 1e-3
_LEFT = np.linspace(0.0, 1.0, 193) ** 3
"""The shares of the first water for which the wetted wall is tabulated."""
_SIZES = (
    "water_volume_l",
    "absorber_diameter_m",
    "wall_thickness_m",
    "length_m",
    "absorber_overhang_m",
    "tilt_deg",
)

# A circle filled to each depth, in bores: the shares of its rim and its area that are wet, and their
# integrals.
_ANGLE = np.linspace(0, 2 * np.pi, 721)
_DEPTH, _RIM, _AREA = (
    0.5 * (1 - np.cos(_ANGLE / 2)),
    _ANGLE / (2 * np.pi),
    (_ANGLE - np.sin(_ANGLE)) / (2 * np.pi),
)
_RIM_SUM, _AREA_SUM = (cumulative_trapezoid(share, _DEPTH, initial=0) for share in (_RIM, _AREA))


class Waterline(NamedTuple):
    """
    Attributes:
        reach: The share of the pipe's length that the water touches at the start.
        slices: Into how many equal cells that stretch is cut, from the low end.
        wetted: From the share of the water that is left, the wetted share of each one's wall.
    """

    reach: Number
    slices: int
    wetted: Callable[[Array], Array]


def waterline(designs: Designs) -> Waterline:
    keys, spread = designs.distinct(_SIZES, _fill_and_rise)
    reaches, tables = zip(*(_tabulate(*key) for key in keys), strict=True)
    table = np.stack(tables, axis=-1)
    if len(table) == 1:
        table = table[0]

    def wetted(left: Array) -> Array:
        if left.min() >= 1:
            return np.asarray(table[..., -1, spread.index])
        place = np.cbrt(np.clip(left, 0.0, 1.0)) * (len(_LEFT) - 1)
        below = np.fmin(place, len(_LEFT) - 2).astype(np.intp)
        low, high = table[..., below, spread.index], table[..., below + 1, spread.index]
        return np.asarray(low + (high - low) * (place - below))

    return Waterline(spread.numbers(reaches), len(tables[0]), wetted)


def _fill_and_rise(rig: Rig) -> tuple[float, float]:
    """The share of the pipe that is full, and by how many bores the water is deeper at its low end."""
    bore, length = (
        rig["absorber_diameter_m"] - 2 * rig["wall_thickness_m"],
        rig["length_m"] + rig["absorber_overhang_m"],
    )
    rise = length * np.tan(np.radians(min(rig.axis_slope_deg, 89.9))) / bore
    return min(rig["water_volume_l"] / (rig.capacity_l or 1.0), 1.0), max(rise, 1e-3) if rise else 0.0


@lru_cache(maxsize=256)
def _tabulate(fill: float, rise: float) -> tuple[float, Array]:
    """The water's reach, and the wetted share of each slice at each of `_LEFT`."""
    if not rise:
        return 1.0, np.interp(fill * _LEFT, _AREA, _RIM)[None]

    def mean(integral: Array, deep: Array, fall: Number) -> Array:
        """Along a stretch over which the depth goes from `deep` to `fall` less."""
        ends = [
            np.interp(depth, _DEPTH, integral) + np.maximum(depth - 1, 0.0) for depth in (deep, deep - fall)
        ]
        return np.asarray((ends[0] - ends[1]) / fall)

    depths = np.unique(np.concatenate([_DEPTH[::4], rise + _DEPTH[::4]]))
    deepest = np.interp(fill * _LEFT, mean(_AREA_SUM, depths, rise), depths)
    reach = min(deepest[-1] / rise, 1 - _SHORTEST_DRY)
    fall = reach * rise / _SLICES
    return reach, mean(_RIM_SUM, deepest - fall * np.arange(_SLICES)[:, None], fall)
