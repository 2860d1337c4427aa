"""ALTO, hOCR and PAGE XML, written here for a page that is drawn here."""

import csv
import subprocess
from html import escape

import pytest
from PIL import Image, ImageDraw, ImageFont

from kensan import api
from kensan.scan.sample import render_page

SIZE = (900, 1500)
FONT = ImageFont.load_default(34)
SUM = ["So", "12.5", "×", "34.2", "=", "421.5", "m."]


def table(**changes):
    rows = [["n", "Square", "Cube"], *([str(n), str(n**2), str(n**3)] for n in range(21, 41))]
    return [[changes.get(f"n{text}", text) for text in row] for row in rows]


def laid_out(rows):
    """Return lines of words, each with its box."""
    lines = [
        [
            (text, (right - FONT.getlength(text), top, right, top + 34))
            for text, right in zip(row, (200, 450, 700), strict=True)
        ]
        for row, top in zip(rows, range(100, 1300, 52), strict=False)
    ]
    left, prose = 100, []
    for text in SUM:
        prose.append((text, (left, 1380, left + FONT.getlength(text), 1414)))
        left += FONT.getlength(text) + 10
    return [[(text, tuple(map(round, box))) for text, box in line] for line in [*lines, prose]]


def draw(lines, path, scale=1):
    page = Image.new("L", SIZE, 250)
    for text, box in (word for line in lines for word in line):
        ImageDraw.Draw(page).text((box[0], box[1] - 4), text, 20, FONT)
    page.resize((round(SIZE[0] * scale), round(SIZE[1] * scale))).save(path)


def alto(lines, unsure=(), image="scan.png"):
    def string(text, box):
        place = f'HPOS="{box[0]}" VPOS="{box[1]}" WIDTH="{box[2] - box[0]}" HEIGHT="{box[3] - box[1]}"'
        return f'<String CONTENT="{escape(text)}" {place} WC="{0.3 if text in unsure else 0.99}"/><SP/>'

    body = "".join(f"<TextLine>{''.join(string(*word) for word in line)}</TextLine>\n" for line in lines)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">'
        "<Description><MeasurementUnit>pixel</MeasurementUnit><sourceImageInformation>"
        f"<fileName>{image}</fileName></sourceImageInformation></Description><Layout>"
        f'<Page WIDTH="{SIZE[0]}" HEIGHT="{SIZE[1]}"><PrintSpace><TextBlock>{body}</TextBlock></PrintSpace>'
        "</Page></Layout></alto>"
    )


def hocr(lines, unsure=(), image="scan.png"):
    def word(text, box):
        title = f"bbox {' '.join(map(str, box))}; x_wconf {30 if text in unsure else 99}"
        return f"<span class='ocrx_word' title='{title}'>{escape(text)}</span> "

    body = "".join(f"<span class='ocr_line'>{''.join(word(*w) for w in line)}</span>\n" for line in lines)
    title = f'image "{image}"; bbox 0 0 {SIZE[0]} {SIZE[1]}'
    return f"<html><body><div class='ocr_page' title='{title}'>{body}</div></body></html>"


def page_word(tag, text, box, sure=0.99):
    left, top, right, bottom = box
    coords = f'<Coords points="{left},{top} {right},{top} {right},{bottom} {left},{bottom}"/>'
    return f'<{tag}>{coords}<TextEquiv conf="{sure}"><Unicode>{escape(text)}</Unicode></TextEquiv></{tag}>'


def in_page(body, image="scan.png"):
    return (
        '<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">'
        f'<Page imageFilename="{image}" imageWidth="{SIZE[0]}" imageHeight="{SIZE[1]}">{body}</Page></PcGts>'
    )


def page_xml(lines, unsure=(), image="scan.png"):
    words = [[page_word("Word", *w, 0.3 if w[0] in unsure else 0.99) for w in line] for line in lines]
    body = "".join(f"<TextLine>{''.join(line)}</TextLine>" for line in words)
    return in_page(f"<TextRegion>{body}</TextRegion>", image)


formats = pytest.mark.parametrize(
    ("write", "name"), [(alto, "p.xml"), (hocr, "p.hocr"), (hocr, "p.html"), (page_xml, "p.xml")]
)


def saved(path, text, encoding="utf-8"):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding=encoding)
    return path


