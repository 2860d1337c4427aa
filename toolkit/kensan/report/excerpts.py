"""A value in its setting, where there is no picture of it: its line, its rows or its worksheet steps."""

import re
from dataclasses import dataclass
from itertools import takewhile
from textwrap import shorten
from typing import NamedTuple

from kensan.check.example import Example
from kensan.document import Table
from kensan.notation import plain_text, try_parse
from kensan.report.source_line import Stretch, line_round

_COLUMNS_BESIDE = 2
_HEADING_ROWS = 2
_STEPS_USED = 4
_LONGEST_CELL = 28


class Row(NamedTuple):
    margin: str
    cells: tuple[str, ...]
    heading: bool = False
    marked: int | None = None  # which of its cells holds the value


@dataclass(frozen=True, slots=True)
class Excerpt:
    line: tuple[Stretch, ...] = ()
    rows: tuple[Row, ...] = ()
    steps: tuple[Row, ...] = ()
    citation: str = ""

    @property
    def size(self) -> int:
        """About how many bytes it adds to the page."""
        texts = [stretch.text for stretch in self.line] + [self.citation]
        texts += [text for row in self.rows + self.steps for text in (row.margin, *row.cells)]
        return 120 + sum(len(text.encode(errors="replace")) + 8 for text in texts)


def of_line(text: str, printed: str) -> Excerpt:
    return Excerpt(line=line_round(text, printed))


def of_cell(table: Table, heading_rows: int, row: int, column: int) -> Excerpt:
    """Return a cell (counted from 0) under its headings, among its neighbours and beside its argument."""
    height, width = table.cells.shape
    heading_rows = min(heading_rows or _wordy_rows(table, row), height)
    shown = sorted({*range(heading_rows)[-_HEADING_ROWS:], *range(max(row - 1, 0), min(row + 2, height))})
    beside = {0, *range(max(column - _COLUMNS_BESIDE, 0), min(column + _COLUMNS_BESIDE + 1, width))}
    texts = {(r, c): plain_text(table.cells.iat[r, c]) for r in shown for c in beside}
    columns = [c for c in sorted(beside) if c == column or any(texts[r, c] for r in shown)]
    gap = len(columns) > 1 and columns[0] == 0 and 1 not in beside
    rows = []
    for r in shown:
        cells = [_cut(texts[r, c], whole=(r, c) == (row, column)) for c in columns]
        if any(cells) or r == row:
            cells[1:1] = ["⋯"] * gap
            margin = "" if r < heading_rows else str(r + 1 if table.lines is None else table.lines[r])
            marked = columns.index(column) + (gap and column > 0) if r == row else None
            rows.append(Row(margin, tuple(cells), r < heading_rows, marked))
    return Excerpt(rows=tuple(rows))


def _wordy_rows(table: Table, above: int) -> int:
    """Count the opening rows that hold no number, for a table whose headings no spec has named."""
    opening = table.cells.iloc[: min(above, 2 * _HEADING_ROWS)].to_numpy()
    return sum(takewhile(bool, (not any(map(try_parse, texts)) for texts in opening)))


def of_step(example: Example, index: int, work: str) -> Excerpt:
    """Return a step after those it uses (or else the two before it), and where in the work it stands."""
    step, earlier = example.steps[index], example.steps[:index]
    names = set(re.findall(r"\w+", step.formula))
    used = [one for one in earlier if one.name in names and one.value.printed]
    before = used[-_STEPS_USED:] or [one for one in earlier[-20:] if one.value.printed][-2:]
    steps = tuple(
        Row(str(one.place.line or one.place.page or ""), (one.name, one.value.text), False, marked)
        for one, marked in (*((one, None) for one in before), (step, 1))
    )
    heading = next((one.heading for one in example.steps[index::-1] if one.heading), "")
    parts = dict.fromkeys(plain_text(part).rstrip(".") for part in (work, heading) if part)
    return Excerpt(steps=steps, citation=" · ".join(parts))


def _cut(text: str, *, whole: bool) -> str:
    longest = 10 * _LONGEST_CELL if whole else _LONGEST_CELL
    if len(text) <= longest:
        return text
    words = shorten(text, longest, placeholder="")
    return f"{words or text[:longest]}…"
