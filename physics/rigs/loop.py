"""Flow round a closed loop, from buoyancy against friction."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from physics.arrays import Array, Number
from physics.heat.correlations import churchill_friction

_LOWEST, _SPACING, _POINTS = np.log(1e2), 0.1, 370
"""The table's grid in ln(Δp ρ / μ²)."""


@dataclass(frozen=True)
class Segment:
    """A length of pipe that loses (f L/D + k + k_re Re^k_power) ρ v² / 2. Its area is πD²/4 unless given."""

    length_m: float
    diameter_m: float
    k: float = 0.0
    area_m2: float | None = None
    k_re: float = 0.0
    k_power: float = 0.0


class Loop:
    """The flow that a driving pressure keeps up in one or more loops, with one fluid state all the way round.

    Δp ρ / μ² depends only on ṁ / μ, so the balance is solved once for each loop and then looked up.

    Args:
        which: For each design, its loop's place in `loops`.
    """

    def __init__(
        self, loops: Sequence[tuple[Segment, ...]], which: Sequence[int] | np.ndarray = (0,)
    ) -> None:
        self._table = np.concatenate([_conductances(segments) for segments in loops])
        self._rises = np.append(np.diff(self._table), 0.0)
        self._offset = np.asarray(which) * _POINTS

    def flow(self, drive_pa: Array, density: Number, viscosity: Number) -> tuple[Array, Array]:
        """kg/s, and its slope against the drive. The loop never runs backwards.

        Laminar flow in a plain pipe is Poiseuille's, π D⁴ ρ Δp / (128 μ L):

        >>> Loop([(Segment(10.0, 0.01),)]).flow(np.array([100.0]), 1000.0, 1e-3)[0].round(6)
        array([0.002454])
        """
        scale = density / viscosity
        place = (np.log(np.maximum(drive_pa * scale / viscosity, 1e-300)) - _LOWEST) / _SPACING
        place = np.fmin(np.fmax(place, 0.0), _POINTS - 1.001)
        below = place.astype(np.intp)
        rise = self._rises[below + self._offset]
        conductance = (
            np.exp(self._table[below + self._offset] + rise * (place - below)) * scale * (drive_pa >= 0)
        )
        return conductance * drive_pa, conductance * (1 + rise / _SPACING)


@lru_cache(maxsize=256)
def _conductances(segments: tuple[Segment, ...]) -> Array:
    """ln((ṁ/μ) ÷ (Δp ρ/μ²)) on the table's grid."""
    log_flow = np.linspace(np.log(1e-12), np.log(1e7), 900)
    flow = np.exp(log_flow)
    drop = np.zeros_like(flow)
    for pipe in segments:
        area = pipe.area_m2 or np.pi / 4 * pipe.diameter_m**2
        reynolds = flow * pipe.diameter_m / area
        friction = churchill_friction(np.maximum(reynolds, 1.0)) / np.minimum(reynolds, 1.0)
        loss = friction * pipe.length_m / pipe.diameter_m + pipe.k + pipe.k_re * reynolds**pipe.k_power
        drop += loss * (flow / area) ** 2 / 2
    grid = _LOWEST + _SPACING * np.arange(_POINTS)
    return np.asarray(np.interp(grid, np.log(drop), log_flow) - grid)
