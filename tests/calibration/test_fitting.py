"""Fits of synthetic logs with known values, and of the EuroTrough's measured ones."""

import dataclasses
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from analysis.evaluation import Accuracy
from analysis.fitting import fit, free_candidates
from analysis.noise import Stretch, spread_of
from analysis.validation import Trial, prepare
from benchmarks.intervals import CASES, TRUTH, Case, wander
from fielddata import read_log
from fielddata.rigfile import find_rig, read_rig, write_rig
from physics import InputError, preset

LOGS = Path(__file__).parents[2] / "sample_data" / "logs"
CPC, SHEET = Case("cpc", noise_k=0.3), Case("elastica", noise_k=0.3)


def kinds(found):
    return {diagnosis.kind for diagnosis in found.diagnoses}


def half_width(found):
    """Of the scatter alone. test_whole_interval.py has the rest."""
    return (found.estimates["reflectance"].scatter_high - found.estimates["reflectance"].scatter_low) / 2


def covers(found, name="reflectance", truth=TRUTH):
    return found.estimates[name].scatter_low < truth < found.estimates[name].scatter_high


@pytest.mark.parametrize("kind", ["cpc", "elastica", "thermosiphon"])
def test_reflectance_is_recovered(kind):
    fits = [CASES[kind].fit(seed) for seed in range(4)]
    assert sum(map(covers, fits)) >= 3
    # The bare pipe's losses hang on a wind that was not logged.
    assert all(found.identifiable == (kind != "elastica") for found in fits)
    assert np.mean([found.values["reflectance"] for found in fits]) == pytest.approx(TRUTH, abs=0.03)
    assert np.median([half_width(found) for found in fits]) < 0.1


def test_logging_ten_times_as_often_does_not_shrink_the_interval():
    slow, fast = (
        np.mean([half_width(Case("elastica", step).fit(seed)) for seed in range(3)]) for step in (300, 30)
    )
    assert fast > 0.6 * slow


@pytest.mark.parametrize("memory_s", [1, 3600])
def test_the_interval_of_a_mean_is_near_the_exact_one(memory_s):
    time_s = 60.0 * np.arange(600)
    exact = 1.96 * np.sqrt(np.exp(-np.abs(time_s[:, None] - time_s) / memory_s).mean())
    noises = [wander(seed, 600, 60 / memory_s) for seed in range(30)]
    errors = [spread_of([Stretch(time_s, own - own.mean(), np.ones((600, 1)))]).errors[0] for own in noises]
    assert 0.85 < np.median(errors) / exact < 2


def test_the_first_values_noise_is_counted():
    # A model that keeps its first value's error passes all of it into a fitted offset: ± 1.96, not ± 0.08.
    time_s, noise = 60.0 * np.arange(600), wander(0, 600, 99)
    found = spread_of([Stretch(time_s, noise - noise.mean(), np.ones((600, 1)), np.ones(600))])
    assert found.errors[0] == pytest.approx(1.96, rel=0.25)


@pytest.mark.parametrize("start", [0, TRUTH, 1])
def test_a_log_without_noise_from_any_start(start):
    case = Case("cpc", noise_k=0)
    found = fit(case.rig.replace(reflectance=start), [case.trial()], ["reflectance"])
    assert covers(found) and half_width(found) < 0.002 and found.identifiable


@pytest.mark.parametrize("case", [CPC, SHEET])
def test_reflectance_and_absorptance_are_not_identifiable(case):
    found = fit(case.rig.replace(reflectance=0.8), [case.trial()], ["reflectance", "absorptance"])
    assert not found.identifiable and covers(found) and found.correlations[0, 1] < -0.9
    assert "product" in found.warnings[0] and found.indicators["rmse"] < 0.35


def test_other_tangles_are_found_from_the_data():
    found = fit(CPC.rig, [CPC.trial()], ["insulation_thickness_m", "insulation_conductivity_w_m_k"])
    assert "tangled" in kinds(found) and not found.identifiable


def test_three_parameters_and_their_budget_cost_under_120_runs_and_repeat(monkeypatch):
    runs, compare = [], Trial.compare
    monkeypatch.setattr(Trial, "compare", lambda self, rig: runs.append(rig) or compare(self, rig))
    rig, free = (
        CPC.rig.replace(reflectance=0.9, emittance=0.5, water_volume_l=5),
        ["reflectance", "emittance"],
    )
    found = fit(rig, [CPC.trial()], [*free, "water_volume_l"])
    assert len(runs) == found.runs <= 120
    assert covers(found) and covers(found, "emittance", 0.9) and covers(found, "water_volume_l", 8)
    assert fit(rig, [CPC.trial()], [*free, "water_volume_l"]).to_json() == found.to_json()


def test_a_plateau_hides_the_optics():
    assert "plateau" in kinds(CPC.fit()) and "plateau" not in kinds(SHEET.fit())
    boiling = Case(
        "thermosiphon", noise_k=0.2, settings={"start": "11:00", "end": "13:00", "initial_temp_c": 104.7}
    )
    found = boiling.fit()
    assert not found.identifiable and covers(found) and "boiling" in found.warnings[0]


def test_a_boiling_point_is_found_from_where_it_has_no_effect():
    found = fit(
        CPC.rig.replace(relief_pressure_kpa=1000), [CPC.trial()], ["reflectance", "relief_pressure_kpa"]
    )
    assert covers(found) and found.values["relief_pressure_kpa"] == pytest.approx(132, abs=3)


