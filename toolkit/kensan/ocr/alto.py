"""ALTO, versions 1 to 4."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from kensan.errors import InputError, suggestion
from kensan.ocr.elements import closing_elements, page_from
from kensan.ocr.model import (
    Page,
    Rect,
    TextLine,
    Word,
    around,
    around_points,
    confidence,
    length,
    lengths,
    line_of,
)

_UNITS_PER_INCH = {"pixel": None, "mm10": 254, "inch1200": 1200}


def alto_pages(text: str, path: Path) -> Iterator[Page]:
    unit, image, number = "pixel", "", 0
    for element in closing_elements(text, path):
        if element.tag == "MeasurementUnit":
            unit = (element.text or "").strip().lower().removesuffix("s") or unit
            if unit not in _UNITS_PER_INCH:
                raise InputError(
                    path, f"unknown MeasurementUnit {unit!r}. {suggestion(unit, _UNITS_PER_INCH)}"
                )
        elif element.tag == "sourceImageInformation":
            image = element.findtext("fileName", "").strip()
        elif element.tag == "Page":
            page = page_from(element, _page, path, number := number + 1)
            page.image, page.units_per_inch = image, _UNITS_PER_INCH[unit]
            yield page


def _page(element: Element) -> Page:
    width, height = (length(element.get(name) or "0") for name in ("WIDTH", "HEIGHT"))
    blocks = (
        [words for line in parent.iterfind("TextLine") if (words := _line(line))] for parent in element.iter()
    )
    return Page(
        size=(width, height) if min(width, height) > 0 else None,
        blocks=[block for block in blocks if block],
        rules=[rect for rule in element.iter("GraphicalElement") if (rect := _rect(rule))],
    )


def _rect(element: Element) -> Rect | None:
    sides = [element.get(name, "") for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")]
    if all(sides):
        left, top, width, height = map(length, sides)
        return around_points((left, top, left + width, top + height))
    polygon = element.find("Shape/Polygon")
    return None if polygon is None else around_points(lengths(polygon.get("POINTS", "")))


def _line(line: Element) -> TextLine:
    words: list[Word] = []
    marks_spaces, spaced = line.find("SP") is not None, True
    for child in line:
        if child.tag == "SP":
            spaced = True
        elif child.tag == "HYP" and words:  # its CONTENT is often a code, such as 172
            words[-1].text = words[-1].text.removesuffix("-") + "-"
        elif child.tag == "String":
            word = _word(child)
            if marks_spaces and not spaced and _touch(words[-1], word):
                word = _glued(words.pop(), word)
            words.append(word)
            spaced = False
    return line_of(words, _rect(line))


def _word(string: Element) -> Word:
    sure = confidence(string.get("WC"))
    doubts = [int(digit) for digit in string.get("CC", "") if digit in "0123456789"]
    if sure is None and doubts:  # a digit to a character, from 0 for sure to 9
        sure = 1 - max(doubts) / 9
    others = ((each.text or "").strip() for each in string.iterfind("ALTERNATIVE"))
    return Word(string.get("CONTENT", "").strip(), _rect(string), sure, tuple(filter(None, others)))


def _touch(first: Word, second: Word) -> bool:
    if not (first.rect and second.rect):
        return True
    return abs(second.rect.left - first.rect.right) < 0.3 * max(first.rect.height, second.rect.height)


def _glued(first: Word, second: Word) -> Word:
    """A change of style within a word starts a new String, with no SP before it."""
    known = [word.confidence for word in (first, second) if word.confidence is not None]
    return Word(first.text + second.text, around((first.rect, second.rect)), min(known, default=None))
