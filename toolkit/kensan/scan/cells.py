"""Cutting phrases out of the page and choosing what they say."""

import re
from collections.abc import Iterable, Sequence

import cv2
import numpy as np

from kensan.scan.engine import Engine, Reading, Recognition
from kensan.scan.lines import Phrase
from kensan.scan.points import settle_stops
from kensan.scan.prepare import TYPE, block
from kensan.scan.signs import settle_signs
from kensan.scan.typeface import reread_by_typeface

_SIDE_MARGIN = TYPE // 3
_TOP_MARGIN = TYPE // 6
_SCRAP_BELOW = 0.6
_SURE = 0.9
_LOOSE = re.compile(r"(?<=[.,(+-]) +| +(?=[.,)°′″ ])|^[ ,°′″]+|[ .,-]+$")
_WORD = re.compile(r"[^\W\d]{2,}")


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
        crops = [_with_margins(self._crop(phrase)) for phrase in new]
        self._read.update(zip(new, self._engine.read(crops), strict=True))

    def words(self, phrase: Phrase) -> Reading:
        self.read([phrase])
        return self._read[phrase].words

    def value(self, phrase: Phrase) -> Reading:
        """Return the phrase as figures, unless it is plainly words."""
        words = self.words(phrase)
        return words if _is_words(words) else _tidy(self._read[phrase].figures)

    def gist(self, phrase: Phrase) -> str:
        """Return the text for laying out the page: "" for a scrap that reads as nothing in particular."""
        scrap = len(phrase.blots) < 4 and self.value(phrase).confidence < _SCRAP_BELOW
        return "" if scrap else self.value(phrase).text

    def headings(self, row: Sequence[Phrase | None]) -> dict[Phrase, Reading]:
        return settle_stops({cell: self.words(cell) for cell in row if cell})

    def body(self, rows: Sequence[Sequence[Phrase | None]]) -> dict[Phrase, Reading]:
        """Read the cells of a table together, so that each gains from the type and points of the rest."""
        cells = [cell for row in rows for cell in row if cell]
        self.read(cells)
        readings = {cell: self.value(cell) for cell in cells}
        figures = {cell: readings[cell] for cell in cells if not _is_words(self.words(cell))}
        crops = {cell: self._crop(cell) for cell in figures}
        unsure = [cell for cell in figures if figures[cell].confidence < _SURE]
        again = self._engine.read([_second_view(crops[cell]) for cell in unsure])
        for cell, second in zip(unsure, again, strict=True):
            figures[cell] = _combined(figures[cell], _tidy(second.figures))
        figures = reread_by_typeface(figures, crops)
        return readings | settle_signs(rows, figures, self._crop, self._engine)

    def _crop(self, phrase: Phrase) -> np.ndarray:
        """Return the phrase alone on white: nothing of the rows above and below comes with it."""
        left, top, right, bottom = phrase.box
        window = np.s_[top:bottom, left:right]
        labels = self._labels[window]
        own = np.isin(labels, [blot.label for blot in phrase.blots])
        # Faint strokes lie near the phrase's own ink, and away from any other.
        foreign = _near((labels > 0) & ~own, 0.2) & ~_near(own, 0.1)
        crop = np.where(_near(own, 0.4) & ~foreign, self._flat[window], np.uint8(255))
        darkest = min(int(crop.min()), 200)
        return ((crop - darkest) * (255 / (255 - darkest))).astype(np.uint8)


def _near(mask: np.ndarray, reach: float) -> np.ndarray:
    return cv2.dilate(mask.astype(np.uint8), block(reach, reach)).astype(bool)


def _with_margins(crop: np.ndarray) -> np.ndarray:
    above = _TOP_MARGIN + max(0, TYPE - len(crop)) // 2
    return np.pad(crop, ((above, above), (_SIDE_MARGIN, _SIDE_MARGIN)), constant_values=255)


def _second_view(crop: np.ndarray) -> np.ndarray:
    """Darken faint strokes and widen the print, so that the engine does not just repeat itself."""
    darker = 255 * (cv2.GaussianBlur(_with_margins(crop), (0, 0), 0.7) / 255) ** 1.8
    return cv2.resize(darker.astype(np.uint8), None, fx=1.5, fy=1)


def _combined(first: Reading, second: Reading) -> Reading:
    """Average two readings character by character, or take the surer if their lengths differ."""
    if len(first.characters) != len(second.characters):
        return max(first, second, key=lambda reading: reading.confidence)
    pairs = zip(first.characters, second.characters, strict=True)
    return Reading(
        tuple({sign: (a.get(sign, 0) + b.get(sign, 0)) / 2 for sign in {**a, **b}} for a, b in pairs)
    )


def _is_words(words: Reading) -> bool:
    letters = [
        odds[sign]
        for odds, sign in zip(words.characters, words.chosen, strict=True)
        if sign.isalpha() and sign not in "OoIl"
    ]
    if not letters:
        return False
    digits = sum(character.isdigit() for character in words.text)
    spelled = bool(_WORD.search(words.text)) and (digits < 3 or max(letters) > _SURE)
    return spelled or words.confidence > _SURE


def _tidy(figures: Reading) -> Reading:
    """Close up around signs, and drop specks before the first figure and stops after the last."""
    for loose in reversed(list(_LOOSE.finditer("".join(figures.chosen)))):
        figures = figures.spliced(*loose.span())
    return figures
