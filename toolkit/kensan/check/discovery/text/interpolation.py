"""Proportional parts: a table's entry, a part of its difference, and under the rule the value sought."""

import math
from typing import NamedTuple

from kensan.check.discovery.text.fit import Trust
from kensan.check.discovery.text.network import Network
from kensan.check.discovery.text.rows import Row
from kensan.check.discovery.text.terms import (
    Figure,
    Operation,
    Term,
    apply,
    figures_of,
    functions_of,
    is_numeric,
    isolated,
    replaced,
    substituted,
    value_of,
    written,
)


class _LookUp(NamedTuple):
    function: Term
    argument: Figure
    value: Figure
    inverse: bool  # written `value = f(argument)`, as when the argument is sought


def _look_up(row: Row) -> _LookUp | None:
    for chain in row.chains:
        terms = [side.term for side in chain.sides]
        for inverse, (function, value) in enumerate((terms, terms[::-1]) if len(terms) == 2 else ()):
            if isinstance(function, Operation) and isinstance(value, Figure) and is_numeric(function):
                arguments = figures_of(function)
                if len(arguments) == 1 and arguments[0].context:
                    return _LookUp(function, arguments[0], value, bool(inverse))
    return None


def claim_interpolation(first: Row, middle: Row, last: Row, network: Network) -> bool:
    """Tell whether the three rows are an interpolation, and if so claim each of its steps."""
    entry, sought = _look_up(first), _look_up(last)
    terms = [side.term for chain in middle.chains for side in chain.sides]
    if not entry or not sought or not terms:
        return False
    if written(entry.function, lambda _: "x") != written(sought.function, lambda _: "x"):
        return False
    fits = [network.fit(each.value, each.function, Trust.STATED) for each in (entry, sought)]
    if entry.value is sought.value:  # one value beside a brace belongs to only one of the rows
        fits = [found if found and found.agrees else None for found in fits]
    fitted = [found.term for found in fits if found and "floor" not in functions_of(found.term)]
    if not fitted:
        return False
    for each, found in zip((entry, sought), fits, strict=True):
        if found:
            network.learn(each.value, found)
    function = replaced(fitted[0], lambda part: entry.argument if isinstance(part, Figure) else None)
    if entry.value is not sought.value and not network.claim(entry.value, function, Trust.EXPECTED):
        network.define(entry.value, function)
    label, part = (term if isinstance(term, Figure) else None for term in (terms[0], terms[-1]))
    proportion = next((term for term in terms if isinstance(term, Operation) and is_numeric(term)), None)
    working = figures_of(proportion) if proportion else []
    if sought.inverse:
        _claim_argument(entry, sought, function, label, working, network)
    else:
        _claim_value(entry, sought, label if label is not part else None, part, working, network)
    if working:
        _claim_difference(entry, function, working[-1 if sought.inverse else 0], network)
    if proportion and part and part.unit == 1:
        _claim_part(part, proportion, sought.inverse and len(working) == 2, network)
    return True


def _claim_part(part: Figure, proportion: Term, as_digits: bool, network: Network) -> None:
    """`as_digits` is for a part that holds the digits to be added to the argument."""
    digits = apply("*", proportion, 10.0 ** sum(map(str.isdigit, part.printed.text)))
    if (as_digits and network.claim(part, digits, Trust.EXPECTED)) or network.claim(
        part, proportion, Trust.STATED
    ):
        return
    # Two slips in one line hide the fit, but its place in the method says what it is.
    ratio = abs(part.value / (value_of(proportion) or math.nan))
    scale = math.copysign(10.0 ** round(math.log10(ratio)), part.value) if ratio > 0 else math.nan
    if 0.6 < ratio / abs(scale) < 1.6:
        network.define(part, proportion if scale == 1 else apply("*", proportion, scale))


def _claim_value(
    entry: _LookUp,
    sought: _LookUp,
    label: Figure | None,
    part: Figure | None,
    working: list[Figure],
    network: Network,
) -> None:
    if entry.argument.is_angle and entry.argument.unit > sought.argument.unit:
        parts = round(1 / entry.argument.unit)
        whole = apply("/", apply("floor", apply("*", sought.argument, parts)), parts)
        network.claim(entry.argument, whole, Trust.EXPECTED)
        if label and label.is_angle:
            rest = apply("-", sought.argument, whole)
            network.claim(label, rest if label.value >= 0 else apply("-", 0.0, rest), Trust.EXPECTED)
            if len(working) == 3:
                steps = round(entry.argument.unit / label.unit)
                network.claim(working[2], steps, Trust.EXPECTED)
                count = apply("*", apply("abs", label), round(1 / label.unit))
                if not network.claim(working[1], count, Trust.EXPECTED) and working[2].value == steps:
                    network.define(working[1], count)
    if part and part.unit == 1 and entry.value.unit == sought.value.unit and entry.value is not sought.value:
        at_sought = substituted(entry.function, entry.argument, sought.argument)
        rises = (value_of(at_sought) > value_of(entry.function)) == (
            sought.argument.value >= entry.argument.value
        )
        step = apply("*", apply("abs", part), entry.value.unit)
        if not network.claim(sought.value, apply("+" if rises else "-", entry.value, step), Trust.EXPECTED):
            network.claim(sought.value, sought.function, Trust.STATED)


def _claim_argument(
    entry: _LookUp,
    sought: _LookUp,
    function: Term,
    excess: Figure | None,
    working: list[Figure],
    network: Network,
) -> None:
    solved = isolated(function, entry.argument, sought.value)
    if (
        len(working) == 2 and sought.argument.unit < entry.argument.unit / 150
    ):  # finer than the table can give
        share = apply("/", apply("/", apply("-", sought.value, entry.value), entry.value.unit), working[-1])
        by_parts = apply("+", entry.argument, apply("*", share, entry.argument.unit))
        solved = by_parts if network.fit(sought.argument, by_parts, Trust.EXPECTED) else solved
    if solved:
        network.claim(sought.argument, solved, Trust.EXPECTED)
    parts = round(1 / entry.argument.unit)
    if parts:
        network.claim(
            entry.argument,
            apply("/", apply("floor", apply("*", sought.argument, parts)), parts),
            Trust.EXPECTED,
        )
    difference = apply("/", apply("abs", apply("-", sought.value, entry.value)), entry.value.unit)
    for figure in (excess, *working[:1]):
        if figure and figure.unit == 1:
            network.claim(
                figure, apply("-", 0.0, difference) if figure.value < 0 else difference, Trust.EXPECTED
            )


def _claim_difference(entry: _LookUp, function: Term, difference: Figure, network: Network) -> None:
    places = float(round(-math.log10(entry.value.unit)))
    unit = entry.argument.printed.unit
    terms = []
    for step in (unit, 10 * unit):
        further = apply("+", entry.argument, apply("/", float(step.numerator), float(step.denominator)))
        next_entry = substituted(function, entry.argument, further)
        change = apply("-", apply("round", next_entry, places), apply("round", function, places))
        terms.append(apply("/", apply("abs", change), entry.value.unit))
    if fits := [found for term in terms if (found := network.fit(difference, term, Trust.EXPECTED))]:
        network.adopt(difference, max(fits, key=lambda found: (found.agrees, found.in_result)))
