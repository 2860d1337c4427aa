"""A table as the search for totals sees it: its labels, and the values that stand behind a name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kensan.check.discovery.relations.grid import Grid, Spot
from kensan.check.discovery.series import Floats
from kensan.notation import plain_text, try_parse

Mask = NDArray[np.bool_]

_LABELS = {
    "mean": r"\b(means?|medium|medio|media|average|moyennes?|mittel(wert)?)\b|平均|中[数數]",
    "sum": r"\b(sums?|summa|summe|somme|(sub-?)?totals?|totaux|together|in all|carried (forward|over))\b"
    r"|\\sum|[Σ∑]|[合小總総累共]計|^計$|^和$|[總総][和數数]|^\[\w\w?\w?\]$",
    "difference": r"^(diff(erence|erentia|erenz)?s?|remainder)\W*$|^較?差$",
}
_PATTERNS = {kind: re.compile(pattern, re.IGNORECASE) for kind, pattern in _LABELS.items()}
_NOTHING = re.compile(r"[\s\-\u2010-\u2015\u2212.…·_]*")
_NAMED = re.compile(r"([^=]*[^=\d\s][^=]*)=([^=]+)|((?:mean|sum|total)[\s.:]+)([-+\d].*)", re.IGNORECASE)
_COLUMN_NUMBER = re.compile(r"\(\d\d?\)")
_DIGIT = re.compile(r"\d")
_WIDE_SPACE = re.compile(r"(?<=[^\x00-\x7f])\s+(?=[^\x00-\x7f])")


@dataclass(frozen=True, eq=False)
class Cells:
    """Arrays are indexed [row, column], as in `Grid`."""

    grid: Grid
    values: Floats
    units: Floats
    angular: Mask
    unread: Mask  # holds something that is neither a number nor a dash
    labels: NDArray[np.object_]  # "sum", "mean", "difference" or ""
    texts: dict[Spot, str]  # the value alone, of a cell like "Σv = 3.2"

    @classmethod
    def of(cls, grid: Grid) -> "Cells":
        values, units, angular = grid.values.copy(), grid.units.copy(), grid.angular.copy()
        for row in range(min(3, len(values))):  # columns may be numbered (1), (2), (3)
            if all(_COLUMN_NUMBER.fullmatch(text) for text in grid.texts[row, ~np.isnan(values[row])]):
                values[row] = units[row] = np.nan
        unread = np.zeros(values.shape, bool)
        said = np.full(values.shape, "", object)
        texts = {}
        for row, column in np.argwhere(np.isnan(values) & (grid.texts != "")).tolist():
            spot = row, column
            text = plain_text(grid.texts[spot]).strip()
            named = _NAMED.fullmatch(text)
            figures = (named[2] or named[4]).strip() if named else ""
            if named and (printed := try_parse(figures, grid.notations[column])):
                values[spot], units[spot] = float(printed.value), float(printed.unit)
                angular[spot], texts[spot] = printed.kind == "angle", figures
                text = named[1] or named[3]
            else:
                unread[spot] = not _NOTHING.fullmatch(text)
                if _DIGIT.search(text) and np.isnan(values[row]).all():
                    continue  # "Mean of 37 22,14" holds its own value, and labels no other
            said[spot] = "sum" if "\\sum" in grid.texts[spot] else _label_of(text)
        for row, column in texts:  # a name that follows a Σ in its row is likely another
            if not said[row, column] and any(
                said[row, left] == "sum" for left in range(column) if (row, left) in texts
            ):
                said[row, column] = "sum"
        return cls(grid, values, units, angular, unread, _spread(said, ~np.isnan(values)), texts)

    @cached_property
    def present(self) -> Mask:
        return ~np.isnan(self.values)

    def is_legible(self, terms: Sequence[int], spot: Spot) -> bool:
        """Say whether no term of a total can have been passed over for being unreadable."""
        row, column = spot
        span = slice(min(*terms, row), max(*terms, row))
        between = self.grid.texts[span, column][self.unread[span, column]]
        return not self.unread[list(terms), column].any() and not any(map(_DIGIT.search, between))

    def texts_of(self, spots: tuple[Spot, ...]) -> tuple[tuple[Spot, str], ...]:
        return tuple((spot, self.texts[spot]) for spot in spots if spot in self.texts)


def _label_of(text: str) -> str:
    text = _WIDE_SPACE.sub("", text.strip())
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.search(text)), "")


def _spread(said: NDArray[np.object_], present: Mask) -> NDArray[np.object_]:
    """A label speaks for the rest of its row; in a row without numbers, for the cell under it."""
    labels = np.full(said.shape, "", object)
    for row, column in np.argwhere(said != "").tolist():
        if present[row, column]:
            labels[row, column] = said[row, column]
        elif present[row].any():
            labels[row, column:] = said[row, column]
        elif row + 1 < len(said) and present[:row, column].any() and not present[row + 2 :, column][:1].any():
            labels[row + 1, column] = said[row, column]
    labels[~present] = ""
    return labels


def one_digit_apart(difference: ArrayLike, unit: ArrayLike, angular: ArrayLike) -> Mask:
    """Say where a single wrong digit, in a total or in one of its terms, would make this difference."""
    size, last_place = np.abs(difference), np.where(np.greater(unit, 0), unit, 1)
    sixtieths = _is_one_digit(size * 60) | _is_one_digit(size)
    return _is_one_digit(size / last_place) | (sixtieths & np.asarray(angular))


def _is_one_digit(count: Floats) -> Mask:
    power = 10 ** np.floor(np.log10(np.maximum(count + 0.01, 1)))
    return np.asarray((count > 0.5) & (abs(count - np.round(count / power) * power) < 1e-4))
