"""Tables in their printed layout, with the flagged values marked in their cells."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.check.findings import ERRATA, Verdict
from kensan.check.result import Section
from kensan.document import Table
from kensan.notation import plain_text
from kensan.report import limits

_OPENING_ROWS = 5  # shown of a cut table even when none is flagged, to let its layout be seen


@dataclass(frozen=True, slots=True)
class Span:
    """A cell's text, or a part of it. A flagged value has the id of its finding."""

    text: str
    id: int | None = None
    verdict: Verdict = Verdict.OK
    computed: str = ""


@dataclass(frozen=True, slots=True)
class Cell:
    spans: tuple[Span, ...]
    checked: bool


@dataclass(frozen=True)
class Row:
    row: int  # from 1, as in the findings
    line: int | None
    cells: tuple[Cell, ...]
    skipped_before: int = 0


@dataclass(frozen=True)
class Grid:
    """One page of a printed table."""

    table: Table
    head: tuple[Row, ...]
    body: tuple[Row, ...]
    skipped_after: int

    def marked_ids(self) -> Iterator[int]:
        cells = (cell for row in self.head + self.body for cell in row.cells)
        return (span.id for cell in cells for span in cell.spans if span.id is not None)


@dataclass(frozen=True)
class Layout:
    grids: tuple[Grid, ...]
    rows: int
    rows_shown: int
    flagged_rows_left_out: int


def cells_wanted(section: Section) -> int:
    cells = _cell_count(section)
    return cells if cells <= limits.WHOLE_SECTION_CELLS else limits.CUT_SECTION_CELLS


def lay_out(section: Section, findings: pd.DataFrame, cells_allowed: int) -> Layout:
    """Lay out a section's tables: whole if they fit, else the stretches round flagged rows."""
    if not section.tables:
        return Layout((), 0, 0, 0)
    placed = _placed(section, findings)
    # Rows are numbered through the whole section, so that its pages compete for room as one.
    starts = np.cumsum([0, *(len(table.cells) for table in section.tables)])
    placed = placed.assign(at=starts[placed["part"].to_numpy(int)] + placed["row"].to_numpy(int) - 1)
    rows = int(starts[-1])
    if _cell_count(section) <= cells_allowed:
        shown = np.arange(rows)
    else:
        width = max(table.cells.shape[1] for table in section.tables)
        shown = _stretches(placed, rows, cells_allowed // width)
    is_shown = placed["at"].isin(shown)
    left_out = placed.loc[~is_shown & (placed["verdict"] != Verdict.OK), "at"].nunique()
    in_cell = defaultdict(list)
    for finding in placed[is_shown].itertuples(index=False):
        in_cell[finding.part, finding.row - 1, finding.column - 1].append(finding)
    grids = []
    for part in range(len(section.tables)):
        first, last = np.searchsorted(shown, starts[part : part + 2])
        if first < last:
            grids.append(_grid(section, part, (shown[first:last] - starts[part]).tolist(), in_cell))
    return Layout(tuple(grids), rows, sum(len(grid.head + grid.body) for grid in grids), left_out)


def _cell_count(section: Section) -> int:
    return sum(table.cells.size for table in section.tables)


def _placed(section: Section, findings: pd.DataFrame) -> pd.DataFrame:
    """Return the findings that stand in a cell, with `part`, the index of their table in the section."""
    parts = pd.DataFrame(
        [(table.page or 0, table.number, part) for part, table in enumerate(section.tables)],
        columns=["page", "table", "part"],
        dtype="Int64",
    ).drop_duplicates(["page", "table"])
    columns = ["id", "page", "table", "row", "column", "printed", "computed", "verdict", "rule"]
    in_cells = findings[columns].dropna(subset=["row", "column"]).fillna({"page": 0})
    return in_cells.merge(parts, on=["page", "table"])


def _stretches(placed: pd.DataFrame, rows: int, allowed: int) -> NDArray[np.intp]:
    """Choose the opening rows, then those round errata, then those round lesser findings."""
    flagged = placed[placed["verdict"] != Verdict.OK]
    lesser = ~flagged["verdict"].isin([*ERRATA, Verdict.DOUBTFUL]).to_numpy()
    centres = pd.unique(flagged["at"].to_numpy()[np.argsort(lesser, kind="stable")])[:allowed]
    around = centres[:, None] + np.arange(-limits.CONTEXT_ROWS, limits.CONTEXT_ROWS + 1)
    wanted = np.concatenate([np.arange(_OPENING_ROWS), around.ravel()]).clip(0, rows - 1)
    return np.sort(pd.unique(wanted)[:allowed])


def _grid(section: Section, part: int, shown: list[int], in_cell: dict[Any, list[Any]]) -> Grid:
    table = section.tables[part]
    headings = min(section.heading_rows[part] if part < len(section.heading_rows) else 0, len(table.cells))
    indices = sorted({*range(headings), *shown})
    rows = []
    previous = -1
    for r, texts in zip(indices, table.cells.iloc[indices].to_numpy(), strict=True):
        cells = tuple(_cell(text, in_cell.get((part, r, c), ())) for c, text in enumerate(texts))
        rows.append(Row(r + 1, None if table.lines is None else int(table.lines[r]), cells, r - previous - 1))
        previous = r
    return Grid(table, tuple(rows[:headings]), tuple(rows[headings:]), len(table.cells) - previous - 1)


def _cell(markup: str, findings: Sequence[Any]) -> Cell:
    text = plain_text(markup)
    checked = any(finding.computed or finding.rule for finding in findings)
    if all(finding.verdict == Verdict.OK for finding in findings):
        return Cell((Span(text),), checked)
    return Cell(_spans_in_order(text, findings) or _spans_of_whole(text, findings), checked)


def _spans_in_order(text: str, findings: Sequence[Any]) -> tuple[Span, ...]:
    """Find each value of a cell after the one before it. Empty if one of them is not there."""
    spans = []
    for finding in findings:
        printed = plain_text(finding.printed)
        if not printed or printed not in text:
            return ()
        before, _, text = text.partition(printed)
        spans += [Span(before), _span(printed, finding)]
    return tuple(span for span in (*spans, Span(text)) if span.text)


def _spans_of_whole(text: str, findings: Sequence[Any]) -> tuple[Span, ...]:
    """Mark the whole cell for its first flagged value, and add a bare sign for each further one."""
    first, *others = (finding for finding in findings if finding.verdict != Verdict.OK)
    return (_span(text, first), *(_span("", finding) for finding in others))


def _span(text: str, finding: Any) -> Span:
    if finding.verdict == Verdict.OK:
        return Span(text)
    return Span(text, finding.id, Verdict(finding.verdict), plain_text(finding.computed))
