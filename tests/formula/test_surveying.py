import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from kensan.formula import Formula, FormulaError
from kensan.formula.surveying import SURVEYING


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("table_log_sin(60°09'28\", 5) + 10", "9.93822"),
        ("table_log(449.18, 5)", "2.65242"),
        ("table_antilog(2.57330, 5)", "374.37"),
        ("table_sin(210)", "0.5000000"),
        ("table_sin(15, 4, 30 * 3600)", "0.2500"),  # half way from 0 to sin 30°
        ("sine_rule(10, 30, 90)", "20.000"),
        ("149.79 + departure(543.25, 318.4744)", "-210.36"),
        ("latitude(10, 120)", "-5.000"),
        ("azimuth(-1319.28, -605.88)", "245.3330"),
        ("bearing_angle(next_azimuth(350, 300))", "70.000"),
        ("stadia_distance(2, 17°30', 100, 0.2)", "182.11"),
        ("stadia_rise(2, 17°30', 100, 0.2)", "57.42"),
        ("1000 * curvature_refraction(1000)", "65.9"),
        ("meridian_arc(90)", "10000855.76"),
        ("3600 * convergence(35°41'12.1947\", 0°09'29.8374\")", "332.4"),
        ("spherical_excess(pi / 2, pi / 2, 90, 1)", "90.000"),
        ("m_to_ken(2840.043)", "1562.02"),
        ("tsubo_to_m2(121)", "400.000"),
    ],
)
def test_both_routes_give_the_known_value(text, printed):
    formula, half_unit = Formula.parse(text), 0.5 * 10 ** -len(printed.split(".")[1])
    assert float(formula.floats({})) == pytest.approx(float(printed), abs=half_unit)
    assert float(formula.exact({})) == pytest.approx(float(printed), abs=half_unit)


def test_a_decimal_tie_stays_a_tie():
    assert Formula.parse("m_to_ken(1.1)").exact({}) == Fraction("0.605")


def test_arrays_broadcast_and_refusals_are_nan():
    sides = Formula.parse("sine_rule(a, 30, B)").floats({"a": [[10], [np.nan]], "B": [30, 90, 170]})
    np.testing.assert_allclose(sides, [[10, 20, np.nan], [np.nan] * 3])
    assert Formula.parse("table_sin(x)").floats({"x": []}).shape == (0,)


def test_an_input_may_share_a_function_name():
    assert Formula.parse("latitude(latitude, azimuth)").exact({"latitude": 4, "azimuth": 60}) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sine_rule(10, 100, 90)", "No triangle"),
        ("table_sin(30, 2.5)", "whole number of places"),
        ("table_antilog(10^9)", "out of range"),
        ("precision_ratio(0, 100)", "has no value"),
        ("stadia_rise(1)", "takes 2 to 4 arguments"),
        ("ken_to_m(1, 2)", "takes 1 argument"),
    ],
)
def test_errors_give_the_cause(text, cause):
    with pytest.raises(FormulaError, match=cause):
        Formula.parse(text).exact({})


def test_the_manual_names_every_function():
    page = (Path(__file__).resolve().parents[2] / "docs" / "formulas.md").read_text(encoding="utf-8")
    assert SURVEYING.keys() <= set(re.findall(r"\w+", page))
