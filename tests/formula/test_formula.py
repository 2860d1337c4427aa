import math
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kensan.formula import Formula, FormulaError


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 + 3 * 4", 14),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", F(1, 2)),
        ("7 − 6 ÷ 4 × 2", 4),
        ("sin(30)", F(1, 2)),
        ("cos(90)", 0),
        ("tan(-45)", -1),
        ("log(1000)", 3),
        ("antilog(-2)", F(1, 100)),
        ("sqrt(0.0225)", F("0.15")),
        ("cbrt(-27)", -3),
        ("17°30'", F("17.5")),
        ("1° 2' 3'' * 3600", 3723),
        ("round(2.675, 2)", F("2.68")),
        ("trunc(-2.679, 2)", F("-2.67")),
        ("mean([1, 2], 6)", 3),
        ("if(2 > 3, 1 / 0, 5)", 5),
        ("mod(-30, 360)", 330),
        ("atan2(1, -1)", 135),
    ],
)
def test_both_ways_of_working_give_the_known_value(text, value):
    formula = Formula.parse(text)
    assert formula.exact({}) == value
    assert formula.floats({}) == pytest.approx(float(value), abs=1e-12)


def test_a_long_product_keeps_every_digit():
    product = Formula.parse("a * b").exact({"a": F("462.5696239"), "b": F("0.9366756")})
    assert product == F(4625696239 * 9366756, 10**14)


@given(st.floats(-720, 720))
def test_degrees_agree_with_the_standard_library(angle):
    for name, function in (("sin", math.sin), ("cos", math.cos)):
        formula = Formula.parse(f"{name}(θ)")
        assert formula.floats({"θ": angle}) == pytest.approx(function(math.radians(angle)), abs=1e-14)
        assert float(formula.exact({"θ": F(angle)})) == pytest.approx(
            function(math.radians(angle)), abs=1e-14
        )


def test_no_value_is_nan_in_an_array_and_an_error_when_exact():
    formula = Formula.parse("log(x)")
    assert np.isfinite(formula.floats({"x": np.array([-1, 0, 10])})).tolist() == [False, False, True]
    for x in (-1, 0):
        with pytest.raises(FormulaError, match="no value"):
            formula.exact({"x": F(x)})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sinn(x)", "Did you mean 'sin'"),
        ("2 x", r"character 3\. Write \* to multiply"),
        ("(1 + 2", "never closed"),
        ("y = x", "right-hand side"),
        ("sin(1, 2)", "takes 1 argument, not 2"),
        ("[1] + 2", "not a list"),
        ("__import__('os')", "unexpected"),
        ("x.real", "unexpected"),
        ("-" * 500 + "1", "nested"),
    ],
)
def test_a_mistake_is_explained(text, message):
    with pytest.raises(FormulaError, match=message):
        Formula.parse(text)


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(FormulaError, match="Did you mean 'depth'"):
        Formula.parse("dept * 2").floats({"depth": 1})


@pytest.mark.parametrize("text", ["9^9^9^9", "exp(1e99)", "antilog(1e9)"])
def test_a_huge_power_is_refused(text):
    with pytest.raises(FormulaError, match="too large"):
        Formula.parse(text).exact({})


def test_the_numbers_are_put_in():
    formula = Formula.parse("a - sin(b) * ab")
    assert formula.substituted({"a": "2.0", "b": "-30°", "ab": "-1"}) == "2.0 - sin(-30°) * (-1)"
