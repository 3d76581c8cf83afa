"""Small drawings as SVG, which cost the browser far less than a plot."""

from functools import lru_cache
from urllib.parse import quote

import numpy as np

from analysis.reporting.charts import BLUE, INK, ORANGE, SKY, VERMILION, thinned
from fielddata.channels.channel import Channel
from fielddata.channels.point_checks import Flag
from physics import optics
from physics.arrays import Array


@lru_cache(maxsize=64)
def cross_section(geometry: optics.Geometry, aiming_error_rad: float) -> str:
    """The mirror, the receiver and a few rays, to scale."""
    section, width, height = optics.section(geometry), 256, 116
    top = max(section.depth_m, section.absorber_height_m + geometry.shadow_diameter_m / 2) * 1.12
    scale = min((width - 8) / float(np.ptp(section.x_m)), (height - 8) / top)

    def line(x: Array, y: Array, colour: str, thickness: float, opacity: float = 1.0) -> str:
        return _polyline(width / 2 + scale * x, height - 4 - scale * y, colour, thickness, opacity)

    parts = [
        line(ray.x_m, ray.y_m, ORANGE, 0.8, 0.8 if ray.absorbed else 0.25)
        for ray in optics.ray_paths(geometry, aiming_error_rad, 14)
    ]
    parts.append(line(section.x_m, section.y_m, INK, 2))
    if geometry.shape == "cpc":
        parts.append(line(np.array([-0.5, 0.5]) * section.absorber_width_m, np.zeros(2), VERMILION, 4))
        parts.append(line(np.array([-0.5, 0.5]) * geometry.aperture_m, np.full(2, section.depth_m), SKY, 2))
    else:
        centre = f'cx="{width / 2}" cy="{height - 4 - scale * section.absorber_height_m:.1f}"'
        parts.append(
            f'<circle {centre} r="{scale * geometry.shadow_diameter_m / 2:.1f}" fill="none" stroke="{SKY}"/>'
        )
        parts.append(
            f'<circle {centre} r="{max(scale * geometry.tube_diameter_m / 2, 1.5):.1f}" fill="{VERMILION}"/>'
        )
    return _image(parts, width, height)


def sparkline(time_s: Array, channel: Channel) -> str:
    """A channel over the whole file, with its flagged points marked."""
    width, height = 150, 34
    x = time_s if np.isfinite(time_s).all() and np.ptp(time_s) > 0 else np.arange(len(time_s), dtype=float)
    x = 2 + (width - 4) * (x - x.min()) / (np.ptp(x) or 1.0)
    good, flagged = np.flatnonzero(channel.usable()), np.flatnonzero(channel.flags > Flag.MISSING)
    low, span = (channel.values[good].min(), np.ptp(channel.values[good])) if len(good) else (0.0, 1.0)

    def y(rows: np.ndarray) -> Array:
        share: Array = np.clip(np.nan_to_num((channel.values[rows] - low) / (span or 1.0)), 0, 1)
        return height - 3 - (height - 6) * share

    good, flagged = good[thinned(channel.values[good], 200)], flagged[:: len(flagged) // 60 + 1]
    marks = [
        f'<circle cx="{a:.1f}" cy="{b:.1f}" r="2" fill="{VERMILION}"/>'
        for a, b in zip(x[flagged], y(flagged), strict=True)
    ]
    return _image([_polyline(x[good], y(good), BLUE, 1.2), *marks], width, height)


def _polyline(x: Array, y: Array, colour: str, thickness: float, opacity: float = 1.0) -> str:
    points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x.tolist(), y.tolist(), strict=True))
    style = f'fill="none" stroke="{colour}" stroke-width="{thickness}" opacity="{opacity}"'
    return f'<polyline points="{points}" {style}/>'


def _image(parts: list[str], width: int, height: int) -> str:
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}">{"".join(parts)}</svg>'
    return "data:image/svg+xml," + quote(svg, safe=' ,="/:<>')
