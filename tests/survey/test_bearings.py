import math

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from kensan.notation import format_bearing, parse
from kensan.survey import bearings
from kensan.survey.angles import wrap_azimuth_deg, wrap_signed_deg
from kensan.survey.errors import SurveyError

# Andō (1937), table 2.
FIRST = 46 + 12 / 60 + 40 / 3600
OBSERVED = [float(parse(text).value) for text in ("94 39 30", "312 17 20", "16 50 50", "76 00 30")]
PRINTED = ["N 46°12′40″ E", "N 39°07′50″ W", "S 86°50′30″ E", "N 69°59′40″ W", "S 6°00′50″ W"]
ANGLES = st.one_of(st.integers(0, 360 * 3600).map(lambda s: s / 3600), st.sampled_from([0, 90, 180, 270]))


def test_wrapping_at_the_edges():
    assert [wrap_azimuth_deg(angle) for angle in (-1e-20, 360, -90, 725)] == [0, 0, 270, 5]
    assert [wrap_signed_deg(angle) for angle in (-180, 180, 540, 181, 1e-20)] == [180, 180, 180, -179, 1e-20]
    assert math.copysign(1, wrap_signed_deg(-360)) == 1


def test_the_1937_traverse_by_algebra_and_by_the_dial():
    assert list(map(format_bearing, bearings.azimuths_from_angles_deg(FIRST, OBSERVED))) == PRINTED
    bearing = bearings.to_bearing(FIRST)
    for angle, printed in zip(OBSERVED, PRINTED[1:], strict=True):
        bearing = bearings.dial_bearing(bearing, angle)
        assert format_bearing(bearings.to_azimuth_deg(bearing)) == printed


@given(ANGLES, ANGLES, st.sampled_from(["right", "left"]))
@example(89.5, 180.5, "right")
@example(0.25, 180.5, "left")
def test_the_dial_equals_the_algebra(azimuth, angle, turned):
    dialled = bearings.dial_bearing(bearings.to_bearing(azimuth), angle, turned=turned)
    expected = azimuth + 180 + (angle if turned == "right" else -angle)
    assert wrap_signed_deg(bearings.to_azimuth_deg(dialled) - expected) == pytest.approx(0, abs=1e-9)


def test_interior_angles_of_a_square_either_way_round():
    assert bearings.azimuths_from_interior_deg(0, [90] * 4, clockwise=True) == (0, 90, 180, 270, 0)
    assert bearings.azimuths_from_interior_deg(0, [90] * 4, clockwise=False) == (0, 270, 180, 90, 0)
    assert bearings.interior_misclosure_deg([90, 90, 90, 90.5]) == 0.5


def test_a_bearing_past_its_quadrant_is_refused():
    with pytest.raises(SurveyError, match="0° to 90°"):
        bearings.to_azimuth_deg(bearings.Bearing("NE", 91))
