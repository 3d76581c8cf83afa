"""The Optics tab: the traced cross-section, and a builder's dimensions, or a rated collector's curves."""

from dash import html

from analysis.language import number, tr
from analysis.reporting.rating import rating_figures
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
    "peak_power_w": (Message("Peak power"), 1, ".0f", "W"),
    "stagnation_rise_k": (Message("Stagnation rise"), 1, ".0f", "K"),
}


def show(scene: Scene, view: View) -> None:
    rig, width = scene.rig, scene.wide
    beside = width - 280 * (scene.width >= 1160)
    view.fill(
        "panel", ("optics", rig.collector.has_mirror), _layout if rig.collector.has_mirror else _rated_layout
    )
    view.fill("optics-figures", scene.key, lambda: _figures(rig))
    if not rig.collector.has_mirror:
        view.draw("optics-curve", (scene.key, width), lambda: figures.efficiency_figure(rig, beside))
        view.draw("optics-incidence", (rig["iam_b0"], width), lambda: figures.incidence_figure(rig, width))
        return
    shape = (
        [rig.values.get(name) for name in (*GEOMETRY, "envelope", "tracking_error_deg")],
        rig["collector"],
        width,
    )
    view.draw("optics-section", shape, lambda: figures.section_figure(rig, beside))
    view.draw("optics-flux", (shape, rig["reflectance"]), lambda: figures.flux_figure(rig, width))
    view.draw("optics-angle", shape, lambda: figures.intercept_by_angle(rig, width))
    view.draw("optics-aim", shape, lambda: figures.intercept_by_aim(rig, width))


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


def _rated_layout() -> Node:
    meanings = tr(
        "Steady, in a square beam of 1,000 W/m². At stagnation the loss takes all the gain; that is the "
        "curve "
        "carried past its test, so it is only a guide."
    )
    curve = card(
        tr("Efficiency curve"),
        graph("optics-curve", tr("Efficiency curve")),
        lead=tr(
            "A rated collector has no mirror to trace: these curves stand for its optics and its losses."
        ),
    )
    return [
        html.Div(
            [curve, card(tr("Rating"), html.Div(id="optics-figures"), widgets.hint(meanings))],
            className="beside",
        ),
        card("", graph("optics-incidence", tr("Share of the beam that counts")), className="tight"),
    ]


def _figures(rig: Rig) -> Node:
    found = optical_figures(rig) if rig.collector.has_mirror else rating_figures(rig)
    shown = [
        (tr(label), f"{number(factor * value, spec)} {unit}")
        for key, (label, factor, spec, unit) in _FIGURES.items()
        if (value := found.get(key)) is not None and (key != "absorber_height_m" or key in rig)
    ]
    note = (
        widgets.notice(tr("The published model does not use the traced rays."))
        if rig.values.get("model") == "published"
        else None
    )
    return [widgets.pairs(shown), note]
