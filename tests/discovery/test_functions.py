"""Identifying a table's function from its numbers. The tables are computed here with `math`."""

import csv
import math
from collections.abc import Callable, Iterable
from itertools import product
from math import cos, log10, radians, sin, tan
from statistics import NormalDist

import numpy as np
import pytest

from kensan.check.discovery.functions import identify
from kensan.check.discovery.series import Law, Series
from kensan.formula import Formula


def table(function: Callable[..., float], places: int, *ranges: Iterable[float]) -> Series:
    points = list(product(*ranges))
    arguments = dict(zip(("row", "column"), np.array(points, dtype=float).T, strict=False))
    values = np.array([round(function(*point), places) for point in points], dtype=float)
    return Series(arguments, values, np.full(len(points), 10.0**-places))


def law_of(series: Series) -> Law:
    law = identify(series)
    assert law is not None
    return law


def accused(series: Series) -> list[int]:
    law = law_of(series)
    expected = Formula.parse(law.formula).floats(series.arguments) * 10 ** law.keys.get("implied_places", 0)
    off = np.abs(series.values - expected) / series.units
    return np.flatnonzero(off > law.keys.get("tolerance", 0) + 2).tolist()


LAWS = [
    ("log(row)", log10, 5, [range(1, 101)]),
    ("mod(log(row), 1)", lambda n: log10(n / 1000), 7, [range(2300, 2350)]),
    ("ln(row)", math.log, 4, [range(1, 41)]),
    ("row^3", lambda n: n**3, 0, [range(1, 31)]),
    ("1 / row", lambda n: 1 / n, 6, [range(101, 151)]),
    ("pi * row^2 / 4", lambda d: math.pi * d * d / 4, 4, [range(1, 41)]),
    ("0.3048 * row", lambda feet: feet * 12 * 0.0254, 3, [range(1, 61)]),
    ("1.8 * row + 32", lambda c: 9 * c / 5 + 32, 1, [range(-20, 41)]),
    ("sinh(row)", math.sinh, 4, [np.arange(1, 41) / 10]),
    ("(1 + (4.5 / 100))^row", lambda years: 1.045**years, 5, [range(1, 41)]),
    ("3.33 * row^1.47", lambda head: 3.33 * head**1.47, 3, [range(1, 41)]),
    ("sin(0.9 * row)", lambda grads: sin(grads * math.pi / 200), 5, [range(100)]),
    ("60 * 2 * sin(row / 2)", lambda arc: 120 * sin(radians(arc / 2)), 4, [range(1, 181, 3)]),
    ("log(tan(37 + row / 60)) + 10", lambda m: 10 + log10(tan(radians(37 + m / 60))), 7, [range(60)]),
    ("cos(column + row / 60)^2", lambda m, d: cos(radians(d + m / 60)) ** 2, 4, [range(60), range(5, 10)]),
    ("300 / (row + column / 10)", lambda n, tenth: 3000 / (10 * n + tenth), 1, [range(4, 20), range(10)]),
    (
        "normal(row + column)",
        lambda z, d: NormalDist().cdf(z + d),
        4,
        [np.arange(20) / 10, np.arange(10) / 100],
    ),
    ("log(gamma(row + 1))", lambda n: log10(math.factorial(n)), 6, [range(1, 61)]),
    ("column * cos(row)", lambda a, d: d * cos(radians(a)), 3, [range(1, 46), range(1, 10)]),
]


