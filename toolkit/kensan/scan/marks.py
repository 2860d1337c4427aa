"""Marks that stand by themselves: dittos, dashes and dots for no value, and signs set apart from figures."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import cv2
import numpy as np

from kensan.scan.lines import Blot, Phrase, enclosing, split_at_gaps
from kensan.scan.prepare import TYPE
from kensan.scan.rules import Rules
from kensan.scan.slots import Cell, Slots, spelled

_SIGN_REACH = 6 * TYPE


def read_marks(body: list[list[Cell]], slots: Slots, edges: Sequence[int], rules: Rules) -> None:
    """Give figures the signs that stand before them, and then read what is left in cells without figures."""
    extents = [_extent(column) for column in zip(*body, strict=True)]
    for r, row in enumerate(body):
        signs = set()
        for c, (phrase, reading) in enumerate(row):
            if phrase and reading.text.lstrip(".")[:1].isdigit():
                # What lies under the print of the column before is that column's.
                start = max(phrase.box.left - _SIGN_REACH, extents[c - 1][1] if c else 0)
                near = [*(slots.blots(r, c - 1) if c else ()), *slots.blots(r, c)]
                before = [blot for blot in near if start <= blot.x < phrase.box.left]
                if found := _sign(before, phrase, slots, rules.walls):
                    sign, blot = found
                    signs.add(blot)
                    row[c] = Cell(Phrase((blot, *phrase.blots)), reading.spliced(0, 0, {sign: 0.9}))
        for c, (phrase, reading) in enumerate(row):
            if phrase is None or (phrase.box.bottom - phrase.box.top < 0.7 * TYPE and reading.text != "0"):
                blots = [b for b in slots.blots(r, c) if b not in signs and b.right > edges[0]]
                led = c > 0 and _is_led_in(slots.blots(r, c - 1), blots)
                if (
                    not led
                    and not _on_rule(blots, rules)
                    and (mark := _mark(blots, slots.levels[r, c], slots))
                ):
                    row[c] = mark


def _extent(column: Sequence[Cell]) -> tuple[float, float]:
    boxes = [cell.phrase.box for cell in column if cell.phrase]
    return (median(b.left for b in boxes), median(b.right for b in boxes)) if boxes else (0, 0)


def _size(blot: Blot) -> tuple[float, float]:
    return (blot.right - blot.left) / TYPE, (blot.bottom - blot.top) / TYPE


def _is_dash(blot: Blot) -> bool:
    width, height = _size(blot)
    return width > max(0.3, 2 * height) and height < 0.3


def _is_plus(blot: Blot, slots: Slots) -> bool:
    width, height = _size(blot)
    if not (0.45 < height < 1.2 and 0.75 < width / height < 1.35):
        return False
    ink = cv2.resize(slots.mask([blot]).astype(np.float32), (3, 3), interpolation=cv2.INTER_AREA)
    return bool(ink[::2, ::2].max() < 0.12 and min(ink[1].min(), ink[:, 1].min()) > 0.15)


def _sign(before: Sequence[Blot], figure: Phrase, slots: Slots, walls: np.ndarray) -> tuple[str, Blot] | None:
    """A sign stands alone at the figure's middle height, with no rule between. Leaders come in rows."""
    sized = [blot for blot in before if max(_size(blot)) > 0.25]
    if not sized:
        return None
    blot = sized[-1]
    if len(sized) > 1 and blot.left - sized[-2].right < 0.7 * TYPE:
        return None
    if abs(blot.y - figure.y) > 0.3 * TYPE or walls[int(blot.y), blot.left : figure.box.left].any():
        return None
    if _is_dash(blot) and 0.4 < _size(blot)[0] < 1.6:
        return "-", blot
    return ("+", blot) if _is_plus(blot, slots) else None


def _on_rule(blots: Sequence[Blot], rules: Rules) -> bool:
    """Say whether blots are in line with a rule, and so are its broken pieces."""
    if not blots:
        return False
    left, top, right, bottom = enclosing(blots)
    return bool(rules.across[top:bottom, max(0, left - 8 * TYPE) : right + 8 * TYPE].any())


def _is_led_in(before: Sequence[Blot], blots: Sequence[Blot]) -> bool:
    """Say whether leaders run into a cell from the one before."""
    if len(before) < 2 or not blots or not all(blot.is_mark for blot in before[-2:]):
        return False
    return blots[0].left - before[-1].right < 2 * (before[-1].left - before[-2].right)


def _mark(blots: Sequence[Blot], level: float, slots: Slots) -> Cell | None:
    sized = [blot for blot in blots if max(_size(blot)) > 0.22]
    if sized and all(_is_ditto(group, level, slots) for group in split_at_gaps(sized, 0.5 * TYPE)):
        return Cell(Phrase(tuple(sized)), spelled('"'))
    if len(sized) == 1 and _is_dash(sized[0]) and abs(sized[0].y - level) < 0.35 * TYPE:
        return Cell(Phrase(tuple(sized)), spelled("—"))
    if _are_dots(blots):
        return Cell(Phrase(tuple(blots)), spelled("..."))
    return None


def _are_dots(blots: Sequence[Blot]) -> bool:
    """Printed dots are round, level and evenly spaced. Dirt is not."""
    if len(blots) < 2 or not all(max(_size(b)) < min(0.36, 1.7 * min(_size(b))) for b in blots):
        return False
    steps = [after.x - before.x for before, after in pairwise(blots)]
    level = np.ptp([blot.y for blot in blots]) < 0.1 * TYPE + 0.01 * sum(steps)
    return bool(level and max(steps) < min(1.4 * min(steps), (1.6 if len(steps) > 1 else 0.9) * TYPE))


def _is_ditto(blots: Sequence[Blot], level: float, slots: Slots) -> bool:
    """A ditto is one short stroke twice over. An old-style 11 is too, but is upright and in mid-line."""
    left, top, right, bottom = enclosing(blots)
    width, height = (right - left) / TYPE, (bottom - top) / TYPE
    if len(blots) > 2 or not (0.24 < height < 0.7 and 0.25 < width < 1):
        return False
    ink = slots.mask(blots).astype(np.float32)
    if len(blots) == 2:
        first, second = blots
        alike = abs(first.top - second.top) + abs(first.bottom - second.bottom) < 0.2 * TYPE
        if not alike or any(_size(blot)[0] > _size(blot)[1] for blot in blots):
            return False
    elif not _is_double(slots.shades(enclosing(blots))):
        return False
    moments = cv2.moments(ink)
    leaning = moments["mu11"] < -0.2 * moments["mu02"]
    return height < 0.48 or leaning or abs((top + bottom) / 2 - level) > 0.22 * TYPE


def _is_double(shades: np.ndarray) -> bool:
    """Say whether one blot is two strokes run together: it is paler down the middle."""
    ink = (255 - shades.astype(np.float32)).sum(axis=0)
    third = len(ink) // 3
    middle = ink[third:-third].min()
    return len(ink) < 2 * len(shades) and bool(
        middle < 0.85 * min(ink[: third + 1].max(), ink[-third - 1 :].max())
    )
