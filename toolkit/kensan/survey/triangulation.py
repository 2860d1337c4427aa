"""Simple triangulation: base lines, angle corrections by equal shares, and sides by the sine rule.

For the rigorous adjustment of a figure, side conditions included, use the correlates or least squares.
"""

import math
from collections.abc import Iterable, Sequence
from statistics import fmean

from kensan.survey.angles import ARCSEC_PER_DEG
from kensan.survey.errors import SurveyError

STEEL_EXPANSION_PER_C = 0.0000117


def base_mean_m(measurements_m: Sequence[float]) -> float:
    """Return the length of a base line from repeated measurements of equal weight."""
    if len(measurements_m) == 0:
        raise SurveyError("A base line needs at least one measurement.")
    return fmean(measurements_m)


def temperature_correction_m(
    length_m: float,
    temperature_c: float,
    *,
    standard_c: float = 15.0,
    expansion_per_c: float = STEEL_EXPANSION_PER_C,
) -> float:
    """Return what to add to a taped length. A warm tape is long, and so reads short."""
    return expansion_per_c * (temperature_c - standard_c) * length_m


def _share_equally(angles_deg: Sequence[float], total_deg: float) -> tuple[float, ...]:
    share_deg = (total_deg - math.fsum(angles_deg)) / len(angles_deg)
    return tuple(angle + share_deg for angle in angles_deg)


def adjust_station_deg(parts_deg: Sequence[float], whole_deg: float) -> tuple[tuple[float, ...], float]:
    """Return adjacent angles and their separately measured whole, each corrected by an equal share."""
    if len(parts_deg) == 0:
        raise SurveyError("A station needs at least one angle besides the whole.")
    share_deg = (whole_deg - math.fsum(parts_deg)) / (len(parts_deg) + 1)
    return tuple(part + share_deg for part in parts_deg), whole_deg - share_deg


def adjust_horizon_deg(angles_deg: Sequence[float]) -> tuple[float, ...]:
    """Return the angles round a station, corrected by equal shares to make 360°."""
    if len(angles_deg) < 2:
        raise SurveyError("It takes at least two angles to close the horizon.")
    return _share_equally(angles_deg, 360)


def adjust_triangle_deg(angles_deg: Sequence[float], *, excess_arcsec: float = 0.0) -> tuple[float, ...]:
    """Return three angles, corrected by equal shares to make 180° and any spherical excess."""
    if len(angles_deg) != 3:
        raise SurveyError(f"A triangle has 3 angles, not {len(angles_deg)}.")
    return _share_equally(angles_deg, 180 + excess_arcsec / ARCSEC_PER_DEG)


def adjust_quadrilateral_deg(angles_deg: Sequence[float]) -> tuple[float, ...]:
    """Return the eight angles of a braced quadrilateral, corrected for the angle conditions only.

    The angles go round the figure, each pair standing on one side, so that 1 + 2 = 5 + 6,
    3 + 4 = 7 + 8, and all make 360°.
    """
    if len(angles_deg) != 8:
        raise SurveyError(f"A braced quadrilateral has 8 angles, not {len(angles_deg)}.")
    shared = _share_equally(angles_deg, 360)
    pairs = [shared[first] + shared[first + 1] for first in range(0, 8, 2)]
    return tuple(angle + (pairs[(i // 2 + 2) % 4] - pairs[i // 2]) / 4 for i, angle in enumerate(shared))


def _check_triangle(known_m: float, opposite_known_deg: float, opposite_wanted_deg: float) -> None:
    """Raise SurveyError unless a triangle can have this side and these two angles."""
    if not known_m > 0:
        raise SurveyError(f"A side must be longer than zero, not {known_m}.")
    if not 0 < opposite_known_deg < opposite_known_deg + opposite_wanted_deg < 180:
        raise SurveyError(f"No triangle has angles of {opposite_known_deg:g}° and {opposite_wanted_deg:g}°.")


def side_m(known_m: float, opposite_known_deg: float, opposite_wanted_deg: float) -> float:
    """Return a side by the sine rule, from a known side and the angles that face the two."""
    _check_triangle(known_m, opposite_known_deg, opposite_wanted_deg)
    return known_m * math.sin(math.radians(opposite_wanted_deg)) / math.sin(math.radians(opposite_known_deg))


def side_chain_m(base_m: float, triangles_deg: Iterable[tuple[float, float]]) -> tuple[float, ...]:
    """Return the side that each triangle hands on. Each gives the two angles that `side_m` takes."""
    sides_m = [base_m]
    for angles_deg in triangles_deg:
        sides_m.append(side_m(sides_m[-1], *angles_deg))
    return tuple(sides_m[1:])


def precision_ratio(error_m: float, length_m: float) -> float:
    """Return N in "1 in N", which is infinite when there is no error."""
    return length_m / abs(error_m) if error_m else math.inf


def check_base_ratio(measured_m: float, computed_m: float) -> float:
    """Return N in "1 in N" for a check base, measured and also computed through the chain."""
    return precision_ratio(measured_m - computed_m, measured_m)
