"""NREL's typical meteorological years, third edition."""

import re

from fielddata.formats.stated_site import checked_site
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table


def adapter(table: Table) -> Facts | None:
    rows = [cells for cells in table.above if any(cells)]
    if len(rows) < 2 or len(rows[-2]) < 7 or not any(name.upper().startswith("ETRN") for name in table.names):
        return None
    station = rows[-2]
    site = checked_site(station[4], station[5], station[6], station[3])
    facts = Facts("TMY3", True, site, site.utc_offset_h, "end", spot_readings=True, wind_height_m=10.0)
    facts.ignored = {n for n, name in enumerate(table.names) if re.search("(?i)source|uncert", name)}
    facts.codes = dict.fromkeys(range(len(table.names)), -9900)
    return facts
