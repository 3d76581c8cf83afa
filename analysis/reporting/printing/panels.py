"""What each panel of a printed figure shows."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from analysis.evaluation import Accuracy, evaluate
from analysis.language import tr
from analysis.reporting.charts import BLUE, BROWN, GREY, INK, ORANGE, PINK, thinned
from analysis.reporting.day_chart import efficiency_limits, marked_events, role_label
from analysis.reporting.labels import BASES, ROLE_LABELS
from analysis.reporting.printing.days import Day
from analysis.reporting.printing.marks import Block, Look, Mark, Plot, line, points
from analysis.validation import Trial
from fielddata.options import Role
from physics.messages import InputError, Message
from physics.parameters.designs import is_flowing
from physics.results.ledger import HEAT_LOSSES
from physics.results.result import Outcome

PANELS = {
    "temperature": Message("Temperature"),
    "efficiency": Message("Efficiency"),
    "heat_loss": Message("Heat loss"),
    "residual": Message("Residual"),
    "sunlight": Message("Sunlight"),
    "parity": Message("Model against log"),
    "sun": Message("Modelled and logged sun"),
    "air": Message("Modelled and logged air"),
}
_MOST_POINTS, _MOST_STEPS, _MOST_BARS = 400, 2000, 30
_WEATHER = ("ambient_c", "ghi_w_m2", "dni_w_m2")
_DIM = "#59636e"


class Extras(NamedTuple):
    basis: Literal["beam", "global"]
    accuracy: Accuracy
    pinned: Sequence[tuple[str, Outcome]]


def block(name: str, days: Sequence[Day], extras: Extras) -> Block:
    def plots(marks: Callable[[Day], list[Mark]], shown: Sequence[Day] = days) -> list[Plot]:
        return [
            Plot(
                day.date,
                day.remarks,
                marks(day),
                marked_events(day.trial, day.first.result) if day.trial else (),
            )
            for day in shown
        ]

    time = tr("Time of day (hh:mm)")
    match name:
        case "temperature":
            return Block(tr("Temperature (°C)"), time, plots(lambda day: _temperature(day, extras)), "main")
        case "efficiency":
            drawn = plots(lambda day: _efficiency(day, extras))
            ends = np.array(
                [efficiency_limits(mark.y) for plot in drawn for mark in plot.marks if len(mark.y)]
            )
            title = tr("Efficiency {basis} (%)", basis=BASES[extras.basis])
            return Block(title, time, drawn, limits=(ends.min(), ends.max()))
        case "heat_loss":
            return Block(tr("Heat loss (W)"), time, plots(lambda day: _heat_loss(day, extras)))
        case "sunlight":
            return Block(tr("Sunlight (W/m²)"), time, plots(_sunlight))
        case "residual":
            unit = _compared(name, days).unit.replace("°C", "K")
            return Block(tr("Log − model ({unit})", unit=unit), time, plots(_residuals), "residual")
        case "parity":
            return _parity(days, _compared(name, days))
    roles: tuple[Role, ...] = ("ghi", "dni") if name == "sun" else ("ambient",)
    role = next((one for one in roles if all(day.log and day.log.channel(one) for day in days)), None)
    if role is None:
        raise InputError(
            Message(
                "The panel “{panel}” needs {role} in the log of every day.", panel=PANELS[name], role=roles[0]
            )
        )
    title = tr("Sunlight (W/m²)") if name == "sun" else tr("Temperature (°C)")
    return Block(title, time, plots(_against_log, [day.predicting(role) for day in days]))


def _compared(name: str, days: Sequence[Day]) -> Trial:
    """The first day's trial, if all days compare the same quantity."""
    if days[0].trial is None or len({day.trial and day.trial.target for day in days}) > 1:
        raise InputError(
            Message(
                "The panel “{panel}” needs a log for every day, with the same quantity compared in each.",
                panel=PANELS[name],
            )
        )
    return days[0].trial


def _curve(name: str, run: Outcome, column: str, look: Look, scale: float = 1.0) -> Mark:
    rows = thinned(run.columns[column], _MOST_STEPS)
    return Mark(name, run.time_s[rows], scale * run.columns[column][rows], look)


def _curves(
    day: Day, column: str, name: str, pinned: Sequence[tuple[str, Outcome]] = (), scale: float = 1.0
) -> list[Mark]:
    """One for each value, or else one called `name`; then the pinned runs."""
    runs: list[tuple[str, Outcome]] = [(own or name, run.result) for own, run in day.runs.items()]
    if column in _WEATHER and _is_same(day, column):
        runs = [(name, day.first.result)]
    return [
        _curve(own, run, column, line(place), scale)
        for place, (own, run) in enumerate([*runs, *pinned])
        if column in run.columns
    ]


def _is_same(day: Day, column: str) -> bool:
    first = day.first.result.columns[column]
    return all(np.array_equal(run.result.columns.get(column, ()), first) for run in day.runs.values())


def _logged(label: str, trial: Trial) -> str:
    return tr("{name}, synthetic", name=label) if trial.log.synthetic else tr("{name}, measured", name=label)


def _readings(trial: Trial | None, role: Role, look: Look, label: str = "") -> list[Mark]:
    if trial is None or role not in trial.traces:
        return []
    trace = trial.traces[role]
    time_s, values = trace.time_s[trace.used], trace.values[trace.used]
    rows = thinned(values, _MOST_POINTS)
    return [Mark(_logged(label or ROLE_LABELS[role], trial), time_s[rows], values[rows], look)]


