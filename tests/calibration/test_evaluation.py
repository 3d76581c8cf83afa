"""Evaluations of made-up logs whose answers are worked out by hand, and of the real ones."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from analysis.evaluation import ACCURACIES, Accuracy, evaluate, read_accuracy, trend_line
from analysis.validation import prepare
from fielddata import ReadOptions, read_log
from fielddata.rigfile import find_rig
from physics import InputError, preset

LOGS = Path(__file__).parents[2] / "sample_data" / "logs"
HEADINGS = {
    "fluid": "Water (C)",
    "inlet": "T_in (C)",
    "outlet": "T_out (C)",
    "absorber": "Absorber (C)",
    "ambient": "Ambient (C)",
    "flow": "flow (kg/s)",
    "dni": "DNI (W/m2)",
    "ghi": "GHI (W/m2)",
    "focus": "focus",
    "wind": "wind (m/s)",
}
EXACT = Accuracy(**dict.fromkeys(ACCURACIES, 0))
BATCH = preset("elastica", length_m=1, water_volume_l=3, tracking="two-axis")
PUMPED = preset("pumped", length_m=2)


def log_of(minutes, **columns):
    """A log from 10:00, with every flagged point kept, as made-up columns are often constant."""
    table = np.column_stack([np.broadcast_to(values, len(minutes)) for values in columns.values()])
    stamps = np.datetime64("2021-04-02T10:00:00") + (60 * np.asarray(minutes)).astype("timedelta64[s]")
    rows = [",".join([str(stamp), *map(str, row.round(6))]) for stamp, row in zip(stamps, table, strict=True)]
    text = "\n".join([",".join(["time", *map(HEADINGS.get, columns)]), *rows])
    return read_log(text.encode(), ReadOptions(keep_flagged=True), name="made-up.csv")


def said(found, words):
    return any(words in warning for warning in found.warnings)


def test_interval_efficiency_and_its_error():
    log = log_of([0, 10, 20], fluid=[30, 40, 48], ambient=30, ghi=[700, 900, 900])
    accuracy = EXACT.model_copy(update={"repeatability_k": 0.2, "irradiance_percent": 5, "volume_percent": 2})
    found = evaluate(BATCH, log, accuracy=accuracy)
    # 3 L at 995.6 kg/m³, 4180 J/kg K: 124.85 kJ of 480 kJ, then 99.9 kJ of 540 kJ.
    assert (found.basis, found.estimated, found.column) == ("global", False, "efficiency_global")
    assert found.interval.time_s.tolist() == [36_300, 36_900]
    assert found.interval.value == pytest.approx([0.2601, 0.1850], rel=1e-3)
    assert found.interval.overall.value == pytest.approx(224.75 / 1020, rel=1e-3)
    # √(0.05² + 0.02² + 2 × (0.2/10)²) = 6.083 %
    assert found.interval.error[0] == pytest.approx(0.2601 * 0.06083, rel=2e-3)
    assert found.interval.incident_wh.error == pytest.approx(0.05 * 1020 / 3.6, rel=1e-3)


def test_an_estimated_beam_is_marked_and_widens_the_error():
    log = log_of([0, 10, 20], fluid=[30, 40, 48], ghi=[700, 720, 740])
    found = evaluate(BATCH, log, basis="beam")
    assert found.estimated and said(found, "estimated") and not said(evaluate(BATCH, log), "estimated")
    assert np.all(found.interval.error > 0.25 * found.interval.value)


def test_flow_efficiency_and_its_error():
    log = log_of(np.arange(13), inlet=30, outlet=40, flow=0.02, dni=800)
    found = evaluate(
        PUMPED, log, accuracy=EXACT.model_copy(update={"temperature_k": 0.15, "flow_percent": 3})
    )
    # 0.02 × 4180 × 10 ÷ 1600, with √(0.03² + 2 × 0.015²) = 3.674 %
    assert found.basis == "beam" and found.interval is None
    assert found.instantaneous.value == pytest.approx(0.5225, rel=1e-3)
    assert found.instantaneous.error == pytest.approx(0.5225 * 0.03674, rel=2e-3)
    assert "ambient" in found.missing["curve"] and "ambient" in found.missing["losses"]
    assert "ghi" in evaluate(PUMPED, log, basis="global").missing["instantaneous"]


def test_the_curve_of_a_known_collector_despite_stray_points():
    mean = np.repeat(np.linspace(30, 90, 7), 3)
    dni = np.tile([800.0, 850, 900], 7)
    watts = 2 * (0.6 * dni - 1.5 * (mean - 28) - 0.01 * (mean - 28) ** 2)
    watts[[4, 13]] *= 0.5
    rise = watts / (0.05 * np.interp(mean, [30, 50, 70, 90], [4180, 4182, 4190, 4205]))
    log = log_of(
        20 * np.arange(21), inlet=mean - rise / 2, outlet=mean + rise / 2, flow=0.05, dni=dni, ambient=28
    )
    found = evaluate(PUMPED, log, accuracy=EXACT.model_copy(update={"flow_percent": 3}))
    curve = found.curve
    assert [own.value for own in (curve.eta0, curve.a1, curve.a2)] == pytest.approx(
        [0.6, 1.5, 0.01], rel=0.02
    )
    assert curve.eta0.error == pytest.approx(0.018, rel=0.03)
    assert said(found, "leaves out 2 of 21") and curve.a5 is None and curve.b0 is None


def test_the_curve_allows_for_heat_capacity():
    minutes = np.arange(241.0)
    mean = 60 - 30 * np.cos(2 * np.pi * minutes / 240)
    drift = 30 * 2 * np.pi / 14_400 * np.sin(2 * np.pi * minutes / 240)
    rise = 2 * (0.6 * 800 - 2 * (mean - 28) - 5000 * drift) / (0.05 * 4188)
    log = log_of(minutes, inlet=mean - rise / 2, outlet=mean + rise / 2, flow=0.05, dni=800, ambient=28)
    curve = evaluate(PUMPED, log).curve
    assert (curve.eta0.value, curve.a5.value) == pytest.approx((0.6, 5000), rel=0.01)
    assert curve.a1.value == pytest.approx(2, rel=0.06)


def test_cooking_power():
    # Water of 12,485 J/K gains 180 − 2 ΔT watts under 900 W/m²: at 50 K, 80 × 700/900 = 62.2 W.
    minutes = np.arange(0, 151, 5.0)
    log = log_of(minutes, fluid=120 - 90 * np.exp(-minutes * 120 / 12_485), ambient=30, ghi=900)
    cooking = evaluate(BATCH.replace(relief_pressure_kpa=200), log).cooking
    assert cooking.power_at_50_w.value == pytest.approx(62.2, rel=0.01)
    assert cooking.slope_w_k.value == pytest.approx(-2 * 7 / 9, rel=0.02)
    assert cooking.r2 > 0.999 and 3 < cooking.power_at_50_w.error < 5


@pytest.mark.parametrize(("relief", "boils_at"), [(None, 99.0), (132, 107.5), (132, 99.0), (None, 120.0)])
def test_boiling_never_passes_as_low_efficiency(relief, boils_at):
    minutes = np.arange(0, 361, 5.0)
    log = log_of(minutes, fluid=np.minimum(30 + 0.7 * minutes, boils_at), ambient=30, ghi=900)
    found = evaluate(BATCH.replace(relief_pressure_kpa=relief), log)
    late = found.interval.time_s > 36_000 + 60 * (boils_at - 30) / 0.7
    assert found.interval.boiling[late].all() and np.isnan(found.interval.value[late]).all()
    assert said(found, "steam")
    assert found.interval.overall.value == pytest.approx(12_510 * 0.7 / 60 / 900, rel=0.005)


def test_more_out_than_in_is_flagged():
    log = log_of([0, 10, 20], fluid=[30, 60, 90], ambient=30, ghi=500)
    found = evaluate(BATCH, log)
    assert said(found, "over 100 %") and said(found, "More energy comes out")
    # 82 % is possible by itself, but not with what a bare tube loses besides.
    found = evaluate(BATCH, log_of([0, 10, 20], fluid=[60, 70, 80], ambient=30, ghi=255))
    assert said(found, "More energy comes out") and not said(found, "over 100 %")


def test_a_gap_is_left_out():
    minutes = np.delete(np.arange(61.0), range(21, 40))
    found = evaluate(BATCH, log_of(minutes, fluid=30 + 0.5 * minutes, ghi=800))
    assert np.isnan(found.interval.value).sum() == 1 and said(found, "left out for a gap")


def test_losses_of_the_thermosiphon():
    rig = preset("thermosiphon", tank_height_m=0.287, tank_wall_m=0.0002, insulation_thickness_m=0.033)
    log = log_of(np.arange(0, 121, 10), fluid=100, inlet=100, outlet=100, absorber=100, ambient=30)
    found = evaluate(rig.replace(emittance=0.9, glass_gap_m=0.012, glass_emittance=0.88), log)
    parts = found.losses.parts
    # The cases of eqs. 2 and 3 in test_loss_equations; the ends are 0.0860 m² behind 0.7333 + 0.1831 m² K/W.
    assert parts["receiver"].wh.value == pytest.approx(2 * 70.07, rel=2e-3)
    assert parts["tank"].mean_w.value == pytest.approx(20.87, rel=3e-3)
    assert parts["tank"].coefficient.value == pytest.approx(5.461, rel=1e-3)
    assert parts["tank_ends"].mean_w.value == pytest.approx(6.569, rel=2e-3)
    assert sum(part.share.value for part in parts.values()) == pytest.approx(1)
    assert parts["tank"].share.value == pytest.approx(2 * 20.87 / found.losses.wh.value, rel=3e-3)
    assert "dni" in found.missing["interval"] and found.losses.complete

    partly = evaluate(rig, log_of(np.arange(0, 121, 10), fluid=100, ambient=30))
    assert not partly.losses.complete and partly.losses.parts["tank"].share is None
    assert "absorber" in partly.missing["receiver"] and "outlet" in partly.missing["ascending"]


def test_polynomials_agree_with_numpy():
    losses = evaluate(preset("thermosiphon"), read_log(LOGS / "synthetic-thermosiphon.csv")).losses
    found = losses.water_from_loss
    expected, squares, *_ = np.polyfit(losses.value, losses.fluid_c, 2, full=True)
    assert [own.value for own in found.coefficients] == pytest.approx(expected)
    assert found.r2 == pytest.approx(1 - squares[0] / len(losses.value) / losses.fluid_c.var())
    assert found.r == pytest.approx(np.corrcoef(losses.value, losses.fluid_c)[0, 1])
    assert trend_line(np.arange(3.0), np.arange(3.0), 2) is None
    with pytest.raises(InputError, match="degree"):
        trend_line(np.arange(30.0), np.arange(30.0), 0)


@pytest.mark.parametrize("basis", ["beam", "global"])
@pytest.mark.parametrize("kind", ["cpc", "pumped"])
def test_points_share_the_clock_and_the_basis_of_the_models_curves(kind, basis):
    rig, log = preset(kind, reflectance=0.6), read_log(LOGS / f"synthetic-{kind}.csv")
    found, run = evaluate(rig, log, basis=basis), prepare(log, rig).compare(rig).result
    points = found.interval or found.instantaneous
    model = np.interp(points.time_s, run.time_s, run.columns[found.column])
    assert np.median((points.value / model)[points.steady]) == pytest.approx(1, abs=0.03)
    lost = np.interp(found.losses.time_s, run.time_s, run.columns["heat_loss_w"])
    # The pumped log has no absorber temperature, and the fluid's gives too low a loss.
    assert (0.8 if kind == "cpc" else 0.4) < np.median(found.losses.value / lost) < 1.1
    assert said(found, "lowers the receiver's loss") == (kind == "pumped")
    text = json.dumps(pickle.loads(pickle.dumps(found)).to_json(), allow_nan=False)
    assert json.loads(text)["basis"] == basis


def test_accuracies_are_checked():
    assert set(ACCURACIES) == set(Accuracy.model_fields)
    for bad in ({"flow_percent": "-1"}, {"flow_percent": "nan"}, {"flux": "1"}):
        with pytest.raises(InputError):
            read_accuracy(bad)


def test_the_small_concentrator_gives_a_curve(field_file):
    log = read_log(field_file("field-data/small-concentrator-2022-07-19.csv"))
    found = evaluate(preset("pumped", aperture_width_m=1.15, length_m=1.79), log)
    # At 2,000 s by hand: 0.0353 kg/s × 4180 × 3.3 K ÷ (753 W/m² × 2.0585 m²) = 0.314, close to the air.
    assert found.curve.eta0.value == pytest.approx(0.314, abs=0.015)
    assert (
        0.05 < found.curve.eta0.error < 0.1
        and np.isfinite([found.curve.a1.error, found.curve.a2.error]).all()
    )
    assert said(found, "under pressure") and not found.instantaneous.boiling.any()


def test_two_eurotrough_days_give_the_same_curve(field_file):
    logs = [read_log(field_file(f"field-data/eurotrough-2016-{day}.csv")) for day in ("07-04", "06-30")]
    one, other = (evaluate(find_rig("eurotrough"), log).curve for log in logs)
    assert one.eta0.value == pytest.approx(other.eta0.value, abs=0.03)
    # Per m² of aperture, the tube holds 0.59 litres of oil and 0.59 kg of steel: about 1,200 J/K.
    assert (one.a5.value, other.a5.value) == pytest.approx((1200, 1200), rel=0.2)
