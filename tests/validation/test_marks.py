"""Shaded hours, changes of water and a late focus. The logs are synthetic."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.fitting import fit
from analysis.inputs.selection import Selection, read_hours
from analysis.validation import prepare, validate
from benchmarks.water_changes import HAPPENINGS, RIGS, counts
from physics import preset, simulate
from physics.batch import simulate_many
from physics.messages import InputError
from physics.weather.conditions import Conditions, Signal

HOUR = 3600.0
# 1,000 W into 10 kg of 4,000 J/kg K, with no loss: 1.5 K a minute, and 0.09 kWh for each 8.1 K.
KETTLE = preset("rated").replace(
    circuit="batch", sky="lamp", dni_w_m2=1000, area_m2=1, eta0=1, a1_w_m2_k=0, a2_w_m2_k2=0,
    capacity_j_m2_k=0,
    fluid="other", fluid_density_kg_m3=1000, fluid_cp_j_kg_k=4000, water_volume_l=10, initial_temp_c=20,
    start="10:00", end="11:00",
)  # fmt: skip


def test_the_water_that_is_taken_out_delivers_its_heat():
    """It is at 20 + 45 °C after half an hour, and 35 K × 40 kJ/K leave when it is changed for 30 °C."""
    run = simulate(KETTLE, Conditions(restarts=((10.5 * HOUR, 303.15),)))
    at = np.interp([10.5 * HOUR - 2, 10.5 * HOUR, 11 * HOUR], run.time_s, run.columns["fluid_c"])
    assert at == pytest.approx([64.95, 30, 75], abs=0.01)
    assert run.energy_wh["delivered"] == pytest.approx(35 * 40_000 / HOUR, rel=1e-4)
    assert run.columns["useful_w"] == pytest.approx(1000, rel=1e-3)


@pytest.mark.parametrize("name", RIGS)
def test_restarts_close_the_balance_alone_and_side_by_side(name):
    """The least water boils dry first, and is filled again."""
    again = Conditions(restarts=((11.01 * HOUR, 310.0), (14 * HOUR, 320.0)))
    most = preset(name)["water_volume_l"]
    rigs = [preset(name, water_volume_l=litres) for litres in np.linspace(0.1 * most, most, 24)]
    batch = simulate_many(rigs, again, columns=("fluid_c",))
    for place in (0, 23):
        single = simulate(rigs[place], again)
        for run in (single, batch[place]):
            incident, *rest = run.energy_wh.values()
            assert incident == pytest.approx(sum(rest), rel=1e-4)
            assert np.interp(14 * HOUR, run.time_s, run.columns["fluid_c"]) == pytest.approx(46.85, abs=0.01)
        assert batch[place].energy_wh == pytest.approx(single.energy_wh, rel=0.01, abs=1)
        assert (np.diff(single.columns["steam_kg"]) >= 0).all()


def test_the_focus_acts_late():
    """Leaving the sun a minute late gains 1.5 K."""
    away = Signal(np.array([10.5 * HOUR, 10.5 * HOUR + 1e-3]), np.array([1.0, 0.0]), "")
    delays = np.linspace(0, 60, 25)
    runs = simulate_many([KETTLE.replace(focus_delay_s=s) for s in delays], Conditions({"focus": away}))
    assert [run.summary["final_fluid_c"] for run in runs] == pytest.approx(65 + 1.5 * delays / 60, abs=0.01)


def test_shade_multiplies_a_logged_focus(make_log):
    """Half the sun for 40 of the 60 minutes gives 30 K."""
    log = make_log(np.linspace(10, 11, 5), {"Water (C)": np.linspace(20, 50, 5), "focus": 0.5})
    run = validate(KETTLE, log, Selection(shaded=("10:15-10:30", "10:20-10:35", "15:00-16:00")))
    assert run.model[-1] == pytest.approx(50, abs=0.01)
    assert any("15:00-16:00 lie outside" in note for note in run.warnings)


@pytest.mark.parametrize("text", ["11:00", "12:00-11:00", "11:00-11:00", "noon-13:00"])
def test_hours_that_are_none_are_refused(text):
    with pytest.raises(InputError, match=text):
        read_hours(text)


@pytest.mark.parametrize("name", RIGS)
def test_a_swap_is_found_and_nothing_else(name):
    found = {what: counts(preset(name), what, (10, 60, 600, 900), 4) for what in HAPPENINGS}
    # On a bare pipe or bucket, unmarked shade that fits between two slow readings looks just like a swap.
    shade = found.pop("shade")[: 4 if name in ("thermosiphon", "cpc") else 2]
    assert not any(tally[:, 1].any() for tally in (shade, *found.values()))
    assert (found["swap"][:, 0] >= ([4, 4, 3, 3] if name == "elastica" else 4)).all()


@pytest.fixture(scope="module")
def swapped(make_log, site):
    """A third of the water is swapped for water at 25 °C at 11:07, and the truth's reflectance is 0.6."""
    rig = preset("thermosiphon", date="2024-04-13", end="14:00", **site)
    true, at_s = rig.replace(reflectance=0.6), 11 * HOUR + 420
    plain = simulate(true)
    mixed_c = (2 * np.interp(at_s, plain.time_s, plain.columns["fluid_c"]) + 25) / 3
    run = simulate(true, replace(Conditions(), restarts=((at_s, 273.15 + mixed_c),)))
    hours = np.arange(8, 14.1, 0.25)
    names = {"Water (C)": "fluid_c", "DNI": "dni_w_m2", "GHI": "ghi_w_m2", "Ambient (C)": "ambient_c"}
    columns = {name: np.interp(HOUR * hours, run.time_s, run.columns[key]) for name, key in names.items()}
    columns["Water (C)"] += np.random.default_rng(1).normal(0, 0.3, len(hours))
    return rig, make_log(hours, columns, stamp="instant")


def test_the_fit_sees_through_a_swap_unless_that_is_undone(swapped):
    rig, log = swapped
    found, undone = prepare(log, rig), prepare(log, rig, Selection(find_restarts=False))
    assert "by 11:15" in found.warnings[0] and not undone.changes
    assert fit(rig, [found], ["reflectance"]).estimates["reflectance"].value == pytest.approx(0.6, abs=0.015)
    assert undone.compare(rig.replace(reflectance=0.6)).indicators["rmse"] > 5


@pytest.mark.parametrize("mark", ["11:00", "11:07", "11:15"])
def test_a_mark_beside_a_fall_means_that_fall(swapped, mark):
    rig, log = swapped
    (change,) = prepare(log, rig, Selection(restarts=(mark,))).changes
    assert (change.time_s, change.mark) == (11.25 * HOUR, mark)
