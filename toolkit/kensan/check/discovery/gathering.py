"""Running the finders over a document, so that no value is judged twice or passed over in silence."""

import re
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from kensan.check.comparisons import Compared
from kensan.check.discovery.found import Cell, SpecEntries
from kensan.check.discovery.relations import find_relations
from kensan.check.discovery.tables import find_table_specs
from kensan.check.discovery.text import find_arithmetic
from kensan.check.result import Omission
from kensan.check.specs import compare_tables, spec_from
from kensan.check.specs.omissions import whole_table
from kensan.check.worksheets import Worksheet, compare_worksheet
from kensan.document import Document
from kensan.errors import InputError

_PLACE = ["page", "table", "row", "column"]
_NOT_A_DIGIT = re.compile(r"\D")


@dataclass(frozen=True)
class Discovered:
    specs: tuple[SpecEntries, ...]
    worksheets: tuple[Worksheet, ...]
    compared: tuple[Compared, ...]
    omissions: tuple[Omission, ...]


class _Cells(Set[Cell]):
    """A set of a document's cells. Kept as grids, since there may be millions."""

    def __init__(self, document: Document) -> None:
        self.grids = {
            (table.page, table.number): np.zeros(table.cells.shape, bool) for table in document.tables
        }

    def add_recomputed(self, compared: Sequence[Compared]) -> None:
        for one in compared:
            cells = one.frame.loc[one.frame["expected"].notna() & one.frame["row"].notna(), _PLACE]
            for (page, table), own in cells.groupby(["page", "table"], dropna=False):
                if (grid := self.grids.get((None if pd.isna(page) else page, table))) is not None:
                    grid[own["row"].to_numpy(int) - 1, own["column"].to_numpy(int) - 1] = True

    def __contains__(self, cell: Any) -> bool:
        page, table, row, column = cell
        grid = self.grids.get((page, table))
        return grid is not None and bool(grid[row - 1 : row, column - 1 : column].any())

    def __iter__(self) -> Iterator[Cell]:
        for (page, table), grid in self.grids.items():
            yield from ((page, table, row + 1, column + 1) for row, column in np.argwhere(grid).tolist())

    def __len__(self) -> int:
        return sum(int(grid.sum()) for grid in self.grids.values())


def discover(document: Document, amend: Callable[[Worksheet], Worksheet] = lambda same: same) -> Discovered:
    """`amend` corrects misread values in the worksheets found in running text."""
    specs: list[SpecEntries] = []
    compared: list[Compared] = []
    _apply(find_table_specs(document), document, specs, compared)
    text = find_arithmetic(document)
    checked = _Cells(document)
    checked.add_recomputed(compared)
    _add_equations(checked, document, text.worksheets)
    relations = find_relations(document, checked)
    done = len(compared)
    _apply(relations.specs, document, specs, compared)
    compared += (_with_tables(compare_worksheet(worksheet), document) for worksheet in relations.worksheets)
    checked.add_recomputed(compared[done:])
    compared += (compare_worksheet(amend(worksheet)) for worksheet in text.worksheets)
    omissions = (*_left_alone(document, checked), *relations.omissions, *text.omissions)
    return Discovered(tuple(specs), (*relations.worksheets, *text.worksheets), tuple(compared), omissions)


def _add_equations(checked: _Cells, document: Document, worksheets: Sequence[Worksheet]) -> None:
    """Mark the cells that were judged as text, as those of a LaTeX array may be."""
    judged: dict[int | None, set[str]] = {}
    for step in (step for worksheet in worksheets for step in worksheet.steps if step.formula):
        judged.setdefault(step.place.line, set()).add(_NOT_A_DIGIT.sub("", step.text))
    for table in document.tables if judged else ():
        for row, line in enumerate([] if table.lines is None else table.lines.tolist()):
            if line in judged:
                cells = (_NOT_A_DIGIT.sub("", cell.rpartition("=")[2]) for cell in table.cells.iloc[row])
                checked.grids[table.page, table.number][row] |= [cell in judged[line] for cell in cells]


def _with_tables(one: Compared, document: Document) -> Compared:
    """Show relations between cells in their table, and not as steps."""
    places = one.frame[["page", "table"]].dropna(subset="table").drop_duplicates().astype(object)
    used = {(None if pd.isna(page) else page, table) for page, table in places.itertuples(index=False)}
    tables = tuple(table for table in document.tables if (table.page, table.number) in used)
    section = replace(one.section, kind="table", tables=tables, heading_rows=(0,) * len(tables), example=None)
    return replace(one, section=section) if tables else one


def _left_alone(document: Document, checked: _Cells) -> Iterator[Omission]:
    for table in document.tables:
        if not checked.grids[table.page, table.number].any():
            omission = whole_table(
                table, "no function or relation was found; a spec can state one", document.source
            )
            yield from [omission] if omission.values else []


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
