import itertools
import pickle

import pytest

from analysis import explore
from analysis.explore import COATINGS, EXPERIMENTS, MIRRORS, Axis, Goal, goals, rank, reach, upgrades
from fielddata.rigfile import find_rig
from physics import InputError, preset, simulate


@pytest.fixture(scope="module")
def as_built():
    return find_rig("elastica-as-built").replace(step_s=60)


def run(rig, **changes):
    return simulate(rig.replace(**changes)).summary


def by_key(pieces):
    return {advice.key: advice for advice in pieces}


def test_the_advice_makes_the_as_built_rig_boil(as_built):
    assert run(as_built)["boil_start"] is None
    goal = Goal.boil_by()
    found, offered = pickle.loads(pickle.dumps((reach(as_built, goal), upgrades(as_built, goal))))
    assert any(advice.met for advice in found.advice)
    assert any(advice.met for advice in offered.options)
    for advice in (*found.advice, *offered.options):
        assert (run(as_built, **advice.changes)["boil_start"] is not None) == advice.met
    assert "No value from" in by_key(found.advice)["slope_error_mrad"].text


def test_a_combination_is_the_fewest_upgrades_that_get_there(as_built):
    offered = upgrades(as_built, Goal.boil_by("11:20"))
    assert not any(advice.met for advice in offered.options)
    assert simulate(offered.combination.apply(as_built)).summary["boil_start"][11:] <= "11:20:00"
    parts = [by_key(offered.options)[key].changes for key in offered.combination.key.split("+")]
    for left_out in parts:
        rest = {name: value for part in parts if part is not left_out for name, value in part.items()}
        assert (run(as_built, **rest)["boil_start"] or "never")[-8:] > "11:20:00"
    assert upgrades(as_built, Goal.steam(50)).combination is None


def test_a_thinner_pipe_lowers_the_water_and_says_so():
    pipe = by_key(upgrades(preset("elastica")).options)["pipe"]
    assert pipe.changes["water_volume_l"] == 1.07  # π/4 × (33 mm)² × 1.26 m = 1.078 L
    assert "from 3 L to 1.07 L" in pipe.notes[0]


def test_only_upgrades_that_a_rig_lacks_are_offered():
    rig = preset("thermosiphon")
    options = by_key(upgrades(rig).options)
    assert options.keys() == {"mirror", "coating", "insulation"}
    gain = run(rig, insulation_thickness_m=0.066)["steam_kg"] - run(rig)["steam_kg"]
    assert options["insulation"].gains["steam_kg"] == pytest.approx(gain)


def test_the_change_is_the_smallest_that_reaches_the_goal(monkeypatch):
    monkeypatch.setattr(goals, "PRACTICAL", ("reflectance", "length_m", "emittance"))
    rig = preset("cpc", step_s=300)
    target = run(rig)["steam_kg"] + 0.4
    found = by_key(reach(rig, Goal.steam(target)).advice)
    for name, back in (("reflectance", -0.01), ("length_m", -0.01), ("emittance", 0.01)):
        value = found[name].changes[name]
        assert run(rig, **{name: value})["steam_kg"] >= target
        assert run(rig, **{name: value + back})["steam_kg"] < target + 2e-4  # The batch's own tolerance


def test_a_narrow_window_is_found_as_trying_every_step_finds_it(monkeypatch):
    monkeypatch.setattr(goals, "PRACTICAL", ("absorber_height_m",))
    rig = preset("elastica", absorber_height_m=0.32, wind_m_s=4, tracking="two-axis", end="13:00", step_s=600)
    peaks = {mm / 1000: run(rig, absorber_height_m=mm / 1000)["peak_fluid_c"] for mm in range(192, 320)}
    target = max(peaks.values()) - 0.02
    window = [height for height, peak in peaks.items() if peak >= target]
    assert 0.192 < min(window) <= max(window) < min(window) + 0.011  # Narrower than the first round's spacing
    (advice,) = reach(rig, Goal.temperature(target)).advice
    assert advice.changes == {"absorber_height_m": max(window)}


def test_past_the_boiling_point_only_pressure_helps():
    found = reach(preset("cpc", step_s=300), Goal.temperature(111.35))  # Steam tables: saturation at 150 kPa
    (advice,) = (advice for advice in found.advice if advice.met)
    assert advice.changes["relief_pressure_kpa"] in (150, 151)
    assert "burst" in advice.notes[-1]


