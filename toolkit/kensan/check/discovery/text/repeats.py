"""Where else a text prints a value, or one that differs from it in a single digit."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache

from kensan.check.discovery.text.rows import Row
from kensan.check.discovery.text.terms import Figure

FEWEST_DIGITS = 4
_JUST_BEFORE = 15  # figures
_MOST_RIVALS = 12


def _reach(figure: Figure) -> int:
    """How many lines away a like value is still unlikely to be chance."""
    digits = len(figure.digits.rstrip("0"))
    return 1500 if digits >= 7 else 500 if digits == 6 else 60 if digits == 5 or figure.is_angle else 15


def _key(figure: Figure) -> tuple[bool, Fraction]:
    return figure.is_angle, abs(figure.printed.value)


def _patterns(figure: Figure) -> Iterator[tuple[float, str]]:
    digits = figure.all_digits
    return ((figure.unit, f"{digits[:at]}_{digits[at + 1 :]}") for at in range(len(digits)))


def differing_place(figure: Figure, other: Figure) -> int | None:
    """Return which digit from the end parts two values at the first one's precision, if only one does."""
    digits, others = figure.all_digits, other.all_digits
    if other.unit != figure.unit:
        others = str(round(abs(other.value) / figure.unit)).zfill(len(digits))
    places = [at for at, (a, b) in enumerate(zip(digits[::-1], others[::-1], strict=False)) if a != b]
    return places[0] if len(places) == 1 and len(digits) == len(others) else None


class Repeats:
    def __init__(self, rows: Sequence[Row]) -> None:
        found = dict.fromkeys(figure for row in rows for figure in row.figures)
        self.figures = sorted(
            (f for f in found if len(f.digits) + (f.is_angle or f.unit < 2e-4) >= FEWEST_DIGITS),
            key=lambda f: f.order,
        )
        self._rank = {figure: rank for rank, figure in enumerate(self.figures)}
        self._equal: dict[tuple[bool, Fraction], list[Figure]] = defaultdict(list)
        self._alike: dict[tuple[float, str], list[Figure]] = defaultdict(list)
        for figure in self.figures:
            self._equal[_key(figure)].append(figure)
            for pattern in _patterns(figure):
                self._alike[pattern].append(figure)
        self.rivals = cache(self._rivals)  # every sum that a figure may be in asks again

    def equals(self, figure: Figure) -> list[Figure]:
        """Return the occurrences of its size within reach, itself among them, in order."""
        return _within_reach(figure, self._equal.get(_key(figure), []))

    def earlier(self, figure: Figure) -> Figure | None:
        """Return the latest earlier figure that this one repeats, or rounds."""
        if figure not in self._rank:
            return None
        same = (other for other in reversed(self.equals(figure)) if other.order < figure.order)
        rounded = (
            o for o in self._finer_just_before(figure) if abs(o.value - figure.value) <= figure.unit / 2
        )
        return next(same, None) or next(rounded, None)

    def _rivals(self, figure: Figure) -> list[Figure]:
        """Return a figure for each value one digit from this one: the nearest, and if possible an earlier."""
        if figure not in self._rank:
            return []
        found = [o for pattern in _patterns(figure) for o in _within_reach(figure, self._alike[pattern])]
        found += (o for o in self._finer_just_before(figure) if differing_place(figure, o) is not None)
        found.sort(key=lambda other: (other.order > figure.order, abs(other.order - figure.order)))
        by_value: dict[float, Figure] = {}
        for other in found:
            if abs(other.value) != abs(figure.value):
                by_value.setdefault(abs(other.value), other)
        return list(by_value.values())[:_MOST_RIVALS]

    def _finer_just_before(self, figure: Figure) -> Iterator[Figure]:
        rank = self._rank[figure]
        for other in reversed(self.figures[max(rank - _JUST_BEFORE, 0) : rank]):
            if other.unit < figure.unit < 1 and not other.is_angle and not figure.is_angle:
                yield other


def _within_reach(figure: Figure, others: list[Figure]) -> list[Figure]:
    reach, at = _reach(figure), bisect_left(others, figure.order, key=lambda other: other.order)
    return [
        other for other in others[max(at - 30, 0) : at + 30] if abs(other.position - figure.position) <= reach
    ]
