"""How closely a table keeps to its law: rounded, cut short, or everywhere a few units out."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from kensan.check.discovery.series import Floats

LAST_PLACE = 1.5  # units; no further off than this, a value agrees
_FEWEST_TO_SHOW_TRUNCATION = 8
_NEIGHBOURS = 7


@dataclass(frozen=True)
class Precision:
    truncated: bool = False
    tolerance: int = 0
    note: str = ""

    @property
    def window(self) -> float:
        return max(LAST_PLACE, self.tolerance + 0.5)


def precision_of(off: Floats, values: Floats) -> Precision:
    """Learn it from printed minus computed, in units of the last place and in the order of the argument."""
    if not np.isfinite(off).any():
        return Precision()
    outward = (off * np.sign(values))[np.abs(off) <= LAST_PLACE]
    cut, rounded = np.sum((outward > -1) & (outward < 1e-6)), np.sum(np.abs(outward) <= 0.500001)
    if cut >= max(_FEWEST_TO_SHOW_TRUNCATION, 0.9 * len(outward), 0.5 * len(off)) and rounded < 0.8 * cut:
        return Precision(truncated=True)
    own = _crowded(np.abs(off))
    if own.sum() >= _NEIGHBOURS:  # a misprint may be no larger than a drifting error, and yet leave its track
        padded = np.pad(off[own], _NEIGHBOURS // 2, mode="edge")
        track = np.median(sliding_window_view(padded, _NEIGHBOURS), axis=1)
        noise = float(np.quantile(np.abs(np.diff(off[own])), 0.6))
        own[own] = np.abs(off[own] - track) <= 2 + 5 * noise
    if np.sum(np.abs(off[own]) > 1) < max(3, 0.12 * own.sum()):
        return Precision()
    tolerance = math.ceil(np.abs(off[own]).max() - 0.5)
    return Precision(tolerance=tolerance, note=_described(off[own], tolerance))


def _crowded(sizes: Floats) -> NDArray[np.bool_]:
    """Mark the table's own errors: they crowd together, and a misprint stands clear of them."""
    ordered = np.sort(sizes[np.isfinite(sizes)])
    middle = float(ordered[len(ordered) // 2])
    reach = max(3 * float(ordered[len(ordered) // 3]), 1.0)
    for size in ordered[ordered > reach]:
        if size > min(1.4 * reach + 0.7, 12 * max(middle, 0.4)):
            break
        reach = float(size)
    return sizes <= reach


def _described(off: Floats, tolerance: int) -> str:
    third = max(len(off) // 3, 1)
    first, last, bias = off[:third].mean(), off[-third:].mean(), off.mean()
    note = f"The table is good to {tolerance} unit{'s' * (tolerance != 1)} of its last place"
    if abs(last - first) > max(1, 1.5 * off.std()):
        note += f": its error drifts from {first:+.1f} at the smaller arguments to {last:+.1f} at the larger"
    elif abs(bias) > max(0.3, 3 * off.std() / math.sqrt(len(off))):
        note += f", and is {abs(bias):.1f} too {'high' if bias > 0 else 'low'} on average"
    return f"{note}. Only what stands out from that is an erratum."
