import datetime as dt
import pickle

import numpy as np
import pytest

from analysis.explore import MAX_CASES, Axis, parse_axis, sweep, sweepable
from analysis.explore import bench as bench_module
from analysis.validation import prepare
from fielddata import read_log
from physics import InputError, preset, simulate
from physics.rigs import check

KINDS = ("cpc", "thermosiphon", "elastica", "pumped")


@pytest.mark.parametrize(
    ("kind", "name", "values"),
    [
        ("cpc", "water_volume_l", (1, 3, 6, 10)),
        ("thermosiphon", "water_volume_l", (2, 5, 9, 12)),
        ("elastica", "absorber_diameter_m", (0.065, 0.076, 0.09, 0.12)),
        ("pumped", "flow_kg_s", (0.001, 0.004, 0.02, 0.06)),
    ],
)
def test_every_case_equals_its_single_run(kind, name, values):
    rig = preset(kind, step_s=60, end="15:00")
    result = sweep(rig, [Axis.between("reflectance", 0.25, 0.95, 6), Axis(name, values)])
    assert len(result.cases) == 24  # Enough to be solved side by side
    for index, case in enumerate(result.cases):
        single = simulate(rig.replace(**case.changes)).summary
        assert case.changes[name] == values[index % 4]
        assert result.grids["peak_fluid_c"][divmod(index, 4)] == pytest.approx(
            single["peak_fluid_c"], abs=0.05
        )
        assert case.summary["final_fluid_c"] == pytest.approx(single["final_fluid_c"], abs=0.05)
        assert case.summary["steam_kg"] == pytest.approx(single["steam_kg"], abs=0.005)
        assert (result.boil_margin_k[divmod(index, 4)] > 0) == (single["boil_start"] is not None)


def test_one_axis_keeps_each_curve():
    rig = preset("cpc")
    for case in sweep(rig, [Axis.between("reflectance", 0.3, 0.95, 24)]).cases[::6]:
        single = simulate(rig.replace(**case.changes))
        assert np.array_equal(case.time_s, single.time_s)
        assert np.abs(case.fluid_c - single.columns["fluid_c"]).max() < 0.05


def test_failed_cases_have_a_reason_and_no_figures():
    result = sweep(preset("elastica"), {"water_volume_l": [3, 6], "absorber_height_m": [0.02, 0.28]})
    result = pickle.loads(pickle.dumps(result))
    assert result.failed.tolist() == [[True, False], [True, True]]
    assert "cuts the mirror" in result.cases[0].error
    assert "holds 4.99 L" in result.cases[3].error
    assert np.isnan(result.grids["steam_kg"][result.failed]).all()
    assert np.isnan(result.boil_margin_k[result.failed]).all()
    assert [case["summary"] is None for case in result.to_json()["cases"]] == [True, False, True, True]
    assert any("3 of 4" in warning for warning in result.warnings)


def test_the_boiling_margin_rises_through_zero_without_a_jump():
    margin = sweep(
        preset("thermosiphon", step_s=300), [Axis.between("reflectance", 0.17, 0.3, 27)]
    ).boil_margin_k
    steps = np.diff(margin)
    assert margin[0] < 0 < margin[-1]
    assert steps.min() > 0
    assert steps.max() < 3 * steps.min()


@pytest.mark.parametrize(
    ("changes", "axes", "words"),
    [
        ({}, {"reflectance": [0.5] * (MAX_CASES + 1)}, "limit is 20000"),
        ({}, {"rim_angle_deg": range(30, 90), "slope_error_mrad": range(50)}, "ray traced"),
        ({"step_s": 1}, {"reflectance": np.linspace(0.3, 0.9, 1000)}, "limit on work"),
        ({}, {"latitude_deg": np.linspace(0, 30, 10_000)}, "limit on work"),
        ({}, {"reflectance": [0.5, 1.2]}, "from 0 to 1"),
        ({}, {"model": ["full"]}, "no parameter model"),
        ({}, [Axis("wind_m_s", (1,)), Axis("wind_m_s", (2,))], "twice"),
        ({}, {}, "needs a parameter"),
    ],
)
def test_refusals_come_before_any_run(monkeypatch, changes, axes, words):
    monkeypatch.delattr(bench_module, "simulate_many")
    with pytest.raises(InputError, match=words):
        sweep(preset("thermosiphon", **changes), axes)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("reflectance=0,6:0,9:3", (0.6, 0.75, 0.9)),
        ("reflectance = 0.9:0.7:2", (0.9, 0.7)),
        ("reflectance=0,5;0,7", (0.5, 0.7)),
        ("absorber_height_m=auto,0.3", (None, 0.3)),
        ("start=8:00,09:30", ("08:00", "09:30")),
        ("date=2021-06-21", (dt.date(2021, 6, 21),)),
    ],
)
def test_axes_as_typed(text, values):
    assert parse_axis(preset("elastica"), text).values == values


@pytest.mark.parametrize(
    "rest",
    ["", "0.5:0.9", "0.5:0.9:0", "0.5:0.9:1", "0.5:0.9:2.5", "0.5:0.9:3:1", "a:1:3", "0:2:3", "0:1:1e12"],
)
def test_bad_axes_are_refused(rest):
    with pytest.raises(InputError):
        parse_axis(preset("cpc"), f"reflectance={rest}")


def test_a_parameter_without_effect_is_pointed_out():
    rig = preset("elastica")
    assert "no effect" in sweep(rig, {"glass_gap_m": [0.01]}).warnings[0]
    assert not sweep(rig, {"glass_gap_m": [0.01], "envelope": ["none", "air"]}).warnings


@pytest.mark.parametrize("kind", KINDS)
def test_default_ranges_are_allowed_and_fit_the_vessel(kind):
    rig = preset(kind)
    offered = sweepable(rig)
    assert {"reflectance", "wind_m_s"} <= offered.keys()
    for name, span in offered.items():
        assert rig.is_active(name)
        for value in span.axis(2).values:
            check(rig.replace(**{name: value}))


def test_rmse_against_a_synthetic_log_is_least_at_the_value_that_made_it(tmp_path):
    made = simulate(preset("elastica", reflectance=0.6))
    rows = zip(made.times[::10], made.columns["fluid_c"][::10], made.columns["ambient_c"][::10], strict=True)
    path = tmp_path / "synthetic.csv"
    path.write_text("time,water (C),ambient (C)\n" + "".join(f"{t},{w:.2f},{a:.2f}\n" for t, w, a in rows))
    rig = preset("elastica")
    trial = prepare(read_log(path), rig)
    result = sweep(rig, [Axis.between("reflectance", 0.4, 0.9, 26)], trial=trial)
    assert result.axes[0].values[result.grids["rmse"].argmin()] == 0.6
    alone = trial.compare(rig.replace(reflectance=0.9)).indicators["rmse"]
    assert result.grids["rmse"][-1] == pytest.approx(alone, abs=0.05)
    assert {"initial_temp_c", "ambient_max_c"}.isdisjoint(sweepable(rig, trial=trial))
    with pytest.raises(InputError, match="with a file"):
        sweep(rig, {"utc_offset_h": [0, 1]}, trial=trial)
