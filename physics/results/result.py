"""What a run gives back."""

import datetime as dt
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from physics.arrays import Array
from physics.messages import Message
from physics.parameters.rig import Rig

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Outcome:
    """One run of a batch. Where it failed, `error` says why and the figures are empty.

    Attributes:
        summary: `peak_fluid_c`, `boil_start` (ISO time), `time_to_boil_min`, `steam_kg`, `useful_kwh`,
            `efficiency` (on incident light), `efficiency_global`, `dry_at`, `min_fluid_c`, `final_fluid_c`;
            and for when the useful heat is greatest, `peak_useful_kwh`, `peak_useful_at` and
            `efficiency_to_peak`. None where undefined, as an efficiency is under 50 W/m² of mean light.
        energy_wh: `incident` = `optical_loss` + `heat_loss` + `stored` + `steam` + `delivered`.
        time_s: Seconds since midnight of `date`.
        columns: Courses over `time_s`, in the unit that ends their name.
    """

    rig: Rig
    date: dt.date
    summary: dict[str, Any] = field(default_factory=dict)
    energy_wh: dict[str, float] = field(default_factory=dict)
    time_s: Array = field(default_factory=lambda: np.empty(0))
    columns: dict[str, Array] = field(default_factory=dict)
    error: Message | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(Outcome):
    """A single run, in full.

    Attributes:
        breakdown_wh: The parts of the optical loss and the heat loss, and of `stored` the part in the fluid.
        sources: For each input, where it came from.
        boiling_c: The water's boiling point, where it can boil.
        final: The state of each cell at the end, and the share of the vessel's water that has boiled away.
    """

    breakdown_wh: dict[str, float]
    sources: dict[str, Message]
    warnings: list[Message]
    boiling_c: float | None
    final: tuple[Array, float]

    @property
    def times(self) -> np.ndarray[tuple[int], np.dtype[np.datetime64]]:
        """`time_s` as dates and times on the rig's clock."""
        since = np.round(self.time_s * 1000).astype("timedelta64[ms]")
        return np.ravel(np.datetime64(str(self.date), "ms") + since)

    @cached_property
    def series(self) -> "pd.DataFrame":
        """The `columns` beside their `time`."""
        import pandas as pd

        return pd.DataFrame({"time": self.times, **self.columns})

    def to_json(self) -> dict[str, Any]:
        """What the `simulate` command prints."""
        whole = bool(np.all(self.time_s % 1 == 0))
        series = {
            name: [v if v == v else None for v in values.tolist()] for name, values in self.columns.items()
        }
        return {
            "rig": self.rig.kind,
            "parameters": self.rig.to_json(),
            "summary": self.summary,
            "energy_wh": self.energy_wh,
            "breakdown_wh": self.breakdown_wh,
            "sources": self.sources,
            "series": {
                "time": np.datetime_as_string(self.times, unit="s" if whole else "ms").tolist(),
                **series,
            },
            "warnings": self.warnings,
        }
