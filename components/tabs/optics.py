"""The Optics tab: the traced cross-section, and the dimensions that a builder needs."""

from dash import html

from analysis.language import number, tr
from components import widgets
from components.figures import optics as figures
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, card, graph
from physics.messages import Message
from physics.parameters.rig import Rig
from physics.results.dimensions import optical_figures
from physics.rigs.reflector import GEOMETRY

_FIGURES = {
    "intercept": (Message("Intercept"), 100, ".1f", "%"),
    "optical_efficiency": (Message("Optical efficiency"), 100, ".1f", "%"),
    "concentration": (Message("Concentration"), 1, ".2f", ""),
    "aperture_area_m2": (Message("Aperture area"), 1, ".2f", "m²"),
    "sheet_length_m": (Message("Sheet length"), 1000, ".0f", "mm"),
    "depth_m": (Message("Depth"), 1000, ".0f", "mm"),
    "focal_length_m": (Message("Focal length"), 1000, ".0f", "mm"),
    "absorber_height_m": (Message("Tube height"), 1000, ".0f", "mm"),
    "absorber_width_m": (Message("Absorber width"), 1000, ".1f", "mm"),
}


def show(scene: Scene, view: View) -> None:
    rig, width = scene.rig, scene.wide
    view.fill("panel", "optics", _layout)
    shape = (
        [rig.values.get(name) for name in (*GEOMETRY, "envelope", "tracking_error_deg")],
        rig.kind,
        width,
    )
    view.draw(
        "optics-section", shape, lambda: figures.section_figure(rig, width - 280 * (scene.width >= 1160))
    )
    view.draw("optics-flux", (shape, rig["reflectance"]), lambda: figures.flux_figure(rig, width))
    view.draw("optics-angle", shape, lambda: figures.intercept_by_angle(rig, width))
    view.draw("optics-aim", shape, lambda: figures.intercept_by_aim(rig, width))
    view.fill("optics-figures", scene.key, lambda: _figures(rig))


def _layout() -> Node:
    meanings = tr(
        "Intercept is the share of the reflected light that reaches the absorber. Optical efficiency also "
        "counts shadow, "
        "mirror, glass and coating. Concentration is aperture ÷ absorber surface."
    )
    build = card(
        tr("For the builder"),
        html.Div(id="optics-figures"),
        widgets.hint(meanings),
        widgets.download(tr("Mirror profile (CSV)"), "profile"),
    )
    section = card(
        tr("Cross-section, to scale"),
        graph("optics-section", tr("Cross-section of the mirror and the receiver")),
    )
    small = [
        card("", graph("optics-flux", tr("Flux on the absorber (suns)")), className="tight"),
        card("", graph("optics-angle", tr("Intercept against the mirror's angle")), className="tight"),
        card("", graph("optics-aim", tr("Intercept against the aiming error")), className="tight"),
    ]
    return [html.Div([section, build], className="beside"), html.Div(small, className="thirds")]


def _figures(rig: Rig) -> Node:
    found = optical_figures(rig)
    shown = [
        (tr(label), f"{number(factor * value, spec)} {unit}")
        for key, (label, factor, spec, unit) in _FIGURES.items()
        if (value := found[key]) is not None and not (key == "absorber_height_m" and rig.kind == "cpc")
    ]
    note = (
        widgets.notice(tr("The published model does not use the traced rays."))
        if rig.values.get("model") == "published"
        else None
    )
    return [widgets.pairs(shown), note]
