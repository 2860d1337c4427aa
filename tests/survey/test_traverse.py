import doctest
from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kensan.survey import traverse, traverse_blunders
from kensan.survey.errors import SurveyError
from kensan.survey.traverse import Offset

CORNERS = [(0, 0), (180, -40), (300, 90), (210, 230), (30, 170), (0, 0)]
LEGS = [traverse.offset(*pair) for pair in pairwise(CORNERS)]


def test_a_traverse_table_digit_by_digit():
    """實用三角測量術 (1938), tables 5 and 6. The first cuts its entries short, and the second rounds."""
    terms = traverse.table_terms_m(125.4, 32 + 50 / 60)
    assert [east for east, _ in terms] == list(map(Decimal, ["54.22", "10.844", "2.7110", "0.21688"]))
    assert traverse.leg_by_table(125.4, 212 + 50 / 60).east_m == -67.99188
    assert traverse.leg_by_table(125.4, 212 + 50 / 60, rounding="truncate").north_m == -105.3623


def test_the_1938_rule_corrects_only_westings_and_southings():
    """Table 4 of the same book, whose shares are evened by hand to the centimetre."""
    east = [-67.99, -132.22, -140.30, -81.54, -104.81, -166.82, 693.43]
    north = [-105.36, 32.68, -49.55, 24.70, -38.04, 100.97, 35.38]
    closure = traverse.close(list(map(Offset, east, north)), rule="west-south")
    assert closure.misclosure == pytest.approx((-0.25, 0.78))
    shares_east, shares_north = zip(*closure.corrections, strict=True)
    assert shares_east == pytest.approx([0.02, 0.05, 0.05, 0.03, 0.04, 0.06, 0], abs=0.01)
    assert shares_north == pytest.approx([-0.42, 0, -0.20, 0, -0.16, 0, 0], abs=0.01)


@pytest.mark.parametrize(
    ("rule", "first"),
    [("compass", (-0.05, 0.1)), ("transit", (-0.15, 0.04 * 15 / 7)), ("equal", (-0.075, 0.15))],
)
def test_each_rule_on_two_legs(rule, first):
    closure = traverse.close([Offset(30, 40), Offset(0, 100)], (0, 0), (29.85, 140.3), rule=rule)
    assert closure.corrections[0] == pytest.approx(first)
    assert closure.points[1] == pytest.approx((30 + first[0], 40 + first[1]))


@given(st.sampled_from(traverse.RULES), st.floats(-5, 5), st.floats(-5, 5))
def test_corrections_cancel_the_misclosure(rule, east, north):
    assert traverse.misclosure(traverse.corrections(LEGS, (east, north), rule)) == pytest.approx(
        (-east, -north)
    )


def test_a_rule_with_no_leg_to_correct_says_so():
    with pytest.raises(SurveyError, match="misclosure in departure"):
        traverse.close([traverse.leg(100, 180)], (0, 0), (1, -100), rule="transit")


def test_limits_and_area():
    assert traverse.angular_limit_arcsec(9, per_angle_arcsec=90) == 270
    assert traverse.taping_limit_m(100, accidental=8, systematic=0.01) == pytest.approx(0.3)
    assert traverse.plane_table_limit_m(16, scale=5000) == pytest.approx(6)
    assert traverse.area_m2([(5e6, 5e6), (5e6 + 3, 5e6), (5e6, 5e6 + 4)]) == 6


@given(st.integers(0, 4), st.sampled_from([-27, -1, 0.9, 10]))
def test_a_planted_blunder_is_found_and_measured(index, size):
    def spoiled(longer=0, turned=range(0)):
        return [
            traverse.leg(step.length_m + longer * (i == index), step.azimuth_deg + size * (i in turned))
            for i, step in enumerate(LEGS)
        ]

    for suspects in (
        traverse_blunders.suspect_distances(spoiled(longer=size)),
        traverse_blunders.suspect_azimuths(spoiled(turned=[index])),
    ):
        assert (suspects[0].position, suspects[0].correction) == (index, pytest.approx(-size))
    swung = traverse_blunders.suspect_angles(spoiled(turned=range(index, 5)), angular_misclosure_deg=size)
    assert swung[0].position % 5 == index


def test_the_examples_in_the_manual(examples):
    page = examples.parent / "docs/survey-triangulation.md"
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert result.attempted
    assert not result.failed
