"""One run of one rig."""

from collections.abc import Callable
from functools import partial

import numpy as np

from physics.arrays import Array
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


def simulate(
    rig: Rig,
    conditions: Conditions = MODELLED,
    *,
    after: Result | None = None,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """Solves a rig's energy balances from `start` to `end`.

    Args:
        conditions: Measured inputs that take the place of the rig's parameters.
        after: An earlier run of the same rig, to go on from. Water that boiled away in it is replaced at
            `top_up_temp_c`.
        progress: Called with the share that is done. It may raise, to cancel.

    Raises:
        InputError: The parameters do not fit together.

    >>> from physics import preset
    >>> round(simulate(preset("thermosiphon")).summary["peak_fluid_c"], 1)  # Saturation at 120 kPa
    104.8
    """
    check(rig)
    model = assemble(Designs([rig]), conditions, clock_for(rig, conditions))
    if after is not None:
        model.problem.start[:] = refilled(model, after.final[0][:, None], np.array([after.final[1]]))
    first, last = model.clock.time_s[[0, -1]].tolist()
    reached = (lambda time_s: progress((time_s - first) / (last - first))) if progress else None
    ledger = Ledger(model, solve_in_pieces(model.problem, partial(solve_over_time, reached=reached)))
    shown, circuit = model.clock.shown, model.circuit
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
        final=(ledger.solution.levels[:, -1, 0].copy(), ledger.boiled_share.item()),
    )


def refilled(model: Model, levels: Array, boiled_share: Array) -> Array:
    """A state, (cells, runs), after the water that boiled away has been replaced at `top_up_temp_c`."""
    levels = levels.copy()
    if boiled_share.any():
        fresh = model.circuit.fluid.level(ZERO_C + model.designs["top_up_temp_c"])
        levels[-1] += boiled_share * (fresh - levels[-1])
        levels[-sum(node.cells for node in model.circuit.nodes) :, boiled_share > 1 - 1e-6] = fresh
    return levels


def _sources(ledger: Ledger) -> dict[str, Message]:
    signals, sources = ledger.model.conditions.signals, dict(ledger.model.weather.sources)
    for role in ledger.model.designs.first.circuit.drivers:
        sources[role] = signals[role].source if role in signals else Message("set by parameter")
    return sources | {role: signals[role].source for role in ("incidence", "focus") if role in signals}
