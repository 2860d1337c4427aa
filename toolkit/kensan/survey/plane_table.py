"""The field books of a plane-table survey, as in the 1937 Course in Topography."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean

from kensan.notation.rounding import round_to_units
from kensan.survey import slopes
from kensan.survey._checks import require_not_negative, require_positive
from kensan.survey.errors import SurveyError
from kensan.survey.levelling import HeightLine, carry_heights


@dataclass(frozen=True)
class Leg:
    """A horizontal distance, with its slope as read from the near end, the far end or both.

    `target_above_eye_m` is the target's height over its station less the alidade's over its own.
    """

    distance_m: float
    forward_percent: float | None = None
    back_percent: float | None = None
    target_above_eye_m: float = 0.0


@dataclass(frozen=True)
class IntersectedHeight:
    """The height that each sight gives, their mean, and their spread beside the largest allowed."""

    heights_m: tuple[float, ...]
    height_m: float
    spread_m: float
    spread_limit_m: float


def leg_rise_m(leg: Leg, index_error_percent: float = 0.0) -> float:
    """Return the rise of the ground along a leg. Sighting both ways cancels the index error."""
    require_positive(distance_m=leg.distance_m)
    rises_m = [
        sign * (slopes.rise_m(leg.distance_m, reading - index_error_percent) - leg.target_above_eye_m)
        for sign, reading in ((1, leg.forward_percent), (-1, leg.back_percent))
        if reading is not None
    ]
    if not rises_m:
        raise SurveyError(f"The leg of {leg.distance_m} m has neither a forward nor a back slope.")
    return fmean(rises_m)


def reduce_traverse(
    start_height_m: float,
    legs: Sequence[Leg],
    *,
    end_height_m: float | None = None,
    index_error_percent: float = 0.0,
    places: int | None = None,
) -> HeightLine:
    """Carry heights along a traverse, sharing the misclosure equally among its legs.

    With `places`, each rise is rounded before it is added, as in a field book.
    """
    rises_m = [leg_rise_m(leg, index_error_percent) for leg in legs]
    if places is not None:
        unit = Fraction(10) ** -places
        # Through text, so that a tie such as 0.35 is not lost to binary rounding.
        rises_m = [
            float(round_to_units(Fraction(f"{rise:.12g}"), unit, "nearest") * unit) for rise in rises_m
        ]
    return carry_heights(start_height_m, rises_m, end_height_m=end_height_m)


def intersect_height(
    known_heights_m: Sequence[float], legs: Sequence[Leg], *, index_error_percent: float = 0.0
) -> IntersectedHeight:
    """Fix a height from legs that each run from a known station to the new point.

    The spread may reach a thousandth of the legs' total length.
    """
    if len(legs) == 0 or len(legs) != len(known_heights_m):
        raise SurveyError(f"Give a known height for each leg, not {len(known_heights_m)} for {len(legs)}.")
    heights_m = tuple(
        known_m + leg_rise_m(leg, index_error_percent)
        for known_m, leg in zip(known_heights_m, legs, strict=True)
    )
    limit_m = sum(leg.distance_m for leg in legs) / 1000
    return IntersectedHeight(heights_m, fmean(heights_m), max(heights_m) - min(heights_m), limit_m)


def misclosure_limit_m(legs: int, limit_per_leg_m: float, *, both_ways: bool = True) -> float:
    """Return the largest misclosure in height allowed, which is doubled for one-way sights."""
    require_not_negative(legs=legs, limit_per_leg_m=limit_per_leg_m)
    return limit_per_leg_m * math.sqrt(legs) * (1 if both_ways else 2)
