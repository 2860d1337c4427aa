"""Reading figures by the page's own type, which a few phrases read by the engine have taught.

Only shapes are compared, so a misprinted digit is read as printed. Whatever is not plainly made of
the learnt digits and marks is left to the engine.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kensan.scan.engine import Odds, Reading
from kensan.scan.glyphs import TALLEST, Gap, Glyphs, Mark, Stencils
from kensan.scan.lines import Phrase
from kensan.scan.prepare import TYPE
from kensan.scan.typeface import DIGITS

_AT_ONCE = 200  # crops in a strip, which bounds the memory
_ROUNDS = 3
_LEAST_PRINTS = 10
_LEAST_DISTANCE = 10.0
_SURE = 0.99
_SHRINK = 0.2
_TYPICAL_LIKENESS = 0.8
_MOST_MISFIT = 3.5  # times the usual distance of a digit from its kind
_SHARPNESS = 14  # the power that turns a ratio of distances into odds
_MARK_TOLERANCE = np.array([3, 3, 3.5])
_LEAST_VOTES, _MAJORITY = 2, 0.8


@dataclass(frozen=True)
class Match:
    reading: Reading
    sureness: float  # 0 if some ink is not accounted for

    @property
    def is_sure(self) -> bool:
        return self.sureness > _SURE


class _Variation:
    """How the prints of each digit vary about its mean shape."""

    def __init__(self, shapes: np.ndarray, digits: np.ndarray) -> None:
        means = np.array([shapes[digits == digit].mean(axis=0) for digit in range(len(DIGITS))])
        spread = np.cov(shapes - means[digits], rowvar=False)
        spread += (_SHRINK * spread.diagonal().mean() + 1e-5) * np.eye(len(spread))
        self._whiten = np.linalg.cholesky(np.linalg.inv(spread)).astype(np.float32)
        self._means = means @ self._whiten
        self._usual = 1.0
        self._usual = max(float(np.median(self.distances(shapes).min(axis=1))), _LEAST_DISTANCE)

    def distances(self, shapes: np.ndarray) -> np.ndarray:
        """Return squared Mahalanobis distances to each digit's mean, where 1 is usual for the nearest."""
        points = shapes @ self._whiten
        squares = (points**2).sum(axis=1)[:, None] + (self._means**2).sum(axis=1)
        return (squares - 2 * points @ self._means.T) / self._usual


def learn_type(stencils: Stencils, crops: Mapping[Phrase, np.ndarray]) -> "Matcher | None":
    """Find the digits in all the crops and learn how each varies; None if some digit is too rare."""
    glyphs = _search(stencils, crops)
    clean = [found for found in glyphs.values() if _all_digits(found)]
    if not clean:
        return None
    shapes = np.concatenate([found.shapes for found in clean])
    digits = np.concatenate([found.digits for found in clean])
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

    def teach(self, phrase: Phrase, reading: Reading) -> None:
        """Note what the engine made of the marks in a phrase."""
        glyphs = self._glyphs.get(phrase)
        between = re.split(r"\d", reading.text.replace(" ", ""))
        if glyphs and _all_digits(glyphs) and len(between) == len(glyphs.gaps):
            for at, (gap, sign) in enumerate(zip(glyphs.gaps, between, strict=True)):
                if gap.mark and sign:
                    round_dot = gap.mark.width < min(0.3 * TYPE, 1.5 * gap.mark.height)
                    self._votes[_place(at, glyphs)].append(
                        (gap.mark, "." if round_dot and sign == "-" else sign)
                    )
                    self._verdicts.clear()

    def match(self, crops: Mapping[Phrase, np.ndarray]) -> dict[Phrase, Match]:
        """Return a match for each crop that looks like figures."""
        self._glyphs |= _search(
            self._stencils, {p: crop for p, crop in crops.items() if p not in self._glyphs}
        )
        found = {phrase: self._glyphs[phrase] for phrase in crops if phrase in self._glyphs}
        return {phrase: self._match(glyphs) for phrase, glyphs in found.items() if _mostly_digits(glyphs)}

    def _match(self, glyphs: Glyphs) -> Match:
        distances = self._variation.distances(glyphs.shapes)
        misfit = distances.min(axis=1, keepdims=True)
        odds = ((misfit + 0.2) / (distances + 0.2)) ** _SHARPNESS
        odds /= odds.sum(axis=1, keepdims=True)
        digits = [
            {digit: chance for digit, chance in zip(DIGITS, row, strict=True) if chance > 1e-4}
            for row in odds.tolist()
        ]
        signs = [self._sign(_place(at, glyphs), gap.mark) for at, gap in enumerate(glyphs.gaps)]
        characters: list[Odds] = []
        for at, (gap, sign) in enumerate(zip(glyphs.gaps, signs, strict=True)):
            characters += [*_spaced(gap, sign or ""), *digits[at : at + 1]]
        whole = None not in signs and misfit.max() < _MOST_MISFIT
        return Match(Reading(tuple(characters)), float(odds.max(axis=1).min()) if whole else 0.0)

    def _sign(self, place: int, mark: Mark | None) -> str | None:
        """Return what marks of this size and place have been read as, or None if that is not settled."""
        if mark is None:
            return ""
        if (place, mark) not in self._verdicts:
            taught = self._votes[place]
            near = (np.abs(np.reshape([m for m, _ in taught], (-1, 3)) - mark) <= _MARK_TOLERANCE).all(axis=1)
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
    return count > 0 and other < 0.2 * TYPE * count and glyphs.likeness.mean() > _TYPICAL_LIKENESS
