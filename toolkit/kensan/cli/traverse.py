"""`kensan traverse`: a user's own traverse."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from kensan.cli import console
from kensan.cli.read_options import Decimal, Delimiter, Encoding


def traverse(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="CSV or XLSX with the columns station, distance, and one of azimuth, bearing, angle, "
            "interior or deflection. Known points also have east and north.",
        ),
    ],
    rule: Annotated[
        Literal["compass", "transit", "equal", "west-south"],
        typer.Option(help="How to share the misclosure."),
    ] = "compass",
    turned: Annotated[
        Literal["right", "left"] | None,
        typer.Option(
            help="Which way angles go from the backsight; left for a clockwise loop's interior angles."
        ),
    ] = None,
    angles: Annotated[
        Literal["degrees", "gon", "packed"], typer.Option(help="Their unit. Packed is DDD.MMSS.")
    ] = "degrees",
    limit: Annotated[float, typer.Option(metavar="N", help="Allow a misclosure of 1 in N.")] = 5000,
    angle_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Allow this times the root of the number of angles.")
    ] = 60,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="DIR", help="Folder for the tables and the plan.")
    ] = None,
) -> None:
    """Compute a traverse, and print its coordinates and misclosure."""
    from kensan import api
    from kensan.report.traverse import summary

    result = api.traverse(
        file,
        rule=rule,
        turned=turned,
        angles=angles,
        limit=limit,
        angle_limit_arcsec=angle_limit,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        out=out,
    )
    console.say(summary(result))
    if out:
        console.say(f"Tables and plan: {out}")
