"""Where a plan's point names go, so that they keep clear of lines, points and each other."""

import math
from collections.abc import Mapping, Sequence
from unicodedata import east_asian_width

import numpy as np

_HALF_HEIGHT = 7.0
_GAPS = (9.0, 17.0)
# Above and to the right comes first, and so wins a tie.
_WAYS = [(math.cos(turn), -math.sin(turn)) for turn in np.radians(45 + 22.5 * np.arange(16))]


def printable(text: str) -> str:
    """Replace control characters, which XML forbids even when escaped."""
    return "".join(char if char.isprintable() or char == "\u3000" else " " for char in text)


def place_labels(
    points: Mapping[str, tuple[float, float]],
    names: Sequence[str],
    segments: Sequence[tuple[float, ...]],
    width: float,
) -> list[tuple[str, float, float]]:
    """Return each name with the centre of its label, in pixels."""
    ends = np.array(segments, dtype=float).reshape(-1, 4)
    boxes = np.array([(x, y, 5.0, 5.0) for x, y in points.values()]).reshape(-1, 4)
    labels = []
    for name in names:
        x, y = points[name]
        half = sum(7.0 if east_asian_width(char) in "WF" else 4.2 for char in name) + 1
        half_size = np.array([half, _HALF_HEIGHT])
        ways = np.array(_WAYS)
        spots = np.vstack([(x, y) + ways * gap + np.clip(1.5 * ways, -1, 1) * half_size for gap in _GAPS])
        overlaps = (abs(spots[:, None] - boxes[:, :2]) < boxes[:, 2:] + half_size).all(axis=2).sum(axis=1)
        off_sheet = abs(spots[:, 0] - width / 2) + half > width / 2
        cost = 4 * overlaps + 20 * off_sheet + _crossings(spots, half_size + 1, ends)
        cost = cost + 0.4 * _crossings(spots, half_size + 6, ends) / max(len(ends), 1)
        best = spots[np.argmin(cost + 0.5 * (np.arange(len(spots)) >= len(_WAYS)))]
        boxes = np.vstack([boxes, [*best, *half_size]])
        labels.append((name, float(best[0]), float(best[1])))
    return labels


def _crossings(spots: np.ndarray, half_size: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Count the segments that cut a box at each spot, by the separating-axis test."""
    middle, reach = (ends[:, :2] + ends[:, 2:]) / 2, (ends[:, 2:] - ends[:, :2]) / 2
    apart = spots[:, None] - middle
    near = (abs(apart) <= abs(reach) + half_size).all(axis=2)
    sideways = abs(apart[..., 0] * reach[:, 1] - apart[..., 1] * reach[:, 0])
    return (near & (sideways <= abs(reach) @ half_size[::-1])).sum(axis=1)
