"""A model run against a log. Of the compared channel the model sees only where it starts or restarts."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np

import physics
from analysis.indicators import indicators
from analysis.inputs.conditions import SITE, conditions_of, modelled_sun, rig_at_site, timeline_for
from analysis.inputs.marks import Span
from analysis.inputs.selection import Selection
from analysis.inputs.signals import Inputs
from analysis.inputs.timeline import Timeline, logged_span
from analysis.inputs.traces import Trace, leave_out_undriven, trace_of
from analysis.inputs.water_changes import Change, leave_out_pouring, water_changes
from analysis.verdict import Rows, Verdict, judge, rows_of
from fielddata.export import iso_times
from fielddata.log import Log
from fielddata.options import Question, Role
from fielddata.text.units import quantity_of
from physics.arrays import Array
from physics.batch import Progress
from physics.messages import InputError, Message
from physics.parameters.designs import is_flowing
from physics.parameters.rig import Rig
from physics.rigs.mounting import Aiming
from physics.weather.conditions import Conditions

__all__ = ["COLUMNS", "Trace", "Trial", "Validation", "prepare", "targets", "trial_key", "validate"]

COLUMNS: dict[Role, str] = {
    "fluid": "fluid_c",
    "outlet": "outlet_c",
    "inlet": "inlet_c",
    "absorber": "absorber_c",
    "glass": "glass_c",
    "cover": "cover_c",
    "tank_wall": "tank_wall_c",
    "flow": "flow_kg_s",
    "ambient": "ambient_c",
    "ghi": "ghi_w_m2",
    "dni": "dni_w_m2",
}
"""The roles that can be compared, and the column of a result that each is compared with."""
_SKY: tuple[Role, ...] = ("ambient", "ghi", "dni")
_DEFAULTS = Selection()


@dataclass(frozen=True, eq=False)
class Trial:
    """A log made ready for any rig with the same `trial_key`.

    Attributes:
        column: The column of a result that `target` is compared with.
        time_s: The compared rows, in seconds since midnight of `conditions.date`.
        measured: Their values in `unit`.
        read_with: What turned the log's readings into conditions. A rig that differs has them read again.
        shaded, changes: What happened during the test, as the conditions have it.
    """

    log: Log
    selection: Selection
    conditions: Conditions
    target: Role
    column: str
    time_s: Array
    measured: Array
    traces: Mapping[Role, Trace]
    read_with: Hashable = None
    shaded: tuple[Span, ...] = ()
    changes: tuple[Change, ...] = ()

    @property
    def unit(self) -> str:
        return self.traces[self.target].unit

    @property
    def warnings(self) -> tuple[Message, ...]:
        return self.conditions.warnings

    def rig_for(self, rig: Rig) -> Rig:
        return rig_at_site(rig, self.log)

    def model(self, result: "physics.Result") -> Array:
        """The model's values at the compared rows."""
        if self.column not in result.columns:
            raise _not_modelled(self.target, result.rig)
        return np.interp(self.time_s, result.time_s, result.columns[self.column])

    def compare(self, rig: Rig, progress: Progress | None = None) -> "Validation":
        if self.read_with not in (None, _read_with(rig, self.selection)):
            return validate(rig, self.log, self.selection, progress)
        result = physics.simulate(self.rig_for(rig), self.conditions, progress=progress)
        model = self.model(result)
        return Validation(self, result, model, indicators(self.measured, model))


@dataclass(frozen=True, eq=False)
class Validation:
    """One rig against one log."""

    trial: Trial
    result: "physics.Result"
    model: Array
    indicators: dict[str, float | None]

    @property
    def target(self) -> Role:
        return self.trial.target

    @property
    def n(self) -> int:
        return len(self.model)

    @property
    def time_s(self) -> Array:
        return self.trial.time_s

    @property
    def measured(self) -> Array:
        return self.trial.measured

    @property
    def warnings(self) -> tuple[Message, ...]:
        return tuple(dict.fromkeys((*self.trial.warnings, *self.result.warnings)))

    @cached_property
    def rows(self) -> Rows:
        """The rows as the verdict sees them."""
        trial = self.trial
        return rows_of(
            trial.target, trial.unit, trial.time_s, trial.measured, self.model, self.result, trial.conditions
        )

    @cached_property
    def verdict(self) -> Verdict:
        return judge(self.rows, self.result.rig)

    def to_json(self) -> dict[str, Any]:
        """What the `validate` command prints."""
        log = self.trial.log
        return {
            "file": {"name": log.name, "sha256": log.sha256, "synthetic": log.synthetic},
            "target": self.target,
            "column": self.trial.traces[self.target].name,
            "unit": self.trial.unit,
            "n": self.n,
            "verdict": self.verdict.to_json(),
            "indicators": self.indicators,
            "sources": dict(self.result.sources),
            "parameters": self.result.rig.to_json(),
            "series": {
                "time": iso_times(self.result.date, self.time_s),
                "measured": self.measured.tolist(),
                "model": self.model.tolist(),
            },
            "warnings": list(self.warnings),
        }


def validate(
    rig: Rig, log: Log, selection: Selection = _DEFAULTS, progress: Progress | None = None
) -> Validation:
    """Runs the rig under the log's conditions, and compares one channel with it."""
    return prepare(log, rig, selection).compare(rig, progress)


def trial_key(rig: Rig, selection: Selection | None = None) -> Hashable:
    """All that `prepare` reads of a rig, with this selection or else with any."""
    settings = tuple((rig[name], rig.is_set(name)) for name in (*SITE, "date", "start"))
    return rig.layout, rig.parts, rig["sky"] == "lamp", settings, _read_with(rig, selection)


