"""EnergyPlus weather files (.epw)."""

import numpy as np

from fielddata.formats.stated_site import as_number, checked_site, number_after
from fielddata.options import Role
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from physics.messages import Message
from physics.parameters.site import Site

# Column: name, unit, role and the code for a missing value, from the EnergyPlus data dictionary.
_EPW: dict[int, tuple[str, str, Role | None, float]] = {
    6: ("dry bulb", "C", "ambient", 99.9),
    7: ("dew point", "C", None, 99.9),
    8: ("relative humidity", "%", None, 999),
    9: ("atmospheric pressure", "Pa", None, 999_999),
    13: ("global horizontal radiation", "Wh/m2", "ghi", 9999),
    14: ("direct normal radiation", "Wh/m2", "dni", 9999),
    15: ("diffuse horizontal radiation", "Wh/m2", "dhi", 9999),
    20: ("wind direction", "deg", None, 999),
    21: ("wind speed", "m/s", "wind", 999),
}


def adapter(table: Table) -> Facts | None:
    place = next((cells for cells in table.above[:5] if cells[0].upper() == "LOCATION"), [])
    if len(place) < 10 or len(table.names) < 22:
        return None
    site = checked_site(place[6], place[7], place[9], place[8])
    facts = Facts("EPW", True, site, site.utc_offset_h, "end", spot_readings=True, wind_height_m=10.0)
    table.names, table.units = [""] * len(table.names), [""] * len(table.names)
    table.names[:4] = ["Year", "Month", "Day", "Hour"]
    for column, (name, unit, role, code) in _EPW.items():
        table.names[column], table.units[column] = name, unit
        facts.roles[column], facts.codes[column] = role, code
    facts.ignored = set(range(4, len(table.names))) - _EPW.keys()
    years = table.numbers(0).values
    if not ((years >= 1900) & (years <= 2200) | (years > 0) & (years < 100)).any():  # Some write 0 or 9999.
        leap = ((table.numbers(1).values == 2) & (table.numbers(2).values == 29)).any()
        years[:] = 2020 if leap else 2021
        facts.notes.append(Message("The file gives no year; {year} is used.", year=2020 if leap else 2021))
    if np.sum(np.diff(table.numbers(3).values) == 0) > 0.3 * table.rows:
        _time_within_hours(table)
    elif place[4] == "ECMWF/ERA":
        _time_as_pvgis(table, facts, site)
    return facts


def _time_within_hours(table: Table) -> None:
    """Stamps each of an hour's rows at its end: hour 1 begins at midnight, whichever way its minutes run."""
    hours, minutes = table.numbers(3).values, table.numbers(4).values
    begins = np.append(True, np.diff(hours) != 0)
    place = np.arange(len(hours)) - np.flatnonzero(begins)[np.cumsum(begins) - 1]
    marks = np.unique(minutes[np.isfinite(minutes)])
    if len(marks) < 2:
        minutes[:] = (place + 1) * 60 / np.bincount(np.diff(np.flatnonzero(np.append(begins, True)))).argmax()
    elif np.sum(begins & (minutes == 0)) < 0.5 * np.sum(minutes == 0):  # 0 closes the hour.
        minutes[minutes == 0] = 60
    else:
        minutes += 60 - marks[-1]
    if not (hours == 0).any():
        hours -= 1
    table.names[4] = "Minute"
    # EnergyPlus takes the radiation of such rows as a rate, although its dictionary says Wh/m².
    table.units[13:16] = ["W/m2"] * 3


def _time_as_pvgis(table: Table, facts: Facts, site: Site) -> None:
    """PVGIS's EPW has its CSV's rows, with 00:00 UTC as hour 1: instants in UTC+1, not means up to the hour.

    That was seen in a file for zone +1 only, so the daylight chooses between UTC+1 and the header's zone.
    """
    hours, light = table.numbers(3).values, table.numbers(13).values
    lit = (light > 0) & (light < 2000) & np.isfinite(hours)
    noon_h = np.angle(np.sum(light[lit] * np.exp(2j * np.pi * hours[lit] / 24))) * 12 / np.pi
    lag_h = float(np.clip(1 + as_number(number_after(r"Time Offset \(h\):", table) or "-1"), 0, 1))
    shown = noon_h + lag_h - 12 + site.longitude_deg / 15
    facts.utc_offset_h = min(site.utc_offset_h, 1.0, key=lambda zone: abs((zone - shown + 12) % 24 - 12))
    facts.stamp, facts.irradiance_lag_s = "middle", 3600 * lag_h
