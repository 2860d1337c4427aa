"""Cutting a phrase out of the page, and preparing it for the engine."""

import cv2
import numpy as np

from kensan.scan.lines import Phrase
from kensan.scan.prepare import TYPE, block

_SIDE_MARGIN = TYPE // 3
_TOP_MARGIN = TYPE // 6


def cut_out(phrase: Phrase, flat: np.ndarray, page_labels: np.ndarray) -> np.ndarray:
    """Return the phrase alone on white: nothing of the rows above and below comes with it."""
    left, top, right, bottom = phrase.box
    window = np.s_[top:bottom, left:right]
    labels = page_labels[window]
    is_own = np.zeros(labels.max() + 1, bool)
    is_own[[blot.label for blot in phrase.blots if blot.label < len(is_own)]] = True
    own = is_own[labels]
    # Faint strokes lie near the phrase's own ink, and away from any other.
    kept = _near(own, 0.4)
    if (other := (labels > 0) & ~own).any():
        kept &= ~_near(other, 0.2) | _near(own, 0.1)
    crop = np.where(kept, flat[window], np.uint8(255))
    darkest = min(int(crop.min()), 200)
    return ((crop - darkest) * (255 / (255 - darkest))).astype(np.uint8)


def _near(mask: np.ndarray, reach: float) -> np.ndarray:
    return cv2.dilate(mask.astype(np.uint8), block(reach, reach)).astype(bool)


def with_margins(crop: np.ndarray) -> np.ndarray:
    above = _TOP_MARGIN + max(0, TYPE - len(crop)) // 2
    return np.pad(crop, ((above, above), (_SIDE_MARGIN, _SIDE_MARGIN)), constant_values=255)


def second_view(crop: np.ndarray) -> np.ndarray:
    """Darken faint strokes and widen the print, so that the engine does not just repeat itself."""
    darker = 255 * (cv2.GaussianBlur(with_margins(crop), (0, 0), 0.7) / 255) ** 1.8
    return cv2.resize(darker.astype(np.uint8), None, fx=1.5, fy=1)
