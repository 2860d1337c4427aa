"""Azimuths and quadrant bearings, and carrying a direction along a line of stations.

An observed angle is turned from the backsight to the foresight, to the right (clockwise) unless
`turned="left"`. A loop's interior angles are observed angles: turned right if the loop runs
anticlockwise, and left if it runs clockwise. A deflection is positive to the right.
"""

from collections.abc import Iterable, Sequence
from math import fsum
from typing import Literal, NamedTuple

from kensan.survey.angles import wrap_azimuth_deg, wrap_signed_deg
from kensan.survey.errors import SurveyError

Quadrant = Literal["NE", "SE", "SW", "NW"]
Turned = Literal["right", "left"]

# Where each quadrant's scale has its zero, and whether it grows clockwise (1) or not (-1).
_SCALES: dict[Quadrant, tuple[int, int]] = {"NE": (0, 1), "SE": (180, -1), "SW": (180, 1), "NW": (360, -1)}


class Bearing(NamedTuple):
    """An angle of up to 90° from the meridian: S 6° W is `Bearing("SW", 6)`."""

    quadrant: Quadrant
    angle_deg: float


def _sign(turned: Turned) -> int:
    if turned not in ("right", "left"):
        raise SurveyError(f"An angle is turned 'right' or 'left', not {turned!r}.")
    return 1 if turned == "right" else -1


def _scale(bearing: Bearing) -> tuple[int, int]:
    if bearing.quadrant not in _SCALES or not 0 <= bearing.angle_deg <= 90:
        raise SurveyError(f"A bearing is NE, SE, SW or NW and 0° to 90°, not {bearing[0]} {bearing[1]:g}°.")
    return _SCALES[bearing.quadrant]


def to_bearing(azimuth_deg: float) -> Bearing:
    """Return the quadrant bearing. A cardinal direction goes with the quadrant clockwise of it."""
    wrapped_deg = wrap_azimuth_deg(azimuth_deg)
    quadrant = list(_SCALES)[int(wrapped_deg // 90)]
    return Bearing(quadrant, abs(wrapped_deg - _SCALES[quadrant][0]))


def to_azimuth_deg(bearing: Bearing) -> float:
    zero_deg, sense = _scale(bearing)
    return wrap_azimuth_deg(zero_deg + sense * bearing.angle_deg)


def back_azimuth_deg(azimuth_deg: float) -> float:
    return wrap_azimuth_deg(azimuth_deg + 180)


def deflection_deg(observed_deg: float, *, turned: Turned = "right") -> float:
    """Return the deflection, positive to the right, that an observed angle amounts to."""
    return wrap_signed_deg(_sign(turned) * (observed_deg - 180))


def azimuths_from_deflections_deg(first_deg: float, deflections_deg: Iterable[float]) -> tuple[float, ...]:
    """Return the first azimuth, and the one that follows each deflection."""
    azimuths_deg = [wrap_azimuth_deg(first_deg)]
    for turn_deg in deflections_deg:
        azimuths_deg.append(wrap_azimuth_deg(azimuths_deg[-1] + turn_deg))
    return tuple(azimuths_deg)


def azimuths_from_angles_deg(
    first_deg: float, observed_deg: Iterable[float], *, turned: Turned = "right"
) -> tuple[float, ...]:
    """Return the first azimuth, and the one that follows each observed angle."""
    turns_deg = (deflection_deg(angle, turned=turned) for angle in observed_deg)
    return azimuths_from_deflections_deg(first_deg, turns_deg)


def azimuths_from_interior_deg(
    first_deg: float, interior_deg: Iterable[float], *, clockwise: bool
) -> tuple[float, ...]:
    """Return the first azimuth, and the one that follows each interior angle of a loop."""
    return azimuths_from_angles_deg(first_deg, interior_deg, turned="left" if clockwise else "right")


def interior_misclosure_deg(interior_deg: Sequence[float]) -> float:
    """Return the sum of a polygon's interior angles, less what it should be."""
    if len(interior_deg) < 3:
        raise SurveyError(f"A polygon has at least 3 angles, not {len(interior_deg)}.")
    return fsum(interior_deg) - 180 * (len(interior_deg) - 2)


def dial_bearing(previous: Bearing, observed_deg: float, *, turned: Turned = "right") -> Bearing:
    """Return the next bearing as Andō's cardboard dial of 1937 finds it, without forming an azimuth.

    The disc gives whole degrees. The minutes and seconds of the previous bearing are added to the
    observed angle's in the disc's NE and SW quadrants, and taken off in the other two. The result
    stands in the card's NE and SW quadrants, and is taken from 1° in the other two.
    """
    zero_deg, sense = _scale(previous)
    side = _sign(turned)  # For angles to the left, the card's full circle is numbered anticlockwise.
    disc_mark, previous_part = divmod(previous.angle_deg, 1)
    arrow_mark, observed_part = divmod(observed_deg, 1)
    carry, part = divmod(side * observed_part + sense * previous_part, 1)
    # The arrow is the disc's south point, since the angle is turned from the backsight.
    card_mark = (side * arrow_mark + zero_deg + sense * disc_mark - 180 + carry) % 360
    quadrant, whole_deg = to_bearing(card_mark)
    as_it_stands = _SCALES[quadrant][1] > 0
    return Bearing(quadrant, whole_deg + part if as_it_stands else whole_deg - 1 + (1 - part))
