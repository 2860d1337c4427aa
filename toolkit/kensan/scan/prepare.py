"""A raw page to an evenly lit, level one whose type has a standard size."""

from dataclasses import dataclass

import cv2
import numpy as np

from kensan.scan.bends import fit_bend, skew_degrees

# Pages are scaled until a figure is this many pixels tall. Every later length is a multiple of it.
TYPE = 24
_MOST_PIXELS = 30e6
_GLANCE_PIXELS = 5e6
_MESH = 16  # pixels between the places at which the straightening is worked out


@dataclass(frozen=True, eq=False)
class Page:
    picture: np.ndarray  # the scan's own shades, for people to look at
    flat: np.ndarray  # the same on white paper, for reading
    ink: np.ndarray  # 1 where there is print


@dataclass(frozen=True, eq=False)
class Glance:
    """A raw page, dark on light, and where its characters are."""

    grey: np.ndarray
    glyphs: np.ndarray  # left, top, width and height of each

    @property
    def lies_sideways(self) -> bool:
        """Characters stand closer than lines do, so the nearest neighbour of most is along the line."""
        size = self.glyphs[:, 2:].max(axis=1)
        if len(size) < 2:
            return False
        whole = self.glyphs[size >= 0.7 * np.median(size)].astype(np.float32)
        x, y = (whole[:, :2] + whole[:, 2:] / 2).T
        step = len(x) // 200 + 1
        across, down = np.abs(x[::step, None] - x), np.abs(y[::step, None] - y)
        distance = np.where(across + down > 0, across + down, np.inf)
        stacked = (down > across)[np.arange(len(distance)), distance.argmin(axis=1)]
        # A figure that stands alone has only its own shape to go by.
        width, height = whole[::step, 2:].T
        alone = distance.min(axis=1) > 1.2 * np.maximum(width, height)
        return bool(np.where(alone, width > height, stacked).mean() > 0.5)


def glance_at(grey: np.ndarray) -> Glance:
    if _is_negative(grey):
        grey = 255 - grey
    small = _shrunk(grey, (_GLANCE_PIXELS / grey.size) ** 0.5)
    glyphs = _glyph_boxes(_ink(_flatten(small, max(15, max(small.shape) // 50))))
    return Glance(grey, glyphs * (max(grey.shape) / max(small.shape)))


def prepare(glance: Glance) -> Page:
    """Scale, level, straighten and flatten a page."""
    grey = _straightened(glance.grey, glance.glyphs) if len(glance.glyphs) else glance.grey
    flat = _flatten(grey, 2 * TYPE)
    return Page(grey, flat, _ink(flat))


def block(width: float, height: float) -> np.ndarray:
    """Return a kernel measured in type heights. Its sides are odd, so that it shifts nothing."""
    return np.ones((int(height * TYPE) | 1, int(width * TYPE) | 1), np.uint8)


def runs(mask: np.ndarray) -> list[list[int]]:
    """Return the start and stop of each stretch of true values."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).tolist()


def _shrunk(grey: np.ndarray, scale: float) -> np.ndarray:
    if scale >= 1:
        return grey
    size = [max(1, round(side * scale)) for side in grey.shape[::-1]]
    return cv2.resize(grey, size, interpolation=cv2.INTER_AREA)


def _is_negative(grey: np.ndarray) -> bool:
    """Print is the minority that stands out from its surroundings, whatever the borders are."""
    small = _shrunk(grey, 1200 / max(grey.shape))
    # Clipped, so that the edge of a border cannot outweigh faint type.
    contrast = (small.astype(np.float32) - cv2.medianBlur(small, 31)).clip(-60, 60)
    return float((contrast * contrast * contrast).sum()) > 0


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
    """Part print from paper. Faint print is taken so long as it stands clear of the paper's grain."""
    sample = np.ascontiguousarray(flat[::3, ::3])
    solid = cv2.morphologyEx(sample, cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8)) < 128  # borders are no print
    sample = np.where(cv2.dilate(solid.astype(np.uint8), np.ones((3, 3), np.uint8)), np.uint8(255), sample)
    level, _ = cv2.threshold(sample, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    grain, paper = np.percentile(sample, (30, 60))
    palest = np.clip(paper - 4 * (paper - grain), 200, 236)
    return (flat <= int(min(max(level, 128), palest))).astype(np.uint8)


def _glyph_boxes(ink: np.ndarray) -> np.ndarray:
    """Return left, top, width and height of the blots that are shaped like characters."""
    left, top, width, height, area = cv2.connectedComponentsWithStats(ink)[2][1:].T
    shaped = (
        (np.maximum(width, height) >= 6)
        & (np.maximum(width, height) < max(80, max(ink.shape) / 15))
        & (width < 4 * height)
        & (height < 4 * width)
        & (area > 10)
    )
    return np.column_stack([left, top, width, height])[shaped]


def _type_height(glyphs: np.ndarray) -> float:
    """The upper middle of the heights: figures and capitals, not specks or small letters."""
    heights = np.sort(glyphs[:, 3])
    weight = np.cumsum(heights)
    middle = heights[np.searchsorted(weight, 0.6 * weight[-1])]
    return float(heights[np.abs(heights - middle) <= 0.1 * middle].mean())


def _straightened(grey: np.ndarray, glyphs: np.ndarray) -> np.ndarray:
    """Resample the page once, to standard type in level rows and upright columns."""
    height = _type_height(glyphs)
    sized = glyphs[np.abs(glyphs[:, 3] / height - 1) <= 0.25]
    centres = (sized[:, :2] + sized[:, 2:] / 2) / height
    angle = np.radians(skew_degrees(*centres.T))
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    x, y = (centres @ turn).T
    sag = fit_bend(x, y, slack=0.4, most_degree=6)
    lean = fit_bend(y - sag(x, y), x, slack=0.25, most_degree=2)

    extent = np.array(grey.shape[::-1]) / height
    corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * extent @ turn
    origin, span = corners.min(axis=0), np.ptp(corners, axis=0)
    pixels = min(TYPE, (_MOST_PIXELS / span.prod()) ** 0.5)  # to a height of the type
    knots = np.ceil(span * pixels / _MESH).astype(int) + 2
    u, v = np.meshgrid(
        *(at + (np.arange(n) - 0.5) * _MESH / pixels for at, n in zip(origin, knots, strict=True))
    )
    u = u + lean(v, u)
    v = v + sag(u, v + sag(u, v))
    source = _shrunk(grey, pixels / height) if pixels < 0.8 * height else grey
    mesh = np.dstack([u, v]) @ turn.T / extent * source.shape[::-1] - 0.5
    places = cv2.resize(mesh.astype(np.float32), None, fx=_MESH, fy=_MESH)
    wide, tall = np.ceil(span * pixels).astype(int)
    places = places[_MESH : _MESH + tall, _MESH : _MESH + wide]
    return cv2.remap(source, places, None, cv2.INTER_CUBIC, borderValue=float(np.median(grey[::8, ::8])))
