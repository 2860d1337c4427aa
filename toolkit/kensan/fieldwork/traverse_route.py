"""From the rows of a traverse file, in any of its layouts, to one route."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from kensan.errors import InputError
from kensan.fieldwork.traverse_rows import Row
from kensan.survey.traverse import Point


@dataclass(frozen=True)
class Route:
    """Stations in the order walked. All but the last have a distance, and a loop ends on its start."""

    path: Path
    stations: list[Row]
    backsight: Row | None  # sighted from the first station, but not measured to
    foresight: Row | None  # likewise from the last
    known: dict[str, Point]
    notes: list[str]

    @property
    def names(self) -> list[str]:
        return [row.station for row in self.stations]

    @property
    def is_loop(self) -> bool:
        return self.stations[0].station == self.stations[-1].station


def fault(path: Path, row: Row, cause: str) -> InputError:
    return InputError(path, cause, f"line {row.line}")


def _is_observed(row: Row) -> bool:
    return (row.distance, row.azimuth_deg, row.deflection_deg) != (None, None, None)


def _named(path: Path, rows: Sequence[Row]) -> list[Row]:
    """Number the stations of a file that names none, and join legs written between their stations."""
    if not any(row.station for row in rows):
        return [replace(row, station=str(number)) for number, row in enumerate(rows, 1)]
    staggered = all(row.distance is None for row in rows if row.station)
    named: list[Row] = []
    for row in rows:
        if row.station:
            named.append(row)
        elif staggered and named and named[-1].distance is None and row.deflection_deg is None:
            azimuth_deg = named[-1].azimuth_deg if row.azimuth_deg is None else row.azimuth_deg
            named[-1] = replace(named[-1], distance=row.distance, azimuth_deg=azimuth_deg)
        else:
            raise fault(path, row, "the station has no name. Name it, or start the row with # to skip it.")
    return named


def _known(path: Path, rows: Sequence[Row]) -> dict[str, Point]:
    known: dict[str, Point] = {}
    for row in rows:
        if row.point and known.setdefault(row.station, row.point) != row.point:
            raise fault(path, row, f"{row.station} already has other coordinates.")
    return known


def _from_legs(path: Path, rows: Sequence[Row]) -> list[Row]:
    """Turn rows that name both ends of a leg into a row for each station."""
    legs = [row for row in rows if row.to or _is_observed(row)]
    for before, row in pairwise(legs):
        if before.to and before.to != row.station:
            cause = f"this leg starts at {row.station}, but the one before ends at {before.to}."
            raise fault(path, row, f"{cause} List the legs in order, or use `kensan adjust` for a network.")
    return [*legs, Row(legs[-1].line, legs[-1].to)] if legs[-1].to else legs


def _lists_arrivals(rows: Sequence[Row]) -> bool:
    """Say whether each row has the leg that reaches its station, the first row being the bare start."""
    return rows[0].distance is None and rows[-1].distance is not None and rows[1].point is None


def _as_departures(rows: Sequence[Row]) -> list[Row]:
    moved = [
        replace(row, line=after.line, distance=after.distance, azimuth_deg=after.azimuth_deg)
        for row, after in pairwise(rows)
    ]
    return [*moved, replace(rows[-1], distance=None, azimuth_deg=None)]


def _check(route: Route) -> None:
    stations, known = route.stations, route.known
    for row, after in pairwise(stations):
        if row.distance is None or row.station == after.station:
            cause = "has no distance" if row.distance is None else "goes nowhere"
            raise fault(route.path, row, f"the leg from {row.station} to {after.station} {cause}.")
    # A first or last distance that was left out looks like a sight to a reference point.
    for sighted, end in ((route.backsight, stations[0]), (route.foresight, stations[-1])):
        if sighted is None or sighted.station in route.names[1:-1]:
            continue
        if end.station not in known and (sighted.station in known or end.deflection_deg is None):
            row = sighted if sighted is route.backsight else end
            raise fault(route.path, row, f"the leg from {row.station} has no distance.")
    seen: set[str] = set()
    for row in stations[:-1] if route.is_loop else stations:
        if row.station in seen:
            raise fault(route.path, row, f"{row.station} comes twice. Use `kensan adjust` for a network.")
        seen.add(row.station)


def trace_route(path: Path, rows: Sequence[Row]) -> Route:
    if all(row.distance is None for row in rows):
        raise InputError(path, "no row has a distance.")
    rows, notes = _named(path, rows), []
    known = _known(path, rows)
    if any(row.to for row in rows):
        rows = _from_legs(path, rows)
        if any(row.point and row.to and not row.backsight for row in rows[1:]):
            notes.append("Coordinates on a leg's row were taken as those of its start.")
    elif _lists_arrivals(rows) and rows[0].azimuth_deg is None:
        rows = _as_departures(rows)
        notes.append("Each distance was taken to run from the station on the row above.")
    measured = [index for index, row in enumerate(rows) if row.distance is not None]
    before, stations, after = (
        rows[: measured[0]],
        rows[measured[0] : measured[-1] + 2],
        rows[measured[-1] + 2 :],
    )
    start = stations[0]
    if stations[-1].distance is not None:
        if len(stations) < 3:
            raise fault(path, stations[-1], "the last leg has no end. Add a row that names its station.")
        stations.append(Row(start.line, start.station))
    names = {row.station for row in stations}
    before = [row for row in before if _is_observed(row) or row.station not in names]
    if start.backsight and start.backsight not in names:
        listed = [row for row in before if row.station == start.backsight]
        before = [row for row in before if row not in listed] + (listed or [Row(start.line, start.backsight)])
    for row in (*before[:-1], *after[1:]):
        if _is_observed(row):
            raise fault(path, row, f"the leg from {row.station} has no distance.")
    route = Route(path, stations, before[-1] if before else None, after[0] if after else None, known, notes)
    _check(route)
    sighted = {row.station for row in (route.backsight, route.foresight) if row}
    if unused := [name for name in known if name not in names | sighted]:
        notes.append(f"Not on the route, and not used: {', '.join(unused)}.")
    return route
