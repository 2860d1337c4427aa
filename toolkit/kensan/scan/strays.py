"""Dirt and scraps of rule among the rows of a table. They stand where few other rows have print."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kensan.scan.columns import TextOf, cover_of, is_print, ruled_cuts
from kensan.scan.lines import Blot, Phrase, PrintLine, split_at_gaps
from kensan.scan.prepare import TYPE
from kensan.scan.rules import Rules

_APART = 0.45 * TYPE


def without_strays(body: Sequence[PrintLine], rules: Rules, text_of: TextOf) -> list[PrintLine]:
    cover = cover_of(body, 0)
    sieve = _Sieve(cover, max(1.5, 0.2 * len(body)), ruled_cuts(body, rules), text_of)
    lines = ([clean for phrase in line.phrases if (clean := sieve.sift(phrase, line))] for line in body)
    return [PrintLine(tuple(phrases), body[0].leaf) for phrases in lines if phrases]


@dataclass(frozen=True, eq=False)
class _Sieve:
    cover: np.ndarray
    few_rows: float
    cuts: Sequence[int]
    text_of: TextOf

    def sift(self, phrase: Phrase, line: PrintLine) -> Phrase | None:
        blots = [blot for blot in phrase.blots if not self._is_splinter(blot, line)]
        pieces = [Phrase(tuple(run)) for run in split_at_gaps(blots, _APART)]
        kept = [blot for piece in pieces if not self._is_dirt(piece, phrase, line) for blot in piece.blots]
        if all(blot.is_mark for blot in kept):
            return None
        return phrase if len(kept) == len(phrase.blots) else Phrase(tuple(kept))

    def _is_rare(self, left: int, right: int) -> bool:
        return bool(self.cover[left:right].mean() <= self.few_rows)

    def _is_splinter(self, blot: Blot, line: PrintLine) -> bool:
        """Say whether a blot is a thin upright piece of rule, which unlike a 1 does not keep to the line."""
        width, height = blot.right - blot.left, blot.bottom - blot.top
        if width >= 0.35 * TYPE or height < 1.5 * width or not self._is_rare(blot.left, blot.right):
            return False
        astray = abs(blot.y - line.y) > 0.15 * TYPE or abs(height - TYPE) > 0.2 * TYPE
        if any(abs(cut - blot.x) < (0.25 if blot.is_mark else 0.45) * TYPE for cut in self.cuts):
            return astray or width < 0.2 * TYPE
        return width < 0.17 * TYPE and ((astray and not blot.is_mark) or abs(blot.y - line.y) > 0.5 * TYPE)

    def _is_dirt(self, piece: Phrase, phrase: Phrase, line: PrintLine) -> bool:
        left, top, right, bottom = piece.box
        if len(piece.blots) > 3 or not self._is_rare(left, right):
            return False
        if all(blot.is_mark for blot in piece.blots):
            is_dash = right - left > max(0.3 * TYPE, 1.8 * (bottom - top))
            return not (is_dash or (phrase.box.left < left and right < phrase.box.right))
        level = abs(piece.y - line.y) < 0.2 * TYPE and abs(bottom - top - TYPE) < 0.2 * TYPE
        return not level and not is_print(piece, self.text_of)
