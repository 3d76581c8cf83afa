"""Sun and sky, optics, fluids, heat transfer, the solver and the rigs. No Dash, and no files.

Names are imported when first used, so that the command line can start without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from physics.batch import simulate_many
    from physics.messages import InputError
    from physics.result import Result
    from physics.rig import Rig, preset
    from physics.simulation import simulate

__all__ = ["InputError", "Result", "Rig", "preset", "simulate", "simulate_many"]
_HOMES = {
    "InputError": "messages",
    "Result": "result",
    "Rig": "rig",
    "preset": "rig",
    "simulate": "simulation",
    "simulate_many": "batch",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'physics' has no attribute {name!r}")
    return getattr(import_module(f"physics.{_HOMES[name]}"), name)
