import datetime as dt

import pytest
from openpyxl import Workbook

from kensan.read import read_document
from kensan.read.cell_format import shown


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (0.5, "0.000", "0.500"),
        (7, "000", "007"),
        (0.301, ".0000", ".3010"),
        (2.675, "0.00", "2.68"),
        (0.1 + 0.2, "General", "0.3"),
        (0.00001, "General", "0.00001"),
        (3437.74677, "#,##0.00000", "3,437.74677"),
        (2.4749924, "0.000\\ 0000", "2.474 9924"),
        (-1.5, "0.00_);[Red](0.00)", "-1.50"),
        (-1.5, "+0.0;-0.0", "-1.5"),
        (1.5, "0.0##", "1.5"),
        (0.125, "0.0%", "12.5%"),
        (12345, "0.00E+00", "1.23E+04"),
        (1.25, "# ?/?", "1 1/4"),
        (1234431.7, '0"°"00"′"00.0"″"', "123°44′31.7″"),
        (dt.timedelta(hours=66, minutes=4, seconds=31.7), '[h]"°"mm"′"ss.0"″"', "66°04′31.7″"),
        (dt.time(5, 7), "h:mm", "5:07"),
        (dt.datetime(1938, 4, 1), "yyyy-mm-dd", "1938-04-01"),
    ],
)
def test_numbers_are_read_as_their_format_shows_them(value, number_format, text):
    assert shown(value, number_format) == text


def test_sheets_merged_headings_and_unsaved_formulas(tmp_path):
    book = Workbook()
    book.create_sheet("Blank")
    sheet = book.create_sheet("Sines")
    book.active.append(["n", "square"])
    book.active.append([2, "=A2^2"])
    for row in (["Table 5"], [], ["x", "sine"], [None, "nat", "log"], [30, 0.5, "9.69897"]):
        sheet.append(row)
    sheet.merge_cells("B3:C3")
    sheet["B5"].number_format = "0.0000"
    book.save(tmp_path / "book.xlsx")

    document = read_document(tmp_path / "book.xlsx")
    first, second = document.tables
    assert (first.page, first.cells.iat[1, 1]) == (1, "=A2^2")
    assert "B2" in document.notes[0]
    assert (second.page, second.title, second.lines.tolist()) == (3, "Table 5", [3, 4, 5])
    assert second.cells.to_numpy().tolist() == [
        ["x", "sine", ""],
        ["", "nat", "log"],
        ["30", "0.5000", "9.69897"],
    ]
