import csv
import doctest
import re
from xml.etree import ElementTree

import pytest

from kensan.api import adjust
from kensan.sheets import Sheet, write_xlsx

HEADING = "kind,station,backsight,target,value,sigma,east,north\nfixed,A,,,,,0,0\nfixed,B,,,,,0,100\n"


def test_the_manual_shows_what_the_command_prints(kensan, examples):
    manual = (examples.parent / "docs" / "adjust.md").read_text(encoding="utf-8")
    shown = re.search(r"\$ kensan adjust examples/network.csv\n(.*?)```", manual, re.DOTALL)[1]
    assert kensan("adjust", examples / "network.csv").out == shown
    assert doctest.testfile(str(examples.parent / "docs" / "adjust.md"), False, encoding="utf-8").failed == 0


def test_tables_and_a_plan_are_written_and_names_stay_text(kensan, tmp_path):
    source = tmp_path / "net.csv"
    source.write_text(HEADING + "angle,A,B,=<P>,90 00 00,,,\ndistance,A,,=<P>,25,,,\n")
    assert kensan("adjust", source, "-o", tmp_path / "out").status == 0
    assert "'=<P>,25.0000,0.0000" in (tmp_path / "out" / "coordinates.csv").read_text(encoding="utf-8")
    assert "90°00′00.00″" in (tmp_path / "out" / "residuals.csv").read_text(encoding="utf-8")
    plan = ElementTree.parse(tmp_path / "out" / "plan.svg")
    assert "=<P>" in [text.text for text in plan.iterfind(".//{*}text")]


def test_the_input_is_never_overwritten(kensan, examples, tmp_path):
    source, content = tmp_path / "residuals.csv", (examples / "network.csv").read_bytes()
    source.write_bytes(content)
    assert kensan("adjust", source, "-o", tmp_path).status == 2
    assert source.read_bytes() == content


def test_packed_angles(kensan, tmp_path):
    (tmp_path / "net.csv").write_text(HEADING + "angle,A,B,P,0.3000,,,\ndistance,A,,P,50,,,")
    assert "0.4363" in kensan("adjust", tmp_path / "net.csv", "--angles", "packed").out  # 50 sin 30′


def test_a_workbook_gives_the_same_as_csv(examples, tmp_path):
    rows = list(csv.reader((examples / "network.csv").read_text().splitlines()))
    write_xlsx(tmp_path / "net.xlsx", [Sheet("Network", rows)])
    assert adjust(tmp_path / "net.xlsx").points.equals(adjust(examples / "network.csv").points)


@pytest.mark.parametrize(
    "text",
    [
        "Type;At;From;To;Observed;E;N\nControl;A;;;;0;0\nControl;B;;;;0;100\nAng;A;B;P;90°;;\nDist;;A;P;25,5;;",
        "From,To,Bearing,Length,Easting,Northing\nA,,,,0,0\nA,P,N 90 00 00 E,25.5,,",
        "From,To,Direction (gon),Distance,E,N\nA,,,,0,0\nB,,,,0,100\nA,B,350,,,\nA,P,50,25.5,,",
        "From;To;Azimuth;Distance;E;N\nA;;;;0;0\nA;P;90,00;25,500;;",
        "From;To;Azimuth;Distance;E;N\nA;;;;1 025,500;0.0\nA;P;270;1000.0;;",
        "Point,To,Azimuth,Distance,E,N,Fixed\nA,,,,0,0,yes\nP,,,,25,1,\nA,P,90,25.5,,,",
        HEADING + "angle,A,B,P,100 gon,10 cc,,\ndistance,P,,A,25.500 m,3 mm + 2 ppm,,",
        HEADING + "angle,A,B,P,90-00-00,5″,,\ndistance,P,,A,25.5,0.003,,",
    ],
)
def test_other_ways_of_booking(tmp_path, text):
    (tmp_path / "net.csv").write_text(text, encoding="utf-8")
    point = adjust(tmp_path / "net.csv").points.set_index("point").loc["P"]
    assert (point.east_m, point.north_m) == pytest.approx((25.5, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("distanse,A,,P,25,,,", "line 4: 'distanse' is no kind of row. Did you mean 'distance'?"),
        ("distance,A,,P,25,5,,", "write 5 mm or 5 m"),
        ("distance,A,,P,25 ft,,,", "cannot use 'ft'"),
        ("distance,A,,A,25,,,", "line 4: the distance from A to A names one point twice"),
        ("angle,A,,P,25,,,", "line 4: backsight is missing"),
        ("angle,A,B,P,25 61 00,,,", "60 or more minutes"),
        ("fixed,A,,,,,1,0", "A is given twice"),
        ("distance,A,,P,25,,,", "do not determine the position of P"),
        ("", "no observations"),
    ],
)
def test_bad_input_is_explained(kensan, tmp_path, row, words):
    (tmp_path / "net.csv").write_text(HEADING + row)
    run = kensan("adjust", tmp_path / "net.csv")
    assert run.status == 2
    assert words in run.err
