"""The tables of a born-digital page, from its own words and where they stand. Nothing is recognised."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

import numpy as np
import pandas as pd

from kensan.document import Box, Line, Readings, Table
from kensan.scan.pdf import Word

# Lengths are in heights of the type.
_PHRASE_GAP = 0.45  # a word space is about 0.3, but 0.6 in typewriter type
_MOST_ROW_GAP = 3.5
_MOST_HEADING_GAP = 2.2
_LEAST_ROWS = 3
_LEADER = re.compile(r"(?:[.·…_] ?){3,}")
_DECIMAL = re.compile(r"[-−+]?\d*[.·]\d+")

Row = list[Word]  # phrases, from the left
Span = tuple[int, int]


def typeset_tables(
    words: Sequence[Word], grey: np.ndarray, page: int
) -> tuple[tuple[Table, ...], tuple[Line, ...]]:
    """Return the tables, and the lines of text that are in none of them."""
    rows = [phrases for line in _lines(words) if (phrases := _phrases(line, grey))]
    tables: list[Table] = []
    prose: list[Row] = []
    taken = 0
    for start, stop in _bodies(rows):
        columns = _columns([row for row in rows[start:stop] if _is_data(row)])
        if len(columns) < 2:
            continue
        while start > taken and _is_heading(rows[start - 1], rows[start], columns):
            start -= 1
        prose += rows[taken:start]
        titled = start > taken and _distance(rows[start - 1], rows[start]) < _MOST_ROW_GAP
        title = _joined(rows[start - 1]).text if titled else ""
        tables.append(_table(rows[start:stop], columns, len(tables) + 1, page, title))
        taken = stop
    lines = map(_joined, [*prose, *rows[taken:]])
    return tuple(tables), tuple(Line(line.text, page=page, box=line.box) for line in lines)


def _middle(word: Word) -> float:
    return (word.box.top + word.box.bottom) / 2


def _height(word: Word) -> int:
    return max(1, word.box.bottom - word.box.top)


def _joined(words: Sequence[Word]) -> Word:
    lefts, tops, rights, bottoms = zip(*(word.box for word in words), strict=True)
    return Word(" ".join(word.text for word in words), Box(min(lefts), min(tops), max(rights), max(bottoms)))


def _lines(words: Sequence[Word]) -> list[list[Word]]:
    lines: list[list[Word]] = []
    for word in sorted(words, key=_middle):
        if lines and _middle(word) - _middle(lines[-1][0]) < 0.5 * _height(word):
            lines[-1].append(word)
        else:
            lines.append([word])
    return [sorted(line, key=lambda word: word.box.left) for line in lines]


def _without_leaders(word: Word) -> Iterator[Word]:
    """Yield the parts of a word between its leader dots and typed rules, placed by their share of it."""
    left, top, right, bottom = word.box
    pitch = (right - left) / len(word.text)
    for part in re.finditer(r"[^ |│]+", _LEADER.sub(lambda dots: " " * len(dots[0]), word.text)):
        if not re.fullmatch(r"[.·]|[-=─]{4,}", part[0]):
            ends = (round(left + pitch * at) for at in part.span())
            yield Word(part[0], Box(next(ends), top, next(ends), bottom))


def _phrases(line: Sequence[Word], grey: np.ndarray) -> Row:
    groups: list[list[Word]] = []
    for word in (part for whole in line for part in _without_leaders(whole)):
        if groups and _are_one_phrase(groups[-1][-1], word) and not _is_ruled(groups[-1][-1], word, grey):
            groups[-1].append(word)
        else:
            groups.append([word])
    return [_joined(group) for group in groups]


def _is_ruled(before: Word, after: Word, grey: np.ndarray) -> bool:
    """Say whether a line of ink runs down between two words, for the whole height of their type."""
    gap = grey[max(0, after.box.top) : after.box.bottom, max(0, before.box.right) : max(0, after.box.left)]
    return bool(gap.size and (gap.max(axis=0) < gap.max() - 40).any())


def _are_one_phrase(before: Word, after: Word) -> bool:
    if _is_figure(before.text) and _DECIMAL.fullmatch(after.text) and after.text[-1:].isdigit():
        return False  # close columns, unlike groups of digits, each have a point
    worded = not (_is_figure(before.text) or _is_figure(after.text))
    return after.box.left - before.box.right < _PHRASE_GAP * _height(after) * (1.6 if worded else 1)


def _is_figure(text: str) -> bool:
    return sum(map(str.isnumeric, text)) > sum(map(str.isalpha, text))


def _is_data(row: Row) -> bool:
    figures = sum(_is_figure(phrase.text) for phrase in row)
    return len(row) > 1 and figures >= min(2, len(row) / 3)


def _distance(above: Row, below: Row) -> float:
    return (_middle(below[0]) - _middle(above[0])) / median(map(_height, below))


def _bodies(rows: Sequence[Row]) -> list[Span]:
    runs: list[list[int]] = []
    for index, row in enumerate(rows):
        if _is_data(row):
            if runs and _continues(rows[runs[-1][-1] : index + 1]):
                runs[-1].append(index)
            else:
                runs.append([index])
    return [(run[0], run[-1] + 1) for run in runs if len(run) >= _LEAST_ROWS]


def _continues(stretch: Sequence[Row]) -> bool:
    """A lone label or figure may stand between two rows of a table; prose and new headings may not."""
    first, *between, last = stretch
    if between and not _share_columns(first, last):
        return False
    half = (last[0].box.left + last[-1].box.right) / 2
    lone = all(len(row) == 1 and (row[0].box.right < half or _is_figure(row[0].text)) for row in between)
    return lone and all(_distance(*pair) < _MOST_ROW_GAP for pair in pairwise(stretch))


def _share_columns(first: Row, second: Row) -> bool:
    """Say whether most cells of the shorter row each stand against just one of the other's."""
    meets = np.array([[a.box.left < b.box.right and b.box.left < a.box.right for b in second] for a in first])
    paired = meets & (meets.sum(axis=0) == 1) & (meets.sum(axis=1, keepdims=True) == 1)
    return bool(paired.sum() >= 0.7 * min(meets.shape))


