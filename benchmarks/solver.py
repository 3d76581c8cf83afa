"""One run against SciPy's `solve_ivp`, in CPU time: `python benchmarks/solver.py`. Exits with 1 on a miss.

`simulate` is timed whole, as when a slider moves: the sun's position and the traced mirror are cached. "First
call" is on a date not seen before, so that sun, sky and aiming are worked out too. The baseline gets its
inputs as tables made beforehand, and returns the fluid's temperature at the same instants.
"""

import datetime as dt
import itertools
import sys
from functools import partial
from math import cos, pi

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.days import broken_cloud
from benchmarks.reference_ode import system_for
from benchmarks.timing import fastest, on_one_thread, report
from physics import preset, simulate
from physics.weather.conditions import Conditions


def plain_script() -> np.ndarray:
    """The paper's four nodes, written plainly: constant properties, a cosine for the sun, no boiling."""
    sigma, cover_a, glass_a, plate_a = 5.67e-8, 1.5, 0.62, 0.56

    def rate(t: float, y: np.ndarray) -> list[float]:
        cover, glass, plate, water = y.tolist()
        beam = 600 * max(cos(pi * (t - 43_200) / 43_200), 0.0) * cover_a
        air = 308 + 7 * cos(pi * (t - 50_400) / 43_200)
        sky = 0.0552 * air**1.5
        lost = cover_a * (13.3 * (cover - air) + 0.88 * sigma * (cover**4 - sky**4))
        upper = glass_a * ((3.25 + 0.03 * abs(glass - cover)) * (glass - cover))
        upper += glass_a * 0.84 * sigma * (glass**4 - cover**4)
        lower = plate_a * 0.81 * sigma * (plate**4 - glass**4)
        useful = plate_a * 95 * (plate - water)
        return [
            (0.03 * beam + upper - lost) / 9000,
            (0.02 * beam + lower - upper) / 3700,
            (0.45 * beam - lower - useful) / 2100,
            useful / 33_400,
        ]

    time_s = np.arange(28_800.0, 64_801.0, 60.0)
    return solve_ivp(rate, (28_800, 64_800), [303.0] * 4, "LSODA", time_s, rtol=1e-5, max_step=60).y


def against_the_same_equations() -> bool:
    rows, fresh = [], (dt.date(2021, 4, 3) + dt.timedelta(days=n % 40) for n in itertools.count())
    for kind, cloudy in itertools.product(("thermosiphon", "cpc", "elastica", "pumped"), (True, False)):
        rig = preset(kind)
        weather = broken_cloud(rig) if cloudy else Conditions()
        baseline = partial(system_for(rig, weather).solve, simulate(rig, weather).time_s, 1e-6)
        ours, first, theirs = fastest(
            (partial(simulate, rig, weather), 8),
            (lambda rig=rig, weather=weather: simulate(rig.replace(date=next(fresh)), weather), 1),
            (baseline, 1),
        )
        times = (f"{1000 * seconds:.1f}" for seconds in (ours, first, theirs))
        target = ("≥ 10", theirs >= 10 * ours) if cloudy else ("", None)
        rows.append([kind, "broken cloud" if cloudy else "clear", *times, f"{theirs / ours:.1f}", *target])
    headers = ["Rig", "Day", "simulate, ms", "First call, ms", "LSODA 1e-6, ms", "Times faster", "Target"]
    return report(headers, rows)


def pump_against_thermosiphon() -> bool:
    rows = []
    for day, weather in (("clear", lambda rig: Conditions()), ("broken cloud", broken_cloud)):
        rigs = (
            preset("recirculating"),
            preset("thermosiphon", circuit="recirculating"),
            preset("thermosiphon"),
        )
        *pumps, siphon = fastest(*((partial(simulate, rig, weather(rig)), 8) for rig in rigs))
        for name, pump in zip(("recirculating", "thermosiphon with a pump"), pumps, strict=True):
            rows.append([name, day, f"{1000 * pump:.1f}", f"{pump / siphon:.2f}", "≤ 1", pump <= siphon])
    return report(["Rig", "Day", "simulate, ms", "In thermosiphon runs", "Target"], rows)


def against_a_plain_script() -> bool:
    jobs = [(partial(simulate, preset("cpc", model=model)), 10) for model in ("full", "published")]
    full, published, plain = fastest(*jobs, (plain_script, 5), rounds=8)
    rows = [
        [
            f"cpc, {name}",
            f"{1000 * s:.2f}",
            f"{1000 * plain:.2f}",
            f"{s / plain:.2f}",
            "≤ 0.5",
            s <= plain / 2,
        ]
        for name, s in (("full", full), ("published", published))
    ]
    return report(["Clear day", "simulate, ms", "Plain script, ms", "Ratio", "Target"], rows)


def new_geometry() -> bool:
    rows, nudges = [], itertools.count(1)
    for kind in ("thermosiphon", "cpc", "elastica"):
        rig, angle = preset(kind), "acceptance_half_angle_deg" if kind == "cpc" else "rim_angle_deg"
        known, new, unit = fastest(
            (partial(simulate, rig), 3),
            (lambda rig=rig, a=angle: simulate(rig.replace(**{a: rig[a] + 1e-6 * next(nudges)})), 3),
            (partial(simulate, preset("cpc")), 3),
            rounds=10,
        )
        optics = max(new - known, 0.0)
        rows.append([kind, f"{1000 * optics:.2f}", f"{optics / unit:.2f}", "≤ 2", optics <= 2 * unit])
    return report(["New geometry", "Added time, ms", "In CPC runs", "Target"], rows)


if __name__ == "__main__":
    on_one_thread()
    sys.exit(
        not all(
            [
                against_the_same_equations(),
                pump_against_thermosiphon(),
                against_a_plain_script(),
                new_geometry(),
            ]
        )
    )
