"""A rig is a collector and a circuit, which together describe one thermal network."""

from physics.rigs.assembly import Model, assemble
from physics.rigs.fitting_together import (
    capacity_l,
    check,
    check_shape,
    is_overfull,
    larger_vessel,
    lowered_water_l,
)
from physics.rigs.mounting import aim_at
from physics.rigs.reflector import geometry_of

__all__ = [
    "Model",
    "aim_at",
    "assemble",
    "capacity_l",
    "check",
    "check_shape",
    "geometry_of",
    "is_overfull",
    "larger_vessel",
    "lowered_water_l",
]
