"""The OCR files among a user's inputs to Documents. One bad file does not stop the rest."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from kensan.document import Document
from kensan.errors import InputError
from kensan.files import relative
from kensan.gathering import Loaded, Progress
from kensan.ledger import Origin
from kensan.ocr.choosing import choose
from kensan.scan import ScanOptions, Store
from kensan.scan.names import output_prefixes


def read_ocr_files(
    files: Sequence[Path],
    named: Collection[Path],
    store: Store,
    options: ScanOptions,
    *,
    encoding: str = "",
    with_tables: bool = False,
    progress: Progress | None = None,
) -> tuple[Loaded, list[Path]]:
    """Return what was read, and the files left for other readers.

    Of the files found in the `named` folders, those that only show or repeat a page read here are not left.
    The store gets each page's image, and `with_tables`, its tables.
    """
    chosen = choose(files, named)
    if not chosen.ocr:
        return Loaded((), tuple(chosen.problems)), chosen.others
    from kensan.ocr.documents import read_ocr  # loads the image decoders

    documents: list[Document] = []
    problems, shown = chosen.problems, set[Path]()
    inputs = {file.resolve() for file in files}
    prefixes = output_prefixes([twins[0] for twins in chosen.ocr])
    if progress:
        progress(0, len(prefixes))
    for done, (twins, prefix) in enumerate(zip(chosen.ocr, prefixes, strict=True), 1):
        for index, file in enumerate(twins, 1):
            try:
                document, images = read_ocr(file, options, partial(_keep, store, prefix), inputs, encoding)
            except InputError as error:
                problems.append(error)
                continue
            notes = (f"{twin} is taken to hold the same pages, and was not read." for twin in twins[index:])
            documents.append(replace(document, notes=(*document.notes, *notes)))
            for table in document.tables if with_tables else ():
                store.put_table(
                    f"{prefix}{table.page}-ocr",
                    table,
                    Origin(relative(file, store.output.folder), page=table.page or 0),
                )
            shown.update(image.resolve() for image in images)
            break
        if progress:
            progress(done, len(prefixes))
    shown -= {path.resolve() for path in named}
    return Loaded(tuple(documents), tuple(problems)), [
        file for file in chosen.others if file.resolve() not in shown
    ]


def _keep(store: Store, prefix: str, page: int, png: bytes) -> Path:
    return store.put_image(f"{prefix}{page}-ocr.png", png)  # apart from that of a scan of the same name
