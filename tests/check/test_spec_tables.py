"""Layouts, each on a small table whose values come from school arithmetic or a printed table."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kensan.check.specs import compare_tables, load_spec
from kensan.document import Document, Table
from kensan.errors import InputError

SQUARES = 'rows = "n"\nformula = "n^2"\n'
PRODUCTS = 'rows = "a"\ncolumns = "b"\nformula = "a * b"\n'


@pytest.fixture(scope="module")
def compare(tmp_path_factory):
    """Compare tables written as "cell|cell / cell|cell" by a spec."""
    path = tmp_path_factory.mktemp("specs") / "spec.toml"

    def run(spec, *tables):
        path.write_text(spec, encoding="utf-8")
        frames = [pd.Series(text.split(" / ")).str.split("|", expand=True).fillna("") for text in tables]
        pages = tuple(Table(frame.astype(object), page=page) for page, frame in enumerate(frames, 1))
        return compare_tables(load_spec(path), Document("book", pages))

    return run


def wrong(compared):
    frame = compared.frame
    off = frame[(frame["units_off"].abs() > 0) & (frame["damage"] == "")]
    return [(text, compared.explain(position).computed) for position, text in off["printed"].items()]


def checked(compared):
    return int((compared.frame["role"] == "value")[compared.frame["units_off"].notna()].sum())


def squares(arguments, printed=None):
    return " / ".join(f"{text}|{n * n}" for n, text in zip(arguments, printed or arguments, strict=True))


def test_headings_with_units_under_a_spanning_heading(compare):
    compared = compare(
        PRODUCTS, "Depth.|Width / In.|7 In.|8 In.|9 In. / 30....|210|240|270 / 33....|231|284|297"
    )
    assert wrong(compared) == [("284", "264")]
    assert (compared.section.heading_rows, checked(compared)) == ((2,), 6)
    (position,) = compared.frame.index[compared.frame["printed"] == "284"]
    assert compared.frame.loc[position, ["row", "column", "name"]].tolist() == [4, 3, "a 33, b 8"]
    assert compared.explain(position).working == "33 * 8"


def test_blocks_side_by_side_are_one_series_and_the_last_may_be_short(compare):
    compared = compare(SQUARES + "blocks = 2", "n|sq|n|sq / 1|1|4|16 / 2|4|5|52 / 3|9")
    assert wrong(compared) == [("52", "25")]
    values = compared.frame[compared.frame["role"] == "value"]
    assert values["printed"].tolist() == ["1", "4", "9", "16", "52"]
    assert values["series"].nunique() == 1


def test_leading_digits_left_out_across_a_table_of_logarithms(compare):
    spec = 'rows = "n"\ncolumns = "d"\nformula = "log(n + d/10)"\nabbreviated = true'
    compared = compare(spec, "N|0|1|2|3 / 2|0.3010|222|424|671 / 3|0.4771|914|*051|185")
    assert wrong(compared) == [("671", "617")]


def test_two_values_in_a_cell_with_implied_points(compare):
    spec = 'rows = "x"\nsplit = true\nimplied_places = 4\n[values]\nsin = "sin(x)"\ncos = "cos(x)"'
    compared = compare(spec, "10|0.1736 0.9848 / 20|3420 9897 / 30|5000 8660 / 40|6428")
    assert wrong(compared) == [("9897", "9397")]
    assert compared.frame.loc[compared.frame["damage"] != "", "printed"].tolist() == ["6428"]


def test_values_one_under_another(compare):
    spec = 'rows = "a"\ncolumns = "b"\nstacked = true\n[values]\ntimes = "a * b"\nplus = "a + b"'
    compared = compare(spec, "|10|20 / 2|20|40 / |12|22 / 3|30|60 / |13|28")
    assert (wrong(compared), checked(compared)) == ([("28", "23")], 8)


def test_dittos_dashes_and_comma_decimals(compare):
    compared = compare('rows = "n"\nformula = "1 + floor(n/3)/8"', '3|1,125 / 4|" / 5|— / 6|1,25 / 9|1,875')
    assert (wrong(compared), checked(compared)) == ([("1,875", "1,375")], 4)


def test_truncation(compare):
    table = "2|1.414 / 3|1.732 / 6|2.449 / 7|2.645"
    assert wrong(compare('rows = "n"\nformula = "sqrt(n)"', table)) == [("2.645", "2.646")]
    assert wrong(compare('rows = "n"\nformula = "sqrt(n)"\nrounding = "truncate"', table)) == []


def test_twenty_places_are_judged_exactly(compare):
    table = "2|0.30102999566398119521 / 3|0.47712125471966243780 / 7|0.84509804001425683071"
    compared = compare('rows = "n"\nformula = "log(n)"', table)
    assert wrong(compared) == [("0.47712125471966243780", "0.47712125471966243730")]
    assert compared.frame["units_off"].max() == 50


DIFFERENCES = 'rows = "n"\n[values]\nsquare = "n^2"\nrise = "square - above_square"'


def test_a_slip_is_not_blamed_again_in_the_differences(compare):
    compared = compare(DIFFERENCES, "10|100 / 11|121|21 / 12|194|23 / 13|169|25")
    assert (wrong(compared), checked(compared)) == ([("194", "144")], 7)


def test_differences_taken_from_a_wrong_value_follow_it(compare):
    frame = compare(DIFFERENCES, "10|100 / 11|121|21 / 12|154|33 / 13|169|15").frame
    assert frame.loc[frame["follows"].dropna(), "printed"].tolist() == ["154", "154"]
    assert frame.loc[frame["carried"], "printed"].tolist() == ["154"]


SURVIVORS = 'rows = "age"\n[values]\nliving = { given = true }\ndying = "abs(below_living - living)"'


@pytest.mark.parametrize("slip", ["9262", "6242", "9422"])
def test_a_given_is_blamed_when_the_differences_on_both_sides_show_it(compare, slip):
    compared = compare(SURVIVORS, f"20|9371|55 / 21|9316|74 / 22|{slip}|58 / 23|9184|61 / 24|9123")
    assert wrong(compared) == [(slip, "9242")]


def test_a_given_is_not_blamed_on_one_witness_or_on_two_that_differ(compare):
    assert wrong(compare(SURVIVORS, "20|9341|55 / 21|9316|74 / 22|9242|58 / 23|9184")) == [("55", "25")]
    compared = compare(SURVIVORS, "20|9371|55 / 21|9316|34 / 22|9242|88 / 23|9184|61 / 24|9123")
    assert wrong(compared) == [("34", "74"), ("88", "58")]


def test_a_given_angle_is_blamed_by_its_sine_and_cosine(compare):
    spec = '[values]\nA = { given = true }\nsine = "sin(A)"\ncosine = "cos(A)"'
    rows = "30° 00'|0.5000|0.8660 / 45° 20'|0.7071|0.7071 / 60° 00'|0.8660|0.5000"
    assert wrong(compare(spec, rows)) == [("45° 20'", "45° 00'")]


def test_totals_of_rows_and_means_of_columns(compare):
    spec = (
        'rows = "day"\ncolumns = "hour"\nvalues = { reading = { given = true } }\n'
        'totals = [{ column = -1 }, { row = -1, rule = "mean" }]'
    )
    compared = compare(spec, "Day|6|18|Sum / 1|10|20|30 / 2|30|60|90 / 3|20|10|30 / Mean|20|80|50")
    assert (wrong(compared), checked(compared), compared.omissions) == ([("80", "30")], 6, ())


@settings(max_examples=30)
@given(st.integers(0, 7), st.integers(1, 99))
def test_a_misprinted_argument_is_the_only_finding(compare, row, misprint):
    arguments = list(range(31, 39))
    printed = [misprint if index == row else n for index, n in enumerate(arguments)]
    found = wrong(compare(SQUARES, squares(arguments, printed)))
    assert found == ([] if printed == arguments else [(str(misprint), str(arguments[row]))])


def test_a_misprinted_heading_is_the_only_finding(compare):
    assert wrong(compare(PRODUCTS, "|1|2|3|9|5 / 10|10|20|30|40|50 / 20|20|40|60|80|100")) == [("9", "4")]


def test_an_unreadable_argument_is_implied(compare):
    compared = compare(SQUARES, squares([11, 12, 13, 14, 15], [11, 12, "l?", 14, 15]))
    assert (wrong(compared), checked(compared)) == ([], 5)


def test_uneven_arguments_are_not_blamed_and_only_a_true_gap_has_a_step(compare):
    arguments = [1, 2, 3, 4, 8, 9, 10, 12, 15, 20, 25, 30, 50]
    compared = compare(SQUARES, squares(arguments))
    assert wrong(compared) == []
    assert compared.frame.loc[compared.frame["step"].notna(), "printed"].tolist() == ["8"]


def test_abbreviated_arguments(compare):
    spec = 'rows = { name = "x", abbreviated = true }\nformula = "100 * x"'
    compared = compare(
        spec, "11.0|1100 / .2|1120 / .4|1140 / .8|1160 / .8|1180 / 12.0|1200 / .2|1220 / .4|1240"
    )
    assert wrong(compared) == [(".8", ".6")]


def test_new_headings_in_the_middle_of_a_table(compare):
    compared = compare(PRODUCTS, "|1°|2° / 10|10|20 / 20|20|40 / |3°|4° / 10|30|40 / 20|60|30")
    assert (wrong(compared), checked(compared), compared.omissions) == ([("30", "80")], 8, ())


def test_what_is_not_checked_is_said(compare):
    spec = (
        'rows = { name = "n", from = 10, to = 15, step = 1 }\n'
        'values = { square = "n^2", price = { skip = "observed" } }'
    )
    compared = compare(spec, "10|100|7|1 / 11|121|8|2", "12|144|9 / 13|169|9", "1|500|3 / 2|600|4")
    assert len(compared.section.tables) == 2
    assert [(each.kind, each.what, each.values) for each in compared.omissions] == [
        ("gap", "n 14 to 15", 0),
        ("unchecked", "column 3 of table 1 on page 1", 2),
        ("unchecked", "column 3 of table 1 on page 2", 2),
        ("unchecked", "column 4 in rows 1–2 of table 1 on page 1", 2),
        ("unchecked", "table 1 on page 3", 6),
    ]


def test_lost_headings_and_declared_damage(compare):
    spec = (
        'rows = "a"\ncolumns = { name = "b", values = [2, 5] }\nformula = "a * b"\n'
        'damaged = [{ rows = 2, columns = 3, reason = "torn" }]'
    )
    compared = compare(spec, "10|20|50 / 11|22|5 / 12|24|60")
    assert wrong(compared) == []
    assert compared.frame.loc[compared.frame["damage"] == "torn", "printed"].tolist() == ["5"]


def test_a_wrong_formula_is_an_error_and_not_a_page_of_errata(compare):
    with pytest.raises(InputError, match="it gives 1331 where 121 is printed"):
        compare('rows = "n"\nformula = "n^3"', squares([11, 12, 13]))


@settings(max_examples=60)
@given(
    st.sampled_from([SQUARES, PRODUCTS, DIFFERENCES]),
    st.sampled_from(
        ["", "blocks = 2", "split = true", "stacked = true", "totals = [{row = -1}, {column = 2}]"]
    ),
    st.lists(
        st.lists(st.sampled_from(["", "1", "2", "4", "x", "1 2", '"']), min_size=1, max_size=4), min_size=1
    ),
)
def test_any_table_is_compared_or_refused(compare, spec, layout, rows):
    try:
        frame = compare(f"where.tables = 1\n{layout}\n{spec}", " / ".join(map("|".join, rows))).frame
    except InputError as error:
        assert "fits no table" in error.cause
    else:
        assert (frame["printed"] != "").all()


def test_no_difference_is_taken_across_a_gap(compare):
    table = " / ".join(f"{n}|{n * n}|{2 * n - 1}" for n in (1, 2, 3, 7, 8, 9))
    compared = compare(DIFFERENCES, table)
    assert (wrong(compared), checked(compared)) == ([], 10)
