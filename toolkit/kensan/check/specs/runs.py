"""Runs of rows whose arguments are settled, and what the formulas give for them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from kensan.check.specs.cells import Cells, Floats, Mask, rational, same
from kensan.check.specs.layout import Block
from kensan.check.specs.model import NEIGHBOURS, Argument, Part, Value
from kensan.check.specs.sequence import evident_steps, intended
from kensan.formula import Formula

# Two units in the last place, and the half that rounding adds.
LAST_PLACE = 2.5


@dataclass(frozen=True, eq=False)
class Operand:
    """What a name in a formula stands for, in an array that broadcasts over the rows and groups."""

    floats: Floats
    cells: Cells | None = None  # where the numbers are printed ones
    constant: Fraction | None = None

    def _index(self, row: int, group: int) -> tuple[int, int]:
        return min(row, self.floats.shape[0] - 1), min(group, self.floats.shape[1] - 1)

    def exact(self, row: int, group: int) -> Fraction:
        index = self._index(row, group)
        if self.cells and self.cells.value[index] == self.floats[index]:
            printed = self.cells.printed(*index)
            if printed:
                return printed.value
        return rational(self.floats[index]) if self.constant is None else self.constant

    def shifted(self, down: int, adjacent: Mask) -> "Operand":
        """Return the operand of the row above or below. `adjacent` marks rows that follow with no gap."""
        if len(self.floats) != len(adjacent):
            return self
        rows = np.roll(np.arange(len(adjacent)), -down)
        reaches = np.roll(adjacent, -max(down, 0))[:, None]
        floats = np.where(reaches, self.floats[rows], np.nan)
        return replace(self, floats=floats, cells=self.cells[rows] if self.cells else None)


@dataclass(frozen=True, eq=False)
class Run:
    """Rows under one set of headings, which may go on over blocks and pages."""

    part: Part
    block: Block
    down: Floats  # the row arguments as they were meant, one column; NaN where there are none
    across: Floats  # the same for the headings, one row

    def operands(self, formula: Formula, mended: Mapping[str, Floats] | None = None) -> dict[str, Operand]:
        """Return what the formula's names stand for. `mended` replaces printed values, by their name."""
        return {name: self._operand(name, mended or {}) for name in formula.names}

    def _operand(self, name: str, mended: Mapping[str, Floats]) -> Operand:
        for prefix, down in NEIGHBOURS.items():
            if name.startswith(prefix):
                return self._operand(name.removeprefix(prefix), mended).shifted(down, self._adjacent())
        for argument, floats in ((self.part.rows, self.down), (self.part.columns, self.across)):
            if argument and argument.name == name:
                return Operand(floats)
        if cells := self.block.values.get(name):
            return Operand(mended.get(name, cells.sound), cells)
        constant = dict(self.part.constants)[name]
        return Operand(np.array([[float(constant)]]), constant=constant)

    def _adjacent(self) -> Mask:
        adjacent = np.arange(len(self.down)) > 0
        if self.part.rows and self.part.rows.step:
            adjacent[1:] &= np.isclose(np.diff(self.down[:, 0]), float(self.part.rows.step), atol=0)
        else:
            adjacent &= np.isnan(evident_steps(self.down[:, 0]))
        return adjacent

    def expected(self, value: Value, mended: Mapping[str, Floats] | None = None) -> Floats:
        shape = self.block.values[value.name].value.shape
        if not value.formula:
            return np.full(shape, np.nan)
        operands = {name: found.floats for name, found in self.operands(value.formula, mended).items()}
        floats = np.atleast_2d(value.formula.floats(operands))
        if floats.shape[1] > shape[1]:  # a column that stands alone cannot depend on the headings
            return np.full(shape, np.nan)
        return np.broadcast_to(np.where(np.isfinite(floats), floats, np.nan), shape)

    def agreement(self, axis: int, share: float = 0.0) -> tuple[Floats, Floats]:
        """Count along an axis the values that agree, or come within `share`, and those that could."""
        length = (self.across.shape[1], len(self.down))[axis]
        agreeing, judged = np.zeros(length), np.zeros(length)
        for value in self.part.values:
            cells = self.block.values.get(value.name)
            if value.formula and cells and cells.value.shape[1 - axis] == length:
                expected, printed = self.expected(value), cells.sound
                near = agrees(value, cells, expected) | (
                    np.abs(printed - expected) <= share * np.abs(printed)
                )
                agreeing += (near & np.isfinite(printed)).sum(axis)
                judged += np.isfinite(printed).sum(axis)
        return agreeing, judged


def agrees(style: Value, cells: Cells, expected: Floats) -> Mask:
    slack = max(LAST_PLACE, style.tolerance + 0.5) * cells.unit + 1e-14 * np.abs(expected)
    return np.abs(cells.value - expected) <= slack


def settled(part: Part, block: Block) -> Run:
    """Return a block with its arguments as they were meant."""
    shapes = [cells.value.shape for cells in block.values.values()]
    rows, groups = shapes[0][0], max(width for _, width in shapes)
    down, across = _stated(part.rows, block.side, rows), _stated(part.columns, block.top, groups)
    run = Run(part, block, down[:, None], across[None, :])

    def share(trial: Run, axis: int) -> Floats:
        agreeing, judged = trial.agreement(axis)
        return agreeing / np.where(judged > 0, judged, np.nan)

    if part.columns and not part.columns.values:
        meant = intended(
            across, _step(part.columns), lambda trial: share(replace(run, across=trial[None]), 0)
        )
        run = replace(run, across=meant[None])
    if part.rows and not part.rows.values:
        meant = intended(down, _step(part.rows), lambda trial: share(replace(run, down=trial[:, None]), 1))
        run = replace(run, down=meant[:, None])
    return run


def _step(argument: Argument) -> float | None:
    return float(argument.step) if argument.step else None


def _stated(argument: Argument | None, cells: Cells | None, count: int) -> Floats:
    if cells and argument and not argument.values:
        return cells.sound.ravel()
    listed = [float(number) for number in argument.values[:count]] if argument else []
    return np.pad(np.array(listed), (0, count - len(listed)), constant_values=np.nan)


def continued(runs: Iterable[Run]) -> list[Run]:
    """Join the runs of one part that carry on under the same headings."""
    chains: list[list[Run]] = []
    latest: dict[tuple[str, ...], list[Run]] = {}
    for run in runs:
        headings = tuple(f"{number:.12g}" for number in run.across[0])
        if headings in latest and _carries_on(latest[headings][-1], run):
            latest[headings].append(run)
        else:
            latest[headings] = [run]
            chains.append(latest[headings])
    return [_joined(chain) for chain in chains]


def _carries_on(earlier: Run, later: Run) -> bool:
    before, after = (run.down[np.isfinite(run.down)] for run in (earlier, later))
    if len(before) < 2 or not len(after):
        return True
    return bool((after[0] - before[-1]) * (before[-1] - before[0]) > 0 or same(after[:1], before[-1])[0])


def _joined(chain: list[Run]) -> Run:
    blocks = [run.block for run in chain]
    sides = [block.side for block in blocks if block.side]
    values = {name: Cells.joined([block.values[name] for block in blocks]) for name in blocks[0].values}
    block = Block(Cells.joined(sides) if sides else None, None, values)
    return replace(chain[0], block=block, down=np.concatenate([run.down for run in chain]))
