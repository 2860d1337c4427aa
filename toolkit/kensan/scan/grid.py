"""Lines of print to tables: which lines belong together, and where their columns part."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from kensan.document import Box
from kensan.scan.bodies import are_enough, find_bodies, is_row
from kensan.scan.columns import GUTTER, TextOf, cells_of, column_edges, is_figure, is_print
from kensan.scan.lines import Blot, Phrase, PrintLine, split_at_gaps
from kensan.scan.prepare import TYPE
from kensan.scan.rules import Rules
from kensan.scan.strays import without_strays

_MOST_HEADING_LINES = 8


@dataclass(frozen=True)
class Grid:
    lines: tuple[PrintLine, ...]
    heading_rows: int
    edges: tuple[int, ...]  # one more than there are columns
    cells: tuple[tuple[Phrase | None, ...], ...]

    def box(self, row: int, column: int) -> Box:
        """Return the box of a cell's print, or of the space where a blank cell's would be."""
        if cell := self.cells[row][column]:
            return cell.box
        top = max(0, int(self.lines[row].y - TYPE / 2))
        return Box(self.edges[column], top, self.edges[column + 1], top + TYPE)


def find_grids(lines: Sequence[PrintLine], rules: Rules, text_of: TextOf) -> list[Grid]:
    """Return the tables of a page from the top. A table is a run of lines of figures, and its headings."""
    leaves = groupby(lines, key=lambda line: line.leaf)
    return [grid for _, own in leaves for grid in _grids(list(own), rules, text_of)]


def _grids(lines: Sequence[PrintLine], rules: Rules, text_of: TextOf) -> list[Grid]:
    grids = []
    taken = 0
    for start, stop in find_bodies(lines, rules, text_of):
        body, edges = _parted(lines[start:stop], rules, text_of)
        if skipped := _lines_above_the_rows(body, edges, text_of):
            start = next(i for i in range(start, stop) if body[skipped].blots[0] in lines[i].blots)
            body, edges = _parted(lines[start:stop], rules, text_of)
        body = _with_half_lines_raised([line for line in body if _is_legible(line, edges, text_of)], edges)
        if len(edges) < 3 or not are_enough(body, rules):
            continue
        above = [line for line in lines[taken:start] if _is_legible(line, edges, text_of)]
        headings = _headings(above, body[0], edges, rules)
        rows = [(line, _heading_cells(line, edges)) for line in headings]
        rows += [(line, cells_of(line.blots, edges)) for line in body]
        kept, table = zip(*rows, strict=True)
        grids.append(Grid(kept, len(headings), tuple(edges), table))
        taken = stop
    return grids


def _parted(lines: Sequence[PrintLine], rules: Rules, text_of: TextOf) -> tuple[list[PrintLine], list[int]]:
    body = without_strays(lines, rules, text_of)
    return body, column_edges(body, rules, text_of) if body else []


def _lines_above_the_rows(body: Sequence[PrintLine], edges: Sequence[int], text_of: TextOf) -> int:
    """Titles and headings may hold figures too. A title ignores the columns, and units follow headings."""
    skipped = rows = 0
    for i, line in enumerate(body[: min(_MOST_HEADING_LINES, max(0, len(body) - 3))]):
        words = split_at_gaps(line.blots, GUTTER / 3)
        crossed = sum(word[0].x < edge < word[-1].x for word in words for edge in edges[1:-1])
        wordy = sum(not is_figure(text_of(phrase)) for phrase in line.phrases)
        if crossed > max(1, len(words) / 4) or wordy > max(2, 0.7 * len(edges)):
            skipped = i + 1
        elif (rows := rows + (is_row(line, text_of) and len(line.phrases) > len(edges) / 3)) > 1:
            break
    return skipped


def _with_half_lines_raised(body: Sequence[PrintLine], edges: Sequence[int]) -> list[PrintLine]:
    """Differences are printed between two rows, in columns of their own. They go with the upper row."""
    rows: list[PrintLine] = []
    for line in body:
        if rows and line.y - rows[-1].y < 1.3 * TYPE:
            upper, lower = cells_of(rows[-1].blots, edges), cells_of(line.blots, edges)
            if not any(above and below for above, below in zip(upper, lower, strict=True)):
                phrases = sorted(rows.pop().phrases + line.phrases, key=lambda phrase: phrase.box.left)
                rows.append(PrintLine(tuple(phrases), line.leaf))
                continue
        rows.append(line)
    return rows


def _is_legible(line: PrintLine, edges: Sequence[int], text_of: TextOf) -> bool:
    """Say whether a line has print between the edges, and not just scraps of rule or dirt."""
    return bool(edges) and any(
        _is_over(phrase, edges) and is_print(phrase, text_of) for phrase in line.phrases
    )


def _headings(
    above: Sequence[PrintLine], first: PrintLine, edges: Sequence[int], rules: Rules
) -> list[PrintLine]:
    """Climb from the first row while the lines are inside the ruling or stand over single columns."""
    headings: list[PrintLine] = []
    below = first
    for line in reversed(above[-_MOST_HEADING_LINES:]):
        phrases = [p for p in line.phrases if _is_over(p, edges) and not _is_scrap(p, edges)]
        if not phrases:
            continue
        inside, was_inside = (_is_in_ruling(row, first, edges, rules) for row in (line, below))
        left_ruling = was_inside and (headings or len(phrases) == 1)
        if not inside and (left_ruling or below.y - line.y > 5 * TYPE or _is_caption(phrases, edges)):
            break
        headings.append(below := PrintLine(tuple(phrases), line.leaf))
    return headings[::-1]


def _is_scrap(phrase: Phrase, edges: Sequence[int]) -> bool:
    left, _, right, _ = phrase.box
    return right - left < 0.3 * TYPE and any(abs(edge - left) < 0.4 * TYPE for edge in edges[1:-1])


def _is_in_ruling(line: PrintLine, first: PrintLine, edges: Sequence[int], rules: Rules) -> bool:
    """Strokes at the sides only may be a fold or the paper's edge, unless a rule closes them above."""
    here, there = (
        (np.flatnonzero(rules.walls[int(row.y)]) - edges[0]) / (edges[-1] - edges[0]) for row in (line, first)
    )
    if not (np.abs(there - 0.5) < 0.35).any():
        return bool((np.abs(here - 0.5) < 0.5).any())
    above = rules.across[max(0, line.box.top - 3 * TYPE) : line.box.top, edges[0] : edges[-1]]
    boxed = (np.abs(here - 0.5) < 0.7).any() and above.any(axis=0).mean() > 0.5
    return bool(boxed or (np.abs(here - 0.5) < 0.35).any())


