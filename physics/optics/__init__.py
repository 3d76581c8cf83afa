"""Two-dimensional, deterministic optics of the parabola, the buckled sheet and the CPC."""

from physics.optics.aiming import Aim, aim
from physics.optics.geometry import Geometry
from physics.optics.rays import Flux, RayPath, flux_profile, ray_paths
from physics.optics.sections import Section, section
from physics.optics.skylight import Skylight, skylight
from physics.optics.tracer import beam_by_reflections, diffuse_by_reflections, intercept

__all__ = [
    "Aim",
    "Flux",
    "Geometry",
    "RayPath",
    "Section",
    "Skylight",
    "aim",
    "beam_by_reflections",
    "diffuse_by_reflections",
    "flux_profile",
    "intercept",
    "ray_paths",
    "section",
    "skylight",
]
