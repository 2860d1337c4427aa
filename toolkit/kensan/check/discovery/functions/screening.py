"""From thousands of shapes to the few that pass near a sample of the values."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from kensan.check.discovery.functions.inner_constants import shapes_with_a_constant
from kensan.check.discovery.functions.points import Points
from kensan.check.discovery.functions.shapes import Shape, worked
from kensan.check.discovery.series import Floats

FITTED_DOUBT = 5  # with a free scale many shapes look alike, so a rare one must fit much better
_SAMPLE = 20
_KEPT = 3
_NEAR = 4  # units, for a line drawn through one or two rounded values
_OLD_TABLE = 1e-4  # of the values' range
_RADII = np.array([1, 6, 3.438, 10])  # 10^n, Ptolemy's 60 and the Indian 3438


@dataclass(frozen=True)
class Guess:
    """The values are about scale * shape + offset."""

    shape: Shape
    scale: float
    offset: float
    free: Literal["nothing", "scale", "both"]


def guesses(points: Points) -> Iterator[Guess]:
    """Yield the best shapes with usual constants, then with any scale, then with any offset too."""
    sample = points.spread_out(_SAMPLE)
    shapes, table = worked(sample.arguments)
    values, count = sample.values, len(sample)

    def best(
        rows: NDArray[np.intp], scales: Floats, offsets: Floats, near: float, doubt: int
    ) -> Iterator[tuple[Shape, float, float]]:
        """Take a row of trial constants for each of the shapes in `rows`."""
        off = np.abs(scales[..., None] * table[rows][:, None] + offsets[..., None] - values) / sample.units
        passed, trial = np.nonzero(((off <= near).sum(axis=2) >= max(0.45 * count, 4)) & (scales != 0))
        bits = np.log2(np.fmin(np.maximum(off[passed, trial], 0.5), 8 * near)).sum(axis=1)
        order = np.argsort(bits + doubt * shapes.costs[rows[passed]], kind="stable")
        firsts = np.sort(np.unique(passed[order], return_index=True)[1])
        for place in order[firsts[:_KEPT]]:
            at = passed[place], trial[place]
            yield shapes.each[rows[at[0]]], float(scales[at]), float(offsets[at])

    ranks = np.argsort(np.abs(values))
    half = count // 2
    low, high = ranks[:half], ranks[-half:]
    near = max(_NEAR, _OLD_TABLE * float(np.median(np.abs(values[high] - values[low]) / sample.units[high])))

    every = np.arange(len(table))
    scales = _usual(_middle(values[high] / table[:, high]))
    logs = np.flatnonzero(shapes.logarithmic)
    slopes = _middle((values[high] - values[low]) / (table[logs][:, high] - table[logs][:, low]))
    powers = np.sign(slopes) * 10 ** np.rint(np.log10(np.abs(slopes)))
    wholes = np.rint(_middle(values / powers[:, None] - table[logs]))
    rows = np.append(every, logs)
    offsets = np.append(np.zeros(len(every)), np.where(np.abs(wholes) <= 20, wholes * powers, np.nan))
    for found in best(rows, np.append(scales, powers)[:, None], offsets[:, None], near, 1):
        yield Guess(*found, "nothing")

    rows = np.flatnonzero(shapes.fitted)
    anchors = high[np.unique(np.linspace(0, half - 1, 6).astype(int))]
    scales = values[anchors] / table[rows][:, anchors]
    for found in best(rows, scales, np.zeros_like(scales), _NEAR, FITTED_DOUBT):
        yield Guess(*found, "scale")

    for shape in shapes_with_a_constant(points):
        scale = float(_middle((values / shape.at(sample.arguments))[None, high])[0])
        yield Guess(shape, scale, 0, "scale")

    rows = rows[shapes.costs[rows] <= 1]
    first, second = np.append(low, low), np.append(high, high[::-1])
    scales = (values[second] - values[first]) / (table[rows][:, second] - table[rows][:, first])
    for found in best(rows, scales, values[first] - scales * table[rows][:, first], _NEAR, FITTED_DOUBT):
        yield Guess(*found, "both")


def _middle(rows: Floats) -> Floats:
    return np.sort(rows, axis=1)[:, rows.shape[1] // 2]


def _usual(scales: Floats) -> Floats:
    powers = 10 ** np.floor(np.log10(np.abs(scales)))
    nearest = np.abs(np.abs(scales / powers)[:, None] / _RADII - 1).argmin(axis=1)
    usual = _RADII[nearest] * powers
    known = (_RADII[nearest] % 9 == 1) | np.isin(np.rint(usual), (60, 3438))
    return np.where(known, np.sign(scales) * usual, np.nan)
