"""From the paths that a user names to Documents. One bad file does not stop the rest."""

from collections.abc import Sequence
from pathlib import Path

from kensan import ocr, read, scan
from kensan.errors import InputError, failing_alone
from kensan.gathering import Loaded, Progress
from kensan.workers import Workers

SUFFIXES = read.SUFFIXES | scan.SUFFIXES | ocr.SUFFIXES


def load_documents(
    files: Sequence[Path],
    store: scan.Store,
    options: scan.ScanOptions,
    reading: read.ReadOptions,
    *,
    named: Sequence[Path] = (),
    workers: Workers,
    progress: Progress | None = None,
) -> Loaded:
    """Read transcriptions, scans and OCR, in the order of `files`, which were gathered from `named`."""
    held, rest = ocr.read_ocr_files(
        files, named, store, options, encoding=reading.encoding, progress=progress
    )
    images = [file for file in rest if file.suffix.lower() in scan.SUFFIXES]
    scanned = (
        scan.scan_files(images, store, options, workers=workers, progress=progress)
        if images
        else Loaded((), ())
    )
    documents = [
        read.with_decimal_mark(each, reading.decimal) for each in (*held.documents, *scanned.documents)
    ]
    problems = [*scanned.problems, *held.problems, *sorted(store.problems, key=str)]
    for file in rest:
        if file.suffix.lower() not in scan.SUFFIXES:
            try:
                with failing_alone(file, "read"):
                    documents.append(read.read_document(file, reading))
            except InputError as error:
                problems.append(error)
    order = {str(file): index for index, file in enumerate(files)}
    documents.sort(key=lambda document: order[document.source])
    return Loaded(tuple(documents), tuple(problems))
