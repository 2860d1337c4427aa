"""`kensan table`: list the catalogue, or regenerate a table of it."""

import io
import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from kensan.errors import KensanError


class RoundingRule(StrEnum):
    nearest = "nearest"
    even = "even"
    truncate = "truncate"


def table(
    name: Annotated[str | None, typer.Argument(help="The table. Leave it out to list the catalogue.")] = None,
    start: Annotated[
        str | None, typer.Option("--from", metavar="A", help="First argument. Degrees unless marked: 17°30'.")
    ] = None,
    stop: Annotated[str | None, typer.Option("--to", metavar="B", help="Last argument, included.")] = None,
    step: Annotated[str | None, typer.Option(metavar="S", help="Step, such as 0.01, 1' or 10\".")] = None,
    places: Annotated[int | None, typer.Option(metavar="N", help="Decimal places.")] = None,
    rounding: Annotated[
        RoundingRule, typer.Option(help="Ties go away from zero (nearest) or to the even digit.")
    ] = RoundingRule.nearest,
    truncate: Annotated[bool, typer.Option("--truncate", help="Short for --rounding truncate.")] = False,
    differences: Annotated[
        bool, typer.Option("--differences", help="Add differences to the next row.")
    ] = False,
    proportional_parts: Annotated[
        bool, typer.Option("--proportional-parts", help="Add differences and their proportional parts.")
    ] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="A parameter: C=0.2, base=2,3 or height=1:9:2."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="Write a .csv, .xlsx or .html file.")
    ] = None,
) -> None:
    """Regenerate a function table, correctly rounded. Without -o it is CSV on standard output."""
    from kensan.tables import make_table, write_table
    from kensan.tables.writing import check_target

    if name is None:
        if any(option is not None for option in (start, stop, step, places, settings, output)):
            raise KensanError("Name a table, as in `kensan table log`. `kensan table` alone lists them.")
        _show(_listing())
        return
    if truncate and rounding is RoundingRule.even:
        raise KensanError("Give --truncate or --rounding even, not both.")
    if output is not None:
        check_target(output)
    made = make_table(
        name,
        start,
        stop,
        step,
        places=places,
        rounding="truncate" if truncate else rounding.value,
        differences=differences,
        proportional_parts=proportional_parts,
        parameters=dict(map(_setting, settings or [])),
    )
    if output is None:
        _show(made.frame().to_csv(index=False, lineterminator="\n"))
    else:
        write_table(output, made)
        typer.echo(f"Wrote {output}", err=True)


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise KensanError(f"Cannot read --set {text!r}. Write it like --set C=0.2.")
    return name.strip(), value


def _listing() -> str:
    from kensan.tables import catalogue

    tables = catalogue()
    width = tables["name"].str.len().max() + 2
    lines = []
    for entry in tables.to_dict("records"):
        defaults = "{argument} {from} to {to} by {step}; places {places}; {parameters}".format_map(entry)
        lines += [f"{entry['name']:{width}}{entry['description']}", f"{'':{width}}  {defaults.rstrip('; ')}"]
    lines += [
        "",
        "Make one with `kensan table NAME`. `kensan table --help` tells how to change the defaults.",
    ]
    return "\n".join(lines) + "\n"


def _show(text: str) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # a redirected stream may otherwise lack the primes
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again on leaving, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise KensanError(f"Cannot write to standard output: {error.strerror}.") from error
