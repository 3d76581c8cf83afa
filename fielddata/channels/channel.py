"""One measured column."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fielddata.channels.light import Light
from fielddata.channels.point_checks import Flag
from fielddata.options import Role
from fielddata.text.units import UNITS
from physics.arrays import Array, Mask


@dataclass(frozen=True, eq=False)
class Channel:
    """One measured column.

    Attributes:
        name: Unique within its log.
        unit: A key of `fielddata.text.units.UNITS`, else the file's own text, else None.
        unit_guessed: Whether the unit was inferred from the values.
        values: In `unit`, after scale and offset. NaN where a cell is empty or holds a sensor code.
        flags: A `Flag` for each row.
        light: Which sunlight a column without a role holds, where a run can still make use of it.
    """

    name: str
    unit: str | None
    unit_guessed: bool
    role: Role | None
    values: Array
    flags: NDArray[np.uint8]
    light: Light | None = field(default=None, kw_only=True)

    @property
    def quantity(self) -> str | None:
        return UNITS[self.unit].quantity if self.unit in UNITS else None

    @property
    def counts(self) -> dict[Flag, int]:
        """How many points carry each flag, leaving out the good ones."""
        return {
            Flag(n): int(count) for n, count in enumerate(np.bincount(self.flags[self.flags > 0])) if count
        }

    def si(self, step_s: float) -> Array:
        """The values in SI units and kelvin; a flow by volume in m³/s. Sums are spread over `step_s`."""
        unit = UNITS[self.unit or ""]
        si = self.values * (unit.factor / (step_s or 3600.0) if unit.summed else unit.factor)
        si += unit.zero
        return si

    def usable(self, keep_flagged: bool = False) -> Mask:
        if keep_flagged:
            return np.asarray(np.isfinite(self.values) & (self.flags != Flag.NO_TIME))
        return np.asarray(self.flags == Flag.GOOD)

    def to_json(self) -> dict[str, Any]:
        read = self.values[np.isfinite(self.values)]
        return {
            "name": self.name,
            "unit": self.unit,
            "role": self.role,
            "missing": len(self.values) - len(read),
            "min": float(read.min()) if len(read) else None,
            "max": float(read.max()) if len(read) else None,
            "flags": {flag.name.lower(): count for flag, count in self.counts.items()},
        }
