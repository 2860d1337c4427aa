"""An OCR page's tables and running text."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

from kensan.ocr.cells import entries_of
from kensan.ocr.level import Level
from kensan.ocr.model import Block, Cell, Entry, Page, TextLine, Word, around, entry_of
from kensan.ocr.pieces import Piece, pieces_of
from kensan.ocr.rows import rows_of
from kensan.scan.phrases import Layout, Row, find_tables, is_data, is_figure, joined

_EQUATION = re.compile(r"(?:[^\W\d].*|[\d)] ?[-+−×÷*/] ?[\d(.].*)=\s*[-−+(]?\s*[\d.]")


class Found(NamedTuple):
    title: str
    entries: list[list[Entry]]

    @property
    def corner(self) -> tuple[float, float]:
        rect = around(entry.rect for row in self.entries for entry in row)
        return (rect.top, rect.left) if rect else (0, 0)


def lay_out(page: Page, count_cells: Callable[[int], None]) -> tuple[list[Found], list[Entry]]:
    """Return the tables from the top, and the other lines in reading order.

    `count_cells` is told the size of each table before it is made.
    """
    marked = [cells for cells in page.tables if not _holds_columns(cells)]
    blocks = page.blocks + [cell.lines for cells in page.tables if _holds_columns(cells) for cell in cells]
    lines = [line for block in blocks for line in block]
    running = [prose for block in blocks for prose in _in_paragraphs(block)]
    pieces = pieces_of(
        [[] if prose or _is_scrawl(line) else line for line, prose in zip(lines, running, strict=True)]
    )
    tables, loose = [], list[Row]()
    if pieces:
        level = Level.of(pieces)
        layouts, loose = find_tables(rows_of(pieces, page.rules, level))
        for layout in layouts:
            if _is_working(layout):
                loose += layout.rows
                continue
            count_cells(len(layout.rows) * len(layout.columns))
            tables.append(Found(layout.title, entries_of(layout, pieces, level)))
    text = _running_text(lines, pieces, loose)
    for cells in marked:
        entries = _marked_entries(cells, count_cells)
        tables.append(Found(_caption(entries, text), entries))
    return sorted(tables, key=lambda table: table.corner), text


def _is_scrawl(line: TextLine) -> bool:
    """An engine reads a rule across the page as a few short words, which would cut off the headings."""
    sure = [word.confidence for word in line if word.confidence is not None]
    text = "".join(word.text for word in line)
    is_unsure = bool(sure) and mean(sure) < 0.5
    return is_unsure and not any(map(str.isdigit, text)) and sum(map(str.isalpha, text)) <= 3 * len(line)


def _in_paragraphs(block: Block) -> list[bool]:
    """Paragraphs are set aside, or one that stands beside a table would become a column of it."""
    whole = around(word.rect for line in block for word in line)
    full = [bool(whole and _fills(line, whole.width)) for line in block]
    if sum(full) < 2:
        return [False] * len(block)
    worded = [not any(is_figure(word.text) for word in line[-1:]) for line in block]
    return [
        any(full[max(at - 1, 0) : at] + full[at + 1 : at + 2])
        if own
        else at > 1 and all(full[at - 2 : at]) and worded[at]
        for at, own in enumerate(full)
    ]


def _fills(line: TextLine, width: float) -> bool:
    texts, rects = " ".join(word.text for word in line).split(), [word.rect for word in line if word.rect]
    whole = around(rects)
    if not whole or len(texts) < 5 or whole.width < 0.85 * width or is_figure("".join(texts[-2:])):
        return False
    close = all(after.left - before.right < 2 * whole.height for before, after in pairwise(rects))
    return close and sum(any(map(str.isalpha, text)) for text in texts) > 0.6 * len(texts)


def _is_working(layout: Layout) -> bool:
    """Equations under one another line up too, but are read as text."""
    body = [row for row in layout.rows if is_data(row)]
    return sum(bool(_EQUATION.search(joined(row).text[:500])) for row in body) > len(body) / 2


def _running_text(lines: Sequence[TextLine], pieces: Sequence[Piece], loose: Sequence[Row]) -> list[Entry]:
    """Return the lines as the engine wrote them, less what is in tables, joining those that share a row."""
    free = {id(pieces[part].word) for row in loose for phrase in row for part in phrase.parts}
    tabled = {id(piece.word) for piece in pieces} - free
    kept = [[word for word in line if id(word) not in tabled] for line in lines]
    for number in {piece.line for piece in pieces}:  # nothing but rules and specks may be left of a line
        kept[number] = kept[number] if any(id(word) in free for word in kept[number]) else []
    for row in loose:
        first, *others = dict.fromkeys(pieces[part].line for phrase in row for part in phrase.parts)
        for number in others:
            kept[first] += kept[number]
            kept[number] = []
    return [_line_entry(words) for words in kept if words]


def _line_entry(words: Sequence[Word]) -> Entry:
    return entry_of(
        " ".join(" ".join(word.text for word in words).split()), (word.rect for word in words), words
    )


def _holds_columns(cells: Sequence[Cell]) -> bool:
    """Say whether the cells follow only the printed rules, with many rows of figures in each."""
    figures = [sum(is_figure("".join(word.text for word in line)) for line in cell.lines) for cell in cells]
    placed = all(word.rect for cell in cells for line in cell.lines for word in line)
    return placed and sum(count for count in figures if count > 2) > sum(figures) / 2


def _marked_entries(cells: Sequence[Cell], count_cells: Callable[[int], None]) -> list[list[Entry]]:
    """A cell that spans others stands in the first place it covers. Empty rows and columns are left out."""
    words: dict[tuple[int, int], list[Word]] = defaultdict(list)
    for cell in cells:
        for line in cell.lines:
            words[cell.row, cell.column] += line
    rows, columns = (sorted({place[axis] for place in words}) for axis in (0, 1))
    count_cells(len(rows) * len(columns))
    rects = {(cell.row, cell.column): cell.rect for cell in cells}
    entries = [[_line_entry(words.get((row, column), ())) for column in columns] for row in rows]
    return [
        [
            entry._replace(rect=entry.rect or rects.get((row, column)))
            for column, entry in zip(columns, own, strict=True)
        ]
        for row, own in zip(rows, entries, strict=True)
    ]


def _caption(entries: Sequence[Sequence[Entry]], text: Sequence[Entry]) -> str:
    table = around(entry.rect for row in entries for entry in row)
    above = [
        (table.top - rect.bottom, line.text)
        for line in text
        if table and (rect := line.rect) and rect.left < table.right and table.left < rect.right
        if -0.5 * rect.height < table.top - rect.bottom < 4 * rect.height
    ]
    return min(above)[1] if above else ""
