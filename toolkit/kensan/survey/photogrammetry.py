"""Positions from photographs.

Plate coordinates are in millimetres from the principal point of a positive: x to the right, y up.
Unless a function says otherwise, the plate is upright and the camera's axis level.
"""

import math
from typing import NamedTuple

from kensan.survey._checks import require_positive, require_within_right_angle
from kensan.survey.angles import wrap_azimuth_deg
from kensan.survey.coordinates import Pair, Point
from kensan.survey.errors import SurveyError
from kensan.survey.intersection import by_azimuths
from kensan.survey.slopes import percent_of_angle


class Camera(NamedTuple):
    station: Pair
    axis_azimuth_deg: float
    focal_mm: float


class StereoPoint(NamedTuple):
    """A position from the left lens: along its axis, to the right of it, and above it."""

    depth_m: float
    right_m: float
    rise_m: float


def ray_azimuth_deg(camera: Camera, x_mm: float) -> float:
    require_positive(focal_mm=camera.focal_mm)
    return wrap_azimuth_deg(camera.axis_azimuth_deg + math.degrees(math.atan2(x_mm, camera.focal_mm)))


def intersect(first: Camera, first_x_mm: float, second: Camera, second_x_mm: float) -> Point:
    """Return the plan position of a point that shows on two plates."""
    return by_azimuths(
        first.station,
        ray_azimuth_deg(first, first_x_mm),
        second.station,
        ray_azimuth_deg(second, second_x_mm),
    )


def rise_m(distance_m: float, focal_mm: float, x_mm: float, y_mm: float) -> float:
    """Return the height above the lens of a point at a known horizontal distance from it."""
    require_positive(focal_mm=focal_mm)
    return distance_m * y_mm / math.hypot(focal_mm, x_mm)


def stereo_point(
    base_m: float,
    focal_mm: float,
    left_x_mm: float,
    right_x_mm: float,
    left_y_mm: float = 0.0,
    swing_left_deg: float = 0.0,
) -> StereoPoint:
    """Locate a point by its parallax on two plates with parallel axes, square to the base or swung left."""
    require_positive(base_m=base_m, focal_mm=focal_mm)
    swing = math.radians(swing_left_deg)
    parallax_mm = left_x_mm - right_x_mm
    across = base_m * (focal_mm * math.cos(swing) + right_x_mm * math.sin(swing))
    if parallax_mm * across <= 0:
        raise SurveyError(
            f"A parallax of {parallax_mm:g} mm puts no point in front of the cameras. Are the plates swapped?"
        )
    depth_m = across / parallax_mm
    return StereoPoint(depth_m, depth_m * left_x_mm / focal_mm, depth_m * left_y_mm / focal_mm)


def ground_length_m(image_mm: float, depth_m: float, focal_mm: float) -> float:
    """Return the true size of what lies parallel to the plate, as level ground does in a vertical view."""
    require_positive(depth_m=depth_m, focal_mm=focal_mm)
    return image_mm * depth_m / focal_mm


def true_tilt_deg(apparent_tilt_deg: float, roll_deg: float) -> float:
    """Return the dip of an oblique camera's axis, from the dip measured up the middle of a rolled plate."""
    require_within_right_angle(apparent_tilt_deg=apparent_tilt_deg, roll_deg=roll_deg)
    tilt = math.radians(apparent_tilt_deg)
    return math.degrees(math.atan2(math.cos(math.radians(roll_deg)) * math.sin(tilt), math.cos(tilt)))


def oblique_rise_m(
    known_distance_m: float, known_depression_deg: float, distance_m: float, depression_deg: float
) -> float:
    """Return a point's height above a known one, from their distances and depressions at the camera."""
    known_drop_m = known_distance_m * percent_of_angle(known_depression_deg) / 100
    return known_drop_m - distance_m * percent_of_angle(depression_deg) / 100
