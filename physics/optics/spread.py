"""How a reflected ray spreads in the cross-section: the sun's disc, blurred by the mirror's slope error."""

from functools import lru_cache

import numpy as np
from scipy import special

from physics.arrays import Array

SUN_RADIUS_RAD = 4.65e-3
_STEPS = 512
_NARROW = 1e-4


class Spread:
    """The distribution of a ray's deviation from the specular direction.

    A uniform disc seen edge-on is a semicircle; the slope error adds a Gaussian of twice its own width.
    """

    def __init__(self, slope_error_rad: float) -> None:
        sigma = 2 * slope_error_rad
        self._reach = SUN_RADIUS_RAD + 6 * sigma
        self._step = 2 * self._reach / _STEPS
        # The convolution is a product of characteristic functions, summed as a Fourier series.
        harmonic = np.arange(1, _STEPS)
        frequency = harmonic * np.pi / self._reach
        disc = 2 * special.j1(frequency * SUN_RADIUS_RAD) / (frequency * SUN_RADIUS_RAD)
        terms = (-1.0) ** harmonic * disc * np.exp(-0.5 * (sigma * frequency) ** 2) / (np.pi * harmonic)
        waves = -np.fft.fft(np.concatenate([[0.0], terms])).imag
        below = np.append(np.arange(_STEPS) / _STEPS + waves, 1.0)
        self._below = np.maximum.accumulate(np.clip(below, 0, 1))
        self._half_rise = np.append(np.diff(self._below), 0.0) / 2
        self._area = np.concatenate([[0.0], np.cumsum(self._below + self._half_rise)[:-1]])

    def below(self, limit_rad: Array) -> Array:
        """Share of each strip's light that deviates by less than a limit.

        The limit is given at the strips' edges, along the last axis, and is linear between them. The mean
        over a strip is exact, so that no result steps as the image of the sun moves from strip to strip.
        """
        place = (limit_rad + self._reach) / self._step
        inside = np.maximum(place, 0.0)
        index = np.minimum(inside, _STEPS).astype(np.intp)
        part = inside - index
        start, rise = self._below.take(index), self._half_rise.take(index) * part
        area = self._area.take(index) + part * (start + rise)
        width = place[..., 1:] - place[..., :-1]
        share: Array = (start + 2 * rise)[..., 1:].copy()
        np.divide(area[..., 1:] - area[..., :-1], width, out=share, where=np.abs(width) > _NARROW)
        return share

    def between(self, low_rad: Array, high_rad: Array) -> Array:
        """Share of each strip's light whose deviation lies in a window."""
        return np.clip(self.below(high_rad) - self.below(low_rad), 0.0, 1.0)


@lru_cache(maxsize=32)
def spread(slope_error_rad: float) -> Spread:
    return Spread(slope_error_rad)
