"""`kensan scan`: page images to CSV."""

from pathlib import Path
from typing import Annotated

import typer

from kensan.cli import console
from kensan.cli.progress import showing_progress
from kensan.cli.scan_options import Engine, Jobs, Pages, Region, Scheduler
from kensan.cores import keep_to_one_core


def scan(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Images, PDFs, OCR files, or folders of scans.")
    ],
    out: Annotated[
        Path,
        typer.Option(
            "--out", "-o", metavar="DIR", help="Folder for the tables, or NAME.xlsx for a workbook of them."
        ),
    ],
    pages: Pages = None,
    region: Region = None,
    engine: Engine = "ppocr",
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> None:
    """Read the tables on scanned pages and write each as CSV, as printed."""
    keep_to_one_core()
    from kensan.digitizing import output_folder, scan_paths
    from kensan.scan.options import ScanOptions
    from kensan.workers import Workers

    options = ScanOptions.parse(engine=engine, pages=pages, region=region)
    with showing_progress("Scanning") as progress:
        scanned = scan_paths(paths, out, options, workers=Workers(jobs, scheduler), progress=progress)
    for document in scanned.documents:
        doubtful = sum(int(table.readings.doubtful.sum()) for table in document.tables if table.readings)
        cells = sum(int((table.cells != "").to_numpy().sum()) for table in document.tables)
        pages_seen = {
            *document.page_images,
            *(table.page for table in document.tables),
            *(line.page for line in document.lines),
        }
        read, tables = len(pages_seen), len(document.tables)
        counts = f"pages {read}, tables {tables}, cells {cells}, doubtful {doubtful}"
        console.say(" ".join([f"{document.source}: {counts}.", *document.notes]))
    if scanned.documents:
        overlays = f" See {output_folder(out) / 'overlays'} for what was found on each page."
        console.say(f"Written to {out}.{overlays * any(not each.is_ocr for each in scanned.documents)}")
    console.finish(scanned.problems)
