"""A rig as a picture without words: its collector's cross-section to scale, and its circuit beside it."""

import math
from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from analysis.reporting.charts import BLUE, GREY, INK, ORANGE, SKY, VERMILION
from analysis.reporting.svg import Point, box, disc, image, line, shape
from physics import optics
from physics.arrays import Array
from physics.parameters import COLLECTORS
from physics.parameters.rig import Rig, preset
from physics.rigs import check_shape, geometry_of

_WIDTH, _HEIGHT, _GROUND = 268, 128, 122
_MIDDLE, _SPAN = 84, 152
"""The collector's centre line, and the most that it takes of the width."""
_BEND, _TANK = 172, 231
"""Where the pipes turn, and the tank's centre line."""
_WATER, _OIL, _LAGGING, _STAND, _WHITE = "#a9d6f2", "#ecd18b", "#e9dfc8", "#c5ccd3", "#fff"
_Receiver = Callable[[optics.Geometry, float, Point], list[str]]


class _Collector(NamedTuple):
    """Its shapes, where the pipes meet it, and its scale in pixels per metre."""

    shapes: tuple[str, ...]
    port: Point
    scale: float


def rig_picture(rig: Rig) -> str:
    """An SVG data URI. A collector that cannot be built raises an `InputError`."""
    check_shape(rig)
    return _picture(rig, _COLLECTORS[rig["collector"]](rig, _room(rig)))


@cache
def part_picture(name: str) -> str:
    """A collector or a circuit by itself, as an SVG data URI of about 4 by 3."""
    rig = preset("recirculating", absorber_diameter_m=0.05, tilt_deg=30)
    rig = rig.replace(**{"collector" if name in COLLECTORS else "circuit": name})
    if name in COLLECTORS:
        shapes = [_ground(), *_COLLECTORS[name](rig, 100).shapes, *_MARKS.get(name, ())]
        return image(shapes, 2 * _MIDDLE, _HEIGHT)
    if name == "batch":
        pipe = [box(124, 44, 120, 46, _WHITE), box(124, 60, 120, 30, _WATER)]
        pipe += [
            box(124, 44, 120, 46, "none", stroke=INK, stroke_width=3, rx=5),
            box(136, 34, 14, 10, INK, rx=2),
        ]
        pipe += [line([(x, 92), (x, _GROUND)], _STAND, 3) for x in (144, 224)]
        return image([_ground(), *pipe], 2 * _MIDDLE, _HEIGHT, _WIDTH - 2 * _MIDDLE)
    receiver = _Collector((box(108, 78, 46, 20, INK, rx=5),), (150, 88), 200)
    return _picture(rig, receiver, _WIDTH - 2 * _MIDDLE)


def _picture(rig: Rig, collector: _Collector, left: float = 0) -> str:
    shapes = [_ground(), *_CIRCUITS[rig["circuit"]](rig, collector), *collector.shapes]
    return image(shapes, _WIDTH - left, _HEIGHT, left)


def _room(rig: Rig) -> float:
    """The collector's greatest height, which leaves room for a tank that has to stand above it."""
    return 76 if "tank_elevation_m" in rig and rig.collector.receiver != "plate" else 104


def _ground() -> str:
    return line([(0, _GROUND), (_WIDTH, _GROUND)], _STAND, 1.5)


def _mirror(receiver: _Receiver, rig: Rig, room: float) -> _Collector:
    return _traced(receiver, geometry_of(rig), math.radians(rig["tracking_error_deg"]), room)


@lru_cache(maxsize=64)
def _traced(receiver: _Receiver, geometry: optics.Geometry, error_rad: float, room: float) -> _Collector:
    section, base = optics.section(geometry), _GROUND - 11
    top = max(section.depth_m, section.absorber_height_m + geometry.shadow_diameter_m / 2)
    scale = min(_SPAN / float(np.ptp(section.x_m)), room / top)

    def placed(x_m: Array, y_m: Array) -> list[Point]:
        return list(zip((_MIDDLE + scale * x_m).tolist(), (base - scale * y_m).tolist(), strict=True))

    shapes = [line([(_MIDDLE - 12, _GROUND), (_MIDDLE, base), (_MIDDLE + 12, _GROUND)], _STAND, 2)]
    for ray in optics.ray_paths(geometry, error_rad, 12):
        (x0, y0), (x1, y1), *rest = placed(ray.x_m, ray.y_m)
        sky = (x0 + (x1 - x0) * (4 - y0) / (y1 - y0), 4.0) if y1 - y0 > abs(x1 - x0) else (x0, y0)
        shapes.append(line([sky, (x1, y1), *rest], ORANGE, 0.8, opacity=0.7 if ray.absorbed else 0.25))
    port = (_MIDDLE, base - scale * section.absorber_height_m)
    shapes += [line(placed(section.x_m, section.y_m), INK, 2.4), *receiver(geometry, scale, port)]
    return _Collector(tuple(shapes), port, scale)


