"""Reading figures by the page's own type, which a few phrases read by the engine have taught.

Only shapes are compared, so a misprinted digit is read as printed. Whatever is not plainly made of
the learnt digits and marks is left to the engine.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from itertools import islice

import numpy as np

from kensan.scan.engine import Odds, Reading
from kensan.scan.glyphs import TALLEST, Gap, Glyphs, Mark, Stencils
from kensan.scan.lines import Phrase
from kensan.scan.prepare import TYPE
from kensan.scan.typeface import DIGITS
from kensan.scan.variation import Variation, learn_variation

_AT_ONCE = 200  # crops in a strip, which bounds the memory
_SURE, _FIRM = 0.99, 0.8  # odds by the shapes, and by the engine
_WORN, _CERTAIN = 0.7, 0.999
_LEAST_ROOM = 3  # in a narrower gap, ink may be no mark at all
_LIKE, _UNLIKE = 0.82, 0.7  # correlations with a stencil
_FIGURES = 0.8  # the least mean correlation in a phrase of figures
_MARK_TOLERANCE = np.array([3, 3, 3.5, 2])
_LEAST_VOTES, _MAJORITY = 2, 0.8


@dataclass(frozen=True)
class Match:
    reading: Reading
    fits: tuple[float, ...]  # of each digit, from 1 for a good print to 0 for what may be anything
    whole: bool  # the ink between the digits is all accounted for
    likeness: float  # of the digit least like its stencil

    @cached_property
    def is_sure(self) -> bool:
        """A slightly worn print will do if it is far from every other digit."""
        fit, odds = min(self.fits), self.reading.confidence
        return self.whole and ((fit == 1 and odds > _SURE) or (fit > _WORN and odds > _CERTAIN))

    @property
    def is_figures(self) -> bool:
        """Say whether it is figures beyond doubt, if not which. A few letters or scraps may pass for them."""
        return self.is_sure or sum(fit > 0.5 for fit in self.fits) >= max(3, 0.7 * len(self.fits))


def learn_type(stencils: Stencils, crops: Mapping[Phrase, np.ndarray]) -> "Matcher | None":
    """Find the digits in all the crops and learn how each varies; None if some digit is too rare."""
    glyphs = _search(stencils, crops)
    clean = [found for found in glyphs.values() if _all_digits(found)]
    if not clean:
        return None
    like = np.concatenate([found.likeness for found in clean]) > _LIKE
    shapes = np.concatenate([found.shapes for found in clean])[like]
    digits = np.concatenate([found.digits for found in clean])[like]
    variation = learn_variation(shapes, digits)
    return Matcher(stencils, variation, glyphs) if variation else None


def _search(stencils: Stencils, crops: Mapping[Phrase, np.ndarray]) -> dict[Phrase, Glyphs]:
    phrases = [phrase for phrase, crop in crops.items() if len(crop) <= TALLEST]
    glyphs: dict[Phrase, Glyphs] = {}
    for start in range(0, len(phrases), _AT_ONCE):
        some = phrases[start : start + _AT_ONCE]
        glyphs.update(zip(some, stencils.find([crops[phrase] for phrase in some]), strict=True))
    return glyphs


class Matcher:
    def __init__(self, stencils: Stencils, variation: Variation, glyphs: dict[Phrase, Glyphs]) -> None:
        self._stencils = stencils
        self._variation = variation
        self._glyphs = glyphs
        self._votes: dict[int, list[tuple[Mark, str]]] = {-1: [], 0: [], 1: []}
        self._verdicts: dict[tuple[int, Mark], str | None] = {}
        self._genuine = variation.means
        self._impostors = variation.means[:0]  # shapes that pass for digits, such as brackets and letters
        self._sure: dict[Phrase, Match] = {}

    def teach(self, phrase: Phrase, reading: Reading) -> None:
        """Note what the engine made of a phrase's marks, and which of its shapes it took for digits."""
        glyphs = self._glyphs.get(phrase)
        if not glyphs or not _all_digits(glyphs):
            return
        between = re.split(r"\d", reading.text.replace(" ", ""))
        if len(between) == len(glyphs.gaps):
            self._genuine = np.vstack([self._genuine, glyphs.shapes])
            for at, (gap, sign) in enumerate(zip(glyphs.gaps, between, strict=True)):
                if gap.mark and (sign or gap.mark.room < _LEAST_ROOM):
                    dot = sign == "-" and gap.mark.width < min(0.3 * TYPE, 1.5 * gap.mark.height)
                    self._votes[_place(at, glyphs)].append((gap.mark, "." if dot else sign))
                    self._verdicts.clear()
        elif reading.confidence > _FIRM:
            found = "".join(DIGITS[digit] for digit in glyphs.digits)
            said = re.sub(r"[ .,-]", "", reading.text)
            for _, start, stop, first, last in SequenceMatcher(None, found, said).get_opcodes():
                shapes = glyphs.shapes[start:stop][glyphs.likeness[start:stop] > _LIKE]
                if len(shapes) and first < last and not said[first:last].isdigit():
                    self._impostors = np.vstack([self._impostors, shapes])
                    self._sure.clear()

    def match(self, crops: Mapping[Phrase, np.ndarray]) -> dict[Phrase, Match]:
        """Return a match for each crop that looks like figures."""
        self._glyphs |= _search(self._stencils, {p: crops[p] for p in crops if p not in self._glyphs})
        found = {p: self._glyphs[p] for p in crops if p in self._glyphs and p not in self._sure}
        found = {phrase: glyphs for phrase, glyphs in found.items() if _mostly_digits(glyphs)}
        matches = dict(zip(found, self._matches(list(found.values())), strict=True)) if found else {}
        self._sure |= {phrase: match for phrase, match in matches.items() if match.is_sure}
        return {p: match for p in crops if (match := matches.get(p) or self._sure.get(p))}

    def _matches(self, found: Sequence[Glyphs]) -> Iterator[Match]:
        shapes = np.concatenate([glyphs.shapes for glyphs in found])
        likeness = np.concatenate([glyphs.likeness for glyphs in found])
        odds, fits = self._variation.judge(shapes)
        fits = np.minimum(fits, (likeness - _UNLIKE) / (_LIKE - _UNLIKE)).clip(0, 1)
        if len(self._impostors):
            fits[(shapes @ self._impostors.T).max(axis=1) > (shapes @ self._genuine.T).max(axis=1)] = 0
        judged = zip(odds, fits.tolist(), likeness.tolist(), strict=True)
        for glyphs in found:
            digits, own_fits, own_likeness = zip(*islice(judged, len(glyphs.digits)), strict=True)
            signs = [self._sign(_place(at, glyphs), gap.mark) for at, gap in enumerate(glyphs.gaps)]
            characters: list[Odds] = []
            for at, (gap, sign) in enumerate(zip(glyphs.gaps, signs, strict=True)):
                characters += [*_spaced(gap, sign or ""), *digits[at : at + 1]]
            yield Match(Reading(tuple(characters)), own_fits, None not in signs, min(own_likeness))

    def _sign(self, place: int, mark: Mark | None) -> str | None:
        """Return what marks of this size and place have been read as, or None if that is not settled."""
        if mark is None:
            return ""
        if (place, mark) not in self._verdicts:
            taught = self._votes[place]
            near = (np.abs(np.reshape([m for m, _ in taught], (-1, 4)) - mark) <= _MARK_TOLERANCE).all(axis=1)
            votes = Counter(sign for (_, sign), is_near in zip(taught, near, strict=True) if is_near)
            sign, times = votes.most_common(1)[0] if votes else ("", 0)
            agreed = times >= max(_LEAST_VOTES, _MAJORITY * votes.total()) and _is_small(mark)
            torn = min(votes[","], votes["."]) >= _LEAST_VOTES  # the two differ only by a tail
            self._verdicts[place, mark] = sign if agreed and not torn else None
        return self._verdicts[place, mark]


def _place(at: int, glyphs: Glyphs) -> int:
    """Say whether a gap is before (-1), among (0) or after (1) the digits."""
    return (at == len(glyphs.digits)) - (at == 0)


def _spaced(gap: Gap, sign: str) -> Sequence[Odds]:
    return [{character: 1.0} for character in " " * gap.space_before + sign + " " * gap.space_after]


def _is_small(mark: Mark) -> bool:
    return mark.height < 0.6 * TYPE and mark.width < TYPE


def _all_digits(glyphs: Glyphs) -> bool:
    return _mostly_digits(glyphs) and all(_is_small(gap.mark) for gap in glyphs.gaps if gap.mark)


def _mostly_digits(glyphs: Glyphs) -> bool:
    other = sum(gap.mark.width for gap in glyphs.gaps if gap.mark and not _is_small(gap.mark))
    count = len(glyphs.digits)
    return count > 0 and other < 0.2 * TYPE * count and sum(glyphs.likeness.tolist()) > _FIGURES * count
