"""Every kind of file, and the choices of pages, region, engine and output."""

import csv
import subprocess
import sys

import numpy as np
import pytest
from openpyxl import load_workbook
from PIL import Image

from kensan import api
from kensan.document import Document
from kensan.errors import KensanError
from kensan.scan import ScanOptions
from kensan.scan.decode import decode_page
from kensan.scan.output import write_workbook
from kensan.scan.overlay import draw_overlay
from kensan.scan.sample import render_page

ROWS = [["Side", "Square"], ["1.2", "1.44"], ["1.3", "1.69"], ["1.4", "1.96"], ["2.5", "6.25"]]
TYPESET = [
    ["Angle", "Sine", "Change"],
    ["5", "0.0872", ""],
    ["10", "0.1736", "864"],
    ["200", "-0.3420", "-5 156"],
]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "squares.png"
    render_page(ROWS, "Squares", path)
    return path


def grey(path):
    with Image.open(path) as image:
        return image.convert("L")


def tables(scanned):
    assert scanned.problems == ()
    return [table.cells.to_numpy().tolist() for document in scanned.documents for table in document.tables]


def write_pdf(path, content, size=(400, 300), image=None, rotate=0):
    """Write one page by hand. Its stream may use the font /F and the image /I."""

    def stream(keys, data):
        return b"<<%b/Length %d>>stream\n%b\nendstream" % (keys, len(data), data)

    image = image or Image.new("L", (1, 1))
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 %f %f]/Rotate %d/Contents 4 0 R" % (*size, rotate)
        + b"/Resources<</Font<</F 5 0 R>>/XObject<</I 6 0 R>>>>>>",
        stream(b"", content.encode()),
        b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
        stream(
            b"/Subtype/Image/Width %d/Height %d/ColorSpace/DeviceGray/BitsPerComponent 8" % image.size,
            image.tobytes(),
        ),
    ]
    body, offsets = b"%PDF-1.4\n", b""
    for number, item in enumerate(objects, 1):
        offsets += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%b\nendobj\n" % (number, item)
    index = b"xref\n0 7\n0000000000 65535 f \n%btrailer<</Size 7/Root 1 0 R>>\n" % offsets
    path.write_bytes(body + index + b"startxref\n%d\n%%%%EOF" % len(body))
    return path


def typeset(rows, top=220, mode=0):
    """Set figures flush right: each is 5.56 points wide in 10-point Helvetica."""
    return "\n".join(
        f"BT /F 10 Tf {mode} Tr {90 + 70 * c - 5.56 * len(text)} {top - 14 * r} Td ({text}) Tj ET"
        for r, row in enumerate(rows)
        for c, text in enumerate(row)
        if text
    )


def test_every_format_gives_the_same_table(page, tmp_path):
    image = grey(page)
    shades = np.array(image)
    turned = Image.Exif()
    turned[0x0112] = 6
    folder = tmp_path / "対数表 é"
    (folder / "inner").mkdir(parents=True)
    image.save(folder / "a.jp2")
    image.convert("CMYK").save(folder / "b.JPG", quality=90)
    image.point(lambda shade: 255 * (shade > 140), "1").save(folder / "c.tif", compression="group4")
    Image.fromarray(shades.astype(np.uint16) * 16).save(folder / "inner/d.tif")
    Image.fromarray(np.dstack([shades * 0, 255 - shades])).save(folder / "e.png")
    Image.fromarray(np.rot90(shades)).save(folder / "f.jpg", exif=turned, quality=90)
    image.save(folder / "g.pdf", resolution=72)
    assert tables(api.scan(folder)) == [ROWS] * 7


@pytest.mark.parametrize("dpi", [72, 130, 600])
def test_scanned_pdf_keeps_its_own_pixels(page, tmp_path, dpi):
    image = grey(page)
    width, height = (side * 72 / dpi for side in image.size)
    path = write_pdf(tmp_path / "scan.pdf", f"{width:f} 0 0 {height:f} 0 0 cm /I Do", (width, height), image)
    assert np.array_equal(decode_page(path, 1, ScanOptions()).grey, np.array(image))


@pytest.mark.parametrize("layer", ["invisible", "beneath"])
def test_ocr_layer_is_not_trusted(page, tmp_path, layer):
    picture = f"q 400 0 0 {(height := 400 * grey(page).height / grey(page).width):f} 0 0 cm /I Do Q"
    content = (
        f"{picture} {typeset(TYPESET, mode=3)}" if layer == "invisible" else f"{typeset(TYPESET)} {picture}"
    )
    assert tables(api.scan(write_pdf(tmp_path / "scan.pdf", content, (400, height), grey(page)))) == [ROWS]


