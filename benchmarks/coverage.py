"""Whether a fit's whole interval holds: `python -m benchmarks.coverage BAUCHI_WEATHER_FILE [DAYS]`.

The truth is the model itself under the measured beam, global irradiance, air and wind of sunny days, with the
meter's error and the rig's losses drawn at random. So this tests the interval and the beam estimate, not the
model. A log has a row every 10 minutes, with 0.3 K of noise. Exits with 1 on a miss.
"""

import sys
from dataclasses import replace

import numpy as np

from analysis import Selection, fit, prepare
from analysis.evaluation import Accuracy
from analysis.inputs.conditions import conditions_for
from benchmarks.timing import on_one_thread, report
from fielddata import read_log
from physics import preset, simulate
from physics.weather.conditions import Signal
from physics.weather.sun import sun_at

BAUCHI = {"latitude_deg": 10.3, "longitude_deg": 9.8, "altitude_m": 600, "utc_offset_h": 1, "end": "16:00"}
RIGS = ("thermosiphon", "cpc", "elastica", "recirculating")
LOGS = {
    "exact DNI, GHI and wind": (("dni", "ghi", "wind"), 0, False),
    "the same, meter good to 5 %": (("dni", "ghi", "wind"), 5, False),
    "DNI, no wind, other losses": (("dni",), 5, True),
    "GHI good to 7.5 %, no wind, other losses": (("ghi",), 7.5, True),
    "no irradiance": ((), 5, True),
}
"""What is logged besides water and air, the meter's accuracy in per cent, and whether the losses differ."""
_COLUMNS = {"dni": "DNI (W/m2)", "ghi": "GHI (W/m2)", "dhi": "DHI (W/m2)", "wind": "Wind (m/s)"}
_LOSSES = {
    "emittance": (0.8, 1.08),
    "insulation_conductivity_w_m_k": (0.75, 1.6),
    "absorptance": (0.95, 1.02),
}


def sunny_days(weather, count, months=range(1, 13)):
    """The conditions of days with a clearness of 0.6 or more from 08:00 to 16:00, evenly chosen."""
    rig, found = preset("thermosiphon", **BAUCHI), []
    for day in (day for day in weather.days if day.month in months):
        edges = 3600.0 * np.arange(8, 17)
        space = 1367 * sun_at(rig.site, day, edges[:-1] + 1800).up
        hours = weather.time_s / 3600 - 24 * (day - weather.date).days
        ghi = weather.channel("ghi").values[(hours >= 8) & (hours < 16)]
        if len(ghi) == 8 and ghi.sum() >= 0.6 * space.sum():
            found.append(day)
    chosen = [found[index] for index in np.linspace(0, len(found) - 1, count).round().astype(int)]
    return [conditions_for(weather, rig, Selection(day=day)) for day in chosen]


def fitted(kind, conditions, roles, percent, other_losses, seed, reflectance=0.6, free=(), **changes):
    """The fit to one made-up log, by a user who has measured the rig and its water.

    Args:
        changes: `start_c` is the water's first temperature, and `shaded` covers the rig from 11:30 to 12:30.
    """
    chance, rig = np.random.default_rng(seed), preset(kind, **BAUCHI)
    rig = rig.replace(
        **{name: rig[name] for name in ("water_volume_l", "length_m", "absorber_diameter_m") if name in rig}
    )
    gain = 1 + percent / 196 * chance.standard_normal()
    losses = {name: rig[name] * chance.uniform(*ends) for name, ends in _LOSSES.items() if name in rig}
    truth = rig.replace(
        reflectance=reflectance, initial_temp_c=changes.get("start_c", 28), **losses if other_losses else {}
    )
    if changes.get("shaded"):
        hours = np.array([11.5, 11.5001, 12.5, 12.5001])
        conditions = replace(
            conditions,
            signals={**conditions.signals, "focus": Signal(3600 * hours, np.array([1.0, 0, 0, 1]), "")},
        )
    result = simulate(truth, conditions)
    rows = np.flatnonzero(result.time_s % 600 == 0)
    columns = {
        "Water (°C)": result.columns["fluid_c"][rows] + 0.3 * chance.standard_normal(len(rows)),
        "Ambient (°C)": result.columns["ambient_c"][rows],
    }
    for role in roles:
        unit, factor = ("m_s", 1.0) if role == "wind" else ("w_m2", gain)
        columns[_COLUMNS[role]] = factor * result.columns[f"{role}_{unit}"][rows]
    lines = [",".join(["Time", *columns])]
    lines += [
        ",".join([str(time)[:19], *(f"{value:.2f}" for value in row)])
        for time, *row in zip(result.times[rows], *columns.values(), strict=True)
    ]
    trial = prepare(read_log("\n".join(lines).encode(), name="made-up.csv"), rig)
    if changes.get("shaded"):
        signals = {**trial.conditions.signals, "focus": conditions.signals["focus"]}
        trial = replace(trial, conditions=replace(trial.conditions, signals=signals))
    return fit(rig, [trial], ["reflectance", *free], accuracy=Accuracy(irradiance_percent=percent or 5))


