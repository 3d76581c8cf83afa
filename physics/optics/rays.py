"""Single rays, for drawing: their paths, and where on the absorber they land."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from physics.arrays import Array, Mask
from physics.optics.geometry import Geometry
from physics.optics.profiles import Profile, profile
from physics.optics.sections import section
from physics.optics.spread import SUN_RADIUS_RAD
from physics.optics.tracer import beam_by_reflections

_STRIPS = 256
_MOST_LEGS = 24
_FLUX_RAYS = 32_768
_FLUX_BINS = 60
# Multiples of an irrational number, modulo 1, fill a range evenly: one for the sun's radius, one for its
# azimuth and one for each reflection.
_STRIDES = np.sqrt([n for n in range(2, 104) if all(n % d for d in range(2, n))])


class RayPath(NamedTuple):
    """A polyline in the section's coordinates, from above the trough to where the ray ends or leaves."""

    x_m: Array
    y_m: Array
    absorbed: bool


class Flux(NamedTuple):
    """Local concentration, in multiples of the direct normal irradiance, at the middles of equal bins.

    On a plate `position_m` is x. On a tube it is the distance round the surface from the lowest point,
    positive towards +x; divide by the radius for the angle.
    """

    position_m: Array
    suns: Array


class _Leg(NamedTuple):
    """Where the rays still under way end one straight flight."""

    ray: NDArray[np.intp]
    x: Array
    y: Array
    absorbed: Mask


def ray_paths(geometry: Geometry, transverse_rad: float, count: int) -> list[RayPath]:
    """Rays spread evenly over the aperture, with the sun towards +x for a positive angle."""
    if abs(transverse_rad) >= np.pi / 2 or count < 1:
        return []
    points: list[list[tuple[float, float]]] = [[] for _ in range(count)]
    absorbed = np.zeros(count, dtype=bool)
    for leg in _fly(geometry, transverse_rad, count):
        absorbed[leg.ray] = leg.absorbed
        for ray, x, y in zip(leg.ray, leg.x, leg.y, strict=True):
            points[ray].append((x, y))
    lines = [np.array(line) for line in points]
    return [RayPath(line[:, 0], line[:, 1], bool(end)) for line, end in zip(lines, absorbed, strict=True)]


def flux_profile(geometry: Geometry, transverse_rad: float, reflectance: float) -> Flux:
    """The flux on the absorber of an endless trough, before any glass.

    Single rays give its shape. It is scaled to the power that `beam_by_reflections` gives.
    """
    built = section(geometry)
    edges = np.linspace(-0.5, 0.5, _FLUX_BINS + 1) * built.absorber_perimeter_m
    landed = np.zeros(_FLUX_BINS)
    if abs(transverse_rad) < np.pi / 2:
        legs = _fly(geometry, transverse_rad, _FLUX_RAYS)
        next(legs)
        for reflections, leg in enumerate(legs):
            place, y = leg.x[leg.absorbed], leg.y[leg.absorbed]
            if not built.mirror.has_plate:
                place = np.arctan2(place, built.absorber_height_m - y) * built.absorber_width_m / 2
            landed += np.histogram(place, edges)[0] * reflectance**reflections
    shares = beam_by_reflections(geometry, np.array([transverse_rad]), np.zeros(1), 1.0)[:, 0]
    power_m = geometry.aperture_m * np.cos(transverse_rad) * (shares @ reflectance ** np.arange(shares.size))
    suns = power_m * landed / (landed.sum() or 1.0) / np.diff(edges)
    return Flux((edges[1:] + edges[:-1]) / 2, suns)


