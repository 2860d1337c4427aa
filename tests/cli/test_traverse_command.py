import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from kensan import api
from kensan.sheets import Sheet, write_xlsx

# One rectangle, walked anticlockwise, in every layout. Spaces part the rows.
RECTANGLE = {"A": (0, 0), "B": (40, 0), "C": (40, 30), "D": (0, 30)}
LAYOUTS = {
    "azimuths": "station,azimuth,distance A,90,40 B,0,30 C,270,40 D,180,30",
    "start repeated": "Pt,Az,Dist(m),E,N A,90,40,0,0 B,0,30,, C,270,40,, D,180,30,, A,,,0,0",
    "bearings": "From,To,Bearing,Length A,B,N90°E,40 B,C,N0°E,30 C,D,s90°w,40 D,A,S0°E,30",
    "courses": "line,quadrant,bearing,length AB,NE,90°,40 BC,NE,0°,30 C-D,SW,90°,40 DA,SW,0°,30 Total,,,140",
    "arrivals": "station,azimuth,distance A,, B,90,40 C,0,30 D,270,40 A,180,30",
    "staggered": "station,azimuth,distance A,, ,90,40 B,, ,0,30 C,, ,270,40 D,, ,180,30 A,,",
    "interior": "station,interior,distance,azimuth A,90,40,90 B,90,30, C,90,40, D,90,30,",
    "shared error": "station,angle,distance,azimuth A,90.002,40, B,90.002,30, C,90.002,40,270 D,90.002,30,",
    "left": "station,angle_left,distance,azimuth A,270,40,90 B,270,30, C,270,40, D,270,30,",
    "deflections": "station,deflection,distance,azimuth A,90L,40,90 B,-90,30, C,L90,40, D,90°00'L,30,",
    "gon": "station;azimuth(gon);distance A;100,000;40,000 B;0;30,0 C;300;40 D;200;30",
    "known elsewhere": "station,azimuth,distance,east,north A,90,40,, B,0,30,, C,270,40,40,30 D,180,30,,",
    "two known": "station,angle,distance,east,north A,90,40,0,0 B,90,30,40,0 C,90,40,, D,90,30,,",
    "loop off a backsight": "station,angle,distance,east,north R,,,0,-9 A,270,40,0,0 B,90,30,, C,90,40,, "
    "D,90,30,, A,90,,,",
    "link": "station,angle,distance,east,north R,,,0,-9 A,270.001,40,0,0 B,90.001,30,, C,90.001,40,, "
    "D,270.001,,0,30 S,,,0,99",
    "link by azimuths": "station,angle,distance,azimuth,e,n R,,,0,, A,270,40,,0,0 B,90,30,,, C,90,40,,, "
    "D,270,,0,0,30",
    "link without azimuths": "station,angle,distance,east,north A,,40,0,0 B,90,30,, C,90,40,, D,,,0,30",
    "three stations a row": "from,at,to,angle,distance,e,n ,R,,,,0,-9 R,A,B,270,40,0,0 A,B,C,90,30,, "
    "B,C,D,90,40,,",
    "parted minutes": "station,angle,min,sec,distance,e,n A,89,59,57.5,40,0,0 B,89,59,57.5,30,40,0 "
    "C,89,59,57.5,40,, D,89,59,57.5,30,,",
    "closing leg first": "station,angle,distance,azimuth D,,,180 A,90.01,40, "
    "B,90.01,30, C,90.01,40, D,90.01,30,",
    "open": "from,to,azimuth,distance A,B,90,40 B,C,0,30 C,D,270,40",
}


@pytest.fixture
def book(tmp_path):
    def write(text, name="book.csv"):
        (tmp_path / name).write_text(text if "\n" in text else text.replace(" ", "\n"), encoding="utf-8")
        return tmp_path / name

    return write


def positions(result):
    return result.points[["east", "north"]].to_numpy()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_rectangle(book, layout):
    result = api.traverse(book(LAYOUTS[layout]))
    assert list(result.points["point"]) == list(RECTANGLE)
    assert positions(result) == pytest.approx(np.array(list(RECTANGLE.values())), abs=1e-8)
    assert result.ratio == (None if result.kind == "open" else np.inf)


def test_the_documented_example(kensan, examples):
    page = (examples.parent / "docs/traverse.md").read_text(encoding="utf-8")
    assert (examples / "traverse.csv").read_text(encoding="utf-8") in page
    shown = re.search(r"\$ kensan traverse examples/traverse.csv\n(.*?)```", page, re.DOTALL)[1]
    assert kensan("traverse", examples / "traverse.csv").out == shown


def test_the_example_agrees_with_bowditch_worked_in_complex_numbers(examples):
    book = pd.read_csv(examples / "traverse.csv", comment="#")
    angles, (first,) = (
        np.array(
            [np.dot(list(map(int, text.split())), [1, 1 / 60, 1 / 3600]) for text in book[name].dropna()]
        )
        for name in ("angle", "azimuth")
    )
    angles -= (angles.sum() - 540) / 5
    distances = book["distance"].to_numpy()
    reached = np.cumsum(distances * np.exp(1j * np.radians(first + np.cumsum([0, *angles[1:] - 180]))))
    expected = 2000 + 1000j + reached - reached[-1] * distances.cumsum() / distances.sum()
    assert positions(api.traverse(examples / "traverse.csv"))[1:] @ [1j, 1] == pytest.approx(
        expected[:-1], abs=1e-8
    )


