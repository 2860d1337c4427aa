import re

import pytest

from kensan.read import read_document


@pytest.fixture
def read(tmp_path):
    def read(text, suffix=".txt"):
        path = tmp_path / f"book{suffix}"
        path.write_bytes(text.encode())
        return read_document(path)

    return read


def rows(table):
    return dict(zip(table.lines.tolist(), table.cells.to_numpy().tolist(), strict=True))


def test_tabbed_blocks_amid_prose(read):
    document = read(
        "One\u2028line\x0c.\r\n\r\nTable 3. Stadia\r\n\r\n\ta\tb\r\n1\t9697 1713\t\r\n\r\nEnd.\r\n"
    )
    (table,) = document.tables
    assert rows(table) == {5: ["", "a", "b"], 6: ["1", "9697 1713", ""]}
    assert table.title == "Table 3. Stadia"
    assert [line.number for line in document.lines] == list(range(1, 9))


def test_prose_holds_no_table(read):
    text = "It was so.  In 1803.\nThen home.  All well.\n\n\tIndented\n\ttwice\n\n$|x| < 1$\n$|y| > 2$\n"
    assert read(text, ".md").tables == ()


@pytest.mark.parametrize(
    "lines",
    [
        ["Station  Angle       Log", "A        66 44 31.7  2.474 9924", "B         5  4  1.0  2.475 0001"],
        ["測點  角度        對數", "甲    66 44 31.7  2.474 9924", "乙乙   5  4  1.0  2.475 0001"],
    ],
)
def test_aligned_text_keeps_digit_groups_and_angles_whole(read, lines):
    found = rows(read("\n".join(lines)).tables[0])
    assert found[1] == lines[0].split()
    assert [found[2][1:], found[3][1:]] == [["66 44 31.7", "2.474 9924"], ["5 4 1.0", "2.475 0001"]]


def test_aligned_text_keeps_blanks_and_parts_tight_columns(read):
    text = "  n     a     b   diff\n---\n  1   9.5 100.2\n  2        99.1     11\n\n  3   9.7 101.0     19\n"
    assert rows(read(text).tables[0]) == {
        1: ["n", "a", "b", "diff"],
        3: ["1", "9.5", "100.2", ""],
        4: ["2", "", "99.1", "11"],
        6: ["3", "9.7", "101.0", "19"],
    }


@pytest.mark.parametrize("gap", [" ", "  "])
def test_spaces_without_alignment(read, gap):
    table = [["n", "square", "cube"], ["9", "81", "729"], ["10", "100", "1000"], ["100", "10000", "1000000"]]
    assert list(rows(read("\n".join(map(gap.join, table))).tables[0]).values()) == table


def test_markdown(read):
    text = (
        "## Sines\n\n|x|a \\| b\n|:-:|--:\n| **30** | .500 |\n| - | - |\n| | .707 |\n\nx | y\n--|--\n1 | 2\n"
    )
    first, second = read(text, ".md").tables
    assert rows(first) == {3: ["x", "a | b"], 5: ["30", ".500"], 6: ["-", "-"], 7: ["", ".707"]}
    assert (first.title, rows(second)) == ("Sines", {9: ["x", "y"], 11: ["1", "2"]})


@pytest.mark.parametrize("drawn", [{}, str.maketrans("+-|", "┼─│")])
def test_boxes_with_a_spanning_heading(read, drawn):
    text = "+-------+---+\n| angle | s |\n+---+---+---+\n| 1 | 2 | 3 |\n+---+---+---+\n"
    assert rows(read(text.translate(drawn)).tables[0]) == {2: ["angle", "", "s"], 4: ["1", "2", "3"]}


def test_html_spans(read):
    text = """<p>a  1  2</p><table><caption>Sines</caption>
<tr><th rowspan=2>x<th colspan="2">sin
<tr><td>nat<td>log
<tr>
<td>30&deg;</td><td><b>.5</b>00</td><td>10<sup>2</sup></td></tr></table>"""
    (table,) = read(text, ".html").tables
    assert rows(table) == {2: ["x", "sin", ""], 3: ["", "nat", "log"], 5: ["30°", ".500", "10<sup>2</sup>"]}
    assert table.title == "Sines"


def test_latex(read):
    text = r"""\begin{table}\begin{tabular}{l|r@{.}l c}
\hline
\textbf{x} & \multicolumn{2}{c}{sin} & R \& D \\ \hline % a & b
$30^\circ$ \dotfill & 0&500 & $\frac{1}{2}$ \\[2pt]
\multicolumn{3}{c}{sum} & 5\% \\
\end{tabular}\caption{Sines}\end{table}"""
    (table,) = read(text, ".tex").tables
    assert rows(table) == {
        3: ["x", "sin", "R & D"],
        4: [r"$30^\circ$", "0.500", r"$\frac{1}{2}$"],
        5: ["sum", "", r"5\%"],
    }
    assert table.title == "Sines"


def test_latex_spacers_that_the_file_defines(read):
    text = (
        "\\newcommand{\\Z}{\\phantom{0}}\n\n\\begin{longtable}{rr}\n\\Z1\\rlap{°} & .0175\n\\end{longtable}"
    )
    assert rows(read(text, ".tex").tables[0]) == {4: ["1°", ".0175"]}


def test_rows_of_the_five_works_are_their_lines_split_at_tabs(shared):
    for path in (shared / "sources").glob("*.txt"):
        lines = re.split("\r\n?|\n", path.read_bytes().decode())
        found = {line: row for table in read_document(path).tables for line, row in rows(table).items()}
        tabbed = [n for n in range(2, len(lines)) if all("\t" in line for line in lines[n - 2 : n + 1])]
        for number in tabbed:
            cells = [cell.strip() for cell in lines[number - 1].split("\t")]
            assert found[number][: len(cells)] == cells
        assert tabbed


def test_a_lone_markdown_row_of_figures(read):
    (table,) = read("North.\n\n| 15 | W | 9 15.70 | 29.8 |\n", ".md").tables
    assert rows(table) == {3: ["15", "W", "9 15.70", "29.8"]}
