"""The printed value: what the page says, what that means, and how precise it claims to be."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from kensan.errors import KensanError
from kensan.notation.forms import Form
from kensan.notation.rounding import Real, Rounding, exactly

Kind = Literal["auto", "number", "angle", "bearing", "sexagesimal", "barred", "log+10"]
DecimalMark = Literal["", ".", ","]
_FLOAT_RANGE = Fraction(10**300)


class NotationError(KensanError, ValueError):
    """Text that is not a number in the notation asked for."""


@dataclass(frozen=True)
class Notation:
    """What the text alone cannot tell about how to read it."""

    kind: Kind = "auto"
    decimal: DecimalMark = ""
    implied_places: int | None = None  # for figures printed without their point


@dataclass(frozen=True)
class Printed:
    """`2.50` and `2.5` are equal in `value` but not in `unit`, the size of the last printed place.

    An angle's value is in degrees, and a bearing's is its azimuth.
    """

    text: str
    kind: Kind
    value: Fraction
    unit: Fraction
    form: Form = field(compare=False, repr=False)

    def like(self, value: Real, rounding: Rounding = "nearest") -> str:
        """Write another value in this one's notation, to the same place."""
        return self.form.write(exactly(value), rounding)

    def units_off(self, value: Real) -> float:
        """Return this minus `value`, unrounded, in units of the last printed place."""
        difference = self.value - exactly(value)
        if self.kind == "bearing":
            difference = (difference + 180) % 360 - 180
        return float(max(min(difference / self.unit, _FLOAT_RANGE), -_FLOAT_RANGE))
