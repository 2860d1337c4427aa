"""What a table spec says. docs/specs.md describes the file that it is read from."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from kensan.document import Table
from kensan.formula import Formula
from kensan.notation import DecimalMark, Notation, Rounding

# Prefixes by which a formula names a value of a neighbouring row, and how far down that row is.
NEIGHBOURS = {"above_": -1, "below_": 1}

Ranges = tuple[tuple[int, int], ...]  # both ends included; none at all means everything
Direction = Literal["", "down", "across"]


def _within(ranges: Ranges, numbers: NDArray[np.int64]) -> NDArray[np.bool_]:
    inside = np.full(numbers.shape, not ranges)
    for first, last in ranges:
        inside |= (numbers >= first) & (numbers <= last)
    return inside


@dataclass(frozen=True)
class Region:
    """Cells of a document, counted from 1 as in findings.csv."""

    pages: Ranges = ()
    tables: Ranges = ()
    lines: Ranges = ()
    rows: Ranges = ()
    columns: Ranges = ()

    def rows_of(self, table: Table) -> NDArray[np.bool_]:
        count = len(table.cells)
        return (
            _within(self.pages, np.array([table.page or 1]))
            & _within(self.tables, np.array([table.number]))
            & _within(self.lines, np.zeros(count, np.int64) if table.lines is None else table.lines)
            & _within(self.rows, np.arange(1, count + 1))
        )

    def columns_of(self, table: Table) -> NDArray[np.bool_]:
        return _within(self.columns, np.arange(1, table.cells.shape[1] + 1))


@dataclass(frozen=True)
class Damage:
    region: Region
    reason: str


@dataclass(frozen=True)
class Argument:
    """What heads the rows, or the columns."""

    name: str
    notation: Notation = field(default_factory=Notation)
    abbreviated: bool = False
    running_sign: bool = False
    position: int | None = None  # its column in the block, or its row among the headings
    step: Fraction | None = None
    first: Fraction | None = None
    last: Fraction | None = None
    values: tuple[Fraction, ...] = ()  # in place of what is printed


@dataclass(frozen=True)
class Value:
    """A printed column, or a column of every group. Without a formula it is smooth, given or skipped."""

    name: str
    formula: Formula | None = None
    smooth: bool = False  # judged by its neighbours
    order: int | None = None  # of the differences, where the spec states it
    skip: str = ""  # why it is not checked
    column: int | None = None  # stated for a column that stands once in its block
    notation: Notation = field(default_factory=Notation)
    abbreviated: Direction = ""
    running_sign: bool = False  # a sign holds down the column until the next
    rounding: Rounding = "nearest"
    tolerance: float = 0.0


_Written = TypeVar("_Written", Argument, Value)


@dataclass(frozen=True)
class Total:
    """A row or a column of sums or means. A negative position counts from the end."""

    along: Literal["row", "column"]
    position: int
    rule: Literal["sum", "mean"]
    style: Value


@dataclass(frozen=True)
class Part:
    """One layout with its rules."""

    values: tuple[Value, ...]
    rows: Argument | None = None
    columns: Argument | None = None
    constants: tuple[tuple[str, Fraction], ...] = ()
    totals: tuple[Total, ...] = ()
    where: Region = Region()
    damaged: tuple[Damage, ...] = ()
    heading_rows: int | None = None
    blocks: int = 1
    split: bool = False
    join: Ranges = ()  # columns of the table that hold one value between them
    stacked: bool = False

    def with_decimal(self, mark: DecimalMark) -> "Part":
        """Return the part with a table's decimal mark wherever the spec states none."""

        def marked(each: _Written) -> _Written:
            return replace(each, notation=replace(each.notation, decimal=each.notation.decimal or mark))

        return replace(
            self,
            values=tuple(map(marked, self.values)),
            rows=self.rows and marked(self.rows),
            columns=self.columns and marked(self.columns),
            totals=tuple(replace(total, style=marked(total.style)) for total in self.totals),
        )


@dataclass(frozen=True)
class Spec:
    source: str  # the file, to name in messages
    parts: tuple[Part, ...]
    title: str = ""
    notes: tuple[str, ...] = ()

    @property
    def states_decimal(self) -> bool:
        notations = (value.notation for part in self.parts for value in part.values)
        return any(notation.decimal or notation.implied_places is not None for notation in notations)