def _fly(geometry: Geometry, transverse_rad: float, count: int) -> Iterator[_Leg]:
    """The rays' starting points, and then the end of each flight in turn."""
    built = section(geometry)
    mirror = profile(geometry, _STRIPS)
    aperture, height = geometry.aperture_m, built.absorber_height_m
    top = max(built.depth_m, height + geometry.receiver_radius_m) + 0.15 * aperture

    def evenly(ray: NDArray[np.intp], stride: int) -> Array:
        fraction: Array = ((ray + 0.5) * _STRIDES[stride]) % 1.0
        return fraction

    def to_frame(x: Array, y: Array, dx: Array, dy: Array) -> Array:
        """Distance to the edge of the picture, or to the ground."""
        side = np.maximum(aperture, 1.1 * np.abs(x)) - x * np.sign(dx)
        level = np.where(dy > 0, top - y, y)
        far: Array = np.minimum(side / np.maximum(np.abs(dx), 1e-12), level / np.maximum(np.abs(dy), 1e-12))
        return far

    ray = np.arange(count)
    sun = SUN_RADIUS_RAD * np.sqrt(evenly(ray, 0)) * np.cos(2 * np.pi * evenly(ray, 1))
    heading = -np.pi / 2 - np.clip(transverse_rad + sun, -1.5707, 1.5707)
    x, y = aperture * ((ray + 0.5) / count - 0.5), np.full(count, built.depth_m)
    after = np.full(count, mirror.x.size - 1)
    dx, dy = np.cos(heading), np.sin(heading)
    back = to_frame(x, y, -dx, -dy)
    yield _Leg(ray, x - back * dx, y - back * dy, np.zeros(count, dtype=bool))

    for flight in range(_MOST_LEGS):
        dx, dy = np.cos(heading), np.sin(heading)
        after, reach, tangent = _landing(mirror, after, x, y, dx, dy)
        stopped = after == mirror.x.size - 1
        reach = np.where(stopped, to_frame(x, y, dx, dy), reach)
        if mirror.has_plate:
            absorbed = after == mirror.middle - 1
        else:
            ahead, aside = (height - y) * dy - x * dx, np.abs(x * dy + (height - y) * dx)
            absorbed = (aside < geometry.tube_diameter_m / 2) & ((ahead > 0) | (flight == 0))
            shaded = (aside < geometry.receiver_radius_m) & (flight == 0)
            radius = np.where(absorbed, geometry.tube_diameter_m / 2, geometry.receiver_radius_m)
            reach = np.where(absorbed | shaded, ahead - np.sqrt(np.maximum(radius**2 - aside**2, 0)), reach)
            stopped |= shaded
        x, y = x + reach * dx, y + reach * dy
        yield _Leg(ray, x, y, absorbed)

        on = ~(stopped | absorbed)
        if not on.any():
            return
        ray, x, y, after, tangent, heading = (values[on] for values in (ray, x, y, after, tangent, heading))
        error = 2 * geometry.slope_error_rad * special.ndtri(evenly(ray, 2 + flight))
        # Light that the slope error turns into the mirror rebounds from it.
        heading = tangent + np.arccos(np.cos(tangent - heading + error))


def _landing(
    mirror: Profile, after: NDArray[np.intp], x: Array, y: Array, dx: Array, dy: Array
) -> tuple[NDArray[np.intp], Array, Array]:
    """The strip that each ray from strip `after` meets, its distance, and the tangent there.

    The last strip is the aperture. Going round the convex cavity, its points lie first to the right of a
    ray and then to its left, so the crossing is found by bisection.
    """
    count = mirror.x.size

    def leftwards(point: NDArray[np.intp]) -> Array:
        offset: Array = dx * (mirror.y[point] - y) - dy * (mirror.x[point] - x)
        return offset

    low, high = after + 1, after + count
    for _ in range(count.bit_length()):
        middle = (low + high) // 2
        right = (leftwards(middle % count) <= 0) | (middle == low)
        low, high = np.where(right, middle, low), np.where(right, high, middle)
    low, high = low % count, (low + 1) % count
    before = leftwards(low)
    along = np.clip(-before / np.maximum(leftwards(high) - before, 1e-300), 0, 1)
    to_x, to_y, tangent = (v[low] + along * (v[high] - v[low]) for v in (mirror.x, mirror.y, mirror.tangent))
    return low, (to_x - x) * dx + (to_y - y) * dy, tangent
