"""Finding digits in a line of print by sliding their shapes along it, so that they may touch or be broken."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kensan.scan.prepare import TYPE

TALLEST = 2 * TYPE
_STEP = 2  # shapes are compared at every second pixel
_SHAPE_HEIGHT = TYPE + 8
SHAPE_ROWS = _SHAPE_HEIGHT // _STEP
_BLUR, _FINE_BLUR = 1.1, 1.0
_GAMMA = 0.7  # brings out faint strokes
_LEAST_LIKENESS = 0.6
_CLEARANCE = 2  # pixels beside a digit that its own ink may reach
_FAINTEST, _FADE = 60, 10
_SPACE = 0.42 * TYPE


class Mark(NamedTuple):
    """The ink between two digits, or before the first or after the last."""

    width: float
    height: float
    drop: float  # below the middle of the digit beside it
    room: float  # the width of the gap, up to what any mark needs


class Gap(NamedTuple):
    mark: Mark | None
    space_before: bool
    space_after: bool


@dataclass(frozen=True, eq=False)
class Glyphs:
    """What was found in one crop. There is one gap more than there are glyphs."""

    shapes: np.ndarray
    digits: np.ndarray  # the likest stencil of each
    likeness: np.ndarray
    gaps: tuple[Gap, ...]


class Stencils:
    """The mean shape of each digit, from examples cut out of the page."""

    def __init__(self, examples: Sequence[Sequence[np.ndarray]]) -> None:
        self._widths = np.array([np.median([glyph.shape[1] for glyph in kind]) for kind in examples])
        self._reach = int(np.ceil(np.sort(self._widths)[-2] / 2 / _STEP))
        self._drops = (TALLEST - _SHAPE_HEIGHT) // _STEP + 1
        means = [np.mean([self._centred(glyph) for glyph in kind], axis=0) for kind in examples]
        placed = [
            np.pad(mean, ((0, 0), (drop, self._drops - 1 - drop))).ravel()
            for mean in means
            for drop in range(self._drops)
        ]
        self._placed = _unit(np.array(placed) - np.mean(placed, axis=1, keepdims=True))

    def find(self, crops: Sequence[np.ndarray]) -> list[Glyphs]:
        """Search crops no taller than TALLEST, all in one strip."""
        strip, starts = _strip(crops)
        columns = np.ascontiguousarray(_coarse(strip).T)
        windows = sliding_window_view(columns, (2 * self._reach + 1, columns.shape[1]))[:, 0]
        flat = windows.reshape(len(windows), -1).copy()
        spread = np.einsum("ij,ij->i", flat, flat) - flat.sum(axis=1) ** 2 / flat.shape[1]
        scores = flat @ self._placed.T
        best = scores.argmax(axis=1)
        likeness = scores[np.arange(len(best)), best] / np.sqrt(spread + 255**2 / 4)
        peaks = _peaks(likeness, round(0.8 * np.median(self._widths) / _STEP))
        digits, drops = np.divmod(best[peaks], self._drops)
        # Between the steps, the best place is the top of a parabola through the scores.
        chosen = best[peaks]
        across = _vertex(*(scores[peaks + step, chosen] for step in (-1, 0, 1)))
        higher, lower = chosen - (drops > 0), chosen + (drops < self._drops - 1)
        down = _vertex(scores[peaks, higher], scores[peaks, chosen], scores[peaks, lower])
        x, y = _STEP * (peaks + self._reach + across), _STEP * (drops + SHAPE_ROWS // 2 + down)
        shapes = self._shapes(strip, x, y)
        half = self._widths[digits] / 2 + _CLEARANCE
        lefts, rights = np.round(x - half + 0.5).astype(int), np.round(x + half + 0.5).astype(int)
        darkest = strip.max(axis=0).tolist()
        firsts = np.searchsorted(x, starts - TYPE // 2)
        found = []
        for i, crop in enumerate(crops):
            own = np.s_[firsts[i] : firsts[i + 1]]
            bounds = zip(
                [int(starts[i]), *rights[own].tolist()],
                [*lefts[own].tolist(), int(starts[i]) + crop.shape[1]],
                [*y[own][:1].tolist(), *y[own].tolist()],
                strict=False,
            )
            gaps = tuple(_gap(strip, darkest, *bound) for bound in bounds)
            found.append(Glyphs(shapes[own], digits[own], likeness[peaks[own]], gaps))
        return found

    def _shapes(self, strip: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        soft = cv2.GaussianBlur(strip, (0, 0), _FINE_BLUR)
        size = 2 * self._reach * _STEP + 1, _SHAPE_HEIGHT - 1
        patches = [cv2.getRectSubPix(soft, size, at)[::_STEP, ::_STEP] for at in zip(x, y, strict=True)]
        return _unit(
            np.array(patches, np.float32).reshape(len(x), (2 * self._reach + 1) * SHAPE_ROWS) ** _GAMMA
        )

    def _centred(self, glyph: np.ndarray) -> np.ndarray:
        ink = np.pad(255 - glyph, 1).astype(np.float32)
        rows = np.flatnonzero(ink.max(axis=1) >= ink.max() / 2)
        centre = (ink.shape[1] - 1) / 2, float(rows[0] + rows[-1]) / 2
        patch = cv2.getRectSubPix(ink, (2 * self._reach * _STEP + 1, _SHAPE_HEIGHT + 1), centre)
        return _coarse(patch)[:SHAPE_ROWS].T


def _vertex(before: np.ndarray, at: np.ndarray, after: np.ndarray) -> np.ndarray:
    return ((after - before) / (2 * (2 * at - before - after).clip(1e-3))).clip(-0.5, 0.5)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-6)


def _coarse(ink: np.ndarray) -> np.ndarray:
    return cv2.GaussianBlur(ink, (0, 0), _BLUR)[::_STEP, ::_STEP].astype(np.float32)


def _strip(crops: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Return the crops' ink side by side, and where each starts."""
    starts = np.cumsum([2 * TYPE, *(crop.shape[1] + TYPE for crop in crops)])
    strip = np.zeros((TALLEST, starts[-1] + TYPE), np.uint8)
    for start, crop in zip(starts.tolist(), crops, strict=False):
        top = (TALLEST - len(crop)) // 2
        strip[top : top + len(crop), start : start + crop.shape[1]] = 255 - crop
    return strip, starts


