"""NREL's typical meteorological years, second edition (.tm2), whose fields have fixed widths."""

import re

from fielddata.formats.stated_site import checked_site
from fielddata.options import Role
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from fielddata.text.lines import Lines

_STATION = re.compile(r"\s(-?\d+)\s+([NS])\s*(\d+)\s+(\d+)\s+([EW])\s*(\d+)\s+(\d+)\s+(-?\d+)\s*$")
_RECORD = re.compile(r"\d{8}[\d ]{12}[A-Z?]\d.{75}")
# Name: first and last position, unit, counts to the unit, and role, from the TMY2 user's manual, table 3-2.
_FIELDS: dict[str, tuple[int, int, str, int, Role | None]] = {
    "global horizontal radiation": (18, 21, "Wh/m2", 1, "ghi"),
    "direct normal radiation": (24, 27, "Wh/m2", 1, "dni"),
    "diffuse horizontal radiation": (30, 33, "Wh/m2", 1, "dhi"),
    "dry bulb": (68, 71, "C", 10, "ambient"),
    "dew point": (74, 77, "C", 10, None),
    "relative humidity": (80, 82, "%", 1, None),
    "atmospheric pressure": (85, 88, "hPa", 1, None),
    "wind direction": (91, 93, "deg", 1, None),
    "wind speed": (96, 98, "m/s", 10, "wind"),
}


def with_separators(lines: Lines) -> Lines:
    """A TMY2 file as a table with commas; any other text as it is."""
    station = len(lines) > 1 and _RECORD.match(lines[1].lstrip()) and _STATION.search(lines[0][:200])
    if not station:
        return lines
    north = (float(station[3]) + float(station[4]) / 60) * (1 if station[2] == "N" else -1)
    east = (float(station[6]) + float(station[7]) / 60) * (1 if station[5] == "E" else -1)
    heading = f"TMY2 station,{north:.4f},{east:.4f},{station[8]},{station[1]}"
    rows = [_row(line.strip()) for line in lines.between(1, len(lines))]
    return Lines.of([heading, "", ",".join(["Year,Month,Day,Hour", *_FIELDS]), *rows, ""])


def _row(record: str) -> str:
    if not _RECORD.match(record):
        return record
    year = int(record[:2])
    cells = [str(year + (1900 if year >= 50 else 2000)), record[2:4], record[4:6], record[6:8]]
    for first, last, _, counts, _ in _FIELDS.values():
        text = record[first - 2 : last - 1]  # Position 1 is a blank.
        is_number = re.fullmatch(r" *-?\d+", text)
        cells.append("" if not text.strip("9") else f"{int(text) / counts:g}" if is_number else text)
    return ",".join(cells)


def adapter(table: Table) -> Facts | None:
    station = table.above[0] if table.above else []
    if len(station) < 5 or station[0] != "TMY2 station":
        return None
    site = checked_site(*station[1:5])
    facts = Facts("TMY2", True, site, site.utc_offset_h, "end", spot_readings=True, wind_height_m=10.0)
    for column, name in enumerate(table.names):
        if name in _FIELDS:
            _, _, table.units[column], _, facts.roles[column] = _FIELDS[name]
    return facts
