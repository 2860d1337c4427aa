"""Square roots are from Barlow's tables; each test spoils some of them."""

import csv
import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook

from kensan import api
from kensan.check.decisions import Decision, Target

TEI = {"": "http://www.tei-c.org/ns/1.0"}
ROOTS = 'rows = "n"\nformula = "sqrt(n)"\n'
RIGHT = ["1.4142", "1.7321", "2.0000", "2.2361", "2.4495", "2.6458", "2.8284", "3.0000", "3.1623", "3.3166"]
SPOILT = ["1.4742", "1.7321", "2.0000", "2.2861", "2.4495", "2.6958", "2.8285", "3.0000", "3.7623", "3.3166"]


def roots(values):
    return "n,root\n" + "".join(f"{n},{value}\n" for n, value in enumerate(values, 2))


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def choices(path):
    found = ElementTree.parse(path).iterfind(".//choice", TEI)
    return [(sic.text, corr.text, corr.get("resp"), corr.get("cert")) for sic, corr in found]


@pytest.fixture
def reviewed(checked, decide):
    folder = checked(roots(SPOILT), ROOTS)
    decide(folder, "1.4742", "confirmed", note="Also in the second edition")
    decide(folder, "2.2861", "misread", "2.2361")
    decide(folder, "2.6958", "accepted")
    return folder


def test_every_format_tells_confirmed_from_proposed(reviewed, kensan):
    run = kensan("export", reviewed)
    out = reviewed / "export"
    assert (run.status, run.out.splitlines()[0]) == (0, "1 table, 2 corrections (1 confirmed, 1 proposed)")

    printed = [*SPOILT[:3], "2.2361", *SPOILT[4:]]
    corrected = ["1.4142", *printed[1:8], "3.1623", "3.3166"]
    for name, values in (("printed", printed), ("corrected", corrected)):
        assert (out / name / "table-t1.csv").read_text() == roots(values)
        cells = load_workbook(out / f"{name}.xlsx").worksheets[0]["B"][1:]
        assert [cell.value for cell in cells] == values
        assert [cell.comment.text for cell in cells if cell.comment] == [
            "For 1.4742 read 1.4142. Confirmed: 7 for 1. Note: Also in the second edition",
            "For 3.7623 read 3.1623. Proposed, not confirmed: 7 for 1.",
        ]
        assert len({cells[index].fill.fgColor.rgb for index in (0, 1, 8)}) == 3

    assert (out / "errata.md").read_text().splitlines()[-4:] == [
        "| Line | Column | For | Read | Status | Cause | Note |",
        "|---|---|---|---|---|---|---|",
        "| 2 | 2 | 1.4742 | 1.4142 | confirmed | 7 for 1 | Also in the second edition |",
        "| 10 | 2 | 3.7623 | 3.1623 | proposed | 7 for 1 |  |",
    ]
    assert '<td class="read">3.1623</td><td class="status">proposed</td>' in (out / "errata.html").read_text()
    assert choices(out / "tei" / "table.xml") == [
        ("1.4742", "1.4142", "#reviewer", "high"),
        ("3.7623", "3.1623", "#kensan", "medium"),
    ]
    record = json.loads((out / "export.json").read_text())
    assert (record["format"], record["version"]) == ("kensan-export", 1)
    assert [(each["line"], each["page"], each["status"]) for each in record["corrections"]] == [
        (2, None, "confirmed"),
        (10, None, "proposed"),
    ]
    assert [each["kind"] for each in record["decisions"]] == ["confirmed", "misread", "accepted"]
    assert [row[1] for row in record["works"][0]["tables"][0]["corrected"][1:]] == corrected


