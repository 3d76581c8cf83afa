"""Sun and sky, optics, fluids, heat transfer, the solver and the rigs. No Dash, and no files.

Names are imported when first used, so that the command line can start without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from physics.moved import old_attributes

if TYPE_CHECKING:
    from physics.batch import simulate_many
    from physics.messages import InputError, Message
    from physics.parameters.definition import Origin, Parameter
    from physics.parameters.rig import Rig, preset
    from physics.parameters.site import Site
    from physics.results.result import Outcome, Result
    from physics.simulation import simulate
    from physics.weather.conditions import Conditions, Signal

__all__ = [
    "Conditions",
    "InputError",
    "Message",
    "Origin",
    "Outcome",
    "Parameter",
    "Result",
    "Rig",
    "Signal",
    "Site",
    "preset",
    "simulate",
    "simulate_many",
]
_HOMES = {
    "Conditions": "weather.conditions",
    "Signal": "weather.conditions",
    "Message": "messages",
    "Origin": "parameters.definition",
    "Parameter": "parameters.definition",
    "Outcome": "results.result",
    "Site": "parameters.site",
    "InputError": "messages",
    "Result": "results.result",
    "Rig": "parameters.rig",
    "preset": "parameters.rig",
    "simulate": "simulation",
    "simulate_many": "batch",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        return old_attributes(__name__)(name)
    return getattr(import_module(f"physics.{_HOMES[name]}"), name)
