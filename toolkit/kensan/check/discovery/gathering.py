"""Running the finders over a document, so that no value is judged twice and none is passed over in silence."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from kensan.check.comparisons import Compared
from kensan.check.discovery.found import Cell, SpecEntries
from kensan.check.discovery.relations import find_relations
from kensan.check.discovery.tables import find_table_specs
from kensan.check.discovery.text import find_arithmetic
from kensan.check.result import Omission
from kensan.check.specs import compare_tables, spec_from
from kensan.check.worksheets import Worksheet, compare_worksheet
from kensan.document import Document
from kensan.errors import InputError

_PLACE = ["page", "table", "row", "column"]


@dataclass(frozen=True)
class Discovered:
    specs: tuple[SpecEntries, ...]
    worksheets: tuple[Worksheet, ...]
    compared: tuple[Compared, ...]
    omissions: tuple[Omission, ...]


class _Recomputed(Set[Cell]):
    """The cells that some comparison has a value for. Kept as grids, since there may be millions."""

    def __init__(self, document: Document, compared: Sequence[Compared]) -> None:
        self._document, self._compared = document, compared

    @cached_property
    def _grids(self) -> dict[tuple[int | None, int], np.ndarray]:
        grids = {(t.page, t.number): np.zeros(t.cells.shape, bool) for t in self._document.tables}
        for one in self._compared:
            cells = one.frame.loc[one.frame["expected"].notna() & one.frame["row"].notna(), _PLACE]
            for (page, table), own in cells.groupby(["page", "table"], dropna=False):
                if (grid := grids.get((None if pd.isna(page) else page, table))) is not None:
                    grid[own["row"].to_numpy(int) - 1, own["column"].to_numpy(int) - 1] = True
        return grids

    def count_in(self, page: int | None, table: int) -> int:
        return int(self._grids[page, table].sum())

    def __contains__(self, cell: object) -> bool:
        page, table, row, column = cell  # type: ignore[misc]
        grid = self._grids.get((page, table))  # type: ignore[has-type]
        return grid is not None and bool(grid[row - 1 : row, column - 1 : column].any())  # type: ignore[has-type]

    def __iter__(self) -> Iterator[Cell]:
        for (page, table), grid in self._grids.items():
            yield from ((page, table, row + 1, column + 1) for row, column in np.argwhere(grid).tolist())

    def __len__(self) -> int:
        return sum(int(grid.sum()) for grid in self._grids.values())


def discover(document: Document) -> Discovered:
    specs: list[SpecEntries] = []
    compared: list[Compared] = []
    _apply(find_table_specs(document), document, specs, compared)
    relations = find_relations(document, _Recomputed(document, tuple(compared)))
    _apply(relations.specs, document, specs, compared)
    text = find_arithmetic(document)
    worksheets = (*relations.worksheets, *text.worksheets)
    compared += map(compare_worksheet, worksheets)
    omissions = (*relations.omissions, *text.omissions)
    return Discovered(tuple(specs), worksheets, tuple(compared), omissions)


def _apply(
    found: Sequence[SpecEntries], document: Document, specs: list[SpecEntries], compared: list[Compared]
) -> None:
    for entries in found:
        try:
            one = compare_tables(spec_from(entries, f"{document.source}, discovered"), document)
        except InputError:  # a guess that does not fit leaves its table among those left alone
            continue
        specs.append(entries)
        compared.append(replace(one, omissions=tuple(each for each in one.omissions if each.section)))
