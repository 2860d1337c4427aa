"""Distances read through an instrument: stadia hairs and subtense bases; and the vernier."""

import math

from kensan.survey._checks import require_not_negative, require_positive, require_within_right_angle
from kensan.survey.errors import SurveyError


def horizontal_distance_m(
    intercept_m: float, elevation_deg: float, multiplier: float = 100.0, additive_m: float = 0.0
) -> float:
    """Return K S cos²θ + C cos θ, for an upright staff and an angle θ above the horizontal."""
    sight_m = _sight_m(intercept_m, elevation_deg, multiplier, additive_m)
    return sight_m * math.cos(math.radians(elevation_deg))


def rise_m(
    intercept_m: float, elevation_deg: float, multiplier: float = 100.0, additive_m: float = 0.0
) -> float:
    """Return K S sin θ cos θ + C sin θ: the height of the middle reading above the telescope's axis."""
    sight_m = _sight_m(intercept_m, elevation_deg, multiplier, additive_m)
    return sight_m * math.sin(math.radians(elevation_deg))


def subtense_distance_m(base_m: float, angle_deg: float) -> float:
    """Return the distance to the middle of a bar, held square to the sight, that subtends an angle."""
    require_positive(base_m=base_m)
    if not 0 < angle_deg < 180:
        raise SurveyError(f"A bar subtends an angle between 0° and 180°, not {angle_deg}°.")
    return base_m / 2 / math.tan(math.radians(angle_deg / 2))


def alidade_distance_m(base_m: float, interval_percent: float) -> float:
    """Return the horizontal distance to two targets on an upright pole, from how their slopes differ."""
    require_positive(base_m=base_m, interval_percent=interval_percent)
    return 100 * base_m / interval_percent


def vernier_reading(main_reading: float, matching_line: int, main_division: float, lines: int) -> float:
    """Return the reading, in the main scale's unit, when a line of a vernier of `lines` parts coincides."""
    require_positive(main_division=main_division, lines=lines)
    if not 0 <= matching_line <= lines:
        raise SurveyError(f"A vernier of {lines} parts has no line {matching_line}.")
    return main_reading + matching_line * main_division / lines


def _sight_m(intercept_m: float, elevation_deg: float, multiplier: float, additive_m: float) -> float:
    require_not_negative(intercept_m=intercept_m)
    require_positive(multiplier=multiplier)
    require_within_right_angle(elevation_deg=elevation_deg)
    return multiplier * intercept_m * math.cos(math.radians(elevation_deg)) + additive_m
