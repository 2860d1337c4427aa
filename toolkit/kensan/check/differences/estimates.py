"""What its neighbours give for each value of a column."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from kensan.check.differences.noise import ROUNDING, Floats, local_noise
from kensan.check.differences.windows import (
    SIGNIFICANT,
    WIDTH,
    Indices,
    opinion,
    residual_makers,
    usable_orders,
)

_FEWEST = 8
_ROUGHEST = 8.0  # units of noise, past which a stretch is not a smooth table
_SHORT = 4 * WIDTH
_FINE = 1.5 * ROUNDING
_GROSS = 50.0  # standard deviations
_FLOAT_NOISE = 1e-14
_AT_A_TIME = 2048
_MIDDLE = WIDTH // 2
# Where a value stands in its window. Beside a break in the table, only a window to one side is smooth.
_POSITIONS = (_MIDDLE, 3, WIDTH - 4, 0, WIDTH - 1)


@dataclass(frozen=True, eq=False)
class Estimates:
    """Arrays with a place for each value. They are NaN, and `order` is 0, where it cannot be judged."""

    expected: Floats
    spread: Floats  # the standard deviation of a right value about `expected`
    noise: Floats  # that of the values round about, in units of the last place
    order: Indices  # of the differences that vanish there

    @property
    def allowance(self) -> Floats:
        return SIGNIFICANT * self.spread

    def wrong(self, values: Floats) -> NDArray[np.bool_]:
        return np.abs(values - self.expected) > self.allowance


def estimate(
    arguments: Floats, values: Floats, units: Floats, order: int | None = None, tolerance: float = 0.0
) -> Estimates:
    """Compare each value with its neighbours, by differences of `order` or of the order that suits them.

    `tolerance` is the table's stated precision, in units.
    """
    expected, spread, noise = np.full((3, len(values)), np.nan)
    found = Estimates(expected, spread, noise, np.zeros(len(values), np.int64))
    usable = np.flatnonzero(np.isfinite(arguments + values + units) & ~_off_the_step(arguments))
    for run in _monotonic(arguments, usable):
        with np.errstate(all="ignore"):
            _estimate_run(found, run, arguments[run], values[run], units[run], order, tolerance)
    return found


def _equal(first: Floats, second: Floats) -> NDArray[np.bool_]:
    return np.abs(first - second) <= 1e-7 * np.abs(second)


def _off_the_step(arguments: Floats) -> NDArray[np.bool_]:
    """Mark the arguments that alone break a progression: they may be the misprint, not their values."""
    strides, off = np.diff(arguments), np.zeros(len(arguments), bool)
    left, right = strides[1:-2], strides[2:-1]
    mean = (left + right) / 2
    off[2:-2] = ~_equal(left, right) & (_equal(strides[:-3], mean) | _equal(strides[3:], mean))
    return off


def _monotonic(arguments: Floats, usable: Indices) -> Iterator[Indices]:
    """Yield the stretches in which the arguments only rise, or only fall."""
    signs = np.sign(np.diff(arguments[usable]))
    cuts = np.flatnonzero(signs != (1 if signs.sum() >= 0 else -1)) + 1
    starts, ends = np.append(0, cuts), np.append(cuts, len(usable))
    for stretch in np.flatnonzero(ends - starts >= _FEWEST):
        yield usable[starts[stretch] : ends[stretch]]


def _working_units(values: Floats, units: Floats) -> Floats:
    """A value with more places than its neighbours is no surer than they are."""
    if np.ptp(units):
        units = np.maximum(units, np.median(sliding_window_view(np.pad(units, 2, "reflect"), 5), axis=1))
    return np.maximum(units, _FLOAT_NOISE * np.abs(values))


def _estimate_run(
    found: Estimates,
    run: Indices,
    arguments: Floats,
    values: Floats,
    units: Floats,
    order: int | None,
    tolerance: float,
) -> None:
    units = _working_units(values, units)
    noise, roughest = local_noise(arguments, values, units), max(_ROUGHEST, tolerance)
    if len(run) <= _SHORT and noise.max() > _FINE:
        noise = _noise_apart_from_slips(arguments, values, units)
        noise[noise > roughest] = _FINE  # a part of it may be smooth all the same
    pending = noise <= roughest
    width = min(WIDTH, len(run))
    orders = usable_orders(width, order)

    def record(rows: Indices, excess: Floats, spread: Floats, used: Indices | int) -> None:
        found.expected[run[rows]], found.spread[run[rows]] = values[rows] - excess, spread
        found.noise[run[rows]], found.order[run[rows]] = noise[rows], used
        pending[rows] = False

    if len(run) > _SHORT:
        for plain in _plainly_right(arguments, values, units, noise, pending, orders):
            record(*plain)
    tried = np.full(len(run), -1)
    for position in _POSITIONS:
        starts = np.clip(np.arange(len(run)) - position, 0, len(run) - width)
        waiting = np.flatnonzero(pending & (starts != tried))
        tried = starts if position == _MIDDLE else tried
        for first in range(0, len(waiting), _AT_A_TIME):
            rows = waiting[first : first + _AT_A_TIME]
            window = starts[rows, None] + np.arange(width)
            deviations = units[window] * noise[rows, None]
            said = opinion(arguments[window], values[window], deviations, rows - starts[rows], orders)
            known = np.isfinite(said.excess)
            record(rows[known], said.excess[known], said.spread[known], said.order[known])
    _spare_the_unsupported(found, run, values)


def _spare_the_unsupported(found: Estimates, run: Indices, values: Floats) -> None:
    """Beside a value that could not be settled the function may be irregular, so only gross slips count."""
    size = np.abs(values - found.expected[run]) / found.spread[run]
    unsettled = np.pad(np.isnan(size), 1)
    spared = run[(unsettled[:-2] | unsettled[2:]) & (size > SIGNIFICANT) & (size < _GROSS)]
    found.expected[spared] = found.spread[spared] = found.noise[spared] = np.nan
    found.order[spared] = 0


def _noise_apart_from_slips(arguments: Floats, values: Floats, units: Floats) -> Floats:
    """A slip or two spoil most of the differences of a short run, so they are looked for first."""
    rows, width = np.arange(len(values)), min(WIDTH, len(values))
    starts = np.clip(rows - _MIDDLE, 0, len(values) - width)
    window = starts[:, None] + np.arange(width)
    orders = usable_orders(width, None)
    said = opinion(arguments[window], values[window], _FINE * units[window], rows - starts, orders)
    sound = ~(np.abs(said.excess) > SIGNIFICANT * said.spread)
    return np.full(len(values), local_noise(arguments[sound], values[sound], units[sound]).max())


def _plainly_right(
    arguments: Floats, values: Floats, units: Floats, noise: Floats, pending: NDArray[np.bool_], orders: range
) -> Iterator[tuple[Indices, Floats, Floats, int]]:
    """Settle quickly the values amid evenly spaced neighbours that are all smooth, which is nearly all."""
    strides = np.diff(arguments)
    uneven = np.append(0, np.cumsum(~_equal(strides[1:], strides[:-1])))
    even = uneven[WIDTH - 2 :] == uneven[: 2 - WIDTH]
    windows, deviations = sliding_window_view(values, WIDTH), noise * units
    makers = residual_makers(np.arange(WIDTH, dtype=float)[None], np.ones((1, WIDTH)), orders)
    for order, (maker,) in zip(orders, makers, strict=True):
        rows = np.flatnonzero(even & pending[_MIDDLE:-_MIDDLE]) + _MIDDLE
        residuals = (windows[rows - _MIDDLE] - values[rows, None]) @ maker
        share = maker[_MIDDLE, _MIDDLE]
        excess, spread = residuals[:, _MIDDLE] / share, deviations[rows] / share**0.5
        misfit = np.einsum("ij,ij->i", residuals, residuals) / deviations[rows] ** 2
        right = (misfit <= 2.5 * (WIDTH - order)) & (np.abs(excess) <= 3 * spread)
        yield rows[right], excess[right], spread[right], order