def _columns(rows: Sequence[Row]) -> list[Span]:
    """Return the stretches that print covers, but for those rare cells that bridge two columns."""
    cover = np.zeros(max(row[-1].box.right for row in rows) + 2, int)
    for phrase in (phrase for row in rows for phrase in row):
        cover[max(0, phrase.box.left) : phrase.box.right] += 1
    columns = []
    for left, right in _stretches(cover > 0):
        part = cover[left:right]
        columns += [(left + a, left + b) for a, b in _stretches(part > 0.2 * part.max())]
    return columns


def _stretches(mask: np.ndarray) -> list[list[int]]:
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).tolist()


def _is_heading(row: Row, below: Row, columns: Sequence[Span]) -> bool:
    widest = max(phrase.box.right - phrase.box.left for phrase in row)
    narrow = widest < 0.7 * (columns[-1][1] - columns[0][0])
    return len(row) > 1 and narrow and _distance(row, below) < _MOST_HEADING_GAP


def _table(rows: Sequence[Row], columns: Sequence[Span], number: int, page: int, title: str) -> Table:
    lefts, rights = np.array(columns).T
    cells = []
    for row in rows:
        placed: list[list[Word]] = [[] for _ in columns]
        for phrase in row:
            overlap = np.minimum(rights, phrase.box.right) - np.maximum(lefts, phrase.box.left)
            placed[int(overlap.argmax())].append(phrase)
        _, top, _, bottom = _joined(row).box
        blanks = (Word("", Box(left, top, right, bottom)) for left, right in columns)
        cells.append([_joined(own) if own else blank for own, blank in zip(placed, blanks, strict=True)])
    texts = pd.DataFrame([[cell.text for cell in row] for row in cells], dtype=object)
    boxes = np.array([[cell.box for cell in row] for row in cells], np.int32).clip(0)
    readings = Readings(boxes, np.ones(texts.shape, np.float32), np.zeros(texts.shape, bool), exact=True)
    return Table(texts, number, page=page, title=title, readings=readings)
