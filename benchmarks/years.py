"""A year beside SAM's solar water heater: `python -m benchmarks.years BAUCHI_WEATHER_FILE`. Needs NREL-PySAM.

Both get the same hourly weather, already read. Troughlab's sun and weather are cached, as after a slider has
moved; "first" is at a place not seen before. Exits with 1 on a miss.
"""

import itertools
import sys
from functools import partial

import numpy as np
import pandas as pd
from PySAM import Swh

from analysis.explore import SITES, year
from benchmarks.timing import fastest, on_one_thread, report
from fielddata import read_log
from physics import preset
from physics.parameters import PRESETS

TARGETS = {("cpc", False): 1.5, ("thermosiphon", False): 5, ("thermosiphon", True): 50}
_ALTITUDES = itertools.count(601)


def sam_model(log):
    hours = pd.Timestamp(log.date) + pd.to_timedelta(log.time_s[:8760], unit="s")
    order = np.lexsort((hours.hour, hours.day, hours.month))
    roles = {"dn": "dni", "df": "dhi", "gh": "ghi", "tdry": "ambient", "wspd": "wind"}
    weather = {
        key: np.nan_to_num(log.channel(role).values[order]).clip(0).tolist() for key, role in roles.items()
    }
    clock = pd.date_range("2022-01-01", periods=8760, freq="h")
    weather |= {part: getattr(clock, part).tolist() for part in ("year", "month", "day", "hour")}
    site, model = SITES["bauchi"].site, Swh.default("SolarWaterHeatingNone")
    model.SolarResource.solar_resource_data = weather | {
        "minute": [30] * 8760, "lat": site.latitude_deg, "lon": site.longitude_deg, "elev": site.altitude_m,
        "tz": site.utc_offset_h,
    }  # fmt: skip
    return model


def speed(log):
    rows, sam = [], sam_model(log)
    for (kind, kept), most in TARGETS.items():
        rig = preset(kind, **vars(SITES["bauchi"].site))
        warm, theirs = fastest((partial(year, rig, log, keep_overnight=kept), 2), (sam.execute, 2))
        (first,) = fastest(
            (lambda r=rig, k=kept: year(r.replace(altitude_m=next(_ALTITUDES)), log, keep_overnight=k), 1)
        )
        times = f"{warm:.2f} s", f"{theirs:.2f} s", f"{warm / theirs:.1f}", f"{first / theirs:.1f}"
        rows.append([kind + ", kept overnight" * kept, *times, f"≤ {most}", warm <= most * theirs])
    return report(["Rig", "Year", "SAM", "Ratio", "First", "Target"], rows)


def accuracy(log):
    rows = []
    for kind, kept in (*((kind, False) for kind in PRESETS), ("thermosiphon", True), ("cpc", True)):
        rig = preset(kind, **vars(SITES["bauchi"].site))
        ours, fine = (year(own, log, keep_overnight=kept) for own in (rig, rig.replace(step_s=60)))
        off = [
            np.nansum(getattr(ours, key)) / (np.nansum(getattr(fine, key)) or np.nan) - 1
            for key in ("useful_kwh", "peak_useful_kwh", "steam_kg")
        ]
        cells = ["–" if np.isnan(share) else f"{share:+.2%}" for share in off]
        rows.append([kind + ", kept overnight" * kept, *cells, "0.5 %", np.nanmax(np.abs(off)) <= 0.005])
    return report(["Against one-minute steps", "Useful heat", "At the peak", "Steam", "Target"], rows)


if __name__ == "__main__":
    on_one_thread()
    bauchi = read_log(sys.argv[1])
    sys.exit(not all([speed(bauchi), accuracy(bauchi)]))
