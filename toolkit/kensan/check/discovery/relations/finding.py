"""The search of a whole document for relations inside its tables."""

from collections.abc import Set

from kensan.check.discovery.found import Cell, Found
from kensan.check.discovery.relations.assembly import assemble
from kensan.check.discovery.relations.grid import Grid
from kensan.check.discovery.relations.totals import find_totals
from kensan.document import Document

_MOST_CELLS = 5000  # for a worksheet


def find_relations(document: Document, checked: Set[Cell]) -> Found:
    grids = [Grid.of(table) for table in document.tables if 0 < table.cells.size <= _MOST_CELLS]
    worksheets = (assemble(document.source, grid, find_totals(grid, []), checked) for grid in grids)
    return Found(worksheets=tuple(filter(None, worksheets)))
