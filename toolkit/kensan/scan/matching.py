"""Reading figures by the page's own type, which a few phrases read by the engine have taught.

Only shapes are compared, so a misprinted digit is read as printed. Whatever is not plainly made of
the learnt digits and marks is left to the engine.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property

import numpy as np

from kensan.scan.engine import Odds, Reading
from kensan.scan.glyphs import TALLEST, Gap, Glyphs, Mark, Stencils
from kensan.scan.lines import Phrase
from kensan.scan.prepare import TYPE
from kensan.scan.typeface import DIGITS

_AT_ONCE = 200  # crops in a strip, which bounds the memory
_ROUNDS = 4
_LEAST_PRINTS = 10
_APART = 0.11  # on clean type, the usual distance is taken as this share of that to the next digit
_SURE, _FIRM = 0.99, 0.8  # odds by the shapes, and by the engine
_LEAST_ROOM = 3  # in a narrower gap, ink may be no mark at all
_SHRINK = 2  # towards a sphere, so that a few mislabelled prints cannot make their own kind
_LIKE, _UNLIKE = 0.82, 0.7  # correlations with a stencil
_FIT, _MISFIT = 3.5, 9  # times the usual distance of a digit from its kind
_SHARPNESS = 12  # the power that turns a ratio of distances into odds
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
        return self.whole and min(self.fits) == 1 and self.reading.confidence > _SURE

    @property
    def is_figures(self) -> bool:
        """Say whether it is figures beyond doubt, if not which. A few letters or scraps may pass for them."""
        return self.is_sure or sum(fit > 0.5 for fit in self.fits) >= max(3, 0.7 * len(self.fits))


class _Variation:
    """How the prints of each digit vary about its mean shape."""

    def __init__(self, shapes: np.ndarray, digits: np.ndarray) -> None:
        means = np.array([shapes[digits == digit].mean(axis=0) for digit in range(len(DIGITS))])
        self.means = means / np.linalg.norm(means, axis=1, keepdims=True)
        spread = np.cov(shapes - means[digits], rowvar=False)
        spread += (_SHRINK * spread.diagonal().mean() + 1e-5) * np.eye(len(spread))
        self._whiten = np.linalg.cholesky(np.linalg.inv(spread)).astype(np.float32)
        self._centres = means @ self._whiten
        self._usual = 1.0
        nearest, second = np.median(np.sort(self.distances(shapes), axis=1)[:, :2], axis=0)
        self._usual = float(max(nearest, _APART * second, 1e-3))

    def distances(self, shapes: np.ndarray) -> np.ndarray:
        """Return squared Mahalanobis distances to each digit's mean, where 1 is usual for the nearest."""
        points = shapes @ self._whiten
        squares = (points**2).sum(axis=1)[:, None] + (self._centres**2).sum(axis=1)
        return (squares - 2 * points @ self._centres.T) / self._usual


def learn_type(stencils: Stencils, crops: Mapping[Phrase, np.ndarray]) -> "Matcher | None":
    """Find the digits in all the crops and learn how each varies; None if some digit is too rare."""
    glyphs = _search(stencils, crops)
    clean = [found for found in glyphs.values() if _all_digits(found)]
    if not clean:
        return None
    like = np.concatenate([found.likeness for found in clean]) > _LIKE
    shapes = np.concatenate([found.shapes for found in clean])[like]
    digits = np.concatenate([found.digits for found in clean])[like]
    for _ in range(_ROUNDS):
        if np.bincount(digits, minlength=len(DIGITS)).min() < _LEAST_PRINTS:
            return None
        variation = _Variation(shapes, digits)
        digits = variation.distances(shapes).argmin(axis=1)
    return Matcher(stencils, variation, glyphs)


def _search(stencils: Stencils, crops: Mapping[Phrase, np.ndarray]) -> dict[Phrase, Glyphs]:
    phrases = [phrase for phrase, crop in crops.items() if len(crop) <= TALLEST]
    glyphs: dict[Phrase, Glyphs] = {}
    for start in range(0, len(phrases), _AT_ONCE):
        some = phrases[start : start + _AT_ONCE]
        glyphs.update(zip(some, stencils.find([crops[phrase] for phrase in some]), strict=True))
    return glyphs


