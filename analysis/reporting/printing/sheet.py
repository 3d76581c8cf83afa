"""Lays a figure out in millimetres. Every text is measured and given its room, so none is cut or covered."""

import io
import math
from collections.abc import Sequence
from functools import cache, lru_cache
from string import ascii_lowercase
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D

from analysis.language import number
from analysis.reporting.charts import DRAWING, GREY
from analysis.reporting.printing.marks import Block, Plot

TYPE_PT, PNG_DPI = 7, 600
_INCH = 25.4
_EDGE, _LINE, _GAP, _KEY, _NARROWEST = 1.0, 3.1, 3.0, 7.5, 21.5
"""In mm: the margin, a line of type, between plots, a legend's sample with its space, and a plot."""
_HEIGHTS = {"main": 40.0, "minor": 28.0, "residual": 22.0}
_TIME_STEPS_MIN = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)
_FONT = FontProperties(family="DejaVu Sans", size=TYPE_PT)
_STYLE: Any = {
    "font.family": "sans-serif", "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "font.size": TYPE_PT,
    "text.parse_math": False, "text.hinting": "none", "pdf.fonttype": 42, "svg.fonttype": "none",
    "svg.hashsalt": "troughlab", "axes.linewidth": 0.6, "axes.spines.top": False, "axes.spines.right": False,
    **{f"{axis}tick.major.{key}": size for axis in "xy" for key, size in (("size", 2.5), ("width", 0.6),
    ("pad", 2))},
}  # fmt: skip
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def printed(blocks: Sequence[Block], foot: str, width_mm: float, format: str) -> tuple[bytes, float]:
    """The file, and its height in mm."""
    file = io.BytesIO()
    with DRAWING, matplotlib.style.context(["default", _STYLE]):
        sheet = _Sheet(width_mm)
        figure = sheet.draw(blocks, foot)
        # A whole number of pixels then spans the width exactly.
        dpi = (math.ceil(width_mm / _INCH * PNG_DPI) + 1e-6) * _INCH / width_mm
        figure.savefig(file, format=format, dpi=dpi, metadata=_UNDATED[format])
    return file.getvalue(), sheet.y


@cache
def _characters() -> frozenset[int]:
    return frozenset(get_font(findfont(_FONT)).get_charmap())


@lru_cache(maxsize=1024)
def _wide(text: str) -> float:
    return float(text_to_path.get_text_width_height_descent(text, _FONT, False)[0]) * _INCH / 72


def _wrapped(text: str, room: float) -> list[str]:
    """Lines no wider than `room`. A character that the font lacks becomes a question mark."""
    text, lines = "".join(c if ord(c) in _characters() else "?" for c in text), []
    while _wide(text) > room:
        fits = next(n for n in range(1, len(text) + 1) if _wide(text[: n + 1]) > room)
        cut = space if (space := text.rfind(" ", 0, fits + 1)) > 0 else fits
        lines.append(text[:cut])
        text = text[cut:].lstrip(" ")
    return [*lines, text] if text else lines


def _scale(block: Block) -> tuple[tuple[float, float], dict[float, str]]:
    """The limits and the ticks of the y axis."""
    low, high = block.limits or _extent(block)
    found = np.asarray(
        MaxNLocator(6 if block.kind in ("main", "parity") else 5, steps=[1, 2, 5, 10]).tick_values(low, high)
    )
    places = max(0, -math.floor(math.log10(found[1] - found[0]) + 1e-9))
    return (low, high), {tick: number(tick, f".{places}f") for tick in found.tolist() if low <= tick <= high}


def _extent(block: Block) -> tuple[float, float]:
    marks = [mark for plot in block.plots for mark in plot.marks]
    every = np.concatenate(
        [m.y + side * (0 if m.error is None else m.error) for m in marks for side in (-1, 1)]
    )
    every = every[np.isfinite(every)]
    low, high = (float(every.min()), float(every.max())) if len(every) else (0.0, 1.0)
    if block.kind == "residual":
        low, high = -max(-low, high), max(-low, high)
    margin = 0.07 * (high - low) if high - low > 1e-6 else 1.0
    return low - margin, high + margin


