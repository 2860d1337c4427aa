"""Fractions in small type, stacked or slanted. Each is taken apart and set again in one line to be read."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from kensan.document import Box
from kensan.scan.engine import Engine, Reading
from kensan.scan.lines import Blot, Phrase, enclosing, split_at_gaps
from kensan.scan.prepare import TYPE
from kensan.scan.slots import Cell, Slots, line_of_print, trimmed, without

_SLASHED = re.compile("[/%¼-¾⅐-⅞]")
_PROPER = re.compile(r"([1-9]\d?)/([1-9]\d{0,2})")
_LEANS = np.arange(0.35, 1.15, 0.06)  # of a slash: its run over its rise
_DIGIT_WIDTH = 0.85  # of its height: two digits are wider
_LEAST_CONFIDENCE, _SURE = 0.3, 0.8


class _Parts(NamedTuple):
    """Masks within the box of a cell's blots."""

    whole: np.ndarray
    numerator: np.ndarray
    denominator: np.ndarray


def read_fractions(body: list[list[Cell]], slots: Slots, engine: Engine) -> None:
    for c, column in enumerate(zip(*body, strict=True)):
        texts = [cell.reading.text for cell in column]
        decimals = sum("." in text for text in texts) > 0.5 * len(texts)
        slashed = sum(bool(_SLASHED.search(text)) for text in texts) > 1
        found: dict[int, Cell | None] = {}
        for r, text in enumerate(texts):
            if decimals and "." in text:
                continue
            blots = _cluster(slots.blots(r, c), column[r].phrase)
            if not blots or sum(map(str.isalpha, text)) > 2:
                continue
            suspect = slashed or _SLASHED.search(text) or _has_numerator(blots)
            for split in (_slanted, _stacked) if suspect else (_stacked,):
                if not found.get(r) and (parts := split(blots, slots)):
                    fraction = _read(parts, slots.shades(enclosing(blots)), engine)
                    found[r] = Cell(Phrase(tuple(blots)), fraction) if fraction else None
        if any(cell and cell.reading.confidence > _SURE for cell in found.values()):
            for r, (phrase, reading) in enumerate(column):
                if cell := found.get(r):
                    body[r][c] = cell
                elif r in found or _SLASHED.search(reading.text):  # a fraction that would not come apart
                    body[r][c] = Cell(phrase, reading.spliced(0, 0, {"": 0.5}))


def ends_in_stack(phrase: Phrase) -> bool:
    """Say, from its outline alone, whether a phrase looks like a number with a stacked fraction."""
    if len(phrase.blots) > 9 or not 1.2 * TYPE < phrase.box.bottom - phrase.box.top < 1.9 * TYPE:
        return False
    *whole, stack = split_at_gaps(phrase.blots, -1)
    left, top, right, bottom = enclosing(stack)
    halves = [blot for blot in stack if 0.35 * TYPE < blot.bottom - blot.top < 0.95 * TYPE]
    digits = [box for box in map(enclosing, whole) if 0.8 * TYPE < box.bottom - box.top < 1.15 * TYPE]
    sized = bottom - top > 1.2 * TYPE and 0.35 * TYPE < right - left < 1.5 * TYPE
    return sized and len(digits) == len(whole) < 4 and (len(halves) > 1 or bool(digits))


def _cluster(blots: Sequence[Blot], phrase: Phrase | None) -> list[Blot]:
    """Return a cell's print without the dirt and leaders about it."""
    sized = [blot for blot in blots if max(blot.right - blot.left, blot.bottom - blot.top) > 0.25 * TYPE]
    runs = [run for run in split_at_gaps(sized, TYPE) if any(b.bottom - b.top > 0.3 * TYPE for b in run)]
    if phrase:
        runs = [run for run in runs if run[0].left < phrase.box.right and run[-1].right > phrase.box.left]
    return max(runs, key=len) if len(runs) == 1 or (runs and not phrase) else []


