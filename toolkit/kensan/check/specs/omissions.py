"""What a spec leaves unchecked, and what is missing at the ends of a table.

Gaps between printed arguments are found by the suites, from the step in the comparison frame.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from kensan.check.result import Omission
from kensan.check.specs.cells import Cells, Floats, has_figures, plain
from kensan.check.specs.model import Argument
from kensan.check.specs.runs import Run
from kensan.document import Table

_have_figures = np.vectorize(has_figures, otypes=[bool])


def _at(omission: Omission, table: Table, row: int) -> Omission:
    return replace(omission, line=table.place(row, 0).line, page=table.page)


def _name(table: Table) -> str:
    return f"table {table.number}" + (f" on page {table.page}" if table.page else "")


def _listed(noun: str, indices: Sequence[int]) -> str:
    """Return "column 3" or "columns 3–5, 9" for indices from 0."""
    numbers = np.asarray(indices) + 1
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) != 1) + 1)
    spans = [str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs]
    return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(spans[:8])}{', …' * (len(spans) > 8)}"


def missing_arguments(runs: Sequence[Run], tables: Sequence[Table], base: Omission) -> Iterator[Omission]:
    """Report what one part lacks of the arguments that it states."""
    rows, columns = runs[0].part.rows, runs[0].part.columns
    for run in runs:
        cells = next(iter(run.block.values.values()))
        ends = [_at(base, tables[cells.table[row, 0]], int(cells.row[row, 0])) for row in (0, -1)]
        headings = run.across[np.isfinite(run.across)]
        under = f", under {_span(columns, headings[0], headings[-1])}" if columns and headings.size else ""
        for what, at_end in _lacking(rows, run.down, between=False):
            yield replace(ends[at_end], what=what + under, reason="missing from the table", kind="gap")
        if columns and run is runs[-1]:
            across = np.concatenate([each.across[0] for each in runs])
            for what, _ in _lacking(columns, across, between=bool(columns.values)):
                yield replace(ends[0], what=what, reason="no column for it in the table", kind="gap")


def _span(argument: Argument, first: float, last: float) -> str:
    ends = dict.fromkeys((plain(first), plain(last)))
    return f"{argument.name} {' to '.join(ends)}"


def _lacking(argument: Argument | None, meant: Floats, between: bool) -> Iterator[tuple[str, bool]]:
    """Yield each run of missing arguments, and whether it comes after the last that is there."""
    if not argument or not argument.step or np.isnan(meant).all():
        return
    step = float(argument.step)
    present = np.unique(meant[np.isfinite(meant)] / step)
    before = np.nan if argument.first is None else float(argument.first) / step - 1
    after = np.nan if argument.last is None else float(argument.last) / step + 1
    bounds = np.concatenate([[before], present, [after]])
    for index in np.flatnonzero(np.diff(bounds) > 1.5):
        if between or index in (0, len(present)):
            first, last = (bounds[index] + 1) * step, (bounds[index + 1] - 1) * step
            yield _span(argument, first, last), bool(index == len(present))


def skipped(cells: Cells, reason: str, tables: Sequence[Table], base: Omission) -> Omission:
    table = tables[cells.table[0, 0]]
    what = f"{_listed('column', np.unique(cells.column[0]).tolist())} of {_name(table)}"
    values = int(_have_figures(cells.text).sum())
    return replace(_at(base, table, int(cells.row[0, 0])), what=what, reason=reason, values=values)


def left_out(
    tables: Sequence[Table],
    headings: Mapping[int, int],
    seen: Sequence[Cells],
    joins: Sequence[tuple[int, tuple[int, int]]],
    base: Omission,
) -> Iterator[Omission]:
    """Report the figures that lie under the headings of the checked tables and in none of `seen`."""
    starts = np.cumsum([0, *(table.cells.size for table in tables)])
    widths = np.array([table.cells.shape[1] for table in tables])
    unseen = np.ones(starts[-1], bool)
    for cells in seen:
        unseen[starts[cells.table] + cells.row * widths[cells.table] + cells.column] = False
    for index, heading_rows in headings.items():
        table = tables[index]
        left = unseen[starts[index] : starts[index + 1]].reshape(table.cells.shape)
        left[:heading_rows] = False
        for first, last in (join for owner, join in joins if owner == index):
            left[:, first - 1 : last] = left[:, first - 1 : last].all(axis=1, keepdims=True)
        left[left] = _have_figures(table.cells.to_numpy(dtype=object)[left])
        if left.any():
            rows, columns = (np.flatnonzero(left.any(axis)).tolist() for axis in (1, 0))
            what = f"{_listed('column', columns)} in {_listed('row', rows)} of {_name(table)}"
            reason = "the spec gives no rule for these cells"
            yield replace(_at(base, table, rows[0]), what=what, reason=reason, values=int(left.sum()))


def whole_table(table: Table, reason: str, source: str) -> Omission:
    values = int(_have_figures(table.cells.to_numpy(dtype=object)).sum())
    return _at(Omission(source, _name(table), reason, values=values), table, 0)
