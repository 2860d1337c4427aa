"""Ink to the blots that may be print."""

import cv2
import numpy as np

from kensan.scan.lines import Blot
from kensan.scan.prepare import TYPE, Page
from kensan.scan.rules import Rules

_TWO_ROWS = 1.75 * TYPE


def find_blots(page: Page, rules: Rules) -> tuple[list[Blot], np.ndarray]:
    """Return the blots from the left, and an image of their labels."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats(page.ink)
    blots = []
    for label, (left, top, width, height, area) in enumerate(stats[1:].tolist(), 1):
        blot = Blot(left, top, left + width, top + height, label)
        dash = blot.is_mark and width > 1.6 * TYPE
        if area > 0.012 * TYPE**2 and height < 4.5 * TYPE and not dash and not _is_crumb(blot, rules, labels):
            blots.append(blot)
    sized = np.array([(b.left, b.right, b.y) for b in blots if 0.6 * TYPE < b.bottom - b.top < 1.4 * TYPE])
    parted = []
    for blot in blots:
        while blot.bottom - blot.top > _TWO_ROWS and (cut := _between_rows(blot, sized, labels)):
            parted.append(_relabelled(blot._replace(bottom=cut), count, labels))
            blot = _relabelled(blot._replace(top=cut), blot.label, labels)
            count += 1
        parted.append(blot)
    return sorted(blot for blot in parted if blot.bottom - blot.top < 3.2 * TYPE), labels


def _is_crumb(blot: Blot, rules: Rules, labels: np.ndarray) -> bool:
    """Say whether a blot is what is left of an upright rule, or would be misread as a 1 like one."""
    width, x, y = blot.right - blot.left, int(blot.x), int(blot.y)
    if width >= 0.3 * TYPE:
        return _is_square_bracket(blot, labels)
    reach = 5 * TYPE // 2
    in_line = rules.down[max(0, y - reach) : y + reach + 1, max(0, x - 1) : x + 2].any()
    return (
        width == 1 or bool(in_line) or (blot.bottom - blot.top > 1.3 * TYPE and not _is_bowed(blot, labels))
    )


def _is_square_bracket(blot: Blot, labels: np.ndarray) -> bool:
    width, height = blot.right - blot.left, blot.bottom - blot.top
    if height < 1.25 * TYPE or width > 0.36 * height:
        return False
    own = labels[blot.top : blot.bottom, blot.left : blot.right] == blot.label
    stem = np.flatnonzero(own[height // 6 : -height // 6].any(axis=0))
    straight = own.mean(axis=0).max() > 0.9
    return bool(straight and (stem[-1] < width / 2 or stem[0] >= width / 2))


def _is_bowed(blot: Blot, labels: np.ndarray) -> bool:
    """A bracket is as thin and tall as a piece of rule, but its middle stands out from its ends."""
    _, x = np.nonzero(labels[blot.top : blot.bottom, blot.left : blot.right] == blot.label)
    top, _, middle, _, bottom = (fifth.mean() for fifth in np.array_split(x, 5))
    return bool(abs(middle - (top + bottom) / 2) > 0.06 * TYPE) and blot.bottom - blot.top < _TWO_ROWS


def _between_rows(blot: Blot, sized: np.ndarray, labels: np.ndarray) -> int | None:
    """Return where to cut a blot in which characters of two rows touch: its waist between the rows."""
    lefts, rights, levels = sized.reshape(-1, 3).T
    beside = levels[(rights > blot.left - 1.5 * TYPE) & (lefts < blot.right + 1.5 * TYPE)]
    upper = beside[np.abs(beside - blot.top - 0.5 * TYPE) < 0.4 * TYPE]
    if not len(upper):
        return None
    lower = beside[(beside > upper.mean() + TYPE) & (beside < min(upper.mean() + 2 * TYPE, blot.bottom))]
    if not len(lower):
        return None
    middle = int(upper.mean() + lower.mean()) // 2
    start, stop = middle - TYPE // 4, min(middle + TYPE // 4, blot.bottom - 1)
    return start + int((labels[start:stop, blot.left : blot.right] == blot.label).sum(axis=1).argmin())


def _relabelled(part: Blot, label: int, labels: np.ndarray) -> Blot:
    window = labels[part.top : part.bottom, part.left : part.right]
    own = window == part.label
    window[own] = label
    left, top, width, height = cv2.boundingRect(own.astype(np.uint8))
    return Blot(part.left + left, part.top + top, part.left + left + width, part.top + top + height, label)
