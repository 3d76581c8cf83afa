"""The efficiency curve in the form of ISO 9806."""

from dataclasses import replace

import numpy as np

from analysis.evaluation.efficiency import BRIGHT_W_M2, Heating, drift_of
from analysis.evaluation.readings import Readings
from analysis.evaluation.regression import System, inliers, regress, solve
from analysis.evaluation.results import Curve, Figure
from physics.arrays import Array
from physics.messages import Message

_LEAST_COSINE = 0.5
_COSINE_RANGE = 0.05
_STILL_K_S = 0.05 / 60
_LEAST_RANGE_K = 10.0
_SPARE_POINTS = 3
_NEVER_STRAY = 0.015


def efficiency_curve(heating: Heating, notes: list[Message], held_b0: float | None = None) -> Curve | Message:
    """The curve of the bright and steady intervals, or why there is none.

    Args:
        held_b0: The incidence modifier, if it is to be taken as known.
    """
    sample, best = heating.sample, heating.sample.best
    used = heating.steady & (best["cosine"] >= _LEAST_COSINE) & np.isfinite(best["ambient"])
    slanted = held_b0 is None and bool(used.any() and np.ptp(best["cosine"][used]) > _COSINE_RANGE)
    # A batch's rate of warming is its useful heat, so it cannot be a term of its own.
    drifting = not heating.is_batch and bool(np.any(np.abs(drift_of(best)[used]) > _STILL_K_S))
    terms = np.array([True, True, True, slanted, drifting])

    def excess(own: Readings) -> Array:
        return heating.kelvin(own) - own["ambient"]

    def system(own: Readings) -> System:
        light, rise = own["on_aperture"][used], excess(own)[used]
        drift = drift_of(own)[used] if drifting else 0 * rise
        oblique = own["slanted"][used] * (1 - 1 / own["cosine"][used])
        light = light + (held_b0 or 0.0) * oblique
        columns = (light, -rise, -(rise**2), oblique, -drift)
        watts = heating.watts(own)[used] / (heating.aperture_m2 * own.area)
        return np.column_stack(columns)[:, terms] / light[:, None], watts / light

    fewest = int(terms.sum()) + _SPARE_POINTS
    if used.sum() >= 2 * fewest:
        near = inliers(system(best), _NEVER_STRAY)
        used[used] = near
        if count := int(np.sum(~near)):
            notes.append(
                Message(
                    "The efficiency curve leaves out {count} of {total} steady intervals that lie far from "
                    "the rest, as when the mirror is off the sun.",
                    count=count,
                    total=len(near),
                )
            )
    if used.sum() < fewest or np.ptp(excess(best)[used]) < _LEAST_RANGE_K:
        return Message(
            "It needs at least {fewest} steady intervals with {bright:.0f} W/m² or more on the aperture, at "
            "fluid temperatures {range:.0f} K or more apart. This log has {count} such intervals, over "
            "{found:.0f} K.",
            fewest=fewest,
            bright=BRIGHT_W_M2,
            range=_LEAST_RANGE_K,
            count=int(used.sum()),
            found=float(np.ptp(excess(best)[used])) if used.any() else 0.0,
        )

    columns, values = system(best)
    found = regress(best.time_s[used], (columns, values), [system(other) for other in sample.others])
    if found.coefficients[2] < 0:
        linear = np.insert(solve(np.delete(columns, 2, axis=1), values), 2, 0.0)
        found = replace(found, coefficients=linear)
        notes.append(
            Message(
                "The curve's a₂ came out negative and is set to 0. The errors are still those with a₂ free."
            )
        )
    eta0, a1, a2, *more = found.figures
    b0 = None
    if slanted and eta0.value > 0:
        ratio, slope = more[0].value / eta0.value, np.zeros(columns.shape[1])
        slope[[0, 3]] = -ratio / eta0.value, 1 / eta0.value
        b0 = Figure(ratio, found.figure(slope).error)
    if not is_pinned_down(eta0, a1):
        notes.append(
            Message(
                "This log does not pin the efficiency curve down, so do not quote its coefficients. Test "
                "near noon under a steady sun, at several temperatures from that of the air upwards."
            )
        )
    if heating.is_batch:
        notes.append(
            Message(
                "A batch's efficiency curve counts only the water's heat, not the vessel's, and confuses the "
                "rising temperature with the moving sun. It describes this test, and is not a rating."
            )
        )

    light, rise = float(best["on_aperture"][used].mean()), excess(best)[used]
    grid = np.linspace(min(rise.min(), 0.0), rise.max(), 51)
    along = np.zeros((len(grid), columns.shape[1]))
    along[:, :3] = np.column_stack((np.ones(len(grid)), -grid / light, -(grid**2) / light))
    scatter = heating.scatter_w[used] / (heating.aperture_m2 * best["on_aperture"][used])
    scatter = np.hypot(scatter, values * heating.missed[used])
    return Curve(
        eta0, a1, a2, b0, more[-1] if drifting else None, light, best.time_s[used], -columns[:, 1],
        values - columns[:, 3:] @ found.coefficients[3:],
        np.hypot(sample.array(lambda own: system(own)[1])[1], scatter),
        found.line(grid / light, along),
    )  # fmt: skip


def is_pinned_down(eta0: Figure, a1: Figure) -> bool:
    return 0 < eta0.value <= 1 and eta0.error < 0.5 * eta0.value and a1.value + a1.error > 0
