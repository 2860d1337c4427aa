"""Choosing a file's reader, by its first bytes, its suffix and its look."""

import re
from dataclasses import dataclass
from pathlib import Path

from kensan.document import Document, Line, Table
from kensan.errors import InputError
from kensan.files import read_bytes
from kensan.notation import DecimalMark
from kensan.read.decimals import with_decimal_mark
from kensan.read.decoding import decode
from kensan.read.delimited import find_delimiter, split_delimited
from kensan.read.grid import Grid, check_cells, counting_cells, is_data
from kensan.read.layout import tables_of_sheet
from kensan.read.options import ReadOptions
from kensan.read.prose import tables_in_text
from kensan.read.workbook import read_sheets

_DELIMITED = frozenset({".csv", ".tsv", ".tab"})
_WORKBOOKS = frozenset({".xlsx", ".xlsm"})
_MARKUP = frozenset({".html", ".htm", ".xhtml", ".tex"})
SUFFIXES = _DELIMITED | _WORKBOOKS | _MARKUP | {".txt", ".text", ".md", ".markdown", ".prn"}


@dataclass(frozen=True)
class Contents:
    """A file's rows before titles and spacing are taken out. Only a transcription has `text`."""

    grids: list[Grid]
    notes: tuple[str, ...]
    text: str = ""
    delimiter: str = ""
    decimal: DecimalMark = ""  # where a workbook's numbers leave no doubt of it


def read_text(path: Path, encoding: str = "") -> str:
    """Return the file's text with "\\n" line ends, whatever its encoding."""
    return decode(read_bytes(path), path, encoding)[0]


def read_document(path: Path, options: ReadOptions = ReadOptions()) -> Document:
    """Return the tables of a text file or workbook, and the lines of a transcription."""
    contents = read_contents(path, options)
    document = _document(path, contents)
    return with_decimal_mark(document, options.decimal or contents.decimal, contents.delimiter)


def _document(path: Path, contents: Contents) -> Document:
    if contents.text:
        tables = [grid.without_repeated_headings().table(n) for n, grid in enumerate(contents.grids, 1)]
        texts = contents.text.removesuffix("\n").split("\n")
        lines = tuple(map(Line, texts, range(1, len(texts) + 1)))
        return Document(str(path), tuple(tables), lines, notes=contents.notes)
    tables = [table for sheet in contents.grids for table in _sheet_tables(sheet)]
    if not tables:
        raise InputError(path, "every cell is empty")
    return Document(str(path), tuple(tables), notes=contents.notes)


def _sheet_tables(sheet: Grid) -> list[Table]:
    return [grid.table(number) for number, grid in enumerate(tables_of_sheet(sheet), 1)]


def read_contents(path: Path, options: ReadOptions) -> Contents:
    with counting_cells(path):
        contents = _contents(path, options)
        check_cells(sum(grid.cells.size for grid in contents.grids))
    return contents


def _contents(path: Path, options: ReadOptions) -> Contents:
    content, suffix = read_bytes(path), path.suffix.lower()
    if content.startswith(b"PK\x03\x04"):
        sheets = read_sheets(content, path, options.decimal)
        return Contents(sheets.grids, sheets.notes, decimal=sheets.decimal)
    text, notes = decode(content, path, options.encoding)
    if suffix in _WORKBOOKS:
        if not find_delimiter(text, least_share=0.5) and "<table" not in text.lower():
            raise InputError(path, "not an XLSX workbook, despite its name")
        notes += ("Not a workbook, despite its name, so read as text.",)
    if suffix in _DELIMITED and text.startswith("```"):  # pasted from Markdown with its fence
        text = re.sub(r"(?m)^```\w*$", "", text)
    delimiter = options.delimiter
    if not delimiter and suffix in _DELIMITED:
        delimiter = "\t" if suffix != ".csv" and "\t" in text else find_delimiter(text)
    if delimiter.strip(" "):
        return Contents([split_delimited(text, delimiter)], notes, delimiter=delimiter)
    grids = tables_in_text(text, markup=suffix in _MARKUP)
    if suffix in _DELIMITED:
        return Contents(grids or [split_delimited(text, "\t")], notes)
    if suffix not in _MARKUP and (found := _delimited_text(text, grids)):
        return Contents(tables_of_sheet(found[0]), notes, text, found[1])
    return Contents(grids, notes, text)


def _delimited_text(text: str, found: list[Grid]) -> tuple[Grid, str] | None:
    """Return the rows and the delimiter of a file that is CSV under another name."""
    delimiter = find_delimiter(text, least_share=0.75)
    if delimiter not in (",", ";") or (found and f"{delimiter} " not in text[:4096]):
        return None
    sheet = split_delimited(text, delimiter).without_blank_rows()
    rows = sheet.cells[:200]
    return (sheet, delimiter) if len(rows) > 1 and 2 * sum(map(is_data, rows)) >= len(rows) else None
