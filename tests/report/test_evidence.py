import re
from base64 import b64decode
from io import BytesIO
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from kensan.check.example import Example, Shown, ShownStep
from kensan.check.findings import Verdict, as_findings
from kensan.check.result import Result, Section, Work
from kensan.document import Box, Document, Line, Place, Table
from kensan.report import limits
from kensan.report.confusions import digit_confusions
from kensan.report.differences import mark_differences
from kensan.report.evidence import gather_evidence
from kensan.report.excerpts import of_cell
from kensan.report.mathml import typeset
from kensan.report.plots import plot_table
from kensan.report.source_line import line_round
from kensan.report.write import render_report


def slips(*rows):
    common = {"source": "book", "section": "sums", "verdict": "slip", "rule": "a + b"}
    return as_findings(pd.DataFrame([common | {"id": n, "entry": n} | row for n, row in enumerate(rows, 1)]))


def prose(lines, findings, **more):
    document = Document("book", lines=tuple(lines), **more)
    return Result(findings, (Work("book", document=document),), (Section("sums", "book", "Sums"),))


def shown(line, printed):
    return "".join(f"[{text}]" if marked else str(text) for text, marked in line_round(line, printed))


@pytest.mark.parametrize(
    ("printed", "computed", "expected"),
    [
        ("-3,821.905", "-38,231.905", ("-3,821.905", "-38,2[3]1.905")),
        ("1,234,567", "123,457", ("1,234,5[6]7", "123,457")),
        ("12.345", "123.45", ("12[.]345", "123[.]45")),
        ("0.4771", "-0.4771", ("0.4771", "[-]0.4771")),
        ("9°15′20″", "19°15′26″", ("9°15′2[0]″", "[1]9°15′2[6]″")),
        ("1,234", "1234", ("1[,]234", "1234")),
    ],
)
def test_only_the_digits_at_fault_are_marked(printed, computed, expected):
    sides = mark_differences(printed, computed)
    assert tuple("".join(f"[{t}]" if differs else t for t, differs in side) for side in sides) == expected


def test_a_value_is_marked_only_where_it_is_a_whole_number():
    assert shown("125 and 12.5 and 3.12 make 12.", "12") == "125 and 12.5 and 3.12 make [12]."


def test_a_long_line_is_cut_round_the_value_and_between_numbers():
    text = shown("1234567 " * 200 + "is 42.5 " + "7654321 " * 200, "42.5")
    assert re.fullmatch(r"… +(1234567 ){5,9}is \[42\.5\]( 7654321){5,9} +…", text)


def test_an_angle_is_marked_inside_its_formula():
    html = shown(r"緯度 $\frac{a}{2} = 23^{\circ}58'32''$ なり", "23°58′32″")
    assert html.startswith("緯度 <math><mfrac>")
    assert re.findall(r'class="here">(\d+)<', html) == ["23", "58", "32"]


@pytest.mark.parametrize(
    "latex",
    [
        r"\href{https://example.org}{1}",
        r"\text{<img src=x> &lt; &#x0003C;b}",
        r"\style{position:fixed}{1} \class{finding}{2} \color{red}{3}",
        r"1 \hspace{900em} <b> 2",
    ],
)
def test_a_formula_holds_nothing_but_mathematics(latex):
    root = ElementTree.fromstring(f"<p>{typeset(latex, lambda _: []).replace('<wbr>', '')}</p>")
    assert all(element.tag.startswith("m") and not element.attrib for element in root.iterfind(".//*"))


@pytest.mark.parametrize("latex", [r"\frac{1}{2 = 75", r"\unheard 75", r"\def\a{\a\a}\a 75", "x^1^2 = 75"])
def test_what_cannot_be_typeset_is_shown_as_text(latex):
    text = shown(f"${latex}$", "75")
    assert "[75]" in text
    assert "<math" not in text


def test_a_source_line_stays_text_in_the_page():
    line = Line("<script>x</script> 2 + 2 = 5", number=7)
    html = render_report(prose([line], slips({"line": 7, "printed": "5", "computed": "4"})))
    assert "&lt;script&gt;x&lt;/script&gt; 2 + 2 = <mark>5</mark>" in html


def test_a_cell_comes_with_its_heading_argument_and_neighbours():
    table = Table(pd.DataFrame([[f"{r}{c}" for c in range(9)] for r in range(9)]), lines=np.arange(50, 59))
    rows = of_cell(table, 1, 5, 7).rows
    assert [row.margin for row in rows] == ["", "54", "55", "56"]
    assert rows[0].cells == ("00", "⋯", "05", "06", "07", "08")
    assert [row.cells[row.marked] for row in rows if row.marked is not None] == ["57"]


def test_opening_rows_of_words_serve_as_headings():
    table = Table(pd.DataFrame([["station", "height"], *([name, "12.5"] for name in "ABCD")]))
    assert [row.cells[0] for row in of_cell(table, 0, 4, 1).rows if row.heading] == ["station"]


