"""Recognising a word that the page prints again and again, such as a unit over every column."""

from collections import Counter

import cv2
import numpy as np

from kensan.scan.engine import Recognition
from kensan.scan.prepare import TYPE

_WIDEST = 5 * TYPE
_SIZE_TOLERANCE = 3
_BLUR = 1.2
_LEAST_LIKENESS = 0.87  # in every stretch a letter wide, so that one other letter is noticed
_LEAST_VOTES = 3
_FIRM = 0.8


class Twins:
    """Remembers short words. Nothing with a digit in it is ever taken for its twin."""

    def __init__(self) -> None:
        self._seen: list[tuple[np.ndarray, Recognition]] = []

    def note(self, crop: np.ndarray, read: Recognition) -> None:
        text = read.words.text
        is_word = sum(map(str.isalpha, text)) > 1 and text.isascii() and not any(map(str.isdigit, text))
        if is_word and crop.shape[1] < _WIDEST and read.words.confidence > _FIRM:
            self._seen.append((_soft(crop), read))

    def recall(self, crop: np.ndarray) -> Recognition | None:
        """Return the reading on which the prints that look the same agree, if there are enough."""
        height, width = crop.shape
        sized = [
            (seen, read)
            for seen, read in self._seen
            if abs(len(seen) - height) <= _SIZE_TOLERANCE and abs(seen.shape[1] - width) <= _SIZE_TOLERANCE
        ]
        if len(sized) < _LEAST_VOTES:
            return None
        ink = _soft(crop)
        twins = [read for seen, read in sized if _likeness(ink, seen) > _LEAST_LIKENESS]
        votes = Counter(read.words.text for read in twins)
        return next(
            (read for read in twins if votes[read.words.text] >= max(_LEAST_VOTES, 0.7 * len(twins))), None
        )


def _soft(crop: np.ndarray) -> np.ndarray:
    return cv2.GaussianBlur((255 - crop).astype(np.float32), (0, 0), _BLUR)


def _likeness(ink: np.ndarray, seen: np.ndarray) -> float:
    """Return the correlation in the stretch where it is least."""
    other = cv2.resize(seen, ink.shape[::-1])
    shared, first, second = (
        np.convolve(product.sum(axis=0), np.ones(TYPE // 2), "valid")
        for product in (ink * other, ink**2, other**2)
    )
    return float((shared / np.sqrt(first * second + 1)).min())
