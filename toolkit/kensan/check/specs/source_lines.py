"""Extracts of a transcription: sheets whose first column says which line each row came from."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from kensan.document import Document, Table
from kensan.errors import InputError

HEADING = "source line"


def as_transcribed(document: Document) -> Sequence[Table]:
    """Return the document's tables, with an extract put back as the tables that it was taken from."""
    if not any(map(_is_extract, document.tables)):
        return document.tables
    tables = [
        piece
        for table in document.tables
        for piece in (_pieces(document.source, table) if _is_extract(table) else [table])
    ]
    return [replace(table, number=number) for number, table in enumerate(tables, 1)]


def _is_extract(table: Table) -> bool:
    return len(table.cells) > 1 and table.cells.shape[1] > 1 and table.cells.iat[0, 0] == HEADING


def _pieces(source: str, extract: Table) -> Iterator[Table]:
    cells = extract.cells.to_numpy(dtype=object)[1:]
    for row, text in enumerate(cells[:, 0], 2):
        if not (text.isdecimal() and len(text) < 16):
            raise InputError(source, f"{text!r} under {HEADING!r} is not a line number", f"row {row}")
    lines = cells[:, 0].astype(np.int64)
    for rows in np.split(np.arange(len(lines)), np.flatnonzero(np.diff(lines) != 1) + 1):
        filled = np.flatnonzero((cells[rows] != "").any(axis=0))
        piece = pd.DataFrame(cells[rows, 1 : max(filled[-1], 1) + 1], dtype=object)
        yield Table(piece, lines=lines[rows], page=extract.page, decimal=extract.decimal)
