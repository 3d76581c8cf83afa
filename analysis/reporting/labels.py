"""What results and logged quantities are called, in the page, the plots and the report."""

import math
from collections.abc import Mapping
from typing import Any

from analysis.indicators import INDICATORS
from analysis.language import ROLE_LABELS as ROLE_LABELS
from analysis.language import number, tr
from physics.messages import Message
from physics.parameters import ORIGIN_KINDS, Parameter, Value
from physics.parameters.rig import Rig
from physics.results.ledger import DIM_W_M2

ENERGY_LABELS = {
    "incident": Message("Sunlight"),
    "optical_loss": Message("Optical loss"),
    "heat_loss": Message("Heat loss"),
    "stored": Message("Stored"),
    "steam": Message("Steam"),
    "delivered": Message("Delivered by the flow"),
}
MONTHS = (
    Message("Jan"), Message("Feb"), Message("Mar"), Message("Apr"), Message("May"), Message("Jun"),
    Message("Jul"), Message("Aug"), Message("Sep"), Message("Oct"), Message("Nov"), Message("Dec"),
)  # fmt: skip
BASES = {"beam": Message("on incident light"), "global": Message("on global irradiance")}
"""What an efficiency is divided by."""


def headline(
    summary: dict[str, Any], basis: str = "beam", can_boil: bool = True, holds_water: bool = False
) -> list[tuple[str, str, str, str]]:
    """A run's four main figures, each as its label, value, unit and a remark.

    A rig that holds its water is judged at its peak, as the water would be used then.
    """
    peak = tr("Peak temperature"), number(summary.get("peak_fluid_c"), ".1f"), "°C"
    efficiency = _efficiency(summary, basis, holds_water)
    heat = _kwh(summary.get("peak_useful_kwh" if holds_water else "useful_kwh"))
    at = summary["peak_useful_at"][11:16] if holds_water and summary.get("peak_useful_kwh") else None
    if not can_boil:
        final = tr("Final temperature"), number(summary.get("final_fluid_c"), ".1f"), "°C", ""
        end = tr("at {time}; {kwh} kWh at the end", time=at, kwh=_kwh(summary["useful_kwh"])) if at else ""
        label = tr("Useful heat at the peak") if holds_water else tr("Useful heat")
        return [(*peak, ""), final, (label, heat, "kWh", end), efficiency]
    useful = (
        tr("{kwh} kWh of useful heat by {time}", kwh=heat, time=at)
        if at
        else tr("{kwh} kWh of useful heat", kwh=heat)
    )
    minutes, boils = summary.get("time_to_boil_min"), tr("does not boil") if summary else ""
    if minutes is not None:
        boils = tr("boils at {time}", time=summary["boil_start"][11:16])
    dry = tr("runs dry at {time}", time=summary["dry_at"][11:16]) if summary.get("dry_at") else ""
    lasted = "–" if minutes is None else f"{minutes // 60:.0f} h {int(minutes % 60):02}"
    return [
        (*peak, useful if summary else ""),
        (tr("Time to boil"), lasted, "", boils),
        (tr("Steam"), number(summary.get("steam_kg"), ".2f"), "kg", dry),
        efficiency,
    ]


def _kwh(kwh: float | None) -> str:
    size = abs(kwh or 1.0)
    return number(kwh, ".3f" if size < 0.1 else ".2f" if size < 10 else ".1f" if size < 100 else ".0f")


def _efficiency(summary: dict[str, Any], basis: str, holds_water: bool) -> tuple[str, str, str, str]:
    key = "efficiency" + "_global" * (basis == "global")
    share, to_peak = summary.get(key), summary.get(f"{key}_to_peak")
    percent = number(share and 100 * share, ".1f")
    if holds_water and to_peak is not None:
        remark = tr(BASES[basis])
        if share is not None:
            remark = tr("{basis}; {percent} % by the end", basis=BASES[basis], percent=percent)
        return tr("Efficiency to the peak"), number(100 * to_peak, ".1f"), "%", remark
    if summary and share is None:
        return (
            tr("Daily efficiency"),
            percent,
            "",
            tr("too little light: under {least:g} W/m²", least=DIM_W_M2),
        )
    return tr("Daily efficiency"), percent, "%", tr(BASES[basis])


def energy_terms(energies: Mapping[str, float], rig: Rig) -> dict[str, float]:
    """A balance without steam, where the rig can make none."""
    return {name: energy for name, energy in energies.items() if name != "steam" or rig.can_boil}


def liquid_label(rig: Rig) -> Message:
    return ROLE_LABELS["fluid"] if rig["fluid"] == "water" else Message("Liquid")


def value_text(parameter: Parameter, value: Value) -> str:
    """A parameter's value in words, without its unit."""
    if value is None:
        return tr(parameter.automatic or "")
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, int | float):
        return number(value, ".6g")
    return tr(parameter.choices[str(value)]) if parameter.choices else str(value)


def with_unit(parameter: Parameter) -> str:
    return f"{tr(parameter.label)} ({parameter.unit})" if parameter.unit else tr(parameter.label)


def origin_text(rig: Rig, name: str) -> str:
    origin = rig.origin(name)
    kind = tr(ORIGIN_KINDS[origin.kind])
    return tr("{kind}: {note}", kind=kind, note=tr(origin.note)) if origin.note else kind


def indicator_name(key: str) -> str:
    label = INDICATORS[key].label
    return tr("{name} (fraction)", name=label) if key in ("mpe", "mape") else tr(label)


def score_text(key: str, value: float | None, unit: str) -> str:
    """An indicator, to a fixed number of places so that it does not jump about under a slider."""
    return number(value, ".4f" if key in ("r2", "mpe", "mape") else ".3g" if unit == "kg/s" else ".3f")


def estimate_texts(value: float, low: float, high: float, half: float = 0.0) -> tuple[str, str]:
    """A fitted value and its interval, to the digits that this, or else the half-width `half`, warrants.

    >>> estimate_texts(0.59823, 0.58721, 0.60925)
    ('0.598', '0.587 to 0.609')
    """
    places = 1 - math.floor(math.log10(max(half or (high - low) / 2, 1e-5 * abs(value), 1e-12)))
    value_, low_, high_ = (number(figure, f".{max(places, 0)}f") for figure in (value, low, high))
    return value_, tr("{first} to {last}", first=low_, last=high_)


def plus_minus(value: float, error: float) -> str:
    """The error to two significant digits, and the value to the same place.

    >>> plus_minus(43.217, 1.26), plus_minus(1234.0, 250.0)
    ('43.2 ± 1.3', '1230 ± 250')
    """
    if not math.isfinite(value):
        return "–"
    if not 1e-6 * abs(value) < error < math.inf:
        return f"{number(value)} ± {'0' if 0 <= error < math.inf else '?'}"
    places = 1 - math.floor(math.log10(error))
    return " ± ".join(number(round(figure, places), f".{max(places, 0)}f") for figure in (value, error))
