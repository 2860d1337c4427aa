"""The simple numbers that a fitted constant may really be."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from kensan.formula.formula import Formula

_DIGIT = math.log2(10)
_FACTORS = {
    "pi": "π",
    "pi / 4": "π/4",
    "2 * pi": "2π",
    "pi / 180": "degrees to radians",
    "pi / 10800": "minutes to radians",
    "pi / 648000": "seconds to radians",
    "sqrt(2)": "√2",
    "ln(10)": "common to natural logarithms",
    "1.8": "Celsius to Fahrenheit degrees",
    "25.4": "inches to millimetres",
    "2.54": "inches to centimetres",
    "0.3048": "feet to metres",
    "0.9144": "yards to metres",
    "1.8288": "fathoms to metres",
    "20.1168": "chains to metres",
    "1.609344": "miles to kilometres",
    "1.852": "nautical miles to kilometres",
    "0.09290304": "square feet to square metres",
    "6.4516": "square inches to square centimetres",
    "0.40468564224": "acres to hectares",
    "0.028316846592": "cubic feet to cubic metres",
    "16.387064": "cubic inches to cubic centimetres",
    "4.54609": "imperial gallons to litres",
    "3.785411784": "US gallons to litres",
    "0.45359237": "pounds to kilograms",
    "28.349523125": "ounces to grams",
    "0.06479891": "grains to grams",
    "10 / 33": "shaku to metres",
    "20 / 11": "ken to metres",
    "216 / 55": "ri to kilometres",
    "400 / 121": "tsubo to square metres",
}


@dataclass(frozen=True)
class Constant:
    text: str
    value: float
    cost: float  # the bits needed to state it
    name: str = ""


def _known() -> list[Constant]:
    known = []
    for text, name in _FACTORS.items():
        value = float(Formula.parse(text).floats({}))
        inverse = f"1 / ({text})" if " " in text else f"1 / {text}"
        reverse = " to ".join(name.split(" to ")[::-1]) if " to " in name else ""
        reverse = reverse.replace("Fahrenheit degrees to Celsius", "Fahrenheit to Celsius degrees")
        reverse = reverse.replace("natural logarithms to common", "natural to common logarithms")
        known += [Constant(text, value, 8, name), Constant(inverse, 1 / value, 8, reverse)]
    return known


_KNOWN = _known()


def decimal(value: float, figures: int = 12) -> Constant:
    text = f"{Decimal(f'{value:.{figures}g}'):f}"
    digits = text.replace(".", "").strip("-0")
    cost = 0 if digits in ("", "1") else 3 + _DIGIT * len(digits)
    return Constant(text, float(text), cost + (value < 0))


def simple_numbers(value: float, *, factors: bool) -> list[Constant]:
    """Return numbers near a value, the simplest first. With `factors`, the known ones are among them."""
    found = [decimal(value, figures) for figures in range(1, 16)]
    for largest in (12, 100):
        ratio = Fraction(value).limit_denominator(largest)
        if ratio.denominator > 1:
            cost = 5 + math.log2(abs(ratio.numerator) * ratio.denominator)
            found.append(Constant(f"{ratio.numerator} / {ratio.denominator}", float(ratio), cost))
    if factors and value:
        for figures in range(1, 6):
            divisor = decimal(1 / value, figures)
            found.append(Constant(f"1 / {divisor.text}", 1 / divisor.value, divisor.cost + 3))
        found += [known for known in _KNOWN if abs(known.value / value - 1) < 0.01]
    else:
        found.append(decimal(0))
    return sorted({each.text: each for each in found}.values(), key=lambda each: each.cost)
