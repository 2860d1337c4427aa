from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kensan.notation import (
    Notation,
    NotationError,
    format_angle,
    format_bearing,
    format_log,
    format_number,
    parse,
    parse_column,
    plain_text,
    restore_leading_digits,
    try_parse,
)


def dms(degrees, minutes=0, seconds="0"):
    return degrees + F(minutes, 60) + F(seconds) / 3600


SECOND = F(1, 3600)

PRINTED = [
    ("0.50", F("0.5"), F("0.01")),
    ("007", 7, 1),
    (".88137", F("0.88137"), F("0.00001")),
    ("2·244", F("2.244"), F("0.001")),
    ("2,44", F("2.44"), F("0.01")),
    ("0,125", F("0.125"), F("0.001")),
    ("1.234,56", F("1234.56"), F("0.01")),
    ("2.474 9924", F("2.4749924"), F("1e-7")),
    ("3,437.74677", F("3437.74677"), F("1e-5")),
    ("2 336.6831", F("2336.6831"), F("1e-4")),
    ("6,370,283m", 6370283, 1),
    ("−5.3", F("-5.3"), F("0.1")),
    ("– 344.54", F("-344.54"), F("0.01")),
    ("+950.53", F("950.53"), F("0.01")),
    ("－１２．５", F("-12.5"), F("0.1")),
    ("449.18公尺", F("449.18"), F("0.01")),
    ("7 In.", 7, 1),
    ("30....", 30, 1),
    ("18*", 18, 1),
    ("1.5e-3", F("0.0015"), F("0.0001")),
    ("2.5×10⁻³", F("0.0025"), F("0.0001")),
    ("5 1/2", F("5.5"), F(1, 2)),
    ("1.2/100", F("0.012"), F("0.001")),
    ("1/16,965", F(1, 16965), F(1, 16965**2)),
    ("二九公尺六", F("29.6"), F("0.1")),
    ("五分畫四", F("5.4"), F("0.1")),
    ("一〇〇公尺", 100, 1),
    ("95° - 01' - 17''", dms(95, 1, "17"), SECOND),
    ("66 44 31.7", dms(66, 44, "31.7"), SECOND / 10),
    ("66 44 6.8", dms(66, 44, "6.8"), SECOND / 10),
    ("5' 32''.4", dms(0, 5, "32.4"), SECOND / 10),
    ("335° 19′ 58.9″", dms(335, 19, "58.9"), SECOND / 10),
    ("-0° 30′", F(-1, 2), F(1, 60)),
    ("43''", 43 * SECOND, SECOND),
    ("5° 14'62", 5 + F("14.62") / 60, F(1, 6000)),
    ("318°.4744", F("318.4744"), F("1e-4")),
    ("3,437'.74677", F("3437.74677") / 60, F("1e-5") / 60),
    ("17度30分", F("17.5"), F(1, 60)),
    ("139°44'41'' E", dms(139, 44, "41"), SECOND),
    ("(-39 07 50 )", -dms(39, 7, "50"), SECOND),
    ("5h 30m 12s", dms(5, 30, "12"), SECOND),
    ("0;31,25", dms(0, 31, "25"), SECOND),
    ("SW 76°43'", 180 + dms(76, 43), F(1, 60)),
    ("N 46° 12' 40\" E", dms(46, 12, "40"), SECOND),
    ("N 39 07 50 W", 360 - dms(39, 7, "50"), SECOND),
    ("S 86 50 30 E", 180 - dms(86, 50, "30"), SECOND),
    ("9.93322 - 10", F("-0.06678"), F("1e-5")),
    ("8.50041n", F("8.50041"), F("1e-5")),
    ("1\u0304.82148", F("-0.17852"), F("1e-5")),
]


@pytest.mark.parametrize(("text", "value", "unit"), PRINTED)
def test_value_and_precision_are_read_and_written_back(text, value, unit):
    printed = parse(text)
    assert (printed.text, printed.value, printed.unit) == (text, value, unit)
    assert printed.like(value) == text


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"$\frac{20.5}{100}$", F("0.205")),
        (r"95^\circ - 01' - 17''", dms(95, 1, "17")),
        (r"2.474\ 9924", F("2.4749924")),
        (r"342.678 ^m", F("342.678")),
        (r"$\frac{mm}{0.3}$", F("0.3")),
        (r"\bar{2}.5", F("-1.5")),
        (r"5\frac{1}{4}", F("5.25")),
        ("5¾", F("5.75")),
        ("三百六十", 360),
        ("**12.5**", F("12.5")),
    ],
)
def test_markup_and_other_spellings(text, value):
    assert parse(text).value == value


