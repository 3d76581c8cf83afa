"""Adapters for weather files. pvlib's readers want them untouched; these also take them re-saved."""

import re
from collections.abc import Callable
from itertools import zip_longest

import numpy as np
import pandas as pd

from fielddata.options import Role
from fielddata.tables.facts import Facts
from fielddata.tables.table import Table
from physics.messages import InputError, Message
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
_NASA: dict[str, Role] = {
    "ALLSKY_SFC_SW_DWN": "ghi",
    "ALLSKY_SFC_SW_DNI": "dni",
    "ALLSKY_SFC_SW_DIFF": "dhi",
    "T2M": "ambient",
    "WS2M": "wind",
    "WS10M": "wind",
}
_SAM: dict[str, tuple[str, Role]] = {
    "ghi|gh|global": ("W/m2", "ghi"),
    "dni|dn|beam": ("W/m2", "dni"),
    "dhi|df|diffuse": ("W/m2", "dhi"),
    "temperature|tdry|temp|dry bulb": ("C", "ambient"),
    "wind speed|wspd": ("m/s", "wind"),
}
_SAM_KEYS = {"lat": "latitude", "lon": "longitude", "tz": "time zone", "elev": "elevation"}
_OPEN_METEO: dict[str, Role] = {
    "temperature_2m": "ambient",
    "shortwave_radiation": "ghi",
    "direct_normal_irradiance": "dni",
    "diffuse_radiation": "dhi",
    "wind_speed_10m": "wind",
    "windspeed_10m": "wind",
}


def _number(text: str | None) -> float:
    try:
        return float((text or "").replace(",", "."))
    except ValueError:
        return np.nan


def _site(latitude: str | None, longitude: str | None, altitude: str | None, zone: str | None) -> Site:
    """A file that states no zone gets the one of its longitude."""
    north, east, height = _number(latitude), _number(longitude), _number(altitude or "0")
    offset = np.round(east / 15) + 0.0 if zone is None else _number(zone)
    if not (abs(north) <= 90 and abs(east) <= 180 and -500 <= height <= 9000 and abs(offset) <= 14):
        raise InputError(
            Message("The site in this weather file's header is damaged. Download the file again.")
        )
    return Site(north, east, height, float(offset))


def _after(pattern: str, table: Table) -> str | None:
    """The number that follows some words anywhere above the table."""
    for cells in table.above:
        if match := re.search(rf"(?i){pattern}\s*(-?\d+(?:[.,]\d+)?)", " ".join(cells)):
            return match[1]
    return None


def epw(table: Table) -> Facts | None:
    place = next((cells for cells in table.above[:5] if cells[0].upper() == "LOCATION"), [])
    if len(place) < 10 or len(table.names) < 22:
        return None
    site = _site(place[6], place[7], place[9], place[8])
    facts = Facts("EPW", True, site, site.utc_offset_h, "end", spot_readings=True)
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
    minutes = table.numbers(4).values
    if len(np.unique(minutes[np.isfinite(minutes)])) > 1:  # Hour 1, minute 15 is a quarter past midnight.
        table.names[4] = "Minute"
        table.numbers(3).values[minutes > 0] -= 1
    elif place[4] == "ECMWF/ERA":
        _time_as_pvgis(table, facts, site)
    return facts


def _time_as_pvgis(table: Table, facts: Facts, site: Site) -> None:
    """PVGIS's EPW has its CSV's rows, with 00:00 UTC as hour 1: instants in UTC+1, not means up to the hour.

    That was seen in a file for zone +1 only, so the daylight chooses between UTC+1 and the header's zone.
    """
    hours, light = table.numbers(3).values, table.numbers(13).values
    lit = (light > 0) & (light < 2000) & np.isfinite(hours)
    noon_h = np.angle(np.sum(light[lit] * np.exp(2j * np.pi * hours[lit] / 24))) * 12 / np.pi
    lag_h = float(np.clip(1 + _number(_after(r"Time Offset \(h\):", table) or "-1"), 0, 1))
    shown = noon_h + lag_h - 12 + site.longitude_deg / 15
    facts.utc_offset_h = min(site.utc_offset_h, 1.0, key=lambda zone: abs((zone - shown + 12) % 24 - 12))
    facts.stamp, facts.irradiance_lag_s = "middle", 3600 * lag_h


def tmy3(table: Table) -> Facts | None:
    rows = [cells for cells in table.above if any(cells)]
    if len(rows) < 2 or len(rows[-2]) < 7 or not any(name.upper().startswith("ETRN") for name in table.names):
        return None
    station = rows[-2]
    site = _site(station[4], station[5], station[6], station[3])
    facts = Facts("TMY3", True, site, site.utc_offset_h, "end", spot_readings=True)
    facts.ignored = {n for n, name in enumerate(table.names) if re.search("(?i)source|uncert", name)}
    facts.codes = dict.fromkeys(range(len(table.names)), -9900)
    return facts


def sam(table: Table) -> Facts | None:
    """SAM and NSRDB: a line of keys and a line of values above the names."""
    rows = [[cell.lower() for cell in cells] for cells in table.above if any(cells)]
    rows = [[_SAM_KEYS.get(cell, cell) for cell in cells] for cells in rows]
    keys = next((n for n, cells in enumerate(rows[:-2]) if {"latitude", "longitude"} <= set(cells)), None)
    if keys is None or "time zone" not in rows[keys]:
        return None
    stated = dict(zip(rows[keys], rows[keys + 1], strict=False))
    place = stated.get("latitude"), stated.get("longitude"), stated.get("elevation")
    clock = _site(*place, stated.get("time zone", "")).utc_offset_h
    site = _site(*place, stated.get("local time zone") or (str(clock) if clock else None))
    names = [cell for cell in table.above if any(cell)][keys + 2]
    table.names = (names + [""] * len(table.names))[: len(table.names)]
    facts = Facts("SAM/NSRDB", True, site, clock, "middle" if "minute" in rows[keys + 2] else "start")
    for column, name in enumerate(map(str.lower, table.names)):
        unit, role = next((known for words, known in _SAM.items() if re.fullmatch(words, name)), ("", None))
        table.units[column] = table.units[column] or stated.get(f"{name} units") or unit
        facts.roles[column] = role
    return facts


