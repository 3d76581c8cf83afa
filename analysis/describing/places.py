"""Where a rig stands: coordinates as people write them, towns, and the clock and altitude there. All offline.

Towns are from GeoNames (CC BY 4.0). Time zones are from tzfpy, whose borders are © OpenStreetMap contributors
(ODbL). Altitudes are from pvlib's map of Mapzen's terrain tiles.
"""

import datetime as dt
import lzma
import re
import unicodedata
from difflib import get_close_matches
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
from pvlib.location import lookup_altitude

from physics.arrays import Array
from physics.messages import InputError, Message
from physics.parameters import parse_number

TOWNS = Path(__file__).with_name("towns.tsv.xz")
_EARTH_KM = 6371.0
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""([NSEWO]?)\s*([+-]?)({_NUMBER})\s*(?:°|(?=[\s:NSEWO]|$))
    (?:[\s:]*({_NUMBER})\s*(?:'|(?=[\s:NSEWO]|$))(?:[\s:]*({_NUMBER})\s*"?)?)?\s*([NSEWO]?)""",
    re.VERBOSE | re.ASCII,
)
_MARKS = str.maketrans("−–º˚′’‘″”“", "--°°'''\"\"\"", "()")
_IN_LINKS = (r"!3d(-?[\d.]+)!4d(-?[\d.]+)", r"(?:@|[?&](?:q|ll|query)=|geo:)(-?[\d.]+),(-?[\d.]+)")


class Place(NamedTuple):
    latitude_deg: float
    longitude_deg: float
    town: str = ""
    country: str = ""

    @property
    def name(self) -> str:
        return f"{self.town}, {self.country}"

    @property
    def coordinates(self) -> str:
        north, east = self.latitude_deg, self.longitude_deg
        return f"{abs(north):.9g} {'NS'[north < 0]}, {abs(east):.9g} {'EW'[east < 0]}"


def read_coordinates(text: str) -> Place:
    """Latitude first, unless letters say otherwise. O is the French for west.

    >>> read_coordinates("12,5°N 1°30'O").coordinates
    '12.5 N, 1.5 W'
    """
    linked = next(filter(None, (re.search(pattern, text) for pattern in _IN_LINKS)), None)
    plain = f"{linked[1]} {linked[2]}" if linked else text.translate(_MARKS).replace("''", '"').upper()
    plain = re.sub(r"\b(?:LAT|LONG?)(?:ITUDE)?\b[.:=]?", " ", plain).strip()
    if re.match(r"\W*lon", text, re.IGNORECASE) and not re.search("[NS]", plain):
        plain = ""  # Longitude first, and no letter to tell it by.
    found = set()
    for gap in re.finditer(r"\s*[,;/]\s*|\s+|(?<=[NSEWO])", plain):
        first, second = _angle(plain[: gap.start()]), _angle(plain[gap.end() :])
        if first is None or second is None or bool(first[1]) != bool(second[1]):
            continue
        if first[1] == "EW":
            first, second = second, first
        if first[1] != "EW" and second[1] != "NS" and abs(first[0]) <= 90 and abs(second[0]) <= 180:
            found.add(Place(round(first[0], 6), round(second[0], 6)))
    if len(found) != 1 or re.fullmatch(r"[+-]?\d+,\d+", plain):
        raise InputError(
            Message("That is not one clear place. Write latitude, then longitude, such as 12.0 N, 8.5 E.")
        )
    return found.pop()


def _angle(text: str) -> tuple[float, str] | None:
    """Signed degrees, and "NS" or "EW" where a letter tells which."""
    if (parts := _ANGLE.fullmatch(text.strip())) is None:
        return None
    before, sign, *written, after = parts.groups()
    numbers = [parse_number(one) or 0.0 for one in written if one]
    letter = before + after
    if len(letter + sign) > 1 or any(one >= 60 for one in numbers[1:]):
        return None
    if not all(one.is_integer() for one in numbers[:-1]) or (numbers[1:] and not letter and "°" not in text):
        return None
    degrees = sum(one / 60**place for place, one in enumerate(numbers))
    axis = letter and ("NS" if letter in "NS" else "EW")
    return -degrees if letter + sign in ("S", "W", "O", "-") else degrees, axis


def folded(name: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


@cache
def _lines() -> list[str]:
    """Each town's folded names, name, country, latitude and longitude. The largest come first."""
    return lzma.decompress(TOWNS.read_bytes()).decode().split("\n")


def _town(line: str) -> Place:
    _, name, country, north, east = line.split("\t")
    return Place(float(north), float(east), name, country)


def _named(key: str) -> list[Place]:
    lines = [line for line in _lines() if key in line and key in line.partition("\t")[0].split("|")]
    return sorted(map(_town, lines), key=lambda town: folded(town.town) != key)


@lru_cache(maxsize=256)
def find_towns(text: str) -> tuple[tuple[Place, ...], bool]:
    """The towns that "Kano" or "Kano, Nigeria" may mean, and whether that is surely the only one."""
    words = [word for word in map(folded, re.split(r"[\s,;]+", text)) if word][:8]
    for count in range(len(words), 0, -1):
        if towns := _named("".join(words[:count])):
            rest = "".join(words[count:])
            there = [town for town in towns if not rest or rest.endswith(folded(town.country))]
            return tuple(there or towns), len(there) == 1 and rest in ("", folded(there[0].country))
    key = folded(text.partition(",")[0])
    alike = {re.split(r"[|\t]", line)[0] for line in _lines() if key and line.startswith(key[0])}
    return tuple(town for name in get_close_matches(key, alike, 4, 0.8) for town in _named(name)), False


@cache
def _positions() -> Array:
    return np.array([line.rsplit("\t", 2)[1:] for line in _lines()], dtype=float).T


def nearest_town(place: Place) -> tuple[Place, float]:
    """With its distance in km, by the haversine formula."""
    (norths, easts), (north, east) = np.radians(_positions()), np.radians(place[:2])
    half = (
        np.sin((norths - north) / 2) ** 2 + np.cos(north) * np.cos(norths) * np.sin((easts - east) / 2) ** 2
    )
    nearest = int(half.argmin())
    return _town(_lines()[nearest]), float(2 * _EARTH_KM * np.arcsin(np.sqrt(half[nearest])))


def zone_at(place: Place) -> ZoneInfo | None:
    from tzfpy import get_tz

    try:
        return ZoneInfo(get_tz(place.longitude_deg, place.latitude_deg))
    except (ValueError, ZoneInfoNotFoundError):
        return None


def offset_h(zone: ZoneInfo, day: dt.date) -> float:
    """By which the clocks are ahead of UTC at noon."""
    return (zone.utcoffset(dt.datetime.combine(day, dt.time(12))) or dt.timedelta()).total_seconds() / 3600


def changes_clocks(zone: ZoneInfo, year: int) -> bool:
    return len({offset_h(zone, dt.date(year, month, day)) for month in range(1, 13) for day in (1, 15)}) > 1


def altitude_at(place: Place) -> float:
    """The mean over some 9 km, in steps of 28 m."""
    return float(lookup_altitude(place.latitude_deg, place.longitude_deg))


def plain_offset(text: str) -> str:
    """A time zone as a number of hours. Other text is left as it is.

    >>> plain_offset("UTC+5:30"), plain_offset("GMT −3"), plain_offset("utc")
    ('5.5', '-3', '0')
    """
    bare = re.sub(r"(?i)^(utc|gmt)|\s", "", text).replace("−", "-") or "0"
    clock = re.fullmatch(r"([+-]?)(\d\d?)[:h]?([0-5]\d)", bare, re.ASCII)
    return f"{clock[1].strip('+')}{int(clock[2]) + int(clock[3]) / 60:g}" if clock else bare