def flagged(result):
    rows = result.findings[result.findings["verdict"] != "ok"]
    return {row.printed: (row.verdict, row.computed) for row in rows.itertuples()}


@formats
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_tables_and_sums_are_checked_and_keep_their_boxes(write, name, encoding, tmp_path):
    lines = laid_out(rows := table(n625="675", n29791="29701"))
    path = saved(tmp_path / name, write(lines, unsure=["29701"]), encoding)
    assert [frame.to_numpy().tolist() for frame in api.load(path)] == [rows]
    result = api.check(path)
    assert flagged(result) == {
        "675": ("slip", "625"),
        "29701": ("doubtful", "29791"),
        "421.5": ("slip", "427.5"),
    }
    assert tuple(result.works[0].document.tables[0].place(5, 1).box) == lines[5][1][1]
    assert "No image of page 1" in result.works[0].notes[-1]


@formats
def test_the_image_gives_crops_and_tells_a_misreading_from_a_misprint(write, name, tmp_path):
    draw(laid_out(table(n625="675")), tmp_path / "scan.png", scale=1.5)
    saved(tmp_path / name, write(laid_out(table(n625="675", n961="901"))))
    result = api.check(tmp_path, out=tmp_path / "out")
    assert [work.title for work in result.works] == [name]  # the image is not read as a second work
    assert (flagged(result)["675"], flagged(result)["901"]) == (("slip", "625"), ("doubtful", "961"))
    assert (tmp_path / "out/index.html").read_text(encoding="utf-8").count("data:image/") >= 2
    assert "675" in api.export(tmp_path / "out").corrections["printed"].tolist()


@pytest.mark.parametrize("image", ["../secret.png", "{}/secret.png", "file://{}/secret.png"])
def test_an_image_outside_the_folder_is_not_opened(image, tmp_path):
    draw(lines := laid_out(table()), tmp_path / "secret.png")
    path = saved(tmp_path / "book/p.xml", alto(lines, image=image.format(tmp_path)))
    assert api.check(path).works[0].document.page_images == {}


def test_an_image_of_other_proportions_is_not_shown(tmp_path):
    Image.new("L", (900, 900), 255).save(tmp_path / "scan.png")
    work = api.check(saved(tmp_path / "p.xml", alto(laid_out(table())))).works[0]
    assert any(note.startswith("scan.png is not shown") for note in work.notes)


def test_marked_table_cells_keep_their_places(tmp_path):
    cells = [
        f'<TableCell row="{r}" col="{c}">{page_word("TextLine", *word)}</TableCell>'
        for r, line in enumerate(laid_out(table())[:-1])
        for c, word in enumerate(line)
        if word[0] != "529"
    ]
    path = saved(tmp_path / "p.xml", in_page(f"<TableRegion>{''.join(reversed(cells))}</TableRegion>"))
    assert api.load(path)[0].to_numpy().tolist() == table(n529="")


def test_scan_writes_the_tables_of_an_ocr_file(kensan, tmp_path):
    path = saved(tmp_path / "p.xml", alto(laid_out(table())))
    assert "pages 1, tables 1, cells 63" in kensan("scan", path, "-o", tmp_path / "out").out
    assert list(csv.reader((tmp_path / "out/p-p1-ocr-t1.csv").read_text().splitlines())) == table()


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("<alto>\n<Layout><Page></Layout>", "line 2: not well-formed XML"),
        ("<alto></alto>", "holds no page"),
        ("<mets/>", "name their folder"),
        (alto([[("1", (0, 0, 9, 9))]]).replace('HPOS="0"', 'HPOS="left"'), "page 1: .*'left'"),
    ],
)
def test_a_bad_file_is_named_with_its_place(text, complaint, tmp_path):
    with pytest.raises(api.InputError, match=rf"p\.xml.*{complaint}"):
        api.load(saved(tmp_path / "p.xml", text))


def test_what_tesseract_writes(tesseract, tmp_path):
    render_page(rows := table(n625="675"), "Powers", tmp_path / "page.png")
    command = ["tesseract", "page.png", "page", "--psm", "6", "alto", "hocr"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for name in ("page.xml", "page.hocr"):
        assert api.load(tmp_path / name)[0].to_numpy().tolist()[-20:] == rows[1:]
        assert flagged(api.check(tmp_path / name)) == {"675": ("slip", "625")}
