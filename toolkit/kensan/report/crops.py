"""A scanned value with its neighbours, cut from the page image, and the whole page in small."""

from base64 import b64encode
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image

from kensan.document import Box, Readings

_LARGEST_CELL = (640, 240)  # pixels kept; the page shows them at up to half that, for sharp screens
_LARGEST_LINE = (1100, 240)
_LARGEST_PAGE = (220, 220)


@dataclass(frozen=True)
class Picture:
    uri: str
    width: int
    height: int


@dataclass(frozen=True)
class Crop:
    """The outline is laid over the picture, never drawn on it, so that it hides no ink."""

    picture: Picture
    outline: tuple[float, float, float, float]  # the value's top, right, bottom and left insets, in per cent
    spot: tuple[float, float]  # its centre, as shares of the page's width and height
    is_line: bool


def open_page(path: Path | None) -> Image.Image | None:
    if path is None:
        return None
    try:
        with Image.open(path) as image:
            return image.convert("L")
    except (OSError, Image.DecompressionBombError):
        return None


def thumbnail(page: Image.Image) -> Picture:
    return _picture(page.copy(), _LARGEST_PAGE, quality=55)


def crop_cell(page: Image.Image, readings: Readings, row: int, column: int) -> Crop | None:
    """Cut out a cell (counted from 0) and the eight round it."""
    cell = Box(*map(int, readings.boxes[row, column]))
    if cell.right <= cell.left or cell.bottom <= cell.top:
        return None
    near = readings.boxes[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2].reshape(-1, 4)
    near = near[(near[:, 2:] > near[:, :2]).all(axis=1)]
    margin = (cell.bottom - cell.top) // 5
    around = Box(*(near[:, :2].min(axis=0) - margin), *(near[:, 2:].max(axis=0) + margin))
    return _crop(page, cell, around, is_line=False)


def crop_line(page: Image.Image, line: Box) -> Crop | None:
    """Cut out a line of prose with the one above and the one below."""
    height = line.bottom - line.top
    reach = height * 8 // 5
    around = Box(line.left - reach, line.top - reach, line.right + reach, line.bottom + reach)
    return _crop(page, line, around, is_line=True)


def _crop(page: Image.Image, value: Box, around: Box, *, is_line: bool) -> Crop | None:
    left, top = map(int, np.maximum(around[:2], 0))
    right, bottom = map(int, np.minimum(around[2:], page.size))
    if right <= left or bottom <= top:
        return None
    across, down = 100 / (right - left), 100 / (bottom - top)
    outline = (
        (value.top - top) * down,
        (right - value.right) * across,
        (bottom - value.bottom) * down,
        (value.left - left) * across,
    )
    spot = (value.left + value.right) / 2 / page.width, (value.top + value.bottom) / 2 / page.height
    largest = _LARGEST_LINE if is_line else _LARGEST_CELL
    return Crop(_picture(page.crop((left, top, right, bottom)), largest, quality=70), outline, spot, is_line)


def _picture(image: Image.Image, largest: tuple[int, int], quality: int) -> Picture:
    image.thumbnail(largest)
    jpeg = BytesIO()
    image.save(jpeg, "JPEG", quality=quality, optimize=True)
    return Picture(f"data:image/jpeg;base64,{b64encode(jpeg.getvalue()).decode()}", *image.size)
