"""A rig is a reflector, a receiver and a circuit, which together describe one thermal network."""

from physics.rigs.assembly import Model, assemble, capacity_l, check
from physics.rigs.reflector import geometry_of

__all__ = ["Model", "assemble", "capacity_l", "check", "geometry_of"]
