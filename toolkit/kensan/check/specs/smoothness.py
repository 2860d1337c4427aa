"""Values that have no formula, and are judged by their neighbours down the column."""

from dataclasses import replace

import numpy as np

from kensan.check.comparisons import Role
from kensan.check.differences import estimate
from kensan.check.specs.batches import Batch
from kensan.check.specs.runs import Run

_ORDINALS = {2: "2nd", 3: "3rd"}


def _rule(order: int) -> str:
    ordinal = _ORDINALS.get(order, f"{order}th") + " " if order else ""
    return f"{ordinal}differences of its neighbours"


def with_differences(batch: Batch, run: Run) -> Batch:
    """Expect of each value what its neighbours give, and allow it the scatter that they show."""
    cells, style = batch.cells, batch.style
    arguments = run.down[:, 0] if run.part.rows else np.arange(len(run.down), dtype=float)
    columns = [
        estimate(arguments, values, units, style.order, style.tolerance)
        for values, units in zip(cells.sound.T, cells.unit.T, strict=True)
    ]
    expected, spread, allowance, orders = (
        np.column_stack([getattr(column, name) for column in columns])
        for name in ("expected", "spread", "allowance", "order")
    )
    rules = np.array([_rule(order) for order in range(orders.max() + 1)], dtype=object)

    def working(row: int, group: int) -> str:
        doubt = max(round(2 * spread[row, group] / cells.unit[row, group]), 1)
        return f"{rules[orders[row, group]]}, good to about {doubt} in the last place"

    return replace(
        batch,
        style=replace(style, rounding="nearest"),  # truncated neighbours give a truncated estimate
        role=Role.VALUE,
        rule=rules[orders],
        expected=expected,
        working=working,
        allowance=np.nan_to_num(allowance / cells.unit),
    )
