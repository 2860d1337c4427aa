"""A cell that disagrees is read again: a misprint is an erratum, and a misreading is doubtful."""

from dataclasses import replace

import pandas as pd
import pytest
from PIL import Image

from kensan import api
from kensan.check.judge import judge
from kensan.check.second_reading import read_again
from kensan.check.specs import compare_tables, load_spec
from kensan.document import Document, Table
from kensan.scan import ScanOptions
from kensan.scan.sample import render_page

HEADINGS = ["Number", "Square"]
FIRST = [HEADINGS, ["21", "441"], ["22", "484"], ["23", "579"], ["24", "576"]]  # 23² is 529
SECOND = [HEADINGS, ["26", "676"], ["27", "729"], ["28", "784"], ["29", "841"]]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    for name, rows in (("1.png", FIRST), ("2.png", SECOND)):
        render_page(rows, "Squares", folder / name)
    with Image.open(folder / "1.png") as first, Image.open(folder / "2.png") as second:
        first.save(folder / "book.tif", save_all=True, append_images=[second])
    (folder / "squares.toml").write_text('rows = "n"\nformula = "n^2"\n')
    return api.check(folder / "book.tif", spec=folder / "squares.toml"), load_spec(folder / "squares.toml")


def flagged(result):
    found = result.findings[result.findings["verdict"] != "ok"]
    return found[["page", "printed", "verdict", "cause"]].to_numpy().tolist()


def rechecked(book, row, text, doubtful):
    """Check the book as if a cell of its first page had been read otherwise."""
    result, spec = book
    document = result.works[0].document
    first, second = document.tables
    cells, doubts = first.cells.copy(), first.readings.doubtful.copy()
    cells.iat[row, 1], doubts[row, 1] = text, doubtful
    first = replace(first, cells=cells, readings=replace(first.readings, doubtful=doubts))
    document = replace(document, tables=(first, second))
    return flagged(judge([read_again(compare_tables(spec, document), document, ScanOptions(), {}, {})]))


def test_table_over_two_pages_is_checked_as_one(book):
    result, _ = book
    assert [len(section.tables) for section in result.sections] == [2]
    assert flagged(result) == [[1, "579", "slip", "7 for 2"]]
    assert [
        "1 argument is missing" in omission.reason for omission in result.omissions if omission.kind == "gap"
    ] == [True]


def test_page_without_headings_runs_on_from_the_one_before(tmp_path):
    rows = [[str(a), *(str(a * b) for b in (12, 13, 14))] for a in range(21, 29)]
    rows[6][2] = "381"  # 27 × 13 is 351
    parts = [[["a", "12", "13", "14"], *rows[:4]], rows[4:]]
    tables = tuple(Table(pd.DataFrame(part, dtype=object), page=page) for page, part in enumerate(parts, 1))
    (tmp_path / "products.toml").write_text('rows = "a"\ncolumns = "b"\nformula = "a * b"\n')
    result = judge([compare_tables(load_spec(tmp_path / "products.toml"), Document("book.pdf", tables))])
    assert (flagged(result), result.omissions) == ([[2, "381", "slip", "8 for 5"]], ())


@pytest.mark.parametrize("misread", ["434", "48.4", "4841"])
def test_misreading_is_doubtful_and_keeps_its_text(book, misread):
    assert rechecked(book, 2, misread, doubtful=False)[0] == [1, misread, "doubtful", "also read as 484"]


def test_unsure_reading_that_all_others_confirm_is_an_erratum(book):
    assert rechecked(book, 3, "579", doubtful=True) == [[1, "579", "slip", "7 for 2"]]


def test_works_without_tesseract(book, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert [verdict for _, _, verdict, _ in rechecked(book, 2, "434", doubtful=False)] == ["doubtful", "slip"]


def test_real_misprint_is_firm(shared, examples):
    """French, Farm Drainage (1860), page 216, prints 2.244 for 2.444."""
    result = api.check(shared / "scans/books/french1860-p216-earthwork.png", spec=examples / "earthwork.toml")
    assert result.errata[["printed", "computed"]].to_numpy().tolist() == [["2.244", "2.444"]]
