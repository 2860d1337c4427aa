"""A work as a TEI P5 document, with each correction as a `choice` of `sic` and `corr`."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from kensan import __version__
from kensan.document import Line
from kensan.export.edition import EditedTable, Edition
from kensan.export.placing import Change, Correction, pieces
from kensan.report.corrections import CONFIRMED, PLACE, PROPOSED
from kensan.sheets import legible

_NAMESPACE = "http://www.tei-c.org/ns/1.0"
_CREDIT = {
    CONFIRMED: {"resp": "#reviewer", "cert": "high", "type": CONFIRMED},
    PROPOSED: {"resp": "#kensan", "cert": "medium", "type": PROPOSED},
}
_RESPONSIBLE = (
    ("kensan", "Corrections proposed by recomputation, and not confirmed", f"kensan {__version__}"),
    ("reviewer", "Corrections confirmed", "The reviewer"),
)
_METHOD = (
    "The reading of the source is kept in sic. Each corr is either confirmed by a person or only proposed."
)


def tei_document(edition: Edition) -> str:
    root = Element("TEI", xmlns=_NAMESPACE)
    _header(_child(root, "teiHeader"), edition)
    text = _child(root, "text")
    if edition.work.language:
        text.set("xml:lang", edition.work.language)
    _body(_child(text, "body"), edition)
    if edition.unplaced:
        _unplaced(_child(_child(text, "back"), "div", type="errata"), edition.unplaced)
    return legible(f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n')


def _child(parent: Element, tag: str, text: str = "", **attributes: str) -> Element:
    """Add an element on a line of its own. Not for use within text, where white space counts."""
    parent.text = "\n"
    element = SubElement(parent, tag, attributes)
    element.text, element.tail = text, "\n"
    return element


def _header(header: Element, edition: Edition) -> None:
    work = edition.work
    description = _child(header, "fileDesc")
    titles = _child(description, "titleStmt")
    _child(titles, "title", work.title or work.source)
    for key, task, name in _RESPONSIBLE:
        statement = _child(titles, "respStmt", **{"xml:id": key})
        _child(statement, "resp", task)
        _child(statement, "name", name)
    _child(_child(description, "publicationStmt"), "p", "Exported by kensan.")
    _child(_child(description, "sourceDesc"), "bibl", work.citation or work.source)
    practice = _child(_child(header, "encodingDesc"), "editorialDecl")
    _child(_child(practice, "correction", method="markup"), "p", _METHOD)


def _body(body: Element, edition: Edition) -> None:
    parts: list[tuple[tuple[int, int], EditedTable | int]] = [
        ((line.page or 0, _height(line)), index) for index, line in enumerate(edition.lines)
    ]
    parts += [((edited.table.page or 0, _top(edited)), edited) for edited in edition.tables]
    if edition.lines:
        parts.sort(key=lambda part: part[0])
    page = 0
    for (own_page, _), part in parts:
        if own_page != page:
            _child(body, "pb", n=str(page := own_page))
        if isinstance(part, EditedTable):
            _table(body, part)
        else:
            line = edition.lines[part]
            block = _child(body, "ab", **({"n": str(line.number)} if line.number else {}))
            _fill(block, line.text, edition.changes.get(part, ()))
    if not parts:
        _child(body, "ab")  # a body may not be empty


def _height(line: Line) -> int:
    return line.number or (line.box.top if line.box else 0)


def _top(edited: EditedTable) -> int:
    if not edited.table.cells.size:
        return 0
    place = edited.table.place(0, 0)
    return place.line or (place.box.top if place.box else 0)


def _table(body: Element, edited: EditedTable) -> None:
    cells, lines = edited.table.cells, edited.table.lines
    if not cells.size:
        return
    table = _child(body, "table", n=edited.name, rows=str(cells.shape[0]), cols=str(cells.shape[1]))
    if edited.title:
        _child(table, "head", edited.title)
    for r, texts in enumerate(cells.to_numpy().tolist()):
        row = _child(table, "row", n=str(r + 1 if lines is None else lines[r]))
        if r < edited.heading_rows:
            row.set("role", "label")
        for c, text in enumerate(texts):
            _fill(SubElement(row, "cell"), text, edited.changes.get((r, c), ()))


def _fill(element: Element, text: str, changes: Sequence[Change]) -> None:
    for piece, change in pieces(text, changes):
        if change:
            _choice(element, piece, change.corrected, change.correction)
        elif len(element):
            element[-1].tail = piece
        else:
            element.text = piece


def _choice(parent: Element, printed: str, corrected: str, correction: Correction) -> None:
    choice = SubElement(parent, "choice")
    SubElement(choice, "sic").text = printed
    SubElement(choice, "corr", _CREDIT[correction["status"]]).text = corrected
    if correction["note"]:
        SubElement(parent, "note", resp="#reviewer").text = correction["note"]


def _unplaced(division: Element, corrections: Sequence[Correction]) -> None:
    _child(division, "head", "Corrections that are not marked in the text")
    listed = _child(division, "list")
    for correction in corrections:
        where = ", ".join(f"{name} {correction[name]}" for name in PLACE if correction[name])
        _choice(
            _child(listed, "item", f"{where}: "), correction["printed"], correction["corrected"], correction
        )
