"""The temperature above which a log's water may be losing heat as steam."""

import numpy as np

from analysis.evaluation.readings import Record
from analysis.plateau import NEAR_K, plateau
from physics.heat.fluids import ZERO_C, saturation
from physics.messages import Message
from physics.parameters.designs import is_flowing

_UNDER_K = 10.0
"""Water boils this much cooler 3,000 m higher up."""


def boiling_point(record: Record, notes: list[Message]) -> float:
    """The temperature at which this log's water boils or may boil. Infinite if it shows no sign of one."""
    rig, flowing = record.rig, is_flowing(record.rig)
    signal = next((record.signals[role] for role in rig.circuit.main if role in record.signals), None)
    if signal is None or rig["fluid"] != "water":
        return np.inf
    air_pa, relief = rig.site.pressure_pa, rig["relief_pressure_kpa"]
    in_air, stated = (float(saturation(pa).kelvin) for pa in (air_pa, 1000 * relief if relief else air_pa))
    top = float(np.quantile(signal.values, 0.98))
    level = None if flowing else plateau(signal.values, air_pa, _UNDER_K)
    if level is None and abs(top - in_air) < NEAR_K:
        level = in_air
    if level is not None and level < in_air - NEAR_K:
        notes.append(
            Message(
                "The water levels off at {level:.0f} °C, just under the {boiling:.0f} °C at which it boils "
                "at "
                "this site, and is taken to be boiling or steaming there. Check altitude_m, and the "
                "thermometer in boiling water.",
                level=level - ZERO_C,
                boiling=in_air - ZERO_C,
            )
        )
        return level
    if level is not None and abs(level - stated) > NEAR_K:
        notes.append(
            Message(
                "The water gets no hotter than about {level:.0f} °C, which is taken as its boiling point, "
                "although the rig's is {stated:.0f} °C. Set relief_pressure_kpa to match.",
                level=level - ZERO_C,
                stated=stated - ZERO_C,
            )
        )
        return level
    if top > stated + 1.5 * NEAR_K:
        notes.append(
            Message(
                "The fluid reaches {top:.0f} °C, above the rig's boiling point of {stated:.0f} °C, so it is "
                "taken as liquid water under pressure. Set relief_pressure_kpa, or the fluid if it is not "
                "water.",
                top=top - ZERO_C,
                stated=stated - ZERO_C,
            )
        )
        return np.inf
    return min(stated, level or np.inf)
