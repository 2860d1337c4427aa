"""The whole of `kensan scan`, apart from `kensan.api` so that the command imports no more than it needs."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from kensan.gathering import Loaded, Progress, gather
from kensan.ocr import read_ocr_files
from kensan.outputs import claim_file, write_file
from kensan.scan.batch import scan_files
from kensan.scan.options import SUFFIXES, ScanOptions
from kensan.scan.output import write_workbook
from kensan.scan.store import Store
from kensan.workers import Workers


def output_folder(out: Path) -> Path:
    """Return `out` itself, or where it names a workbook, the folder beside it that takes the rest."""
    return out.with_name(f"{out.stem}-files") if out.suffix.lower() == ".xlsx" and not out.is_dir() else out


def scan_paths(
    paths: Sequence[Path],
    out: Path | None,
    options: ScanOptions,
    *,
    workers: Workers,
    progress: Progress | None,
) -> Loaded:
    folder = out and output_folder(out)
    workbook = None if out == folder else out
    files, problems = gather(paths, SUFFIXES, outside=folder)
    if workbook:
        claim_file(workbook, files)
    with Store(folder, "scan", files) as store:
        held, images = read_ocr_files(files, paths, store, options, with_tables=bool(out))
        read = scan_files(images, store, options, with_tables=bool(out), workers=workers, progress=progress)
        store.output.clear(store.is_outdated)
    documents = (*read.documents, *held.documents)
    if workbook and documents:
        write_file(workbook, partial(write_workbook, documents), files)
    return Loaded(documents, (*problems, *read.problems, *held.problems, *sorted(store.problems, key=str)))
