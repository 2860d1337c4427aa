from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

from kensan.formula.formula import Formula
from kensan.formula.tree import FormulaError
from survey import itakura as paper


@pytest.mark.parametrize(
    ("text", "example"),
    [
        (f"central_polygon_v(i, {paper.HEXAGON}, {paper.HEXAGON_EXTERIOR})", 1),
        (f"central_polygon_v(i, {paper.HEXAGON})", 2),
        (f"quadrilateral_v(i, {paper.QUADRILATERAL})", 8),
    ],
    ids=["with exterior angles", "without", "quadrilateral"],
)
def test_corrections_match_itakura(text, example):
    formula, printed = Formula.parse(text), paper.PRINTED[example]
    assert formula.floats({"i": np.arange(len(printed)) + 1}) == approx(printed, abs=0.02)
    assert float(formula.exact({"i": Fraction(5)})) == approx(printed[4], abs=0.02)


@pytest.mark.parametrize(
    "text", ["chain_v(i, [30, 90, 60], 2, 1)", "open_polygon_v(i, [30, 90, 60], 300, 2, 1, [330, 270])"]
)
def test_a_true_triangle_between_its_bases_needs_no_correction(text):
    assert Formula.parse(text).floats({"i": [1, 2, 3]}) == approx([0, 0, 0], abs=1e-6)


def test_arrays_are_worked_case_by_case():
    results = Formula.parse("chain_v(3, [60, 60, c], 1, 1)").floats({"c": [60 + 3 / 3600, 60 - 6 / 3600, -1]})
    assert results == approx([-1, 2, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("chain_v(4, [60, 60, 60], 1, 1)", "angles 1 to 3, and no angle 4"),
        ("chain_v(1.5, [60, 60, 60], 1, 1)", "no angle 1.5"),
        ("chain_v(1, 1, 1, [60, 60, 60])", r"\(i, \[interior angles\], first base, last base"),
        ("quadrilateral_v(1, [45, 45])", "8 interior angles, not 2"),
    ],
)
def test_misuse_is_explained(text, complaint):
    with pytest.raises(FormulaError, match=complaint):
        Formula.parse(text).exact({})
