"""The share of the light that reaches the absorber, for all three shapes.

The mirror is cut into strips. A strip's light is its lit width seen from the sun; the part of it that one
reflection sends to the absorber is the integral of the ray's spread over the absorber's angular window.
"""

from functools import lru_cache
from typing import NamedTuple, overload

import numpy as np
from scipy import sparse

from physics.arrays import Array, Number
from physics.optics.geometry import Geometry
from physics.optics.rebounds import DIRECTIONS, MOST_REFLECTIONS, locate, rebounds
from physics.optics.sections import Section, section
from physics.optics.spread import spread

_GRAZING = np.pi / 2 - 1e-6
_TRACKING = 0.02  # a trough that stays this close to the sun needs only the start of its table
_BLOCK = 256
_ROWS = MOST_REFLECTIONS + 1
_WALL_ROWS = _ROWS + 4  # paths of more reflections, by mirror and end walls, count as this many
_SLANTS = (np.arange(24) + 0.5) * np.pi / 48  # the angles out of the cross-section that stand for a sky
_SCATTER = 8  # how many slope errors a few reflections can turn a ray by


class _Table(NamedTuple):
    """The rows of `_trace`, stacked, by transverse angle, and the step from each angle to the next."""

    angles: Array
    values: Array
    steps: Array


@overload
def intercept(geometry: Geometry, aiming_error_rad: float = 0.0) -> float: ...
@overload
def intercept(geometry: Geometry, aiming_error_rad: Array) -> Array: ...
def intercept(geometry: Geometry, aiming_error_rad: Number = 0.0) -> Number:
    """Rays that go from the mirror straight to the tube ÷ rays that leave it, with no shadow or end loss.

    For a CPC, the share of the rays through the aperture that reach the plate by any path.
    """
    error = np.abs(np.asarray(aiming_error_rad, dtype=float))
    angles = np.minimum(error.ravel(), _GRAZING)
    built = section(geometry)
    result = np.empty_like(angles)
    for start in range(0, angles.size, _BLOCK):
        block = angles[start : start + _BLOCK]
        if built.mirror.has_plate:
            caught = _trace(geometry, block)[0].sum(axis=0)
        else:
            lit = np.diff(_across_beam(built, block)[0])
            caught = (lit * _first_reflection(geometry, block)).sum(axis=1)
        result[start : start + _BLOCK] = caught
    result = np.where(error >= np.pi / 2, 0.0, np.clip(result, 0, 1).reshape(error.shape))
    return result if result.ndim else float(result)


def beam_by_reflections(
    geometry: Geometry, transverse_rad: Array, longitudinal_rad: Array, length_m: Number, ends: str = "open"
) -> Array:
    """Row k: the share of the beam through the aperture that is absorbed after k perfect reflections.

    The receiver's shadow and the loss at the `ends` are included, the cosine of incidence is not. The
    last row also holds a CPC's longer paths. `longitudinal_rad` is the sun's angle out of the cross-section.
    Ends are "open", or walls that are "opaque" or a "mirror", whose reflections count in k.
    """
    transverse, longitudinal = np.broadcast_arrays(np.abs(transverse_rad), np.abs(longitudinal_rad))
    table = _table(geometry, _TRACKING if transverse.max(initial=0.0) <= _TRACKING else _GRAZING)
    place = np.interp(transverse, table.angles, np.arange(table.angles.size, dtype=float))
    index = place.astype(np.intp)
    walled = ends != "open"
    rows = np.r_[:_ROWS, 2 * _ROWS + 1 : 3 * _ROWS + 1] if walled else slice(2 * _ROWS + 1)
    values = table.steps[rows].take(index, axis=1)
    values *= place - index
    values += table.values[rows].take(index, axis=1)
    # Light drifts along the trough by its path in the cross-section × tan(longitudinal).
    values[_ROWS:] *= np.tan(np.minimum(longitudinal, _GRAZING)) / length_m
    facing = np.maximum(transverse, longitudinal) < np.pi / 2
    if walled:
        return _between_walls(values[:_ROWS] * facing, values[_ROWS:], ends == "mirror")
    shares, lost, scatter = values[:_ROWS], values[_ROWS:-1], values[-1]
    # Once-reflected light has paths of many lengths: its shorter ones get through after the mean one fails.
    spared = np.maximum(scatter - np.abs(1 - lost[1]), 0.0) ** 2 / np.maximum(4 * scatter, 1e-12)
    kept: Array = np.maximum(1 - lost, 0.0)
    kept[1] += spared
    kept *= shares
    kept *= facing
    return kept


