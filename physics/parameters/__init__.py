"""One definition per parameter, and the presets. Sliders, checks, rig files and docs are made from them."""

from physics.parameters.catalogue import GROUPS, PARAMETERS
from physics.parameters.definition import ORIGIN_KINDS, Origin, Parameter, Value, parse_number
from physics.parameters.presets import PRESETS, Preset

__all__ = [
    "GROUPS",
    "ORIGIN_KINDS",
    "PARAMETERS",
    "PRESETS",
    "Origin",
    "Parameter",
    "Preset",
    "Value",
    "parse_number",
]
