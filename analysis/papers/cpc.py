"""The Ouagadougou CPC: three reflectances on four April days, in the paper's model and in the full one."""

from collections.abc import Iterator, Mapping

import numpy as np

from analysis.papers import tables
from analysis.papers.gauss_seidel import march
from analysis.papers.records import (
    Band,
    Curves,
    Experiment,
    Paper,
    Row,
    Variant,
    line,
    published_table,
    stated,
)
from physics import Result, preset, simulate
from physics.heat.fluids import ZERO_C
from physics.messages import Message
from physics.parameters import Origin

REFLECTANCES = (0.68, 0.85, 0.95)
PLATEAU_C = (107.0, 108.0)
"""Measured on 2 April."""
ALL_DAYS_C = (105.0, 110.0)
"""The range of the measured daily peaks."""
_DAYS = {row["date"]: row for row in published_table("cpc-peaks")}
_FIRST = "2021-04-02"
_TURBIDITY = {"812": 8, "700": 10}
"""Calibrated to the paper's modelled peak of global irradiance, W/m²."""


def _key(date: str, reflectance: float) -> str:
    return f"{date}-{reflectance}"


def _day(date: str) -> int:
    return int(date[-2:])


def _experiment(date: str, reflectance: float) -> Experiment:
    peak = _DAYS[date]["modelled_ghi_w_m2"]
    rig = stated(preset("cpc"), Origin("published"), model="published", date=date, reflectance=reflectance)
    note = Message("To the paper's modelled {peak} W/m² on {day} April", peak=peak, day=_day(date))
    return Experiment(
        _key(date, reflectance),
        Message("{day} April 2021, reflectance {reflectance:g}", day=_day(date), reflectance=reflectance),
        stated(rig, Origin("calibrated", note), linke_turbidity=_TURBIDITY[peak]),
    )


PAPER = Paper(
    "cpc",
    Message("Mirror reflectance of a CPC boiler in Ouagadougou"),
    "Influence of the mirror reflectance coefficient on the performance of the compound parabolic trough "
    "concentrator (CPC): numerical and experimental simulation in a Sahelian environment. "
    "Université Joseph Ki-Zerbo, Ouagadougou. progres.ujkz.gov.bf/publications/4005/details",
    Message(
        "A glazed CPC was filled with water each morning and logged for ten hours. The paper models it with "
        "reflectances of 0.68, 0.85 and 0.95, and finds that 0.68 comes closest to the measured water "
        "temperature. It gives no dimensions, so ours are assumed."
    ),
    (
        Message(
            "The paper's model never boils: its water reaches 120 to 180 °C, which needs 2 to 10 bar. "
            "The measured water peaks at 105–110 °C, as water boiling at about 1.3 bar would. That plateau "
            "is our inference: the paper says that the peaks follow the sun."
        ),
        Message(
            "In the full model the water holds at that plateau with all three reflectances. A better mirror "
            "boils it sooner and gives more steam, but does not make it hotter."
        ),
        Message(
            "If the water boiled, 0.68 is not a measurement of the mirror. A model without boiling can only "
            "stay near the "
            "plateau by letting in less light, and it picks 0.68 even from a boiler whose mirror reflects "
            "0.95. To find the reflectance, fit the full model to the morning's warm-up, or weigh the water "
            "that boiled away."
        ),
    ),
    tuple(_experiment(date, reflectance) for date in _DAYS for reflectance in REFLECTANCES),
    (
        Variant("published", Message("The paper's model, without boiling"), {"model": "published"}),
        Variant("full", Message("Full model, with boiling"), {"model": "full"}),
    ),
    tables.CPC,
)


def compare() -> list[Row]:
    published = {one.key: simulate(one.rig) for one in PAPER.experiments}
    full = {reflectance: _run(_FIRST, reflectance, "full") for reflectance in REFLECTANCES}
    return [
        *_sky(published),
        *_peaks(published),
        *_disagreements(published),
        *_boiling(full),
        *_methods(published, full),
    ]


def curves() -> Curves:
    lines = [
        line(
            Message("{model}: {reflectance:g}", model=variant.label, reflectance=reflectance),
            str(reflectance),
            _run(_FIRST, reflectance, variant.key),
            "fluid_c",
            dashed=variant.key == "published",
        )
        for variant in PAPER.variants
        for reflectance in REFLECTANCES
    ]
    return Curves(
        Message("The water on 2 April 2021 for three reflectances, without and with boiling"),
        Message("Water temperature (°C)"),
        lines,
        bands=[Band(Message("Measured peak"), *PLATEAU_C)],
    )


def _run(date: str, reflectance: float, model: str) -> Result:
    return simulate(PAPER.rig(_key(date, reflectance), model))


def _sky(runs: Mapping[str, Result]) -> Iterator[Row]:
    peaks = {date: float(runs[_key(date, 0.68)].columns["ghi_w_m2"].max()) for date in _DAYS}
    for date, row in _DAYS.items():
        yield Row(
            f"ghi-{date}",
            Message("Peak global irradiance, EUFRAT sky, {day} April", day=_day(date)),
            "W/m²",
            peaks[date],
            Message(
                "The paper states no turbidity; {turbidity} was chosen to match. It measured {measured} "
                "W/m².",
                turbidity=_TURBIDITY[row["modelled_ghi_w_m2"]],
                measured=row["measured_ghi_w_m2"],
            ),
            float(row["modelled_ghi_w_m2"]),
            "modelled",
            calibrated=True,
        )


