import random
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kensan.formula import Formula
from kensan.tables import regenerate
from kensan.tables.arguments import argument_steps, parameter_values
from kensan.tables.definitions import DEFINITIONS
from kensan.tables.entries import fixed_point
from kensan.tables.rounding import floats_with_error

BY_DECIMAL = {"log": Decimal.log10, "ln": Decimal.ln, "square-roots": Decimal.sqrt, "exp": Decimal.exp}


def by_decimal(name, argument, places, rule=ROUND_HALF_UP):
    with localcontext(prec=600):
        unit = Decimal(1).scaleb(-places)
        with localcontext(prec=places + (500 if name == "exp" else 30)):
            value = BY_DECIMAL[name](Decimal(argument))
        return f"{value.quantize(unit, rule):f}"


def entry(name, argument, **options):
    return regenerate(name, argument, argument, **options).iloc[0, 1]


@pytest.mark.parametrize(
    ("places", "step"), [(7, 13), (12, 211), (13, 499), (14, 499), (20, 499), (60, 9001)]
)
@pytest.mark.parametrize(("rounding", "rule"), [("nearest", ROUND_HALF_UP), ("truncate", ROUND_DOWN)])
def test_logarithms_agree_with_the_decimal_module(places, step, rounding, rule):
    table = regenerate("log", 10000, 99999, step, places=places, rounding=rounding)
    assert table["log"].tolist() == [by_decimal("log", n, places, rule) for n in range(10000, 100000, step)]


@given(st.sampled_from(sorted(BY_DECIMAL)), st.decimals("0.001", "999", places=3), st.integers(0, 30))
def test_any_argument_at_any_places_agrees_with_the_decimal_module(name, argument, places):
    expected = by_decimal(name, argument, places)
    assert entry(name, argument, places=places) == (expected if Decimal(expected) else expected.lstrip("-"))


@pytest.mark.parametrize("places", [1, 7, 14, 40])
@pytest.mark.parametrize(
    ("name", "argument", "exact"),
    [
        ("log", 1000, "3"),
        ("log", "0.001", "-3"),
        ("antilog", 2, "100"),
        ("antilog", -1, "0.1"),
        ("sin", 30, "0.5"),
        ("sin", 180, "0"),
        ("cos", 120, "-0.5"),
        ("cos", 360_000_000_000_060, "0.5"),
        ("tan", 45, "1"),
        ("cot", 90, "0"),
        ("log-tan", 45, "10"),
        ("stadia", 45, "0.5"),
        ("cube-roots", 343, "7"),
        ("cube-roots", -8, "-2"),
        ("square-roots", "1.21", "1.1"),
    ],
)
def test_exact_values_survive_truncation(name, argument, exact, places):
    assert entry(name, argument, places=places, rounding="truncate") == f"{Decimal(exact):.{places}f}"


@pytest.mark.parametrize(
    ("name", "argument", "options", "nearest", "even"),
    [
        ("stadia-constants", 0, {"parameters": {"C": 0.105}}, "0.11", "0.10"),
        ("stadia-constants", 60, {"parameters": {"C": 0.23}}, "0.12", "0.12"),
        ("stadia", 30, {"places": 1}, "0.8", "0.8"),
        ("stadia", 60, {"places": 1}, "0.3", "0.2"),
        ("sin", -30, {"places": 0}, "-1", "0"),
        ("cotangent", "1.6", {}, "63", "62"),
    ],
)
def test_exact_ties_follow_the_rule(name, argument, options, nearest, even):
    assert entry(name, argument, **options) == nearest
    assert entry(name, argument, rounding="even", **options) == even


def test_a_value_just_short_of_a_boundary_is_not_taken_for_exact():
    assert entry("cos", "1e-40", rounding="truncate") == "0.9999999"
    assert entry("log", 10**40 - 1, rounding="truncate") == "39.9999999"


def test_tangent_beside_its_pole():
    """tan(90° - x) is 1/x to within x/3, and a radian is 57.29577951308232087679815…°."""
    assert entry("tan", "89.999999999999999999", places=3) == "57295779513082320876.798"


@pytest.mark.parametrize(
    ("name", "argument"),
    [("tan", 90), ("tan", 270), ("cot", 180), ("log", 0), ("log", -1), ("log-cos", 90), ("log-sin", 180)],
)
@pytest.mark.parametrize("places", [0, 7, 20])
def test_undefined_values_say_so(name, argument, places):
    assert entry(name, argument, places=places) == "undefined"


@pytest.mark.parametrize("places", [4, 20])
def test_no_negative_zero(places):
    assert entry("log", 1 - Fraction(1, 10 ** (places + 2)), places=places) == "0." + "0" * places


@pytest.mark.parametrize("definition", DEFINITIONS, ids=lambda definition: definition.name)
def test_float_error_stays_within_its_bound(definition):
    steps = argument_steps(definition.argument, None, None, None)
    rows = [1, steps.count - 2, *random.Random(2).choices(range(1, steps.count - 1), k=20)]
    constants = {each.name: parameter_values(each.name, each.default)[-1] for each in definition.parameters}
    floats = {name: float(value) for name, value in constants.items()}
    name = definition.argument.name
    for column in definition.columns:
        formula = Formula.parse(column.formula)
        values, errors = floats_with_error(formula, {**floats, name: steps.floats()[rows]})
        for row, value, error in zip(rows, values, errors, strict=True):
            assert abs(formula.exact({**constants, name: steps.at(row)}) - Fraction(value)) < error / 2


@given(st.lists(st.integers(-(10**14), 10**14), min_size=1), st.integers(0, 20))
def test_fixed_point_text(units, places):
    expected = [f"{Decimal(each).scaleb(-places):f}" for each in units]
    assert fixed_point(np.array(units), places) == expected
    assert fixed_point(np.array(units, dtype=object), places) == expected
