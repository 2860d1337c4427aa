"""`kensan adjust`: least squares for a user's plane network."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from kensan.cli.console import say
from kensan.cli.read_options import Decimal, Delimiter, Encoding


def adjust(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="GNU Gama local XML, or CSV or XLSX with the columns kind (fixed, point, angle, direction, "
            "distance or azimuth), station, backsight, target, value, sigma, east and north.",
        ),
    ],
    angles: Annotated[
        Literal["degrees", "gon", "packed"], typer.Option(help="Their unit in a sheet. Packed is DDD.MMSS.")
    ] = "degrees",
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="DIR", help="Folder for the tables and the plan.")
    ] = None,
) -> None:
    """Adjust a plane network by least squares, and print its coordinates."""
    from kensan import api
    from kensan.report.network import network_text

    network = api.adjust(
        file, angles=angles, encoding=encoding, delimiter=delimiter, decimal=decimal, out=out
    )
    say(network_text(network))
    if out:
        say(f"Tables and plan: {out}")
