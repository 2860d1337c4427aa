"""Columns that run into a fold of the paper, where figures may be lost without a trace."""

import cv2
import numpy as np

from kensan.scan.grid import Grid
from kensan.scan.prepare import TYPE, block

FOLD_CONFIDENCE = 0.2  # the most that a reading in a fold deserves
_SHADOW = 0.85  # of the shade of the table's paper
_PINCHED = 0.8  # of the usual width
_LEAST_ALIKE = 0.6


def folded_columns(grid: Grid, picture: np.ndarray) -> list[int]:
    """Return the narrow columns that lie in shadow, in a table whose columns are mostly of one width."""
    rows = grid.cells[grid.heading_rows :]
    spans = {
        column: np.median(sides, axis=0).astype(int)
        for column, cells in enumerate(zip(*rows, strict=True))
        if (sides := [(cell.box.left, cell.box.right) for cell in cells if cell])
    }
    widths = np.array([right - left for left, right in spans.values()])
    usual = np.median(widths)
    if (np.abs(widths / usual - 1) < 0.15).mean() < _LEAST_ALIKE:
        return []
    body = picture[grid.lines[grid.heading_rows].box.top : grid.lines[-1].box.bottom : TYPE // 3]
    paper = np.percentile(body, 80, axis=0).astype(np.uint8)[None]
    paper = cv2.morphologyEx(paper, cv2.MORPH_CLOSE, block(0.8, 0))[0]  # rules are no shadow
    shadow = paper < _SHADOW * np.median(paper[grid.edges[0] : grid.edges[-1]])
    folded = [
        column
        for column, (left, right) in spans.items()
        if right - left < _PINCHED * usual and shadow[left:right].any()
    ]
    # The first column is narrow by nature, so it counts only with another.
    return folded if any(folded) else []
