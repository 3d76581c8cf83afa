"""The solver's input and output. Arrays end in (time, designs); a design axis of 1 is shared."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dtbtrs

from physics.arrays import Array, Mask
from physics.messages import InputError
from physics.solver.network import Network, Surroundings

MAX_CHANGE_K = 600.0
"""No iteration moves a state further than this, which is enough to cross the latent heat of water."""


class SolverError(InputError):
    """The energy balances found no solution for these inputs."""


@dataclass(frozen=True, eq=False)
class Problem:
    """A network, its start and what it is exposed to.

    Attributes:
        time_s: The n + 1 instants that bound the steps.
        start: The state at the first, (cells, designs).
        surroundings: Values at each instant; `boiled_kg` is the solver's to fill.
        sunlight: By node, the mean power absorbed by each of its cells over each step.
        restarts: By instant, in order, the kelvin at which the vessel is filled anew. See `solve_in_pieces`.
    """

    network: Network
    time_s: Array
    start: Array
    surroundings: Surroundings
    sunlight: Mapping[str, Array]
    restarts: Mapping[int, float] = field(default_factory=dict)

    @cached_property
    def step_s(self) -> Array:
        return np.diff(self.time_s)

    @cached_property
    def weight(self) -> Array:
        """w of each step. The first three are backward Euler steps, so that a jolt at the start dies out."""
        step = self.step_s
        weight = np.concatenate([np.ones(3), (step[3:] + step[2:-1]) / (2 * step[3:] + step[2:-1])])
        for instant in self.restarts:
            weight[instant : instant + 3] = 1.0
        return weight

    def step_energy(self, power: Array) -> Array:
        """The joules that a flux carries in each step, by the solver's rule, from its value at each end."""
        band = np.ones((2, len(self.weight)), order="F")
        band[1, :-1] = self.weight[1:] - 1
        mean, _ = dtbtrs(band, self.weight[:, None] * power, uplo="L", diag="U")
        return np.asarray(mean * self.step_s[:, None])

    def total_energy(self, power: Array) -> Array:
        """The sum of `step_energy` over the run, in one product."""
        return np.asarray(self._quadrature @ power)

    @cached_property
    def _quadrature(self) -> Array:
        band = np.ones((2, len(self.weight)), order="F")
        band[1, :-1] = self.weight[1:] - 1
        reach, _ = dtbtrs(band, self.step_s[:, None], uplo="L", diag="U", trans="T")
        return np.asarray(self.weight * reach[:, 0])


class Emptied(NamedTuple):
    """The state and the steam just before the restart at an instant."""

    instant: int
    levels: Array
    boiled_kg: Array


@dataclass(frozen=True, eq=False)
class Solution:
    """The course of a run.

    Attributes:
        levels: The state at each instant, (cells, n + 1, designs).
        boiled_kg: Steam let out since the vessel was last filled, (n + 1, designs).
        loss_w: Each of the network's losses at each instant, (losses, n + 1, designs).
        failed: The designs whose results must not be used.
    """

    levels: Array
    boiled_kg: Array
    loss_w: Array
    failed: Mask
    emptied: tuple[Emptied, ...] = ()
