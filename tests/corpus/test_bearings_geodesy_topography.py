"""Errors in the three shorter works, each confirmed by a calculation apart from kensan."""

import pytest

# Work, line, printed, right, verdict.
ERRATA = [
    ("bearings-1937", 49, "-163 00 10", "-163 09 10", "slip"),
    ("bearings-1937", 101, "N 63 59 40 W", "N 69 59 40 W", "slip"),
    ("geodesy-1924", 22, "0.00342773", "0.00334277", "slip"),
    ("geodesy-1924", 62, "20,624.806", "206,264.806", "slip"),
    ("geodesy-1924", 218, "0.694", "0.654", "carried"),
    ("geodesy-1924", 572, "2.90352", "2.55648", "carried"),
    ("geodesy-1924", 578, "+950.53", "-210.36", "consequence"),
    ("geodesy-1924", 597, "270°", "180°", "carried"),
    ("geodesy-1924", 597, "335° 19' 58.9''", "245° 19' 58.9''", "consequence"),
    ("geodesy-1924", 655, "-3,821.905", "-38,231.905", "slip"),
    ("geodesy-1924", 669, "+11,424.112", "+10,424.112", "slip"),
    ("topography-1937", 2442, "9.93322 - 10", "9.93822 - 10", "slip"),
    ("topography-1937", 2451, "9.99973n", "9.99978n", "slip"),
    ("topography-1937", 3620, "184", "164", "slip"),
]

# Right values that stand next in the chain after a slip.
RIGHT = [
    ("bearings-1937", 49, "-69 59 40"),
    ("geodesy-1924", 600, "+1,451.76"),
    ("geodesy-1924", 669, "+5,733.26"),
    ("topography-1937", 2443, "2.78876"),
    ("topography-1937", 2452, "2.84434n"),
]


def findings_at(findings, work, line, printed):
    here = findings[(findings["line"] == line) & (findings["printed"] == printed)]
    return here[here["source"].str.contains(work)]


@pytest.mark.parametrize(("work", "line", "printed", "right", "verdict"), ERRATA)
def test_an_error_gets_its_right_value_and_verdict(corpus_findings, work, line, printed, right, verdict):
    found = findings_at(corpus_findings, work, line, printed)
    assert list(zip(found["computed"], found["verdict"], strict=True)) == [(right, verdict)]


@pytest.mark.parametrize(("work", "line", "printed"), RIGHT)
def test_a_slip_leaves_its_right_neighbours_alone(corpus_findings, work, line, printed):
    found = findings_at(corpus_findings, work, line, printed)
    assert set(found["verdict"]) <= {"ok"}
