"""`kensan adjust`: least squares for a user's plane network."""

from pathlib import Path
from typing import Annotated

import typer

from kensan.cli.console import say


def adjust(
    file: Annotated[Path, typer.Argument(help="Points and observations: CSV, XLSX or GNU Gama local XML.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Write coordinates, residuals and a plan here."),
    ] = None,
) -> None:
    """Adjust a plane network by least squares, and print its coordinates to 0.1 mm."""
    from kensan.fieldwork.network_frames import adjust_file
    from kensan.report.network import network_text, write_network

    network = adjust_file(file)
    say(network_text(network))
    if output is not None:
        write_network(network, output)
        say(f"Wrote coordinates.csv, residuals.csv and network.svg in {output}")
