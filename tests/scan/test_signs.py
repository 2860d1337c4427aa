"""Signs, fractions and headings on small set tables. Expected values are what was set, or what is printed."""

from fractions import Fraction

import cv2
import pytest
from PIL import ImageFont

from kensan.notation import parse
from kensan.scan import ScanOptions
from kensan.scan.page import read_page
from specimen import set_table


def typeface(name="DejaVuSerif.ttf"):
    try:
        return ImageFont.truetype(name, 40)
    except OSError:
        pytest.skip(f"{name} is not installed")


def read(cells, heading="Value", font=None, *, ruled=True):
    rows = [["No.", heading], *([str(20 + n), cell] for n, cell in enumerate(cells))]
    page = cv2.GaussianBlur(set_table(rows, font or typeface(), ruled=ruled), (0, 0), 0.8)
    (table,) = read_page(page, 1, ScanOptions()).tables
    assert table.cells.shape[1] == 2
    return table


def column(cells, **options):
    return read(cells, **options).cells[1].tolist()[-len(cells) :]


@pytest.mark.parametrize(
    "cells",
    [
        pytest.param(["12,57", "3,12", "40,75", "8,06"], id="decimal commas"),
        pytest.param(["1\u0304.93822", "0.30103", "2\u0304.47712", "3\u0304.69897"], id="bars"),
        pytest.param(["37.45†", "20.21", "10.58‡", "4.02*", "6.17"], id="footnote marks"),
        pytest.param(["3.25", '"', "4.75", "—", "5.50", "...", "", "6.25"], id="dittos and no value"),
        pytest.param(["17", "27", "47", "11", "74"], id="sevens and ones are no daggers"),
    ],
)
def test_cells_read_as_set(cells):
    assert column(cells) == cells


@pytest.mark.parametrize("brackets", ["{}", "[]"], ids=["stacked", "slanted"])
def test_small_fractions_keep_apart_from_their_whole_numbers(brackets):
    cells = [cell.replace("(", brackets[0]) + brackets[1] for cell in ("2(3/8", "14(1/2", "(3/4", "1(5/16")]
    values = [parse(text).value for text in column(cells)]
    assert values == [Fraction(19, 8), Fraction(29, 2), Fraction(3, 4), Fraction(21, 16)]


@pytest.mark.parametrize("ruled", [True, False])
def test_signs_set_apart_join_their_figures(ruled):
    cells = ["+\t29.3", "−\t4.2", "+\t19.5", "−\t40.4", "+\t8.1"]
    assert column(cells, ruled=ruled) == ["+29.3", "-4.2", "+19.5", "-40.4", "+8.1"]


def test_angles_keep_their_marks():
    texts = column(["25° 28′ 21″", "40° 46′ 05″", "8° 08′ 53″"])
    assert [parse(text).value * 3600 for text in texts] == [91701, 146765, 29333]


def test_faint_points_are_read():
    assert column(["33~26", "5~44", "28~82", "35~24"]) == ["33.26", "5.44", "28.82", "35.24"]


def test_spaces_between_groups_are_not_points():
    cells = ["301 0300", "477 1213", "602 0600", "698 9700"]
    assert [text.replace(" ", "") for text in column(cells)] == [cell.replace(" ", "") for cell in cells]


def test_a_point_missing_in_print_stays_missing_and_doubtful():
    cells = [f"{n / 7:.3f}" for n in range(20, 30)]
    cells[4] = "3429"
    table = read(cells)
    assert table.cells[1].tolist()[1:] == cells
    assert table.readings.doubtful[5, 1]
    assert "3.429" in table.readings.runners_up[5, 1]


def test_sideways_heading_is_read_in_one_cell():
    table = read(["12.57", "3.12", "40.75", "8.06", "21.90", "33.48"], "<Mean\nRainfall")
    assert [text for text in table.cells[1].tolist()[:-6] if text] == ["Mean Rainfall"]


@pytest.mark.parametrize("heading", ["水準点", "水\n準\n点"], ids=["across", "downwards"])
def test_japanese_heading(heading):
    table = read(["12.57", "3.12", "40.75", "8.06"], heading, typeface("NotoSerifCJK-Regular.ttc"))
    assert "".join(table.cells[1].tolist()[:-4]) == "水準点"


def test_sizes_of_steel_read_as_printed(shared):
    """Zerbe (1914), p. 178: sixteenths of an inch, stacked and slanted by turns."""
    page = cv2.imread(str(shared / "scans/books/zerbe1914-p178-steel.png"), cv2.IMREAD_GRAYSCALE)
    (table,) = read_page(page, 1, ScanOptions()).tables
    assert table.cells[0].tolist()[-16:] == [str(Fraction(n, 16)) for n in range(1, 17)]
