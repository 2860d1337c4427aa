"""XLSX workbooks: a grid to a sheet, each cell as the sheet shows it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from kensan.errors import InputError, KensanError
from kensan.limits import ENTITIES_REFUSED, UNPACKED_BYTES
from kensan.notation import DecimalMark, Marks
from kensan.read.cell_format import shown
from kensan.read.grid import Grid, TooManyCells, check_cells

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_COMMA_IN_FIGURES = re.compile(r"\d[,，]\d")
_LAST_ROW = 2**20  # that a workbook can have
_SWAPPED_MARKS = str.maketrans(".,", ",.")
_UNNAMED = re.compile(r"(?:sheet|tabelle|feuil|hoja|foglio|blad|工作表|シート) ?\d*", re.IGNORECASE)


class Sheets(NamedTuple):
    grids: list[Grid]  # each titled by its sheet's name
    notes: tuple[str, ...]
    decimal: DecimalMark  # where the numbers leave no doubt of it


def read_sheets(content: bytes, path: Path, decimal: DecimalMark = "") -> Sheets:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no figures
            return _read(content, path, decimal)
    except (KensanError, TooManyCells):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
        raise InputError(path, f"not a readable XLSX workbook ({error}). Save it again.") from error


def _inspect(content: bytes, path: Path) -> bool:
    """Refuse an archive that must not be opened, and say whether the workbook has formulas."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        if not any(name.startswith("xl/") and name.endswith(".xml") for name in names):
            raise InputError(path, "this archive is not an XLSX workbook. Save it as XLSX, CSV or text.")
        UNPACKED_BYTES.check(sum(member.file_size for member in archive.infolist()), path)
        has_formulas = False
        for name in (name for name in names if name.endswith((".xml", ".rels"))):
            part = archive.read(name)
            if b"<!ENTITY" in part.replace(b"\0", b""):  # without the zeros, UTF-16 reads as ASCII
                raise InputError(path, ENTITIES_REFUSED, name)
            has_formulas |= "worksheets/" in name and bool(_FORMULA.search(part))
        return has_formulas


def _read(content: bytes, path: Path, stated: DecimalMark) -> Sheets:
    from openpyxl import load_workbook

    has_formulas = _inspect(content, path)
    values = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(content), read_only=True) if has_formulas else None
    sheets = [_Sheet(each, _formulas(formulas[each.title]) if formulas else {}) for each in values.worksheets]
    typed = [text for sheet in sheets for text in sheet.typed_with_commas]
    pointed = sum(sheet.pointed for sheet in sheets)
    # A number has no decimal mark of its own, so it takes that of the figures typed beside it.
    mark = stated or (Marks.of(typed).mark if len(typed) > pointed else "")
    if mark == "," and any(sheet.pointed or sheet.grouped for sheet in sheets):
        sheets = [_Sheet(sheet.source, sheet.formulas, comma=True) for sheet in sheets]
    grids = [sheet.grid(page) for page, sheet in enumerate(sheets, 1)]
    notes = tuple(note for sheet in sheets for note in sheet.notes())
    return Sheets(grids, notes, "." if not typed and any(sheet.grouped for sheet in sheets) else "")


def _numbered_rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs record a wrong size
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _LAST_ROW:  # openpyxl would make up every empty row on the way
            raise ValueError(f"sheet {sheet.title!r} has a row past {_LAST_ROW:,}")
        yield number, cells


def _formulas(sheet: Any) -> dict[tuple[int, int], str]:
    cells = (cell for _, row in _numbered_rows(sheet) for cell in row if cell.data_type == "f")
    return {(cell.row, cell.column): str(getattr(cell.value, "text", cell.value)) for cell in cells}


class _Sheet:
    def __init__(self, source: Any, formulas: dict[tuple[int, int], str], *, comma: bool = False) -> None:
        self.source, self.formulas, self._comma = source, formulas, comma
        self.typed_with_commas: list[str] = []
        self.pointed = self.grouped = 0  # numbers shown with a decimal point, and with thousands parted
        self._rows: dict[int, list[str]] = {}
        self._unsaved: list[str] = []  # the addresses of formulas without a value
        from openpyxl.cell.read_only import EMPTY_CELL

        width = 0
        for number, cells in _numbered_rows(source):
            row = ["" if cell is EMPTY_CELL else self._text(cell) for cell in cells]
            while row and not row[-1]:
                row.pop()
            if row:
                self._rows[number], width = row, max(width, len(row))
                check_cells(len(self._rows) * width)

    def _text(self, cell: Any) -> str:
        # A formula that gave "" is saved with the type "str".
        if cell.value is None and cell.data_type != "str" and (cell.row, cell.column) in self.formulas:
            self._unsaved.append(cell.coordinate)
            return self.formulas[cell.row, cell.column]
        text = shown(cell.value, cell.number_format or "General")
        if isinstance(cell.value, str):
            if _COMMA_IN_FIGURES.search(text):
                self.typed_with_commas.append(text)
            return text
        self.pointed += "." in text
        self.grouped += "," in text
        return text.translate(_SWAPPED_MARKS) if self._comma else text

    def grid(self, page: int) -> Grid:
        title = "" if _UNNAMED.fullmatch(self.source.title) else self.source.title
        return replace(Grid.of(list(self._rows.values()), list(self._rows), title), page=page)

    def notes(self) -> Iterator[str]:
        if self._unsaved:
            yield (
                f"Sheet {self.source.title!r}: {len(self._unsaved)} formula(s), from {self._unsaved[0]} on, "
                "have no saved value and are left as text. Open the workbook in a spreadsheet and save it."
            )
        if self._rows and self.source.sheet_state != "visible":
            yield f"Sheet {self.source.title!r} is hidden, and was read too."
