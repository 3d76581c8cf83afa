"""What a year gives back."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from physics.arrays import Array, Mask
from physics.messages import Message
from physics.parameters.rig import Rig


@dataclass(frozen=True)
class Totals:
    """Sums over the days that ran. Only `dni_kwh_m2` counts all the weather, day and night."""

    days: int
    boiling_days: int
    frost_days: int
    dry_days: int
    failed_days: int
    missing_days: int
    dni_kwh_m2: float
    useful_kwh: float
    steam_kg: float
    peak_fluid_c: float | None
    peak_useful_kwh: float = field(default=0.0, kw_only=True)


@dataclass(frozen=True)
class Month(Totals):
    """A calendar month, 1 to 12. A year that starts within a month has both parts of it here."""

    month: int


@dataclass(frozen=True, eq=False)
class Year:
    """One entry for each day from the first to the last. Figures are NaN on `missing` and `failed` days.

    Attributes:
        frost: The water starts to freeze or, where the nights are not simulated, the air falls to 0 °C.
        min_air_c: Over the calendar day.
        errors: By ISO date, why a day failed.
        energy_kwh: `incident` = `optical_loss` + `heat_loss` + `stored` + `steam` + `delivered`.
        method: The running hours and what happens at night, in words.
        clear_sky: There was no weather file.
        peak_useful_kwh, efficiency_to_peak: Up to the instant at which each day's useful heat is greatest.
    """

    rig: Rig
    date: NDArray[np.datetime64]
    peak_fluid_c: Array
    steam_kg: Array
    useful_kwh: Array
    dni_kwh_m2: Array
    min_air_c: Array
    boiled: Mask
    frost: Mask
    dry: Mask
    failed: Mask
    missing: Mask
    errors: Mapping[str, Message]
    energy_kwh: Mapping[str, float]
    keep_overnight: bool
    clear_sky: bool
    method: Message
    sources: Mapping[str, Message]
    warnings: tuple[Message, ...]
    peak_useful_kwh: Array
    efficiency_to_peak: Array

    @property
    def counts_to_peak(self) -> bool:
        """Whether each day has its own water, which would be used when it is hottest."""
        return self.rig.circuit.holds_water and not self.keep_overnight

    @property
    def mean_efficiency_to_peak(self) -> float | None:
        """The heat at the peaks ÷ the light until then, over the days that have such an efficiency."""
        days = self.efficiency_to_peak > 0
        heat = self.peak_useful_kwh[days]
        return float(heat.sum() / (heat / self.efficiency_to_peak[days]).sum()) if days.any() else None

    @property
    def totals(self) -> Totals:
        return Totals(**self._sums(np.ones(len(self.date), bool)))

    @property
    def months(self) -> tuple[Month, ...]:
        numbers = self.date.astype("datetime64[M]").astype(int) % 12 + 1
        return tuple(Month(**self._sums(numbers == n), month=n) for n in np.unique(numbers).tolist())

    @property
    def efficiency(self) -> float | None:
        incident = self.energy_kwh["incident"]
        return self.totals.useful_kwh / incident if incident > 0 else None

    def daily(self) -> dict[str, list[Any]]:
        """The days as columns of plain values, with None for NaN."""
        figures = ("peak_fluid_c", "steam_kg", "useful_kwh", "dni_kwh_m2", "min_air_c")
        marks = ("boiled", "frost", "dry", "failed", "missing")
        return {"date": np.datetime_as_string(self.date).tolist()} | {
            name: [v if v == v else None for v in getattr(self, name).tolist()]
            for name in (*figures, *marks, "peak_useful_kwh", "efficiency_to_peak")
        }

    def to_json(self) -> dict[str, Any]:
        """What the `year` command prints."""
        return {
            "rig": self.rig.kind,
            "parameters": self.rig.to_json(),
            **asdict(self.totals),
            "efficiency": self.efficiency,
            "efficiency_to_peak": self.mean_efficiency_to_peak,
            "months": [{"month": month.month, **asdict(month)} for month in self.months],
            "energy_wh": {name: 1000 * kwh for name, kwh in self.energy_kwh.items()},
            "keep_overnight": self.keep_overnight,
            "clear_sky": self.clear_sky,
            "method": self.method,
            "sources": dict(self.sources),
            "daily": self.daily(),
            "errors": dict(self.errors),
            "warnings": list(self.warnings),
        }

    def _sums(self, chosen: Mask) -> dict[str, Any]:
        ran = chosen & ~self.failed & ~self.missing
        return {
            "days": int(ran.sum()),
            "boiling_days": int(self.boiled[chosen].sum()),
            "frost_days": int(self.frost[chosen].sum()),
            "dry_days": int(self.dry[chosen].sum()),
            "failed_days": int(self.failed[chosen].sum()),
            "missing_days": int(self.missing[chosen].sum()),
            "dni_kwh_m2": float(np.nansum(self.dni_kwh_m2[chosen])),
            "useful_kwh": float(self.useful_kwh[ran].sum()),
            "peak_useful_kwh": float(self.peak_useful_kwh[ran].sum()),
            "steam_kg": float(self.steam_kg[ran].sum()),
            "peak_fluid_c": float(self.peak_fluid_c[ran].max()) if ran.any() else None,
        }
