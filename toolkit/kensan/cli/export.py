"""`kensan export`: publish what was found and decided."""

from pathlib import Path
from typing import Annotated

import typer

from kensan.cli import console


def export(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `kensan check` wrote.")],
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="OUT", help="Where to write. DIR/export by default.")
    ] = None,
    confirmed_only: Annotated[
        bool, typer.Option("--confirmed-only", help="Leave out corrections that no person has confirmed.")
    ] = False,
    formats: Annotated[
        list[str] | None,
        typer.Option(
            "--format", metavar="NAME", help="Only csv, xlsx, md, html, tei or json. May be repeated."
        ),
    ] = None,
) -> None:
    """Write the tables as printed and as corrected, an errata sheet, TEI and JSON."""
    from kensan.check.folder import Folder
    from kensan.export import FORMATS, export_result
    from kensan.report.wording import count

    out = out or folder / "export"
    result = Folder(folder).result
    exported = export_result(result, out, confirmed_only=confirmed_only, formats=formats or FORMATS)
    console.say(exported.summary())
    if unplaced := int((~exported.corrections["applied"]).sum()):
        console.say(f"{count(unplaced, 'correction')} listed, but not found in a table or line.")
    if result.stale:
        console.say(f"{count(len(result.stale), 'stale decision')} not applied.")
    console.say(f"Export: {out}")
