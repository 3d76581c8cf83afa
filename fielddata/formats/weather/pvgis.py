"""PVGIS's typical years and hourly series as CSV."""

import re

import pandas as pd

from fielddata.formats.stated_site import as_number, checked_site, number_after
from fielddata.options import Role
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from physics.messages import Message

_MOVING = re.compile(r"(?:Slope|Azimuth):\s*-(?!\d)")
_PVGIS: dict[str, tuple[str, Role | None]] = {
    "t2m": ("C", "ambient"),
    "g(h)": ("W/m2", "ghi"),
    "gb(n)": ("W/m2", "dni"),
    "gd(h)": ("W/m2", "dhi"),
    "ws10m": ("m/s", "wind"),
    "sp": ("Pa", None),
    "rh": ("%", None),
    **dict.fromkeys(("g(i)", "gb(i)", "gd(i)", "gr(i)", "ir(h)"), ("W/m2", None)),
}


def adapter(table: Table) -> Facts | None:
    latitude = number_after(r"Latitude \(decimal degrees\):", table)
    if latitude is None:
        return None
    longitude = number_after(r"Longitude \(decimal degrees\):", table)
    site = checked_site(latitude, longitude, number_after(r"Elevation \(m\):", table), None)
    facts = Facts("PVGIS", True, site, 0.0, "middle", wind_height_m=10.0)
    facts.irradiance_lag_s = 3600 * min(
        1.0, abs(as_number(number_after(r"Time Offset \(h\):", table) or "0"))
    )
    known = _PVGIS
    # A dash stands for an angle that follows the sun.
    tracked = any(_MOVING.match(" ".join(cells)) for cells in table.above)
    if flat := number_after("Slope:", table) == "0" and not tracked:
        known = known | {"g(i)": ("W/m2", "ghi"), "gd(i)": ("W/m2", "dhi")}
        parts = [table.numbers(n).values for n, name in enumerate(table.names) if name in ("Gb(i)", "Gd(i)")]
        if len(parts) == 2 and "G(i)" not in table.names:
            table.add_column("G(i)", "W/m2", pd.Series(parts[0] + parts[1]))
    for column, name in enumerate(table.names):
        table.units[column], facts.roles[column] = known.get(name.lower(), ("", None))
    tilted = any(name.lower().endswith("(i)") for name in table.names)
    if tilted and tracked:
        facts.notes.append(
            Message(
                "In this PVGIS file the irradiance is on a tracked plane, and is not global horizontal (GHI) "
                "or direct normal (DNI). Download the typical meteorological year instead."
            )
        )
    elif tilted and not (flat and "ghi" in facts.roles.values()):
        facts.notes.append(
            Message(
                "This PVGIS file gives irradiance on an inclined plane, not global horizontal (GHI) or "
                "direct normal (DNI). Download the typical meteorological year instead."
            )
        )
    return facts
