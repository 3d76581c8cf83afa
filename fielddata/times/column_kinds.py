"""What a column of times counts: elapsed time, the time of day, Unix seconds or a spreadsheet's days."""

import re

import numpy as np

from fielddata.options import Question
from fielddata.text.names import words_of
from fielddata.text.stamp_fields import Stamps, split_stamps
from fielddata.text.units import UNITS, Unit, find_unit, split_unit
from fielddata.times.dates import civil_days
from fielddata.times.typed_hours import clock_of_numbers, reads_as_clock
from fielddata.times.undated import usual_step
from physics.arrays import Array
from physics.messages import Message
from physics.weather.sun import DAY_S

EXCEL_1970 = 25_569
LABVIEW_1970_S = 2_082_844_800
_SAYS_ELAPSED = re.compile("elapsed|duration|duree|ecoule|since|depuis")
_STOPWATCH = re.compile(
    rf"{_SAYS_ELAPSED.pattern}|\b(?:after|apres|from start|up ?time|run ?time|running"
    r"|exposure|exposition|heating|chauffe|chauffage|relative|rel|timer|stopwatch|chrono\w*)\b"
)
_OF_DAY = re.compile(r"\b(?:of (?:the )?day|journee|locale?|clock|o clock|solar|solaire|tsv|gmt|utc)\b")
_UNIT_WORDS = {
    "us": "us|μs|usec|micros|microseconde?s?",
    "ms": "ms|msec|millis|milliseconde?s?",
    "s": "secs?|seconde?s?",
    "min": "mins?|minutes?|mn",
    "h": "hh?|hrs?|hours?|heures",
}
MICROSECONDS = Unit("us", "time", 1e-6)


def is_stopwatch(name: str) -> bool:
    """Whether a header says that its times count from a start."""
    return bool(_STOPWATCH.search(words_of(name)))


def says_elapsed(name: str) -> bool:
    """Whether a header leaves no doubt of that."""
    return bool(_SAYS_ELAPSED.search(words_of(name)))


def is_of_day(name: str) -> bool:
    return bool(_OF_DAY.search(words_of(name))) and not is_stopwatch(name)


def named_unit(name: str) -> Unit | None:
    """The unit of time that a header gives, in brackets or as one of its words.

    >>> [getattr(named_unit(name), "name", None) for name in ("TimeSec", "Minutes elapsed", "Time of day")]
    ['s', 'min', None]
    """
    name = re.sub(r"(?i)\bof (?:the )?day\b|\bdu jour\b", "", name)
    if (unit := split_unit(name)[1]) and unit.quantity == "time" and ":" not in name:
        return unit
    found = [unit for unit, words in _UNIT_WORDS.items() if re.search(rf"\b(?:{words})\b", words_of(name))]
    if len(found) != 1 or ":" in name:
        return None
    return MICROSECONDS if found == ["us"] else UNITS[found[0]]


def stated_unit(name: str, written: str, beside: Unit | None) -> Unit | None:
    """The unit of time beside the numbers, in the row of units, or in the name."""
    units = (beside, find_unit(written) or named_unit(written), named_unit(name))
    return next((unit for unit in units if unit and unit.quantity == "time"), None)


def packed_dates(values: Array) -> Array | None:
    """Seconds since 1970 of numbers from 20240413 to 20240413103000 in length, else None."""
    known = values[np.isfinite(values)]
    middle = float(np.median(known))
    digits = next((n for n in (8, 10, 12, 14) if 1.9 < middle / 10.0 ** (n - 1) < 2.2), None)
    if digits is None:
        return None
    texts = [f"{value * 10.0 ** (14 - digits):.0f}" for value in values.tolist()]
    stamps = split_stamps(np.array([f"{text[:8]} {text[8:14]}" for text in texts], "S24"))
    clock = np.where((stamps.clock_s < 0) | (stamps.clock_s > DAY_S), np.nan, stamps.clock_s)
    seconds = civil_days(*stamps.date) * DAY_S + clock
    # Eight digits are also milliseconds, and ten are Unix times, of which few spell a date.
    return seconds if digits > 10 or np.isfinite(seconds).sum() > 0.95 * len(known) else None


