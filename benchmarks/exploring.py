"""Sweeps and years against single runs, in CPU time: `python benchmarks/exploring.py [BAUCHI_WEATHER_FILE]`.

Exits with 1 on a miss. A single run is a whole `simulate` call of the preset. It and the studies are timed
with warm caches, as after a slider has moved; a year with cold ones has a row of its own. The designs are
reflectances of 0.5 to 0.95 by volumes from half the preset's, or from a tenth, where many run dry.
"""

import itertools
import resource
import sys
from functools import partial

from analysis.explore import MAX_CASES, SITES, Axis, sweep, year
from analysis.inputs.conditions import Selection, conditions_for
from benchmarks.timing import fastest, on_one_thread, report
from fielddata import Log, read_log
from physics import InputError, Rig, preset, simulate
from physics.weather.conditions import Conditions

_SINGLES = 50
_ALTITUDES = itertools.count(601)


def designs(rig: Rig, reflectances: int, emptiest: float = 0.5) -> None:
    full = rig["water_volume_l"]
    axes = [
        Axis.between("reflectance", 0.5, 0.95, reflectances),
        Axis.between("water_volume_l", emptiest * full, full, 25),
    ]
    if sweep(rig, axes).failed.any():
        sys.exit("Some designs failed, so their time says nothing.")


def year_elsewhere(rig: Rig, log: Log | None) -> None:
    """Nothing of the sun or the weather is in a cache."""
    year(rig.replace(**vars(SITES["bauchi"].site) | {"altitude_m": next(_ALTITUDES)}), log)


def day_elsewhere(rig: Rig, log: Log | None) -> None:
    rig = rig.replace(**vars(SITES["bauchi"].site) | {"altitude_m": next(_ALTITUDES)})
    simulate(rig, conditions_for(log, rig, Selection(day=log.days[100])) if log else Conditions())


def year_of_file(rig: Rig, log: Log) -> tuple[float, float]:
    """The time of the year, and the mean time of single runs on twelve of its days."""
    rig = rig.replace(**vars(SITES["bauchi"].site))
    dates = year(rig, log).date[15::30].tolist()
    days = [conditions_for(log, rig, Selection(day=date)) for date in dates]
    whole, some = fastest((partial(year, rig, log), 2), (lambda: [simulate(rig, day) for day in 4 * days], 2))
    return whole, some / (4 * len(days))


def refusal(rig: Rig) -> None:
    try:
        designs(rig, MAX_CASES // 25 + 1)
    except InputError:
        return
    sys.exit("A sweep past the limit was not refused.")


def measure(kind: str, log: Log | None) -> list[list[object]]:
    rig = preset(kind)
    jobs = {
        "1,000 designs": (partial(designs, rig, 40), 100),
        "1,000 designs, down to a tenth full": (partial(designs, rig, 40, 0.1), None),
        "Clear-sky year": (partial(year, rig), 50),
        "Year at a built-in site": (partial(year, rig, site="bauchi"), 50),
        "First year at a new place, against a warm run": (partial(year_elsewhere, rig, log), None),
        "Refusal past the limit": (partial(refusal, rig), 1),
    }
    # The unit is timed over as long a stretch as the studies: a shared core's speed changes within seconds.
    singles = (lambda: [simulate(rig) for _ in range(_SINGLES)], 2)
    many, *costs = fastest(singles, *((job, 2) for job, _ in jobs.values()))
    one = many / _SINGLES
    small, large = fastest((partial(designs, rig, 40), 1), (partial(designs, rig, 400), 1), rounds=2)
    rows = [
        (name, cost, one, f"one run of {1000 * one:.1f} ms", most)
        for (name, (_, most)), cost in zip(jobs.items(), costs, strict=True)
    ]
    cold = fastest((partial(year_elsewhere, rig, log), 1), (partial(day_elsewhere, rig, log), 5))
    rows.append(("First year at a new place", *cold, f"a first day there, {1000 * cold[1]:.1f} ms", 50))
    if log is not None:
        cost, day = year_of_file(rig, log)
        rows.append(("Year from the file", cost, day, f"one of its days, {1000 * day:.1f} ms", 50))
    rows.append(("10,000 designs", large, min(small, costs[0]), "1,000 designs", 11))
    return [
        [
            kind,
            name,
            f"{cost:.2f} s",
            f"{cost / unit:.1f} × {of}",
            most and f"≤ {most}",
            most and cost <= most * unit,
        ]
        for name, cost, unit, of, most in rows
    ]


if __name__ == "__main__":
    on_one_thread()
    weather = read_log(sys.argv[1]) if sys.argv[1:] else None
    found = measure("cpc", weather) + measure("thermosiphon", weather)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    found.append(["both", "Peak memory of the process", "", f"{peak:.0f} MB", "< 1,000", peak < 1000])
    sys.exit(not report(["Rig", "Study", "Time", "Cost", "Target"], found))
