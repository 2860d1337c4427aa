import csv
import io
import random

import pytest

from kensan.errors import InputError
from kensan.read import ReadOptions, read_document, read_text

ROWS = [["n", "log"], ["007", "0.8450"], ["10", "1.0000"]]


@pytest.fixture
def read(tmp_path):
    def read(content, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_document(path, ReadOptions.parse(**options))

    return read


def only(document):
    (table,) = document.tables
    return table.cells.to_numpy().tolist(), table.lines.tolist()


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("n,log\n007,0.8450\n10,1.0000", [1, 2, 3]),
        ("n;log\r\n007;0.8450\r\n10;1.0000\r\n", [1, 2, 3]),
        ("n\tlog\r007\t0.8450\r10\t1.0000\r", [1, 2, 3]),
        ("sep=|\nn|log\n007|0.8450\n10|1.0000\n", [2, 3, 4]),
        ('"n","log"\n"007","0.8450"\n"10","1.0000"\n', [1, 2, 3]),
        ("'n','log'\n'007','0.8450'\n'10','1.0000'\n", [1, 2, 3]),
        ('n , "log"\n 007, "0.8450"\n10,\xa01.0000 \n', [1, 2, 3]),
        ("\n\n,n,,log,\n,,,,\n,007,,0.8450\n\n,10,,1.0000,,,\n\n", [3, 5, 7]),
        ("n,log\n007,0.8450\nn,log\n10,1.0000\n", [1, 2, 4]),
        ("Logs\nn,log\n007,0.8450\n\nLogs\nn,log\n10,1.0000\n", [2, 3, 7]),
        ("# by a clerk\n\nn,log\n007,0.8450\n10,1.0000\n", [3, 4, 5]),
        ("  n     log\n007  0.8450\n 10  1.0000\n", [1, 2, 3]),
    ],
)
def test_ways_of_saving_give_the_same_cells_and_true_lines(read, text, lines):
    document = read(text)
    assert only(document) == (ROWS, lines)
    assert document.lines == ()
    assert set(document.tables[0].cells.dtypes.astype(str)) == {"object"}


def test_csv_under_another_name(read):
    assert only(read("n,log\n007,0.8450\n10,1.0000\n", "table.dat"))[0] == ROWS


def test_semicolons_with_decimal_commas_and_commas_with_sexagesimals(read):
    assert only(read("Table 1, logs\nn;log\n2;0,301\n3;0,477\n"))[0][1] == ["2", "0,301"]
    assert only(read("2;0,301\n3;0,477\n"))[0][1] == ["3", "0,477"]
    assert only(read("arc,chord\n1,1;2\n2,2;5\n"))[0][1] == ["1", "1;2"]


def test_titles_and_tables_one_under_another(read):
    first, second = read("Table 1\nn,log\n2,.301\n\n3,.477\n\nTable 2\nx,sin,cos\n0,0,1\n90,1,0\n").tables
    assert (first.title, first.lines.tolist(), first.cells.shape) == ("Table 1", [2, 3, 5], (3, 2))
    assert (second.title, second.number, second.lines.tolist()) == ("Table 2", 2, [8, 9, 10])


def test_a_heading_over_a_group_of_columns_is_no_title(read):
    assert only(read(",sine,\nx,nat,log\n30,.5,9.699\n"))[1] == [1, 2, 3]


def test_a_cell_of_two_lines_keeps_later_lines_true(read):
    assert only(read('a,b\n1,"x\ny"\n2,z\n')) == ([["a", "b"], ["1", "x\ny"], ["2", "z"]], [1, 2, 4])


@pytest.mark.parametrize("delimiter", ["\t", ","])
def test_ditto_marks_and_seconds_are_not_quotes(read, delimiter):
    rows = [["a", "b", "c"], ["1", '"', '"'], ["2", '"', '40"'], ["3", "''", "5' 32''.4"]]
    assert only(read("\n".join(map(delimiter.join, rows))))[0] == rows


def test_whatever_the_csv_module_writes_comes_back(read):
    rng = random.Random(1)
    cells = ["0.50", '40"', '"', "1,234", "NA", "null", "-0", "a;b", "1 2", "''"]
    for _ in range(60):
        rows = [["a", "b", "c"], *([str(n), *rng.choices(cells, k=2)] for n in range(5))]
        out = io.StringIO()
        csv.writer(out, delimiter=rng.choice(",;\t"), quoting=rng.choice([0, 1])).writerows(rows)
        assert only(read(out.getvalue()))[0] == rows


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_note(read, encoding):
    document = read("角,sin\n30°,0.5\n".encode(encoding))
    assert (only(document)[0], document.notes) == ([["角", "sin"], ["30°", "0.5"]], ())


@pytest.mark.parametrize(
    ("encoding", "name", "words"),
    [
        ("cp1252", "Windows-1252", ["Höhe", "17°30", "20°C", "élévation", "Größe", "½", "±0·5"]),
        ("cp932", "Shift-JIS", ["測点", "距離", "17°30′", "スタヂア", "東京", "傾斜", "鉄道橋"]),
        ("gb18030", "GB18030", ["测点", "距离", "17°30′", "高程", "导线", "闭合差", "測點"]),
        ("cp950", "Big5", ["測點", "距離", "17°30′", "高程", "導線", "閉合差", "公尺"]),
    ],
)
def test_code_pages_are_told_apart_by_a_single_word(read, encoding, name, words):
    for word in words:
        document = read(f"{word},x\n1,2\n".encode(encoding))
        assert only(document)[0][0][0] == word
        assert name in document.notes[0]


def test_a_named_encoding_and_delimiter_are_obeyed(read):
    document = read("угол:x\n1:2\n".encode("koi8-r"), encoding="koi8-r", delimiter=":")
    assert (only(document)[0][0], document.notes) == (["угол", "x"], ())


def test_read_text_makes_line_ends_alike(tmp_path):
    (tmp_path / "spec.toml").write_bytes("a\r\nb\rc\n".encode("utf-16"))
    assert read_text(tmp_path / "spec.toml") == "a\nb\nc\n"


@pytest.mark.parametrize(
    ("content", "name", "options", "message"),
    [
        (b"", "a.csv", {}, "empty"),
        (b"\xef\xbb\xbf \n", "a.txt", {}, "empty"),
        (b",,\n,,\n", "a.csv", {}, "every cell is empty"),
        (random.Random(0).randbytes(3000), "a.bin", {}, "binary"),
        (b"alpha,beta\n1000,2000\n3\0,4\n", "a.csv", {}, "line 3: holds binary"),
        (b"PK\x03\x04cut short", "a.xlsx", {}, "not a readable XLSX"),
        (b"hello", "a.xlsx", {}, "not an XLSX"),
        (b"\xd0\xcf\x11\xe0", "a.xls", {}, "Save it as XLSX"),
        ("測點距離,x\n".encode() + b"1,\xff\n", "a.csv", {}, "line 2: byte 0xFF"),
    ],
    ids=range(9),
)
def test_unusable_files_are_named_with_the_cause(read, content, name, options, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(content, name, **options)
