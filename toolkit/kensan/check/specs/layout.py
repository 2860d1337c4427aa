"""Finding the headings, blocks, arguments and values of a printed table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from kensan.check.specs.cells import Cells, Mask, Texts, has_figures
from kensan.check.specs.grid import UNEVEN, grid_of
from kensan.check.specs.model import Part, Total, Value
from kensan.document import Table
from kensan.notation import Notation, try_parse

_MOST_HEADING_ROWS = 20


class MisfitError(Exception):
    """Why a spec does not describe a table."""


@dataclass(frozen=True, eq=False)
class Block:
    """Rows with their arguments. A value has a column for each heading, or one if it stands alone."""

    side: Cells | None
    top: Cells | None
    values: dict[str, Cells]


@dataclass(frozen=True, eq=False)
class Layout:
    headings: list[Cells]
    blocks: list[Block]
    totals: list[tuple[Total, Cells]]
    skipped: list[tuple[Value, Cells]]

    @property
    def heading_rows(self) -> int:
        return min(len(cells.text) for cells in self.headings)


@dataclass(frozen=True)
class _Plan:
    """Which columns of a block hold what, from 0."""

    side: int | None
    values: dict[str, list[int]]
    groups: list[list[int]]


def lay_out(part: Part, table: Table, index: int, keys: Iterator[int]) -> Layout:
    """Cut a table up as `part` says. `keys` numbers the cells that it hands out."""
    if not part.where.columns_of(table).any():
        raise MisfitError("it has none of the columns in `where`")
    part = part.with_decimal(table.decimal)
    grid = grid_of(part, table, index)
    totals = [(total, _total_position(total, table)) for total in part.totals]
    total_rows = [position for total, position in totals if total.along == "row"]
    total_columns = [position for total, position in totals if total.along == "column"]
    entries = grid[:, ~np.isin(grid.column[0], total_columns)] if total_columns else grid
    wanted = part.where.rows_of(table)
    wanted[total_rows] = False
    blocks, skipped, headings = [], [], []
    for page in _pages(part, table, entries):
        if not wanted[page.row[:, 0]].any():
            continue
        for cells in _side_by_side(part, page):
            plan = _plan(part, cells.text.shape[1])
            cells = replace(cells, key=cells.key + next(keys))
            start, top = _headings(part, plan, cells)
            headings.append(page[:start])
            body = cells[_body_rows(cells.text, start, wanted[cells.row[:, 0]])]
            if len(body.text):
                blocks.append(_block(part, plan, body, top))
                skipped += [(value, body[:, plan.values[value.name]]) for value in part.values if value.skip]
    if not any(np.isfinite(cells.value).any() for block in blocks for cells in block.values.values()):
        raise MisfitError("it has no numbers where the values should be")
    grid = replace(grid, key=grid.key + next(keys)) if totals else grid
    margins = [
        (total, grid[[position]] if total.along == "row" else grid[:, grid.column[0] == position])
        for total, position in totals
    ]
    return Layout(headings, blocks, margins, skipped)


def _total_position(total: Total, table: Table) -> int:
    count = table.cells.shape[total.along == "column"]
    if abs(total.position) > count:
        raise MisfitError(f"it has no {total.along} {total.position} for the {total.rule}s")
    return total.position - 1 if total.position > 0 else count + total.position


def _reads(text: str, notation: Notation) -> bool:
    return bool(text) and try_parse(text, notation) is not None


def _pages(part: Part, table: Table, grid: Cells) -> list[Cells]:
    """Cut a table where it starts again under new headings: after a break, or in a row like its first."""
    if not (part.rows and part.columns) or (part.rows.position or 1) > grid.text.shape[1]:
        return [grid]
    side = grid.text[:, (part.rows.position or 1) - 1]
    corners = (side == side[0]) & (not _reads(side[0], part.rows.notation))
    starts = [
        row
        for row in np.flatnonzero(corners[1:] & ~corners[:-1]) + 1
        if row > (part.heading_rows or 0)
        and (
            (table.lines is not None and table.lines[row] - table.lines[row - 1] > 1)
            or _look(grid.text[0]) == _look(grid.text[row]) != _look(grid.text[row - 1])
        )
    ]
    return [grid[start:end] for start, end in pairwise([0, *starts, len(side)])]


def _look(texts: Texts) -> set[str]:
    return {re.sub(r"\d+", "0", text) for text in texts if text}


def _side_by_side(part: Part, grid: Cells) -> list[Cells]:
    # Headings that have slid sideways leave columns with nothing under them.
    first = part.heading_rows or 0
    if part.rows and not first and (part.rows.position or 1) <= grid.text.shape[1]:
        side = grid.text[:_MOST_HEADING_ROWS, (part.rows.position or 1) - 1]
        first = next((row for row, text in enumerate(side) if _reads(text, part.rows.notation)), 0)
    width = grid.text.shape[1]
    while width and not any(grid.text[first:, width - 1]):
        width -= 1
    needed = len(part.values) + bool(part.rows)
    if not part.columns and not part.stacked and width < needed * part.blocks:
        each = needed  # the last page may have fewer blocks, or blank columns at its end
        width = min(-(-width // each) * each, grid.text.shape[1])
    else:
        each = -(-width // part.blocks)
    if not width:
        raise MisfitError("it has nothing under its headings")
    return [grid[:, left : min(left + each, width)] for left in range(0, width, each)]


def _plan(part: Part, width: int) -> _Plan:
    side = (part.rows.position or 1) - 1 if part.rows else None
    alone = {value.name: value.column - 1 for value in part.values if value.column}
    repeating = [value.name for value in part.values if not value.column]
    placed = {*alone.values(), *([] if side is None else [side])}
    free = [column for column in range(width) if column not in placed]
    size = 1 if part.stacked else len(repeating)
    if len(free) < size or max(placed, default=0) >= width:
        advice = "" if part.split else " (if a cell holds several values, add split = true)"
        raise MisfitError(f"{width} columns are too few for the argument and the values{advice}")
    count = len(free) // size if part.columns else 1
    if part.columns and part.columns.values:
        count = min(count, len(part.columns.values))
    groups = [free[group * size : (group + 1) * size] for group in range(count)]
    columns = {name: [group[order % size] for group in groups] for order, name in enumerate(repeating)}
    return _Plan(side, columns | {name: [column] for name, column in alone.items()}, groups)


def _headings(part: Part, plan: _Plan, cells: Cells) -> tuple[int, Cells | None]:
    """Return the first row of the body, and the cells that head the groups of columns."""
    top, start = None, 0
    if part.columns and not part.columns.values:
        notation, stated = part.columns.notation, part.columns.position
        searched = range(stated - 1, stated) if stated else range(part.heading_rows or _MOST_HEADING_ROWS)
        for row in searched[: max(len(cells.text) - searched.start, 0)]:
            columns = _heading_columns(plan, cells.text[row])
            if 2 * sum(_reads(text, notation) for text in cells.text[row, columns]) >= len(columns):
                top = cells[[row]][:, columns].read(notation, "across" * part.columns.abbreviated)
                top.damage[top.damage == UNEVEN] = ""  # one heading serves all the values of a cell
                start = row + 1
                break
        else:
            raise MisfitError("no row of numbers heads its columns (state them as `columns.values`)")
    return (
        _body_start(part, plan, cells.text, start) if part.heading_rows is None else part.heading_rows
    ), top


def _heading_columns(plan: _Plan, texts: Texts) -> list[int]:
    filled = [column for group in plan.groups for column in group if texts[column]]
    if len(filled) == len(plan.groups):  # one to a group, even where a transcription packs them to the left
        return filled
    return [next((column for column in group if texts[column]), group[0]) for group in plan.groups]


def _body_start(part: Part, plan: _Plan, text: Texts, start: int) -> int:
    for row in range(start, min(len(text), start + _MOST_HEADING_ROWS)):
        entries = [(text[row, c], value.notation) for value in part.values for c in plan.values[value.name]]
        readable = [_reads(*entry) for entry in entries if entry[0]]
        if not part.rows or part.rows.values or plan.side is None:
            begins = 2 * sum(readable) > len(readable)
        elif _reads(text[row, plan.side], part.rows.notation):
            begins = any(readable) or not readable
        else:  # a garbled first argument
            begins = has_figures(text[row, plan.side]) and bool(readable) and all(readable)
        if begins:
            return row
    raise MisfitError("no row has an argument with numbers beside it")


def _body_rows(text: Texts, start: int, wanted: Mask) -> Mask:
    """Choose the rows under the headings, but for blank ones and the headings repeated."""
    body = wanted & (text != "").any(axis=1)
    body[:start] = False
    for heading in text[:start]:
        alike = np.flatnonzero(text[:, 0] == heading[0])
        body[alike[(text[alike] == heading).all(axis=1)]] = False
    return body


def _block(part: Part, plan: _Plan, body: Cells, top: Cells | None) -> Block:
    storeys = [value.name for value in part.values if part.stacked and not value.column]
    height = len(storeys) or 1
    end = len(body.text) // height * height
    values = {}
    for value in part.values:
        if not value.skip:
            first = storeys.index(value.name) if value.name in storeys else 0
            cells = body[first:end:height, plan.values[value.name]]
            values[value.name] = cells.read(value.notation, value.abbreviated, value.running_sign)
    side = None
    if part.rows:
        side = body[:end:height, [plan.side]].read(
            part.rows.notation, "down" * part.rows.abbreviated, part.rows.running_sign
        )
    return _without_captions(Block(side, top, values))


def _without_captions(block: Block) -> Block:
    """Drop the rows that hold only words, such as the headings repeated at the foot."""
    everything = [*block.values.values(), *([block.side] if block.side else [])]
    if not everything:
        return block
    keep = np.any([np.isfinite(cells.value).any(axis=1) for cells in everything], axis=0)
    if keep.all():
        return block
    for row in np.flatnonzero(~keep):
        keep[row] = any(has_figures(text) for cells in everything for text in cells.text[row])
    values = {name: cells[keep] for name, cells in block.values.items()}
    return Block(block.side[keep] if block.side else None, block.top, values)
