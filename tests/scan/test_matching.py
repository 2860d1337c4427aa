"""Full pages are read by their own type. Expected values are what was drawn."""

import random

import numpy as np
import pytest
from PIL import ImageFont

from kensan.scan import ScanOptions, page
from kensan.scan.engine import Reading
from kensan.scan.engines import load_engine
from kensan.scan.matching import Match
from kensan.scan.verdict import contested, reconcile
from specimen import set_table

DOUBT_BELOW = ScanOptions().doubt_below
ODD_CELLS = {(3, 1): "3.428", (7, 2): "(9.118)", (11, 4): "-9.750", (15, 0): "Lost", (20, 5): "9.07"}


class CountingEngine:
    crops = 0

    def read(self, crops):
        self.crops += len(crops)
        return load_engine(ScanOptions().engine).read(crops)


@pytest.fixture(scope="module")
def full_page():
    """Return the rows drawn, the table read, and how many crops the engine was given."""
    chance = random.Random(1)
    rows = [[f"9.{chance.randrange(1000):03}" for _ in range(12)] for _ in range(30)]
    for (row, column), text in ODD_CELLS.items():
        rows[row][column] = text
    drawn = set_table([["Inches"] * 11 + ["Inched"], *rows], ImageFont.load_default(30))
    grey = (0.6 * drawn + np.random.default_rng(1).normal(70, 6, drawn.shape)).astype(np.uint8)
    engine = CountingEngine()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(page, "load_engine", lambda name: engine)
        (table,) = page.read_page(grey, 1, ScanOptions()).tables
    return rows, table, engine.crops


def test_every_cell_reads_as_drawn_even_those_unlike_their_column(full_page):
    rows, table, _ = full_page
    assert table.cells.to_numpy().tolist()[1:] == rows
    assert table.readings.doubtful.mean() < 0.01


def test_a_heading_one_letter_off_is_not_taken_for_its_neighbours(full_page):
    _, table, _ = full_page
    assert table.cells.iloc[0].tolist() == ["Inches"] * 11 + ["Inched"]


def test_most_cells_never_reach_the_engine(full_page):
    rows, _, crops = full_page
    assert crops < np.size(rows) / 2


def reading(text, odds=0.999):
    return Reading(tuple({character: odds} for character in text))


def match(text, fit=1.0):
    return Match(reading(text), (fit,) * sum(map(str.isdigit, text)), whole=True, likeness=0.9)


def test_a_good_shape_settles_a_wavering_engine():
    settled = reconcile(reading("1.88", 0.6), match("1.83"))
    assert settled.text == "1.83"


def test_two_sure_readers_that_differ_leave_a_doubt_and_both_readings():
    settled = reconcile(reading("1.88"), match("1.83"))
    assert settled.confidence < DOUBT_BELOW
    assert {settled.text, *settled.runners_up} == {"1.88", "1.83"}


def test_a_shape_that_fits_no_digit_has_no_say():
    settled = reconcile(reading("0.524"), match("0.624", fit=0.0))
    assert settled.text == "0.524"
    assert settled.confidence > DOUBT_BELOW


def test_a_digit_that_the_engine_skips_leaves_a_doubt():
    assert reconcile(reading("0.05"), match("0.056")).confidence < DOUBT_BELOW


def test_only_digits_confused_again_and_again_are_contested():
    both = [(reading("138"), match("188"))] * 3 + [(reading("14"), match("11"))]
    assert contested(both) == {"3", "8"}
