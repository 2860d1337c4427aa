"""Totals, means and triangle sums down the columns of tables that are computed here."""

import random
from decimal import Decimal

import pytest

from kensan.check.batch import as_batch
from kensan.check.discovery.relations import find_relations
from kensan.check.worksheets import compare_worksheet
from kensan.read import read_document


def judged(path):
    """Return how many values were recomputed, and the text of those that are wrong."""
    sheets = find_relations(read_document(path), set()).worksheets
    if not sheets:
        return 0, []
    frame = as_batch([compare_worksheet(sheet) for sheet in sheets])
    return int(frame.expected.notna().sum()), list(frame.printed[(frame.error > 0) & frame.follows.isna()])


@pytest.fixture
def check(tmp_path):
    def run(*tables):
        blocks = []
        for heading, *rows in tables:
            lines = [heading, ["---"] * len(heading), *rows]
            blocks.append("\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines))
        path = tmp_path / "book.md"
        path.write_text("\n\nSome words.\n\n".join(blocks) + "\n", encoding="utf-8")
        return judged(path)

    return run


def counts(rows, columns=4, seed=0, top=9000):
    draw = random.Random(seed)
    return [["Place", *(draw.randrange(top // 9, top) for _ in range(columns))] for _ in range(rows)]


def total(label, rows):
    return [label, *map(sum, zip(*(row[1:] for row in rows), strict=True))]


HEADING = ["Name", "A", "B", "C", "D"]


@pytest.mark.parametrize("label", ["Total", "合 計", ""])
@pytest.mark.parametrize("at_head", [False, True])
def test_a_wrong_total_is_found_among_its_sisters(check, label, at_head):
    rows = counts(9)
    sums = total(label, rows)
    sums[2] += 37
    assert check([HEADING, *([sums, *rows] if at_head else [*rows, sums])]) == (4, [str(sums[2])])


def test_subtotals_make_a_grand_total(check):
    groups = [counts(size, seed=size) for size in (3, 5, 4)]
    grand = total("Grand total", [row for group in groups for row in group])
    grand[1] -= 200
    rows = [row for group in groups for row in (*group, total("", group))]
    assert check([HEADING, *rows, grand]) == (16, [str(grand[1])])


def test_a_sum_is_brought_forward(check):
    first, second = counts(4), counts(3, seed=1)
    assert check([HEADING, *first, total("Sum", first), *second, total("Sum", first + second)]) == (8, [])


@pytest.mark.parametrize(("printed", "wrong"), [("72.1465", ["72.1465"]), ("72.1165", []), ("58.3902", [])])
def test_a_lone_sum_inside_a_cell_is_accused_only_of_one_digit(check, printed, wrong):
    squares = ["2.1609", "9.6721", "0.5184", "44.7561", "15.0090"]
    assert sum(map(Decimal, squares)) == Decimal("72.1165")
    rows = [[name, square] for name, square in zip("abcde", squares, strict=True)]
    assert check([["Angle", "v·v"], *rows, ["", f"Σv·v = {printed}"]])[1] == wrong


def test_means_may_be_cut_short_or_omit_an_observation(check):
    rows = counts(7, columns=8)
    means = [each // 7 for each in total("", rows)[1:]]
    means[0] = round(sum(row[1] for row in rows[1:]) / 6)
    heading = ["Day", *"ABCDEFGH"]
    assert check([heading, *rows, ["Mean", *means]]) == (7, [])
    means[3] += 30
    assert check([heading, *rows, ["Mean", *means]]) == (7, [str(means[3])])


def test_a_weighted_mean_is_left_alone(check):
    rows = [["a", "342.610", 1], ["b", "342.650", 1], ["c", "342.690", 2]]
    assert check([["Measure", "Length", "Weight"], *rows, ["Mean", "342.660", ""]])[1] == []


def test_a_running_mean_in_words_labels_no_other_value(check):
    rows = [
        ["a", "22.49"],
        ["", "Mean of 26 22.08"],
        ["b", "22.29"],
        ["", "Mean of 37 22.14"],
        ["c", "21.69"],
    ]
    assert check([["Day", "Distance"], *rows]) == (0, [])


def test_readings_that_omit_their_tens_have_a_mean(check):
    draw = random.Random(2)
    inches = [[draw.randrange(29200, 30700) for _ in range(4)] for _ in range(12)]
    inches.append([round(sum(column) / 12) for column in zip(*inches, strict=True)])
    rows = [["Day", *(f"{each % 10000 / 1000:.3f}" for each in row)] for row in inches]
    rows[-1][0] = "Mean"
    assert check([HEADING, *rows]) == (4, [])


@pytest.mark.parametrize("radices", [(20, 12), (12,), (60,), (60, 60)])
@pytest.mark.parametrize("in_one_cell", [False, True])
def test_mixed_radices_raise_no_alarm(check, radices, in_one_cell):
    draw, tables = random.Random(3), []
    for _ in range(25):
        rows = [[draw.randrange(4000), *map(draw.randrange, radices)] for _ in range(draw.randrange(2, 7))]
        sums = [sum(column) for column in zip(*rows, strict=True)]
        for place in range(len(radices), 0, -1):
            carry, sums[place] = divmod(sums[place], radices[place - 1])
            sums[place - 1] += carry
        cells = [[" ".join(map(str, row))] if in_one_cell else row for row in (*rows, sums)]
        body = [["Item", *row] for row in cells[:-1]]
        tables.append([HEADING[: len(body[0])], *body, ["Total", *cells[-1]]])
    assert check(*tables)[1] == []


def test_chance_and_multiples_make_no_totals(check):
    noise = [[HEADING, *counts(12, seed=seed, top=(30, 200, 9000)[seed % 3])] for seed in range(60)]
    assert check(*noise)[1] == []
    assert check([["A", "B"], *([f"{n * 0.8402:.4f}", "x"] for n in range(1, 9))]) == (0, [])


def triangles(count):
    """Observed angles, their sum, and corrected angles, in seconds."""
    draw = random.Random(4)
    for _ in range(count):
        corrected = [draw.randrange(30 * 3600, 80 * 3600) for _ in range(2)]
        corrected.append(180 * 3600 - sum(corrected))
        observed = [angle + draw.randrange(-4, 5) for angle in corrected]
        yield observed, sum(observed), corrected


def parts(seconds):
    return [seconds // 3600, seconds // 60 % 60, seconds % 60]


def angle(seconds):
    return "{}° {}' {}\"".format(*parts(seconds))


def test_corrected_angles_in_little_tables_bear_each_other_out(check):
    tables = []
    for observed, _, corrected in triangles(6):
        rows = [["Hill", angle(one), angle(other)] for one, other in zip(observed, corrected, strict=True)]
        tables.append([["Station", "Observed", "Corrected"], *rows])
    wrong = tables[-1][1][2] = angle(corrected[0] + 20 * 60)
    assert check(*tables)[1] == [wrong]
    assert check(tables[-1]) == (0, [])


def test_degrees_minutes_and_seconds_may_stand_apart(check):
    rows = []
    for observed, sum_, _ in triangles(5):
        rows += [*(["Hill", *parts(each)] for each in observed), ["", *parts(sum_)]]
    heading = ["Station", "Deg.", "Min.", "Sec."]
    assert check([heading, *rows]) == (15, [])
    rows[5][1] += 3
    assert check([heading, *rows]) == (16, [str(rows[5][1])])


def test_mudges_triangles(shared):
    """Triangle IV repeats its first angle and loses a 6; the angles of X make 180° 0' 2.5"."""
    checked, wrong = judged(shared / "outside" / "mudge-triangles-1803.md")
    assert checked >= 60
    assert {"34° 46' 15.75\"", "01° 53' 31\"", "180° 0' 22.5\""} <= set(wrong)
