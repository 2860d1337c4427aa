"""Setting a table with the signs of old print, to test and measure the reader on.

A cell may hold `{3/8}` for a stacked fraction, `[3/8]` for a slanted one, a macron after a barred digit,
`~` for a faint point, and a tab after a sign that stands at the left of its column. A heading may hold
several lines, and is turned sideways if it starts with `<`.
"""

import re
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from PIL import Image, ImageDraw
from PIL.ImageFont import FreeTypeFont

_FAINT = 100
_PIECES = re.compile(r"([{\[])(\d+)/(\d+)[}\]]|(\d)\u0304|(.)")


def set_table(rows: Sequence[Sequence[str]], font: FreeTypeFont, *, ruled: bool = True) -> np.ndarray:
    """Return a grey page with the table on it. The first row is its headings."""
    em = int(font.size)
    headings = [_heading(text, font) for text in rows[0]]
    body = [[_cell(text.rpartition("\t")[2], font) for text in row] for row in rows[1:]]
    apart = em * any("\t" in text for row in rows for text in row)
    widths = [
        max(cell.width for cell in cells) + apart + 2 * em for cells in zip(headings, *body, strict=True)
    ]
    edges = list(accumulate(widths, initial=2 * em))
    neck = 3 * em + max(heading.height for heading in headings)
    pitch = int(1.35 * em)
    foot = neck + len(body) * pitch + em
    page = Image.new("L", (edges[-1] + 2 * em, foot + 2 * em))
    draw = ImageDraw.Draw(page)
    for heading, left, width in zip(headings, edges, widths, strict=False):
        draw.bitmap(
            (left + (width - heading.width) // 2, (2 * em + neck - heading.height) // 2), heading, 255
        )
    for r, row in enumerate(body):
        top = neck + r * pitch
        for cell, text, left, right in zip(row, rows[r + 1], edges, edges[1:], strict=False):
            figures = any(character.isdigit() for character in text)
            draw.bitmap(
                (right - em - cell.width if figures else (left + right - cell.width) // 2, top), cell, 255
            )
            draw.text((left + em, top + 1.4 * em), text.rpartition("\t")[0], 255, font, anchor="ls")
    for y in (2 * em, neck, foot):
        draw.line((edges[0], y, edges[-1], y), 255, 2)
    for x in edges if ruled else ():
        draw.line((x, 2 * em, x, foot), 255, 2)
    return 255 - np.array(page)


def _heading(text: str, font: FreeTypeFont) -> Image.Image:
    lines = text.removeprefix("<").split("\n")
    pitch = 1.15 * font.size
    image = Image.new("L", (int(max(map(font.getlength, lines))) + 2, int(pitch * len(lines)) + 4))
    for n, line in enumerate(lines):
        ImageDraw.Draw(image).text((image.width / 2, (n + 0.5) * pitch), line, 255, font, anchor="mm")
    return image.rotate(90, expand=True) if text.startswith("<") else image


def _cell(text: str, font: FreeTypeFont) -> Image.Image:
    em = font.size
    small = font.font_variant(size=0.6 * em)
    image = Image.new("L", (int(em * (len(text) + 1)), int(2 * em)))
    draw, x, base = ImageDraw.Draw(image), 0.0, 1.4 * em
    for bracket, above, below, barred, character in _PIECES.findall(text):
        if bracket == "{":
            width, x = small.getlength(below), x + 0.08 * em
            draw.text((x + width / 2, base - 0.41 * em), above, 255, small, anchor="ms")
            draw.line((x, base - 0.32 * em, x + width, base - 0.32 * em), 255, 2)
            draw.text((x + width / 2, base + 0.2 * em), below, 255, small, anchor="ms")
        elif bracket:
            draw.text((x + 0.05 * em, base - 0.3 * em), above, 255, small, anchor="ls")
            x += small.getlength(above) + 0.15 * em
            draw.line((x - 0.2 * em, base, x + 0.2 * em, base - 0.72 * em), 255, 2)
            draw.text((x + 0.1 * em, base), below, 255, small, anchor="ls")
            width = small.getlength(below) + 0.1 * em
        else:
            glyph = barred or character.replace("~", ".")
            draw.text((x, base), glyph, _FAINT if character == "~" else 255, font, anchor="ls")
            width = font.getlength(glyph)
            if barred:
                draw.line((x + 0.1 * width, base - 0.85 * em, x + 0.9 * width, base - 0.85 * em), 255, 2)
        x += width
    return image.crop((0, 0, int(x) + 2, image.height))
