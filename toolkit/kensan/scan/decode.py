"""Files to grey pages, one page at a time."""

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pypdfium2
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from kensan.errors import InputError
from kensan.files import read_bytes

_POINTS_PER_INCH = 72
_LONGEST_PDF_SIDE = 6000  # pixels; some scanners declare a page as many points wide as it has pixels


def count_pages(path: Path) -> int:
    with _decoding(path):
        if _is_pdf(path):
            with closing(pypdfium2.PdfDocument(path)) as pdf:
                return len(pdf)
        with Image.open(path) as image:
            # The further frames of other formats are previews or animation.
            return getattr(image, "n_frames", 1) if image.format == "TIFF" else 1


def decode_page(path: Path, number: int, pdf_dpi: int) -> NDArray[np.uint8]:
    """Return a page, counted from 1, in shades of grey."""
    with _decoding(path, f"page {number}"):
        if _is_pdf(path):
            with closing(pypdfium2.PdfDocument(path)) as pdf:
                page = pdf[number - 1]
                scale = min(pdf_dpi / _POINTS_PER_INCH, _LONGEST_PDF_SIDE / max(page.get_size()))
                return _grey(page.render(scale=scale, grayscale=True).to_pil())
        with Image.open(path) as image:
            image.seek(number - 1)
            return _grey(ImageOps.exif_transpose(image))


def _is_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"


def _grey(image: Image.Image) -> NDArray[np.uint8]:
    if image.mode.startswith(("I", "F")):  # Pillow's own conversion clips deep images at 255
        deep = np.asarray(image, dtype=np.float32)
        return (deep * (255 / (float(deep.max()) or 1))).clip(0, 255).astype(np.uint8)
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return np.array(image.convert("L"))


@contextmanager
def _decoding(path: Path, place: str = "") -> Iterator[None]:
    """Turn whatever a decoder raises into an error that names the file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:  # damaged files raise anything from SyntaxError to struct.error
        read_bytes(path)  # a missing, locked or empty file has a plainer cause
        if isinstance(error, UnidentifiedImageError):
            raise InputError(path, "not an image in a known format", place) from error
        kind = "PDF" if _is_pdf(path) else "image"
        raise InputError(path, f"cannot decode the {kind}: {error}", place) from error