def _is_caption(phrases: Sequence[Phrase], edges: Sequence[int]) -> bool:
    """A caption runs over the columns' edges, alone on its line or for much of the table's width."""
    crossing = [
        p.box.right - p.box.left
        for p in phrases
        if any(p.box.left < edge < p.box.right for edge in edges[1:-1])
    ]
    return bool(crossing) and (len(phrases) == 1 or max(crossing) > 0.6 * (edges[-1] - edges[0]))


def _is_over(phrase: Phrase, edges: Sequence[int]) -> bool:
    return phrase.box.right > edges[0] and phrase.box.left < edges[-1]


def _heading_cells(line: PrintLine, edges: Sequence[int]) -> tuple[Phrase | None, ...]:
    """A heading over several columns stays whole, in the column under its middle.

    Headings that merely stand close, in a line with one to most columns, are parted.
    """
    columns: list[list[Blot]] = [[] for _ in edges[1:]]
    one_each = len(line.phrases) > 0.6 * len(columns)
    for phrase in line.phrases:
        parts = [cell for cell in cells_of(phrase.blots, edges) if cell]
        spaced = all(after.box.left - before.box.right > GUTTER / 3 for before, after in pairwise(parts))
        for part in parts if one_each and spaced and len(parts) > 1 else [phrase]:
            columns[int(np.searchsorted(edges[1:-1], (part.box.left + part.box.right) / 2))] += part.blots
    return tuple(Phrase(tuple(column)) if column else None for column in columns)
