"""Finding the blocks of a table: each an argument column, any numbers across the top, and the values."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from kensan.check.discovery.tables.reading import (
    Reading,
    evenness,
    orderliness,
    read,
    read_argument,
    read_values,
    usual_step,
)
from kensan.check.discovery.tables.sheet import LEAST_ROWS, MOST_HEADING_ROWS, Sheet, is_number
from kensan.check.specs.cells import Floats, Texts, has_figures

EVEN = 0.6
ORDERLY = 0.85
_DEGREE = re.compile(
    r"(?<![\d.])(\d{1,3}) ?(?:[°º度]|deg|gra?d)|\b(?:deg(?:rees?)?|gr(?:ad\w*)?)\.? ?(\d{1,3})\b",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Column:
    """One value of a block, under all the headings if it has any."""

    reading: Reading
    heading: str
    position: int | None = None  # in the block, from 1, if it stands once beside a two-way table


@dataclass(frozen=True, eq=False)
class Piece:
    sheet: Sheet
    columns: range  # of the sheet
    side: int  # the column of the argument
    start: int  # the first row of the body
    down: Reading
    values: tuple[Column, ...]
    across: Floats | None = None
    top: int | None = None  # the row of the headings; None if they are those of the page before
    stacked: bool = False

    @property
    def arguments(self) -> Floats:
        return self.down.values[:, 0]

    @property
    def degree(self) -> int | None:
        """The degree that a page of minutes names in its title or over its argument."""
        known = self.arguments[np.isfinite(self.arguments)]
        if self.across is not None or np.median(known) > (1 if self.down.kind == "angle" else 60):
            return None
        for text in (*(" ".join(row) for row in self.sheet.text[: self.start]), self.sheet.table.title):
            if match := _DEGREE.search(text):
                return int(match[1] or match[2])
        return None


def blocks_of(sheet: Sheet) -> list[tuple[range, int]]:
    """Return the columns of each block, and which of them is its argument."""
    width = sheet.text.shape[1]
    while width and not any(map(has_figures, sheet.text[sheet.start :, width - 1])):
        width -= 1
    if width < 2:
        return []
    numeric = [own for own in range(width) if np.isfinite(sheet.arguments[own].values).sum() >= LEAST_ROWS]
    if len(numeric) < 2:
        return []
    first = numeric[0]
    even = [own for own in numeric if evenness(sheet.arguments[own].values[:, 0]) >= EVEN]
    if first not in even and numeric[-1] in even and _is_round(sheet.arguments[numeric[-1]]):
        return [(range(first, numeric[-1] + 1), numeric[-1])]
    if first not in even and orderliness(sheet.arguments[first].values[:, 0]) < ORDERLY:
        if not even:
            return []
        first = even[0]
    sides = [first]
    for own in numeric:
        if sides[-1] + 1 < own < width - 1 and _begins_a_block(sheet, sides, own):
            sides.append(own)
    return [(range(left, right), left) for left, right in pairwise([*sides, width]) if right - left > 1]


def _is_round(reading: Reading) -> bool:
    """An argument goes by a round step, where a value that happens to be even goes by any."""
    step = abs(usual_step(reading.values[:, 0]) / np.nanmedian(reading.units))
    return (
        f"{step:.0f}".rstrip("0") in ("1", "2", "3", "5", "15", "25") and evenness(reading.values[:, 0]) > 0.8
    )


def _begins_a_block(sheet: Sheet, sides: list[int], column: int) -> bool:
    before, own = (sheet.arguments[each].values[:, 0] for each in (sides[-1], column))
    headings = [sheet.heading(each, sheet.start) for each in (sides[-1], column, column - 1)]
    if headings[0] and headings[0] == headings[1] != headings[2] and orderliness(own) >= EVEN:
        return True
    if evenness(own) < EVEN:
        return False
    step, own_step = usual_step(before), usual_step(own)
    units = [np.nanmedian(sheet.arguments[each].units) for each in (sides[-1], column)]
    if np.isclose(step, own_step) and evenness(own) >= 0.7 and 0.09 < units[0] / units[1] < 11:
        return True
    stride = own[np.isfinite(own)][0] - before[np.isfinite(before)][-1]
    return bool(np.isclose(stride, [step, own_step]).any()) and step * own_step > 0


def one_way(sheet: Sheet, columns: range, side: int) -> Piece | None:
    """Read a block as columns that each have a law of their own."""
    start = _first_row(sheet, side, 0)
    if start is None:
        return None
    body = sheet.text[start:]
    down = sheet.arguments[side] if start == sheet.start else read_argument(body[:, [side]])
    if np.isfinite(down.values).sum() < LEAST_ROWS:
        return None
    values = (
        Column(read_values(body[:, [own]]), sheet.heading(own, start)) for own in columns if own != side
    )
    return Piece(sheet, columns, side, start, down, tuple(values))


def _first_row(sheet: Sheet, side: int, least: int) -> int | None:
    rows = range(max(least, sheet.start), min(len(sheet.text), sheet.start + MOST_HEADING_ROWS))
    return next((row for row in rows if has_figures(sheet.text[row, side])), None)


def two_way(sheet: Sheet, columns: range, side: int, before: Piece | None) -> Piece | None:
    """Read a block as one under numbered headings: its own, or else those of the piece `before`."""
    others = [own for own in columns if own != side]
    for top in range(min(sheet.start + 3, len(sheet.text) - LEAST_ROWS + 1)):
        if _is_in_sequence(sheet, side, top):
            break
        for groups, across in _groups(sheet.text[top], others):
            if (start := _first_row(sheet, side, top + 1)) is not None:
                return _under(sheet, columns, side, start, groups, across, top)
    if not before or before.across is None or before.stacked or sheet.start:
        return None
    repeating = [own for own in before.columns if own != side]
    if (before.side, before.sheet.text.shape[1]) != (side, sheet.text.shape[1]) or len(repeating) != len(
        before.across
    ) * len(before.values):
        return None
    groups = np.reshape(repeating, (len(before.across), -1)).tolist()
    return _under(sheet, columns, side, 0, groups, before.across, None)


def _is_in_sequence(sheet: Sheet, side: int, row: int) -> bool:
    """Whether a row has an argument, and is therefore past the headings."""
    return row >= sheet.start and is_number(sheet.text[row, side])


def _groups(texts: Texts, columns: list[int]) -> Iterator[tuple[list[list[int]], Floats]]:
    """Yield the columns under each heading of a row, if it is one of numbers in order."""
    headed = [own for own in columns if is_number(texts[own])]
    if len(headed) < 2:
        return
    headings = read(texts[headed][:, None], {})
    across = headings.values[:, 0]
    if headings.kind == "number" and np.nanmax(headings.units) > 1000 * np.nanmin(headings.units):
        return  # a row of the body that lacks its argument
    # Mean differences beside a table of logarithms start again from 1.
    turns = np.flatnonzero(np.diff(across) * (across[1] - across[0]) <= 0) + 1
    if len(turns) == 1 and turns[0] >= 5 and len(headed) - turns[0] >= 3:
        columns = [own for own in columns if own < headed[turns[0]]]
        headed, across = headed[: turns[0]], across[: turns[0]]
    if orderliness(across) < 0.75:
        return
    filled = [own for own in columns if texts[own]]
    size = int(np.median(np.diff(headed)))
    if filled == headed and len(columns) % len(headed) == 0:
        yield np.reshape(columns, (len(headed), -1)).tolist(), across
    elif size == 1:
        inside = list(range(headed[0], headed[-1] + 1))
        yield [[own] for own in inside], read(texts[inside][:, None], {}).values[:, 0]
    elif (np.diff(headed) == size).all() and headed[-1] + size - 1 <= columns[-1]:
        yield [list(range(own, own + size)) for own in headed], across


def _under(
    sheet: Sheet,
    columns: range,
    side: int,
    start: int,
    groups: list[list[int]],
    across: Floats,
    top: int | None,
) -> Piece | None:
    body = sheet.text[start:]
    if top is not None:
        body = _first_page(body, sheet.text[top], side)
    body = body[(body[:, columns] != "").any(axis=1)]
    has_argument = np.flatnonzero(body[:, side] != "")
    if len(has_argument) < LEAST_ROWS:
        return None
    spacing = np.unique(np.diff(has_argument))
    height = int(spacing[0]) if len(spacing) == 1 and len(groups[0]) == 1 and spacing[0] <= 3 else 1
    body = body[: len(body) // height * height]
    values = [
        Column(read_values(body[storey::height, list(own)]), _words(sheet.text[:start, own[0]]))
        for own in zip(*groups, strict=True)
        for storey in range(height)
    ]
    first = min(side, columns.start)
    alone = [
        Column(read_values(body[::height, [own]]), sheet.heading(own, start), own - first + 1)
        for own in columns
        if own != side and (own < groups[0][0] or groups[-1][-1] < own < side)
    ]
    columns = range(first, max(side, groups[-1][-1]) + 1)
    piece = Piece(sheet, columns, side, start, read_argument(body[::height, [side]]), (*alone, *values))
    if np.isfinite(piece.arguments).sum() < LEAST_ROWS:
        return None
    return replace(piece, across=across, top=top, stacked=height > 1)


def _words(texts: Texts) -> str:
    return " ".join(text for text in texts if text and not is_number(text))


def _first_page(body: Texts, headings: Texts, side: int) -> Texts:
    """Cut the rows off where other headings begin. The spec finds those pages by itself."""
    for row in np.flatnonzero(body[:, side] == headings[side]):
        figures = [list(map(has_figures, texts)) for texts in (body[row], headings)]
        under_an_argument = body[row - 1, side] != "" and headings[side] == "" and row < LEAST_ROWS
        if under_an_argument:  # values stacked one under another
            break
        if figures[0] == figures[1] and (body[row] != headings).any():
            return body[:row]
    return body
