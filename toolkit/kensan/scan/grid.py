"""Lines of print to tables: which lines belong together, and where their columns part."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kensan.document import Box
from kensan.scan.lines import Blot, Phrase, PrintLine, enclosing, split_at_gaps
from kensan.scan.prepare import TYPE
from kensan.scan.rules import Rules

_GUTTER = 0.7 * TYPE  # wider than the space between groups of digits
_LEAST_ROWS = 3
_MOST_HEADING_LINES = 8
_DECIMAL = re.compile(r"\d\.\d\d")

TextOf = Callable[[Phrase], str]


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
    grids = []
    taken = 0
    for start, stop in _bodies(lines, rules, text_of):
        body = lines[start:stop]
        edges = _trimmed(_column_edges(body, rules, text_of), body, text_of)
        body = [line for line in body if _is_legible(line, edges, text_of)]
        if len(edges) < 3 or len(body) < _LEAST_ROWS:
            continue
        above = [line for line in lines[taken:start] if _is_legible(line, edges, text_of)]
        headings = _headings(above, body[0], edges, rules)
        rows = [(line, _heading_cells(line, edges)) for line in headings]
        rows += [(line, _cells(line.blots, edges)) for line in body]
        kept, table = zip(*rows, strict=True)
        grids.append(Grid(kept, len(headings), tuple(edges), table))
        taken = stop
    return grids


def is_figure(text: str) -> bool:
    digits = sum(character.isdigit() for character in text)
    return digits > sum(character.isalpha() for character in text)


def _is_legible(line: PrintLine, edges: Sequence[int], text_of: TextOf) -> bool:
    """Say whether a line has print between the edges, and not just scraps of rule or dirt."""
    return bool(edges) and any(
        _is_over(phrase, edges) and _is_print(phrase, text_of) for phrase in line.phrases
    )


def _is_print(phrase: Phrase, text_of: TextOf) -> bool:
    """Any upright scrap reads as a 1, so a lone 1 must also have the size of one."""
    left, top, right, bottom = phrase.box
    sized = 0.7 * TYPE < bottom - top < 1.2 * TYPE and right - left > 0.2 * TYPE
    return bool(text_of(phrase).strip("1.") or (text_of(phrase) and sized))


def _is_row(line: PrintLine, text_of: TextOf) -> bool:
    texts = [text_of(phrase) for phrase in line.phrases if _is_print(phrase, text_of)]
    words = " ".join(texts).split()
    figures = sum(map(is_figure, texts))
    if figures >= 2 and (figures > 2 or figures >= len(texts) / 2):
        return True
    labelled = len(texts) == 2 and is_figure(texts[1]) and len(words) <= 6
    return labelled or sum(map(is_figure, words)) >= max(2, 0.7 * len(words))


def _bodies(lines: Sequence[PrintLine], rules: Rules, text_of: TextOf) -> list[tuple[int, int]]:
    runs: list[list[int]] = []
    for i, line in enumerate(lines):
        if _is_row(line, text_of):
            if runs and _continues(lines[runs[-1][-1] : i + 1], rules):
                runs[-1].append(i)
            else:
                runs.append([i])
    for run, following in pairwise(runs):
        # Figures ruled off from one table and close above the next are the next one's headings.
        if len(run) > 2 and following[0] - run[-1] <= 2 and _ruled_off(lines[run[-2]], lines[run[-1]], rules):
            run.pop()
    return [(run[0], run[-1] + 1) for run in runs if len(run) >= _LEAST_ROWS]


def _continues(stretch: Sequence[PrintLine], rules: Rules) -> bool:
    """Say whether two rows, with the lines between them, are of one table."""
    first, *between, last = stretch
    if any(below.y - above.y > 6 * TYPE for above, below in pairwise(stretch)):
        return False
    words = [line for line in between if len(line.blots) > 2]
    if not words:
        return True
    widest = max(phrase.box.right - phrase.box.left for line in words for phrase in line.phrases)
    prose = widest > 0.6 * (last.box.right - last.box.left)
    return len(words) <= 3 and not prose and not _ruled_off(first, last, rules)


def _ruled_off(above: PrintLine, below: PrintLine, rules: Rules) -> bool:
    between = rules.across[int(above.y) : int(below.y), below.box.left : below.box.right]
    return bool(between.any(axis=0).mean() > 0.5)


def _runs(mask: np.ndarray) -> list[list[int]]:
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).tolist()


def _column_edges(body: Sequence[PrintLine], rules: Rules, text_of: TextOf) -> list[int]:
    """Columns part at rules, and at white gutters that few rows cross."""
    box = enclosing(line.box for line in body)
    cover = _cover(body, _GUTTER)
    walls = np.pad(rules.walls[box.top : box.bottom, : box.right], ((0, 0), (4, 4)))
    ruled = np.lib.stride_tricks.sliding_window_view(walls, 9, axis=1).any(axis=2).mean(axis=0) > 0.4
    cuts = [(start + stop) // 2 for start, stop in _runs(ruled) if start > box.left and stop < box.right]
    edges = [box.left]
    for left, right in pairwise([box.left, *cuts, box.right]):
        edges += [*_gutters(cover, left, right), right]
    edges += [cut for left, right in pairwise(edges) for cut in _narrow_gutters(body, left, right, text_of)]
    return _without_empty_columns(sorted(edges), body)


def _cover(body: Sequence[PrintLine], gap: float) -> np.ndarray:
    """Count the rows that have print at each x. Spaces no wider than `gap` count as print."""
    cover = np.zeros(max(line.box.right for line in body))
    for line in body:
        for word in split_at_gaps(line.blots, gap):
            cover[word[0].left : max(blot.right for blot in word)] += 1
    return cover


def _narrow_gutters(body: Sequence[PrintLine], left: int, right: int, text_of: TextOf) -> list[int]:
    """Part columns set as close as groups of digits, where each cell plainly holds several numbers."""
    cells = [cell for line in body if (cell := _cells(line.blots, (left, right))[0])]
    sample = cells[:: len(cells) // 5 + 1]
    numbers = int(np.median([len(_DECIMAL.findall(text_of(cell))) for cell in sample] or [0]))
    if numbers < 2:
        return []
    inner = enclosing(cell.box for cell in cells)
    cover = np.convolve(_cover(body, 0), np.ones(TYPE // 2), "same")
    pitch = (inner.right - inner.left) / numbers
    windows = [
        (int(inner.left + (n - 0.25) * pitch), int(inner.left + (n + 0.25) * pitch) + 1)
        for n in range(1, numbers)
    ]
    return [start + int(cover[start:stop].argmin()) for start, stop in windows]


def _gutters(cover: np.ndarray, left: int, right: int) -> list[int]:
    span = cover[left:right]
    lesser_peak = np.minimum(np.maximum.accumulate(span), np.maximum.accumulate(span[::-1])[::-1])
    valleys = [
        (start, stop) for start, stop in _runs(span < 0.2 * lesser_peak) if stop - start >= 0.6 * _GUTTER
    ]
    if not valleys:
        return []
    start, stop = min(valleys, key=lambda valley: span[slice(*valley)].min())
    floor = span[start:stop]
    low, high = max(_runs(floor == floor.min()), key=lambda run: run[1] - run[0])
    cut = left + start + (low + high) // 2
    return [*_gutters(cover, left, cut), cut, *_gutters(cover, cut, right)]


def _without_empty_columns(edges: list[int], body: Sequence[PrintLine]) -> list[int]:
    """Remove the space inside a double rule, and columns that hold only a stray blot or two."""
    columns = zip(*(_cells(line.blots, edges) for line in body), strict=True)
    used = [
        i
        for i, column in enumerate(columns)
        if sum(len(cell.blots) for cell in column if cell) > min(2, len(body) // 6)
    ]
    inner = [(edges[before + 1] + edges[after]) // 2 for before, after in pairwise(used)]
    return [edges[used[0]], *inner, edges[used[-1] + 1]] if used else []


def _trimmed(edges: list[int], body: Sequence[PrintLine], text_of: TextOf) -> list[int]:
    """Leave out what stands in the margins: a few lines' worth of anything but figures."""

    def belongs(left: int, right: int) -> bool:
        cells = [cell for line in body if (cell := _cells(line.blots, (left, right))[0])]
        printed = sum(_is_print(cell, text_of) for cell in cells)
        figures = sum(is_figure(text_of(cell)) and len(text_of(cell).strip("1")) > 1 for cell in cells)
        return len(cells) >= 0.8 * len(body) or printed >= 0.4 * len(body) or figures > 0.6 * len(cells)

    kept = [i for i, column in enumerate(pairwise(edges)) if belongs(*column)]
    return edges[kept[0] : kept[-1] + 2] if kept else []


