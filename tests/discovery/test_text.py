"""Expected values are from seven-place tables, or worked by hand."""

import pytest

from kensan import api
from kensan.check.batch import as_batch
from kensan.check.discovery import discover
from kensan.read import read_document


@pytest.fixture
def read(tmp_path):
    def run(text):
        path = tmp_path / "book.txt"
        path.write_text(text, encoding="utf-8")
        wrong, checked = {}, 0
        for one in discover(read_document(path)).compared:
            batch = as_batch([one])
            checked += batch["expected"].notna().sum()
            for row in batch.index[batch["error_past_tolerance"] > 2]:
                wrong[batch["printed"][row]] = one.explain(row).computed
        return checked, wrong

    return run


CASES = [
    ("Then 125.4 × 3.25 = {}, nearly.", "407.55", "467.55"),
    (r"$$\frac{{298.5 \times 12}}{{7.5}} = \frac{{{}}}{{7.5}} = 477.6$$", "3582.0", "3532.0"),
    (r"$\sqrt{{1522756}} = {}$", "1234", "1284"),
    (r"$12.5^2 + 3^{{3}} = {}$", "183.25", "188.25"),
    ("so 35 : 49 :: 125 : {}", "175", "115"),
    (r"$L \sin 59^\circ\, 44'\, 16'' = {}$", "9.9363770", "9.9368770"),
    (r"$\log \cos 60° = {}$", "9.6989700", "9.6939700"),
    ("The logarithm of 523 is {}.", "2.718502", "2.713502"),
    ("""41° 12' 30" + 19° 58' 45" = {}""", """61° 11' 15\"""", """61° 17' 15\""""),
    ("1234.5\n2210.7\n 318.2\n------\n{}\n", "3763.4", "3768.4"),
    (r"\begin{{array}}{{r}} 2.4749924 \\ -) 1.1234567 \\ \hline {} \end{{array}}", "1.3515357", "1.3515857"),
    ("First 298.525\n\nSecond 298.543\n\nThird 298.531\n\nMean {}\n", "298.533", "293.533"),
    ("Hence 1728 ÷ 231 = 7.4805, and 62.5 × 7.48 = {} lb.", "467.5", "461.5"),
    ("It was 48. Then 62.5 × 7.48 = {}. Of 12 more we say nothing.", "467.5", "461.5"),
    ("The sum of 45,721 and 39,183 is {}.", "84,904", "84,604"),
    ("Multiply 347 by 29, and the product is {}.", "10,063", "10,663"),
    ("The cube root of 2,000 is {}.", "12.599", "12.899"),
    ("and 12 per cent. of 3,525 = {}", "423", "428"),
    ("a = 12.345\n\nb = 2.5\n\nc = a × b = {}\n", "30.8625", "30.3625"),
    ("AB = 41.25 × 7.77 = 320.5125\n\nand so with AB = {} we go on.\n", "320.5125", "326.5125"),
]


@pytest.mark.parametrize(("text", "right", "wrong"), CASES)
def test_a_right_value_passes_and_a_wrong_one_is_named(read, text, right, wrong):
    checked, errata = read(text.format(right))
    assert checked and not errata
    assert read(text.format(wrong))[1] == {wrong: right}


@pytest.mark.parametrize(
    ("index", "wrong"), [(0, "9.803 0675"), (1, "1565"), (2, "37"), (3, "718"), (4, "9.808 1458")]
)
def test_each_step_of_an_interpolation_is_pinned(read, index, wrong):
    right = ["9.808 0675", "1505", "31", "778", "9.808 1453"]
    entry, difference, seconds, part, value = (*right[:index], wrong, *right[index + 1 :])
    text = (
        rf"$$\begin{{array}}{{l}} \log \sin 40^\circ 0' = {entry} \\ 31'' = {difference} \times "
        rf"\frac{{{seconds}}}{{60}} = {part} \\ \hline \log \sin 40^\circ 0' 31'' = {value} \end{{array}}$$"
    )
    assert read(text)[1] == {wrong: right[index]}


@pytest.mark.parametrize(
    "text",
    [
        "33,348 m = 8.49 里, and 1 mile = 1609.34 m = 5280 feet.",
        "£3 4s. 6d. + £1 18s. 9d. = £5 3s. 3d.",
        "3 feet 7 inches + 8 inches = 4 feet 3 inches",
        "Vol. 12, pp. 345-367 (1887-1902); 21/12/1903 = the solstice.",
        "x^2 + 3x - 10 = 0 ... (12), so 2x + 1 = 5 and x = 2.",
        "1 + 1/2 + 1/4 + ... = 2",
        "0.707 × 1234.56 = 872.97",
        "The observed angle is 40° 00' 36'', and the adjusted one 40° 00' 31''.",
        "(" * 3000 + "1" + ")" * 3000 + " = 2; 9^9^9^9 = 1; 1/0 = 500; log 0 = 1.2345",
    ],
)
def test_no_alarm_is_raised(read, text):
    assert read(text)[1] == {}


def test_what_was_discovered_can_be_saved_edited_and_run(tmp_path):
    book, specs = tmp_path / "book.txt", tmp_path / "specs"
    squares = "".join(f"{n}\t{n * n + 400 * (n == 57)}\n" for n in range(40, 80))
    book.write_text(f"So 125.4 × 3.25 = 467.55.\n\nn\tsquare\n{squares}", encoding="utf-8")
    first = api.check(book, write_specs=specs).errata
    assert sorted(first["printed"]) == ["3649", "467.55"]
    assert api.check(book, spec=specs).errata["computed"].tolist() == ["3249"]
    assert api.check(specs).errata[["line", "computed"]].to_numpy().tolist() == [[1, "407.55"]]
    (specs / "book-1.tsv").write_text("edited", encoding="utf-8")
    api.check(book, write_specs=specs)
    assert (specs / "book-1.tsv").read_text(encoding="utf-8") == "edited"
    assert sorted(path.name for path in specs.glob("[!.]*")) == ["book-1.toml", "book-1.tsv", "book-2.tsv"]
