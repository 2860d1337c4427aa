"""A file gives the same findings however it was saved."""

import csv
import io
import math
import re
import unicodedata

import pytest
from openpyxl import Workbook

from kensan import api

HEADING = ["真數", "正弦 ±", "平方根", "平方"]
SPEC = 'title = "真數"\nrows = "n"\n[values]\nlogarithm = "log(n)"\nroot = "sqrt(n)"\nsquare = "n^2"\n'
ERRATA = [("202988", "202938"), ("10594", "10954"), ("16800", "16900")]
WORKSHEET = [
    ["line", "name", "printed", "formula", "note"],
    ["12", "a", "12.5", "", "真數"],
    ["12", "b", "34.25", "", ""],
    ["13", "c", "428.725", "a * b", ""],
    ["14", "d", "856.25", "2 * c", ""],
    ["15", "e", "843.75", "d - a", ""],
]


def table():
    rows = [[str(n), f"{math.log10(n):.5f}", f"{n**0.5:.3f}", str(n * n)] for n in range(101, 141)]
    rows[6][1], rows[19][2], rows[29][3] = "2.02988", "10.594", "16800"
    return [HEADING, *rows]


def delimited(rows, delimiter=",", ending="\n", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending, **dialect).writerows(rows)
    return text.getvalue()


def each_cell(rows, change):
    return [rows[0], *([change(cell) for cell in row] for row in rows[1:])]


def with_commas(cell):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", cell)


def full_width(cell):
    return cell.translate({ord(sign): ord(sign) + 0xFEE0 for sign in "0123456789.*-"})


def paged(rows):
    return [row for at, own in enumerate(rows) for row in ([rows[0], own] if at % 12 == 3 else [own])]


def encoded(encoding):
    return lambda rows: delimited(rows).encode(encoding, "ignore")


