"""A PDF page as pixels, and as its own exact words where it is not a scan."""

import ctypes
import math
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pypdfium2
from pypdfium2 import raw

from kensan.document import Box

_POINTS_PER_INCH = 72
_MOST_PIXELS = 40e6
_SCAN_COVER = 0.2  # images over this share of a page set its resolution
_MOST_SUSPECT = 0.1  # share of the text that may be hidden, or have no known characters
# PDFium resamples an image that overhangs its pixels by a rounding error, so each is drawn a hair smaller.
_INSET = pypdfium2.PdfMatrix(1 - 4e-5, 0, 0, 1 - 4e-5, 2e-5, 2e-5)
_WORD_GAP = 0.1  # in heights of the type


class Word(NamedTuple):
    text: str
    box: Box


class DecodedPage(NamedTuple):
    grey: np.ndarray
    words: tuple[Word, ...] = ()  # none where the page must be recognised
    has_images: bool = False


class _Picture(NamedTuple):
    bounds: tuple[float, float, float, float]  # left, bottom, right and top, in points
    area: float
    pixels_per_point: float


def largest_image_pixels(page: pypdfium2.PdfPage) -> int:
    """Ask only what the images declare, since each is decoded whole however small it is drawn."""
    width, height = ctypes.c_uint(), ctypes.c_uint()
    images = page.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE])
    sizes = (
        width.value * height.value
        for image in images
        if raw.FPDFImageObj_GetImagePixelSize(image, width, height)
    )
    return max(sizes, default=0)


def read_pdf_page(page: pypdfium2.PdfPage, dpi: int) -> DecodedPage:
    """A scan is drawn at the resolution of its images, so that no pixel is blurred by resampling."""
    pictures, hidden_share = _contents(page)
    width, height = page.get_size()
    text = page.get_textpage()
    exact = text.count_chars() > 0 and hidden_share <= _MOST_SUSPECT and _is_encoded(text.get_text_range())
    scale = dpi / _POINTS_PER_INCH
    if exact:
        page.set_rotation(_upright_rotation(text))
    elif sum(picture.area for picture in pictures) > _SCAN_COVER * width * height:
        largest = max(picture.area for picture in pictures)
        # Layered scans keep the print in a mask that is finer than the paper behind it.
        native = max(picture.pixels_per_point for picture in pictures if picture.area > 0.1 * largest)
        scale = native if native * max(width, height) > 1500 or len(pictures) == 1 else max(native, scale)
    scale = min(scale, math.sqrt(_MOST_PIXELS / (width * height)))
    # Just under the scale, since the renderer rounds the size up.
    bitmap = page.render(scale=scale * (1 - 1e-5), grayscale=True)
    grey = np.array(bitmap.to_pil().convert("L"))
    return DecodedPage(grey, tuple(_words(page, text, grey.shape)) if exact else (), bool(pictures))


def _contents(page: pypdfium2.PdfPage) -> tuple[list[_Picture], float]:
    """Return the images, and the share of the text that is invisible or lies on one, as OCR layers do."""
    pictures, texts = [], []
    forms = [pypdfium2.PdfMatrix()]
    for item in page.get_objects():
        del forms[item.level + 1 :]
        if item.type not in (raw.FPDF_PAGEOBJ_FORM, raw.FPDF_PAGEOBJ_IMAGE, raw.FPDF_PAGEOBJ_TEXT):
            continue
        matrix = item.get_matrix().multiply(forms[-1])
        if item.type == raw.FPDF_PAGEOBJ_FORM:
            forms.append(matrix)
        elif item.type == raw.FPDF_PAGEOBJ_TEXT:
            invisible = raw.FPDFTextObj_GetTextRenderMode(item) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
            texts.append((matrix.e, matrix.f, invisible))
        elif area := abs(matrix.a * matrix.d - matrix.b * matrix.c):
            item.set_matrix(_INSET.multiply(item.get_matrix()))
            size = item.get_metadata()
            across, down = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
            fineness = max(size.width / across, size.height / down)
            pictures.append(_Picture(matrix.on_rect(0, 0, 1, 1), area, fineness))
    if not texts:
        return pictures, 0.0
    x, y, hidden = np.array(texts).T
    for left, bottom, right, top in (picture.bounds for picture in pictures):
        hidden[(left <= x) & (x <= right) & (bottom <= y) & (y <= top)] = 1
    return pictures, float(hidden.mean())


def _is_encoded(text: str) -> bool:
    """A font without a character map gives codes that mean nothing, though it prints well."""
    printed = "".join(text.split())
    unknown = sum(sign == "\ufffd" or unicodedata.category(sign) in ("Cc", "Co", "Cn") for sign in printed)
    return bool(printed) and unknown <= _MOST_SUSPECT * len(printed)


def _upright_rotation(text: pypdfium2.PdfTextPage) -> int:
    """Return the clockwise turn of the page that sets most of its text level."""
    sample = range(0, text.count_chars(), text.count_chars() // 200 + 1)
    quarters = [round(raw.FPDFText_GetCharAngle(text, index) / (math.pi / 2)) % 4 for index in sample]
    return -90 * int(np.bincount(quarters).argmax()) % 360


def _words(page: pypdfium2.PdfPage, text: pypdfium2.PdfTextPage, shape: tuple[int, ...]) -> Iterator[Word]:
    word: Word | None = None
    for sign, box in _characters(page, text, shape):
        reach = _WORD_GAP * (box.bottom - box.top)
        if word and not sign.isspace() and _adjoins(word.box, box, reach):
            left, top, right, bottom = word.box
            joined = Box(left, min(top, box.top), max(right, box.right), max(bottom, box.bottom))
            word = Word(word.text + sign, joined)
            continue
        if word:
            yield word
        word = None if sign.isspace() else Word(sign, box)
    if word:
        yield word


def _adjoins(word: Box, sign: Box, reach: float) -> bool:
    return (
        word.left <= sign.left <= word.right + reach and sign.top < word.bottom - reach < sign.bottom + reach
    )


def _characters(
    page: pypdfium2.PdfPage, text: pypdfium2.PdfTextPage, shape: tuple[int, ...]
) -> Iterator[tuple[str, Box]]:
    """Yield each character on the visible page with the box of its type, in pixels."""
    x0, y0, x1, y1 = page.get_bbox()
    quarters = page.get_rotation() // 90
    for index in range(text.count_chars()):
        code = raw.FPDFText_GetUnicode(text, index)
        left, bottom, right, top = text.get_charbox(index, loose=True)
        sides = [
            (left - x0) / (x1 - x0),
            (y1 - top) / (y1 - y0),
            (right - x0) / (x1 - x0),
            (y1 - bottom) / (y1 - y0),
        ]
        for _ in range(quarters):
            sides = [1 - sides[3], sides[0], 1 - sides[1], sides[2]]
        if (
            0 <= sides[0] + sides[2] <= 2
            and 0 <= sides[1] + sides[3] <= 2
            and raw.FPDFText_IsGenerated(text, index) != 1
        ):
            sign = "-" if code == 2 else chr(code)  # PDFium's code for a hyphen that ends a line
            yield sign, Box(*(round(side * size) for side, size in zip(sides, shape[::-1] * 2, strict=True)))
