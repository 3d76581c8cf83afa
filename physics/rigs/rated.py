"""A collector given by its efficiency curve and heat capacity, as in ISO 9806.

C dT/dt = A [η₀ (K(θ) G_beam + K_d G_diffuse) − a₁ (T − T_air) − a₂ (T − T_air)²] − heat carried off
"""

import math
from dataclasses import replace

import numpy as np

from physics.arrays import Array, Number
from physics.heat.fluids import ZERO_C
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.rigs.loop import Segment
from physics.rigs.mounting import AIMING, Aiming, aims, focus_of
from physics.rigs.parts import Light, Receiver, Wetted
from physics.solver.network import Loss, Node, State, Surroundings
from physics.weather import Weather, step_means
from physics.weather.clock import Clock
from physics.weather.conditions import Conditions

_LIQUID_SHARE = 0.5
"""Of a rated heat capacity, assumed. It changes no temperature until that liquid boils."""
_LEAST_J_M2_K = 1.0
"""A cell that holds nothing at all would have no temperature while its pump stands still."""
_RISER_BORE_M, _RISERS_PER_M = 0.01, 8
"""Assumed, for the friction that a thermosiphon meets: a square plate with upright risers."""


def rated_receiver(designs: Designs, cells: int) -> Receiver:
    area, fluid = designs["area_m2"] / cells, designs.first.liquid
    capacity = area * np.maximum(designs["capacity_j_m2_k"], _LEAST_J_M2_K)
    linear, quadratic = area * designs["a1_w_m2_k"], area * designs["a2_w_m2_k2"]
    liquid_j_m3_k = float(fluid.density(fluid.level(ZERO_C + 60))) * fluid.scale

    def law(liquid: State, now: Surroundings) -> tuple[Array, Number]:
        rise = liquid.kelvin - now.air
        growing = quadratic * np.abs(rise)
        return (linear + growing) * rise, linear + 2 * growing

    def wetted_by(node: Node, still_m3: Number | None) -> Wetted:
        solid = capacity * (1 - _LIQUID_SHARE) if still_m3 is None else capacity
        return Wetted(replace(node, solid_j_k=solid), losses=(Loss(node.name, "collector", law),))

    volume = _LIQUID_SHARE * capacity * cells / liquid_j_m3_k
    return Receiver(cells, (), (), (), volume, wetted_by, {"absorber": designs["eta0"]})


def rated_duct(rig: Rig) -> Segment:
    side = math.sqrt(rig["area_m2"])
    return Segment(side, _RISER_BORE_M, area_m2=max(_RISERS_PER_M * side, 1) * math.pi / 4 * _RISER_BORE_M**2)


def incidence_factor(b0: Number, cos_incidence: Array) -> Array:
    return np.maximum(1 - b0 * (1 / np.maximum(cos_incidence, 1e-9) - 1), 0.0)


def light_on_plane(designs: Designs, conditions: Conditions, clock: Clock, weather: Weather) -> Light:
    """The beam, an even sky and the ground.

    Where a meter in the plane gives their sum, only that is split.
    """
    aimings, spread = designs.distinct(AIMING, Aiming.of)
    each = [aims(aiming, clock, conditions.signals.get("incidence")) for aiming in aimings]
    cos_incidence = spread.columns([aim.cos_incidence for aim in each])
    cos_tilt = spread.columns([aim.normal_up for aim in each])
    sky = weather.mean
    beam = sky.dni * cos_incidence
    if (meter := conditions.signals.get("plane")) is not None:
        total = np.maximum(step_means(meter, clock), 0.0)
        beam = np.minimum(beam, total)
        diffuse = total - beam
    else:
        diffuse = 0.5 * (sky.dhi * (1 + cos_tilt) + weather.ground * (1 - cos_tilt))
    modifier = incidence_factor(designs["iam_b0"], cos_incidence)
    area, focused = designs["area_m2"], focus_of(designs, conditions, clock)
    incident = area * (beam + diffuse)
    # A certificate's diffuse factor can pass 1, but no collector takes up more light than there is.
    counted = np.minimum(
        area * (modifier * beam + designs["diffuse_factor"] * diffuse),
        incident / np.maximum(designs["eta0"], 1e-9),
    )
    lit = incident * focused
    return Light(incident, incident, lit, counted * focused, clock.step_s[:, 0] @ lit)
