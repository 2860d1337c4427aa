"""Slopes, clinometers and contours. A slope is a rise in hundredths of the horizontal distance."""

import math
from typing import NamedTuple

from kensan.survey._checks import require_not_negative, require_positive
from kensan.survey.errors import SurveyError

_MOST_CONTOURS = 100_000


class Crossing(NamedTuple):
    """Where a contour cuts a line, as a distance from the line's start."""

    height_m: float
    distance_m: float


def percent_of_angle(elevation_deg: float) -> float:
    if not -90 < elevation_deg < 90:
        raise SurveyError(f"A slope lies between -90° and 90°, not at {elevation_deg}°.")
    return 100 * math.tan(math.radians(elevation_deg))


def angle_of_percent_deg(slope_percent: float) -> float:
    return math.degrees(math.atan(slope_percent / 100))


def horizontal_distance_m(slope_distance_m: float, slope_percent: float) -> float:
    """Reduce a distance measured along an even slope."""
    return slope_distance_m / math.hypot(1, slope_percent / 100)


def horizontal_from_rise_m(slope_distance_m: float, rise_m: float) -> float:
    """Reduce a distance measured between two points whose difference in height is known."""
    if not abs(rise_m) <= slope_distance_m:
        raise SurveyError(f"A line of {slope_distance_m} m cannot rise by {rise_m} m.")
    return math.sqrt((slope_distance_m - rise_m) * (slope_distance_m + rise_m))


def rise_m(distance_m: float, slope_percent: float) -> float:
    """Return the rise over a horizontal distance."""
    return distance_m * slope_percent / 100


def index_error_percent(forward_percent: float, back_percent: float) -> float:
    """Return what a clinometer reads on a level line, from one line sighted from both ends."""
    return (forward_percent + back_percent) / 2


def reciprocal_slope_percent(forward_percent: float, back_percent: float) -> float:
    """Return the forward slope of a line sighted from both ends, which is free of index error."""
    return (forward_percent - back_percent) / 2


def contour_spacing_m(interval_m: float, slope_percent: float) -> float:
    """Return the ground distance between contours, which a cotangent table or scale gives."""
    require_positive(interval_m=interval_m)
    if slope_percent == 0:
        raise SurveyError("Level ground has no contours to space.")
    return 100 * interval_m / abs(slope_percent)


def contour_crossings(
    start_height_m: float, end_height_m: float, distance_m: float, interval_m: float
) -> list[Crossing]:
    """Return the contours that cut an even slope, from its start; a level line has none."""
    require_positive(interval_m=interval_m)
    require_not_negative(distance_m=distance_m)
    total_rise_m = end_height_m - start_height_m
    if not abs(total_rise_m) / interval_m <= _MOST_CONTOURS:
        raise SurveyError(f"Cannot list contours every {interval_m} m over a rise of {total_rise_m} m.")
    if total_rise_m == 0:
        return []
    # Rounding keeps a contour that lies on an end, such as 0.3 / 0.1, from being lost.
    low, high = sorted(round(height_m / interval_m, 9) for height_m in (start_height_m, end_height_m))
    heights_m = [round(step * interval_m, 9) for step in range(math.ceil(low), math.floor(high) + 1)]
    return [
        Crossing(height_m, distance_m * abs((height_m - start_height_m) / total_rise_m))
        for height_m in sorted(heights_m, reverse=total_rise_m < 0)
    ]
