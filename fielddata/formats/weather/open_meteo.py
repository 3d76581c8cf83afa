"""Open-Meteo's CSV download."""

from fielddata.formats.stated_site import as_number, checked_site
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


def adapter(table: Table) -> Facts | None:
    """Irradiance is the mean of the interval before the stamp; `direct_radiation` is on the horizontal."""
    rows = [cells for cells in table.above if any(cells)]
    if len(rows) < 3 or rows[0][:4] != ["latitude", "longitude", "elevation", "utc_offset_seconds"]:
        return None
    north, east, height, offset_s = (rows[1] + [""] * 4)[:4]
    zone = as_number(offset_s) / 3600
    site = checked_site(north, east, height, str(zone) if zone else None)
    facts = Facts("Open-Meteo", True, site, zone, "end", spot_readings=True, heights_in_names=True)
    facts.roles = {n: _OPEN_METEO.get(name.split(" ")[0]) for n, name in enumerate(table.names)}
    return facts
