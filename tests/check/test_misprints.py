import pytest

from kensan.check.diagnosis import likely_cause


@pytest.mark.parametrize(
    ("printed", "computed", "cause"),
    [
        ("293.533", "298.533", "3 for 8"),
        ("9.803 0675", "9.808 0675", "3 for 8"),
        ("163 00 10", "163 09 10", "0 for 9"),
        ("８４０４", "8494", "0 for 9"),
        ("二九公尺六", "二九公尺八", "6 for 8"),
        ("0.4398", "0.4389", "digits swapped"),
        ("3.1316", "8.1816", "3 for 8, twice"),
        ("3.1217", "8.1211", "3 for 8 and 7 for 1"),
        ("0.847", "0.8497", "digit dropped"),
        ("0.84497", "0.8497", "digit doubled"),
        ("0.81497", "0.8497", "digit added"),
        ("29.8533", "298.533", "point misplaced"),
        ("0,0523", "0,523", "point misplaced"),
        ("298533", "298.533", "point lost"),
        ("210.36", "−210.36", "sign lost"),
        ("-0° 30′", "0° 30′", "wrong sign"),
        ("SE 76°43'", "SW 76°43'", "SE for SW"),
        ("69.3", "66.7", ""),
        ("0.50", ".50", ""),
        ("", "1.0", ""),
    ],
)
def test_the_slip_between_two_texts_is_named(printed, computed, cause):
    assert likely_cause(printed, computed) == cause
