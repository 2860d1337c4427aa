"""Tables in markup, whose cells may span rows and columns."""

from collections.abc import Sequence
from dataclasses import dataclass

from kensan.read.grid import Grid, check_cells

_WIDEST_SPAN = 1000


@dataclass(frozen=True)
class Cell:
    text: str
    columns: int = 1
    rows: int = 1


@dataclass(frozen=True)
class Marked:
    """A table and the lines that its markup takes up, from 1."""

    grid: Grid
    lines: range


def spread(rows: Sequence[Sequence[Cell]], lines: Sequence[int], title: str) -> Grid:
    """Put each cell's text in the first place it covers, so that one printed value stays one value."""
    covered_until: dict[int, int] = {}
    texts = []
    for index, cells in enumerate(rows):
        row: list[str] = []
        check_cells(len(rows) * max(len(covered_until), sum(min(c.columns, _WIDEST_SPAN) for c in cells)))
        for cell in cells:
            while covered_until.get(len(row), 0) > index:
                row.append("")
            for offset in range(min(max(cell.columns, 1), _WIDEST_SPAN)):
                covered_until[len(row)] = index + cell.rows
                row.append("" if offset else cell.text)
        texts.append(row)
    return Grid.of(texts, lines, title).without_blank_rows()
