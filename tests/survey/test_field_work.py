"""Stadia, slopes, levels and field books. Line numbers are those of the 1937 Course in Topography."""

import math

import pytest
from pytest import approx

from kensan.survey import heights, levelling, plane_table, slopes, stadia, units
from kensan.survey.errors import SurveyError
from kensan.survey.plane_table import Leg


def test_stadia_matches_the_1938_example():
    """The book multiplies four-place coefficients by 200, so its results are good to 0.01 m."""
    assert stadia.horizontal_distance_m(2, 17.5, 100, 0.2) == approx(182.11, abs=0.01)
    assert stadia.rise_m(2, 17.5, 100, 0.2) == approx(57.42, abs=0.01)
    assert stadia.rise_m(2, -17.5, 100, 0.2) == approx(-57.42, abs=0.01)


def test_subtense_and_vernier():
    assert stadia.alidade_distance_m(4, 8.3) == approx(48.2, abs=0.05)  # line 3880
    assert stadia.subtense_distance_m(2, 60) == approx(math.sqrt(3))
    assert stadia.vernier_reading(11, 3, 1, 10) == approx(11.3)  # line 2908


def test_slope_reduction():
    assert slopes.horizontal_distance_m(1, 30) == approx(0.958, abs=0.0005)  # line 3699
    assert slopes.horizontal_from_rise_m(13, -5) == 12
    assert slopes.percent_of_angle(45) == approx(100)
    assert slopes.angle_of_percent_deg(-100) == approx(-45)


def test_index_error_matches_lines_3436_to_3461():
    assert slopes.index_error_percent(2.5, -3.7) == approx(-0.6)
    assert slopes.index_error_percent(3.7, -2.5) == approx(0.6)
    assert slopes.reciprocal_slope_percent(2.5, -3.7) == approx(3.1)


def test_contours_match_lines_1464_to_1484():
    """At 1:5000 the first contour is 1.4 mm from the start, and the rest 4.0 mm apart."""
    crossings = slopes.contour_crossings(45.3, 45.3 + 13.6, 27.2 * 5, 2)
    assert [crossing.height_m for crossing in crossings] == [46, 48, 50, 52, 54, 56, 58]
    assert [crossing.distance_m / 5 for crossing in crossings[:2]] == approx([1.4, 5.4])
    assert slopes.contour_spacing_m(2, -10) / 5 == approx(4.0)


def test_contours_run_downhill_and_keep_those_at_the_ends():
    crossings = slopes.contour_crossings(0.3, -0.1, 8, 0.1)
    assert [crossing.height_m for crossing in crossings] == [0.3, 0.2, 0.1, 0, -0.1]
    assert [crossing.distance_m for crossing in crossings] == approx([0, 2, 4, 6, 8])
    assert slopes.contour_crossings(5, 5, 10, 1) == []


def test_levels_share_the_misclosure_by_distance():
    line = levelling.reduce_levels(10, [1.5, 0.8], [0.5, 1.288], end_height_m=10.5, lengths_m=[100, 300])
    assert line.heights_m == approx((10, 11, 10.512))
    assert line.misclosure_m == approx(0.012)
    assert line.adjusted_heights_m == approx((10, 10.997, 10.5))
    assert levelling.reduce_levels(10, [1.5], [0.5]).misclosure_m is None


@pytest.mark.parametrize(("length_km", "printed_mm"), [(0.5, 4), (1, 6), (2, 8), (3, 10), (4, 12)])
def test_levelling_limits_match_the_1938_table(length_km, printed_mm):
    assert round(levelling.misclosure_limit_mm(length_km, 6)) == printed_mm


