import math
import re

import pytest

from kensan.api import InputError, adjust

PUBLISHED = [
    "Ghilani15_5_Angle_fix",
    "Ghilani16_2_DistanceAngleAzimuth_fix",
    "Ghilani21_10_DistanceAngle_fix",
    "Ghilani_Wolf_Distance_Angle",
    "LotherStrehle_Direction1",
    "Niemeier_DistanceDirection_fix",
]
POINTS = '<point id="A" x="0" y="0" fix="xy"/><point id="P" adj="xy"/>'
NORTHWARD = '<obs from="A"><azimuth to="P" val="0" stdev="1"/></obs>'


@pytest.fixture
def gama(tmp_path):
    def run(body, network="", defaults="", prolog="", encoding="utf-8"):
        path = tmp_path / "net.gkf"
        path.write_text(
            f"{prolog}<gama-local><network {network}>\n<points-observations {defaults}>\n{body}\n"
            "</points-observations></network></gama-local>",
            encoding=encoding,
        )
        return adjust(path)

    return run


@pytest.mark.parametrize("keep_approximate", [True, False])
@pytest.mark.parametrize("name", PUBLISHED)
def test_textbook_networks_match_their_published_solutions(shared, tmp_path, name, keep_approximate):
    """Krumm, Geodetic Network Adjustment Examples (2020). Standard errors are printed in centimetres."""
    source = shared / "outside" / "networks" / f"{name}.gkf"
    text = source.read_text(encoding="utf-8")
    path = tmp_path / source.name
    path.write_text(
        text if keep_approximate else re.sub("x='[^']*' y='[^']*' adj", "adj", text), encoding="utf-8"
    )
    points = adjust(path).points.set_index("point")
    lines = source.with_suffix(".adj").read_text(encoding="utf-8").splitlines()
    rows = [line.split() for line in lines if line.strip() and not line.startswith("#")]
    assert {row[0] for row in rows} == set(points.index[~points.fixed])
    for point, x, _, sigma_x, y, _, sigma_y, _ in rows:
        ours = points.loc[point]
        assert (ours.x_m, ours.y_m) == pytest.approx((float(x), float(y)), abs=0.0002)
        assert (100 * ours.sigma_x_m, 100 * ours.sigma_y_m) == pytest.approx(
            (float(sigma_x), float(sigma_y)), abs=0.001
        )


@pytest.mark.parametrize("hand", ["left", "right"])
@pytest.mark.parametrize("axes", ["ne", "sw", "es", "wn", "en", "nw", "se", "ws"])
def test_every_system_of_axes_and_angles(gama, axes, hand):
    """P is 100 m from A on azimuth 30°, and Q is 40 m from A, a right angle clockwise from P."""
    azimuth, turn = ("30-00-00", 100) if hand == "left" else ("-30-00-00", 300)
    result = gama(
        f'{POINTS}<point id="Q" adj="xy"/><obs from="A"><azimuth to="P" val="{azimuth}"/>'
        f'<distance to="P" val="100"/><distance to="Q" val="40"/><angle bs="P" fs="Q" val="{turn}"/></obs>',
        f'axes-xy="{axes}" angles="{hand}-handed"',
        'distance-stdev="5" azimuth-stdev="3" angle-stdev="10"',
    )
    along = {"e": 20 * math.sqrt(3), "w": -20 * math.sqrt(3), "n": -20, "s": 20}
    q = result.points.set_index("point").loc["Q"]
    assert (q.x_m, q.y_m) == pytest.approx([along[letter] for letter in axes])
    assert list(result.observations.sigma) == pytest.approx([3, 0.005, 0.005, 3.24])


def test_default_distance_stdev_grows_with_the_distance(gama):
    body = f'{POINTS}{NORTHWARD}<obs><distance from="A" to="P" val="2000"/></obs>'
    for terms, sigma_mm in (("5", 5), ("5 3", 11), ("5 3 2", 17)):
        assert gama(body, defaults=f'distance-stdev="{terms}"').observations.sigma[1] == pytest.approx(
            sigma_mm / 1000
        )


def test_covariances_weight_a_mean(gama):
    """With variances 4 and 9 and covariance 2, the weights are 9 - 2 and 4 - 2."""
    result = gama(
        f'{POINTS}{NORTHWARD}<obs from="A"><distance to="P" val="100"/><distance to="P" val="100.009"/>'
        '<cov-mat dim="2" band="1">4 2 9</cov-mat></obs>'
    )
    assert result.points.x_m[1] == pytest.approx(100.002, abs=1e-7)


def test_observed_coordinates_are_weighted_control(gama):
    result = gama(
        f'{POINTS}<obs from="A"><distance to="P" val="100" stdev="2"/></obs><coordinates>'
        '<point id="P" x="100.01" y="0" z="5"/><cov-mat dim="3" band="0">4 4 1</cov-mat></coordinates>',
        'axes-xy="sw"',
    )
    assert result.points.x_m[1] == pytest.approx(100.005, abs=1e-7)


def test_a_constrained_point_holds_the_orientation(gama):
    result = gama(
        '<point id="A" x="0" y="0" fix="xy"/><point id="P" x="30" y="40" adj="XY"/>'
        '<obs from="A"><distance to="P" val="50.05" stdev="2"/></obs>'
    )
    assert (result.points.x_m[1], result.points.y_m[1]) == pytest.approx((30.03, 40.04))


def test_an_old_file_is_read_and_what_is_left_out_is_said(gama):
    result = gama(
        f'{POINTS}{NORTHWARD}<obs from="A"><distance to="P" val="7" stdev="1"/>'
        '<distance to="Říp" val="9" stdev="1"/><dh to="P" val="1"/></obs>',
        prolog='<?xml version="1.0" encoding="iso-8859-2"?><!DOCTYPE gama-local SYSTEM "gama-local.dtd">',
        encoding="iso-8859-2",
    )
    assert result.points.x_m[1] == pytest.approx(7)
    assert "Říp were left out" in result.notes[0]
    assert "1 <dh> left out" in result.notes[1]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('<obs from="A"><s-distance to="P" val="1"/></obs>', "line 3: not supported: slope distances"),
        ('<height-differences><dh from="A" to="P" val="1"/></height-differences>', "levelling"),
        ("<obs><range/></obs>", "not supported: <range> inside <obs>"),
        ('<obs from="A"><distance to="P" val="1"/></obs>', "no distance-stdev"),
        ('<obs from="A"><distance to="P" val="1,5" stdev="1"/></obs>', "line 3: cannot read '1,5'"),
        ('<point id="B" fix="xy"/>', "B has no x and y"),
        ("<obs>", "line 4: this is not well-formed"),
        (NORTHWARD, "do not determine the position of P"),
    ],
)
def test_a_file_that_cannot_be_used_says_why(gama, body, words):
    with pytest.raises(InputError, match=words):
        gama(POINTS + body)


def test_entities_are_refused(gama):
    with pytest.raises(InputError, match="entities"):
        gama(POINTS, prolog='<!DOCTYPE gama-local [<!ENTITY name "A">]>')