def test_confirmed_only_takes_the_persons_own_correction(reviewed, decide, kensan, tmp_path):
    decide(reviewed, "2.8285", "confirmed", "2.82843")
    kensan("export", reviewed, "--confirmed-only", "--format", "csv", "-o", tmp_path / "out")
    assert [row[6:9] for row in rows(tmp_path / "out" / "corrections.csv")[1:]] == [
        ["1.4742", "1.4142", "confirmed"],
        ["2.8285", "2.82843", "confirmed"],
    ]
    assert rows(tmp_path / "out" / "corrected" / "table-t1.csv")[9] == ["10", "3.7623"]
    assert {path.suffix for path in (tmp_path / "out").rglob("[!.]*.*")} == {".csv"}


def test_a_stale_decision_is_kept_and_not_applied(reviewed, checked, kensan):
    checked(roots(["1.4942", *SPOILT[1:]]), ROOTS)
    assert "1 stale decision not applied" in kensan("export", reviewed).out
    record = json.loads((reviewed / "export" / "export.json").read_text())
    assert [each["note"] for each in record["stale_decisions"]] == ["Also in the second edition"]
    assert {each["status"] for each in record["corrections"]} == {"proposed"}


@pytest.mark.parametrize(
    ("text", "spec", "wrong", "right"),
    [
        pytest.param(
            "n,powers\n11,121 1331\n12,144 1728\n13,169 169\n14,196 2744\n",
            'rows = "n"\nsplit = true\n[values]\nsquare = "n^2"\ncube = "n^3"\n',
            "169 169",
            "169 2197",
            id="the second of two like values in a cell",
        ),
        pytest.param(
            "n,log\n20,1.3010\n21,222\n22,484\n23,617\n24,802\n",
            'rows = "n"\nformula = "log(n)"\nabbreviated = true\n',
            "484",
            "424",
            id="omitted leading digits",
        ),
        pytest.param(
            "angle,sine\n2,0349\n3,0523\n4,0898\n5,0872\n",
            'rows = "angle"\nformula = "sin(angle)"\nimplied_places = 4\n',
            "0898",
            "0698",
            id="an implied point",
        ),
        pytest.param(
            "n,d,m\n1,0,25\n2,,50\n3,1,15\n4,,10\n5,2,5\n6,,30\n",
            'rows = "n"\njoin = ["2-3"]\nformula = "n * 25 / 60"\nnotation = "angle"\n',
            "4,,10",
            "4,,40",
            id="joined columns",
        ),
    ],
)
def test_a_correction_keeps_the_printed_notation(checked, tmp_path, text, spec, wrong, right):
    api.export(checked(text, spec), tmp_path / "out", formats="csv")
    assert (tmp_path / "out" / "printed" / "table-t1.csv").read_text() == text
    assert (tmp_path / "out" / "corrected" / "table-t1.csv").read_text() == text.replace(wrong, right)


def test_running_text_is_corrected_in_its_line(checked, decide, tmp_path):
    folder = checked("Then 125 + 250 = 875 feet.\n\nAlso 312 + 425 = 787 feet.\n", name="sums.txt")
    decide(folder, "787", "misread", "737")
    api.export(folder, tmp_path / "out")
    path = tmp_path / "out" / "tei" / "sums.xml"
    assert choices(path) == [("875", "375", "#kensan", "medium")]
    assert [list(line.itertext()) for line in ElementTree.parse(path).iterfind(".//ab", TEI)] == [
        ["Then 125 + 250 = ", "875", "375", " feet."],
        ["Also 312 + 425 = 737 feet."],
    ]


def test_unchecked_tables_and_inputs_of_one_name_are_all_exported(tmp_path):
    for folder, name, count in (("a", "T.csv", "17"), ("b", "t.csv", "4")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / name).write_text(f"town,mills\nYork,{count}\nHull,9\n")
    exported = api.export(api.check([tmp_path / "a", tmp_path / "b"]), tmp_path / "out")
    assert {name: table.loc[2, 2] for name, table in exported.corrected.items()} == {
        "T-t1": "17",
        "t-2-t1": "4",
    }
    assert len({str(path).casefold() for path in exported.files}) == len(exported.files) == 12


