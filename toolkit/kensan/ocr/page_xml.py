"""PAGE XML, in the schemas of 2010 to 2019 and with the table cells of Transkribus."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from kensan.ocr.elements import closing_elements, page_from
from kensan.ocr.model import (
    Block,
    Cell,
    Page,
    Rect,
    TextLine,
    Word,
    around_points,
    confidence,
    length,
    lengths,
    line_of,
)


def page_xml_pages(text: str, path: Path) -> Iterator[Page]:
    elements = (element for element in closing_elements(text, path) if element.tag == "Page")
    for number, element in enumerate(elements, 1):
        yield page_from(element, _page, path, number)


def _page(element: Element) -> Page:
    width, height = (length(element.get(name) or "0") for name in ("imageWidth", "imageHeight"))
    page = Page((width, height) if min(width, height) > 0 else None, element.get("imageFilename", ""))
    page.rules = [rect for rule in element.iter("SeparatorRegion") if (rect := _rect(rule))]
    tabled: set[Element] = set()
    for table in element.iter("TableRegion"):
        cells = {child: cell for child in table if child not in tabled and (cell := _cell(child))}
        tabled.update(inner for child in cells for inner in child.iter())
        if any(cell.lines for cell in cells.values()):
            page.tables.append(list(cells.values()))
    rank = _reading_order(element)
    regions = (each for each in element.iter() if each.tag in ("TextRegion", "TableCell", "TableRegion"))
    ordered = sorted(regions, key=lambda region: rank.get(region.get("id"), len(rank)))
    page.blocks = [block for region in ordered if region not in tabled and (block := _own_lines(region))]
    return page


def _reading_order(page: Element) -> dict[str | None, int]:
    rank: dict[str | None, int] = {}
    waiting = page.findall("ReadingOrder")
    while waiting:
        group = waiting.pop()
        if name := group.get("regionRef"):
            rank.setdefault(name, len(rank))
        waiting += sorted(group, key=_index)[::-1]
    return rank


def _index(element: Element) -> int:
    text = element.get("index", "").strip()
    return int(text) if text.isdecimal() and len(text) < 10 else 10**10


def _cell(element: Element) -> Cell | None:
    role = element.find("Roles/TableCellRole")
    if element.tag == "TableCell":
        at = element.get("row"), element.get("col")
    elif role is not None:
        at = role.get("rowIndex"), role.get("columnIndex")
    else:
        return None
    try:
        row, column = (int(text or "") for text in at)
    except ValueError:
        raise ValueError(
            f"the table cell {element.get('id', '')!r} needs a row and a column number"
        ) from None
    regions = (each for each in element.iter() if each is element or each.tag == "TextRegion")
    return Cell(row, column, _rect(element), [line for region in regions for line in _own_lines(region)])


def _rect(element: Element) -> Rect | None:
    coords = element.find("Coords")
    if coords is None:
        return None
    points = (f"{point.get('x', '?')} {point.get('y', '?')}" for point in coords.iterfind("Point"))
    return around_points(lengths(coords.get("points") or " ".join(points)))


def _reading(element: Element) -> Word:
    """Of several readings, that with the lowest index is the one meant."""
    equivalents = sorted(element.iterfind("TextEquiv"), key=_index)
    texts = [(each.findtext("Unicode") or each.findtext("PlainText") or "").strip() for each in equivalents]
    if not texts:
        return Word("", _rect(element))
    return Word(texts[0], _rect(element), confidence(equivalents[0].get("conf")), (*filter(None, texts[1:]),))


def _own_lines(region: Element) -> Block:
    lines = [words for line in region.iterfind("TextLine") if (words := _line(line))]
    if lines or region.find("TextRegion") is not None:
        return lines
    whole = _reading(region)
    texts = whole.text.split("\n")
    if len(texts) == 1:
        return [[whole]] if whole.text else []
    return [
        [Word(text.strip(), whole.rect and _strip(whole.rect, index, len(texts)), whole.confidence)]
        for index, text in enumerate(texts)
        if text.strip()
    ]


def _strip(rect: Rect, index: int, count: int) -> Rect:
    pitch = rect.height / count
    return rect._replace(top=rect.top + index * pitch, bottom=rect.top + (index + 1) * pitch)


def _line(line: Element) -> TextLine:
    """Editors correct the text of a line and leave its words as they were, so the line has the last say."""
    whole, words = _reading(line), [_reading(word) for word in line.iterfind("Word")]
    texts = whole.text.split()
    if texts and "".join(texts) != "".join("".join(word.text for word in words).split()):
        if len(texts) != len(words):
            return [whole]
        words = [
            word if word.text == text else Word(text, word.rect)
            for word, text in zip(words, texts, strict=True)
        ]
    for word in words:
        word.confidence = whole.confidence if word.confidence is None else word.confidence
    return line_of(words, whole.rect)