def _between_walls(shares: Array, lengths: Array, mirrored: bool) -> Array:
    """Light that drifts by n + f `lengths` meets a wall n times, and a share f of it once more."""
    if not mirrored:
        return shares * np.maximum(1 - lengths, 0.0)
    kept, left = np.zeros((_WALL_ROWS, *shares.shape[1:])), shares
    for hits in range(_WALL_ROWS):
        further = shares * np.clip(lengths - hits, 0.0, 1.0)
        room = min(_ROWS, _WALL_ROWS - hits)
        kept[hits : hits + room] += (left - further)[:room]
        kept[-1] += (left - further)[room:].sum(axis=0)
        if not (left := further).any():
            break
    kept[-1] += left.sum(axis=0)
    return kept


@lru_cache(maxsize=256)
def diffuse_by_reflections(geometry: Geometry, length_m: float = np.inf, ends: str = "open") -> Array:
    """Row k: the share of isotropic light on the aperture that is absorbed after k reflections.

    Through open ends as much is taken to enter as leaves.
    """
    table = _table(geometry, _GRAZING)
    middles, weights = (table.values + table.steps / 2)[:, :-1], np.diff(np.sin(table.angles))
    if ends == "open":
        return middles[:_ROWS] @ weights
    lengths = middles[2 * _ROWS + 1 :, None] * (np.tan(_SLANTS) / length_m)[:, None]
    shares = np.broadcast_to(middles[:_ROWS, None], lengths.shape)
    slants = np.cos(_SLANTS) ** 2
    return np.asarray(_between_walls(shares, lengths, ends == "mirror") @ weights @ (slants / slants.sum()))


def _trace(geometry: Geometry, angles: Array) -> tuple[Array, ...]:
    """Shares by reflections and angle in an endless trough, and their mean paths from the mirror in metres.

    The third result is the half-width of an even spread with the variance of the once-reflected paths. For a
    CPC there is a fourth: the mean paths from the aperture on.
    """
    built = section(geometry)
    mirror = built.mirror
    edges, centre, scale = _across_beam(built, angles)
    lit = np.diff(edges)
    shares = np.zeros((_ROWS, angles.size))
    paths = np.zeros_like(shares)
    if mirror.has_plate:
        shares[0] = lit[:, mirror.middle - 1]
        lit[:, mirror.middle - 1] = 0.0
    else:
        tube, shadow = scale * geometry.tube_diameter_m / 2, scale * geometry.receiver_radius_m
        shares[0] = (np.clip(centre + tube, 0, 1) - np.clip(centre - tube, 0, 1))[:, 0]
        lit = np.maximum(lit - np.diff(np.clip(edges, centre - shadow, centre + shadow)), 0.0)

    specular = np.pi / 2 + mirror.tangent + angles[:, None]
    distance = built.distance_m(specular)
    distance = (distance[:, 1:] + distance[:, :-1]) / 2
    caught = lit * _first_reflection(geometry, angles)
    shares[1] = caught.sum(axis=1)
    paths[1] = np.vecdot(caught, distance)

    light = np.zeros_like(edges)
    light[:, 1:] = lit / 2
    light[:, :-1] += lit / 2
    turn, across = locate(specular)
    first = turn + DIRECTIONS * np.arange(mirror.x.size, dtype=np.int32)
    fates = _rebounds(geometry)
    starts = np.arange(0, light.size + 1, mirror.x.size, dtype=np.int32)

    def later(amount: Array) -> Array:
        """What becomes of an amount that strikes each point: its shares, then those times their paths."""
        fans = ((amount * (1 - across), first), (amount * across, first + 1))
        shape = (angles.size, len(fates))
        return np.transpose(
            sum(
                sparse.csr_array((part.ravel(), ray.ravel(), starts), shape=shape) @ fates
                for part, ray in fans
            )
        )

    shares[2:], paths[2:] = np.split(later(light), 2)
    whole = paths.copy()
    if mirror.has_plate:
        entering = (built.depth_m - mirror.y) / np.cos(angles)[:, None]
        whole[0] = shares[0] * built.depth_m / np.cos(angles)
        whole[1] += np.vecdot(caught, (entering[:, 1:] + entering[:, :-1]) / 2)
        whole[2:] += later(light * entering)[: _ROWS - 2]
    paths /= np.maximum(shares, 1e-12)
    whole /= np.maximum(shares, 1e-12)
    variance = np.vecdot(caught, (distance - paths[1, :, None]) ** 2) / np.maximum(shares[1], 1e-12)

    # The fan is coarser than the first reflection's window, so it may claim light that is already counted.
    missed = np.maximum(lit.sum(axis=1) - shares[1], 0.0)
    shares[2:] *= missed / np.maximum(np.maximum(shares[2:].sum(axis=0), missed), 1e-300)
    if mirror.has_plate:
        # By the edge-ray principle, light from beyond the acceptance angle gets in only by being scattered.
        margin = geometry.angle_rad - angles + _SCATTER * geometry.slope_error_rad
        shares[2:] *= spread(geometry.slope_error_rad).below(np.stack([margin, margin], axis=1))[:, 0]
    found = shares, paths, np.minimum(np.sqrt(3 * variance), paths[1])
    return (*found, whole) if mirror.has_plate else found