def _tube(geometry: optics.Geometry, scale: float, port: Point) -> list[str]:
    tube, glass = max(scale * geometry.tube_diameter_m / 2, 2), scale * geometry.shadow_diameter_m / 2
    glazed = geometry.shadow_diameter_m > geometry.tube_diameter_m
    envelope = [disc(port, max(glass, tube + 1.5), _WHITE, stroke=SKY, stroke_width=1.3)] * glazed
    return [*envelope, disc(port, tube, VERMILION)]


def _plate(geometry: optics.Geometry, scale: float, port: Point) -> list[str]:
    section, (x, y) = optics.section(geometry), port
    plate, cover, top = (
        scale * section.absorber_width_m / 2,
        scale * geometry.aperture_m / 2,
        y - scale * section.depth_m,
    )
    return [
        box(x - plate, y - 2, 2 * plate, 6, VERMILION, rx=1),
        line([(x - cover, top), (x + cover, top)], SKY, 2.4),
    ]


def _panel(rig: Rig, room: float) -> _Collector:
    """A rating tells no shape, so it is a glazed box, at its tilt."""
    tilt = math.radians(abs(rig["tilt_deg"]) if rig.is_active("tilt_deg") else 30)
    cos, sin = math.cos(tilt), math.sin(tilt)
    length = min(_SPAN - 20, (room - 8) / max(sin, 0.01))

    def at(along: float, above: float) -> Point:
        run = (along - 0.5) * length
        return _MIDDLE + run * cos - above * sin, _GROUND - 10 - along * length * sin - above * cos

    shapes = [line([at(along, 0), (at(along, 0)[0], _GROUND)], _STAND, 2) for along in (0.08, 0.88)]
    shapes += [
        line([at(along, 12), at(along, 52)], ORANGE, 0.9, opacity=0.7) for along in np.linspace(0.1, 0.94, 9)
    ]
    shapes += [
        line([at(0, 11), at(0, -2), at(1, -2), at(1, 11)], INK, 2.2, _WHITE),
        line([at(0.04, 3.5), at(0.96, 3.5)], VERMILION, 4),
        line([at(0, 11), at(1, 11)], SKY, 2.2),
    ]
    return _Collector(tuple(shapes), at(0.97, 4), length / math.sqrt(rig.area_m2))


def _still(rig: Rig, collector: _Collector) -> list[str]:
    """The vessel, enlarged to show its level."""
    centre, share = (_TANK - 8, 66), _level(rig)
    shapes = [line([collector.port, (centre[0] - 36, centre[1])], GREY, 0.8, stroke_dasharray="2 3")]
    shapes.append(disc(centre, 36, _WHITE, stroke=_STAND))
    if rig.collector.receiver != "tube":
        return shapes + _vessel(rig, centre[0], 80, 44, 14 if rig.collector.has_mirror else 26)
    # The liquid fills a segment, whose half-angle θ has θ − sin θ cos θ = π × its share.
    angles = np.linspace(0, np.pi, 40)
    half = float(np.interp(np.pi * share, angles - np.sin(angles) * np.cos(angles), angles))
    wet = [(centre[0] + 21 * math.sin(a), centre[1] + 21 * math.cos(a)) for a in np.linspace(-half, half, 30)]
    return [
        *shapes,
        line(wet, "none", 0, _colour(rig)),
        disc(centre, 22, "none", stroke=VERMILION, stroke_width=3),
    ]


def _thermosiphon(rig: Rig, collector: _Collector) -> list[str]:
    (x, y), (width, height) = collector.port, _tank_size(rig, collector, 40)
    bottom = max(y - 12, height + 14)
    side, high = _TANK - width / 2, bottom - 0.7 * height
    legs = [
        line([(_TANK + way * width / 2.4, bottom), (_TANK + way * (width / 2.4 + 5), _GROUND)], _STAND, 2)
        for way in (-1, 1)
    ]
    low = max(y + 2.5, bottom + 12)
    return [
        *legs,
        *_pipe(rig, [(x, y - 2.5), (_BEND, y - 2.5), (_BEND, high), (side, high)], VERMILION, 2),
        *_pipe(rig, [(_TANK, bottom), (_TANK, low), (_BEND, low), (_BEND, y + 2.5), (x, y + 2.5)], BLUE, 1),
        *_vessel(rig, _TANK, bottom, width, height),
    ]


def _once_through(rig: Rig, collector: _Collector) -> list[str]:
    x, y = collector.port
    high, low = min(y - 2.5, 60), max(y + 2.5, 100)
    return [
        *_pipe(rig, [(x, y - 2.5), (_BEND, y - 2.5), (_BEND, high), (246, high)], VERMILION),
        _arrow((251, high), 0, VERMILION, 7),
        *_pipe(rig, [(258, low), (_TANK - 14, low), (_BEND, low), (_BEND, y + 2.5), (x, y + 2.5)], BLUE, 0),
        *_pump((_BEND + 30, low)),
    ]