def half_width(found):
    own = found.estimates["reflectance"]
    return (own.high - own.low) / 2


def coverage(days):
    rows = []
    for name, kind_of_log in LOGS.items():
        for kind in RIGS:
            fits = [fitted(kind, day, *kind_of_log, seed) for seed, day in enumerate(days)]
            hits = sum(f.estimates["reflectance"].low <= 0.6 <= f.estimates["reflectance"].high for f in fits)
            width = np.median(list(map(half_width, fits)))
            rows.append(
                [name, kind, f"{hits} of {len(fits)}", f"{width:.2f}", "≥ 90 %", hits >= 0.9 * len(fits)]
            )
    return report(["The log holds", "Rig", "Covered", "Median ±", "Target"], rows)


def widths(weather, count):
    rows = []
    for roles, months, most in ((("dni", "wind"), range(1, 13), 0.08), (("ghi", "wind"), range(4, 12), 0.2)):
        days = sunny_days(weather, count, months)
        width = np.median(
            [
                half_width(fitted("thermosiphon", day, roles, 5, False, seed, 0.5))
                for seed, day in enumerate(days)
            ]
        )
        rows.append([" and ".join(roles), f"{width:.3f}", f"≤ {most}", width <= most])
    return report(["Thermosiphon of reflectance 0.5", "Median ±", "Target"], rows)


def promises(days):
    """Each step is taken, and its interval's ratio high ÷ low set against the promised one, in logarithms."""
    taken = {
        "log_diffuse": lambda roles, percent: ((*roles, "dhi"), percent, {}),
        "log_wind": lambda roles, percent: ((*roles, "wind"), percent, {}),
        "calibrate_meter": lambda roles, percent: (roles, 2, {}),
        "start_colder": lambda roles, percent: (roles, percent, {"start_c": 10}),
        "shade": lambda roles, percent: (roles, percent, {"shaded": True, "free": ["wind_m_s"]}),
    }
    rows = []
    for kind, roles in (
        ("thermosiphon", ("ghi", "wind")),
        ("elastica", ("dni", "ghi")),
        ("recirculating", ("dni", "ghi")),
    ):
        ratios = {}
        for seed, day in enumerate(days):
            first = fitted(kind, day, roles, 7.5, False, seed, 0.4)
            for step in (step for step in first.steps if step.key in taken):
                logged, percent, changes = taken[step.key](roles, 7.5)
                own = fitted(kind, day, logged, percent, False, seed, 0.4, **changes).estimates["reflectance"]
                low, high = step.intervals["reflectance"]
                ratios.setdefault(step.key, []).append(np.log(own.high / own.low) / np.log(high / low))
        for key, own in ratios.items():
            middle = np.median(own)
            rows.append(
                [
                    kind,
                    key,
                    len(own),
                    f"{middle:.2f}",
                    f"{min(own):.2f} to {max(own):.2f}",
                    "0.75 to 1.33",
                    0.75 <= middle <= 1.33,
                ]
            )
    return report(["Rig", "Step", "Days", "Got ÷ promised", "Range", "Target"], rows)


if __name__ == "__main__":
    on_one_thread()
    year, number = read_log(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 20
    sunny = sunny_days(year, number)
    sys.exit(not all([coverage(sunny), widths(year, number), promises(sunny[::2])]))