FORMS = {
    **{name: encoded(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    **{name: encoded(name) for name in ("shift_jis", "gb18030", "big5")},
    "crlf": lambda rows: delimited(rows, ending="\r\n"),
    "cr": lambda rows: delimited(rows, ending="\r"),
    "semicolons": lambda rows: delimited(rows, ";"),
    "tabs": lambda rows: delimited(rows, "\t"),
    "decimal commas": lambda rows: delimited(each_cell(rows, with_commas), ";"),
    "quoted decimal commas": lambda rows: delimited(each_cell(rows, with_commas)),
    "double quotes": lambda rows: delimited(rows, quoting=csv.QUOTE_ALL),
    "single quotes": lambda rows: delimited(rows, quoting=csv.QUOTE_ALL, quotechar="'"),
    "title": lambda rows: delimited([["Field book 3"], [], *rows]),
    "empty rows": lambda rows: delimited([*rows[:3], [], [""] * len(rows[0]), *rows[3:], []]),
    "empty columns": lambda rows: delimited([["", *row[:2], "", *row[2:], ""] for row in rows]),
    "ragged": lambda rows: "".join(
        ",".join(row).rstrip(",") + "," * (at % 3) + "\n" for at, row in enumerate(rows)
    ),
    "repeated heading": lambda rows: delimited(paged(rows)),
    "full width": lambda rows: delimited(each_cell(rows, full_width)),
}
forms = pytest.mark.parametrize("form", FORMS)


def saved(folder, content, name="file.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def workbook(folder, *sheets):
    """Cells that look like decimals are stored as numbers, with their places in the format."""
    book = Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            if number := re.fullmatch(r"\d+(\.\d+)?", cell.value or ""):
                cell.value, cell.number_format = float(cell.value), "0" + re.sub(r"\d", "0", number[1] or "")
        if rows[0][1:3] == ["Functions", None]:
            sheet.merge_cells("B1:D1")
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def errata(path, values=160, **options):
    result = api.check(path, **options)
    assert (result.problems, len(result.findings)) == ((), values)
    flagged = result.findings.loc[result.findings["verdict"] != "ok", ["printed", "computed"]]
    digits = flagged.map(lambda text: re.sub(r"\D", "", unicodedata.normalize("NFKC", text)))
    return list(digits.itertuples(index=False, name=None))


@forms
def test_a_table(form, tmp_path):
    path = saved(tmp_path, FORMS[form](table()))
    assert errata(path) == ERRATA
    assert errata(path, spec=saved(tmp_path, SPEC, "spec.toml")) == ERRATA


@forms
def test_a_worksheet(form, tmp_path):
    assert errata(saved(tmp_path, FORMS[form](WORKSHEET)), values=5) == [("428725", "428125")]


@forms
@pytest.mark.parametrize(("name", "compute"), [("traverse", api.traverse), ("network", api.adjust)])
def test_field_work(form, name, compute, examples, tmp_path):
    lines = (examples / f"{name}.csv").read_text().splitlines()
    rows = list(csv.reader(line for line in lines if not line.startswith("#")))
    expected = compute(examples / f"{name}.csv").points
    assert compute(saved(tmp_path, FORMS[form](rows))).points.equals(expected)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "shift_jis", "gb18030", "big5"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_a_spec(encoding, ending, tmp_path):
    text = SPEC.replace("\n", ending).replace("rows = ", "rows\u3000= ").replace("n^2", "n＊＊２")
    spec = saved(tmp_path, text.encode(encoding), "spec.toml")
    result = api.check(saved(tmp_path, delimited(table())), spec=spec)
    assert (result.sections[0].title, len(result.errata)) == ("真數", 3)


@pytest.mark.parametrize("mark", ["*", "†", " (a)", "¹", "※", "[1]", "ᵃ", "＊"])
def test_footnote_marks(mark, tmp_path):
    rows = table()
    for row, column in ((3, 0), (4, 1), (7, 1), (12, 2), (14, 3)):
        rows[row][column] += mark
    result = api.check(saved(tmp_path, delimited(rows))).findings
    assert len(result) == 160
    assert result.loc[result["verdict"] != "ok", "verdict"].tolist() == ["slip"] * 3


@pytest.mark.parametrize("ditto", ['"', "〃", "do.", "„", "''", "同"])
def test_ditto_marks(ditto, tmp_path):
    rows = [["n", "root"]] + [[str(n), f"{n**0.5:.1f}"] for n in range(101, 181)]
    rows = [[n, ditto if at and root == rows[at - 1][1] else root] for at, (n, root) in enumerate(rows)]
    rows[10][1] = "10.9"  # the root of 110 is 10.5, and the ditto under it repeats the misprint
    spec = saved(tmp_path, 'rows = "n"\nformula = "sqrt(n)"', "spec.toml")
    findings = api.check(saved(tmp_path, delimited(rows)), spec=spec).findings
    assert findings.loc[findings["verdict"] != "ok", "line"].tolist() == [11, 12]
    assert len(findings) == 160


def test_sheets_merged_headings_and_cell_formats(tmp_path):
    rows = table()
    first = [["n", "Functions", None, None], [None, *HEADING[1:]], *rows[1:]]
    assert errata(workbook(tmp_path, first, rows), values=320) == ERRATA * 2


def test_a_number_among_typed_decimal_commas(tmp_path):
    rows = each_cell(table(), with_commas)
    rows[21][2] = "11.000"
    assert errata(workbook(tmp_path, rows)) == ERRATA


def test_saying_comma_does_not_spoil_a_workbooks_numbers(tmp_path):
    assert errata(workbook(tmp_path, table()), decimal="comma") == ERRATA


def test_a_comma_that_could_be_either_is_reported_with_its_option(kensan, tmp_path):
    path = saved(
        tmp_path,
        delimited(
            [["n", "root"], *([str(n), f"{n**0.5:.3f}".replace(".", ",")] for n in range(2, 40))], "\t"
        ),
        "t.tsv",
    )
    spec = saved(tmp_path, 'rows = "n"\nformula = "1000 * sqrt(n)"', "spec.toml")
    said = kensan("check", path, "--spec", spec, "-o", tmp_path / "out").out
    advice = "1,414 is ambiguous, and was read as 1414. If it means 1.414, use --decimal comma."
    assert advice in said
    assert advice in (tmp_path / "out/index.html").read_text(encoding="utf-8")
    spec.write_text('rows = "n"\nformula = "sqrt(n)"')
    said = kensan("check", path, "--spec", spec, "--decimal", "comma", "-o", tmp_path / "out").out
    assert "76 values, 0 errata" in said
    assert "ambiguous" not in said


def test_distances_with_points_beside_coordinates_with_commas(examples, tmp_path):
    rows = list(csv.reader((examples / "network.csv").read_text().splitlines()))
    mixed = [[*row[:6], *map(with_commas, row[6:])] for row in rows]
    network = api.adjust(saved(tmp_path, delimited(mixed, ";")))
    assert network.points.equals(api.adjust(examples / "network.csv").points)
    assert any("--decimal comma" in note for note in network.notes)
