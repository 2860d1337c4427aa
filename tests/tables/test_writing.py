import subprocess
import sys

import pypdfium2
import pytest
import typer
from openpyxl import load_workbook
from typer.testing import CliRunner

from kensan.cli.table import table
from kensan.errors import InputError
from kensan.tables import catalogue, make_table, write_table


def run(*arguments):
    app = typer.Typer()
    app.command()(table)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_csv_on_standard_output_and_in_a_file(tmp_path):
    request = ["log", "--from", 10000, "--to", 10001, "--step", 1, "--places", 7]
    run(*request, "-o", tmp_path / "log.csv")
    assert run(*request) == (tmp_path / "log.csv").read_text() == "n,log\n10000,4.0000000\n10001,4.0000434\n"


def test_options_reach_the_table():
    output = run("subtense", "--from", 3, "--to", 3, "--set", "base=2", "--truncate", "--differences")
    assert output == "divisions,distance,distance diff\n3.0,66.6,-21\n"


def test_no_name_lists_the_catalogue():
    assert set(catalogue()["name"]) <= {line.split(" ")[0] for line in run().splitlines()}


def test_a_closed_pipe_is_silent():
    program = "from kensan.cli.table import table; table('log')"
    with subprocess.Popen(
        [sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


def test_xlsx_keeps_every_digit(tmp_path):
    run("log", "--from", 2, "--to", 2, "--places", 20, "-o", tmp_path / "log.xlsx")
    assert list(load_workbook(tmp_path / "log.xlsx").active.values) == [
        ("n", "log"),
        ("2", "0.30102999566398119521"),
    ]


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.csv, \.xlsx or \.html"):
        run("log", "-o", tmp_path / "log.doc")


@pytest.fixture
def opened(browser, tmp_path):
    page = browser.new_page()

    def show(*request, **options):
        write_table(tmp_path / "table.html", make_table(*request, **options))
        page.goto((tmp_path / "table.html").as_uri())
        return page

    yield show
    page.close()


def cells(page, sheet, row):
    return page.locator(".page").nth(sheet).locator("tbody tr").nth(row).locator("th, td").all_text_contents()


def test_stadia_takes_the_1938_layout(opened):
    page = opened("stadia")
    assert page.locator(".number").all_text_contents() == [str(number) for number in range(76, 87)]
    assert page.locator(".caption").all_text_contents()[1] == "(5°—9°)"
    # Pages 78 and 79 of the book.
    assert cells(page, 2, 0)[:5] == ["0", "0.9698", "0.1710", "0.9636", "0.1873"]
    assert cells(page, 2, 1)[:5] == ["1", "9697", "1713", "9635", "1876"]
    assert cells(page, 3, 30)[5:7] == ["9096", "2868"]


def test_logarithms_stand_in_ten_columns_without_their_leading_digits(opened):
    page = opened("log", 10003, 10049)
    assert cells(page, 0, 0)[:7] == ["1000", "4.000", "", "", "", "1303", "1737"]
    assert cells(page, 0, 2)[:7] == ["1002", "", "8677", "9111", "9544", "9977", "*0411"]
    assert cells(page, 0, 3)[:3] == ["1003", "4.001", "3009"]


@pytest.mark.parametrize(
    ("span", "options"),
    [
        (("stadia", 0, "9°59'"), {}),
        (("traverse", 32, "32°59'"), {}),
        (("log", 10000, 10999), {"proportional_parts": True}),
        (("log", 1, 20), {"places": 60}),
    ],
)
def test_each_page_prints_on_one_sheet(opened, span, options):
    page = opened(*span, **options)
    overhangs = page.eval_on_selector_all(
        "header + table", "all => all.map(t => t.offsetWidth - t.previousElementSibling.offsetWidth)"
    )
    assert max(overhangs) <= 1
    # Letter is the shorter of the two papers.
    assert len(pypdfium2.PdfDocument(page.pdf(format="Letter"))) == len(overhangs)
