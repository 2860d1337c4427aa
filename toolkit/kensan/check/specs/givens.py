"""Finding a slip in a given, which has no formula, by the values that were computed from it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from kensan.check.specs.batches import Batch
from kensan.check.specs.cells import Floats, Mask
from kensan.check.specs.model import NEIGHBOURS, Value
from kensan.check.specs.runs import LAST_PLACE, Run, agrees

_RULE = "what the values computed from it agree on"
_FEWEST_WITNESSES = 2  # a lone value that disagrees is as likely the wrong one itself
_SIXTIETHS = (1 / 3600, 1 / 360, 1 / 60, 1 / 6, 1, 10, 100)
# One figure changed, or two side by side swapped, in units of the lower place.
_STROKES = np.outer([1, -1, 9, -9], np.arange(1, 10)).ravel()


@dataclass(frozen=True, eq=False)
class _Use:
    """A formula that names the given of the row `down` below its own."""

    user: Value
    name: str
    down: int
    operands: dict[str, Floats]
    judged: Mask  # these two are in the rows of the given
    fails: Mask


def with_slips_shown(batch: Batch, run: Run) -> Batch:
    """Blame a given where all that use it disagree, and one slip in it, and no other, explains them all."""
    cells, uses = batch.cells, list(_uses(run, batch.style.name))
    witnesses = sum(use.judged for use in uses)
    suspects = (witnesses >= _FEWEST_WITNESSES) & (witnesses == sum(use.fails for use in uses))
    if not np.any(suspects):
        return batch
    expected = np.full(cells.value.shape, np.nan)
    for row, group in np.argwhere(suspects).tolist():
        trials = _one_stroke_from(cells.value[row, group], cells.unit[row, group])
        for use in uses:
            if use.judged[row, group]:
                trials = trials[_mends(run, use, row - use.down, group, trials)]
        if len(trials) == 1:
            expected[row, group] = trials[0]
    return replace(batch, expected=expected, rule=np.where(np.isnan(expected), "", _RULE).astype(object))


def _uses(run: Run, given: str) -> Iterator[_Use]:
    shape = run.block.values[given].value.shape
    names = {given: 0} | {prefix + given: down for prefix, down in NEIGHBOURS.items()}
    for user in run.part.values:
        cells = run.block.values.get(user.name)
        if not (user.formula and cells and cells.value.shape == shape):
            continue
        named = {name: down for name, down in names.items() if name in user.formula.names}
        if not named:
            continue
        expected = run.expected(user)
        judged = np.isfinite(cells.sound + expected)
        fails = judged & ~agrees(user, cells, expected)
        operands = {
            name: np.broadcast_to(each.floats, np.broadcast_shapes(each.floats.shape, shape))
            for name, each in run.operands(user.formula).items()
        }
        for name, down in named.items():
            yield _Use(user, name, down, operands, *np.roll([judged, fails], down, axis=1))


def _one_stroke_from(value: float, unit: float) -> Floats:
    size = abs(value) / unit
    places = np.append(10.0 ** np.arange(15), np.round(np.divide(_SIXTIETHS, unit)))
    changes = np.unique(np.outer(places[places <= 10 * size], _STROKES))
    return value + unit * changes[np.abs(changes) > LAST_PLACE]


def _mends(run: Run, use: _Use, row: int, group: int, trials: Floats) -> Mask:
    assert use.user.formula
    cells = run.block.values[use.user.name]
    operands = {name: floats[row, group] for name, floats in use.operands.items()} | {use.name: trials}
    units_off = np.abs(use.user.formula.floats(operands) - cells.value[row, group]) / cells.unit[row, group]
    return units_off < use.user.tolerance + (1 if use.user.rounding == "truncate" else 0.51)
