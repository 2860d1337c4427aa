"""The earth as a sphere, and how far a plane may stand in for it."""

import math

from kensan.survey._checks import require_not_negative, require_positive, require_within_right_angle
from kensan.survey.angles import ARCSEC_PER_DEG
from kensan.survey.errors import SurveyError

EARTH_RADIUS_M = 6_370_000  # the round figure of the period's books


def central_angle_deg(arc_m: float, radius_m: float = EARTH_RADIUS_M) -> float:
    return math.degrees(_angle(arc_m, radius_m))


def arc_length_m(angle_deg: float, radius_m: float = EARTH_RADIUS_M) -> float:
    require_positive(radius_m=radius_m)
    return radius_m * math.radians(angle_deg)


def chord_m(arc_m: float, radius_m: float = EARTH_RADIUS_M) -> float:
    return 2 * radius_m * math.sin(_angle(arc_m, radius_m) / 2)


def tangent_m(arc_m: float, radius_m: float = EARTH_RADIUS_M) -> float:
    """Return the length, between the verticals at an arc's ends, of the tangent at its middle."""
    return 2 * radius_m * math.tan(_acute_angle(arc_m / 2, radius_m))


def horizon_height_m(arc_m: float, radius_m: float = EARTH_RADIUS_M) -> float:
    """Return how high a station's horizontal plane passes over a point an arc away."""
    angle = _acute_angle(arc_m, radius_m)
    return radius_m * math.tan(angle) * math.tan(angle / 2)  # R (sec - 1), without the cancellation


def plane_limit_m(tolerance_m: float, radius_m: float = EARTH_RADIUS_M) -> float:
    """Return the longest arc that exceeds its chord by no more than a small tolerance."""
    require_not_negative(tolerance_m=tolerance_m)
    require_positive(radius_m=radius_m)
    return math.cbrt(24 * radius_m**2 * tolerance_m)


def plane_limit_for_ratio_m(ratio: float, radius_m: float = EARTH_RADIUS_M) -> float:
    """Return the longest arc that exceeds its chord by no more than a small part, such as 1e-6, of itself."""
    require_not_negative(ratio=ratio)
    require_positive(radius_m=radius_m)
    return radius_m * math.sqrt(24 * ratio)


def convergence_deg(latitude_deg: float, longitude_difference_deg: float) -> float:
    """Return the angle between two nearby meridians: what a line's azimuth gains as it goes east."""
    require_within_right_angle(latitude_deg=latitude_deg)
    return longitude_difference_deg * math.sin(math.radians(latitude_deg))


def spherical_excess_arcsec(
    side_a_m: float, side_b_m: float, included_deg: float, radius_m: float = EARTH_RADIUS_M
) -> float:
    """Return by how much a triangle's angles exceed 180°, from two sides and the angle between them."""
    require_positive(side_a_m=side_a_m, side_b_m=side_b_m)
    if not 0 < included_deg < 180:
        raise SurveyError(f"An angle of a triangle lies between 0° and 180°, not at {included_deg}°.")
    product = math.prod(math.tan(_acute_angle(side_m / 2, radius_m)) for side_m in (side_a_m, side_b_m))
    included = math.radians(included_deg)
    excess = 2 * math.atan2(product * math.sin(included), 1 + product * math.cos(included))
    return math.degrees(excess) * ARCSEC_PER_DEG


def _angle(arc_m: float, radius_m: float) -> float:
    require_positive(radius_m=radius_m)
    return arc_m / radius_m


def _acute_angle(arc_m: float, radius_m: float) -> float:
    angle = _angle(arc_m, radius_m)
    if not abs(angle) < math.pi / 2:
        raise SurveyError(f"The arc is too long for a sphere of radius {radius_m} m.")
    return angle