def _set_clock(axes: Axes, span: tuple[float, float], width: float) -> None:
    """Round times, as many as have room. None stands so near an end as to reach the next plot."""
    per_mm, label = (span[1] - span[0]) / width, _wide("00:00")
    step = 60 * next((one for one in _TIME_STEPS_MIN if 60 * one >= (label + 1.2) * per_mm), 1440)
    inset = (label / 2 - _GAP / 2 + 0.6) * per_mm
    first, last = span[0] + inset, span[1] - inset
    # Steps of hours may start at any whole hour, which gives a narrow plot a second tick.
    starts = [math.ceil(first / unit) * unit for unit in (step, min(step, 3600))]
    ticks = max((np.arange(start, last + 1e-6, step) for start in starts), key=len)
    axes.set_xlim(span)
    axes.set_xticks(ticks, [f"{int(t // 3600 % 24):02}:{int(t % 3600 // 60):02}" for t in ticks])


def _span(plot: Plot) -> tuple[float, float]:
    every = np.concatenate([mark.x for mark in plot.marks])
    return float(every.min()), float(every.max())


def _fill(axes: Axes, plot: Plot, width: float) -> dict[str, Any]:
    """Draws the marks, and gives the legend's entries."""
    keys: dict[str, Any] = {}
    for mark in (mark for mark in plot.marks if np.isfinite(mark.y).any()):
        if mark.is_band and mark.error is not None:
            low, high = mark.y - mark.error, mark.y + mark.error
            keys[mark.name] = axes.fill_between(mark.x, low, high, alpha=0.22, lw=0, **mark.look)
            continue
        if mark.error is not None:
            axes.vlines(
                mark.x, mark.y - mark.error, mark.y + mark.error, color=mark.look["color"], lw=0.5, zorder=4
            )
        size = 3.0 if len(mark.x) < width else 2.2 if len(mark.x) < 3 * width else 1.4
        # The model's curve stays in sight over crowded readings.
        layer = 3 if "marker" not in mark.look else 4 if len(mark.x) < 3 * width else 2
        (keys[mark.name],) = axes.plot(mark.x, mark.y, ms=size, zorder=layer, **mark.look)
    for event in plot.events:
        if event.start_s == event.end_s:
            keys[event.name] = axes.axvline(event.start_s, color=GREY, lw=0.5, zorder=0)
        else:
            keys[event.name] = axes.axvspan(
                event.start_s, event.end_s, fc="none", ec="0.75", hatch="///", lw=0, zorder=0
            )
    return keys


