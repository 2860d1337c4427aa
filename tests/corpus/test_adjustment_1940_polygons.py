"""Examples 1 to 4 of the 1940 paper. Each right value was worked apart from kensan."""

from pathlib import Path

import pytest

from kensan.check.worksheets import compare_worksheet, load_worksheet

WORKSHEETS = Path(__file__).resolve().parents[2] / "corpus" / "adjustment-1940" / "worksheets"


@pytest.fixture(scope="module")
def findings(corpus_findings):
    return corpus_findings[corpus_findings["source"].str.contains("adjustment-1940")]


@pytest.fixture(scope="module")
def tables():
    """Each example's table of corrections, by the example's number."""
    found = {}
    for name in ("central-hexagon", "open-polygon"):
        example = compare_worksheet(load_worksheet(WORKSHEETS / f"{name}.tsv")).section.example
        found |= {table.title.partition(":")[0]: table for table in example.tables}
    return found


def largest(table, heading):
    column = table.headings.index(heading) - 1
    return max(abs(float(cells[column].text)) for _, cells in table.rows)


@pytest.mark.parametrize(
    ("line", "printed", "right", "verdict"),
    [
        (201, "65 58 29.08", "65 58 26.08", "slip"),  # 26.8 - 0.72
        (213, "28.1661", "28.1961", "carried"),  # 5.31²
        (233, "370.0592", "370.0892", "consequence"),
        (228, "261 45 26.40", "261 45 29.00", "slip"),  # 26.4 + 2.60
        (337, "-10.88", "-10.38", "slip"),  # 9.05 - 19.43
        (504, "-1.46", "-0.90", "slip"),  # -9.3 + 6.02 + 2.38
        (574, "70.56", "64.00", "carried"),  # 8.0², and the sum on line 590 takes 70.56
        (584, "1 759.2", "1 758.3", "carried"),  # 10^3.24509
        (688, "1 759.2", "1 758.3", "consequence"),
        (676, "44 52 28", "44 32 28", "slip"),  # as at line 572
        (679, "-2.962", "-3.962", "slip"),  # -1.34 × 2.957
        (691, "5.09", "4.55", "slip"),  # 0.6745 √(227.3608 / 5)
    ],
)
def test_errata_are_found(findings, line, printed, right, verdict):
    found = findings[(findings["line"] == line) & (findings["printed"] == printed)]
    assert found[["computed", "verdict"]].to_numpy().tolist() == [[right, verdict]]


def test_no_correction_is_accused(findings):
    corrections = findings[findings["name"].str.fullmatch(r"e[1-4]_vp?\d+") & (findings["line"] < 732)]
    assert len(corrections) == 24 + 18 + 14 + 10
    assert set(corrections["verdict"]) <= {"ok", "last_place"}


@pytest.mark.parametrize("example", ["Example 1", "Example 2"])
def test_hexagon_agrees_with_the_rigorous_corrections(tables, example):
    assert largest(tables[example], "Difference") <= 0.02


@pytest.mark.parametrize(("example", "last_place_arcsec"), [("Example 3", 0.1), ("Example 4", 0.01)])
def test_second_base_accounts_for_the_open_polygon(tables, example, last_place_arcsec):
    assert largest(tables[example], "Difference") > 30
    assert largest(tables[example], "Difference left") <= last_place_arcsec
