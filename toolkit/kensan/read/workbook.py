"""XLSX workbooks: a grid to a sheet, each cell as the sheet shows it."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from kensan.errors import InputError, KensanError
from kensan.limits import ENTITIES_REFUSED, UNPACKED_BYTES
from kensan.read.cell_format import shown
from kensan.read.grid import Grid, TooManyCells, check_cells

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_UNNAMED = re.compile(r"(?:sheet|tabelle|feuil|hoja|foglio|blad|工作表|シート) ?\d*", re.IGNORECASE)


def read_sheets(content: bytes, path: Path) -> tuple[list[Grid], tuple[str, ...]]:
    """Return the sheets, each titled by its name, and notes on what could not be read."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no figures
            return _read(content, path)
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


def _read(content: bytes, path: Path) -> tuple[list[Grid], tuple[str, ...]]:
    from openpyxl import load_workbook

    has_formulas = _inspect(content, path)
    values = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(content), read_only=True) if has_formulas else None
    grids, notes = [], []
    for page, sheet in enumerate(values.worksheets, 1):
        rows, unsaved = _rows(sheet, _formulas(formulas[sheet.title]) if formulas else {})
        title = "" if _UNNAMED.fullmatch(sheet.title) else sheet.title
        grids.append(replace(Grid.of(list(rows.values()), list(rows), title), page=page))
        if unsaved:
            notes.append(
                f"Sheet {sheet.title!r}: {len(unsaved)} formula(s), from {unsaved[0]} on, have no saved "
                "value and are left as text. Open the workbook in a spreadsheet and save it."
            )
        if rows and sheet.sheet_state != "visible":
            notes.append(f"Sheet {sheet.title!r} is hidden, and was read too.")
    return grids, tuple(notes)


def _formulas(sheet: Any) -> dict[tuple[int, int], str]:
    sheet.reset_dimensions()
    cells = (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f")
    return {(cell.row, cell.column): str(getattr(cell.value, "text", cell.value)) for cell in cells}


def _rows(sheet: Any, formulas: dict[tuple[int, int], str]) -> tuple[dict[int, list[str]], list[str]]:
    """Return the rows that hold anything, by number, and the addresses of formulas without a value."""
    sheet.reset_dimensions()  # some programs record a wrong size
    rows, unsaved, width = {}, [], 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        row = ["" if c.value is None else shown(c.value, c.number_format or "General") for c in cells]
        for column, cell in enumerate(cells if formulas else ()):
            # A formula that gave "" is saved with the type "str".
            if cell.value is None and cell.data_type != "str" and (number, column + 1) in formulas:
                row[column] = formulas[number, column + 1]
                unsaved.append(cell.coordinate)
        while row and not row[-1]:
            row.pop()
        if row:
            rows[number], width = row, max(width, len(row))
            check_cells(len(rows) * width)
    return rows, unsaved
