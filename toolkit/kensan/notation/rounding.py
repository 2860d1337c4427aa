"""The rounding rules of table makers, in exact arithmetic."""

from decimal import Decimal
from fractions import Fraction
from typing import Literal

Rounding = Literal["nearest", "even", "truncate"]
Real = Fraction | Decimal | float | int


def exactly(value: Real) -> Fraction:
    """Take a float as the decimal it shows, so that 2.675 is a tie."""
    return Fraction(repr(float(value))) if isinstance(value, float) else Fraction(value)


def round_to_units(value: Real, unit: Real = 1, rounding: Rounding = "nearest") -> int:
    """Return `value` as a whole number of `unit`. "nearest" takes ties away from zero."""
    units = exactly(value) / exactly(unit)
    if rounding == "truncate":
        return int(units)
    if rounding == "even":
        return round(units)
    size = int(abs(units) + Fraction(1, 2))
    return -size if units < 0 else size
