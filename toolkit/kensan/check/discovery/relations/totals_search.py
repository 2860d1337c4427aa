"""Finding the rows that are the sum, the mean or the difference of other rows."""

import math
from collections.abc import Iterator, Set
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kensan.check.discovery.relations.totals_cells import Cells, Mask, one_digit_apart
from kensan.check.discovery.series import Floats

# Evidence is counted in bits: an agreement that chance gives once in 2^n times is worth n.
_LEAST_FOR_ROW = 4
_LEAST_FOR_TABLE = 9
_DISAGREEMENT = 2  # what a column costs that does not agree
_LONGEST_LOOSE_RUN = 40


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
        likely = self._outgrows_neighbours(rows)
        found: list[Total] = []
        items: list[int] = []  # the rows so far that are no totals
        sums: list[int] = []  # the totals that no greater one has taken in
        fresh = 0  # where in `items` the present group starts
        for index, row in enumerate(rows):
            last = index == len(rows) - 1
            marked = self.labelled[row] or (row in self.known_sums and not upwards)
            total = None
            if index >= 2 and (marked or last or likely[index]):
                apart = last or self._stands_apart(row, rows[index - 1])
                cost = 0 if marked else 2 if apart else 2 + math.log2(len(rows))
                choices = list(self._choices(items, sums, fresh))
                if found and len(found[-1].terms) < len(items) - fresh:  # groups tend to be of one size
                    choices.append(_Choice(items[-len(found[-1].terms) :], 1))
                before = [] if upwards else rows[index - 2 : index]
                total = self._best(row, choices, before, cost, last)
            if total:
                found.append(total)
            if total and total.kind == "sum":
                sums = [*(each for each in sums if each not in total.terms), row]
            if total or (marked and len(items) - fresh >= 2):
                fresh = len(items)
            else:
                items.append(row)
        if sum(each.evidence for each in found) < _LEAST_FOR_TABLE:
            return [each for each in found if each.labelled]
        return found

    def _outgrows_neighbours(self, rows: list[int]) -> Mask:
        """Pass over at once the rows that cannot be a sum or a difference of those before them."""
        likely = np.ones(len(rows), bool)
        own, units = self.values[rows], self.units[rows]
        first, second, third = own[:-2], own[1:-1], own[2:]
        slack = 2 * units[2:]
        signed = (own < 0).any(axis=0) & (own > 0).any(axis=0)
        possible = signed | (abs(third) >= abs(first + second) - slack)
        possible |= abs(abs(first - second) - abs(third)) <= slack
        likely[2:] = (possible & (third != 0)).any(axis=1)
        return likely

    def _stands_apart(self, row: int, previous: int) -> bool:
        filled = self.cells.present | self.cells.unread if abs(row - previous) == 1 else None
        return filled is None or bool((filled[previous] & ~filled[row])[:2].any())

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

    def _best(
        self, row: int, choices: list[_Choice], before: list[int], cost: float, last: bool
    ) -> Total | None:
        choices = [choice for choice in choices if len(choice.terms) >= 2]
        said = set(self.cells.labels[row]) - {""}
        kinds = said or ({"sum", "difference", "mean"} if last else {"sum", "difference"})
        found = []
        for kind in sorted(kinds, reverse=True):
            own = choices if kind != "difference" else [_Choice(before, 1)] if before else []
            if own and (total := self._weigh(kind, row, own, cost + (0 if said or kind == "sum" else 4))):
                found.append(total)
        return max(found, key=lambda total: total.evidence, default=None)

    def _weigh(self, kind: str, row: int, choices: list[_Choice], cost: float) -> Total | None:
        """Try every choice of rows in every column at once, and keep the best."""
        cells, printed, unit = self.cells, self.values[row], self.units[row]
        used = sorted({term for choice in choices for term in choice.terms})
        chosen = np.zeros((len(choices), len(used)))
        for index, choice in enumerate(choices):
            chosen[index, np.searchsorted(used, choice.terms)] = 1
        values = self.values[used]
        counts = np.maximum(chosen @ cells.present[used], 1)
        computed = chosen @ values
        hidden = 0.6 * np.sqrt(chosen @ self.units[used] ** 2)
        # Neighbours are often alike, so a sum is only as telling as what it adds to its greatest term.
        scale = chosen @ abs(values) - (chosen[:, :, None] * abs(values)).max(axis=1)
        if kind == "mean":
            computed, hidden = computed / counts, hidden / counts + unit / 2
            scale = 2 * np.sqrt(np.maximum(chosen @ values**2 / counts - computed**2, 0))
        elif kind == "difference":
            computed = np.copysign(values[0] - values[1], printed)[None]
            scale = np.maximum(abs(computed), 32 * unit * (abs(values).min(axis=0) > 1000 * abs(printed) + 100 * unit))

        labelled = bool((cells.labels[row] == kind).any())
        tried = cells.present[row] & (counts >= 2) & (cells.labels[row] == kind if labelled else True)
        tried &= chosen @ (cells.angular[used] & cells.present[used]) == counts * cells.angular[row]
        off = abs(computed - printed)
        exact = tried & (off <= 0.501 * unit)
        agrees = tried & (off <= 0.501 * unit + hidden)
        window = np.where(exact, np.maximum(unit, self.grains), unit + 2 * hidden + self.grains)
        bits = np.log2(np.maximum(scale / np.maximum(window, 1e-300), 1))
        if not labelled:
            bits *= (chosen @ (values != 0) >= 2) & ~self._goes_on_evenly(row, choices[0].terms)
        worth = (bits * agrees).sum(axis=1) + labelled * agrees.sum(axis=1)
        costs = cost + np.array([choice.cost for choice in choices])
        evidence = worth - costs - _DISAGREEMENT * (tried & ~agrees).sum(axis=1) * (0.25 if labelled else 1)
        best = int(np.argmax(np.where(agrees.any(axis=1), evidence, -np.inf)))
        if not agrees[best].any() or evidence[best] < (0 if labelled else _LEAST_FOR_ROW):
            if not labelled:
                return None
            near = (
                (off[index, column] / unit[column], index)
                for index, choice in enumerate(choices)
                for column in np.flatnonzero(tried[index] & (choice.cost <= 1))
                if one_digit_apart(off[index, column], unit[column], cells.angular[row, column])
            )
            best = min(near, default=(0, 0))[1]
        terms = tuple(sorted(choices[best].terms))
        outcome = computed[best], tried[best], agrees[best], exact[best]
        return Total(kind, row, terms, *outcome, labelled, max(float(evidence[best]), 0))

    def _goes_on_evenly(self, row: int, terms: list[int]) -> Mask:
        """1, 2, 3 is no sum, nor are its multiples, and 3, 2, 1 is no difference."""
        first, second = self.values[terms[-2:]]
        return np.asarray(abs(first - 2 * second + self.values[row]) <= 2.01 * self.units[row])


def _grains(values: Floats, units: Floats, present: Mask) -> Floats:
    """Each column's usual step: round numbers agree by chance more often than their last place says."""
    counts = np.round(values / np.where(units > 0, units, 1))
    grains = units.copy()
    for step in (5, 10, 50, 100, 1000, 10000):
        grains = np.where((counts % step == 0) & (counts != 0), units * step, grains)
    ordered = np.sort(np.where(present, grains, np.inf), axis=0)
    usual = ordered[present.sum(axis=0) // 3, np.arange(values.shape[1])]
    return np.where(np.isfinite(usual), usual, 1.0)
