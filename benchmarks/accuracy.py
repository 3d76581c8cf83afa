"""How far the model is from a converged solution and from measurements: `python benchmarks/accuracy.py`."""

import sys

import numpy as np

from benchmarks import measured
from benchmarks.days import broken_cloud, shutter
from benchmarks.reference_ode import system_for
from benchmarks.timing import report
from physics import preset, simulate
from physics.weather.conditions import Conditions

LIMIT_K = 0.2
CASES = {
    "thermosiphon": preset("thermosiphon"),
    "cpc": preset("cpc"),
    "cpc, flowing": preset("cpc", flow_kg_s=0.002),
    "cpc, published": preset("cpc", model="published"),
    "elastica": preset("elastica"),
    "elastica, boiling": preset("elastica", envelope="vacuum", water_volume_l=4.5),
    "pumped": preset("pumped"),
}


def against_lsoda(seeds: range = range(1, 4)) -> bool:
    """The largest error in the fluid's temperature on a clear day, and on three cloudy days of each kind.

    The target is for the clear day and for broken cloud. The shutter shows the worst case.
    """
    rows = []
    for name, rig in CASES.items():
        errors, gaps = [], []
        for weather in (Conditions(), *(day(rig, seed) for day in (broken_cloud, shutter) for seed in seeds)):
            result = simulate(rig, weather)
            exact = system_for(rig, weather).solve(result.time_s, 1e-8, max_step=30)
            errors.append(np.abs(result.columns["fluid_c"] - exact.fluid_c).max())
            gaps.append(abs(sum(result.energy_wh.values()) / result.energy_wh["incident"] - 2))
        worst = errors[0], max(errors[1 : len(seeds) + 1]), max(errors[len(seeds) + 1 :])
        figures = (f"{rig['step_s']:g}", *(f"{error:.3f}" for error in worst), f"{max(gaps):.0e}")
        rows.append([name, *figures, f"≤ {LIMIT_K} K", max(worst[:2]) <= LIMIT_K])
    headers = ["Step, s", "Clear, K", "Broken cloud, K", "Shutter, K", "Energy gap ÷ incident"]
    return report(["Against LSODA 1e-8", *headers, "Target"], rows)


def against_measurements() -> bool:
    rows = []
    for name, unit, (model, found) in (
        ("LS-2 efficiency (one factor calibrated)", "points", measured.ls2_efficiencies()),
        ("LS-2 off-sun loss, vacuum", "W/m²", measured.ls2_losses("vacuum")),
        ("LS-2 off-sun loss, air", "W/m²", measured.ls2_losses("air")),
        ("PTR70 loss", "W/m", measured.ptr70_losses()),
        ("CIET circulation", "g/s", measured.circulation_flows()),
    ):
        error = model - found
        figures = (np.sqrt(np.mean(error**2)), error.mean(), np.abs(error).max())
        pairs = ", ".join(f"{a:.1f}/{b:.1f}" for a, b in zip(model, found, strict=True))
        rows.append([name, unit, *(f"{figure:.2f}" for figure in figures), pairs, None])
    return report(["Model − measured", "Unit", "RMS", "Mean", "Largest", "Model/measured"], rows)


if __name__ == "__main__":
    sys.exit(not all([against_measurements(), against_lsoda()]))
