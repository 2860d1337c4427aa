"""Shapes with a constant inside them: a rate of growth, an exponent, or a number added to the argument."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from kensan.check.discovery.functions.constants import Constant, simple_numbers
from kensan.check.discovery.functions.families import Form, Function
from kensan.check.discovery.functions.points import Points
from kensan.check.discovery.functions.shapes import Shape
from kensan.check.discovery.series import Floats

_FEWEST = 8
_SAMPLE = 48
_ERRORS = 3  # standard errors, within which a simple number may be the true constant
_DEAREST = 20  # bits: five figures. A constant that needs more is only a curve drawn through the values


@dataclass(frozen=True)
class _Straightening:
    """`across` of the argument and `up` of the value lie on a line that gives the constant."""

    text: str
    name: str
    across: Callable[[Floats], Floats]
    up: Callable[[Floats], Floats]
    constant: Callable[[float, float], float]


_STRAIGHTENINGS = (
    _Straightening("{}^t", "powers of {}", np.positive, np.log, lambda slope, _: np.exp(slope)),
    _Straightening("exp({} * t)", "exponentials", np.positive, np.log, lambda slope, _: slope),
    _Straightening("t^{}", "powers with the exponent {}", np.log, np.log, lambda slope, _: slope),
    _Straightening(
        "1 / (t + {})", "reciprocals", np.positive, np.reciprocal, lambda slope, level: level / slope
    ),
    _Straightening("(t + {})^2", "squares", np.positive, np.sqrt, lambda slope, level: level / slope),
    _Straightening(
        "sqrt(t + {})", "square roots", np.positive, np.square, lambda slope, level: level / slope
    ),
)


def shapes_with_a_constant(points: Points) -> Iterator[Shape]:
    if len(points.arguments) > 1 or len(points) < _FEWEST:
        return
    sample = points.spread_out(_SAMPLE)
    for way in _STRAIGHTENINGS:
        if constant := _constant(way, sample):
            bare = way.text.endswith(("{})", "{})^2")) or constant.text.replace(".", "").isdigit()
            text = way.text.format(constant.text if bare else f"({constant.text})").replace("+ -", "- ")
            function = Function(text, way.name.format(constant.text), 3)
            yield Shape(function, Form("x"), 0, Function("1", ""), False, 1 + constant.cost)


def _constant(way: _Straightening, points: Points) -> Constant | None:
    [arguments] = points.arguments.values()
    sizes = np.abs(points.values)
    x, y = way.across(arguments.astype(float)), way.up(sizes)
    slack = np.abs(way.up(sizes + points.units) - y)
    usable = np.isfinite(x + y) & (slack > 0) & (sizes > 5 * points.units)
    x, y, slack = x[usable], y[usable], slack[usable]
    if len(x) < _FEWEST:
        return None
    half = len(x) // 2
    slopes = ((y[-half:] - y[:half]) / (x[-half:] - x[:half]))[:, None]
    near = np.abs(y[:half, None] + slopes * (x - x[:half, None]) - y) <= 3 * slack
    kept = near[near.sum(axis=1).argmax()]
    if kept.sum() < max(0.6 * len(points), _FEWEST - 2):
        return None
    x, y, weights = x[kept], y[kept], 12 / slack[kept] ** 2  # a rounding's variance is a twelfth
    x0, y0 = np.average([x, y], axis=1, weights=weights)
    spread = weights @ (x - x0) ** 2
    slope = weights @ ((x - x0) * (y - y0)) / spread
    value, steeper = (
        way.constant(each, y0 - each * x0) for each in (slope, slope + _ERRORS / np.sqrt(spread))
    )
    higher = way.constant(slope, y0 + _ERRORS / np.sqrt(weights.sum()) - slope * x0)
    error = abs(steeper - value) + abs(higher - value)
    if not error < abs(value) < 1e9:
        return None
    simple = (each for each in simple_numbers(float(value), factors=False) if each.cost <= _DEAREST)
    return next((each for each in simple if abs(each.value - value) <= error), None)
