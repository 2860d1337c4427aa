"""Finding the rows that are the sum, the mean or the difference of other rows."""

import math
from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kensan.check.discovery.relations.totals_cells import Cells, Mask, one_digit_apart
from kensan.check.discovery.series import Floats

# Evidence is counted in bits: an agreement that chance gives once in 2^n times is worth n.
_LEAST_FOR_ROW = 4
_LEAST_FOR_TABLE = 9
_DISAGREEMENT = 2  # what a column costs that does not agree
_ONE_DIGIT = 8  # what it costs to suppose one wrong digit
_LONGEST_LOOSE_RUN = 40
ALTERNATING = "alternating sum"


@dataclass(frozen=True, eq=False)
class Total:
    """A row and the rows it is made of. Arrays have an entry for each column."""

    kind: str
    row: int
    terms: tuple[int, ...]  # a difference is the first less the second, or its size
    computed: Floats
    tried: Mask
    agrees: Mask
    exact: Mask
    labelled: bool
    evidence: float  # beyond what the choice of rows has cost


class _Choice(NamedTuple):
    terms: list[int]
    cost: float


class _Worked(NamedTuple):
    """Indexed [choice, column]."""

    computed: Floats
    hidden: Floats  # what digits that are not printed may add
    scale: Floats  # how widely a number that is no total might miss
    tried: Mask


