"""The frame in which a page's rows are level and its type is of one known size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Self

import numpy as np

from kensan.ocr.model import Rect
from kensan.ocr.pieces import Piece

INK = 30  # the height of a figure, in this frame
_MOST_SKEW = math.radians(8)
_WIDEST = 2000 * INK


@dataclass(frozen=True)
class Level:
    angle: float
    scale: float
    origin: tuple[float, float]

    @classmethod
    def of(cls, pieces: Sequence[Piece]) -> Self:
        rects = np.array([piece.rect for piece in pieces])
        figures = [piece for piece in pieces if sum(map(str.isdigit, piece.text)) > 1] or pieces
        extent = float(np.ptp(rects.reshape(-1, 2), axis=0).max())
        least = max(extent, 1e-6) * INK / _WIDEST
        angle = _skew(rects, max(median(piece.rect.height for piece in figures), least), extent)
        ink = max(median(_height(piece.rect, angle) for piece in figures), least)
        # Far enough out that nothing comes to lie at a negative place.
        corner = rects[:, :2].min(axis=0) - extent / 4
        return cls(angle, INK / ink, (float(corner[0]), float(corner[1])))

    def onto(self, rect: Rect) -> Rect:
        x, y = rect.centre
        x, y = _turned(x - self.origin[0], y - self.origin[1], self.angle)
        slack = abs(math.sin(self.angle)) * min(rect.height, rect.width)
        across, down = (rect.width - slack) / 2, _height(rect, self.angle) / 2
        return Rect(*(side * self.scale for side in (x - across, y - down, x + across, y + down)))

    def back(self, rect: Rect) -> Rect:
        x, y = _turned(rect.centre[0] / self.scale, rect.centre[1] / self.scale, -self.angle)
        x, y, across, down = x + self.origin[0], y + self.origin[1], rect.width / 2, rect.height / 2
        return Rect(
            x - across / self.scale, y - down / self.scale, x + across / self.scale, y + down / self.scale
        )


def _turned(x: float, y: float, angle: float) -> tuple[float, float]:
    return x * math.cos(angle) + y * math.sin(angle), y * math.cos(angle) - x * math.sin(angle)


def _height(rect: Rect, angle: float) -> float:
    """The box round a sloping word is higher than its type."""
    return max(rect.height - abs(math.sin(angle)) * rect.width, rect.height / 3)


def _skew(rects: np.ndarray, ink: float, extent: float) -> float:
    """Return the slope at which words best line up. A slope of one row to a column fits only the rows."""
    if len(rects) < 6:
        return 0.0
    lefts, rights, ys = rects[:, 0], rects[:, 2], (rects[:, 1] + rects[:, 3]) / 2
    xs = (lefts + rights) / 2
    steps = min(max(round(_MOST_SKEW * 4 * extent / ink), 8), 200)
    angles = sorted(np.linspace(-_MOST_SKEW, _MOST_SKEW, 2 * steps + 1), key=abs)

    def fit(angle: float) -> float:
        slope = math.tan(angle)
        columns = max(_crowding((edge + ys * slope) / ink) for edge in (lefts, xs, rights))
        return _crowding((ys - xs * slope) / ink) * math.sqrt(columns)

    return float(max(angles, key=fit))


def _crowding(places: np.ndarray) -> float:
    """Count the pairs that stand within about half a unit, the nearer for more."""
    counts = np.bincount(((places - places.min()) * 8).astype(int))
    return float((np.convolve(counts, (1, 2, 3, 2, 1)) ** 2).sum())
