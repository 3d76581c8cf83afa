"""The cost of sweeps and years in single runs, and their memory. Exits with 1 if a target is missed.

Usage: python benchmarks/exploring.py [WEATHER_FILE]

A weather file is taken to be from Bauchi. Times are processor times, the least of several turns. The single
run is a warm one, with its sun and its optics cached, which is the hardest to be measured against.
"""

import resource
import sys
import time
from collections.abc import Callable
from functools import partial

from analysis.explore import MAX_CASES, Axis, sweep, sweepable, year
from fielddata import read_log
from physics import InputError, Rig, preset, simulate

TURNS = 5


def seconds(call: Callable[[], object]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def designs(rig: Rig, reflectances: int) -> None:
    volumes = sweepable(rig)["water_volume_l"]
    axes = [Axis.between("reflectance", 0.5, 0.95, reflectances), volumes.axis(25)]
    if sweep(rig, axes).failed.any():
        sys.exit("Some designs failed, so their time says nothing.")


def refusal(rig: Rig) -> None:
    try:
        designs(rig, MAX_CASES)
    except InputError:
        return
    sys.exit("A sweep past the limit was not refused.")


def main(weather: str | None = None) -> None:
    rows, log = [], read_log(weather) if weather else None
    for kind in ("cpc", "thermosiphon"):
        rig = preset(kind)
        calls = {
            "1,000 designs": partial(designs, rig, 40),
            "10,000 designs": partial(designs, rig, 400),
            "clear-sky year": partial(year, rig),
            "year at a built-in site": partial(year, rig, site="bauchi"),
            **({"year from the file": partial(year, rig, log, site="bauchi")} if log else {}),
            "refusal": partial(refusal, rig),
        }
        best = dict.fromkeys(("single", *calls), float("inf"))
        for _ in range(TURNS):
            for name, call in calls.items():
                best["single"] = min(best["single"], *(seconds(partial(simulate, rig)) for _ in range(3)))
                best[name] = min(best[name], seconds(call))
        print(f"{kind}: " + ", ".join(f"{name} {1000 * cost:.1f} ms" for name, cost in best.items()))
        rows.append((f"{kind}: 1,000 designs ÷ single run", best["1,000 designs"] / best["single"], 100))
        rows.append((f"{kind}: 10,000 ÷ 1,000 designs", best["10,000 designs"] / best["1,000 designs"], 11))
        rows += [(f"{kind}: {n} ÷ single run", best[n] / best["single"], 50) for n in calls if "year" in n]
        rows.append((f"{kind}: refusal ÷ 1,000 designs", best["refusal"] / best["1,000 designs"], 0.2))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    rows.append(("peak memory of the process, MB", peak / (1e6 if sys.platform == "darwin" else 1e3), 1000))
    for label, value, most in rows:
        print(f"{label:<58}{value:8.2f}  at most {most:<6g}{'' if value <= most else 'MISSED'}")
    sys.exit(any(value > most for _, value, most in rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
