"""The Copernicus Atmosphere Monitoring Service's radiation series, all-sky and McClear."""

import re

from fielddata.formats.stated_site import station_site
from fielddata.options import Role
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table

_CAMS: dict[str, Role] = {"GHI": "ghi", "BNI": "dni", "DHI": "dhi"}


def adapter(table: Table) -> Facts | None:
    """Each row has the sums over its period. BHI is the beam on the horizontal; a clear sky is no weather."""
    names = next((c for c in table.above[::-1] if c and re.fullmatch(r"#? ?Observation period", c[0])), None)
    if names is None:
        return None
    table.names = table.fit(["Observation period", *names[1:]])
    solar = any(re.search(r"(?i)time reference.*(?:solar|TST)", " ".join(cells)) for cells in table.above)
    facts = Facts("CAMS", True, station_site(table), None if solar else 0.0, "start", solar_time=solar)
    for column, name in enumerate(table.names):
        table.units[column] = "Wh/m2" if re.search(r"\b(?:TOA|[GBD]HI|BNI)\b", name) else ""
        facts.roles[column] = _CAMS.get(name)
    return facts
