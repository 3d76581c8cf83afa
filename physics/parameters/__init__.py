"""Parameters, parts and presets, each defined once. Sliders, checks, files and docs are made from them."""

from physics.parameters.catalogue import GROUPS, PARAMETERS
from physics.parameters.definition import ORIGIN_KINDS, Origin, Parameter, Value
from physics.parameters.parts import CIRCUITS, COLLECTORS
from physics.parameters.presets import PARTS, PRESETS, Preset
from physics.parameters.typed import parse_clock, parse_date, parse_number, parse_quantity

__all__ = [
    "CIRCUITS",
    "COLLECTORS",
    "GROUPS",
    "ORIGIN_KINDS",
    "PARAMETERS",
    "PARTS",
    "PRESETS",
    "Origin",
    "Parameter",
    "Preset",
    "Value",
    "parse_clock",
    "parse_date",
    "parse_number",
    "parse_quantity",
]
