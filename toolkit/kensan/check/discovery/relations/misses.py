"""Telling the rows that break a rule from the rows that it was never meant for."""

import re

import numpy as np

from kensan.check.discovery.relations.columns import Columns, Flags
from kensan.check.discovery.relations.fits import Fit

_RADICES = (3, 4, 8, 12, 14, 16, 20, 24, 28, 30, 60, 100, 360)
_SUMMARY = re.compile(
    r"\b(?:totals?|sums?|summa|means?|medium|average|diff\w*)\b|^[合總総]?[計和]$|平均|^差$", re.I
)
FEW_UNITS = 2.5
_SURE_ROW = 3.0  # the evidence of a row that agrees to about two figures
_NARROW = 19  # times the window: a difference in the last figure
_LONGEST_RUN = 3  # more failures in a row are a part of the table with another rule
_MOST_TRIED = 60


def is_only_approximate(columns: Columns, fit: Fit) -> bool:
    """Errors are few and mostly large. A rule that is only nearly true misses often, and narrowly."""
    form, agreeing = fit.candidate.form, fit.agree.sum()
    missed = fit.tried & ~fit.agree
    narrow = (missed & (np.abs(fit.miss) <= (_NARROW if fit.is_likeness else 4) * fit.window)).sum()
    if fit.is_likeness:
        return bool(narrow > 0.03 * agreeing or missed.sum() > 0.26 * agreeing)
    sure = fit.evidence >= _SURE_ROW * min(agreeing, 12)
    if narrow > (0.15 if form.is_fitted else 0.35 if sure else 0.2) * agreeing:
        return True
    if missed.sum() > (0.8 if sure else 0.4) * agreeing:
        return True
    # A fitted constant suits any smooth columns for a while; then the misses are no slips.
    rows = np.flatnonzero(missed)[: _MOST_TRIED if form.is_fitted else 0]
    return sum(not _one_slip(columns, fit, row) for row in rows) > max(1, 0.15 * agreeing)


def meant_rows(columns: Columns, fit: Fit) -> Flags:
    """Return the rows to be judged: those that agree, and those that have no excuse."""
    agree, tried = fit.agree, fit.tried
    meant = agree.copy()
    for piece in np.unique(columns.pieces[tried & ~agree]):
        rows = np.flatnonzero(tried & (columns.pieces == piece))
        if 2 * agree[rows].sum() < len(rows):
            continue
        for run in re.finditer("x+", "".join(np.where(agree[rows], ".", "x"))):
            at_an_end = run.start() == 0 or run.end() == len(rows)
            for row in rows[run.start() : run.end()] if len(run[0]) <= _LONGEST_RUN else ():
                meant[row] = _is_accused(columns, fit, row, at_an_end)
    return meant & ~_recurring(columns, fit)


def _is_accused(columns: Columns, fit: Fit, row: int, at_an_end: bool) -> bool:
    if any(excuse(columns, fit, row) for excuse in (_is_heading, _is_summary, _is_carry, _is_unsigned)):
        return False
    windows = abs(fit.miss[row]) / fit.window[row]
    if fit.is_likeness or fit.candidate.form.is_fitted:
        # The rule may be only nearly true, above all at the ends, so a small miss proves nothing.
        least = _NARROW if fit.is_likeness or (at_an_end and _drifts(fit, row)) else _NARROW / 2
        return windows > least and _one_slip(columns, fit, row)
    if not fit.exact and windows < 2:
        return False
    return (not at_an_end and _looks_usual(columns, fit, row)) or _one_slip(columns, fit, row)


def _drifts(fit: Fit, row: int) -> bool:
    """Tell whether the rows beside a miss lean the same way."""
    beside = [at for at in (row - 1, row + 1) if 0 <= at < len(fit.miss)]
    return bool((fit.miss[beside] * np.sign(fit.miss[row]) > 0.6 * fit.window[beside]).any())


def _is_heading(columns: Columns, fit: Fit, row: int) -> bool:
    """The arguments across the top of a two-way table have no argument beside them."""
    on_top = row == 0 or columns.pieces[row - 1] != columns.pieces[row] or columns.rows[row] < 2
    across = columns.grids[columns.pieces[row]].values[columns.rows[row]]
    steps = np.diff(across[np.isfinite(across)]).round(9)
    even = len(steps) > 2 and len(set(steps)) == 1
    return bool(on_top and np.isnan(across[0]) and (even or columns.filled[0, fit.agree].mean() > 0.5))


