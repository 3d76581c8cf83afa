"""Times without a date: their unit, midnights and restarts."""

import numpy as np

from fielddata.options import Question
from fielddata.text.names import words_of
from fielddata.times.typed_hours import afternoon_rows
from physics.arrays import Array
from physics.messages import Message
from physics.weather.sun import DAY_S

_HOUR_S = 3600.0
_LONGEST_IN_MINUTES = 2000
_MOST_TYPED_DAYS = 1000


def usual_step(seconds: Array) -> float:
    """The median distance between neighbouring times that differ, or 0."""
    steps = np.abs(np.diff(seconds[np.isfinite(seconds)]))
    if (
        len(steps)
        and 2 * np.count_nonzero(steps == (likely := steps[len(steps) // 2])) > len(steps)
        and likely
    ):
        return float(likely)  # Most logs are even, and need no sorting.
    steps = steps[steps > 0]
    return float(np.median(steps)) if len(steps) else 0.0


def elapsed_unit(name: str, values: Array, notes: list[Message], stopwatch: bool) -> str:
    """The unit of times that state none. Asks unless only one unit gives a believable log."""
    words, step, span = words_of(name).split(), usual_step(values), float(np.ptp(values))
    if "millis" in words:
        return "ms"
    if (
        not stopwatch
        and 25_569 < np.median(values) < 80_000
        and (step < 0.05 or any("date" in word for word in words))
    ):
        return "excel"
    if not stopwatch and values.min() >= 0 and 0.2 < values.max() <= 1 and step < 0.05:
        notes.append(Message("Column “{name}” was read as a spreadsheet's fractions of a day.", name=name))
        return "clock"
    round_seconds = step <= _HOUR_S and step % 60 == 0
    if step >= 500 and not round_seconds:
        unit = "ms"
    elif span > _LONGEST_IN_MINUTES and (step < 90 or round_seconds):
        unit = "s"
    else:
        raise Question(
            Message(
                "Column “{name}” runs from {first:g} to {last:g} and states no unit. Choose the unit of "
                "time.",
                name=name,
                first=float(values.min()),
                last=float(values.max()),
            ),
            "time_unit",
            [
                ("ms", Message("Milliseconds")),
                ("s", Message("Seconds")),
                ("min", Message("Minutes")),
                ("h", Message("Hours")),
                ("clock", Message("Time of day")),
            ],
        )
    notes.append(
        Message(
            "Column “{name}” states no unit; from its values it was read as elapsed time in {unit}. "
            "Set the time unit if that is wrong.",
            name=name,
            unit=unit,
        )
    )
    return unit


def mend_afternoons(clock_s: Array, days: Array, notes: list[Message]) -> Array:
    """Times of day with 12 hours added where, within one of `days`, they fall back after noon."""
    falls = np.abs(np.diff(clock_s[np.isfinite(clock_s)]))
    if not ((falls >= 8 * _HOUR_S) & (falls <= 12 * _HOUR_S)).any():
        return clock_s
    way = np.sign(np.nansum(np.diff(days[np.isfinite(days)])))
    if way and not (way * np.diff(days * DAY_S + clock_s) < 0).any():
        return clock_s  # The rows are in order as they stand.
    parts = np.split(clock_s, np.flatnonzero(np.abs(np.diff(days)) > 0) + 1)
    if len(parts) > _MOST_TYPED_DAYS:
        return clock_s
    late = np.concatenate([afternoon_rows(part) | afternoon_rows(part[::-1])[::-1] for part in parts])
    if not late.any():
        return clock_s
    notes.append(Message("The times fall back after noon without saying PM; they were read as afternoon."))
    return clock_s + late * (DAY_S / 2)


def unwrap_clock(clock_s: Array, notes: list[Message]) -> Array:
    """Times of day carried past midnight, and past noon where they were typed without AM and PM."""
    rows = np.flatnonzero(np.isfinite(clock_s))
    known = clock_s[rows]
    step = (known[1] - known[0]) % DAY_S if len(known) > 2 else 0
    # With two to four readings a day, a midnight is no great fall.
    if DAY_S / 4 <= step <= DAY_S / 2 and (np.diff(known) % DAY_S == step).all():
        timed = np.isfinite(clock_s)
        return np.where(timed, known[0] + step * (np.cumsum(timed) - 1), np.nan)
    if (mended := mend_afternoons(clock_s, np.zeros(len(clock_s)), notes)) is not clock_s or len(known) < 3:
        return mended
    way = 1 if np.sum(np.diff(known) > 0) >= np.sum(np.diff(known) < 0) else -1
    steps = np.diff(known[::way])
    turns = (steps < -0.75 * DAY_S).astype(int) - (steps > 0.75 * DAY_S)
    unwrapped = clock_s.copy()
    unwrapped[rows[::way][1:]] += np.cumsum(turns) * DAY_S
    return unwrapped


def continue_restarts(seconds: Array, notes: list[Message]) -> Array:
    """Elapsed times carried on, one step later, wherever the counter starts again and keeps rising."""
    rows = np.flatnonzero(np.isfinite(seconds))
    known = seconds[rows]
    steps = np.diff(known)
    falls = np.flatnonzero(steps[:-1] < 0)
    if not len(falls) or len(falls) > 0.2 * len(steps):
        return seconds
    step = usual_step(known)
    anew = (known[falls + 1] <= max(5 * step, 30.0)) & (known[falls + 2] < known[falls])
    falls = falls[anew & (steps[falls + 1] >= 0) & (known[falls + 2] < known[falls - 1])]
    if not len(falls):
        return seconds
    notes.append(
        Message(
            "The logger restarted (restarts: {count}, the first after {minutes:.0f} min). Its time was "
            "carried on as if no time was lost; if it was off for long, compare only the part before.",
            count=len(falls),
            minutes=float(known[falls[0]] / 60),
        )
    )
    lost = np.zeros(len(known))
    lost[falls + 1] = step - steps[falls]
    carried = seconds.copy()
    carried[rows] += np.cumsum(lost)
    return carried


def advances(values: Array, named: bool) -> bool:
    """Whether numbers run one way like a time. Without a name to go by, they must do so evenly."""
    steps = np.diff(values[np.isfinite(values)])
    if named or len(steps) < 2:
        return named and bool(np.isfinite(values).any())
    usual = np.median(steps)
    return bool(usual != 0 and np.mean(np.abs(steps - usual) <= 0.25 * abs(usual)) >= 0.7)
