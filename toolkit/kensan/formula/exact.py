"""Mathematics over Fractions: exact where the answer is rational, and by mpmath where it is not."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import mpmath

from kensan.formula.tree import FormulaError

GUARD_DIGITS = 12
_LARGEST_POWER_BITS = 40_000


def to_mpf(value: Fraction) -> Any:
    return mpmath.mpf(value.numerator) / value.denominator


def from_mpf(value: Any) -> Fraction:
    """Drop the guard digits, so that log 1000 is 3 and sin 30° a true tie at one place less."""
    if not isinstance(value, mpmath.mpf) or not mpmath.isfinite(value):
        raise ArithmeticError
    if value and abs(mpmath.mag(value)) > _LARGEST_POWER_BITS:
        raise FormulaError("the power is too large to work out.")
    return Fraction(mpmath.nstr(value, mpmath.mp.dps - GUARD_DIGITS))


def by_mpmath(function: Callable[..., Any]) -> Callable[..., Fraction]:
    return lambda *arguments: from_mpf(function(*map(to_mpf, arguments)))


def power(base: Fraction, exponent: Fraction) -> Fraction:
    bits = max(base.numerator.bit_length(), base.denominator.bit_length())
    if exponent.denominator == 1 and bits * abs(exponent) <= _LARGEST_POWER_BITS:
        return base**exponent.numerator
    if abs(exponent) > 10**30:
        raise FormulaError("the power is too large to work out.")
    return from_mpf(mpmath.power(to_mpf(base), to_mpf(exponent)))


def exponential(function: Callable[[Any], Any]) -> Callable[[Fraction], Fraction]:
    """Refuse a huge argument before mpmath spends minutes on it."""

    def bounded(x: Fraction) -> Fraction:
        if abs(x) > _LARGEST_POWER_BITS:
            raise FormulaError("the power is too large to work out.")
        return from_mpf(function(to_mpf(x)))

    return bounded


def circular(ratio: Callable[[Any, Any], Any]) -> Callable[[Fraction], Fraction]:
    """Make a function of degrees from one of the sine and cosine, which are exact at the right angles."""

    def of_degrees(angle_deg: Fraction) -> Fraction:
        half_turns = to_mpf(((angle_deg + 180) % 360 - 180) / 180)
        return from_mpf(ratio(mpmath.sinpi(half_turns), mpmath.cospi(half_turns)))

    return of_degrees
