"""All the ink in each cell's place on the page, including what was too small to make a phrase."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from kensan.document import Box
from kensan.scan.engine import Reading
from kensan.scan.grid import Grid
from kensan.scan.lines import Blot, Phrase, enclosing
from kensan.scan.prepare import TYPE, Page

_OVERHANG = 4 * TYPE  # a sign may stand this far outside the first column's figures
_LEAST_AREA = 0.008 * TYPE**2


class Cell(NamedTuple):
    phrase: Phrase | None
    reading: Reading


class Slots:
    """The blots of a table's body by row and column, and the level of each row in each column."""

    def __init__(self, grid: Grid, page: Page) -> None:
        self.page = page
        middles = (np.array(grid.edges[1:]) + grid.edges[:-1]) / 2
        body = range(grid.heading_rows, len(grid.cells))
        self.levels = np.array([_levels(grid.cells[r], grid.lines[r].y, middles) for r in body])
        left, top = max(0, grid.edges[0] - _OVERHANG), max(0, int(self.levels.min()) - 2 * TYPE)
        window = page.ink[top : int(self.levels.max()) + 2 * TYPE, left : grid.edges[-1] + TYPE]
        self._corner = left, top
        _, self._labels, stats, _ = cv2.connectedComponentsWithStats(window)
        labels = np.flatnonzero(stats[1:, 4] > _LEAST_AREA) + 1
        starts = stats[labels, :2] + (left, top)
        stops = starts + stats[labels, 2:4]
        x, y = ((starts + stops) / 2).T
        columns = np.searchsorted(grid.edges[1:-1], x, "right")
        rises = np.abs(self.levels[:, columns] - y)
        found = np.column_stack([rises.argmin(axis=0), columns, starts, stops, labels])
        self._blots: dict[tuple[int, int], list[Blot]] = defaultdict(list)
        for row, column, *blot in sorted(found[rises.min(axis=0) < 0.8 * TYPE].tolist()):
            self._blots[row, column].append(Blot(*blot))

    def blots(self, row: int, column: int) -> list[Blot]:
        return self._blots[row, column]

    def shades(self, box: Box) -> np.ndarray:
        return self.page.flat[box.top : box.bottom, box.left : box.right]

    def labels(self, box: Box) -> np.ndarray:
        left, top = self._corner
        return self._labels[box.top - top : box.bottom - top, box.left - left : box.right - left]

    def mask(self, blots: Sequence[Blot]) -> np.ndarray:
        """Return the ink of some blots, within the box round them."""
        return np.isin(self.labels(enclosing(blots)), [blot.label for blot in blots])


def _levels(row: Sequence[Phrase | None], level: float, middles: np.ndarray) -> np.ndarray:
    """Follow a row across the columns. One odd cell must not move it."""
    guides = [(x, cell.y) for x, cell in zip(middles, row, strict=True) if cell]
    if len(guides) < 5:
        return np.full(len(middles), level)
    xs, ys = np.array(guides).T
    steady = np.median(np.lib.stride_tricks.sliding_window_view(ys, 5), axis=1)
    return np.interp(middles, xs[2:-2], steady)


def spelled(text: str, confidence: float = 0.95) -> Reading:
    """Return a reading of signs that were told by their shape."""
    return Reading(tuple({sign: confidence} for sign in text))


def without(reading: Reading, signs: str) -> Reading:
    pairs = zip(reading.characters, reading.chosen, strict=True)
    return Reading(tuple(odds for odds, sign in pairs if sign not in signs))


def line_of_print(shades: np.ndarray) -> np.ndarray:
    """Give a crop full contrast, and the margins that an engine expects."""
    stretched = cv2.normalize(shades, shades.copy(), 0, 255, cv2.NORM_MINMAX)
    above, beside = max(2, len(shades) // 5), len(shades) // 3
    return np.pad(stretched, ((above, above), (beside, beside)), constant_values=255)


def trimmed(shades: np.ndarray, ink: np.ndarray) -> np.ndarray:
    """Return the print that `ink` marks, alone on white and cut close."""
    mask = ink.astype(np.uint8)
    left, top, width, height = cv2.boundingRect(mask)
    alone = np.where(cv2.dilate(mask, np.ones((3, 3), np.uint8)), shades, np.uint8(255))
    return alone[top : top + height, left : left + width]