def _input(day: Day, role: Role, column: str, look: Look) -> list[Mark]:
    """What drove the runs, named for where it came from. Nothing, if the values change it."""
    if not _is_same(day, column):
        return []
    label, signal = ROLE_LABELS[role], day.signals.get(role)
    if signal is None:
        name = tr("{name}, model", name=label)
    else:
        name = (
            tr("{name}, estimated", name=label)
            if signal.estimated
            else tr("{name}, from the log", name=label)
        )
    return [_curve(name, day.first.result, column, look)]


def _label(day: Day, trial: Trial) -> str:
    return role_label("fluid" if trial.column == "fluid_c" else trial.target, day.first.result)


def _against_log(day: Day, pinned: Sequence[tuple[str, Outcome]] = ()) -> list[Mark]:
    trial, fitted = day.trial, day.fitted
    assert trial is not None
    label = _label(day, trial)
    marks = _readings(trial, trial.target, points(0, INK), label)
    marks += _curves(day, trial.column, tr("{name}, model", name=label), pinned)
    if fitted and fitted.low is not None and fitted.high is not None:
        middle, half = (fitted.high + fitted.low) / 2, (fitted.high - fitted.low) / 2
        marks.append(Mark(tr("95 % band"), fitted.curve_s, middle, {"color": BLUE}, half, is_band=True))
    return marks


def _temperature(day: Day, extras: Extras) -> list[Mark]:
    trial, result = day.trial, day.first.result
    if trial and trial.unit == "°C":
        marks = _against_log(day, extras.pinned)
    else:
        marks = _curves(day, "fluid_c", tr("{name}, model", name=role_label("fluid", result)), extras.pinned)
    target = trial and trial.target
    if is_flowing(result.rig) and target != "inlet" and "inlet_c" in result.columns:
        marks += _input(day, "inlet", "inlet_c", line(6, 0.7, PINK))
    return marks + (_input(day, "ambient", "ambient_c", line(7, 0.9, _DIM)) if target != "ambient" else [])


def _efficiency(day: Day, extras: Extras) -> list[Mark]:
    column = "efficiency_global" if extras.basis == "global" else "efficiency"
    marks = _curves(day, column, tr("Model"), extras.pinned, 100)
    # The saw-tooth of a rig that is turned by hand would blot the plot.
    marks = [replace(mark, look=mark.look | {"lw": 0.6}) for mark in marks]
    if day.log is None or day.trial is None or len(day.runs) > 1:  # A value may change what the log gives.
        return marks
    try:
        found = evaluate(day.first.result.rig, day.log, day.selection, extras.accuracy, extras.basis)
    except InputError:
        return marks
    if own := found.interval or found.instantaneous:
        rows = np.flatnonzero(np.isfinite(own.value))
        rows = rows[:: len(rows) // _MOST_BARS + 1]
        name = tr("From the synthetic log") if found.synthetic else tr("From measurements")
        marks.append(
            Mark(
                name,
                own.time_s[rows],
                100 * own.value[rows],
                points(0, INK, filled=True),
                100 * own.error[rows],
            )
        )
    return marks


def _heat_loss(day: Day, extras: Extras) -> list[Mark]:
    marks, result = (
        _curves(day, "heat_loss_w", tr("{name}, model", name=tr("Total")), extras.pinned),
        day.first.result,
    )
    if len(marks) > 1:
        return marks
    parts = [(key, label) for key, label in HEAT_LOSSES.items() if f"loss_{key}_w" in result.columns]
    return marks + [
        _curve(tr(label), result, f"loss_{key}_w", line(place, 0.8))
        for place, (key, label) in enumerate(parts, 1)
        if result.columns[f"loss_{key}_w"].any()
    ]


def _sunlight(day: Day) -> list[Mark]:
    if day.trial and day.trial.target in ("ghi", "dni"):
        return _against_log(day)
    beam = _input(day, "dni", "dni_w_m2", line(0, colour=ORANGE))
    if not beam:
        return [
            _curve(f"{tr(ROLE_LABELS['dni'])}, {name}", run.result, "dni_w_m2", line(place))
            for place, (name, run) in enumerate(day.runs.items())
        ]
    return beam + _input(day, "ghi", "ghi_w_m2", line(1, colour=BROWN))


def _residuals(day: Day) -> list[Mark]:
    marks = []
    for place, (name, own) in enumerate(day.validations.items()):
        rows = thinned(error := own.measured - own.model, _MOST_POINTS)
        name = name or tr(_label(day, own.trial))
        marks.append(
            Mark(name, own.time_s[rows], error[rows], points(place, "" if len(day.runs) > 1 else INK))
        )
    return marks


def _parity(days: Sequence[Day], trial: Trial) -> Block:
    """A shape for each day, filled if it was held out; or a shape for each value."""
    marks = []
    for index, day in enumerate(days):
        for place, (name, own) in enumerate(day.validations.items()):
            rows = thinned(own.measured - own.model, _MOST_POINTS)
            look = points(place) if name else points(index, filled=bool(day.fitted and day.fitted.held_out))
            name = name or ", ".join((day.date, *day.remarks))
            marks.append(Mark(name, own.measured[rows], own.model[rows], look))
    every = np.concatenate([values for mark in marks for values in (mark.x, mark.y)])
    margin = 0.05 * (float(np.ptp(every)) or 1.0)
    ends = np.array([every.min() - margin, every.max() + margin])
    marks.append(Mark(tr("1:1 line"), ends, ends, line(0, 0.7, GREY)))
    label = _label(days[0], trial)
    logged = {_logged(label, day.trial) for day in days if day.trial}
    x_title = logged.pop() if len(logged) == 1 else tr("{name}, from the log", name=label)
    titles = (f"{title} ({trial.unit})" for title in (tr("{name}, model", name=label), x_title))
    return Block(next(titles), next(titles), [Plot("", (), marks)], "parity", (ends[0], ends[1]))
