"""An adjusted network as text for the terminal, and as tables and a plan in a folder."""

from fractions import Fraction
from pathlib import Path

import pandas as pd
from rich.cells import cell_len

from kensan.fieldwork.network_frames import AdjustedNetwork
from kensan.notation import format_angle
from kensan.outputs import Content, write_files
from kensan.report.plan import draw_plan
from kensan.sheets import write_csv

_HUNDREDTH_SECOND = Fraction(1, 360_000)


def network_text(network: AdjustedNetwork) -> str:
    """Coordinates are in the file's own axes."""
    points = network.points
    axes = ("x", "y") if "x_m" in points else ("east", "north")
    shown = {"point": points.point} | {axis: _fixed_point(points[f"{axis}_m"], 4) for axis in axes}
    for axis in axes:
        shown[f"sd {axis} (mm)"] = _fixed_point(points[f"sigma_{axis}_m"] * 1000, 1).mask(
            points.fixed, "fixed"
        )
    summary = (
        f"Observations: {len(network.observations):,}. Degrees of freedom: {network.degrees_of_freedom:,}."
    )
    if network.sigma0 is not None:
        summary += f" Standard deviation of unit weight: {network.sigma0:.2f}."
    return "\n".join([_aligned(pd.DataFrame(shown)), "", summary, *network.notes])


def write_network(network: AdjustedNetwork, folder: Path) -> None:
    points = network.points.copy()
    for column in points.select_dtypes(float):
        points[column] = _fixed_point(points[column], 1 if column.endswith("_deg") else 4)
    files: dict[str, Content] = {
        "coordinates.csv": lambda path: write_csv(path, points),
        "residuals.csv": lambda path: write_csv(path, _residual_table(network.observations)),
        "summary.txt": network_text(network) + "\n",
        "plan.svg": _plan(network),
    }
    write_files(folder, "fieldwork", files, [Path(network.source)])


def _fixed_point(values: pd.Series, places: int) -> pd.Series:
    return values.map(lambda value: "" if pd.isna(value) else f"{value:z.{places}f}")


def _aligned(table: pd.DataFrame) -> str:
    rows = [list(table.columns), *table.to_numpy().tolist()]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        lines.append("  ".join([row[0] + gaps[0], *map(str.__add__, gaps[1:], row[1:])]))
    return "\n".join(lines)


def _residual_table(observations: pd.DataFrame) -> pd.DataFrame:
    table, angular = observations.copy(), observations.unit == "arcsec"
    for column in ("observed", "adjusted"):
        angles = table[column][angular].map(lambda degrees: format_angle(degrees, _HUNDREDTH_SECOND))
        table[column] = _fixed_point(table[column], 4).mask(angular, angles)
    for column in ("correction", "sigma"):
        table[column] = _fixed_point(table[column], 4).mask(angular, _fixed_point(table[column], 3))
    for column in ("redundancy", "standardized"):
        table[column] = _fixed_point(table[column], 2)
    return table


def _plan(network: AdjustedNetwork) -> str:
    points, observations = list(network.points.itertuples()), network.observations
    return draw_plan(
        {each.point: (each.east_m, each.north_m) for each in points},
        _sights(observations),
        title=Path(network.source).name,
        fixed={each.point for each in points if each.fixed},
        ellipses={
            each.point: (each.semi_major_m, each.semi_minor_m, each.major_azimuth_deg)
            for each in points
            if not each.fixed
        },
        suspect=_sights(observations[observations.suspect]),
    )


def _sights(observations: pd.DataFrame) -> list[tuple[str, str]]:
    return [
        (each.station, end)
        for each in observations.itertuples()
        for end in (each.backsight, each.target)
        if end
    ]
