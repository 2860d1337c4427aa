"""Going back to the page for what a table's phrases miss: lone marks, bars, fractions, upright headings."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from kensan.scan.engine import Engine, Reading
from kensan.scan.faint import read_faint_points
from kensan.scan.fractions import read_fractions
from kensan.scan.grid import Grid
from kensan.scan.headings import upright_heading
from kensan.scan.lines import Phrase, PrintLine
from kensan.scan.marks import read_marks
from kensan.scan.prepare import TYPE, Page
from kensan.scan.rules import Rules
from kensan.scan.slots import Cell, Slots
from kensan.scan.superiors import read_bars

_BLANK = Cell(None, Reading(({"": 1.0},)))
_SIGNS = {"+": "+", "＋": "+", "十": "+", "±": "±", "-": "-", "−": "-", "–": "-"}


def read_special_cells(
    grid: Grid, readings: Sequence[Sequence[Reading]], page: Page, rules: Rules, engine: Engine
) -> tuple[Grid, list[list[Reading]]]:
    """Return the grid and its readings, amended. A column of signs, or a row of headings, may go."""
    rows = [list(map(Cell, *row)) for row in zip(grid.cells, readings, strict=True)]
    grid = _join_sign_columns(grid, rows, rules)
    slots, body = Slots(grid, page), rows[grid.heading_rows :]
    read_fractions(body, slots, engine)
    read_faint_points(body, page.flat)
    read_bars(body, page, engine)
    read_marks(body, slots, grid.edges, rules)
    grid = _with_upright_headings(grid, rows, page, rules, engine)
    return _holding(grid, rows), [[cell.reading for cell in row] for row in rows]


def _holding(grid: Grid, rows: Sequence[Sequence[Cell]]) -> Grid:
    return replace(grid, cells=tuple(tuple(cell.phrase for cell in row) for row in rows))


def _join_sign_columns(grid: Grid, rows: list[list[Cell]], rules: Rules) -> Grid:
    """Signs set well before their figures look like a column, but no rule parts them from the next."""
    edges = list(grid.edges)
    for c in reversed(range(len(edges) - 2)):
        filled = [row for row in rows[grid.heading_rows :] if row[c].phrase]
        signed = [row[c : c + 2] for row in filled if row[c].reading.text in _SIGNS]
        pairs = [
            (sign.phrase.box, figure.phrase.box) for sign, figure in signed if sign.phrase and figure.phrase
        ]
        unparted = sum(not rules.walls[sign.top, sign.right : figure.left].any() for sign, figure in pairs)
        if unparted > 0.6 * len(filled):
            del edges[c + 1]
            for r, row in enumerate(rows):
                row[c : c + 2] = [_joined(row[c], row[c + 1], heading=r < grid.heading_rows)]
    return _holding(replace(grid, edges=tuple(edges)), rows)


def _joined(first: Cell, second: Cell, *, heading: bool) -> Cell:
    if not first.phrase or not second.phrase:
        return first if first.phrase else second
    if heading:
        before = (*first.reading.characters, {" ": 1.0})
    elif sign := _SIGNS.get(first.reading.text):
        before = ({sign: 0.95},)
    else:  # left for its shape to tell
        return Cell(second.phrase, second.reading.spliced(0, 0, {"": 0.5}))
    return Cell(Phrase(first.phrase.blots + second.phrase.blots), second.reading.spliced(0, 0, *before))


def _with_upright_headings(
    grid: Grid, rows: list[list[Cell]], page: Page, rules: Rules, engine: Engine
) -> Grid:
    """Put each upright heading in the lowest row of headings, in place of the scraps read across it."""
    count, lines = grid.heading_rows, list(grid.lines)
    foot = lines[count].box.top - TYPE // 6
    # The outer edges hug the figures, and a heading may be wider.
    edges = [max(0, grid.edges[0] - TYPE), *grid.edges[1:-1], grid.edges[-1] + TYPE]
    for c, (left, right) in enumerate(pairwise(edges)):
        heading = upright_heading(
            [row[c] for row in rows[:count]], left, right, foot, page, rules.across, engine
        )
        if not heading or not heading.phrase:
            continue
        if not count:
            count = 1
            rows.insert(0, [_BLANK] * len(rows[0]))
            lines.insert(0, PrintLine((heading.phrase,)))
        for row in rows[:count]:
            if (scrap := row[c].phrase) and scrap.box.bottom > heading.phrase.box.top:
                row[c] = _BLANK
        rows[count - 1][c] = heading
    for r in reversed(range(count)):
        if not any(cell.phrase for cell in rows[r]):
            del rows[r], lines[r]
            count -= 1
    return replace(grid, lines=tuple(lines), heading_rows=count)
