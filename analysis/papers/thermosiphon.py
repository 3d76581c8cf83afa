"""The Makurdi thermosiphon: its flow, efficiency and heat losses on three days in May 2019."""

from collections.abc import Iterator, Mapping

import numpy as np

from analysis.evaluation.loss_equations import tank_loss
from analysis.papers import tables
from analysis.papers.records import (
    Curves,
    Experiment,
    Paper,
    Row,
    Series,
    Variant,
    concentration_row,
    hours,
    line,
    misfit_rows,
    published_table,
    stated,
)
from physics import Result, preset, simulate
from physics.heat.fluids import ZERO_C, liquid
from physics.messages import Message
from physics.parameters import Origin
from physics.weather.clock import clock_text

WARM_UP_S = 1200
"""Assumed: how long the trough had been in the sun when flow was first seen."""
_DAYS = {row["date"]: row for row in published_table("thermosiphon-days")}
_FIRST = "2019-05-12"
_TANK_DIAMETERS_M, _TANK_HEIGHT_M, _GLASS_FIBRE_W_M_K = (0.234, 0.3), 0.32, 0.045  # Table 1


def _experiment(date: str, row: Mapping[str, str]) -> Experiment:
    rig = stated(preset("thermosiphon"), Origin("published"), date=date)
    origin = Origin("assumed", Message("Twenty minutes before the paper first saw flow"))
    rig = stated(rig, origin, start=clock_text(3600 * hours(row["flow_start"]) - WARM_UP_S))
    return Experiment(date, Message("{day} May 2019", day=rig["date"].day), rig)


PAPER = Paper(
    "thermosiphon",
    Message("Heat losses of a thermosiphon trough in Makurdi"),
    "Abiem, L. T. and Akoshile, C. O. (2021). Experimental investigation of heat losses from a heat pipe "
    "based parabolic trough collector used for direct steam generation. Journal of Energy Research and "
    "Reviews 8(3), 31–39. doi:10.9734/JENRR/2021/v8i330213",
    Message(
        "A tracking trough of 1.5 m² boiled the water of a 12 L tank with no pump. On three days the paper "
        "measured the flow and the efficiency, and worked out the heat lost by the receiver, the pipes and "
        "the tank."
    ),
    (
        Message(
            "The paper gives no reflectance. Ours is calibrated to its peak efficiency, so their agreement "
            "validates nothing. The flow is not tuned: it is of the measured order, but lower."
        ),
        Message(
            "The measured flow stopped with the riser at 65–73 °C, when the model is near boiling and flows "
            "on. The sky of those days is unpublished, and water was added during the tests."
        ),
        Message(
            "The published losses of about 1,000 kWh a day are impossible for a collector that receives "
            "about 10. They look like sums of readings in watts."
        ),
        Message(
            "The paper blames the tank for 83 % of the loss. With its eq. 2 mended, the black receiver loses "
            "more than the tank, so a selective coating would gain more than thicker lagging."
        ),
    ),
    tuple(_experiment(date, row) for date, row in _DAYS.items()),
    (
        Variant("two-axis", Message("Two-axis tracking, as in the text"), {"tracking": "two-axis"}),
        Variant("ns", Message("North–south axis, as in Table 1"), {"tracking": "ns"}),
    ),
    tables.THERMOSIPHON,
)


def compare() -> list[Row]:
    runs = {one.key: simulate(one.rig) for one in PAPER.experiments}
    efficiencies = list(_efficiencies(runs))
    why = Message(
        "The tube's diameter was inferred from this ratio. Over its whole surface it is π times less."
    )
    return [
        concentration_row(runs[_FIRST].rig, 35.2, why, calibrated=True),
        *efficiencies,
        *misfit_rows(efficiencies, "%"),
        *_other_reflectances(),
        *_performance(runs),
        *_losses(runs[_FIRST]),
    ]


def curves() -> Curves:
    return Curves(
        Message("The flow on the three days, not tuned, and the measured peaks"),
        Message("Flow (kg/s)"),
        [line(one.label, one.key, simulate(one.rig), "flow_kg_s") for one in PAPER.experiments],
        [
            Series(
                Message("{test}, measured peak", test=one.label),
                one.key,
                [hours(_DAYS[one.key]["peak_flow_time"])],
                [float(_DAYS[one.key]["peak_flow_kg_s"])],
            )
            for one in PAPER.experiments
        ],
    )


def peak_efficiency(run: Result) -> float:
    """The highest value of eq. 1, ṁ c (outlet − inlet) ÷ (GHI × aperture), once the warm-up has passed."""
    water, seen = liquid("water"), run.time_s >= run.time_s[0] + WARM_UP_S
    flow, inlet, outlet, ghi = (
        run.columns[name][seen] for name in ("flow_kg_s", "inlet_c", "outlet_c", "ghi_w_m2")
    )
    gain_w = flow * water.cp(water.level(ZERO_C + (inlet + outlet) / 2)) * (outlet - inlet)
    return float(np.max(gain_w / (ghi * run.rig["aperture_width_m"] * run.rig["length_m"])))


