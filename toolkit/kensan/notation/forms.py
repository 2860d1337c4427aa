"""How a value is laid out in print, kept so that another value can be written the same way."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from kensan.notation.glyphs import fold, in_script_of, is_digit
from kensan.notation.markup import BAR
from kensan.notation.rounding import Rounding, round_to_units


class Form(Protocol):
    def write(self, value: Fraction, rounding: Rounding) -> str: ...


def _count_digits(template: str) -> int:
    return sum(map(is_digit, template))


def _fill(template: str, digits: str) -> str:
    """Put digits in the template's places from the right, keeping its group separators."""
    pending, written = list(digits), []
    for glyph in reversed(template):
        if not pending:
            break
        written.append(pending.pop() if is_digit(glyph) else glyph)
    return "".join(pending + written[::-1])


@dataclass(frozen=True)
class Digits:
    """Unsigned figures: one group for a number, or several in base sixty, then decimals."""

    groups: tuple[str, ...]
    marks: tuple[str, ...]  # what stands after each group; the last holds the decimal point
    decimals: str
    unit: Fraction
    width: int = 0  # the first group is padded with zeros to this; at 0 a lone zero is left out

    def write(self, value: Fraction, rounding: Rounding) -> str:
        places = _count_digits(self.decimals)
        rest, decimals = divmod(round_to_units(value, self.unit, rounding), 10**places)
        text = _fill(self.decimals, f"{decimals:0{places}}") if places else ""
        for group, mark in zip(self.groups[:0:-1], self.marks[:0:-1], strict=True):
            rest, sixtieths = divmod(rest, 60)
            text = f"{sixtieths:0{_count_digits(group)}}{mark}{text}"
        whole = f"{rest:0{self.width}}" if rest or self.width else ""
        text = _fill(self.groups[0], whole) + self.marks[0] + text
        return in_script_of(self.groups[0] + self.decimals, text)


@dataclass(frozen=True)
class Vulgar:
    """A fraction with a fixed denominator, after a whole number or alone."""

    numerator: Digits
    slash: str
    denominator: str
    divisor: Fraction
    mixed: bool

    def write(self, value: Fraction, rounding: Rounding) -> str:
        parts = round_to_units(value * self.divisor, self.numerator.unit, rounding) * self.numerator.unit
        whole, parts = divmod(parts, self.divisor) if self.mixed else (0, parts)
        fraction = self.numerator.write(parts, rounding) + self.slash + self.denominator
        return f"{whole} {fraction}" if whole and parts else str(whole) if whole else fraction


@dataclass(frozen=True)
class Ratio:
    """One part in so many, as a precision or a flattening is given: the denominator is what varies."""

    head: str
    denominator: Digits

    def write(self, value: Fraction, rounding: Rounding) -> str:
        return self.head + (self.denominator.write(1 / value, rounding) if value else "∞")


@dataclass(frozen=True)
class Signed:
    """Figures with their sign and whatever stands round them. `offset` is the 10 of a log sine."""

    figures: Form
    unit: Fraction
    before: str = ""
    sign: str = ""
    after: str = ""
    offset: int = 0

    def write(self, value: Fraction, rounding: Rounding) -> str:
        value += self.offset
        printed_minus = fold(self.sign).startswith("-")
        if value < 0 and round_to_units(value, self.unit, rounding):
            sign = self.sign if printed_minus else "-" + self.sign[1:]
        else:
            sign = "" if printed_minus else self.sign
        return self.before + sign + self.figures.write(abs(value), rounding) + self.after


@dataclass(frozen=True)
class Barred:
    """A logarithm whose characteristic alone is negative. `bar` is "" where the print has lost it."""

    figures: Digits
    before: str = ""
    bar: str = BAR
    after: str = ""

    def write(self, value: Fraction, rounding: Rounding) -> str:
        # The mantissa is positive, so it is rounded apart from the characteristic.
        characteristic, mantissa = divmod(value, 1)
        unit = self.figures.unit
        carry, mantissa = divmod(round_to_units(mantissa, unit, rounding) * unit, 1)
        characteristic += carry
        text = self.figures.write(abs(characteristic) + mantissa, rounding)
        if characteristic < 0:
            text = re.sub(r"^\d+", lambda digits: digits[0] + self.bar, text)
        return self.before + text + self.after


@dataclass(frozen=True)
class Bearing:
    """A quadrant bearing. `before` and `after` hold its two letters between them."""

    figures: Digits
    before: str
    after: str

    def write(self, value: Fraction, rounding: Rounding) -> str:
        azimuth = value % 360
        south, west = 90 < azimuth < 270, azimuth > 180
        angle = abs(180 - azimuth) if south else min(azimuth, 360 - azimuth)
        letters = str.maketrans("NSEW", "NNSS"[2 * south :][:2] + "EEWW"[2 * west :][:2])
        before, after = (
            re.sub("[NSEWＮＳＥＷ]", lambda letter: fold(letter[0]).translate(letters), side)
            for side in (self.before, self.after)
        )
        return before + self.figures.write(angle, rounding) + after
