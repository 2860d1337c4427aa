"""The higher functions, against identities and their defining series and integrals."""

import math
from fractions import Fraction

import numpy as np
import pytest

from kensan.formula import Formula, FormulaError

# The midpoint rule converges very fast on a periodic function.
HALF_TURN = (np.arange(200) + 0.5) * math.pi / 200
ROOT = np.sqrt(1 - (0.5 * np.sin(HALF_TURN)) ** 2)

VALUES = {
    "erf(0.5)": math.erf(0.5),
    "normal(-1.5)": math.erfc(1.5 / math.sqrt(2)) / 2,
    "gamma(6)": 120,
    "gamma(-0.5)": -2 * math.sqrt(math.pi),
    "bessel_j0(2.5)": np.cos(2.5 * np.sin(HALF_TURN)).mean(),
    "bessel_j1(2.5)": np.cos(HALF_TURN - 2.5 * np.sin(HALF_TURN)).mean(),
    "elliptic_k(30)": (1 / ROOT).mean() * math.pi / 2,
    "elliptic_e(30)": ROOT.mean() * math.pi / 2,
    "elliptic_e(90)": 1,
}


@pytest.mark.parametrize(("text", "value"), VALUES.items())
def test_both_ways_of_working_give_the_value(text, value):
    formula = Formula.parse(text)
    assert [float(formula.floats({})), float(formula.exact({}))] == pytest.approx([value] * 2, rel=1e-12)


def test_a_name_may_still_be_gamma():
    assert Formula.parse("gamma(gamma)").exact({"gamma": Fraction(5)}) == 24


@pytest.mark.parametrize(
    "text", ["gamma(0)", "gamma(10^9)", "normal(-10^9)", "bessel_j0(10^9000)", "elliptic_k(90)"]
)
def test_a_pole_or_a_huge_value_is_refused(text):
    with pytest.raises(FormulaError):
        Formula.parse(text).exact({})
