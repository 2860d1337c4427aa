"""Turning fits into the relation of each row."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from kensan.check.discovery.relations.columns import Columns
from kensan.check.discovery.relations.fits import Fit
from kensan.check.discovery.relations.misses import FEW_UNITS, meant_rows
from kensan.check.discovery.relations.model import Relation, Rule

_SHORTEST_SERIES = 8
_STRAY = 6  # times the usual distance of a value from its neighbours


def rule_of(columns: Columns, fit: Fit) -> Rule:
    target, form, sources, _ = fit.candidate
    words = fit.scaled(form.describe([columns.heading(column) for column in sources]))
    words += ", apart from its sign" if (fit.signs < 0).any() else ""
    description = f"[{columns.heading(target)}] is {words}".replace(" * ", " \N{MULTIPLICATION SIGN} ")
    return Rule(description, int(fit.agree.sum()), int(fit.tried.sum()))


def relations_of(columns: Columns, fits: Sequence[Fit]) -> Iterator[tuple[int, Relation]]:
    """Yield the relation in each row that is to be judged, with the number of its piece."""
    misread: set[int] = set()
    for fit in fits:
        rule, form = rule_of(columns, fit), fit.candidate.form
        offs, agree = np.abs(fit.miss) / columns.units[fit.candidate.target, :-1], fit.agree
        for row in np.flatnonzero(meant_rows(columns, fit)).tolist():
            if form.leeway and offs[row] > FEW_UNITS:
                # The wrong line of a table of sines spoils all that is taken from it: one error, not several.
                if agree[row] or (row in misread and not _is_one_figure(offs[row], form.leeway)):
                    continue
                misread.add(row)
            exact = bool(fit.exact and offs[row] > FEW_UNITS + form.leeway)
            relation: Relation | None = _relation(columns, fit, row, rule, exact, not agree[row])
            if relation and relation.fails and form.is_mean:
                relation = _at_the_stray(columns, fit, row, relation)
            if relation:
                yield int(columns.pieces[row]), relation


def _is_one_figure(units: float, leeway: float) -> bool:
    return abs(units - round(units, -int(math.log10(units)))) <= leeway + 0.5


def _relation(columns: Columns, fit: Fit, row: int, rule: Rule, exact: bool, fails: bool) -> Relation:
    target, form, sources, blanks_are_nought = fit.candidate
    cells = [(column, int(rows[row])) for column, rows in zip(sources, fit.source_rows, strict=True)]
    negative = {cell for at, cell in enumerate(cells) if columns.turned[cell] != (at in form.subtracted)}
    cells = [cell for cell in cells if columns.filled[cell]]
    terms = [f"(-{{{at}}})" if cell in negative else f"{{{at}}}" for at, cell in enumerate(cells)]
    formula = f"sum({', '.join(terms)})" if blanks_are_nought else fit.scaled(form.formula).format(*terms)
    formula = f"-({formula})" if (fit.signs[row] < 0) != columns.turned[target, row] else formula
    spots = tuple(columns.spot(*cell) for cell in cells)
    return Relation(columns.spot(target, row), formula, spots, rule, exact=exact, fails=fails)


def _at_the_stray(columns: Columns, fit: Fit, row: int, relation: Relation) -> Relation | None:
    """Where a mean fails and one of its terms leaps out of a steady series by as much, blame that term."""
    form, sources = fit.candidate.form, list(fit.candidate.sources)
    count, terms = len(sources), columns.values[sources, row]
    if count < _SHORTEST_SERIES or columns.turned[sources, row].any():
        return relation
    terms = (terms + form.modulus / 2) % form.modulus if form.modulus else terms
    around = np.lib.stride_tricks.sliding_window_view(np.pad(terms, 2, mode="reflect"), 5)
    leaps = terms - np.median(around, axis=1)
    usual = max(np.median(np.abs(np.diff(terms))), columns.units[sources[0], row])
    strays = np.flatnonzero(np.abs(leaps) > _STRAY * usual)
    mending = [at for at in strays if abs(leaps[at] + count * fit.miss[row]) < abs(leaps[at]) / 3]
    if len(mending) != 1:
        together = abs(leaps[strays].sum() + count * fit.miss[row]) < count * abs(fit.miss[row]) / 3
        return None if together else relation
    spots = list(relation.sources)
    stray = spots.pop(mending[0])
    # The mean goes in as a number, so that the blame cannot fall back on it.
    mean = np.format_float_positional(columns.values[fit.candidate.target, row], 12, trim="-")
    formula = f"{count} * {mean} - sum({', '.join(f'{{{at}}}' for at in range(count - 1))})"
    formula = f"mod({formula}, {form.modulus})" if form.modulus else formula
    return replace(relation, target=stray, formula=formula, sources=tuple(spots), exact=False)
