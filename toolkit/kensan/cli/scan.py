"""`kensan scan`: page images to CSV."""

from pathlib import Path
from typing import Annotated

import typer


def scan(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Images, PDFs, or folders of them.")],
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Folder for the tables.")],
    jobs: Annotated[int, typer.Option("--jobs", "-j", min=1, help="Pages to read at once.")] = 1,
) -> None:
    """Read the tables on scanned pages and write each as CSV, as printed."""
    from kensan import api
    from kensan.cli import console

    with console.progress_bar("Reading pages") as progress:
        scanned = api.scan(paths, out, jobs=jobs, progress=progress)
    for document in scanned.documents:
        doubtful = sum(int(table.readings.doubtful.sum()) for table in document.tables if table.readings)
        cells = sum(int((table.cells != "").to_numpy().sum()) for table in document.tables)
        pages, tables = len(document.page_images), len(document.tables)
        counts = f"pages {pages}, tables {tables}, cells {cells}, doubtful {doubtful}"
        console.say(" ".join([f"{document.source}: {counts}.", *document.notes]))
    if scanned.documents:
        console.say(f"Written to {out}. See {out / 'overlays'} for what was found on each page.")
    console.finish(scanned.problems)
