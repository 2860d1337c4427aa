"""Candidates that both add and take away: a running balance, and a net amount after its three parts."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from kensan.check.discovery.relations.candidates import Candidate
from kensan.check.discovery.relations.columns import Columns
from kensan.check.discovery.relations.forms import signed_form

_FARTHEST = 4  # columns from the balance
_NET_SIGNS = ("++-", "+-+")  # a - b - c is found as a total before its parts


def balances(columns: Columns, target: int) -> Iterator[Candidate]:
    """Yield those that come near the printed value in most rows."""
    printed, unit = columns.values[target, :-1], columns.units[target, :-1]
    for each in _choices(columns, target):
        terms = [columns.values[at] for at in zip(each.sources, each.source_rows(columns), strict=True)]
        near = np.abs(each.form.work(*np.nan_to_num(terms)) - printed) <= 2 * unit
        if 2 * near.sum() > columns.filled[target].sum():
            yield each


def _choices(columns: Columns, target: int) -> Iterator[Candidate]:
    if columns.kinds[target] != "n":
        return
    near = [at for at, kind in enumerate(columns.kinds) if kind == "n" and 0 < abs(at - target) <= _FARTHEST]
    for pair in pairwise(near):
        for signs in _NET_SIGNS:
            yield Candidate(target, signed_form(signs, running=True), (target, *pair), True)
    if len(before := tuple(at for at in near if at < target)[-3:]) == 3:
        yield from (Candidate(target, signed_form(signs), before, True) for signs in _NET_SIGNS)