class Search:
    """One pass over the rows: downwards for totals at the foot, upwards for those at the head."""

    def __init__(self, cells: Cells, values: Floats, known_sums: Set[int] = frozenset()) -> None:
        self.cells, self.known_sums = cells, known_sums
        self.values = np.nan_to_num(values)
        self.units = np.where(cells.present, cells.units, 0.0)
        self.grains = _grains(self.values, self.units, cells.present)
        self.rows: list[int] = np.flatnonzero(cells.present.any(axis=1)).tolist()
        self.labelled = (cells.labels != "").any(axis=1)

    def totals(self, upwards: bool = False) -> list[Total]:
        rows = self.rows[::-1] if upwards else self.rows
        large, follows = self._screen(rows)
        found: list[Total] = []
        items: list[int] = []  # the rows so far that are no totals
        sums: list[int] = []  # the totals that no greater one has taken in
        fresh = 0  # where in `items` the present group starts
        for index, row in enumerate(rows):
            last = index == len(rows) - 1
            marked = self.labelled[row] or (row in self.known_sums and not upwards)
            own: list[Total] = []
            apart = last or self._stands_apart(row, rows[index - 1])
            in_groups = bool(sums) and len(items) - fresh <= _LONGEST_LOOSE_RUN
            if index >= 2 and (marked or last or follows[index] or (large[index] and (apart or in_groups))):
                cost = 0 if marked else 2 if apart else 2 + math.log2(len(rows))
                choices = list(self._choices(items, sums, fresh))
                if found and len(found[-1].terms) < len(items) - fresh:  # groups tend to be of one size
                    choices.append(_Choice(items[-len(found[-1].terms) :], 0))
                pairs = [] if upwards else [_Choice(rows[index - 2 : index], 1)]
                if pairs and marked and len(items) - fresh > 2:
                    pairs.append(_Choice([items[fresh], items[-1]], 1))
                own = _share_out(self._candidates(row, choices, pairs, cost, last))
            found += own
            if own and own[0].kind == "sum":
                sums = [*(each for each in sums if each not in own[0].terms), row]
            if own or (marked and len(items) - fresh >= 2):
                fresh = len(items)
            else:
                items.append(row)
        if sum(each.evidence for each in found) < _LEAST_FOR_TABLE:
            return [each for each in found if each.labelled]
        return found

    def _screen(self, rows: list[int]) -> tuple[Mask, Mask]:
        """Say at once which rows are large enough for a sum, and which follow from those just before them."""
        own, units = self.values[rows], self.units[rows]
        first, second, third = own[:-2], own[1:-1], own[2:]
        slack = 2 * units[2:]
        signed = (own < 0).any(axis=0) & (own > 0).any(axis=0)
        large, follows = np.zeros(len(rows), bool), np.zeros(own.shape, bool)
        large[2:] = ((signed | (abs(third) >= abs(first + second) - slack)) & (third != 0)).any(axis=1)
        follows[2:] = abs(abs(first - second) - abs(third)) <= slack
        before = np.cumsum(own, axis=0) - own
        for count in range(2, min(len(rows), _LONGEST_LOOSE_RUN)):
            follows[count:] |= abs(before[count:] - before[:-count] - own[count:]) <= 2 * units[count:]
        for skipped in before[:3]:
            follows |= abs(before - skipped - own) <= 2 * units
        follows &= own != 0
        enough = follows.sum(axis=1) >= np.maximum(1, self.cells.present[rows].sum(axis=1) // 4)
        return large, enough

    def _stands_apart(self, row: int, previous: int) -> bool:
        """A gap or an empty stub sets a row off from the one before it."""
        own, before = self.cells.grid.texts[[row, previous], :2] != ""
        return abs(row - previous) > 1 or bool((before & ~own).any())

    def _choices(self, items: list[int], sums: list[int], fresh: int) -> Iterator[_Choice]:
        group = items[fresh:]
        yield _Choice(group, 0)
        for count in range(1, min(len(sums), _LONGEST_LOOSE_RUN) + 1):  # brought forward, or a grand total
            yield _Choice(sums[-count:] + group, 1 if count in (1, len(sums)) else 4)
        if fresh:
            yield _Choice(items, 1)
        for skipped in (1, 2):  # headings may be numbers
            yield _Choice(items[skipped:], 2.5)
        for count in range(2, min(len(group), _LONGEST_LOOSE_RUN)):
            after_break = abs(group[-count] - group[-count - 1]) > 1
            yield _Choice(group[-count:], 1.5 if after_break else 2 + math.log2(len(group)))

    def _candidates(
        self, row: int, choices: list[_Choice], pairs: list[_Choice], cost: float, last: bool
    ) -> list[Total]:
        choices = [choice for choice in choices if len(choice.terms) >= 2]
        costs = dict.fromkeys(sorted(set(self.cells.labels[row]) - {""}), cost)
        if "sum" in costs:  # as in the side equation of a net
            costs[ALTERNATING] = cost + 8
        elif not costs:
            costs = {"sum": cost, "difference": cost + 4} | ({"mean": cost + 4} if last else {})
        found = (
            self._weigh(kind, row, own, price)
            for kind, price in costs.items()
            if (own := pairs if kind == "difference" else choices)
        )
        return [total for total in found if total and total.tried.any()]

    def _work(self, kind: str, row: int, choices: list[_Choice]) -> _Worked:
        """Work every choice of rows in every column at once."""
        used = sorted({term for choice in choices for term in choice.terms})
        chosen = np.zeros((len(choices), len(used)))
        for index, choice in enumerate(choices):
            chosen[index, np.searchsorted(used, choice.terms)] = 1
        values, present = self.values[used], self.cells.present[used]
        printed, unit = self.values[row], self.units[row]
        terms = chosen[:, :, None] * values
        if kind in (ALTERNATING, "difference"):
            terms *= np.where(np.cumsum(chosen[:, :, None] * present, axis=1) % 2, 1, -1)
        counts, computed, greatest = (
            np.maximum(chosen @ present, 1),
            terms.sum(axis=1),
            abs(terms).max(axis=1),
        )
        hidden = 0.6 * np.sqrt(chosen @ self.units[used] ** 2)
        # Neighbours are often alike, so a sum is only as telling as what it adds to its greatest term.
        scale = chosen @ abs(values) - greatest
        if kind == "mean":
            computed, hidden = computed / counts, hidden / counts + unit / 2
            scale = 2 * np.sqrt(np.maximum(chosen @ values**2 / counts - computed**2, 0))
        elif kind == "difference":
            computed = np.copysign(computed, printed)
            nearly_equal = greatest > 1000 * (abs(printed) + unit)
            scale = np.maximum(np.minimum(abs(computed), scale), 32 * unit * nearly_equal)
        alike = chosen @ (self.cells.angular[used] & present) == counts * self.cells.angular[row]
        return _Worked(computed, hidden, scale, self.cells.present[row] & (counts >= 2) & alike)

    def _weigh(self, kind: str, row: int, choices: list[_Choice], cost: float) -> Total | None:
        computed, hidden, scale, tried = self._work(kind, row, choices)
        unit, off = self.units[row], abs(computed - self.values[row])
        said = self.cells.labels[row] == kind.removeprefix("alternating ")
        labelled = bool(said.any())
        tried &= said | (not labelled)
        exact = tried & (off <= 0.501 * unit)
        agrees = tried & (off <= 0.501 * unit + hidden)
        window = np.where(exact, np.maximum(unit, self.grains), unit + 2 * hidden + self.grains)
        bits = np.log2(np.maximum(scale / window, 1))
        if not labelled:
            bits *= ~self._goes_on_evenly(row, choices[0].terms)
        nearly = tried & ~agrees & one_digit_apart(off, unit, self.cells.angular[row])
        near_bits = np.log2(np.maximum(scale / np.maximum(unit, self.grains), 1)) - _ONE_DIGIT
        near_bits -= np.log10(1 + off / window) / 3  # of two such choices, the nearer
        worth = np.where(agrees, bits + labelled, -_DISAGREEMENT / (4 if labelled else 1)) * tried
        worth = np.where(nearly & (near_bits > 0) & (off < scale / 10) & (bits > 0), near_bits, worth)
        costs = cost + np.array([choice.cost for choice in choices])
        evidence = np.where((agrees | nearly).any(axis=1), worth.sum(axis=1) - costs, -np.inf)
        best = int(np.argmax(evidence))
        if evidence[best] < (0 if labelled else _LEAST_FOR_ROW):
            if not labelled or kind == ALTERNATING:
                return None
            # The label says that it is a total: take the plain choice of rows that comes nearest.
            misses = np.where(agrees | nearly, off / np.maximum(unit, self.grains), np.inf).min(axis=1)
            best = int(np.argmin(np.where(costs <= 1, misses, np.inf)))
        terms = tuple(sorted(choices[best].terms))
        outcome = computed[best], tried[best], agrees[best], exact[best]
        return Total(kind, row, terms, *outcome, labelled, max(float(evidence[best]), 0))

    def _goes_on_evenly(self, row: int, terms: list[int]) -> Mask:
        """1, 2, 3 is no sum, nor are its multiples, and 3, 2, 1 is no difference."""
        first, second = self.values[terms[-2:]]
        return np.asarray(abs(first - 2 * second + self.values[row]) <= 2.01 * self.units[row])


def _share_out(candidates: list[Total]) -> list[Total]:
    """A labelled row may hold sums in some columns and means in others; any other holds one kind."""
    ranked = sorted(candidates, key=lambda total: -total.evidence)
    if not ranked or not ranked[0].labelled:
        return ranked[:1]
    strength = np.array([2 * total.agrees + total.tried for total in ranked])
    owned = strength.argmax(axis=0) == np.arange(len(ranked))[:, None]
    return [
        replace(total, tried=total.tried & own, agrees=total.agrees & own, exact=total.exact & own)
        for total, own in zip(ranked, owned, strict=True)
        if (total.tried & own).any()
    ]


def _grains(values: Floats, units: Floats, present: Mask) -> Floats:
    """Each column's usual step: round numbers agree by chance more often than their last place says."""
    counts = np.round(values / np.where(units > 0, units, 1))
    grains = units.copy()
    for step in (5, 10, 50, 100, 1000, 10000):
        grains = np.where((counts % step == 0) & (counts != 0), units * step, grains)
    ordered = np.sort(np.where(present, grains, np.inf), axis=0)
    usual = ordered[present.sum(axis=0) // 3, np.arange(values.shape[1])]
    return np.where(np.isfinite(usual), usual, 1.0)
