"""Fixing a new point from known ones: intersection and resection.

Each fix is the crossing of two lines or circles. One that crosses at less than `least_cut_deg` is
refused, because a small error in an observation would move it far.
"""

import cmath
import math
from typing import Literal

from kensan.survey._checks import require_positive
from kensan.survey.coordinates import Pair, Point, forward, inverse, to_new_axes
from kensan.survey.errors import SurveyError

Side = Literal["left", "right"]

_LEAST_CUT_DEG = 1.0
_ROUNDING_NOISE = 1e-12


def by_azimuths(
    a: Pair, azimuth_a_deg: float, b: Pair, azimuth_b_deg: float, *, least_cut_deg: float = _LEAST_CUT_DEG
) -> Point:
    """Return the point where a ray from `a` meets a ray from `b`."""
    cut_sine = math.sin(math.radians(azimuth_a_deg - azimuth_b_deg))
    if _too_fine(cut_sine, least_cut_deg):
        raise SurveyError(f"The rays are within {least_cut_deg:g}° of parallel, so they fix no point.")
    # Each ray's length follows from how far its station lies to one side of the other ray.
    from_a_m = -to_new_axes(a, b, azimuth_b_deg).east_m / cut_sine
    from_b_m = to_new_axes(b, a, azimuth_a_deg).east_m / cut_sine
    if from_a_m <= 0 or from_b_m <= 0:
        raise SurveyError("The rays do not meet in front of both stations. Is an azimuth reversed?")
    return forward(a, azimuth_a_deg, from_a_m)


def by_angles(
    a: Pair,
    angle_a_deg: float,
    b: Pair,
    angle_b_deg: float,
    side: Side,
    *,
    least_cut_deg: float = _LEAST_CUT_DEG,
) -> Point:
    """Return the apex of a triangle from the angles at its base, on one side as `a` looks at `b`."""
    require_positive(angle_a_deg=angle_a_deg, angle_b_deg=angle_b_deg)
    if angle_a_deg + angle_b_deg >= 180:
        raise SurveyError(f"Base angles of {angle_a_deg}° and {angle_b_deg}° make no triangle.")
    base_deg, turn = inverse(a, b).azimuth_deg, _clockwise(side)
    azimuth_a_deg, azimuth_b_deg = base_deg + turn * angle_a_deg, base_deg + 180 - turn * angle_b_deg
    return by_azimuths(a, azimuth_a_deg, b, azimuth_b_deg, least_cut_deg=least_cut_deg)


def by_distances(
    a: Pair, from_a_m: float, b: Pair, from_b_m: float, side: Side, *, least_cut_deg: float = _LEAST_CUT_DEG
) -> Point:
    """Return the point at two distances, on one side as `a` looks at `b`."""
    require_positive(from_a_m=from_a_m, from_b_m=from_b_m)
    base_deg, base_m = inverse(a, b)
    cosine = (from_a_m**2 + base_m**2 - from_b_m**2) / (2 * from_a_m * base_m)
    if abs(cosine) > 1:
        raise SurveyError(f"Arcs of {from_a_m} m and {from_b_m} m do not meet on a base of {base_m:.3f} m.")
    angle = math.acos(cosine)
    if _too_fine(base_m * math.sin(angle) / from_b_m, least_cut_deg):
        raise SurveyError(f"The arcs cross at less than {least_cut_deg:g}°, so they fix no point.")
    return forward(a, base_deg + _clockwise(side) * math.degrees(angle), from_a_m)


def resect(
    a: Pair,
    b: Pair,
    c: Pair,
    angle_ab_deg: float,
    angle_bc_deg: float,
    *,
    least_cut_deg: float = _LEAST_CUT_DEG,
) -> Point:
    """Return the station that sees the angles clockwise from `a` to `b` and from `b` to `c`.

    Every station on the circle through the three points sees the same angles, so one on or near
    that danger circle is refused.
    """
    if len({tuple(a), tuple(b), tuple(c)}) < 3:
        raise SurveyError("A resection needs three different known points.")
    # With north real and east imaginary, a number's argument is an azimuth. Inverting the plane
    # about b turns the two circles of position into straight lines, which cross at the same angle.
    to_a, to_c = (complex(point[1] - b[1], point[0] - b[0]) for point in (a, c))
    turn_a, turn_c = cmath.rect(1, math.radians(angle_ab_deg)), cmath.rect(1, -math.radians(angle_bc_deg))
    line_a, line_c = to_a * turn_a, to_c * turn_c
    cross = (line_a * line_c.conjugate()).imag
    if _too_fine(cross / abs(to_a * to_c), least_cut_deg):
        raise SurveyError(
            "The station is on or near the danger circle through the three known points, so the angles "
            "do not fix it. Sight a point off that circle."
        )
    inverted = (turn_a.imag * line_c.conjugate() - turn_c.imag * line_a.conjugate()) / cross
    # A line also holds the arc from which the angle is 180° out.
    on_arcs = all((turn - line * inverted).real > 0 for turn, line in ((turn_a, line_a), (turn_c, line_c)))
    if not on_arcs or abs(inverted * to_a) < _ROUNDING_NOISE:
        raise SurveyError("No station sees those angles. Measure them clockwise, from a to b and b to c.")
    station = 1 / inverted
    return Point(b[0] + station.imag, b[1] + station.real)


def _too_fine(cut_sine: float, least_cut_deg: float) -> bool:
    return abs(cut_sine) < max(math.sin(math.radians(least_cut_deg)), _ROUNDING_NOISE)


def _clockwise(side: Side) -> int:
    if side not in ("left", "right"):
        raise SurveyError(f"The side is 'left' or 'right', not {side!r}.")
    return 1 if side == "right" else -1