@pytest.mark.parametrize(
    ("matrix", "rotate"), [("1 0 0 1 0 0", 0), ("0 1 -1 0 400 0", 0), ("1 0 0 1 0 0", 90)]
)
def test_born_digital_pdf_is_read_without_a_recogniser(tmp_path, monkeypatch, matrix, rotate):
    monkeypatch.delattr("kensan.scan.task.read_page")
    caption = "BT /F 10 Tf 60 240 Td (Table 4. Sines of 3 angles) Tj ET"
    content = f"{matrix} cm {caption} {typeset(TYPESET)} {typeset(ROWS, top=100)}"
    path = write_pdf(tmp_path / "digital.pdf", content, (400, 400), rotate=rotate)
    scanned = api.scan(path)
    assert tables(scanned) == [TYPESET, ROWS]
    first = scanned.documents[0].tables[0]
    assert first.title == "Table 4. Sines of 3 angles"
    cell = np.array(grey(scanned.documents[0].page_images[1]).crop(first.place(1, 1).box))
    assert (cell < 128).mean() > 0.1


def test_rules_part_close_columns_of_a_born_digital_pdf(tmp_path):
    rows = [["100", "200", "432"], ["101", "201", "428"], ["102", "202", "424"]]
    lines = [f"BT /F 10 Tf 50 {200 - 14 * r} Td ({' '.join(row)}) Tj ET" for r, row in enumerate(rows)]
    rules = "0.4 w 68 160 m 68 220 l S 87.5 160 m 87.5 220 l S"
    assert tables(api.scan(write_pdf(tmp_path / "ruled.pdf", "\n".join([*lines, rules])))) == [rows]


def test_region_picks_one_of_two_tables(page, tmp_path):
    digital = write_pdf(tmp_path / "digital.pdf", f"{typeset(TYPESET)} {typeset(ROWS, top=100)}")
    assert tables(api.scan(digital, region="0%,50%,100%,100%")) == [ROWS]
    other = [[text.replace("1", "7") for text in row] for row in ROWS]
    render_page(other, "Squares", tmp_path / "other.png")
    Image.fromarray(np.hstack([grey(tmp_path / "other.png"), grey(page)])).save(tmp_path / "both.png")
    assert tables(api.scan(tmp_path / "both.png", region=(grey(page).width, 0, 9999, 9999))) == [ROWS]
    assert "outside the page" in api.scan(page, region="5000,0,6000,10").problems[0].cause


def test_pages_are_chosen_and_one_without_a_table_is_no_error(kensan, page, tmp_path):
    blank, book = Image.new("L", (200, 200), 255), tmp_path / "book.tif"
    blank.save(book, save_all=True, append_images=[blank, grey(page)])
    run = kensan("scan", book, "-o", tmp_path / "out", "--pages", "2-")
    assert (run.status, "No table was found on page 2." in run.out, "page 1" in run.out) == (0, True, False)
    assert [path.name for path in (tmp_path / "out").glob("*.csv")] == ["book-p3-t1.csv"]
    run = kensan("scan", book, "-o", tmp_path / "out", "--pages", "4")
    assert (run.status, "it has 3" in run.err) == (2, True)


@pytest.mark.parametrize(
    "choice",
    [{"pages": text} for text in ("0", "5-3", "a", "1,,2", "")]
    + [{"region": text} for text in ("1,2,3", "9,0,5,5", "0,0,nan,1", "a,b,c,d", "-1,0,5,5")]
    + [{"engine": "tessaract"}],
)
def test_bad_choices_are_refused(choice):
    with pytest.raises(KensanError, match=next(iter(choice))):
        ScanOptions.parse(**choice)


def test_workbook_and_overlay_show_doubtful_cells(page, tmp_path):
    table = api.scan(page, tmp_path / "tables.xlsx").documents[0].tables[0]
    assert [list(row) for row in load_workbook(tmp_path / "tables.xlsx").active.values] == ROWS
    table.readings.doubtful[:] = False
    table.readings.doubtful[2, 1] = True
    write_workbook([Document("a.png", (table,))], tmp_path / "marked.xlsx")
    sheet = load_workbook(tmp_path / "marked.xlsx").active
    assert [cell.coordinate for row in sheet for cell in row if cell.fill.fill_type] == ["B3"]
    png = (tmp_path / "tables-files/pages/squares-p1.png").read_bytes()
    (tmp_path / "a.jpg").write_bytes(draw_overlay(png, [table]))
    with Image.open(tmp_path / "a.jpg") as overlay:
        means = [np.array(overlay.crop(table.place(row, 1).box)).mean(axis=(0, 1)) for row in (1, 2)]
    assert [red - blue > 50 for red, _, blue in means] == [False, True]


def test_tesseract_reads_the_whole_page(kensan, tesseract, page, tmp_path):
    assert kensan("scan", page, "-o", tmp_path, "--engine", "tesseract").status == 0
    assert list(csv.reader((tmp_path / "squares-p1-t1.csv").read_text().splitlines())) == ROWS


def test_missing_tesseract_brings_advice_and_scan_imports_little(page, tmp_path):
    script = (
        "import sys, kensan.cli\ntry: kensan.cli.main()\n"
        "finally: print({'scipy', 'great_expectations', 'kensan.report', 'kensan.check'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, "scan", page, "-o", tmp_path, "--engine", "tesseract"]
    run = subprocess.run(command, capture_output=True, text=True, env={"PATH": str(tmp_path)})
    assert (run.returncode, run.stdout) == (2, "set()\n")
    assert "apt install tesseract-ocr" in run.stderr
