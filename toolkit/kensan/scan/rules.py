"""Finding printed rules and lifting them off the page."""

from dataclasses import dataclass

import cv2
import numpy as np

from kensan.scan.prepare import TYPE, Page, block

_FAINTEST = 14  # shades of grey


@dataclass(frozen=True, eq=False)
class Rules:
    """Masks of the page."""

    across: np.ndarray
    down: np.ndarray
    walls: np.ndarray  # the upright rules carried over their breaks


def find_rules(page: Page) -> Rules:
    across = _strokes(page.ink, block(0, 0.1), block(3.5, 0))
    whole = cv2.morphologyEx(across, cv2.MORPH_CLOSE, block(0.1, 0))
    across &= cv2.morphologyEx(whole, cv2.MORPH_OPEN, block(3.5, 0)) & _unlike_text(page.ink)
    down = _strokes(page.ink, block(0.1, 0), block(0, 3.2))
    down |= _strokes(_ridges(page.flat), block(0.1, 0), block(0, 4.5))
    down = _without_stacked_figures(down, page.ink & ~across)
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


def _without_stacked_figures(down: np.ndarray, ink: np.ndarray) -> np.ndarray:
    """The stems of figures in close rows line up like a rule, but the figures stand out on its sides."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(cv2.dilate(down, block(0.1, 0.5)))
    _, blots, sizes, _ = cv2.connectedComponentsWithStats(ink)
    wide, tall = sizes[:, 2], sizes[:, 3]
    figures = (wide > 0.3 * TYPE) & (tall > 0.5 * TYPE) & (tall < 1.4 * TYPE)
    touching = (wide > 0.45 * TYPE) & (tall < 4.2 * TYPE) & (sizes[:, 4] > 0.25 * TYPE * tall)
    figures |= touching & (wide < 6 * TYPE)
    figures[0] = False
    kept = down.copy()
    for label, (left, top, width, height, _) in enumerate(stats[1:].tolist(), 1):
        window = np.s_[top : top + height, left : left + width]
        stroke = (labels[window] == label) & (down[window] > 0)
        if (figures.take(blots[window].astype(int)) & stroke).any(axis=1).mean() > 0.5:
            kept[window][stroke] = 0
    return kept