class _Sheet:
    """Filled from the top down: `y` is how far, in mm. The height is known only at the end."""

    def __init__(self, width: float) -> None:
        self.width, self.y, self.letters = width, _EDGE, 0
        self.figure = Figure((width / _INCH, 1))
        self.boxes: list[tuple[Axes, float, float, float, float]] = []
        self.from_top = Affine2D().scale(1 / _INCH, -1 / _INCH)
        self.mm = self.from_top + self.figure.dpi_scale_trans
        self.spans: dict[int, tuple[float, float]] = {}

    def draw(self, blocks: Sequence[Block], foot: str) -> Figure:
        scales = [_scale(block) for block in blocks]
        titles = max(len(self._y_title(block)) for block in blocks)
        ticks = max(_wide(text) for _, own in scales for text in own.values())
        left = _EDGE + _LINE * titles + ticks + 2.6
        for block in (block for block in blocks if block.kind != "parity"):
            for place, (low, high) in enumerate(map(_span, block.plots)):
                before = self.spans.get(place, (low, high))
                self.spans[place] = min(low, before[0]), max(high, before[1])
        for block, (limits, labels) in zip(blocks, scales, strict=True):
            self._block(block, limits, labels, left, left - ticks - 2.6)
        self.y += self._write(_wrapped(foot, self.width - 2 * _EDGE), _EDGE, self.y) + (_EDGE if foot else 0)
        self.figure.set_figheight(self.y / _INCH)
        self.from_top.translate(0, self.y / _INCH)
        for axes, x, top, wide, high in self.boxes:
            axes.set_position((x / self.width, 1 - (top + high) / self.y, wide / self.width, high / self.y))
        return self.figure

    def _height(self, block: Block) -> float:
        if block.kind == "parity":
            return min(55.0, self.width - 30)
        return _HEIGHTS[block.kind] * (1.25 if self.width > 130 else 1.0)

    def _y_title(self, block: Block) -> list[str]:
        return _wrapped(block.y_title, self._height(block) + 4)

    def _write(self, lines: Sequence[str], x: float, top: float, **style: Any) -> float:
        for place, text in enumerate(lines):
            self.figure.text(x, top + _LINE * (place + 0.75), text, transform=self.mm, **style)
        return _LINE * len(lines)

    def _block(
        self, block: Block, limits: tuple[float, float], ticks: dict[float, str], left: float, title_x: float
    ) -> None:
        room, high = self.width - left - _EDGE - _GAP / 2, self._height(block)
        rows = math.ceil(len(block.plots) / max(1, int((room + _GAP) // (_NARROWEST + _GAP))))
        columns = math.ceil(len(block.plots) / rows)
        wide = high if block.kind == "parity" else (room + _GAP) / columns - _GAP
        keys: dict[str, Any] = {}
        for first in range(0, len(block.plots), columns):
            row = block.plots[first : first + columns]
            self.y += 1.5 if first else 0.0
            lefts = [left + place * (wide + _GAP) for place in range(len(row))]
            self.y += max(self._head(plot, x, wide) for plot, x in zip(row, lefts, strict=True)) + 1.0
            for place, (plot, x) in enumerate(zip(row, lefts, strict=True)):
                axes = self.figure.add_axes((0, 0, 1, 1), label=str(len(self.boxes)))
                self.boxes.append((axes, x, self.y, wide, high))
                keys = keys | _fill(axes, plot, wide)
                axes.set_yticks(list(ticks), ["" if place else text for text in ticks.values()])
                axes.set_ylim(limits)
                if block.kind == "parity":
                    axes.set_xticks(list(ticks), list(ticks.values()))
                    axes.set_xlim(limits)
                else:
                    low, last = self.spans[first + place]
                    _set_clock(axes, (low - 0.03 * (last - low), last + 0.03 * (last - low)), wide)
                if block.kind == "residual":
                    axes.axhline(0, color=GREY, lw=0.5, zorder=0)
            for place, text in enumerate(reversed(self._y_title(block))):
                turned: Any = {"rotation": 90, "rotation_mode": "anchor", "ha": "center"}
                self.figure.text(
                    title_x - _LINE * (place + 0.25), self.y + high / 2, text, transform=self.mm, **turned
                )
            self.y += high + 4.6
        under = wide if block.kind == "parity" else room
        self.y += self._write(_wrapped(block.x_title, under), left + under / 2, self.y, ha="center") + 0.8
        if block.kind == "parity" and room - wide > 50 and len(keys) * 2 * _LINE < high:
            self._legend(keys, left + wide + 6, self.boxes[-1][2], stacked=True)
        else:
            self.y += self._legend(keys, _EDGE, self.y)
        self.y += 2.5

    def _head(self, plot: Plot, x: float, wide: float) -> float:
        """The plot's letter and date, and its remarks beside or under them."""
        turn, place = divmod(self.letters, len(ascii_lowercase))
        letter, self.letters = f"({ascii_lowercase[place] * (turn + 1)})", self.letters + 1
        self._write([letter], x, self.y, weight="bold")
        indent = 1.17 * _wide(letter) + 0.8
        whole = ", ".join(filter(None, (plot.title, *plot.remarks)))
        if len(lines := _wrapped(whole, wide - indent)) < 2:
            return max(_LINE, self._write(lines, x + indent, self.y))
        high = self._write(_wrapped(plot.title, wide + _GAP - 0.8 - indent), x + indent, self.y)
        return high + self._write(_wrapped(", ".join(plot.remarks), wide), x, self.y + high)

    def _legend(self, keys: dict[str, Any], left: float, top: float, stacked: bool = False) -> float:
        """Entries run on like words. Gives the height that they take."""
        x, y, high = left, top, 0.0
        for name, handle in keys.items():
            lines = _wrapped(name, self.width - _EDGE - left - _KEY - 0.5) or [""]
            wide = _KEY + max(map(_wide, lines))
            if x > left and (stacked or x + wide > self.width - _EDGE - 0.5):
                x, y, high = left, y + high, 0.0
            self.figure.legend(
                [handle], [" "], loc="center left", bbox_to_anchor=(x, y + _LINE * 0.45),
                bbox_transform=self.mm,
                frameon=False, borderpad=0, borderaxespad=0, handlelength=2.5, handletextpad=0,
            )  # fmt: skip
            high = max(high, self._write(lines, x + _KEY - 0.3, y) + 0.3)
            x += wide + 3
        return y + high - top
