"""Open-Meteo's CSV download."""

import re

import numpy as np

from fielddata.formats.stated_site import as_number, checked_site, first_place_only
from fielddata.options import Role
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table

_OPEN_METEO: dict[str, Role] = {
    "temperature_2m": "ambient",
    "shortwave_radiation": "ghi",
    "direct_normal_irradiance": "dni",
    "diffuse_radiation": "dhi",
    "wind_speed_10m": "wind",
    "windspeed_10m": "wind",
}
# A variable, how it was taken over time, and the weather model where several were asked for.
_NAME = re.compile(
    r"(.*?)(?:_(instant|sum|mean|max|min))?"
    r"(?:_(?:best_match|era5|cerra|ecmwf|gfs|ncep|icon|dwd|meteo|jma|gem|ukmo|metno|knmi|dmi|cma|bom|kma)\w*)?"
    r"(?: .*)?",
    re.DOTALL,
)


def adapter(table: Table) -> Facts | None:
    """Irradiance is the mean of the interval before the stamp, unless named `_instant`.

    A day's value is that of the day which its date begins. `direct_radiation` is on the horizontal.
    """
    rows = [cells for cells in table.above if any(cells)]
    several = bool(rows) and rows[0][0] == "location_id"
    if len(rows) < 3 or rows[0][several:][:4] != ["latitude", "longitude", "elevation", "utc_offset_seconds"]:
        return None
    places = {as_number(cells[0]): cells[1:] for cells in rows[1:] if cells[0].isdigit()} if several else {}
    ids = table.numbers(0).values if several else np.zeros(1)
    north, east, height, offset_s = (places.get(ids[0], rows[1][several:]) + [""] * 4)[:4]
    zone = as_number(offset_s) / 3600
    site = checked_site(north, east, height, str(zone) if zone else None)
    named = [match.groups("") for match in map(_NAME.fullmatch, table.names) if match]
    daily = any(taken in ("sum", "mean") for _, taken in named)
    facts = Facts("Open-Meteo", True, site, zone, "start" if daily else "end", spot_readings=not daily)
    facts.heights_in_names = True
    for column, (variable, taken) in enumerate(named):
        # Means keep the hour's energy, so they are preferred to instants.
        spare = taken in ("max", "min") or (taken == "instant" and (variable, "") in named)
        facts.roles[column] = None if spare else _OPEN_METEO.get(variable)
    if several:
        facts.rows, facts.ignored = ids == ids[0], {0}
        if len(places) > 1:
            facts.notes.append(first_place_only(len(places), site))
    return facts
