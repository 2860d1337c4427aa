"""Mathematics over Fractions: exact where the answer is rational, and by mpmath where it is not."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath

from kensan.formula.tree import FormulaLimitError
from kensan.limits import POWER_DIGITS

GUARD_DIGITS = 12
_DIGITS_TO_A_BIT = math.log10(2)


def check_size(digits: Any) -> None:
    """Take the common logarithm of a value, and refuse one that is too far from 1 either way."""
    if abs(digits) > POWER_DIGITS.value:
        raise FormulaLimitError(f"too large to work out: {POWER_DIGITS.refusal()}")


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def bounded(value: Fraction) -> Fraction:
    """Round a fraction that has grown too long to keep exactly, and refuse one of too great a size."""
    bits = _bits(value)
    is_long = bits > 64 and bits * _DIGITS_TO_A_BIT > POWER_DIGITS.value
    return from_mpf(to_mpf(value)) if is_long else value


def to_mpf(value: Fraction) -> Any:
    return mpmath.mpf(value.numerator) / value.denominator


def from_mpf(value: Any) -> Fraction:
    """Drop the guard digits, so that log 1000 is 3 and sin 30° a true tie at one place less."""
    if not isinstance(value, mpmath.mpf) or not mpmath.isfinite(value):
        raise ArithmeticError
    if value:
        check_size(mpmath.mag(value) * _DIGITS_TO_A_BIT)
    return Fraction(Decimal(mpmath.nstr(value, mpmath.mp.dps - GUARD_DIGITS)))


def by_mpmath(function: Callable[..., Any]) -> Callable[..., Fraction]:
    return lambda *arguments: from_mpf(function(*map(to_mpf, arguments)))


def power(base: Fraction, exponent: Fraction) -> Fraction:
    is_whole = exponent.denominator == 1
    if is_whole and _bits(base) * abs(exponent.numerator) <= POWER_DIGITS.value / _DIGITS_TO_A_BIT:
        return base**exponent.numerator
    if (base < 0 and not is_whole) or (base == 0 and exponent < 0):
        raise ArithmeticError
    if base == 0:
        return base
    # The exponent magnifies the rounding of the base.
    with mpmath.extraprec(int(abs(exponent)).bit_length() + 16):
        logarithm = to_mpf(exponent) * mpmath.ln(to_mpf(abs(base)))
        check_size(logarithm / math.log(10))
        size = mpmath.exp(logarithm)
    return from_mpf(size) * (-1 if base < 0 and exponent.numerator % 2 else 1)


def exponential(function: Callable[[Any], Any]) -> Callable[[Fraction], Fraction]:
    """Refuse a huge argument before mpmath spends minutes on it."""

    def within_limit(x: Fraction) -> Fraction:
        check_size(to_mpf(x) / math.log(10))
        return from_mpf(function(to_mpf(x)))

    return within_limit


def circular(ratio: Callable[[Any, Any], Any]) -> Callable[[Fraction], Fraction]:
    """Make a function of degrees from one of the sine and cosine, which are exact at the right angles."""

    def of_degrees(angle_deg: Fraction) -> Fraction:
        half_turns = to_mpf(((angle_deg + 180) % 360 - 180) / 180)
        return from_mpf(ratio(mpmath.sinpi(half_turns), mpmath.cospi(half_turns)))

    return of_degrees
