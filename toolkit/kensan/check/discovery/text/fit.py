"""Whether a figure is really meant to be the value of a term: it agrees, or misses as only an error would."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction

from kensan.check.diagnosis import likely_cause
from kensan.check.discovery.text.parsing import is_log_of_circular
from kensan.check.discovery.text.terms import (
    CIRCULAR,
    Figure,
    Operation,
    Term,
    apply,
    figures_of,
    functions_of,
    replaced,
    substituted,
    value_of,
)

_ONE_STROKE = re.compile(r"\d for \d|digits swapped|digit (?:dropped|doubled|added)")
_SLIPS_ALIKE = re.compile(r"\d for \d, twice|\d for \d and \d for \d")
_NEAR = 0.15  # a stated result this close is a failed calculation, and no other quantity
_PLAINLY_EXACT = 1000  # units
_WIDE = 30  # units: within so wide an interval, a match of all digits but one is no chance


class Trust(IntEnum):
    """How surely the text says that the two are equal. The value is the fewest digits of a near miss."""

    GUESS = 99  # only agreement counts
    HINTED = 5
    STATED = 3
    EXPECTED = 2  # by its place in a method that is otherwise borne out


@dataclass(frozen=True)
class Fit:
    term: Term
    agrees: bool
    rounded: tuple[Figure, ...] = ()  # givens that must stand for longer numbers
    nearest: int = 0  # the figure's zeros are no digits
    in_result: bool = False  # one stroke in the result explains the miss, which clears the operands
    mended: tuple[Figure, Figure] | None = None  # an operand, and the value printed elsewhere that fits


def fit(target: Figure, term: Term, trust: Trust, rivals: Callable[[Figure], Sequence[Figure]]) -> Fit | None:
    readings = [
        (other, value) for other in _conventions(target, term) if not math.isnan(value := value_of(other))
    ]
    for number, (reading, value) in enumerate(readings):
        if _agrees(target, value, 0.0, trust if reading is term or number == 0 else Trust.GUESS):
            return Fit(reading, True)
    if scaled := _scaled(target, term, trust):
        return Fit(scaled, True)
    if not readings:
        return None
    nearest, value = min(readings, key=lambda reading: abs(reading[1] - target.value))
    if found := _mended(target, nearest, trust, rivals) or _within_rounding(target, nearest, value, trust):
        return found
    if found := _near_miss(target, nearest, value, trust):
        return found
    # A wrong first digit makes the nearest reading a matter of chance.
    for reading, value in readings if len(target.digits) > max(trust, 5) else ():
        if found := _mended(target, reading, trust, rivals):
            return found
        if one_stroke(target, value):
            return Fit(reading, False, in_result=True)
    return None


def one_stroke(figure: Figure, value: float, pattern: re.Pattern[str] = _ONE_STROKE) -> bool:
    """Tell whether one slip of the pen parts a figure from `value`, or from a neighbour in the last place."""
    printed = figure.printed
    if not abs(value) < 1e3 * abs(figure.value) + 1:
        return False
    shifts = (0, -1, 1) if len(figure.digits) > 4 else (0,)
    own = printed.like(printed.value)
    others = (printed.like(Fraction(value) + shift * printed.unit) for shift in shifts)
    return any(pattern.fullmatch(likely_cause(own, other)) for other in others)


def _agrees(target: Figure, value: float, allowance: float, trust: Trust) -> bool:
    size = abs(target.value) / target.unit
    off = abs(target.value - value) / target.unit - allowance - size * 4e-15
    if trust > Trust.STATED and size < 20 * (allowance + 1):
        return off < 1e-6 and size > 0 and trust < Trust.GUESS
    return off < (2.5 if size >= 200 or trust == Trust.EXPECTED else 1 if size >= 5 else 0.51)


def _conventions(target: Figure, term: Term) -> Iterator[Term]:
    """Yield the term in each way that books leave unsaid: the added 10, the sign, the unit of an angle."""
    used, figures = functions_of(term), figures_of(term)
    angles = any(figure.is_angle for figure in figures)
    yield (plain := term)
    if not used.isdisjoint(CIRCULAR) and "log" in used:
        term = replaced(term, lambda part: apply("+", part, 10.0) if is_log_of_circular(part) else None)
        yield term
    if isinstance(term, Operation) and term.name in CIRCULAR and 5 < target.value < 11 and target.unit < 2e-4:
        yield apply("+", apply("log", term), 10.0)  # the word log is often left out
    looked_up = len(figures) == 1 and angles and used <= {*CIRCULAR, "log", "+"}
    if looked_up and figures[0].unit < 1 / 60 and "log" in used:
        yield _interpolated(term, figures[0], 60.0)
    if looked_up and figures[0].unit == 1 / 60 and target.unit > 5e-5:
        yield _interpolated(term, figures[0], 1.0)
    logarithms = "log" in used or (
        used <= {"+", "-"} and all(f.unit < 2e-4 or f.value == 10 for f in figures)
    )
    if target.unit < 2e-4 and not target.is_angle and logarithms:
        yield from (apply(sign, term, tens) for sign in "-+" for tens in (10.0, 20.0))
        if any(
            1 <= abs(figure.value) < 2 for figure in (target, *figures)
        ):  # a characteristic that lost its bar
            yield from (apply("-", plain, 2.0), apply("+", plain, 2.0), apply("-", -2.0, plain))
    if used & {"*", "/", "log", *CIRCULAR}:
        yield apply("-", 0.0, term)
    if target.is_angle and not angles:
        yield from (apply("/", term, parts) for parts in (60.0, 3600.0))
    if target.is_angle and used & {"asin", "acos", "atan"}:
        yield apply("-", 180.0, term)
    if angles and not target.is_angle and used.isdisjoint(CIRCULAR):
        yield from (apply("*", term, parts) for parts in (60.0, 3600.0))
    if angles and target.is_angle and used <= {"+", "-"}:
        yield from (apply(sign, term, 360.0) for sign in "-+")


def _interpolated(term: Term, angle: Figure, rows_to_a_degree: float) -> Term:
    """Return the term as proportional parts give it, which strays from the truth where the function bends."""
    whole = apply("/", apply("floor", apply("*", angle, rows_to_a_degree)), rows_to_a_degree)
    further = apply("+", whole, apply("/", 1.0, rows_to_a_degree))
    low, high = (substituted(term, angle, at) for at in (whole, further))
    share = apply("*", apply("-", angle, whole), rows_to_a_degree)
    return apply("+", low, apply("*", apply("-", high, low), share))


def _scaled(target: Figure, term: Term, trust: Trust) -> Term | None:
    """A proportional part or a change of unit gives the right digits at another scale."""
    ratio = target.value / (value_of(term) or math.nan)
    if target.is_angle or not 1e-9 < ratio < 1e9 or not (power := round(math.log10(ratio))):
        return None
    scaled = apply("*", term, 10.0**power)
    off = abs(value_of(scaled) - target.value) / target.unit
    quotient = isinstance(term, Operation) and term.name == "/" and target.unit == 1 and trust <= Trust.STATED
    return scaled if off < 1 and (quotient or len(target.digits.strip("0")) >= 3) else None


def _within_rounding(target: Figure, term: Term, value: float, trust: Trust) -> Fit | None:
    if trust == Trust.EXPECTED:
        return None
    inexact = [f for f in figures_of(term) if f.unit < 1 or (len(f.digits) >= 3 and f.value % 10)]
    sways = {f: abs(value_of(term, {f: f.value + f.unit / 2}) - value) / target.unit for f in inexact}
    # Whoever gives a result to six figures takes a plain 18' as exact.
    sways = {f: sway for f, sway in sways.items() if sway < _PLAINLY_EXACT or not f.is_whole}
    allowance = sum(sway for sway in sways.values() if not math.isnan(sway))
    zeros = len(target.digits) - len(target.digits.rstrip("0")) if target.unit == 1 else 0
    round_figure = zeros and len(target.digits) > zeros + 1
    if round_figure and abs(target.value - value) < (10**zeros if zeros > 1 else 5):
        return Fit(term, True, nearest=10**zeros)
    if not _agrees(target, value, allowance, trust) or (
        not 1 < allowance < _WIDE and one_stroke(target, value)
    ):
        return None
    return Fit(term, True, tuple(figure for figure, sway in sways.items() if sway > 0.1))


def _mended(
    target: Figure, term: Term, trust: Trust, rivals: Callable[[Figure], Sequence[Figure]]
) -> Fit | None:
    """Look for an operand that is printed elsewhere with one digit otherwise, and would then agree."""
    for operand in figures_of(term) if len(target.digits) >= min(trust, Trust.HINTED) - 1 else ():
        for rival in rivals(operand):
            if _agrees(
                target, value_of(term, {operand: math.copysign(rival.value, operand.value)}), 0.0, Trust.GUESS
            ):
                return Fit(term, False, mended=(operand, rival))
    return None


def _near_miss(target: Figure, term: Term, value: float, trust: Trust) -> Fit | None:
    digits, operands = len(target.digits), figures_of(term)
    if trust == Trust.EXPECTED:
        digits = sum(map(str.isdigit, target.printed.text))
    if digits < trust:
        return None
    if one_stroke(target, value) or (digits >= trust + 3 and one_stroke(target, value, _SLIPS_ALIKE)):
        return Fit(term, False, in_result=True)
    if trust > Trust.STATED:
        return None
    laborious = len(operands) > 2 or any(len(operand.digits) >= 4 for operand in operands)
    if laborious and digits >= 3 and abs(value - target.value) < _NEAR * abs(target.value):
        return Fit(term, False)
    return Fit(term, False) if digits >= 5 and any(_explains(f, target, term) for f in operands) else None


def _explains(operand: Figure, target: Figure, term: Term) -> bool:
    """Tell whether one slip in an operand would make the term agree."""
    guess = operand.value
    for _ in range(8):
        here = value_of(term, {operand: guess})
        slope = (value_of(term, {operand: guess + operand.unit}) - here) / operand.unit
        if not slope or math.isnan(slope) or math.isnan(here):
            return False
        guess = round((guess - (here - target.value) / slope) / operand.unit) * operand.unit
    agrees = _agrees(target, value_of(term, {operand: guess}), 0.0, Trust.GUESS)
    return agrees and one_stroke(operand, guess)
