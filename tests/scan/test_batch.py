"""Files in, files out."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kensan import api
from kensan.scan import ScanOptions
from kensan.scan.decode import decode_page
from kensan.scan.names import output_prefixes
from kensan.scan.sample import render_page

FIRST = [["n", "Square"], ["12", "144"], ["13", "169"], ["14", "196"]]
SECOND = [["n", "Half"], ["25", "12.50"], ["27", "13.50"], ["29", "14.50"]]


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    render_page(FIRST, "Squares", folder / "1.png")
    render_page(SECOND, "Halves", folder / "2.png")
    return [Image.open(folder / name).convert("L") for name in ("1.png", "2.png")]


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize(("suffix", "jobs"), [(".tif", 1), (".pdf", 2)])
def test_pages_are_filed_by_number(pages, tmp_path, suffix, jobs):
    book = tmp_path / f"測量 v1.2{suffix}"
    pages[0].save(
        book, save_all=True, append_images=[Image.new("L", (300, 300), 255), pages[1]], dpi=(300, 300)
    )
    steps = []
    scanned = api.scan(book, tmp_path / "out", jobs=jobs, progress=lambda *step: steps.append(step))
    documents, written = scanned.documents, sorted((tmp_path / "out").glob("*.csv"))
    assert scanned.problems == ()
    assert steps == [(0, 3), (1, 3), (2, 3), (3, 3)]
    assert documents[0].notes == ("No table was found on page 2.",)
    assert {path.name: rows_of(path) for path in written} == {
        "測量 v1.2-p1-t1.csv": FIRST,
        "測量 v1.2-p3-t1.csv": SECOND,
    }
    assert len(list((tmp_path / "out/overlays").iterdir())) == 3

    heading, *details = rows_of(tmp_path / "out/cells" / written[0].name)
    cell = dict(zip(heading, details[3], strict=True))
    assert (cell["row"], cell["column"], cell["text"]) == ("2", "2", "144")
    with Image.open(documents[0].page_images[1]) as image:
        crop = np.array(image.crop([int(cell[side]) for side in ("left", "top", "right", "bottom")]))
    assert (crop < 128).mean() > 0.15


def test_bad_files_are_problems_and_the_rest_is_done(pages, tmp_path):
    pages[0].save(tmp_path / "good.png")
    (tmp_path / "empty.png").touch()
    (tmp_path / "text.jpg").write_text("not a picture")
    (tmp_path / "text.pdf").write_text("not a PDF")
    (tmp_path / "cut.png").write_bytes((tmp_path / "good.png").read_bytes()[:2000])
    causes = {
        "missing.png": "no such file",
        "empty.png": "empty",
        "text.jpg": "not an image",
        "text.pdf": "cannot decode the PDF",
        "cut.png": "truncated",
    }
    scanned = api.scan([tmp_path / name for name in [*causes, "good.png"]])
    documents, problems = scanned.documents, scanned.problems
    assert [document.tables[0].cells.to_numpy().tolist() for document in documents] == [FIRST]
    assert [Path(problem.source).name for problem in problems] == list(causes)
    assert all(cause in problem.cause for problem, cause in zip(problems, causes.values(), strict=True))


def test_deep_transparent_and_turned_images_decode_to_the_same_shades(tmp_path):
    grey = np.array([[0, 85, 170], [255, 255, 0]], np.uint8)
    turned = Image.Exif()
    turned[0x0112] = 6  # "turn clockwise to view"
    Image.fromarray(grey.astype(np.uint16) * 257).save(tmp_path / "deep.tif")
    Image.fromarray(np.dstack([grey * 0] * 3 + [255 - grey])).save(tmp_path / "clear.png")
    Image.fromarray(grey).convert("CMYK").save(tmp_path / "cmyk.tif")
    Image.fromarray(np.rot90(grey)).save(tmp_path / "turned.png", exif=turned)
    for path in tmp_path.iterdir():
        assert np.abs(decode_page(path, 1, ScanOptions()).grey.astype(int) - grey).max() <= 1, path.name


def test_inputs_of_one_name_are_kept_apart():
    paths = [Path("/a/x.png"), Path("/b/x.png"), Path("/b/X.jpg"), Path("/b/y.png")]
    assert output_prefixes(paths) == ["a/x-p", "b/x-p", "b-2/X-p", "y-p"]


def test_importing_the_package_loads_no_recogniser():
    script = "import sys, kensan.scan; print({'cv2', 'onnxruntime'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
