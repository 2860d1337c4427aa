"""The worked examples of the 1938 triangulation, against print and independent arithmetic."""

from decimal import Decimal
from math import cos, hypot, log10, radians, sin
from pathlib import Path

import pytest

from kensan.check.worksheets import compare_worksheet, load_worksheet

CHAIN = Path(__file__).parents[2] / "corpus/triangulation-1938/worksheets/net-and-traverse.tsv"


def angle(degrees, minutes, seconds=0):
    return radians(degrees + minutes / 60 + seconds / 3600)


@pytest.fixture(scope="module")
def findings(corpus_findings):
    return corpus_findings[corpus_findings["source"].str.contains("triangulation-1938")]


@pytest.fixture(scope="module")
def example():
    return compare_worksheet(load_worksheet(CHAIN)).section.example


def finding(findings, name):
    (row,) = findings[findings["name"] == name].itertuples()
    return row


@pytest.mark.parametrize(
    ("name", "line", "printed", "right"),
    [
        ("AB_298", 298, "293.533", "298.533"),
        ("logsin_BCA_entry", 432, "9.803 0675", "9.808 0675"),
        ("AC_product", 300, "297.3372601993", f"{Decimal('298.533') * Decimal('0.9961621')}"),
        ("DE_product", 390, "515.04084693387706", f"{Decimal('616.7228402') * Decimal('0.8351253')}"),
        ("bearing_MF", 1291, "NW 53°49'", "NW 58°49'"),
    ],
)
def test_slips(findings, name, line, printed, right):
    row = finding(findings, name)
    assert (row.line, row.printed, row.computed, row.verdict) == (line, printed, right, "slip")


def test_right_neighbours_of_a_slip_are_not_accused(findings):
    for name in ("AC_quotient", "AC_nat", "logsin_BCA", "log_BC", "EG_log", "lat_MF"):
        assert finding(findings, name).verdict == "ok"


def test_wrong_sine_is_carried_into_the_check_base(findings):
    assert Decimal("402.4506406") * Decimal("0.6737590") == Decimal("271.1547411600154")
    assert f"{sin(angle(42, 21, 28)):.7f}" == "0.6737580"
    side = finding(findings, "EG_nat")
    assert (side.printed, side.verdict) == ("342.6594", "consequence")


def test_wrong_tabular_difference_is_carried(findings):
    upper, lower = (round(1e7 * log10(cos(angle(73, minutes)))) for minutes in (26, 27))
    row = finding(findings, "logcos_GE_diff")
    assert (row.printed, row.computed, row.verdict) == ("4253", str(upper - lower), "carried")


def test_check_base_by_three_routes(example):
    sides = {label: [cell.text for cell in cells] for label, cells in example.tables[0].rows}
    assert sides["EG"] == ["342.6590", "342.6594", "342.6591"]


def test_plan_of_the_net_has_the_length_of_the_check_base(example):
    points = example.plans[0].points
    (east_e, north_e), (east_g, north_g) = points["E"], points["G"]
    assert hypot(east_e - east_g, north_e - north_g) == pytest.approx(342.659, abs=0.001)
