"""A scanned Document as plain data, fit for JSON."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kensan.document import Box, Document, Line, Readings, Table

Record = dict[str, Any]


def document_record(document: Document, name_of: Callable[[Path], str]) -> Record:
    return {
        "tables": [table_record(table) for table in document.tables],
        "lines": [line_record(line) for line in document.lines],
        "images": {page: name_of(path) for page, path in document.page_images.items()},
        "notes": document.notes,
        "ocr": document.is_ocr,
    }


def document_from(record: Record, source: str, path_of: Callable[[str], Path]) -> Document:
    images = {int(page): path_of(name) for page, name in record["images"].items()}
    tables, lines = tuple(map(table_from, record["tables"])), tuple(map(line_from, record["lines"]))
    return Document(source, tables, lines, images, tuple(record["notes"]), is_ocr=record.get("ocr", False))


def line_record(line: Line) -> list[Any]:
    return [line.text, line.number, line.page, line.box and [*map(int, line.box)], bool(line.doubtful)]


def line_from(record: list[Any]) -> Line:
    text, number, page, box, doubtful = record
    return Line(text, number, page, box and Box(*box), doubtful)


def table_record(table: Table) -> Record:
    record = {"cells": table.cells.to_numpy().tolist(), "number": table.number, "page": table.page}
    record |= {"title": table.title, "lines": None if table.lines is None else table.lines.tolist()}
    if readings := table.readings:
        record["readings"] = {
            "boxes": readings.boxes.tolist(),
            "confidence": readings.confidence.astype(float).round(4).tolist(),
            "doubtful": readings.doubtful.astype(int).tolist(),
            "runners_up": [
                [int(row), int(column), texts] for (row, column), texts in readings.runners_up.items()
            ],
            "exact": readings.exact,
        }
    return record


def table_from(record: Record) -> Table:
    readings = (own := record.get("readings")) and Readings(
        np.array(own["boxes"], np.int32),
        np.array(own["confidence"], np.float32),
        np.array(own["doubtful"], bool),
        {(row, column): tuple(texts) for row, column, texts in own["runners_up"]},
        own["exact"],
    )
    lines = None if record["lines"] is None else np.array(record["lines"], np.int64)
    cells = pd.DataFrame(record["cells"], dtype=object)
    return Table(cells, record["number"], lines, record["page"], record["title"], readings)
