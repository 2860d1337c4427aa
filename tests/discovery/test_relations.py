"""Relations between the columns of a table, found with no spec."""

import math
import random
from collections.abc import Callable, Sequence

import pandas as pd
import pytest

from kensan.check.discovery.relations import find_relations
from kensan.check.specs import compare_tables, spec_from
from kensan.check.worksheets import compare_worksheet
from kensan.document import Document, Table
from kensan.read import read_document

Rows = list[list[str]]


def document_of(*tables: Rows) -> Document:
    return Document("made", tuple(Table(pd.DataFrame(rows), at + 1) for at, rows in enumerate(tables)))


def accused(document: Document, keys: Sequence[str] = ("row", "column")) -> dict[tuple, str]:
    """The places of the errata, counted from 1, with their corrections."""
    found = {}
    for worksheet in find_relations(document, set()).worksheets:
        compared = compare_worksheet(worksheet)
        frame = compared.frame
        wrong = frame["units_off"].abs() > frame["allowance"].fillna(0) + 2.5
        for index in frame.index[wrong & frame["follows"].isna()]:
            found[tuple(frame.loc[index, list(keys)])] = compared.explain(index).computed
    return found


def two_givens(result: Callable[[float, float], str], count: int = 14) -> Rows:
    draw = random.Random(1)
    pairs = [(round(draw.uniform(50, 99), 2), round(draw.uniform(11, 49), 2)) for _ in range(count)]
    return [["a", "b", "c"], *([f"{a:.2f}", f"{b:.2f}", result(a, b)] for a, b in pairs)]


def spoil(rows: Rows, row: int, column: int, figure: int = -2) -> str:
    """Change one figure of a cell, counted from 1, and return what stood there."""
    right = rows[row - 1][column - 1]
    glyphs = list(right)
    glyphs[figure] = str((int(glyphs[figure]) + 5) % 10)
    rows[row - 1][column - 1] = "".join(glyphs)
    return right


def dms(seconds: float) -> str:
    return f"{int(seconds // 3600)} {int(seconds // 60 % 60):02} {seconds % 60:05.2f}"


@pytest.mark.parametrize(
    "result",
    [
        lambda a, b: f"{a + b:.2f}",
        lambda a, b: f"{a - b:.2f}",
        lambda a, b: f"{a * b:.2f}",
        lambda a, b: f"{100 * b / a:.3f}",
        lambda a, b: f"{(a + b) / 2:.3f}",
        lambda a, b: f"{a * a:.4f}",
        lambda a, b: f"{100 - b:.2f}",
        lambda a, b: f"{0.3048 * a:.3f}",
        lambda a, b: f"{math.log10(a):.5f}",
    ],
)
def test_a_wrong_result_is_found_and_a_right_table_is_cleared(result):
    rows = two_givens(result)
    assert "14 of 14 rows agree" in find_relations(document_of(rows), set()).worksheets[0].notes[0]
    assert accused(document_of(rows)) == {}
    spoil(rows, 6, 3)
    assert [row for row, _ in accused(document_of(rows))] == [6]


def test_a_given_is_blamed_when_all_that_follows_from_it_fails():
    draw = random.Random(2)
    rows = [["observed", "adjusted", "log sin", "v", "vv"]]
    for _ in range(12):
        angle, v = draw.randrange(30 * 3600, 80 * 3600), round(draw.uniform(-9, 9), 2)
        log_sin = 10 + math.log10(math.sin(math.radians(angle / 3600)))
        rows.append([dms(angle), dms(angle + v), f"{log_sin:.7f}", f"{v:.2f}", f"{v * v:.4f}"])
    expected = {(4, 1): spoil(rows, 4, 1, 1), (9, 4): spoil(rows, 9, 4)}
    assert accused(document_of(rows)) == expected


def test_a_running_balance_with_blank_entries():
    draw, cents = random.Random(4), 1_000_000
    rows = [["received", "paid", "balance"]]
    for day in range(20):
        received, paid = draw.randrange(90_000) * (day % 7 != 3), draw.randrange(90_000) * (day % 5 != 2)
        cents += received - paid
        rows.append([f"{each / 100:.2f}" if each else "" for each in (received, paid, cents)])
    assert accused(document_of(rows)) == {}
    expected = {(9, 3): spoil(rows, 9, 3, -5)}
    assert accused(document_of(rows)) == expected


def test_a_net_amount_after_its_parts():
    draw = random.Random(5)
    parts = [[draw.randrange(5000, 9000), draw.randrange(999), draw.randrange(999)] for _ in range(12)]
    rows = [["price", "freight", "rebate", "net"], *([*map(str, (a, b, c, a + b - c))] for a, b, c in parts)]
    expected = {(7, 4): spoil(rows, 7, 4)}
    assert accused(document_of(rows)) == expected


