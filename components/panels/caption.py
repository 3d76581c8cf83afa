"""The line above the day's curves: which rig, where and when, and the switch to residuals and sunlight."""

from functools import lru_cache

from dash import html

from analysis.describing.places import Place, nearest_town
from analysis.indicators import unit_of
from analysis.language import language, number, tr
from analysis.reporting.labels import MONTHS, indicator_name, score_text
from components.panels import reasons
from components.panels.controls import RIG_FILES
from components.state.scene import Scene
from components.view import View
from components.widgets import Node, attributes, button
from physics.parameters.rig import Rig

_DETAILS = "day-details"
_NEAR_KM = 25


def layout() -> Node:
    """A narrow window has the indicators under the plot, so there the line repeats the grade and RMSE."""
    switch = button("", "form", _DETAILS, id=_DETAILS)
    return html.Div([html.H2(id="caption"), html.Span(id="caption-score"), switch], className="caption-line")


def shows_details(scene: Scene) -> bool:
    return scene.form(_DETAILS) == "true"


def show(scene: Scene, view: View) -> None:
    view.write("caption", _caption(scene))
    view.write("caption-score", _score(scene))
    label = tr("Residuals and sunlight") if scene.trial else tr("Sunlight")
    details = shows_details(scene)
    if view.is_stale(_DETAILS, (label, details)):
        pressed = attributes(aria_pressed=str(details).lower(), data_value=str(not details).lower())
        view.set(_DETAILS, children=label, **pressed)


def _caption(scene: Scene) -> str:
    rig, name = scene.rig, scene.state.rig_name
    parts = [tr(RIG_FILES[name]) if name in RIG_FILES else name or tr(rig.label), _place(rig)]
    if not scene.problem and (date := scene.result.date):
        month = tr(MONTHS[date.month - 1])
        parts.append(f"{date.day}\u00a0{month.lower() if language() == 'fr' else month}\u00a0{date.year}")
    return " · ".join(filter(None, [*parts, reasons.saw_tooth(scene)]))


def _place(rig: Rig) -> str:
    """A site that the user set is named.

    A preset's is not, so that the first page need not load the towns.
    """
    north, east = rig["latitude_deg"], rig["longitude_deg"]
    if rig.is_set("latitude_deg") and (town := _town(north, east)):
        return town
    latitude = f"{number(abs(north), '.1f')}°\u00a0{'N' if north >= 0 else 'S'}"
    degrees = number(abs(east), ".1f")
    return f"{latitude} " + (f"{degrees}°\u00a0E" if east >= 0 else tr("{degrees}°\u00a0W", degrees=degrees))


@lru_cache(maxsize=64)
def _town(north: float, east: float) -> str:
    nearest, distance_km = nearest_town(Place(north, east))
    return nearest.town if distance_km < _NEAR_KM else ""


def _score(scene: Scene) -> str:
    validation = scene.validation
    if validation is None:
        return ""
    unit = validation.trial.unit
    rmse = f"{indicator_name('rmse')} {score_text('rmse', validation.indicators.get('rmse'), unit)}"
    return f"{tr(validation.verdict.label)} · {rmse} {unit_of('rmse', unit)}"
