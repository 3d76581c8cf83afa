"""Where a collector faces, over a run."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from physics import optics
from physics.arrays import Array, Number
from physics.parameters.designs import Designs
from physics.parameters.rig import Rig
from physics.weather import step_means
from physics.weather.clock import SMALL, Clock
from physics.weather.conditions import Conditions, Signal
from physics.weather.sun import DAY_S, Sun, sun_at


class Aiming(NamedTuple):
    """How a collector is aimed. Each field is the parameter of its name."""

    tracking: str
    axis: str
    tilt_deg: float
    azimuth_deg: float | None
    tracking_interval_min: float
    tracking_lead: float
    under_lamp: bool

    @classmethod
    def of(cls, rig: Rig) -> Self:
        return cls._make([*(rig[name] for name in AIMING), rig["sky"] == "lamp"])


AIMING = Aiming._fields[:-1]


def aim_at(rig: Rig, time_s: Array, start_s: float) -> optics.Aim:
    """The sun as the rig sees it at these seconds since midnight of its date, in a run from `start_s`."""
    site, date = rig.site, rig["date"]
    aiming = Aiming.of(rig)
    turned_s = _aimed_for(aiming, time_s, start_s)
    return _aim(aiming, sun_at(site, date, time_s), sun_at(site, date, turned_s), site.latitude_deg)


def aims(aiming: Aiming, clock: Clock, incidence: Signal | None = None) -> optics.Aim:
    """The sun in the middle of each step.

    A logged incidence is its angle along a trough that is on the sun.
    """
    aim = (_cached_aims if clock.edges_s.size <= SMALL else _aims)(aiming, clock)
    if incidence is None:
        return aim
    along = np.minimum(np.abs(step_means(incidence, clock)), np.pi / 2)
    return optics.Aim(np.zeros_like(along), along, np.cos(along), aim.normal_up)


def focus_of(designs: Designs, conditions: Conditions, clock: Clock) -> Number:
    """The share of each step in which the collector was in the sun."""
    focus = conditions.signals.get("focus")
    if focus is None:
        return 1.0
    delays, spread = designs.distinct(("focus_delay_s",), lambda rig: float(rig["focus_delay_s"]))
    late = [replace(focus, time_s=focus.time_s + delay) if delay else focus for delay in delays]
    return np.clip(spread.columns([step_means(signal, clock) for signal in late]), 0.0, 1.0)


def _aimed_for(aiming: Aiming, time_s: Array, start_s: float) -> Array:
    """The instant whose sun the collector was last turned to."""
    interval = 60 * aiming.tracking_interval_min
    return start_s + interval * ((time_s - start_s) // interval + aiming.tracking_lead)


def _aims(aiming: Aiming, clock: Clock) -> optics.Aim:
    aimed_at = None
    if aiming.tracking == "manual":
        middles = clock.time_s[:-1] + 0.5 * clock.step_s[:, 0]
        turned_s, which = np.unique(_aimed_for(aiming, middles, clock.time_s[0]), return_inverse=True)
        sun = sun_at(clock.site, clock.date, turned_s[:, None] + DAY_S * clock.days)
        aimed_at = Sun(sun.east[which], sun.north[which], sun.up[which], sun.hour_angle[which])
    return _aim(aiming, clock.middle_sun, aimed_at, clock.site.latitude_deg)


def _aim(aiming: Aiming, sun: Sun, aimed_at: Sun | None, latitude_deg: float) -> optics.Aim:
    if aiming.under_lamp:
        square, level = np.zeros_like(sun.up), np.ones_like(sun.up)
        return optics.Aim(square, square, level, level)
    return optics.aim(
        sun,
        aiming.tracking,
        axis=aiming.axis,
        tilt_rad=float(np.radians(aiming.tilt_deg)),
        latitude_deg=latitude_deg,
        aimed_at=aimed_at,
        azimuth_rad=None if aiming.azimuth_deg is None else float(np.radians(aiming.azimuth_deg)),
    )


_cached_aims = lru_cache(maxsize=32)(_aims)