def _peaks(runs: Mapping[str, Result]) -> Iterator[Row]:
    for date, row in _DAYS.items():
        for reflectance in REFLECTANCES:
            run = runs[_key(date, reflectance)]
            hazy = row["modelled_ghi_w_m2"] != _DAYS[_FIRST]["modelled_ghi_w_m2"]
            calibrated = reflectance == 0.68 and not hazy  # The paper gives one peak for 2 and 9 April.
            if calibrated:
                why = Message(
                    "The mean number of reflections, {count:g}, was chosen to match. It is too high for a "
                    "real CPC of this shape, and also stands for unknown dimensions and missing losses.",
                    count=run.rig["mean_reflections"],
                )
            elif hazy and reflectance != 0.68:
                why = Message(
                    "The paper's peaks rise by 40 K and then 20 K on the clear days, but by 12 K and then 30 "
                    "K on the hazy ones. No smooth law gives both."
                )
            else:
                why = Message(
                    "Follows from the calibration to 120 °C and from assumed dimensions and materials."
                )
            yield Row(
                f"peak-{date}-{reflectance}",
                Message(
                    "Peak water temperature, paper's model, {day} April, reflectance {reflectance:g}",
                    day=_day(date),
                    reflectance=reflectance,
                ),
                "°C",
                run.summary["peak_fluid_c"],
                why,
                float(row[f"peak_c_at_{reflectance}"]),
                "modelled",
                calibrated=calibrated,
            )


def _disagreements(runs: Mapping[str, Result]) -> Iterator[Row]:
    run = runs[_key(_FIRST, 0.68)]
    noon, small = run.time_s[run.columns["ghi_w_m2"].argmax()], simulate(run.rig.replace(water_volume_l=1))
    late_h, small_h = ((one.time_s[one.columns["fluid_c"].argmax()] - noon) / 3600 for one in (run, small))
    yield Row(
        "peak-delay",
        Message("Delay of the water's peak after solar noon, paper's model, 2 April"),
        "h",
        float(late_h),
        Message(
            "The paper's curves peak at noon. The assumed {litres:g} L delay ours; with 1 L the delay is "
            "{delay:.1f} h.",
            litres=run.rig["water_volume_l"],
            delay=float(small_h),
        ),
        0.0,
        "modelled",
    )
    hazy = [row for row in published_table("cpc-indicators") if row["date"] == "2021-04-06"]
    yield Row(
        "own-rmse",
        Message("Reflectance with the least RMSE in the paper's own tables, 6 April"),
        "",
        float(min(hazy, key=lambda row: float(row["rmse"]))["reflectance"]),
        Message("The paper concludes for 0.68, which its RMSE favours on the other three days only."),
        0.68,
        "calculated",
    )


def _boiling(full: Mapping[float, Result]) -> Iterator[Row]:
    for reflectance, run in full.items():
        yield Row(
            f"plateau-{reflectance}",
            Message(
                "Peak water temperature, full model, 2 April, reflectance {reflectance:g}",
                reflectance=reflectance,
            ),
            "°C",
            run.summary["peak_fluid_c"],
            Message(
                "The relief pressure was inferred from this figure, so a constant would match as well. "
                "Every reflectance reaches it."
            ),
            PLATEAU_C[0],
            "measured",
            PLATEAU_C[1],
            calibrated=True,
        )
    yield Row(
        "plateau-hazy",
        Message("Peak water temperature, full model, 6 April, reflectance 0.68"),
        "°C",
        _run("2021-04-06", 0.68, "full").summary["peak_fluid_c"],
        Message(
            "The paper's range for all its days. Once the water boils, the inferred pressure sets this too."
        ),
        ALL_DAYS_C[0],
        "measured",
        ALL_DAYS_C[1],
        calibrated=True,
    )
    for reflectance, run in full.items():
        yield Row(
            f"steam-{reflectance}",
            Message("Steam, full model, 2 April, reflectance {reflectance:g}", reflectance=reflectance),
            "kg",
            run.summary["steam_kg"],
            Message("The paper reports no steam. The amount depends on the assumed dimensions."),
        )


def _methods(published: Mapping[str, Result], full: Mapping[float, Result]) -> Iterator[Row]:
    water = {reflectance: published[_key(_FIRST, reflectance)] for reflectance in REFLECTANCES}
    boiler = full[0.95].columns["fluid_c"]
    yield Row(
        "picked-reflectance",
        Message("Reflectance that the paper's method picks for a boiler whose mirror reflects 0.95"),
        "",
        min(water, key=lambda one: float(np.mean((water[one].columns["fluid_c"] - boiler) ** 2))),
        Message("Of the paper's three, the one with the least RMSE against the full model on 2 April."),
    )
    fast = water[0.68]
    yield Row(
        "gauss-seidel",
        Message("Largest gap in the water temperature between Gauss–Seidel and the fast solver"),
        "K",
        float(np.abs(march(fast.rig).fluid - ZERO_C - fast.columns["fluid_c"]).max()),
        Message("The paper's own method, on 2 April at 0.68. It checks the solver, not the model."),
    )
