"""The columns of a table, or of the pieces of one, as arrays in which relations can be tried."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from kensan.check.discovery.relations.grid import Grid, Spot
from kensan.check.discovery.series import Floats
from kensan.check.specs.cells import is_ditto

Flags = NDArray[np.bool_]
Rows = NDArray[np.intp]

_NOTHING = re.compile(r"[-–—―.…·\s]*")
_MONEY = re.compile(r"\d+ +1?\d +(?:0?\d|1[01])")
_THREE_PARTS = re.compile(r"\d+ +\d+ +\d+")


@dataclass(frozen=True, eq=False)
class Columns:
    """Arrays are indexed [column, row], the rows of all pieces in turn. Row -1 is a row of NaN."""

    grids: Sequence[Grid]
    pieces: Rows  # the grid of each row
    rows: Rows  # and its row there
    texts: NDArray[np.object_]
    values: Floats  # NaN too where a cell is not of its column's kind
    units: Floats
    kinds: str  # for each column "n", "a", or "-" where it has nothing to work with
    turned: Flags  # the value stands in the next column, and counts as negative

    @classmethod
    def of(cls, grids: Sequence[Grid]) -> "Columns":
        def joined(name: str, last: object) -> np.ndarray:
            parts = [getattr(grid, name)[grid.first_row :] for grid in grids]
            return np.vstack([*parts, np.full((1, parts[0].shape[1]), last, parts[0].dtype)]).T.copy()

        texts, values, angular = joined("texts", ""), joined("values", np.nan), joined("angular", False)
        kinds = ""
        for column, own in enumerate(values):
            is_angle = 2 * angular[column].sum() > np.isfinite(own).sum()
            own[(angular[column] != is_angle) | (is_angle and _is_money(texts[column]))] = np.nan
            kinds += "-" if np.isfinite(own).sum() < 3 else "a" if is_angle else "n"
        rows = [np.arange(grid.first_row, len(grid.texts)) for grid in grids]
        pieces = np.repeat(np.arange(len(grids)), [len(own) for own in rows])
        units, turned = joined("units", np.nan), np.zeros(values.shape, bool)
        return cls(grids, pieces, np.concatenate(rows), texts, values, units, kinds, turned)

    def paired(self) -> "Columns | None":
        """Read neighbours that take turns, like rise and fall or east and west, as one column with signs."""
        values, units, turned, kinds = (
            self.values.copy(),
            self.units.copy(),
            self.turned.copy(),
            [*self.kinds],
        )
        filled = np.isfinite(values)
        for left in range(len(kinds) - 1):
            own, other = filled[left], filled[left + 1]
            counts = (own & ~other).sum(), (other & ~own).sum()
            plain = "a" not in kinds[left : left + 2] and not turned[left - 1].any()
            if plain and min(counts) >= 2 and sum(counts) >= max(5, 3 * (own & other).sum()):
                turned[left] = other & ~own
                values[left] = np.where(own == other, np.nan, np.where(own, values[left], -values[left + 1]))
                units[left] = np.where(own, units[left], units[left + 1])
                values[left + 1], kinds[left : left + 2] = np.nan, "n-"
        paired = replace(self, values=values, units=units, kinds="".join(kinds), turned=turned)
        return paired if turned.any() else None

    def spot(self, column: int, row: int) -> Spot:
        return int(self.rows[row]), column + int(self.turned[column, row])

    @cached_property
    def filled(self) -> Flags:
        return np.isfinite(self.values[:, :-1])

    @cached_property
    def empty(self) -> Flags:
        return self._matching(_NOTHING.fullmatch)

    @cached_property
    def reach(self) -> NDArray[np.intp]:
        """[shift + 1, column, row] is the row of the value above, here (through any dittos) or below."""
        count = len(self.rows)
        own = np.arange(count)
        latest = np.maximum.accumulate(np.where(self.filled, own, -1), axis=1)
        coming = np.minimum.accumulate(np.where(self.filled, own, count)[:, ::-1], axis=1)[:, ::-1]
        edge = np.full((len(self.kinds), 1), -1)
        above, below = np.hstack([edge, latest[:, :-1]]), np.hstack([coming[:, 1:], edge])
        below[below == count] = -1
        above[own - above > 2] = below[below - own > 2] = -1
        here = np.maximum.accumulate(np.where(self._matching(is_ditto), -1, own), axis=1)
        reach = np.stack([above, here, below])
        return np.where(self.pieces[reach] == self.pieces, reach, -1)

    @cached_property
    def serial(self) -> list[bool]:
        """Which columns mostly go by one step, as arguments, dates and serial numbers do."""
        serial = []
        for values, filled in zip(self.values[:, :-1], self.filled, strict=True):
            counts = np.unique(np.diff(values[filled]).round(9), return_counts=True)[1]
            serial.append(bool(counts.max(initial=0) >= max(2, 0.6 * counts.sum())))
        return serial

    def heading(self, column: int) -> str:
        """Headings that repeat, like a unit over every column, tell the reader nothing."""
        headings = [self.grids[0].heading(each) for each in range(len(self.kinds))]
        own = range(column, column + 1 + self.turned[column].any())
        return " less ".join(
            headings[c] if headings.count(headings[c]) == 1 else f"column {c + 1}" for c in own
        )

    def _matching(self, test: Callable[[str], object]) -> Flags:
        matching = np.zeros(self.filled.shape, bool)
        matching[~self.filled] = [bool(test(text)) for text in self.texts[:, :-1][~self.filled]]
        return matching


def _is_money(texts: NDArray[np.object_]) -> bool:
    """Pounds, shillings and pence read as angles, but their parts never pass 19 and 11."""
    parted = [text for text in texts if _THREE_PARTS.fullmatch(text)]
    return len(parted) > 2 and sum(bool(_MONEY.fullmatch(text)) for text in parted) >= 0.8 * len(parted)
