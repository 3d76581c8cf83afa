"""Days that each go on from the one before, solved side by side.

All days are run from guessed mornings, again and again, until each morning is the evening before's.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from physics.arrays import Array, Mask
from physics.batch import Progress, outcomes_of, parts_of
from physics.messages import InputError
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.results.ledger import Ledger
from physics.results.result import Outcome
from physics.rigs import Model, assemble, check
from physics.simulation import refilled
from physics.solver import Solution, solve_over_designs, solve_over_time
from physics.weather.clock import clock_for
from physics.weather.conditions import Conditions
from physics.weather.sun import DAY_S

TOLERANCE_K, _YEARS_TOLERANCE = 0.15, 0.001
"""Of the gap from an evening to the next morning, and of all those gaps' heat as a share of the useful."""
_MOST_ROUNDS = 12


def simulate_kept(rig: Rig, days: Sequence[int], conditions: Conditions, progress: Progress) -> list[Outcome]:
    """Each of the rising `days` runs from its start to the next day's, or to midnight if that is not there.

    Water that boiled away is replaced each morning. `min_fluid_c` is that of all the circuit's liquid.
    """
    check(rig)
    known, run = set(days), _Days(rig, conditions, progress, len(days))
    whole = replace(conditions, start_s=rig.start_s, end_s=DAY_S + rig.start_s)
    for part in parts_of([day for day in days if day + 1 in known], rig, whole):
        run.solve(part, whole)
    for day in (day for day in days if day + 1 not in known):
        run.solve([day], replace(whole, end_s=DAY_S))
    return [run.outcomes[day] for day in days]


class _Days:
    """The days solved so far, and the state with which each hands over to the next."""

    def __init__(self, rig: Rig, conditions: Conditions, progress: Progress, count: int) -> None:
        self.rig, self.progress, self.count = rig, progress, count
        self.date = conditions.date or rig["date"]
        self.outcomes: dict[int, Outcome] = {}
        self.mornings: dict[int, Array] = {}

    def solve(self, days: Sequence[int], conditions: Conditions) -> None:
        """What does not settle side by side is halved, down to single days."""
        try:
            clock = clock_for(self.rig, conditions, tuple(days))
            ledger = self._settled(assemble(Designs([self.rig]), conditions, clock), days)
        except InputError as error:
            if len(days) == 1:
                date = self.date + dt.timedelta(days=days[0])
                self.outcomes[days[0]] = Outcome(self.rig, date, error=error.message)
                return
            ledger = None
        if ledger is None:
            for half in (days[: len(days) // 2], days[len(days) // 2 :]):
                for part in parts_of(half, self.rig, conditions):
                    self.solve(part, conditions)
            return
        evenings, nodes = _evenings(ledger), ledger.model.circuit.nodes
        coldest = np.min([ledger.coldest_c(node) for node in nodes], axis=0).tolist()
        for index, outcome in enumerate(outcomes_of(ledger, [(self.rig, day) for day in days], clock, ())):
            self.outcomes[days[index]] = replace(
                outcome, summary=outcome.summary | {"min_fluid_c": coldest[index]}
            )
            self.mornings[days[index] + 1] = evenings[:, index]

    def _settled(self, model: Model, days: Sequence[int]) -> Ledger | None:
        start, done = model.problem.start, len(self.outcomes) / self.count
        for index, day in enumerate(days):
            start[:, index] = self.mornings.get(day, start[:, index])
        if len(days) == 1:
            self.progress(done)
            return Ledger(model, solve_over_time(model.problem))
        follows, before = np.append(False, np.diff(days) == 1), None
        for turn in range(_MOST_ROUNDS):
            share = len(days) / self.count * 0.7**turn

            def report(inner: float, left: float = share) -> None:
                self.progress(done + len(days) / self.count - left * (1 - 0.3 * inner))

            solution = solve_over_designs(model.problem, report)
            for index in np.flatnonzero(solution.failed).tolist():
                self._alone(model, solution, days[index], index)
            ledger = Ledger(model, solution)
            evenings = _evenings(ledger)
            gaps = (start[-1] - np.roll(evenings[-1], 1)) * follows
            if np.abs(gaps).max() < TOLERANCE_K:
                vessel = model.circuit.nodes[-1]
                unbooked_j = np.sum(gaps * vessel.mass_kg) * model.circuit.fluid.scale
                if (
                    abs(unbooked_j) <= _YEARS_TOLERANCE * abs(ledger.joules["useful"].sum())
                    or np.abs(gaps).max() < 1e-3
                ):
                    return ledger
            now = start[-1].copy(), evenings[-1]
            start[:, follows] = _next_mornings(now, before, evenings, follows)[:, follows]
            before = now
        return None

    def _alone(self, model: Model, solution: Solution, day: int, index: int) -> None:
        """Puts in a day that did not converge beside the others, by the surer solver."""
        own = assemble(model.designs, model.conditions, clock_for(self.rig, model.conditions, (day,))).problem
        own.start[:, 0] = model.problem.start[:, index]
        solved = solve_over_time(own)
        for name in ("levels", "boiled_kg", "loss_w"):
            getattr(solution, name)[..., index] = getattr(solved, name)[..., 0]


def _evenings(ledger: Ledger) -> Array:
    """The state in which each day leaves the rig to the next, topped up."""
    return refilled(ledger.model, ledger.solution.levels[:, -1], ledger.boiled_share)


def _next_mornings(
    now: tuple[Array, Array], before: tuple[Array, Array] | None, evenings: Array, follows: Mask
) -> Array:
    """Each evening, corrected for the change in its own morning.

    `now` and `before` hold the vessel's mornings and evenings in two rounds. Their differences tell how much
    of a warmer morning is left by the next, so that a large tank's memory of weeks takes only a few rounds.
    """
    mornings = np.roll(evenings, 1, axis=1)
    if before is None:
        return mornings
    moved, answered = now[0] - before[0], now[1] - before[1]
    telling = np.abs(moved) > TOLERANCE_K
    memory = np.clip(answered / np.where(telling, moved, np.inf), 0.0, 1.0).tolist()
    change = 0.0
    for day, (goes_on, old) in enumerate(zip(follows.tolist(), now[0].tolist(), strict=True)):
        if goes_on:
            mornings[-1, day] += memory[day - 1] * change
        change = mornings[-1, day] - old if goes_on else 0.0
    return mornings
