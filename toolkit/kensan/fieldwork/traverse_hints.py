"""Saying in words which observation would explain a traverse that does not close."""

from collections.abc import Sequence
from dataclasses import dataclass

from kensan.fieldwork.traverse_directions import Directions
from kensan.fieldwork.traverse_route import Route
from kensan.notation import format_angle, format_bearing
from kensan.survey import traverse_blunders as blunders
from kensan.survey.angles import wrap_azimuth_deg
from kensan.survey.traverse import Offset, leg, misclosure, offset

# To be named, an observation must account for most of the misclosure and fit about as well as the best.
_MOST_LEFT = 0.25
_RIVAL_FACTOR = 3
_MOST_HINTS = 3


@dataclass(frozen=True)
class Hint:
    stations: tuple[str, ...]  # a leg's two ends, or the station of an angle
    text: str


def find_hints(
    route: Route, directions: Directions, *, angles_fail: bool, allowed: float, unit: str
) -> list[Hint]:
    """Return the likeliest blunders, best first. `allowed` is the linear misclosure that would pass."""
    names = route.names
    held = [index for index, name in enumerate(names) if name in route.known]
    if route.is_loop:
        first, last, span = 0, len(names) - 1, Offset(0, 0)
    elif len(held) > 1 and not directions.fitted:
        first, last = held[0], held[-1]
        span = offset(route.known[names[first]], route.known[names[last]])
    else:
        return []
    azimuths_deg = directions.observed_deg if angles_fail else directions.adjusted_deg
    legs = [leg(route.stations[i].distance or 0, azimuths_deg[i]) for i in range(first, last)]
    if angles_fail:
        tried = blunders.suspect_angles(legs, span, angular_misclosure_deg=directions.misclosure_deg)
        suspects = [suspect for suspect in tried if suspect.position + first in directions.checked]
        # A wrong closing angle moves no point, so the legs' own misclosure is no yardstick here.
        most_left = max(allowed, _MOST_LEFT * min((s.remaining_m for s in suspects[1:]), default=0))
    else:
        suspects = blunders.suspect_distances(legs, span)
        if not directions.from_angles:
            suspects += blunders.suspect_azimuths(legs, span)
        elif directions.misclosure_deg is None:
            suspects += blunders.suspect_angles(legs, span)
        error = misclosure(legs, span).length_m
        most_left = min(_MOST_LEFT * error, max(allowed, error / 100))
    return [
        _hint(route, suspect, first, azimuths_deg, unit)
        for suspect in _likeliest(suspects, most_left, allowed)
    ]


def _likeliest(
    suspects: Sequence[blunders.Suspect], most_left: float, allowed: float
) -> list[blunders.Suspect]:
    fitting = sorted((s for s in suspects if s.remaining_m <= most_left), key=lambda s: s.remaining_m)
    rivals = [s for s in fitting if s.remaining_m <= max(_RIVAL_FACTOR * fitting[0].remaining_m, allowed / 2)]
    return rivals[:_MOST_HINTS]


def _hint(
    route: Route, suspect: blunders.Suspect, first: int, azimuths_deg: Sequence[float], unit: str
) -> Hint:
    index = first + suspect.position
    row, ends = route.stations[index], tuple(route.names[index : index + 2])
    if suspect.kind == "angle":
        ends, side = ends[:1], "right" if suspect.correction > 0 else "left"
        what = f"the angle at {row.station}"
        change = f"a turn of {format_angle(abs(suspect.correction))} more to the {side}"
    elif suspect.kind == "distance":
        what = f"the distance from {ends[0]} to {ends[1]}"
        change = f"{(row.distance or 0) + suspect.correction:.3f} for {row.distance:.3f}"
    else:
        right_deg = wrap_azimuth_deg(azimuths_deg[index] + suspect.correction)
        what = f"the direction from {ends[0]} to {ends[1]}"
        change = f"{format_angle(right_deg)} ({format_bearing(right_deg)})"
    left = f"a misclosure of {suspect.remaining_m:.4f} {unit}"
    return Hint(ends, f"Check {what} (line {row.line}): {change} would leave {left}.")