def test_a_misprint_may_be_confirmed_in_a_cell_that_nothing_checked(tmp_path):
    path = tmp_path / "mills.csv"
    path.write_text("town,mills\nYrok,17\nHull,9\n")
    confirmed = Decision(Target(str(path), 2, None, 1, 2, 1, "Yrok"), "confirmed", "York")
    exported = api.export(replace(api.check(path), decisions=(confirmed,)), tmp_path / "out")
    assert exported.corrected["mills-t1"].loc[2, 1] == "York"
    assert "| 2 | 1 | Yrok | York | confirmed |" in (tmp_path / "out" / "errata.md").read_text()


def test_text_stays_text(checked, decide, tmp_path):
    text = roots(SPOILT).replace("n,root", "=1+1,<script>x</script>").replace("1.4742", "-1.4142")
    folder = checked(text, ROOTS, name="=<img src=x>&[a](b).csv")
    decide(folder, "-1.4142", "confirmed", "-0° 30′", note="@SUM(1)|<img src=x>\x01\n# [a](b)")
    decide(folder, "2.2861", "confirmed", "=2+2")
    out = tmp_path / "out"
    files = api.export(folder, out).files

    [table] = (out / "corrected").iterdir()
    assert [rows(table)[0][0], rows(table)[1][1], rows(table)[4][1]] == ["'=1+1", "-0° 30′", "'=2+2"]
    first = dict(zip(*rows(out / "corrections.csv")[:2], strict=True))
    assert (first["printed"], first["note"][:5]) == ("-1.4142", "'@SUM")
    workbook = load_workbook(out / "corrected.xlsx")
    assert {cell.data_type for sheet in workbook for row in sheet for cell in row if cell.value} == {"s"}

    tei = ElementTree.parse(next(path for path in files if path.suffix == ".xml"))
    assert tei.findtext(".//title", namespaces=TEI) == "=<img src=x>&[a](b).csv"
    assert tei.findtext(".//note", namespaces=TEI) == "@SUM(1)|<img src=x>\ufffd\n# [a](b)"
    markdown = (out / "errata.md").read_text()
    assert r"## =\<img src=x\>\&\[a\](b).csv" in markdown
    assert "| \\@SUM(1)\\|\\<img src=x\\>\ufffd \\# \\[a\\](b) |" in markdown
    notebook = api.check(next(tmp_path.glob("=*")), spec=tmp_path / "spec.toml", out=folder)._repr_html_()
    for page in ((out / "errata.html").read_text(), notebook):
        assert "&lt;img src=x&gt;" in page
        assert not any(live in page for live in ("<img", "<script", "\x01"))


def test_an_input_is_never_overwritten(checked, kensan, tmp_path):
    folder = checked(roots(RIGHT), ROOTS, name="corrections.csv")
    run = kensan("export", folder, "-o", tmp_path)
    assert run.status == 2
    assert "would overwrite this input" in run.err
    assert (tmp_path / "corrections.csv").read_text() == roots(RIGHT)


def test_bad_arguments_are_named(checked, kensan, tmp_path):
    run = kensan("export", tmp_path / "nowhere")
    assert run.status == 2
    assert "nowhere" in run.err
    assert "no format 'pdf'" in kensan("export", checked(roots(RIGHT), ROOTS), "--format", "pdf").err


def test_every_erratum_of_the_corpus_changes_one_cell_or_part_of_one(corpus_result):
    exported = api.export(corpus_result)
    changed = sum((table != exported.printed[name]).sum().sum() for name, table in exported.corrected.items())
    place = ["section", "table", "row", "column"]
    errata = corpus_result.errata
    in_tables = errata[errata["row"].notna()]
    assert exported.corrections["applied"].all()
    assert changed == len(in_tables.drop_duplicates(place)) + len(errata) - len(in_tables)
