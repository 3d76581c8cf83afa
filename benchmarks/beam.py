"""Scores each way of estimating beam from global irradiance on a station's measured year.

Usage: python benchmarks/beam.py FILE LATITUDE LONGITUDE ALTITUDE UTC_OFFSET
"""

import sys

import numpy as np

from analysis.inputs.beam import METHODS
from analysis.inputs.conditions import Selection, timeline_for, year_conditions
from fielddata import read_log, reapply
from physics import preset
from physics.weather.sun import sun_at


def main(path: str, *place: str) -> None:
    names = ("latitude_deg", "longitude_deg", "altitude_m", "utc_offset_h")
    rig, log = preset("thermosiphon", **dict(zip(names, place, strict=True))), read_log(path)
    line = timeline_for(log, rig, Selection(), [])
    time_s, measured = line.samples("dni")
    high = sun_at(rig.site, line.date, time_s).zenith_deg < 85
    time_s, measured = time_s[high], measured[high]
    edges = np.column_stack((time_s - line.step_s / 2, time_s + line.step_s / 2 - 1e-4)).ravel()
    print(f"{len(time_s)} rows with the sun above 5°, mean DNI {measured.mean():.0f} W/m²")

    name = {channel.role: channel.name for channel in log.channels}
    no_beam = log.options.with_column(name["dni"], role="none")
    cases = [(key, no_beam.with_column(name["dhi"], role="none"), key) for key in METHODS]
    for label, options, method in (*cases, ("closure", no_beam, None)):
        conditions = year_conditions(reapply(log, options), rig, Selection(beam_method=method))
        error = conditions.signals["dni"].means(edges)[::2] - measured
        rmse, bias = np.sqrt(np.mean(error**2)), error.mean() / measured.mean()
        print(f"{label:8} RMSE {rmse:4.0f} W/m²  bias {bias:+.1%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
