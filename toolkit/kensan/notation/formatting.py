"""Writing a value afresh. To copy a printed value's notation, use `Printed.like`."""

from fractions import Fraction
from typing import Literal

from kensan.notation.forms import Barred, Bearing, Digits, Signed
from kensan.notation.rounding import Real, Rounding, exactly

_SECOND = Fraction(1, 3600)


def _decimal(places: int) -> Digits:
    return Digits(("0",), ("." if places > 0 else "",), "0" * places, Fraction(1, 10**places), 1)


def _sexagesimal(unit: Fraction) -> tuple[Digits, str]:
    """Return the fewest fields and decimals that show a whole number of `unit`, and the closing mark."""
    count = 1 if unit.denominator == 1 else 2 if (unit * 60).denominator == 1 else 3
    step = Fraction(1, 60 ** (count - 1))
    places = next((places for places in range(12) if (unit / step * 10**places).denominator == 1), 12)
    marks = (*("°", "′")[: count - 1], "." if places else "")
    return Digits(("0", "00", "00")[:count], marks, "0" * places, step / 10**places, 1), "°′″"[count - 1]


def format_number(value: Real, places: int, rounding: Rounding = "nearest") -> str:
    digits = _decimal(places)
    return Signed(digits, digits.unit).write(exactly(value), rounding)


def format_angle(degrees: Real, unit: Fraction = _SECOND, rounding: Rounding = "nearest") -> str:
    """Write `17°30′00″`, stopping at the degree, minute or part of a second that `unit` needs."""
    digits, closing = _sexagesimal(unit)
    return Signed(digits, digits.unit, after=closing).write(exactly(degrees), rounding)


def format_bearing(azimuth_deg: Real, unit: Fraction = _SECOND, rounding: Rounding = "nearest") -> str:
    """Write an azimuth as a quadrant bearing: `N 46°12′40″ E`."""
    digits, closing = _sexagesimal(unit)
    return Bearing(digits, "N ", f"{closing} E").write(exactly(azimuth_deg), rounding)


def format_log(
    value: Real, places: int, style: Literal["+10", "-10", "bar"], rounding: Rounding = "nearest"
) -> str:
    """Write a logarithm with a positive mantissa: -0.17852 as `9.82148`, `9.82148 - 10` or `1̄.82148`."""
    digits = _decimal(places)
    if style == "bar":
        return Barred(digits).write(exactly(value), rounding)
    after = " - 10" if style == "-10" else ""
    return Signed(digits, digits.unit, after=after, offset=10).write(exactly(value), rounding)
