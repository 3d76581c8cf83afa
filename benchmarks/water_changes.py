"""How often a change of water is found, and how often one is seen where there was none.

The days are synthetic: the model under made-up cloud, with 0.3 K of noise. They test only the search.
"""

import sys
from dataclasses import replace

import numpy as np

from analysis.inputs.marks import with_shade
from analysis.inputs.water_changes import sudden_falls, unexplained_falls
from benchmarks.days import broken_cloud
from physics import preset, simulate
from physics.arrays import Array
from physics.heat.fluids import ZERO_C
from physics.parameters.rig import Rig
from physics.weather.conditions import Conditions, Signal

RIGS = ("thermosiphon", "cpc", "elastica", "recirculating")
HAPPENINGS = ("swap", "swap under cloud", "nothing", "cloud", "shade", "spike")


def day(rig: Rig, happening: str, seed: int) -> tuple[Conditions, Array, Array, float]:
    """The weather, the water's instants and kelvin, and when a third of it was swapped or the shade began."""
    random = np.random.default_rng(seed)
    rig = rig.replace(start=f"{random.integers(7, 10):02}:00", end="19:00", wind_m_s=random.uniform(0.5, 4))
    weather = broken_cloud(rig, seed) if "cloud" in happening else Conditions()
    at_s = 3600 * random.uniform(10.5, 14.5)
    if happening == "shade":
        shade = with_shade(None, [(at_s, at_s + random.choice([300, 900, 1800, 3600]))], ())
        weather = replace(weather, signals={"focus": shade})
    run = simulate(rig, weather)
    if "swap" in happening:
        mixed_c = (2 * np.interp(at_s, run.time_s, run.columns["fluid_c"]) + 25) / 3
        run = simulate(rig, replace(weather, restarts=((at_s, ZERO_C + mixed_c),)))
    wet = run.columns["fluid_c"] < 110
    return weather, run.time_s[wet], ZERO_C + run.columns["fluid_c"][wet], at_s


def counts(rig: Rig, happening: str, steps_s: tuple[int, ...], days: int) -> Array:
    """For each step between rows, the swaps that were found and the false alarms."""
    found = np.zeros((len(steps_s), 2))
    for seed in range(days):
        random = np.random.default_rng(seed)
        weather, time_s, kelvin, at_s = day(rig, happening, seed)
        beam = np.interp(
            time_s,
            (sky := simulate(rig.replace(start="07:00", end="19:00"), weather)).time_s,
            sky.columns["dni_w_m2"],
        )
        for place, step_s in enumerate(steps_s):
            rows = np.arange(time_s[0], time_s[-1], step_s)
            read = np.interp(rows, time_s, kelvin) + random.normal(0, 0.3, len(rows))
            if happening == "spike":
                read[random.integers(len(rows))] += random.choice([-1, 1]) * random.uniform(5, 40)
            spots = Signal(rows, np.interp(rows, time_s, beam), "")
            falls = {
                fall.time_s: fall
                for fall in (*unexplained_falls(rows, read, spots.means), *sudden_falls(rows, read))
            }.values()
            true = sum("swap" in happening and fall.from_s <= at_s <= fall.time_s for fall in falls)
            found[place] += true, len(falls) - true
    return found


if __name__ == "__main__":
    days, steps_s = int(sys.argv[1]) if sys.argv[1:] else 20, (10, 60, 300, 600, 900, 1800)
    print(f"Found/false in {days} days, with rows every {steps_s} s")
    for name in RIGS:
        for happening in HAPPENINGS:
            cells = (
                f"{true:4.0f}/{false:.0f}" for true, false in counts(preset(name), happening, steps_s, days)
            )
            print(f"{name:14}{happening:17}", *cells)
