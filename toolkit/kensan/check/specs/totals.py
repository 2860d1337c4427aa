"""Rows and columns of sums and means."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
import pandas as pd

from kensan.check.comparisons import Role
from kensan.check.specs.batches import NO_CELL, Batch
from kensan.check.specs.cells import Cells, plain, rational
from kensan.check.specs.model import Total
from kensan.check.specs.rules import without_slips
from kensan.check.specs.runs import agrees

_MOST_ADDENDS_SHOWN = 40


def total_batches(
    totals: Sequence[tuple[Total, Cells]], batches: Sequence[Batch], series: Iterator[int]
) -> Iterator[Batch]:
    """Compare the totals of a part's tables with the values in `batches`."""
    addends = pd.concat([_addends(batch) for batch in batches if batch.role != Role.ARGUMENT])
    by_table = dict(list(addends.groupby("table")))
    # Columns come first, since a corner is the total of the column of totals above it.
    for total, cells in sorted(totals, key=lambda pair: pair[0].along):
        table = int(cells.table.flat[0])
        own = by_table.get(table, addends[:0])
        batch = _batch(total, cells, own if total.along == "row" else own[~own["margin"]], next(series))
        if total.along == "column":
            by_table[table] = pd.concat([own, _addends(batch).assign(margin=True)])
        yield batch


def _addends(batch: Batch) -> pd.DataFrame:
    cells = batch.cells
    columns = {"table": cells.table, "row": cells.row, "column": cells.column, "key": cells.key}
    numbers = {"printed": cells.sound, "mended": without_slips(batch)}
    entries = cells.reading != ""
    return pd.DataFrame({name: data[entries] for name, data in (columns | numbers).items()}).assign(
        margin=False
    )


def _batch(total: Total, margin: Cells, addends: pd.DataFrame, series: int) -> Batch:
    lane, lanes = ("column", margin.column) if total.along == "row" else ("row", margin.row)
    inside = np.isin(lanes, addends[lane])
    lanes, style = lanes[inside], total.style
    cells = margin[inside][:, None].read(style.notation, style.abbreviated and "down")
    groups = addends.groupby(lane)
    found = groups[["printed", "mended"]].agg(total.rule, skipna=False).loc[lanes]
    expected, as_printed = found[["mended"]].to_numpy(), found[["printed"]].to_numpy()
    slips = addends[addends["printed"] != addends["mended"]].groupby(lane)["key"].min()
    carried = agrees(style, cells, as_printed) & ~agrees(style, cells, expected)
    follows = np.where(carried, slips.reindex(lanes, fill_value=NO_CELL).to_numpy()[:, None], NO_CELL)

    def numbers(row: int) -> list[float]:
        return groups.get_group(lanes[row])["mended"].tolist()

    def exact(row: int, _: int) -> Fraction:
        terms = numbers(row)
        return sum(map(rational, terms), Fraction(0)) / (len(terms) if total.rule == "mean" else 1)

    def working(row: int, _: int) -> str:
        terms = numbers(row)
        shown = ", ".join(map(plain, terms)) if len(terms) <= _MOST_ADDENDS_SHOWN else f"{len(terms)} values"
        return f"{total.rule}({shown})"

    names = np.array([f"{total.rule} of {lane} {number + 1}" for number in lanes], dtype=object)[:, None]
    rule = f"{total.rule} of the {lane}"
    return Batch(
        cells, style, Role.VALUE, names, rule, expected, np.array(series), exact, working, follows=follows
    )
