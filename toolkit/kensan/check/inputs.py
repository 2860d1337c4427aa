"""From the paths that a user names to Documents. One bad file does not stop the rest."""

from collections.abc import Sequence
from pathlib import Path

from kensan import read, scan
from kensan.errors import InputError
from kensan.gathering import Loaded, Progress

SUFFIXES = read.SUFFIXES | scan.SUFFIXES


def load_documents(
    files: Sequence[Path],
    image_dir: Path,
    options: scan.ScanOptions,
    reading: read.ReadOptions,
    *,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Loaded:
    """Read transcriptions and scans, keeping the order in which they were named."""
    images = [file for file in files if file.suffix.lower() in scan.SUFFIXES]
    documents, problems = (
        scan.scan_files(images, image_dir, options, jobs=jobs, progress=progress) if images else ([], [])
    )
    documents = [read.with_decimal_mark(document, reading.decimal) for document in documents]
    for file in files:
        if file.suffix.lower() not in scan.SUFFIXES:
            try:
                documents.append(read.read_document(file, reading))
            except InputError as error:
                problems.append(error)
    order = {str(file): index for index, file in enumerate(files)}
    documents.sort(key=lambda document: order[document.source])
    return Loaded(tuple(documents), tuple(problems))
