"""What a pipe or a tank loses, and how much of a still pipe's wall its water wets."""

from collections.abc import Callable
from math import log, pi, radians, sqrt, tan

import numpy as np

from benchmarks.reference_ode.receivers import PR, SIGMA, G
from physics import Rig

_POINTS = 200


def cylinder(rig: Rig, bore: float, thickness: float) -> Callable[[float, float, float], tuple[float, float]]:
    """From its rise above the air, the air's temperature and the wind: its W/m K, and its film's W/m² K."""
    outer = bore + 2 * thickness
    lagging, skin = log(outer / bore) / (2 * pi * rig["insulation_conductivity_w_m_k"]), 1 / (pi * outer)
    at_surface, grey = skin / (skin + 14 * lagging), SIGMA * rig["surface_emittance"]
    per_nu, per_k = 1.48e-6 * 287.05 / rig.site.pressure_pa, 2.495e-3 / outer
    cross = 0.62 * PR ** (1 / 3) / (1 + (0.4 / PR) ** (2 / 3)) ** 0.25
    free, free_ra = 0.387 / (1 + (0.559 / PR) ** (9 / 16)) ** (8 / 27), G * PR * outer**3

    def conductance(rise: float, air: float, wind: float) -> tuple[float, float]:
        rise *= at_surface
        film, surface = air + 0.5 * rise, air + rise
        power = film * sqrt(film)
        nu = per_nu * power * film / (film + 115)
        re = wind * outer / nu
        windy = 0.3 + cross * sqrt(re) * (1 + (re / 282_000) ** 0.625) ** 0.8
        calm = 0.6 + free * (free_ra * abs(rise) / (film * nu * nu)) ** (1 / 6)
        h = per_k * power / (film + 194) * (windy**3 + calm**6) ** (1 / 3)
        h += grey * (surface * surface + air * air) * (surface + air)
        return 1 / (lagging + skin / h), h

    return conductance


def waterline(rig: Rig) -> tuple[float, Callable[[float], list[float]]]:
    """The share of the pipe's length that the water first reaches, and from the share of the water that is
    left, the wetted share of the wall in each third of that stretch, or in the whole of a level pipe."""
    bore = rig["absorber_diameter_m"] - 2 * rig["wall_thickness_m"]
    length = rig["length_m"] + rig["absorber_overhang_m"]
    fill = min(rig["water_volume_l"] / (250 * pi * bore**2 * length), 1)
    rise, along = length * tan(radians(rig.axis_slope_deg)) / bore, (np.arange(1800) + 0.5) / 1800

    def wet_angle(depths: np.ndarray, reach: float) -> np.ndarray:
        return 2 * np.arccos(1 - 2 * np.clip(depths[:, None] - rise * reach * along, 0, 1))

    depths = (1 + rise) * np.sin(np.linspace(0, pi / 2, 1000)) ** 2
    angle = wet_angle(depths, 1)
    left = np.linspace(0, 1, _POINTS + 1) ** 3
    depths = np.interp(fill * left, (angle - np.sin(angle)).mean(axis=1) / (2 * pi), depths)
    reach = min(depths[-1] / rise, 0.999) if rise else 1.0
    table = wet_angle(depths, reach).reshape(len(left), 3 if rise else 1, -1).mean(axis=2) / (2 * pi)
    rows = table.tolist()

    def wetted(left: float) -> list[float]:
        if left >= 1:
            return rows[-1]
        x = max(left, 0.0) ** (1 / 3) * _POINTS
        i = min(int(x), _POINTS - 1)
        return [low + (high - low) * (x - i) for low, high in zip(rows[i], rows[i + 1], strict=True)]

    return reach, wetted
