"""Computing a user's traverse, from its file to frames."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Literal, get_args

import pandas as pd

from kensan.errors import InputError, KensanError, suggestion
from kensan.fieldwork.angles import AngleUnit
from kensan.fieldwork.traverse_directions import Directions, find_directions
from kensan.fieldwork.traverse_hints import Hint, find_hints
from kensan.fieldwork.traverse_route import Route, trace_route
from kensan.fieldwork.traverse_rows import read_rows
from kensan.read import ReadOptions
from kensan.survey import traverse as plane
from kensan.survey.angles import ARCSEC_PER_DEG
from kensan.survey.bearings import Turned
from kensan.survey.errors import SurveyError
from kensan.survey.traverse import Closure, Offset, Point, Rule

# Below this a misclosure prints as zero, and its ratio would be rounding noise.
_UNSEEN = 5e-5


@dataclass(frozen=True)
class Traverse:
    """A computed traverse. Lengths are in `unit`. A misclosure is None where nothing checks it."""

    source: str
    kind: Literal["loop", "link", "open"]
    rule: Rule
    unit: str
    points: pd.DataFrame
    legs: pd.DataFrame
    misclosure: Offset | None
    ratio: float | None  # N in "1 in N"
    angular_misclosure_arcsec: float | None
    area: float | None
    failures: tuple[str, ...]  # each limit that is exceeded
    hints: tuple[Hint, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Placed:
    points: dict[str, Point]
    unadjusted: dict[str, Point]
    corrections: dict[int, Offset]  # by leg
    whole: Closure | None  # from the first known point to the last
    sections: dict[tuple[str, str], Closure]  # from each known point to the next


def _place(route: Route, legs: Sequence[Offset], known: dict[str, Point], rule: Rule) -> _Placed:
    """Hold every known point, closing on each in turn. Legs beyond the outermost hang free."""
    order, names = list(range(len(legs))), route.names
    if route.is_loop:
        shift = next(index for index, name in enumerate(names) if name in known)
        order, names = order[shift:] + order[:shift], names[shift:-1] + names[: shift + 1]
    steps = [legs[index] for index in order]
    held = [index for index, name in enumerate(names) if name in known]

    def closed(first: int, last: int) -> Closure:
        return plane.close(steps[first:last], known[names[first]], known[names[last]], rule=rule)

    def walked(walk: Sequence[Offset]) -> dict[str, Point]:
        start = plane.offset(plane.misclosure(walk[: held[0]]), known[names[held[0]]])
        # A loop names its start twice, and the start is where it set out from.
        return dict(zip(names, plane.coordinates(start, walk), strict=True)) | {names[0]: start}

    corrections, sections = dict.fromkeys(order, Offset(0.0, 0.0)), {}
    for first, last in pairwise(held):
        sections[names[first], names[last]] = section = closed(first, last)
        corrections |= zip(order[first:last], section.corrections, strict=True)
    corrected = [plane.misclosure([legs[index], corrections[index]]) for index in order]
    whole = closed(held[0], held[-1]) if sections else None
    return _Placed(walked(corrected) | known, walked(steps), corrections, whole, sections)


def _points_frame(route: Route, placed: _Placed, known: dict[str, Point]) -> pd.DataFrame:
    rows = [
        (name, *placed.points[name], name in known, *placed.unadjusted[name])
        for name in dict.fromkeys(route.names)
    ]
    return pd.DataFrame(
        rows, columns=["point", "east", "north", "fixed", "unadjusted_east", "unadjusted_north"]
    )


def _legs_frame(
    route: Route, directions: Directions, legs: Sequence[Offset], placed: _Placed
) -> pd.DataFrame:
    rows = []
    for index, (row, after) in enumerate(pairwise(route.stations)):
        final = plane.offset(placed.points[row.station], placed.points[after.station])
        rows.append(
            {
                "from": row.station,
                "to": after.station,
                "distance": row.distance,
                "azimuth_deg": directions.adjusted_deg[index],
                "departure": legs[index].east_m,
                "latitude": legs[index].north_m,
                "departure_correction": placed.corrections[index].east_m,
                "latitude_correction": placed.corrections[index].north_m,
                "adjusted_distance": final.length_m,
                "adjusted_azimuth_deg": final.azimuth_deg,
            }
        )
    return pd.DataFrame(rows)


def _check_options(rule: str, turned: str | None, angles: str, limits: Sequence[float]) -> None:
    for word, choices in ((rule, Rule), (turned or "right", Turned), (angles, AngleUnit)):
        if word not in get_args(choices):
            raise KensanError(f"{word!r} is not one of the choices. {suggestion(word, get_args(choices))}")
    if not all(limit > 0 for limit in limits):
        raise KensanError("A limit must be above zero.")


def solve_traverse(
    path: Path,
    *,
    rule: Rule,
    turned: Turned | None,
    angles: AngleUnit,
    limit: float,
    angle_limit_arcsec: float,
    options: ReadOptions,
) -> Traverse:
    _check_options(rule, turned, angles, (limit, angle_limit_arcsec))
    read = read_rows(path, turned=turned, angles=angles, options=options)
    route, unit = trace_route(path, read.rows), read.length_unit
    directions = find_directions(route)
    notes = [*read.notes, *route.notes, *directions.notes]
    known = {name: route.known[name] for name in route.names if name in route.known}
    if not known:
        known = {route.names[0]: (0.0, 0.0)}
        notes.append(f"No station has coordinates, so {route.names[0]} was put at 0, 0.")
    legs = list(map(plane.leg, (row.distance or 0 for row in route.stations), directions.adjusted_deg))
    try:
        placed = _place(route, legs, known, rule)
    except SurveyError as error:
        raise InputError(path, str(error)) from error

    failures, angular_arcsec, whole = [], None, placed.whole
    if directions.misclosure_deg is not None:
        angular_arcsec = directions.misclosure_deg * ARCSEC_PER_DEG
        allowed = plane.angular_limit_arcsec(len(directions.checked), per_angle_arcsec=angle_limit_arcsec)
        if round(abs(angular_arcsec), 3) > allowed:
            failures.append(f"The angular misclosure is over the limit of {allowed:.0f}″.")
    angles_fail, hints = bool(failures), []
    if whole and whole.ratio < limit:
        failures.append(f"The misclosure is over the limit of 1 in {limit:,.0f}.")
    if whole and failures:
        hints = find_hints(
            route, directions, angles_fail=angles_fail, allowed=whole.length_m / limit, unit=unit
        )
    if failures and not hints and route.is_loop and route.stations[-1].line == route.stations[0].line:
        notes.append(
            f"The last leg was taken back to {route.names[0]}. If it ends elsewhere, add a row for its end."
        )
    for (start, end), section in placed.sections.items() if len(placed.sections) > 1 else ():
        told = f"From {start} to {end}, both held, the misclosure is {section.misclosure.length_m:.4f} {unit}"
        if section.ratio < limit:
            failures.append(f"{told}, over the limit.")
        else:
            notes.append(f"{told}.")
    return Traverse(
        source=str(path),
        kind="loop" if route.is_loop else "link" if whole else "open",
        rule=rule,
        unit=unit,
        points=_points_frame(route, placed, known),
        legs=_legs_frame(route, directions, legs, placed),
        misclosure=whole.misclosure if whole else None,
        ratio=None if whole is None else whole.ratio if whole.misclosure.length_m >= _UNSEEN else math.inf,
        angular_misclosure_arcsec=angular_arcsec,
        area=plane.area_m2([placed.points[name] for name in route.names]) if route.is_loop else None,
        failures=tuple(failures),
        hints=tuple(hints),
        notes=tuple(notes),
    )
