"""Reads a day, a week and ten days of one-second rows, against `pandas.read_csv` with parsed dates.

The targets are 5 times pandas's time and 1 GB. Times are the best of seven; memory is the peak of a fresh
process (not measured on Windows). A comparison with a whole day loaded is timed against a plain run too.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.indicators import indicators
from analysis.validation import prepare
from fielddata import read_log
from physics import preset, simulate

MOST_RATIO, MOST_MB = 5.0, 1000.0
_PEAK = (
    "import resource, sys; from fielddata import read_log; read_log(sys.argv[1]); "
    "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == 'darwin' else 1e3))"
)


def write_log(path: Path, days: int) -> None:
    """A synthetic log with five noisy channels."""
    seconds, noise = np.arange(days * 86_400), np.random.default_rng(1).normal
    sun = np.maximum(-np.cos(2 * np.pi * (seconds - 1200) / 86_400), 0)
    columns = {
        "Water (°C)": (30 + 60 * sun, 0.05),
        "Absorber (°C)": (30 + 80 * sun, 0.05),
        "Ambient (°C)": (25 + 10 * sun, 0.05),
        "GHI (W/m2)": (900 * sun, 2.0),
        "Wind (m/s)": (2 + sun, 0.2),
    }
    frame = pd.DataFrame(
        {name: (mean + noise(0, sd, len(sun))).round(1) for name, (mean, sd) in columns.items()}
    )
    frame.insert(0, "Time", np.datetime64("2024-04-13T00:00:00") + seconds)
    frame.to_csv(path, index=False)


def best_s(repeats: int, *calls: Callable[[], object]) -> list[float]:
    """The shortest time of each call. They take turns, so that other load falls on all alike."""
    times = np.empty((repeats, len(calls)))
    for turn, number in np.ndindex(times.shape):
        start = time.perf_counter()
        calls[number]()
        times[turn, number] = time.perf_counter() - start
    return list(times.min(axis=0))


def peak_mb(path: Path) -> float:
    if sys.platform == "win32":
        return float("nan")
    return float(subprocess.run([sys.executable, "-c", _PEAK, path], capture_output=True, check=True).stdout)


def main() -> int:
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for days in (1, 7, 10):
            write_log(path := Path(folder, f"{days}.csv"), days)
            ours, theirs = best_s(
                7, partial(read_log, path), partial(pd.read_csv, path, parse_dates=["Time"])
            )
            peak = peak_mb(path)
            missed |= ours > MOST_RATIO * theirs or peak > MOST_MB
            print(
                f"{days:2} d, {path.stat().st_size / 1e6:4.1f} MB: {ours:.2f} s, pandas {theirs:.2f} s, "
                f"ratio {ours / theirs:.1f}, peak {peak:.0f} MB"
            )
        rig = preset("thermosiphon")
        trial = prepare(read_log(Path(folder, "1.csv")), rig)
    plain = rig.replace(start="00:00", end="24:00")
    result = simulate(rig, trial.conditions)
    run, scoring, bare = best_s(
        20,
        partial(simulate, rig, trial.conditions),
        lambda: indicators(trial.measured, trial.model(result)),
        partial(simulate, plain),
    )
    print(
        f"A slider move with {len(trial.time_s)} rows: run {1e3 * run:.1f} ms + indicators "
        f"{1e3 * scoring:.1f} ms; 24 h without a log: {1e3 * bare:.1f} ms"
    )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
