"""Counts how often the scatter's part of a fit's interval covers the true reflectance of synthetic logs.

Usage: python benchmarks/intervals.py [TRIALS [CASE...]]

Each log is the model's own water temperature plus first-order autoregressive noise, written as a CSV file and
read back, so the noisy first row seeds the fit as it would with a real log. Exits with 1 below 85 % coverage.
"""

import sys
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from scipy.signal import lfilter

from analysis.fitting import Fit, fit
from analysis.validation import Trial, prepare
from fielddata import read_log
from physics import Rig, preset, simulate
from physics.arrays import Array

TRUTH, GUESS = 0.6, 0.8
LEAST_COVERAGE = 0.85


@dataclass(frozen=True)
class Case:
    """A kind of log: its step, and the standard deviation and memory of its noise."""

    kind: str
    step_s: int = 300
    noise_k: float = 1.0
    memory_s: float = 1800
    days: int = 1
    also_free: tuple[str, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def rig(self) -> Rig:
        return preset(self.kind, **{"reflectance": TRUTH, **self.settings})

    def text(self, seed: int) -> str:
        """A log with measured beam. The first row has the same noise as any other."""
        run = _true_run(self.rig)
        time_s = np.arange(run.time_s[0], run.time_s[-1] + 1, self.step_s)
        names = ("fluid_c", "ambient_c", "dni_w_m2", "ghi_w_m2")
        water, *weather = (np.interp(time_s, run.time_s, run.columns[name]) for name in names)
        water += self.noise_k * wander(seed, len(time_s), self.step_s / self.memory_s)
        stamps = np.datetime64(str(run.date), "s") + time_s.astype("timedelta64[s]")
        rows = zip(np.datetime_as_string(stamps), water, *weather, strict=True)
        lines = (",".join([stamp, *(f"{value:.3f}" for value in values)]) for stamp, *values in rows)
        return "\n".join(("time,Water (C),Ambient (C),DNI (W/m2),GHI (W/m2)", *lines))

    def trial(self, seed: int = 0) -> Trial:
        return prepare(read_log(self.text(seed).encode(), name=f"synthetic-{seed}.csv"), self.rig)

    def fit(self, seed: int = 0) -> Fit:
        trials = [self.trial(seed + 1000 * day) for day in range(self.days)]
        return fit(self.rig.replace(reflectance=GUESS), trials, ["reflectance", *self.also_free])


_true_run = cache(simulate)


def wander(seed: int, count: int, step_to_memory: float) -> Array:
    """Stationary first-order autoregressive noise with a standard deviation of 1."""
    kept, shocks = np.exp(-step_to_memory), np.random.default_rng(seed).standard_normal(count)
    shocks[1:] *= np.sqrt(1 - kept**2)
    return np.asarray(lfilter([1.0], [1.0, -kept], shocks))


CASES = {
    "cpc": Case("cpc"),
    "elastica": Case("elastica"),
    "thermosiphon": Case("thermosiphon"),
    "cpc-30s": Case("cpc", step_s=30),
    "cpc-white": Case("cpc", memory_s=1),
    "cpc-drift": Case("cpc", memory_s=3 * 3600),
    "cpc-hourly": Case("cpc", step_s=3600),
    "cpc-3-days": Case("cpc", days=3),
    "cpc-emittance": Case("cpc", also_free=("emittance",)),
    "cpc-morning": Case("cpc", step_s=60, settings={"end": "10:30"}),
}


def main(trials: str = "100", *names: str) -> int:
    worst = 1.0
    print(f"{'case':14}{'covered':>10}{'mean':>8}{'scatter':>9}{'median ±':>10}")
    for name in names or CASES:
        found = [CASES[name].fit(seed).estimates["reflectance"] for seed in range(int(trials))]
        value, low, high = np.array([(own.value, own.scatter_low, own.scatter_high) for own in found]).T
        covered = np.sum((low <= TRUTH) & (high >= TRUTH))
        half = np.median(high - low) / 2
        print(f"{name:14}{covered:6}/{trials:3}{value.mean():8.4f}{value.std():9.4f}{half:10.4f}", flush=True)
        worst = min(worst, covered / len(found))
    return int(worst < LEAST_COVERAGE)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