def _has_numerator(blots: Sequence[Blot]) -> bool:
    """Say whether a short cell has one small figure set high and a later one set low."""
    small = [blot for blot in blots if 0.35 * TYPE < blot.bottom - blot.top < 0.72 * TYPE]
    return len(blots) < 8 and len(small) > 1 and small[-1].y - small[0].y > 0.3 * TYPE


def _stacked(blots: Sequence[Blot], slots: Slots) -> _Parts | None:
    """Look at the end of a cell for a bar with print above and below it."""
    box = enclosing(blots)
    *before, stack = split_at_gaps(blots, -1)
    while before and _is_same_stack(enclosing(before[-1]), enclosing(stack)):
        stack = before.pop() + stack
    left, top, _, bottom = enclosing(stack)
    if bottom - top < (1.15 if len(stack) == 1 else 0.95) * TYPE:
        return None
    ink = slots.mask(blots)
    start = left - box.left
    pile = ink[top - box.top : bottom - box.top, start:]
    # A bar may be a pixel out of level.
    filled = (pile[1:] | pile[:-1]).mean(axis=1)
    third = len(filled) // 3
    middle = third + int(
        (filled - 0.01 * np.abs(np.arange(len(filled)) - len(filled) / 2))[third:-third].argmax()
    )
    if filled[middle] < 0.78:
        return None
    rows = pile.mean(axis=1)
    barred = [y for y in range(middle - 1, middle + 3) if rows[y] >= 0.8 * rows[middle : middle + 2].max()]
    whole, above, below = ink.copy(), ink.copy(), ink.copy()
    whole[:, start:] = above[:, :start] = below[:, :start] = False
    above[top - box.top + barred[0] - 1 :] = below[: top - box.top + barred[-1] + 2] = False
    parts = _Parts(whole, _without_crumbs(above), _without_crumbs(below))
    return parts if _are_small_figures(parts) else None


def _is_same_stack(first: Box, second: Box) -> bool:
    """A broken bar leaves a stack in two halves, of one height and taller than a digit."""
    level = max(abs(first.top - second.top), abs(first.bottom - second.bottom)) < 0.12 * TYPE
    return level and first.bottom - first.top > 1.2 * TYPE and second.left - first.right < 0.2 * TYPE


def _slanted(blots: Sequence[Blot], slots: Slots) -> _Parts | None:
    """Look for a straight stroke with small print high on its left and low on its right."""
    ink = slots.mask(blots)
    height, width = ink.shape
    if height < 0.8 * TYPE or width < 0.8 * TYPE:
        return None
    y, x = np.mgrid[:height, :width]
    # Shear the cell by each lean, and count the rows that have ink on each upright line.
    places = np.rint(x[ink] + _LEANS[:, None] * y[ink]).astype(int)
    counts = np.array([np.bincount(row, minlength=places.max() + 1) for row in places])
    strokes = cv2.blur(counts.astype(np.float32), (2, 1))
    for _ in range(3):  # the stem of a 7 or a 2 may be as long
        lean, place = np.unravel_index(strokes.argmax(), strokes.shape)
        if strokes[lean, place] < 0.6 * max(height, TYPE):
            break
        side = (x + _LEANS[lean] * y - place + 0.5) / np.hypot(1, _LEANS[lean])
        if (parts := _beside(ink, side)) and _are_small_figures(parts):
            return parts
        crossing = np.arange(strokes.shape[1]) - _LEANS[:, None] * height / 2
        strokes[np.abs(crossing - crossing[lean, place]) < 0.25 * TYPE] = 0
    return None


