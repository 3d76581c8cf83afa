"""The figures of the Optics tab."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from analysis.language import tr
from analysis.reporting import rating
from analysis.reporting.charts import BLUE, GREY, INK, ORANGE, SKY, VERMILION, Chart, Panel, Series
from analysis.reporting.labels import with_unit
from components.figures.base import Figure, axis, figure, plot, rounded, tinted
from physics import optics
from physics.arrays import Array
from physics.messages import InputError
from physics.parameters.rig import Rig
from physics.rigs import geometry_of


def section_figure(rig: Rig, width: int) -> Figure:
    """The cross-section to scale, with rays from a sun that is off by the tracking error."""
    geometry = geometry_of(rig)
    section, rays = (
        optics.section(geometry),
        optics.ray_paths(geometry, np.radians(rig["tracking_error_deg"]), 40),
    )

    def lines(name: str, paths: list[tuple[Array, Array]], colour: str, thickness: float) -> dict[str, Any]:
        x, y = (
            np.concatenate([np.append(path[side], np.nan) for path in paths] or [np.full(1, np.nan)])
            for side in (0, 1)
        )
        style = {"color": colour, "width": thickness}
        return {
            "name": name,
            "x": rounded(x),
            "y": rounded(y),
            "mode": "lines",
            "line": style,
            "hoverinfo": "x+y",
        }

    data = [
        lines(tr("Absorbed rays"), [(r.x_m, r.y_m) for r in rays if r.absorbed], tinted(ORANGE, 0.75), 1),
        lines(tr("Lost rays"), [(r.x_m, r.y_m) for r in rays if not r.absorbed], tinted(GREY, 0.55), 1),
        lines(tr("Mirror"), [(section.x_m, section.y_m)], INK, 3),
    ]
    if rig.collector.receiver == "plate":
        ends = np.array([-0.5, 0.5])
        data.append(lines(tr("Cover"), [(ends * geometry.aperture_m, np.full(2, section.depth_m))], SKY, 3))
        data.append(lines(tr("Absorber"), [(ends * section.absorber_width_m, np.zeros(2))], VERMILION, 6))
    else:
        turn = np.linspace(0, 2 * np.pi, 49)

        def ring(diameter: float) -> list[tuple[Array, Array]]:
            return [(diameter / 2 * np.sin(turn), section.absorber_height_m + diameter / 2 * np.cos(turn))]

        if geometry.shadow_diameter_m > geometry.tube_diameter_m:
            data.append(lines(tr("Glass"), ring(geometry.shadow_diameter_m), SKY, 1.5))
        data.append(
            lines(tr("Absorber"), ring(geometry.tube_diameter_m), VERMILION, 1)
            | {"fill": "toself", "fillcolor": VERMILION}
        )
    top, half = (
        1.15 * max(section.depth_m, section.absorber_height_m + geometry.shadow_diameter_m),
        0.53 * float(np.ptp(section.x_m)),
    )
    return figure(
        data,
        # A fixed frame: Plotly's fit of axes that are to scale would depend on the frame before.
        int(np.clip(0.52 * width, 300, 400)),
        xaxis=axis(tr("Across (m)"), range=[-half, half], zeroline=False),
        yaxis=axis(
            tr("Height (m)"),
            range=[-0.04 * top, top],
            scaleanchor="x",
            zeroline=False,
            constraintoward="bottom",
        ),
        showlegend=True,
        legend={
            "orientation": "h",
            "x": 0.5,
            "xanchor": "center",
            "y": 1,
            "yanchor": "bottom",
            "font": {"size": 11},
        },
        margin={"l": 56, "r": 12, "t": 32 if width > 640 else 68, "b": 44, "autoexpand": False},
    )


def flux_figure(rig: Rig, width: int) -> Figure:
    geometry = geometry_of(rig)
    flux = optics.flux_profile(geometry, np.radians(rig["tracking_error_deg"]), rig["reflectance"])
    x, title = flux.position_m, tr("Across the plate (m)")
    if rig.collector.receiver == "tube":
        x, title = (
            np.degrees(2 * x / geometry.tube_diameter_m),
            tr("Round the tube from its lowest point (°)"),
        )
    return _curve(
        tr("Flux on the absorber (suns)"), title, [Series("", x, flux.suns, VERMILION, "area")], width
    )


def intercept_by_angle(rig: Rig, width: int) -> Figure:
    parameter = rig.parameter("rim_angle_deg" if "rim_angle_deg" in rig else "acceptance_half_angle_deg")
    assert parameter.slider is not None
    geometry, error = geometry_of(rig), float(np.radians(rig["tracking_error_deg"]))
    angles, shares = _by_angle(
        replace(geometry, angle_rad=float(np.radians(45))), error, *parameter.slider[:2]
    )
    here = Series(
        "", np.array([rig[parameter.name]]), np.array([optics.intercept(geometry, error)]), INK, "mark"
    )
    return _curve(
        tr("Intercept"), with_unit(parameter), [Series("", angles, shares, BLUE), here], width, (0, 1.04)
    )


def intercept_by_aim(rig: Rig, width: int) -> Figure:
    geometry, error = geometry_of(rig), abs(rig["tracking_error_deg"])
    wide = np.concatenate([np.linspace(0, 10, 81), np.linspace(11, 89, 79)])
    shares = optics.intercept(geometry, np.radians(wide))
    fallen = wide[shares.argmax() + (shares[shares.argmax() :] < 0.1 * shares.max()).argmax()] or 89.0
    errors = np.linspace(0, min(max(1.3 * fallen, 1.1 * error), 89), 80)
    here = Series(
        "", np.array([error]), np.array([optics.intercept(geometry, float(np.radians(error)))]), INK, "mark"
    )
    curve = Series("", errors, optics.intercept(geometry, np.radians(errors)), BLUE)
    return _curve(
        tr("Intercept"), with_unit(rig.parameter("tracking_error_deg")), [curve, here], width, (0, 1.04)
    )


def efficiency_figure(rig: Rig, width: int) -> Figure:
    """A rated collector's curve in strong, middling and weak sun."""
    series = []
    for beam, colour in ((rating.BEAM_W_M2, VERMILION), (700.0, ORANGE), (400.0, BLUE)):
        rise = np.linspace(0, rating.rises_k(rig, beam)[-1], 60)
        series.append(Series(f"{beam:.0f} W/m²", rise, 100 * rating.efficiency(rig, rise, beam), colour))
    panel = Panel(tr("Efficiency (%)"), series, 260, (0, 100))
    return plot(Chart([panel], x_title=tr("Liquid above the air (K)")), width)


def incidence_figure(rig: Rig, width: int) -> Figure:
    angles, factor = rating.incidence_curve(rig, 0.5).values()
    series = [
        Series(tr("Incidence factor"), angles, factor, BLUE),
        Series(tr("Times the cosine"), angles, factor * np.cos(np.radians(angles)), GREY, "faint"),
    ]
    return _curve(tr("Share of the beam that counts"), tr("Angle of incidence (°)"), series, width, (0, 1.04))


@lru_cache(maxsize=16)
def _by_angle(geometry: optics.Geometry, error_rad: float, low: float, high: float) -> tuple[Array, Array]:
    def share(degrees: float) -> float:
        try:
            return optics.intercept(replace(geometry, angle_rad=float(np.radians(degrees))), error_rad)
        except InputError:
            return np.nan

    angles = np.linspace(low, high, 19)
    return angles, np.array([share(angle) for angle in angles])


def _curve(
    title: str, x_title: str, series: list[Series], width: int, limits: tuple[float, float] | None = None
) -> Figure:
    return plot(Chart([Panel(title, series, 160, limits)], x_title=x_title), width)
