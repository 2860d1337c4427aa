"""Correct rounding: floats wherever their error cannot change a digit, exact arithmetic elsewhere."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from kensan.errors import KensanError
from kensan.formula import Formula, FormulaError, FormulaLimitError
from kensan.limits import TABLE_DIGITS
from kensan.notation import Rounding, round_to_units
from kensan.tables.arguments import Steps, number_text
from kensan.tables.entries import MACHINE_LIMIT, Entries

Floats = NDArray[np.float64]

# Sixteen units in a float's last place. A catalogue formula makes at most six roundings of half
# a unit, and NumPy's functions stay within four.
_SLACK = 2.0**-48
# Past this a nudged angle moves so far that the function may turn between the samples.
_LARGEST_FLOAT_INPUT = 1e9
_MOST_FLOAT_PLACES = 14
_GUARD_DIGITS = 20


def floats_with_error(formula: Formula, inputs: Mapping[str, Floats | float]) -> tuple[Floats, Floats]:
    """Return a formula's values in floats, and a bound on the error of each.

    Roundings before a function act like a nudge to an input, so each input is nudged both ways to see
    how far the result moves; that also exposes poles. Roundings after it are relative to the result,
    or to 1 for the logarithm of a number near 1.
    """
    with np.errstate(all="ignore"):
        values = formula.floats(inputs)
        error = _SLACK * (np.abs(values) + 1)
        for name, given in inputs.items():
            above, below = (formula.floats({**inputs, name: given * (1 + s)}) for s in (_SLACK, -_SLACK))
            error += np.maximum(np.abs(above - values), np.abs(below - values))
            error += np.where(np.abs(given) > _LARGEST_FLOAT_INPUT, np.inf, 0)
    return values, error


def _units_by_floats(
    formula: Formula, inputs: Mapping[str, Floats | float], places: int, rounding: Rounding
) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """Return the rounded values, and which of them are certain."""
    values, error = floats_with_error(formula, inputs)
    scale = 10.0**places
    with np.errstate(all="ignore"):
        # With the half added, the rounded digits change exactly at whole numbers under every rule.
        shifted = np.abs(values) * scale + (0 if rounding == "truncate" else 0.5)
        certain = np.abs(shifted - np.rint(shifted)) > error * scale
        units = np.where(certain, np.copysign(np.floor(shifted), values), 0)
    return units.astype(np.int64), certain


def _whole_digits(value: Fraction) -> int:
    return int(abs(value)).bit_length() * 31 // 100 + 1


def exact_units(
    formula: Formula, inputs: Mapping[str, Fraction], places: int, rounding: Rounding
) -> int | None:
    """Return one value correctly rounded, or None where it is undefined."""
    # An input of many digits can lie so near a pole or a turning point that twice as many are lost.
    input_digits = sum(len(str(each)) for each in inputs.values())
    digits = places + 2 * (_GUARD_DIGITS + input_digits)
    try:
        value = formula.exact(inputs, digits=digits)
    except FormulaLimitError as error:
        raise KensanError(f"{_rule(formula, inputs)} is {error}") from error
    except FormulaError:
        return None
    whole_digits = _whole_digits(value)
    if whole_digits > TABLE_DIGITS.value and abs(value) >= 10**TABLE_DIGITS.value:
        raise KensanError(f"{_rule(formula, inputs)} is too large to write out: {TABLE_DIGITS.refusal()}")
    if whole_digits > _GUARD_DIGITS // 2:
        digits += whole_digits
        value = formula.exact(inputs, digits=digits)
    halves = value * (2 * 10**places)
    boundary = round(halves)
    if halves != boundary and abs(halves - boundary) * 10**_GUARD_DIGITS < 1:
        # sin 45° cos 45° may come out as 0.4999…: what stays this close at far more digits is exact.
        halves = formula.exact(inputs, digits=2 * digits) * (2 * 10**places)
        if abs(halves - boundary) * 10**digits < 1:
            halves = Fraction(boundary)
    return round_to_units(halves, Fraction(2), rounding)


def _rule(formula: Formula, inputs: Mapping[str, Fraction]) -> str:
    return formula.substituted({name: number_text(value) for name, value in inputs.items()})


def rounded_entries(
    formula: Formula,
    argument: str,
    steps: Steps,
    constants: Mapping[str, Fraction],
    places: int,
    rounding: Rounding,
) -> Entries:
    """Return a formula's value at every step of its argument, correctly rounded."""
    units: np.ndarray = np.zeros(steps.count, dtype=np.int64)
    certain = np.zeros(steps.count, dtype=bool)
    if places <= _MOST_FLOAT_PLACES:
        floats = {name: float(value) for name, value in constants.items()}
        units, certain = _units_by_floats(formula, {**floats, argument: steps.floats()}, places, rounding)
    defined = np.ones(steps.count, dtype=bool)
    # Last rows first, so that a range that ends in values too large is refused at once.
    for row in reversed(np.flatnonzero(~certain).tolist()):
        exact = exact_units(formula, {**constants, argument: steps.at(row)}, places, rounding)
        if exact is None:
            defined[row] = False
            continue
        if abs(exact) >= MACHINE_LIMIT and units.dtype != object:
            units = units.astype(object)
        units[row] = exact
    return Entries(units, defined, places)
