"""Rendering a table as a printed page, to try the reader on where no scan is at hand."""

from collections.abc import Sequence
from itertools import accumulate, zip_longest
from pathlib import Path

from PIL import Image, ImageDraw, ImageFilter, ImageFont

from kensan.files import replacing

_SIZE = 34
_ROW = 50
_PADDING = 26
_MARGIN = 130
_PAPER, _INK = (244, 238, 222), (38, 33, 30)
_SKEW_DEGREES = 0.4
_LABEL = "This sample page was rendered by kensan. It is not a scan."


def render_page(rows: Sequence[Sequence[str]], title: str, path: Path) -> None:
    """Draw a ruled table whose first row is its headings. Only Pillow's own typeface is used."""
    font, title_font, label_font = (ImageFont.load_default(size * _SIZE) for size in (1, 1.2, 0.8))
    widths = [max(map(font.getlength, column)) + 2 * _PADDING for column in zip_longest(*rows, fillvalue="")]
    width = max(sum(widths), title_font.getlength(title), label_font.getlength(_LABEL)) + 2 * _MARGIN
    edges = list(accumulate(widths, initial=(width - sum(widths)) / 2))
    top = _MARGIN + 1.5 * _ROW
    bottom = top + (len(rows) + 1) * _ROW
    page = Image.new("RGB", (int(width), int(bottom) + 2 * _ROW + _MARGIN), _PAPER)
    draw = ImageDraw.Draw(page)
    draw.text((width / 2, _MARGIN), title, _INK, title_font, anchor="mm")
    for r, row in enumerate(rows):
        y = top + (r + (1.2 if r else 0.7)) * _ROW
        for text, right in zip(row, edges[1:], strict=False):
            draw.text((right - _PADDING, y), text, _INK, font, anchor="rm")
    for y in (top, top + 1.4 * _ROW, bottom):
        draw.line((edges[0], y, edges[-1], y), _INK, 3)
    for x in edges:
        draw.line((x, top, x, bottom), _INK, 2)
    draw.text((width / 2, bottom + 2 * _ROW), _LABEL, _INK, label_font, anchor="mm")
    page = page.rotate(_SKEW_DEGREES, Image.Resampling.BICUBIC, fillcolor=_PAPER)
    with replacing(path) as scratch:
        page.filter(ImageFilter.GaussianBlur(0.6)).save(scratch)
