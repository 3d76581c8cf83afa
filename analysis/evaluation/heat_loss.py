"""The losses of a rig's parts in W, in Wh and as shares, and how they follow the water's temperature."""

from collections.abc import Mapping

import numpy as np

from analysis.evaluation.paths import Path
from analysis.evaluation.readings import Sample
from analysis.evaluation.regression import polynomial
from analysis.evaluation.results import Figure, Loss, Losses
from physics.arrays import Array
from physics.heat.fluids import ZERO_C


def losses_of(sample: Sample, paths: Mapping[str, Path], water: str, complete: bool) -> Losses | None:
    """The losses over the intervals in which every given path is known, or None if there is none.

    Args:
        water: The role whose temperature the losses are set against.
    """
    cases, duration_s, time_s = (sample.best, *sample.others), sample.best.duration_s, sample.best.time_s
    fluxes = {key: [path(case) for case in cases] for key, path in paths.items()}
    factors = np.array([case.materials for case in cases])[:, None]
    # Each array has a row for the best readings, and one for each error.
    watts = {key: factors * [flux.watts for flux in own] for key, own in fluxes.items()}
    total = np.sum(list(watts.values()), axis=0)
    known = np.isfinite(total[0])
    if not known.any():
        return None
    hours = duration_s[known] / 3600

    def wh(rows: Array) -> Array:
        return np.asarray(rows[:, known] @ hours)

    def part(key: str) -> Loss:
        own, share = watts[key], None
        if complete and wh(total).min() > 0:
            # Each part has materials of its own, so their errors do not cancel in a share.
            shares = np.array([wh(rows)[0] for rows in watts.values()]) / wh(total)[0]
            alone = _figure(wh(own) / wh(total))
            mixed = (factors.max() - 1) * np.linalg.norm(
                shares * (np.array([k == key for k in watts]) - alone.value)
            )
            share = Figure(alone.value, float(np.hypot(alone.error, mixed)))
        films = np.array([flux.convection for flux in fluxes[key] if flux.convection])
        nusselt, coefficient = (
            _figure(wh(factors * films[:, column]) / hours.sum()) if len(films) else None for column in (0, 1)
        )
        mean = _figure(wh(own) / hours.sum())
        return Loss(time_s, own[0], _error(own), mean, _figure(wh(own)), share, nusselt, coefficient)

    celsius = np.array([case[water] for case in cases]) - ZERO_C
    both = known & np.isfinite(celsius[0])
    quadratics = (
        polynomial(time_s[both], x[0], y[0], 2, list(zip(x[1:], y[1:], strict=True)))
        for x, y in ((total[:, both], celsius[:, both]), (celsius[:, both], total[:, both]))
    )
    parts, energy = {key: part(key) for key in paths}, _figure(wh(total))
    return Losses(
        time_s, total[0], _error(total), parts, complete, float(hours.sum()), energy, celsius[0], *quadratics
    )


def _error(rows: Array) -> Array:
    return np.asarray(np.linalg.norm(rows[1:] - rows[0], axis=0))


def _figure(values: Array) -> Figure:
    return Figure(float(values[0]), float(_error(values)))
