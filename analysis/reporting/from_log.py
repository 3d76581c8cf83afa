"""What is worked out from a log alone, as series to draw over the model's."""

import numpy as np

from analysis.evaluation import Evaluation, Points
from analysis.language import tr
from analysis.reporting.charts import COLOURS, INK, Series

_MOST_POINTS = 60


def as_series(name: str, points: Points, colour: str, scale: float = 1.0) -> Series:
    rows = np.flatnonzero(np.isfinite(points.value))
    rows = rows[:: len(rows) // _MOST_POINTS + 1]
    return Series(
        name, points.time_s[rows], scale * points.value[rows], colour, "points", scale * points.error[rows]
    )


def evaluated_series(found: Evaluation) -> tuple[list[Series], list[Series], list[Series]]:
    """For the panels of temperature, efficiency and heat loss."""
    name = tr("From the synthetic log") if found.synthetic else tr("From measurements")
    efficiency, losses = found.interval or found.instantaneous, found.losses
    trend = (
        [Series(tr("Trend"), 3600 * found.trend.line.x, found.trend.line.value, INK, "dashed")]
        if found.trend
        else []
    )
    return (
        trend,
        [as_series(name, efficiency, COLOURS["efficiency"], 100)] if efficiency else [],
        [as_series(name if losses.complete else tr("Logged parts only"), losses, INK)] if losses else [],
    )
