"""Which values stand beside which, and whether one was printed in another's place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.check.comparisons import NO_SERIES

Rows = NDArray[np.intp]
NOWHERE = -1


@dataclass(frozen=True)
class Displacement:
    """Where a value belongs, seen from where it stands."""

    down: int
    across: int
    cause: str


FROM_ABOVE = Displacement(-1, 0, "taken from the previous row")
FROM_BELOW = Displacement(1, 0, "taken from the next row")
FROM_LEFT = Displacement(0, -1, "taken from the previous column")
FROM_RIGHT = Displacement(0, 1, "taken from the next column")
ADJACENT = (FROM_ABOVE, FROM_BELOW, FROM_LEFT, FROM_RIGHT)
# One value that matches so far away is chance; a stretch of them is not.
DISTANT = (
    Displacement(-2, 0, "taken from two rows above"),
    Displacement(2, 0, "taken from two rows below"),
    Displacement(-3, 0, "taken from three rows above"),
    Displacement(3, 0, "taken from three rows below"),
    Displacement(0, -2, "taken from two columns to the left"),
    Displacement(0, 2, "taken from two columns to the right"),
)


class Neighbours:
    """Looks up rows of a batch by their place. NOWHERE goes in and comes out where there is none."""

    def __init__(self, batch: pd.DataFrame) -> None:
        self._batch = batch
        self._series = batch["series"].to_numpy()
        self._order = np.argsort(self._series, kind="stable")
        self._rank = np.empty_like(self._order)
        self._rank[self._order] = np.arange(len(batch))

    def down_the_columns(self, rows: Rows) -> Rows:
        """Return `rows` series by series, each in its order."""
        return self._order[np.sort(self._rank[rows])]

    def below(self, rows: Rows, steps: int = 1) -> Rows:
        rank = self._rank[rows] + steps
        found = self._order[np.clip(rank, 0, len(self._order) - 1)]
        series = self._series[rows]
        exists = (self._rank[found] == rank) & (self._series[found] == series) & (series != NO_SERIES)
        return np.where(exists & (rows != NOWHERE), found, NOWHERE)

    def beside(self, rows: Rows, steps: int = 1) -> Rows:
        cells, order, ranked = self._cells
        wanted = cells[rows] + steps
        found = order[np.minimum(np.searchsorted(ranked, wanted), len(order) - 1)]
        return np.where((cells[found] == wanted) & (cells[rows] >= 0) & (rows != NOWHERE), found, NOWHERE)

    def at(self, rows: Rows, displacement: Displacement) -> Rows:
        if displacement.down:
            return self.below(rows, displacement.down)
        return self.beside(rows, displacement.across)

    def taken_from(self, rows: Rows, displacement: Displacement, slack: int = 0) -> NDArray[np.bool_]:
        """Tell which of `rows` print what is right for the cell at that displacement, to `slack` units."""
        batch, others = self._batch, self.at(rows, displacement)
        value, unit = batch["value"].to_numpy(), batch["unit"].to_numpy()
        right = value[others] - batch["units_off"].to_numpy()[others] * unit[others]
        right = np.where(np.isnan(right), batch["expected"].to_numpy()[others], right)
        role = batch["role"].to_numpy()
        alike = (others != NOWHERE) & (role[rows] == role[others])
        return alike & (np.abs(value[rows] - right) < unit[rows] * (slack + 0.5))

    @cached_property
    def _cells(self) -> tuple[NDArray[np.int64], Rows, NDArray[np.int64]]:
        """Number the cells so that only those side by side in a table get numbers close together."""
        batch = self._batch
        line = pd.factorize(batch["section"])[0].astype(np.int64)
        for name in ("page", "table", "row"):
            part = batch[name].to_numpy(dtype=np.int64, na_value=0)
            line = pd.factorize(line * (part.max() + 1) + part)[0]
        column = batch["column"].to_numpy(dtype=np.int64, na_value=0)
        margin = max(abs(displacement.across) for displacement in DISTANT)
        placed = (column > 0) & batch["row"].notna().to_numpy()
        cells = np.where(placed, line * (column.max() + margin + 1) + column, NOWHERE - margin)
        order = np.argsort(cells, kind="stable")
        return cells, order, cells[order]