def test_sums_of_money_are_not_taken_for_a_formula():
    assert "<math" not in shown("He paid $12 and then $13, or 26 in all", "26")


def test_a_worksheet_step_comes_with_its_citation():
    steps = tuple(
        ShownStep(Shown(text, n, True), Place(line=30 + n), name, "", "", "", heading)
        for n, (name, text, heading) in enumerate([("a", "2", "Base line"), ("sum", "5", "")])
    )
    findings = slips({"printed": "2", "verdict": "ok"}, {"printed": "5", "computed": "4"})
    section = Section("sums", "book", "Sums", "worksheet", example=Example(steps))
    result = Result(findings, (Work("book", citation="A manual, 1900."),), (section,))
    excerpt = gather_evidence(result, [2]).excerpts[2]
    assert excerpt.citation == "A manual, 1900 · Base line"
    assert [(row.margin, row.cells, row.marked) for row in excerpt.steps] == [
        ("30", ("a", "2"), None),
        ("31", ("sum", "5"), 1),
    ]


def test_a_scanned_line_is_cut_out_and_placed_on_one_copy_of_its_page(tmp_path):
    image = Image.new("L", (400, 1000), 255)
    image.paste(0, (100, 740, 300, 760))
    image.save(tmp_path / "page.png")
    lines = [
        Line("There were 57 of them, or 9.", page=1, box=Box(100, 100, 300, 120)),
        Line("21 + 35 = 57", page=1, box=Box(100, 740, 300, 760)),
    ]
    findings = slips({"page": 1, "printed": "57", "working": "21 + 35"}, {"page": 1, "printed": "9"})
    result = prose(lines, findings, page_images={1: tmp_path / "page.png"})
    crop, _ = gather_evidence(result, [1]).crops[1]
    assert crop.spot == (0.5, 0.75)
    picture = Image.open(BytesIO(b64decode(crop.picture.uri.partition(",")[2])))
    assert picture.getpixel((picture.width // 2, picture.height // 2)) < 20
    html = render_report(result)
    assert (html.count("<image "), html.count('<use href="#leaf-0"')) == (1, 2)


def test_excerpts_stop_when_their_bytes_are_spent_and_the_gravest_come_first(monkeypatch):
    monkeypatch.setattr(limits, "EXCERPT_BYTES", 1)
    rows = [{"line": n, "printed": "5", "verdict": v} for n, v in enumerate(["slip", "carried", "slip"], 1)]
    evidence = gather_evidence(prose([Line("is 5", n) for n in (1, 2, 3)], slips(*rows)), [1, 2, 3])
    assert (list(evidence.excerpts), evidence.excerpts_left_out) == ([2], 2)


def plotted(residuals, **more):
    rows = len(residuals)
    verdicts = np.select([abs(residuals) > 2.5, abs(residuals) > 0.5], ["slip", "last_place"], "ok")
    frame = {"table": 1, "row": np.arange(rows) + 1, "column": 1, "rule": "f(x)", "verdict": verdicts}
    section = Section("f", "book", "f", tables=(Table(pd.DataFrame({0: [""] * rows})),))
    return plot_table(section, as_findings(pd.DataFrame(frame | {"residual": residuals} | more)))


def test_a_blunder_is_pinned_at_the_edge_and_leaves_truncation_in_view():
    residuals = -np.random.default_rng(1).random(600)
    residuals[449] = 1e9
    plot = plotted(residuals)
    (panel,) = plot.residuals
    assert (panel.limit, panel.beyond) == (1, 1)
    assert panel.mean == pytest.approx(-0.5, abs=0.04)
    assert panel.marks[Verdict.SLIP].startswith("M450 -49")
    assert plot.marks[Verdict.SLIP].startswith("M450 ")


def test_drift_shows_in_the_local_mean():
    (panel,) = plotted(np.linspace(0, 2, 2000)).residuals
    points = np.array(re.findall(r"[ML](\S+) (-?[\d.]+)", panel.trend), float)
    assert points[:, 1] == pytest.approx(points[:, 0] * -40 / 600, abs=0.2)


def test_damaged_cells_are_not_shaded_as_checked():
    assert plotted(np.zeros(20), verdict=["ok"] * 10 + ["damaged"] * 10).checked == "M0 5h300"


def test_a_plot_does_not_grow_with_its_table():
    assert plotted(np.random.default_rng(2).normal(0, 1.2, 100_000)).size < 40_000


def test_confusions_count_errata_wrong_in_one_digit():
    pairs = [("1.38", "1.88"), ("35°", "85°"), ("二九", "二八"), ("12", "21"), ("12", "123")]
    rows = [{"printed": printed, "computed": computed} for printed, computed in pairs]
    findings = slips(*rows, {"printed": "3", "computed": "8", "verdict": "consequence"})
    assert digit_confusions(findings) == {"book": {(3, 8): 2, (9, 8): 1}}
