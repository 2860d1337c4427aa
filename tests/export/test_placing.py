import pytest

from kensan.export.placing import among, changed


@pytest.mark.parametrize(
    ("text", "printed", "corrected", "expected"),
    [
        ("15 + 0.5 + 5.1 + 5/8 = 5.", "5", "6", "15 + 0.5 + 5.1 + 5/8 = 6."),
        ("-5 5", "5", "6", "-5 6"),
        ("x = 2-5", "5", "-3", "x = 2-(-3)"),
        (r"$d = 2\ 336.6831$", "2 336.6831", "2 336.7831", r"$d = 2\ 336.7831$"),
        (r"$A = 47^\circ 12'$", "47° 12'", "41° 12'", r"$A = 41^\circ 12'$"),
        ("47 men and 12 boys", "47° 12'", "41° 12'", None),
        ("5 of 5", "5", "6", None),
    ],
)
def test_only_the_value_itself_is_replaced_and_never_by_a_guess(text, printed, corrected, expected):
    found = among([text], {"printed": printed, "corrected": corrected, "turn": 0, "alike": 1})
    assert (changed(text, [found[0]]) if found else None) == expected
