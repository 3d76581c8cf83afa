"""The weather files of NREL's System Advisor Model and National Solar Radiation Database."""

import re

from fielddata.formats.stated_site import checked_site
from fielddata.options import Role
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table

_SAM: dict[str, tuple[str, Role]] = {
    "ghi|gh|global": ("W/m2", "ghi"),
    "dni|dn|beam": ("W/m2", "dni"),
    "dhi|df|diffuse": ("W/m2", "dhi"),
    "temperature|tdry|temp|dry bulb": ("C", "ambient"),
    "wind speed|wspd": ("m/s", "wind"),
}
_SAM_KEYS = {"lat": "latitude", "lon": "longitude", "tz": "time zone", "elev": "elevation"}


def adapter(table: Table) -> Facts | None:
    """SAM and NSRDB: a line of keys and a line of values above the names."""
    rows = [[cell.lower() for cell in cells] for cells in table.above if any(cells)]
    rows = [[_SAM_KEYS.get(cell, cell) for cell in cells] for cells in rows]
    keys = next((n for n, cells in enumerate(rows[:-2]) if {"latitude", "longitude"} <= set(cells)), None)
    if keys is None or "time zone" not in rows[keys]:
        return None
    stated = dict(zip(rows[keys], rows[keys + 1], strict=False))
    place = stated.get("latitude"), stated.get("longitude"), stated.get("elevation")
    clock = checked_site(*place, stated.get("time zone", "")).utc_offset_h
    site = checked_site(*place, stated.get("local time zone") or (str(clock) if clock else None))
    names = [cell for cell in table.above if any(cell)][keys + 2]
    table.names = (names + [""] * len(table.names))[: len(table.names)]
    facts = Facts("SAM/NSRDB", True, site, clock, "middle" if "minute" in rows[keys + 2] else "start")
    for column, name in enumerate(map(str.lower, table.names)):
        unit, role = next((known for words, known in _SAM.items() if re.fullmatch(words, name)), ("", None))
        table.units[column] = table.units[column] or stated.get(f"{name} units") or unit
        facts.roles[column] = role
    return facts
