"""A table as columns of one value each: cells of several are split, and the pieces of one are joined."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kensan.check.discovery.tables.reading import (
    Keys,
    Reading,
    evenness,
    orderliness,
    read,
    read_argument,
    read_values,
    roughness,
)
from kensan.check.specs.cells import Texts, has_figures, is_ditto
from kensan.check.specs.grid import joined, split, values_to_a_cell
from kensan.document import Table
from kensan.notation import try_parse, with_points

MOST_HEADING_ROWS = 20
LEAST_ROWS = 3
_STRETCHES, _STRETCH = 12, 100  # a long table is known by so many stretches of so many rows
_MOST_COLUMNS = 200
_SIXTIETH = re.compile(r"""[0-5]?\d(?:\.\d+)?(?:['′″"]|'')?""")
_WHOLE = re.compile(r"""[-−+]?\d+[°'′]?""")
_LEADING = re.compile(r"\d*\.?\d+\.?")


@dataclass(frozen=True, eq=False)
class Sheet:
    table: Table
    index: int  # among the document's tables
    text: Texts
    spans: list[tuple[int, int]]  # for each column, the table's first and last that it comes from, from 1
    start: int  # the first row that is mostly numbers
    is_split: bool = False

    @cached_property
    def arguments(self) -> list[Reading]:
        """Each column from `start` down, read as an argument."""
        return [read_argument(column[:, None]) for column in self.text[self.start :].T]

    def keys(self, columns: range) -> Keys:
        """What a spec must say to cut these columns so."""
        spans = self.spans[columns.start : columns.stop]
        if self.is_split:
            return {"split": True}
        joins = [f"{first}-{last}" for first, last in spans if first < last]
        return {"join": joins} if joins else {}

    def heading(self, column: int, rows: int) -> str:
        return " ".join(filter(None, self.text[:rows, column]))


def is_number(text: str) -> bool:
    return has_figures(text) and try_parse(text) is not None


def _is_figures(text: str) -> bool:
    return has_figures(text) and (not any(map(str.isalpha, text)) or is_number(text))


def sheets_of(table: Table, index: int) -> list[Sheet]:
    """Return the ways to cut a table into values, the likeliest first."""
    count, width = table.cells.shape
    if count < LEAST_ROWS or not 0 < width <= _MOST_COLUMNS:
        return []
    rows = np.arange(count)
    if count > _STRETCHES * _STRETCH:
        rows = (np.linspace(0, count - _STRETCH, _STRETCHES).astype(int)[:, None] + rows[:_STRETCH]).ravel()
    text = table.cells.iloc[rows].to_numpy(dtype=object)
    if table.decimal == ",":  # the search reads points; the spec that it finds will take the table's mark
        text = np.frompyfunc(with_points, 1, 1)(text)
    start = next((row for row, texts in enumerate(text[:MOST_HEADING_ROWS]) if _is_body(texts)), len(text))
    if len(text) - start < LEAST_ROWS:
        return []
    sheets = []
    if any(_holds_several(column) for column in text[start:].T):
        pieces = [split(column, values_to_a_cell(column))[0] for column in text.T]
        spans = [(own, own) for own, piece in enumerate(pieces, 1) for _ in piece.T]
        sheets.append(Sheet(table, index, np.hstack(pieces), spans, start, is_split=True))
    spans = _joins(text, start)
    if len(spans) < width:
        columns = [joined(text[:, a - 1 : b]) if a < b else text[:, a - 1] for a, b in spans]
        sheets.append(Sheet(table, index, np.column_stack(columns), spans, start))
    return [*sheets, Sheet(table, index, text, [(own, own) for own in range(1, width + 1)], start)]


def _is_body(texts: Texts) -> bool:
    figures = sum(map(_is_figures, texts))
    return figures >= min(2, len(texts)) and 2 * figures >= sum(map(bool, texts))


def _holds_several(column: Texts) -> bool:
    count = values_to_a_cell(column)
    if count < 2:
        return False
    cells = [text.split() for text in column[-50:] if len(text.split()) == count]
    several = [
        all(map(is_number, words))
        and not is_number(" ".join(words))
        and not all(map(_SIXTIETH.fullmatch, words[1:]))
        for words in cells
    ]
    return 2 * sum(several) > len(several)


def _joins(text: Texts, start: int) -> list[tuple[int, int]]:
    spans, first = [], 0
    while first < text.shape[1]:
        last = _last_of_sixtieths(text[start:], first)
        while last + 1 < text.shape[1] and _are_digit_groups(text, start, first, last + 1):
            last += 1
        spans.append((first + 1, last + 1))
        first = last + 1
    return spans


def _mostly(pattern: re.Pattern[str], column: Texts) -> bool:
    filled = [text for text in column[:_STRETCH] if text and not is_ditto(text)]
    return bool(filled) and sum(bool(pattern.fullmatch(text)) for text in filled) >= 0.85 * len(filled)


def _last_of_sixtieths(body: Texts, first: int) -> int:
    """Minutes or seconds alone jump whenever they pass 60; with the column before they run on."""
    best = last = first
    if first + 1 == body.shape[1] or not (
        _mostly(_WHOLE, body[:, first]) and _mostly(_SIXTIETH, body[:, first + 1])
    ):
        return best
    counts = evenness(read(body[:, [first]], {}).values[:, 0]) >= 0.8
    if counts and first == 0:
        return best
    while last + 1 < body.shape[1] and last - first < 4 and _mostly(_SIXTIETH, body[:, last + 1]):
        last += 1
        together = read(joined(body[:, first : last + 1])[:, None], {"notation": "angle"})
        if np.isfinite(together.values).mean() < 0.7:
            break
        alone = read(body[:, [last]], {})
        steps = np.diff(alone.values[np.isfinite(alone.values)])
        even = evenness(together.values[:, 0]) > 0.8
        if even and not counts:
            return last
        wraps = min((steps > 0).sum(), (steps < 0).sum()) > 0 and np.abs(steps).max() > 25
        if wraps and not even and roughness(together) < roughness(alone) - 0.2:
            best = last
    return best


def _are_digit_groups(text: Texts, start: int, first: int, last: int) -> bool:
    """Whether column `last` holds the further figures of the value that begins in `first`."""
    body = text[start:]
    if not _mostly(_LEADING, body[:, first]):
        return False
    tails = [re.sub("[ ,*]", "", cell) for cell in body[:_STRETCH, last] if cell]
    lengths = Counter(len(tail) if tail.isdigit() else 0 for tail in tails)
    length, count = lengths.most_common(1)[0] if tails else (0, 0)
    if length < 3 or count < 0.85 * len(tails):
        return False
    if (body[:, first] != "").mean() > 0.8 and evenness(read(body[:, [first]], {}).values[:, 0]) > 0.8:
        return False
    if any(text[:start, first]) and any(text[:start, last]):
        return False
    whole = joined(body[:, first : last + 1])[:, None]
    together, alone = read_values(whole), read(body[:, [last]], {"implied_places": 0})
    leading = [cell.split()[0] for cell in whole[:, 0] if cell]
    steady = last == first + 1 and 4 * len(set(leading)) <= len(leading)
    # The last figures of a long value look like chance, which no column of its own would.
    by_chance = roughness(alone) > np.log(10) * (length - 1) and orderliness(alone.values[:, 0]) < 0.8
    if by_chance and orderliness(together.values[:, 0]) > 0.9:
        return True
    return steady or roughness(together) < roughness(alone) - 0.2
