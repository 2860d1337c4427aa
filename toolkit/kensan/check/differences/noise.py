"""How rough a column of values is, in units of its last place."""

from math import comb

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

ROUNDING = 12**-0.5  # the standard deviation that rounding alone leaves
_ORDERS = range(1, 8)
_STRETCH = 32
# One wrong value spoils many differences, so the noise is taken from the smaller ones.
_QUANTILE, _NORMAL_QUANTILE = 0.4, 0.524


def local_noise(arguments: Floats, values: Floats, units: Floats) -> Floats:
    """Return the standard deviation about each value: that of its stretch, or of the column if greater."""
    count = len(values)
    size = min(_STRETCH, count)
    starts = np.minimum(np.arange(0, count, size), count - size)
    stretches, whole = np.full(len(starts), np.inf), np.inf
    # The weights of a divided difference alternate in sign, so this gives the most that the units can add.
    differences, reach = values, units * (1 - 2 * (np.arange(count) % 2))
    for order in _ORDERS[: count - 4]:
        spans = arguments[order:] - arguments[:-order]
        spans = spans / np.abs(spans).mean()
        differences, reach = np.diff(differences) / spans, np.diff(reach) / spans
        scale = 2**order / comb(2 * order, order) ** 0.5 / _NORMAL_QUANTILE
        sizes = np.abs(differences / reach) * scale
        width = min(size, len(sizes))
        near = sizes[np.clip(starts - order // 2, 0, len(sizes) - width)[:, None] + np.arange(width)]
        own = np.sort(near, axis=1)[:, int(_QUANTILE * width)]
        stretches, whole = np.fmin(stretches, own), min(whole, float(np.median(own)))
    return np.maximum(stretches, max(whole, ROUNDING)).repeat(size)[:count]