def _cells(blots: Sequence[Blot], edges: Sequence[int]) -> tuple[Phrase | None, ...]:
    columns = ([blot for blot in blots if left <= blot.x < right] for left, right in pairwise(edges))
    return tuple(
        None if all(blot.is_mark for blot in column) else Phrase(tuple(column)) for column in columns
    )


def _headings(
    above: Sequence[PrintLine], first: PrintLine, edges: Sequence[int], rules: Rules
) -> list[PrintLine]:
    """Climb from the first row while the lines are inside the ruling or stand over single columns."""
    headings: list[PrintLine] = []
    below = first
    for line in reversed(above[-_MOST_HEADING_LINES:]):
        phrases = [phrase for phrase in line.phrases if _is_over(phrase, edges)]
        if not phrases:
            continue
        inside, was_inside = (rules.walls[int(row.y), edges[0] : edges[-1]].any() for row in (line, below))
        left_ruling = was_inside and (headings or len(phrases) == 1)
        if not inside and (left_ruling or below.y - line.y > 5 * TYPE or _is_caption(phrases, edges)):
            break
        headings.append(below := PrintLine(tuple(phrases)))
    return headings[::-1]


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
        parts = [cell for cell in _cells(phrase.blots, edges) if cell]
        spaced = all(after.box.left - before.box.right > _GUTTER / 3 for before, after in pairwise(parts))
        for part in parts if one_each and spaced and len(parts) > 1 else [phrase]:
            columns[int(np.searchsorted(edges[1:-1], (part.box.left + part.box.right) / 2))] += part.blots
    return tuple(Phrase(tuple(column)) if column else None for column in columns)
