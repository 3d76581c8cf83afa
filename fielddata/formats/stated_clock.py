"""What a heading says of the clock: its zone, and which end of an interval is stamped."""

import datetime as dt
import re
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from fielddata.formats.stated_site import heading_text
from fielddata.options import Stamp
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from fielddata.text.names import words_of
from fielddata.text.stamp_fields import ZONES_H
from fielddata.times.row_times import Times
from physics.weather.sun import DAY_S

_OFFSET = r"[-+]? ?\d\d?(?::?\d\d|[.,]\d+)?(?![\d:/-])"
_ZONE = (
    r"((?:UTC|GMT|UT|TU|(?:coordinated )?universal time|temps universel)(?![a-z])"
    rf"(?: ?(?=[-+]){_OFFSET})?|[a-z]+(?:/[a-z_-]+)+|(?-i:WAT|CES?T|EES?T|EAT)\b)"
)
_TIMES = r"(?:times?|time ?stamps?|dates?|hours|heures?|horodatages?)"
_LINK = r"(?:[ :=(]|\b(?:are|is|given|in|local|standard|time|sont|en|locales?)\b)+"
_ZONE_NAME = r"\b(?:time[ _]?zone|fuseau(?: horaire)?|(?:utc|gmt)[ _]offset)(?: ?\((?:h|hours)\))?[ :=(]*"
_SPAN = r"(?:period|interval|hour|periode|intervalle)"


def name_zones(table: Table) -> None:
    """Gives a column of stamps the zone that the heading states for it by name, as in "time in UTC"."""
    text = heading_text(table)
    for column in table.stamped:
        name = table.names[column] if column < len(table.names) else ""
        if name and (found := re.search(f"(?i){_zone_of(name)}", text)):
            table.units[column] = table.units[column] or found[1]


def _zone_of(name: str) -> str:
    return rf"(?<!\w){re.escape(name)} (?:in|en) {_ZONE}"


def with_stated_clock(table: Table, facts: Facts, times: Times) -> Times:
    """The times with the heading's zone, unless they have their own. Amends the site's zone and the stamp."""
    if times.clock not in ("dated", "time_of_day") or facts.weather:
        return times
    names, text = [table.names[column] for column in times.columns], heading_text(table)
    facts.stamp = facts.stamp or _stated_stamp(words_of(" ".join(names)), text)
    own = [_zone_of(name) for name in names if name]
    general = [rf"{_ZONE_NAME}(?:{_ZONE}|({_OFFSET}))", rf"(?<!\w){_TIMES}(?: reference)?{_LINK}{_ZONE}"]
    found = next(filter(None, (re.search(f"(?i){pattern}", text) for pattern in own + general)), None)
    if not found or not np.isfinite(times.seconds).any():
        return times
    zone = found[found.lastindex or 1]
    days = times.seconds // DAY_S
    if "/" in zone and times.clock == "dated":
        known, place = np.unique(np.nan_to_num(days, nan=np.nanmin(days)), return_inverse=True)
        offsets = np.array([_named_offset(zone, day) for day in known.tolist()])[place]
    else:
        offsets = np.array([_offset(zone)])
    first = float(offsets[0])
    if not (np.abs(offsets) <= 14).all():
        return times
    if facts.site and first:
        facts.site = replace(facts.site, utc_offset_h=first)
    is_local = not first and re.search(r"(?i)local|solar|solaire", " ".join(names))
    if times.utc_offset_h is not None:
        offsets[:] = first  # The stamps have already been brought to one zone.
    if times.utc_offset_h not in (None, first) or facts.utc_offset_h is not None or is_local:
        return times
    return replace(times, seconds=times.seconds + (first - offsets) * 3600, utc_offset_h=first, zoned=True)


def _stated_stamp(name: str, text: str) -> Stamp | None:
    marks: dict[Stamp, str] = {"end": "(?:end|ending|fin)", "start": "(?:start|starting|beginning|debut)"}
    for stamp, word in marks.items():
        sentence = rf"(?i)\b{_TIMES}\b[a-z ]* {word} of (?:the |each )?(?:[\w-]+ )?{_SPAN}"
        if re.search(rf"\b{_SPAN} ?{word}\b|\b{word} (?:of |de )?{_SPAN}", name) or re.search(sentence, text):
            return stamp
    return None


def _offset(zone: str) -> float:
    """Hours ahead of UTC; NaN for a zone that needs a date."""
    if number := re.search(r"([-+]?) ?(\d\d??)(?::?(\d\d)|[.,](\d+))?$", zone):
        hours = float(f"{number[2]}.{number[4] or 0}") + int(number[3] or 0) / 60
        return -hours if number[1] == "-" else hours
    return np.nan if "/" in zone else ZONES_H.get(zone.lower(), 0.0)


def _named_offset(zone: str, day: float) -> float:
    """That of a zone such as Europe/Paris, at noon of a day since 1970."""
    try:
        offset = ZoneInfo(zone).utcoffset(dt.datetime(1970, 1, 1, 12) + dt.timedelta(days=day))
    except (KeyError, ValueError, OSError, OverflowError):
        return np.nan
    return offset.total_seconds() / 3600 if offset else 0.0
