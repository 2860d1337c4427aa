"""Proportional parts: the shares of a difference that a reader adds to interpolate."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from kensan.tables.arguments import Steps, number_text
from kensan.tables.entries import Entries

_SIXTIETH_MARKS = {Fraction(1): "′", Fraction(1, 60): "″"}


@dataclass(frozen=True)
class Part:
    label: str  # how far past the row's argument
    share: Fraction  # of the step

    def of(self, differences: Entries) -> Entries:
        """Return this share of each difference, in units of the last place, to one decimal."""
        top, bottom = 10 * self.share.numerator, self.share.denominator
        tenths = (2 * top * np.abs(differences.units) + bottom) // (2 * bottom)
        return Entries(np.where(differences.units < 0, -tenths, tenths), differences.defined, 1)


def parts_of(steps: Steps) -> tuple[Part, ...]:
    """Return tenths of the step, or tens of sixtieths where it is a degree or a minute."""
    if steps.is_angle and (mark := _SIXTIETH_MARKS.get(steps.step)):
        return tuple(Part(f"{count}{mark}", Fraction(count, 60)) for count in range(10, 60, 10))
    step, mark = (steps.step * 3600, "″") if steps.is_angle else (steps.step, "")
    return tuple(Part(number_text(step * count / 10) + mark, Fraction(count, 10)) for count in range(1, 10))
