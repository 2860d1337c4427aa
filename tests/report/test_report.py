import csv
import re
from base64 import b64decode
from dataclasses import replace
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from kensan.check.decisions import Decision, Target
from kensan.check.findings import COLUMNS, as_findings
from kensan.check.result import Omission, Result, Section, Work
from kensan.document import Document, Readings, Table
from kensan.errors import InputError
from kensan.report import limits, write_report
from kensan.report.differences import mark_differences
from kensan.report.write import render_report

HOSTILE = '<img src="x" onerror="document.title=1">'


def finding(id_, row, column, printed, computed, verdict, **more):
    place = {
        "source": "book",
        "section": "squares",
        "table": 1,
        "line": 100 + row,
        "row": row,
        "column": column,
    }
    values = {"printed": printed, "computed": computed, "verdict": verdict, "rule": "n^2"}
    return place | values | {"id": id_, "entry": None if verdict == "ok" else id_} | more


def result_of(cells, findings, **more):
    table = Table(pd.DataFrame(cells), lines=np.arange(101, 101 + len(cells)))
    return Result(
        as_findings(pd.DataFrame(findings)),
        works=(Work("book", "平方表", "A table of squares, 1900.", "ja"),),
        sections=(Section("squares", "book", "Squares", tables=(table,), heading_rows=(1,)),),
        **more,
    )


@pytest.fixture
def squares():
    cells = [
        ["$n^\\circ$", "square"],
        ["11", "121 121"],
        ["12", "044"],
        ["13", "069"],
        ["14", "197"],
        ["15", ""],
    ]
    findings = [
        finding(1, 2, 2, "121", "121", "ok", units_off=-0.0),
        finding(2, 2, 2, "121", "1331", "slip", units_off=-1210, cause="digits dropped", working="11^3"),
        finding(3, 3, 2, "044", "144", "slip", units_off=-100, cause="0 for 1"),
        finding(4, 4, 2, "069", "169", "slip", units_off=-100, cause="0 for 1", entry=3),
        finding(5, 5, 2, "197", "196", "last_place", units_off=1),
        finding(6, 6, 2, "", "", "damaged", cause="lost"),
    ]
    gap = Omission("book", "16 to 19", "a leaf is missing", "gap", "squares", line=106)
    return result_of(
        cells, findings, omissions=(gap,), problems=(InputError("torn.csv", "the file is empty"),)
    )


def html_of(result, folder):
    return write_report(result, folder).read_text(encoding="utf-8")