def test_bounds_follow_the_vessel():
    small = CPC.rig.replace(water_volume_l=3, vessel_volume_l=5)
    found = fit(small, [CPC.trial()], ["water_volume_l"])
    assert (
        found.values["water_volume_l"] == 5 and {"bound", "misfit"} <= kinds(found) and not found.identifiable
    )
    assert covers(fit(small, [CPC.trial()], ["water_volume_l", "vessel_volume_l"]), "water_volume_l", 8)


def test_cases_that_fail_are_stepped_round(monkeypatch):
    compare = Trial.compare

    def fragile(self, rig):
        return compare(self, rig.replace(water_volume_l=99) if 0.4 < rig["reflectance"] < 0.59 else rig)

    monkeypatch.setattr(Trial, "compare", fragile)
    assert covers(fit(SHEET.rig.replace(reflectance=1), [SHEET.trial()], ["reflectance"]))


def test_a_parameter_without_effect_is_named_and_not_marked_calibrated():
    found = fit(CPC.rig, [CPC.trial()], ["reflectance", "ambient_max_c"])
    assert [own.identifiable for own in found.estimates.values()] == [True, False]
    assert found.diagnoses[0].names == ("ambient_max_c",) and not found.rig.is_set("ambient_max_c")
    json.dumps(found.to_json(), allow_nan=False)


@pytest.mark.parametrize("end", ["08:30", "09:00"])
def test_too_few_rows(end):
    found = Case("elastica", 1800, settings={"end": end}).fit()
    assert "few_rows" in kinds(found) and not found.identifiable and covers(found)


def test_days_that_disagree_widen_the_interval():
    other = Case("cpc", noise_k=0.3, settings={"reflectance": 0.8}).trial(1)
    found = fit(CPC.rig, [CPC.trial(), other], ["reflectance"])
    assert "days_disagree" in kinds(found) and covers(found) and covers(found, truth=0.8)
    held = fit(CPC.rig, [CPC.trial()], ["reflectance"], other)
    assert "holdout" in kinds(held) and held.values == fit(CPC.rig, [CPC.trial()], ["reflectance"]).values


def test_the_share_of_an_estimated_beam_is_what_fitting_again_gives():
    rig = preset("elastica")
    trial = prepare(read_log(LOGS / "synthetic-elastica.csv"), rig)
    found = fit(rig, [trial], ["reflectance"], accuracy=Accuracy(estimate_percent=10))
    (share,) = (own for own in found.estimates["reflectance"].budget if own.source == "beam")
    signals = trial.conditions.signals
    beam = dataclasses.replace(signals["dni"], values=0.9 * signals["dni"].values)
    weaker = dataclasses.replace(trial.conditions, signals={**signals, "dni": beam})
    again = fit(rig, [dataclasses.replace(trial, conditions=weaker)], ["reflectance"])
    assert share.high == pytest.approx(again.values["reflectance"], abs=0.01)


def test_the_result_can_be_saved_and_drawn():
    shares, trial = [], SHEET.trial()
    found = fit(SHEET.rig.replace(reflectance=0.9), [trial], ["reflectance"], SHEET.trial(1), shares.append)
    found = pickle.loads(pickle.dumps(found))
    assert shares == sorted(shares) and shares[-1] == 1 and len(shares) > found.runs
    saved = read_rig(write_rig(found.rig))
    assert (
        saved.origin("reflectance").kind == "calibrated" and "synthetic-0" in saved.origin("reflectance").note
    )
    assert trial.compare(saved).indicators == pytest.approx(found.indicators)
    day, truth = found.days[0], trial.compare(SHEET.rig).result.columns["fluid_c"]
    assert np.all((day.low <= truth) & (truth <= day.high))
    assert found.before["rmse"] > 5 > found.holdout["rmse"] and found.days[1].held_out


def test_progress_can_cancel():
    def cancel(share):
        if share > 0.1:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        fit(SHEET.rig.replace(reflectance=0.9), [SHEET.trial()], ["reflectance"], progress=cancel)


@pytest.mark.parametrize("free", [[], ["tracking"], ["latitude_deg"], ["reflectence"], ["flow_kg_s"]])
def test_what_cannot_be_fitted_is_refused(free):
    with pytest.raises(InputError):
        fit(CPC.rig, [CPC.trial()], free)


def test_a_fitted_day_cannot_be_held_out():
    with pytest.raises(InputError, match="twice"):
        fit(CPC.rig, [CPC.trial()], ["reflectance"], CPC.trial())


def test_candidates_act_on_the_rig():
    assert "mean_reflections" not in free_candidates(preset("cpc"))
    assert "relief_pressure_kpa" not in free_candidates(preset("cpc", model="published"))


def test_eurotrough_predicts_a_held_out_day(field_file):
    rig = find_rig("eurotrough").replace(optical_factor=0.9)
    logs = [read_log(field_file(f"field-data/eurotrough-2016-{day}.csv")) for day in ("07-04", "06-30")]
    found = fit(rig, [prepare(logs[0], rig)], ["optical_factor"], prepare(logs[1], rig))
    assert found.optical_efficiency.identifiable and found.holdout["rmse"] <= 1.5