def spell_dates(values: Array) -> bool:
    """Whether numbers are packed dates that rise, going by a sample of them."""
    sample = values[np.isfinite(values)][:: len(values) // 200 + 1]
    seconds = packed_dates(sample) if len(sample) > 2 and not (sample % 1).any() else None
    return seconds is not None and bool(np.mean(np.diff(seconds) > 0) > 0.9)


def evident_unit(name: str, stated: Unit | None, known: Array, is_hour: bool) -> str | None:
    """Which of unix, labview, excel and clock the values show, unless the header denies it."""
    if is_stopwatch(name) or stated == MICROSECONDS:
        return None
    middle = float(np.median(known))
    if 3e9 < middle < 4.3e9 and stated in (None, UNITS["s"]) and usual_step(known) < 500:
        return "labview"
    if 6e11 < middle < 4e12 or (6e8 < middle < 3e9 and stated != UNITS["ms"]):
        return "unix"
    if "sweep" in words_of(name) and EXCEL_1970 < middle < 80_000 and usual_step(known) < 0.05:
        return "excel"  # BenchVue heads its dates "Scan Sweep Time (Sec)".
    if stated not in (None, UNITS["h"]):
        return None
    if is_of_day(name) or (is_hour and words_of(name) != "hours" and 0 < known.min() <= known.max() <= 24):
        return "clock"
    if is_hour and known.max() <= 24 and (np.diff(known) < -20).any():
        return "clock"
    return "clock" if reads_as_clock(known, in_hours=bool(stated)) else None


def colon_unit(
    name: str,
    known_s: Array,
    stamps: Stamps | None,
    chosen: str | None,
    counts_up: bool,
    notes: list[Message],
) -> str:
    """What times like 10:30 without a date are: "clock", or elapsed with "h" or "min" as their first field.

    `counts_up` is for a logger whose times start at 0:00 only on a stopwatch.
    """
    if chosen or (stamps and stamps.has_halves):
        return chosen or "clock"
    small = named_unit(name.strip()) in (UNITS["min"], UNITS["s"])
    two_fields = stamps is not None and not stamps.has_seconds
    if two_fields and re.search(r"(?i)(?<![h:])\bm(?:m|in):s", name):
        return "min"
    if two_fields and (small or np.quantile(known_s, 0.95) > DAY_S):
        raise Question(
            Message("Times like 25:30 may be hours and minutes, or minutes and seconds. Choose the unit."),
            "time_unit",
            [
                ("h", Message("Hours and minutes")),
                ("min", Message("Minutes and seconds")),
                *[("clock", Message("Time of day"))] * small,
            ],
        )
    if says_elapsed(name) or ((small or is_stopwatch(name)) and known_s.min() < 5 * 3600):
        return "h"
    # A stopwatch's first reading comes at zero, or up to a step later.
    start = min(known_s[0], known_s[-1])
    from_zero = start < 60 or (start < 3600 and start <= 1.1 * usual_step(known_s[:50]))
    if from_zero and (counts_up or not DAY_S / 2 <= known_s.max() <= DAY_S):
        notes.append(
            Message(
                "The times start at 0:00 and were read as time elapsed since the rig's start. "
                "Set the time unit to “clock” if they are times of day."
            )
        )
        return "h"
    if two_fields and 3600 <= known_s.min() <= known_s.max() < 7 * 3600:
        notes.append(
            Message(
                "All times lie between 1:00 and 7:00, and were read as night. If they are the afternoon, set "
                "a clock shift of 12 hours."
            )
        )
    doubt_midnight(known_s, notes)
    return "clock"


def doubt_midnight(clock_s: Array, notes: list[Message]) -> None:
    """Warns of times of day that begin just after midnight and stop well short of the next."""
    if min(clock_s[0], clock_s[-1]) < 3600 and 0 < np.nanmax(clock_s) < 16 * 3600 and np.ptp(clock_s) > 0:
        notes.append(
            Message(
                "The times start just after midnight, and were read as times of day. If they are elapsed "
                "times from a stopwatch, set the time unit to “h”."
            )
        )


def as_clock(values: Array) -> Array:
    clock = clock_of_numbers(values)
    return np.where(np.abs(clock) < 1e9, clock, np.nan)


def since_1970(values: Array, unit: str) -> Array:
    """Seconds of "unix", "labview" or "excel" times."""
    if unit == "excel":
        seconds = (values - EXCEL_1970) * DAY_S
    elif unit == "labview":
        seconds = values - LABVIEW_1970_S
    else:
        seconds = values / (1e3 if np.nanmedian(values) > 1e11 else 1)
    seconds = np.where(np.abs(seconds - 2e9) < 4e9, seconds, np.nan)
    return np.round(seconds, 0 if usual_step(seconds) > 0.8 else 2) if unit == "excel" else seconds
