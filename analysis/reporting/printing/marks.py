"""A printed figure as plain data. Curves differ by dashes and points by shape, so grey loses nothing."""

from dataclasses import dataclass
from typing import Any, Literal

from analysis.reporting.charts import BLUE, BROWN, GREEN, INK, ORANGE, PINK, SKY, VERMILION, Event
from physics.arrays import Array

_COLOURS = (BLUE, VERMILION, GREEN, PINK, BROWN, INK, ORANGE, SKY)
_DASHES = (
    (), (4, 1.6), (1, 1.3), (5, 1.3, 1, 1.3), (2.2, 2.2), (4, 1.2, 1, 1.2, 1, 1.2), (8, 2), (1, 3.2),
)  # fmt: skip
_SHAPES = "os^Dv<>phP*X"
Look = dict[str, Any]
"""Matplotlib's properties of a line."""


def line(place: int, width: float = 1.1, colour: str = "") -> Look:
    dashes = _DASHES[place % len(_DASHES)]
    return {
        "color": colour or _COLOURS[place % len(_COLOURS)],
        "lw": width,
        "ls": (0, dashes) if dashes else "-",
    }


def points(place: int, colour: str = "", filled: bool = False) -> Look:
    colour = colour or _COLOURS[place % len(_COLOURS)]
    return {
        "color": colour,
        "ls": "",
        "marker": _SHAPES[place],
        "mew": 0.6,
        "mfc": colour if filled else "none",
    }


@dataclass(frozen=True, eq=False)
class Mark:
    """A curve, points or a band. One without a name stays out of the legend.

    Attributes:
        error: Half the length of each error bar, or half the width of a band.
    """

    name: str
    x: Array
    y: Array
    look: Look
    error: Array | None = None
    is_band: bool = False


@dataclass(frozen=True, eq=False)
class Plot:
    title: str
    remarks: tuple[str, ...]
    marks: list[Mark]
    events: tuple[Event, ...] = ()


@dataclass(frozen=True, eq=False)
class Block:
    """Plots that share a legend and a y axis. But for "parity", x is seconds since midnight."""

    y_title: str
    x_title: str
    plots: list[Plot]
    kind: Literal["main", "minor", "residual", "parity"] = "minor"
    limits: tuple[float, float] | None = None
