"""One run of one rig."""

import numpy as np

from physics.heat.fluids import ZERO_C
from physics.messages import Message
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.results.cautions import cautions
from physics.results.courses import courses
from physics.results.ledger import HEAT_LOSSES, OPTICAL_LOSSES, Ledger
from physics.results.result import Result
from physics.rigs import Model, assemble, check
from physics.solver import solve_in_pieces, solve_over_time
from physics.weather.clock import clock_for
from physics.weather.conditions import Conditions

MODELLED = Conditions()
"""Nothing measured: the rig's own parameters give the weather."""


def simulate(rig: Rig, conditions: Conditions = MODELLED, *, after: Result | None = None) -> Result:
    """Solves a rig's energy balances from `start` to `end`.

    Args:
        conditions: Measured inputs that take the place of the rig's parameters.
        after: An earlier run of the same rig, to go on from. Water that boiled away in it is replaced at
            `top_up_temp_c`.

    Raises:
        InputError: The parameters do not fit together.

    >>> from physics import preset
    >>> round(simulate(preset("thermosiphon")).summary["peak_fluid_c"], 1)  # Saturation at 120 kPa
    104.8
    """
    check(rig)
    model = assemble(Designs([rig]), conditions, clock_for(rig, conditions))
    if after is not None:
        _resume(model, after)
    ledger = Ledger(model, solve_in_pieces(model.problem, solve_over_time))
    shown, circuit = model.clock.shown, model.circuit
    boiled = 0.0
    if circuit.vent is not None and not circuit.vent.topped_up:
        boiled = np.asarray(ledger.solution.boiled_kg[-1] / circuit.vent.spare_kg).item()
    parts = [name for name in (*OPTICAL_LOSSES, *HEAT_LOSSES, "stored_fluid") if name in ledger.joules]
    return Result(
        rig,
        model.clock.date,
        ledger.summaries()[0],
        ledger.energies_wh()[0],
        model.clock.time_s[shown],
        {name: course()[:, 0][shown] for name, course in courses(ledger).items()},
        breakdown_wh={name: ledger.joules[name].item() / 3600 for name in parts},
        sources=_sources(ledger),
        warnings=cautions(ledger),
        boiling_c=None if circuit.boils_at is None else float(circuit.boils_at.kelvin) - ZERO_C,
        final=(ledger.solution.levels[:, -1, 0].copy(), boiled),
    )


def _resume(model: Model, after: Result) -> None:
    levels, boiled = after.final
    start = model.problem.start
    start[:, 0] = levels
    if boiled > 0:
        fresh = model.circuit.fluid.level(ZERO_C + model.designs["top_up_temp_c"])
        if boiled > 1 - 1e-6:
            start[-sum(node.cells for node in model.circuit.nodes) :] = fresh
        else:
            start[-1] += boiled * (fresh - start[-1])


def _sources(ledger: Ledger) -> dict[str, Message]:
    signals, sources = ledger.model.conditions.signals, dict(ledger.model.weather.sources)
    for role in ledger.model.designs.first.circuit.drivers:
        sources[role] = signals[role].source if role in signals else Message("set by parameter")
    return sources | {role: signals[role].source for role in ("incidence", "focus") if role in signals}
