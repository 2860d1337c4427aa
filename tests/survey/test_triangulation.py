"""Printed values are from 實用三角測量術 (1938)."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kensan.survey import arithmetic, triangulation
from kensan.survey.errors import SurveyError


def dms(degrees, minutes, seconds=0):
    return degrees + minutes / 60 + seconds / 3600


# AB to AC, DC, DF, EF and EG: the angle facing the known side, then the one facing the next.
CHAIN = [
    (dms(40, 0, 31), dms(95, 1, 17)),
    (dms(53, 48, 53), dms(56, 41, 5)),
    (dms(42, 20, 11), dms(60, 8, 25)),
    (dms(83, 0, 9), dms(40, 22, 7)),
    (dms(52, 18, 34), dms(42, 21, 28)),
]


def test_the_1938_chain_exactly_and_by_logarithms():
    sides = arithmetic.chain_three_ways(298.533, CHAIN)
    assert f"{sides[-1].exact_m:.4f}" == f"{triangulation.side_chain_m(298.533, CHAIN)[-1]:.4f}" == "342.6590"
    assert [str(side.by_logs_m) for side in sides] == [
        "462.5696",
        "478.9315",
        "616.7231",
        "402.4508",
        "342.6591",
    ]


def test_a_side_by_natural_sines_is_the_quotient_of_the_printed_sines():
    side = arithmetic.side_three_ways(298.533, *CHAIN[0])
    assert side.by_sines_m == round(Decimal("298.533") * Decimal("0.9961621") / Decimal("0.6429027"), 7)


@pytest.mark.parametrize(
    ("found", "entry", "difference", "part", "value"),
    [
        (arithmetic.natural("sin", dms(95, 1, 17)), "0.9961438", 255, 183, "0.9961621"),
        (arithmetic.natural("sin", dms(53, 48, 53)), "0.8069603", 1718, 1518, "0.8071121"),
        (arithmetic.natural("cos", dms(59, 59, 30), places=5), "0.50025", -25, -13, "0.50012"),
        (arithmetic.log_ratio("sin", dms(44, 58, 12)), "-0.1507678", 1264, 253, "-0.1507425"),
        (arithmetic.log_number(298.533), "2.4749880", 145, 44, "2.4749924"),
    ],
)
def test_look_ups_show_their_working(found, entry, difference, part, value):
    assert (str(found.entry), found.difference, found.part, str(found.value)) == (
        entry,
        difference,
        part,
        value,
    )


def test_an_antilog_shows_its_working():
    found = arithmetic.antilog(Decimal("2.5348622"))
    assert (str(found.argument), str(found.entry)) == ("342.65", "2.5348507")
    assert (found.remainder, found.difference, str(found.value)) == (115, 127, "342.6591")


@given(st.floats(1e-6, 1e8), st.sampled_from([4, 5, 6, 7]))
def test_antilog_undoes_log_to_the_precision_of_the_table(number, places):
    logarithm = arithmetic.log_number(number, places=places).value
    assert float(arithmetic.antilog(logarithm, places=places).value) == pytest.approx(
        number, rel=6 * 10**-places
    )


def test_a_table_is_read_up_to_its_pole_but_not_into_it():
    assert arithmetic.natural("tan", dms(89, 59), places=3).value == Decimal("3437.747")
    with pytest.raises(SurveyError, match="no entry at 90"):
        arithmetic.natural("tan", dms(89, 59, 30))


def test_base_lines():
    assert triangulation.base_mean_m([298.525, 298.543, 298.531]) == pytest.approx(298.533)
    assert triangulation.check_base_ratio(342.6793, 342.6591) == pytest.approx(16_965, abs=1)
    assert triangulation.temperature_correction_m(100, 25) == pytest.approx(0.0117)


def least_squares(angles, conditions, totals):
    return angles + np.linalg.pinv(conditions) @ (totals - np.array(conditions) @ angles)


@given(st.lists(st.floats(44.9, 45.1), min_size=8, max_size=8))
def test_equal_shares_are_the_least_squares_corrections(angles):
    conditions = [[1] * 8, [1, 1, 0, 0, -1, -1, 0, 0], [0, 0, 1, 1, 0, 0, -1, -1]]
    quadrilateral = least_squares(angles, conditions, [360, 0, 0])
    assert triangulation.adjust_quadrilateral_deg(angles) == pytest.approx(quadrilateral)
    assert triangulation.adjust_horizon_deg(angles) == pytest.approx(least_squares(angles, [[1] * 8], [360]))
    assert triangulation.adjust_triangle_deg(angles[:3]) == pytest.approx(
        least_squares(angles[:3], [[1] * 3], [180])
    )
    parts, whole = triangulation.adjust_station_deg(angles[:3], 135)
    assert [*parts, whole] == pytest.approx(least_squares([*angles[:3], 135], [[1, 1, 1, -1]], [0]))


@pytest.mark.parametrize("triangle", [(100, 0, 60), (100, 60, 0), (100, 100, 80), (-1, 60, 60)])
def test_an_impossible_triangle_is_refused(triangle):
    with pytest.raises(SurveyError):
        triangulation.side_m(*triangle)
