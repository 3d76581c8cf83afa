"""The chart of a day: the model as lines, and over it what was measured as points."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Literal

import numpy as np

from analysis.language import language, tr
from analysis.reporting.charts import (
    BLUE,
    BROWN,
    COLOURS,
    GREY,
    INK,
    ORANGE,
    PINK,
    SKY,
    Chart,
    Event,
    Panel,
    Series,
    Style,
    thinned,
)
from analysis.reporting.labels import BASES, ROLE_LABELS, liquid_label
from analysis.validation import Trial, Validation
from fielddata.channels.point_checks import Flag
from physics.arrays import Array
from physics.parameters.designs import is_flowing
from physics.results.ledger import HEAT_LOSSES
from physics.results.result import Outcome, Result

_LINE_POINTS, _TARGET_POINTS, _OTHER_POINTS = 1200, 300, 100
_PIN_COLOURS = (PINK, INK, ORANGE, SKY, BROWN)
_TEMPERATURES = ("fluid", "outlet", "inlet", "absorber", "glass", "cover", "tank_wall", "vapour", "ambient")


def course(
    outcome: Outcome, column: str, name: str, colour: str, style: Style = "line", scale: float = 1.0
) -> Series:
    """One of a run's columns, at every so many steps."""
    stride = -(-len(outcome.time_s) // _LINE_POINTS)
    return Series(name, outcome.time_s[::stride], scale * outcome.columns[column][::stride], colour, style)


def role_label(role: str, result: Outcome) -> str:
    if role != "fluid":
        return tr(ROLE_LABELS[role])
    return tr(ROLE_LABELS["outlet"] if is_flowing(result.rig) else liquid_label(result.rig))


def day_chart(
    result: Result,
    validation: Validation | None = None,
    basis: str = "beam",
    pinned: Sequence[tuple[str, Outcome]] = (),
    evaluated: tuple[Sequence[Series], Sequence[Series], Sequence[Series]] = ((), (), ()),
    part: Literal["all", "main", "details"] = "all",
) -> Chart:
    """Temperature, residuals, efficiency, heat loss and sunlight.

    Args:
        pinned: Named runs to draw faintly.
        evaluated: From the measurements alone: a temperature trend, efficiencies in per cent, heat losses.
        part: Under what is compared, "main" has only efficiency and heat loss, and "details" only the rest.
    """
    trial = validation.trial if validation else None
    efficiency = "efficiency_global" if basis == "global" else "efficiency"

    def faint(column: str, named: bool = False, scale: float = 1.0) -> list[Series]:
        return [
            course(run, column, name * named, _PIN_COLOURS[place], "faint", scale)
            for place, (name, run) in enumerate(pinned)
        ]

    gains = [*faint(efficiency, scale=100), course(result, efficiency, "", COLOURS["efficiency"], scale=100)]
    losses = [
        course(result, f"loss_{key}_w", tr(label), COLOURS[key], "area")
        for key, label in HEAT_LOSSES.items()
        if f"loss_{key}_w" in result.columns
    ]
    losses += [*faint("heat_loss_w"), course(result, "heat_loss_w", tr("Total"), INK, "thin"), *evaluated[2]]
    sunlight = []
    for role in ("dni", "ghi"):
        estimated = (
            trial is not None
            and role in trial.conditions.signals
            and trial.conditions.signals[role].estimated
        )
        name = tr("{name}, estimated", name=ROLE_LABELS[role]) if estimated else tr(ROLE_LABELS[role])
        sunlight += [course(result, f"{role}_w_m2", name, COLOURS[role], "thin"), *_points(trial, role)]
    panels = [
        Panel(
            tr("Temperature (°C)"),
            [*_temperatures(result, trial), *faint("fluid_c", True), *evaluated[0]],
            240,
        ),
        Panel(
            tr("Efficiency {basis} (%)", basis=BASES[basis]),
            [*gains, *evaluated[1]],
            110,
            efficiency_limits(gains[-1].y),
        ),
        Panel(tr("Heat loss (W)"), losses, 110),
        Panel(tr("Sunlight (W/m²)"), sunlight, 90),
    ]
    yields, details = panels[1:3], [] if trial and trial.target in ("ghi", "dni") else panels[3:]
    if validation is not None and trial is not None:
        if trial.target == "flow":
            flow = [course(result, "flow_kg_s", tr("Model"), BLUE), *_points(trial, "flow")]
            panels.insert(1, Panel(tr("Flow (kg/s)"), flow))
        error = validation.measured - validation.model
        rows, unit = thinned(error, _TARGET_POINTS), "K" if trial.unit == "°C" else trial.unit
        residuals = Series("", trial.time_s[rows], error[rows], _colour(trial.target, trial), "points")
        place = len(panels) if trial.target in ("ghi", "dni") else 1 + (trial.target == "flow")
        details.append(Panel(tr("Residual, measured − model ({unit})", unit=unit), [residuals], 70))
        panels.insert(place, details[-1])
    if part == "details":
        panels = [
            panel if place == 0 else replace(panel, height=130)
            for place, panel in enumerate(panels)
            if panel not in yields
        ]
    elif part == "main":
        panels = [
            replace(panel, series=[series for series in panel.series if not series.hidden])
            for panel in panels
            if panel not in details
        ]
    return Chart(panels, result.date, events=marked_events(trial, result) if trial else ())


def marked_events(trial: Trial, result: Result) -> tuple[Event, ...]:
    shaded = [Event(tr("Shaded"), *np.clip(span, *result.time_s[[0, -1]]).tolist()) for span in trial.shaded]
    return *shaded, *(Event(tr("Water changed"), one.time_s, one.time_s) for one in trial.changes)


def _temperatures(result: Result, trial: Trial | None) -> list[Series]:
    flowing, series = is_flowing(result.rig), []
    for role in _TEMPERATURES:
        main = role == "fluid"
        chosen = trial is not None and trial.target == role
        modelled = f"{role}_c" in result.columns and not (flowing and role == "outlet")
        logged = trial is not None and role in trial.traces
        if modelled and (main or role in ("absorber", "ambient") or logged or (flowing and role == "inlet")):
            line = course(
                result, f"{role}_c", role_label(role, result), COLOURS[role], "line" if main else "thin"
            )
            series.append(line)
            if (
                not (main or chosen or role == "ambient" or (flowing and role == "inlet"))
                and trial is not None
            ):
                series[-1] = replace(line, x=line.x[::3], y=line.y[::3], hidden=True)
        if logged and trial is not None:
            shown = chosen or role in ("fluid", "ambient") or (flowing and role in ("inlet", "outlet"))
            series += _points(trial, role, hidden=not shown, own_name=not modelled)
    if result.boiling_c is not None and result.summary["peak_fluid_c"] > result.boiling_c - 15:
        ends = result.time_s[[0, -1]]
        series.append(Series(tr("Boiling point"), ends, np.full(2, result.boiling_c), GREY, "dashed"))
    return series


def _colour(role: str, trial: Trial) -> str:
    return COLOURS["fluid" if role == trial.target and trial.column == "fluid_c" else role]


@lru_cache(maxsize=24)
def _cached_points(trial: Trial, role: str, _language: str, hidden: bool, own_name: bool) -> list[Series]:
    trace, compared = trial.traces[role], role == trial.target  # type: ignore[index]
    name = tr(ROLE_LABELS[role]) if own_name else ""
    if compared:
        name = tr("{name}, synthetic" if trial.log.synthetic else "{name}, measured", name=ROLE_LABELS[role])
    known, flagged = np.isfinite(trace.values), trace.flags > Flag.MISSING
    kinds: list[tuple[str, np.ndarray, str, Style]] = [
        (name, trace.used, _colour(role, trial), "points"),
        (tr("Not compared") * compared, known & ~trace.used & ~flagged, GREY, "rings"),
        (tr("Flagged") * compared, flagged & (trace.flags != Flag.NO_TIME), INK, "crosses"),
    ]
    series = []
    for label, mask, colour, style in kinds:
        if mask.any() and trace.used.any():
            time_s, values = trace.time_s[mask], trace.values[mask]
            if style == "crosses":
                # A wild value would flatten the plot, so it is marked at the edge of the trusted ones.
                trusted = trace.values[trace.used]
                low, high = trusted.min() - 0.1 * np.ptp(trusted), trusted.max() + 0.1 * np.ptp(trusted)
                values = np.clip(np.nan_to_num(values, nan=low), low, high)
            rows = thinned(values, _TARGET_POINTS if compared and style == "points" else _OTHER_POINTS)
            series.append(Series(label, time_s[rows], values[rows], colour, style, hidden=hidden))
    return series


def _points(trial: Trial | None, role: str, hidden: bool = False, own_name: bool = False) -> list[Series]:
    """A channel's trusted, uncompared and flagged points. They are kept, as no slider changes them."""
    if trial is None or role not in trial.traces:
        return []
    return _cached_points(trial, role, language(), hidden, own_name)


def efficiency_limits(percent: Array) -> tuple[float, float]:
    """At dusk and under cloud a ratio grows without meaning, and must not set the scale."""
    known = percent[np.isfinite(percent)]
    return (-30.0 if len(known) and known.min() < -2 else 0.0), max(
        100.0, 1.1 * float(np.percentile(known, 80)) if len(known) else 0.0
    )