def _beside(ink: np.ndarray, side: np.ndarray) -> _Parts | None:
    """Share out the ink on the two sides of a slash, given each pixel's distance to the right of it."""
    reach = next((d for d in (1.5, 2, 2.5) if ink[np.abs(np.abs(side) - d) < 0.5].mean() < 0.3), 3)
    before, denominator = (_clear_of_slash(ink & (away > reach), away - reach) for away in (-side, side))
    if not denominator.any():
        return None
    _, top, _, height = cv2.boundingRect(denominator.astype(np.uint8))
    _, labels, stats, _ = cv2.connectedComponentsWithStats(before.astype(np.uint8))
    raised = (stats[:, 1] + stats[:, 3] < top + height - 0.2 * TYPE) & (stats[:, 3] < 1.25 * height)
    whole = before & ~raised[labels.astype(int)]
    end = np.flatnonzero(whole.any(axis=0)).max(initial=0)
    numerator = before & (raised & (stats[:, 0] + stats[:, 2] / 2 > end))[labels.astype(int)]
    lowered = numerator.any() and top > np.flatnonzero(numerator.any(axis=1))[0] + 0.2 * TYPE
    return _Parts(before & ~numerator, numerator, denominator) if lowered else None


def _clear_of_slash(ink: np.ndarray, distance: np.ndarray) -> np.ndarray:
    """Drop the shavings that a thick slash leaves along its edge."""
    _, labels = cv2.connectedComponents(ink.astype(np.uint8))
    return _without_crumbs(np.isin(labels, labels[ink & (distance > 0.1 * TYPE)]))


def _without_crumbs(ink: np.ndarray) -> np.ndarray:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink.astype(np.uint8))
    return ink & ((stats[:, 3] > 0.15 * TYPE) & (stats[:, 4] > 0.015 * TYPE**2))[labels.astype(int)]


def _are_small_figures(parts: _Parts) -> bool:
    low, high = sorted(cv2.boundingRect(ink.astype(np.uint8))[3] for ink in parts[1:])
    return low > max(0.3 * TYPE, 0.62 * high) and high < 0.95 * TYPE


def _read(parts: _Parts, shades: np.ndarray, engine: Engine) -> Reading | None:
    """Read a proper fraction and the whole number before it, or give None."""
    slash = np.full((2 * TYPE, TYPE + 8), 255, np.uint8)
    cv2.line(slash, (8, 2 * TYPE), (TYPE, 0), 0, 4, cv2.LINE_AA)
    above, below = (_enlarged(trimmed(shades, ink)) for ink in parts[1:])
    room = [1 + int(part.shape[1] / len(part) / _DIGIT_WIDTH) for part in (above, below)]
    (fraction,) = _figures([np.hstack([above, slash, below])], engine)
    if not _is_proper(fraction, room) or fraction.confidence < _SURE:
        numerator, denominator = _figures([above, below], engine)
        apart = Reading((*numerator.characters, {"/": 1.0}, *denominator.characters))
        fraction = max(fraction, apart, key=lambda reading: (_is_proper(reading, room), reading.confidence))
    if not _is_proper(fraction, room) or fraction.confidence < _LEAST_CONFIDENCE:
        return None
    if cv2.boundingRect(parts.whole.astype(np.uint8))[3] < 0.5 * TYPE:
        return fraction
    (whole,) = _figures([trimmed(shades, parts.whole)], engine)
    return fraction.spliced(0, 0, *whole.characters, {" ": 1.0}) if whole.text else None


def _is_proper(fraction: Reading, room: Sequence[int]) -> bool:
    """`room` is the most digits that the numerator and the denominator are wide enough for."""
    match = _PROPER.fullmatch(fraction.text)
    return bool(
        match and int(match[1]) < int(match[2]) and len(match[1]) <= room[0] and len(match[2]) <= room[1]
    )


def _figures(crops: Sequence[np.ndarray], engine: Engine) -> list[Reading]:
    return [without(read.figures, " .,′") for read in engine.read([line_of_print(crop) for crop in crops])]


def _enlarged(shades: np.ndarray) -> np.ndarray:
    size = round(shades.shape[1] * 2 * TYPE / len(shades)), 2 * TYPE
    large = cv2.resize(shades, size, interpolation=cv2.INTER_CUBIC)
    return cv2.normalize(large, large, 0, 255, cv2.NORM_MINMAX)
