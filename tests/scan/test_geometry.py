"""Pages to grids, with no recogniser: each cell must hold as many figures as were drawn in it."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from kensan.scan.folds import folded_columns
from kensan.scan.grid import find_grids
from kensan.scan.layout import take_apart
from kensan.scan.prepare import glance_at

FONT = ImageFont.load_default(30)
ROWS = [[str(n), *(str(n**power % 99991) for power in (2, 3, 4, 5))] for n in range(21, 37)]


def figures(phrase):
    return "7" * sum(not blot.is_mark for blot in phrase.blots) if phrase else ""


def drawn(rows, *, step=150, pitch=40, ruled=False, lowered=()):
    page = Image.new("L", (step * len(rows[0]) + 120, pitch * len(rows) + 100), 240)
    draw = ImageDraw.Draw(page)
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            y = 60 + pitch * (r + (c in lowered) / 2)
            draw.text((40 + step * (c + 1), y), text, 20, FONT, "rm")
    for c in range(len(rows[0]) + 1) if ruled else ():
        draw.line((55 + step * c, 30, 55 + step * c, page.height - 40), 20, 2)
    return np.array(page)


def lengths(*tables):
    return [[[len(text) for text in row] for row in rows] for rows in tables]


def grids(grey):
    page, rules, lines, _ = take_apart(glance_at(grey))
    return page, find_grids(lines, rules, figures)


def found(grey):
    return lengths(*([map(figures, row) for row in grid.cells] for grid in grids(grey)[1]))


def bent(grey):
    y, x = np.indices(grey.shape, np.float32)
    sag = 45 * (1 - x / grey.shape[1]) ** 3 * (1.2 - 2 * y / len(grey))
    return cv2.remap(grey, x + 8 * np.sin(y / 250), y + sag, cv2.INTER_LINEAR, borderValue=240)


def with_facing_page(grey):
    spine = np.full((len(grey), 25), 15, np.uint8)
    return np.pad(np.hstack([grey, spine, np.roll(grey[:, 100:320], 15, axis=0)]), 70, constant_values=10)


def faint(grey):
    return (200 + grey / 6 + np.random.default_rng(0).normal(0, 2, grey.shape)).astype(np.uint8)


SPOILS = {
    "skewed": lambda grey: np.array(Image.fromarray(grey).rotate(-7, Image.BICUBIC, True, fillcolor=240)),
    "bent": bent,
    "facing page": with_facing_page,
    "negative in a clear frame": lambda grey: np.pad(255 - grey, 40, constant_values=255),
    "faint": faint,
    "showing through": lambda grey: (grey * (0.8 + np.roll(grey[:, ::-1], 12, 0) / 1200)).astype(np.uint8),
    "large": lambda grey: cv2.resize(grey, None, fx=3.5, fy=3.5),
}


@pytest.mark.parametrize("spoil", SPOILS)
def test_spoiled_page_keeps_its_grid(spoil):
    assert found(SPOILS[spoil](drawn(ROWS, ruled=spoil != "skewed"))) == lengths(ROWS)


@pytest.mark.parametrize("rows", [ROWS, [[str(r * c % 10) for c in range(2, 9)] for r in range(2, 9)]])
def test_a_page_on_its_side_is_known_by_its_shapes(rows):
    grey = drawn(rows)
    assert not glance_at(grey).lies_sideways
    assert glance_at(np.rot90(grey).copy()).lies_sideways


@pytest.mark.parametrize("columns", [1, 4])
def test_differences_between_the_lines_go_with_the_upper_row(columns):
    rows = [[str(n), *[str(n**3), str(2 * n) if n < 32 else ""] * columns] for n in range(22, 33)]
    assert found(drawn(rows, step=110, pitch=42, lowered=range(2, 9, 2))) == lengths(rows)


def test_sparse_columns_and_a_last_row_of_blanks_are_kept():
    rows = [[str(n), "" if n % 8 else "30", str(n**2), "" if n % 5 else "7"] for n in range(22, 38)]
    rows.append(["38", "", "", ""])
    assert found(drawn(rows)) == lengths(rows)


def test_tables_side_by_side_whose_lines_keep_no_step_are_two():
    left, right = drawn(ROWS, pitch=37), drawn(ROWS[:13], pitch=45)
    assert found(np.hstack([left[: len(right)], right])) == lengths(ROWS, ROWS[:13])


def test_a_change_of_columns_after_a_space_begins_another_table():
    upper, lower = [row[2:] for row in ROWS[:5]], [row[1:] for row in ROWS[5:10]]
    assert found(np.vstack([drawn(upper, step=160)[:-20], drawn(lower, step=120)])) == lengths(upper, lower)


def test_the_top_of_a_broken_figure_stays_in_its_cell():
    rows = [[str(n), "7577", "7757"] for n in range(20, 30)]
    grey = drawn(rows, pitch=32)
    top = 150 + int(np.argmax((grey[150:, 270:340] < 128).mean(axis=1) > 0.6))
    grey[top + 4 : top + 6, 270:340] = 240
    grey[top - 12 : top + 1, 352:355] = 20  # a scrap of rule between the rows
    (grid,) = grids(grey)[1]
    heights = [row[1].box.bottom - row[1].box.top for row in grid.cells]
    assert max(heights) - min(heights) <= 2


@pytest.mark.parametrize(("name", "lost"), [("1901-06", True), ("1902-01", False)])
def test_the_first_hour_is_doubted_only_where_the_binding_swallows_it(shared, name, lost):
    page, (grid,) = grids(np.array(Image.open(shared / f"scans/fort-william/{name}.jpg").convert("L")))
    folded = folded_columns(grid, page.picture)
    assert (1 in folded) == lost
    assert all(grid.edges[column] < grid.edges[-1] / 20 for column in folded)
