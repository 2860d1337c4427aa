"""Each limit refuses by name, and can be raised."""

import re
import zipfile
from pathlib import Path

import pytest
from openpyxl import Workbook
from PIL import Image

from kensan import api, limits

LIMITS = [each for each in vars(limits).values() if isinstance(each, limits.Limit)]
TABLE = "n,square\n" + "".join(f"{n},{n * n}\n" for n in range(11, 31))
SUMS = "12.5 × 34.2 = 427.5\n\n{}\n\n3.25 + 4.50 = 7.25\n"
ENTITIES = '<?xml version="1.0"?><!DOCTYPE x [<!ENTITY a "1"><!ENTITY b "&a;&a;&a;">]>'


def workbook(path, cells):
    book = Workbook()
    for address, value in cells.items():
        book.active[address] = value
    book.save(path)
    return path


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text(TABLE)
    Path("t.md").write_text(TABLE.replace(",", "    "))
    workbook("t.xlsx", {"A1": "n", "B1": "square", "A30": 3, "B30": 9})
    blank = Image.new("L", (200, 100), 255)
    for name in ("t.tif", "t.pdf"):
        blank.save(name, save_all=True, append_images=[blank])
    Path("t.toml").write_text('rows = "n"\nformula = "((n)) * n + 0 * n^40"')


@pytest.mark.parametrize(
    ("limit", "lowered", "command"),
    [
        (limits.FILE_BYTES, 100, "check t.csv"),
        (limits.SCAN_BYTES, 100, "scan t.tif -o out"),
        (limits.PIXELS, 19_999, "scan t.tif --pages 1 -o out"),
        (limits.PIXELS, 19_999, "scan t.pdf --pages 1 -o out"),
        (limits.PAGES, 1, "scan t.tif --pages 1 -o out"),
        (limits.PAGES, 1, "scan t.pdf --pages 1 -o out"),
        (limits.CELLS, 41, "check t.csv"),
        (limits.CELLS, 41, "check t.md"),
        (limits.CELLS, 3, "check t.xlsx"),
        (limits.UNPACKED_BYTES, 5000, "check t.xlsx"),
        (limits.FORMULA_LENGTH, 10, "check t.csv --spec t.toml"),
        (limits.FORMULA_DEPTH, 1, "check t.csv --spec t.toml"),
        (limits.TABLE_ROWS, 9, "table log --from 1 --to 10 --step 1"),
        (limits.TABLE_COLUMNS, 1, "table log --from 1 --to 10 --step 1 --differences"),
        (limits.TABLE_ENTRIES, 9, "table log --from 1 --to 10 --step 1"),
        (limits.TABLE_DIGITS, 20, "table log --from 1 --to 10 --step 1 --places 21"),
    ],
    ids=lambda value: getattr(value, "variable", value),
)
def test_a_refusal_says_how_to_raise_the_limit(limit, lowered, command, files, kensan, monkeypatch):
    monkeypatch.setenv(limit.variable, str(lowered))
    refused = kensan(*command.split())
    assert refused.status == 2
    assert f"the limit is {lowered:,}. Set {limit.variable} to raise it." in refused.err
    monkeypatch.setenv(limit.variable, str(lowered * 1000))
    assert kensan(*command.split()).status == 0


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("wide.csv", "," * 20_000 + "\n" + "1\n" * 20_000),
        ("late.csv", "1,2\n" * 20_000 + "," * 20_000),
        ("spans.html", "<table><tr>" + "<td colspan=1000>1" * 200 + "<tr><td>1" * 2000),
    ],
    ids=lambda value: value[:10],
)
def test_a_small_file_that_would_make_a_vast_table_is_refused(name, content, tmp_path):
    (tmp_path / name).write_text(content)
    with pytest.raises(api.InputError, match="KENSAN_MAX_CELLS"):
        api.load(tmp_path / name)


@pytest.mark.parametrize(
    ("equation", "reason"),
    [
        ("$9^{9^{9^{9}}} = 12$", "too large"),
        ("(" * 240 + "1.5 + 2" + ")" * 240 + " = 3.5", limits.FORMULA_DEPTH.variable),
        (" + ".join(["1.5"] * 400) + " = 600.0", limits.EQUATION_LENGTH.variable),
        ("1.5 + 1.5 = 3.0 and " * 1200, limits.LINE_LENGTH.variable),
    ],
    ids=lambda value: value[:12],
)
def test_an_equation_past_a_limit_is_counted_and_the_rest_checked(equation, reason, tmp_path):
    (tmp_path / "book.md").write_text(SUMS.format(equation), encoding="utf-8")
    result = api.check(tmp_path / "book.md")
    assert result.errata["printed"].tolist() == ["7.25"]
    assert [(each.line, reason in each.reason) for each in result.omissions] == [(3, True)]


def test_a_power_past_the_limit_leaves_one_row_of_a_worksheet_unchecked(tmp_path, monkeypatch):
    rows = ["name\tprinted\tformula", "a\t9\t", "b\t9\ta^20001 / a^20000", "c\t17\t2 * a + 4"]
    (tmp_path / "my.tsv").write_text("\n".join(rows))
    result = api.check(tmp_path / "my.tsv")
    assert [limits.POWER_DIGITS.variable in each.reason for each in result.omissions] == [True]
    assert len(result.errata) == 1
    monkeypatch.setenv(limits.POWER_DIGITS.variable, "30000")
    (tmp_path / "my.tsv").write_text("\n".join(rows).replace("2000", "2100"))
    assert api.check(tmp_path / "my.tsv").omissions == ()


@pytest.mark.parametrize(
    ("read", "name", "body"),
    [
        (api.load, "p.xml", '<alto><Page><TextLine><String CONTENT="&b;"/></TextLine></Page></alto>'),
        (api.load, "p.xml", "<PcGts><Page>&b;</Page></PcGts>"),
        (api.load, "p.hocr", "<html><div class='ocr_page'>&b;</div></html>"),
        (api.adjust, "n.gkf", "<gama-local><network>&b;</network></gama-local>"),
    ],
)
def test_entities_are_not_expanded(read, name, body, tmp_path):
    (tmp_path / name).write_text(ENTITIES + body)
    with pytest.raises(api.InputError, match="entities, which are not expanded"):
        read(tmp_path / name)


def test_nor_are_they_in_a_workbook(tmp_path):
    with (
        zipfile.ZipFile(workbook(tmp_path / "plain.xlsx", {"A1": 5})) as plain,
        zipfile.ZipFile(tmp_path / "t.xlsx", "w") as copy,
    ):
        for name in plain.namelist():
            text = plain.read(name).decode()
            copy.writestr(name, ENTITIES + text.replace(">5<", ">&b;<") if "sheet1" in name else text)
    with pytest.raises(api.InputError, match="entities, which are not expanded"):
        api.load(tmp_path / "t.xlsx")


def test_a_limit_that_is_no_number_is_named(files, kensan, monkeypatch):
    monkeypatch.setenv("KENSAN_MAX_CELLS", "many")
    assert "KENSAN_MAX_CELLS must be a whole number" in kensan("check", "t.csv").err


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[1] / "docs/limits.md").read_text(encoding="utf-8")
    stated = dict(re.findall(r"\| `(KENSAN_MAX_\w+)` \| ([\d,]+) ", manual))
    assert stated == {limit.variable: f"{limit.default:,}" for limit in LIMITS}
