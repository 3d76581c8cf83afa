"""The site and other numbers that a file states above its table."""

import re

import numpy as np

from fielddata.tables.table import Table
from physics.messages import InputError, Message
from physics.parameters.site import Site


def as_number(text: str | None) -> float:
    try:
        return float((text or "").replace(",", "."))
    except ValueError:
        return np.nan


def checked_site(latitude: str | None, longitude: str | None, altitude: str | None, zone: str | None) -> Site:
    """A file that states no zone gets the one of its longitude."""
    north, east, height = as_number(latitude), as_number(longitude), as_number(altitude or "0")
    offset = np.round(east / 15) + 0.0 if zone is None else as_number(zone)
    if not (abs(north) <= 90 and abs(east) <= 180 and -500 <= height <= 9000 and abs(offset) <= 14):
        raise InputError(
            Message("The site in this weather file's header is damaged. Download the file again.")
        )
    return Site(north, east, height, float(offset))


def number_after(pattern: str, table: Table) -> str | None:
    """The number that follows some words anywhere above the table."""
    for cells in table.above:
        if match := re.search(rf"(?i){pattern}\s*(-?\d+(?:[.,]\d+)?)", " ".join(cells)):
            return match[1]
    return None


def station_site(table: Table) -> Site | None:
    """A site given in decimal degrees above any table. Its zone is its longitude's; no altitude is NaN."""
    text = "\n".join(" ".join(cells) for cells in table.above[:-1])[:20_000]
    found = []
    for word, backward in (("lat(?:itude)?", "S"), ("lon(?:g|gitude)?", "WO")):
        pattern = rf"(?i)\b{word}\b\.?(?: ?\([^()]*\))?[ :=]*(-?\d{{1,3}}[.,]\d+) ?°? ?([NSEWO]\b)?"
        if not (match := re.search(pattern, text)):
            return None
        found.append(
            -abs(as_number(match[1])) if (match[2] or "-").upper() in backward else as_number(match[1])
        )
    height = as_number(number_after(r"(?:altitude|elevation)(?: ?\(m\))?[ :=]*", table))
    if abs(found[0]) > 90 or abs(found[1]) > 180:
        return None
    return Site(found[0], found[1], height if -430 <= height <= 5500 else np.nan, round(found[1] / 15))
