"""Where lines of position meet. A position is north + i·east."""

import cmath
import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

_MOST_LOCI_PAIRED = 6


class Ray(NamedTuple):
    start: complex
    way: complex  # of length one

    def miss(self, point: complex) -> float:
        return abs(point - self.start - abs(point - self.start) * self.way)


class Circle(NamedTuple):
    centre: complex
    radius: float

    def miss(self, point: complex) -> float:
        return abs(abs(point - self.centre) - self.radius)


class Arc(NamedTuple):
    """The points that see `second` at `angle` clockwise from `first`."""

    first: complex
    second: complex
    angle: float

    def miss(self, point: complex) -> float:
        back, fore = self.first - point, self.second - point
        turn = cmath.phase(fore * back.conjugate() * cmath.rect(1, -self.angle))
        return abs(turn) * min(abs(back), abs(fore))

    def whole(self) -> Ray | Circle:
        chord = self.second - self.first
        if abs(math.sin(self.angle)) < 1e-5:
            return Ray(self.first, chord / abs(chord))
        centre = self.first + chord / 2 * (1 + 1j / math.tan(self.angle))
        return Circle(centre, abs(centre - self.first))


Locus = Ray | Circle | Arc


def best_meetings(loci: Sequence[Locus], neighbours: Sequence[complex]) -> list[tuple[float, complex]]:
    """Return the best meeting with its total miss, and a second if one elsewhere fits as well."""
    shapes = [locus.whole() if isinstance(locus, Arc) else locus for locus in loci[:_MOST_LOCI_PAIRED]]
    found = []
    for pair in combinations(shapes, 2):
        for point in _meetings(*pair):
            nearest = min(abs(point - neighbour) for neighbour in neighbours)
            if nearest > 1e-4:  # loci drawn through a neighbour meet there too
                found.append((sum(locus.miss(point) for locus in loci), point, nearest))
    if not found:
        return []
    found.sort(key=lambda each: each[0])
    miss, best, nearest = found[0]
    rivals = [
        (other_miss, other)
        for other_miss, other, _ in found
        if other_miss < 2 * miss + 1e-4 * nearest and abs(other - best) > 20 * miss + 0.02 * nearest
    ]
    return [(miss, best), *rivals[:1]]


def _meetings(one: Ray | Circle, other: Ray | Circle) -> list[complex]:
    """Intersect whole lines and circles. Those that just miss meet where they come closest."""
    if isinstance(one, Circle):
        if isinstance(other, Ray):
            return _meetings(other, one)
        base = other.centre - one.centre
        if abs(base) < 1e-9 * one.radius:
            return []
        along = (one.radius**2 - other.radius**2 + abs(base) ** 2) / (2 * abs(base))
        aside = math.sqrt(max(one.radius**2 - along**2, 0))
        return [one.centre + base / abs(base) * complex(along, side) for side in (aside, -aside)]
    if isinstance(other, Circle):
        centre = (other.centre - one.start) / one.way
        half = math.sqrt(max(other.radius**2 - centre.imag**2, 0))
        return [one.start + one.way * (centre.real + side) for side in (half, -half)]
    sine = (one.way / other.way).imag
    return (
        [one.start + one.way * ((other.start - one.start) / other.way).imag / sine]
        if abs(sine) > 1e-3
        else []
    )
