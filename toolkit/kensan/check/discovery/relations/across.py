"""Choosing, among all that fits, the relations between columns that the book itself used."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from kensan.check.discovery.relations.balances import balances
from kensan.check.discovery.relations.candidates import Candidate, candidates
from kensan.check.discovery.relations.columns import Columns
from kensan.check.discovery.relations.fits import Fit, fit
from kensan.check.discovery.relations.misses import is_only_approximate

_ODDS = 7.0  # the evidence needed beyond what the number of choices would yield by chance


def find_fits(columns: Columns, targets: Sequence[int]) -> list[Fit]:
    """Return at most one fit for each target, none of them depending on itself."""
    count = sum(kind != "-" for kind in columns.kinds)
    targets = [column for column in targets if columns.kinds[column] != "-" and not columns.serial[column]]
    if count < 2 or not targets:
        return []
    with np.errstate(all="ignore"):
        chosen = _chosen(_convincing(columns, candidates(columns, targets), count))
        # Longer rules come last, since they may only restate two shorter ones.
        for target in sorted(set(targets) - {each.candidate.target for each in chosen}, reverse=True):
            fits = sorted(_convincing(columns, balances(columns, target), count), key=_rank)
            chosen += [each for each in fits if _in_no_circle([*chosen, each])][:1]
    return chosen


def _convincing(columns: Columns, tried: Iterable[Candidate], count: int) -> list[Fit]:
    return [
        each
        for one in tried
        if (each := fit(columns, one))
        and each.evidence >= _ODDS + min(one.form.arity + 1, 3) * math.log(count)
        and not is_only_approximate(columns, each)
    ]


def _involved(each: Fit) -> frozenset[int]:
    return frozenset((each.candidate.target, *each.candidate.sources))


def _rank(each: Fit) -> tuple[object, ...]:
    """Rules with no fitted constant come first, then those that fail least and rest on the most."""
    form = each.candidate.form
    failing = 1 - each.agree.sum() / each.tried.sum()
    return form.is_fitted, -each.evidence * (1 - failing) * (1 + (form.arity == 1) / 4)


def _chosen(fits: list[Fit]) -> list[Fit]:
    groups: defaultdict[frozenset[int], list[Fit]] = defaultdict(list)
    for each in sorted(fits, key=_rank):
        if not _is_roundabout(each, fits):
            groups[_involved(each)].append(each)
    used = {min(involved) for involved in groups if len(involved) == 2}
    chosen: dict[int, Fit] = {}
    for group in groups.values():
        most = max(each.agree.sum() for each in group)
        rivals = [
            each for each in group if each.agree.sum() >= 0.8 * most and _rank(each)[0] == _rank(group[0])[0]
        ]
        for each in sorted(rivals, key=lambda each: _awkwardness(each, used)):
            target, sources = each.candidate.target, each.candidate.sources
            between = each.candidate.form.formula.endswith("/ 2") and sources[0] < target < sources[1]
            if target not in chosen and not between and _in_no_circle([*chosen.values(), each]):
                chosen[target] = each
                break
    return [chosen[target] for target in sorted(chosen)]


def _is_roundabout(each: Fit, fits: list[Fit]) -> bool:
    """Columns that are multiples of one another make many sums and ratios that nobody worked."""
    target, form, sources, _ = each.candidate
    return form.arity == 2 and any(
        other.candidate.target == target
        and other.candidate.form.arity == 1
        and other.candidate.sources[0] in sources
        and other.agree.sum() >= each.agree.sum()
        for other in fits
    )


def _awkwardness(each: Fit, used: set[int]) -> tuple[int, ...]:
    """One relation can be written for any of its columns.

    Books work from left to right, and a column that others are made from is more likely a given.
    """
    target, form = each.candidate.target, each.candidate.form
    correction = form.kinds == ("aan",) and target in used
    return not each.exact, target in used, correction, -target, int((each.signs < 0).sum())


def _in_no_circle(fits: list[Fit]) -> bool:
    graph = {each.candidate.target: _involved(each) - {each.candidate.target} for each in fits}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError:
        return False
    return True
