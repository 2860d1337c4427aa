from xml.etree import ElementTree

import pytest

from kensan.report.plan import draw_plan

POINTS = {"A": (0, 0), "B": (400, 0), "C": (0, 300)}
LINES = [("A", "B"), ("A", "C")]


def marks(svg):
    circles = ElementTree.fromstring(svg).iterfind("{*}circle")
    return {
        each.findtext("{*}title"): complex(float(each.get("cx")), float(each.get("cy"))) for each in circles
    }


def texts(svg):
    return {each.text: each for each in ElementTree.fromstring(svg).iterfind(".//{*}text")}


def test_north_is_up_and_both_axes_share_a_scale():
    at = marks(draw_plan(POINTS, LINES, title="Plan"))
    assert (at["C"] - at["A"]) / (at["B"] - at["A"]) == pytest.approx(-0.75j, abs=1e-3)


def test_a_label_keeps_off_the_lines():
    svg = draw_plan(
        POINTS | {"D": (300, 300), "E": (300, 120)}, [*LINES, ("A", "D"), ("A", "E")], title="Plan"
    )
    label, point = texts(svg)["A"], marks(svg)["A"]
    assert float(label.get("x")) < point.real or float(label.get("y")) > point.imag + 10


def test_an_unscaled_figure_has_no_north_arrow_or_bar():
    assert {"N", "50 m"} <= texts(draw_plan(POINTS, LINES, title="Plan")).keys()
    assert not {"N", "50 m"} & texts(draw_plan(POINTS, LINES, title="Plan", scaled=False)).keys()


def test_names_stay_text():
    assert {"<b>& ", "</svg>"} <= texts(draw_plan({"<b>&\x01": (5, 5)}, [], title="</svg>")).keys()
