"""The three papers, reproduced. Expected values are the papers' own."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

from analysis.papers import BASES, PAPERS, Row, compare, curves
from analysis.papers.records import misfit_rows, published_table
from analysis.papers.thermosiphon import peak_efficiency
from cli import main
from fielddata.rigfile import SAMPLES, find_rig, read_rig, write_rig
from physics import InputError, preset, simulate
from physics.messages import Message

REFLECTANCES = (0.68, 0.85, 0.95)
PIPE_PEAKS_C = {"T1": 76.5, "T2": 74.5, "T3": 79.5, "T4": 84, "T5": 85, "T6": 84.5}
MAY = ("2019-05-12", "2019-05-15", "2019-05-17")


@pytest.fixture(scope="module")
def rows():
    return {key: {row.key: row for row in compare(key)} for key in PAPERS}


@pytest.mark.parametrize(("day", "peak"), [("02", 812), ("06", 700), ("09", 812), ("20", 700)])
def test_eufrat_gives_the_papers_peaks_with_a_calibrated_turbidity(rows, day, peak):
    row = rows["cpc"][f"ghi-2021-04-{day}"]
    assert row.ours == pytest.approx(peak, rel=0.02)
    assert row.calibrated
    assert PAPERS["cpc"].rig(f"2021-04-{day}-0.85", "full").origin("linke_turbidity").kind == "calibrated"


def test_published_cpc_is_calibrated_at_one_reflectance_and_rises_with_it(rows):
    peaks = [rows["cpc"][f"peak-2021-04-02-{reflectance}"] for reflectance in REFLECTANCES]
    assert peaks[0].ours == pytest.approx(120, abs=0.5)
    assert peaks[0].ours < peaks[1].ours < peaks[2].ours
    assert [row.calibrated for row in peaks] == [True, False, False]
    assert [row.difference for row in peaks[1:]] == [peaks[1].ours - 160, peaks[2].ours - 180]
    assert preset("cpc").origin("mean_reflections").kind == "calibrated"


def test_full_cpc_holds_the_plateau_and_a_better_mirror_gives_more_steam_sooner():
    runs = [simulate(PAPERS["cpc"].rig(f"2021-04-02-{reflectance}", "full")) for reflectance in REFLECTANCES]
    for run in runs:
        midday = run.columns["fluid_c"][(run.time_s >= 12 * 3600) & (run.time_s <= 14 * 3600)]
        assert 107 <= midday.min() <= run.summary["peak_fluid_c"] <= 108
    assert np.all(np.diff([run.summary["steam_kg"] for run in runs]) > 0)
    assert np.all(np.diff([run.summary["time_to_boil_min"] for run in runs]) < 0)


def test_the_papers_method_picks_its_lowest_reflectance_whatever_the_mirror(rows):
    assert rows["cpc"]["picked-reflectance"].ours == 0.68


def test_the_buckled_sheet_has_the_papers_length_twice_its_depth_and_as_built_its_focus(rows):
    assert rows["elastica"]["sheet-length"].ours == pytest.approx(1.14, abs=0.01)
    assert rows["elastica"]["depth"].ours == pytest.approx(2 * 0.12, abs=0.005)
    assert rows["elastica"]["focus-built"].ours == pytest.approx(0.409, abs=0.015)


def test_the_as_built_pipe_matches_four_peaks_and_never_boils(rows):
    ours = {test: rows["elastica"][f"peak-{test}"].ours for test in PIPE_PEAKS_C}
    missed = [test for test, peak in PIPE_PEAKS_C.items() if abs(ours[test] - peak) > 7]
    assert missed == ["T3", "T6"], "docs/papers.md names these two, the shortest tests"
    assert max(ours.values()) < 95
    assert rows["elastica"]["steam"].ours == 0
    assert 0 < rows["elastica"]["less-water"].ours < 85 - 74.5
    assert rows["elastica"]["ghi"].ours == pytest.approx(735.25, rel=0.01)


def test_the_as_built_pipe_has_one_fitted_value_and_it_is_the_best_fit():
    rig = find_rig("elastica-as-built")
    assert [name for name in rig.values if rig.origin(name).kind in ("calibrated", "user")] == ["wind_m_s"]

    def squared_error(wind):
        runs = {test: PAPERS["elastica"].rig(test).replace(wind_m_s=wind) for test in PIPE_PEAKS_C}
        del runs["T3"]
        return sum(
            (simulate(run).summary["peak_fluid_c"] - PIPE_PEAKS_C[test]) ** 2 for test, run in runs.items()
        )

    below, fitted, above = (squared_error(rig["wind_m_s"] + change) for change in (-0.1, 0, 0.1))
    assert fitted < min(below, above)


def test_the_thermosiphon_boils_at_105_with_a_flow_of_the_measured_order(rows):
    found = rows["thermosiphon"]
    assert found["steam-temperature"].ours == pytest.approx(105, abs=0.5)
    for day in MAY:
        assert 0.015 <= found[f"flow-{day}"].ours <= 0.084
        assert found[f"flow-{day}"].difference < 0, "the findings call our flow lower"
        assert not found[f"flow-{day}"].calibrated


def test_the_makurdi_reflectance_is_calibrated_to_the_peak_efficiency(rows):
    days = [rows["thermosiphon"][f"efficiency-{day}"] for day in MAY]
    assert np.mean([row.ours for row in days]) == pytest.approx(np.mean([46.48, 43.1, 45.32]), abs=0.6)
    assert all(row.calibrated for row in days)
    assert preset("thermosiphon").origin("reflectance").kind == "calibrated"


def test_a_constant_matches_the_fitted_peaks_as_well_and_the_table_says_so(rows):
    # By hand, the standard deviations of 76.5, 74.5, 84, 85, 84.5 and of 46.48, 43.1, 45.32.
    for key, spread in (("elastica", 4.465), ("thermosiphon", 1.402)):
        model, constant = rows[key]["misfit-model"], rows[key]["misfit-constant"]
        assert constant.ours == pytest.approx(spread, abs=0.001)
        assert constant.ours < model.ours and "no support" in model.why


def test_a_model_that_beats_the_constant_is_said_to():
    near = [Row("", Message("Water"), "°C", peak + 1, Message("Why"), peak) for peak in (60, 80)]
    model, constant = misfit_rows(near, "K")
    assert (model.ours, constant.ours) == (1, 10) and "better" in model.why


@pytest.mark.parametrize(
    ("key", "changes"),
    [("hazy", {"linke_turbidity": 6.3}), ("cloudy", {"cloud_fraction": 0.3}), ("air", {"envelope": "air"})],
)
def test_other_assumptions_match_the_efficiency_with_a_better_mirror(rows, key, changes):
    reflectance = rows["thermosiphon"][f"reflectance-{key}"].ours
    rigs = [PAPERS["thermosiphon"].rig(day).replace(reflectance=reflectance, **changes) for day in MAY]
    assert np.mean([peak_efficiency(simulate(rig)) for rig in rigs]) == pytest.approx(0.4497, abs=0.006)
    assert reflectance > preset("thermosiphon")["reflectance"]


def test_the_disagreements_are_in_the_table(rows):
    ends = [rows["thermosiphon"][f"flow-end-{day}"] for day in MAY]
    assert [row.published for row in ends] == [72.58, 64.5, 66.04]
    assert all(row.difference > 25 for row in ends)
    for one, row in zip(
        PAPERS["thermosiphon"].experiments, published_table("thermosiphon-days"), strict=True
    ):
        assert simulate(one.rig.replace(end=row["flow_end"])).columns["flow_kg_s"][-1] > 0
    assert rows["cpc"]["own-rmse"].ours == 0.85
    assert rows["cpc"]["peak-delay"].ours > 2 > 1 > rows["cpc"]["peak-delay"].why.values["delay"]


@pytest.mark.parametrize(("key", "ratio"), [("elastica", 13), ("thermosiphon", 35.2)])
def test_concentration_ratios_follow_the_papers_definition(rows, key, ratio):
    assert rows[key]["concentration"].ours == pytest.approx(ratio, rel=0.015)


def test_every_shipped_column_is_shown():
    shown = {(one.name, name) for paper in PAPERS.values() for one in paper.tables for name in one.headings}
    files = [path.stem for path in (SAMPLES / "papers").glob("*.csv")]
    assert shown == {(file, name) for file in files for name in published_table(file)[0]}


def test_the_tank_wall_loses_21_w_and_less_than_the_receiver(rows):
    # By hand: 70 K ÷ (ln(0.3/0.234) / (2π 0.045 × 0.32) + 1 / (1.42 π 0.3 × 0.32 (70/0.32)^¼)) = 70 ÷ 3.353.
    assert rows["thermosiphon"]["tank-wall"].ours == pytest.approx(20.88, abs=0.02)
    whole = rows["thermosiphon"]["loss-at-100"]
    assert 30 < whole.published < whole.published_high < 31
    parts = simulate(PAPERS["thermosiphon"].rig(MAY[0])).breakdown_wh
    assert parts["radiation"] + parts["convection"] > parts["tank"]


def test_the_tables_are_copied_without_slips():
    for row in published_table("cpc-indicators"):
        assert float(row["mse"]) ** 0.5 == pytest.approx(float(row["rmse"]), abs=0.006)
    for row in published_table("thermosiphon-days"):
        parts = sum(float(row[f"{part}_loss_kwh"]) for part in ("receiver", "tank", "pipe"))
        assert parts == pytest.approx(float(row["total_loss_kwh"]), abs=0.005)
    assert {row["test"]: float(row["peak_c"]) for row in published_table("elastica-tests")} == PIPE_PEAKS_C


@pytest.mark.parametrize(("ours", "difference"), [(106, -1), (107.5, 0), (110, 2)])
def test_a_difference_from_a_range_counts_from_its_nearest_end(ours, difference):
    assert (
        Row("key", Message("Water"), "°C", ours, Message("Why"), 107, "measured", 108).difference
        == difference
    )


def test_every_row_can_be_translated_and_says_what_kind_of_value_the_papers_is(rows):
    for row in (row for found in rows.values() for row in found.values()):
        assert isinstance(row.quantity, Message) and isinstance(row.why, Message)
        assert row.basis in (BASES if row.published is not None else [None])


def test_experiments_give_each_value_an_origin_and_survive_a_rig_file():
    assert [len(paper.experiments) for paper in PAPERS.values()] == [12, 6, 3]
    for rig in (one.rig for paper in PAPERS.values() for one in paper.experiments):
        assert {name for name in rig.values if rig.origin(name).kind == "user"} == set()
        assert read_rig(write_rig(rig)).values == rig.values


@pytest.mark.parametrize(
    ("key", "lines", "points"), [("cpc", 6, 0), ("elastica", 6, 6), ("thermosiphon", 3, 3)]
)
def test_curves_are_plain_data(key, lines, points):
    figure = json.loads(json.dumps(curves(key).to_json(), allow_nan=False))
    assert (len(figure["lines"]), len(figure["points"])) == (lines, points)
    assert all(len(line["hours"]) == len(line["values"]) > 10 for line in figure["lines"])
    assert {point["group"] for point in figure["points"]} <= {line["group"] for line in figure["lines"]}


def test_an_unknown_key_gets_the_choices():
    with pytest.raises(InputError, match="published, full"):
        PAPERS["cpc"].rig("2021-04-02-0.68", "boiling")
    refused = CliRunner().invoke(main, ["papers", "dish"])
    assert refused.exit_code == 2
    assert "cpc, elastica, thermosiphon" in refused.stderr


def test_the_command_prints_a_table_or_json(rows):
    printed = json.loads(CliRunner().invoke(main, ["papers", "--json"]).stdout)
    assert [len(paper["rows"]) for paper in printed["papers"]] == [len(found) for found in rows.values()]
    assert "not a validation" in printed["warnings"][0]
    text = CliRunner().invoke(main, ["papers", "thermosiphon"]).stdout
    assert "Used to calibrate" in text and "46.48" in text and "Ouagadougou" not in text
    assert "1008.56" in text and printed["papers"][1]["tables"][0]["rows"][0]["peak_c"] == "76.5"
