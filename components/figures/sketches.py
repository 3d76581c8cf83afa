"""Small drawings as SVG, which cost the browser far less than a plot."""

import numpy as np

from analysis.reporting.charts import BLUE, VERMILION, thinned
from analysis.reporting.svg import disc, image, line
from fielddata.channels.channel import Channel
from fielddata.channels.point_checks import Flag
from physics.arrays import Array


def sparkline(time_s: Array, channel: Channel) -> str:
    """A channel over the whole file, with its flagged points marked."""
    width, height = 150, 34
    x = time_s if np.isfinite(time_s).all() and np.ptp(time_s) > 0 else np.arange(len(time_s), dtype=float)
    x = 2 + (width - 4) * (x - x.min()) / (np.ptp(x) or 1.0)
    good, flagged = np.flatnonzero(channel.usable()), np.flatnonzero(channel.flags > Flag.MISSING)
    low, span = (channel.values[good].min(), np.ptp(channel.values[good])) if len(good) else (0.0, 1.0)

    def y(rows: np.ndarray) -> Array:
        share: Array = np.clip(np.nan_to_num((channel.values[rows] - low) / (span or 1.0)), 0, 1)
        return height - 3 - (height - 6) * share

    good, flagged = good[thinned(channel.values[good], 200)], flagged[:: len(flagged) // 60 + 1]
    marks = [disc(point, 2, VERMILION) for point in zip(x[flagged], y(flagged), strict=True)]
    return image([line(zip(x[good], y(good), strict=True), BLUE, 1.2), *marks], width, height)
