"""Measured inputs that drive a run in place of the rig's own weather and circuit parameters."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from physics.arrays import Array
from physics.messages import Message


@dataclass(frozen=True, eq=False)
class Signal:
    """One measured input: linear between its samples and constant beyond the first and the last.

    Attributes:
        time_s: Strictly rising seconds since midnight of the run's date, on the rig's clock.
        values: Finite values in SI units and kelvin.
        source: Where they came from, for the user: "column “DNI” of test.csv".
        estimated: True where the values were derived by a model, such as beam split from global.
    """

    time_s: Array
    values: Array
    source: Message
    estimated: bool = False

    def at(self, time_s: Array) -> Array:
        """The values at the given instants."""
        return np.interp(time_s, self.time_s, self.values)

    def means(self, edges_s: Array) -> Array:
        """The exact mean between each pair of neighbouring instants.

        >>> ramp = Signal(np.array([0.0, 30.0, 60.0]), np.array([0.0, 900.0, 0.0]), Message("example"))
        >>> ramp.means(np.array([0.0, 60.0, 120.0]))
        array([450.,   0.])
        """
        # A straight piece has its mean in the middle, and each bend inside a step adds a triangle to that.
        means = self.at(0.5 * (edges_s[1:] + edges_s[:-1]))
        inside = slice(*np.searchsorted(self.time_s, (edges_s[0], edges_s[-1])))
        bends = self.time_s[inside]
        after = np.searchsorted(edges_s, bends, side="right")
        start, end = edges_s[after - 1], edges_s[after]
        triangles = self._slope_changes[inside] * np.minimum(bends - start, end - bends) ** 2
        np.add.at(means, after - 1, triangles / (2 * (end - start)))
        return means

    @cached_property
    def _slope_changes(self) -> Array:
        return np.diff(np.diff(self.values) / np.diff(self.time_s), prepend=0.0, append=0.0)


@dataclass(frozen=True, eq=False)
class Conditions:
    """What a log or a weather file says about a run. Whatever is left out comes from the rig.

    Attributes:
        signals: By role: `ghi`, `dni`, `dhi` (W/m²), `ambient`, `inlet` (K), `wind` (m/s), `flow` (kg/s),
            `incidence` (rad) and `focus` (0 to 1). `ghi` needs `dni` beside it, measured or estimated.
            `plane` (W/m²) is all the light in a rated collector's plane, of which `dni` tells the beam.
        date: The day whose midnight the times count from.
        start_s: When the run starts, in seconds since that midnight.
        end_s: When it ends; past 86,400 for a run of several days.
        initial_k: The starting temperature of the fluid (at the outlet, where it is pumped).
        warnings: Passed on to the result.
        wind_height_m: Of the anemometer, where it was not at the rig.
        day_is_chosen: The user picked this day or sheet of the file, so its `date` is no surprise.
        restarts: Each instant at which the vessel is filled anew, and its temperature then in kelvin.
    """

    signals: Mapping[str, Signal] = field(default_factory=dict)
    date: dt.date | None = None
    start_s: float | None = None
    end_s: float | None = None
    initial_k: float | None = None
    warnings: tuple[Message, ...] = ()
    wind_height_m: float | None = None
    day_is_chosen: bool = False
    restarts: tuple[tuple[float, float], ...] = ()
