"""Many runs against one, in CPU time: `python benchmarks/batches.py`. Exits with 1 on a miss.

A single run is a whole `simulate` call. For the designs it is the preset's, with warm caches, and their time
includes making their `Rig`s. For the year it is the mean over twelve of its days, like against like: at a new
site both work out the sun and the aiming, and when only the reflectance has changed neither does. Memory is
the peak that `tracemalloc` sees, NumPy's arrays included, in a pass that is not timed.
"""

import itertools
import sys
import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.days import hourly_year
from benchmarks.timing import fastest, on_one_thread, report
from physics import Rig, preset, simulate, simulate_many
from physics.batch import simulate_days
from physics.sun import DAY_S


def sweep(rig: Rig, reflectances: int, volumes: int) -> None:
    full = rig["water_volume_l"]
    designs = [
        rig.replace(reflectance=reflectance, water_volume_l=volume)
        for reflectance in np.linspace(0.5, 0.95, reflectances).tolist()
        for volume in np.linspace(full / 2, full, volumes).tolist()
    ]
    assert not any(outcome.error for outcome in simulate_many(designs))


def measure(kind: str) -> list[list[object]]:
    rig = preset(kind)
    year = hourly_year(rig)
    days = [
        replace(year, start_s=rig.start_s + day * DAY_S, end_s=rig.end_s + day * DAY_S)
        for day in range(0, 360, 30)
    ]
    nudges = itertools.count(1)

    def changed(name: str) -> Rig:
        return rig.replace(**{name: rig[name] + 1e-9 * next(nudges)})

    one, thousand, new_days, new_year, twelve, whole = fastest(
        (partial(simulate, rig), 10),
        (partial(sweep, rig, 40, 25), 1),
        (lambda: [simulate(changed("latitude_deg"), day) for day in days], 2),
        (lambda: simulate_days(changed("latitude_deg"), range(365), year), 1),
        (lambda: [simulate(changed("reflectance"), day) for day in days], 2),
        (lambda: simulate_days(changed("reflectance"), range(365), year), 2),
    )
    small, large = fastest((partial(sweep, rig, 40, 25), 1), (partial(sweep, rig, 100, 100), 1), rounds=2)
    tracemalloc.start()
    sweep(rig, 100, 100)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    rows = [
        [kind, name, f"{seconds:.2f} s", f"{seconds / unit:.1f} × {of}", f"≤ {most}", seconds <= most * unit]
        for name, seconds, unit, of, most in (
            ("1,000 designs", thousand, one, f"one run of {1000 * one:.1f} ms", 100),
            ("365 days, new site", new_year, new_days / 12, f"one run of {1000 * new_days / 12:.1f} ms", 50),
            ("365 days, new reflectance", whole, twelve / 12, f"one run of {1000 * twelve / 12:.1f} ms", 50),
            ("10,000 designs", large, small, "1,000 designs", 11),
        )
    ]
    return [*rows, [kind, "10,000 designs", "", f"{peak:.0f} MB", "< 1,000", peak < 1000]]


if __name__ == "__main__":
    on_one_thread()
    sys.exit(not report(["Rig", "Batch", "Time", "Cost", "Target"], measure("cpc") + measure("thermosiphon")))
