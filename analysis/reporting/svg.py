"""SVG shapes as text, in pixels from the top left."""

from collections.abc import Iterable
from urllib.parse import quote

Point = tuple[float, float]


def shape(tag: str, **attributes: float | str) -> str:
    """One element, with its numbers to two decimals.

    >>> shape("circle", r=2 / 3, stroke_width=2)
    '<circle r="0.67" stroke-width="2"/>'
    """
    texts = (
        f'{name.replace("_", "-")}="{value if isinstance(value, str) else format(round(value, 2), "g")}"'
        for name, value in attributes.items()
    )
    return f"<{tag} {' '.join(texts)}/>"


def line(
    points: Iterable[Point], colour: str, thickness: float, fill: str = "none", **more: float | str
) -> str:
    listed = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return shape("polyline", points=listed, fill=fill, stroke=colour, stroke_width=thickness, **more)


def disc(centre: Point, radius: float, fill: str, **more: float | str) -> str:
    return shape("circle", cx=centre[0], cy=centre[1], r=radius, fill=fill, **more)


def box(left: float, top: float, width: float, height: float, fill: str, **more: float | str) -> str:
    return shape("rect", x=left, y=top, width=width, height=height, fill=fill, **more)


def image(shapes: Iterable[str], width: float, height: float, left: float = 0) -> str:
    """A data URI."""
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} 0 {width} {height}" '
        f'stroke-linejoin="round" stroke-linecap="round">{"".join(shapes)}</svg>'
    )
    return "data:image/svg+xml," + quote(svg, safe=' ,="/:<>')
