"""Examples 5 to 8 of the 1940 paper, against print and independent arithmetic."""

from decimal import Decimal
from math import dist, log10, prod, radians, sin
from pathlib import Path

import pytest

from kensan.check.worksheets import compare_worksheet, load_worksheet

WORKSHEETS = Path(__file__).parents[2] / "corpus/adjustment-1940/worksheets"


def sine(degrees, minutes, seconds):
    return sin(radians(degrees + minutes / 60 + seconds / 3600))


@pytest.fixture(scope="module")
def findings(corpus_findings):
    return corpus_findings[corpus_findings["source"].str.contains("adjustment-1940")]


@pytest.fixture(scope="module")
def chain():
    return compare_worksheet(load_worksheet(WORKSHEETS / "triangle-chain.tsv")).section.example


@pytest.fixture(scope="module")
def quadrilateral():
    return compare_worksheet(load_worksheet(WORKSHEETS / "braced-quadrilateral.tsv")).section.example


def finding(findings, line, printed):
    (row,) = findings[(findings["line"] == line) & (findings["printed"] == printed)].itertuples()
    return row


def sizes(example, title, heading):
    """The absolute values in one column of a side-by-side table, by angle."""
    (table,) = (table for table in example.tables if table.title.startswith(title))
    column = table.headings.index(heading) - 1
    return {label: abs(float(cells[column].text)) for label, cells in table.rows}


@pytest.mark.parametrize(
    ("line", "printed", "right"),
    [
        (1097, "43 58 04.0", "43 52 04.0"),  # as the twin example has it, line 1237
        (770, "316 56 51", "316 59 51"),  # 360° less 43° and the misclosure of 9″
        (749, "289.6304", f"{Decimal('17.02') ** 2}"),
        (1100, "858.04", f"{Decimal('29.8') ** 2}"),
        (1100, "35 13 29.0", "35 13 33.5"),  # the observed angle and its correction of 4.5″
        (1243, "-933.994", f"{Decimal('112.2') * Decimal('-8.77')}"),
    ],
)
def test_slips(findings, line, printed, right):
    slips = findings[findings["verdict"] == "slip"]
    assert finding(slips, line, printed).computed == right


def test_what_depends_on_the_miscopied_angle_is_not_accused(findings):
    for line, printed in [(1097, "9.8407 311"), (1101, "180 00 9.4"), (1237, "43 52 4.0")]:
        assert finding(findings, line, printed).verdict == "ok"


def test_the_log_sine_of_the_wrong_degree_is_carried_to_the_side_misclosure(findings):
    assert f"{10 + log10(sine(66, 35, 17)):.7f}" == "9.9626874"
    look_up = finding(findings, 756, "9.9626 874")
    assert look_up.verdict == "carried"
    assert look_up.computed.replace(" ", "") == f"{10 + log10(sine(68, 35, 17)):.7f}"
    misclosure = finding(findings, 762, "319")
    assert (misclosure.verdict, misclosure.follows) == ("consequence", look_up.id)


def test_example_8_agrees_with_the_rigorous_corrections(quadrilateral):
    assert max(sizes(quadrilateral, "Example 8", "Difference").values()) <= 0.02


def test_one_misclosure_accounts_for_example_7(quadrilateral):
    before = sizes(quadrilateral, "Example 7", "Difference")
    assert max(sizes(quadrilateral, "Example 7", "Difference left").values()) < max(before.values()) < 0.1


def test_one_look_up_accounts_for_example_6(chain):
    assert max(sizes(chain, "Example 6", "Difference").values()) > 400
    assert max(sizes(chain, "Example 6", "Difference left").values()) <= 0.02


def test_a_look_up_a_misclosure_and_a_sign_account_for_example_5(chain):
    assert sizes(chain, "Example 5", "Difference left")["(P)"] > 1
    left = sizes(chain, "Example 5", "Difference left then")
    assert left.pop("12") == pytest.approx(2 * 0.54, abs=0.02)
    assert max(left.values()) <= 0.02


def test_the_plan_of_the_chain_follows_the_sine_rule(chain):
    onward = [(67, 35, 43), (61, 36, 10), (50, 29, 3), (58, 12, 47), (54, 33, 43), (68, 35, 17)]
    back = [(67, 21, 7), (48, 38, 10), (66, 41, 17), (51, 3, 0), (67, 39, 3), (43, 0, 0)]
    base = 270.418 * prod(sine(*a) / sine(*b) for a, b in zip(onward, back, strict=True))
    (plan,) = chain.plans
    assert dist(plan.points["6"], plan.points["Q"]) == pytest.approx(base, abs=0.05)
