"""Pages in, tables out. Expected values are what was drawn, or what the book prints."""

import math

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from kensan.scan import ScanOptions, Store, scan_files
from kensan.scan.page import read_page
from kensan.scan.sample import render_page

ROWS = [
    ["Min.", "0°", "11°", "17°"],
    ["0", "1.0000", "0.9636", "0.9145"],
    ["1", "9999", "9635", "9143"],
    ["10", "-0.25", "", "9129"],
    ["11", "0.50", "9624", "9127"],
]


def read(image):
    return read_page(np.array(image.convert("L")), 1, ScanOptions())


def texts(result):
    return [table.cells.to_numpy().tolist() for table in result.tables]


def unruled(*blocks, pitch=170):
    """Draw lines of prose (strings) and tables (lists of rows) one under another."""
    page = Image.new("L", (1000, 900), 255)
    draw, font, y = ImageDraw.Draw(page), ImageFont.load_default(28), 40
    for block in blocks:
        for row in [block] if isinstance(block, str) else block:
            if isinstance(row, str):
                draw.text((40, y), row, 0, font)
            else:
                for column, text in enumerate(row):
                    draw.text((200 + column * pitch, y), text, 0, font, anchor="ra")
            y += 42
        y += 20
    return page


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    path = tmp_path_factory.mktemp("sample") / "page.png"
    render_page(ROWS, "Stadia coefficients", path)
    with Image.open(path) as image:
        return image.convert("L")


def test_rendered_page_reads_as_drawn(sample):
    result = read(sample)
    assert texts(result) == [ROWS]
    assert result.tables[0].title == "Stadia coefficients"
    assert not result.tables[0].readings.doubtful.any()
    assert "rendered by kensan" in result.lines[-1].text


def shaded(image):
    return Image.fromarray((np.array(image) * np.linspace(0.45, 1, image.width)).astype(np.uint8))


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda page: page.rotate(3, Image.Resampling.BICUBIC, True, fillcolor=238), id="skewed"),
        pytest.param(lambda page: page.rotate(90, expand=True), id="on its side"),
        pytest.param(lambda page: page.rotate(180), id="upside down"),
        pytest.param(lambda page: page.point(lambda shade: 255 - shade), id="negative"),
        pytest.param(lambda page: page.reduce(2), id="small"),
        pytest.param(shaded, id="unevenly lit"),
    ],
)
def test_spoiled_page_gives_the_same_table(sample, spoil):
    assert texts(read(spoil(sample))) == [ROWS]


def test_unruled_tables_among_prose_are_kept_apart():
    roots = [["Number", "Root"], *([str(n), f"{math.sqrt(n):.3f}"] for n in (2, 3, 5, 7))]
    powers = [[str(n), str(n**2), str(n**3)] for n in (12, 13, 14)]
    prose = "These were worked out in 1860 and checked again by 2 computers."
    result = read(unruled(prose, roots, prose, powers, prose))
    assert texts(result) == [roots, powers]
    assert [line.text for line in result.lines] == [prose] * 3


def test_groups_of_digits_stay_in_one_cell():
    rows = [[str(n), f"{math.log10(n):.7f}"] for n in range(296, 300)]
    grouped = [[n, f"{log[:5]} {log[5:]}"] for n, log in rows]
    (table,) = texts(read(unruled(grouped, pitch=260)))
    assert [[cell.replace(" ", "") for cell in row] for row in table] == rows


def test_a_lost_point_is_not_silently_supplied():
    rows = [[str(n), f"{n / 7:.3f}"] for n in range(20, 32)]
    rows[4][1] = rows[4][1].replace(".", "")
    (table,) = read(unruled(rows)).tables
    assert table.cells.iat[4, 1] == rows[4][1] or table.readings.doubtful[4, 1]


@pytest.mark.parametrize("size", [(1, 1), (3, 900), (400, 300)])
@pytest.mark.parametrize("shade", [0, 255])
def test_blank_page_has_no_table(size, shade):
    assert read(Image.new("L", size, shade)).tables == ()


def test_earthwork_table_reads_as_printed(shared, tmp_path):
    """French, Farm Drainage (1860), p. 216: worn threes that look like eights, and the misprint 2.244."""
    page = shared / "scans/books/french1860-p216-earthwork.png"
    printed = [line.split("\t") for line in page.with_suffix(".tsv").read_text().splitlines()]
    (document,) = scan_files([page], Store(tmp_path, "scan")).documents
    (table,) = document.tables
    assert table.cells.to_numpy().tolist()[1:] == [["Inches.", *(f"{n} In." for n in range(7, 19))], *printed]
    assert table.cells.iat[4, 10] == "2.244"
    assert not table.readings.doubtful[4, 10]
