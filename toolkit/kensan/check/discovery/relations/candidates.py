"""A quick look at every form over every choice of columns, on a sample of the rows."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from kensan.check.discovery.relations.columns import Columns, Rows
from kensan.check.discovery.relations.forms import FORMS, Form, run_form
from kensan.check.discovery.series import Floats

_SAMPLE = 24
_FARTHEST = 11  # columns between a source and its target, except in a sum or mean of a run
_MOST_FOR_A_TARGET = 12
_LONGEST_RUN = 64


class Candidate(NamedTuple):
    target: int
    form: Form
    sources: tuple[int, ...]
    blanks_are_nought: bool = False

    def source_rows(self, columns: Columns) -> list[Rows]:
        """For each source, the row that it is taken from for each row of the target."""
        shifts = self.form.shifts or (0,) * len(self.sources)
        return [columns.reach[shift + 1, column] for shift, column in zip(shifts, self.sources, strict=True)]


def worked(form: Form, values: Sequence[Floats], units: Sequence[Floats]) -> tuple[Floats, Floats]:
    """Return what a form gives, and how far the rounding of its sources could move that."""
    result = form.work(*values)
    if form.arity > 2:
        return result, np.sum(units, axis=0) / (2 if form.formula.startswith("sum") else 2 * form.arity)
    slack = np.zeros_like(result)
    for at, unit in enumerate(units):
        up, down = (
            form.work(*values[:at], values[at] + by, *values[at + 1 :]) for by in (unit / 2, -unit / 2)
        )
        slack += np.fmin(np.abs(up - result), np.abs(down - result))
    return result, slack


def middle(values: Floats) -> Floats:
    """The median of the finite values along the last axis: always one of them."""
    finite = np.isfinite(values)
    at = finite.sum(axis=-1, keepdims=True) // 2
    return np.take_along_axis(np.sort(np.where(finite, values, np.nan)), at, -1)


def candidates(columns: Columns, targets: Sequence[int]) -> Iterator[Candidate]:
    usable = [column for column, kind in enumerate(columns.kinds) if kind != "-"]
    rows = np.flatnonzero(columns.filled[usable].any(axis=0))
    rows = rows[np.unique(np.linspace(0, len(rows) - 1, _SAMPLE).astype(int))]
    for start in range(0, len(targets), _FARTHEST):
        some = targets[start : start + _FARTHEST]
        near = [column for column in usable if some[0] - _FARTHEST <= column <= some[-1] + _FARTHEST]
        yield from _of_few_columns(columns, some, near, rows)
    for target in targets:
        yield from _of_runs(columns, target, usable, rows)


def _choices(form: Form, usable: list[int], kinds: str) -> list[tuple[int, ...]]:
    choices: list[tuple[int, ...]]
    if form.roles == "aa":
        choices = [(column, column) for column in usable]
    elif form.symmetric:
        choices = list(combinations(usable, form.arity))
    else:
        choices = list(permutations(usable, form.arity))
    wanted = {each[:-1] for each in form.kinds}
    return [choice for choice in choices if "".join([kinds[column] for column in choice]) in wanted]


def _of_few_columns(
    columns: Columns, targets: Sequence[int], usable: list[int], rows: Rows
) -> Iterator[Candidate]:
    reach = columns.reach[:, :, rows]
    across = np.arange(len(columns.kinds))[:, None]
    values, units = columns.values[across, reach], columns.units[across, reach]
    listed: list[tuple[Form, tuple[int, ...]]] = []
    parts, facts = [], []
    for form in FORMS:
        if choices := _choices(form, usable, columns.kinds):
            chosen = np.array(choices).T
            at = [(shift + 1, own) for shift, own in zip(form.shifts or (0, 0), chosen, strict=False)]
            parts.append(worked(form, [values[one] for one in at], [units[one] for one in at]))
            listed += [(form, choice) for choice in choices]
            angle = np.array([kind == "a" for kind in columns.kinds])[chosen[0]]
            angle = angle if len(form.kinds) > 1 else form.kinds[0][-1] == "a"
            constant = ("", "ten", "factor", "offset").index(form.constant)
            own = (chosen[0], chosen[-1], angle, form.roles == "ta", constant, 2 * form.leeway)
            facts.append(np.array(np.broadcast_arrays(*own), int))
    results, slacks = (np.vstack(each) for each in zip(*parts, strict=True))
    first, last, angle, running, constant, leeway = np.hstack(facts)
    for target in targets:
        fitting = (
            (angle == (columns.kinds[target] == "a")) & ((first == target) == running) & (last != target)
        )
        fitting &= np.maximum(abs(first - target), abs(last - target)) <= _FARTHEST
        which = np.flatnonzero(fitting)
        printed, unit = columns.values[target, rows], columns.units[target, rows]
        result, how = results[which], constant[which, None]
        ratio = middle(np.abs(printed / result))
        factor = np.select([how == 1, how == 2], [10 ** np.round(np.log10(ratio)), ratio], 1)
        result = result * factor
        result[how[:, 0] == 3] += middle(printed - result[how[:, 0] == 3])
        window = (unit * (0.51 + leeway[which, None] / 2) + slacks[which] * factor) * (1 + (how > 1))
        off = np.abs(np.abs(printed) - np.abs(result))
        worth = _worth(off, window, printed) - 3 * (how[:, 0] > 1)
        for best in np.argsort(-worth, kind="stable")[:_MOST_FOR_A_TARGET]:
            if worth[best] > 0:
                yield Candidate(target, *listed[which[best]])


def _worth(off: Floats, window: Floats, printed: Floats) -> Floats:
    """Roughly, the figures that agree; nothing where under half of the rows do."""
    agree = off <= window
    count = agree.sum(axis=-1)
    figures = np.where(agree, np.log1p(np.abs(printed) / window), 0).sum(axis=-1)
    return np.where((count >= 3) & (2 * count >= np.isfinite(off).sum(axis=-1)), figures, 0)


def _of_runs(columns: Columns, target: int, usable: list[int], rows: Rows) -> Iterator[Candidate]:
    kind = columns.kinds[target]
    printed, unit = columns.values[target, rows], columns.units[target, rows]
    # A column that is nearly blank still counts in a total.
    alike = [
        c for c, own in enumerate(columns.kinds) if own == kind or (own == "-" and columns.filled[c].any())
    ]
    at = alike.index(target)
    for side in (alike[:at][::-1], alike[at + 1 :]):
        for run in (side[skipped:][:_LONGEST_RUN] for skipped in range(3) if len(side) >= skipped + 3):
            values, units = columns.values[run][:, rows], columns.units[run][:, rows]
            blank = columns.empty[run][:, rows]
            counts = np.arange(1, len(run) + 1)[:, None]
            slack = np.nancumsum(units, axis=0) / 2
            tries = [("sum", 0, np.cumsum(np.where(blank, 0, values), axis=0), slack)]
            tries.append(("mean", 0, np.cumsum(values, axis=0) / counts, slack / counts))
            if modulus := _modulus(columns.values[target]):
                mean = np.cumsum((values + modulus / 2) % modulus, axis=0) / counts
                tries.append(("mean", modulus, (mean + modulus / 2) % modulus, slack / counts))
            for name, wrap, result, play in tries:
                worth = _worth(np.abs(result - printed), unit * 0.51 + play, printed)[2:]
                for count in np.argsort(-worth, kind="stable")[:2].tolist():
                    if worth[count] > 0:
                        form = run_form(name, count + 3, kind, wrap)
                        yield Candidate(target, form, tuple(sorted(run[: count + 3])), name == "sum")


def _modulus(values: Floats) -> int:
    """The power of ten at which a column turns over because its leading figure is left out, or 0."""
    values = values[np.isfinite(values)]
    modulus = 10 ** int(np.ceil(np.log10(max(np.quantile(values, 0.9), 1.1))))
    high, low = (values > 0.7 * modulus).mean(), (values < 0.2 * modulus).mean()
    return modulus if high and high + low > 0.9 else 0
