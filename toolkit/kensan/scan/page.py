"""One page, from pixels to tables and lines of text."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import pandas as pd

from kensan.document import Line, Readings, Table
from kensan.scan.cells import PhraseReader
from kensan.scan.engine import Reading
from kensan.scan.engines import load_engine
from kensan.scan.folds import FOLD_CONFIDENCE, folded_columns
from kensan.scan.grid import Grid, find_grids
from kensan.scan.layout import Layout, upright_layout
from kensan.scan.lines import PrintLine
from kensan.scan.options import ScanOptions
from kensan.scan.prepare import TYPE
from kensan.scan.special import read_special_cells

_LEAST_TEXT_CONFIDENCE = 0.3
_SURE_DIGIT = 0.9
_BLANK = Reading(({"": 1.0},))


@dataclass(frozen=True, eq=False)
class PageResult:
    tables: tuple[Table, ...]
    lines: tuple[Line, ...]
    png: bytes  # the page as the boxes see it


def read_page(grey: np.ndarray, number: int, options: ScanOptions) -> PageResult:
    layout = upright_layout(grey, load_engine(options.engine))
    page, rules, lines, reader = layout.page, layout.rules, layout.lines, layout.reader
    if options.engine == "tesseract":  # each call starts a process, so all is read in one
        reader.read(phrase for line in lines for phrase in line.phrases)
    reader.learn([phrase for line in lines for phrase in line.phrases])
    grids = find_grids(lines, rules, reader.gist)
    prose = _prose(lines, grids, reader, number)
    tables = (
        _table(grid, layout, options, number=i, page=number, title=_title(grid, prose))
        for i, grid in enumerate(grids, 1)
    )
    return PageResult(tuple(tables), prose, cv2.imencode(".png", page.picture)[1].tobytes())


def _prose(
    lines: Sequence[PrintLine], grids: Sequence[Grid], reader: PhraseReader, page: int
) -> tuple[Line, ...]:
    tabled = {blot for grid in grids for line in grid.lines for blot in line.blots}
    prose = []
    for line in (line for line in lines if tabled.isdisjoint(line.blots)):
        readings = [reader.words(phrase) for phrase in line.phrases]
        legible = any(
            len(reading.text) > 1 and reading.confidence > _LEAST_TEXT_CONFIDENCE for reading in readings
        )
        if legible:
            pairs = (
                pair for reading in readings for pair in zip(reading.chosen, reading.characters, strict=True)
            )
            doubtful = any(odds[sign] < _SURE_DIGIT for sign, odds in pairs if sign.isdigit())
            prose.append(Line(" ".join(reading.text for reading in readings), None, page, line.box, doubtful))
    return tuple(prose)


def _title(grid: Grid, prose: Sequence[Line]) -> str:
    """Return the paragraph just above a table, if it is short enough to be its caption."""
    caption: list[str] = []
    top, reach = grid.lines[0].box.top, 6 * TYPE
    for line in reversed(prose):
        if line.box and 0 < top - line.box.top < reach:
            caption.insert(0, line.text)
            top, reach = line.box.top, int(2.6 * TYPE)
    return " ".join(caption) if len(caption) <= 3 else ""


def _table(grid: Grid, layout: Layout, options: ScanOptions, *, number: int, page: int, title: str) -> Table:
    reader = layout.reader
    read = reader.body(grid.cells[grid.heading_rows :])
    for row in grid.cells[: grid.heading_rows]:
        read |= reader.headings(row)
    rows = [[read[cell] if cell else _BLANK for cell in row] for row in grid.cells]
    grid, rows = read_special_cells(grid, rows, layout.page, layout.rules, load_engine(options.engine))
    confidence = np.array([[cell.confidence for cell in row] for row in rows], np.float32)
    for column in folded_columns(grid, layout.page.picture):
        filled = [r for r, row in enumerate(rows) if r >= grid.heading_rows and row[column].text]
        confidence[filled, column] *= FOLD_CONFIDENCE
    readings = Readings(
        boxes=np.array([[grid.box(r, c) for c in range(len(row))] for r, row in enumerate(rows)], np.int32),
        confidence=confidence,
        doubtful=confidence < options.doubt_below,
        runners_up={
            (r, c): cell.runners_up
            for r, row in enumerate(rows)
            for c, cell in enumerate(row)
            if cell.runners_up
        },
    )
    cells = pd.DataFrame([[cell.text for cell in row] for row in rows], dtype=object)
    return Table(cells, number, page=page, title=title, readings=readings)
