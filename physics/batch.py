"""Many runs at once: designs side by side, or the days of a year."""

import datetime as dt
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial

import numpy as np

from physics.messages import InputError
from physics.parameters.designs import Designs, structure
from physics.parameters.rig import Rig
from physics.results.courses import courses
from physics.results.ledger import Ledger
from physics.results.result import Outcome
from physics.rigs import assemble, check
from physics.simulation import MODELLED
from physics.solver import solve_in_pieces, solve_over_designs, solve_over_time
from physics.weather.clock import Clock, clock_for
from physics.weather.conditions import Conditions

Progress = Callable[[float], None]
"""Called with the share that is done. It may raise, to cancel."""
_FEWEST = 24
"""Fewer runs than this are quicker one by one."""
_MOST, _MOST_VALUES = 2000, 20_000_000
"""Of runs, and of runs × steps × cells, that are solved together. These bound the memory."""


def simulate_many(
    rigs: Sequence[Rig],
    conditions: Conditions = MODELLED,
    *,
    columns: Sequence[str] = (),
    progress: Progress | None = None,
) -> list[Outcome]:
    """The outcome of each rig, as `simulate` gives it. One that cannot run has an `error`, and no figures.

    Args:
        columns: The courses to keep, where the rig has them.
    """
    outcomes: dict[int, Outcome] = {}
    groups: dict[Hashable, list[int]] = {}
    for index, rig in enumerate(rigs):
        try:
            check(rig)
            groups.setdefault(structure(rig), []).append(index)
        except InputError as error:
            outcomes[index] = Outcome(rig, conditions.date or rig["date"], error=error.message)
    for members in groups.values():
        for part in parts_of(members, rigs[members[0]], conditions):
            report = _within(progress, len(outcomes) / len(rigs), len(part) / len(rigs))
            solved = _run([rigs[index] for index in part], (0,) * len(part), conditions, columns, report)
            outcomes.update(zip(part, solved, strict=True))
    return [outcomes[index] for index in range(len(rigs))]


def simulate_days(
    rig: Rig,
    days: Sequence[int],
    conditions: Conditions = MODELLED,
    *,
    columns: Sequence[str] = (),
    progress: Progress | None = None,
) -> list[Outcome]:
    """A fresh run on each of the `days`, which count from the date of the conditions or else of the rig."""
    check(rig)
    outcomes: list[Outcome] = []
    for part in parts_of(days, rig, conditions):
        report = _within(progress, len(outcomes) / len(days), len(part) / len(days))
        outcomes += _run([rig], part, conditions, columns, report)
    return outcomes


def parts_of(members: Sequence[int], rig: Rig, conditions: Conditions) -> Iterator[Sequence[int]]:
    """Equal parts that fit in memory, or single runs where such parts would be too small to pay."""
    span = (conditions.end_s or rig.end_s) - (
        rig.start_s if conditions.start_s is None else conditions.start_s
    )
    cells = 3 * rig["cells"] + 3 if rig.circuit.has_flow else 4
    room = min(_MOST, _MOST_VALUES // (cells * max(span / rig["step_s"], 1)))
    count = len(members) if min(room, len(members)) < _FEWEST else -int(-len(members) // room)
    for part in range(count):
        yield members[part * len(members) // count : (part + 1) * len(members) // count]


def _within(progress: Progress | None, done: float, share: float) -> Progress:
    return lambda inner: progress(done + share * inner) if progress else None


def _run(
    rigs: Sequence[Rig],
    days: Sequence[int],
    conditions: Conditions,
    columns: Sequence[str],
    progress: Progress,
) -> list[Outcome]:
    """Several rigs on one day, or one rig on several. What fails side by side is tried again alone."""
    progress(0.0)
    date = conditions.date or rigs[0]["date"]
    cases = [(rigs[index % len(rigs)], day) for index, day in enumerate(days)]
    try:
        clock = clock_for(rigs[0], conditions, tuple(days if len(rigs) == 1 else days[:1]))
        model = assemble(Designs(rigs), conditions, clock)
        solve = solve_over_time if len(cases) == 1 else partial(solve_over_designs, progress=progress)
        solution = solve_in_pieces(model.problem, solve)
    except InputError as error:
        if len(cases) == 1:
            return [Outcome(rigs[0], date + dt.timedelta(days=days[0]), error=error.message)]
        outcomes, failed = [Outcome(rig, date) for rig, _ in cases], np.ones(len(cases), bool)
    else:
        outcomes, failed = outcomes_of(Ledger(model, solution), cases, clock, columns), solution.failed
    for index in np.flatnonzero(failed):
        rig, day = cases[index]
        (outcomes[index],) = _run([rig], [day], conditions, columns, lambda share: progress(1.0))
    return outcomes


def outcomes_of(
    ledger: Ledger, cases: Sequence[tuple[Rig, int]], clock: Clock, columns: Sequence[str]
) -> list[Outcome]:
    time_s, known = clock.time_s[clock.shown], courses(ledger) if columns else {}
    shape = (len(time_s), len(cases))
    kept = {name: np.broadcast_to(known[name]()[clock.shown], shape) for name in columns if name in known}
    figures = zip(cases, ledger.summaries(), ledger.energies_wh(), strict=True)
    return [
        Outcome(
            rig,
            clock.date + dt.timedelta(days=day),
            summary,
            energy,
            time_s,
            {n: kept[n][:, i] for n in kept},
        )
        for i, ((rig, day), summary, energy) in enumerate(figures)
    ]
