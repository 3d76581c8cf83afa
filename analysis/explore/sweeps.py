"""Every combination of some parameters' values."""

import datetime as dt
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from analysis.explore.bench import Bench, Case, Changes, about_settings, part
from analysis.explore.limits import OPTICAL, check_count, hours_of
from analysis.explore.metrics import METRICS, boiling_c
from analysis.explore.spans import Axis
from physics.arrays import Array, Mask
from physics.batch import Progress
from physics.messages import InputError, Message
from physics.parameters import PARTS
from physics.parameters.designs import is_flowing
from physics.parameters.rig import Rig
from physics.results.cautions import about_place
from physics.rigs.idle import overridden
from physics.weather.conditions import Conditions

if TYPE_CHECKING:
    from analysis.validation import Trial

MAX_CURVES = 100
"""A sweep of one parameter keeps its curves up to this many values."""
_LATENT_K = 535.0
"""Water's heat of vaporisation ÷ its specific heat, at 100 °C."""
_PLACING = ("latitude_deg", "longitude_deg", "altitude_m", "utc_offset_h", "date", "start", "end", *PARTS)
_PUTTING_UP = (
    "longitude_deg",
    "utc_offset_h",
    "tank_elevation_m",
    "pipe_length_m",
    "sky",
    "dni_w_m2",
    *PARTS,
)
_SWITCHES = ("flow_kg_s", "open_area_m2", "pipe_length_m")
"""Numbers whose zero leaves other parameters without effect."""
_OF_THE_WATER = (
    *PARTS, "fluid", "model", "relief_pressure_kpa", "altitude_m", "water_volume_l", "flow_kg_s",
    "open_area_m2",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Sweep:
    """The cases of a sweep. Grids have one dimension for each axis, in their order.

    Attributes:
        cases: With the last axis running fastest. Along one axis they have their `time_s` and `fluid_c`.
        grids: By key of `METRICS`; NaN where a case failed or the figure is undefined.
        boil_margin_k: Zero on the boiling boundary. Below it, peak − boiling point; above it, the warming of
            the water that the steam's heat is worth. NaN where a case failed or cannot boil.
        rmse_unit: That of the log's compared channel, if there is a log.
    """

    rig: Rig
    date: dt.date
    axes: tuple[Axis, ...]
    cases: tuple[Case, ...]
    grids: Mapping[str, Array]
    boil_margin_k: Array
    failed: Mask
    rmse_unit: str | None
    warnings: tuple[Message, ...]

    @property
    def can_boil(self) -> bool:
        """Whether any case that ran could."""
        return bool(np.isfinite(self.boil_margin_k).any())

    def to_json(self) -> dict[str, Any]:
        """What the `sweep` command prints. A failed case has an `error`, and null for its `summary`."""

        def plain(value: object) -> object:
            return str(value) if isinstance(value, dt.date) else value

        return {
            "rig": self.rig.kind,
            "parameters": self.rig.to_json(),
            "axes": {axis.name: [plain(value) for value in axis.values] for axis in self.axes},
            "failed": int(self.failed.sum()),
            "cases": [
                {
                    "parameters": {name: plain(value) for name, value in case.changes.items()},
                    "summary": None if case.error else case.summary,
                    "error": case.error,
                }
                for case in self.cases
            ],
            "warnings": list(self.warnings),
        }


def sweep(
    rig: Rig,
    axes: Sequence[Axis] | Mapping[str, Sequence[object]],
    conditions: Conditions | None = None,
    *,
    trial: "Trial | None" = None,
    progress: Progress | None = None,
) -> Sweep:
    """Runs every combination of the axes' values. A case that cannot run is kept, with its reason.

    Raises:
        InputError: A value is not allowed, or the sweep is past the limits. No case has been run.

    >>> from physics import preset
    >>> sweep(preset("cpc"), {"water_volume_l": [8, 11]}).failed.tolist()  # The vessel holds 10 L
    [False, True]
    """
    from analysis.indicators import unit_of

    bench = Bench.of(rig, conditions, trial)
    checked = _checked(bench, axes)
    names, shape = [axis.name for axis in checked], tuple(len(axis.values) for axis in checked)
    variants = [dict(zip(names, row, strict=True)) for row in itertools.product(*(a.values for a in checked))]
    cases = bench.run(variants, progress, curves=len(shape) == 1 and shape[0] <= MAX_CURVES)
    grids = {
        key: np.array([case.summary.get(key) for case in cases], float).reshape(shape)
        for key in METRICS
        if trial is not None or key != "rmse"
    }
    part(progress, 0, 1)(1.0)
    return Sweep(
        bench.rig,
        bench.conditions.date or bench.rig["date"],
        checked,
        tuple(cases),
        grids,
        _boil_margin(bench, variants, grids),
        np.array([case.error is not None for case in cases]).reshape(shape),
        unit_of("rmse", trial.unit) if trial else None,
        (*bench.conditions.warnings, *_about_axes(bench, checked), *_about_cases(bench, cases)),
    )


def _checked(bench: Bench, axes: Sequence[Axis] | Mapping[str, Sequence[object]]) -> tuple[Axis, ...]:
    pairs = list(axes.items()) if isinstance(axes, Mapping) else [(a.name, a.values) for a in axes]
    if not pairs or not all(len(values) for _, values in pairs):
        raise InputError(Message("A sweep needs a parameter to vary, and at least one value for it."))
    names = [name for name, _ in pairs]
    for name in names:
        bench.rig.parameter(name)
        if names.count(name) > 1:
            raise InputError(Message("{name} is varied twice. Give each parameter once.", name=name))
        if name in bench.tied or (name in _PLACING and bench.conditions.date is not None):
            raise InputError(
                Message(
                    "{name} cannot be varied with a file, as it decides how the file is read. Run each value "
                    "on its own, or sweep without the file.",
                    name=name,
                )
            )
    check_count(
        math.prod(len(values) for _, values in pairs),
        math.prod(len(values) for name, values in pairs if name in OPTICAL),
    )
    return tuple(Axis(name, tuple(map(bench.rig.parameter(name).parse, values))) for name, values in pairs)


def _boil_margin(bench: Bench, variants: Sequence[Changes], grids: Mapping[str, Array]) -> Array:
    names = [name for name in variants[0] if name in _OF_THE_WATER]
    keys = [tuple(changes[name] for name in names) for changes in variants]
    known = {}
    for key in set(keys):
        rig = bench.rig.replace(**dict(zip(names, key, strict=True)))
        start_s, end_s = hours_of(rig, bench.conditions)
        water_kg = rig["flow_kg_s"] * (end_s - start_s) if is_flowing(rig) else rig["water_volume_l"]
        known[key] = (boiling_c(rig), max(water_kg, 1e-3))
    steam = grids["steam_kg"]
    boiling, water = np.array([known[key] for key in keys], float).T.reshape(2, *steam.shape)
    boils = np.isfinite(grids["time_to_boil_min"])
    short = np.minimum(grids["peak_fluid_c"] - boiling, -1e-9)
    return np.asarray(np.where(boils, _LATENT_K * steam / water, short))


def _about_axes(bench: Bench, axes: Sequence[Axis]) -> list[Message]:
    found = []
    switches = [axis for axis in axes if bench.rig.parameter(axis.name).kind in ("choice", "flag")]
    switches += [Axis(a.name, (min(a.values), max(a.values))) for a in axes if a.name in _SWITCHES]  # type: ignore[type-var]
    settings = [
        bench.rig.replace(**{axis.name: value for axis, value in zip(switches, row, strict=True)})
        for row in itertools.product(*(set(axis.values) for axis in switches))
    ]
    for axis in axes:
        if axis.name in bench.replaced:
            found.append(
                Message("The file stands in for {name}, so varying it has no effect.", name=axis.name)
            )
        elif not any(rig.is_active(axis.name) for rig in settings):
            found.append(
                Message("With the other settings as they are, varying {name} has no effect.", name=axis.name)
            )
    lost = overridden(bench.rig.without(*(axis.name for axis in axes)), bench.conditions)
    return found + about_settings(settings) + lost + _about_places(bench, axes)


def _about_places(bench: Bench, axes: Sequence[Axis]) -> list[Message]:
    """The first warning of each kind, among the cases that stand or are put up differently."""
    own = {axis.name: axis.values for axis in axes if axis.name in _PUTTING_UP}
    found: dict[str, Message] = {}
    for row in itertools.product(*own.values()):
        for warning in about_place(bench.rig.varied(dict(zip(own, row, strict=True))), bench.conditions):
            found.setdefault(warning.template, warning)
    return list(found.values())


def _about_cases(bench: Bench, cases: Sequence[Case]) -> list[Message]:
    found, count = [], len(cases)
    if errors := [case.error for case in cases if case.error]:
        found.append(
            Message(
                "Cases that failed and have no figures: {failed} of {count}. The first: {reason}",
                failed=len(errors),
                count=count,
                reason=errors[0],
            )
        )
    if dry := sum(case.summary.get("dry_at") is not None for case in cases):
        found.append(
            Message(
                "Cases that run dry: {dry} of {count}. Their water limits their steam, not the sun.",
                dry=dry,
                count=count,
            )
        )
    if dim := sum(not case.error and case.summary["efficiency"] is None for case in cases):
        found.append(
            Message("Cases with too little light for an efficiency: {dim} of {count}.", dim=dim, count=count)
        )
    if "water_volume_l" not in cases[0].changes and not bench.rig.is_set("water_volume_l"):
        rigs = [bench.rig.varied(case.changes) for case in cases if not case.error]
        rigs += [bench.rig] * cases[0].changes.keys().isdisjoint(PARTS)
        if len(litres := {rig["water_volume_l"] for rig in rigs if rig.circuit.holds_water}) > 1:
            found.append(
                Message(
                    "The water is lowered to fit each vessel, so the cases hold from {low:g} L to {high:g} "
                    "L. "
                    "Set water_volume_l to compare like with like.",
                    low=min(litres),
                    high=max(litres),
                )
            )
    watery = [case for case in cases if case.changes.get("fluid", bench.rig["fluid"]) == "water"]
    if frozen := sum(case.summary.get("min_fluid_c", 1) <= 0 for case in watery):
        found.append(
            Message("Cases whose water starts to freeze: {frozen} of {count}.", frozen=frozen, count=count)
        )
    return found
