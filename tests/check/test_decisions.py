"""The table is of squares, with 3649 for 57² = 3249 and 3921 for 61² = 3721."""

from dataclasses import replace

import pytest

from kensan import api
from kensan.check.decisions import Choice, Conflict, Target, targets
from kensan.check.folder import Folder
from kensan.errors import InputError

ROWS = "".join(f"{n}\t{n * n + 400 * (n == 57) + 200 * (n == 61)}\n" for n in range(40, 80))
TEXT = f"So 125.4 × 3.25 = 467.55, and 467.55 + 100.00 = 567.55.\n\nn\tsquare\n{ROWS}"


@pytest.fixture
def book(tmp_path):
    path = tmp_path / "work" / "book.txt"
    path.parent.mkdir()
    path.write_text(TEXT, encoding="utf-8")
    api.check(path, out=path.parent / "out")
    return path


def choice(folder, printed, *decided):
    return Choice(next(t for t in targets(folder.result.findings) if t.printed == printed), *decided)


def marked(result):
    rows = result.findings[result.findings["decision"] != ""]
    return {
        row.printed: (row.decision, row.verdict, row.correction, row.as_read) for row in rows.itertuples()
    }


def test_decisions_outlast_a_torn_line_a_move_and_another_check(book, tmp_path):
    folder = Folder(book.parent / "out")
    folder.decide([choice(folder, "3649", "confirmed", "", "seen")], 0)
    with (book.parent / "out" / "decisions.jsonl").open("a") as log:
        log.write('{"format": 1, "deci')
    folder.decide([choice(folder, "3921", "misread", "3721")], 1)
    moved = book.parent.rename(tmp_path / "moved")
    expected = {"3649": ("confirmed", "slip", "3249", ""), "3721": ("misread", "ok", "", "3921")}
    assert marked(Folder(moved / "out").result) == expected
    assert marked(api.check(moved / "book.txt", out=moved / "out")) == expected


def test_a_misreading_in_the_text_is_checked_again_with_what_follows(book):
    folder = Folder(book.parent / "out")
    action = folder.decide([choice(folder, "467.55", "misread", "407.55")], 0)
    assert marked(folder.result) == {"407.55": ("misread", "ok", "", "467.55")}
    assert "carried" in folder.result.errata["verdict"].tolist()  # now the copy is at fault
    folder.undo(action, action)
    assert not marked(folder.result)


def test_retyping_a_judged_value_withdraws_the_judgement_and_keeps_its_note(book):
    folder = Folder(book.parent / "out")
    folder.decide([choice(folder, "3921", "confirmed", "", "faint")], 0)
    action = folder.decide([choice(folder, "3921", "misread", "3721")], 1)
    assert marked(folder.result) == {"3721": ("misread", "ok", "", "3921")}
    assert [decision.note for decision in folder.result.decisions] == ["faint"]
    assert not folder.result.stale
    folder.undo(action, action)
    assert marked(folder.result) == {"3921": ("confirmed", "slip", "3721", "")}


def test_a_reading_can_be_corrected_twice_and_then_judged(book):
    folder = Folder(book.parent / "out")
    folder.decide([choice(folder, "3921", "misread", "3821")], 0)
    folder.decide([choice(folder, "3821", "misread", "3521")], 1)
    folder.decide([choice(folder, "3521", "confirmed"), choice(folder, "3649", "accepted")], 2)
    assert marked(folder.result) == {
        "3521": ("confirmed", "slip", "3721", "3921"),
        "3649": ("accepted", "ok", "", ""),
    }


def test_a_decision_on_a_changed_source_is_stale(book):
    folder = Folder(book.parent / "out")
    folder.decide([choice(folder, "3649", "accepted"), choice(folder, "3921", "misread", "3721")], 0)
    book.write_text(TEXT.replace("61\t3921", "61\t3021"), encoding="utf-8")
    result = api.check(book, out=book.parent / "out")
    assert [decision.target.printed for decision in result.stale] == ["3921"]
    assert marked(result).keys() == {"3649"}


def test_accepting_a_carried_value_clears_its_consequences(book):
    folder = Folder(book.parent / "out")
    assert "567.55" in folder.result.errata["printed"].tolist()
    heading = Choice(Target(str(book), 3, None, 1, 1, 2, "square"), "note", "", "a heading has no finding")
    folder.decide([choice(folder, "467.55", "accepted"), heading], 0)
    assert folder.result.errata["printed"].tolist() == ["3649", "3921"]
    assert not folder.result.stale


def test_two_windows_do_not_overwrite_each_other(book):
    first, second = Folder(book.parent / "out"), Folder(book.parent / "out")
    same, other = choice(first, "3649", "confirmed"), choice(first, "3921", "confirmed")
    first.decide([same], 0)
    with pytest.raises(Conflict):
        second.decide([replace(same, kind="accepted")], 0)
    second.decide([other], 0)
    assert marked(second.result).keys() == {"3649", "3921"}


def test_a_later_format_is_refused(book):
    (book.parent / "out" / "decisions.jsonl").write_text('{"format": 2}\n')
    with pytest.raises(InputError, match="line 1: this kensan reads format 1"):
        Folder(book.parent / "out")
