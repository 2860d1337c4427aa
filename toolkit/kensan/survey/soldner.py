"""Soldner (Cassini) coordinates: north along a central meridian, then east at right angles to it.

Azimuths here are from grid north, the direction in which the east coordinate stays the same.
"""

import math
from typing import NamedTuple

from kensan.survey._checks import require_not_negative, require_positive
from kensan.survey.angles import wrap_signed_deg
from kensan.survey.coordinates import Pair, Point
from kensan.survey.ellipsoid import BESSEL, Ellipsoid
from kensan.survey.errors import SurveyError
from kensan.survey.sphere import EARTH_RADIUS_M
from kensan.survey.traverse import Offset

_WIDEST_DEG = 4  # of longitude: past this the series for the ellipsoid is out by centimetres
_MOST_STEPS = 30


class Position(NamedTuple):
    """North and east are positive."""

    latitude_deg: float
    longitude_deg: float


class Arrival(NamedTuple):
    """The end of a line, and the azimuth in which the line runs on from there."""

    point: Point
    azimuth_deg: float


class Arc(NamedTuple):
    azimuth_deg: float
    distance_m: float
    end_azimuth_deg: float


# On a sphere the coordinates are a latitude (east) and a longitude (north) about a pole due east of
# the origin, so the two problems have closed solutions and need none of the period's series.
def forward(start: Pair, azimuth_deg: float, distance_m: float, radius_m: float = EARTH_RADIUS_M) -> Arrival:
    """Follow a great circle from a point."""
    require_positive(radius_m=radius_m)
    sin_east, cos_east = _sin_cos(start[0] / radius_m)
    sin_arc, cos_arc = _sin_cos(distance_m / radius_m)
    sin_azimuth, cos_azimuth = _sin_cos(math.radians(azimuth_deg))
    up = cos_east * cos_arc - sin_east * sin_arc * sin_azimuth
    north = sin_arc * cos_azimuth
    east = sin_east * cos_arc + cos_east * sin_arc * sin_azimuth
    end = Point(
        radius_m * math.atan2(east, math.hypot(up, north)), start[1] + radius_m * math.atan2(north, up)
    )
    onward = Offset(cos_east * cos_arc * sin_azimuth - sin_east * sin_arc, cos_east * cos_azimuth)
    return Arrival(end, onward.azimuth_deg)


def inverse(start: Pair, end: Pair, radius_m: float = EARTH_RADIUS_M) -> Arc:
    """Return the great circle that joins two points."""
    require_positive(radius_m=radius_m)
    if tuple(start) == tuple(end):
        raise SurveyError(f"Both points are at ({start[0]}, {start[1]}), so no azimuth joins them.")
    sin_start, cos_start = _sin_cos(start[0] / radius_m)
    sin_end, cos_end = _sin_cos(end[0] / radius_m)
    sin_north, cos_north = _sin_cos((end[1] - start[1]) / radius_m)
    east, north = cos_start * sin_end - sin_start * cos_end * cos_north, cos_end * sin_north
    arc = math.atan2(math.hypot(east, north), sin_start * sin_end + cos_start * cos_end * cos_north)
    onward = Offset(cos_start * sin_end * cos_north - sin_start * cos_end, cos_start * sin_north)
    return Arc(Offset(east, north).azimuth_deg, radius_m * arc, onward.azimuth_deg)


def plane_limit_m(tolerance_m: float, radius_m: float = EARTH_RADIUS_M) -> float:
    """Return the size l of sides and east coordinates at which the term l³ / 2R² reaches a tolerance."""
    require_not_negative(tolerance_m=tolerance_m)
    require_positive(radius_m=radius_m)
    return math.cbrt(2 * radius_m**2 * tolerance_m)


def from_geographic(position: Pair, origin: Pair, ellipsoid: Ellipsoid = BESSEL) -> Point:
    """Project a `(latitude_deg, longitude_deg)` within 4° of the origin's meridian."""
    east_deg = wrap_signed_deg(position[1] - origin[1])
    _require_near(east_deg)
    east_m, north_m = _project(position[0], east_deg, ellipsoid)
    return Point(east_m, north_m - ellipsoid.meridian_arc_m(origin[0]))


def to_geographic(point: Pair, origin: Pair, ellipsoid: Ellipsoid = BESSEL) -> Position:
    """Undo `from_geographic`."""
    from_equator_m = point[1] + ellipsoid.meridian_arc_m(origin[0])
    latitude_deg, east_deg = origin[0], 0.0
    for _ in range(_MOST_STEPS):
        reached = _project(latitude_deg, east_deg, ellipsoid)
        short_east_m, short_north_m = point[0] - reached.east_m, from_equator_m - reached.north_m
        if math.hypot(short_east_m, short_north_m) < 1e-7:
            _require_near(round(east_deg, 9))
            return Position(latitude_deg, wrap_signed_deg(origin[1] + east_deg))
        latitude_deg += math.degrees(short_north_m / ellipsoid.meridian_radius_m(latitude_deg))
        if not abs(latitude_deg) < 90:
            break
        east_deg += math.degrees(short_east_m / ellipsoid.parallel_radius_m(latitude_deg))
        if not abs(east_deg) < 90:
            break
    raise SurveyError(f"The point ({point[0]}, {point[1]}) is too far from the origin, or too near a pole.")


def _project(latitude_deg: float, east_deg: float, ellipsoid: Ellipsoid) -> Point:
    """The classical series in the longitude, to its fifth power, with north from the equator."""
    across_m = ellipsoid.prime_vertical_radius_m(latitude_deg)
    sine, cosine = _sin_cos(math.radians(latitude_deg))
    longitude = math.radians(east_deg)
    arc, turn = longitude * cosine, longitude * sine
    bulge = ellipsoid.eccentricity_squared / (1 - ellipsoid.eccentricity_squared) * cosine**2
    east = arc * (1 - turn**2 / 6 - turn**2 * (8 * (1 + bulge) * arc**2 - turn**2) / 120)
    north = arc * turn * (1 / 2 + ((5 + 6 * bulge) * arc**2 - turn**2) / 24)
    return Point(across_m * east, ellipsoid.meridian_arc_m(latitude_deg) + across_m * north)


def _require_near(east_deg: float) -> None:
    if not abs(east_deg) <= _WIDEST_DEG:
        raise SurveyError(
            f"The point is {abs(east_deg):g}° from the central meridian; the limit is {_WIDEST_DEG}°. "
            "Give positions as (latitude, longitude), with a nearer origin."
        )


def _sin_cos(angle: float) -> Pair:
    return math.sin(angle), math.cos(angle)
