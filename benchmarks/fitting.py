"""Times a fit of three parameters, with its budget and next steps, to one CPC day against single runs.

Usage: python benchmarks/fitting.py

Exits with 1 if a fit costs more than 150 single runs, or if two fits differ.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from analysis.fitting import fit
from analysis.validation import prepare
from fielddata import read_log
from physics import preset, simulate

LOG = Path(__file__).parent.parent / "sample_data" / "logs" / "synthetic-cpc.csv"
MOST_RUNS = 150
FITS = (
    (("reflectance", "emittance", "insulation_thickness_m"), {}),
    (("reflectance", "emittance", "insulation_thickness_m"), {"reflectance": 0.2, "emittance": 0.2}),
    (("reflectance", "wind_m_s", "water_volume_l"), {"reflectance": 0.95}),
    (("reflectance", "emittance", "relief_pressure_kpa"), {"relief_pressure_kpa": 110}),
    (("reflectance", "absorptance", "emittance"), {}),
)


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The least processor time of several repeats."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> int:
    rig = preset("cpc")
    trial, single = prepare(read_log(LOG), rig), seconds(partial(simulate, rig), 20)
    print(f"single run of the preset: {1000 * single:.1f} ms")
    failed = False
    for free, start in FITS:
        work = partial(fit, rig.replace(**start), [trial], free)
        first, ratio = (
            work(),
            seconds(work, 3) / seconds(lambda: [simulate(rig) for _ in range(100)], 3) * 100,
        )
        same = first.to_json() == work().to_json()
        print(f"{', '.join(free)} from {start or 'the preset'}")
        print(f"    {first.runs} runs, time of {ratio:.0f}, repeats: {same}")
        failed |= ratio > MOST_RUNS or not same
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
