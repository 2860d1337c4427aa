"""Writing CSV and XLSX so that text stays text: `0.50` keeps its zero and nothing is a live formula."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from kensan.files import replacing
from kensan.notation import try_parse

LONGEST_SHEET_NAME = 27  # Excel allows 31 characters, and openpyxl appends a number to a repeated name
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_PLAIN_NUMBER = re.compile(r"[+-]?[\d.]*")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\']")


def legible(text: str) -> str:
    """Replace the control characters that XML cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def inert(text: str) -> str:
    """Quote text that a spreadsheet would run. Negative numbers and signed angles stay as they are."""
    if not text.startswith(_FORMULA_STARTS) or _PLAIN_NUMBER.fullmatch(text):
        return text
    return text if text[0] in "+-" and try_parse(text) else "'" + text


def _inert_column(column: pd.Series) -> pd.Series:
    if pd.api.types.is_numeric_dtype(column):
        return column
    risky = [text for text in column.unique() if isinstance(text, str) and text.startswith(_FORMULA_STARTS)]
    quoted = {text: safe for text in risky if (safe := inert(text)) != text}
    return column.astype(object).map(lambda text: quoted.get(text, text)) if quoted else column


def inert_frame(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the frame with `inert` applied to its headings and its text."""
    safe = pd.DataFrame({i: _inert_column(frame.iloc[:, i]) for i in range(frame.shape[1])})
    return safe.set_axis([inert(str(name)) for name in frame.columns], axis="columns")


def write_csv(path: Path, frame: pd.DataFrame, *, header: bool = True) -> None:
    with replacing(path) as scratch:
        inert_frame(frame).to_csv(scratch, index=False, header=header, lineterminator="\n", errors="replace")


@dataclass(frozen=True)
class Mark:
    """A cell's background as RRGGBB, and its comment."""

    colour: str
    comment: str = ""


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Iterable[Sequence[str]]
    marks: Mapping[tuple[int, int], Mark] = field(default_factory=dict)  # by row and column from 0


def write_xlsx(path: Path, sheets: Iterable[Sheet]) -> None:
    """Write a workbook in which every cell is text."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.comments import Comment
    from openpyxl.styles import Alignment, PatternFill

    workbook = Workbook(write_only=True)
    right = Alignment(horizontal="right")
    for sheet in sheets:
        name = _NOT_IN_SHEET_NAME.sub(" ", _NOT_IN_XML.sub("", sheet.name))
        page = workbook.create_sheet(name[:LONGEST_SHEET_NAME].strip() or "Sheet")
        for r, row in enumerate(sheet.rows):
            cells = [WriteOnlyCell(page, legible(text)) for text in row]
            for c, cell in enumerate(cells):
                cell.data_type, cell.number_format, cell.alignment = "s", "@", right
                if mark := sheet.marks.get((r, c)):
                    cell.fill = PatternFill("solid", fgColor=mark.colour)
                    if mark.comment:
                        cell.comment = Comment(legible(mark.comment), "kensan", height=120, width=300)
            page.append(cells)
    with replacing(path) as scratch:
        workbook.save(scratch)
