"""The instants of a run, and the sun at them."""

import datetime as dt
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from itertools import accumulate, pairwise

import numpy as np

from physics.arrays import Array
from physics.messages import InputError, Message
from physics.parameters.rig import Rig
from physics.parameters.site import Site
from physics.weather.conditions import Conditions
from physics.weather.sun import DAY_S, Sun, sun_at

MAX_VALUES = 30_000_000
"""Of steps × cells in one run, which bounds its memory."""
SMALL = 20_000
"""Of steps × days: many such clocks are cached, with what depends on them, but only one larger."""
_FIRST_STEP_CUTS = (0.125, 0.25, 0.5)
_LEAP_S = 1.0
_most_work: ContextVar[Callable[[], float]] = ContextVar("most_work", default=lambda: math.inf)


class TooMuchWork(InputError):
    """A run is larger than `work_limited` allows."""


@contextmanager
def work_limited(most: Callable[[], float]) -> Iterator[None]:
    """Declines, in this thread, any run of more steps × cells than `most` gives."""
    token = _most_work.set(most)
    try:
        yield
    finally:
        _most_work.reset(token)


@dataclass(frozen=True, eq=False)
class Clock:
    """The solver's steps. Arrays of two axes run over time and over the days that are solved side by side.

    Attributes:
        time_s: The instants that bound the steps, in seconds since midnight. The first step is cut into
            four, as a rig may start far from balance.
        days: How many days after `date` each run takes place.
        restarts: Which instants start the run again. The step after each is cut as the first is.
    """

    site: Site
    date: dt.date
    time_s: Array
    days: Array
    restarts: tuple[int, ...] = ()

    @cached_property
    def shown(self) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
        """Which instants are reported: all but the cuts in a first step."""
        cuts = np.add.outer((0, *self.restarts), range(1, len(_FIRST_STEP_CUTS) + 1))
        return np.delete(np.arange(len(self.time_s)), cuts.ravel())

    @cached_property
    def step_s(self) -> Array:
        return np.diff(self.time_s)[:, None]

    @cached_property
    def edges_s(self) -> Array:
        return self.time_s[:, None] + DAY_S * self.days

    @cached_property
    def middles_s(self) -> Array:
        return self.edges_s[:-1] + 0.5 * self.step_s

    @cached_property
    def edge_sun(self) -> Sun:
        return sun_at(self.site, self.date, self.edges_s)

    @cached_property
    def middle_sun(self) -> Sun:
        return sun_at(self.site, self.date, self.middles_s)

    def day_of_year(self, time_s: Array) -> Array:
        """For each run where it lies within a day, and otherwise for each instant."""
        within = time_s[:1] if self.time_s[-1] <= DAY_S else time_s
        dates = np.datetime64(self.date) + np.floor(within / DAY_S).astype("timedelta64[D]")
        return np.asarray((dates - dates.astype("datetime64[Y]")).astype(float) + 1)


def clock_for(rig: Rig, conditions: Conditions, days: tuple[int, ...] = (0,)) -> Clock:
    """The clock of a run. It is cached, and the sun with it, while only other parameters move."""
    start = rig.start_s if conditions.start_s is None else float(conditions.start_s)
    end = rig.end_s if conditions.end_s is None else float(conditions.end_s)
    if not end > start:
        raise InputError(
            Message(
                "The run must end after it starts, but start is {start} and end is {end}.",
                start=clock_text(start),
                end=clock_text(end),
            )
        )
    steps = math.ceil((end - start) / rig["step_s"] - 1e-6)
    _check_work(rig, steps, end - start)
    if steps * (3 * rig.values.get("cells", 1) + 3) * len(days) > MAX_VALUES:  # type: ignore[operator]
        raise InputError(
            Message(
                "A run of {steps} steps is too long. Raise step_s, lower cells or choose one day.",
                steps=steps,
            )
        )
    again = tuple(sorted({float(at_s) for at_s, _ in conditions.restarts if start < at_s < end}))
    return (_cached_clock if steps * len(days) <= SMALL else _last_large_clock)(
        rig.site, conditions.date or rig["date"], start, end, rig["step_s"], days, again
    )


def _check_work(rig: Rig, steps: int, span_s: float) -> None:
    cells, most = rig["cells"] if rig.circuit.has_flow else 1, _most_work.get()()
    if steps * cells <= most:
        return
    step = math.ceil(span_s / max(most // cells, 1))
    cures = [Message("Shorten the run's hours.")]
    if cells > 1 and steps <= most:
        cures += [Message("Or lower {name} to {cells}.", name="cells", cells=int(most // steps))]
    if step <= rig.parameter("step_s").high:
        cures += [Message("Or raise step_s to {step} s.", step=step)]
    raise TooMuchWork(
        Message(
            "This run is too large for the page: time steps × cells is {work}, and the limit is {most:.0f}. "
            "{cure} The troughlab command has no such limit.",
            work=steps * cells,
            most=most,
            cure=reduce(lambda one, other: Message("{one} {other}", one=one, other=other), cures),
        )
    )


def clock_text(time_s: float) -> str:
    """HH:MM of seconds since midnight.

    >>> clock_text(50_700), clock_text(86_400)
    ('14:05', '24:00')
    """
    minutes = round(time_s / 60)
    return "24:00" if minutes == 1440 else f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def _clock(
    site: Site,
    date: dt.date,
    start: float,
    end: float,
    step: float,
    days: tuple[int, ...],
    again: tuple[float, ...],
) -> Clock:
    """The last step before a restart is short, so that the courses show a leap and not a ramp."""
    ends = [max(at_s - _LEAP_S, 0.5 * (before + at_s)) for before, at_s in pairwise((start, *again))]
    pieces = [_steps(*span, step) for span in zip((start, *again), (*ends, end), strict=True)]
    restarts = tuple(accumulate(map(len, pieces[:-1])))
    return Clock(site, date, np.concatenate(pieces), np.array(days, float), restarts)


def _steps(start: float, end: float, step: float) -> Array:
    time_s = np.append(start + step * np.arange(max(math.ceil((end - start) / step - 1e-6), 1)), end)
    cuts = start + (time_s[1] - start) * np.array(_FIRST_STEP_CUTS)
    return np.insert(time_s, 1, cuts)


_cached_clock, _last_large_clock = lru_cache(maxsize=32)(_clock), lru_cache(maxsize=1)(_clock)
