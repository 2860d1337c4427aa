"""Reading cells again from the page image, with none of the first reading's preparation or context."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from kensan.document import Box
from kensan.errors import KensanError
from kensan.scan import tesseract
from kensan.scan.engine import Reading
from kensan.scan.engines import load_engine
from kensan.scan.options import EngineName

_SURROUND = 2  # pixels beyond a cell's box, which is drawn tight around the ink


def cut_cells(page_image: Path, boxes: Sequence[Box]) -> list[np.ndarray]:
    """Return each cell with its paper made white and its ink black."""
    with Image.open(page_image) as image:
        page = np.asarray(image.convert("L"))
    crops = []
    for box in boxes:
        left, top = max(0, box.left - _SURROUND), max(0, box.top - _SURROUND)
        crop = page[top : box.bottom + _SURROUND, left : box.right + _SURROUND].astype(np.float32)
        ink, paper = np.percentile(crop, (2, 75))
        crops.append(((crop - ink) * (255 / max(paper - ink, 20))).clip(0, 255).astype(np.uint8))
    return crops


def read_plain(crops: Sequence[np.ndarray], engine: EngineName) -> list[Reading]:
    """Read the scan's own shades."""
    return _figures([_framed(crop) for crop in crops], engine)


def read_inked(crops: Sequence[np.ndarray], engine: EngineName) -> list[Reading]:
    """Read the print enlarged, widened and in black and white, which mends other faults and makes others."""
    views = []
    for crop in crops:
        large = cv2.resize(_framed(crop), None, fx=2.6, fy=2, interpolation=cv2.INTER_CUBIC)
        inked = cv2.threshold(cv2.GaussianBlur(large, (0, 0), 1.2), 160, 255, cv2.THRESH_BINARY)[1]
        views.append(cv2.GaussianBlur(inked, (0, 0), 0.8))
    return _figures(views, engine)


def read_by_other_engine(crops: Sequence[np.ndarray], engine: EngineName) -> list[Reading | None]:
    """Read with Tesseract, unless it is missing or made the first reading."""
    if engine != "tesseract" and tesseract.is_installed():
        with suppress(KensanError):  # a broken Tesseract that nobody asked for must not stop the check
            return [*read_plain(crops, "tesseract")]
    return [None] * len(crops)


def _figures(views: Sequence[np.ndarray], engine: EngineName) -> list[Reading]:
    return [found.figures for found in load_engine(engine).read(views)] if views else []


def _framed(crop: np.ndarray) -> np.ndarray:
    above, beside = len(crop) // 6, len(crop) // 3
    return np.pad(crop, ((above, above), (beside, beside)), constant_values=255)