def test_a_goal_that_is_met_needs_no_advice():
    found = reach(preset("cpc"), Goal.temperature("90"))
    assert (found.already_met, found.advice) == (True, ())
    assert "already" in found.verdict


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: reach(preset("cpc", model="published"), Goal.steam(1)), "cannot boil"),
        (lambda: upgrades(preset("cpc"), Goal.boil_by("07:00")), "starts at 08:00"),
        (lambda: Goal.steam("lots"), "must be a number"),
        (lambda: rank(preset("cpc"), "rmse"), "needs a log"),
        (lambda: rank(preset("cpc"), "warmth"), "no result"),
        (lambda: explore.with_material(preset("cpc"), "gold"), "silvered-glass"),
    ],
)
def test_senseless_requests_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_ranked_effects_are_those_of_single_runs(as_built):
    ranking = rank(as_built, "peak_fluid_c")
    effects = {effect.name: effect for effect in ranking.effects}
    sizes = [effect.size for effect in ranking.effects]
    assert sizes == sorted(sizes, reverse=True)
    assert effects["reflectance"].up.value == pytest.approx(1.1 * as_built["reflectance"])
    assert effects["ambient_max_c"].down.value == as_built["ambient_max_c"] - 3
    for name in ("reflectance", "rim_angle_deg", "emittance"):
        alone = (
            run(as_built, **{name: effects[name].down.value})["peak_fluid_c"] - run(as_built)["peak_fluid_c"]
        )
        assert effects[name].down.change == pytest.approx(alone, abs=0.05)
    assert effects["optical_factor"].up.change is None
    assert "glass_gap_m" not in effects


def test_a_plateau_is_called_one():
    ranking = rank(preset("cpc"), "peak_fluid_c")
    assert ranking.instead == "steam_kg"
    assert "stays at the boiling point" in ranking.warnings[0]
    assert next(e for e in ranking.effects if e.name == "reflectance").size < 1e-6


class Cancelled(Exception):
    pass


@pytest.mark.parametrize(
    "call",
    [
        lambda rig, progress: explore.sweep(rig, [Axis.between("reflectance", 0, 1, 30)], progress=progress),
        lambda rig, progress: rank(rig, progress=progress),
        lambda rig, progress: reach(rig, Goal.steam(1.5), progress=progress),
        lambda rig, progress: upgrades(rig, Goal.steam(9), progress=progress),
        lambda rig, progress: explore.year(rig, progress=progress),
    ],
)
def test_progress_rises_to_one_and_can_cancel(call):
    rig, shares = preset("cpc", end="12:00", step_s=240), []
    call(rig, shares.append)
    assert len(shares) > 4
    assert all(later > earlier - 1e-9 for earlier, later in itertools.pairwise(shares))
    assert shares[-1] == pytest.approx(1)

    def cancel(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        call(rig, cancel)


@pytest.mark.parametrize("materials", [MIRRORS, COATINGS])
def test_materials_set_values_and_origins(materials):
    for key, material in materials.items():
        rig = explore.with_material(find_rig("eurotrough"), key)
        assert explore.material_of(rig, materials) == key
        assert rig.origin(next(iter(material.values))).note == material.source != ""


def test_differences_lists_only_what_differs():
    results = [simulate(rig) for rig in (preset("cpc"), preset("cpc", reflectance=0.9), preset("elastica"))]
    alike = explore.differences(results[:2])
    assert [(row.key, row.values) for row in alike.parameters] == [("reflectance", (0.68, 0.9))]
    assert {"steam_kg", "peak_fluid_c"} & {row.key for row in alike.results} == {"steam_kg"}
    mixed = {row["key"]: row["values"] for row in explore.differences(results).to_json()["parameters"]}
    assert mixed["rim_angle_deg"] == (None, None, 40)
    assert "rig" in mixed


def ends_of(key):
    experiment = EXPERIMENTS[key]
    assert experiment.rig[experiment.parameter] == experiment.values[0]
    ends = [run(experiment.rig, **{experiment.parameter: value}) for value in experiment.values]
    assert not any(end["dry_at"] for end in ends)
    return ends


def test_experiment_mirror():
    dull, bright = ends_of("mirror")
    assert bright["peak_fluid_c"] == pytest.approx(dull["peak_fluid_c"], abs=0.01)
    assert bright["steam_kg"] > 2 * dull["steam_kg"] > 0


def test_experiment_water():
    full, half = ends_of("water")
    assert 0.6 < half["time_to_boil_min"] / full["time_to_boil_min"] < 1


def test_experiment_wind():
    still, windy = ends_of("wind")
    assert still["boil_start"]
    assert windy["peak_fluid_c"] < still["peak_fluid_c"] - 20
    assert run(EXPERIMENTS["wind"].rig, wind_m_s=5, envelope="vacuum")["boil_start"]


def test_experiment_aiming():
    often, seldom = ends_of("aiming")
    assert seldom["steam_kg"] < often["steam_kg"] / 3


def test_experiment_flow():
    fast, slow = ends_of("flow")
    assert slow["peak_fluid_c"] > fast["peak_fluid_c"] + 30
    assert slow["efficiency"] < fast["efficiency"]
