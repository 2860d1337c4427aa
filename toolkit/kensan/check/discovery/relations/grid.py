"""A table read as numbers, for the search for relations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from kensan.check.discovery.series import Floats
from kensan.document import Table
from kensan.notation import Notation, Printed, parse_column, plain_text, try_parse

Spot = tuple[int, int]  # row and column of `Table.cells`, from 0


@dataclass(frozen=True, eq=False)
class Grid:
    """Arrays are indexed [row, column]. Numbers are NaN where a cell is blank or holds words."""

    table: Table
    texts: NDArray[np.object_]
    values: Floats  # degrees for an angle, the azimuth for a bearing
    units: Floats  # the last printed place, in the same measure
    notations: tuple[Notation, ...]  # of each column

    @classmethod
    def of(cls, table: Table) -> "Grid":
        texts = table.cells.to_numpy(dtype=object)
        columns = [parse_column(column, Notation(decimal=table.decimal)) for column in texts.T]
        values = np.column_stack([column.values for column in columns])
        units = np.column_stack([column.units for column in columns])
        return cls(table, texts, values, units, tuple(column.notation for column in columns))

    def printed(self, spot: Spot) -> Printed | None:
        if np.isnan(self.values[spot]):
            return None
        return try_parse(self.texts[spot], self.notations[spot[1]])

    @cached_property
    def angular(self) -> NDArray[np.bool_]:
        """Which cells are angles or bearings."""
        angular = np.zeros(self.values.shape, bool)
        for row, column in np.argwhere(~np.isnan(self.values)).tolist():
            if not self.texts[row, column].lstrip("-").replace(".", "").isdecimal():
                printed = self.printed((row, column))
                angular[row, column] = printed is not None and printed.kind in ("angle", "bearing")
        return angular

    @cached_property
    def first_row(self) -> int:
        """The first row under the headings."""
        counts = (~np.isnan(self.values)).sum(axis=1)
        words = (self.texts != "").sum(axis=1) - counts
        first = int(np.argmax((counts > 0) & ((counts >= words) | (2 * counts >= np.median(counts)))))
        # A row that numbers the columns may stand above the one that names them.
        usual = np.median(counts)
        named = [
            row + 1 for row in range(first, min(3, len(counts) - 3)) if words[row] > usual / 2 > counts[row]
        ]
        return max(named) if named and words[named[-1] - 1] > 2 * np.median(words) else first

    def heading(self, column: int) -> str:
        """Name a column for the report."""
        parts = dict.fromkeys(plain_text(text).strip() for text in self.texts[: self.first_row, column])
        heading = " ".join(filter(None, parts))
        return heading if 0 < len(heading) <= 48 else f"column {column + 1}"
