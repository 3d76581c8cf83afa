"""What matters most: each parameter's effect on one result, for a like change down and up."""

from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from analysis.explore.bench import Bench, Case, part
from analysis.explore.metrics import METRICS, OF_THE_PEAK, Summary, boiling_c, change_in, check_metric
from analysis.explore.spans import is_no_remedy, tidy, value_of
from physics.batch import Progress
from physics.messages import InputError, Message
from physics.parameters.rig import Rig
from physics.results.result import Result
from physics.rigs import capacity_l
from physics.weather.conditions import Conditions

if TYPE_CHECKING:
    from analysis.validation import Trial

_BY_UNIT = {"°C": 30.0}
_BY_NAME = {
    "tilt_deg": 50.0,
    "azimuth_deg": 50.0,
    "tracking_error_deg": 5.0,
    "tracking_lead": 1.0,
    "cloud_fraction": 1.0,
}
"""For parameters whose zero is arbitrary or usual, the size of which the share is taken."""


@dataclass(frozen=True)
class Move:
    """One parameter moved one way.

    Attributes:
        value: The parameter's new value.
        result, change: The metric there and its difference from the rig's; None where undefined.
        note: Why there is no figure, or that the move was cut short.
    """

    value: float
    result: float | None
    change: float | None
    note: Message | None = None


@dataclass(frozen=True)
class Effect:
    """One parameter's effect. `size` is the larger of its two changes, unsigned.

    Attributes:
        flips: A move makes the water start or stop boiling.
        only_harms: The parameter has an effect, but no move of it improves the result, unless by a fault such
            as more aiming error. Never so for the RMSE.
    """

    name: str
    label: Message
    unit: str
    value: float
    down: Move
    up: Move
    size: float
    flips: bool
    only_harms: bool = False


@dataclass(frozen=True)
class Ranking:
    """The effects on one metric, largest first.

    Attributes:
        base: The metric of the rig as it is.
        method: The change that was made, in words.
        instead: Where the metric sits on a plateau or is undefined, the key of one that tells more.
    """

    metric: str
    unit: str
    base: float | None
    effects: tuple[Effect, ...]
    method: Message
    instead: str | None
    warnings: tuple[Message, ...]

    @property
    def groups(self) -> list[tuple[Message, list[Effect]]]:
        """The effects under their headings, with what can only harm set apart."""
        titles = {
            False: Message("What can help"),
            True: Message("What can only harm, or help only as a fault"),
        }
        if self.metric == "rmse":
            titles[False] = Message("All parameters")
        found = [
            (title, [e for e in self.effects if e.only_harms == harms]) for harms, title in titles.items()
        ]
        return [(title, effects) for title, effects in found if effects]

    def to_json(self) -> dict[str, Any]:
        """What the `rank` command prints."""
        return {
            **asdict(self),
            "effects": list(map(asdict, self.effects)),
            "only_harm": [e.name for e in self.effects if e.only_harms],
            "warnings": list(self.warnings),
        }


def rank(
    rig: Rig,
    metric: str | None = None,
    conditions: Conditions | None = None,
    *,
    trial: "Trial | None" = None,
    share: float = 0.1,
    progress: Progress | None = None,
) -> Ranking:
    """Moves each numeric parameter that has an effect down and up by `share` of its value, one at a time.

    Args:
        metric: By default the RMSE if there is a log, the steam if the rig boils, and otherwise the peak.
    """
    from analysis.indicators import unit_of

    if metric is not None:
        check_metric(metric, trial is not None)
    if not 0.01 <= share <= 0.5:
        raise InputError(
            Message("The change must be from 1 % to 50 %, not {percent:g} %.", percent=100 * share)
        )
    bench = Bench.of(rig, conditions, trial)
    single = bench.single({})
    if bench.is_live(
        "water_volume_l"
    ):  # Or a smaller vessel would be credited with the effect of less water.
        bench = replace(bench, rig=bench.rig.varied({"water_volume_l": bench.rig["water_volume_l"]}))
    metric = metric or ("rmse" if trial else "steam_kg" if _boils(single.summary) else "peak_fluid_c")
    values = _values(bench, single)
    moves = {name: _moves(bench.rig, name, value, share) for name, value in values.items()}
    # The rig itself is solved among its variants, so that no difference between solvers counts as an effect.
    base, *cases = bench.run([{}, *({n: to} for n, pair in moves.items() for to, _ in pair)], progress)
    if base.error:
        raise InputError(base.error)
    effects = []
    for index, (name, pair) in enumerate(moves.items()):
        own, parameter = cases[2 * index : 2 * index + 2], bench.rig.parameter(name)
        down, up = (
            _move(metric, values[name], *to, base.summary, c) for to, c in zip(pair, own, strict=True)
        )
        size = max(abs(down.change or 0.0), abs(up.change or 0.0))
        flips = any(not case.error and _boils(case.summary) != _boils(base.summary) for case in own)
        helps = any(_helps(metric, name, values[name], move, base.summary) for move in (down, up))
        harms = metric != "rmse" and not helps and (size > 0 or (flips and metric == "time_to_boil_min"))
        effects.append(
            Effect(name, parameter.label, parameter.unit, values[name], down, up, size, flips, harms)
        )
    effects.sort(key=lambda e: (not (e.flips and metric == "time_to_boil_min"), -e.size))
    instead, plateau = _plateau(bench.rig, metric, base.summary)
    part(progress, 0, 1)(1.0)
    return Ranking(
        metric,
        unit_of("rmse", trial.unit) if trial and metric == "rmse" else METRICS[metric].unit,
        base.summary[metric],
        tuple(effects),
        Message(
            "Each parameter is moved down and up by {percent:g} % of its value, one at a time and within its "
            "limits. Temperatures move by {kelvin:g} K, the tilt and azimuth by {tilt:g}°, the tracking "
            "error by {error:g}°, and the cloud cover and the aim's lead by {cloud:g}. Choices, the site "
            "and other parameters at zero are "
            "left out.",
            percent=tidy(100 * share),
            kelvin=tidy(share * _BY_UNIT["°C"]),
            tilt=tidy(share * _BY_NAME["tilt_deg"]),
            error=tidy(share * _BY_NAME["tracking_error_deg"]),
            cloud=tidy(share * _BY_NAME["cloud_fraction"]),
        ),
        instead,
        (*plateau, *single.warnings),
    )


