"""A guess made exact: its constants fitted to the values that agree, and then made simple."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kensan.check.discovery.functions.constants import Constant, decimal, simple_numbers
from kensan.check.discovery.functions.families import LINEAR
from kensan.check.discovery.functions.points import Points
from kensan.check.discovery.functions.screening import FITTED_DOUBT, Guess
from kensan.check.discovery.functions.shapes import Shape
from kensan.check.discovery.series import Floats

_WINDOWS = (6, 3, 2, 1.5)  # units: each round of fitting keeps the values that are this near
_MISROUNDED = 3  # bits, for a value that a constant does not round to
_THRIFT = 0.6  # a digit too few in a constant shows in the corrections, so digits are had cheaply


@dataclass(frozen=True, eq=False)
class Fit:
    shape: Shape
    scale: Constant
    offset: Constant
    free: int  # how many of the constants were fitted
    expected: Floats

    def at(self, arguments: Mapping[str, Floats]) -> Floats:
        return self.scale.value * self.shape.at(arguments) + self.offset.value

    @property
    def cost(self) -> float:
        rarity = self.shape.cost + (FITTED_DOUBT - 1) * bool(self.free) * (self.shape.cost - LINEAR.cost) / 2
        return rarity + self.shape.inner_cost + self.scale.cost + self.offset.cost + 3 * self.free


def fitted(guess: Guess, points: Points) -> Fit | None:
    curve = guess.shape.at(points.arguments)
    if guess.free == "nothing":
        scale, offset = decimal(guess.scale), decimal(guess.offset)
        return Fit(guess.shape, scale, offset, 0, scale.value * curve + offset.value)
    shifted = guess.free == "both"
    slope, level = guess.scale, guess.offset
    for window in _WINDOWS:
        near = np.abs(slope * curve + level - points.values) <= window * points.units
        if near.sum() < max(4, 0.4 * len(points)):
            return None
        x, y, units = curve[near], points.values[near], points.units[near]
        # A value whose final zeros are left off, or one finer than the rest, must not sway the fit.
        weights = np.maximum(units, np.quantile(units, 0.1)) ** -2.0
        weights /= weights.sum()
        x0, y0 = (weights @ x, weights @ y) if shifted else (0.0, 0.0)
        slope = float(weights @ ((x - x0) * (y - y0)) / (weights @ (x - x0) ** 2))
        level = float(y0 - slope * x0)
        if not 1e-30 < abs(slope) < 1e30:
            return None
    scales = simple_numbers(slope, factors=True)
    if not shifted:  # were the values cut short, they would be half a unit too small
        uncut = slope + float(weights @ (x * np.sign(y) * units / 2) / (weights @ x**2))
        scales += [decimal(uncut, figures) for figures in range(2, 13)]
    trials = np.array([each.value for each in scales])[:, None]
    scale = _simplest(scales, y - y0 - trials * (x - x0), y, units)
    offset = decimal(0)
    if shifted:
        offsets = simple_numbers(float(y0 - scale.value * x0), factors=False)
        trials = np.array([each.value for each in offsets])[:, None]
        offset = _simplest(offsets, y - scale.value * x - trials, y, units)
        if 1e-9 < abs(offset.value) / float(np.median(units)) < 1 - 1e-9:
            return None  # that is a bias of the table, and no part of its law
    if not scale.value:
        return None
    return Fit(
        guess.shape,
        scale,
        offset,
        1 + (shifted or guess.shape.inner_cost > 0),
        scale.value * curve + offset.value,
    )


def _simplest(constants: list[Constant], residuals: Floats, values: Floats, units: Floats) -> Constant:
    """Choose the constant that states itself and the values' departures from it in the fewest bits."""
    off = residuals / units

    def bits(off: Floats) -> Floats:
        beyond = np.abs(off) - 0.5
        return np.where(beyond > 1e-6, _MISROUNDED * np.minimum(0.5 + 2 * beyond, 6), 0).sum(axis=1)

    departures = np.minimum(bits(off), bits(off + 0.5 * np.sign(values)) + 4)  # rounded, or cut short
    return constants[int(np.argmin(departures + [each.cost * _THRIFT for each in constants]))]