def _recirculating(rig: Rig, collector: _Collector) -> list[str]:
    (x, y), (width, height) = collector.port, _tank_size(rig, collector, 76)
    bottom = _GROUND - 2 - _lagging(rig)
    high, low = min(y - 2.5, bottom - height - 18), max(y + 2.5, bottom - 7)
    spout = _TANK - width / 4
    return [
        *_pipe(
            rig,
            [(x, y - 2.5), (_BEND, y - 2.5), (_BEND, high), (spout, high), (spout, bottom - height + 2)],
            VERMILION,
            2,
        ),
        *_pipe(rig, [(_TANK, low), (_BEND, low), (_BEND, y + 2.5), (x, y + 2.5)], BLUE),
        *_vessel(rig, _TANK, bottom, width, height),
        *_pump((_BEND + 14, low)),
    ]


def _tank_size(rig: Rig, collector: _Collector, tallest: float) -> tuple[float, float]:
    """At the collector's scale, as far as it then fits and can be seen."""
    diameter, height = rig["tank_diameter_m"], rig["tank_height_m"]
    scale = min(max(collector.scale, 30 / max(diameter, height)), 52 / diameter, tallest / height)
    return max(scale * diameter, 14), max(scale * height, 14)


def _vessel(rig: Rig, middle: float, bottom: float, width: float, height: float) -> list[str]:
    left, right, top = middle - width / 2, middle + width / 2, bottom - height
    is_open = rig.is_active("open_area_m2") and rig["open_area_m2"] > 0
    depth, lagging = _level(rig) * (height - 3), _lagging(rig)
    above = 0 if is_open else lagging
    shapes = [
        box(left - lagging, top - above, width + 2 * lagging, height + above + lagging, _LAGGING, rx=4)
    ] * bool(lagging)
    shapes += [
        box(left, top, width, height, _WHITE),
        box(left, bottom - depth, width, depth, _colour(rig)),
        line([(left, top), (left, bottom), (right, bottom), (right, top)], INK, 1.8),
    ]
    if not is_open:
        return [*shapes, line([(left - 2, top), (right + 2, top)], INK, 2.6)]
    wisps = (f"M{middle + share * width:.1f} {top - 1:.1f}q-4 -4 0 -7t0 -7" for share in (0.05, 0.3))
    return shapes + [shape("path", d=path, fill="none", stroke=SKY, stroke_width=1.4) for path in wisps]


def _level(rig: Rig) -> float:
    return min(float(rig["water_volume_l"]) / rig.capacity_l, 1.0) if rig.capacity_l else 0.7


def _colour(rig: Rig) -> str:
    return _WATER if rig["fluid"] == "water" else _OIL


def _lagging(rig: Rig) -> float:
    thickness = rig["insulation_thickness_m"] if "insulation_thickness_m" in rig.parameters else 0
    return min(2 + 80 * float(thickness), 8) if thickness else 0


def _pipe(rig: Rig, points: list[Point], colour: str, arrow_after: int | None = None) -> list[str]:
    """In the direction of the flow. It is faint where it passes behind the collector."""
    behind = [point for point in points if point[0] < _BEND]
    clear = [(_BEND - 8, y) if x < _BEND else (x, y) for x, y in points]
    shapes = [line([(x, y), (_BEND, y)], colour, 1.6, opacity=0.45) for x, y in behind]
    shapes += [line(clear, _LAGGING, 6)] * bool(rig.values.get("pipe_insulation_m")) + [
        line(clear, colour, 2.2)
    ]
    if arrow_after is not None:
        (x0, y0), (x1, y1) = points[arrow_after : arrow_after + 2]
        shapes.append(_arrow(((x0 + x1) / 2 - 3, (y0 + y1) / 2), math.atan2(y1 - y0, x1 - x0), colour, 5))
    return shapes


def _arrow(centre: Point, heading_rad: float, colour: str, size: float) -> str:
    corners = (heading_rad + turn * 2 * math.pi / 3 for turn in range(3))
    return line(
        [(centre[0] + size * math.cos(a), centre[1] + size * math.sin(a)) for a in corners], "none", 0, colour
    )


def _pump(centre: Point) -> list[str]:
    return [disc(centre, 7.5, _WHITE, stroke=INK, stroke_width=1.6), _arrow(centre, math.pi, INK, 5)]


_MARKS = {
    "elastica": [
        part
        for way in (-1, 1)
        for part in (
            line([(_MIDDLE + way * 80, 108), (_MIDDLE + way * 58, 108)], BLUE, 4),
            _arrow((_MIDDLE + way * 56, 108), math.pi * (way > 0), BLUE, 10),
        )
    ]
}
"""What tells a part from its like in a small picture: the push that buckles a sheet."""
_COLLECTORS: dict[str, Callable[[Rig, float], _Collector]] = {
    "parabola": partial(_mirror, _tube),
    "elastica": partial(_mirror, _tube),
    "cpc": partial(_mirror, _plate),
    "rated": _panel,
}
_CIRCUITS: dict[str, Callable[[Rig, _Collector], list[str]]] = {
    "batch": _still,
    "thermosiphon": _thermosiphon,
    "once-through": _once_through,
    "recirculating": _recirculating,
}
