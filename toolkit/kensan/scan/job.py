"""The whole of `kensan scan`, apart from `kensan.api` so that the command imports no more than it needs."""

from collections.abc import Sequence
from pathlib import Path

from kensan.gathering import Loaded, Progress, gather, image_dir
from kensan.scan.batch import scan_files
from kensan.scan.options import SUFFIXES, ScanOptions
from kensan.scan.output import write_tables, write_workbook


def output_folder(out: Path) -> Path:
    """Return `out` itself, or where it names a workbook, the folder beside it that takes the rest."""
    return out.with_name(f"{out.stem}-files") if out.suffix.lower() == ".xlsx" and not out.is_dir() else out


def scan_paths(
    paths: Sequence[Path], out: Path | None, options: ScanOptions, *, jobs: int, progress: Progress | None
) -> Loaded:
    folder = out and output_folder(out)
    files, problems = gather(paths, SUFFIXES, outside=folder)
    overlays = folder and folder / "overlays"
    documents, unread = scan_files(
        files, image_dir(folder), options, overlay_dir=overlays, jobs=jobs, progress=progress
    )
    if out and folder and documents:
        write_tables(documents, folder, files)
        if out != folder:
            write_workbook(documents, out)
    return Loaded(tuple(documents), (*problems, *unread))
