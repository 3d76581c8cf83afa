"""Charts as plain data, which the page draws with Plotly and the report with Matplotlib."""

import datetime as dt
import threading
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from physics.arrays import Array

Style = Literal["line", "thin", "dashed", "faint", "area", "band", "points", "rings", "crosses", "mark"]

BLUE, VERMILION, GREEN, ORANGE, SKY, PINK = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#56b4e9", "#cc79a7"
INK, GREY, BROWN = "#1f2933", "#7b8794", "#8c6d31"
SERIES_COLOURS = (BLUE, VERMILION, GREEN, PINK, ORANGE, SKY, BROWN, INK)
"""Okabe and Ito's colours, which colour-blind readers can tell apart, and two more."""
COLOURS = {
    "fluid": BLUE, "absorber": VERMILION, "glass": SKY, "cover": GREEN, "inlet": PINK, "outlet": ORANGE,
    "riser": GREEN, "tank_wall": BROWN, "vapour": INK, "ambient": GREY, "dni": ORANGE, "ghi": BROWN,
    "dhi": SKY, "flow": BLUE, "efficiency": GREEN, "convection": SKY, "radiation": VERMILION,
    "supports": GREY, "back": BROWN, "tank": BROWN, "pipes": PINK, "collector": VERMILION,
    "evaporation": BLUE, "plane": GREEN, "dry_absorber": ORANGE,
}  # fmt: skip
"""One colour for each quantity, modelled or measured."""
DRAWING = threading.Lock()
"""Held while Matplotlib draws, as its settings are shared by all threads."""


@dataclass(frozen=True, eq=False)
class Series:
    """A curve or a set of points. A series without a name stays out of the legend.

    Attributes:
        error: Half the length of each point's error bar, or half the width of a "band".
        hidden: Listed in the page's legend, but drawn only on a click there.
    """

    name: str
    x: Array
    y: Array
    colour: str
    style: Style = "line"
    error: Array | None = None
    hidden: bool = False


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    series: list[Series] = field(default_factory=list)
    height: int = 130
    limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Event:
    """A band across all panels, or a line if it ends as it starts."""

    name: str
    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False)
class Chart:
    """Panels above each other on one x axis: seconds since midnight of `date`, if that is given."""

    panels: list[Panel]
    date: dt.date | None = None
    x_title: str = ""
    events: tuple[Event, ...] = ()


def strided(x: Array, most: int = 800) -> slice:
    """Which points of a smooth curve to draw: every so many, and `most` at the most."""
    return slice(None, None, len(x) // most + 1)


def thinned(y: Array, most: int) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
    """Which points to draw: all, or the lowest and the highest of each stretch, so that no excursion is lost.

    >>> thinned(np.array([0.0, 9, 1, 2, 5, 4, -7, 3]), 4)
    array([0, 1, 4, 6])
    """
    if len(y) <= most:
        return np.arange(len(y))
    width = -(-2 * len(y) // most)
    stretches = np.pad(y, (0, -len(y) % width), mode="edge").reshape(-1, width)
    starts = width * np.arange(len(stretches))
    picked = np.concatenate([starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)])
    return np.unique(np.minimum(picked, len(y) - 1))
