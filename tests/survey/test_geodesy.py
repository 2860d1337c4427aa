"""Geodesy against GeographicLib and the 1924 paper, whose line numbers are given."""

import math
import random

import pytest
from geographiclib.geodesic import Geodesic
from pytest import approx

from kensan.survey import heights, magnetism, soldner, sphere, units
from kensan.survey.ellipsoid import BESSEL, GRS80, Ellipsoid
from kensan.survey.errors import SurveyError

RADIUS_M = 6_370_000
ON_BESSEL = Geodesic(6_377_397.155, 1 / 299.1528128)
ON_SPHERE = Geodesic(RADIUS_M, 0)


def test_bessel_radii_match_lines_20_to_28():
    assert BESSEL.polar_radius_m == approx(6_356_078.96, abs=0.005)
    assert BESSEL.equal_volume_radius_m == approx(6_370_283, abs=0.5)
    assert BESSEL.mean_radius_m == approx(6_370_291, abs=0.5)


def test_equal_area_radius_gives_the_area_of_an_octant():
    octant = ON_BESSEL.Polygon()
    for corner in ((0, 0), (0, 90), (90, 0)):
        octant.AddPoint(*corner)
    assert math.pi / 2 * BESSEL.equal_area_radius_m**2 == approx(octant.Compute()[2], rel=1e-12)
    assert Ellipsoid(5, 0).equal_area_radius_m == 5
    assert GRS80.equal_area_radius_m == approx(6_371_007.181, abs=0.001)


@pytest.mark.parametrize("latitude", [-60, 0, 35.654, 89])
def test_radii_and_latitudes_match_geographiclib(latitude):
    step = 1e-3
    meridian_m = ON_BESSEL.Inverse(latitude - step, 0, latitude + step, 0)["s12"] / math.radians(2 * step)
    parallel_m = ON_BESSEL.Inverse(latitude, 0, latitude, step)["s12"] / math.radians(step)
    across_m = parallel_m / math.cos(math.radians(latitude))
    assert BESSEL.meridian_radius_m(latitude) == approx(meridian_m, abs=0.001)
    assert BESSEL.prime_vertical_radius_m(latitude) == approx(across_m, abs=0.001)
    assert BESSEL.gaussian_radius_m(latitude) == approx(math.sqrt(meridian_m * across_m), abs=0.001)
    meridian = ON_BESSEL.Direct(0, 0, 0, BESSEL.meridian_arc_m(latitude))
    assert meridian["lat2"] == approx(latitude, abs=1e-11)
    assert BESSEL.reduced_latitude_deg(latitude) == approx(meridian["a12"], abs=1e-11)
    polar_m = 6_356_078.963 * math.sin(math.radians(meridian["a12"]))
    assert BESSEL.geocentric_radius_m(latitude) == approx(math.hypot(parallel_m, polar_m), abs=0.001)
    geocentric = math.degrees(math.atan2(polar_m, parallel_m))
    assert BESSEL.geocentric_latitude_deg(latitude) == approx(geocentric, abs=1e-8)
    assert BESSEL.latitude_from_geocentric_deg(geocentric) == approx(latitude, abs=1e-8)
    assert BESSEL.latitude_from_reduced_deg(meridian["a12"]) == approx(latitude, abs=1e-11)


def test_arc_chord_and_tangent_match_lines_70_and_102():
    assert sphere.central_angle_deg(1) * 3600 == approx(0.03238, abs=5e-6)
    assert sphere.arc_length_m(90) == approx(ON_SPHERE.Inverse(0, 0, 90, 0)["s12"])
    assert 10_000 - sphere.chord_m(10_000) == approx(0.00103, abs=5e-6)
    assert sphere.tangent_m(10_000) - 10_000 == approx(0.00205, abs=5e-6)
    assert sphere.horizon_height_m(1000) == approx(0.0785, abs=5e-5)  # line 772


def test_limits_of_plane_survey():
    arc_m = sphere.plane_limit_m(0.001)
    assert arc_m - sphere.chord_m(arc_m) == approx(0.001, rel=1e-5)
    arc_m = sphere.plane_limit_for_ratio_m(1e-6)
    assert 1 - sphere.chord_m(arc_m) / arc_m == approx(1e-6, rel=1e-5)
    assert round(soldner.plane_limit_m(0.001), -3) == 4000  # line 473


def test_convergence_matches_line_254():
    convergence_deg = sphere.convergence_deg(35 + 41 / 60 + 12.1947 / 3600, 569.8374 / 3600)
    assert convergence_deg * 3600 == approx(332.4, abs=0.05)


@pytest.mark.parametrize(("a_m", "b_m", "angle"), [(40e3, 55e3, 70), (3e6, 9e6, 140)])
def test_spherical_excess_is_the_area(a_m, b_m, angle):
    triangle = ON_SPHERE.Polygon()
    for azimuth, distance_m in ((0, 0), (angle, a_m), (0, b_m)):
        corner = ON_SPHERE.Direct(10, 20, azimuth, distance_m)
        triangle.AddPoint(corner["lat2"], corner["lon2"])
    excess_arcsec = math.degrees(triangle.Compute()[2] / RADIUS_M**2) * 3600
    assert sphere.spherical_excess_arcsec(a_m, b_m, angle) == approx(excess_arcsec, rel=1e-9)


