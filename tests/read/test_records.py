import csv

import pytest
from openpyxl import Workbook

from kensan.errors import InputError
from kensan.read import read_records

COLUMNS = {"name": ["測點"], "printed": ["as printed"], "formula": []}
ROWS = [
    ["# work: A, B"],
    ["ＮＡＭＥ", "As_Printed (m)"],
    ["a", "46° 12' 40\""],
    ["# next"],
    ["b", '"'],
    ["c", "43''"],
]


def raw(path, delimiter="\t"):
    path.write_text("\n".join(map(delimiter.join, ROWS)), encoding="utf-8")


def resaved(path):
    with path.open("w", encoding="utf-16", newline="") as file:
        csv.writer(file, "excel-tab").writerows([*row, ""][:2] for row in ROWS)


def workbook(path):
    book = Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in ROWS:
        sheet.append(row)
    book.save(path)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("a.tsv", raw),
        ("a.txt", raw),
        ("a.csv", lambda path: raw(path, ",")),
        ("a.tsv", resaved),
        ("a.txt", resaved),
        ("a.xlsx", workbook),
    ],
)
def test_records_in_any_format(tmp_path, name, write):
    write(tmp_path / name)
    frame = read_records(tmp_path / name, COLUMNS, ["name", "printed"])
    assert frame.to_dict("index") == {
        3: {"name": "a", "printed": "46° 12' 40\"", "formula": ""},
        5: {"name": "b", "printed": '"', "formula": ""},
        6: {"name": "c", "printed": "43''", "formula": ""},
    }
    assert frame.attrs["comments"] == [(1, "work: A, B"), (4, "next")]


@pytest.mark.parametrize(
    "text", ["| 測點 | printed |\n|--|--|\n| a | 1.0 |\n", "\nname   printed\na      1.0\n"]
)
def test_records_in_markdown_and_aligned_text(tmp_path, text):
    (tmp_path / "a.md").write_text(text, encoding="utf-8")
    assert read_records(tmp_path / "a.md", COLUMNS, ["name"]).loc[3].tolist() == ["a", "1.0", ""]


@pytest.mark.parametrize(
    ("heading", "message"),
    [("name,Prnted", "line 2: no column named 'printed'.*'Prnted'"), ("name,printed,name", "two columns")],
)
def test_wrong_headings(tmp_path, heading, message):
    (tmp_path / "a.csv").write_text(f"# note\n{heading}\na,1\n")
    with pytest.raises(InputError, match=message):
        read_records(tmp_path / "a.csv", COLUMNS, ["name", "printed"])
