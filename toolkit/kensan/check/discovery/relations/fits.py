"""Trying a candidate on every row, and weighing whether chance could explain the agreement."""

import math
from dataclasses import dataclass

import numpy as np

from kensan.check.discovery.relations.candidates import Candidate, middle, worked
from kensan.check.discovery.relations.columns import Columns, Flags, Rows
from kensan.check.discovery.series import Floats

_HALF = 0.5 + 1e-6
_ROWS_WEIGHED = 40
_MOST_FROM_A_ROW = 9.0  # evidence is in natural logarithms of the odds against chance


@dataclass(frozen=True, eq=False)
class Fit:
    """Arrays have a place for each row of the columns."""

    candidate: Candidate
    factor: float
    offset: float
    source_rows: list[Rows]
    signs: Floats  # -1 where the book prints the other sign
    result: Floats
    miss: Floats  # printed minus result; NaN where the row lacks a cell
    window: Floats  # the miss that is still agreement
    exact: bool  # the book worked from its sources as they are printed
    evidence: float

    @property
    def tried(self) -> Flags:
        return np.isfinite(self.miss)

    @property
    def agree(self) -> Flags:
        return np.abs(self.miss) <= self.window

    @property
    def is_likeness(self) -> bool:
        """Two independent measures of one thing look like this too."""
        return self.candidate.form.formula == "{0}" and abs(self.factor - 1) < 0.02

    def scaled(self, formula: str) -> str:
        """Put the fitted constant into a formula, or into words."""
        if self.factor != 1:
            bracketed = f"({formula})" if " - " in formula or " + " in formula else formula
            return f"{_written(self.factor)} * {bracketed}"
        if self.offset and formula.startswith("-"):
            return f"{_written(self.offset)} - {formula[1:]}"
        return f"{formula} {'+-'[self.offset < 0]} {_written(abs(self.offset))}" if self.offset else formula


def _written(number: float) -> str:
    return np.format_float_positional(number, 12, fractional=False, trim="-")


def fit(columns: Columns, candidate: Candidate) -> Fit | None:
    target, form, sources, blanks_are_nought = candidate
    source_rows = candidate.source_rows(columns)
    values, units = (
        np.array([array[at] for at in zip(sources, source_rows, strict=True)])
        for array in (columns.values, columns.units)
    )
    units[[columns.serial[column] for column in sources]] *= 0  # arguments are exact
    if blanks_are_nought:
        blank = columns.empty[list(sources)]
        blank = blank & ~blank.all(axis=0)
        values[blank] = units[blank] = 0
    printed, unit = columns.values[target, :-1], columns.units[target, :-1]
    result, slack = worked(form, list(values), list(units))
    tried = np.isfinite(printed + result + slack)
    if tried.sum() < 3:
        return None
    result, tight = np.where(tried, result, np.nan), unit * (_HALF + form.leeway)
    factor, offset = _constants(form.constant, printed, result, tight, slack)
    if not 1e-12 < factor < 1e12 or (columns.kinds[target] == "a" and form.constant == "ten" and factor != 1):
        return None
    result, loose = result * factor + offset, tight + slack * factor
    signs = np.ones(len(result))
    if form.signless:
        other = np.where(printed * result < 0, -1.0, 1.0)
        flipped = (other < 0) & (np.abs(printed + result) <= loose)
        if flipped.sum() >= max(2, 0.2 * tried.sum()) or (flipped.any() and not (printed < 0).any()):
            signs = other
    miss = printed - signs * result
    closely, loosely = ((np.abs(miss) <= window).sum() for window in (tight, loose))
    exact = bool(closely >= 0.8 * loosely)
    window = tight if exact else loose
    agree = np.abs(miss) <= window
    if agree.sum() < (5 if form.is_fitted else 3) or 2 * agree.sum() <= tried.sum():
        return None
    chances = _chances(candidate, values[:, agree], printed[agree], window[agree], factor, offset)
    evidence = chances[1:].sum() if form.is_fitted else chances.sum()
    # Which rows fail, and which change their sign, is chosen after the event.
    evidence -= math.log(math.comb(min(int(tried.sum()), 200), min(int((tried & ~agree).sum()), 10)))
    evidence -= math.log(2) * len(chances) * (0 < (signs[agree] < 0).mean() < 1) / 2
    return Fit(candidate, factor, offset, source_rows, signs, signs * result, miss, window, exact, evidence)


def _constants(
    how: str, printed: Floats, result: Floats, tight: Floats, slack: Floats
) -> tuple[float, float]:
    """Return the factor and the offset: the shortest that suit the most rows."""
    if how == "offset":
        return 1.0, round(float(middle(printed - result)[0]), 10)
    ratios = np.abs(printed / result)
    ratio = float(middle(ratios)[0])
    if not how or not ratio > 0:
        return float(not how), 0.0
    if how == "ten":
        return 10.0 ** round(math.log10(ratio)), 0.0
    size, wanted = np.abs(result), np.abs(printed)
    near = np.abs(wanted - ratio * size) <= 2 * (tight + slack * ratio)
    ratio = float((wanted * size)[near].sum() / (size**2)[near].sum())
    tries = [float(f"{ratio:.{figures}g}") for figures in range(1, 11)]
    offs = [np.abs(wanted - each * size) for each in tries]
    counts = [(off <= tight).sum() + 2 * (off <= tight + slack * ratio).sum() for off in offs]
    return tries[int(np.argmax(counts))], 0.0


def _chances(
    candidate: Candidate, values: Floats, printed: Floats, window: Floats, factor: float, offset: float
) -> Floats:
    """Return the evidence of each distinct agreeing row, the strongest first.

    A source proves its part only if another row's value would not have done as well. The weakest counts.
    """
    form = candidate.form
    rows = np.unique(printed, return_index=True)[1]
    rows = rows[np.unique(np.linspace(0, len(rows) - 1, _ROWS_WEIGHED).astype(int))]
    if len(rows) < 3:
        return np.zeros(1)
    values, printed, window = values[:, rows], printed[rows], window[rows]
    others = ~np.eye(len(rows), dtype=bool)
    nearest = np.full(len(rows), np.inf)
    is_copy = form.formula == "{0}" and form.constant != "factor"
    if not is_copy and len(set(form.kinds[0])) == 1:  # a value close to a source is no surprise
        gaps = np.abs(values - printed)
        nearest = 2 * (gaps.mean(axis=0) if form.is_mean else gaps.min(axis=0))
    weakest = None
    for swapped in ([0], [1], [0, 1]) if form.arity == 2 else [list(range(form.arity))]:
        mixed = [own[None, :] if at in swapped else own[:, None] for at, own in enumerate(values)]
        result = form.work(*mixed) * factor + offset
        off = np.abs(np.abs(result) - np.abs(printed[:, None])) + np.zeros(others.shape)
        spread = np.fmin(middle(np.where(others, off, np.nan))[:, 0], nearest)
        hits = ((off <= window[:, None]) & others).sum(axis=1) / len(rows)
        evidence = np.clip(-np.log(np.fmax(window / spread, hits)), 0, _MOST_FROM_A_ROW)
        if weakest is None or evidence.sum() < weakest.sum():
            weakest = evidence
    assert weakest is not None
    return np.sort(weakest)[::-1]
