"""Rows of text with their lines: what every format is first read into."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.document import Table
from kensan.errors import InputError
from kensan.limits import CELLS

CAPTION = re.compile(
    r"[\W_]*(?:(?:tab(?:le|leau|elle|ula|la|ella|el)?|tafel)\b|[附付]?表\s*[-－—‐\d一二三四五六七八九十第]"
    r"|第.{1,6}表|.{0,24}表[\W_]*$)",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]{3}|^[^\W\d_]+[\W_]*\d")
_DIGIT = re.compile(r"\d")
_DECIMAL = re.compile(r"[\W\d]*[.,·]\d+")
_MOST_HEADING_ROWS = 4


class TooManyCells(Exception):
    """Raised where the file's name is not known; `counting_cells` adds it."""


def check_cells(count: int) -> None:
    """Call this before the cells are made: one long row pads all the others."""
    if count > CELLS.value:
        raise TooManyCells


@contextmanager
def counting_cells(path: Path) -> Iterator[None]:
    try:
        yield
    except TooManyCells:
        raise InputError(path, CELLS.refusal()) from None


def is_figure(cell: str) -> bool:
    """Tell figures from words, well enough to find where headings end. Nothing is interpreted."""
    return bool(_DIGIT.search(cell)) and not _WORD.search(cell)


def is_data(row: Sequence[str]) -> bool:
    """Say whether figures fill at least half of the row's cells that are not blank."""
    filled = [cell for cell in row if cell]
    return 2 * sum(map(is_figure, filled)) >= len(filled) > 0


@dataclass(frozen=True, eq=False)
class Grid:
    cells: NDArray[np.object_]  # [row, column]
    lines: NDArray[np.int64]
    title: str = ""
    page: int | None = None

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]], lines: Sequence[int], title: str = "") -> Self:
        """Build a grid, filling short rows with blanks."""
        width = max(map(len, rows), default=0)
        check_cells(len(rows) * width)
        padded = [row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows]
        cells = np.array(padded, dtype=object).reshape(len(rows), width)
        return cls(cells, np.array(lines, dtype=np.int64), title)

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, index: int) -> list[str]:
        return list(self.cells[index])

    def take(self, rows: slice | NDArray[np.bool_]) -> Self:
        return replace(self, cells=self.cells[rows], lines=self.lines[rows])

    def rows_equal_to(self, row: Sequence[str]) -> NDArray[np.intp]:
        """Return the indices of such rows. Only the first column is compared in full."""
        found = np.flatnonzero(self.cells[:, 0] == row[0]) if len(row) else np.arange(len(self))
        for column, text in enumerate(row[1:], 1):
            found = found[self.cells[found, column] == text]
        return found

    def without_rows(self, indices: Sequence[int] | NDArray[np.intp]) -> Self:
        if not len(indices):
            return self
        keep = np.ones(len(self), dtype=bool)
        keep[indices] = False
        return self.take(keep)

    def without_blank_rows(self) -> Self:
        return self.without_rows(self.rows_equal_to([""] * self.cells.shape[1]))

    def without_blank_columns(self) -> Self:
        used = [any(column) for column in self.cells.T]
        return self if all(used) else replace(self, cells=self.cells[:, used])

    def without_repeated_headings(self) -> Self:
        """Drop the heading rows wherever all of them come again, as at the top of each page."""
        depth = self._heading_depth()
        if not depth:
            return self
        starts = [
            start
            for start in self.rows_equal_to(self.row(0))
            if start >= depth and np.array_equal(self.cells[start : start + depth], self.cells[:depth])
        ]
        return self.without_rows([start + offset for start in starts for offset in range(depth)])

    def _heading_depth(self) -> int:
        rows = [self.row(index) for index in range(min(len(self), _MOST_HEADING_ROWS + 1))]
        if not rows or all(map(is_figure, filter(None, rows[0]))):
            return 0
        if is_data(rows[0]) and any(map(_DECIMAL.fullmatch, rows[0])):
            return 0
        return next((i for i, row in enumerate(rows) if i and any(map(is_figure, row))), 1)

    def table(self, number: int) -> Table:
        cells = pd.DataFrame(self.cells, dtype=object, copy=False)
        return Table(cells, number, self.lines, self.page, self.title)
