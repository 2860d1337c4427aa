"""Writing CSV and XLSX so that text stays text: `0.50` keeps its zero and nothing is a live formula."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, groupby, repeat
from pathlib import Path

import numpy as np
import pandas as pd

from kensan.files import replacing
from kensan.notation import try_parse

LONGEST_SHEET_NAME = 27  # Excel allows 31 characters, and openpyxl appends a number to a repeated name
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_QUOTED = ',"\r\n'
_ROWS_AT_ONCE = 20_000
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


def write_csv(path: Path, frame: pd.DataFrame, *, header: bool = True) -> None:
    """Write what pandas would, with `inert` text. pandas is too slow for millions of findings."""
    starts = range(0, len(frame) if frame.size else 0, _ROWS_AT_ONCE)
    heading = [pd.DataFrame([list(map(str, frame.columns))], dtype=object)] if header else []
    with (
        replacing(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        for part in chain(heading, (frame.iloc[start : start + _ROWS_AT_ONCE] for start in starts)):
            file.write("\n".join(_lines(part)) + "\n")


def _lines(frame: pd.DataFrame) -> Iterable[str]:
    columns: list[Iterable[str]] = []
    fields = (_fields(column) for _, column in frame.items())
    for is_constant, group in groupby(fields, lambda own: isinstance(own, str)):
        run = list(group)
        columns += [repeat(",".join(map(str, run)), len(frame))] if is_constant else run
    lines = map(",".join, zip(*columns, strict=True))
    return (line or '""' for line in lines) if frame.shape[1] == 1 else lines  # an empty line is no row


def _fields(column: pd.Series) -> str | list[str]:
    """Return the column's fields, or just one where all are the same."""
    if column.dtype == object:
        texts = column.tolist()
        with suppress(TypeError):  # not all text
            if isinstance(first := texts[0], str) and first == texts[-1] and texts.count(first) == len(texts):
                return _field(first)
            if _is_plain("\0" + "\0".join(texts)):
                return texts
    codes, values = pd.factorize(column)
    if pd.api.types.is_integer_dtype(column) or column.dtype == np.float64:
        fields = [*map(repr, values.to_numpy().tolist()), ""]
    else:
        fields = [*map(_field, values.to_numpy()), ""]
    # A missing value has the code -1.
    return fields[codes[0]] if (codes == codes[0]).all() else np.array(fields, dtype=object)[codes].tolist()


def _is_plain(joined: str) -> bool:
    starts = (f"\0{sign}" for sign in _FORMULA_STARTS if sign in joined)
    return not any(sign in joined for sign in chain(_QUOTED, starts))


def _field(value: object) -> str:
    text = inert(value) if isinstance(value, str) else str(value)
    return '"' + text.replace('"', '""') + '"' if any(sign in text for sign in _QUOTED) else text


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
