"""Blocks and pages that carry one table on."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from kensan.check.discovery.series import Law
from kensan.check.discovery.tables.pieces import Piece

DOWN, ACROSS, DEGREE = "x", "y", "degree"
_FURTHEST = 3  # tables from one piece to the next; a page's foot may have been read as one


@dataclass(frozen=True, eq=False)
class Chain:
    pieces: list[Piece]
    laws: dict[tuple[Piece, int], Law] = field(default_factory=dict)  # by piece and place among its values

    def name(self, slot: int) -> str:
        return "value" if len(self.pieces[0].values) == 1 else f"value{slot + 1}"

    def is_near(self, piece: Piece) -> bool:
        near = any(abs(own.sheet.index - piece.sheet.index) <= _FURTHEST for own in self.pieces)
        return near and _shape(piece) == _shape(self.pieces[0])

    def is_explained(self, piece: Piece) -> bool:
        return any((piece, slot) in self.laws for slot, own in enumerate(piece.values) if not own.position)


def chained(pieces: Iterable[Piece]) -> Iterator[Chain]:
    chains: list[Chain] = []
    for piece in pieces:
        for chain in reversed(chains[-8:]):
            if _carries_on(chain.pieces[-1], piece):
                chain.pieces.append(piece)
                break
        else:
            chains.append(Chain([piece]))
    yield from chains


def _shape(piece: Piece) -> tuple[object, ...]:
    values = [(own.position, own.reading.kind) for own in piece.values]
    return piece.across is None, piece.stacked, values


def _carries_on(earlier: Piece, later: Piece) -> bool:
    if later.sheet.index - earlier.sheet.index > _FURTHEST or _shape(earlier) != _shape(later):
        return False
    if earlier.across is not None and later.across is not None:
        if np.nanmin(later.across) > np.nanmin(earlier.across):
            return True
        if np.nanmax(later.across) < np.nanmax(earlier.across):
            return True
    elif None not in (earlier.degree, later.degree) and earlier.degree != later.degree:
        return True
    before, after = (each.arguments[np.isfinite(each.arguments)] for each in (earlier, later))
    # Medians, since any one argument may be misprinted.
    return bool((np.median(after) - np.median(before)) * np.median(np.diff(before)) > 0)
