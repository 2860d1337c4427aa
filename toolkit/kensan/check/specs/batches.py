"""Cells that share a rule, and the comparison frame that is made of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.check.comparisons import Explanation, Role, as_comparisons
from kensan.check.specs.cells import Cells, Floats, Texts, rational
from kensan.check.specs.model import Value
from kensan.document import Table
from kensan.formula import FormulaError
from kensan.notation import round_to_units

NO_CELL = -1
_FLOAT_DIGITS = 1e13  # how many units of the last place a float can be trusted to tell apart


@dataclass(frozen=True, eq=False)
class Batch:
    """The arrays broadcast to the shape of `cells`, and the functions take a row and a column of it."""

    cells: Cells
    style: Value
    role: Role
    names: Texts
    rule: str | Texts
    expected: Floats
    series: NDArray[np.int64]
    exact: Callable[[int, int], Fraction] | None = None
    working: Callable[[int, int], str] | None = None
    step: Floats | float = np.nan
    allowance: Floats | float = 0.0
    follows: NDArray[np.int64] | int = NO_CELL  # the key of the wrong cell that this was computed from

    def exactly(self, row: int, column: int) -> Fraction:
        try:
            if self.exact:
                return self.exact(row, column)
        except FormulaError:
            pass  # defined only by the noise in a float, as tan 90° is
        return rational(self.expected[row, column])

    def explanation(self, row: int, column: int) -> Explanation:
        text, reading = self.cells.text[row, column], self.cells.reading[row, column]
        # An unreadable cell is written like its neighbour.
        near = (
            each for each in (row, row - 1, row + 1, row - 2, row + 2) if 0 <= each < len(self.cells.text)
        )
        models = list(filter(None, (self.cells.printed(each, column) for each in near)))
        if self.role is Role.ARGUMENT:  # 7/16 cannot be written in eighths
            models.sort(key=lambda model: self.exactly(row, column) % model.unit != 0)
        model = models[0] if models else None
        if model:
            computed = model.like(self.exactly(row, column), self.style.rounding)
            if reading.endswith(text):
                computed = computed.removeprefix(reading.removesuffix(text))
        else:
            computed = f"{self.expected[row, column]:.10g}"
        return Explanation(computed, self.working(row, column) if self.working else "")


def comparisons(
    batches: Sequence[Batch], tables: Sequence[Table]
) -> tuple[pd.DataFrame, Callable[[int], Explanation]]:
    """Return the comparison frame in the order of reading, and the function that explains its rows."""
    pieces = [_columns(batch, number) for number, batch in enumerate(batches)]
    order = np.argsort(np.concatenate([piece["key"] for piece in pieces]), kind="stable")
    columns = {name: np.concatenate([piece.pop(name) for piece in pieces])[order] for name in list(pieces[0])}
    keys, owners, offsets, causes = (columns.pop(name) for name in ("key", "batch", "offset", "follows"))
    follows = np.full(len(keys), NO_CELL)
    follows[causes != NO_CELL] = np.searchsorted(keys, causes[causes != NO_CELL])
    columns["follows"] = _optional(follows, follows == NO_CELL)
    columns["carried"] = np.zeros(len(keys), bool)
    columns["carried"][follows[follows != NO_CELL]] = True
    columns |= _places(tables, columns["table"], columns["row"], columns["column"])
    frame = pd.DataFrame(
        {name: pd.Series(data, dtype=data.dtype) for name, data in columns.items()}, copy=False
    )

    def explain(position: int) -> Explanation:
        batch = batches[owners[position]]
        return batch.explanation(*divmod(int(offsets[position]), batch.cells.text.shape[1]))

    return as_comparisons(frame), explain


def _columns(batch: Batch, number: int) -> dict[str, Any]:
    cells, style = batch.cells, batch.style
    residual, units_off = _beyond_floats(batch)
    columns: dict[str, Any] = {
        "key": cells.key,
        "batch": number,
        "offset": np.arange(cells.text.size).reshape(cells.text.shape),
        "table": cells.table,
        "row": cells.row,
        "column": cells.column,
        "printed": cells.text,
        "name": batch.names,
        "rule": np.array(batch.rule, dtype=object),
        "role": _roles(batch),
        "value": cells.value,
        "unit": cells.unit,
        "expected": batch.expected,
        "rounding": np.array(style.rounding, dtype=object),
        "residual": residual,
        "units_off": units_off,
        "tolerance": style.tolerance,
        "allowance": batch.allowance,
        "damage": cells.damage,
        "series": batch.series,
        "step": batch.step,
        "follows": batch.follows,
    }
    entries = cells.reading != ""
    return {name: np.broadcast_to(data, entries.shape)[entries] for name, data in columns.items()}


def _roles(batch: Batch) -> Texts:
    own = np.array(batch.role.value, dtype=object)
    return np.where(np.isnan(batch.expected), own, Role.VALUE.value) if batch.role is Role.GIVEN else own


def _beyond_floats(batch: Batch) -> tuple[Floats, Floats]:
    """Return the residuals and units off that only exact arithmetic can give, and NaN for the others."""
    cells, rounding = batch.cells, batch.style.rounding
    residual, units_off = np.full((2, *cells.text.shape), np.nan)
    if not batch.exact:
        return residual, units_off
    with np.errstate(all="ignore"):
        units = np.abs(batch.expected / cells.unit)
        margin = np.abs((units + (0.5 if rounding == "truncate" else 0)) % 1 - 0.5)
    # A value on the boundary itself may be rounded either way, and some tables have thousands of those.
    undecided = (units > _FLOAT_DIGITS) | ((margin > 1e-9) & (margin < 1e-6 + units / _FLOAT_DIGITS / 10))
    for row, column in np.argwhere(undecided & np.isfinite(cells.sound)).tolist():
        if printed := cells.printed(row, column):
            exact = batch.exactly(row, column)
            off = (printed.value - exact) / printed.unit
            if abs(off) < 1e300:
                tie = rounding != "truncate" and abs(off) == Fraction(1, 2)
                whole = round(printed.value / printed.unit) - round_to_units(exact, printed.unit, rounding)
                residual[row, column], units_off[row, column] = off, 0 if tie else whole
    return residual, units_off


def _optional(numbers: NDArray[np.int64], missing: NDArray[np.bool_]) -> Any:
    return pd.arrays.IntegerArray(numbers.astype(np.int64), missing)


def _places(
    tables: Sequence[Table], owners: NDArray[np.int64], rows: NDArray[np.int64], columns: NDArray[np.int64]
) -> dict[str, Any]:
    lines, doubtful = np.zeros(len(rows), np.int64), np.zeros(len(rows), bool)
    for owner, inside in pd.Series(owners).groupby(owners).indices.items():
        table = tables[owner]
        if table.lines is not None:
            lines[inside] = table.lines[rows[inside]]
        if table.readings is not None:
            doubtful[inside] = table.readings.doubtful[rows[inside], columns[inside]]
    pages = np.array([table.page or 0 for table in tables])[owners]
    return {
        "line": _optional(lines, lines == 0),
        "page": _optional(pages, pages == 0),
        "table": np.array([table.number for table in tables])[owners],
        "row": rows + 1,
        "column": columns + 1,
        "doubtful": doubtful,
    }
