"""Coordinates, intersection, resection, photographs and Polaris."""

import datetime
import math
import random

import pytest
from pytest import approx

from kensan.survey import coordinates, intersection, photogrammetry, polaris
from kensan.survey.errors import SurveyError
from kensan.survey.photogrammetry import Camera


def dms(whole, minutes, seconds=0.0):
    return whole + minutes / 60 + seconds / 3600


def azimuth(start, end):
    return math.degrees(math.atan2(end[0] - start[0], end[1] - start[1]))


def test_forward_and_inverse_give_what_the_1924_examples_should():
    """Lines 563 to 600. The paper's own east coordinate and quadrant are wrong."""
    assert coordinates.forward((149.79, -4365.12), 318.4744, 543.25).east_m == approx(-210.36, abs=0.005)
    line = coordinates.inverse((-5432.10, 2788.57), (-6751.38, 2182.69))
    assert line.azimuth_deg == approx(dms(245, 19, 58.9), abs=0.1 / 3600)
    assert line.distance_m == approx(1451.76, abs=0.01)


def test_change_of_axes_matches_1924_line_671():
    point, turn_deg = (10429.182, 3137.684), dms(0, 5, 32.4)
    assert coordinates.to_new_axes(point, north_azimuth_deg=turn_deg) == approx(
        (10424.112, 3154.487), abs=5e-4
    )
    assert coordinates.to_new_axes((50, 150), (200, 300)) == (-150, -150)  # 1937, line 2493
    moved = coordinates.to_new_axes(point, (70, -20), 123)
    assert coordinates.from_new_axes(moved, (70, -20), 123) == approx(point)


def test_intersection_matches_1937_lines_2426_to_2463():
    """The book works to five places of logarithms, about 0.02 m here."""
    point = intersection.by_angles((396.50, 211.07), dms(60, 9, 28), (0, 0), dms(80, 31, 8), "left")
    assert point == approx((374.37, -487.71), abs=0.02)


def test_every_fix_recovers_a_random_point():
    draw = random.Random(1).uniform
    for _ in range(300):
        a, b, c, point = ((500_000 + draw(-900, 900), draw(-900, 900)) for _ in range(4))
        to_a, to_b, to_c = (azimuth(point, known) for known in (a, b, c))
        side = "right" if math.sin(math.radians(to_a + 180 - azimuth(a, b))) > 0 else "left"
        fixes = (
            intersection.resect(a, b, c, to_b - to_a, to_c - to_b, least_cut_deg=0),
            intersection.by_azimuths(a, to_a + 180, b, to_b + 180, least_cut_deg=0),
            intersection.by_distances(a, math.dist(a, point), b, math.dist(b, point), side, least_cut_deg=0),
        )
        assert max(math.dist(fix, point) for fix in fixes) < 1e-5


def test_resection_works_in_line_with_two_points_and_from_three_in_line():
    assert intersection.resect((0, 100), (0, 200), (100, 0), 0, 90) == approx((0, 0), abs=1e-9)
    assert intersection.resect((0, -100), (0, 200), (100, 0), 180, 90) == approx((0, 0), abs=1e-9)
    assert intersection.resect((-100, 100), (0, 100), (100, 100), 45, 45) == approx((0, 0), abs=1e-9)


@pytest.mark.parametrize("station", [(0, -100), (60, -80), (0, -101), (-60, 80)])
def test_resection_refuses_the_danger_circle(station):
    known = (-100, 0), (0, 100), (100, 0)
    to_a, to_b, to_c = (azimuth(station, point) for point in known)
    with pytest.raises(SurveyError, match="danger circle"):
        intersection.resect(*known, to_b - to_a, to_c - to_b)


def plate(camera, point):
    """Photograph a point (east, north, height above the lens)."""
    axis = math.radians(camera.axis_azimuth_deg)
    east, north = point[0] - camera.station[0], point[1] - camera.station[1]
    scale = camera.focal_mm / (east * math.sin(axis) + north * math.cos(axis))
    return scale * (east * math.cos(axis) - north * math.sin(axis)), scale * point[2]