def set_out(earth, origin, point):
    """Go north along the meridian, then east along a geodesic, as the coordinates are defined."""
    foot = earth.Direct(*origin, 0, point[1])
    end = earth.Direct(foot["lat2"], foot["lon2"], 90, point[0])
    return (end["lat2"], end["lon2"]), end["azi2"] - 90


def test_soldner_lines_match_geographiclib():
    draw = random.Random(2).uniform
    for _ in range(50):
        start, end = ((draw(-2e5, 2e5), draw(-2e5, 2e5)) for _ in range(2))
        (first, first_north), (last, last_north) = (set_out(ON_SPHERE, (36, 139), at) for at in (start, end))
        line = ON_SPHERE.Inverse(*first, *last)
        leaving, arriving = (line["azi1"] - first_north) % 360, (line["azi2"] - last_north) % 360
        assert soldner.inverse(start, end) == approx((leaving, line["s12"], arriving), abs=1e-7)
        arrival = soldner.forward(start, leaving, line["s12"])
        assert (*arrival.point, arrival.azimuth_deg) == approx((*end, arriving), abs=1e-7)


def test_soldner_series_of_lines_385_to_457_needs_the_far_east_coordinate():
    east_m, u, v = 30_000, 16_000, 12_000
    (far_east_m, north_m), azimuth = soldner.forward((east_m, 0), math.degrees(math.atan2(v, u)), 20_000)
    assert far_east_m == approx(east_m + v - (east_m + v / 3) * u**2 / (2 * RADIUS_M**2), abs=1e-4)
    assert north_m == approx(u + (far_east_m**2 - v**2 / 3) * u / (2 * RADIUS_M**2), abs=1e-4)
    assert north_m - (u + (east_m**2 - v**2 / 3) * u / (2 * RADIUS_M**2)) > 0.1
    assert azimuth == approx(math.degrees(math.atan2(v, u) - (east_m + v / 2) * u / RADIUS_M**2), abs=1e-7)


@pytest.mark.parametrize("origin", [(0, 179.9), (36, 139.74), (-45, -70), (70, 20)])
@pytest.mark.parametrize(("east_deg", "tolerance_m"), [(-1, 1e-4), (3.9, 0.02)])
def test_soldner_projection_matches_geographiclib(origin, east_deg, tolerance_m):
    point = (111_000 * east_deg * math.cos(math.radians(abs(origin[0]) + 0.5)), 40_000)
    position, _ = set_out(ON_BESSEL, origin, point)
    projected = soldner.from_geographic(position, origin)
    assert projected == approx(point, abs=tolerance_m)
    assert soldner.to_geographic(projected, origin) == approx(position, abs=1e-10)


def test_declination_matches_lines_218_to_228():
    """The paper works with Δφ = 0.694, and has 0.370′ for 0.099 ΔλΔφ, which is 0.326′."""
    place = 35.694, 139.745
    assert magnetism.japan_1913_declination_west_deg(*place) * 60 == approx(307.11 + 0.044, abs=0.005)
    assert magnetism.japan_1913_yearly_change_arcmin(*place) == approx(2.12, abs=0.005)
    assert magnetism.japan_1913_declination_west_deg(*place, 1922) * 60 == approx(326.19 + 0.044, abs=0.05)
    assert magnetism.true_azimuth_deg(2, 5) == 357
    assert magnetism.magnetic_azimuth_deg(357, 5) == 2


def gravity(latitude):
    """Somigliana's formula for GRS 80."""
    sine_squared = math.sin(math.radians(latitude)) ** 2
    return 9.7803267715 * (1 + 0.001931851353 * sine_squared) / math.sqrt(1 - 0.0066943800229 * sine_squared)


def test_height_corrections_follow_normal_gravity():
    """A level surface keeps gravity times height. The paper's constants have two figures."""
    assert heights.orthometric_correction_m(800, 35, 36) == approx(
        800 * (gravity(35) / gravity(36) - 1), rel=0.02
    )
    mean_gravity = gravity(20) * (1 - 0.000000196 * 400)
    assert heights.dynamic_correction_m(800, 20) == approx(800 * (mean_gravity / gravity(45) - 1), rel=0.02)


def test_japanese_measures():
    assert units.convert_length(33_348.0, "m", "ri") == approx(8.49, abs=0.005)  # line 116
    assert units.convert_length(2840.043, "m", "ken") == approx(1562.02, abs=0.005)  # line 682
    assert units.convert_length(33, "shaku", "m") == approx(10)
    assert units.convert_length(1, "ri", "cho") == 36
    assert units.convert_area(121, "tsubo", "m2") == approx(400)
    assert units.convert_area(1, "ri2", "km2") == approx(15.4235, abs=5e-5)


@pytest.mark.parametrize(
    ("compute", "cause"),
    [
        (lambda: Ellipsoid(6_377_397, 299.15), "1/299"),
        (lambda: BESSEL.meridian_radius_m(139), "latitude_deg"),
        (lambda: sphere.horizon_height_m(2e7), "too long"),
        (lambda: soldner.from_geographic((35, 130), (36, 139)), "9° from the central meridian"),
        (lambda: soldner.to_geographic((0, 9e6), (36, 139)), "too far"),
        (lambda: magnetism.japan_1913_declination_west_deg(48, 2), "far from Japan"),
    ],
)
def test_impossible_arguments_are_refused(compute, cause):
    with pytest.raises(SurveyError, match=cause):
        compute()
