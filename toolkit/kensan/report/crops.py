"""A scanned cell with its neighbours, cut from the page image."""

from base64 import b64encode
from collections.abc import Iterable
from dataclasses import dataclass
from io import BytesIO
from itertools import groupby
from pathlib import Path

import numpy as np
from PIL import Image

from kensan.check.result import Section
from kensan.document import Box, Document, Readings
from kensan.report.entries import Finding

_LARGEST = (640, 240)  # pixels kept; the page shows them at up to half that, for sharp screens


@dataclass(frozen=True)
class Crop:
    """The outline is laid over the picture, never drawn on it, so that it hides no ink."""

    uri: str
    width: int
    height: int
    outline: tuple[float, float, float, float]  # the cell's top, right, bottom and left insets, in per cent


class Cropper:
    """Cuts crops until their bytes are spent."""

    def __init__(self, bytes_allowed: int) -> None:
        self._bytes_left = bytes_allowed
        self.crops: dict[int, Crop] = {}  # by finding id
        self.left_out = 0  # for want of room, or of the page image

    def cut(self, document: Document, section: Section, findings: Iterable[Finding]) -> None:
        scanned = {(table.page, table.number): table.readings for table in section.tables}
        for (page, number), on_table in groupby(findings, key=lambda f: (f.place.page, f.place.table or 0)):
            if (readings := scanned.get((page, number))) is None:
                continue
            image = _open(document.page_images.get(page or 1)) if self._bytes_left > 0 else None
            for finding in on_table:
                crop = _crop(image, readings, finding) if image and self._bytes_left > 0 else None
                if crop:
                    self.crops[finding.id] = crop
                    self._bytes_left -= len(crop.uri)
                else:
                    self.left_out += 1


def _open(path: Path | None) -> Image.Image | None:
    if path is None:
        return None
    try:
        with Image.open(path) as image:
            return image.convert("L")
    except (OSError, Image.DecompressionBombError):
        return None


def _crop(image: Image.Image, readings: Readings, finding: Finding) -> Crop | None:
    if finding.place.row is None or finding.place.column is None:
        return None
    r, c = finding.place.row - 1, finding.place.column - 1
    cell = Box(*map(int, readings.boxes[r, c]))
    if cell.right <= cell.left or cell.bottom <= cell.top:
        return None
    near = readings.boxes[max(r - 1, 0) : r + 2, max(c - 1, 0) : c + 2].reshape(-1, 4)
    near = near[(near[:, 2:] > near[:, :2]).all(axis=1)]
    margin = (cell.bottom - cell.top) // 5
    left, top = map(int, np.maximum(near[:, :2].min(axis=0) - margin, 0))
    right, bottom = map(int, np.minimum(near[:, 2:].max(axis=0) + margin, image.size))
    if right <= left or bottom <= top:
        return None
    picture = image.crop((left, top, right, bottom))
    across, down = 100 / picture.width, 100 / picture.height
    outline = (
        (cell.top - top) * down,
        (right - cell.right) * across,
        (bottom - cell.bottom) * down,
        (cell.left - left) * across,
    )
    picture.thumbnail(_LARGEST)
    jpeg = BytesIO()
    picture.save(jpeg, "JPEG", quality=75, optimize=True)
    return Crop(f"data:image/jpeg;base64,{b64encode(jpeg.getvalue()).decode()}", *picture.size, outline)
