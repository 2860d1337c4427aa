"""The conditions that the angles of four triangulation figures must meet.

Angles are numbered as in Itakura (1940). In triangle i, angle 3i-1 faces the side that the triangle starts
from, angle 3i-2 faces the side that it hands on, and angle 3i lies between those sides. An exterior angle
is what remains of the horizon at a station.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kensan.survey.angles import ARCSEC_PER_DEG
from kensan.survey.errors import SurveyError

LOG_UNIT = 1e-7  # the side condition is counted in the seventh place of the logarithm
_TABULAR_DIFFERENCE = math.radians(1 / ARCSEC_PER_DEG) / math.log(10) / LOG_UNIT  # of log sin 45°, for 1″


@dataclass(frozen=True)
class AngleSum:
    """The condition that some angles, given by their places in the figure's list, make up a total."""

    name: str
    places: tuple[int, ...]
    total_deg: float


@dataclass(frozen=True)
class SideCondition:
    """The condition that the sines of `above`, over those of `below`, multiply to `ratio`."""

    above: tuple[int, ...]
    below: tuple[int, ...]
    ratio: float = 1.0


@dataclass(frozen=True)
class Figure:
    """Observed angles of equal weight, interior first and exterior last, with their conditions."""

    angle_names: tuple[str, ...]
    angles_deg: tuple[float, ...]
    sums: tuple[AngleSum, ...]
    side: SideCondition

    def __post_init__(self) -> None:
        in_triangles = {place for each in self.sums if each.total_deg == 180 for place in each.places}
        for place, (name, angle_deg) in enumerate(zip(self.angle_names, self.angles_deg, strict=True)):
            limit_deg = 180 if place in in_triangles else 360
            if not 0 < angle_deg < limit_deg:
                raise SurveyError(f"angle {name} is {angle_deg:g}°. It must lie between 0° and {limit_deg}°.")

    @property
    def condition_names(self) -> tuple[str, ...]:
        """A station's name is in brackets, a triangle's is its number, and the side condition is `s`."""
        return (*(each.name for each in self.sums), "s")

    def equations(self, about_arcsec: ArrayLike = 0.0) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Return A and w of A v = w, for corrections v in seconds, made linear about the trial ones given.

        w is the paper's: what should be minus what was observed, in seconds or in `LOG_UNIT`.
        """
        trial_arcsec = np.broadcast_to(np.asarray(about_arcsec, dtype=np.float64), len(self.angles_deg))
        coefficients = np.zeros((len(self.sums) + 1, len(self.angles_deg)))
        shortfalls = np.zeros(len(self.sums) + 1)
        for row, each in enumerate(self.sums):
            coefficients[row, list(each.places)] = 1
            shortfalls[row] = (
                each.total_deg - math.fsum(self.angles_deg[i] for i in each.places)
            ) * ARCSEC_PER_DEG
        shortfalls[-1] = math.log10(self.side.ratio) / LOG_UNIT
        for sign, places in ((1, self.side.above), (-1, self.side.below)):
            for place in places:
                angle_rad = math.radians(self.angles_deg[place] + trial_arcsec[place] / ARCSEC_PER_DEG)
                if not 0 < angle_rad < math.pi:
                    raise SurveyError(
                        f"angle {self.angle_names[place]} is adjusted out of its triangle. "
                        "Check the order of the angles, and the bases."
                    )
                coefficients[-1, place] = sign * _TABULAR_DIFFERENCE / math.tan(angle_rad)
                shortfalls[-1] -= sign * math.log10(math.sin(angle_rad)) / LOG_UNIT
        shortfalls[-1] += coefficients[-1] @ trial_arcsec
        return coefficients, shortfalls


def central_polygon(interior_deg: Sequence[float], exterior_deg: Sequence[float] = ()) -> Figure:
    """Return n triangles right round a centre (0), where the angles 3i meet.

    Station (i) holds angle 3i-2 and the triangle before's angle 3i-4. Exterior angles are (1) to (n).
    """
    count = _triangle_count(interior_deg, "a central polygon", least=3)
    stations = {f"({i + 1})": (3 * i, (3 * i - 2) % (3 * count)) for i in range(count)}
    centre = AngleSum("(0)", tuple(range(2, 3 * count, 3)), 360)
    sums = [*_triangles(count), centre]
    return _figure(_numbered(interior_deg), exterior_deg, stations, sums, _sine_rule(count, 1.0))


def open_polygon(
    interior_deg: Sequence[float],
    exterior_deg: Sequence[float] = (),
    *,
    first_base_m: float,
    last_base_m: float,
    gap_deg: float | None = None,
) -> Figure:
    """Return a fan of n triangles about a centre (0), from one base to another.

    The bases run from the centre to stations (1) and (n+1). `gap_deg`, if observed, closes the horizon at
    the centre and is listed after the interior angles. Exterior angles are (1) to (n+1).
    """
    count = _triangle_count(interior_deg, "an open polygon", least=1)
    stations = {f"({i + 1})": _within(3 * count, 3 * i, 3 * i - 2) for i in range(count + 1)}
    angles_deg, sums = _numbered(interior_deg), _triangles(count)
    if gap_deg is not None:
        angles_deg["(0)"] = gap_deg
        sums.append(AngleSum("(0)", (*range(2, 3 * count, 3), 3 * count), 360))
    side = _sine_rule(count, _base_ratio(first_base_m, last_base_m))
    return _figure(angles_deg, exterior_deg, stations, sums, side)


def triangle_chain(
    interior_deg: Sequence[float],
    exterior_deg: Sequence[float] = (),
    *,
    first_base_m: float,
    last_base_m: float,
) -> Figure:
    """Return a zigzag of n triangles on stations (P), (1) to (n) and (Q), from base P-1 to base n-Q.

    Triangle i has angle 3i-2 at station i-1, 3i at station i and 3i-1 at station i+1.
    """
    count = _triangle_count(interior_deg, "a chain", least=1)
    names = ["P", *range(1, count + 1), "Q"]
    stations = {f"({name})": _within(3 * count, 3 * i, 3 * i - 1, 3 * i - 5) for i, name in enumerate(names)}
    side = _sine_rule(count, _base_ratio(first_base_m, last_base_m))
    return _figure(_numbered(interior_deg), exterior_deg, stations, _triangles(count), side)


def braced_quadrilateral(interior_deg: Sequence[float], exterior_deg: Sequence[float] = ()) -> Figure:
    """Return a quadrilateral with both diagonals, its eight angles taken in order round it.

    Stations (1) to (4) hold angles 8 and 1, 2 and 3, 4 and 5, 6 and 7. Angles 1 and 2 stand on side 1-2.
    """
    if len(interior_deg) != 8:
        raise SurveyError(f"a braced quadrilateral has 8 interior angles, not {len(interior_deg)}.")
    stations = {f"({i + 1})": (2 * i, (2 * i - 1) % 8) for i in range(4)}
    triangles = [AngleSum(str(i + 1), tuple(range(2 * i, 2 * i + 4)), 180) for i in range(3)]
    side = SideCondition((0, 2, 4, 6), (1, 3, 5, 7))
    return _figure(_numbered(interior_deg), exterior_deg, stations, triangles, side)


def _figure(
    angles_deg: dict[str, float],
    exterior_deg: Sequence[float],
    stations: Mapping[str, tuple[int, ...]],
    sums: list[AngleSum],
    side: SideCondition,
) -> Figure:
    horizons = []
    if len(exterior_deg):
        if len(exterior_deg) != len(stations):
            raise SurveyError(
                f"the figure has {len(stations)} exterior angles, not {len(exterior_deg)}. Give all or none."
            )
        for place, (name, interior) in enumerate(stations.items(), start=len(angles_deg)):
            horizons.append(AngleSum(name, (*interior, place), 360))
        angles_deg = angles_deg | dict(zip(stations, exterior_deg, strict=True))
    return Figure(tuple(angles_deg), tuple(map(float, angles_deg.values())), (*horizons, *sums), side)


def _triangle_count(interior_deg: Sequence[float], figure: str, *, least: int) -> int:
    count, spare = divmod(len(interior_deg), 3)
    if spare or count < least:
        raise SurveyError(
            f"{figure} needs 3 interior angles for each triangle and at least {3 * least} in all, "
            f"not {len(interior_deg)}."
        )
    return count


def _numbered(interior_deg: Sequence[float]) -> dict[str, float]:
    return {str(number): angle_deg for number, angle_deg in enumerate(interior_deg, start=1)}


def _within(count: int, *places: int) -> tuple[int, ...]:
    return tuple(place for place in places if 0 <= place < count)


def _triangles(count: int) -> list[AngleSum]:
    return [AngleSum(str(i + 1), (3 * i, 3 * i + 1, 3 * i + 2), 180) for i in range(count)]


def _sine_rule(count: int, ratio: float) -> SideCondition:
    return SideCondition(tuple(range(0, 3 * count, 3)), tuple(range(1, 3 * count, 3)), ratio)


def _base_ratio(first_base_m: float, last_base_m: float) -> float:
    for which, base_m in (("first", first_base_m), ("last", last_base_m)):
        if not 0 < base_m < math.inf:
            raise SurveyError(f"the {which} base is {base_m:g}. It must be a positive length.")
    return last_base_m / first_base_m
