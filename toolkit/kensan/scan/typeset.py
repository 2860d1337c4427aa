"""The tables of a born-digital page, from its own words and where they stand. Nothing is recognised."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from kensan.document import Box, Line, Readings, Table
from kensan.scan.pdf import Word
from kensan.scan.phrases import (
    LEADER,
    Layout,
    Phrase,
    Row,
    by_column,
    find_tables,
    height,
    is_figure,
    joined,
    middle,
)

_PHRASE_GAP = 0.45  # in heights of the type: a word space is about 0.3, but 0.6 in typewriter type
_DECIMAL = re.compile(r"[-−+]?\d*[.·]\d+")


def typeset_tables(
    words: Sequence[Word], grey: np.ndarray, page: int
) -> tuple[tuple[Table, ...], tuple[Line, ...]]:
    """Return the tables, and the lines of text that are in none of them."""
    lines = _lines([Phrase(word.text, word.box) for word in words])
    layouts, prose = find_tables([phrases for line in lines if (phrases := _phrases(line, grey))])
    tables = tuple(_table(layout, number, page) for number, layout in enumerate(layouts, 1))
    return tables, tuple(Line(line.text, page=page, box=line.box) for line in map(joined, prose))


def _lines(words: Sequence[Phrase]) -> list[list[Phrase]]:
    lines: list[list[Phrase]] = []
    for word in sorted(words, key=middle):
        if lines and middle(word) - middle(lines[-1][0]) < 0.5 * height(word):
            lines[-1].append(word)
        else:
            lines.append([word])
    return [sorted(line, key=lambda word: word.box.left) for line in lines]


def _without_leaders(word: Phrase) -> Iterator[Phrase]:
    """Yield the parts of a word between its leader dots and typed rules, placed by their share of it."""
    left, top, right, bottom = word.box
    pitch = (right - left) / len(word.text)
    for part in re.finditer(r"[^ |│]+", LEADER.sub(lambda dots: " " * len(dots[0]), word.text)):
        if not re.fullmatch(r"[.·]|[-=─]{4,}", part[0]):
            ends = (round(left + pitch * at) for at in part.span())
            yield Phrase(part[0], Box(next(ends), top, next(ends), bottom))


def _phrases(line: Sequence[Phrase], grey: np.ndarray) -> Row:
    groups: list[list[Phrase]] = []
    for word in (part for whole in line for part in _without_leaders(whole)):
        if groups and _are_one_phrase(groups[-1][-1], word) and not _is_ruled(groups[-1][-1], word, grey):
            groups[-1].append(word)
        else:
            groups.append([word])
    return [joined(group) for group in groups]


def _is_ruled(before: Phrase, after: Phrase, grey: np.ndarray) -> bool:
    """Say whether a line of ink runs down between two words, for the whole height of their type."""
    gap = grey[max(0, after.box.top) : after.box.bottom, max(0, before.box.right) : max(0, after.box.left)]
    return bool(gap.size and (gap.max(axis=0) < gap.max() - 40).any())


def _are_one_phrase(before: Phrase, after: Phrase) -> bool:
    if is_figure(before.text) and _DECIMAL.fullmatch(after.text) and after.text[-1:].isdigit():
        return False  # close columns, unlike groups of digits, each have a point
    worded = not (is_figure(before.text) or is_figure(after.text))
    return after.box.left - before.box.right < _PHRASE_GAP * height(after) * (1.6 if worded else 1)


def _table(layout: Layout, number: int, page: int) -> Table:
    cells = []
    for row in layout.rows:
        _, top, _, bottom = joined(row).box
        blanks = (Phrase("", Box(left, top, right, bottom)) for left, right in layout.columns)
        placed = zip(by_column(row, layout.columns), blanks, strict=True)
        cells.append([joined(own) if own else blank for own, blank in placed])
    texts = pd.DataFrame([[cell.text for cell in row] for row in cells], dtype=object)
    boxes = np.array([[cell.box for cell in row] for row in cells], np.int32).clip(0)
    readings = Readings(boxes, np.ones(texts.shape, np.float32), np.zeros(texts.shape, bool), exact=True)
    return Table(texts, number, page=page, title=layout.title, readings=readings)
