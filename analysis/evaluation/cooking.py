"""Cooking power, by the rules of ASAE S580 where the meter faced the sun."""

import numpy as np

from analysis.evaluation.efficiency import INTERVAL_S, Heating
from analysis.evaluation.readings import Readings, Record
from analysis.evaluation.regression import DESCRIPTIVE, System, regress
from analysis.evaluation.results import Cooking
from physics.arrays import Mask
from physics.heat.fluids import saturation
from physics.messages import Message

STANDARD_W_M2, STANDARD_K = 700.0, 50.0
_LIGHT_W_M2 = (450.0, 1100.0)
_SWING_W_M2 = 100.0
_MARGIN_K = 5.0
"""Above the air, as the first heat goes mainly into the cold vessel, and under the boiling point."""
_LEAST_R2 = 0.75
_MEAN_WIND_M_S, _MOST_WIND_M_S = 1.0, 2.5
_LONGEST_S = 1.2 * INTERVAL_S


def cooking_power(
    record: Record, heating: Heating, boiling_k: float, faces_sun: bool, notes: list[Message]
) -> Cooking | Message:
    """The power of a batch while it heats, or why it cannot be given.

    Args:
        faces_sun: Whether the heating's light is the reading of a global meter that faced the sun.
    """
    sample, best = heating.sample, heating.sample.best
    low, high = _LIGHT_W_M2
    used = heating.sound & heating.rising & heating.whole & (best["light"] >= low) & (best["light"] <= high)
    used &= best.first["fluid"] - best["ambient"] >= _MARGIN_K
    if faces_sun:
        used &= _within_rules(record, best, used, boiling_k, notes)

    def system(own: Readings) -> System:
        excess = (own["fluid"] - own["ambient"])[used]
        return np.vander(excess, 2), heating.watts(own)[used] * STANDARD_W_M2 / own["light"][used]

    columns, power = system(best)
    if len(power) < 4 or np.ptp(excess := columns[:, 0]) < 1:
        return Message(
            "It needs at least four intervals in which the water heats without boiling, under {low:.0f} to "
            "{high:.0f} W/m². This log has {count}.",
            low=low,
            high=high,
            count=len(power),
        )
    found = regress(
        best.time_s[used], (columns, power), [system(other) for other in sample.others], DESCRIPTIVE
    )
    if not excess.min() <= STANDARD_K <= excess.max():
        notes.append(
            Message(
                "The cooking power at 50 K is extrapolated: the water was {low:.0f} to {high:.0f} K above "
                "the air.",
                low=float(excess.min()),
                high=float(excess.max()),
            )
        )
    if why := _departure(record, best, used, found.r2, faces_sun):
        standing = Message("This cooking power is not comparable with ASAE S580. {why}", why=why)
    else:
        standing = Message(
            "This cooking power follows the rules of ASAE S580 for one test. A rating takes 30 intervals "
            "over "
            "three days, near noon, in air of 20 to 35 °C and a wind under 1 m/s, with 7 L of water per m² "
            "of "
            "aperture. This test has {count} intervals and {load:.1f} L per m².",
            count=len(power),
            load=record.rig["water_volume_l"] / heating.aperture_m2,
        )
    notes.append(standing)
    scatter = np.hypot(
        heating.scatter_w[used] * STANDARD_W_M2 / best["light"][used], power * heating.missed[used]
    )
    grid = np.linspace(min(excess.min(), STANDARD_K), max(excess.max(), STANDARD_K), 21)
    error = np.hypot(sample.array(lambda own: system(own)[1])[1], scatter)
    slope, intercept = found.figures
    return Cooking(
        found.figure(np.array([STANDARD_K, 1.0])), intercept, slope, found.r2, best.time_s[used], excess,
        power, error, found.line(grid, np.vander(grid, 2)), why is None, standing,
    )  # fmt: skip


def _within_rules(record: Record, best: Readings, used: Mask, boiling_k: float, notes: list[Message]) -> Mask:
    """Where every reading of the light is in range and steady, and the water is well under the boil."""
    dimmest, brightest = best["dimmest"], best["brightest"]
    steady = (
        (dimmest >= _LIGHT_W_M2[0]) & (brightest <= _LIGHT_W_M2[1]) & (brightest - dimmest <= _SWING_W_M2)
    )
    if count := int(np.sum(used & ~steady)):
        notes.append(
            Message(
                "Intervals left out of the cooking power because the light varied by over 100 W/m², or left "
                "450 to 1,100 W/m²: {count}.",
                count=count,
            )
        )
    if record.rig["fluid"] == "water":
        boiling_k = min(boiling_k, float(saturation(record.rig.site.pressure_pa).kelvin))
    return np.asarray(steady & (best.highest["fluid"] <= boiling_k - _MARGIN_K))


def _departure(record: Record, best: Readings, used: Mask, r2: float, faces_sun: bool) -> Message | None:
    """The first rule of the standard that the test breaks."""
    if record.rig["sky"] == "lamp" or record.rig["fluid"] != "water":
        return Message("The standard heats water in the sun.")
    if not faces_sun:
        return Message(
            "The standard divides by the reading of a global meter that faces the sun. If yours did, say so "
            "on the Data tab or with --meter sun."
        )
    if (seconds := float(np.median(best.duration_s[used]))) > _LONGEST_S:
        return Message(
            "Its intervals last {minutes:.0f} minutes, not 10. Log more often.", minutes=seconds / 60
        )
    wind = best["wind"][used & np.isfinite(best["wind"])] if "wind" in best else np.empty(0)
    if len(wind) and (wind.mean() >= _MEAN_WIND_M_S or wind.max() > _MOST_WIND_M_S):
        return Message(
            "The wind was {mean:.1f} m/s on average and up to {most:.1f} m/s; the standard allows 1 and 2.5.",
            mean=float(wind.mean()),
            most=float(wind.max()),
        )
    if r2 < _LEAST_R2:
        return Message("The line's r² is {r2:.2f}, and the standard asks for 0.75.", r2=r2)
    return None