def _peaks(likeness: np.ndarray, apart: int) -> np.ndarray:
    """Take the best matches first, and none that would overlap one already taken."""
    inner = likeness[1:-1]
    tops = 1 + np.flatnonzero((inner > _LEAST_LIKENESS) & (inner >= likeness[:-2]) & (inner >= likeness[2:]))
    free = np.ones(len(likeness), bool)
    peaks = []
    for top in tops[np.argsort(-likeness[tops])].tolist():
        if free[top]:
            peaks.append(top)
            free[max(0, top - apart) : top + apart + 1] = False
    return np.array(sorted(peaks), int)


def _gap(strip: np.ndarray, darkest: Sequence[int], left: int, right: int, middle: float) -> Gap:
    room = right - left
    # Ink that only fades away from a digit is the digit's own edge.
    while left < right and _FAINTEST < darkest[left] < darkest[left - 1] - _FADE:
        left += 1
    while left < right and _FAINTEST < darkest[right - 1] < darkest[right] - _FADE:
        right -= 1
    peak = max(darkest[left:right], default=0)
    if peak < _FAINTEST:
        return Gap(None, room + 2 * _CLEARANCE > _SPACE, False)
    rows, columns = np.nonzero(strip[:, left:right] > 0.6 * peak)
    first, last, top, bottom = int(columns.min()), int(columns.max()), int(rows[0]), int(rows[-1])
    mark = Mark(last - first + 1, bottom - top + 1, round((top + bottom) / 2 - middle), min(room, TYPE // 3))
    return Gap(mark, first + _CLEARANCE > _SPACE, right - left - last + _CLEARANCE > _SPACE)
