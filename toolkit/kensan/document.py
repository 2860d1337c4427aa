"""What every reader gives: lines of text and tables of printed cells, each with its place."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.notation import DecimalMark


class Box(NamedTuple):
    """Pixels of the page image in `Document.page_images`, from its top left corner."""

    left: int
    top: int
    right: int
    bottom: int


@dataclass(frozen=True)
class Place:
    """Where a printed value stands. Everything counts from 1; None is what does not apply."""

    line: int | None = None
    page: int | None = None
    table: int | None = None
    row: int | None = None
    column: int | None = None
    box: Box | None = None


@dataclass(frozen=True, slots=True)
class Line:
    """A line of running text: numbered in a transcription, boxed on a scanned page."""

    text: str
    number: int | None = None
    page: int | None = None
    box: Box | None = None
    doubtful: bool = False  # some digit in it was not read surely


@dataclass(frozen=True, eq=False)
class Readings:
    """How a scanned table's cells were read. Arrays are indexed [row, column] from 0."""

    boxes: NDArray[np.int32]  # the last axis is a Box
    confidence: NDArray[np.float32]
    doubtful: NDArray[np.bool_]
    runners_up: Mapping[tuple[int, int], tuple[str, ...]] = field(default_factory=dict)
    exact: bool = False  # the text is a PDF's own, so nothing was recognised


@dataclass(frozen=True, eq=False)
class Table:
    """A printed table. `cells` holds text only, "" for a blank, with headings as its first rows.

    Both of its axes count from 0. `number` counts from 1 on the page, or in a file without pages.
    """

    cells: pd.DataFrame
    number: int = 1
    lines: NDArray[np.int64] | None = None  # the line of each row; the row number in a workbook
    page: int | None = None  # the sheet, in a workbook
    title: str = ""
    readings: Readings | None = None
    decimal: DecimalMark = ""  # where it is empty, each column is read as its own values show

    def place(self, row: int, column: int) -> Place:
        """Return the place of `cells.iat[row, column]`."""
        line = None if self.lines is None else int(self.lines[row])
        box = None if self.readings is None else Box(*map(int, self.readings.boxes[row, column]))
        return Place(line, self.page, self.number, row + 1, column + 1, box)


@dataclass(frozen=True, eq=False)
class Document:
    """One file, read. A transcription's `lines` are all of its lines, those of its tables too."""

    source: str
    tables: tuple[Table, ...] = ()
    lines: tuple[Line, ...] = ()
    page_images: Mapping[int, Path] = field(default_factory=dict)  # upright, as the boxes see them
    notes: tuple[str, ...] = ()  # what the reader assumed or passed over, for the report
    decimal: DecimalMark = ""  # that of the running text
    decimal_doubt: str = ""  # a note, if the file does not tell what a value like 1,234 means
    is_ocr: bool = False  # read from ALTO, hOCR or PAGE XML, whose pages may have no images

    @property
    def is_scanned(self) -> bool:
        """Its values are placed by page and box, not by line."""
        return self.is_ocr or bool(self.page_images)