def test_a_first_figure_misprinted_as_nought():
    rows = two_givens(lambda a, b: f"{0.0912 * a:.2f}")
    right, rows[5][2] = rows[5][2], "0" + rows[5][2][1:]
    assert accused(document_of(rows)) == {(6, 3): right}


def test_rise_and_fall_in_columns_of_their_own_make_a_running_height():
    draw, height = random.Random(3), 100.0
    rows = [["rise", "fall", "height"]]
    for _ in range(15):
        change = round(draw.uniform(-9, 9), 2)
        height += change
        rows.append([f"{change:.2f}" * (change > 0), f"{-change:.2f}" * (change < 0), f"{height:.2f}"])
    expected = {(8, 3): spoil(rows, 8, 3)}
    assert accused(document_of(rows)) == expected


def test_a_ditto_stands_for_the_value_above():
    rows = two_givens(lambda a, b: f"{a + b:.2f}")
    rows[5][1:] = ['"', f"{float(rows[5][0]) + float(rows[4][1]):.2f}"]
    expected = {(6, 3): spoil(rows, 6, 3)}
    assert accused(document_of(rows)) == expected


def test_the_cell_where_a_row_total_and_a_column_total_fail_is_named():
    draw = random.Random(4)
    body = [[draw.randrange(100, 999) for _ in range(5)] for _ in range(9)]
    body.append([sum(column) for column in zip(*body, strict=True)])
    labels = [*"ABCDEFGHI", "Total"]
    rows = [[label, *map(str, row), str(sum(row))] for label, row in zip(labels, body, strict=True)]
    expected = {(4, 3): spoil(rows, 4, 3)}
    assert accused(document_of(rows)) == expected


def test_a_mean_that_fails_by_one_leaping_reading_blames_that_reading():
    draw, rows = random.Random(5), []
    for _ in range(20):
        readings = [draw.randrange(29600, 30300)]
        for _ in range(11):
            readings.append(readings[-1] + draw.randrange(-9, 10))
        # As barometer tables do, leave out the first figure.
        rows.append([f"{value % 10000 / 1000:.3f}" for value in (*readings, round(sum(readings) / 12))])
    assert accused(document_of(rows)) == {}
    spoil(rows, 7, 5, -3)
    assert list(accused(document_of(rows))) == [(7, 5)]


def test_pieces_with_the_same_headings_support_each_other():
    heading, *body = two_givens(lambda a, b: f"{a * b:.2f}", 12)
    pieces = [[heading, *body[at : at + 3]] for at in range(0, 12, 3)]
    expected = {(2, 3, 3): spoil(pieces[1], 3, 3)}
    assert accused(document_of(*pieces), ("table", "row", "column")) == expected


@pytest.mark.parametrize("seed", range(8))
def test_money_observations_and_dates_raise_no_alarm(seed):
    draw = random.Random(seed)
    sums = [(draw.randrange(240, 9000), draw.randrange(3, 400)) for _ in range(25)]
    money = [[(pence // 240, pence // 12 % 20, pence % 12) for pence in (a, b, a + b)] for a, b in sums]
    in_columns = [[str(part) for amount in row for part in amount] for row in money]
    in_cells = [[" ".join(map(str, amount)) for amount in row] for row in money]
    weather = []
    for day in range(1, 31):
        warmth = draw.gauss(50, 8)
        readings = [f"{warmth + draw.gauss(0, spread):.1f}" for spread in (0.05, 0.1, 0.5, 2, 4)]
        weather.append([str(1800 + day + day // 20), str(day), *readings])
    for rows in (in_columns, in_cells, weather):
        assert accused(document_of(rows)) == {}


def test_cells_that_are_checked_already_are_not_judged_again():
    rows = two_givens(lambda a, b: f"{a * b:.2f}")
    checked = {(None, 1, row, column) for row in range(1, 16) for column in (1, 2, 3)}
    assert find_relations(document_of(rows), checked).worksheets == ()


def test_a_long_table_gets_a_spec():
    rows = two_givens(lambda a, b: f"{a * b:.2f}", 3000)
    spoil(rows, 2000, 3)
    document = document_of(rows)
    (entries,) = find_relations(document, set()).specs
    frame = compare_tables(spec_from(entries, "made"), document).frame
    assert frame.loc[frame["units_off"].abs() > 1, ["row", "column"]].to_numpy().tolist() == [[2000, 3]]


def test_the_adjustment_tables_of_1940(shared):
    found = accused(read_document(shared / "sources" / "adjustment-1940.txt"), ("line", "printed"))
    assert found[201, "65 58 29.08"] == "65 58 26.08"  # 65 58 26.8 less 0.72
    assert found[1100, "858.04"] == "888.04"  # 29.8 squared
    assert found[1097, "43 58 04.0"] == "43 52 04.0"  # as the next table prints it
