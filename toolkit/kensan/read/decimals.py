"""Settling a document's decimal mark, so that `1,234` is read as the rest of the file shows."""

import re
from collections.abc import Sequence
from dataclasses import replace

from kensan.document import Document, Table
from kensan.notation import DecimalMark, Marks, mark_doubt

_SAMPLED_CELLS = 10_000
_SAMPLED_LINES = 5000
_FEWEST_ROWS = 50
_WORDS = re.compile(r"[^\W\d_]{3}")


def with_decimal_mark(document: Document, stated: DecimalMark = "", delimiter: str = "") -> Document:
    """Give each table the mark that the user states, or else that it or the rest of the file shows."""
    if stated:
        tables = tuple(replace(table, decimal=stated) for table in document.tables)
        return replace(document, tables=tables, decimal=stated)
    samples = [_sample(table) for table in document.tables]
    prose = _prose(document)
    if not any("," in text or "，" in text for text in (*prose, *(" ".join(c) for s in samples for c in s))):
        return document
    columns = [[Marks.of(column) for column in sample] for sample in samples]
    in_prose = Marks.of(prose)
    every = [column for own in columns for column in own]
    whole = Marks.together([in_prose, *every]).mark_between(delimiter)
    if whole == "." and any(column.mark == "," for column in every):
        whole = ""  # the file has both, so neither speaks for the rest
    settled = [_settled(own, whole, delimiter) for own in columns]
    tables = tuple(
        replace(table, decimal=mark) for table, (mark, _) in zip(document.tables, settled, strict=True)
    )
    doubts = [doubt for _, doubt in settled if doubt]
    if not whole and in_prose.open_commas:
        doubts.append(mark_doubt(in_prose.open_commas[0], "."))
    return replace(document, tables=tables, decimal=whole, decimal_doubt=next(iter(doubts), ""))


def _sample(table: Table) -> list[list[str]]:
    """Return the figures of each column, from rows spread over the whole table."""
    rows = max(_SAMPLED_CELLS // max(table.cells.shape[1], 1), _FEWEST_ROWS)
    step = (len(table.cells) // rows) | 1  # odd, so as not to fall in with the round arguments
    columns = table.cells.iloc[::step].to_numpy(dtype=object).T.tolist()
    return [[text for text in column if text and not _WORDS.match(text)] for column in columns]


def _prose(document: Document) -> list[str]:
    lines = document.lines[:: len(document.lines) // _SAMPLED_LINES + 1]
    tables = document.tables if lines else ()
    tabled = {line for table in tables if table.lines is not None for line in table.lines.tolist()}
    return [line.text for line in lines if line.number not in tabled]


def _settled(columns: Sequence[Marks], whole: DecimalMark, delimiter: str) -> tuple[DecimalMark, str]:
    """Return a table's mark, or "" to leave it to each column, and a note if it is a guess."""
    mark = Marks.together(columns).mark_between(delimiter) or whole
    if mark == "," and not any(column.points > column.commas for column in columns):
        pointed = [column.open_points[0] for column in columns if column.open_points and not column.commas]
        if not pointed:
            return ",", ""
        if delimiter == ";":
            return ",", mark_doubt(pointed[0], ",")
    unsettled = [column.open_commas[0] for column in columns if column.open_commas and not column.mark]
    is_plain = mark == "." and not any(column.mark == "," for column in columns)
    return "", mark_doubt(unsettled[0], ".") if unsettled and not is_plain else ""
