"""What differs between pinned scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from analysis.explore.metrics import METRICS, metrics_of
from physics.messages import InputError, Message
from physics.parameters import PARAMETERS
from physics.parameters.rig import Rig
from physics.results.result import Result

MAX_PINS = 5
_INPUTS = {
    "dni": Message("Source of the beam"),
    "ambient": Message("Source of the air temperature"),
    "wind": Message("Source of the wind"),
    "inlet": Message("Source of the inlet temperature"),
    "flow": Message("Source of the flow"),
}


@dataclass(frozen=True)
class Row:
    """One value for each scenario: a number, a flag, text or a label, or None where it has no such thing."""

    key: str
    label: Message
    unit: str
    values: tuple[Any, ...]


@dataclass(frozen=True)
class Differences:
    """The rows in which the scenarios differ. `parameters` includes the rig and its weather's source."""

    parameters: tuple[Row, ...]
    results: tuple[Row, ...]
    warnings: tuple[Message, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {name: list(rows) for name, rows in asdict(self).items()}


def differences(results: Sequence[Result]) -> Differences:
    """Compares up to `MAX_PINS` runs of any rigs, and the present one beside them."""
    if len(results) > MAX_PINS + 1:
        raise InputError(Message("At most {most} scenarios can be pinned. Remove one first.", most=MAX_PINS))
    figures = (
        Row(key, metric.label, metric.unit, tuple(_figure(result, key) for result in results))
        for key, metric in METRICS.items()
    )
    warnings = []
    if len({(result.time_s[0], result.time_s[-1]) for result in results}) > 1:
        warnings.append(Message("These runs cover different hours, so their totals are not like for like."))
    return Differences(
        tuple(filter(_differs, _settings(results))), tuple(filter(_differs, figures)), tuple(warnings)
    )


def _figure(result: Result, key: str) -> object:
    return result.summary.get(key) if key in metrics_of(result.rig.can_boil) else None


def _settings(results: Sequence[Result]) -> Iterator[Row]:
    rigs = [result.rig for result in results]
    yield Row("rig", Message("Rig"), "", tuple(rig.label for rig in rigs))
    for name, parameter in PARAMETERS.items():
        values = tuple(str(r.date) if name == "date" else _shown(r.rig, name) for r in results)
        yield Row(name, parameter.label, parameter.unit, values)
    for role, label in _INPUTS.items():
        sources = tuple(result.sources.get(role) for result in results)
        if len(set(sources) - {None}) > 1:
            yield Row(f"source_{role}", label, "", sources)


def _shown(rig: Rig, name: str) -> object:
    if name not in rig or not rig.is_active(name):
        return None
    parameter, value = rig.parameter(name), rig[name]
    return parameter.automatic if value is None else parameter.choices.get(value, value)


def _differs(row: Row) -> bool:
    return len({f"{value:.9g}" if isinstance(value, float) else value for value in row.values}) > 1
