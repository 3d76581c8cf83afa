"""The site and other numbers that a file states above its table, and files of several places."""

import re

import numpy as np

from fielddata.formats.coordinates import bare_points, named_points
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from physics.arrays import Array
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


def heading_text(table: Table) -> str:
    """What stands above the names. A line of keys over a line of values is written as "key: value"."""
    rows = [cells for cells in table.above[:-1] if any(cells)][:200]
    lines = [" ".join(cells) for cells in rows]
    for n, keys in enumerate(rows[:-1]):
        if sum(bool(re.match(r"(?i)#? ?(?:lat|lon|lng)\D*$", key)) for key in keys) == 2 and all(
            np.isnan(as_number(key)) for key in keys
        ):
            lines[n] += "".join(f"\n{key}: {value}" for key, value in zip(keys, rows[n + 1], strict=False))
    return re.sub(r"[^\S\n]+", " ", "\n".join(line[:1000] for line in lines)[:20_000]).replace("−", "-")


def station_site(table: Table) -> Site | None:
    """A site given above any table. Its zone is its longitude's; no altitude is NaN."""
    text = heading_text(table)
    named = named_points(text)
    points = named or bare_points(text)
    if len(points) > 1:
        table.notes.append(Message("The heading names several places, so none was taken. Set the site."))
    if len(points) != 1:
        return None
    north, east = points[0]
    if not named:
        table.notes.append(
            Message(
                "The heading's {north:g} and {east:g} were taken as latitude and longitude. Set the site if "
                "that is wrong.",
                north=north,
                east=east,
            )
        )
    height = re.search(
        r"(?i)\b(?:altitude|elevation|elev)(?: ?[(\[](m|ft|feet)[)\]])?[ :=]*(-?\d+(?:[.,]\d+)?) ?(f[te])?",
        text,
    )
    in_feet = height and (height[3] or height[1] or "m")[0].lower() == "f"
    return _site_at(north, east, as_number(height and height[2]) * (0.3048 if in_feet else 1))


def _site_at(north: float, east: float, height: float = np.nan) -> Site:
    return Site(north, east, height if -430 <= height <= 5500 else np.nan, round(east / 15))


def keep_one_place(table: Table, facts: Facts, seconds: Array, notes: list[Message]) -> None:
    """Columns of latitude and longitude give the site.

    Of places that share their times, the first is kept.
    """
    columns = [
        next((n for n, name in enumerate(table.names) if re.fullmatch(rf"(?i){word}(?: ?\(.*)?", name)), -1)
        for word in ("lat(?:itude)?", "lon(?:gitude)?")
    ]
    if -1 in columns or facts.rows is not None:
        return
    points = table.numbers(columns[0]).values + 1j * table.numbers(columns[1]).values
    known = (np.abs(points.real) <= 90) & (np.abs(points.imag) <= 360) & (points != 0) & np.isfinite(seconds)
    count = len(np.unique(points[known]))
    # A GPS wanders, but its times do not come round again.
    if not count or (count > 1 and len(np.unique(seconds[known])) > 0.75 * known.sum()):
        return
    first = complex(points[known][0])
    if count > 1 or not facts.site:
        facts.site = _site_at(first.real, first.imag - 360 * (first.imag > 180))
    if count > 1:
        facts.rows = points == first
        notes.append(first_place_only(count, facts.site))


def first_place_only(count: int, site: Site) -> Message:
    return Message(
        "The file holds {count} places; only the one at latitude {north:g}, longitude {east:g} was read. "
        "For another, save its rows as a file of their own.",
        count=count,
        north=site.latitude_deg,
        east=site.longitude_deg,
    )