@pytest.mark.parametrize(("formula", "function", "places", "ranges"), LAWS, ids=[law[0] for law in LAWS])
def test_a_law_is_found_with_a_quarter_of_the_values_wrong(formula, function, places, ranges):
    series = table(function, places, *ranges)
    assert law_of(series).formula == formula
    random = np.random.default_rng(5)
    wrong = np.sort(random.permutation(len(series.values))[: len(series.values) // 4])
    series.values[wrong] += random.choice([-300, -20, 50, 4000], len(wrong)) * 10.0**-places
    assert accused(series) == wrong.tolist()


def test_whole_numbers_have_implied_places():
    law = law_of(table(lambda degrees: 1e7 * sin(radians(degrees)), 0, range(91)))
    assert (law.formula, law.keys) == ("sin(row)", {"implied_places": 7})


def test_a_point_printed_only_here_and_there_is_implied_elsewhere():
    series = table(lambda degrees: 1e4 * cos(radians(degrees)), 0, range(1, 61))
    series.values[::10] /= 1e4
    series.units[::10] = 1e-4
    law = law_of(series)
    assert (law.formula, law.keys, law.agreeing) == ("cos(row)", {"implied_places": 4}, 60)


def test_truncation_is_learnt():
    law = law_of(table(lambda n: math.isqrt(n * 10**8) / 1e4, 4, range(2, 80)))
    assert (law.formula, law.keys) == ("sqrt(row)", {"rounding": "truncate"})


def test_zeros_that_fill_out_significant_figures_are_no_errors():
    series = table(lambda n: float(f"{n**3:.4g}"), 0, range(11, 100))
    assert law_of(series).notes == ("The values are given to 4 significant figures.",)
    assert accused(series) == []


def test_a_drifting_table_is_described_once_and_its_misprint_stands_out():
    series = table(lambda degrees: sin(radians(degrees)) - 2e-8 * degrees, 7, range(1, 90))
    series.values[40] += 6e-6
    [note] = law_of(series).notes
    assert "good to 18 units" in note
    assert "drifts" in note
    assert accused(series) == [40]


def test_a_slid_stretch_does_not_spoil_the_fit():
    series = table(lambda n: 3.4 * (n / 16) ** 2, 3, range(1, 41))
    series.values[20:33] = series.values[19:32].copy()
    assert accused(series) == list(range(20, 33))


@pytest.mark.parametrize(
    ("function", "places"),
    [
        pytest.param(lambda n: 1850 + n + (n > 30), 0, id="years, one of them skipped"),
        pytest.param(lambda n: sin(n * n), 3, id="no order"),
        pytest.param(lambda n: 3 * n + sin(n * n), 2, id="observations about a line"),
        pytest.param(lambda n: 0.37 * n + 0.11 * max(n - 33, 0), 2, id="a tariff with two rates"),
        pytest.param(
            lambda n: 58 * tan(radians(2 * n)) - 0.067 * tan(radians(2 * n)) ** 3, 1, id="refraction"
        ),
        pytest.param(
            lambda n: math.sqrt(1 - 0.0068 * sin(radians(2 * n)) ** 2) / cos(radians(2 * n)),
            5,
            id="Mercator's scale on an ellipsoid",
        ),
    ],
)
def test_near_misses_and_counting_have_no_law(function, places):
    assert identify(table(function, places, range(1, 41))) is None


@pytest.mark.parametrize(
    "values", [[], [1.0] * 9, [math.nan] * 9, [0, 1, 2, 3, 4, math.inf, -1e300, 1e300, 0]]
)
@pytest.mark.parametrize("step", [0, 1, -1])
def test_degenerate_series_have_no_law(values, step):
    arguments = {"row": step * np.arange(len(values), dtype=float)}
    assert identify(Series(arguments, np.array(values, dtype=float), np.ones(len(values)))) is None


def test_a_long_table_is_identified_from_a_sample():
    numbers = np.arange(10_000.0, 910_000)
    law = law_of(Series({"n": numbers}, np.log10(numbers).round(7), np.full(len(numbers), 1e-7)))
    assert law.formula == "log(n)"
    assert law.agreeing == law.tried < 1000


def test_briggs_fourteen_places_are_logarithms_though_his_arguments_drop_their_tens(shared):
    with (shared / "scans/books/briggs1617-log.tsv").open(encoding="utf-8") as file:
        pairs = np.array(list(csv.reader(file, delimiter="\t")), dtype=float).reshape(-1, 2)
    law = law_of(Series({"n": pairs[:, 0]}, pairs[:, 1], np.ones(len(pairs))))
    assert (law.formula, law.keys) == ("log(n)", {"implied_places": 14})


def test_a_plain_multiple_is_not_taken_for_a_rare_function_that_mimics_it():
    # 3438 sin(n/4°) is 15 n to the nearest whole number here.
    assert law_of(table(lambda n: 15 * n, 0, range(2, 22))).formula == "15 * row"
