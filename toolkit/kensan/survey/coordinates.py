"""The forward and inverse problems on the plane, and change of axes."""

import math
from typing import NamedTuple

from kensan.survey.errors import SurveyError
from kensan.survey.traverse import leg, offset

Pair = tuple[float, float]


class Point(NamedTuple):
    """Any pair `(east_m, north_m)` serves as an argument; results come with the names."""

    east_m: float
    north_m: float


class Line(NamedTuple):
    azimuth_deg: float
    distance_m: float


def forward(start: Pair, azimuth_deg: float, distance_m: float) -> Point:
    """Return the end of a line."""
    step = leg(distance_m, azimuth_deg)
    return Point(start[0] + step.east_m, start[1] + step.north_m)


def inverse(start: Pair, end: Pair) -> Line:
    """Return the azimuth and distance from one point to another."""
    step = offset(start, end)
    if step.length_m == 0:
        raise SurveyError(f"Both points are at ({start[0]}, {start[1]}), so no azimuth joins them.")
    return Line(step.azimuth_deg, step.length_m)


def to_new_axes(point: Pair, origin: Pair = (0.0, 0.0), north_azimuth_deg: float = 0.0) -> Point:
    """Refer a point to axes whose origin, and the azimuth of whose north, are given in the old axes."""
    return _turned(offset(origin, point), north_azimuth_deg)


def from_new_axes(point: Pair, origin: Pair = (0.0, 0.0), north_azimuth_deg: float = 0.0) -> Point:
    """Undo `to_new_axes`, given the same origin and azimuth."""
    east_m, north_m = _turned(point, -north_azimuth_deg)
    return Point(origin[0] + east_m, origin[1] + north_m)


def _turned(point: Pair, north_azimuth_deg: float) -> Point:
    turn = math.radians(north_azimuth_deg)
    sine, cosine = math.sin(turn), math.cos(turn)
    return Point(point[0] * cosine - point[1] * sine, point[0] * sine + point[1] * cosine)
