"""The `kensan` command. Each subcommand imports what it needs as it runs, so that help is quick."""

import atexit
import gc
import sys
from typing import Annotated

import typer

from kensan import __version__
from kensan.cli.adjust import adjust
from kensan.cli.check import check
from kensan.cli.console import ExitStatus, complain
from kensan.cli.export import export
from kensan.cli.review import review
from kensan.cli.scan import scan
from kensan.cli.table import table
from kensan.cli.traverse import traverse
from kensan.errors import KensanError

_OBJECTS_TO_A_COLLECTION = 50_000

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (check, review, export, scan, table, traverse, adjust):
    app.command()(_command)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"kensan {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Digitize historical numerical documents, recompute them, and report the errata."""


def main() -> None:
    # The libraries make a million objects as they load, and the collector would go over them many times.
    gc.set_threshold(_OBJECTS_TO_A_COLLECTION)
    atexit.register(gc.freeze)
    try:
        app(prog_name="kensan")
    except KensanError as error:
        complain(error)
        sys.exit(ExitStatus.UNUSABLE_INPUT)
