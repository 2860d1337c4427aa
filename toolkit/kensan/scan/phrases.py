"""Rows of phrases, and the tables that they form. Only texts and boxes are looked at, never pixels."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from kensan.document import Box

# Lengths are in heights of the type.
_MOST_ROW_GAP = 3.5
_MOST_HEADING_GAP = 2.2
_LEAST_ROWS = 3
LEADER = re.compile(r"(?:[.·…_] ?){3,}")


class Phrase(NamedTuple):
    """Words that stand close together. The box is as high as their type, on a level page."""

    text: str
    box: Box
    parts: tuple[int, ...] = ()  # the caller's own numbers for the words


Row = list[Phrase]  # from the left
Span = tuple[int, int]


class Layout(NamedTuple):
    title: str
    columns: list[Span]
    rows: list[Row]  # headings first


def joined(phrases: Sequence[Phrase]) -> Phrase:
    lefts, tops, rights, bottoms = zip(*(phrase.box for phrase in phrases), strict=True)
    box = Box(min(lefts), min(tops), max(rights), max(bottoms))
    parts = tuple(part for phrase in phrases for part in phrase.parts)
    return Phrase(" ".join(phrase.text for phrase in phrases), box, parts)


def middle(phrase: Phrase) -> float:
    return (phrase.box.top + phrase.box.bottom) / 2


def height(phrase: Phrase) -> int:
    return max(1, phrase.box.bottom - phrase.box.top)


def is_figure(text: str) -> bool:
    return sum(map(str.isnumeric, text)) > sum(map(str.isalpha, text))


def is_data(row: Row) -> bool:
    figures = sum(is_figure(phrase.text) for phrase in row)
    return len(row) > 1 and figures >= min(2, len(row) / 3)


def find_tables(
    rows: Sequence[Row], in_body: Callable[[Row], bool] = is_data
) -> tuple[list[Layout], list[Row]]:
    """Return the tables, and the rows that are in none of them."""
    tables: list[Layout] = []
    prose: list[Row] = []
    taken = 0
    for start, stop in _bodies(rows, in_body):
        columns = _columns([row for row in rows[start:stop] if is_data(row)])
        if len(columns) < 2:
            continue
        while start > taken and _is_heading(rows[start - 1], rows[start], columns):
            start -= 1
        prose += rows[taken:start]
        titled = start > taken and _distance(rows[start - 1], rows[start]) < _MOST_ROW_GAP
        tables.append(Layout(joined(rows[start - 1]).text if titled else "", columns, [*rows[start:stop]]))
        taken = stop
    return tables, [*prose, *rows[taken:]]


def by_column(row: Row, columns: Sequence[Span]) -> list[list[Phrase]]:
    lefts, rights = np.array(columns).T
    placed: list[list[Phrase]] = [[] for _ in columns]
    for phrase in row:
        overlap = np.minimum(rights, phrase.box.right) - np.maximum(lefts, phrase.box.left)
        placed[int(overlap.argmax())].append(phrase)
    return placed


def share_columns(first: Row, second: Row) -> bool:
    """Say whether most cells of the shorter row each stand against just one of the other's."""
    meets = np.array([[a.box.left < b.box.right and b.box.left < a.box.right for b in second] for a in first])
    paired = meets & (meets.sum(axis=0) == 1) & (meets.sum(axis=1, keepdims=True) == 1)
    return bool(paired.sum() >= 0.7 * min(meets.shape))


def _distance(above: Row, below: Row) -> float:
    return (middle(below[0]) - middle(above[0])) / median(map(height, below))


def _bodies(rows: Sequence[Row], in_body: Callable[[Row], bool]) -> list[Span]:
    runs: list[list[int]] = []
    for index, row in enumerate(rows):
        if in_body(row):
            if runs and _continues(rows[runs[-1][-1] : index + 1]):
                runs[-1].append(index)
            else:
                runs.append([index])
    return [(run[0], run[-1] + 1) for run in runs if sum(is_data(rows[at]) for at in run) >= _LEAST_ROWS]


def _continues(stretch: Sequence[Row]) -> bool:
    """A lone label or figure may stand between two rows of a table; prose and new headings may not."""
    first, *between, last = stretch
    if between and not share_columns(first, last):
        return False
    half = (last[0].box.left + last[-1].box.right) / 2
    lone = all(len(row) == 1 and (row[0].box.right < half or is_figure(row[0].text)) for row in between)
    return lone and all(_distance(*pair) < _MOST_ROW_GAP for pair in pairwise(stretch))


def _columns(rows: Sequence[Row]) -> list[Span]:
    """Return the stretches that print covers, but for those rare cells that bridge two columns."""
    cover = np.zeros(max(row[-1].box.right for row in rows) + 2, int)
    for phrase in (phrase for row in rows for phrase in row):
        cover[max(0, phrase.box.left) : phrase.box.right] += 1
    columns = []
    for left, right in stretches(cover > 0):
        part = cover[left:right]
        columns += [(left + a, left + b) for a, b in stretches(part > 0.2 * part.max())]
    return columns


def stretches(mask: np.ndarray) -> list[list[int]]:
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).tolist()


def _is_heading(row: Row, below: Row, columns: Sequence[Span]) -> bool:
    widest = max(phrase.box.right - phrase.box.left for phrase in row)
    narrow = widest < 0.7 * (columns[-1][1] - columns[0][0])
    return len(row) > 1 and narrow and _distance(row, below) < _MOST_HEADING_GAP
