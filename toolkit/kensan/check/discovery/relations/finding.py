"""The search of a whole document for relations inside its tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set

import numpy as np

from kensan.check.discovery.found import Cell, Found
from kensan.check.discovery.relations.across import find_fits
from kensan.check.discovery.relations.assembly import assemble, title_of
from kensan.check.discovery.relations.columns import Columns
from kensan.check.discovery.relations.grid import Grid
from kensan.check.discovery.relations.large import large_table_spec
from kensan.check.discovery.relations.model import Relation
from kensan.check.discovery.relations.rows import relations_of
from kensan.check.discovery.relations.totals import find_totals, triangle_support
from kensan.document import Document, Table

_MOST_CELLS = 5000  # for a worksheet
_MOST_COLUMNS = 100
_ROWS_ASKED = 15


def find_relations(document: Document, checked: Set[Cell]) -> Found:
    """`checked` are the cells that have been recomputed already."""
    specs, targets = [], {}
    for table in document.tables:
        if not table.cells.size or not (unchecked := _unchecked_columns(table, checked)):
            continue
        if table.cells.size <= _MOST_CELLS:
            targets[Grid.of(table)] = unchecked
        elif table.cells.shape[1] <= _MOST_COLUMNS:
            specs.append(large_table_spec(table, unchecked, title_of(table)))
    grids = list(targets)
    across = _between_columns(targets)
    support = triangle_support(grids)
    worksheets = (
        assemble(document.source, grid, [*across[grid], *find_totals(grid, across[grid], support)], checked)
        for grid in grids
    )
    return Found(tuple(filter(None, specs)), tuple(filter(None, worksheets)))


def _unchecked_columns(table: Table, checked: Set[Cell]) -> list[int]:
    height, width = table.cells.shape
    rows = np.unique(np.linspace(1, height, _ROWS_ASKED).astype(int)).tolist()
    return [
        column
        for column in range(width)
        if 2 * sum((table.page, table.number, row, column + 1) in checked for row in rows) <= len(rows)
    ]


def _between_columns(targets: dict[Grid, list[int]]) -> defaultdict[Grid, list[Relation]]:
    """Search each table, and then the pieces of one table together for what each is too short to show."""
    found: defaultdict[Grid, list[Relation]] = defaultdict(list)
    grids = [grid for grid in targets if 1 < grid.texts.shape[1] <= _MOST_COLUMNS]
    for pieces in (*([grid] for grid in grids), *_pieces(grids)):
        plain = Columns.of(pieces)
        wanted = sorted({column for grid in pieces for column in targets[grid]})
        for columns in filter(None, (plain.paired(), plain)):
            explained = [{each.target for each in found[grid]} for grid in pieces]
            tied = [{frozenset((each.target, *each.sources)) for each in found[grid]} for grid in pieces]
            with np.errstate(all="ignore"):
                for piece, each in relations_of(columns, find_fits(columns, wanted)):
                    if (
                        each.target not in explained[piece]
                        and {each.target, *each.sources} not in tied[piece]
                    ):
                        found[pieces[piece]].append(each)
    return found


def _pieces(grids: Sequence[Grid]) -> Iterator[list[Grid]]:
    """Yield the tables that share their headings. One without any continues the one before, if as wide."""
    alike: defaultdict[tuple[str, ...], list[Grid]] = defaultdict(list)
    key: tuple[str, ...] = ()
    for at, grid in enumerate(grids):
        width = grid.texts.shape[1]
        if grid.first_row:
            key = tuple("".join(filter(str.isalnum, grid.heading(c))).casefold() for c in range(width))
        elif len(key) != width:
            key = (str(at),) * width
        alike[key].append(grid)
    return (pieces for pieces in alike.values() if len(pieces) > 1)
