"""Boiling, as seen in a log's temperatures alone."""

import numpy as np

from physics.arrays import Array
from physics.heat.fluids import saturation

NEAR_K = 2.0
"""Water that reads within this of its boiling point may be boiling."""
_FLAT_SHARE = 0.72
_FEWEST_ROWS = 4


def plateau(kelvin: Array, air_pa: float, under_k: float = 1.5 * NEAR_K) -> float | None:
    """The temperature at which a log levels off as boiling water does, if it does.

    A smooth peak spends under 0.6 as long within 2 K of its top as within 8 K; a plateau, nearly as long.
    It may lie up to `under_k` below the boiling point in the open air.

    >>> plateau(np.minimum(np.linspace(300, 450, 100), 380.0), 101_325.0)
    380.0
    """
    level = float(np.median(kelvin[kelvin >= np.quantile(kelvin, 0.98) - 2 * NEAR_K]))
    near, wide = (np.sum(kelvin >= level - margin) for margin in (NEAR_K, 4 * NEAR_K))
    hot = level > float(saturation(air_pa).kelvin) - under_k
    return level if hot and near >= max(_FEWEST_ROWS, _FLAT_SHARE * wide) else None