def _values(bench: Bench, single: Result) -> dict[str, float]:
    """The present value of each parameter that is ranked."""
    found = {}
    for name, parameter in bench.rig.parameters.items():
        if parameter.kind == "number" and parameter.group != "site" and bench.is_live(name):
            value = value_of(bench.rig, name)
            if value is None and name == "initial_temp_c":
                value = round(float(single.columns["fluid_c"][0]), 3)
            if value is not None and (value or name in _BY_NAME or parameter.unit in _BY_UNIT):
                found[name] = value
    return found


def _moves(rig: Rig, name: str, value: float, share: float) -> list[tuple[float, bool]]:
    """The value below and the value above, and whether a limit cut each short."""
    parameter = rig.parameter(name)
    low, high = parameter.low, parameter.high
    if name == "water_volume_l":
        high = max(capacity_l(rig) or high, value)
    if name == "relief_pressure_kpa":
        low = min(round(rig.site.pressure_pa / 1000, 3), value)
    step = share * _BY_NAME.get(name, _BY_UNIT.get(parameter.unit, abs(value)))
    if name == "azimuth_deg":
        return [(tidy(to % 360), False) for to in (value - step, value + step)]
    return [
        (tidy(min(max(to, low), high)), not low <= tidy(to) <= high) for to in (value - step, value + step)
    ]


def _move(metric: str, value: float, to: float, cut: bool, base: Summary, case: Case) -> Move:
    if case.error:
        return Move(to, None, None, case.error)
    if to == value:
        return Move(to, None, None, Message("Already at its limit."))
    note = Message("Cut short at its limit.") if cut else None
    if _boils(case.summary) != _boils(base):
        note = Message("The water no longer boils.") if _boils(base) else Message("The water now boils.")
    return Move(to, case.summary[metric], change_in(metric, base, case.summary), note)


def _helps(metric: str, name: str, value: float, move: Move, base: Summary) -> bool:
    if move.result is None or is_no_remedy(name, value, move.value):
        return False
    if base[metric] is None:
        return True
    return bool(move.result < base[metric] if metric == "time_to_boil_min" else move.result > base[metric])


def _boils(summary: Summary) -> bool:
    return summary["boil_start"] is not None


def _plateau(rig: Rig, metric: str, base: Summary) -> tuple[str | None, list[Message]]:
    if metric == "peak_fluid_c" and _boils(base):
        return "steam_kg", [
            Message(
                "The water boils, so its peak stays at the boiling point, {celsius:.1f} °C, whatever else "
                "improves. Rank by steam or by time to boil instead.",
                celsius=boiling_c(rig),
            )
        ]
    if metric in ("steam_kg", "time_to_boil_min") and not _boils(base):
        return "peak_fluid_c", [
            Message(
                "The rig does not boil, so small changes show little or nothing in this result. Rank by peak "
                "temperature instead."
            )
        ]
    if metric in ("steam_kg", "useful_kwh", "efficiency", *OF_THE_PEAK) and base["dry_at"]:
        return "time_to_boil_min", [
            Message(
                "The rig runs dry, so this result is limited by its water, not by the sun. Rank by time to "
                "boil instead, or turn on top_up."
            )
        ]
    if base[metric] is None:
        return "peak_fluid_c", [
            Message("This result is undefined without sun. Choose other hours or weather.")
        ]
    return None, []
