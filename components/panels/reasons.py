"""Why a run is as it is: an idle slider, water that does not boil, a jagged curve.

All is read off the run in hand, so that a slider's move costs no second one.
"""

import numpy as np

from analysis.language import number, tr
from components.figures.energy import destinations
from components.state.scene import Scene
from physics import optics
from physics.results.ledger import DIM_W_M2, HEAT_LOSSES
from physics.results.result import Result
from physics.rigs import geometry_of, is_overfull

_NEARLY_ALL, _SMALL_LOSS, _SMALL_RISE_K = 0.99, 0.05, 3.0
"""From where on a slider has little left to gain. They decide only whether a remark shows."""


def idle_sliders(scene: Scene) -> dict[str, str]:
    """For each slider that does little or nothing where it stands, why."""
    if scene.problem:
        return {}
    rig, result, found = scene.rig, scene.result, {}
    energy, parts, columns = result.energy_wh, result.breakdown_wh, result.columns
    if is_overfull(scene.own_rig):
        found["water_volume_l"] = tr("It is full at {litres} L", litres=number(rig["water_volume_l"]))
    if result.summary["efficiency"] is None:
        return found
    is_traced = "rim_angle_deg" in rig and rig.is_active("rim_angle_deg")
    # The intercept is that of a mirror on the sun, so it tells nothing of a run that spills much by its aim.
    if is_traced and parts["spilled"] < _SMALL_LOSS * (energy["incident"] - parts["cosine"]):
        error_rad = float(np.radians(rig["tracking_error_deg"]))
        caught = np.asarray(optics.intercept(geometry_of(rig), error_rad)).item()
        if caught >= _NEARLY_ALL:
            found["rim_angle_deg"] = tr(
                "{percent} % of reflected light hits the tube", percent=number(100 * caught, ".1f")
            )
    absorbed = energy["incident"] - energy["optical_loss"]
    if not rig.collector.has_mirror:
        found["wind_m_s"] = tr("A rated collector's loss ignores the wind")
    elif rig.values.get("envelope") == "vacuum":
        found["wind_m_s"] = tr("The vacuum shields the tube from the wind")
    elif 0 <= energy["heat_loss"] < _SMALL_LOSS * absorbed:
        percent = number(100 * energy["heat_loss"] / absorbed, ".1f")
        found["wind_m_s"] = tr("Only {percent} % of the heat is lost", percent=percent)
    if rig.circuit.has_tank and rig.circuit.has_flow:
        rise = float(np.max(np.abs(columns["outlet_c"] - columns["inlet_c"])))
        if rise < _SMALL_RISE_K:
            found["flow_kg_s"] = tr("One pass already adds only {kelvin} K", kelvin=number(rise, ".1f"))
    return found


def why_no_boil(result: Result) -> str:
    """How far the water stays from boiling, and the largest term of the run's losses."""
    if result.summary["efficiency"] is None:
        return tr("There is too little light: under {least:g} W/m² on average.", least=DIM_W_M2)
    parts = result.breakdown_wh
    light, light_wh, _ = max(destinations(result)[0], key=lambda loss: loss[1])
    heat = max(HEAT_LOSSES, key=lambda key: parts.get(key, 0.0))
    heat_wh = parts.get(heat, 0.0)
    percent = number(100 * max(light_wh, heat_wh) / result.energy_wh["incident"], ".0f")
    if heat_wh > light_wh:
        loss = tr(
            "The largest loss is of heat: “{name}”, {percent} % of the run's sunlight.",
            name=HEAT_LOSSES[heat],
            percent=percent,
        )
    else:
        loss = tr(
            "The largest loss is of light: “{name}”, {percent} % of the run's sunlight.",
            name=light,
            percent=percent,
        )
    if result.boiling_c is None or (short := result.boiling_c - result.summary["peak_fluid_c"]) < 0.05:
        return loss
    gap = tr(
        "The water stays {kelvin} K below its boiling point of {celsius} °C.",
        kelvin=number(short, ".1f"),
        celsius=number(result.boiling_c, ".1f"),
    )
    return f"{gap} {loss}"


def saw_tooth(scene: Scene) -> str:
    """What makes the curves jagged, if the collector is turned by hand during the run."""
    rig = scene.rig
    if scene.problem or not rig.is_active("tracking_interval_min"):
        return ""
    minutes, time_s = rig["tracking_interval_min"], scene.result.time_s
    if rig["sky"] == "lamp" or "incidence" in scene.conditions.signals or 60 * minutes >= np.ptp(time_s):
        return ""
    return tr("Saw-tooth: re-aimed every {minutes} min", minutes=number(minutes))
