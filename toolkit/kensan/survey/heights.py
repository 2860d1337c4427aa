"""What the earth's curvature, the air and gravity do to heights."""

import math

from kensan.survey._checks import require_positive, require_within_right_angle
from kensan.survey.slopes import percent_of_angle, rise_m
from kensan.survey.sphere import EARTH_RADIUS_M

# The earth's radius over that of a line of sight. The 1937 course's table implies this; 0.13 is usual now.
REFRACTION_COEFFICIENT = 0.16

# Normal gravity, as the 1924 paper rounds it: its gain from equator to pole, and its loss with height.
_GRAVITY_FLATTENING = 0.0053
_GRAVITY_SWING = 0.0026
_GRAVITY_LOSS_PER_M = 0.000000196


def curvature_m(distance_m: float, radius_m: float = EARTH_RADIUS_M) -> float:
    """Return D² / 2R, by which a level surface falls below the horizon."""
    require_positive(radius_m=radius_m)
    return distance_m**2 / (2 * radius_m)


def refraction_m(
    distance_m: float, coefficient: float = REFRACTION_COEFFICIENT, radius_m: float = EARTH_RADIUS_M
) -> float:
    """Return how much higher than it is the air makes a target look."""
    return coefficient * curvature_m(distance_m, radius_m)


def curvature_and_refraction_m(
    distance_m: float, coefficient: float = REFRACTION_COEFFICIENT, radius_m: float = EARTH_RADIUS_M
) -> float:
    """Return the correction to a rise that was sighted one way."""
    return (1 - coefficient) * curvature_m(distance_m, radius_m)


def trigonometric_rise_m(
    distance_m: float,
    elevation_deg: float,
    *,
    instrument_m: float = 0.0,
    target_m: float = 0.0,
    coefficient: float = REFRACTION_COEFFICIENT,
    radius_m: float = EARTH_RADIUS_M,
) -> float:
    """Return the rise from ground to ground, given a horizontal distance and a vertical angle."""
    sighted_m = rise_m(distance_m, percent_of_angle(elevation_deg))
    return sighted_m + curvature_and_refraction_m(distance_m, coefficient, radius_m) + instrument_m - target_m


def orthometric_correction_m(mean_height_m: float, from_latitude_deg: float, to_latitude_deg: float) -> float:
    """Return the correction to a levelled rise for the closing of level surfaces towards the poles."""
    require_within_right_angle(from_latitude_deg=from_latitude_deg, to_latitude_deg=to_latitude_deg)
    start, end = math.radians(from_latitude_deg), math.radians(to_latitude_deg)
    return -_GRAVITY_FLATTENING * math.sin(start + end) * math.sin(end - start) * mean_height_m


def dynamic_correction_m(height_m: float, latitude_deg: float) -> float:
    """Return what turns an orthometric height into a dynamic one, referred to gravity at 45°."""
    require_within_right_angle(latitude_deg=latitude_deg)
    for_latitude = _GRAVITY_SWING * math.cos(math.radians(2 * latitude_deg))
    return -height_m * (for_latitude + _GRAVITY_LOSS_PER_M * height_m / 2)
