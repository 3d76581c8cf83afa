"""The Calibrate tab: fit parameters, compare values of one, or evaluate a log without the model."""

from analysis.language import tr
from components import widgets
from components.panels import files
from components.state.scene import Scene
from components.tabs.calibrate import comparing, evaluating, fitting
from components.view import View
from physics.messages import Message

_PARTS = {
    "fit": (Message("Fit"), fitting.show),
    "compare": (Message("Compare values"), comparing.show),
    "evaluate": (Message("From measurements alone"), evaluating.show),
}


def show(scene: Scene, view: View) -> None:
    if not scene.state.files:
        lead = tr("Calibration needs a log of the water's temperature, best with the irradiance beside it.")
        return view.fill(
            "panel",
            "no log",
            lambda: widgets.card(tr("Load a log first"), files.drop_zone(), lead=lead, className="narrow"),
        )
    return widgets.show_part(scene, view, "calibrate", _PARTS)