def assert_links_resolve(html):
    ids = re.findall(r' id="([^"]+)"', html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#(?:\w+=)?([^"]+)"', html)) <= set(ids)


@pytest.mark.parametrize(
    ("printed", "computed", "expected"),
    [
        ("8404", "8494", ("84[0]4", "84[9]4")),
        ("2.244", "2.444", ("2.[2]44", "2.[4]44")),
        ("1243", "1234", ("12[43]", "12[34]")),
        ("124", "1234", ("124", "12[3]4")),
        ("二九公尺六", "二八公尺六", ("二[九]公尺六", "二[八]公尺六")),
        ("12", "", ("12", "")),
    ],
)
def test_differing_digits_are_marked(printed, computed, expected):
    sides = mark_differences(printed, computed)
    assert tuple("".join(f"[{t}]" if differs else t for t, differs in side) for side in sides) == expected


def test_small_wants_are_met_before_large_ones_share_the_rest():
    assert limits.share([100, 2, 50, 0], 22) == [10, 2, 10, 0]


def test_csv_has_every_value_whole_units_and_no_live_formula(squares, tmp_path):
    squares.findings.loc[2, ["cause", "units_off"]] = "=1+1", 1e20
    write_report(squares, tmp_path)
    rows = list(csv.DictReader((tmp_path / "findings.csv").read_text(encoding="utf-8").splitlines()))
    assert list(rows[0]) == list(COLUMNS)
    assert [row["units_off"] for row in rows] == ["0", "-1210", "1" + "0" * 20, "-100", "1", ""]
    assert (rows[2]["printed"], rows[2]["cause"]) == ("044", "'=1+1")


def test_a_run_is_one_entry_and_the_summary_counts_it_once(squares, opened):
    page = opened(squares)
    assert page.inner_text(".outcome") == "5 values checked: 2 errata, covering 3 values."
    assert page.locator(".for").all_inner_texts() == ["for 044 read 144", "for 121 read 1331"]
    assert page.locator("#findings details:not([open]) > summary").all_inner_texts() == [
        "and 1 more value from the same cause, to line 104",
        "Differences in the last place 1",
        "Damaged cells 1",
    ]
    page.click("text=What the verdicts mean")
    text = page.inner_text("main")
    for expected in ("11^3", "a leaf is missing", "torn.csv: the file is empty", "told from a misreading"):
        assert expected in text
    assert page.get_attribute(".work h2", "lang") == "ja"
    assert page.locator(".printed th").first.inner_text() == "n°"


def test_a_cell_and_its_folded_finding_lead_to_each_other(squares, opened):
    page = opened(squares)
    page.click(".printed a:has-text('069')")
    assert page.locator("tr:target").is_visible()
    page.click("tr:target a:text('line')")
    assert page.inner_text("a:target") == "069†"


def test_only_the_wrong_one_of_two_values_in_a_cell_is_marked(squares, tmp_path):
    html = html_of(squares, tmp_path)
    assert re.search(r'<td>121 <a class="flag slip"[^>]*>121<sup>', html)
    assert_links_resolve(html)


def test_a_narrow_screen_needs_no_sideways_scrolling(squares, opened):
    page = opened(squares)
    page.set_viewport_size({"width": 340, "height": 700})
    page.click(".members summary")
    assert page.evaluate("document.documentElement.scrollWidth") == 340


def test_text_from_a_document_a_file_name_or_a_note_stays_text(opened):
    texts = ("source", "section", "cause", "name", "rule", "working", "note", "correction", "as_read")
    rows = [
        finding(n, 2, 1, HOSTILE, HOSTILE + "4", verdict, decision=decision, **dict.fromkeys(texts, HOSTILE))
        for n, (verdict, decision) in enumerate(
            [("slip", "confirmed"), ("ok", "misread"), ("damaged", "")], 1
        )
    ]
    table = Table(pd.DataFrame([[HOSTILE], [HOSTILE]]), title=HOSTILE)
    section = Section(HOSTILE, HOSTILE, HOSTILE, tables=(table,), rules=(HOSTILE,), notes=(HOSTILE,))
    result = Result(
        as_findings(pd.DataFrame(rows)),
        works=(Work(HOSTILE, HOSTILE, HOSTILE, HOSTILE),),
        sections=(section, replace(section, key="another")),
        omissions=(Omission(HOSTILE, HOSTILE, HOSTILE),),
        problems=(InputError(HOSTILE, HOSTILE),),
        stale=(Decision(Target(HOSTILE, 1, None, None, None, None, HOSTILE), "misread", HOSTILE, HOSTILE),),
        notes=(HOSTILE,),
    )
    page = opened(result)
    page.goto(f"{page.url}#q={HOSTILE}")
    assert page.locator("img, [onerror]").count() == 0
    assert page.inner_text(".work h2") == page.inner_text(".finding q") == HOSTILE
    assert page.get_attribute(".printed", "data-source") == page.input_value("[name=q]") == HOSTILE


def test_only_a_served_page_may_call_its_server(squares):
    served = render_report(squares, head="<meta name='head'>", foot="<hr id='foot'>")
    assert "<meta name='head'>\n</head>" in served
    assert "<hr id='foot'>\n</body>" in served
    assert "connect-src 'self'" in served
    assert "'self'" not in render_report(squares)


def test_a_long_book_folds_its_sound_sections_and_what_was_left_alone(squares, opened):
    sound = tuple(Section(f"sum {n}", "book", f"Sum {n}", rules=(f"a + {n}",)) for n in range(30))
    left = tuple(Omission("book", f"equation {n}", "it has no numbers", line=n) for n in range(200))
    page = opened(replace(squares, sections=squares.sections + sound, omissions=left))
    assert page.locator(".section h3:visible").all_inner_texts() == ["Squares"]
    assert page.locator(".omissions li:visible").count() == 0
    page.click("text=30 sections with no errata")
    page.click("text=Not checked 200")
    assert page.locator(".rules:visible, .omissions li:visible").count() == 230


def test_anchors_do_not_depend_on_the_rest_of_the_run(squares, tmp_path):
    def anchors(findings):
        return re.findall(r'<li id="(f-\w+)"', html_of(replace(squares, findings=findings), tmp_path))

    later = squares.findings.iloc[2:]
    assert (
        anchors(later.assign(id=later["id"] + 50, entry=later["entry"] + 50)) == anchors(squares.findings)[:1]
    )


@pytest.mark.parametrize(
    "rows",
    [[], [finding(1, 1, 1, "?", "", "damaged")], [finding(1, 1, 1, "11", "", "ok", rule="")]],
    ids=["no values", "only damaged", "only givens"],
)
def test_a_run_that_checked_nothing_does_not_look_like_a_pass(rows, tmp_path):
    html = html_of(Result(as_findings(pd.DataFrame(rows))), tmp_path)
    assert "Nothing was checked</h1>" in html
    assert "no errata" not in html


def long_table(rows, wrong):
    findings = [
        finding(n, n + 1, 2, str(n * n + 50), str(n * n), "slip")
        if n in wrong
        else finding(n, n + 1, 2, str(n * n), str(n * n), "ok")
        for n in range(1, rows + 1)
    ]
    return result_of([["n", "square"], *([str(f["id"]), f["printed"]] for f in findings)], findings)


def test_a_very_large_table_shows_the_stretches_round_flagged_rows(tmp_path):
    html = html_of(long_table(20_000, {9_000}), tmp_path)
    assert re.findall(r'<td class="u">(\d+)', html) == ["1", "2", "3", "4", *map(str, range(8_998, 9_003))]
    assert "10 of its 20,001 rows" in html
    assert re.findall(r"([\d,]+) rows not shown", html) == ["8,993", "10,998"]


def test_what_does_not_fit_is_counted_and_leaves_no_dead_link(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ENTRIES", 10)
    monkeypatch.setattr(limits, "CELLS", 40)
    html = html_of(long_table(50, range(1, 51)), tmp_path)
    assert "Not listed here: 40 misprints" in html
    assert "Not shown: 31 rows with flagged values" in html
    assert_links_resolve(html)


def scanned(image_path):
    boxes = np.array(
        [[(c * 60, r * 20, c * 60 + 60, r * 20 + 20) for c in range(5)] for r in range(5)], np.int32
    )
    readings = Readings(boxes, np.ones((5, 5), np.float32), np.zeros((5, 5), bool))
    table = Table(pd.DataFrame([["7"] * 5] * 5), page=1, readings=readings)
    return Result(
        as_findings(pd.DataFrame([finding(1, 3, 3, "7", "9", "doubtful", line=None, page=1)])),
        works=(Work("book", document=Document("book", (table,), page_images={1: image_path})),),
        sections=(Section("squares", "book", "Squares", tables=(table,)),),
    )


def test_a_scanned_cell_is_shown_among_its_neighbours(tmp_path, opened):
    image = Image.new("L", (300, 100), 255)
    image.paste(0, (120, 40, 180, 60))
    image.save(tmp_path / "page.png")
    page = opened(scanned(tmp_path / "page.png"))
    crop = Image.open(BytesIO(b64decode(page.get_attribute(".crop img", "src").partition(",")[2])))
    assert crop.size == (3 * 60 + 8, 3 * 20 + 8)
    assert crop.getpixel((94, 34)) < 20 < 235 < crop.getpixel((34, 14))
    assert page.inner_text(".entries .where") == "p. 1, row 3, col. 3"


def test_a_lost_page_image_costs_only_the_picture(tmp_path):
    assert "For 1 scanned cell no picture" in html_of(scanned(tmp_path / "gone.png"), tmp_path)
