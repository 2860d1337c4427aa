"""A computed traverse, as text for the terminal and as files."""

import math
from pathlib import Path

import pandas as pd

from kensan.fieldwork.traverse_solving import Traverse
from kensan.notation import format_angle, format_bearing, format_number, round_to_units
from kensan.outputs import Content, write_files
from kensan.report.plan import draw_plan
from kensan.report.wording import count
from kensan.sheets import write_csv
from kensan.survey.angles import ARCSEC_PER_DEG

_METRES = {"m": 1.0, "ft": 0.3048}


def _length(value: float) -> str:
    return format_number(round(value, 4) + 0.0, 4)  # Adding zero drops the sign of -0.0.


def _azimuth(azimuth_deg: float) -> str:
    seconds = round_to_units(azimuth_deg * ARCSEC_PER_DEG) % (360 * ARCSEC_PER_DEG)
    return format_angle(seconds / ARCSEC_PER_DEG)


def _coordinate_lines(traverse: Traverse) -> list[str]:
    points = traverse.points[["point", "east", "north", "fixed"]].itertuples(index=False)
    rows = [("point", "east", "north", "")]
    rows += [(name, _length(east), _length(north), "fixed" * fixed) for name, east, north, fixed in points]
    a, b, c = (max(len(row[column]) for row in rows) for column in range(3))
    return [f"{name:<{a}}  {east:>{b}}  {north:>{c}}  {mark}".rstrip() for name, east, north, mark in rows]


def summary(traverse: Traverse) -> str:
    """Return the coordinates, the misclosures, any suspects, and what was assumed."""
    unit, error = traverse.unit, traverse.misclosure
    size = f"{count(len(traverse.legs), 'leg')}, {_length(traverse.legs['distance'].sum())} {unit}"
    lines = [f"{traverse.kind.capitalize()} traverse: {size}", "", *_coordinate_lines(traverse), ""]
    if traverse.angular_misclosure_arcsec is not None:
        lines.append(f"Angular misclosure: {round(traverse.angular_misclosure_arcsec, 1) + 0.0:+.1f}″")
    if error is None or traverse.ratio is None:
        lines.append("Misclosure: none can be found, as the traverse ends on no known point.")
    else:
        parts = f"east {_length(error.east_m)}, north {_length(error.north_m)}"
        lines.append(
            f"Misclosure: {_length(error.length_m)} {unit} ({parts}), shared by the {traverse.rule} rule"
        )
        lines.append(
            "Ratio: closes exactly" if math.isinf(traverse.ratio) else f"Ratio: 1 in {traverse.ratio:,.0f}"
        )
    if traverse.area is not None:
        lines.append(f"Area: {traverse.area:.2f} {unit}²")
    lines += [*traverse.failures, *(hint.text for hint in traverse.hints)]
    if traverse.failures and not traverse.hints:
        lines.append("No single observation could be picked out as the cause.")
    return "\n".join([*lines, *(f"Note: {note}" for note in traverse.notes)])


def _as_text(frame: pd.DataFrame) -> pd.DataFrame:
    written = frame.copy()
    for name in frame.select_dtypes(float):
        written[name] = frame[name].map("{:.7f}".format if name.endswith("_deg") else _length)
    return written


def _plan(traverse: Traverse) -> str:
    points, metres = traverse.points, _METRES[traverse.unit]

    def positions(east: str, north: str) -> dict[str, tuple[float, float]]:
        return dict(
            zip(points["point"], zip(points[east] * metres, points[north] * metres, strict=True), strict=True)
        )

    return draw_plan(
        positions("east", "north"),
        list(zip(traverse.legs["from"], traverse.legs["to"], strict=True)),
        title=Path(traverse.source).name,
        fixed=set(points["point"][points["fixed"]]),
        before=positions("unadjusted_east", "unadjusted_north") if traverse.failures else None,
        suspect=[(hint.stations[0], hint.stations[1]) for hint in traverse.hints if len(hint.stations) == 2],
    )


def write_traverse(traverse: Traverse, out_dir: Path) -> None:
    azimuths_deg = traverse.legs["adjusted_azimuth_deg"]
    spelt = {
        "adjusted_azimuth": azimuths_deg.map(_azimuth),
        "adjusted_bearing": azimuths_deg.map(format_bearing),
    }
    files: dict[str, Content] = {
        "coordinates.csv": lambda path: write_csv(path, _as_text(traverse.points)),
        "legs.csv": lambda path: write_csv(path, _as_text(traverse.legs).assign(**spelt)),
        "summary.txt": summary(traverse) + "\n",
        "plan.svg": _plan(traverse),
    }
    write_files(out_dir, "fieldwork", files, [Path(traverse.source)])
