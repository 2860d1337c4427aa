"""Which one observation would explain a traverse's gross misclosure.

Each function tries every observation of its kind, gives it the value that closes the traverse best,
and returns the trials with the best first. Parallel legs cannot be told apart, so look at the runner-up.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from kensan.survey.angles import wrap_signed_deg
from kensan.survey.traverse import Offset, Point, coordinates, leg, misclosure, offset


@dataclass(frozen=True)
class Suspect:
    kind: Literal["distance", "azimuth", "angle"]
    position: int  # of the leg, or for an angle of the station, from 0
    correction: float  # metres for a distance; otherwise degrees, clockwise
    remaining_m: float  # the misclosure that is left


def _ranked(suspects: Iterable[Suspect]) -> list[Suspect]:
    return sorted(suspects, key=lambda suspect: suspect.remaining_m)


def suspect_distances(legs: Sequence[Offset], span: Point = (0.0, 0.0)) -> list[Suspect]:
    """A wrong distance leaves a misclosure parallel to its leg."""
    error = misclosure(legs, span)
    suspects = []
    for index, step in enumerate(legs):
        across_m, along_m = leg(error.length_m, error.azimuth_deg - step.azimuth_deg)
        if along_m < step.length_m:
            suspects.append(Suspect("distance", index, -along_m, abs(across_m)))
    return _ranked(suspects)


def suspect_azimuths(legs: Sequence[Offset], span: Point = (0.0, 0.0)) -> list[Suspect]:
    """A wrong azimuth or quadrant leaves a gap that its leg, turned, would just fill."""
    error = misclosure(legs, span)
    suspects = []
    for index, step in enumerate(legs):
        gap = offset(error, step)
        turn_deg = wrap_signed_deg(gap.azimuth_deg - step.azimuth_deg)
        suspects.append(Suspect("azimuth", index, turn_deg, abs(gap.length_m - step.length_m)))
    return _ranked(suspects)


def suspect_angles(
    legs: Sequence[Offset], span: Point = (0.0, 0.0), *, angular_misclosure_deg: float | None = None
) -> list[Suspect]:
    """A wrong angle swings the rest of the traverse about its station.

    `legs` come from the uncorrected angles. An angular misclosure, if there is one, fixes the swing.
    """
    points = coordinates((0.0, 0.0), legs)
    suspects = []
    for index, station in enumerate(points):
        reached, wanted = offset(station, points[-1]), offset(station, span)
        if angular_misclosure_deg is None:
            turn_deg = wrap_signed_deg(wanted.azimuth_deg - reached.azimuth_deg)
        else:
            turn_deg = -angular_misclosure_deg
        swung = leg(reached.length_m, reached.azimuth_deg + turn_deg)
        suspects.append(Suspect("angle", index, turn_deg, math.dist(swung, wanted)))
    return _ranked(suspects)