def test_traverse_field_book_matches_lines_958_to_971():
    legs = [Leg(78.5, None, 5.5), Leg(62.4, -4.3), Leg(41.0, None, 0.2)]
    legs += [Leg(34.1, -7.2), Leg(50.6, None, 3.5), Leg(27.8, -0.6)]
    book = plane_table.reduce_traverse(28.3, legs, end_height_m=17.2, places=1)
    assert book.rises_m == (-4.3, -2.7, -0.1, -2.5, -1.8, -0.2)
    assert book.heights_m == approx((28.3, 24.0, 21.3, 21.2, 18.7, 16.9, 16.7))
    assert book.misclosure_m == approx(-0.5)
    # The third share, 0.25 m, is a tie.
    assert book.adjusted_heights_m == approx((28.3, 24.1, 21.5, 21.4, 19.0, 17.3, 17.2), abs=0.05 + 1e-9)
    assert plane_table.misclosure_limit_m(6, 0.20, both_ways=False) == approx(1.0, abs=0.05)
    assert units.paced_distance_m(206.2, 70) == approx(294.6, abs=0.05)


@pytest.mark.parametrize(
    ("leg", "index_error", "printed_m"),
    [
        (Leg(72, -2.8, 4.0), 0, -2.4),
        (Leg(72, -2.8, 4.0), 0.5, -2.4),
        (Leg(65.6, -5.2, 6.4, target_above_eye_m=0.5), 0, -3.8),
        (Leg(71, 8.2, target_above_eye_m=-1.2), 0, 7.0),
        (Leg(100, 10), 1, 9),  # line 3371
        (Leg(100, -10), -1, -9),  # line 3385
    ],
)
def test_rises_match_lines_3910_to_3923(leg, index_error, printed_m):
    assert plane_table.leg_rise_m(leg, index_error) == approx(printed_m, abs=0.05)


def test_intersected_height_matches_lines_1229_to_1233():
    """The known heights in brackets already allow for the target's height."""
    legs = [Leg(255, 1.8, target_above_eye_m=5.6), Leg(264, None, 2.2), Leg(253, None, 3.0)]
    fix = plane_table.intersect_height([28.4, 33.4, 34.8], legs)
    assert fix.heights_m == approx((27.4, 27.6, 27.2), abs=0.05)
    assert (fix.height_m, fix.spread_m) == approx((27.4, 0.4), abs=0.05)
    assert fix.spread_limit_m == approx(0.772)


@pytest.mark.parametrize(
    ("distance_m", "mm"), [(100, 0.7), (200, 2.6), (300, 5.9), (500, 16.5), (1000, 65.9)]
)
def test_curvature_and_refraction_match_lines_2044_to_2048(distance_m, mm):
    assert 1000 * heights.curvature_and_refraction_m(distance_m) == approx(mm, abs=0.05)
    assert 1000 * (heights.curvature_m(distance_m) - heights.refraction_m(distance_m)) == approx(mm, abs=0.05)


def test_trigonometric_rise_matches_a_straight_sight_over_a_sphere():
    radius_m, turn = 6_370_000, 2000 / 6_370_000
    target_m = radius_m + 30 + 4
    elevation = math.atan2(target_m * math.cos(turn) - (radius_m + 1.5), target_m * math.sin(turn))
    rise_m = heights.trigonometric_rise_m(
        2000, math.degrees(elevation), instrument_m=1.5, target_m=4, coefficient=0
    )
    assert rise_m == approx(30, abs=0.001)


@pytest.mark.parametrize(
    ("compute", "cause"),
    [
        (lambda: stadia.rise_m(-1, 5), "intercept_m"),
        (lambda: stadia.rise_m(1, 95), "elevation_deg"),
        (lambda: stadia.subtense_distance_m(2, 0), "subtends"),
        (lambda: slopes.horizontal_from_rise_m(3, 4), "cannot rise"),
        (lambda: slopes.contour_spacing_m(2, 0), "Level ground"),
        (lambda: slopes.contour_crossings(0, 100, 10, 1e-9), "Cannot list"),
        (lambda: levelling.reduce_levels(0, [1, 2], [1]), "2 backsights but 1"),
        (lambda: levelling.carry_heights(0, [1, 2], lengths_m=[5, 0]), "leg 2"),
        (lambda: plane_table.leg_rise_m(Leg(10)), "neither"),
        (lambda: plane_table.intersect_height([], []), "known height"),
        (lambda: units.convert_length(1, "shak", "m"), "shaku"),
    ],
)
def test_impossible_observations_are_refused(compute, cause):
    with pytest.raises(SurveyError, match=cause):
        compute()
