"""Rounded values as whole numbers of units in the last place, and their text."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

UNDEFINED = "undefined"
# Machine integers stay far enough below overflow to be subtracted and scaled; larger ones are Python's.
MACHINE_LIMIT = 2**48


@dataclass(frozen=True)
class Entries:
    units: np.ndarray  # int64, or Python integers past MACHINE_LIMIT
    defined: NDArray[np.bool_]
    places: int

    def first(self, count: int) -> "Entries":
        return Entries(self.units[:count], self.defined[:count], self.places)

    def differences(self) -> "Entries":
        """Return each next entry minus this one, as rounded, in units of the last place."""
        return Entries(np.diff(self.units), self.defined[1:] & self.defined[:-1], 0)

    def texts(self, undefined: str = UNDEFINED) -> list[str]:
        texts = fixed_point(self.units, self.places)
        for row in np.flatnonzero(~self.defined):
            texts[row] = undefined
        return texts


def fixed_point(units: np.ndarray, places: int) -> list[str]:
    """Write whole numbers of units as decimals. Being integers, they have no negative zero."""
    if units.dtype == object:
        return [_one_fixed_point(each, places) for each in units]
    rest = np.abs(units)
    count = max(len(str(rest.max(initial=0))), places + 1)
    width = count + bool(places)
    # A matrix of code points, a row to a number, can be viewed as strings without a Python loop.
    characters = np.full((len(units), width), ord("."), dtype=np.uint32)
    for place in range(count):
        shown = (rest > 0) | (place <= places)
        higher = rest // 10
        column = width - 1 - place - (0 < places <= place)
        characters[:, column] = np.where(shown, rest - 10 * higher + ord("0"), ord(" "))
        rest = higher
    texts = np.strings.lstrip(characters.view(f"U{width}").ravel())
    if (negative := units < 0).any():
        texts = np.strings.add(np.where(negative, "-", ""), texts)
    return texts.tolist()


def _one_fixed_point(units: int, places: int) -> str:
    sign, digits, _ = Decimal(units).as_tuple()  # str() refuses an integer of thousands of digits
    return f"{Decimal((sign, digits, -places)):f}"
