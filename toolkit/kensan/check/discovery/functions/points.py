"""A series made ready for fitting: sampled, in order, and with its values on one scale."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kensan.check.discovery.series import Floats, Series

_MOST = 600
_STRETCHES = 20
_FLOAT_NOISE = 2e-15
_CHANCE_TURNS = 0.58  # numbers in no order turn at two places in three


@dataclass(frozen=True, eq=False)
class Points:
    """Sorted so that neighbours differ in the argument that takes the most values."""

    arguments: dict[str, Floats]
    values: Floats
    units: Floats
    implied_places: int = 0  # of the values that were printed without the point that the others have
    figures: int = 0  # how many are significant, where zeros fill out the rest

    def __len__(self) -> int:
        return len(self.values)

    def taken(self, places: NDArray[Any]) -> "Points":
        arguments = {name: column[places] for name, column in self.arguments.items()}
        return replace(self, arguments=arguments, values=self.values[places], units=self.units[places])

    def spread_out(self, count: int) -> "Points":
        if len(self) <= count:
            return self
        # Golden-ratio strides never fall into step with the columns of a two-way table.
        places = (np.arange(count) * 0.6180339887 % 1 * len(self)).astype(int)
        return self.taken(np.unique(places))

    @property
    def irregular(self) -> bool:
        """Tell at little cost whether the values go up and down too often to follow any function."""
        rises = np.sign(np.diff(self.values))
        onward = np.diff(max(self.arguments.values(), key=lambda column: len(np.unique(column)))) >= 0
        turns = (rises[1:] * rises[:-1] < 0)[onward[1:] & onward[:-1]]
        if len(self.arguments) > 1:
            return len(turns) >= 24 and float(turns.mean()) > _CHANCE_TURNS
        in_order = max(_longest_rising(self.values), _longest_rising(-self.values))
        return turns.sum() > 0.45 * len(turns) and in_order < 0.6 * len(self)


def _longest_rising(values: Floats) -> int:
    """Count the most values that never fall, when any others may be passed over."""
    ends: list[float] = []
    for value in values.tolist():
        place = bisect_right(ends, value)
        ends[place : place + 1] = [value]
    return len(ends)


def points_of(series: Series) -> Points:
    points = Points(dict(series.arguments), series.values, series.units)
    if len(points) > _MOST:  # in stretches, so that neighbours can still be compared
        length = _MOST // _STRETCHES
        starts = np.linspace(0, len(points) - length, _STRETCHES).astype(int)
        points = points.taken((starts[:, None] + np.arange(length)).ravel())
    columns = [*points.arguments.values(), points.values, points.units]
    points = points.taken(np.isfinite(columns).all(axis=0) & (points.units > 0))
    if not len(points):
        return points
    keys = sorted(points.arguments.values(), key=lambda column: -len(np.unique(column)))
    points = points.taken(np.lexsort(keys))
    # An entry that is printed again is no further evidence.
    changes = np.diff([*points.arguments.values(), points.values], axis=1).any(axis=0)
    points = points.taken(np.append(True, changes))
    if series.kind == "number":
        points = _with_filling_zeros(_with_points_restored(points))
    return replace(points, units=np.maximum(points.units, _FLOAT_NOISE * np.abs(points.values)))


def _with_points_restored(points: Points) -> Points:
    """Read 9697 as 0.9697 in a table that prints the point only here and there."""
    whole = points.units == 1
    sizes = np.abs(points.values)
    if whole.all() or whole.mean() < 0.3 or np.ptp(points.units[~whole]) > 0:
        return points
    unit = float(points.units[~whole][0])
    if unit > 0.01 or np.median(sizes[whole]) < 0.03 * sizes[~whole].max() / unit:
        return points
    scale = np.where(whole, unit, 1)
    places = round(-np.log10(unit))
    return replace(points, values=points.values * scale, units=points.units * scale, implied_places=places)


def _with_filling_zeros(points: Points) -> Points:
    """Take 12300 to three figures in a table whose large values all end in zeros."""
    digits = np.rint(np.abs(points.values) / points.units)
    lengths = np.floor(np.log10(np.maximum(digits, 1))) + 1
    for figures in range(3, 8):
        filled = 10 ** np.maximum(lengths - figures, 0)
        long = filled > 1
        if long.sum() < 8:
            break
        if np.mean(digits[long] % filled[long] == 0) > 0.9:
            last = digits // filled % 10
            # Exact multiples of a round number end in zeros too, but so do the short ones among them.
            if (
                len(np.unique(last[long])) > 5
                and np.mean(digits[~long] % 10 == 0 if (~long).any() else 0) < 0.5
            ):
                return replace(points, units=points.units * filled, figures=figures)
            break
    return points
