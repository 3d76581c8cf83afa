"""What an evaluation gives back. Every `error` is a 95 % half-width, and NaN stands for “not known”."""

import datetime as dt
import math
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, Literal

import numpy as np

from analysis.evaluation.accuracy import Accuracy
from fielddata.export import iso_times
from physics.arrays import Array, Mask
from physics.messages import Message

Basis = Literal["beam", "global", "meter"]
PARTS = {
    "interval": Message("Interval efficiency"),
    "instantaneous": Message("Efficiency from the flow"),
    "curve": Message("Efficiency curve"),
    "cooking": Message("Cooking power"),
    "losses": Message("Heat losses"),
    "receiver": Message("Receiver"),
    "back": Message("Back and edges"),
    "tank": Message("Tank, side wall"),
    "tank_ends": Message("Tank, ends"),
    "evaporation": Message("Evaporation"),
    "descending": Message("Descending pipe"),
    "ascending": Message("Ascending pipe"),
}
"""The label of each part of an evaluation, and of each loss."""


@dataclass(frozen=True)
class Figure:
    value: float
    error: float


@dataclass(frozen=True, eq=False)
class Points:
    """Values at the middles of intervals, in seconds since midnight of the evaluation's date."""

    time_s: Array
    value: Array
    error: Array


@dataclass(frozen=True, eq=False)
class Efficiency(Points):
    """Useful heat ÷ light on the whole aperture, as a fraction.

    NaN without sun, off the sun, in a gap, across a change of water and while boiling.

    Attributes:
        boiling: Where steam may have carried heat off unseen.
        after_boiling: Where less water may be left than was poured in, so that the value is too high in size.
        steady: Where the sun was bright and nothing changed fast. `peak` is the highest of those.
        overall: Of the `counted` intervals. Likewise the two energies.
        off_sun: Where the rig was shaded or out of focus.
        counted: Those with a value; of a batch, only up to each filling's peak or first boil.
    """

    duration_s: Array
    useful_w: Array
    irradiance_w_m2: Array
    fluid_c: Array
    boiling: Mask
    after_boiling: Mask
    steady: Mask
    peak: Figure | None
    overall: Figure
    useful_wh: Figure
    incident_wh: Figure
    off_sun: Mask
    counted: Mask


@dataclass(frozen=True, eq=False)
class Line:
    """A fitted line over the range of its points, with its band."""

    x: Array
    value: Array
    error: Array


@dataclass(frozen=True, eq=False)
class Curve:
    """η = η₀ K − a₁ ΔT/G − a₂ ΔT²/G − a₅ (dT/dt)/G, with K = 1 − b₀ (1/cos θ − 1), after ISO 9806.

    Attributes:
        a1, a2, a5: In W/m² K, W/m² K² and J/m² K. `b0` and `a5` are None where the log did not call for them.
        irradiance_w_m2: The mean G of the points, for which `line` is drawn.
        reduced: ΔT/G of each point that was used, in m² K/W.
        efficiency, error: Of those points, brought to normal incidence and steady state.
    """

    eta0: Figure
    a1: Figure
    a2: Figure
    b0: Figure | None
    a5: Figure | None
    irradiance_w_m2: float
    time_s: Array
    reduced: Array
    efficiency: Array
    error: Array
    line: Line


@dataclass(frozen=True, eq=False)
class Cooking:
    """Heating power scaled to 700 W/m², against the water's excess over the air.

    Attributes:
        comparable: Whether it was measured and worked out as ASAE S580 has it.
        standing: That in a sentence, with the reason if not.
    """

    power_at_50_w: Figure
    intercept_w: Figure
    slope_w_k: Figure
    r2: float
    time_s: Array
    difference_k: Array
    power_w: Array
    error: Array
    line: Line
    comparable: bool
    standing: Message


@dataclass(frozen=True, eq=False)
class Loss(Points):
    """The watts lost by one part.

    Attributes:
        wh: Over the hours that have a value.
        share: Of the total. None unless every part of the rig is known.
        nusselt, coefficient: Means for its outer surface, the second in W/m² K. None where it only radiates.
    """

    mean_w: Figure
    wh: Figure
    share: Figure | None
    nusselt: Figure | None
    coefficient: Figure | None


@dataclass(frozen=True, eq=False)
class Polynomial:
    """A least-squares polynomial, highest power first. `r` is Pearson's, of the points themselves."""

    coefficients: tuple[Figure, ...]
    r: float
    r2: float
    line: Line


@dataclass(frozen=True, eq=False)
class Losses(Points):
    """The sum of the `parts`, in watts.

    Attributes:
        complete: Whether those are all of the rig's, so that the sum answers to the model's `heat_loss_w`.
        water_from_loss: The quadratic of °C against W, as in the paper. `loss_from_water` is the reverse.
    """

    parts: dict[str, Loss]
    complete: bool
    hours: float
    wh: Figure
    fluid_c: Array
    water_from_loss: Polynomial | None
    loss_from_water: Polynomial | None


@dataclass(frozen=True, eq=False)
class Evaluation:
    """All that a log tells without the model. A part is None if it is `missing`, or not for this rig.

    Attributes:
        basis: What efficiencies, the curve and the cooking power are divided by. With a meter that faced
            the sun, the cooking power is always on `meter`.
        estimated: Whether that irradiance is an estimate.
        source: Where it came from.
        interval: From the warming of a batch or tank.
        instantaneous: From flow and temperature rise.
        trend: Of the fluid's temperature in °C against hours since midnight, if asked for.
        missing: By key of `PARTS`.
        in_plane: Whether the basis is all the light in a rated collector's plane.
    """

    name: str
    sha256: str
    synthetic: bool
    date: dt.date
    basis: Basis
    estimated: bool
    source: Message | None
    accuracy: Accuracy
    interval: Efficiency | None
    instantaneous: Efficiency | None
    curve: Curve | None
    cooking: Cooking | None
    losses: Losses | None
    trend: Polynomial | None
    missing: dict[str, Message]
    warnings: tuple[Message, ...]
    in_plane: bool = False

    @property
    def column(self) -> str:
        """The model's column that is on the same basis. It has none on `meter`, and gives the beam's."""
        return "efficiency_global" if self.basis == "global" else "efficiency"

    @property
    def basis_label(self) -> Message:
        if self.basis == "meter":
            return Message("the meter's own reading")
        if self.in_plane and self.estimated:
            return Message("estimated irradiance in the collector's plane")
        if self.in_plane:
            return Message("irradiance in the collector's plane")
        if self.basis == "beam":
            return Message("estimated beam irradiance") if self.estimated else Message("beam irradiance")
        return Message("estimated global irradiance") if self.estimated else Message("global irradiance")

    def to_json(self) -> dict[str, Any]:
        """What the `evaluate` command prints."""
        data: dict[str, Any] = _plain(self, self.date)
        return {"file": {key: data.pop(key) for key in ("name", "sha256", "synthetic")}, **data}


def _plain(value: Any, date: dt.date) -> Any:
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    match value:
        case Accuracy():
            return value.model_dump()
        case {"time_s": time_s, **others}:
            return {"time": iso_times(date, time_s), **_plain(others, date)}
        case dict():
            return {key: _plain(item, date) for key, item in value.items()}
        case np.ndarray():
            return _plain(value.tolist(), date)
        case list() | tuple():
            return [_plain(item, date) for item in value]
        case float():
            return float(value) if math.isfinite(value) else None
        case dt.date():
            return value.isoformat()
    return value
