"""Light that reaches the absorber only after two or more reflections.

One ray is traced from every point of the mirror in every direction of a fixed fan. Where it lands, its fate
is that of the neighbouring rays that leave from there, so each further reflection costs one interpolation
and one blur. Nothing is sampled at random and no ray is counted whole or not at all, which keeps the result
continuous in the geometry. Directions are counted from the tangent, 0 to π.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

from physics.arrays import Array
from physics.optics.profiles import Profile
from physics.optics.sections import Section

MOST_REFLECTIONS = 5
DIRECTIONS = 128
# The fan is finest at grazing angles, where light creeps along a wall in many short hops.
_EDGES = np.pi / 2 * (1 - np.cos(np.linspace(0, np.pi, DIRECTIONS + 1)))
_WIDTHS = np.diff(_EDGES)
_CENTRES = _EDGES[:-1] + _WIDTHS / 2
_PLACES = np.arange(DIRECTIONS, dtype=float)


def locate(direction: Array) -> tuple[NDArray[np.int32], Array]:
    """The ray of the fan just before each direction, and how far it is from there to the next."""
    place = np.interp(direction, _CENTRES, _PLACES)
    index = np.minimum(place.astype(np.int32), DIRECTIONS - 2)
    return index, place - index


def rebounds(built: Section, slope_error_rad: float) -> Array:
    """The fate of light by the point it first strikes and its specular direction from there.

    Rows are (point, direction), flattened. The columns are the shares absorbed after 2 … `MOST_REFLECTIONS`
    reflections, and then each share times its path from that point in metres.
    """
    mirror, window = built.mirror, built.window
    half = slice(mirror.middle, None)
    caught = _overlap(window.low[half, None], window.high[half, None])
    hop, hop_m = _hops(mirror, np.ones_like(caught) if mirror.has_plate else 1 - caught)
    blur = _blur(slope_error_rad)
    left = slice(None, None if mirror.has_plate else 0, -1)

    def reflect(leaving: Array) -> Array:
        arriving = blur @ leaving
        return np.concatenate([arriving[left, ::-1], arriving]).reshape(-1, leaving.shape[-1])

    # A second pair of columns stands for all longer paths: in a CPC, light that runs down its own wall
    # ends on the plate however many hops that takes.
    ends = [caught, _overlap(window.low[half, None], np.array(np.pi))] if mirror.has_plate else [caught]
    distance = built.distance_m(np.broadcast_to(_CENTRES[:, None], caught.T.shape), half).T
    state = reflect(np.stack([column for end in ends for column in (end, end * distance)], axis=-1))
    later = MOST_REFLECTIONS - 1
    fates = np.empty((state.shape[0], 2 * later))
    for count in range(later):
        leaving = (hop @ state).reshape(*caught.shape, -1)
        leaving[..., 1::2] += hop_m[..., None] * leaving[..., ::2]
        state = reflect(leaving)
        fates[:, count::later] = state[:, :2] if count < later - 1 else state[:, -2:]
    return fates


def _overlap(low: Array, high: Array) -> Array:
    """Share of each direction's sector that lies between two angles."""
    shared: Array = (np.minimum(high, _EDGES[1:]) - np.maximum(low, _EDGES[:-1])) / _WIDTHS
    return np.maximum(shared, 0.0)


@lru_cache(maxsize=8)
def _blur(slope_error_rad: float) -> Array:
    """Share of each specular direction that leaves in each sector; light turned into the mirror rebounds."""
    sigma = max(2 * slope_error_rad, 1e-9)
    centres = _CENTRES[: DIRECTIONS // 2, None]
    below = special.ndtr((_EDGES - centres) / sigma) - special.ndtr((-_EDGES - centres) / sigma)
    shares = np.diff(below)
    shares[shares < 1e-14] = 0.0  # subnormal numbers are slow to multiply
    return np.concatenate([shares, shares[::-1, ::-1]])


def _hops(mirror: Profile, clear: Array) -> tuple[sparse.csr_array, Array]:
    """Where each ray from the right half meets the mirror again, as interpolation weights, and how far off.

    The cavity is convex, so from any point the others appear in order, and the landing place follows from
    the ray's direction by interpolation.
    """
    count = mirror.x.size
    source = np.arange(mirror.middle, count)
    rows = np.arange(source.size)
    target = (source[:, None] + np.arange(count + 1)) % count
    dx, dy = mirror.x[target] - mirror.x[source, None], mirror.y[target] - mirror.y[source, None]
    bearing = (np.arctan2(dy, dx) - mirror.tangent[source, None]) % (2 * np.pi)
    bearing[:, 0], bearing[:, -1] = 0.0, np.pi

    # Stretches of mirror, as columns of `bearing`; the sky and the plate are the gaps between them.
    rim = count - 1 - source
    stops = [0 * rim, rim, rim + 1, 0 * rim + count]
    if mirror.has_plate:
        stops[3:3] = [rim + mirror.middle, rim + mirror.middle + 1]
    limits = bearing[rows[:, None], np.stack(stops, axis=1)]
    low = np.maximum(limits[:, ::2, None], _EDGES[:-1]).transpose(0, 2, 1)
    high = np.minimum(limits[:, 1::2, None], _EDGES[1:]).transpose(0, 2, 1)
    lands = high > low
    low, high = low[lands], high[lands]
    ray = np.flatnonzero(lands) // lands.shape[-1]
    row, sector = np.divmod(ray, DIRECTIONS)
    direction = (low + high) / 2
    share = (high - low) / _WIDTHS[sector] * clear.ravel()[ray]

    ladder = (bearing + 4 * rows[:, None]).ravel()
    place = np.interp(direction + 4 * row, ladder, (source[:, None] + np.arange(count + 1.0)).ravel())
    place = np.clip(np.where(place > count - 0.5, place - count, place), 0, count - 1)
    point = np.minimum(place.astype(np.int32), count - 2)
    along = place - point
    tangent = mirror.tangent[point] + along * np.diff(mirror.tangent)[point]
    arrival = tangent - mirror.tangent[source][row] - direction
    turn, across = locate((arrival + np.pi / 2) % (2 * np.pi) - np.pi / 2)

    first = point * DIRECTIONS + turn
    near, far = share * (1 - along), share * along
    weights = np.stack([near * (1 - across), near * across, far * (1 - across), far * across], axis=1)
    columns = np.stack([first, first + 1, first + DIRECTIONS, first + DIRECTIONS + 1], axis=1)
    starts = np.concatenate([[0], 4 * np.cumsum(np.bincount(ray, minlength=clear.size))]).astype(np.int32)
    hop = sparse.csr_array((weights.ravel(), columns.ravel(), starts), shape=(clear.size, count * DIRECTIONS))

    length = np.interp(direction + 4 * row, ladder, np.sqrt(dx * dx + dy * dy).ravel())
    total = np.bincount(ray, share, clear.size)
    mean = np.bincount(ray, share * length, clear.size) / np.maximum(total, 1e-300)
    return hop, mean.reshape(clear.shape)
