"""Refusals that several subjects share."""

import math

from kensan.survey.errors import SurveyError


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise SurveyError(f"{name} must be above zero and finite, not {value}.")


def require_not_negative(**values: float) -> None:
    for name, value in values.items():
        if not 0 <= value < math.inf:
            raise SurveyError(f"{name} must be zero or more and finite, not {value}.")


def require_within_right_angle(**angles_deg: float) -> None:
    for name, angle_deg in angles_deg.items():
        if not -90 <= angle_deg <= 90:
            raise SurveyError(f"{name} must be from -90° to 90°, not {angle_deg}°.")
