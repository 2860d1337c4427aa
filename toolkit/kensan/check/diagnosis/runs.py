"""One cause, one entry: finding the flagged values that share a fault."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.cluster.hierarchy import DisjointSet

from kensan.check.diagnosis import misprints
from kensan.check.diagnosis.causes import EITHER, TRUNCATED, UNEXPLAINED
from kensan.check.diagnosis.neighbours import (
    ADJACENT,
    DISTANT,
    FROM_ABOVE,
    FROM_BELOW,
    FROM_RIGHT,
    NOWHERE,
    Displacement,
    Neighbours,
    Rows,
)

Mask = NDArray[np.bool_]

_SHORTEST_DRIFT = 4
_WOBBLE = 2  # units by which rounding alone can bend a smooth run of errors
_LARGE_ERROR = 10 * _WOBBLE  # two errors this large do not agree to within the wobble by chance
_FAULTS_OF_FORM = (misprints.POINT_LOST, misprints.POINT_MISPLACED, misprints.SIGN_LOST, misprints.WRONG_SIGN)


class Runs:
    """Joins rows of a batch into entries, and writes each run's cause into `causes`."""

    def __init__(self, batch: pd.DataFrame, neighbours: Neighbours, causes: NDArray[np.object_]) -> None:
        self._neighbours = neighbours
        self._causes = causes
        self._printed = batch["printed"].to_numpy()
        self._off = batch["units_off"].to_numpy()
        self._joined = np.zeros(len(batch), dtype=bool)
        self._entries = DisjointSet()

    def entries(self) -> list[Rows]:
        return [np.array(sorted(rows)) for rows in self._entries.subsets()]

    def join_disagreements(self, errata: Mask, near: Mask) -> None:
        """Try the most telling patterns first; a value joins one run at most."""
        if errata.any():
            for displacement in (*ADJACENT, *DISTANT):
                self._join_displaced(errata, near, displacement)
            self._join_exchanged(errata, FROM_BELOW, "exchanged with the neighbouring row")
            self._join_exchanged(errata, FROM_RIGHT, "exchanged with the neighbouring column")
        self._join_drifts(errata | near, growing=True)
        self._join_repeats(errata)
        self._join_drifts(errata | near, growing=False)

    def join_damage(self, damaged: Mask) -> None:
        rows = self._free(damaged)
        for run in self._stretches(rows, self._causes[rows[:-1]] == self._causes[rows[1:]]):
            self._join(run)

    def _free(self, mask: Mask) -> Rows:
        return self._neighbours.down_the_columns(np.flatnonzero(mask & ~self._joined))

    def _stretches(self, rows: Rows, linked: Mask | bool = True, shortest: int = 2) -> Iterator[Rows]:
        """Cut `rows` wherever one is not straight above the next, or not linked to it."""
        together = (self._neighbours.below(rows[:-1]) == rows[1:]) & linked
        cuts = np.concatenate([[0], np.flatnonzero(~together) + 1, [len(rows)]])
        for index in np.flatnonzero(np.diff(cuts) >= shortest):
            yield rows[cuts[index] : cuts[index + 1]]

    def _join(self, rows: Rows, cause: str = "") -> None:
        self._entries.add(int(rows[0]))
        for first, second in pairwise(rows.tolist()):
            self._entries.add(second)
            self._entries.merge(first, second)
        self._joined[rows] = True
        if cause:
            self._causes[rows] = cause

    def _join_displaced(self, errata: Mask, near: Mask, displacement: Displacement) -> None:
        """Join a column that slid, a row that was repeated, and a block of either."""
        neighbours, rows = self._neighbours, self._free(errata | near)
        exact = neighbours.taken_from(rows, displacement)
        displaced = np.zeros_like(errata)
        displaced[rows[exact & errata[rows]]] = True
        # A value may have been a unit out before it slid.
        close = errata[rows] & neighbours.taken_from(rows, displacement, slack=1)
        # The end of a slid column holds values from beyond the table, which nothing can confirm.
        beyond = (neighbours.at(rows, displacement) == NOWHERE) & bool(displacement.down)
        fewest = 2 if displacement in ADJACENT else 3
        slides = [
            run for run in self._stretches(rows[exact | close | beyond]) if displaced[run].sum() >= fewest
        ]
        for run in slides:
            self._join(run, f"{displacement.cause}: the column slid")
            displaced[run] = True
        for upper, lower in pairwise(slides):
            if neighbours.below(upper[-1:], 2)[0] == lower[0]:  # one odd value does not end a slide
                self._join(np.array([upper[-1], lower[0]]))
        self._join_across(
            displaced if displacement in ADJACENT else displaced & self._joined, errata, displacement
        )

    def _join_across(self, displaced: Mask, errata: Mask, displacement: Displacement) -> None:
        neighbours = self._neighbours
        left = np.flatnonzero(displaced)
        right = neighbours.beside(left)
        # A cell between two repeated ones can be right all the same, where its column hardly changes.
        right = np.where((right != NOWHERE) & ~errata[right], neighbours.beside(left, 2), right)
        pairs = np.column_stack([left, right])[(right != NOWHERE) & displaced[right]]
        alone = pairs[~self._joined[pairs]]
        for pair in pairs:
            self._join(pair)
        fault = "the row is repeated" if displacement == FROM_ABOVE else "the row slid"
        self._causes[alone] = f"{displacement.cause}: {fault}"

    def _join_exchanged(self, errata: Mask, displacement: Displacement, cause: str) -> None:
        rows = self._free(errata)
        rows = rows[self._neighbours.taken_from(rows, displacement)]
        others = self._neighbours.at(rows, displacement)
        back = Displacement(-displacement.down, -displacement.across, cause)
        mutual = errata[others] & self._neighbours.taken_from(others, back)
        for pair in np.column_stack([rows, others])[mutual]:
            self._join(pair, cause)

    def _join_drifts(self, flagged: Mask, *, growing: bool) -> None:
        """Join stretches whose error changes smoothly, as it does from a wrong difference or constant."""
        rows = self._free(flagged)
        off = self._off[rows]
        for stretch in self._stretches(rows, np.sign(off[:-1]) == np.sign(off[1:]), _SHORTEST_DRIFT):
            for run in _smooth_parts(stretch, self._off[stretch]):
                sizes = np.abs(self._off[run])
                grows = sizes.max() >= 2 * sizes.min() and np.ptp(sizes) > _WOBBLE
                stuck = len(set(self._printed[run])) == 1
                if (growing and (stuck or not grows)) or (self._causes[run] == TRUNCATED).all():
                    continue
                side = "high" if self._off[run[0]] > 0 else "low"
                self._join(run, f"a stretch that {'drifts' if grows else 'runs'} {side}")

    def _join_repeats(self, errata: Mask) -> None:
        """Join neighbours with the same wrong text, the same wrong digit or the same large error."""
        rows = self._free(errata)
        upper, lower = rows[:-1], rows[1:]
        change = np.abs(self._off[upper] - self._off[lower])
        own = self._own_causes(rows)
        same_cause = (own[:-1] == own[1:]) & (own[1:] != UNEXPLAINED)
        linked = (
            (self._printed[upper] == self._printed[lower])
            | (same_cause & ((change == 0) | np.isin(own[1:], _FAULTS_OF_FORM)))
            | ((change <= _WOBBLE) & (np.abs(self._off[upper]) >= _LARGE_ERROR))
        )
        for run in self._stretches(rows, linked):
            self._join(run, self._common_cause(run))

    def _own_causes(self, rows: Rows) -> NDArray[np.object_]:
        """Prefer a misprint to a neighbour's value, which is chance in a run that did not slide."""
        return np.array([cause.rpartition(EITHER)[2] for cause in self._causes[rows]], dtype=object)

    def _common_cause(self, run: Rows) -> str:
        own = self._own_causes(run)
        first = own[0]
        if first != UNEXPLAINED:
            return first if (own == first).all() else f"{first}, continued down the column"
        if len(set(self._printed[run])) == 1:
            return "one value repeated down the column"
        return "the same error down the column"


def _smooth_parts(rows: Rows, off: NDArray[np.float64]) -> Iterator[Rows]:
    smooth = np.abs(np.diff(off, 2)) <= _WOBBLE
    edges = np.flatnonzero(np.diff(smooth, prepend=False, append=False))
    taken = 0
    for start, stop in edges.reshape(-1, 2):
        part = rows[max(start, taken) : stop + 2]
        if len(part) >= _SHORTEST_DRIFT:
            taken = stop + 2
            yield part
