import runpy
import subprocess
import sys

import pandas as pd
import pytest

SQUARES = "n,square\n11,121\n12,144\n13,196\n14,196\n15,225\n"


def findings(folder):
    return pd.read_csv(folder / "findings.csv", dtype=str, keep_default_na=False)


def slips(folder):
    return findings(folder).query("verdict == 'slip'")[["printed", "computed"]].to_numpy().tolist()


@pytest.fixture
def squares(tmp_path):
    (tmp_path / "squares.csv").write_text(SQUARES)
    (tmp_path / "squares.toml").write_text('rows = "n"\nformula = "n^2"\n')
    return [tmp_path / "squares.csv", "--spec", tmp_path / "squares.toml", "-o", tmp_path / "out"]


def test_errata_are_reported_and_are_no_failure(kensan, squares, tmp_path):
    run = kensan("check", *squares)
    assert run.status == 0
    assert "1 erratum" in run.out
    assert slips(tmp_path / "out") == [["196", "169"]]
    assert "169" in (tmp_path / "out/index.html").read_text(encoding="utf-8")


def test_strict_exits_with_one(kensan, squares):
    assert kensan("check", *squares, "--strict").status == 1


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("missing.csv", None, "no such file"),
        ("missing.png", None, "no such file"),
        ("empty.csv", b"", "empty"),
        ("broken.png", b"\x89PNG\r\n\x1a\n and no more", "image"),
        ("broken.xlsx", b"PK\x03\x04 and no more", "workbook"),
    ],
)
def test_a_bad_file_gets_one_line_and_the_rest_is_done(kensan, squares, tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    run = kensan("check", tmp_path / name, *squares)
    assert run.status == 2
    (line,) = run.err.splitlines()
    assert name in line and cause in line
    assert slips(tmp_path / "out") == [["196", "169"]]


def test_a_mistake_in_a_spec_names_file_and_key(kensan, squares, tmp_path):
    (tmp_path / "squares.toml").write_text('rows = "n"\nfromula = "n^2"\n')
    run = kensan("check", *squares)
    assert run.status == 2
    assert "squares.toml" in run.err and "fromula" in run.err and "'formula'" in run.err


def test_a_folder_is_read_without_its_own_report(kensan, squares, tmp_path):
    for _ in range(2):
        assert kensan("check", tmp_path, *squares[1:]).status == 0
    assert set(findings(tmp_path / "out")["source"]) == {str(tmp_path / "squares.csv")}


def test_the_rendered_sample_page_shows_the_1938_misprint(kensan, examples, tmp_path):
    runpy.run_path(str(examples / "render_sample_page.py"))["main"](tmp_path / "page.png")
    run = kensan(
        "check", tmp_path / "page.png", "--spec", examples / "sample-page.toml", "-o", tmp_path / "out"
    )
    assert run.status == 0
    assert slips(tmp_path / "out") == [["8404", "8494"]]


def test_the_earthwork_page_shows_its_misprint(kensan, shared, examples, tmp_path):
    page = shared / "scans/books/french1860-p216-earthwork.png"
    assert kensan("check", page, "--spec", examples / "earthwork.toml", "-o", tmp_path).status == 0
    assert slips(tmp_path) == [["2.244", "2.444"]]


def test_help_loads_no_heavy_library():
    code = "import sys, kensan.cli; print(*sorted({'pandas', 'numpy', 'cv2'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "\n"
