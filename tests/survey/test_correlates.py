"""The eight examples of Itakura (1940). Line numbers are those of the transcription."""

import math

import numpy as np
import pytest
from pytest import approx

from kensan.survey.correlates import adjust_by_iteration, adjust_directly, probable_error_arcsec
from kensan.survey.errors import SurveyError
from kensan.survey.figures import braced_quadrilateral, central_polygon, open_polygon, triangle_chain
from survey import itakura as paper

FAN = {"gap_deg": paper.FAN_GAP, "first_base_m": 1656.3, "last_base_m": 1759.2}
CHAIN = {"first_base_m": 270.418, "last_base_m": 345.567}
FIGURES = {
    1: central_polygon(paper.HEXAGON, paper.HEXAGON_EXTERIOR),
    2: central_polygon(paper.HEXAGON),
    3: open_polygon(paper.FAN, paper.FAN_EXTERIOR, **FAN),
    4: open_polygon(paper.FAN, **FAN),
    5: triangle_chain(paper.CHAIN, paper.CHAIN_EXTERIOR, **CHAIN),
    6: triangle_chain(paper.CHAIN, **CHAIN),
    7: braced_quadrilateral(paper.QUADRILATERAL, paper.QUADRILATERAL_EXTERIOR),
    8: braced_quadrilateral(paper.QUADRILATERAL),
}
# Lines 736-757, signed as they enter the side condition.
CHAIN_DIFFERENCES = "8.68 -8.78 0 11.38 -18.53 0 17.37 -9.07 0 13.05 -17.02 0 14.98 -8.65 0 9.12 -22.58 0"


def shortfall(example, condition):
    return FIGURES[example].equations()[1][FIGURES[example].condition_names.index(condition)]


def solved_with(example, printed_shortfalls, differences=""):
    """Solve an example's equations with some of the paper's own terms in place of the right ones."""
    coefficients, shortfalls = FIGURES[example].equations()
    for condition, value in printed_shortfalls.items():
        shortfalls[FIGURES[example].condition_names.index(condition)] = value
    coefficients[-1, : len(differences.split())] = paper.numbers(differences)
    return np.linalg.lstsq(coefficients, shortfalls)[0].tolist()


@pytest.mark.parametrize("solve", [adjust_directly, adjust_by_iteration])
@pytest.mark.parametrize(("example", "probable_arcsec"), [(1, 3.46), (2, 3.41), (8, 3.75)])
def test_the_sound_examples_match_the_paper(solve, example, probable_arcsec):
    adjusted = solve(FIGURES[example])
    assert adjusted.corrections_arcsec == approx(paper.PRINTED[example], abs=0.02)
    assert adjusted.probable_error_arcsec == approx(probable_arcsec, abs=0.01)


def test_the_steps_are_the_papers():
    """Example 2, lines 371-417: K1 to K6, K(0) and Ks, which the paper carries to one decimal."""
    first, second = adjust_by_iteration(FIGURES[2], sweeps=1).steps
    assert first[:-1] == approx([-2.9, -3.7, -4.2, 2.1, -0.1, -4.4, 3.3], abs=0.05)
    assert second[:-1] == approx([-3.3, -3.6, -4.5, 2.1, -0.4, -3.5, 3.27], abs=0.1)
    assert (first[-1], second[-1]) == (approx(-0.12, abs=0.005), approx(-0.130, abs=0.0005))


def test_the_order_of_a_sweep_can_be_chosen():
    """Example 5 renews the triangles first (line 814), from the stations' first values."""
    figure = FIGURES[5]
    order = sorted(figure.condition_names, key=lambda name: not name.isdigit())
    steps = adjust_by_iteration(figure, order=order, sweeps=1).steps
    first, second = (dict(zip(figure.condition_names, step, strict=True)) for step in steps)
    d1 = figure.equations()[0][-1, :3].sum()
    assert second["1"] == approx((-5 - first["(P)"] - first["(1)"] - first["(2)"] - d1 * first["s"]) / 3)


@pytest.mark.parametrize(("example", "last_place"), [(3, 0.1), (4, 0.02)])
def test_examples_3_and_4_follow_from_a_wrong_log_of_the_base(example, last_place):
    """Lines 584 and 688 give log 1759.2 as 3.24509, and so a side misclosure of 20 in the sixth place."""
    assert shortfall(example, "s") / 10 - 20 == approx((math.log10(1759.2) - 3.24509) * 1e6, abs=5)
    assert adjust_directly(FIGURES[example]).corrections_arcsec != approx(paper.PRINTED[example], abs=30)
    assert solved_with(example, {"s": 200}) == approx(paper.PRINTED[example], abs=last_place)


