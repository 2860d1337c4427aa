"""How people lay out a sheet or a delimited file: titles, spacing, and one table under another."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from kensan.read.grid import CAPTION, Grid, is_data, is_figure

_MOST_TITLE_ROWS = 12


def tables_of_sheet(sheet: Grid) -> list[Grid]:
    sheet = sheet.without_blank_rows().without_blank_columns()
    if not len(sheet):
        return []
    cuts = [0, *_later_starts(sheet), len(sheet)]
    parts = (_titled(sheet.take(slice(start, end))) for start, end in pairwise(cuts))
    return [part.without_blank_columns().without_repeated_headings() for part in parts]


def _filled(grid: Grid, index: int) -> list[str]:
    return [cell for cell in grid.cells[index] if cell]


def _later_starts(sheet: Grid) -> list[int]:
    """A new table starts where figures are followed by a gap and then by headings not seen above."""
    starts: list[int] = []
    headings = _titled(sheet).row(0)
    for index in map(int, np.flatnonzero(np.diff(sheet.lines) > 1) + 1):
        if is_data(sheet.row(index)) and not CAPTION.match(_filled(sheet, index)[0]):
            continue
        below = _titled(sheet.take(slice(index, index + 2 * _MOST_TITLE_ROWS)))
        first = _filled(below, 0)
        is_heading = len(first) > 1 and (CAPTION.match(below.title) or not any(map(is_figure, first)))
        is_new = below.row(0) != headings or (
            CAPTION.match(below.title) and below.title != _titled(sheet).title
        )
        has_figures = any(is_data(row) for row in below.cells[1:5])
        follows_table = index > 1 and len(_filled(sheet, index - 1)) > 1 and _past_title(sheet, starts, index)
        if is_heading and is_new and has_figures and follows_table:
            starts.append(index)
            headings = below.row(0)
    return starts


def _past_title(sheet: Grid, starts: list[int], index: int) -> bool:
    start = starts[-1] if starts else 0
    body = start + _title_depth(sheet.take(slice(start, None)))
    return any(any(map(is_figure, row)) for row in sheet.cells[body + 1 : index])


def _title_depth(grid: Grid) -> int:
    """Count the rows above the headings: lone phrases, comments, and short rows set off by a gap."""
    rows = [_filled(grid, index) for index in range(min(len(grid), 2 * _MOST_TITLE_ROWS))]
    width = max(map(len, rows))
    depth = 0
    for index, row in enumerate(rows[:-1][:_MOST_TITLE_ROWS]):
        if len(row) == width or all(map(is_figure, row)):
            break
        set_off = grid.lines[index + 1] - grid.lines[index] > 1
        left = np.flatnonzero(grid.cells[index] != "")[0]
        lone = len(row) == 1 and not (grid.cells[index + 1 : len(rows), :left] != "").any()
        marked = row[0].startswith("# ") or CAPTION.match(row[0])
        if (depth == index and (lone or marked)) or (set_off and not is_data(rows[index + 1])):
            depth = index + 1
    return depth


def _titled(grid: Grid) -> Grid:
    depth = _title_depth(grid)
    if not depth:
        return grid
    title = " ".join(", ".join(_filled(grid, index)).lstrip("# ") for index in range(depth))
    body = replace(grid.take(slice(depth, None)), title=title)
    for index in range(depth):  # a title may come again on each page
        body = body.without_rows(body.rows_equal_to(grid.row(index)))
    return body if len(body) else grid
