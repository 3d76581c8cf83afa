"""Synthetic weather for the benchmarks and the solver's tests. It validates nothing."""

import numpy as np

from physics import Rig
from physics.heat.fluids import ZERO_C
from physics.messages import Message
from physics.weather import sky
from physics.weather.conditions import Conditions, Signal
from physics.weather.sun import DAY_S, sun_at


def broken_cloud(rig: Rig, seed: int = 1) -> Conditions:
    """The rig's day minute by minute, with gusts. Spells of sun last 12 minutes on average, and clouds 4."""
    random = np.random.default_rng(seed)
    time_s = np.arange(rig.start_s, rig.end_s + 1, 60.0)
    spells = random.geometric([1 / 12, 1 / 4], (len(time_s), 2)).ravel()
    clouded = np.repeat(np.arange(len(spells)) % 2, spells)[: len(time_s)]
    passed = np.where(clouded, random.uniform(0.0, 0.35, len(time_s)), random.uniform(0.95, 1.0, len(time_s)))
    return _weather(rig, time_s, passed, random)


def shutter(rig: Rig, seed: int = 1) -> Conditions:
    """The worst that a log of minutes can hold: from full beam to none within one, every ten on average."""
    random = np.random.default_rng(seed)
    time_s = np.arange(rig.start_s, rig.end_s + 1, 60.0)
    return _weather(rig, time_s, np.cumsum(random.random(len(time_s)) < 0.1) % 2.0, random)


def hourly_year(rig: Rig, seed: int = 1) -> Conditions:
    """365 days from the rig's date, hour by hour, some clear and some dull."""
    random = np.random.default_rng(seed)
    time_s = np.arange(0.0, 365 * DAY_S, 3600.0)
    passed = np.repeat(random.uniform(0.2, 1.3, 365), 24) + random.normal(0.0, 0.15, len(time_s))
    return _weather(rig, time_s, np.clip(passed, 0.0, 1.0), random)


def _weather(rig: Rig, time_s: np.ndarray, passed: np.ndarray, random: np.random.Generator) -> Conditions:
    sun = sun_at(rig.site, rig["date"], time_s)
    day = rig["date"].timetuple().tm_yday + time_s // DAY_S
    clear = sky.ineichen(sun.up, rig.site, day, 3.0)
    dni, dhi = clear.dni * passed, clear.dhi * (2 - passed)
    values = {
        "dni": dni,
        "dhi": dhi,
        "ghi": dhi + dni * np.maximum(sun.up, 0.0),
        "ambient": ZERO_C + sky.daily_ambient(sun.hour_angle, 24, 36) + random.normal(0.0, 0.15, len(time_s)),
        "wind": np.abs(random.normal(2.0, 0.6, len(time_s))),
    }
    return Conditions({role: Signal(time_s, v, Message("synthetic")) for role, v in values.items()})
