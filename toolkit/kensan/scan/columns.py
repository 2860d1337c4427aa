"""Where the columns of a table's rows part."""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from kensan.scan.lines import Blot, Phrase, PrintLine, enclosing, split_at_gaps
from kensan.scan.prepare import TYPE, runs
from kensan.scan.rules import Rules

GUTTER = 0.7 * TYPE  # wider than the space between groups of digits
_NARROW_GUTTER = 0.35 * TYPE
_DECIMAL = re.compile(r"\d\.\d\d")

TextOf = Callable[[Phrase], str]
Row = tuple[Phrase | None, ...]


def is_figure(text: str) -> bool:
    digits = sum(character.isdigit() for character in text)
    return digits > sum(character.isalpha() for character in text)


def is_print(phrase: Phrase, text_of: TextOf) -> bool:
    """Any upright scrap reads as a 1, so a lone 1 must also have the size of one."""
    left, top, right, bottom = phrase.box
    sized = 0.7 * TYPE < bottom - top < 1.25 * TYPE and right - left > 0.2 * TYPE
    text = text_of(phrase)
    return bool(text.strip("1.") or (text and sized))


def cells_of(blots: Sequence[Blot], edges: Sequence[int]) -> Row:
    columns: list[list[Blot]] = [[] for _ in range(len(edges) + 1)]
    for blot in blots:
        columns[bisect_right(edges, blot.x)].append(blot)
    return tuple(
        None if all(blot.is_mark for blot in column) else Phrase(tuple(column)) for column in columns[1:-1]
    )


def column_edges(body: Sequence[PrintLine], rules: Rules, text_of: TextOf) -> list[int]:
    """Columns part at rules, and at white gutters that few rows cross."""
    box = enclosing(line.box for line in body)
    cover = cover_of(body, GUTTER)
    cuts = [cut for cut in ruled_cuts(body, rules) if box.left < cut < box.right]
    edges = [box.left]
    for left, right in pairwise([box.left, *cuts, box.right]):
        edges += [*_gutters(cover, left, right), right]
    edges = sorted(edges + _lost_rules(body, edges, rules))
    edges += [cut for cells in _columns(body, edges) for cut in _narrow_gutters(cells, text_of)]
    return _trimmed(_without_empty_columns(sorted(edges), cuts, body, text_of), body, text_of)


def _columns(body: Sequence[PrintLine], edges: Sequence[int]) -> list[list[Phrase]]:
    rows = (cells_of(line.blots, edges) for line in body)
    return [[cell for cell in column if cell] for column in zip(*rows, strict=True)]


