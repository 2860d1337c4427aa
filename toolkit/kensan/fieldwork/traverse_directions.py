"""The azimuth of each leg of a route, with any angular misclosure shared equally."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from kensan.fieldwork.traverse_route import Route, fault
from kensan.fieldwork.traverse_rows import Row
from kensan.survey.angles import wrap_azimuth_deg
from kensan.survey.bearings import azimuths_from_deflections_deg
from kensan.survey.traverse import angular_misclosure_deg, coordinates, leg, offset


@dataclass(frozen=True)
class Directions:
    observed_deg: Sequence[float]
    adjusted_deg: Sequence[float]
    from_angles: bool = False
    misclosure_deg: float | None = None  # carried azimuth less known azimuth
    checked: range = range(0)  # the stations whose angles the misclosure tests
    fitted: bool = False  # swung onto the known points, for want of an azimuth
    notes: list[str] = field(default_factory=list)


def find_directions(route: Route) -> Directions:
    if any(row.deflection_deg is not None for row in route.stations):
        return _from_angles(route)
    azimuths_deg = []
    for row in route.stations[:-1]:
        if row.azimuth_deg is None:
            raise fault(route.path, row, f"the leg from {row.station} has no azimuth, bearing or angle.")
        azimuths_deg.append(wrap_azimuth_deg(row.azimuth_deg))
    end = route.stations[-1]
    unused = [row for row in (route.backsight, end) if row and row.azimuth_deg is not None]
    notes = [f"The azimuth on line {row.line} has no distance, and was not used." for row in unused]
    return Directions(azimuths_deg, azimuths_deg, notes=notes)


def _given_deg(route: Route, row: Row | None, after: Row | None) -> float | None:
    """Return the azimuth from one row's station to the next: as written, or else from coordinates."""
    if row and row.azimuth_deg is not None:
        return row.azimuth_deg
    if not (row and after and row.station in route.known and after.station in route.known):
        return None
    line = offset(route.known[row.station], route.known[after.station])
    if not line.length_m:
        raise fault(route.path, after, f"{row.station} and {after.station} have the same coordinates.")
    return line.azimuth_deg


def _turns_deg(route: Route, has_backsight: bool) -> dict[int, float]:
    """Return the deflection at each station that has one. A loop's closing angle goes to its end."""
    turns = {i: row.deflection_deg for i, row in enumerate(route.stations) if row.deflection_deg is not None}
    last = len(route.stations) - 1
    for index, row in enumerate(route.stations[1:-1], 1):
        if index not in turns:
            raise fault(route.path, row, f"there is no angle at {row.station}.")
    if route.is_loop and not has_backsight and 0 in turns:
        closing_deg = turns.pop(0)
        if turns.setdefault(last, closing_deg) != closing_deg:
            raise fault(route.path, route.stations[-1], f"{route.names[0]} has two different angles.")
    return turns


def _carried_deg(turns_deg: Mapping[int, float], legs: int, anchor: tuple[int, float]) -> list[float]:
    """Return the legs' azimuths, given that of one line: a leg, the backsight (-1) or the foresight."""
    lines_deg = azimuths_from_deflections_deg(0, (turns_deg.get(i, 0.0) for i in range(legs + 1)))
    swing_deg = anchor[1] - lines_deg[anchor[0] + 1]
    return [wrap_azimuth_deg(line_deg + swing_deg) for line_deg in lines_deg[1:-1]]


def _fitted_deg(route: Route, turns_deg: Mapping[int, float]) -> float | None:
    """Return the first leg's azimuth that lines the route up with two known points, if it has two."""
    names = route.names[:-1] if route.is_loop else route.names
    held = [index for index, name in enumerate(names) if name in route.known]
    if len(held) < 2:
        return None
    azimuths_deg = _carried_deg(turns_deg, len(route.stations) - 1, (0, 0.0))
    points = coordinates((0, 0), map(leg, (row.distance or 0 for row in route.stations), azimuths_deg))
    wanted = offset(route.known[names[held[0]]], route.known[names[held[-1]]])
    return wanted.azimuth_deg - offset(points[held[0]], points[held[-1]]).azimuth_deg


def _from_angles(route: Route) -> Directions:
    last, notes = len(route.stations) - 1, []
    sights = pairwise([route.backsight, *route.stations, route.foresight])
    given = {i: deg for i, pair in enumerate(sights, -1) if (deg := _given_deg(route, *pair)) is not None}
    if route.is_loop and -1 in given and route.backsight and route.backsight.station == route.names[-2]:
        given.setdefault(last - 1, given.pop(-1))  # The backsight is the loop's own last leg.
    turns = _turns_deg(route, -1 in given)
    onto_first_leg = route.foresight is None or route.foresight.station == route.names[1]
    is_ring = route.is_loop and last in turns and onto_first_leg
    for line, station, name in ((-1, 0, "backsight"), (last, last, "foresight")):
        row = route.stations[station]
        if line in given and station not in turns:
            del given[line]
            notes.append(f"There is no angle at {row.station}, so its {name} was not used.")
        elif station in turns and line not in given and not (is_ring and station):
            notes.append(f"The angle at {row.station} was not used: its {name} has no known direction.")
    if is_ring and last in given:
        given.setdefault(0, given.pop(last))

    lines = sorted(given)
    used = lines[:1] if is_ring else lines[:1] + lines[-1:]
    spare = [route.stations[i] for i in lines if i not in used]
    if written := [str(row.line) for row in spare if row.azimuth_deg is not None]:
        notes.append(f"The angles were used, and not the azimuth on line {', '.join(written)}.")
    checked, misclosure_deg = range(0), None
    if is_ring or len(lines) > 1:
        checked = range(1, last + 1) if is_ring else range(lines[0] + 1, lines[-1] + 1)
        first_deg, closing_deg = (0.0, 0.0) if is_ring else (given[lines[0]], given[lines[-1]])
        misclosure_deg = angular_misclosure_deg(first_deg, (turns[i] for i in checked), closing_deg)
    adjusted = turns | {i: turns[i] - (misclosure_deg or 0) / len(checked) for i in checked}

    fitted_deg = None if lines else _fitted_deg(route, adjusted)
    anchor = (lines[0], given[lines[0]]) if lines else (0, fitted_deg or 0.0)
    if not lines:
        how = (
            "the first leg was taken as north" if fitted_deg is None else "the known points set the direction"
        )
        notes.append(f"No azimuth is given, so {how}.")
    observed_deg, adjusted_deg = _carried_deg(turns, last, anchor), _carried_deg(adjusted, last, anchor)
    return Directions(
        observed_deg, adjusted_deg, True, misclosure_deg, checked, fitted_deg is not None, notes
    )
