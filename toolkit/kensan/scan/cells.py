"""Cutting phrases out of the page and choosing what they say."""

import re
from collections.abc import Iterable

import cv2
import numpy as np

from kensan.scan.engine import Engine, Reading, Recognition
from kensan.scan.lines import Phrase
from kensan.scan.prepare import TYPE, block

_SIDE_MARGIN = TYPE // 3
_TOP_MARGIN = TYPE // 4
_SPACE_BESIDE_SIGN = re.compile(r"(?<=[.,(+-]) +| +(?=[.,)°′″])")


class PhraseReader:
    """Reads each phrase of a page once, however often it is asked for."""

    def __init__(self, flat: np.ndarray, labels: np.ndarray, engine: Engine) -> None:
        self._flat = flat
        self._labels = labels
        self._engine = engine
        self._read: dict[Phrase, Recognition] = {}

    def read(self, phrases: Iterable[Phrase]) -> None:
        """Read ahead, so that the engine gets many crops at once."""
        new = [phrase for phrase in dict.fromkeys(phrases) if phrase not in self._read]
        self._read.update(zip(new, self._engine.read([self._crop(phrase) for phrase in new]), strict=True))

    def words(self, phrase: Phrase) -> Reading:
        self.read([phrase])
        return self._read[phrase].words

    def value(self, phrase: Phrase) -> Reading:
        """Return the phrase as figures, unless it is plainly words."""
        words = self.words(phrase)
        figures = self._read[phrase].figures
        if _is_words(words):
            return words
        text = _tidy(figures.text)
        others = dict.fromkeys(other for other in map(_tidy, figures.runners_up) if other != text)
        return Reading(text, figures.confidence, tuple(others))

    def _crop(self, phrase: Phrase) -> np.ndarray:
        """Return the phrase alone on white: nothing of the rows above and below comes with it."""
        left, top, right, bottom = phrase.box
        window = np.s_[max(0, top - 2) : bottom + 2, max(0, left - 2) : right + 2]
        own = np.isin(self._labels[window], [blot.label for blot in phrase.blots]).astype(np.uint8)
        crop = np.where(cv2.dilate(own, block(0.2, 0.2)), self._flat[window], np.uint8(255))
        crop = cv2.normalize(crop, crop, 0, 255, cv2.NORM_MINMAX)
        above = _TOP_MARGIN + max(0, TYPE - (bottom - top)) // 2
        return np.pad(crop, ((above, above), (_SIDE_MARGIN, _SIDE_MARGIN)), constant_values=255)


def _is_words(words: Reading) -> bool:
    letters = [character for character in words.text if character.isalpha() and character not in "OoIl"]
    digits = sum(character.isdigit() for character in words.text)
    return bool(letters) and (words.confidence > 0.9 or len(letters) > max(1, digits))


def _tidy(figures: str) -> str:
    """Close up around signs, and drop a stop or leader after the last figure."""
    return _SPACE_BESIDE_SIGN.sub("", " ".join(figures.split())).rstrip(".,- ")