def _efficiencies(runs: Mapping[str, Result]) -> Iterator[Row]:
    for one in PAPER.experiments:
        yield Row(
            f"efficiency-{one.key}",
            Message("Peak efficiency by eq. 1, on global irradiance, {day}", day=one.label),
            "%",
            100 * peak_efficiency(runs[one.key]),
            Message(
                "One reflectance, {reflectance:g}, was chosen to match the mean of the three days. Their "
                "irradiance is unpublished, so all three run under one clear sky.",
                reflectance=one.rig["reflectance"],
            ),
            float(_DAYS[one.key]["peak_efficiency_percent"]),
            "measured",
            calibrated=True,
        )


def _other_reflectances() -> Iterator[Row]:
    """What the calibration gives under other assumptions. The efficiency is linear in the reflectance."""
    target = np.mean([float(row["peak_efficiency_percent"]) for row in _DAYS.values()]) / 100
    for key, quantity, changes in (
        ("hazy", Message("Reflectance that would match at a turbidity of 6.3"), {"linke_turbidity": 6.3}),
        ("cloudy", Message("Reflectance that would match under 30 % cloud"), {"cloud_fraction": 0.3}),
        ("air", Message("Reflectance that would match with air in the glass"), {"envelope": "air"}),
    ):
        rigs = [one.rig.replace(**changes, end="13:00") for one in PAPER.experiments]
        low, high = (
            np.mean([peak_efficiency(simulate(rig.replace(reflectance=one))) for rig in rigs])
            for one in (0.6, 1)
        )
        yield Row(
            f"reflectance-{key}",
            quantity,
            "",
            float(0.6 + 0.4 * (target - low) / (high - low)),
            Message(
                "The calibrated reflectance rests on an assumed sky and vacuum, so it does not measure the "
                "mirror."
            ),
            calibrated=True,
        )


def _performance(runs: Mapping[str, Result]) -> Iterator[Row]:
    for one in PAPER.experiments:
        yield Row(
            f"flow-{one.key}",
            Message("Peak flow, {day}", day=one.label),
            "kg/s",
            float(runs[one.key].columns["flow_kg_s"].max()),
            Message(
                "Not tuned. Pipe lengths and fittings are assumed, and the model gives steam in the riser no "
                "lift."
            ),
            float(_DAYS[one.key]["peak_flow_kg_s"]),
            "measured",
        )
    for one in PAPER.experiments:
        run, day = runs[one.key], _DAYS[one.key]
        yield Row(
            f"flow-end-{one.key}",
            Message(
                "Riser at {time}, when the measured flow stopped, {day}", time=day["flow_end"], day=one.label
            ),
            "°C",
            float(np.interp(3600 * hours(day["flow_end"]), run.time_s, run.columns["riser_c"])),
            Message(
                "The model still flows then. It has a clear sky, an assumed fill of 12 L and no added "
                "water, and the paper's sensor sat on the outside of the pipe."
            ),
            float(day["flow_end_c"]),
            "measured",
        )
    yield Row(
        "steam-temperature",
        Message("Highest water temperature"),
        "°C",
        max(run.summary["peak_fluid_c"] for run in runs.values()),
        Message("The boiling point at the published 120 kPa. It shows only that the model boils."),
        105.0,
        "measured",
    )


def _losses(run: Result) -> Iterator[Row]:
    fitted_w = [_loss_at_100(row) for row in _DAYS.values()]
    shares = [float(row["tank_loss_kwh"]) / float(row["total_loss_kwh"]) for row in _DAYS.values()]
    tank_w = [share * loss for share, loss in zip(shares, fitted_w, strict=True)]
    yield Row(
        "tank-wall",
        Message("Loss through the tank's wall by eq. 3, 70 K above the air"),
        "W",
        float(tank_loss(ZERO_C + 100, ZERO_C + 30, _TANK_DIAMETERS_M, (_GLASS_FIBRE_W_M_K,), _TANK_HEIGHT_M)),
        Message(
            "The published range is the tank's share of Table 3's loss at 100 °C. The paper gives neither "
            "the air's temperature nor the thickness of the steel, which thins the lagging."
        ),
        min(tank_w),
        "calculated",
        max(tank_w),
    )
    yield Row(
        "loss-at-100",
        Message("Whole loss with the water at 100 °C"),
        "W",
        float(run.columns["heat_loss_w"][np.argmax(run.columns["fluid_c"] >= 100)]),
        Message(
            "The paper's eq. 2 has an area too many, which hides most of the receiver's radiation. Ours also "
            "counts the tank's ends, and the sunlight that the glass absorbs and loses again."
        ),
        min(fitted_w),
        "calculated",
        max(fitted_w),
    )
    yield Row(
        "tank-share",
        Message("The tank's share of the day's loss"),
        "%",
        100 * run.breakdown_wh["tank"] / run.energy_wh["heat_loss"],
        Message("With eq. 2 mended, the receiver loses more than the tank."),
        100 * min(shares),
        "calculated",
        100 * max(shares),
    )
    yield Row(
        "daily-loss",
        Message("Heat lost on 12 May"),
        "kWh",
        run.energy_wh["heat_loss"] / 1000,
        Message(
            "The published figure cannot be in kWh: in our run only {incident:.1f} kWh reach the collector.",
            incident=run.energy_wh["incident"] / 1000,
        ),
        float(_DAYS[_FIRST]["total_loss_kwh"]),
        "calculated",
    )


def _loss_at_100(row: Mapping[str, str]) -> float:
    """Watts, from Table 3's parabola of the water's temperature against the loss."""
    return float(np.roots([float(row["fit_x2"]), float(row["fit_x1"]), float(row["fit_x0"]) - 100]).min())
