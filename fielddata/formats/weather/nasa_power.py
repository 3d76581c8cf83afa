"""NASA POWER's series for one point."""

import re

from fielddata.formats.stated_site import checked_site, number_after
from fielddata.options import Role
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table

_NASA: dict[str, Role] = {
    "ALLSKY_SFC_SW_DWN": "ghi",
    "ALLSKY_SFC_SW_DNI": "dni",
    "ALLSKY_SFC_SW_DIFF": "dhi",
    "T2M": "ambient",
    "WS2M": "wind",
    "WS10M": "wind",
}


def adapter(table: Table) -> Facts | None:
    text = [" ".join(cells) for cells in table.above]
    if not any("NASA/POWER" in line for line in text):
        return None
    north, east = number_after("Latitude", table), number_after("Longitude", table)
    if {"LAT", "LON"} <= set(table.names):  # A region's file has its places in the rows.
        north, east = (table.text(0, table.names.index(name)) for name in ("LAT", "LON"))
    site = checked_site(north, east, number_after("region =", table), None)
    # POWER's "local solar time" is that of the middle of the 15° band that holds the site.
    universal = any(re.search(r"\bin UTC\b", line) for line in text)
    facts = Facts("NASA POWER", True, site, 0.0 if universal else site.utc_offset_h, "start")
    facts.heights_in_names = True
    for column, name in enumerate(table.names):
        described = (re.match(rf"{re.escape(name)}\s.*\(([^()]*)\)\s*$", line) for line in text)
        table.units[column] = next((match[1] for match in described if match), "")
        facts.roles[column] = _NASA.get(name.upper())
    if {"WS2M", "WS10M"} <= set(table.names):  # The lower wind is nearer to a rig's.
        facts.roles[table.names.index("WS10M")] = None
    return facts
