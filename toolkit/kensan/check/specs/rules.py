"""Batches for the arguments and the values of a table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from kensan.check.comparisons import Role
from kensan.check.specs.batches import NO_CELL, Batch
from kensan.check.specs.cells import Cells, Floats, Texts, plain, same
from kensan.check.specs.givens import with_slips_shown
from kensan.check.specs.model import Argument, Value
from kensan.check.specs.runs import Operand, Run, agrees
from kensan.check.specs.sequence import evident_steps
from kensan.check.specs.smoothness import with_differences
from kensan.formula import Formula
from kensan.notation import format_number


def _labels(argument: Argument | None, meant: Floats, lead: str = "") -> Texts:
    if not argument:
        return np.full(meant.shape, "", dtype=object)
    lead += argument.name
    known = np.nan_to_num(meant + 0.0).ravel()
    if (known == known.round()).all() and (np.abs(known) < 1e12).all():  # twice as quick to write
        labels = [f"{lead} {number}" for number in known.astype(np.int64).tolist()]
    else:
        labels = [f"{lead} {number:.12g}" for number in (meant + 0.0).ravel().tolist()]
    return np.where(np.isnan(meant), f"{lead} ?", np.array(labels, dtype=object).reshape(meant.shape))


def argument_batch(argument: Argument, cells: Cells, meant: Floats, series: int, names: Texts) -> Batch:
    """Compare printed arguments, in one column, with those that were meant."""
    value, reading = np.where(same(cells.value, meant), meant, cells.value), cells.reading.copy()
    for row in np.flatnonzero(np.isfinite(value - meant) & (value != meant)) if argument.abbreviated else ():
        # Leading digits may be left out for so long that only the sequence can supply them.
        printed = cells.printed(int(row), 0)
        full = printed.like(Fraction(plain(meant[row, 0]))) if printed else ""
        if full.endswith(cells.text[row, 0]):
            value[row, 0], reading[row, 0] = meant[row, 0], full
    cells = replace(cells, value=value, reading=reading)
    step = float(argument.step) if argument.step else evident_steps(meant[:, 0])[:, None]
    rule = f"{argument.name} in " + (
        f"steps of {plain(float(argument.step))}" if argument.step else "sequence"
    )
    style = Value(argument.name)
    return Batch(cells, style, Role.ARGUMENT, names, rule, meant, np.array(series), step=step)


def heading_batches(runs: Sequence[Run], series: Iterator[int]) -> Iterator[Batch]:
    """Compare the headings of one part. Those that go on from block to block are one series."""
    chains: list[list[tuple[Cells, Floats]]] = []
    for run in runs:
        if run.block.top:
            meant = run.across[0]
            last = chains[-1][-1][1] if chains else None
            if last is None or not (meant[0] - last[-1]) * (last[-1] - last[0] or 1) > 0:
                chains.append([])
            chains[-1].append((run.block.top[0], meant))
    if argument := runs[0].part.columns:
        for chain in chains:
            cells = Cells.joined([cells for cells, _ in chain])[:, None]
            meant = np.concatenate([meant for _, meant in chain])[:, None]
            yield argument_batch(argument, cells, meant, next(series), _labels(argument, meant))


def run_batches(run: Run, series: Iterator[int]) -> Iterator[Batch]:
    """Compare the row arguments and the values of a run."""
    part = run.part
    down = _labels(part.rows, run.down)
    if part.rows and run.block.side:
        yield argument_batch(part.rows, run.block.side, run.down, next(series), down)
    names = {value.name for value in part.values}
    mended: dict[str, Floats] = {}
    # Values that rest on no others come first, so that their slips are known to those that use them.
    for value in sorted(part.values, key=lambda value: bool(value.formula and _uses(value.formula, names))):
        if value.skip:
            continue
        cells = run.block.values[value.name]
        labels = down if value.column else down + _labels(part.columns, run.across, ", " * bool(part.rows))
        if len(part.values) > 1:
            labels = value.name + ": " * bool(part.rows or (part.columns and not value.column)) + labels
        numbers = np.array([[next(series) for _ in range(cells.text.shape[1])]])
        batch = Batch(cells, value, Role.GIVEN, labels, "", run.expected(value), numbers)
        if value.formula:
            batch = _with_formula(batch, run, value.formula, mended)
            mended[value.name] = without_slips(batch)
        elif value.smooth:
            batch = with_differences(batch, run)
            mended[value.name] = without_slips(batch)
        elif np.isfinite((batch := with_slips_shown(batch, run)).expected).any():
            mended[value.name] = without_slips(batch)
        yield batch


def without_slips(batch: Batch) -> Floats:
    """Return the printed values, with those that are wrong as they should have been printed."""
    cells = batch.cells
    wrong = np.isfinite(batch.expected) & ~agrees(batch.style, cells, batch.expected)
    wrong &= ~(np.abs(cells.value - batch.expected) <= batch.allowance * cells.unit)
    return np.where(wrong, np.round(batch.expected / cells.unit) * cells.unit, cells.sound)


def _uses(formula: Formula, names: set[str]) -> bool:
    return any(name in names or name.partition("_")[2] in names for name in formula.names)


def _with_formula(batch: Batch, run: Run, formula: Formula, mended: Mapping[str, Floats]) -> Batch:
    """Judge by the right inputs where a printed one is wrong, so that one slip is not blamed twice."""
    operands, expected = run.operands(formula, mended), batch.expected
    follows = np.full(expected.shape, NO_CELL)
    if _uses(formula, set(mended)):
        expected = run.expected(batch.style, mended)
        carried = agrees(batch.style, batch.cells, batch.expected) & ~agrees(
            batch.style, batch.cells, expected
        )
        for _, operand in sorted(operands.items()):
            if operand.cells and operand.floats.shape[1] <= expected.shape[1]:
                faulty = np.isfinite(operand.floats) & (operand.cells.value != operand.floats)
                follows = np.where(carried & faulty, operand.cells.key, follows)

    def exact(row: int, group: int) -> Fraction:
        return formula.exact({name: operand.exact(row, group) for name, operand in operands.items()})

    def working(row: int, group: int) -> str:
        return formula.substituted({name: _shown(operand, row, group) for name, operand in operands.items()})

    return replace(
        batch,
        role=Role.VALUE,
        rule=formula.text,
        expected=expected,
        exact=exact,
        working=working,
        follows=follows,
    )


def _shown(operand: Operand, row: int, group: int) -> str:
    number = operand.exact(row, group)
    places = next((places for places in range(31) if 10**places % number.denominator == 0), None)
    return plain(float(number)) if places is None or places > 24 else format_number(number, places, "nearest")