def _read_with(rig: Rig, selection: Selection | None) -> Hashable:
    """The liquid, which weighs a flow by volume, and the plane of a meter that moves with the collector."""
    in_plane = selection is None or selection.meter == "plane"
    plane = (Aiming.of(rig), rig.values.get("ground_albedo")) if in_plane else None
    return rig["fluid"], rig["fluid"] == "other" and rig["fluid_density_kg_m3"], plane


def targets(log: Log, rig: Rig) -> tuple[Role, ...]:
    """The log's roles that can be chosen for comparison."""
    predicted = (*rig.circuit.channels, *rig.collector.channels, *_SKY)
    return tuple(role for role in COLUMNS if log.channel(role) and role in predicted)


def prepare(log: Log, rig: Rig, selection: Selection = _DEFAULTS) -> Trial:
    """Does all the work of a comparison that no slider changes.

    Raises:
        Question: The day or the compared column has to be chosen.
    """
    notes: list[Message] = []
    line = timeline_for(log, rig, selection, notes)
    target = _target(log, rig, selection, notes)
    line, start_s, end_s = logged_span(line, selection, notes)
    valid_s = line.samples(target, start_s, end_s)[0]
    if len(valid_s) < 2:
        raise _nothing_to_compare(log, target)
    start_s, initial_k = _first_state(line, rig, target, start_s, float(valid_s[0]), notes)

    inputs = Inputs(line, start_s, end_s, notes)
    inputs.gather(rig, selection, withheld=(target,))
    if target not in _SKY and "dni" not in inputs.signals:
        notes.append(modelled_sun(rig))
    if target not in _SKY:
        _note_missing_circuit(inputs, rig)
    traces = {c.role: trace_of(line, rig, c, c.role, start_s, end_s) for c in log.channels if c.role}
    own = traces[target]
    changes = () if target in _SKY else water_changes(inputs, rig, selection)
    leave_out_pouring(own, changes)
    if target not in _SKY:
        leave_out_undriven(own, inputs, rig, is_flowing(rig) or target in ("inlet", "outlet"))
    if own.used.sum() < 2:
        raise _nothing_to_compare(log, target)
    column = "fluid_c" if target == "outlet" and is_flowing(rig) else COLUMNS[target]
    conditions = conditions_of(inputs, initial_k, changes)
    rows = own.time_s[own.used], own.values[own.used]
    return Trial(
        log,
        selection,
        conditions,
        target,
        column,
        *rows,
        traces,
        _read_with(rig, selection),
        tuple(inputs.shaded),
        changes,
    )


def _main(rig: Rig) -> tuple[Role, ...]:
    return cast(tuple[Role, ...], rig.circuit.main)


def _target(log: Log, rig: Rig, selection: Selection, notes: list[Message]) -> Role:
    possible = targets(log, rig)
    usual = _main(rig)
    target = selection.target or next((role for role in usual if role in possible), usual[0])
    if target not in COLUMNS or (log.channel(target) and target not in possible):
        raise _not_modelled(target, rig)
    if (channel := log.channel(target)) is None:
        suitable = [c.name for c in log.channels if c.quantity in (None, "signal", quantity_of(target))]
        raise Question(
            Message(
                "No column was recognised as {role}, which is to be compared. Choose its column.", role=target
            ),
            target,
            [(name, name) for name in suitable],
        )
    if target == "ghi" and selection.meter in ("sun", "plane"):
        raise InputError(
            Message(
                "A meter that did not lie level cannot be compared with the sky model's horizontal "
                "irradiance."
            )
        )
    if not selection.target and target != usual[0]:
        notes.append(
            Message(
                "The log has no {usual} column, so “{name}” is compared, as {role}.",
                usual=usual[0],
                name=channel.name,
                role=target,
            )
        )
    return target


def _first_state(
    line: Timeline, rig: Rig, target: Role, start_s: float, first_s: float, notes: list[Message]
) -> tuple[float, float | None]:
    """When the run starts, and the fluid's temperature then if it was logged."""
    roles = _main(rig)
    if target == "fluid" or (target == "outlet" and is_flowing(rig)):
        roles = (target,)
    for role in (role for role in roles if role in targets(line.log, rig)):
        time_s, kelvin = line.samples(role, start_s, first_s)
        if len(time_s):
            return float(time_s[0]), float(kelvin[0])
    if target not in _SKY:
        notes.append(
            Message(
                "The fluid's temperature at the start was not logged, so initial_temp_c stands in for it."
            )
        )
    return start_s, None


def _note_missing_circuit(inputs: Inputs, rig: Rig) -> None:
    for role, parameter in (("inlet", "inlet_temp_c"), ("flow", "flow_kg_s")):
        if role in rig.circuit.drivers and role not in inputs.signals:
            inputs.notes.append(
                Message(
                    "The log gives no {role}, so the rig's {parameter} is used.",
                    role=role,
                    parameter=parameter,
                )
            )


def _not_modelled(target: Role, rig: Rig) -> InputError:
    return InputError(
        Message(
            "This rig ({rig}) does not predict {role}, so that cannot be compared. Choose another channel.",
            rig=rig.label,
            role=target,
        )
    )


def _nothing_to_compare(log: Log, target: Role) -> InputError:
    channel = log.channel(target)
    return InputError(
        Message(
            "Column “{name}” has fewer than two usable values in these hours. Check its unit and its flagged "
            "points, or choose other hours or another column.",
            name=channel.name if channel else target,
        )
    )