def _is_unsigned(columns: Columns, fit: Fit, row: int) -> bool:
    """Where a column has no signs, north and south say whether it is added or taken away."""
    form, cells = fit.candidate.form, _cells(fit, row)[1:]
    if form.arity != 2 or (columns.values[cells[1][0]] < 0).any():
        return False
    first, second = (columns.values[cell] for cell in cells)
    printed = abs(columns.values[fit.candidate.target, row])
    other = abs(form.work(first, -second) * fit.factor)
    return bool(abs(printed - other) <= fit.window[row] < abs(printed - abs(fit.result[row])))


def _is_summary(columns: Columns, fit: Fit, row: int) -> bool:
    """Totals and means at the foot keep only the rules that add."""
    adds = fit.candidate.form.formula.startswith(("sum", "{0} + {1}")) and not fit.candidate.form.shifts
    return not adds and any(_SUMMARY.search(text) for text in columns.texts[:, row])


def _is_carry(columns: Columns, fit: Fit, row: int) -> bool:
    """Tell whether the miss is what a carry to or from a neighbouring column would make."""
    target, miss, window = fit.candidate.target, abs(fit.miss[row]), fit.window[row]
    largest = np.nanmax(np.abs(columns.values[target]))
    if any(largest < radix and min(abs(miss - radix), abs(miss - radix + 1)) <= window for radix in _RADICES):
        return True
    beside = columns.values[target + 1 : target + 2, :-1][:, fit.tried]
    whole = columns.units[target, row] == 1 and miss < len(fit.candidate.sources) + window
    return bool(whole and np.isfinite(beside).any() and np.nanmax(beside) < 60)


def _recurring(columns: Columns, fit: Fit) -> Flags:
    """The same miss again and again is a term that the rule lacks, or a figure that the book omits."""
    sizes = np.round(np.abs(fit.miss) / columns.units[fit.candidate.target, :-1])
    missed = fit.tried & ~fit.agree & (sizes > FEW_UNITS)
    distinct, counts = np.unique(sizes[missed], return_counts=True)
    return missed & np.isin(sizes, distinct[counts >= max(3, 0.05 * fit.tried.sum())])


def _cells(fit: Fit, row: int) -> list[tuple[int, int]]:
    sources = zip(fit.candidate.sources, fit.source_rows, strict=True)
    return [(fit.candidate.target, row), *((column, int(rows[row])) for column, rows in sources)]


def _looks_usual(columns: Columns, fit: Fit, row: int) -> bool:
    """A row with other blanks, or a cell with other places than its column's, may be something else."""
    unlike = (columns.filled[:, fit.agree] != columns.filled[:, [row]]).sum(axis=0).min()
    return unlike <= len(columns.kinds) // 8 and all(
        np.isnan(columns.values[cell]) or columns.units[cell] in columns.units[cell[0], :-1][fit.agree]
        for cell in _cells(fit, row)
    )


def _one_slip(columns: Columns, fit: Fit, row: int) -> bool:
    """Tell whether the row is a little out, or one changed figure in one of its cells would mend it."""
    form, cells = fit.candidate.form, _cells(fit, row)
    if abs(fit.miss[row]) <= fit.window[row] + 2 * columns.units[cells[0]]:
        return True
    values = np.nan_to_num([columns.values[cell] for cell in cells])
    for at, cell in enumerate(cells):
        tries: list[object] = list(values)
        tries[at] = changed = _one_figure_changed(values[at], columns.units[cell], columns.kinds[cell[0]])
        result = fit.signs[row] * (form.work(*tries[1:]) * fit.factor + fit.offset)
        mends = np.abs(tries[0] - result) <= fit.window[row]
        if len(changed) > 20 and mends.any():  # nearly any value is one figure from a short one
            return True
    return False


def _one_figure_changed(value: float, unit: float, kind: str) -> np.ndarray:
    if not value:
        return np.zeros(0)
    places = [(unit * 10**power, 10) for power in range(16)]
    if kind == "a":
        sixtieths = [(1 / 3600, 10), (1 / 360, 6), (1 / 60, 10), (1 / 6, 6), (1, 10), (10, 10), (100, 10)]
        places = [each for each in places if each[0] < 0.9 / 3600] + sixtieths
    size = abs(value) + unit / 100
    highest = max(size, 1)  # the 0 of 0.66 is a printed figure too
    steps = [
        (figure - size // place % base) * place
        for place, base in places
        if 0.99 * unit <= place <= highest
        for figure in range(base)
    ]
    return np.append(value + np.sign(value) * np.array(steps), -value)