@pytest.mark.parametrize(
    "text",
    ["", "-", "水平", "一覽表", "9697 1713", "0.9698 0.1710", "2.336.6831", "1938-03-05", "1O", "1/0", "1+1"],
)
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(NotationError):
        parse(text)


@pytest.mark.parametrize(
    ("text", "notation", "value"),
    [
        ("9697", Notation(implied_places=4), F("0.9697")),
        ("0.9698", Notation(implied_places=4), F("0.9698")),
        ("3,2263234", Notation(implied_places=4), F("3226.3234")),
        ("1,234", Notation(decimal=","), F("1.234")),
        ("1,234", Notation(), 1234),
        ("66 44", Notation("angle"), dms(66, 44)),
        ("17.5", Notation("angle"), F("17.5")),
        ("1.82148", Notation("barred"), F("-0.17852")),
        ("9.808 0675", Notation("log+10"), F("-0.1919325")),
    ],
)
def test_a_stated_notation_settles_the_reading(text, notation, value):
    printed = parse(text, notation)
    assert printed.value == value
    assert printed.like(value) == text


@pytest.mark.parametrize(
    ("text", "value", "written"),
    [
        ("0.0000", 1, "1.0000"),
        ("9.803 0675", 9.8080675, "9.808 0675"),
        ("+950.53", -210.36, "-210.36"),
        ("−0.3", 0.01, "0.0"),
        ("43 58 04.0", dms(43, 52, "4"), "43 52 04.0"),
        ("10° 00'", dms(10, 59, "45"), "11° 00'"),
        ("SW 76°43'", dms(100, 30), "SE 79°30'"),
        ("1/1,825", F(1, 1827), "1/1,827"),
        ("1\u0304.82148", 0.5, "0.50000"),
        ("二九公尺六", 92.6, "九二公尺六"),
    ],
)
def test_another_value_is_written_in_the_same_notation(text, value, written):
    assert parse(text).like(value) == written


def test_units_off_is_printed_minus_computed():
    assert parse("2.244").units_off(F("2.444")) == -200
    assert parse("N 0 00 01 W").units_off(SECOND) == -2


def test_formatting_rounds_as_asked():
    assert [format_number(2.675, 2, rule) for rule in ("nearest", "truncate")] == ["2.68", "2.67"]
    assert format_number(F("2.665"), 2, "even") == "2.66"
    assert format_number(-0.001, 2) == "0.00"
    assert format_angle(-0.5, F(1, 60)) == "-0°30′"
    assert format_bearing(180 + dms(76, 43, "43")) == "S 76°43′43″ W"
    written = [format_log(-0.17852, 5, style) for style in ("+10", "-10", "bar")]
    assert written == ["9.82148", "9.82148 - 10", "1\u0304.82148"]


@given(st.integers(-(10**18), 10**18), st.integers(0, 20))
def test_numbers_survive_a_round_trip(units, places):
    value = F(units, 10**places)
    printed = parse(format_number(value, places))
    assert (printed.value, printed.unit) == (value, F(1, 10**places))


@given(st.integers(0, 360 * 36000 - 1))
def test_angles_and_bearings_survive_a_round_trip(tenths):
    value = F(tenths, 36000)
    assert parse(format_angle(-value, SECOND / 10)).value == -value
    assert parse(format_bearing(value, SECOND / 10)).value == value


@given(st.lists(st.text("0123456789.,-+ °'\"/nNE()", max_size=9), max_size=6), st.sampled_from([".", ","]))
def test_a_column_reads_as_its_cells_do(texts, mark):
    notation = Notation(decimal=mark)
    cells = [try_parse(text, notation) for text in texts]
    column = parse_column(texts, notation)
    np.testing.assert_allclose(column.values, [float(cell.value) if cell else np.nan for cell in cells])
    np.testing.assert_allclose(column.units, [float(cell.unit) if cell else np.nan for cell in cells])


def test_a_column_settles_its_own_decimal_mark():
    assert list(parse_column(["0,875", "1,234"]).values) == [0.875, 1.234]
    assert list(parse_column(["875.5", "1,234"]).values) == [875.5, 1234]
    assert list(parse_column(["1,234", "2,345"]).values) == [1234, 2345]


def test_leading_digits_are_restored():
    assert restore_leading_digits(["0.3010", "222", "", "*004"]) == ["0.3010", "0.3222", "", "0.4004"]
    assert restore_leading_digits(["11.0", ".2", "12.0", ".4"]) == ["11.0", "11.2", "12.0", "12.4"]


def test_headings_lose_their_markup():
    assert plain_text(r"$\frac{m}{0.15\sqrt{n}}$") == "m/0.15√n"
    assert plain_text(r"d·K<sub>s</sub> $\cos^2 \theta$") == "d·Ks cos² θ"