def _across_beam(built: Section, angles: Array) -> tuple[Array, Array, Array]:
    """Places across the beam that enters the aperture, from 0 to 1, one row for each angle.

    Returns those of the strips' edges (shaded strips have no width) and of the absorber's centre, and the
    size of one metre on that scale.
    """
    aperture = 2 * built.x_m[-1]
    slant = np.tan(angles)[:, None]
    edges = 0.5 + (built.x_m + (built.depth_m - built.y_m) * slant) / aperture
    centre = 0.5 + (built.depth_m - built.absorber_height_m) * slant / aperture
    return np.clip(edges, 0, 1), centre, 1 / (aperture * np.cos(angles)[:, None])


def _first_reflection(geometry: Geometry, angles: Array) -> Array:
    """Share of each strip's light that goes straight to the absorber, one row for each angle."""
    built = section(geometry)
    low, high = built.window
    specular = np.pi / 2 + built.mirror.tangent + angles[:, None]
    return spread(geometry.slope_error_rad).between(low - specular, high - specular)


@lru_cache(maxsize=4)
def _rebounds(geometry: Geometry) -> Array:
    return rebounds(section(geometry), geometry.slope_error_rad)


def _widening(span: float, scale: float, steps: int) -> Array:
    """Angles from 0 to `span`, evenly spaced up to about `scale` and ever wider beyond."""
    return scale * np.sinh(np.linspace(0, np.arcsinh(span / scale), steps + 1))


def _angles(geometry: Geometry) -> Array:
    """The table's angles, closest where the shares change fastest."""
    if geometry.shape == "cpc":
        edge = geometry.angle_rad
        parts = [edge - _widening(edge, 0.008, 56)[1:-1], edge + _widening(_GRAZING - edge, 0.008, 56)]
    else:
        # The image made by the middle of the mirror leaves the tube all at once.
        edge = float(np.arcsin(min(geometry.tube_diameter_m / 2 / section(geometry).absorber_height_m, 1.0)))
        near = _widening(0.15 * edge, 0.004, 12)
        parts = [_widening(_GRAZING, 0.02, 144), edge - near[1:], edge + near]
    low_sun = np.linspace(0.9, _GRAZING, 28)
    return np.unique(np.minimum(np.concatenate([[0.0], *parts, low_sun]), _GRAZING))


@lru_cache(maxsize=256)
def _table(geometry: Geometry, reach_rad: float) -> _Table:
    angles = _angles(geometry)
    angles = angles[: np.searchsorted(angles, reach_rad) + 1]
    values = np.vstack(_trace(geometry, angles))
    return _Table(angles, values, np.diff(values, append=values[:, -1:]))