def test_a_clockwise_loop_in_packed_angles_and_feet_from_a_workbook(tmp_path):
    rows = [["Station", "Interior angle", "Distance (ft)", "Azimuth"], ["A", "60", "100", "30.3000"]]
    write_xlsx(tmp_path / "b.xlsx", [Sheet("loop", [*rows, ["B", "60", "100", ""], ["C", "60", "100", ""]])])
    result = api.traverse(tmp_path / "b.xlsx", turned="left", angles="packed")
    assert (result.unit, list(result.legs["azimuth_deg"])) == ("ft", pytest.approx([30.5, 150.5, 270.5]))


def test_known_points_along_the_way_are_held(book):
    result = api.traverse(
        book("pt,az,dist,e,n A,90,100,0,0 B,90,100,, C,90,100,200.02,0 D,90,50,300,0 E,,,,")
    )
    assert positions(result)[:, 0] == pytest.approx([0, 100.01, 200.02, 300, 350])


@pytest.mark.parametrize(
    ("right", "wrong", "hint"),
    [
        ("C,105", "C,115", "the angle at C (line 5): a turn of 10°00′16″ more to the left"),
        ("A,91", "A,19", "the angle at A (line 3)"),
        (",182.7", ",128.7", "the distance from D to E (line 6): 182.7"),
    ],
)
def test_a_blunder_is_named(kensan, book, examples, right, wrong, hint):
    text = (examples / "traverse.csv").read_text(encoding="utf-8")
    assert right in text
    out = kensan("traverse", book(text.replace(right, wrong))).out
    assert hint in out
    assert out.count("Check ") == 1


def test_a_wrong_quadrant_is_named(book):
    result = api.traverse(book("station,bearing,distance A,N90°E,40 B,N0°E,30 C,S53°07'48\"E,50"))
    assert result.hints[0].stations == ("C", "A")
    assert "S 53°07′48″ W" in result.hints[0].text


def test_files_are_written_and_names_stay_text(kensan, book, tmp_path):
    path = book(LAYOUTS["azimuths"].replace("B,", "=1+<b>,"))
    assert kensan("traverse", path, "-o", tmp_path / "out", "--rule", "transit").status == 0
    assert "'=1+<b>,40.0000,0.0000" in (tmp_path / "out/coordinates.csv").read_text(encoding="utf-8")
    assert pd.read_csv(tmp_path / "out/legs.csv")["adjusted_azimuth"][1] == "0°00′00″"
    assert "=1+<b>" in ElementTree.parse(tmp_path / "out/plan.svg").getroot().itertext()


def test_the_input_is_never_overwritten(kensan, book, tmp_path):
    assert "overwrite" in kensan("traverse", book(LAYOUTS["open"], "legs.csv"), "-o", tmp_path).err


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("station,azimuth A,90 B,0", "no column named distance"),
        ("station,azimuth,distance A,90,4O B,,", "line 2, distance"),
        ("station,azimuth,distance A,90,-4 B,,", "not above zero"),
        ("station,azimuth,distance A,90,40m B,0,1km C,,", "one unit"),
        ("station,azimuth,distance A,390,40 B,,", "--angles gon"),
        ("station,azimuth,distance A,12°75',40 B,,", "line 2, azimuth"),
        ("station,bearing,distance A,N95°E,40 B,,", "more than 90°"),
        ("station,bearing,distance A,45°W,40 B,,", "line 2, azimuth"),
        ("station,azimuth,distance A,90,40 B,0, C,270,40 D,,", "line 3: the leg from B to C has no distance"),
        ("station,azimuth,distance A,90,40 B,0,30 C,270, D,,", "line 4: the leg from C has no distance"),
        ("station,angle,distance A,90,40 B,,30 C,90,40", "line 3: there is no angle at B"),
        ("station,azimuth,distance,east,north A,90,40,5, B,,,,", "both east and north"),
        ("from,to,azimuth,distance A,B,90,40 C,D,0,30", "the one before ends at B"),
        ("station,azimuth,distance A,90,40 B,0,30 C,9,9 B,5,5 D,,", "B comes twice"),
    ],
)
def test_bad_input_names_its_place_and_cause(kensan, book, text, complaint):
    run = kensan("traverse", book(text))
    assert run.status == 2
    assert "book.csv" in run.err
    assert complaint in run.err


def test_a_loop_sets_out_from_its_known_point_before_adjustment_too(examples):
    start = api.traverse(examples / "traverse.csv").points.iloc[0]
    assert (start["unadjusted_east"], start["unadjusted_north"]) == (1000, 2000)


def test_an_open_traverse_that_lacks_its_last_row_is_told_so(kensan, book):
    out = kensan("traverse", book("station,azimuth,distance A,90,40 B,80,30 C,95,40")).out
    assert "The last leg was taken back to A" in out