def test_example_6_follows_from_the_log_sine_of_another_angle():
    """Line 874 gives 68° 35′ 17″ the log sine of 66° 35′ 17″, and so a side misclosure of 319."""
    right, taken = (math.log10(math.sin(math.radians(paper.CHAIN[15] - less))) for less in (0, 2))
    assert taken + 10 == approx(9.9626874, abs=1e-7)
    assert shortfall(6, "s") + (right - taken) * 1e7 == approx(319, abs=0.5)
    assert adjust_directly(FIGURES[6]).corrections_arcsec != approx(paper.PRINTED[6], abs=400)
    assert solved_with(6, {"s": 319}, CHAIN_DIFFERENCES) == approx(paper.PRINTED[6], abs=0.005)


def test_example_5_adds_a_wrong_misclosure_and_a_wrong_sign():
    """Line 764 has 7″ at P, and line 750 has -0.54″ where its adjusted angle takes +0.54″."""
    printed = [*paper.PRINTED[5][:11], 0.54, *paper.PRINTED[5][12:]]
    assert shortfall(5, "(P)") == approx(9)
    assert solved_with(5, {"s": 319}, CHAIN_DIFFERENCES) != approx(printed, abs=1)
    assert solved_with(5, {"s": 319, "(P)": 7}, CHAIN_DIFFERENCES) == approx(printed, abs=0.025)


def test_example_7_follows_from_a_wrong_misclosure():
    """Line 1113 has 7.7″ at station 3. That shows in the rounding of angles 3 and 4."""
    assert shortfall(7, "(3)") == approx(7.9)
    rigorous, as_printed = adjust_directly(FIGURES[7]).corrections_arcsec, solved_with(7, {"(3)": 7.7})
    assert np.round(rigorous[2:4], 1) == approx([-7.0, 4.6])
    assert np.round(as_printed[2:4], 1) == approx(paper.PRINTED[7][2:4])
    assert as_printed[:8] == approx(paper.PRINTED[7], abs=0.06)


def test_the_probable_errors_of_examples_3_and_4_are_misprinted():
    """Lines 592 and 691 have 5.21″ and 5.09″."""
    assert probable_error_arcsec(paper.PRINTED[3], conditions=9) == approx(5.47, abs=0.005)
    assert probable_error_arcsec(paper.PRINTED[4], conditions=5) == approx(4.55, abs=0.005)


def test_a_gross_misclosure_is_closed_exactly():
    sines = np.sin(np.radians(adjust_directly(FIGURES[6]).adjusted_deg))
    assert 270.418 * np.prod(sines[0::3] / sines[1::3]) == approx(345.567, abs=1e-9)


@pytest.mark.parametrize(
    ("attempt", "complaint"),
    [
        (lambda: central_polygon([60] * 6), "at least 9 in all, not 6"),
        (lambda: central_polygon([60] * 18, [240] * 5), "6 exterior angles, not 5"),
        (lambda: braced_quadrilateral([45] * 7), "8 interior angles, not 7"),
        (lambda: braced_quadrilateral([45] * 7 + [190]), "angle 8 is 190°"),
        (lambda: braced_quadrilateral([45] * 8, [270, math.nan, 270, 270]), r"angle \(2\) is nan"),
        (lambda: triangle_chain([60] * 3, first_base_m=0, last_base_m=1), "first base is 0"),
        (lambda: adjust_directly(triangle_chain([60] * 3, first_base_m=1, last_base_m=1e3)), "the bases"),
        (lambda: adjust_by_iteration(FIGURES[8], order=["1", "s"]), "each condition once: 1, 2, 3, s"),
        (lambda: adjust_by_iteration(FIGURES[8], most_sweeps=2), "not settled in 2 sweeps"),
        (lambda: adjust_by_iteration(FIGURES[8], sweeps=-1), "0 or more"),
        (lambda: probable_error_arcsec([1.0], conditions=0), "at least 1 condition"),
    ],
)
def test_bad_input_is_named(attempt, complaint):
    with pytest.raises(SurveyError, match=complaint):
        attempt()
