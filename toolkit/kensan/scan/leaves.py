"""Parting a scan where its lines do not run on: at the spine, and between matter set side by side."""

from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np

from kensan.scan.lines import Blot, enclosing
from kensan.scan.prepare import TYPE, block, runs

_FRAGMENT = 0.4  # of the widest leaf: anything narrower is the edge of the book or of the facing page
_LEAST_WIDTH = 9 * TYPE
_COMPARED = 20 * TYPE


def find_leaves(blots: Sequence[Blot], picture: np.ndarray) -> list[list[Blot]]:
    """Return, from the left, the groups of blots that have lines of their own."""
    characters = [blot for blot in blots if not blot.is_mark]
    if not characters:
        return []
    sides = list(pairwise([0, *_spines(characters, picture), picture.shape[1]]))
    widest = max((right - left for left, right in sides if _between(characters, left, right)), default=0)
    return [
        _between(blots, start, stop)
        for left, right in sides
        if right - left >= _FRAGMENT * widest
        for start, stop in pairwise([left, *_partings(_between(characters, left, right)), right])
    ]


def _between(blots: Sequence[Blot], left: float, right: float) -> list[Blot]:
    return [blot for blot in blots if left <= blot.x < right]


def _spines(characters: Sequence[Blot], picture: np.ndarray) -> list[int]:
    """Find the dark bands, thicker than a rule and bare of print, that run down beside all the print."""
    x, y = np.array([(blot.x, blot.y) for blot in characters]).T
    top, bottom = np.percentile(y, (2, 98)).astype(int)
    rows = picture[max(0, top - TYPE) : bottom + TYPE : TYPE // 2]
    shade = np.percentile(rows, 80, axis=0)
    paper, ink = np.median(shade[x.astype(int)]), np.percentile(rows[:, np.unique(x.astype(int))], 3)
    dark = (rows < paper - 0.65 * (paper - ink)).astype(np.uint8)
    bands = cv2.dilate(
        cv2.morphologyEx(dark, cv2.MORPH_OPEN, block(0.55, 0)), block(2, 0)
    )  # a spine may lean
    return [
        (start + stop) // 2
        for start, stop in runs(bands.mean(axis=0) > 0.8)
        if (np.abs(x - (start + stop) / 2) < TYPE).sum() < (bottom - top) / (4 * TYPE)
    ]


def _partings(characters: Sequence[Blot]) -> list[int]:
    """Find the wide gutters on whose two sides the lines keep no step with each other."""
    if not characters:
        return []
    box = enclosing(characters)
    cover = np.zeros(box.right)
    for blot in characters:
        cover[blot.left : blot.right] += 1
    x, y = np.array([(blot.x, blot.y) for blot in characters]).T
    partings: list[int] = []
    for start, stop in runs(cover <= min(3, cover.max() / 8)):
        left = partings[-1] if partings else box.left
        if stop - start > 1.5 * TYPE and min(start - left, box.right - stop) > _LEAST_WIDTH:
            before, after = y[(x < start) & (x > start - _COMPARED)], y[(x > stop) & (x < stop + _COMPARED)]
            if _out_of_step(before, after):
                partings.append((start + stop) // 2)
    return partings


def _out_of_step(before: np.ndarray, after: np.ndarray) -> bool:
    """Differences are printed half a line down, which is keeping step too."""
    if min(len(before), len(after)) < 60:
        return False
    top, bottom = int(max(before.min(), after.min())), int(min(before.max(), after.max()))
    if bottom - top < 10 * TYPE:
        return False
    beats = []
    for side in (before, after):
        counts = np.histogram(side, bottom - top, (top, bottom))[0].astype(np.float32)[None]
        sharp, broad = (cv2.GaussianBlur(counts, (0, 0), reach * TYPE)[0] for reach in (0.2, 1))
        beats.append(sharp - broad)
    first, second = beats
    return bool(abs(first @ second) < 0.3 * np.linalg.norm(first) * np.linalg.norm(second))