def test_two_plates_give_back_the_point():
    point, first, second = (130, 400, 25), Camera((0, 0), 5, 150), Camera((200, 10), 340, 180)
    assert photogrammetry.intersect(first, plate(first, point)[0], second, plate(second, point)[0]) == approx(
        point[:2]
    )
    assert photogrammetry.rise_m(math.hypot(130, 400), 150, *plate(first, point)) == approx(25)


@pytest.mark.parametrize("swing_deg", [0, 30, -30])
def test_parallax_gives_back_the_point(swing_deg):
    point, swing = (130, 400, 25), math.radians(swing_deg)
    left_x, left_y = plate(Camera((0, 0), 0, 150), point)
    right_x, _ = plate(Camera((40 * math.cos(swing), -40 * math.sin(swing)), 0, 150), point)
    assert photogrammetry.stereo_point(40, 150, left_x, right_x, left_y, swing_deg) == approx((400, 130, 25))


def test_air_photographs():
    assert photogrammetry.ground_length_m(20, 1500, 150) == approx(200)
    assert photogrammetry.true_tilt_deg(45, 60) == approx(math.degrees(math.atan(0.5)))
    assert photogrammetry.oblique_rise_m(1000, 45, 400 * math.sqrt(3), 30) == approx(600)


def test_transit_follows_sidereal_time():
    """Meeus, Astronomical Algorithms, examples 12.a and 12.b: Greenwich on 10 April 1987."""
    assert polaris.upper_transit_h(datetime.date(1987, 4, 10), dms(8, 34, 57.0896), 0) == approx(
        dms(19, 21), abs=0.01 / 3600
    )


def test_transits_follow_the_1937_table():
    """Lines 2206 to 2208, for Nanjing in 1933. The star drifts by up to 40 s in a month."""
    assert polaris.later_transit_h(dms(3, 1, 20), 30) == approx(dms(1, 3, 44), abs=40 / 3600)
    assert polaris.later_transit_h(dms(1, 3, 44), 31) == approx(dms(22, 58, 1), abs=40 / 3600)
    assert [polaris.lower_transit_h(hour) for hour in (1, 23)] == approx(
        [dms(12, 58, 2), dms(11, 1, 58)], abs=0.5 / 3600
    )


def test_elongation_is_the_greatest_azimuth():
    found = polaris.elongation(32.05, 88.95)
    greatest_deg, at_deg = max(
        (polaris.star_azimuth_deg(32.05, 88.95, -i / 100), i / 100) for i in range(8800, 9100)
    )
    assert found.east_azimuth_deg == approx(greatest_deg, abs=1e-7)
    assert found.west_azimuth_deg == approx(360 - greatest_deg, abs=1e-7)
    assert found.hour_angle_deg == approx(at_deg, abs=0.005)
    assert found.from_transit_h == approx(at_deg / 15.041, abs=0.001)


@pytest.mark.parametrize(
    ("compute", "cause"),
    [
        (lambda: coordinates.inverse((1, 2), (1, 2)), "Both points"),
        (lambda: intersection.by_azimuths((0, 0), 10, (50, 0), 10), "parallel"),
        (lambda: intersection.by_azimuths((0, 0), 45, (50, 0), 135), "in front"),
        (lambda: intersection.by_angles((0, 0), 100, (50, 0), 90, "left"), "no triangle"),
        (lambda: intersection.by_angles((0, 0), 60, (50, 0), 60, "north"), "'left' or 'right'"),
        (lambda: intersection.by_distances((0, 0), 10, (50, 0), 10, "left"), "do not meet"),
        (lambda: intersection.resect((0, 0), (0, 0), (5, 5), 30, 30), "three different"),
        (lambda: intersection.resect((-100, 100), (0, 100), (100, 100), 225, 45), "No station"),
        (lambda: intersection.resect((-100, 0), (0, 100), (100, 0), 0, 0), "No station"),
        (lambda: photogrammetry.stereo_point(40, 150, 10, 12), "swapped"),
        (lambda: polaris.elongation(89.5, 88.9), "no elongation"),
    ],
)
def test_impossible_observations_are_refused(compute, cause):
    with pytest.raises(SurveyError, match=cause):
        compute()
