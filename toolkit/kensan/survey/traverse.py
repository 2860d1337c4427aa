"""Traverses: departures and latitudes, misclosure and its limits, sharing it out, and coordinates."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

from kensan.notation.rounding import Rounding, round_to_units
from kensan.survey.angles import wrap_azimuth_deg, wrap_signed_deg
from kensan.survey.errors import SurveyError
from kensan.survey.triangulation import precision_ratio

Point = tuple[float, float]
Rule = Literal["compass", "transit", "equal", "west-south"]
RULES: tuple[Rule, ...] = get_args(Rule)
_NEGLIGIBLE_M = 1e-9


class Offset(NamedTuple):
    """A step in the plane. Of a leg, these are its departure and its latitude."""

    east_m: float
    north_m: float

    @property
    def length_m(self) -> float:
        return math.hypot(*self)

    @property
    def azimuth_deg(self) -> float:
        return wrap_azimuth_deg(math.degrees(math.atan2(*self)))


@dataclass(frozen=True)
class Closure:
    """A traverse made to close. `points` has the start, and the end of each leg."""

    misclosure: Offset
    length_m: float
    corrections: tuple[Offset, ...]
    points: tuple[Point, ...]

    @property
    def ratio(self) -> float:
        """N in "1 in N"."""
        return precision_ratio(self.misclosure.length_m, self.length_m)


def leg(distance_m: float, azimuth_deg: float) -> Offset:
    """Return the departure and latitude of a leg."""
    azimuth = math.radians(azimuth_deg)
    return Offset(distance_m * math.sin(azimuth), distance_m * math.cos(azimuth))


def offset(start: Point, end: Point) -> Offset:
    return Offset(end[0] - start[0], end[1] - start[1])


def table_terms_m(
    distance_m: float, azimuth_deg: float, *, places: int = 4, rounding: Rounding = "nearest"
) -> tuple[tuple[Decimal, Decimal], ...]:
    """Return the departure and latitude for each figure of the distance but 0, from a traverse table.

    The table gives them for distances of 1 to 9 to `places` decimals, and the user shifts the point.
    """
    if not 0 <= distance_m < math.inf:
        raise SurveyError(f"A distance cannot be {distance_m}.")
    distance = Decimal(str(distance_m))
    terms = []
    for position, figure in enumerate(distance.as_tuple().digits):
        if figure:
            shift = distance.adjusted() - position - places
            east, north = (
                round_to_units(round(part * 10**places, 6), 1, rounding) for part in leg(figure, azimuth_deg)
            )
            terms.append((Decimal(east).scaleb(shift), Decimal(north).scaleb(shift)))
    return tuple(terms)


def leg_by_table(
    distance_m: float, azimuth_deg: float, *, places: int = 4, rounding: Rounding = "nearest"
) -> Offset:
    """Return the departure and latitude as the sum of `table_terms_m`."""
    terms = table_terms_m(distance_m, azimuth_deg, places=places, rounding=rounding)
    return Offset(float(sum(east for east, _ in terms)), float(sum(north for _, north in terms)))


def coordinates(start: Point, legs: Iterable[Offset]) -> tuple[Point, ...]:
    """Return the start, and the end of each leg."""
    points = [start]
    for east_m, north_m in legs:
        points.append((points[-1][0] + east_m, points[-1][1] + north_m))
    return tuple(points)


def misclosure(legs: Sequence[Offset], span: Point = (0.0, 0.0)) -> Offset:
    """Return where the legs end, less where they should: `span` from the start, which is nil for a loop."""
    return offset(span, (math.fsum(east for east, _ in legs), math.fsum(north for _, north in legs)))


def angular_misclosure_deg(first_deg: float, deflections_deg: Iterable[float], closing_deg: float) -> float:
    """Return the first azimuth carried through the deflections, less the known closing azimuth."""
    return wrap_signed_deg(first_deg + math.fsum(deflections_deg) - closing_deg)


def _shares_m(legs: Sequence[Offset], axis: int, error_m: float, rule: Rule) -> list[float]:
    weights = {
        "compass": [math.hypot(*step) for step in legs],
        "transit": [abs(step[axis]) for step in legs],
        "equal": [1.0] * len(legs),
        "west-south": [max(-step[axis], 0.0) for step in legs],
    }[rule]
    total = math.fsum(weights)
    if total > _NEGLIGIBLE_M:
        return [-error_m * weight / total for weight in weights]
    if abs(error_m) > _NEGLIGIBLE_M:
        name = ("departure", "latitude")[axis]
        raise SurveyError(f"The {rule} rule finds no leg to take the misclosure in {name}. Use another rule.")
    return [0.0] * len(legs)


def corrections(legs: Sequence[Offset], error: Point, rule: Rule = "compass") -> tuple[Offset, ...]:
    """Return what to add to each leg to remove the misclosure `error`.

    compass (Bowditch): in proportion to length. transit: to the size of the departure or latitude.
    equal: the same for each leg. west-south: as transit, but among westings and southings only, as in
    實用三角測量術 (1938).
    """
    if rule not in RULES:
        raise SurveyError(f"There is no rule {rule!r}. Use one of: {', '.join(RULES)}.")
    if len(legs) == 0:
        raise SurveyError("A traverse needs at least one leg.")
    return tuple(map(Offset, _shares_m(legs, 0, error[0], rule), _shares_m(legs, 1, error[1], rule)))


def close(
    legs: Sequence[Offset], start: Point = (0.0, 0.0), end: Point | None = None, *, rule: Rule = "compass"
) -> Closure:
    """Close a traverse on `end`, or with none on its own start."""
    end = start if end is None else end
    error = misclosure(legs, offset(start, end))
    shares = corrections(legs, error, rule)
    corrected = (Offset(a[0] + b[0], a[1] + b[1]) for a, b in zip(legs, shares, strict=True))
    length_m = math.fsum(math.hypot(*step) for step in legs)
    return Closure(error, length_m, shares, (*coordinates(start, corrected)[:-1], end))


def area_m2(corners: Sequence[Point]) -> float:
    """Return the area of a polygon whose sides do not cross."""
    # Working from one corner keeps the digits that large grid coordinates would lose.
    spokes = [offset(corners[0], corner) for corner in corners]
    return abs(math.fsum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise(spokes))) / 2


def angular_limit_arcsec(angles: int, *, per_angle_arcsec: float) -> float:
    """Return the allowed angular misclosure, C √n."""
    return per_angle_arcsec * math.sqrt(angles)


def taping_limit_m(length_m: float, *, accidental: float = 6.0, systematic: float = 0.008) -> float:
    """Return the allowed error of a taped side, 0.01 √(m l + n l²).

    The defaults are the strictest of Nakagiri (1924), for flat ground; mountains go up to 14 and 0.018.
    """
    return 0.01 * math.sqrt(accidental * length_m + systematic * length_m**2)


def plane_table_limit_m(sides: int, *, scale: float, per_side_mm: float = 0.3) -> float:
    """Return the allowed misclosure on the ground of a traverse drawn at 1 : `scale`."""
    return per_side_mm * math.sqrt(sides) * scale / 1000
