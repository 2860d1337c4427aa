"""Files to grey pages, one page at a time."""

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pypdfium2
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from kensan.document import Box
from kensan.errors import InputError, KensanError
from kensan.files import opened
from kensan.limits import PAGES, PIXELS, SCAN_BYTES
from kensan.scan.options import Region, ScanOptions
from kensan.scan.pdf import DecodedPage, Word, largest_image_pixels, read_pdf_page


def count_pages(path: Path) -> int:
    with _decoding(path):
        if _is_pdf(path):
            with closing(pypdfium2.PdfDocument(path)) as pdf:
                PAGES.check(len(pdf), path)
                return len(pdf)
        with Image.open(path) as image:
            # The further frames of other formats are previews or animation.
            return _count_frames(image, path) if image.format == "TIFF" else 1


def _count_frames(image: Image.Image, path: Path) -> int:
    """A TIFF does not say how many pages it has, so counting stops at the limit."""
    for count in range(1, PAGES.value + 1):
        try:
            image.seek(count)
        except EOFError:
            return count
    raise InputError(path, PAGES.refusal())


def decode_page(path: Path, number: int, options: ScanOptions) -> DecodedPage:
    """Return a page, counted from 1, in shades of grey and cut to the region asked for."""
    with _decoding(path, f"page {number}"):
        if _is_pdf(path):
            with closing(pypdfium2.PdfDocument(path)) as pdf:
                own = pdf[number - 1]
                PIXELS.check(largest_image_pixels(own), path, f"page {number}")
                page = read_pdf_page(own, options.pdf_dpi)
        else:
            with Image.open(path) as image:
                image.seek(number - 1)
                PIXELS.check(image.width * image.height, path, f"page {number}")
                page = DecodedPage(_grey(ImageOps.exif_transpose(image)))
    if options.region:
        height, width = page.grey.shape
        page = _within(page, options.region)
        if not page.grey.size:
            cause = f"the region lies outside the page, which is {width} by {height} pixels"
            raise InputError(path, cause, f"page {number}")
    return page


def _within(page: DecodedPage, region: Region) -> DecodedPage:
    left, top, right, bottom = region.on(*page.grey.shape[::-1])
    words = (
        Word(text, Box(x0 - left, y0 - top, x1 - left, y1 - top))
        for text, (x0, y0, x1, y1) in page.words
        if left <= (x0 + x1) / 2 < right and top <= (y0 + y1) / 2 < bottom
    )
    return DecodedPage(page.grey[top:bottom, left:right].copy(), tuple(words), page.has_images)


def _is_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"


def _grey(image: Image.Image) -> NDArray[np.uint8]:
    if image.mode.startswith(("I", "F")):  # Pillow's own conversion clips deep images at 255
        deep = np.nan_to_num(np.asarray(image, dtype=np.float32))
        brightest = float(deep.max())
        white = 65535 if 32768 <= brightest <= 65535 else brightest or 1  # 12-bit scans leave the top unused
        return (deep * (255 / white)).round().clip(0, 255).astype(np.uint8)
    if image.mode == "LAB":
        return np.array(image.getchannel("L"))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return np.array(image.convert("L"))


@contextmanager
def _decoding(path: Path, place: str = "") -> Iterator[None]:
    """Turn whatever a decoder raises into an error that names the file."""
    with opened(path, SCAN_BYTES):  # a missing, locked or empty file has a plainer cause than a decoder's
        pass
    # Pillow's own limit lies below ours, and cannot say how to raise it.
    pillows_limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except KensanError:
        raise
    except Exception as error:  # damaged files raise anything from SyntaxError to struct.error
        if isinstance(error, UnidentifiedImageError):
            raise InputError(path, "not an image in a known format", place) from error
        kind = "PDF" if _is_pdf(path) else "image"
        raise InputError(path, f"cannot decode the {kind}: {error}", place) from error
    finally:
        Image.MAX_IMAGE_PIXELS = pillows_limit
