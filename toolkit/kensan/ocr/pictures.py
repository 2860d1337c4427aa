"""A page's image, with the page's lengths brought to its pixels."""

from contextlib import suppress
from pathlib import Path

from PIL import Image

from kensan.errors import InputError
from kensan.ocr import placing
from kensan.ocr.images import Scan
from kensan.ocr.model import Page
from kensan.scan import ScanOptions
from kensan.scan.decode import decode_page

_DPI_WITHOUT_IMAGE = 300
_MOST_STRETCH = 1.05  # an image of other proportions was cropped or turned, or is another page's


def picture_for(page: Page, scan: Scan) -> Image.Image:
    """Return the image and scale the page to it. Raises InputError where the two do not fit."""
    image = Image.fromarray(decode_page(scan.path, scan.frame, ScanOptions()).grey)
    if page.size:
        across, down = image.width / page.size[0], image.height / page.size[1]
        if not 1 / _MOST_STRETCH < across / down < _MOST_STRETCH:
            sizes = f"{image.width} by {image.height}, and the page {page.size[0]:g} by {page.size[1]:g}"
            raise InputError(scan.path, f"its proportions are not the page's: it is {sizes}")
    else:
        across = down = _dpi(scan.path) / page.units_per_inch if page.units_per_inch else 1
    placing.scale(page, across, down)
    page.size = image.size
    return image


def scale_to_pixels(page: Page) -> None:
    """Give boxes a usual size on a page that has no image."""
    if page.units_per_inch:
        placing.scale(page, *[_DPI_WITHOUT_IMAGE / page.units_per_inch] * 2)


def _dpi(path: Path) -> float:
    with suppress(OSError, KeyError, Image.DecompressionBombError), Image.open(path) as image:
        if (dpi := float(image.info["dpi"][0])) > 1:
            return dpi
    raise InputError(path, "the page has no size, and the image no resolution, to fit them by")
