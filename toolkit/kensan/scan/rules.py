"""Finding printed rules and lifting them off the page."""

from dataclasses import dataclass

import cv2
import numpy as np

from kensan.scan.prepare import Page, block

_FAINTEST = 14  # shades of grey


@dataclass(frozen=True, eq=False)
class Rules:
    """Masks of the page."""

    across: np.ndarray
    down: np.ndarray
    walls: np.ndarray  # the upright rules carried over their breaks


def find_rules(page: Page) -> Rules:
    across = _strokes(page.ink, block(0, 0.1), block(3.5, 0))
    across = cv2.morphologyEx(across, cv2.MORPH_OPEN, block(3.5, 0)) & _unlike_text(page.ink)
    down = _strokes(page.ink, block(0.1, 0), block(0, 3.2))
    down |= _strokes(_ridges(page.flat), block(0.1, 0), block(0, 4.5))
    # A short stroke is a piece of a broken rule only when it is in line with a long one.
    pieces = _strokes(page.ink, block(0, 0), block(0, 1.5)) & cv2.dilate(down, block(0.2, 8))
    down |= pieces
    return Rules(across, down, cv2.morphologyEx(down, cv2.MORPH_CLOSE, block(0, 6)))


def without_rules(page: Page, rules: Rules) -> Page:
    ruled = cv2.dilate(rules.across | rules.down, block(0.1, 0.1)).astype(bool)
    return Page(page.picture, np.where(ruled, np.uint8(255), page.flat), page.ink & ~ruled)


def _strokes(ink: np.ndarray, wobble: np.ndarray, length: np.ndarray) -> np.ndarray:
    """Return the ink that lies on straight strokes of at least the given length."""
    return cv2.morphologyEx(cv2.dilate(ink, wobble), cv2.MORPH_OPEN, length) & ink


def _ridges(flat: np.ndarray) -> np.ndarray:
    """Return what is darker than the paper on both sides, however faintly: hairlines print grey."""
    depth = cv2.morphologyEx(cv2.blur(flat, (1, 5)), cv2.MORPH_BLACKHAT, block(0.4, 0))
    return ((depth > _FAINTEST) & (depth >= cv2.dilate(depth, block(0.1, 0)) * 0.8)).astype(np.uint8)


def _unlike_text(ink: np.ndarray) -> np.ndarray:
    """The serifs of heavy type run together like a rule, but have much more ink about them."""
    return cv2.blur(ink * 255, block(3, 1.2).shape[::-1]) < 105
