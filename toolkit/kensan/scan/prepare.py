"""A raw page to an evenly lit, level one whose type has a standard size."""

from dataclasses import dataclass

import cv2
import numpy as np

# Pages are scaled until a figure is this many pixels tall. Every later length is a multiple of it.
TYPE = 24
_MOST_PIXELS = 36e6
_MOST_SKEW_DEGREES = 8


@dataclass(frozen=True, eq=False)
class Page:
    picture: np.ndarray  # the scan's own shades, for people to look at
    flat: np.ndarray  # the same on white paper, for reading
    ink: np.ndarray  # 1 where there is print


def prepare(grey: np.ndarray) -> Page:
    """Scale, level and flatten a page."""
    if _is_negative(grey):
        grey = 255 - grey
    ink = _ink(_flatten(grey, max(15, max(grey.shape) // 50)))
    glyphs = _glyph_boxes(ink)
    if len(glyphs):
        scale = min(TYPE / _type_height(glyphs), (_MOST_PIXELS / grey.size) ** 0.5)
        skew = _skew_degrees(glyphs)
        method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
        grey = _rotate(cv2.resize(grey, None, fx=scale, fy=scale, interpolation=method), skew)
    flat = _flatten(grey, 2 * TYPE)
    if (columns := _plumb_columns(_ink(flat))) is not None:
        rows = np.broadcast_to(np.arange(len(grey), dtype=np.float32)[:, None], grey.shape).copy()
        grey, flat = (
            cv2.remap(image, columns, rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
            for image in (grey, flat)
        )
    return Page(grey, flat, _ink(flat))


def block(width: float, height: float) -> np.ndarray:
    """Return a kernel measured in type heights. Its sides are odd, so that it shifts nothing."""
    return np.ones((int(height * TYPE) | 1, int(width * TYPE) | 1), np.uint8)


def _is_negative(grey: np.ndarray) -> bool:
    """Print is the minority that stands out from its surroundings, whatever the borders are."""
    shrink = min(1, 1200 / max(grey.shape))
    small = cv2.resize(
        grey, tuple(max(1, round(side * shrink)) for side in grey.shape[::-1]), interpolation=cv2.INTER_AREA
    )
    contrast = small.astype(np.float32) - cv2.medianBlur(small, 31)
    return float((contrast**3).sum()) > 0


def _flatten(grey: np.ndarray, reach: int) -> np.ndarray:
    """Divide by the paper's own shade, which also clears shadows and borders wider than `reach`."""
    paper = cv2.morphologyEx(
        cv2.blur(grey, (3, 3)), cv2.MORPH_CLOSE, np.ones((reach | 1, reach | 1), np.uint8)
    )
    floor = int(paper.max()) // 4 + 1  # noise in a black border must not be raised into print
    flat = cv2.divide(grey, np.maximum(paper, floor), scale=255)
    flat[paper < floor] = 255
    return flat


def _ink(flat: np.ndarray) -> np.ndarray:
    level, _ = cv2.threshold(flat, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    return (flat <= min(max(level, 128), 215)).astype(np.uint8)


def _glyph_boxes(ink: np.ndarray) -> np.ndarray:
    """Return left, top, width and height of the blots that are shaped like characters."""
    left, top, width, height, area = cv2.connectedComponentsWithStats(ink)[2][1:].T
    shaped = (
        (height >= 6)
        & (height < max(80, max(ink.shape) / 15))
        & (width < 3 * height)
        & (height < 4 * width)
        & (area > 12)
    )
    return np.column_stack([left, top, width, height])[shaped]


def _type_height(glyphs: np.ndarray) -> float:
    """The upper middle of the heights: figures and capitals, not specks or small letters."""
    heights = np.sort(glyphs[:, 3])
    weight = np.cumsum(heights)
    return float(heights[np.searchsorted(weight, 0.6 * weight[-1])])


def _skew_degrees(glyphs: np.ndarray) -> float:
    """Find the angle at which the characters fall into the sharpest lines."""
    x, y = (glyphs[:, :2] + glyphs[:, 2:] / 2).T
    step = _type_height(glyphs) / 8

    def sharpness(degrees: float) -> float:
        across = y * np.cos(np.radians(degrees)) - x * np.sin(np.radians(degrees))
        counts = np.bincount(((across - across.min()) / step).astype(int))
        return float((np.convolve(counts, [1, 2, 3, 2, 1]) ** 2).sum())

    angles = np.arange(-20 * _MOST_SKEW_DEGREES, 20 * _MOST_SKEW_DEGREES + 1) / 20
    return max(sorted(angles.tolist(), key=abs), key=sharpness)


def _rotate(grey: np.ndarray, degrees: float) -> np.ndarray:
    height, width = grey.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), degrees, 1)
    size = np.abs(turn[:, :2]) @ (width, height)
    turn[:, 2] += (size - (width, height)) // 2
    return cv2.warpAffine(
        grey,
        turn,
        size.astype(int).tolist(),
        flags=cv2.INTER_LINEAR,
        borderValue=float(np.median(grey[::8, ::8])),
    )


def _plumb_columns(ink: np.ndarray) -> np.ndarray | None:
    """Return for each pixel the x to fetch it from, so that leaning or converging rules stand upright."""
    strokes = cv2.morphologyEx(cv2.dilate(ink, block(0.1, 0)), cv2.MORPH_OPEN, block(0, 3))
    _, labels, stats, centres = cv2.connectedComponentsWithStats(strokes)
    found = []
    for label, (left, top, width, height, area) in enumerate(stats[1:], 1):
        if height > 6 * TYPE and area < 0.6 * TYPE * height:
            y, x = np.nonzero(labels[top : top + height, left : left + width] == label)
            found.append((centres[label, 0], np.polyfit(y, x, 1)[0], height))
    if len(found) < 3:
        return None
    places, leans, lengths = np.array(found).T
    agreed = np.abs(leans - np.median(leans)) <= 3 * np.median(np.abs(leans - np.median(leans))) + 0.002
    degree = int(np.ptp(places[agreed]) > 15 * TYPE)
    across = np.arange(ink.shape[1])
    lean = np.polyval(np.polyfit(places[agreed], leans[agreed], degree, w=lengths[agreed]), across)
    down = np.arange(len(ink), dtype=np.float32) - len(ink) / 2
    return across.astype(np.float32) + np.outer(down, lean.astype(np.float32))