def ruled_cuts(body: Sequence[PrintLine], rules: Rules, least: float = 0.4) -> list[int]:
    """Return where upright rules run down at least the given share of the rows."""
    box = enclosing(line.box for line in body)
    walls = np.pad(rules.walls[box.top : box.bottom : TYPE // 3], ((0, 0), (4, 4)))
    ruled = np.lib.stride_tricks.sliding_window_view(walls, 9, axis=1).any(axis=2).mean(axis=0) > least
    return [(start + stop) // 2 for start, stop in runs(ruled)]


def cover_of(body: Sequence[PrintLine | Phrase], gap: float) -> np.ndarray:
    """Count the rows that have print at each x. Spaces no wider than `gap` count as print."""
    cover = np.zeros(max(line.box.right for line in body))
    for line in body:
        for word in split_at_gaps(line.blots, gap):
            cover[word[0].left : max(blot.right for blot in word)] += 1
    return cover


def _lost_rules(body: Sequence[PrintLine], edges: Sequence[int], rules: Rules) -> list[int]:
    """Part close columns at a clear lane that keeps a trace of rule, or that leaves columns like the rest."""
    filled = [cells for cells in _columns(body, edges) if len(cells) > len(body) / 2]
    spans = [np.median([(cell.box.left, cell.box.right) for cell in cells], axis=0) for cells in filled]
    widths = np.array([right - left for left, right in spans])
    traces = ruled_cuts(body, rules, least=0.12)
    lanes = [
        lane for lane in runs(cover_of(body, 0) <= 0.12 * len(body)) if lane[1] - lane[0] >= _NARROW_GUTTER
    ]
    cuts = []
    for left, right in spans:
        inside = [(start, stop) for start, stop in lanes if left < start and stop < right]
        parts = np.diff([left, *np.ravel(inside), right])[::2]
        fellows = np.append(widths, parts) if len(parts) > 4 else widths  # more than a number has groups
        alike = all(part > 2 * TYPE and (np.abs(fellows / part - 1) < 0.15).sum() >= 4 for part in parts)
        cuts += [
            (start + stop) // 2 for start, stop in inside if alike or any(start < x < stop for x in traces)
        ]
    return cuts


def _narrow_gutters(cells: Sequence[Phrase], text_of: TextOf) -> list[int]:
    """Part columns set as close as groups of digits, where each cell plainly holds several numbers."""
    if not cells or median(cell.box.right - cell.box.left for cell in cells) < 3.5 * TYPE:
        return []
    numbers = int(median(len(_DECIMAL.findall(text_of(cell))) for cell in cells[:: len(cells) // 5 + 1]))
    if numbers < 2:
        return []
    inner = enclosing(cell.box for cell in cells)
    cover = np.convolve(cover_of(cells, 0), np.ones(TYPE // 2), "same")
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
        (start, stop) for start, stop in runs(span < 0.2 * lesser_peak) if stop - start >= 0.6 * GUTTER
    ]
    if not valleys:
        return []
    start, stop = min(valleys, key=lambda valley: span[slice(*valley)].min())
    floor = span[start:stop]
    low, high = max(runs(floor == floor.min()), key=lambda run: run[1] - run[0])
    cut = left + start + (low + high) // 2
    return [*_gutters(cover, left, cut), cut, *_gutters(cover, cut, right)]


def _without_empty_columns(
    edges: list[int], cuts: Sequence[int], body: Sequence[PrintLine], text_of: TextOf
) -> list[int]:
    """Remove the space inside a double rule, and unruled columns of a stray blot or two."""

    def is_used(left: int, right: int, cells: Sequence[Phrase]) -> bool:
        ruled = left in cuts and right in cuts and right - left > 2.5 * TYPE
        filled = sum(len(cell.blots) for cell in cells) > min(2, len(body) // 6)
        return ruled or filled or any(text_of(cell).strip("1").isdigit() for cell in cells)

    used = [i for i, cells in enumerate(_columns(body, edges)) if is_used(edges[i], edges[i + 1], cells)]
    inner = []
    for before, after in pairwise(used):
        between = edges[before + 1 : after + 1]
        ruled = [edge for edge in between if edge in cuts] or between
        inner.append((ruled[0] + ruled[-1]) // 2)
    return [edges[used[0]], *inner, edges[used[-1] + 1]] if used else []


def _trimmed(edges: list[int], body: Sequence[PrintLine], text_of: TextOf) -> list[int]:
    """Leave out what stands in the margins: a few lines' worth of anything but figures.

    Letters on their side, as in a running head, pass for stacked fractions, so those do not count.
    """

    def belongs(cells: Sequence[Phrase]) -> bool:
        if len(cells) >= 0.8 * len(body):
            return True
        printed = sum(is_print(cell, text_of) for cell in cells)
        numbers = [cell for cell in cells if is_figure(text_of(cell)) and "/" not in text_of(cell)]
        long = sum(min(len(text_of(cell).strip("1")), len(cell.blots)) > 1 for cell in numbers)
        sized = sum(
            abs(bottom - top - TYPE) < 0.2 * TYPE and right - left > 0.3 * TYPE
            for left, top, right, bottom in (cell.box for cell in numbers)
        )
        return printed >= 0.4 * len(body) or long > 0.6 * len(cells) or sized > max(1, 0.7 * len(cells))

    columns = _columns(body, edges)
    first = next((i for i in range(len(columns)) if belongs(columns[i])), None)
    if first is None:
        return []
    last = next(i for i in reversed(range(len(columns))) if belongs(columns[i]))
    return edges[first : last + 2]