def pvgis(table: Table) -> Facts | None:
    latitude = _after(r"Latitude \(decimal degrees\):", table)
    if latitude is None:
        return None
    longitude = _after(r"Longitude \(decimal degrees\):", table)
    site = _site(latitude, longitude, _after(r"Elevation \(m\):", table), None)
    facts = Facts("PVGIS", True, site, 0.0, "middle")
    facts.irradiance_lag_s = 3600 * min(1.0, abs(_number(_after(r"Time Offset \(h\):", table) or "0")))
    known = _PVGIS
    if flat := _after("Slope:", table) == "0":
        known = known | {"g(i)": ("W/m2", "ghi"), "gd(i)": ("W/m2", "dhi")}
        parts = [table.numbers(n).values for n, name in enumerate(table.names) if name in ("Gb(i)", "Gd(i)")]
        if len(parts) == 2 and "G(i)" not in table.names:
            table.add_column("G(i)", "W/m2", pd.Series(parts[0] + parts[1]))
    for column, name in enumerate(table.names):
        table.units[column], facts.roles[column] = known.get(name.lower(), ("", None))
    tilted = any(name.lower().endswith("(i)") for name in table.names)
    if tilted and not (flat and "ghi" in facts.roles.values()):
        facts.notes.append(
            Message(
                "This PVGIS file gives irradiance on an inclined plane, not global horizontal (GHI) or "
                "direct normal (DNI). Download the typical meteorological year instead."
            )
        )
    return facts


def nasa_power(table: Table) -> Facts | None:
    text = [" ".join(cells) for cells in table.above]
    if not any("NASA/POWER" in line for line in text):
        return None
    site = _site(_after("Latitude", table), _after("Longitude", table), _after("region =", table), None)
    # POWER's "local solar time" is that of the middle of the 15° band that holds the site.
    universal = any(re.search(r"\bin UTC\b", line) for line in text)
    facts = Facts("NASA POWER", True, site, 0.0 if universal else site.utc_offset_h, "start")
    for column, name in enumerate(table.names):
        described = (re.match(rf"{re.escape(name)}\s.*\(([^()]*)\)\s*$", line) for line in text)
        table.units[column] = next((match[1] for match in described if match), "")
        facts.roles[column] = _NASA.get(name.upper())
    return facts


def open_meteo(table: Table) -> Facts | None:
    """Irradiance is the mean of the interval before the stamp; `direct_radiation` is on the horizontal."""
    rows = [cells for cells in table.above if any(cells)]
    if len(rows) < 3 or rows[0][:4] != ["latitude", "longitude", "elevation", "utc_offset_seconds"]:
        return None
    north, east, height, offset_s = (rows[1] + [""] * 4)[:4]
    zone = _number(offset_s) / 3600
    site = _site(north, east, height, str(zone) if zone else None)
    facts = Facts("Open-Meteo", True, site, zone, "end", spot_readings=True)
    facts.roles = {n: _OPEN_METEO.get(name.split(" ")[0]) for n, name in enumerate(table.names)}
    return facts


def davis(table: Table) -> Facts | None:
    """WeatherLink's export, whose names run over two lines."""
    rows = [cells for cells in table.above if any(cells)]
    if len(rows) < 2 or rows[-1][:3] != ["Date", "Time", "Out"] or rows[-2][:3] != ["", "", "Temp"]:
        return None
    halves = zip_longest(rows[-2], rows[-1], table.names, fillvalue="")
    table.names = [f"{top} {bottom}".strip() for top, bottom, _ in halves][: len(table.names)]
    known: dict[str, Role] = {"Temp Out": "ambient", "Wind Speed": "wind", "Solar Rad.": "ghi"}
    facts = Facts("Davis WeatherLink", True, stamp="end")
    facts.roles = {column: known.get(name) for column, name in enumerate(table.names)}
    return facts


def station_site(table: Table) -> Site | None:
    """A site given in decimal degrees above any table. Its zone is its longitude's; no altitude is NaN."""
    text = "\n".join(" ".join(cells) for cells in table.above[:-1])[:20_000]
    found = []
    for word, backward in (("lat(?:itude)?", "S"), ("lon(?:g|gitude)?", "WO")):
        pattern = rf"(?i)\b{word}\b\.?(?: ?\([^()]*\))?[ :=]*(-?\d{{1,3}}[.,]\d+) ?°? ?([NSEWO]\b)?"
        if not (match := re.search(pattern, text)):
            return None
        found.append(-abs(_number(match[1])) if (match[2] or "-").upper() in backward else _number(match[1]))
    height = _number(_after(r"(?:altitude|elevation)(?: ?\(m\))?[ :=]*", table))
    if abs(found[0]) > 90 or abs(found[1]) > 180:
        return None
    return Site(found[0], found[1], height if -430 <= height <= 5500 else np.nan, round(found[1] / 15))


ADAPTERS: tuple[Callable[[Table], Facts | None], ...] = (epw, tmy3, sam, pvgis, nasa_power, open_meteo, davis)
