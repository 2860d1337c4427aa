"""The operators and mathematical functions of the language. Every angle is in degrees."""

import math
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce
from typing import Any

import mpmath
import numpy as np

from kensan.formula.exact import bounded, by_mpmath, circular, exponential, power
from kensan.formula.function import Function
from kensan.notation import Rounding, round_to_units

CONSTANTS = {"pi": mpmath.pi, "π": mpmath.pi, "e": mpmath.e}


def _sin(angle_deg: Any) -> Any:
    # Folding into ±90° in degrees is exact, so a sine near zero keeps all its digits.
    half_turns = np.rint(angle_deg / 180)
    return np.sin(np.radians(angle_deg - 180 * half_turns)) * (1 - 2 * np.mod(half_turns, 2)) + 0.0


def _cos(angle_deg: Any) -> Any:
    return _sin(90 - np.abs(angle_deg))


def _inverse(of_floats: Callable[..., Any], of_mpf: Callable[..., Any], count: int = 1) -> Function:
    return Function(
        lambda *x: np.degrees(of_floats(*x)), by_mpmath(lambda *x: mpmath.degrees(of_mpf(*x))), count, count
    )


def _flat(values: Any) -> Iterator[Any]:
    pending = list(reversed(values))
    while pending:
        if isinstance(value := pending.pop(), list):
            pending += reversed(value)
        else:
            yield value


def _over_all(of_floats: Callable[[list[Any]], Any], of_fractions: Callable[[list[Any]], Any]) -> Function:
    return Function(
        lambda *values: of_floats(list(_flat(values))),
        lambda *values: of_fractions(list(_flat(values))),
        most=None,
        takes_lists=True,
    )


def _mean(values: list[Any]) -> Any:
    return sum(values) / len(values)


def _exact_sum(values: list[Fraction]) -> Fraction:
    return reduce(lambda total, value: bounded(total + value), values, Fraction(0))


def _to_places(rounding: Rounding) -> Function:
    def of_floats(x: Any, places: Any = 0) -> Any:
        scale = 10.0**places
        # The nudge keeps a decimal tie, such as 2.675, from falling short as a float.
        size = np.abs(x) * scale * (1 + 4e-16) + (0.5 if rounding == "nearest" else 0)
        return np.sign(x) * np.floor(size) / scale

    def of_fractions(x: Fraction, places: Fraction = Fraction(0)) -> Fraction:
        unit = power(Fraction(10), -places)
        return round_to_units(x, unit, rounding) * unit

    return Function(of_floats, of_fractions, 1, 2)


def _binary(operation: Callable[[Any, Any], Any]) -> Function:
    return Function(operation, operation, 2, 2)


def _comparison(operation: Callable[[Any, Any], Any]) -> Function:
    def of_floats(a: Any, b: Any) -> Any:
        return np.where(np.isnan(a) | np.isnan(b), np.nan, operation(a, b))

    return Function(of_floats, operation, 2, 2)


MATHEMATICS: dict[str, Function] = {
    "+": _binary(operator.add),
    "-": _binary(operator.sub),
    "*": _binary(operator.mul),
    "/": _binary(operator.truediv),
    "^": Function(np.power, power, 2, 2),
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
    "==": _comparison(operator.eq),
    "!=": _comparison(operator.ne),
    "sin": Function(_sin, circular(lambda sine, cosine: sine)),
    "cos": Function(_cos, circular(lambda sine, cosine: cosine)),
    "tan": Function(lambda x: _sin(x) / _cos(x), circular(lambda sine, cosine: sine / cosine)),
    "cot": Function(lambda x: _cos(x) / _sin(x), circular(lambda sine, cosine: cosine / sine)),
    "sec": Function(lambda x: 1 / _cos(x), circular(lambda sine, cosine: 1 / cosine)),
    "csc": Function(lambda x: 1 / _sin(x), circular(lambda sine, cosine: 1 / sine)),
    "asin": _inverse(np.arcsin, mpmath.asin),
    "acos": _inverse(np.arccos, mpmath.acos),
    "atan": _inverse(np.arctan, mpmath.atan),
    "atan2": _inverse(np.arctan2, mpmath.atan2, 2),
    "radians": Function(np.radians, by_mpmath(mpmath.radians)),
    "degrees": Function(np.degrees, by_mpmath(mpmath.degrees)),
    "log": Function(np.log10, by_mpmath(mpmath.log10)),
    "antilog": Function(lambda x: np.power(10.0, x), lambda x: power(Fraction(10), x)),
    "ln": Function(np.log, by_mpmath(mpmath.ln)),
    "exp": Function(np.exp, exponential(mpmath.exp)),
    "sinh": Function(np.sinh, exponential(mpmath.sinh)),
    "cosh": Function(np.cosh, exponential(mpmath.cosh)),
    "tanh": Function(np.tanh, by_mpmath(mpmath.tanh)),
    "sqrt": Function(np.sqrt, by_mpmath(mpmath.sqrt)),
    "cbrt": Function(np.cbrt, by_mpmath(lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x)))),
    "hypot": Function(np.hypot, by_mpmath(mpmath.hypot), 2, 2),
    "abs": Function(np.abs, abs),
    "sign": Function(np.sign, lambda x: (x > 0) - (x < 0)),
    "floor": Function(np.floor, math.floor),
    "ceil": Function(np.ceil, math.ceil),
    "mod": _binary(operator.mod),
    "round": _to_places("nearest"),
    "trunc": _to_places("truncate"),
    "min": _over_all(lambda values: reduce(np.minimum, values), min),
    "max": _over_all(lambda values: reduce(np.maximum, values), max),
    "sum": _over_all(sum, _exact_sum),
    "mean": _over_all(_mean, lambda values: _exact_sum(values) / len(values)),
    "if": Function(
        lambda test, a, b: np.where(np.isnan(test), np.nan, np.where(test != 0, a, b)),
        lambda test, a, b: a if test else b,
        3,
        3,
    ),
}
