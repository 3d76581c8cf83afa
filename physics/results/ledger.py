"""Where a run's energy went, and its headline figures, for one design or many at once."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from physics.arrays import Array, Mask, Number
from physics.heat.fluids import ZERO_C
from physics.messages import Message
from physics.parameters.designs import is_flowing
from physics.rigs import Model
from physics.solver import Solution
from physics.solver.network import Node
from physics.weather.sun import DAY_S

DIM_W_M2 = 50.0
"""Under this mean light on the aperture a run has no efficiency: it would measure the cooling."""
OPTICAL_LOSSES = {
    "cosine": Message("Slant of the sun"),
    "spilled": Message("Missed the receiver"),
    "mirror": Message("Lost in the mirror"),
    "other": Message("Incidence and optical factor"),
    "reflected": Message("Reflected by glass and coating"),
}
HEAT_LOSSES = {
    "collector": Message("Collector"),
    "convection": Message("Convection"),
    "radiation": Message("Radiation"),
    "supports": Message("Supports"),
    "back": Message("Back and edges"),
    "tank": Message("Tank"),
    "pipes": Message("Pipes"),
    "evaporation": Message("Evaporation"),
}


@dataclass(frozen=True, eq=False)
class Ledger:
    """A solved model. Totals are arrays over designs; courses run over (instants, designs).

    Each term of the balance is worked out on its own, so that their sum is a check on the solver.
    """

    model: Model
    solution: Solution

    @cached_property
    def flowing(self) -> bool:
        return is_flowing(self.model.designs.first)

    def kelvin(self, node: Node, cells: slice = slice(None)) -> Array:
        """The temperatures of a node's cells."""
        network = self.model.problem.network
        levels = self.solution.levels[network.rows[node.name]][cells]
        return node.state(levels).kelvin

    @cached_property
    def fluid_k(self) -> Array:
        return np.asarray(self.kelvin(self.model.circuit.nodes[-1], slice(-1, None))[0])

    @cached_property
    def wet(self) -> Mask | None:
        """Where the vessel still holds water, or None if it always does."""
        vent = self.model.circuit.vent
        if vent is None or vent.is_wet(self.solution.boiled_kg.max(axis=0)).all():
            return None
        return vent.is_wet(self.solution.boiled_kg)

    @property
    def boiled_share(self) -> Array:
        """Of the vessel's water, at the end."""
        vent, boiled = self.model.circuit.vent, self.solution.boiled_kg[-1]
        return np.asarray(boiled / (np.inf if vent is None else vent.spare_kg))

    def coldest_c(self, node: Node) -> Array:
        levels = self.solution.levels[self.model.problem.network.rows[node.name]]
        return np.asarray(node.state(levels.min(axis=(0, 1))).kelvin - ZERO_C)

    @cached_property
    def outflow(self) -> tuple[Array, Array, Array]:
        """What a pumped flow carries off: steam in kg/s, its heat in W, and the liquid's heat in W."""
        circuit, around = self.model.circuit, self.model.problem.surroundings
        outlet, rate = self.solution.levels[-1], around.flow * circuit.fluid.scale
        boils = circuit.boils_at
        if boils is None or not (outlet > boils.level).any():
            nothing = np.zeros_like(outlet)
            return nothing, nothing, rate * (outlet - around.inlet)
        quality = np.clip((outlet - boils.level) / (boils.dry_level - boils.level), 0.0, 1.0)
        steam = rate * quality * (np.maximum(outlet, boils.dry_level) - around.inlet)
        return (
            around.flow * quality,
            steam,
            rate * (1 - quality) * (np.minimum(outlet, boils.level) - around.inlet),
        )

    @cached_property
    def steam_kg(self) -> Array:
        """Steam made since the start."""
        if not self.flowing:
            earlier = self._so_far([one.boiled_kg for one in self.solution.emptied])
            return np.asarray(self.solution.boiled_kg + earlier)
        steps = self.model.problem.step_energy(self.outflow[0][1:])
        return np.cumsum(np.vstack([np.zeros_like(steps[:1]), steps]), axis=0)

    def fluid_heat(self, instants: Any = slice(None)) -> Array:
        """Joules held by the fluid, from an arbitrary zero, and by the steam and water that have left it."""
        levels = self.solution.levels[np.index_exp[:] + np.index_exp[instants]]
        heat = self._heat_of(levels, self.solution.boiled_kg[instants])
        return heat + self._taken_out[instants] if self.solution.emptied else heat

    def _so_far(self, amounts: list[Array]) -> Any:
        """At each instant, the sum of one amount for each restart until then."""
        instants = np.arange(len(self.solution.boiled_kg))[:, None]
        restarts = zip(self.solution.emptied, amounts, strict=True)
        return sum((instants >= one.instant) * amount for one, amount in restarts)

    @cached_property
    def _taken_out(self) -> Any:
        """At each instant, the joules by which restarts have lowered the heat of the fluid and its steam."""
        levels, boiled = self.solution.levels, self.solution.boiled_kg
        return self._so_far(
            [
                self._heat_of(one.levels, one.boiled_kg)
                - self._heat_of(levels[:, one.instant], boiled[one.instant])
                for one in self.solution.emptied
            ]
        )

    def _solid_heat(self, levels: Array) -> Any:
        network = self.model.problem.network
        solid = (node for node in network.nodes if np.any(node.solid_j_k))
        return sum(n.solid_j_k * n.state(levels[network.rows[n.name]]).kelvin.sum(axis=0) for n in solid)

    def _heat_of(self, levels: Array, boiled: Array) -> Array:
        network = self.model.problem.network
        heat: Any = boiled * network.vent.heat_j_kg if network.vent else 0.0
        for node in self.model.circuit.nodes:
            heat = heat + np.sum(
                network.fluid_content(node, levels[network.rows[node.name]], boiled)[0], axis=0
            )
        return np.asarray(heat)

    @cached_property
    def joules(self) -> dict[str, Array]:
        """The terms of the balance, the parts of its two losses, and the useful heat."""
        model, problem, solution = self.model, self.model.problem, self.solution
        network, light, step_s = problem.network, model.light, problem.step_s
        absorbed = sum(
            step_s @ problem.sunlight[n.name] * n.cells for n in network.nodes if n.name in problem.sunlight
        )
        incident = step_s @ light.incident
        stages = (incident, step_s @ light.on_aperture, step_s @ light.intercepted, light.reflected_j)
        stages += (step_s @ light.received,)  # type: ignore[assignment]
        terms = {
            key: stages[i] - stages[i + 1] for i, key in enumerate(("cosine", "spilled", "mirror", "other"))
        }
        terms["reflected"] = stages[-1] - absorbed
        if "cover" in problem.sunlight:
            # The cover takes its share before the mirror does, out of light that would be lost further on.
            kept = 1 - step_s @ problem.sunlight["cover"] * network.nodes[0].cells / np.maximum(
                stages[1], 1e-30
            )
            before = {key: terms[key] * (1 - kept) for key in ("spilled", "mirror", "other")}
            terms |= {key: terms[key] - part for key, part in before.items()}
            terms["reflected"] = terms["reflected"] + sum(before.values())

        lost = problem.total_energy(solution.loss_w[:, 1:])
        for loss, energy in zip(network.losses, lost, strict=True):
            terms[loss.label] = terms.get(loss.label, 0.0) + energy

        first, last = self.fluid_heat([0, -1])
        gained, steam, delivered = last - first, np.zeros(1), np.zeros(1)
        if self.flowing:
            steam, delivered = (problem.total_energy(power[1:]) for power in self.outflow[1:])
        elif network.vent is not None:
            vent = network.vent
            warming = (vent.boils_at.level - solution.levels[-1, 0]) * model.circuit.fluid.scale
            per_kg = vent.heat_j_kg + (0.0 if vent.topped_up else warming)
            steam = self.steam_kg[-1] * per_kg
            gained = gained - steam
        solids = self._solid_heat(solution.levels[:, -1]) - self._solid_heat(solution.levels[:, 0])
        if solution.emptied:
            # The water that is taken out delivers its heat, and that which the walls gave up to the change.
            delivered = self._taken_out[-1]
            if network.vent is not None:
                delivered = delivered - (steam - solution.boiled_kg[-1] * per_kg)
            gained = gained - delivered
            for instant, old, _ in solution.emptied:
                delivered = delivered + self._solid_heat(old) - self._solid_heat(solution.levels[:, instant])
        terms |= {
            "incident": incident,
            "optical_loss": incident - absorbed,
            "heat_loss": lost.sum(axis=0),
            "stored": gained + solids,
            "steam": steam,
            "delivered": delivered,
            "stored_fluid": gained,
            "useful": gained + steam + delivered,
            "global": step_s @ model.weather.mean.ghi * self.aperture_m2,
        }
        spread = np.zeros_like(gained)
        return {name: value + spread for name, value in terms.items()}

    @property
    def aperture_m2(self) -> Any:
        return self.model.designs.area_m2

    @cached_property
    def boil_start_s(self) -> Array:
        """When steam first leaves, placed within its step by the next step's rate. NaN if it never does."""
        steam, time_s = self.steam_kg, self.model.clock.time_s
        if self.flowing and (boils_at := self.model.circuit.boils_at) is not None:
            # Water that stands in a pumped tube boils there, though no flow carries its steam off.
            boiling = self.solution.levels[-1] > boils_at.level + 1e-6
            return np.where(boiling.any(axis=0), time_s[boiling.argmax(axis=0)], np.nan)
        if not (steam[-1] > 1e-9).any():
            return np.full(steam.shape[1], np.nan)
        first, each = np.maximum((steam > 1e-9).argmax(axis=0), 1), np.arange(steam.shape[1])
        after = np.minimum(first + 1, len(time_s) - 1)
        rate = (steam[after, each] - steam[first, each]) / np.maximum(time_s[after] - time_s[first], 1e-9)
        lasted = np.minimum(steam[first, each] / np.maximum(rate, 1e-30), time_s[first] - time_s[first - 1])
        return np.where(steam[-1] > 1e-9, time_s[first] - lasted, np.nan)

    @cached_property
    def dry_s(self) -> Array:
        if self.wet is None:
            return np.full(self.solution.levels.shape[-1], np.nan)
        return np.where(self.wet.all(axis=0), np.nan, self.model.clock.time_s[self.wet.argmin(axis=0)])

    @cached_property
    def peak(self) -> tuple[Array, Array, Array]:
        """When the useful heat is greatest, as an instant, and the joules of it and of the light until then.

        Water that is used as soon as it is hottest has given this much. A stream gives its heat as it goes.
        """
        network, solution, clock = self.model.problem.network, self.solution, self.model.clock
        useful, light = self.joules["useful"], self.joules["incident"]
        if self.flowing:
            return np.full(useful.shape, clock.time_s[-1]), useful, light
        held, _ = network.fluid_content(network.nodes[-1], solution.levels[-1], solution.boiled_kg)
        if network.vent is not None:
            held = held + solution.boiled_kg * network.vent.heat_j_kg
        if solution.emptied:
            held = self.fluid_heat()
        instant, each = np.argmax(held, axis=0), np.arange(len(useful))
        at_peak, at_start = self.fluid_heat((instant, each)), self.fluid_heat((0 * instant, each))
        until = np.arange(len(clock.step_s))[:, None] < instant
        light = clock.step_s[:, 0] @ (self.model.light.incident * until)
        return clock.time_s[instant], np.maximum(at_peak - at_start, np.maximum(useful, 0.0)), light

    def energies_wh(self) -> list[dict[str, float]]:
        """For each design: incident = optical_loss + heat_loss + stored + steam + delivered."""
        names = ("incident", "optical_loss", "heat_loss", "stored", "steam", "delivered")
        columns = [(self.joules[name] / 3600).tolist() for name in names]
        return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]

    def summaries(self) -> list[dict[str, Any]]:
        """For each design, its headline figures. Temperatures count only while there is water."""
        joules, clock, circuit = self.joules, self.model.clock, self.model.circuit
        level = self.solution.levels[-1]
        highest = level.max(axis=0)
        if self.wet is not None and circuit.vent is not None:
            while_wet = np.maximum(np.where(self.wet, level, 0.0).max(axis=0), circuit.vent.boils_at.level)
            highest = np.where(self.wet.all(axis=0), highest, while_wet)
        peak, least, final = circuit.nodes[-1].state(np.array([highest, level.min(axis=0), level[-1]])).kelvin
        days = np.broadcast_to(clock.days * DAY_S, peak.shape)
        midnight = dt.datetime.combine(clock.date, dt.time())

        def iso(time_s: Array) -> list[str | None]:
            known = (time_s + days).tolist()
            return [
                (midnight + dt.timedelta(seconds=round(s))).isoformat() if s == s else None for s in known
            ]

        def numbers(values: Array) -> list[float | None]:
            return [value if value == value else None for value in values.tolist()]

        def share_of(heat: Array, light: Array, until_s: Number) -> Array:
            bright = light > DIM_W_M2 * self.aperture_m2 * (until_s - clock.time_s[0])
            return heat / np.where(bright, light, np.nan)

        peak_s, peak_j, light_j = self.peak
        level_j = clock.step_s[:, 0] @ (self.model.weather.mean.ghi * (clock.time_s[1:, None] <= peak_s))
        columns = {
            "peak_fluid_c": numbers(peak - ZERO_C),
            "boil_start": iso(self.boil_start_s),
            "steam_kg": numbers(self.steam_kg[-1]),
            "efficiency": numbers(share_of(joules["useful"], joules["incident"], clock.time_s[-1])),
            "efficiency_global": numbers(share_of(joules["useful"], joules["global"], clock.time_s[-1])),
            "useful_kwh": numbers(joules["useful"] / 3.6e6),
            "time_to_boil_min": numbers((self.boil_start_s - clock.time_s[0]) / 60),
            "dry_at": iso(self.dry_s),
            "min_fluid_c": numbers(least - ZERO_C),
            "final_fluid_c": numbers(final - ZERO_C),
            "peak_useful_kwh": numbers(peak_j / 3.6e6),
            "peak_useful_at": iso(peak_s),
            "efficiency_to_peak": numbers(share_of(peak_j, light_j, peak_s)),
            "efficiency_global_to_peak": numbers(share_of(peak_j, level_j * self.aperture_m2, peak_s)),
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