class Matcher:
    def __init__(self, stencils: Stencils, variation: _Variation, glyphs: dict[Phrase, Glyphs]) -> None:
        self._stencils = stencils
        self._variation = variation
        self._glyphs = glyphs
        self._votes: dict[int, list[tuple[Mark, str]]] = {-1: [], 0: [], 1: []}
        self._verdicts: dict[tuple[int, Mark], str | None] = {}
        self._impostors = variation.means[:0]  # shapes that pass for digits, such as brackets and letters
        self._sure: dict[Phrase, Match] = {}

    def teach(self, phrase: Phrase, reading: Reading) -> None:
        """Note what the engine made of a phrase's marks, and of shapes that it took for no digit."""
        glyphs = self._glyphs.get(phrase)
        if not glyphs or not _all_digits(glyphs):
            return
        between = re.split(r"\d", reading.text.replace(" ", ""))
        if len(between) == len(glyphs.gaps):
            for at, (gap, sign) in enumerate(zip(glyphs.gaps, between, strict=True)):
                if gap.mark and (sign or gap.mark.room < _LEAST_ROOM):
                    dot = sign == "-" and gap.mark.width < min(0.3 * TYPE, 1.5 * gap.mark.height)
                    self._votes[_place(at, glyphs)].append((gap.mark, "." if dot else sign))
                    self._verdicts.clear()
        elif reading.confidence > _FIRM:
            found = "".join(DIGITS[digit] for digit in glyphs.digits)
            said = re.sub(r"[ .,-]", "", reading.text)
            for _, start, stop, first, last in SequenceMatcher(None, found, said).get_opcodes():
                if start < stop and said[first:last] and not said[first:last].isdigit():
                    self._note_impostors(glyphs.shapes[start:stop][glyphs.likeness[start:stop] > _LIKE])

    def match(self, crops: Mapping[Phrase, np.ndarray]) -> dict[Phrase, Match]:
        """Return a match for each crop that looks like figures."""
        new = {phrase: crop for phrase, crop in crops.items() if phrase not in self._glyphs}
        self._glyphs |= _search(self._stencils, new)
        matches = {}
        for phrase in crops:
            if phrase in self._sure:
                matches[phrase] = self._sure[phrase]
            elif (glyphs := self._glyphs.get(phrase)) and _mostly_digits(glyphs):
                match = matches[phrase] = self._match(glyphs)
                if match.is_sure:
                    self._sure[phrase] = match
        return matches

    def _note_impostors(self, shapes: np.ndarray) -> None:
        if len(shapes):
            self._impostors = np.vstack([self._impostors, shapes])
            self._sure.clear()

    def _match(self, glyphs: Glyphs) -> Match:
        distances = self._variation.distances(glyphs.shapes)
        misfit = distances.min(axis=1)
        odds = ((misfit[:, None] + 0.2) / (distances + 0.2)) ** _SHARPNESS
        odds /= odds.sum(axis=1, keepdims=True)
        digits = [
            {digit: chance for digit, chance in zip(DIGITS, row, strict=True) if chance > 1e-3}
            for row in odds.tolist()
        ]
        fits = np.minimum(
            (_MISFIT - misfit) / (_MISFIT - _FIT), (glyphs.likeness - _UNLIKE) / (_LIKE - _UNLIKE)
        ).clip(0, 1)
        if len(self._impostors):
            own = (glyphs.shapes @ self._variation.means.T).max(axis=1)
            fits[(glyphs.shapes @ self._impostors.T).max(axis=1) > own] = 0
        signs = [self._sign(_place(at, glyphs), gap.mark) for at, gap in enumerate(glyphs.gaps)]
        characters: list[Odds] = []
        for at, (gap, sign) in enumerate(zip(glyphs.gaps, signs, strict=True)):
            characters += [*_spaced(gap, sign or ""), *digits[at : at + 1]]
        reading = Reading(tuple(characters))
        return Match(reading, tuple(fits.tolist()), None not in signs, float(glyphs.likeness.min()))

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
            self._verdicts[place, mark] = sign if agreed else None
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
    return count > 0 and other < 0.2 * TYPE * count and glyphs.likeness.mean() > _LIKE - 0.02
